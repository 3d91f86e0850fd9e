"""The check's own search for a feasible point below a lower bound."""

from math import inf
from typing import Any

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import minimize

from conesolve.checks.concave_curvature import curvature_fault
from conesolve.checks.scaling import equilibration
from conesolve.concave.geometry.functions import values_at
from conesolve.concave.problems import ConcaveProgram
from conesolve.core.arrays import Array, largest, positive
from conesolve.core.functions import Quadratic
from conesolve.core.memory import per_problem

_RAYS = 32
_HALVINGS = 7
_DESCENTS = 3
_MOST_STEPS = 15
_MOST_DIMENSIONS = 100  # for descent, whose steps are dense
_SAME = 1e-10
_WITNESS = 1e-13  # how far outside the region a refuting point may be


def infeasibility(problem: ConcaveProgram, x: Array) -> float:
    """Return the distance to the furthest constraint, to first order and relative to x.

    Scaling a constraint does not change it.
    """
    units = np.minimum(positive(np.maximum(_linear_units(problem), largest(x))), 1.0)
    sizes = np.abs(x) + np.minimum(problem.ub - problem.lb, np.maximum(units, 1e-3 * largest(x)))
    G, h = problem.inequalities()
    excess = [G @ x - h, np.abs(problem.A @ x - problem.b)]
    terms = [np.abs(G) @ np.abs(sizes), np.abs(problem.A) @ np.abs(sizes)]
    for index in range(len(problem.constraints)):
        if not (value := problem.constraint(index, x)) <= 0:
            excess.append(np.array([value]))
            terms.append(np.abs(problem.gradient(index, x))[None] @ np.abs(sizes))
    over, size = np.concatenate(excess), np.concatenate(terms)
    return largest(np.where(over <= 0, 0.0, np.nan_to_num(over / size, nan=inf, posinf=inf)))


@per_problem
def _linear_units(problem: ConcaveProgram) -> Array:
    """Return the units that the linear constraints give to x."""
    G, h = problem.inequalities()
    rows, sides = np.vstack([G, problem.A]), np.abs(np.concatenate([h, problem.b]))
    return 1 / equilibration([rows], sides, np.zeros(problem.size)).x


def tangent_directions(problem: ConcaveProgram) -> Array:
    """Return columns that span the moves which keep the equations and the fixed variables."""
    width = problem.ub - problem.lb
    axes = np.diag(np.minimum(width, 1.0))[:, width > 0]
    rows = problem.A @ axes
    rows = rows[rows.any(axis=1)]
    if not len(rows):
        return axes
    return axes @ null_space(rows / np.abs(rows).max(axis=1, keepdims=True), rcond=1e-11)


class Refutation:
    """Seeded rays from a point of the region to its boundary, and descents from the best ends.

    `interior` is only a hint: every point that counts is tested against the problem's data.
    """

    def __init__(self, problem: ConcaveProgram, x: Array, interior: Any) -> None:
        self._problem, self._x = problem, x
        usable = np.shape(interior) == x.shape and infeasibility(problem, interior) <= _WITNESS
        self._directions = tangent_directions(problem)
        self._G, self._h = problem.inequalities()
        self._shoot_from(np.asarray(interior, float) if usable else x)
        for _ in range(0 if usable else 2):  # the mean of the ends lies further inside
            self._shoot_from(self._ends.mean(axis=0))
        self._values = problem.objectives(np.vstack([self._ends, self._centre, x]))

    def curvature_fault(self) -> str | None:
        """Name a function that bends the wrong way between the feasible points found."""
        points = np.vstack([self._ends, self._centre])
        return curvature_fault(self._problem, points, self._directions)

    def spread(self) -> float:
        """Return by how much the objective differs between the feasible points found."""
        values = self._values[np.isfinite(self._values)]
        return float(np.ptp(values)) if values.size else 0.0

    def least_objective(self) -> float:
        """Return the least objective at the feasible points found."""
        order = np.argsort(self._values[: len(self._ends)])
        candidates = [self._ends[order[0]]]
        if 0 < self._directions.shape[1] <= _MOST_DIMENSIONS:
            starts = [self._x, *self._ends[self._far_apart(order)]]
            candidates += [self._descend(start, self.spread() or 1.0) for start in starts]
        found = (self._feasible_objective(candidate) for candidate in candidates)
        return min((value for value in found if not np.isnan(value)), default=inf)

    def _shoot_from(self, centre: Array) -> None:
        distance = float(np.linalg.norm(self._x - centre))
        self._centre, self._length = (
            centre,
            distance if distance > _SAME * (1 + largest(centre)) else 1.0,
        )
        rays = np.random.default_rng(1).standard_normal((_RAYS // 2, self._directions.shape[1]))
        rays = self._length * _unit(rays @ self._directions.T)
        self._ends = self._ray_ends(np.vstack([rays, -rays, centre - self._x]))

    def _far_apart(self, order: Any) -> list[int]:
        """Pick the best ends that point away from x and from each other, towards other minima."""
        rays = _unit(np.vstack([self._ends, self._x]) - self._centre)
        chosen = [-1]
        for index in order.tolist():
            if len(chosen) < _DESCENTS and (rays[chosen] @ rays[index]).max() < 0.5:
                chosen.append(index)
        return chosen[1:]

    def _ray_ends(self, rays: Array) -> Array:
        """Return a point near the boundary along each ray, by doubling and then halving."""
        problem, centre = self._problem, self._centre
        rates, slack = rays @ self._G.T, np.maximum(self._h - self._G @ centre, 0.0)
        blocks = rates > 1e-12 * np.abs(rays) @ np.abs(self._G.T)
        longest = np.where(blocks, slack / rates, inf).min(axis=1, initial=1e6)
        low, high = np.zeros(len(rays)), np.full(len(rays), inf)
        for _ in range(_HALVINGS if problem.constraints else 0):
            trial = np.minimum(
                np.where(high < inf, (low + high) / 2, np.maximum(1, 3 * low)), longest
            )
            inside = np.ones(len(rays), bool)
            for name, g in problem.named_constraints.items():
                inside[inside] = values_at(name, g, centre + (trial[:, None] * rays)[inside]) <= 0
            low, high = np.where(inside, trial, low), np.where(inside, high, trial)
        steps = low if problem.constraints else longest
        return np.clip(centre + steps[:, None] * rays, problem.lb, problem.ub)

    def _descend(self, start: Array, unit: float) -> Array:
        problem, curved = self._problem, range(len(self._problem.constraints))
        axes = self._directions * (self._length / np.linalg.norm(self._directions, axis=0).max())
        rows = self._G @ axes
        lengths = np.linalg.norm(rows, axis=1)
        varying = lengths > 1e-11 * np.linalg.norm(np.abs(self._G) @ np.abs(axes), axis=1)
        rows = rows[varying] / lengths[varying, None]
        sides = (self._h - self._G @ start)[varying] / lengths[varying]
        depths = np.array([abs(problem.constraint(i, self._centre)) or 1.0 for i in curved])

        def at(z: Array) -> Array:
            return np.clip(start + axes @ z, problem.lb, problem.ub)

        def slack(z: Array) -> Array:
            x = at(z)
            return -np.array([problem.constraint(i, x) for i in curved]) / depths

        def slack_slopes(z: Array) -> Array:
            x = at(z)
            return -np.array([problem.gradient(i, x) for i in curved]) @ axes / depths[:, None]

        f = problem.f
        limits: list[Any] = []
        if sides.size:
            limits.append(
                {"type": "ineq", "fun": lambda z: sides - rows @ z, "jac": lambda z: -rows}
            )
        if curved:
            limits.append({"type": "ineq", "fun": slack, "jac": slack_slopes})
        found = minimize(
            lambda z: problem.objective(at(z)) / unit,
            np.zeros(axes.shape[1]),
            jac=(lambda z: f.gradient(at(z)) @ axes / unit) if isinstance(f, Quadratic) else None,
            constraints=limits,
            method="SLSQP",
            options={"maxiter": _MOST_STEPS, "ftol": 1e-9},
        )
        return at(found.x) if np.isfinite(found.x).all() else start

    def _feasible_objective(self, x: Array) -> float:
        """Return f at the first feasible point on the way from `x` to the centre."""
        problem = self._problem
        for retreat in (0.0, 1e-10, 1e-8, 1e-6, 1e-4, 1e-2, 0.1):
            point = x + retreat * (self._centre - x)
            curved = (problem.constraint(i, point) for i in range(len(problem.constraints)))
            if all(value <= 0 for value in curved) and infeasibility(problem, point) <= _WITNESS:
                return problem.objective(point)
        return inf


def _unit(rows: Array) -> Array:
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-300)
