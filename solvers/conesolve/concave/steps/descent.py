"""Local descent, which finds good feasible points early so that more vertices can be pruned."""

from typing import Any

import numpy as np
from scipy.optimize import minimize

from conesolve.concave.geometry.region import FeasiblePoint, Region
from conesolve.concave.problems import ConcaveProgram
from conesolve.core.arrays import Array, largest
from conesolve.core.deadline import tick
from conesolve.core.functions import Quadratic

_MOST_DIMENSIONS = 100  # beyond which one dense SQP step takes too long to keep a time limit
_MOST_STEPS = 40
_STEP = 1e-5  # of a difference, in the region's units


def secant_slopes(problem: ConcaveProgram, x: Array, low: Array, high: Array) -> Array:
    """Return the slope of f from `low` to `high` along each axis through `x`, or else 0."""
    if isinstance(problem.f, Quadratic):
        return problem.f.gradient(x) + problem.f.P.diagonal() * ((low + high) / 2 - x)
    slopes = np.zeros(x.size)
    for i in np.flatnonzero(low < high):
        tick()
        behind, ahead = x.copy(), x.copy()
        behind[i], ahead[i] = low[i], high[i]
        slopes[i] = (problem.objective(ahead) - problem.objective(behind)) / (high[i] - low[i])
    return np.where(np.isfinite(slopes), slopes, 0.0)


def descend(region: Region, z: Array) -> FeasiblePoint:
    """Return a feasible point near a local minimum, reached from `z` by SLSQP."""
    problem, curved = region.problem, range(region.curved)
    if region.dimension > _MOST_DIMENSIONS:
        return region.feasible_point(z)

    steps = _STEP * np.abs(region.basis).max(axis=1)

    def f(point: Array) -> float:
        tick()
        return problem.objective(region.lift(point))

    def slope(point: Array) -> Array:
        x = region.lift(point)
        low, high = np.clip([x - steps, x + steps], problem.lb, problem.ub)
        return secant_slopes(problem, x, low, high) @ region.basis

    def slack(point: Array) -> Array:
        return -region.values(region.lift(point)) / region.depths

    def slack_slopes(point: Array) -> Array:
        x = region.lift(point)
        rows = [problem.gradient(i, x) @ region.basis / region.depths[i] for i in curved]
        return -np.vstack([*rows, region.normals / region.sides[:, None]])

    unit = largest(slope(z)) / 10 or 1.0
    limits: Any = {"type": "ineq", "fun": slack, "jac": slack_slopes}
    found = minimize(
        lambda point: f(point) / unit,
        z,
        jac=lambda point: slope(point) / unit,
        constraints=limits,
        method="SLSQP",
        options={"maxiter": _MOST_STEPS, "ftol": 1e-11},
    ).x
    end = found if np.isfinite(found).all() else z
    return region.feasible_point(region.reach(end) * end)
