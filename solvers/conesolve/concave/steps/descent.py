"""Local descent, which finds good feasible points early so that more vertices can be pruned."""

from typing import Any

import numpy as np
from scipy.optimize import minimize

from conesolve.concave.geometry.region import FeasiblePoint, Region
from conesolve.core.arrays import Array, largest
from conesolve.core.differences import central_differences
from conesolve.core.functions import Quadratic

_MOST_DIMENSIONS = 100  # beyond which one dense SQP step takes too long to keep a time limit
_MOST_STEPS = 40


def descend(region: Region, z: Array) -> FeasiblePoint:
    """Return a feasible point near a local minimum, reached from `z` by SLSQP."""
    problem, curved = region.problem, range(region.curved)
    if region.dimension > _MOST_DIMENSIONS:
        return region.feasible_point(z)

    def f(point: Array) -> float:
        region.poll()
        return problem.objective(region.lift(point))

    def slope(point: Array) -> Array:
        if isinstance(problem.f, Quadratic):
            return problem.f.gradient(region.lift(point)) @ region.basis
        return central_differences(f, point)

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
