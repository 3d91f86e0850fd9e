"""The sizes of the variables of plain functions, for differences and for scaling."""

from collections.abc import Callable

import numpy as np

from conesolve.core.arrays import Array
from conesolve.core.functions import probed

_CLEAR = 1e4  # a size other than 1 needs evidence of this factor
_SHORT = 1e-7
_FACTOR, _MOST_TRIES = 32.0, 10  # a power of 2, so that scaling by it is exact


def natural_sizes(function: Callable[[Array], Array], x: Array, magnitudes: Array) -> Array:
    """Return for each variable 1, or else the step that changes `function` by its `magnitudes`.

    That step is taken where a step of 1 changes every value far too much, or none enough.
    """
    centre, known = function(x), magnitudes > 0

    def change(index: int, step: float) -> Array:
        moved = x.copy()
        moved[index] += step
        return probed(function, moved, centre.size) - centre

    def changes(index: int, size: float) -> tuple[float, float]:
        """Return the least and the largest relative change among the values that change."""
        found = np.abs(change(index, size)[known]) / magnitudes[known]
        return (found[found != 0].min(), found.max()) if found.any() else (0.0, 0.0)

    def is_resolved(index: int, size: float) -> bool:
        """Say whether differences keep their digits. A value may be small only by cancellation."""
        whole, small = np.abs(change(index, size)), change(index, _SHORT * size)
        miss = np.abs(change(index, 3 * _SHORT * size) - 3 * small)
        return bool((miss <= 1e-4 * _SHORT * whole).all() and (small != 0)[whole != 0].any())

    def size_of(index: int) -> float:
        first = max(1.0, abs(x[index]))
        least, most = changes(index, first)
        shrinks = least > _CLEAR and abs(x[index]) < 1 / _FACTOR
        if shrinks or most < 1 / _CLEAR:
            for size in first * _FACTOR ** (np.arange(1, _MOST_TRIES) * (-1.0 if shrinks else 1.0)):
                least, most = changes(index, size)
                if (0 < least < _FACTOR**0.5) if shrinks else (_FACTOR**-0.5 < most < _CLEAR):
                    return float(size) if not shrinks or is_resolved(index, size) else 1.0
        return 1.0

    return np.array([size_of(index) for index in range(x.size)])
