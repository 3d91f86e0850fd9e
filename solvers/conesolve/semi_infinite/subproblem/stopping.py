"""When an exchange method stops on a `SemiInfiniteProgram`, and the result that it gives."""

from math import inf, nan
from typing import Any

import numpy as np

from conesolve.core.arrays import largest
from conesolve.core.result import Check, Status
from conesolve.core.run import Run
from conesolve.semi_infinite.check import dual_residuals, infeasibility_error, violation_price
from conesolve.semi_infinite.problems import Rows, SemiInfiniteProgram, SemiInfiniteResult
from conesolve.semi_infinite.subproblem.relaxation import LinearRelaxation
from conesolve.semi_infinite.subproblem.rounds import Examined, Iterate, StoppingRule


class LinearStopping(StoppingRule[Rows, SemiInfiniteResult]):
    """Step 1 of the paper, with the dual conditions of the check."""

    def __init__(
        self, problem: SemiInfiniteProgram, relaxation: LinearRelaxation, run: Run
    ) -> None:
        super().__init__(problem, relaxation, run)
        self._problem, self._search, self._relaxation = problem, relaxation.search, relaxation
        self._balanced = relaxation.scaling

    def examine(self, iterate: Iterate[Rows]) -> Examined[Rows]:
        """Search T for the iterate's worst index points."""
        found = self._search.minima(lambda rows: self._problem.margins(rows, iterate.x))
        return Examined(iterate, *found)

    def feasible(self, examined: Examined[Rows]) -> bool:
        """Say whether the violation is within the tolerance, also by what it does to c'x."""
        iterate, tol = examined.iterate, self._run.tol
        if not examined.violation <= tol:
            return False
        price = violation_price(self._problem, iterate.x, iterate.rows, iterate.multipliers)
        return examined.violation * price <= tol

    def _proves_infeasible(self, iterate: Iterate[Rows]) -> bool:
        return (
            infeasibility_error(self._problem, iterate.rows, iterate.multipliers) <= self._run.tol
        )

    def _proves_value(self, iterate: Iterate[Rows]) -> bool:
        problem, rows, nu = self._problem, iterate.rows, iterate.multipliers
        # Nearly dependent columns can hide a large dual error, which orthogonal ones show.
        z = ((problem.c - nu @ rows.A) @ self._balanced.basis)[problem.cone.dim :]
        if not largest(z) <= self._run.tol**0.5 * self._balanced.cost:
            return False
        residuals = dual_residuals(problem, iterate.x, rows, nu)
        return Check(residuals, self._run.tol).passed

    def _finish(self, status: Status, at: Examined[Rows], message: str = "") -> SemiInfiniteResult:
        iterate = at.iterate.take((at.iterate.weights > 0) & (status is not Status.UNBOUNDED))
        bounding = status is Status.SOLVED or self._proves_value(iterate)
        path = self._relaxation.newton_path
        return self._run.finish(
            SemiInfiniteResult,
            status,
            message,
            **result_fields(self._problem, status, iterate, bounding=bounding),
            violation=nan if status is Status.INFEASIBLE else at.violation,
            largest_subproblem=self._relaxation.largest,
            handed_over=self._relaxation.handed_over,
            certificate=self._relaxation.ray if status is Status.UNBOUNDED else None,
            newton_path=path if path is not None and (path[-1] == iterate.x).all() else None,
        )


def result_fields(
    problem: SemiInfiniteProgram, status: Status, iterate: Iterate[Rows], *, bounding: bool
) -> dict[str, Any]:
    """Describe an iterate. `bounding` says that its multipliers are dual feasible."""
    x, rows, cone = iterate.x, iterate.rows, problem.cone
    order = np.lexsort(rows.points.T[::-1])
    infinite = {Status.INFEASIBLE: inf, Status.UNBOUNDED: -inf}
    bound = float(rows.b @ iterate.multipliers) + problem.offset if bounding else -inf
    return {
        "x": x,
        "objective": infinite.get(status, problem.objective(x)),
        "lower_bound": infinite.get(status, bound),
        "active_indices": problem.domain.outward(rows.points[order]),
        "multipliers": iterate.multipliers[order],
        "spectral_values": cone.spectral_values(x[: cone.dim]).T.clip(0.0),
    }
