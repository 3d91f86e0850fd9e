"""The Hessian of the Lagrangian from function values, at a cost that follows its sparsity.

In a bilinear constraint only a few pairs of variables interact, and their second derivatives are
constant. So the pairs are found once, and differenced again only when a probe shows a change.
"""

from collections.abc import Callable

import numpy as np

from conesolve.core.arrays import EPS, Array, Matrix

_STEP = 1e-3  # relative; truncation then leaves 1e-7 of a second derivative, and rounding 1e-9
_CHANGED, _INCOMPLETE = 1e-5, 1e-3  # misses of the probe, relative to its terms
_NOISE = 200 * EPS
_PAIRS, _PAIRS_PER_VARIABLE = 3000, 30  # either may be spent


class TooDense(Exception):
    """Too many pairs of variables interact for differences to be affordable."""


class SecondDifferences:
    """The second derivatives of every entry of a function, kept along one run."""

    def __init__(self, function: Callable[[Array], Array], size: int) -> None:
        self._function = function
        self._probe = np.random.default_rng(0).uniform(0.5, 1, size)
        self._pairs = np.zeros((2, 0), np.intp)
        self._table: Matrix = None  # one row per pair (i, j) with i <= j

    def hessian(self, x: Array, sizes: Array, terms: Array, weights: Array) -> Array:
        """Return the Hessian of weights'F at x.

        The entries of x have about these `sizes`, and `terms` is |F'(x)| times them.
        """
        steps, centre = _STEP * sizes, self._function(x)
        u = steps * self._probe
        ahead, behind = self._function(x + u), self._function(x - u)
        noise = _NOISE * (np.abs(ahead) + np.abs(behind) + terms)

        def misses(share: float) -> bool:
            i, j = self._pairs
            products = u[i] * u[j] * np.where(i == j, 1, 2)
            miss = np.abs(ahead + behind - 2 * centre - products @ self._table)
            return bool((miss > share * (products @ abs(self._table)) + noise).any())

        if self._table is None or misses(_CHANGED):
            self._measure(x, steps, centre)
            if misses(_INCOMPLETE):
                self._find_pairs(x + 10 * u, 10 * u, noise)
                self._measure(x, steps, centre)
        (i, j), H = self._pairs, np.zeros((x.size, x.size))
        H[i, j] = H[j, i] = self._table @ weights
        return H

    def _measure(self, x: Array, steps: Array, centre: Array) -> None:
        """Take central differences. They are exact for a cubic, and 0 where they are not finite."""

        def bend(*indices: int) -> Array:
            u, chosen = np.zeros(x.size), list(indices)
            u[chosen] = steps[chosen]
            return self._function(x + u) + self._function(x - u) - 2 * centre

        own = {i: bend(i) for i in np.unique(self._pairs).tolist()}
        table = np.zeros((self._pairs.shape[1], centre.size))
        for row, (i, j) in zip(table, self._pairs.T.tolist(), strict=True):
            row[:] = own[i] if i == j else (bend(i, j) - own[i] - own[j]) / 2
        table /= steps[self._pairs].prod(axis=0)[:, None]
        self._table = np.nan_to_num(table, posinf=0, neginf=0)

    def _find_pairs(self, x: Array, u: Array, noise: Array) -> None:
        """Bisect ranges of variables for as long as their mixed difference is more than noise."""
        centre = self._function(x)
        alone: dict[range, Array] = {}

        def moved(*ranges: range) -> Array:
            point = x.copy()
            for part in ranges:
                point[part.start : part.stop] += u[part.start : part.stop]
            return self._function(point)

        whole = range(x.size)
        noise = noise + _NOISE * (np.abs(centre) + np.abs(moved(whole) - centre) / _STEP)
        found, open_ranges = set(zip(*self._pairs.tolist(), strict=True)), [(whole, whole)]
        while open_ranges:
            first, second = open_ranges.pop()
            for part in {first, second} - alone.keys():
                alone[part] = moved(part)
            if (
                np.abs(moved(first, second) - alone[first] - alone[second] + centre) <= noise
            ).all():
                continue
            if len(first) == len(second) == 1:
                found.add((min(first[0], second[0]), max(first[0], second[0])))
                if len(found) > max(_PAIRS, _PAIRS_PER_VARIABLE * x.size):
                    raise TooDense
                continue
            short, long = sorted((first, second), key=len)
            left, right = long[: len(long) // 2], long[len(long) // 2 :]
            if first == second:
                open_ranges += [(left, left), (left, right), (right, right)]
            else:
                open_ranges += [(short, left), (short, right)]
        self._pairs = np.array(sorted(found), np.intp).reshape(-1, 2).T
