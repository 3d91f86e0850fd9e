"""When an exchange method stops, and the result that it gives."""

from math import inf, nan
from typing import Any, NamedTuple

import numpy as np

from conesolve.core.arrays import Array, largest
from conesolve.core.result import Check, Status
from conesolve.core.run import Run
from conesolve.semi_infinite.check import dual_residuals, infeasibility_error, violation_price
from conesolve.semi_infinite.indices.minima import MinimaSearch
from conesolve.semi_infinite.problems import Rows, SemiInfiniteProgram, SemiInfiniteResult
from conesolve.semi_infinite.subproblem.relaxation import Iterate, Relaxation

# An interior-point solver leaves small multipliers on inactive rows. The result drops those below
# the first of these shares of the largest at which the rest still pass.
_NEGLIGIBLE = (1e-5, 1e-8, 1e-11, 0.0)
_STALLED = (
    "The subproblems cannot be solved accurately enough to go on. The problem may have no strictly "
    "feasible point or no attained optimum, or be badly scaled. Try a looser tol."
)


class Examined(NamedTuple):
    """An iterate, with the local minima of its slack over T and their margins, the lowest first."""

    iterate: Iterate
    minima: Rows
    margins: Array

    @property
    def violation(self) -> float:
        """The largest violation over T."""
        return float(np.maximum(0.0, -self.margins[0]))


class StoppingRule:
    """Examines and records the iterates of a relaxation, and ends the run."""

    def __init__(
        self, problem: SemiInfiniteProgram, search: MinimaSearch, relaxation: Relaxation, run: Run
    ) -> None:
        self._problem, self._search, self._relaxation, self._run = problem, search, relaxation, run
        self._balanced = relaxation.scaling
        self._best: Examined | None = None

    def examine(self, iterate: Iterate) -> Examined:
        """Search T for the iterate's worst index points."""
        found = self._search.minima(lambda rows: self._problem.margins(rows, iterate.x))
        return Examined(iterate, *found)

    def feasible(self, examined: Examined) -> bool:
        """Say whether the violation is within the tolerance, also by what it does to c'x."""
        iterate, tol = examined.iterate, self._run.tol
        if not examined.violation <= tol:
            return False
        price = violation_price(self._problem, iterate.x, iterate.rows, iterate.multipliers)
        return examined.violation * price <= tol

    def optimal(self, iterate: Iterate) -> Iterate | None:
        """Return the iterate without its negligible multipliers, if the rest prove its value."""
        for share in (inf, *_NEGLIGIBLE) if iterate.weights.sum() < 1e-6 else _NEGLIGIBLE:
            kept = iterate.take(iterate.weights > share * iterate.weights.max(initial=1e-300))
            if self._proves_value(kept):
                return kept
        return None

    def verdict(self, examined: Examined) -> SemiInfiniteResult | None:
        """Record an iterate, and return the result if the run ends with it."""
        relaxation, run, iterate = self._relaxation, self._run, examined.iterate
        run.record(
            iterate.x,
            objective=self._problem.objective(iterate.x),
            violation=examined.violation,
            points=iterate.rows.b.size,
            inner_iterations=run.inner_iterations,
        )
        if self._best is None or examined.violation <= self._best.violation:
            self._best = examined
        if iterate.status is Status.INFEASIBLE and (proof := self._infeasible(iterate)):
            return self._finish(Status.INFEASIBLE, examined._replace(iterate=proof))
        feasible = self.feasible(examined)
        if feasible and relaxation.ray is not None:
            return self._finish(Status.UNBOUNDED, examined)
        if feasible and (proof := self.optimal(iterate)):
            return self._finish(Status.SOLVED, examined._replace(iterate=proof))
        if limit := run.limit():
            return self._finish(limit, self._best)
        stalled = feasible or not self._cuts_off(examined)
        if stalled and not (relaxation.widen(iterate) or relaxation.rescale(iterate)):
            return self._finish(Status.NUMERICAL_ERROR, self._best, _STALLED)
        return None

    def _cuts_off(self, examined: Examined) -> bool:
        """Say whether the worst index point is violated clearly more than the cuts already are."""
        iterate = examined.iterate
        own = -self._problem.margins(iterate.rows, iterate.x).min(initial=0.0)
        return iterate.status is not Status.INFEASIBLE and examined.violation > 1.5 * own

    def _infeasible(self, iterate: Iterate) -> Iterate | None:
        for share in _NEGLIGIBLE:
            kept = iterate.take(iterate.weights > share * iterate.weights.max(initial=0.0))
            columns = self._relaxation.columns
            if infeasibility_error(self._problem, kept.rows, kept.multipliers, columns) <= (
                self._run.tol
            ):
                return kept
        return None

    def _proves_value(self, iterate: Iterate) -> bool:
        """Say whether the multipliers are dual feasible and leave no gap to x."""
        problem, rows, nu = self._problem, iterate.rows, iterate.multipliers
        # Nearly dependent columns can hide a large dual error, which orthogonal ones show.
        z = ((problem.c - nu @ rows.A) @ self._balanced.basis)[problem.cone.dim :]
        if not largest(z) <= self._run.tol**0.5 * self._balanced.cost:
            return False
        residuals = dual_residuals(problem, iterate.x, rows, nu, self._relaxation.columns)
        return Check(residuals, self._run.tol).passed

    def _finish(self, status: Status, at: Examined, message: str = "") -> SemiInfiniteResult:
        iterate = at.iterate.take((at.iterate.weights > 0) & (status is not Status.UNBOUNDED))
        bounding = status is Status.SOLVED or self._proves_value(iterate)
        return self._run.finish(
            SemiInfiniteResult,
            status,
            message,
            **result_fields(self._problem, status, iterate, bounding=bounding),
            violation=nan if status is Status.INFEASIBLE else at.violation,
            largest_subproblem=self._relaxation.largest,
            handed_over=self._relaxation.handed_over,
            certificate=self._relaxation.ray if status is Status.UNBOUNDED else None,
        )


def result_fields(
    problem: SemiInfiniteProgram, status: Status, iterate: Iterate, *, bounding: bool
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
