"""Numerical derivatives."""

from collections.abc import Callable
from typing import Any

import numpy as np

from conesolve.core.arrays import EPS, Array, Matrix, dense, largest

# The cube root of machine epsilon balances truncation against rounding in a central difference.
_STEP = EPS ** (1 / 3)


def central_differences(function: Callable[[Array], Any], point: Array) -> Array:
    """Differentiate `function` at `point`.

    A one-sided difference stands in where the function is not finite on one side.

    Returns
    -------
    ndarray
        The shape of the function's value, with one more axis at the end for the variables.
    """

    def value(index: int, step: float) -> Array:
        moved = np.array(point, dtype=float)
        moved[index] += step
        return np.array(function(moved), dtype=float)

    slopes = []
    for index, size in enumerate(np.maximum(1.0, np.abs(point))):
        step = (point[index] + _STEP * size) - point[index]
        ahead, behind = value(index, step), value(index, -step)
        if not np.isfinite(ahead).all():
            ahead, step = value(index, 0.0), step / 2
        elif not np.isfinite(behind).all():
            behind, step = value(index, 0.0), step / 2
        slopes.append((ahead - behind) / (2 * step))
    return np.stack(slopes, axis=-1)


def derivative_error(given: Matrix, function: Callable[[Array], Any], point: Array) -> float:
    """Return the error of the derivative `given` of `function`, relative to its size or to 1."""
    numerical = central_differences(function, point)
    return largest(dense(given) - numerical) / max(1.0, largest(numerical))
