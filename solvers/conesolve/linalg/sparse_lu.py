"""Sparse LU by SuperLU. A matrix that is singular or not finite raises `LinAlgError`."""

import numpy as np
import scipy.sparse as sp
from numpy.linalg import LinAlgError
from scipy.sparse.linalg import SuperLU, splu

from conesolve.core.arrays import Array, Indices, Matrix, Operator

_NEAR_DIAGONAL = {"diag_pivot_thresh": 1e-3, "options": {"SymmetricMode": True}}


def sparse_lu(matrix: Matrix, *, symmetric: bool = False, ordered: bool = False) -> SuperLU:
    """Factor `matrix`, in a fill-reducing order unless it is `ordered` already.

    With `symmetric`, rows are ordered like columns and the diagonal is preferred as pivot, which
    about halves the fill if the diagonal is strong.
    """
    if not np.isfinite(matrix.data).all():
        raise LinAlgError("the system is not finite")
    ordering = "NATURAL" if ordered else "MMD_AT_PLUS_A" if symmetric else "COLAMD"
    try:
        return splu(sp.csc_array(matrix), ordering, **(_NEAR_DIAGONAL if symmetric else {}))
    except RuntimeError as error:
        raise LinAlgError("the system is singular") from error


def permuted_lu(permuted: Matrix, order: Indices, *, symmetric: bool) -> Operator:
    """Return the function that solves M, given M with its rows and columns in `order`."""
    factor = sparse_lu(permuted, symmetric=symmetric, ordered=True)

    def solve(rhs: Array) -> Array:
        solution = np.empty(rhs.size)
        solution[order] = factor.solve(rhs[order])
        return solution

    return solve


class ReusedOrdering:
    """Factorisations of one pattern, which keep the fill-reducing ordering of the first."""

    def __init__(self) -> None:
        self._orders: dict[bool, Indices] = {}

    def factor(self, matrix: Matrix, *, symmetric: bool) -> Operator:
        """Return the function that solves `matrix`."""
        if (order := self._orders.get(symmetric)) is not None:
            return permuted_lu(sp.csc_array(matrix[order])[:, order], order, symmetric=symmetric)
        factor = sparse_lu(matrix, symmetric=symmetric)
        self._orders = {symmetric: np.argsort(factor.perm_c)}
        return factor.solve
