"""When an exchange method stops on a `NonlinearSIP`, and the result that it gives."""

from math import inf, nan
from typing import Any

import numpy as np

from conesolve.checks.semi_infinite import GeneralConditions
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.semi_infinite.general.program import (
    ORDINARY,
    Cuts,
    NonlinearSIP,
    NonlinearSIPResult,
    dual_fields,
)
from conesolve.semi_infinite.subproblem.general_relaxation import GeneralRelaxation
from conesolve.semi_infinite.subproblem.rounds import Examined, Iterate, StoppingRule

_SHARE = 0.5  # of the tolerance, since the check's own search may find a little more
_SOLVED = {
    True: "The check passes, and the dual bound proves that x is a global minimum.",
    False: "The check passes: x is a KKT point. That is a local property, so another x0 may lead "
    "to a better one.",
}
_NONE_FEASIBLE = (
    "No feasible point was found from x0 or from points around it. The problem may be infeasible, "
    "which a local method cannot prove of a ForAll. Try another x0."
)
_DIVERGED = "The iterates grew without end. The objective is probably unbounded below."


class GeneralStopping(StoppingRule[Cuts, NonlinearSIPResult]):
    """The conditions of the check, with the methods' search of each index set."""

    def __init__(self, problem: NonlinearSIP, relaxation: GeneralRelaxation, run: Run) -> None:
        super().__init__(problem, relaxation, run)
        self._problem, self._relaxation = problem, relaxation

    def examine(self, iterate: Iterate[Cuts]) -> Examined[Cuts]:
        """Search each index set for the iterate's worst index points."""
        return Examined(iterate, *self._relaxation.minima(self._relaxation.at(iterate.x).margins))

    def feasible(self, examined: Examined[Cuts]) -> bool:
        """Say whether the violation is within the tolerance, also in the check's measure."""
        tol, worst = _SHARE * self._run.tol, examined.minima.take(examined.margins < 0)
        if not examined.violation <= tol:
            return False
        point, y = self._relaxation.conditions(examined.iterate, worst)
        found = point.residuals(y if self._relaxation.ray is None else None)
        return found["violation"] <= tol and found["bounds_and_equations"] <= tol

    def _bound(self, iterate: Iterate[Cuts]) -> float:
        point, y = self._relaxation.conditions(iterate)
        return point.bound(point.dual(y))

    def _proves_value(self, iterate: Iterate[Cuts]) -> bool:
        return self._relaxation.optimality_error(iterate) <= _SHARE * self._run.tol

    def _infeasible(self, iterate: Iterate[Cuts]) -> Iterate[Cuts] | None:
        """Find a certificate in which at most one bound of a variable has a multiplier."""
        rows, problem = iterate.rows, self._problem
        bounds = np.flatnonzero((rows.owners == ORDINARY) & (rows.pieces >= problem.b.size))
        multipliers, sides = iterate.multipliers.copy(), rows.A[bounds, 0]
        net = sides @ (multipliers[bounds, 0] @ sides)
        multipliers[bounds, 0] = np.where(problem.is_equation(rows)[bounds], net, net.clip(0))
        shares = multipliers[:, 0] / np.where(iterate.weights > 0, iterate.multipliers[:, 0], 1.0)
        netted = iterate._replace(multipliers=multipliers, weights=iterate.weights * shares)
        return super()._infeasible(netted)

    def _proves_infeasible(self, iterate: Iterate[Cuts]) -> bool:
        point = GeneralConditions(self._relaxation.at(iterate.x), 0 * iterate.x, iterate.rows)
        error = point.farkas_error(point.padded(iterate.multipliers), self._run.tol)
        return error <= _SHARE * self._run.tol

    def _why_stalled(self, iterate: Iterate[Cuts]) -> str:
        if (fault := self._relaxation.fault) is not None:
            if not fault.overflow:
                raise fault
            return f"The iterates led to where {fault}. The objective may be unbounded below."
        if iterate.status is Status.INFEASIBLE and not self._problem.is_affine:
            return _NONE_FEASIBLE
        return _DIVERGED if self._relaxation.diverged(iterate) else super()._why_stalled(iterate)

    def _finish(self, status: Status, at: Examined[Cuts], message: str = "") -> NonlinearSIPResult:
        problem = self._problem
        iterate = at.iterate.take((at.iterate.weights > 0) & (status is not Status.UNBOUNDED))
        bounding = problem.is_convex and (status is Status.SOLVED or self._proves_value(iterate))
        return self._run.finish(
            NonlinearSIPResult,
            status,
            _SOLVED[problem.is_convex] if status is Status.SOLVED else message,
            **general_fields(problem, status, iterate, self._bound(iterate) if bounding else -inf),
            violation=nan if status is Status.INFEASIBLE else at.violation,
            largest_subproblem=self._relaxation.largest,
            certificate=self._relaxation.ray if status is Status.UNBOUNDED else None,
        )


def general_fields(
    problem: NonlinearSIP, status: Status, iterate: Iterate[Cuts], bound: float
) -> dict[str, Any]:
    """Describe an iterate whose multipliers give this dual bound."""
    infinite = {Status.INFEASIBLE: inf, Status.UNBOUNDED: -inf}
    return {
        "x": iterate.x.copy(),
        "objective": infinite.get(status, problem.objective(iterate.x)),
        "lower_bound": infinite.get(status, bound),
        "local": not (problem.is_convex or status in infinite),
        **dual_fields(problem, iterate.rows, iterate.multipliers),
    }
