"""Whether a symmetric matrix is positive semidefinite, up to the rounding of its entries."""

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Matrix, dense, largest
from conesolve.core.errors import InvalidProblem
from conesolve.linalg.krylov import meets_negative_curvature
from conesolve.linalg.operators import is_dense, scaled
from conesolve.linalg.sparse_ldl import sparse_cholesky

_ROUNDING = 1e-5  # of an entry of six digits or in single precision, against its own diagonals
_NOISE = 2e-10  # of an entry that should be zero, against the largest entry
_EXACT = 1e-10  # a negative eigenvalue below this share of the largest entry counts as zero


def symmetric_part(name: str, P: Matrix) -> Matrix:
    """Return (P + P')/2, and refuse a P whose triangles differ by more than rounding."""
    difference = sp.coo_array(P - P.T)
    if difference.nnz == 0:
        return P
    roots = np.sqrt(np.abs(P.diagonal()))
    allowed = _ROUNDING * roots[difference.row] * roots[difference.col] + 1e-12 * abs(P).max()
    worst = np.argmax(np.abs(difference.data) - allowed)
    if abs(difference.data[worst]) > allowed[worst]:
        i, j = difference.row[worst], difference.col[worst]
        raise InvalidProblem(
            f"{name} is not symmetric: entry ({i}, {j}) is {P[i, j]:.9g}, but ({j}, {i}) is "
            f"{P[j, i]:.9g}. Pass ({name} + {name}.T) / 2, which gives the same objective, or "
            f"both triangles if {name} holds only one."
        )
    return P / 2 + P.T / 2


def is_convex(P: Matrix) -> bool:
    """Say whether x'Px is convex for a symmetric P, dense or sparse. It is concave if -P passes.

    P is scaled to a unit diagonal, so that a large variable cannot hide a small one's negative
    curvature. It passes if it is definite once each diagonal entry is raised by 1e-5 of its row's
    norm. A sparse P is factorised as a sparse one.
    """
    size = largest(P.data if sp.issparse(P) else P)
    if size == 0:
        return True
    if P.diagonal().min() <= -_NOISE * size:
        return False
    factors = 1 / diagonal_roots(P)
    S = scaled(P, factors, factors)
    S = S + sp.diags_array(1.0 - S.diagonal())
    magnitudes = abs(S)
    if magnitudes.max() > 1 + 10 * _ROUNDING:  # a 2 by 2 minor is negative
        return False
    if magnitudes.sum(axis=1).max() <= 2 + _ROUNDING:  # diagonally dominant
        return True
    S = S + sp.diags_array(_ROUNDING * np.sqrt((S * S).sum(axis=1)))
    if sp.issparse(S) and not is_dense(S):
        return not meets_negative_curvature(S) and sparse_cholesky(S) is not None
    return _is_definite(dense(S))


def diagonal_roots(P: Matrix) -> Array:
    """Return the roots of the diagonal, raised so that an entry that is only noise stays small."""
    return np.sqrt(P.diagonal() + _NOISE * largest(P.data if sp.issparse(P) else P))


def is_semidefinite(matrix: Matrix) -> bool:
    """Say whether a symmetric matrix is positive semidefinite, to the rounding of a double."""
    diagonal, sums = matrix.diagonal(), np.asarray(abs(matrix).sum(axis=1)).ravel()
    if (2 * diagonal >= sums).all():
        return True
    used = np.flatnonzero(sums)
    if (diagonal[used] <= 0).any():
        return False
    scale = diagonal[used] ** -0.5
    unit = dense(matrix[used][:, used]) * scale * scale[:, None]
    return _is_definite(unit + _EXACT * largest(unit) * np.eye(used.size))


def _is_definite(S: Array) -> bool:
    try:
        np.linalg.cholesky(S)
    except np.linalg.LinAlgError:
        return False
    return True
