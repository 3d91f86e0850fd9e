"""Newton's method on the reduced KKT system, in which the active index points are unknowns.

Near a regular solution the multipliers nu_j sit at local minima t_j of the slack, so that

    x o z = 0 with z = c - sum nu_j a(t_j),   slack(t_j) = 0,   d slack / dt (t_j) = 0,

where o is the Jordan product on the cones, and z itself on free variables. A coordinate of t_j
that lies on a face of T stays there. Derivatives in t are central differences. Their errors move
t_j, but reach the slack only squared.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import lstsq

from conesolve.cones import ConeProduct
from conesolve.core.arrays import Array, Indices, Mask, largest
from conesolve.semi_infinite.problems import Rows, SemiInfiniteProgram
from conesolve.semi_infinite.subproblem.scaling import Scaling

_MOST_STEPS = 12
_LONGEST_MOVE = 0.25  # of an index point in one step, as a share of its piece
_RANK_CUT = 1e-12


class Reduced(NamedTuple):
    """A scaled point, with scaled multipliers on some rows."""

    y: Array
    rows: Rows
    weights: Array


def gathered(problem: SemiInfiniteProgram, point: Reduced, minima: Rows) -> Reduced:
    """Move each multiplier to the nearest local minimum of the slack in its piece."""
    rows = point.rows
    apart = (rows.points[:, None] - minima.points) / problem.domain.width[rows.pieces, None]
    distances = (apart * apart).sum(axis=2) + 4.0 * (rows.pieces[:, None] != minima.pieces)
    weights = np.zeros(minima.b.size)
    np.add.at(weights, distances.argmin(axis=1), point.weights)
    return Reduced(point.y, minima.take(weights > 0), weights[weights > 0])


def solve_reduced(
    problem: SemiInfiniteProgram, scaling: Scaling, start: Reduced, tol: float
) -> tuple[Reduced | None, int]:
    """Return a solution of the system, or None, and the number of steps taken.

    The solution need not be feasible on T, nor its multipliers nonnegative.
    """
    system = _System(problem, scaling, start.rows)
    y, weights = start.y, start.weights
    shares = problem.domain.shares(start.rows.pieces, start.rows.points)
    best, least, steps = (y, weights, shares), np.inf, 0
    while True:
        residual, jacobian, moving = system.linearised(y, weights, shares)
        fixed = y.size + weights.size
        error = max(largest(residual[:fixed]), largest(residual[fixed:]) ** 2)
        stalled = not error < 0.5 * least and (steps > 3 or least < 1e-2 * tol)
        if error < least:
            best, least = (y, weights, shares), error
        if error <= 1e-6 * tol or stalled or steps == _MOST_STEPS or not np.isfinite(error):
            break
        # The shortest step also serves where x or the multipliers are not unique.
        step = lstsq(jacobian, -residual, _RANK_CUT, check_finite=False, lapack_driver="gelsy")[0]
        step *= _LONGEST_MOVE / max(_LONGEST_MOVE, largest(step[fixed:]))
        y, weights, shares = y + step[: y.size], weights + step[y.size : fixed], shares.copy()
        shares[moving] = (shares[moving] + step[fixed:]).clip(0, 1)
        steps += 1
    if not least <= tol:
        return None, steps
    y, weights, shares = best
    rows = problem.rows(start.rows.pieces, problem.domain.at(start.rows.pieces, shares))
    return Reduced(y, rows, weights * scaling.rows(rows)[2] / system.norms), steps


class _System:
    """The equations, with each row divided by its norm at the start."""

    def __init__(self, problem: SemiInfiniteProgram, scaling: Scaling, rows: Rows) -> None:
        self._problem, self._scaling = problem, scaling
        self.norms = scaling.rows(rows)[2]
        self._step = min(1e-5, 0.04 / problem.samples)
        self._offsets, self._slopes, self._curvatures = _stencil(problem.domain.dim)
        self._pieces: Indices = rows.pieces.repeat(len(self._offsets))

    def linearised(self, y: Array, weights: Array, shares: Array) -> tuple[Array, Array, Mask]:
        """Return the residual, its Jacobian, and which coordinates of the points are unknowns."""
        problem, step, n = self._problem, self._step, y.size
        (m, dim), size = shares.shape, len(self._offsets)
        around = (shares[:, None] + step * self._offsets).reshape(-1, dim)
        A, b = problem.evaluate(problem.domain.at(self._pieces, around))
        rows = (A @ self._scaling.basis).reshape(m, size, n) / self.norms[:, None, None]
        slacks = rows @ y - b.reshape(m, size) / self.norms[:, None]
        moving = np.abs(shares - 0.5) <= 0.5 - step
        owner, axis = moving.nonzero()
        G, turning = rows[:, size // 2], (self._slopes @ rows)[moving] / step
        gradient = (slacks @ self._slopes.T)[moving] / step
        hessians = (slacks @ self._curvatures).reshape(m, dim, dim) / step**2
        curvature = hessians[owner[:, None], axis[:, None], axis] * (owner[:, None] == owner)
        level = 1 / np.maximum(1.0, np.abs(curvature.diagonal()))[:, None] ** 0.5

        z = self._scaling.c - weights @ G
        times_y = _arrow(problem.cone, y, free=1.0)
        jacobian = np.zeros((n + m + owner.size, n + m + owner.size))
        jacobian[:n, :n] = _arrow(problem.cone, z, free=0.0)
        jacobian[:n, n:] = -times_y @ np.concatenate([G, weights[owner, None] * turning]).T
        jacobian[n : n + m, :n] = G
        jacobian[n + owner, n + m + np.arange(owner.size)] = gradient
        jacobian[n + m :, :n], jacobian[n + m :, n + m :] = level * turning, level * curvature
        residual = np.concatenate([times_y @ z, slacks[:, size // 2], level[:, 0] * gradient])
        return residual, jacobian, moving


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
