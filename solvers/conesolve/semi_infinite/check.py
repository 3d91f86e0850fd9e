"""Optimality conditions and certificates of semi-infinite programs."""

from math import inf

import numpy as np

from conesolve.cones import ConeProduct
from conesolve.core.arrays import EPS, Array, largest, positive
from conesolve.core.checking import Verifier, net_gain, objective_error
from conesolve.core.result import Result, Status
from conesolve.semi_infinite.indices.sweep import lowest
from conesolve.semi_infinite.problems import LARGE, Rows, SemiInfiniteProgram, row_norms

_TINY = 1e-300
# A violation may be worth this many tolerances of the objective.
_WORTH = 100.0


def semi_infinite_residuals(problem: SemiInfiniteProgram, result: Result) -> dict[str, float]:
    """Return the residuals of x and the multipliers, or of the certificate."""
    x, measure = np.asarray(result.x, float), _dual_measure(problem, result)
    if x.shape != problem.c.shape or measure is None:
        return {"shape": inf}
    active, nu = measure
    if not (nu >= 0).all():
        return {"multipliers": inf}
    if result.status == Status.INFEASIBLE:
        grid = problem.rows(*problem.domain.grid(problem.samples))
        columns = np.maximum(column_sizes(problem, grid), column_sizes(problem, active))
        return {"certificate": infeasibility_error(problem, active, nu, columns)}
    columns = np.zeros(problem.size)

    def margins(rows: Rows) -> Array:
        np.maximum(columns, column_sizes(problem, rows), out=columns)
        return problem.margins(rows, x)

    seeds = active.take(np.argsort(-nu)[: 2 * problem.size])
    violation = float(np.maximum(0.0, -lowest(problem, margins, seeds)))
    primal = {"violation": violation, "x_in_cone": _cone_error(problem, x, columns)}
    if result.status == Status.UNBOUNDED:
        ray = getattr(result, "certificate", None)
        return primal | {"certificate": _unboundedness_error(problem, ray, columns, seeds)}
    objective, scale = problem.objective(x), max(1.0, abs(problem.objective(x)))
    bound, claimed = float(active.b @ nu) + problem.offset, getattr(result, "lower_bound", -inf)
    return primal | {
        **dual_residuals(problem, x, active, nu, columns),
        "violation_cost": violation * violation_price(problem, x, active, nu),
        "objective": objective_error(result, objective) / scale,
        "lower_bound": float(np.maximum(claimed - bound, 0.0)) / scale,
    }


def column_sizes(problem: SemiInfiniteProgram, rows: Rows) -> Array:
    """Return the largest magnitude of each variable's coefficients, the same within a cone."""
    return _block_maxima(problem.cone, np.abs(rows.A).max(axis=0, initial=0.0))


def dual_residuals(
    problem: SemiInfiniteProgram, x: Array, active: Rows, nu: Array, columns: Array
) -> dict[str, float]:
    """Return the dual infeasibility and the duality gap.

    Each entry of z = c - sum nu a(t) is measured against its own terms. Those count only up to
    the size that c suggests, so diverging multipliers cannot pass by their size.
    """
    c, cone = problem.c, problem.cone
    z = c - nu @ active.A
    costs = _block_maxima(cone, np.abs(c))
    suggested = columns * largest(costs[columns > 0] / columns[columns > 0])
    terms = costs + np.minimum(suggested, np.maximum(largest(c), nu.sum() * columns))
    outside = _outside(cone, z)
    # c'x - b'nu = x'z + nu'(Ax - b). Each part is a first-order error of the objective.
    gap = abs(float(x @ z)) + float(nu @ np.abs(active.A @ x - active.b))
    gap = max(gap, largest(outside * _block_maxima(cone, np.abs(x))) / LARGE)
    return {
        "z_in_cone": largest(outside / (terms + _TINY)),
        "gap": gap / _objective_size(problem, x, active, nu),
    }


def violation_price(problem: SemiInfiniteProgram, x: Array, active: Rows, nu: Array) -> float:
    """Return the residual that a unit of violation causes through the objective that it buys."""
    price = float(nu @ problem.slack_units(active, x))
    return price / (_WORTH * _objective_size(problem, x, active, nu))


def infeasibility_error(
    problem: SemiInfiniteProgram, active: Rows, nu: Array, columns: Array
) -> float:
    """Measure a Farkas measure. An error e shows that no feasible x is below 1/e in scaled size."""
    sides = float(nu @ np.abs(active.b))
    # A row far below its unit may be rounding noise, which proves nothing.
    noise = 1e-9 * float(nu @ np.maximum(active.units - row_norms(active.A, active.b), 0.0))
    gain = net_gain(nu, active.b, nu.size) - noise
    if not gain > 0:
        return inf
    scaled = active.A / positive(columns)
    left = largest(_outside(problem.cone, -(nu @ scaled)))
    return left / (float(nu @ row_norms(scaled)) + _TINY) * sides / gain


def ray_margins(problem: SemiInfiniteProgram, rows: Rows, ray: Array, columns: Array) -> Array:
    """Return a(t)'ray, with the columns, the rows and the objective's fall all scaled to 1."""
    scales = positive(columns)
    sizes = np.maximum(row_norms(rows.A / scales), EPS * LARGE * rows.units / largest(scales))
    return rows.A @ ray / sizes * (largest(problem.c / scales) / -float(problem.c @ ray))


def _unboundedness_error(
    problem: SemiInfiniteProgram, ray: Array | None, columns: Array, seeds: Rows
) -> float:
    """Measure a ray. An error e shows that no dual feasible measure is below 1/e in scaled size."""
    if ray is None or np.shape(ray) != problem.c.shape:
        return inf
    ray, c, dim = np.asarray(ray, float), problem.c, problem.cone.dim
    if not net_gain(-c, ray, 2 * ray.size) > 0:
        return inf
    drift = -lowest(problem, lambda rows: ray_margins(problem, rows, ray, columns), seeds)
    scales = positive(columns)
    outside = largest(_outside(problem.cone, ray * scales)[:dim]) * largest(c / scales)
    return float(np.max([0.0, drift, outside / -float(c @ ray)]))


def _dual_measure(problem: SemiInfiniteProgram, result: Result) -> tuple[Rows, Array] | None:
    """Return the rows at the result's index points and its multipliers, if they fit T."""
    nu = np.asarray(getattr(result, "multipliers", ()), float)
    points = problem.domain.inward(np.asarray(getattr(result, "active_indices", ()), float))
    if points is None or nu.shape != (len(points),):
        return None
    pieces = problem.domain.locate(points)
    return None if (pieces < 0).any() else (problem.rows(pieces, points), nu)


def _objective_size(problem: SemiInfiniteProgram, x: Array, active: Rows, nu: Array) -> float:
    """Return |c'x|, or where that is near zero, a size that follows c and the terms that cancel."""
    c = problem.c
    terms = min(float(np.abs(c) @ np.abs(x)), float(nu @ np.abs(active.b)))
    return max(abs(float(c @ x)), min(1.0, largest(c)) or 1.0, terms / LARGE)


def _cone_error(problem: SemiInfiniteProgram, x: Array, columns: Array) -> float:
    """Return how far x is outside its cones. That counts more where it moves a row or c'x more."""
    cone = problem.cone
    leverage = np.maximum(np.maximum(columns, _block_maxima(cone, np.abs(problem.c))) / LARGE, 1.0)
    units = np.maximum(1 / leverage, _block_maxima(cone, np.abs(x)) / LARGE)
    return largest((_outside(cone, x) / units)[: cone.dim])


def _outside(cone: ConeProduct, vector: Array) -> Array:
    """Give each entry its block's distance below the cone, and each free entry its magnitude."""
    sizes = np.abs(vector)
    if cone.count:
        sizes[: cone.dim] = cone.violations(vector[: cone.dim])[cone.owner]
    return sizes


def _block_maxima(cone: ConeProduct, magnitudes: Array) -> Array:
    """Give each entry of a cone its block's largest magnitude."""
    return cone.per_entry(cone.maxima(magnitudes))


verify = Verifier(semi_infinite_residuals)
