"""Dense matrices, sparse matrices and linear operators treated alike, and which storage suits."""

import numpy as np
import scipy.sparse as sp

from conesolve.compiled import kernel
from conesolve.core.arrays import Array, Matrix

_PROBES = 4


@kernel("norms")
def density(matrix: Matrix) -> float:
    """Return the share of entries that are nonzero."""
    nonzeros = np.count_nonzero(matrix != 0) if isinstance(matrix, np.ndarray) else matrix.nnz
    return nonzeros / max(1, matrix.shape[0] * matrix.shape[1])


def is_dense(matrix: Matrix, *, to_factor: bool = False) -> bool:
    """Say whether dense storage suits a matrix. One that is itself factored fills in sooner."""
    return density(matrix) > (0.1 if to_factor else 0.2)


def is_operator(matrix: Matrix) -> bool:
    """Say whether only products with `matrix` and its transpose are available."""
    return not isinstance(matrix, np.ndarray) and not sp.issparse(matrix)


def explicit(matrix: Matrix) -> Matrix:
    """Return the entries of an operator as an array. A matrix is returned as it is."""
    if not is_operator(matrix):
        return matrix
    return np.column_stack([matrix @ unit for unit in np.eye(matrix.shape[1])])


def is_finite(matrix: Matrix) -> bool:
    """Say whether all entries are finite."""
    if is_operator(matrix):
        return bool(np.isfinite(matrix @ np.ones(matrix.shape[1])).all())
    return bool(np.isfinite(matrix.data if sp.issparse(matrix) else matrix).all())


def terms(matrix: Matrix, vector: Array) -> Array:
    """Return the size of what each row of the product adds up, estimated for an operator."""
    if not is_operator(matrix):
        return abs(matrix) @ np.abs(vector)
    probes = np.random.default_rng(0).standard_normal((_PROBES, vector.size))
    return np.sqrt(np.mean([(matrix @ (probe * vector)) ** 2 for probe in probes], axis=0))


def transposed_times(matrix: Matrix, vector: Array) -> Array:
    """Return M'v for a dense or CSR matrix. SciPy's transpose costs more than a small product."""
    if isinstance(matrix, np.ndarray):
        return vector @ matrix
    products = matrix.data * vector.repeat(matrix.indptr[1:] - matrix.indptr[:-1])
    return np.bincount(matrix.indices, products, matrix.shape[1]).astype(float, copy=False)


def scaled(matrix: Matrix, rows: Array, columns: Array) -> Matrix:
    """Return diag(rows) M diag(columns), stored as M is."""
    if is_operator(matrix):
        from scipy.sparse.linalg import aslinearoperator

        left, right = (aslinearoperator(sp.diags_array(side)) for side in (rows, columns))
        return left @ matrix @ right
    if not sp.issparse(matrix):
        return rows[:, None] * matrix * columns
    matrix = sp.csr_array(matrix)
    factors = np.repeat(rows, np.diff(matrix.indptr)) * columns[matrix.indices]
    return with_entries(matrix, matrix.data * factors)


def with_entries(matrix: Matrix, entries: Array) -> Matrix:
    """Return a dense or CSR matrix with other entries in the same places."""
    if sp.issparse(matrix):
        # SciPy sorts indices in place, so two matrices must not share them.
        return sp.csr_array((entries, matrix.indices.copy(), matrix.indptr), matrix.shape)
    return entries


def stacked(top: Matrix, bottom: Matrix) -> Matrix:
    """Put one map above the other."""
    rows = top.shape[0]
    if 0 in (rows, bottom.shape[0]):
        return top if rows else bottom
    if is_operator(top) or is_operator(bottom):
        from scipy.sparse.linalg import LinearOperator

        return LinearOperator(
            (rows + bottom.shape[0], top.shape[1]),
            lambda u: np.concatenate([top @ u, bottom @ u]),
            lambda v: top.T @ v[:rows] + bottom.T @ v[rows:],
            dtype=float,
        )
    if sp.issparse(top) or sp.issparse(bottom):
        return sp.vstack([sp.csr_array(top), sp.csr_array(bottom)], format="csr")
    return np.vstack([top, bottom])
