"""The Nesterov-Todd scaling, in which the matrix and its multiplier are one diagonal matrix."""

import numpy as np
from numpy.linalg import LinAlgError

from conesolve.core.arrays import Array
from conesolve.semidefinite.matrices.blocks import Blocks
from conesolve.semidefinite.matrices.spectrum import Frame


def log_determinant(blocks: Blocks, S: Array) -> float:
    """Return log det S, or -inf if the packed S is not positive definite."""
    try:
        factors = [np.linalg.cholesky(stack.matrices(S)) for stack in blocks.stacks]
    except LinAlgError:
        return -np.inf
    return 2 * float(sum(np.log(L.diagonal(0, 1, 2)).sum() for L in factors))


class Scaling(Frame):
    """The R with R'SR = inv(R) Z inv(R)' = diag(values), for packed S and Z.

    `rotate` scales a step of S, and `rotate` back turns a scaled step into one of Z.

    Raises
    ------
    LinAlgError
        If S or Z is not positive definite.
    """

    def __init__(self, blocks: Blocks, S: Array, Z: Array) -> None:
        self.blocks, self.values, self.vectors = blocks, np.empty(blocks.diagonal.size), []
        for stack in blocks.stacks:
            if stack.order == 1:
                L = np.sqrt(Z[stack.square])
                squares = (S[stack.square] * L * L)[:, 0]
            else:
                L = np.linalg.cholesky(stack.matrices(Z))
                squares, V = np.linalg.eigh(L.mT @ stack.matrices(S) @ L)
                L = L @ V
            self.values[stack.diagonal] = values = np.sqrt(squares)
            self.vectors.append(L / np.sqrt(values)[:, None])
        if not 0 < self.values.min() <= self.values.max() < np.inf:
            raise LinAlgError("the point is not interior")
        self.point = self.diagonal(self.values)
        self._relative = blocks.congruence(self.values**-0.5)

    def diagonal(self, values: Array) -> Array:
        """Return diag(values), packed."""
        packed = np.zeros(self.blocks.size)
        packed[self.blocks.diagonal] = values
        return packed

    def multiplier(self, products: Array) -> Array:
        """Return the Z in this basis for which SZ has the eigenvalues `products`."""
        return self.rotate(self.diagonal(products / self.values), back=True)

    def cross_term(self, dS: Array, dZ: Array) -> Array:
        """Return the U with LU + UL = dS dZ + dZ dS, where L is the scaled point."""
        product = np.empty(self.blocks.size)
        for stack in self.blocks.stacks:
            half = stack.matrices(dS) @ stack.matrices(dZ)
            product[stack.rows] = stack.packed(half + half.mT)
        return product / self.pair_sums(self.values)

    def extremes(self, *steps: Array) -> tuple[Array, Array]:
        """Return the least and the largest eigenvalue of each scaled step, relative to the point.

        The point plus t times a step is definite as long as 1 + t * least > 0.
        """
        relative = np.array(steps) * self._relative
        if not np.isfinite(relative).all():
            raise LinAlgError("the step is not finite")
        found = []
        for stack in self.blocks.stacks:
            matrices = relative[:, stack.square] * stack.weights
            values = matrices if stack.order == 1 else np.linalg.eigvalsh(matrices)
            found.append(values.reshape(len(steps), -1))
        values = np.concatenate(found, axis=1)
        return values.min(axis=1), values.max(axis=1)
