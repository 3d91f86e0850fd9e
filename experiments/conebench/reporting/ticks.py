"""Tick labels: in one style along an axis, and clear of each other."""

from collections.abc import Sequence
from math import log10
from typing import Any

from matplotlib.axis import Axis
from matplotlib.figure import Figure as Canvas
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter

from conebench.reporting.style import DPI
from conebench.reporting.wording import shown

_NAMED = "named"
_GAP = 0.2  # the least space on each side of a label, in heights of the font
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def label_log_axis(axis: Axis) -> None:
    """Label a log axis in plain text: all in decimals if they are short, or else all in powers."""
    if axis.get_scale() != "log":
        return

    def major(value: float, position: int) -> str:
        low, high = sorted(axis.get_view_interval())
        if low > 1e-4 and high < 1e5:
            return f"{value:g}"
        mantissa, exponent = f"{value:e}".split("e")
        factor = "" if float(mantissa) == 1 else f"{float(mantissa):g}\N{MULTIPLICATION SIGN}"
        return f"{factor}10{str(int(exponent)).translate(_RAISED)}"

    def minor(value: float, position: int) -> str:
        low, high = sorted(axis.get_view_interval())
        wanted = "123456789" if high < 3 * low else "25" if log10(high / low) < 2 else ""
        return major(value, position) if f"{value:e}"[0] in wanted else ""

    axis.set_major_formatter(FuncFormatter(major))
    axis.set_minor_formatter(FuncFormatter(minor))


def name_ticks(axis: Axis, levels: Sequence[Any]) -> None:
    """Put the values of a parameter at 0, 1, 2, ... on an axis."""
    axis.set_ticks(range(len(levels)), [shown(level) for level in levels], parse_math=False)
    axis.axes.set(**{f"{axis.axis_name}lim": (-0.5, len(levels) - 0.5)})  # type: ignore[attr-defined]
    axis.set_gid(_NAMED)


def lay_out(canvas: Canvas) -> None:
    """Fix a figure's layout. Names that collide are slanted, and numbers are thinned out."""
    engine = canvas.get_layout_engine()
    assert engine is not None
    engine.execute(canvas)
    crowded = [a for a in canvas.axes if a.xaxis.get_gid() == _NAMED and _colliding(a.xaxis)]
    for axes in crowded:
        labels = axes.get_xticklabels()
        has_room = axes.bbox.width / len(labels) > 1.8 * _height(labels[0])
        for label in labels:
            label.set(rotation=40 if has_room else 90, ha="right" if has_room else "center")
    if crowded:
        engine.execute(canvas)
    canvas.set_layout_engine("none")
    for axes in canvas.axes:
        for label in (*_colliding(axes.xaxis), *_colliding(axes.yaxis)):
            label.set_visible(label.get_rotation() == 40)  # only their boxes overlap


def _colliding(axis: Axis) -> list[Text]:
    """Return the labels that run into an earlier one, major ticks first."""
    low, high = sorted(axis.get_view_interval())
    kept: list[Any] = []
    colliding, is_x = [], axis is axis.axes.xaxis
    for label in axis.get_ticklabels(which="both"):
        if label.get_text() and low <= label.get_position()[not is_x] <= high:
            gap = _GAP * _height(label) if is_x and not label.get_rotation() else 0
            box = label.get_window_extent().padded(gap)
            if any(map(box.overlaps, kept)):
                colliding.append(label)
            else:
                kept.append(box)
    return colliding


def _height(label: Text) -> float:
    return float(label.get_fontsize()) * DPI / 72
