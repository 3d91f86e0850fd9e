"""The Newton system of a convex program, by a quasi-definite LDL' factorisation.

Any ordering serves such a matrix, so the first is kept. The price is a floor under the diagonal,
whose error GMRES removes. If it cannot, a pivoted LU takes over for that step.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from math import inf, sqrt

import numpy as np
import scipy.sparse as sp
from numpy.linalg import LinAlgError

from conesolve.complementarity.newton_systems.general import Inverse, NewtonSolver
from conesolve.complementarity.newton_systems.symmetric import SymmetricSystem
from conesolve.cones import ConeProduct, SpectralOperator
from conesolve.core.arrays import Array, Matrix, Operator
from conesolve.linalg.krylov import refined
from conesolve.linalg.sparse_ldl import SparseLDL
from conesolve.linalg.sparse_lu import sparse_lu

# The low floor is more exact, and the high one more stable. The last that worked is tried first.
_FLOORS = (1e-10, 1e-7)
# Against the right-hand side, a step is refined towards the first error, and must have the second.
_ACCURATE, _ACCEPTABLE = 1e-8, 1e-4
_ROUNDING = 1e-15
_AFFORDABLE = 1e7  # entries of an LU


class SaddleSolver(NewtonSolver):
    """Solves the systems of a Jacobian that `signs` make symmetric: see `SymmetricSystem`.

    `factorise` replaces the sparse LDL' factorisation.
    """

    def __init__(
        self,
        jacobian: Matrix,
        signs: Array,
        cone: ConeProduct,
        factorise: Callable[[Matrix], Operator] | None = None,
    ) -> None:
        self._jacobian = sp.csr_array(jacobian)
        self._system = SymmetricSystem(self._jacobian, signs, cone)
        self._factorise = factorise or SparseLDL()
        self._floors = _FLOORS

    def inverse(self, E: SpectralOperator, D: SpectralOperator) -> Inverse:
        """Factor the system, and return the function that solves it."""
        system, factors = self._system, self._factors()
        system.load(E, D)
        factor = next(factors, None)
        if factor is None:
            raise LinAlgError("the Newton system is singular")
        current = factor

        def solve(rhs: Array) -> tuple[Array, Array]:
            nonlocal current
            rhs = system.turn(rhs)
            size, best, least = sqrt(rhs.dot(rhs)), rhs, inf
            while True:
                step, error = refined(system.apply, current, rhs, _ACCURATE * size)
                if error < least:
                    best, least = step, error
                    if error <= _ACCEPTABLE * size + _ROUNDING * sqrt(step.dot(step)):
                        break
                if (following := next(factors, None)) is None:
                    break
                current = following
            if least == inf:
                raise LinAlgError("the Newton system is singular")
            step = system.turn_back(best)
            return step, self._jacobian @ step

        return solve

    def _factors(self) -> Iterator[Operator]:
        """Yield ever more careful inverses. Each makes the one before it void."""
        system = self._system
        for _ in _FLOORS:
            with suppress(LinAlgError):  # a pivot is zero or has the wrong sign
                yield system.through(self._factorise(system.matrix(self._floors[0])))
            self._floors = self._floors[::-1]
        upper = system.matrix(0.0)
        whole = sp.csc_matrix(upper + sp.triu(upper, 1).T)
        # Pivoting on a full row fills in its square.
        if float(np.diff(whole.indptr).max()) ** 2 <= max(_AFFORDABLE, 10 * whole.nnz):
            with suppress(LinAlgError):
                yield system.through(sparse_lu(whole).solve)
