"""Symmetric block operators that are diagonal in the spectral frame of a point."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from conesolve.compiled import kernel
from conesolve.cones.product import ConeProduct
from conesolve.core.arrays import Array, Matrix

_ROOT_HALF = np.sqrt(0.5)


@dataclass(slots=True)
class SpectralOperator:
    """Per block, a multiple of the identity plus rank two.

    Entries past the cones belong to free variables, on which the operator is a scalar.

    Attributes
    ----------
    axes
        Each block's unit tail a, with zeros at the heads. It is zero for a zero tail, whose
        three eigenvalues must then be equal.
    eigenvalues
        Of shape (3, count): along (1, -a), along (1, a), and on the rest of each block.
    free
        The eigenvalue on free variables.
    """

    cone: ConeProduct
    axes: Array
    eigenvalues: Array
    free: float

    @kernel("cones")
    def apply(self, vectors: Array) -> Array:
        """Multiply a vector, or each row of a matrix, by the operator."""
        cone = self.cone
        lower, upper, rest = self.eigenvalues[:, 0] if cone.count == 1 else self.eigenvalues
        product = vectors.copy() if self.free == 1 else vectors * self.free
        # An ellipsis would slow down a small vector, and turn its scalars into arrays.
        cones, heads = slice(cone.dim), cone.at_heads
        span, heads = (cones, heads) if vectors.ndim == 1 else ((..., cones), (..., heads))
        inside, out = vectors[span], product[span]
        if cone.is_orthant:
            np.multiply(inside, cone.spread(rest), out)
            return product
        head, along = inside[heads], cone.dots(inside, self.axes)
        lower, upper = lower * (head - along), upper * (head + along)
        np.multiply(inside, cone.spread(rest), out)
        out += cone.spread(0.5 * (upper - lower) - rest * along) * self.axes
        out[heads] = 0.5 * (lower + upper)
        return product

    def diagonal(self, size: int) -> Array:
        """Return the eigenvalue of each of the first `size` coordinates that `rotate` gives."""
        cone, table = self.cone, self.eigenvalues
        values = np.full(size, self.free)
        values[: cone.dim] = table[2, cone.owner]
        values[cone.heads] = table[0]
        wide = cone.sizes > 1
        values[cone.heads[wide] + 1] = table[1, wide]
        return values

    def rotate(self, vectors: Array, *, back: bool = False) -> Array:
        """Express a vector, or each row of a matrix, in an orthonormal basis of eigenvectors."""
        cone = self.cone
        first = cone.heads[cone.sizes > 1]
        second = first + 1
        # A Householder reflection takes each axis to -sign times the block's second coordinate.
        signs = np.where(self.axes[second] < 0, -1.0, 1.0)
        normals = self.axes.copy()
        normals[second] += signs
        weights = 2.0 / np.maximum(cone.dots(normals, normals), 1.0)
        turned = vectors.copy()
        inside = turned[..., : cone.dim]

        def reflect() -> None:
            inside[...] -= cone.spread(cone.dots(inside, normals) * weights) * normals

        if back:
            lower, upper = _ROOT_HALF * inside[..., first], _ROOT_HALF * inside[..., second]
            inside[..., first], inside[..., second] = lower + upper, signs * (lower - upper)
            reflect()
        else:
            reflect()
            head, along = _ROOT_HALF * inside[..., first], -_ROOT_HALF * signs * inside[..., second]
            inside[..., first], inside[..., second] = head - along, head + along
        return turned

    def low_rank_form(self, size: int) -> tuple[Array, Matrix, Array]:
        """Write the operator of order `size` as ``diag(d) + V diag(c) V'``.

        Returns
        -------
        d, V, c
            V is sparse. Its columns are the unit vectors along (1, -a) of all blocks, then those
            along (1, a).
        """
        cone, table = self.cone, self.eigenvalues
        diagonal = np.full(size, self.free)
        diagonal[: cone.dim] = table[2, cone.owner]
        entries = _ROOT_HALF * np.array([-self.axes, self.axes])
        entries[:, cone.heads] = _ROOT_HALF
        starts = np.concatenate([cone.heads, cone.dim + cone.heads, [2 * cone.dim]])
        rows = np.tile(np.arange(cone.dim), 2)
        vectors = sp.csc_array((entries.ravel(), rows, starts), shape=(size, 2 * cone.count))
        return diagonal, vectors, (table[:2] - table[2]).ravel()
