"""The Jacobians of the constraints, as products and in another basis."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Matrix, dense
from conesolve.linalg.operators import explicit, is_operator, terms
from conesolve.semidefinite.matrices.blocks import Blocks, Stack
from conesolve.semidefinite.matrices.spectrum import Frame

_BATCH_ENTRIES = 3e5  # up to here the derivatives of a stack are rotated in one dense product
_SMALL_ORDER = 16  # as are those of smaller blocks, where a loop would cost more


class Jacobians:
    """The Jacobians J and A of one point, in the forms that Newton's equations need."""

    def __init__(self, blocks: Blocks, J: Matrix, A: Matrix) -> None:
        self.blocks, self.J, self.A = blocks, J, A
        self._transposes = J.T, A.T
        self.equations, self.variables = J.shape

    def apply(self, step: Array) -> Array:
        """Return (J step, A step) as one vector."""
        return np.concatenate([self.J @ step, self.A @ step]) if self.equations else self.A @ step

    def adjoint(self, multipliers: Array) -> Array:
        """Return J'y + A'Z for the vector (y, Z)."""
        m = self.equations
        of_X = self.matrix_adjoint(multipliers[m:])
        return of_X + self._transposes[0] @ multipliers[:m] if m else of_X

    def matrix_adjoint(self, Z: Array) -> Array:
        """Return A'Z."""
        return self._transposes[1] @ Z

    @cached_property
    def column_squares(self) -> tuple[Array, Array]:
        """The diagonals of J'J and A'A."""
        J, A = (
            terms(M, np.ones(M.shape[1])) ** 2 if is_operator(M) else (M * M).sum(axis=1)
            for M in self._transposes
        )
        return J, A

    @cached_property
    def size(self) -> float:
        """The largest norm of a column of J and A together."""
        return float(np.sqrt(np.add(*self.column_squares).max()))

    def rotated(self, frame: Frame) -> Array:
        """Return one row per variable j: column j of J, then the packed Q'A_jQ."""
        rotated = np.empty((self.variables, self.equations + self.blocks.size))
        rotated[:, : self.equations] = self._dense_J.T
        B = rotated[:, self.equations :]
        for stack, Q, slices in zip(self.blocks.stacks, frame.vectors, self._slices, strict=True):
            if isinstance(slices, np.ndarray):
                images = Q.mT @ slices @ Q if stack.order > 1 else slices * Q**2
                B[:, stack.rows] = stack.packed(images)
                continue
            B[:, stack.rows] = 0
            for variable, block, support, entries in slices:
                first, part = stack.rows[block, 0], Q[block, support]
                packed = stack.packed(part.T @ (entries @ part))
                B[variable, first : first + packed.size] = packed
        return rotated

    @cached_property
    def _dense_J(self) -> Array:
        return dense(explicit(self.J))

    @cached_property
    def _slices(self) -> list[Array | list[tuple]]:
        A = explicit(self.A)
        return [_derivatives_of(stack, A) for stack in self.blocks.stacks]


def _derivatives_of(stack: Stack, A: Matrix) -> Array | list[tuple]:
    """Return a stack's part of each A_j: all in one array, or each on the rows that it uses."""
    if (
        stack.order < _SMALL_ORDER
        or not sp.issparse(A)
        or A.shape[1] * stack.square.size <= _BATCH_ENTRIES
    ):
        columns = dense(A[stack.square.ravel()]).T
        return columns.reshape(-1, *stack.square.shape) * stack.weights
    slices = []
    for block, square in enumerate(stack.square):
        columns = sp.csc_array(A[square.ravel()])
        for variable in np.flatnonzero(np.diff(columns.indptr)):
            own = slice(*columns.indptr[variable : variable + 2])
            i, j = np.divmod(columns.indices[own], stack.order)
            support = np.unique(i)
            entries = np.zeros((support.size, support.size))
            i_at, j_at = np.searchsorted(support, i), np.searchsorted(support, j)
            entries[i_at, j_at] = columns.data[own] * stack.weights[i, j]
            slices.append((variable, block, support, entries))
    return slices
