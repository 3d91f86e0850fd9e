"""Tick labels, in one style along an axis."""

from collections.abc import Sequence
from math import log10
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter

from conebench.reporting.wording import shown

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


def name_ticks(axes: Axes, levels: Sequence[Any]) -> None:
    """Put the values of a parameter at 0, 1, 2, ... on the x axis."""
    names = [shown(level) for level in levels]
    crowded = len(names) * max(map(len, names)) > 36
    slant: dict[str, Any] = {"rotation": 40, "ha": "right"} if crowded else {}
    axes.set_xticks(range(len(names)), names, **slant)
    axes.set_xlim(-0.5, len(names) - 0.5)
