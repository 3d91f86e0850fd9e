"""Cholesky solves of a dense cone program's Newton system, in the order of A's rows.

The system is

    E dx - D A'dz = r,    A dx + eps dz = s.

Eliminating dx gives A G A' + eps I with G = D / E, which per cone is a multiple of the identity
plus rank two. For a large cone the multiple weighs a Gram matrix that is formed once. The two
other directions stay unknowns t of a small border, because G reaches 1 / eps along them.
"""

from math import sqrt

import numpy as np
from scipy.linalg.blas import dsyrk

from conesolve.complementarity.newton_systems.general import Inverse
from conesolve.cones import ConeProduct, SpectralOperator
from conesolve.core.arrays import Array
from conesolve.linalg.dense import Cholesky, lu

# A cone gets a Gram matrix from this size on, if it is also wide against the number of rows.
# That keeps all Gram matrices within a few times the memory of A.
_LARGE_CONE = 16
_MOST_GRAMS = 16


def with_image(A: Array, dx: Array, dz: Array, pulled: Array) -> tuple[Array, Array]:
    """Return dw and J dw, given `pulled` = A'dz."""
    return np.concatenate((dx, dz)), np.concatenate((-pulled, A.dot(dx)))


class ManyCones:
    """The reduced system for any product of cones, with free variables."""

    def __init__(self, A: Array, cone: ConeProduct) -> None:
        rows, columns = A.shape
        widest = np.argsort(-cone.sizes, kind="stable")[:_MOST_GRAMS]
        self._large = np.sort(widest[cone.sizes[widest] >= max(_LARGE_CONE, rows / 4)])
        self._heads = cone.heads[self._large]
        self._grams = [
            dsyrk(1.0, A[:, head : head + size].T, trans=1, lower=1)
            for head, size in zip(self._heads, cone.sizes[self._large], strict=True)
        ]
        self._members = np.zeros((self._large.size, columns))
        self._members[:, : cone.dim] = cone.owner == self._large[:, None]
        self._head_columns = A[:, self._heads].T
        self._small = np.delete(np.arange(cone.count), self._large)
        self._small_cone = ConeProduct(cone.sizes[self._small])
        self._rest = np.flatnonzero(~self._members.any(axis=0))
        self._A, self._A_rest = A, A[:, self._rest]
        self._matrix = np.zeros((rows, rows), order="F")

    def inverse(self, E: SpectralOperator, D: SpectralOperator) -> Inverse:
        """Factor the system, and return the function that solves it."""
        A, large, heads, cone = self._A, self._large, self._heads, D.cone
        eps, columns = E.free, A.shape[1]
        e, d = E.eigenvalues, D.eigenvalues
        inverse_e, g = 1.0 / e, d / e
        cholesky = self._factorise(D, g, eps)

        # Outside the border, dx = soft_g A'dz + soft_inverse r.
        inverse_e[:2, large] = 0.0
        g[:2, large] = g[2, large]
        soft_g = SpectralOperator(cone, D.axes, g, 1 / eps)
        soft_inverse = SpectralOperator(cone, D.axes, inverse_e, 1 / eps)

        # The rows of V are the directions (1, -axis) and (1, axis) of the large cones.
        axes = self._members.copy()
        axes[:, : cone.dim] *= D.axes
        V = np.concatenate([-axes, axes])
        V[np.arange(len(V)), np.concatenate([heads, heads])] = 1.0
        along = axes @ A.T
        U = np.concatenate([self._head_columns - along, self._head_columns + along])
        half_solved = np.array([cholesky.forward(u) for u in U]).reshape(U.shape)
        coupling = 0.5 * (d[:2, large] - e[:2, large] * g[2, large]).ravel()
        border = coupling[:, None] * (half_solved @ half_solved.T)
        border.flat[:: len(V) + 1] += e[:2, large].ravel()

        def solve(rhs: Array) -> tuple[Array, Array]:
            r, s = rhs[:columns], rhs[columns:]
            dx = soft_inverse.apply(r)
            half = cholesky.forward(s - A @ dx)
            if large.size:
                t = lu(border.copy())(0.5 * (V @ r) + coupling * (half_solved @ half))
                half -= t @ half_solved
                dx += t @ V
            dz = cholesky.backward(half)
            pulled = dz @ A
            return with_image(A, dx + soft_g.apply(pulled), dz, pulled)

        return solve

    def _factorise(self, D: SpectralOperator, g: Array, eps: float) -> Cholesky:
        """Take the Cholesky factor of A G A' + eps I, less the large cones' rank-two terms."""
        S, weights = self._matrix, g[2, self._large]
        if self._grams:
            np.multiply(self._grams[0], weights[0], out=S)
        for gram, weight in zip(self._grams[1:], weights[1:], strict=True):
            S += weight * gram
        if self._rest.size:
            small = self._small_cone
            axes = D.axes[self._rest[: small.dim]]
            root = SpectralOperator(small, axes, np.sqrt(g[:, self._small]), 1 / sqrt(eps))
            scaled, kept = root.apply(self._A_rest).T, float(bool(self._grams))
            dsyrk(1.0, scaled, beta=kept, c=S, trans=1, lower=1, overwrite_c=1)
        return Cholesky(S, eps)
