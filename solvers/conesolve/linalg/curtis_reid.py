"""The symmetric scaling of a matrix that does not depend on the scaling that it came in.

References
----------
A. R. Curtis and J. K. Reid, "On the automatic scaling of matrices for Gaussian elimination".
D. Ruiz, "A scaling algorithm to equilibrate both rows and columns norms in matrices".
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from conesolve.compiled import kernel
from conesolve.core.arrays import Array, Indices

Block = tuple[Array, Any, Any]
"""Entries of a symmetric matrix, without their mirror images, and where they are: a dense matrix
with its first row and column, or a vector with the row and the column of each entry."""


@kernel("norms")
def log_factors(
    blocks: Sequence[Block], pairs: Indices, sweeps: int, steps: int, accuracy: float
) -> Array:
    """Return exponents p that bring the largest entry in each row of diag(s) K diag(s) to 1.

    Row i has the factor s_i = 2^((p_a + p_b) / 2), with (a, b) = ``pairs[:, i]``. First at most
    `steps` of conjugate gradients minimise the squared logarithms of the scaled entries (Curtis and
    Reid). At most `sweeps` of Ruiz's follow. Each ends when its logarithms are within `accuracy`.
    """
    K, (first, second), count = _Logarithms(blocks, pairs.shape[1]), pairs, pairs.max() + 1

    def per_row(p: Array) -> Array:
        return (p[first] + p[second]) / 2

    def per_exponent(rows: Array) -> Array:
        return (np.bincount(first, rows, count) + np.bincount(second, rows, count)) / 2

    diagonal = np.maximum(per_exponent(K.sums(np.full(first.size, 0.5))), 0.5)
    p, residual = np.zeros(count), -per_exponent(K.sums(np.zeros(first.size), with_logs=True))
    direction, before = np.zeros(count), 1.0
    for _ in range(steps):
        if np.abs(mean := residual / diagonal).max() <= accuracy:
            break
        direction = mean + direction * (residual @ mean / before)
        image, before = per_exponent(K.sums(per_row(direction))), float(residual @ mean)
        length = before / (direction @ image)
        p, residual = p + length * direction, residual - length * image
    for _ in range(sweeps):
        rows, tops = K.maxima(per_row(p)), np.full(count, -np.inf)
        for side in pairs:
            np.maximum.at(tops, side, rows)
        tops[tops == -np.inf] = 0.0
        if np.abs(tops).max() <= accuracy:
            break
        p -= tops / 2
    return p


class _Logarithms:
    """The base-2 logarithms L of a matrix's entries that are finite and not 0."""

    def __init__(self, blocks: Sequence[Block], size: int) -> None:
        self._size, self._blocks = size, []
        for values, i, j in blocks:
            logs = np.log2(np.abs(values))
            logs[~np.isfinite(logs)] = -np.inf
            if values.ndim == 2:
                i, j = i + np.arange(len(logs))[:, None], j + np.arange(logs.shape[1])[None]
            self._blocks.append((logs, i, j))

    def sums(self, z: Array, *, with_logs: bool = False) -> Array:
        """Return the sum of z_i + z_j, or of L_ij + z_i + z_j, over the entries of each row."""
        return self._reduced(np.add, 0.0, z, with_logs)

    def maxima(self, z: Array) -> Array:
        """Return the largest L_ij + z_i + z_j in each row."""
        return self._reduced(np.maximum, -np.inf, z, True)

    def _reduced(self, combine: np.ufunc, neutral: float, z: Array, with_logs: bool) -> Array:
        found = np.full(self._size, neutral)
        for logs, i, j in self._blocks:
            entries = z[i] + z[j]
            if with_logs:
                entries += logs
            entries[logs == -np.inf] = neutral
            for axis, places in ((1, i), (0, j)):
                lines = (
                    entries if logs.ndim == 1 else combine.reduce(entries, axis, initial=neutral)
                )
                combine.at(found, places.ravel(), lines)
        return found
