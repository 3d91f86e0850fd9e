"""The figure `heatmap`: a quantity over two axes of the grid."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Rectangle
from matplotlib.patheffects import withStroke

from conebench.config.report_schema import Statistic, Trials
from conebench.reporting.plots import CROSS, HOLLOW, Drawing
from conebench.reporting.quantities import groups
from conebench.reporting.style import COLORS
from conebench.reporting.ticks import label_log_axis, name_ticks
from conebench.reporting.wording import shown

_MOST_NUMBERS = 64
_LOG_FROM = 20  # the ratio of the extremes from which colours follow the logarithm


def heatmap(axes: Axes, drawing: Drawing, trials: pd.DataFrame) -> None:
    """Colour and number each cell, mark its failures, and frame the best that fails least."""
    spec, by = drawing.spec, [str(drawing.spec.x), str(drawing.spec.y)]
    columns, rows = map(drawing.levels, by)
    values, failing = np.full((2, len(rows), len(columns)), np.nan)
    for (x, y), part in groups(trials, by).items():
        cell = rows.index(y), columns.index(x)
        values[cell], failing[cell] = drawing.values([part], spec)[0], 1 - part["verified"].mean()
    known, is_share = np.isfinite(values), spec.statistic is Statistic.share
    axes.pcolormesh(range(len(columns)), range(len(rows)), values, cmap="cividis")
    halo = [withStroke(linewidth=2, foreground="white")]
    for row, column in np.argwhere(known) if values.size <= _MOST_NUMBERS else ():
        value = float(values[row, column])
        text = shown(value, ".0%" if is_share else ".0f" if 100 <= abs(value) < 1e6 else ".3g")
        axes.text(column, row, text, ha="center", va="center", size="small", path_effects=halo)
    for cells, look, shift in ((known, HOLLOW | {"marker": "o"}, 0.33), (~known, CROSS, 0)):
        if (at := np.argwhere(cells & (failing > 0)) + shift).size and not is_share:
            axes.plot(at[:, 1], at[:, 0], color="dimgrey", **look)
    if known.any():
        is_priced = is_share or spec.trials is Trials.penalized
        ranks = np.lexsort(
            [values[known] * (-1 if is_share else 1), failing[known] * (not is_priced)]
        )
        row, column = np.argwhere(known)[ranks[0]] - 0.47
        frame = Rectangle((column, row), 0.94, 0.94, fill=False, color=COLORS["vermillion"], lw=2)
        axes.add_patch(frame).set_label("greatest" if is_share else "least")
    name_ticks(axes.xaxis, columns)
    name_ticks(axes.yaxis, rows)
    axes.grid(visible=False)


def add_color_bar(canvas: Canvas, label: str) -> None:
    """Put all panels on one scale of colours, and show it."""
    meshes: list[Any] = [mesh for axes in canvas.axes for mesh in axes.collections]
    values = np.concatenate([np.ma.masked_invalid(m.get_array()).compressed() for m in meshes])
    if values.size:
        low, high = values.min(), values.max()
        norm = (LogNorm if 0 < _LOG_FROM * low <= high else Normalize)(low, high)
        for mesh in meshes:
            mesh.set_norm(norm)
        label_log_axis(canvas.colorbar(meshes[0], ax=canvas.axes, label=label).ax.yaxis)
