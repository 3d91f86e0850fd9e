"""Dense Cholesky factors of a quadratic program's symmetric Newton system."""

import numpy as np
import scipy.sparse as sp
from scipy.linalg.blas import dsyrk

from conesolve.core.arrays import Array, Matrix, Operator
from conesolve.linalg.dense import Cholesky

# A row whose weight would be above this stays an unknown, since it would swamp the others.
_STIFF = 1e6


class Condensed:
    """Factors [[-T, C], [C', P + S]], for diagonal T and S, by eliminating most multipliers.

    Bounds and slack rows go into the Hessian. Equations and nearly active rows form its Schur
    complement.
    """

    def __init__(self, P: Matrix, C: Matrix) -> None:
        self._C, self._transposed = C, sp.csr_array(C.T)
        self._P = np.asfortranarray(P.toarray())
        self._general = np.flatnonzero(np.diff(C.indptr) > 1)
        self._rows = C[self._general].toarray()
        self._single = (np.diff(C.indptr) == 1).astype(float)
        self._squares = self._transposed.power(2)

    def __call__(self, upper: Matrix) -> Operator:
        """Return the function that solves the system with the diagonal of `upper`."""
        C, (k, n), diagonal = self._C, self._C.shape, upper.diagonal()
        weights = -1 / diagonal[:k]
        is_stiff = weights[self._general] > _STIFF
        stiff, soft = self._general[is_stiff], self._general[~is_stiff]
        hessian = self._P.copy("F")
        hessian.flat[:: n + 1] = diagonal[k:] + self._squares @ (weights * self._single)
        if soft.size:
            root = self._rows[~is_stiff] * np.sqrt(weights[soft])[:, None]
            dsyrk(1.0, root.T, beta=1.0, c=hessian, lower=1, overwrite_c=1)
        outer = Cholesky(hessian)
        half = outer.forward(self._rows[is_stiff].T)
        inner = Cholesky(half.T @ half - np.diag(diagonal[stiff]))
        weights[stiff] = 0.0

        def solve(rhs: Array) -> Array:
            side = outer.forward(rhs[k:] + self._transposed @ (weights * rhs[:k]))
            kept = inner.solve(side @ half - rhs[stiff])
            x = outer.backward(side - half @ kept)
            multipliers = weights * (C @ x - rhs[:k])
            multipliers[stiff] = kept
            return np.concatenate([multipliers, x])

        return solve
