"""Optimality conditions and certificates of quadratic programs."""

from math import inf

import numpy as np
import scipy.sparse as sp

from conesolve.compiled import kernel
from conesolve.core.arrays import EPS, Array, largest
from conesolve.core.checking import (
    Verifier,
    beyond_rounding,
    least_error,
    net_gain,
    objective_error,
    uncancelled,
    vectors,
)
from conesolve.core.result import Result, Status
from conesolve.core.units import LOOSE, NOISE, Magnitudes, Units, per_problem, rates_of
from conesolve.linalg.operators import stacked
from conesolve.quadratic.problems import QuadraticProgram


class Rows:
    """The equalities and then the inequalities, with the program's `units`."""

    def __init__(self, problem: QuadraticProgram) -> None:
        matrix, self.equations = stacked(problem.A, problem.G), problem.b.size
        sides = np.concatenate([problem.b, problem.h])
        self.held = sides < inf
        if not self.held.all():
            matrix, sides = sp.diags_array(1.0 * self.held) @ matrix, np.where(self.held, sides, 0)
        self.matrix, self.transposed, self.sides = matrix, matrix.T, sides
        self.magnitudes, self.curvatures = Magnitudes(matrix), abs(problem.P)
        self.least_multipliers = np.zeros(sides.size)
        self.least_multipliers[: self.equations] = -inf
        diagonal = problem.P.diagonal()
        self.straight = diagonal <= 0
        seeds = rates_of(np.abs(problem.lb)) + rates_of(np.abs(problem.ub))
        self.units = Units(self.magnitudes, np.abs(sides), np.abs(problem.c), diagonal, seeds)

    def violations(self, miss: Array) -> Array:
        """Return by how much each row is violated."""
        return np.abs(np.maximum(miss, self.least_multipliers))

    def admissible(self, multipliers: Array) -> Array:
        """Return the multipliers without those of the wrong sign or of a row with no side."""
        return np.maximum(multipliers, self.least_multipliers) * self.held


rows_of = per_problem(Rows)


def quadratic_residuals(problem: QuadraticProgram, result: Result) -> dict[str, float]:
    """Return the relative residuals of (x, y, z, z_box), or of the certificate."""
    n = problem.size
    if result.status == Status.INFEASIBLE:
        if (problem.lb > problem.ub).any():
            return {"certificate": 0.0}
        (farkas,) = vectors(result, certificate=problem.b.size + problem.h.size + n)
        return {"certificate": _infeasibility_error(problem, rows_of(problem), farkas)}
    if result.status == Status.UNBOUNDED:
        rows, (x, ray) = rows_of(problem), vectors(result, x=n, certificate=n)
        point = _Conditions(problem, rows, x, rows.units.typical)
        return {"certificate": _unboundedness_error(problem, rows, ray), **point.feasibility()}
    answer = vectors(result, x=n, y=problem.b.size, z=problem.h.size, z_box=n)
    return quadratic_solution_residuals(problem, result, *answer)


@kernel("checks")
def quadratic_solution_residuals(
    problem: QuadraticProgram, result: Result, x: Array, y: Array, z: Array, z_box: Array
) -> dict[str, float]:
    """Return the residuals of a finite answer, and of the objective that `result` reports."""
    rows, curvature = rows_of(problem), problem.P @ x
    objective = float(x @ (0.5 * curvature + problem.c)) + problem.offset
    size = rows.units.objective(objective, problem.offset)
    point = _Conditions(problem, rows, x, size)
    return {
        **point.feasibility(),
        **point.optimality(curvature, np.concatenate([y, z]), z_box, objective),
        "objective": objective_error(result, objective, size, problem.offset),
    }


class _Conditions:
    """The conditions at x, where an error of the objective counts against `size`."""

    def __init__(self, problem: QuadraticProgram, rows: Rows, x: Array, size: float) -> None:
        self._problem, self._rows, self._x, self._size = problem, rows, x, size
        self._miss, self._lengths = rows.matrix @ x - rows.sides, np.abs(x)
        self._terms = rows.magnitudes.entries @ self._lengths

    def feasibility(self) -> dict[str, float]:
        problem, rows, x, units = self._problem, self._rows, self._x, self._rows.units
        sizes = units.row_sizes(self._terms, self._size)
        errors = rows.violations(self._miss) / sizes
        outside = np.maximum(problem.lb - x, x - problem.ub)
        if (bounds := outside.max()) > 0:
            rates = units.variable_rates(sizes, self._size)
            bounds = (outside * np.maximum(rates, 1 / (self._lengths + units.x))).max()
        return {
            "equalities": errors[: rows.equations].max(initial=0.0),
            "inequalities": errors[rows.equations :].max(initial=0.0),
            "bounds": max(bounds, 0.0),
        }

    def optimality(
        self, curvature: Array, given: Array, given_box: Array, objective: float
    ) -> dict[str, float]:
        """Measure stationarity, and the error of the objective to first order."""
        problem, rows, x, size = self._problem, self._rows, self._x, self._size
        units, lengths = rows.units, self._lengths
        if units.is_flat:
            return {"stationarity": 0.0, "gap": 0.0}
        multipliers = rows.admissible(given)
        z_box, bounds = _admissible_box(problem, given_box)
        slope = curvature + problem.c + rows.transposed @ multipliers
        lack, weights, box_weights = np.abs(slope + z_box), np.abs(multipliers), np.abs(z_box)
        products = rows.curvatures @ lengths
        terms = products + rows.magnitudes.transposed @ weights + box_weights
        sizes = units.slope_sizes(terms, size)
        wrong_signs = np.abs(given_box - z_box)
        if (wrong := given - multipliers).any():
            wrong_signs += rows.magnitudes.transposed @ np.abs(wrong)
        stationarity = (np.maximum(lack + EPS * terms, wrong_signs) / sizes).max()

        # Without curvature nothing but a bound need stop a variable, so its slope counts that far.
        excess = np.minimum(lack, np.abs(slope)) * rows.straight - NOISE * sizes
        if excess.max() > 0:
            room = np.abs(np.where(slope > 0, problem.lb, problem.ub) - x)
            gain = (excess * room)[room < inf].max(initial=0.0)
            reached = min(size, abs(objective - problem.offset) + LOOSE**3 * size)
            stationarity = max(stationarity, LOOSE * gain / reached)

        slackness = weights @ beyond_rounding(np.abs(self._miss), self._terms)
        gap = max(slackness, abs(multipliers @ self._miss)) + box_weights @ np.abs(x - bounds)
        gap += beyond_rounding(lack, products) @ lengths
        return {"stationarity": stationarity, "gap": gap / size}


def _infeasibility_error(problem: QuadraticProgram, rows: Rows, farkas: Array) -> float:
    """Measure a Farkas vector. An error e shows that no feasible x is within 1/e of its units.

    Each column must also cancel against its own terms, so that a small coefficient is not noise.
    """
    lengths = rows.units.far_x(rows.violations(-rows.sides))

    def error(multipliers: Array) -> float:
        # The best multipliers of the bounds follow from the others, where the result uses one.
        combined = rows.transposed @ multipliers
        terms = rows.magnitudes.transposed @ np.abs(multipliers)
        z_box, bounds = _admissible_box(problem, -combined * (farkas[-problem.size :] != 0))
        gain = net_gain(-multipliers, rows.sides) - z_box @ bounds - 4 * EPS * terms @ abs(bounds)
        if not gain > 0:
            return inf
        lack = np.abs(combined + z_box)
        overall = largest((lack + EPS * terms * (z_box == 0)) * lengths)
        return max(overall / gain, uncancelled(lack, terms))

    return least_error(error, rows.admissible(farkas[: -problem.size]), rows.units.rows)


def _unboundedness_error(problem: QuadraticProgram, rows: Rows, given: Array) -> float:
    """Measure a ray. An error e shows that no KKT point is within 1/e of its units.

    Each row must also cancel against its own terms, and the curvature must be that of rounding.
    """
    # The bounds must hold exactly, so the part of the ray that would cross one is dropped.
    given = np.where(np.isinf(np.where(given > 0, problem.ub, problem.lb)), given, 0.0)
    units = rows.units
    partners = np.concatenate([units.far_multipliers(), units.x])

    def error(ray: Array) -> float:
        gain = net_gain(-problem.c, ray)
        if not gain > 0:
            return inf
        bend, bend_terms = problem.P @ ray, rows.curvatures @ np.abs(ray)
        drift = np.concatenate([rows.violations(rows.matrix @ ray), np.abs(bend)])
        terms = np.concatenate([rows.magnitudes.entries @ np.abs(ray), bend_terms])
        # The curvature is of second order in the ray's error.
        curvature = float(ray @ bend / (np.abs(ray) @ bend_terms or 1.0)) / LOOSE**3
        return max(largest(drift * partners) / gain, uncancelled(drift, terms), curvature)

    return least_error(error, given, 1 / units.x)


def _admissible_box(problem: QuadraticProgram, z_box: Array) -> tuple[Array, Array]:
    """Return the multipliers without those of infinite bounds, and the bound of each."""
    bounds = np.where(z_box > 0, problem.ub, problem.lb)
    finite = np.isfinite(bounds)
    return z_box * finite, np.where(finite, bounds, 0.0)


verify = Verifier(quadratic_residuals)
