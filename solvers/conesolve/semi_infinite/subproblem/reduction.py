"""Newton's method on the reduced KKT system, in which the active index points are unknowns.

Near a regular solution the multipliers nu_j sit at local minima t_j of the slack, so that

    the Lagrangian is stationary in x,   slack(t_j) = 0,   d slack / dt (t_j) = 0.

A coordinate of t_j that lies on a face of T stays there. Derivatives in t are central differences.
Their errors move t_j, but reach the slack only squared.
"""

from abc import ABC, abstractmethod
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import lstsq

from conesolve.cones import ConeProduct
from conesolve.core.arrays import Array, Indices, Mask, largest
from conesolve.core.run import Run
from conesolve.semi_infinite.indices.index_set import IndexSet
from conesolve.semi_infinite.indices.sampled import L
from conesolve.semi_infinite.problems import Rows, SemiInfiniteProgram
from conesolve.semi_infinite.subproblem.scaling import Scaling

_MOST_STEPS = 12
_LONGEST_MOVE = 0.25  # of an index point in one step, as a share of its piece
_RANK_CUT = 1e-12


class Reduced(NamedTuple):
    """A scaled point, scaled multipliers, and their index points as shares of their pieces."""

    y: Array
    weights: Array
    shares: Array


def gathered(domain: IndexSet, rows: L, weights: Array, minima: L) -> tuple[L, Array]:
    """Move the multiplier of each row to the nearest local minimum of the slack in its piece."""
    apart = (rows.points[:, None] - minima.points) / domain.width[rows.pieces, None]
    distances = (apart * apart).sum(axis=2) + 4.0 * (rows.pieces[:, None] != minima.pieces)
    sums = np.zeros(minima.pieces.size)
    np.add.at(sums, distances.argmin(axis=1), weights)
    return minima.take(sums > 0), sums[sums > 0]


class ReducedSystem(ABC):
    """The equations for index points in `dim` dimensions, on a T that `samples` points resolve."""

    def __init__(self, dim: int, samples: int) -> None:
        self._step = min(1e-5, 0.04 / samples)
        self._offsets, self._slopes, self._curvatures = _stencil(dim)

    def solve(self, y: Array, weights: Array, shares: Array, run: Run) -> list[Reduced]:
        """Return the iterates up to a solution, or none, and count the steps as inner iterations.

        The solution need not be feasible on T, nor its multipliers nonnegative.
        """
        path, tol = [Reduced(y, weights, shares)], run.tol
        best, least, fixed = 0, np.inf, y.size + weights.size
        for steps in range(_MOST_STEPS + 1):
            residual, jacobian, moving = self._linearised(y, weights, shares)
            error = max(largest(residual[:fixed]), largest(residual[fixed:]) ** 2)
            stalled = not error < 0.5 * least and (steps > 3 or least < 1e-2 * tol)
            if error < least:
                best, least = steps, error
            if error <= 1e-6 * tol or stalled or steps == _MOST_STEPS or not np.isfinite(error):
                break
            step = _shortest_solution(jacobian, -residual)
            step *= _LONGEST_MOVE / max(_LONGEST_MOVE, largest(step[fixed:]))
            y, weights, shares = y + step[: y.size], weights + step[y.size : fixed], shares.copy()
            shares[moving] = (shares[moving] + step[fixed:]).clip(0, 1)
            path.append(Reduced(y, weights, shares))
            run.inner_iterations += 1
        return path[: best + 1] if least <= tol else []

    @abstractmethod
    def _around(self, y: Array, shares: Array) -> tuple[Array, Array]:
        """Return the slacks' gradients in y and the slacks, at shares of shape (m, 3^d, d)."""

    @abstractmethod
    def _stationarity(self, y: Array, weights: Array, G: Array) -> tuple[Array, Array, Array]:
        """Return the first equations, and their derivatives in y and in -G'weights."""

    def _linearised(self, y: Array, weights: Array, shares: Array) -> tuple[Array, Array, Mask]:
        """Return the residual, its Jacobian, and which coordinates of the points are unknowns."""
        step, n = self._step, y.size
        (m, dim), size = shares.shape, len(self._offsets)
        rows, slacks = self._around(y, shares[:, None] + step * self._offsets)
        moving = np.abs(shares - 0.5) <= 0.5 - step
        owner, axis = moving.nonzero()
        G, turning = rows[:, size // 2], (self._slopes @ rows)[moving] / step
        gradient = (slacks @ self._slopes.T)[moving] / step
        hessians = (slacks @ self._curvatures).reshape(m, dim, dim) / step**2
        curvature = hessians[owner[:, None], axis[:, None], axis] * (owner[:, None] == owner)
        level = 1 / np.maximum(1.0, np.abs(curvature.diagonal()))[:, None] ** 0.5

        jacobian = np.zeros((n + m + owner.size, n + m + owner.size))
        first, jacobian[:n, :n], factor = self._stationarity(y, weights, G)
        jacobian[:n, n:] = -factor @ np.concatenate([G, weights[owner, None] * turning]).T
        jacobian[n : n + m, :n] = G
        jacobian[n + owner, n + m + np.arange(owner.size)] = gradient
        jacobian[n + m :, :n], jacobian[n + m :, n + m :] = level * turning, level * curvature
        residual = np.concatenate([first, slacks[:, size // 2], level[:, 0] * gradient])
        return residual, jacobian, moving


class LinearSystem(ReducedSystem):
    """The system of a `SemiInfiniteProgram`, with each row divided by its norm at the start.

    Stationarity is x o z = 0 with z = c - sum nu_j a(t_j), where o is the Jordan product on the
    cones, and z itself on free variables.
    """

    def __init__(self, problem: SemiInfiniteProgram, scaling: Scaling, rows: Rows) -> None:
        super().__init__(problem.domain.dim, problem.samples)
        self._problem, self._scaling = problem, scaling
        self.norms = scaling.rows(rows)[2]
        self._pieces: Indices = rows.pieces.repeat(len(self._offsets))

    def _around(self, y: Array, shares: Array) -> tuple[Array, Array]:
        problem, (m, size, dim) = self._problem, shares.shape
        A, b = problem.evaluate(problem.domain.at(self._pieces, shares.reshape(-1, dim)))
        rows = (A @ self._scaling.basis).reshape(m, size, y.size) / self.norms[:, None, None]
        return rows, rows @ y - b.reshape(m, size) / self.norms[:, None]

    def _stationarity(self, y: Array, weights: Array, G: Array) -> tuple[Array, Array, Array]:
        cone, z = self._problem.cone, self._scaling.c - weights @ G
        times_y = _arrow(cone, y, free=1.0)
        return times_y @ z, _arrow(cone, z, free=0.0), times_y


def _shortest_solution(matrix: Array, side: Array) -> Array:
    """Solve by least squares, which also serves where x or the multipliers are not unique."""
    return lstsq(matrix, side, _RANK_CUT, check_finite=False, lapack_driver="gelsy")[0]


def _arrow(cone: ConeProduct, vector: Array, *, free: float) -> Array:
    """Return the matrix of the Jordan product with `vector`, and `free` times I after the cones."""
    matrix = free * np.eye(vector.size)
    entries, heads = np.arange(cone.dim), cone.heads[cone.owner]
    matrix[heads, entries] = matrix[entries, heads] = vector[: cone.dim]
    matrix[entries, entries] = vector[heads]
    return matrix


@cache
def _stencil(dim: int) -> tuple[Array, Array, Array]:
    """Return the 3^d offsets, and their weights in the gradient and in the flattened Hessian."""
    offsets = np.array(list(product((-1.0, 0.0, 1.0), repeat=dim)))
    by_order = np.array([[0.0, 1.0, 0.0], [-0.5, 0.0, 0.5], [1.0, -2.0, 1.0]])
    nodes, unit = offsets.astype(int) + 1, np.eye(dim, dtype=int)
    slopes = [by_order[orders, nodes].prod(axis=1) for orders in unit]
    curvatures = [by_order[i + j, nodes].prod(axis=1) for i in unit for j in unit]
    return offsets, np.array(slopes), np.array(curvatures).T
