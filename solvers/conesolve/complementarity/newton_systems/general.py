"""The Newton system for any Jacobian J, by LU.

With D the derivative of the smoothed projection, eliminating dy leaves

    (E + D J) dw = rhs,    E = (I - D) + eps D,

where D is the identity on free variables.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from conesolve.cones import ConeProduct, SpectralOperator
from conesolve.core.arrays import Array, Matrix
from conesolve.linalg.dense import lu
from conesolve.linalg.sparse_lu import ReusedOrdering

# A sparse system holds a cone above this size as two extra unknowns, not as a dense block.
_LARGEST_BLOCK = 12

Inverse = Callable[[Array], tuple[Array, Array]]
"""Maps a right-hand side to the step dw and to J dw."""


class NewtonSolver(ABC):
    """Solves Newton systems that share one Jacobian. A singular one raises `LinAlgError`."""

    @abstractmethod
    def inverse(self, E: SpectralOperator, D: SpectralOperator) -> Inverse:
        """Factor the system, and return the function that solves it until the next call."""

    def solve(self, E: SpectralOperator, D: SpectralOperator, rhs: Array) -> tuple[Array, Array]:
        """Return dw and J dw."""
        return self.inverse(E, D)(rhs)


class DenseSolver(NewtonSolver):
    """LU with partial pivoting of the whole system."""

    def __init__(self, jacobian: Array) -> None:
        self._jacobian = jacobian
        self._identity = np.eye(len(jacobian))

    def inverse(self, E: SpectralOperator, D: SpectralOperator) -> Inverse:
        """Factor the system, and return the function that solves it."""
        transposed = D.apply(self._jacobian.T) + E.apply(self._identity)
        factor = lu(transposed.T)

        def solve(rhs: Array) -> tuple[Array, Array]:
            step = factor(rhs)
            return step, self._jacobian @ step

        return solve


class SparseSolver(NewtonSolver):
    """Sparse LU, with the rank-two term of each large cone as a border."""

    def __init__(self, jacobian: Matrix, cone: ConeProduct, ordering: ReusedOrdering) -> None:
        self._jacobian, self._ordering = sp.csr_array(jacobian), ordering
        sizes = np.tile(cone.sizes, 2)
        self._blocks = np.flatnonzero((sizes > 1) & (sizes <= _LARGEST_BLOCK))
        self._border = np.flatnonzero(sizes > _LARGEST_BLOCK)
        used = np.diff(self._jacobian.indptr) > 0
        self._symmetric = not self._border.size and self._jacobian.diagonal()[used].all()

    def inverse(self, E: SpectralOperator, D: SpectralOperator) -> Inverse:
        """Factor the system, and return the function that solves it."""
        J, blocks, border = self._jacobian, self._blocks, self._border
        size = J.shape[0]
        e_diagonal, vectors, e_weights = E.low_rank_form(size)
        d_diagonal, _, d_weights = D.low_rank_form(size)
        small = vectors[:, blocks]

        def block_diagonal(diagonal: Array, weights: Array) -> Matrix:
            return sp.csr_array(small * weights[blocks] @ small.T + sp.diags_array(diagonal))

        system = block_diagonal(d_diagonal, d_weights) @ J + block_diagonal(e_diagonal, e_weights)
        if border.size:
            large = vectors[:, border]
            terms = (large * e_weights[border]).T + (large * d_weights[border]).T @ J
            corner = -sp.eye_array(border.size)
            system = sp.block_array([[system, large], [terms, corner]], format="csr")
        factor = self._ordering.factor(system, symmetric=self._symmetric)

        def solve(rhs: Array) -> tuple[Array, Array]:
            padded = np.concatenate([rhs, np.zeros(border.size)])
            step = factor(padded)
            step = (step + factor(padded - system @ step))[:size]
            return step, J @ step

        return solve


def general_solver(
    jacobian: Matrix, cone: ConeProduct, ordering: ReusedOrdering | None = None
) -> NewtonSolver:
    """Return the solver that suits the Jacobian's storage.

    Solvers for Jacobians of one pattern can share an `ordering`.
    """
    if sp.issparse(jacobian):
        return SparseSolver(jacobian, cone, ordering or ReusedOrdering())
    return DenseSolver(jacobian)
