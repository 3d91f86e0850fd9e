"""Telling a function's true zeros from those that double precision makes far out.

exp(-x) underflows to 0, and tanh(x) - 1 cancels to it. Both stay 0, so a diverging iterate would
solve an equation that has no solution. They differ from min(x - 1, 0) in how they reach zero.
"""

from collections.abc import Callable

import numpy as np

from conesolve.core.arrays import Array, Mask
from conesolve.core.functions import probed

_BACK = 0.99  # the share of the way at which a function is compared with its value at the end
_NEGLIGIBLE, _UNDERFLOW = 1e-6, 1e-100  # of its largest value on the way
_STEADY = 100.0  # a function that falls less than this from there is rounding noise
_SHARES = (*(10.0 ** -(2**k) for k in range(9)), 0.0)
_MOST_EDGES = 8  # each costs up to 64 calls


def without_false_zeros(
    function: Callable[[Array], Array], anchor: Array, x: Array, value: Array
) -> Array:
    """Return `value`, which is function(x), with a small number for each zero that is not true.

    That number has the sign that the entry last had on the way from `anchor`. Like a value that is
    about to underflow, it is raised to where it can be squared. The function is called only on
    that segment, and need not be defined on all of it.
    """

    def at(share: float) -> Array:
        found = probed(function, anchor + share * (x - anchor), value.size)
        return np.where(np.isfinite(found), found, 0.0)

    if not (flat := np.abs(value) < _UNDERFLOW).any() or (x == anchor).all():
        return value
    flat &= np.abs(at(_BACK)) <= _NEGLIGIBLE * np.abs(at(0.0)) + _UNDERFLOW
    if not flat.any():
        return value
    sizes = np.abs([at(share) for share in _SHARES])
    peaks = sizes.max(axis=0)
    floors, value = _UNDERFLOW * peaks, value.copy()
    flat &= value == 0
    for _ in range(_MOST_EDGES):
        if not (seen := sizes[:, flat].any(axis=1)).any():
            break
        edge = _edge(at, flat, _SHARES[seen.argmax()])
        last, before = at(edge), np.abs(at(_BACK * edge))
        is_noise = (before <= _STEADY * np.abs(last)) & (np.abs(last) < _NEGLIGIBLE * peaks)
        lost = flat & (last != 0) & (is_noise | (before < floors))
        value[lost] = last[lost]
        flat &= last == 0
    return np.sign(value) * np.maximum(np.abs(value), floors)


def _edge(at: Callable[[float], Array], entries: Mask, share: float) -> float:
    """Return a share from `share` on, past which the entries are all zero at the next float.

    Floats are ordered as their bits are, so bisecting those finds it at any order of magnitude.
    """
    low, high = np.array([share, 1.0]).view(np.int64).tolist()
    while high - low > 1:
        middle = (low + high) // 2
        if at(float(np.int64(middle).view(float)))[entries].any():
            low = middle
        else:
            high = middle
    return float(np.int64(low).view(float))
