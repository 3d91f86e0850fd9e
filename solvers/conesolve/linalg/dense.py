"""Dense factorisations by LAPACK. One that breaks down raises `LinAlgError`."""

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg.blas import dtrsm, dtrsv
from scipy.linalg.lapack import dgetrf, dgetrs, dpotrf, dpstrf

from conesolve.core.arrays import Array, Operator

_LOWER = (1, 0, True)  # incx, offx and lower of dtrsv; keywords would double a small solve's time


def lu(matrix: Array) -> Operator:
    """Factor `matrix`, which may be overwritten, and return the function that solves it."""
    factor, pivots, singular = dgetrf(matrix, overwrite_a=1)
    if singular:
        raise LinAlgError("the system is singular")
    return lambda rhs: dgetrs(factor, pivots, rhs)[0]


class Cholesky:
    """The factor L of L L' = matrix + shift I, from a lower triangle that it overwrites."""

    def __init__(self, matrix: Array, shift: float = 0.0) -> None:
        if shift:
            matrix.flat[:: len(matrix) + 1] += shift
        self.lower, failed = dpotrf(matrix, lower=1, overwrite_a=1, clean=0)
        if failed:
            raise LinAlgError("the system is not positive definite")

    def forward(self, rhs: Array) -> Array:
        """Solve with L, for a vector or the columns of a matrix."""
        if rhs.ndim > 1 or not rhs.size:
            return dtrsm(1.0, self.lower, rhs, lower=1) if rhs.size else rhs
        return dtrsv(self.lower, rhs, *_LOWER)

    def backward(self, rhs: Array) -> Array:
        """Solve with L'."""
        return dtrsv(self.lower, rhs, *_LOWER, True) if rhs.size else rhs

    def solve(self, rhs: Array) -> Array:
        """Solve with L L'."""
        return self.backward(self.forward(rhs))


def pivoted_cholesky(S: Array, noise: float) -> Array:
    """Return R with RR' = S for a semidefinite S, with a column per pivot above `noise`."""
    factor, order, rank, _ = dpstrf(S, tol=noise, lower=True)
    R = np.tril(factor[:, :rank])[np.argsort(order)]
    # If S is slightly indefinite, its last pivots blow rounding up. Stop where least is left.
    left = np.abs(S.diagonal()[:, None] - np.cumsum(R * R, axis=1)).max(axis=0)
    return R[:, : np.argmin(np.maximum(left, noise)) + 1]
