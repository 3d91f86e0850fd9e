"""The conditions of a box complementarity problem. docs/methods/box.md has the formulas."""

from math import inf

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from conesolve.complementarity.box.box_map import BoxMap, box_map
from conesolve.complementarity.problems import BoxComplementarity
from conesolve.core.arrays import Array, Matrix, largest
from conesolve.core.checking import beyond_rounding, vectors
from conesolve.core.inputs import as_vector
from conesolve.core.result import Result, Status
from conesolve.core.units import LOOSE, Magnitudes, Side, rates_of
from conesolve.core.vanishing import without_false_zeros
from conesolve.linalg.operators import with_entries

_ON_THE_WAY = (0.618, 1.0)  # shares of a move; F may happen to be the same at both its ends


def box_residuals(problem: BoxComplementarity, result: Result) -> dict[str, float]:
    """Return how far x is outside the box, and from complementarity with F(x)."""
    if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return {"certificate": inf}
    (given,), F = vectors(result, x=problem.size), box_map(problem)
    x = np.clip(given, F.lb, F.ub)
    measures = BoxMeasures(F, x, value := F.value(x), F.derivative(x))
    return {
        "bounds": largest((given - x) / measures.x),
        "complementarity": measures.error(x, value),
    }


class BoxMeasures:
    """The units of x and the sizes of F at a point, which follow any rescaling of either.

    Attributes
    ----------
    x, rows
        The units of the variables and of the entries of F.
    """

    def __init__(self, F: BoxMap, x: Array, value: Array, jacobian: Matrix) -> None:
        self._F = F
        entries = jacobian.data if sp.issparse(jacobian) else jacobian
        matrix = Magnitudes(with_entries(jacobian, np.nan_to_num(entries, posinf=0, neginf=0)))
        self._terms = matrix.entries @ np.abs(x)
        # F may be far larger at the anchor than it is anywhere near x.
        constants = np.fmin(F.constants, np.abs(value) + self._terms) * (F.lb < F.ub)
        side, seeds = Side(matrix), rates_of(F.ub - F.lb)
        rates, rows = side.rates(constants, seeds)
        if not rates.all():
            rates, rows = side.rates(constants, seeds + rates_of(F.lengths) * (rates == 0))
        self.x = np.where(rates > 0, rates_of(rates), np.abs(x) + (x == 0))
        self.rows = rates_of(rows)

    def error(self, x: Array, value: Array) -> float:
        """Return the largest natural residual at that point."""
        sizes = self.rows + np.minimum(self._terms, self.rows / LOOSE)
        room = np.where(value > 0, x - self._F.lb, self._F.ub - x)
        off_zero = np.where(value == 0, 0.0, beyond_rounding(np.abs(value), self._terms) / sizes)
        errors = np.where(room == 0, 0.0, np.minimum(off_zero, room / self.x))
        if np.isnan(value).any() or np.isnan(errors).any() or self._has_false_zero(x, value):
            return inf
        near = (room / self.x < np.minimum(off_zero, LOOSE)) & (room > 0)
        move = np.where(near, -np.sign(value) * room, 0.0)
        return max(largest(errors), LOOSE * self._change(x, value, move, sizes))

    def _change(self, x: Array, value: Array, move: Array, sizes: Array) -> float:
        """Return the relative change of F on the way to the bounds that x is taken to be on.

        Where F is flat at x, the units of x are so large that any bound would count as near.
        """
        F, found = self._F, 0.0
        for share in _ON_THE_WAY if move.any() else ():
            changes = (F.value(np.clip(x + share * move, F.lb, F.ub)) - value) / sizes
            found = max(found, largest(changes[np.isfinite(changes) & (F.lb < F.ub)]))
        return found

    def _has_false_zero(self, x: Array, value: Array) -> bool:
        """Say whether x passes only because double precision has lost an entry of F."""
        F = self._F
        true = without_false_zeros(lambda at: F.value(np.clip(at, F.lb, F.ub)), F.anchor, x, value)
        off_bound = np.where(true > 0, x > F.lb, x < F.ub)
        return bool((off_bound & (np.abs(true - value) > LOOSE**6 * self._terms)).any())


def box_jacobian_errors(problem: BoxComplementarity, at: ArrayLike | None) -> dict[str, float]:
    """Return the relative error of the user's Jacobian, in the columns of variables that move."""
    if problem.jacobian is None:
        return {}
    F = box_map(problem)
    x = F.inside(F.anchor, 0.7 * F.lengths) if at is None else as_vector("at", at, problem.size)
    x, moving = np.clip(x, F.lb, F.ub), np.flatnonzero(F.lb < F.ub)
    given, numerical = (sp.csc_array(M)[:, moving] for M in (F.derivative(x), F.differences(x)))
    return {"jacobian": largest((given - numerical).data) / (largest(numerical.data) or 1.0)}
