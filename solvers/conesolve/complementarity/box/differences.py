"""Jacobians by one-sided differences that stay within bounds, sparse where the map is."""

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import EPS, Array, Indices, Matrix, Operator
from conesolve.core.units import rates_of

_STEP = EPS**0.5
_NEAR = 1e-3  # the shorter step, as a share of the distance to the nearer bound
_RESOLVED = 100 * EPS  # the least relative change that is clearly not rounding
_SPARSE_FROM = 200  # variables, below which a dense Jacobian costs less than finding a pattern


class BoxDifferences:
    """Differentiates a map of as many values as variables.

    A large map is probed once, at `generic`, for which values depend on which variables. Variables
    that share no value then move together, so a banded map needs a few calls per Jacobian.
    """

    def __init__(self, F: Operator, lb: Array, ub: Array, generic: Array, lengths: Array) -> None:
        self._F, self._lb, self._ub, self._lengths = F, lb, ub, lengths
        self._pattern = self._pattern_at(generic) if lb.size >= _SPARSE_FROM else None
        self._groups = np.arange(lb.size) if self._pattern is None else _coloured(self._pattern)
        # A variable that F hardly feels needs a longer step, or its column is mostly rounding.
        effects = abs(self(generic, 0.1)).T @ rates_of(np.abs(F(generic)))
        self._lengths = np.fmin(np.fmax(lengths, rates_of(effects)), ub - lb)

    def __call__(self, x: Array, share: float = _STEP) -> Matrix:
        """Return the Jacobian at `x`. The column of a fixed variable is zero.

        A root or a logarithm bends within the distance to its bound. So near a bound a shorter step
        is taken too, and its slope is used where the two differ by more than rounding.
        """
        value, sizes = self._F(x), np.maximum(np.abs(x), self._lengths)
        slopes = self._slopes(x, value, share * sizes)
        short = _NEAR * np.minimum(x - self._lb, self._ub - x)
        short = np.where((short < share * sizes) & (short > _RESOLVED * np.abs(x)), short, 0.0)
        if share == _STEP and short.any():
            rows, columns = self._places
            noise = _RESOLVED * (np.abs(value) + abs(self._matrix(slopes)) @ sizes)
            closer = self._slopes(x, value, short)
            slopes = np.where(abs(closer - slopes) * short[columns] > noise[rows], closer, slopes)
        return self._matrix(slopes)

    @property
    def _places(self) -> tuple[Indices, Indices]:
        """The row and the column of each slope."""
        every = np.arange(self._lb.size)
        return (every[:, None], every) if self._pattern is None else self._pattern.coords

    def _slopes(self, x: Array, value: Array, steps: Array) -> Array:
        moved, groups, (rows, columns) = self._moved(x, steps), self._groups, self._places
        changes = np.zeros((groups.max() + 1, x.size))
        for k in np.unique(groups[moved != x]):
            changes[k] = self._F(np.where(groups == k, moved, x)) - value
        return changes[groups[columns], rows] / np.where(moved == x, np.inf, moved - x)[columns]

    def _matrix(self, slopes: Array) -> Matrix:
        if self._pattern is None:
            return slopes
        return sp.csr_array((slopes, self._pattern.coords), self._pattern.shape)

    def _moved(self, x: Array, steps: Array) -> Array:
        return np.clip(
            x + np.where(self._ub - x >= x - self._lb, steps, -steps), self._lb, self._ub
        )

    def _pattern_at(self, x: Array) -> Matrix | None:
        """Return the places of the Jacobian's entries, or None if there are too many."""
        moved = self._moved(x, 0.1 * np.maximum(np.abs(x), self._lengths))
        value, found, entries = self._F(x), [], 0
        for j in range(x.size):
            point = x.copy()
            point[j] = moved[j]
            found.append(np.flatnonzero(self._F(point) != value))
            if (entries := entries + found[-1].size) > x.size**2 / 20:
                return None
        places = np.concatenate(found), np.repeat(np.arange(x.size), [f.size for f in found])
        return sp.coo_array((np.ones(entries), places), (x.size, x.size))


def _coloured(pattern: Matrix) -> Indices:
    """Give each column, in turn, the first group in which no column shares a row with it."""
    columns, groups = sp.csc_array(pattern), np.zeros(pattern.shape[1], np.intp)
    used = [0] * pattern.shape[0]  # per row, a bit for each group that has an entry there
    for j, rows in enumerate(np.split(columns.indices, columns.indptr[1:-1])):
        taken = 0
        for row in rows:
            taken |= used[row]
        bit = ~taken & (taken + 1)
        groups[j] = bit.bit_length() - 1
        for row in rows:
            used[row] |= bit
    return groups
