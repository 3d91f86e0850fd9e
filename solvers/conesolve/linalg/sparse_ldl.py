"""Sparse LDL' without pivoting, by QDLDL, for definite and quasi-definite matrices."""

from typing import Any

import numpy as np
import qdldl
import scipy.sparse as sp
from numpy.linalg import LinAlgError

from conesolve.core.arrays import Array, Matrix, Operator


class SparseLDL:
    """Factors upper triangles of one pattern, with the ordering and elimination tree kept."""

    factor: Any = None

    def __call__(self, upper: Matrix) -> Operator:
        """Return the function that solves the system. A zero pivot raises `LinAlgError`."""
        try:
            if self.factor is None:
                self.factor = qdldl.Solver(upper, upper=True)
            else:
                self.factor.update(upper, upper=True)
        except (RuntimeError, ValueError) as error:
            raise LinAlgError("the system is not quasi-definite") from error
        return self.factor.solve


def sparse_cholesky(S: Matrix) -> tuple[Matrix, Array] | None:
    """Return a sparse R with S = RR' and each column's pivot, or None if S is not definite.

    R is triangular once its rows are put in a fill-reducing order.
    """
    try:
        (ldl := SparseLDL())(sp.triu(S, format="csc"))
    except LinAlgError:
        return None
    lower, pivots, order = ldl.factor.factors()
    if not (pivots > 0).all():
        return None
    factor = (sp.csr_array(lower) + sp.eye_array(pivots.size)) @ sp.diags_array(np.sqrt(pivots))
    return sp.csr_array(factor)[np.argsort(order)], pivots
