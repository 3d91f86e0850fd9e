"""Diagonal scalings that bring a matrix's entries near 1."""

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Indices, Matrix, Operator, positive
from conesolve.linalg.operators import with_entries

_SWEEPS = 8


def equilibrate_square(matrix: Matrix, owners: Indices) -> Array:
    """Return the s that evens out the row norms of diag(s) M diag(s), which keeps M monotone.

    The leading entries of s that have the same one of `owners`, such as a cone, are equal.
    """
    squares = _squares(matrix)
    transposed = squares.T
    return _by_norms(matrix.shape[0], owners, lambda v: squares @ v + transposed @ v)


def equilibrate(matrix: Matrix, owners: Indices) -> tuple[Array, Array]:
    """Return factors that even out the norms of the rows, and of the columns with `owners`."""
    (rows, n), squares = matrix.shape, _squares(matrix)
    transposed = squares.T
    factors = _by_norms(n + rows, owners, lambda v: np.append(transposed @ v[n:], squares @ v[:n]))
    return factors[n:], factors[:n]


def equilibrate_maxima(
    matrix: Matrix,
    rows: Array,
    columns: Array,
    sweeps: int,
    *,
    tied: Operator = positive,
    beside: Array | float = 0.0,
    rounded: Operator = positive,
) -> tuple[Array, Array]:
    """Update the factors of a COO matrix's rows and columns until their largest entries are near 1.

    The rows are scaled alone first. `tied` maps their largest entries to the sizes that count,
    `beside` is a further entry in each column, and each divisor is `rounded`.
    """
    magnitudes, m = np.abs(matrix.data), rows.size

    def sizes(factors: Array) -> Array:
        entries = magnitudes * factors[matrix.row] * factors[m + matrix.col]
        in_rows, in_columns = np.zeros(m), beside * factors[m:]
        np.maximum.at(in_rows, matrix.row, entries)
        np.maximum.at(in_columns, matrix.col, entries)
        return np.concatenate([tied(in_rows), in_columns])

    factors = np.concatenate([rows, columns])
    factors[:m] /= rounded(sizes(factors)[:m])
    factors = _ruiz(sizes, factors, sweeps, rounded)
    return factors[:m], factors[m:]


def balanced_logs(matrix: Matrix, sweeps: int) -> tuple[Array, Operator]:
    """Return the log2 of column factors that even out the logarithms within a COO matrix's rows.

    Unlike largest entries, logarithms find the variables' units whatever the rows' are. The
    function that is also returned maps such exponents to each entry's deviation from its row.
    """
    logs, (rows, columns) = np.log2(np.abs(matrix.data)), matrix.shape
    per_row = np.maximum(np.bincount(matrix.row, minlength=rows), 1)
    per_column = np.maximum(np.bincount(matrix.col, minlength=columns), 1)

    def deviations(exponents: Array) -> Array:
        entries = logs + exponents[matrix.col]
        return entries - (np.bincount(matrix.row, entries, rows) / per_row)[matrix.row]

    exponents = np.zeros(columns)
    for _ in range(sweeps):
        exponents -= np.bincount(matrix.col, deviations(exponents), columns) / per_column
    return exponents, deviations


def typical(values: Array) -> float:
    """Return the median of the magnitudes that are not negligible, or 0 if none is."""
    sizes = np.sort(np.abs(values))
    sizes = sizes[sizes > 1e-14 * sizes.max(initial=0.0)]
    return float(sizes[sizes.size // 2]) if sizes.size else 0.0


def _ruiz(sizes: Operator, factors: Array, sweeps: int, rounded: Operator = positive) -> Array:
    """Divide the factors by the roots of the sizes that they leave, as Ruiz's method does."""
    for _ in range(sweeps):
        divisors = rounded(np.sqrt(sizes(factors)))
        if (divisors == 1).all():
            break
        factors = factors / divisors
    return factors


def _by_norms(size: int, owners: Indices, product: Operator) -> Array:
    """Scale the rows of a symmetric pattern towards norm 1, given products with its squares."""
    groups = np.append(owners, owners.size + np.arange(size - owners.size))

    def norms(weights: Array) -> Array:
        sums = np.bincount(groups, weights * product(weights))[groups]
        return np.where(sums < np.inf, sums, 1.0)

    return np.sqrt(_ruiz(norms, np.ones(size), _SWEEPS))


def _squares(matrix: Matrix) -> Matrix:
    return with_entries(matrix, np.square(matrix.data if sp.issparse(matrix) else matrix))
