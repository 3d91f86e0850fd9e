"""Optimality conditions and certificates of semi-infinite programs."""

from math import inf

import numpy as np

from conesolve.complementarity.programs.conditions import block_maxima, outside
from conesolve.core.arrays import EPS, Array, largest
from conesolve.core.checking import Misshapen, Verifier, net_gain, objective_error
from conesolve.core.result import Result, Status
from conesolve.core.units import LOOSE
from conesolve.semi_infinite.indices.sweep import lowest
from conesolve.semi_infinite.problems import LARGE, Rows, SemiInfiniteProgram, row_norms

_TINY = 1e-300


def semi_infinite_residuals(problem: SemiInfiniteProgram, result: Result) -> dict[str, float]:
    """Return the residuals of x and the multipliers, or of the certificate."""
    x = np.asarray(result.x, float)
    if x.shape != problem.c.shape:
        raise Misshapen("x")
    active, nu = _dual_measure(problem, result)
    if not (nu >= 0).all():
        return {"multipliers": inf}
    if result.status == Status.INFEASIBLE:
        return {"certificate": infeasibility_error(problem, active, nu)}
    seeds = active.take(np.argsort(-nu)[: 2 * problem.size])
    least = lowest(problem, lambda rows: problem.margins(rows, x, absolute=False), seeds)
    violation = float(np.maximum(0.0, -least))
    primal = {"violation": violation, "x_in_cone": _cone_error(problem, x)}
    if result.status == Status.UNBOUNDED:
        ray = getattr(result, "certificate", None)
        return primal | {"certificate": _unboundedness_error(problem, ray, seeds)}
    size, offset = _objective_size(problem, x, active, nu), problem.offset
    excess = getattr(result, "lower_bound", -inf) - (float(active.b @ nu) + offset)
    return primal | {
        **dual_residuals(problem, x, active, nu),
        "violation_cost": violation * violation_price(problem, x, active, nu),
        "objective": objective_error(result, problem.objective(x), size, offset),
        "lower_bound": float(np.maximum(excess - 4 * EPS * abs(offset), 0.0)) / size,
    }


def dual_residuals(
    problem: SemiInfiniteProgram, x: Array, active: Rows, nu: Array
) -> dict[str, float]:
    """Return the dual infeasibility of z = c - sum nu a(t), and the duality gap."""
    cone, scales, size = problem.cone, problem.scales, _objective_size(problem, x, active, nu)
    z = problem.c - nu @ active.A
    errors = outside(cone, z, dual=True)
    # A coefficient may vanish at an active point, so it counts as it does over the piece.
    weights = nu * scales.sizes(active.pieces, active.A) / scales.units.rows[active.pieces]
    terms = block_maxima(cone, weights @ scales.heights[active.pieces])
    # c'x - b'nu = x'z + nu'(Ax - b). Each part is a first-order error of the objective.
    gap = abs(float(x @ z)) + float(nu @ np.abs(active.A @ x - active.b))
    gap = max(gap, largest(errors * block_maxima(cone, np.abs(x))) / LARGE)
    return {"z_in_cone": largest(errors / scales.units.slope_sizes(terms, size)), "gap": gap / size}


def violation_price(problem: SemiInfiniteProgram, x: Array, active: Rows, nu: Array) -> float:
    """Return the residual `violation_cost` per unit of violation."""
    price = float(nu @ problem.slack_units(active, x))
    return LOOSE * price / _objective_size(problem, x, active, nu)


def infeasibility_error(problem: SemiInfiniteProgram, active: Rows, nu: Array) -> float:
    """Measure a Farkas measure. An error e shows that no feasible x is below 1/e in scaled size."""
    sides, scales = float(nu @ np.abs(active.b)), problem.scales
    # A row far below its unit may be rounding noise, which proves nothing.
    own = np.maximum(scales.sizes(active.pieces, active.A), np.abs(active.b))
    noise = 1e-9 * float(nu @ np.maximum(active.units - own, 0.0))
    gain = net_gain(nu, active.b, nu.size) - noise
    if not gain > 0:
        return inf
    scaled = active.A * scales.units.x
    left = largest(outside(problem.cone, -(nu @ scaled), dual=True))
    return left / (float(nu @ row_norms(scaled)) + _TINY) * sides / gain


def ray_margins(problem: SemiInfiniteProgram, rows: Rows, ray: Array) -> Array:
    """Return a(t)'ray, with the columns, the rows and the objective's fall all scaled to 1."""
    units = problem.scales.units.x
    sizes = np.maximum(row_norms(rows.A * units), EPS * LARGE * rows.units)
    return rows.A @ ray / sizes * (largest(problem.c * units) / -float(problem.c @ ray))


def _unboundedness_error(problem: SemiInfiniteProgram, ray: Array | None, seeds: Rows) -> float:
    """Measure a ray. An error e shows that no dual feasible measure is below 1/e in scaled size."""
    if ray is None or np.shape(ray) != problem.c.shape:
        return inf
    ray, c, units = np.asarray(ray, float), problem.c, problem.scales.units.x
    if not net_gain(-c, ray, 2 * ray.size) > 0:
        return inf
    drift = -lowest(problem, lambda rows: ray_margins(problem, rows, ray), seeds)
    error = largest(outside(problem.cone, ray / units)) * largest(c * units)
    return float(np.max([0.0, drift, error / -float(c @ ray)]))


def _dual_measure(problem: SemiInfiniteProgram, result: Result) -> tuple[Rows, Array]:
    """Return the rows at the result's index points, and its multipliers."""
    nu = np.asarray(getattr(result, "multipliers", ()), float)
    points = problem.domain.inward(np.asarray(getattr(result, "active_indices", ()), float))
    if points is None or ((pieces := problem.domain.locate(points)) < 0).any():
        raise Misshapen("active_indices")
    if nu.shape != (len(points),):
        raise Misshapen("multipliers")
    return problem.rows(pieces, points), nu


def _objective_size(problem: SemiInfiniteProgram, x: Array, active: Rows, nu: Array) -> float:
    """Return |c'x|, or where that is near zero, a size that follows c and the terms that cancel.

    A fit's error is such a size: it is known only to a share of what is fitted.
    """
    costs, units = np.abs(problem.c), problem.scales.units
    terms = min(float(costs @ np.abs(x)), float(nu @ np.abs(active.b)))
    used = largest(costs * np.minimum(units.x, np.abs(x) / LOOSE**2))
    return max(units.objective(float(problem.c @ x)), terms / LARGE, used)


def _cone_error(problem: SemiInfiniteProgram, x: Array) -> float:
    """Return how far x is outside its cones."""
    lengths = block_maxima(problem.cone, np.abs(x)) / LARGE
    return largest(outside(problem.cone, x) / np.maximum(problem.scales.units.x, lengths))


verify = Verifier(semi_infinite_residuals)
