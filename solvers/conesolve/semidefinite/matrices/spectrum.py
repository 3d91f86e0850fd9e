"""The eigendecomposition of a block-diagonal matrix, and the projections that it gives."""

from collections.abc import Callable

import numpy as np

from conesolve.core.arrays import Array
from conesolve.semidefinite.matrices.blocks import Blocks

_LEAST_SMOOTHING = 1e-150  # keeps the derivative at a zero eigenvalue defined, as 1/2


def eigenvalues(blocks: Blocks, packed: Array) -> Array:
    """Return the eigenvalues of a packed matrix, or NaN if it is not finite."""
    values = np.full(blocks.diagonal.size, np.nan)
    if np.isfinite(packed).all():
        for stack in blocks.stacks:
            values[stack.diagonal] = np.linalg.eigvalsh(stack.matrices(packed))
    return values


class Frame:
    """A basis Q per block, in which a matrix M is diagonal: Q'MQ = diag(values)."""

    blocks: Blocks
    values: Array
    vectors: list[Array]

    def pair_sums(self, values: Array) -> Array:
        """Return values_i + values_j for each packed entry (i, j)."""
        return values[self.blocks.pairs[0]] + values[self.blocks.pairs[1]]

    def rotate(self, packed: Array, *, back: bool = False) -> Array:
        """Return Q'MQ, or QMQ' if `back`."""
        rotated = np.empty(self.blocks.size)
        for stack, vectors in zip(self.blocks.stacks, self.vectors, strict=True):
            Q = vectors.mT if back else vectors
            rotated[stack.rows] = stack.packed(Q.mT @ stack.matrices(packed) @ Q)
        return rotated


class Spectrum(Frame):
    """The factors Q diag(values) Q' of a packed matrix. They are NaN if it is not finite."""

    def __init__(self, blocks: Blocks, packed: Array) -> None:
        self.blocks = blocks
        self.values = np.empty(blocks.diagonal.size)
        self.vectors = []
        finite = np.isfinite(packed).all()
        for stack in blocks.stacks:
            matrices = stack.matrices(packed)
            if finite and stack.order > 1:
                values, vectors = np.linalg.eigh(matrices)
            else:
                values, vectors = np.where(finite, matrices[:, 0], np.nan), np.ones_like(matrices)
            self.values[stack.diagonal] = values
            self.vectors.append(vectors)

    def compose(self, values: Array) -> Array:
        """Return Q diag(values) Q', packed."""
        packed = np.empty(self.blocks.size)
        for stack, Q in zip(self.blocks.stacks, self.vectors, strict=True):
            packed[stack.rows] = stack.packed((Q * values[stack.diagonal][:, None]) @ Q.mT)
        return packed

    def positive(self) -> Array:
        """Return the projection on the semidefinite cone, packed."""
        return self.compose(np.maximum(self.values, 0))

    def parts(self, smoothing: float = 0.0) -> tuple[Array, Array]:
        """Return p, q > 0 with p - q = values and pq = smoothing^2, free of cancellation.

        In the basis Q, the derivative of the smoothed projection Q diag(p) Q' multiplies entry
        (i, j) by (p_i + p_j) / (p_i + p_j + q_i + q_j).
        """
        smoothing = max(smoothing, _LEAST_SMOOTHING)
        larger = (np.abs(self.values) + np.hypot(self.values, 2 * smoothing)) / 2
        smaller = smoothing * (smoothing / larger)
        positive = self.values > 0
        return np.where(positive, larger, smaller), np.where(positive, smaller, larger)

    def multiplier(self, weights: Array) -> Callable[[Array], Array]:
        """Return the map that multiplies a matrix by packed `weights`, entrywise in the basis Q."""
        factors = [weights[stack.square] for stack in self.blocks.stacks]

        def apply(packed: Array) -> Array:
            image = np.empty(packed.size)
            for stack, Q, factor in zip(self.blocks.stacks, self.vectors, factors, strict=True):
                inner = Q.mT @ stack.matrices(packed) @ Q
                image[stack.rows] = stack.packed(Q @ (factor * inner) @ Q.mT)
            return image

        return apply
