"""A study's figures: panels, labels and legend, saved as PNG and PDF."""

import warnings
from io import BytesIO
from math import ceil, log10

import matplotlib
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter

from conebench.report_schema import Figure, FigureKind
from conebench.reporting.plots import PLOTS
from conebench.reporting.quantities import groups, select
from conebench.reporting.results import Results
from conebench.reporting.style import RC
from conebench.reporting.tables import shown
from conebench.running.store import write_whole

_MOST_PANELS = 12
_LEGEND_ROW = 0.2  # inches


def write_figures(results: Results) -> None:
    """Draw each figure that has data, and remove the files of one that has none."""
    for spec in results.config.figures:
        paths = [results.folder / f"{spec.name}.{ending}" for ending in ("png", "pdf")]
        with matplotlib.rc_context(RC), warnings.catch_warnings():  # type: ignore[arg-type]
            # An empty log axis or a glyph that the font lacks does not concern the user.
            warnings.simplefilter("ignore", UserWarning)
            canvas = draw(results, spec)
            for path in paths:
                if canvas is None:
                    path.unlink(missing_ok=True)
                    continue
                kind, buffer = path.suffix[1:], BytesIO()
                undated = {"CreationDate": None} if kind == "pdf" else {"Software": None}
                canvas.savefig(buffer, format=kind, metadata=undated)
                canvas.set_layout_engine("none")  # the layout is the costly half of a drawing
                write_whole(path, buffer.getvalue())


def draw(results: Results, spec: Figure) -> Canvas | None:
    """Lay out one figure, or return None if no trial gives it anything to show."""
    trials = select(results, spec.where)
    if spec.kind is FigureKind.series:
        trials = trials[trials.index.isin(list(results.series))]
    names = _panel_names(results, spec, trials)
    panels = list(groups(trials, names).items())
    title = spec.title
    if len(panels) > _MOST_PANELS:
        title += f" (the first {_MOST_PANELS} of {len(panels)} cases)"
        del panels[_MOST_PANELS:]
    if not panels:
        return None
    columns = 2 if len(panels) == 4 else min(3, len(panels))
    rows = ceil(len(panels) / columns)
    size = (6.0, 4.0) if len(panels) == 1 else (3.2 * columns + 0.4, 2.5 * rows + 1.1)
    canvas = Canvas(size, layout="constrained")
    legend: dict[str, Artist] = {}
    x_label, y_label = _labels(results, spec)
    for index, (case, part) in enumerate(panels):
        axes = canvas.add_subplot(rows, columns, index + 1)
        axes.set(xscale="log" if spec.log_x else "linear", yscale="log" if spec.log_y else "linear")
        _plain_log_ticks(axes.yaxis)
        _plain_log_ticks(axes.xaxis)
        PLOTS[spec.kind](axes, results, part, spec)
        if spec.kind is FigureKind.profile:
            _plain_log_ticks(axes.xaxis)
        if spec.equal_axes:
            axes.set_aspect("equal", adjustable="datalim")
        axes.set_title(", ".join(f"{k} = {shown(v)}" for k, v in zip(names, case, strict=True)))
        axes.set_xlabel(x_label if index >= len(panels) - columns else "")
        axes.set_ylabel(y_label if index % columns == 0 else "")
        drawn = (*axes.patches, *axes.lines)
        legend |= {str(artist.get_label()): artist for artist in drawn if _named(artist)}
    if not legend:
        return None
    canvas.suptitle(title, wrap=True)
    per_row = _legend_columns(list(legend), size[0])
    canvas.legend(legend.values(), list(legend), loc="outside lower center", ncols=per_row)
    canvas.set_figheight(size[1] + _LEGEND_ROW * (ceil(len(legend) / per_row) - 1))
    return canvas


def _legend_columns(labels: list[str], inches: float) -> int:
    """Return the most columns that fit. Each is as wide as its longest label and a handle."""
    for rows in range(1, len(labels)):
        columns = [labels[first : first + rows] for first in range(0, len(labels), rows)]
        if sum(0.6 + 0.07 * max(map(len, column)) for column in columns) <= inches:
            return len(columns)
    return 1


def _named(artist: Artist) -> bool:
    label = artist.get_label()
    return bool(label) and not str(label).startswith(("_child", "_nolegend"))


def _panel_names(results: Results, spec: Figure, trials: pd.DataFrame) -> list[str]:
    """Give each varying parameter that is not on an axis its own panels, so none is averaged."""
    if spec.kind is FigureKind.profile:
        return spec.panels
    on_axes = [spec.x, spec.y]
    if spec.kind is FigureKind.lines and spec.x is None:
        on_axes = list(results.grid[:1])
    varying = (name for name in results.grid if trials[name].nunique(dropna=False) > 1)
    return list(dict.fromkeys([*spec.panels, *(name for name in varying if name not in on_axes)]))


def _labels(results: Results, spec: Figure) -> tuple[str, str]:
    x, y = spec.x or next(iter(results.grid), ""), spec.y or spec.measure
    if spec.kind is FigureKind.series and spec.layers:
        x, y = spec.layers[0].x, spec.layers[0].y
    elif spec.kind is FigureKind.profile:
        x, y = f"{spec.measure} as a multiple of the best solver's", "share of instances verified"
    return spec.x_label or x, spec.y_label or y


def _plain_log_ticks(axis: Axis) -> None:
    """Label a log axis in plain text, since mathtext is off."""
    if axis.get_scale() != "log":
        return

    def minor(value: float, position: int) -> str:
        low, high = sorted(axis.get_view_interval())
        wanted = "123456789" if high < 3 * low else "25" if log10(high / low) < 2 else ""
        return f"{value:g}" if f"{value:e}"[0] in wanted else ""

    axis.set_major_formatter(FuncFormatter(lambda value, position: f"{value:g}"))
    axis.set_minor_formatter(FuncFormatter(minor))
