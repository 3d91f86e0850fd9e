"""The change of variables in which subproblems are solved."""

from typing import NamedTuple

import numpy as np

from conesolve.core.arrays import Array, largest
from conesolve.semi_infinite.problems import Rows, SemiInfiniteProgram, row_norms

# Free columns are orthogonalised if their Gram matrix is worse conditioned than this.
_ILL_CONDITIONED = 1e4
# Singular values below this share of the largest are rounding errors of a zero.
_NULL = 1e-13


class Scaling(NamedTuple):
    """The variables y with x = basis y, which keep the cones as they are.

    Attributes
    ----------
    c, cost
        The costs of y with a largest entry of 1, and the factor that was taken out.
    """

    basis: Array
    c: Array
    cost: float

    @classmethod
    def with_basis(cls, c: Array, basis: Array) -> "Scaling":
        """Complete a basis with the scaled costs."""
        costs = c @ basis
        cost = largest(costs) or 1.0
        return cls(basis, costs / cost, cost)

    def rows(self, rows: Rows) -> tuple[Array, Array, Array]:
        """Return the constraints as Gy >= h with unit rows of [G, h], and the rows' divisors."""
        G = rows.A @ self.basis
        norms = row_norms(G, rows.b)
        norms[norms == 0] = 1.0
        return G / norms[:, None], rows.b / norms, norms


def balanced(problem: SemiInfiniteProgram, grid: Rows) -> Scaling:
    """Take x in its units, orthogonalise the free ones if need be, and bring y near 1."""
    basis = np.diag(problem.scales.units.x)
    A, first = grid.A * basis.diagonal(), problem.cone.dim
    if problem.free > 1:
        turn = conditioning(A[:, first:] / np.maximum(row_norms(A), 1e-150)[:, None])
        if turn is not None:
            basis[first:, first:] = basis[first:, first:] @ turn
            A[:, first:] = A[:, first:] @ turn
    return Scaling.with_basis(problem.c, basis * reach(row_norms(A), grid.b))


def conditioning(columns: Array) -> Array | None:
    """Return a matrix that makes nearly dependent columns orthogonal and equally long, or None."""
    spectrum = np.linalg.eigvalsh(columns.T @ columns)
    if not spectrum[-1] > _ILL_CONDITIONED * spectrum[0]:
        return None
    _, found, directions = np.linalg.svd(np.linalg.qr(columns, mode="r"))
    values = np.zeros(len(directions))
    values[: found.size] = found / found[0]
    return directions.T / np.where(values > _NULL, values, 1.0)


def reach(norms: Array, b: Array) -> float:
    """Guess the size of a solution from the constraints' distances to the origin.

    It is at least the distance to the farthest violated one. A low quantile of the others stands
    in where that is small, so that a few very loose constraints do not count.
    """
    counted = (norms > 0) & (b != 0)
    distances = b[counted] / norms[counted]
    if not distances.size:
        return 1.0
    quartile = distances.size // 4
    return float(max(distances.max(), np.partition(np.abs(distances), quartile)[quartile]))
