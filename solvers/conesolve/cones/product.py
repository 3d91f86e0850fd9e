"""A product of second-order cones, with every operation vectorised across its blocks."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from conesolve.compiled import kernel
from conesolve.core.arrays import Array, Indices

PerBlock: TypeAlias = Any
"""One number per block: an array, or a NumPy scalar if there is one block.

Arithmetic on a scalar is ten times cheaper than on an array of one entry, and small problems
spend most of their time there. The same formulas serve both.
"""

TINY = 1e-150
"""Added to a norm before dividing by it, so that zero over zero is zero."""


class ConeProduct:
    """The product of the cones ``{(head, tail): ||tail|| <= head}``.

    Parameters
    ----------
    sizes
        The size of each block. A block of size 1 is a nonnegative variable.

    Attributes
    ----------
    count, dim
        The number of blocks, and of entries.
    is_orthant
        Whether every block has size 1, which allows short cuts.
    """

    def __init__(self, sizes: Sequence[int] | Indices) -> None:
        self.sizes: Indices = np.asarray(sizes, dtype=np.intp)
        self.count, self.dim = self.sizes.size, sum(self.sizes.tolist())
        self.is_orthant = self.dim == self.count

    @cached_property
    def heads(self) -> Indices:
        """The position of each block's first entry."""
        return self.sizes.cumsum() - self.sizes

    @cached_property
    def at_heads(self) -> Any:
        """The heads as an index that yields a `PerBlock`."""
        return 0 if self.count == 1 else self.heads

    @cached_property
    def owner(self) -> Indices:
        """The block that each entry belongs to."""
        return np.arange(self.count).repeat(self.sizes)

    def dots(self, vectors: Array, other: Array) -> PerBlock:
        """Return each block's inner product of a vector, or of each matrix row, with `other`."""
        if self.count == 1:
            return vectors.dot(other)
        products = vectors * other
        return products if self.is_orthant else np.add.reduceat(products, self.heads, axis=-1)

    def maxima(self, magnitudes: Array) -> Array:
        """Return the largest entry of each block, then the entries past the cones."""
        blocks = np.maximum.reduceat(magnitudes[: self.dim], self.heads)
        return np.concatenate([blocks, magnitudes[self.dim :]])

    def per_entry(self, values: Array) -> Array:
        """Give each entry its block's value, of values laid out as `maxima` returns them."""
        return np.concatenate([values[self.owner], values[self.count :]])

    def block_maxima(self, magnitudes: Array) -> Array:
        """Give each entry of a block the block's largest."""
        return magnitudes if self.is_orthant else self.per_entry(self.maxima(magnitudes))

    def spread(self, values: PerBlock) -> Any:
        """Give each entry its block's value along the last axis, in a form that broadcasts."""
        if self.count == 1:
            return values[:, None] if values.ndim else values
        return values if self.is_orthant else values.take(self.owner, axis=-1)

    def decompose(self, point: Array) -> tuple[PerBlock, PerBlock, Array, PerBlock]:
        """Return both spectral values, the point with its heads zeroed, and the tails' norms."""
        head, tails = point[self.at_heads], point.copy()
        tails[self.at_heads] = 0.0
        norms = self.dots(tails, tails) ** 0.5
        return head - norms, head + norms, tails, norms

    def compose(self, heads: PerBlock, tails: Array, tail_factors: PerBlock) -> Array:
        """Build the point with these heads, whose tails are `tails` times `tail_factors`."""
        point = tails * self.spread(tail_factors)
        point[self.at_heads] = heads
        return point

    def spectral_values(self, point: Array) -> Array:
        """Return ``head - ||tail||`` and ``head + ||tail||`` as an array of shape (2, count)."""
        return np.array(self.decompose(point)[:2]).reshape(2, self.count)

    @kernel("cones")
    def project(self, point: Array) -> Array:
        """Return the nearest point of the cone."""
        lower, upper, tails, _ = self.decompose(point)
        heads = 0.25 * ((lower + abs(lower)) + (upper + abs(upper)))
        # The divided difference of max(., 0), exact inside the cone and inside its negative.
        return self.compose(heads, tails, 2 * heads / (abs(lower) + abs(upper) + TINY))

    @kernel("cones")
    def violations(self, point: Array) -> Array:
        """Return how far each block's smaller spectral value is below zero."""
        return np.maximum(-self.decompose(point)[0], 0.0).reshape(self.count)
