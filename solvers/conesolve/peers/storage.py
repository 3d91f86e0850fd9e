"""The compressed columns that most peers take, made without SciPy's detour through triplets."""

from copy import copy
from functools import lru_cache

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Matrix


def by_columns(matrix: Matrix) -> Matrix:
    """Return a CSC matrix with sorted indices, which shares no entry with `matrix`."""
    if sp.issparse(matrix):
        columns = sp.csc_matrix(matrix, copy=True)
        columns.sum_duplicates()
        return columns
    (m, n), kept = matrix.shape, matrix.T != 0
    index = np.int32 if matrix.size < 2**31 else np.int64
    rows = np.empty((n, m), index)
    rows[:] = np.arange(m, dtype=index)
    if kept.all():
        entries = (matrix.T.flatten(), rows.ravel(), m * np.arange(n + 1, dtype=index))
    else:
        starts = np.append(0, np.cumsum(kept.sum(axis=1))).astype(index)
        entries = (matrix.T[kept], rows[kept], starts)
    # The constructor's checks of these arrays take as long as a peer's solve of a small problem.
    columns = copy(_empty(m, n))
    columns.data, columns.indices, columns.indptr = entries
    columns.has_sorted_indices = True
    return columns


@lru_cache(8)
def _empty(m: int, n: int) -> Matrix:
    return sp.csc_matrix((m, n))


def by_rows(matrix: Matrix) -> Matrix:
    """Return a CSR array, which may share its entries with a sparse `matrix`."""
    return sp.csr_array(matrix if sp.issparse(matrix) else by_columns(matrix.T).T)


def above_identity(*matrices: Matrix) -> Matrix:
    """Stack matrices and then the identity, as a CSR array."""
    n, blocks = matrices[0].shape[1], [by_rows(M) for M in matrices if M.shape[0]]
    data = np.concatenate([*(M.data for M in blocks), np.ones(n)])
    columns = np.concatenate([*(M.indices for M in blocks), np.arange(n, dtype=np.int32)])
    counts = np.concatenate([[0], *(np.diff(M.indptr) for M in blocks), np.ones(n, int)])
    return sp.csr_array((data, columns, counts.cumsum()), (counts.size - 1, n))


def upper_triangle(symmetric: Matrix) -> Matrix:
    """Return the upper triangle of a symmetric matrix by columns."""
    if not sp.issparse(symmetric):
        return by_columns(np.tril(symmetric).T)
    whole = by_columns(symmetric)
    kept = whole.indices <= np.repeat(np.arange(whole.shape[1]), np.diff(whole.indptr))
    starts = np.append(0, np.cumsum(kept))[whole.indptr]
    return sp.csc_matrix((whole.data[kept], whole.indices[kept], starts), whole.shape)
