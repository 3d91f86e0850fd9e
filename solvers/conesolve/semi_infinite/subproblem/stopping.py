"""When an exchange method stops on a `SemiInfiniteProgram`, and the result that it gives."""

from math import inf, nan
from typing import Any

import numpy as np

from conesolve.checks.semi_infinite import LinearConditions
from conesolve.core.arrays import largest
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.semi_infinite.problems import LARGE, Rows, SemiInfiniteProgram, SemiInfiniteResult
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
        """Say whether the violation is within the tolerance, also in the check's measure."""
        if not examined.violation * max(1.0, self._price(examined.iterate)) <= self._run.tol:
            return False
        found = self._residuals(examined.iterate, examined.minima.take(examined.margins < 0))
        return found["violation"] <= self._run.tol

    def _price(self, iterate: Iterate[Rows]) -> float:
        """Return a hundredth of the objective's relative fall per unit of violation.

        A fit's error may be far below the tolerance, and is still wanted to some digits.
        """
        problem, x, nu = self._problem, iterate.x, iterate.multipliers
        costs, units = np.abs(problem.c), problem.scales.units
        terms = min(float(costs @ np.abs(x)), float(nu @ np.abs(iterate.rows.b))) / LARGE
        used = largest(costs * np.minimum(units.x, 1e4 * np.abs(x)))
        size = max(units.objective(float(problem.c @ x)), terms, used)
        return 0.01 * float(nu @ problem.slack_units(iterate.rows, x)) / size

    def _residuals(self, iterate: Iterate[Rows], worst: Rows) -> dict[str, float]:
        point = LinearConditions(self._problem, iterate.x, iterate.rows, worst)
        return point.residuals(point.padded(iterate.multipliers))

    def _proves_infeasible(self, iterate: Iterate[Rows]) -> bool:
        point, tol = (
            LinearConditions(self._problem, 0 * iterate.x, iterate.rows, iterate.rows),
            self._run.tol,
        )
        return point.farkas_error(point.padded(iterate.multipliers), tol) <= tol

    def _proves_value(self, iterate: Iterate[Rows]) -> bool:
        problem, rows, nu = self._problem, iterate.rows, iterate.multipliers
        # Nearly dependent columns can hide a large dual error, which orthogonal ones show.
        z = ((problem.c - nu @ rows.A) @ self._balanced.basis)[problem.cone.dim :]
        if not largest(z) <= self._run.tol**0.5 * self._balanced.cost:
            return False
        residuals = self._residuals(iterate, rows)
        return residuals["z_in_cone"] <= self._run.tol and residuals["gap"] <= self._run.tol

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
