"""The compressed columns that most peers take, made without SciPy's detour through triplets."""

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
    rows = np.arange(m, dtype=np.int32)
    if kept.all():
        entries = (matrix.T.flatten(), np.tile(rows, n), m * np.arange(n + 1))
    else:
        starts = np.append(0, np.cumsum(kept.sum(axis=1)))
        entries = (matrix.T[kept], np.broadcast_to(rows, (n, m))[kept], starts)
    return sp.csc_matrix(entries, (m, n))


def upper_triangle(symmetric: Matrix) -> Matrix:
    """Return the upper triangle of a symmetric matrix by columns."""
    if not sp.issparse(symmetric):
        return by_columns(np.tril(symmetric).T)
    whole = by_columns(symmetric)
    kept = whole.indices <= np.repeat(np.arange(whole.shape[1]), np.diff(whole.indptr))
    starts = np.append(0, np.cumsum(kept))[whole.indptr]
    return sp.csc_matrix((whole.data[kept], whole.indices[kept], starts), whole.shape)
