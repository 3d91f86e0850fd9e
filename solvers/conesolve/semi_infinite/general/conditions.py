"""The check of a `NonlinearSIP`: KKT conditions, the dual bound, and certificates."""

from collections.abc import Callable
from functools import partial
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from conesolve.core.arrays import EPS, Array, largest, positive
from conesolve.core.checking import (
    Misshapen,
    Verifier,
    finite_vector,
    net_gain,
    objective_error,
    vectors,
)
from conesolve.core.functions import Quadratic
from conesolve.core.inputs import as_vector
from conesolve.core.result import Result, Status
from conesolve.core.units import LOOSE
from conesolve.core.vanishing import without_false_zeros
from conesolve.semi_infinite.general.constraints import ConeForAll, Family, Samples, slacks
from conesolve.semi_infinite.general.linearisation import TINY, Linearisation
from conesolve.semi_infinite.general.program import ORDINARY, Cuts, NonlinearSIP
from conesolve.semi_infinite.general.slopes import Slopes
from conesolve.semi_infinite.indices.index_set import NotFinite
from conesolve.semi_infinite.indices.sweep import lowest

Margins = Callable[[int, Samples], Array]
"""Maps a constraint's place and some of its index points to their margins."""

_CANCELLED = 1e-3  # a sum's size is at least this share of its terms, even if they cancel


class Optimality(NamedTuple):
    """What some multipliers show of a point.

    Attributes
    ----------
    size
        The size of the objective, without its constant.
    bound
        The value of the dual function if the problem is convex, or else -inf.
    prices
        The residual `violation_cost` per unit of each constraint's violation.
    """

    residuals: dict[str, float]
    size: float
    bound: float
    prices: Array


def general_residuals(problem: NonlinearSIP, result: Result) -> dict[str, float]:
    """Return the residuals of x and the multipliers, or of the certificate."""
    (x,), (cuts, multipliers) = vectors(result, x=problem.size), dual_measure(problem, result)
    signed = ~problem.is_equation(cuts)
    if not (slacks(multipliers) >= -1e-12 * multipliers[:, 0])[signed].all():
        return {"multipliers": inf}
    if result.status == Status.INFEASIBLE:
        return {"certificate": infeasibility_error(problem, cuts, multipliers)}
    try:
        return _at_point(problem, result, x, cuts, multipliers)
    except NotFinite:
        return {"finite": inf}


def _at_point(
    problem: NonlinearSIP, result: Result, x: Array, cuts: Cuts, multipliers: Array
) -> dict[str, float]:
    at = Linearisation(problem, problem.clipped(x))
    seeds = cuts.take(np.argsort(-multipliers[:, 0] * at.sizes.of(cuts))[: 2 * problem.size])
    violations = np.maximum(_violations(problem, at.margins, seeds), _lost_violations(at))
    primal = {"violation": largest(violations), "bounds_and_equations": ordinary_violation(at, x)}
    if result.status == Status.UNBOUNDED:
        ray = finite_vector(getattr(result, "certificate", None), problem.size)
        return primal | {"certificate": _unboundedness_error(at, ray, seeds)}
    found, value = optimality(at, cuts, multipliers), problem.objective(at.x)
    size = found.size + abs(value)
    claimed = getattr(result, "lower_bound", -inf)
    excess = 0.0 if claimed <= found.bound else (claimed - found.bound) / size
    unproven = not (problem.is_convex or getattr(result, "local", True))
    return primal | {
        **found.residuals,
        "violation_cost": float(violations @ found.prices),
        "objective": objective_error(result, value, size),
        "lower_bound": inf if unproven else excess,
    }


def ordinary_violation(at: Linearisation, x: Array) -> float:
    """Return the largest violation of an equation or a bound, in its unit."""
    rows = at.problem.ordinary
    return largest(np.minimum(at.sizes.margins(rows, at.problem.values(rows, x)), 0.0))


def optimality(at: Linearisation, cuts: Cuts, multipliers: Array) -> Optimality:
    """Measure stationarity and the gap.

    Each entry of the Lagrangian's gradient is measured against its own terms. Those count only up
    to the size that the objective suggests, so diverging multipliers cannot pass by their size.
    """
    problem, x, count = at.problem, at.x, len(at.problem.families)
    gradient, jacobian, values = at.gradient(), at.jacobian(cuts), problem.values(cuts, x)
    residual = gradient - np.tensordot(multipliers, jacobian, 2)
    weights = np.abs(multipliers[:, 0])
    owners = np.where(cuts.owners == ORDINARY, count + cuts.pieces, cuts.owners)
    totals = np.bincount(owners, weights, len(at.columns))
    worth = np.bincount(owners, weights * at.sizes.of(cuts), len(at.columns))

    costs, curvatures = at.costs, at.objective_curvatures
    if isinstance(problem.f, Quadratic):
        change, noise = abs(float(x @ (gradient + problem.f.c))) / 2, 0 * x
    else:
        change, noise = abs(float(x @ gradient)), at.objective_slopes.errors
    value = problem.objective(x)
    change = min(change, abs(value))
    longest = np.fmax.reduce(at.reaches[totals > 0], initial=0.0)
    suggested = float(costs @ np.minimum(longest, np.maximum(at.units, np.abs(x))))
    size = max(change, float(costs @ np.abs(x) + min(worth.sum(), suggested)) * _CANCELLED) + TINY
    for owner, slopes in at.slopes.items():
        curvatures = curvatures + totals[owner] * slopes.curvatures
        noise = noise + totals[owner] * slopes.errors

    # A slope may vanish with all its terms. What it would be at the index points around, or after a
    # move that changes the objective by its size, then stands in for them.
    terms = np.tensordot(np.abs(multipliers), np.abs(jacobian), 2)
    terms = np.maximum(terms, np.nansum(worth[:, None] / at.reaches, axis=0))
    terms = terms + np.sqrt(curvatures) * np.sqrt(size)
    shortest = np.fmin.reduce(at.reaches)
    terms = costs + np.fmin(terms, max(suggested, size) / (_CANCELLED * shortest))
    left = np.sign(residual) * np.maximum(np.abs(residual) - noise, 0.0)
    products = (multipliers * values).sum(axis=1)
    gap = np.abs(products).sum() + max(abs(left @ x), np.abs(left) @ np.abs(x) * _CANCELLED)
    bound = value - products.sum() - residual @ x if problem.is_convex else -inf
    if not np.isfinite([size, *terms, *at.sizes.peaks]).all():  # an overflow would hide any error
        gap = inf
    residuals = {"stationarity": largest(left / positive(terms)), "gap": float(gap / size)}
    return Optimality(residuals, size, float(bound), LOOSE * worth[:count] / size)


def infeasibility_error(problem: NonlinearSIP, cuts: Cuts, multipliers: Array) -> float:
    """Measure Farkas multipliers, with sum multipliers'a = 0 and sum multipliers'b > 0.

    A `ForAll` has no a or b, and so adds nothing to them.
    """
    weights, A, b = multipliers.ravel(), cuts.A.reshape(-1, problem.size), cuts.b.ravel()
    gain = net_gain(weights, b, b.size)
    if not gain > 0:
        return inf
    left = largest(weights @ A / positive(np.abs(weights) @ np.abs(A)))
    return left * float(np.abs(weights) @ np.abs(b)) / gain


def ray_error(at: Linearisation, ray: Array) -> tuple[float, float]:
    """Return a ray's error in f and the ordinary constraints, and the weight of any error.

    That weight is large if f falls little for the ray's length.
    """
    problem, f = at.problem, at.problem.f
    if not (problem.is_affine and isinstance(f, Quadratic) and net_gain(-f.c, ray, ray.size) > 0):
        return inf, inf
    terms = max(float(np.abs(f.c) @ np.abs(ray)), largest(f.c * at.units) * largest(ray / at.units))
    weight, rows = float(terms / -(f.c @ ray)), problem.ordinary
    bend = largest(f.P @ ray / positive(np.abs(f.P) @ np.abs(ray)))
    # Only rounding may bend f, since any true curvature stops its fall in the end.
    bend = inf if ray @ f.P @ ray > 4 * ray.size * EPS * (abs(ray) @ abs(f.P) @ abs(ray)) else bend
    drift = largest(np.minimum(at.ray_sizes(ray).margins(rows, rows.A @ ray), 0.0))
    return weight * max(bend, drift), weight


def ray_margins(at: Linearisation, ray: Array) -> Margins:
    """Return the slacks that each affine constraint gains along a ray, in their units."""
    sizes = at.ray_sizes(ray)
    return lambda owner, rows: slacks(rows.A @ ray) / sizes.along(owner, rows)


def _unboundedness_error(at: Linearisation, ray: Array | None, seeds: Cuts) -> float:
    if ray is None or (found := ray_error(at, ray))[0] == inf:
        return inf
    drifts = _violations(at.problem, ray_margins(at, ray), seeds)
    return largest(np.append(found[1] * drifts, found[0]))


def _violations(problem: NonlinearSIP, margins: Margins, seeds: Cuts) -> Array:
    """Return how far the least margin of each constraint is below zero."""
    least = [
        lowest(problem.families[owner], partial(margins, owner), rows)
        for owner, _, rows in problem.split(seeds)
    ]
    return np.maximum(-np.array(least), 0.0)


def _lost_violations(at: Linearisation) -> Array:
    """Return each constraint's violation at those of its probes where g is a false zero."""
    problem, found = at.problem, np.zeros(len(at.problem.families))

    def at_probes(family: Family, x: Array) -> Array:
        return family.values(family.probes, problem.clipped(x), finite=False)[:, 0]

    for owner in at.slopes:
        family = problem.families[owner]
        value = at_probes(family, at.x)
        true = without_false_zeros(
            partial(at_probes, family), problem.clipped(0 * at.x), at.x, value
        )
        lost = np.where(true != value, np.minimum(true, 0.0), 0.0)
        found[owner] = min(largest(lost / at.sizes.along(owner, family.probes)), 1.0)
    return found


def dual_measure(problem: NonlinearSIP, result: object) -> tuple[Cuts, Array]:
    """Return the cuts that carry a result's multipliers, and those. Absent ones are zero."""
    rows, n, m = problem.ordinary, problem.size, problem.b.size
    y = finite_vector(getattr(result, "y", np.zeros(m)), m)
    z = finite_vector(getattr(result, "bound_multipliers", np.zeros(n)), n)
    absent = [()] * len(problem.families)
    indices, weights = (getattr(result, name, absent) for name in ("active_indices", "multipliers"))
    if y is None or z is None:
        raise Misshapen("y" if y is None else "bound_multipliers")
    if not len(indices) == len(weights) == len(absent):
        raise Misshapen("active_indices", "multipliers")
    prices = np.append(y, rows.A[m:, 0] @ z)
    prices = np.where(problem.is_equation(rows), prices, np.maximum(prices, 0.0))
    cuts, parts = [rows], [prices[:, None]]
    for owner, family in enumerate(problem.families):
        points = family.domain.inward(np.asarray(indices[owner], float))
        own = np.asarray(weights[owner], float)
        if points is None or ((pieces := family.domain.locate(points)) < 0).any():
            raise Misshapen("active_indices")
        if own.size != len(points) * family.width or not np.isfinite(own).all():
            raise Misshapen("multipliers")
        cuts.append(problem.cuts(owner, family.rows(pieces, points)))
        parts.append(own.reshape(-1, family.width))
    padded = [np.pad(part, ((0, 0), (0, problem.width - part.shape[1]))) for part in parts]
    return Cuts.join(*cuts), np.concatenate(padded)


def dual_fields(problem: NonlinearSIP, cuts: Cuts, multipliers: Array) -> dict[str, Any]:
    """Return the fields of a result that hold these multipliers."""
    indices, weights = [], []
    for owner, own, rows in problem.split(cuts):
        family, order = problem.families[owner], np.lexsort(rows.points.T[::-1])
        entries = slice(family.width) if isinstance(family.constraint, ConeForAll) else 0
        indices.append(family.domain.outward(rows.points[order]))
        weights.append(multipliers[own][order, entries])
    ordinary, own, m = problem.ordinary, cuts.owners == ORDINARY, problem.b.size
    prices = np.bincount(cuts.pieces[own], multipliers[own, 0], ordinary.owners.size).astype(float)
    return {
        "active_indices": tuple(indices),
        "multipliers": tuple(weights),
        "y": prices[:m],
        "bound_multipliers": prices[m:] @ ordinary.A[m:, 0],
    }


def derivative_errors(problem: NonlinearSIP, at: ArrayLike | None) -> dict[str, float]:
    """Return the relative error of each derivative that the user gave."""
    if at is None:
        shares = np.random.default_rng(0).uniform(0.01, 0.02, problem.size)
        ahead, behind = (problem.x0 + sign * shares * positive(abs(problem.x0)) for sign in (1, -1))
        at = np.where(ahead < problem.ub, ahead, behind)
    x = problem.clipped(as_vector("at", at, problem.size))

    def error(given: Array, function: Any) -> float:
        slopes, free = Slopes(function, x, problem.lb, problem.ub), problem.lb < problem.ub
        off = np.maximum(np.abs(given - slopes.jacobian) - slopes.errors, 0.0)
        sizes = np.maximum(np.abs(given), np.abs(slopes.jacobian)).reshape(-1, x.size).max(axis=0)
        return largest(off * free / positive(sizes + slopes.curvatures * slopes.steps))

    errors = {}
    with np.errstate(all="ignore"):
        if problem.gradient is not None:
            errors["gradient"] = error(problem.given_gradient(x), problem.objective)
        for place, family in enumerate(problem.families):
            if family.has_jacobian:
                given, values = family.given_jacobian(family.probes, x), family.values
                errors[f"constraints[{place}].jacobian"] = error(
                    given, partial(values, family.probes)
                )
    return errors


verify = Verifier(general_residuals)
