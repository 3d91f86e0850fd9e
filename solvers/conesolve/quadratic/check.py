"""Optimality conditions and certificates of quadratic programs."""

from math import inf

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import EPS, Array, largest, positive, row_maxima
from conesolve.core.checking import (
    Verifier,
    finite_vector,
    least_error,
    net_gain,
    objective_error,
    uncancelled,
)
from conesolve.core.result import Result, Status
from conesolve.quadratic.problems import QuadraticProgram

_FAR = 1e4  # how far x may count beyond what the constraints ask of it
_LOOSE = 1e-2  # the weight of a test that guards against odd units, not against inaccuracy
_CANCELLED = 1e-7  # the weight of the terms of Px where they cancel, which leaves room for rounding
_ROUNDED = 0.05  # the weight in the gap of what is only the rounding of Px
_STATED = 1e10  # a bound from here on stands for none
_NOISE = 1e-13  # the relative slope that a solve in double precision may leave
_FLAT = 1e6  # the weight of a ray's curvature, which is of second order in the ray's error


def quadratic_residuals(problem: QuadraticProgram, result: Result) -> dict[str, float]:
    """Return the relative residuals of (x, y, z, z_box), or of the certificate."""
    rows, n = _Rows(problem), problem.size
    if result.status == Status.INFEASIBLE:
        farkas = finite_vector(getattr(result, "certificate", None), rows.sides.size + n)
        return {"certificate": _infeasibility_error(problem, rows, farkas)}
    x = finite_vector(getattr(result, "x", None), n)
    if x is None:
        return {"shape": inf}
    if result.status == Status.UNBOUNDED:
        error = _unboundedness_error(
            problem, rows, finite_vector(getattr(result, "certificate", None), n)
        )
        return {"certificate": error, **_Conditions(problem, rows, x, inf).feasibility()}
    y, z = (
        finite_vector(getattr(result, "y", None), problem.b.size),
        finite_vector(getattr(result, "z", None), problem.h.size),
    )
    z_box = finite_vector(getattr(result, "z_box", None), n)
    if y is None or z is None or z_box is None:
        return {"shape": inf}
    objective = problem.objective(x)
    scale = max(1.0, abs(objective))
    point = _Conditions(problem, rows, x, scale)
    reported = objective_error(result, objective)
    return {
        **point.feasibility(),
        **point.optimality(np.concatenate([y, z]), z_box),
        "objective": reported / scale,
    }


class _Rows:
    """The equalities and then the inequalities, with the sizes that their data suggests."""

    def __init__(self, problem: QuadraticProgram) -> None:
        A, G = problem.A, problem.G
        if not problem.h.size or not problem.b.size:
            self.matrix = G if problem.h.size else A
        elif sp.issparse(A) or sp.issparse(G):
            self.matrix = sp.vstack([sp.csr_array(A), sp.csr_array(G)], format="csr")
        else:
            self.matrix = np.vstack([A, G])
        sides = np.concatenate([problem.b, problem.h])
        self.void = np.isinf(sides)
        self.sides = np.where(self.void, 0.0, sides)
        self.equality = np.arange(sides.size) < problem.b.size
        self.magnitudes = abs(self.matrix)
        self.sizes = positive(row_maxima(self.magnitudes))
        # How far from the origin the constraints push x. Slack ones, however far, do not count.
        pushed = self.violations(-self.sides) / self.sizes
        self.reach = max(largest(pushed), largest(np.clip(0.0, problem.lb, problem.ub)))

    def violations(self, miss: Array) -> Array:
        return np.where(self.equality, np.abs(miss), np.maximum(miss, 0.0) * ~self.void)

    def admissible(self, multipliers: Array) -> Array:
        return np.where(self.equality, multipliers, np.maximum(multipliers, 0.0) * ~self.void)


class _Conditions:
    """The conditions at x, where an error of the objective counts against `scale`.

    Each row and each variable is measured against its own terms, so a small one cannot hide behind
    a large one. Those terms count only up to the size that the data suggests, so diverging x or
    multipliers cannot pass by their size.
    """

    def __init__(self, problem: QuadraticProgram, rows: _Rows, x: Array, scale: float) -> None:
        self._problem, self._rows, self._x, self._scale = problem, rows, x, scale
        self._miss = rows.matrix @ x - rows.sides
        self._terms = rows.magnitudes @ np.abs(x)
        # A variable's unit is 1, or less if all the data or the objective's slope says so.
        bounds = np.nan_to_num([problem.lb, problem.ub], posinf=0.0, neginf=0.0)
        extent = max(largest(rows.sides / rows.sizes), largest(bounds))
        self._bend = np.sqrt(np.maximum(problem.P.diagonal(), 0.0) / scale)
        steepness = _LOOSE * np.maximum(np.abs(problem.c) / scale, self._bend)
        unit = min(1.0, max(extent, largest(x)) / _LOOSE) if extent else 1.0
        self._units = 1 / np.maximum(1 / unit, steepness)
        floors = np.minimum(rows.sizes, rows.magnitudes @ self._units)
        ceilings = rows.sizes * max(rows.reach, _FAR)
        self._row_units = positive(floors + np.abs(rows.sides) + np.minimum(self._terms, ceilings))

    def feasibility(self) -> dict[str, float]:
        problem, rows, x = self._problem, self._rows, self._x
        errors = rows.violations(self._miss) / self._row_units
        outside = np.maximum(np.maximum(problem.lb - x, x - problem.ub), 0.0)
        return {
            "equalities": largest(errors[rows.equality]),
            "inequalities": largest(errors[~rows.equality]),
            "bounds": largest(outside / (self._units + np.abs(x))),
        }

    def optimality(self, given: Array, given_box: Array) -> dict[str, float]:
        """Measure stationarity, and the error of the objective to first order."""
        problem, rows, x, scale = self._problem, self._rows, self._x, self._scale
        multipliers = rows.admissible(given)
        z_box, bounds = _admissible_box(problem, given_box)
        wrong_signs = np.abs(given - multipliers) @ rows.magnitudes + np.abs(given_box - z_box)
        curvature = problem.P @ x
        slope = curvature + problem.c + multipliers @ rows.matrix
        lack = np.abs(slope + z_box)
        pulls = np.abs(multipliers) @ rows.magnitudes + np.abs(z_box)
        cost = max(largest(problem.c) or largest(problem.P.diagonal()), largest(curvature)) or 1.0
        products = abs(problem.P) @ np.abs(x)
        terms = np.abs(problem.c) + np.minimum(products + pulls, cost) + _CANCELLED * products
        errors = np.maximum(lack + EPS * pulls, wrong_signs) / (min(1.0, cost) + terms)

        # A small slope still matters if its variable can go far. The floor is then the slope that
        # would change the objective by `scale` over the distance that the column suggests.
        floors = scale * (self._bend + (~rows.void / self._row_units) @ rows.magnitudes)
        room = np.abs(np.where(slope > 0, problem.lb, problem.ub) - x)
        gains = np.where(slope == 0, 0.0, np.abs(slope) * room) / scale
        distant = _LOOSE * np.minimum(gains, lack / positive(floors + terms))
        # Without curvature nothing but a bound need stop it, so a stated bound counts in full.
        reachable = np.where((self._bend == 0) & (room < _STATED), room, 0.0)
        excess = np.maximum(np.minimum(lack, np.abs(slope)) - _NOISE * (floors + terms), 0.0)
        distant = np.maximum(distant, _LOOSE * excess * reachable / scale)

        slackness = np.abs(multipliers) @ np.maximum(np.abs(self._miss) - EPS * self._terms, 0.0)
        gap = max(slackness, abs(multipliers @ self._miss)) + np.abs(z_box) @ np.abs(x - bounds)
        gap += (lack - (1 - _ROUNDED) * np.minimum(lack, EPS * products)) @ np.abs(x)
        return {"stationarity": largest(np.maximum(errors, distant)), "gap": gap / scale}


def _infeasibility_error(problem: QuadraticProgram, rows: _Rows, farkas: Array | None) -> float:
    """Measure a Farkas vector. An error e shows that no feasible x is below 1/e in scaled size.

    Each column must also cancel against its own terms, so that a small coefficient is not noise.
    """
    if (problem.lb > problem.ub).any():
        return 0.0
    if farkas is None:
        return inf
    given = rows.admissible(farkas[: -problem.size])
    columns = positive(row_maxima((sp.diags_array(~rows.void / rows.sizes) @ rows.magnitudes).T))

    def error(multipliers: Array) -> float:
        # The best multipliers of the bounds follow from the others, where the result uses one.
        combined, terms = multipliers @ rows.matrix, np.abs(multipliers) @ rows.magnitudes
        z_box, bounds = _admissible_box(problem, -combined * (farkas[-problem.size :] != 0))
        gain = net_gain(-multipliers, rows.sides) - z_box @ bounds - 4 * EPS * terms @ abs(bounds)
        if not gain > 0:
            return inf
        lack = np.abs(combined + z_box)
        overall = largest((lack + EPS * terms * (z_box == 0)) / columns) * (rows.reach or 1.0)
        return max(overall / gain, uncancelled(lack, terms))

    return least_error(error, given, rows.sizes)


def _unboundedness_error(problem: QuadraticProgram, rows: _Rows, given: Array | None) -> float:
    """Measure a ray. An error e shows that no KKT point is below 1/e in scaled size.

    Each row must also cancel against its own terms, and the curvature must be that of rounding.
    """
    if given is None:
        return inf
    # The bounds must hold exactly, so the part of the ray that would cross one is dropped.
    given = np.where(np.isinf(np.where(given > 0, problem.ub, problem.lb)), given, 0.0)
    magnitudes = abs(problem.P)
    sizes = np.concatenate([rows.sizes, positive(row_maxima(magnitudes))])

    def error(ray: Array) -> float:
        gain = net_gain(-problem.c, ray)
        if not gain > 0:
            return inf
        bend, bend_terms = problem.P @ ray, magnitudes @ np.abs(ray)
        drift = np.concatenate([rows.violations(rows.matrix @ ray), np.abs(bend)])
        terms = np.concatenate([rows.magnitudes @ np.abs(ray), bend_terms])
        overall = max(largest(drift / sizes), EPS * largest(ray)) * largest(problem.c) / gain
        curvature = float(ray @ bend / (np.abs(ray) @ bend_terms or 1.0))
        return max(overall, uncancelled(drift, terms), _FLAT * curvature)

    return least_error(error, given, np.ones(problem.size))


def _admissible_box(problem: QuadraticProgram, z_box: Array) -> tuple[Array, Array]:
    """Return the multipliers without those of infinite bounds, and the bound of each."""
    bounds = np.where(z_box > 0, problem.ub, problem.lb)
    finite = np.isfinite(bounds)
    return z_box * finite, np.where(finite, bounds, 0.0)


verify = Verifier(quadratic_residuals)
