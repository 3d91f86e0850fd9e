"""A study's figures: panels, labels and legend, saved as PNG and PDF."""

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from io import BytesIO
from math import ceil, inf
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from matplotlib.text import Text

from conebench.config.axes import partners_of
from conebench.config.report_schema import Figure, FigureKind
from conebench.reporting.convergence import convergence
from conebench.reporting.heatmap import add_color_bar, heatmap
from conebench.reporting.plots import PLOTS, Drawing
from conebench.reporting.quantities import groups, select
from conebench.reporting.results import Results
from conebench.reporting.style import KEYS, RC
from conebench.reporting.ticks import label_log_axis, lay_out
from conebench.reporting.views import as_convergence, for_figure, solvers_without_curves
from conebench.reporting.wording import case_name, listed, shown
from conebench.running.store import write_whole

_PLOTS = PLOTS | {FigureKind.convergence: convergence, FigureKind.heatmap: heatmap}
_OVER_INSTANCES = (FigureKind.convergence, FigureKind.heatmap)
_MOST_PANELS = 12
_NARROWEST_PANEL = 1.6  # inches
_MARGIN = 0.2  # inches that a title or a legend leaves free


def write_figures(results: Results) -> None:
    """Draw each figure that has data, and remove the files of one that has none."""
    for spec in results.config.figures:
        with house_style(spec.font_size, results.config.math):
            canvas = draw(results, spec)
            for kind in ("png", "pdf"):
                path = results.folder / f"{spec.name}.{kind}"
                if canvas is None:
                    path.unlink(missing_ok=True)
                else:
                    write_whole(path, rendered(canvas, kind))


@contextmanager
def house_style(font_size: float = 9.0, math: bool = False) -> Iterator[None]:
    """Set matplotlib up for drawing and saving."""
    own = {"font.size": font_size, "figure.titlesize": font_size + 1, "text.parse_math": math}
    with matplotlib.rc_context(RC | own), warnings.catch_warnings():  # type: ignore[arg-type]
        # An empty log axis or a glyph that the font lacks does not concern the user.
        warnings.simplefilter("ignore", UserWarning)
        yield


def rendered(canvas: Canvas, kind: str) -> bytes:
    """Return a figure as a PNG or PDF file with no date in it."""
    buffer, undated = BytesIO(), {"CreationDate": None} if kind == "pdf" else {"Software": None}
    canvas.savefig(buffer, format=kind, metadata=undated)
    canvas.set_layout_engine("none")  # the layout is the costly half of a drawing
    return buffer.getvalue()


def draw(results: Results, spec: Figure) -> Canvas | None:
    """Lay out one figure, or return None if no trial gives it anything to show."""
    results, spec = for_figure(results, spec)
    spec, trials = _completed(results, spec), _drawable(results, spec)
    names = _panel_names(results, spec, trials)
    panels = list(groups(trials, names).items())
    if not panels:
        return None
    title = spec.title if spec.show_title else ""
    if len(panels) > _MOST_PANELS:
        title += f" (the first {_MOST_PANELS} of {len(panels)} cases)"
        del panels[_MOST_PANELS:]
    rows, columns, size = _arrangement(spec, len(panels))
    drawing, canvas = Drawing(results, spec, trials), new_canvas(*size)
    # A series runs as far as its own trial does.
    alike = "" if spec.equal_axes else "y" if spec.kind is FigureKind.series else "xy"
    shared = [name for name in alike if name not in spec.free_axes]
    for index, (case, part) in enumerate(panels):
        first = {f"share{name}": canvas.axes[0] for name in shared if index}
        axes = canvas.add_subplot(rows, columns, index + 1, **first)
        if not first.get("sharex"):
            axes.set_xscale("log" if spec.log_x else "linear")
        if not first.get("sharey"):
            axes.set_yscale("log" if spec.log_y else "linear")
        _PLOTS[spec.kind](axes, drawing, part)
        if spec.equal_axes:
            axes.set_aspect("equal", adjustable="datalim")
        _fit(axes.set_title(_heading(results, names, case)), (size[0] - 0.7) / columns)
        lowest, leftmost = index >= len(panels) - columns, index % columns == 0
        _fit(axes.set_xlabel(str(spec.x_label) if lowest else ""), (size[0] - 0.7) / columns)
        _fit(axes.set_ylabel(str(spec.y_label) if leftmost else ""), (size[1] - 0.8) / rows)
        axes.tick_params(which="both", labelleft=leftmost or "y" not in shared)
    for axes in canvas.axes:
        label_log_axis(axes.xaxis)
        label_log_axis(axes.yaxis)
        if spec.kind is FigureKind.lines and not spec.log_y:
            _from_zero(axes, canvas.axes if "y" in shared else [axes])
    if spec.kind is FigureKind.heatmap:
        add_color_bar(canvas, str(spec.color_label))
    if not finish(canvas, title, _absences(drawing), keep_width=spec.width is not None):
        return None
    canvas.set_figheight(spec.height or canvas.get_figheight())
    lay_out(canvas)
    return canvas


def _drawable(results: Results, spec: Figure) -> pd.DataFrame:
    """Return the trials that a figure of its kind can show."""
    trials = select(results, spec.where, spread=True)
    if spec.kind is FigureKind.work_precision:
        return trials.assign(tol=trials["tol"].fillna(trials["tol"].max()))
    if spec.kind is FigureKind.series:
        return trials[trials.index.isin(list(results.series))]
    if spec.kind is FigureKind.heatmap:  # a solver with neither option would have one colour
        flat = set.intersection(*(set(results.lacking.get(str(k), ())) for k in (spec.x, spec.y)))
        return trials[~trials["solver"].isin(flat)]
    return trials


def _arrangement(spec: Figure, panels: int) -> tuple[int, int, tuple[float, float]]:
    """Return the rows and columns of panels, and their size in inches."""
    columns = 2 if panels == 4 else min(3, panels)
    columns = max(1, int(min(columns, (spec.width or inf) / _NARROWEST_PANEL)))
    rows = ceil(panels / columns)
    width, height = (6.0, 3.6) if panels == 1 else (3.1 * columns + 0.5, 2.4 * rows + 0.6)
    if spec.width is not None:  # labels keep their size
        width, height = spec.width, 0.6 + (height - 0.6) * spec.width / width
    return rows, columns, (width, spec.height or height)


def _heading(results: Results, names: list[str], case: tuple[Any, ...]) -> str:
    """Name a panel. A dollar sign in a parameter's value never starts mathematics."""
    dollar = r"\$" if results.config.math else "$"
    values = (
        results.label(value) if name == "solver" else shown(value).replace("$", dollar)
        for name, value in zip(names, case, strict=True)
    )
    return case_name(map(results.axis_label, names), values, " = ")


def _absences(drawing: Drawing) -> str:
    """Name the solvers of which a figure of curves has none."""
    lacking = solvers_without_curves(drawing.results, drawing.spec)
    return f"No curve for {listed(map(drawing.results.label, lacking))}." if lacking else ""


def new_canvas(width: float, height: float) -> Canvas:
    """Return an empty figure of this size in inches, on which text can be measured."""
    return FigureCanvasAgg(Canvas((width, height), layout="constrained")).figure


def finish(canvas: Canvas, title: str, remark: str = "", keep_width: bool = False) -> bool:
    """Add the title and the legend, with room for both. Say whether anything was drawn."""
    drawn = (artist for axes in canvas.axes for artist in (*axes.patches, *axes.lines))
    entries: dict[str, Artist] = {str(a.get_label()): a for a in drawn if _named(a)}
    for label, look in KEYS.items():  # these go last, and in no solver's colour
        if entries.pop(label, None):
            entries[label] = Line2D([], [], linestyle="none", **look)
    if not entries:
        return False
    width, height = canvas.get_size_inches()
    if title:
        height += _inches(_fit(canvas.suptitle(title), width - _MARGIN))[1]
    letters = int(90 * width / matplotlib.rcParams["font.size"]) if keep_width else 60
    labels = [label if _is_math(label) else textwrap.fill(label, letters) for label in entries]
    remark = textwrap.fill(remark, letters)
    for columns in dict.fromkeys(ceil(len(labels) / rows) for rows in range(1, len(labels) + 1)):
        if columns > 6:
            continue
        legend = canvas.legend(
            entries.values(), labels, loc="outside lower center", ncols=columns, title=remark
        )
        wide, tall = _inches(legend)
        if wide <= width - _MARGIN or columns == 1:
            break
        legend.remove()
    canvas.set_size_inches(width if keep_width else max(width, wide + _MARGIN), height + tall)
    return True


def _inches(artist: Artist) -> tuple[float, float]:
    box = artist.get_window_extent()
    return box.width / RC["figure.dpi"], box.height / RC["figure.dpi"]


def _fit(text: Text, inches: float) -> Text:
    """Break a text into lines. Matplotlib's own wrapping would read dollar signs as mathematics."""
    words = text.get_text()
    letters = 0 if _is_math(words) else len(words)
    while letters > 8 and (length := _inches(text)[bool(text.get_rotation())]) > inches:
        letters = int(letters * min(0.95, inches / length))
        text.set_text(textwrap.fill(words, max(letters, 8)))
    return text


def _is_math(text: str) -> bool:
    return matplotlib.rcParams["text.parse_math"] and "$" in text


def _from_zero(axes: Axes, alike: list[Axes]) -> None:
    """Start a linear axis at zero, since a cut one would make noise look like a trend."""
    if 0 < min(each.dataLim.ymin for each in alike) < inf:
        axes.set_ylim(0, 1.08 * max(each.dataLim.ymax for each in alike))


def _named(artist: Artist) -> bool:
    label = artist.get_label()
    return bool(label) and not str(label).startswith(("_child", "_nolegend"))


def _panel_names(results: Results, spec: Figure, trials: pd.DataFrame) -> list[str]:
    """Give each varying parameter that is not on an axis its own panels, so none is averaged."""
    if spec.kind is FigureKind.profile:
        return spec.panels
    on_axes = ["tol"] if spec.kind is FigureKind.work_precision else [spec.x, spec.y]
    names = ["solver"] * (spec.kind is FigureKind.heatmap)
    names += (k for k in results.grid if k in results.settings or spec.kind not in _OVER_INSTANCES)
    chosen = list(spec.panels)
    for name in (name for name in names if name not in (*on_axes, *chosen)):
        # A parameter that moves with one that is shown already adds no case.
        partners = [k for k in partners_of(results.config.zip, name) if k in (*on_axes, *chosen)]
        parts = groups(trials, partners).values()
        chosen += [name] * any(part[name].nunique(dropna=False) > 1 for part in parts)
    return chosen


def _completed(results: Results, spec: Figure) -> Figure:
    """Fill in the axes and labels that a figure of its kind has by default."""
    if spec.kind is FigureKind.lines:
        spec = replace(spec, x=spec.x or next(iter(results.grid), "study"))
    x, y = results.axis_label(spec.x or ""), results.axis_label(spec.y or spec.measure)
    if spec.kind is FigureKind.series and spec.layers:
        x, y = spec.layers[0].x, spec.layers[0].y
    elif spec.kind is FigureKind.profile:
        spec = replace(spec, log_x=True)
        cost = results.axis_label(spec.measure)
        x = f"{'CPU time' if cost == 'cpu_s' else cost} as a multiple of the best solver's"
        y = "share of instances verified"
    elif spec.kind is FigureKind.work_precision:
        spec = replace(spec, x=spec.x or "residual", log_x=True, log_y=True)
        x, y = f"median {results.axis_label(str(spec.x))} reached", f"{spec.statistic} {y}"
    elif spec.kind is FigureKind.convergence:
        spec = replace(as_convergence(spec), log_x=True, log_y=True)
        x, y = results.axis_label(str(spec.x)), results.axis_label(spec.measure)
        x, y = "CPU time (s)" if x == "cpu_s" else x, f"{y}: median and quartiles"
    elif spec.kind is FigureKind.heatmap:
        scale = spec.color_label or f"{spec.statistic} {results.axis_label(spec.measure)}"
        spec = replace(spec, log_x=False, log_y=False, color_label=scale)
    return replace(spec, x_label=spec.x_label or x, y_label=spec.y_label or y)
