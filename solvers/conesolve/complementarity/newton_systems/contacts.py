"""The Newton system of sparse frictional contact, assembled in blocks of 3 by 3."""

import numpy as np
import scipy.sparse as sp

from conesolve.complementarity.newton_systems.general import Inverse, NewtonSolver
from conesolve.cones import SpectralOperator
from conesolve.core.arrays import Array, Matrix, Operator
from conesolve.linalg.sparse_lu import permuted_lu, sparse_lu


class ContactPattern:
    """The matrices A W + B with block diagonal A and B. They share a pattern and an ordering."""

    def __init__(self, W: Matrix) -> None:
        self.W, size = W, W.shape[0]
        contacts = size // 3
        # Adding NaN marks the diagonal blocks without cancelling an entry.
        blocks = sp.bsr_array(sp.csr_array(W) + np.nan * sp.eye_array(size), blocksize=(3, 3))
        blocks.sort_indices()
        self._rows = np.repeat(np.arange(contacts), np.diff(blocks.indptr))
        self._diagonal = np.flatnonzero(self._rows == blocks.indices)
        self._blocks = blocks.data
        self._blocks[np.isnan(self._blocks)] = W.diagonal()

        weights = np.where(self._rows == blocks.indices, float(contacts), 1.0)
        graph = sp.csc_array((weights, blocks.indices, blocks.indptr), (contacts, contacts))
        ranks = sparse_lu(graph, symmetric=True).perm_c
        self._order = (3 * np.argsort(ranks)[:, None] + np.arange(3)).ravel()
        places = np.arange(1.0, blocks.data.size + 1).reshape(-1, 3, 3)
        numbered = sp.bsr_array((places, blocks.indices, blocks.indptr), W.shape).tocsr()
        self._matrix = numbered[self._order].tocsc()[:, self._order]
        self._matrix.sort_indices()
        self._sources = self._matrix.data.astype(np.intp) - 1

    def factor(self, A: Array, B: Array) -> Operator:
        """Return the function that solves A W + B, given both with shape (contacts, 3, 3)."""
        blocks = A[self._rows] @ self._blocks
        blocks[self._diagonal] += B
        self._matrix.data = blocks.reshape(-1)[self._sources]
        return permuted_lu(self._matrix, self._order, symmetric=True)


class ContactSolver(NewtonSolver):
    """Sparse LU for the Jacobian L W, where `lifts` holds the diagonal blocks of L."""

    def __init__(self, pattern: ContactPattern, lifts: Array) -> None:
        self._pattern, self._lifts = pattern, lifts

    def inverse(self, E: SpectralOperator, D: SpectralOperator) -> Inverse:
        """Factor the system, and return the function that solves it."""
        units = np.tile(np.eye(3), len(self._lifts))
        d, e = (operator.apply(units).T.reshape(-1, 3, 3) for operator in (D, E))
        factor = self._pattern.factor(d @ self._lifts, e)

        def solve(rhs: Array) -> tuple[Array, Array]:
            step = factor(rhs)
            return step, (self._lifts @ (self._pattern.W @ step).reshape(-1, 3, 1)).ravel()

        return solve
