"""A study's figures: panels, labels and legend, saved as PNG and PDF."""

import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from io import BytesIO
from math import ceil, inf

import matplotlib
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from matplotlib.text import Text

from conebench.config.report_schema import Figure, FigureKind
from conebench.reporting.plots import PLOTS, Drawing
from conebench.reporting.quantities import groups, select
from conebench.reporting.results import Results
from conebench.reporting.style import KEYS, RC
from conebench.reporting.ticks import label_log_axis
from conebench.reporting.wording import case_name
from conebench.running.store import write_whole

_MOST_PANELS = 12
_MARGIN = 0.2  # inches that a title or a legend leaves free


def write_figures(results: Results) -> None:
    """Draw each figure that has data, and remove the files of one that has none."""
    for spec in results.config.figures:
        with house_style():
            canvas = draw(results, spec)
            for kind in ("png", "pdf"):
                path = results.folder / f"{spec.name}.{kind}"
                if canvas is None:
                    path.unlink(missing_ok=True)
                else:
                    write_whole(path, rendered(canvas, kind))


@contextmanager
def house_style() -> Iterator[None]:
    """Set matplotlib up for drawing and saving."""
    with matplotlib.rc_context(RC), warnings.catch_warnings():  # type: ignore[arg-type]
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
    spec, trials = _completed(results, spec), select(results, spec.where, spread=True)
    if spec.kind is FigureKind.series:
        trials = trials[trials.index.isin(list(results.series))]
    elif spec.kind is FigureKind.work_precision:
        trials = trials.assign(tol=trials["tol"].fillna(trials["tol"].max()))
    names = _panel_names(results, spec, trials)
    panels = list(groups(trials, names).items())
    title = spec.title
    if len(panels) > _MOST_PANELS:
        title += f" (the first {_MOST_PANELS} of {len(panels)} cases)"
        del panels[_MOST_PANELS:]
    if not panels:
        return None
    drawing = Drawing(results, spec, trials)
    columns = 2 if len(panels) == 4 else min(3, len(panels))
    rows = ceil(len(panels) / columns)
    size = (6.0, 3.6) if len(panels) == 1 else (3.1 * columns + 0.5, 2.4 * rows + 0.6)
    canvas = new_canvas(*size)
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
        PLOTS[spec.kind](axes, drawing, part)
        if spec.equal_axes:
            axes.set_aspect("equal", adjustable="datalim")
        values = [
            results.label(v) if k == "solver" else v for k, v in zip(names, case, strict=True)
        ]
        _fit(axes.set_title(case_name(names, values, " = ")), (size[0] - 0.7) / columns)
        lowest, leftmost = index >= len(panels) - columns, index % columns == 0
        _fit(axes.set_xlabel(str(spec.x_label) if lowest else ""), (size[0] - 0.7) / columns)
        _fit(axes.set_ylabel(str(spec.y_label) if leftmost else ""), (size[1] - 0.8) / rows)
        axes.tick_params(which="both", labelleft=leftmost or "y" not in shared)
    for axes in canvas.axes:
        label_log_axis(axes.xaxis)
        label_log_axis(axes.yaxis)
        if spec.kind is FigureKind.lines and not spec.log_y:
            _from_zero(axes, canvas.axes if "y" in shared else [axes])
    return canvas if finish(canvas, title) else None


def new_canvas(width: float, height: float) -> Canvas:
    """Return an empty figure of this size in inches, on which text can be measured."""
    return FigureCanvasAgg(Canvas((width, height), layout="constrained")).figure


def finish(canvas: Canvas, title: str) -> bool:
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
    labels = [textwrap.fill(label, 60) for label in entries]
    for columns in dict.fromkeys(ceil(len(labels) / rows) for rows in range(1, len(labels) + 1)):
        if columns > 6:
            continue
        legend = canvas.legend(entries.values(), labels, loc="outside lower center", ncols=columns)
        wide, tall = _inches(legend)
        if wide <= width - _MARGIN or columns == 1:
            break
        legend.remove()
    canvas.set_size_inches(max(width, wide + _MARGIN), height + tall)
    return True


def _inches(artist: Artist) -> tuple[float, float]:
    box = artist.get_window_extent()
    return box.width / RC["figure.dpi"], box.height / RC["figure.dpi"]


def _fit(text: Text, inches: float) -> Text:
    """Break a text into lines. Matplotlib's own wrapping would read dollar signs as mathematics."""
    words = text.get_text()
    letters = len(words)
    while letters > 8 and (length := _inches(text)[bool(text.get_rotation())]) > inches:
        letters = int(letters * min(0.95, inches / length))
        text.set_text(textwrap.fill(words, max(letters, 8)))
    return text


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
    varying = (name for name in results.grid if trials[name].nunique(dropna=False) > 1)
    return list(dict.fromkeys([*spec.panels, *(name for name in varying if name not in on_axes)]))


def _completed(results: Results, spec: Figure) -> Figure:
    """Fill in the axes and labels that a figure of its kind has by default."""
    if spec.kind is FigureKind.lines:
        spec = replace(spec, x=spec.x or next(iter(results.grid), "study"))
    x, y = spec.x, spec.y or spec.measure
    if spec.kind is FigureKind.series and spec.layers:
        x, y = spec.layers[0].x, spec.layers[0].y
    elif spec.kind is FigureKind.profile:
        spec = replace(spec, log_x=True)
        x, y = f"{spec.measure} as a multiple of the best solver's", "share of instances verified"
    elif spec.kind is FigureKind.work_precision:
        spec = replace(spec, x=spec.x or "residual", log_x=True, log_y=True)
        x, y = f"median {spec.x} reached", f"{spec.statistic} {spec.measure}"
    return replace(spec, x_label=spec.x_label or x or "", y_label=spec.y_label or y)
