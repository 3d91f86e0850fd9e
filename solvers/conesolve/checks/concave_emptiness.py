"""The check of a certificate that the region is empty."""

from itertools import product
from math import inf

import numpy as np
from scipy.optimize import linprog

from conesolve.checks.concave_curvature import curvature_fault
from conesolve.checks.concave_refutation import tangent_directions
from conesolve.checks.rule import farkas_test
from conesolve.checks.scaling import equilibration
from conesolve.concave.problems import ConcaveProgram
from conesolve.core.arrays import Array, largest
from conesolve.core.differences import central_differences
from conesolve.core.functions import Quadratic

_PROBES = 60
_TIGHT = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-10}


def emptiness_error(problem: ConcaveProgram, certificate: Array | None, tol: float) -> float:
    """Measure a Farkas vector of the linear constraints and the tangents at the given points."""
    if (problem.lb > problem.ub).any():
        return 0.0
    points = np.asarray(() if certificate is None else certificate, float)
    if points.ndim != 2 or points.shape[1] != problem.size or not np.isfinite(points).all():
        return inf
    if len(points) and _not_convex_near(problem, points):
        return inf
    centre = points.mean(axis=0) if len(points) else np.clip(0.0, problem.lb, problem.ub)
    normals, sides = _relaxation(problem, points, centre)
    lengths = np.abs(normals).max(axis=1, initial=0.0)
    if (sides[lengths == 0] < 0).any():
        return 0.0
    kept = lengths > 0
    normals, sides = normals[kept] / lengths[kept, None], sides[kept] / lengths[kept]
    if not (sides < 0).any():
        return inf
    # The weights with the most negative combination of sides among those that cancel the normals.
    costs = np.minimum(sides / -sides.min(), 1e9)
    equations = np.vstack([normals.T, np.ones(sides.size)])
    found = linprog(costs, A_eq=equations, b_eq=np.eye(problem.size + 1)[-1], options=_TIGHT)
    if found.status != 0:
        return inf
    weights, by = (
        np.maximum(found.x, 0.0),
        equilibration([normals], np.minimum(sides, 0.0), 0 * centre),
    )
    error = largest(weights @ normals, by.columns) / by.cost
    return farkas_test(weights, -sides, error, by.rows, tol)


def _relaxation(problem: ConcaveProgram, points: Array, centre: Array) -> tuple[Array, Array]:
    """Return inequalities ``normals @ (x - centre) <= sides`` that every feasible x meets."""
    (G, h), miss = problem.inequalities(), problem.A @ centre - problem.b
    normals, sides = [G, problem.A, -problem.A], [h - G @ centre, -miss, miss]
    for x, index in product(points, range(len(problem.constraints))):
        value, slope = problem.constraint(index, x), problem.gradient(index, x)
        # What the slope's error could add, out to where the proof has to hold.
        extent = np.abs(points - x).max(axis=0) + np.minimum(problem.ub - problem.lb, 1.0)
        side = slope @ (x - centre) - value + _slope_error(problem, index, x, slope) @ extent
        if np.isfinite(side):
            normals.append(slope[None])
            sides.append(np.array([side]))
    return np.vstack(normals), np.concatenate(sides)


def _slope_error(problem: ConcaveProgram, index: int, x: Array, slope: Array) -> Array:
    """Estimate the error of a differenced gradient from another with twice the step."""
    if problem.gradients[index] is not None or isinstance(problem.constraints[index], Quadratic):
        return 1e-14 * np.abs(slope)
    coarse = central_differences(lambda y: problem.constraint(index, 2 * y - x), x) / 2
    return 1e-9 * np.abs(slope) + 4 * np.abs(coarse - slope)


def _not_convex_near(problem: ConcaveProgram, points: Array) -> bool:
    rng, directions = np.random.default_rng(1), tangent_directions(problem)
    around = points[rng.integers(len(points), size=_PROBES)]
    steps = rng.standard_normal((_PROBES, directions.shape[1])) @ directions.T
    sample = np.clip(
        around + steps * np.geomspace(0.01, 10, _PROBES)[:, None], problem.lb, problem.ub
    )
    return curvature_fault(problem, sample, directions, objective=False) is not None
