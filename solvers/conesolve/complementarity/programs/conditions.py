"""Optimality conditions and certificates of cone programs."""

from functools import partial
from math import inf
from typing import Any

import numpy as np

from conesolve.compiled import kernel
from conesolve.complementarity.problems import ConeProgram
from conesolve.cones import ConeProduct
from conesolve.cones.product import TINY
from conesolve.core.arrays import EPS, Array, largest
from conesolve.core.checking import (
    least_error,
    net_gain,
    objective_error,
    uncancelled,
    vectors,
)
from conesolve.core.result import Result, Status
from conesolve.core.units import LOOSE, Magnitudes, Units, per_problem


def block_maxima(cone: ConeProduct, magnitudes: Array) -> Array:
    """Give each entry of a cone its block's largest magnitude."""
    return magnitudes if cone.is_orthant else cone.per_entry(cone.maxima(magnitudes))


def outside(cone: ConeProduct, vector: Array, *, dual: bool = False) -> Array:
    """Give each entry its block's distance below the cone. Free ones must be 0 in the dual."""
    errors = np.abs(vector) if dual else np.zeros(vector.size)
    heads, tails = vector[cone.heads], np.square(vector[: cone.dim])
    if not cone.is_orthant:
        # In a rotated cone one entry nearly equals the head, so it is taken off that first.
        tails[cone.heads] = 0.0
        squares = np.add.reduceat(tails, cone.heads)
        leads = tails > 0.5 * squares[cone.owner]
        lead = np.add.reduceat(np.abs(vector[: cone.dim]) * leads, cone.heads)
        rest = np.add.reduceat(tails * ~leads, cone.heads)
        heads = (heads - lead) - rest / (np.sqrt(squares) + lead + TINY)
    errors[: cone.dim] = np.maximum(-heads, 0.0)[cone.owner]
    return errors


@per_problem
def units_of(problem: ConeProgram) -> Units:
    """Return the units of a cone program. The entries of a cone share theirs."""
    tie = partial(block_maxima, problem.cone)
    return Units(
        Magnitudes(problem.A), np.abs(problem.b), tie(np.abs(problem.c)), tie_variables=tie
    )


def cone_program_residuals(problem: ConeProgram, result: Result) -> dict[str, float]:
    """Return the relative residuals of (x, z), or of the certificate."""
    n, m = problem.size, problem.b.size
    if result.status == Status.INFEASIBLE:
        (farkas,) = vectors(result, certificate=m)
        return {"certificate": _infeasibility_error(problem, units_of(problem), farkas)}
    if result.status == Status.UNBOUNDED:
        units, (x, ray) = units_of(problem), vectors(result, x=n, certificate=n)
        point = _Conditions(problem, units, x, units.typical)
        return {"certificate": _unboundedness_error(problem, units, ray), **point.feasibility()}
    return cone_solution_residuals(problem, result, *vectors(result, x=n, z=m))


@kernel("checks")
def cone_solution_residuals(
    problem: ConeProgram, result: Result, x: Array, z: Array
) -> dict[str, float]:
    """Return the residuals of a finite (x, z), and of the objective that `result` reports."""
    units, objective = units_of(problem), problem.objective(x)
    size = units.objective(objective, problem.offset)
    point = _Conditions(problem, units, x, size)
    return {
        **point.feasibility(),
        **point.optimality(z),
        "objective": objective_error(result, objective, size, problem.offset),
    }


class _Conditions:
    """The conditions at x, where an error of the objective counts against `size`."""

    def __init__(self, problem: ConeProgram, units: Units, x: Array, size: float) -> None:
        self._problem, self._units, self._x, self._size = problem, units, x, size
        self._miss, self._outside = problem.A @ x - problem.b, outside(problem.cone, x)
        lengths = np.abs(x)
        self._lengths = block_maxima(problem.cone, lengths)
        # A small entry of a cone is known only to a share of the largest.
        self._terms = units.matrix.entries @ np.maximum(lengths, LOOSE * self._lengths)

    def feasibility(self) -> dict[str, float]:
        units, in_cone = self._units, 0.0
        sizes = units.row_sizes(self._terms, self._size)
        if self._outside.any():
            in_cone = (self._outside * units.variable_rates(sizes, self._size)).max()
        return {"equations": largest(self._miss / sizes), "x_in_cone": in_cone}

    def optimality(self, z: Array) -> dict[str, float]:
        """Measure the dual constraints, and the error of the objective to first order."""
        problem, units, x, miss = self._problem, self._units, self._x, self._miss
        if units.is_flat:
            return {"y_in_cone": 0.0, "gap": 0.0, "distant_gap": 0.0}
        cone, y, weights = problem.cone, problem.c - z @ problem.A, np.abs(z)
        terms = block_maxima(cone, units.matrix.transposed @ weights)
        y_outside, y_lengths = outside(cone, y, dual=True), block_maxima(cone, np.abs(y))
        shares = np.ones(x.size)  # so that a cone counts once
        shares[: cone.dim] = 1 / cone.sizes[cone.owner]

        # c'x - b'z = x'y + z'(Ax - b). Each part is a first-order error of the objective.
        parts = abs(float(x @ y)) + abs(float(z @ miss))
        errors: tuple[Any, ...] = (
            abs(float(problem.c @ x - problem.b @ z)),
            float(self._outside @ (shares * y_lengths)),
            float(y_outside @ (shares * self._lengths)),
            parts - 4 * EPS * float(np.abs(x) @ np.abs(y) + weights @ self._terms),
            LOOSE * float(weights @ np.maximum(np.abs(miss) - 4 * EPS * self._terms, 0.0)),
        )
        sizes = units.slope_sizes(terms, self._size)
        # The gap that a dual violation would open if x moved by one unit, not only at this x.
        distant = largest(y_outside / (sizes + self._size / units.x))
        return {
            "y_in_cone": ((y_outside + EPS * terms) / sizes).max(),
            "gap": max(errors) / self._size,
            "distant_gap": LOOSE * distant,
        }


def _infeasibility_error(problem: ConeProgram, units: Units, farkas: Array) -> float:
    """Measure a Farkas vector. An error e shows that no feasible x is within 1/e of its units.

    Each cone must also hold against its own terms, so that a small coefficient is not noise.
    """
    # A cone has the unit of its smallest entry, but a feasible x is as large as its largest.
    own = units.x * units.matrix.of_variables(1 / units.rows)
    lengths = np.maximum(units.far_x(units.sides), units.x / own.min(where=own > 0, initial=1.0))
    cone = problem.cone

    def error(z: Array) -> float:
        gain = net_gain(problem.b, z)
        if not gain > 0:
            return inf
        terms = block_maxima(cone, units.matrix.transposed @ np.abs(z))
        y = -(z @ problem.A)
        y[cone.heads] -= 4 * EPS * terms[cone.heads]
        lack = outside(cone, y, dual=True)
        lack[cone.dim :] += 4 * EPS * terms[cone.dim :]
        return max(largest(lack * lengths) / gain, uncancelled(lack, terms))

    return least_error(error, farkas, units.rows)


def _unboundedness_error(problem: ConeProgram, units: Units, given: Array) -> float:
    """Measure a ray. An error e shows that no dual feasible z is within 1/e of its units.

    Each row must also cancel against its own terms.
    """
    cone, prices = problem.cone, units.far_multipliers()

    def error(ray: Array) -> float:
        ray = np.concatenate([cone.project(ray[: cone.dim]), ray[cone.dim :]])
        gain = net_gain(-problem.c, ray)
        if not gain > 0:
            return inf
        drift, terms = np.abs(problem.A @ ray), units.matrix.entries @ np.abs(ray)
        overall = largest((drift + 4 * EPS * terms) * prices) / gain
        return max(overall, uncancelled(drift, terms))

    return least_error(error, given, 1 / units.x)
