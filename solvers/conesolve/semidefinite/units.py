"""The units of a semidefinite program. Those of a nonlinear one are of its model at a point."""

from functools import partial
from typing import NamedTuple

import numpy as np

from conesolve.core.arrays import EPS, Array, Matrix, largest, positive
from conesolve.core.units import LOOSE, Magnitudes, Side, Units, per_problem, rates_of
from conesolve.linalg.operators import is_operator, scaled, stacked, terms
from conesolve.semidefinite.matrices.blocks import Blocks
from conesolve.semidefinite.problems import NonlinearSDP

_DIFFERENCED = LOOSE**4  # the relative error that differences may leave in a derivative


class Linearization(NamedTuple):
    """The objective and the constraints (g, X) at x, with their derivatives."""

    x: Array
    f: float
    gradient: Array
    values: Array
    jacobian: Matrix


def linearized(problem: NonlinearSDP, x: Array) -> Linearization:
    """Evaluate and differentiate all functions."""
    (f, g, X), (gradient, J, A) = problem.values(x), problem.derivatives(x)
    return Linearization(x, f, gradient, np.concatenate([g, X]), stacked(J, A))


def units_at(problem: NonlinearSDP, at: Linearization, multipliers: Array | None = None) -> Units:
    """Return the units of the problem, whose Lagrangian has these multipliers."""
    if problem.is_quadratic:
        return _quadratic_units(problem)
    tie, x, (matrix, sides) = _tie_of(problem), at.x, _constraints(at)
    reach = max(largest(x), largest(problem.x0))
    rates = Side(matrix, tie_rows=tie).rates(sides)[0]
    rates = np.maximum(rates, 1 / reach) if reach else np.where(rates > 0, rates, 1.0)
    lengths = np.maximum(np.abs(x), 1 / rates)

    # The change of the Lagrangian's gradient over a short, generic step stands in for the Hessian.
    multipliers = 0 * at.values if multipliers is None else multipliers
    step = LOOSE * lengths * np.random.default_rng(0).uniform(0.5, 1.0, x.size)
    gradient, J, A = problem.derivatives(x + step)
    change = gradient - at.gradient - stacked(J, A).T @ multipliers + at.jacobian.T @ multipliers
    curvatures = np.nan_to_num(np.abs(change) / step, posinf=0.0)
    costs = np.abs(at.gradient) + curvatures * np.abs(x)
    costs = _without_vanishing(at, costs, curvatures, lengths)
    if not largest(at.gradient * lengths) > LOOSE * largest(curvatures * lengths**2):
        costs *= not _is_level_at_origin(problem)
    return Units(matrix, sides, costs, curvatures, 1 / lengths, tie_rows=tie)


def _without_vanishing(at: Linearization, costs: Array, curvatures: Array, lengths: Array) -> Array:
    """Return the costs, with 0 for the variables that are near a minimum at 0.

    Such a cost shrinks with the variable's error, so no accuracy would pass in the unit it gives.
    Its gain c^2 / P must be lost in the rounding of the objective's largest term, or else be small
    beside that term while the Newton step of the variable leads to 0.
    """
    steps = costs * rates_of(curvatures)
    top = largest(costs * np.maximum(np.abs(at.x), steps * (steps <= lengths)))
    leads_to_zero = np.abs(at.gradient - curvatures * at.x) < LOOSE**2 * costs
    vanishes = costs**2 < np.where(leads_to_zero, LOOSE**4, EPS) * top * curvatures
    return np.where(vanishes, 0.0, costs)


@per_problem
def start_lengths(problem: NonlinearSDP) -> Array:
    """Return the units that the constraints at x0 give to x, or 1 where they give none."""
    matrix, sides = _constraints(linearized(problem, problem.x0))
    return 1 / positive(Side(matrix, tie_rows=_tie_of(problem)).rates(sides)[0])


def _constraints(at: Linearization) -> tuple[Magnitudes, Array]:
    """Return the magnitudes of the coefficients and of the constants."""
    matrix = _Estimated(at.jacobian) if is_operator(at.jacobian) else _significant(at.jacobian)
    sides = np.abs(at.values - at.jacobian @ at.x)
    return matrix, sides * (sides > _DIFFERENCED * (matrix.entries @ np.abs(at.x)))


@per_problem
def _quadratic_units(problem: NonlinearSDP) -> Units:
    at, f = linearized(problem, np.zeros(problem.size)), problem.quadratic
    data = (_significant(at.jacobian), np.abs(at.values), np.abs(f.c), f.hessian.diagonal())
    return Units(*data, tie_rows=_tie_of(problem))


@per_problem
def _is_level_at_origin(problem: NonlinearSDP) -> bool:
    """Say whether f is stationary at 0, so that a small gradient near 0 sets no scale."""
    try:
        return not problem.f_derivative(np.zeros(problem.size)).any()
    except (ArithmeticError, ValueError):
        return False


def _significant(jacobian: Matrix) -> Magnitudes:
    """Leave out the entries whose share of their row is far below their column's mean share.

    The units of a matrix's rows are products and quotients, which one such entry would spoil.
    """
    entries, ones = abs(jacobian), np.ones(jacobian.shape[1])
    shares = scaled(entries, rates_of(entries @ ones), ones)
    means = shares.sum(axis=0) / np.maximum((shares > 0).sum(axis=0), 1)
    return Magnitudes(
        entries * (scaled(shares, np.ones(shares.shape[0]), rates_of(means)) > LOOSE**2)
    )


def _tie_of(problem: NonlinearSDP) -> partial[Array]:
    return partial(_tied, problem.blocks, problem.equations)


def _tied(blocks: Blocks, equations: int, rates: Array) -> Array:
    """Give entry (i, j) of the matrix the geometric mean of the rates of (i, i) and (j, j).

    A diagonal entry that has no rate takes it from the others in its row, by the same rule.
    """
    entries = rates[equations:]
    diagonal, (first, second) = entries[blocks.diagonal], blocks.pairs
    if not diagonal.all():
        off, sizes = np.flatnonzero(entries), np.zeros(diagonal.size)
        for own, other in ((first[off], second[off]), (second[off], first[off])):
            partners = np.where(diagonal[other] > 0, diagonal[other], entries[off])
            np.maximum.at(sizes, own, partners / entries[off] ** 2)
        diagonal = np.where(diagonal > 0, diagonal, rates_of(sizes))
    roots = np.sqrt(diagonal)
    return np.concatenate([rates[:equations], roots[first] * roots[second]])


class _Terms(NamedTuple):
    operator: Matrix

    def __matmul__(self, vector: Array) -> Array:
        return terms(self.operator, vector)


class _Estimated(Magnitudes):
    """The magnitudes of an operator, with root mean squares of random products for the means."""

    def __init__(self, operator: Matrix) -> None:
        self.entries, self.transposed = _Terms(operator), _Terms(operator.T)

    def of_variables(self, row_rates: Array, flipped: bool = False) -> Array:
        return (self.entries if flipped else self.transposed) @ row_rates

    def of_rows(self, rates: Array, flipped: bool = False) -> Array:
        return rates_of((self.transposed if flipped else self.entries) @ rates_of(rates))
