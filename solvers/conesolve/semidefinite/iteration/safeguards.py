"""What ends or restarts the stabilised method, apart from the paper's stopping test."""

from math import inf
from typing import NamedTuple

from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.semidefinite.iteration.certificates import Certificates, Solve
from conesolve.semidefinite.iteration.iterate import Iterate
from conesolve.semidefinite.iteration.progress import Progress
from conesolve.semidefinite.iteration.stepping import Move
from conesolve.semidefinite.problems import SemidefiniteResult

_SLOW = 0.05  # the violation falls slowly if more than this share of it is left
_SMALLEST_SIGMA = 1e-40
_MOST_STALLS = 15
_FALL = 100.0  # an objective this many times its size below the last good one has no bound
_DRIFTING = 3  # if it has come there in this many steps that did not halve the violation
_STUCK = 1e-3  # a violation that has not halved while sigma fell this far will not vanish
_RETREAT = 0.1  # of sigma, on a return to the last good point
_STALLED = "The method could make no more progress. Test the derivatives with check_derivatives."


class Restart(NamedTuple):
    """A point to start again from, and the sigma to do it with if not the first."""

    iterate: Iterate
    sigma: float | None = None


class Safeguards:
    """Watches the steps of one run for certificates, limits, stalls and an unbounded F."""

    def __init__(self, first: Iterate, progress: Progress, run: Run, solve: Solve) -> None:
        self._progress, self._run, self._certificates = progress, run, Certificates(run, solve)
        self._before, self._move, self._stalls = first, Move(first), 0
        self._good, self._halved, self._drifts, self._fall = first, (inf, inf), 0, _FALL

    def observe(self, before: Iterate, move: Move) -> None:
        """Take in a step."""
        self._before, self._move, reached = before, move, move.candidate
        self._progress.consider(reached)
        self._stalls = 0 if move.descended or not self._progress.idle else self._stalls + 1
        drifts = reached.point.f < before.point.f and 2 * reached.violation > before.violation > 0
        self._drifts = self._drifts + 1 if drifts else 0
        if reached.violation <= max(self._good.violation, self._run.tol):
            self._good = reached

    def verdict(self, sigma: float) -> SemidefiniteResult | Restart | None:
        """Return the run's result, or where to start again, or None to go on."""
        progress, reached = self._progress, self._move.candidate
        found = self._certificates.examine(self._before, reached, progress.idle)
        is_lost = self._is_lost(reached, sigma, found)
        if isinstance(found, SemidefiniteResult) and not is_lost:
            return found
        if limit := self._run.limit():
            return progress.finish(limit)
        if isinstance(found, Iterate) and not is_lost:
            return Restart(found)
        if sigma < _SMALLEST_SIGMA or (self._stalls >= _MOST_STALLS and not is_lost):
            return progress.finish(Status.NUMERICAL_ERROR, _STALLED)
        if is_lost:
            self._stalls, self._halved, self._drifts = 0, (inf, inf), 0
            self._fall /= _RETREAT  # so that a far solution is reached in the end
            return Restart(self._good, _RETREAT * sigma)
        return None

    def _is_lost(self, reached: Iterate, sigma: float, found: object) -> bool:
        """Say whether the iterates have left the feasible set for good.

        Outside it f may fall faster than F's penalty rises, or the violation may have a minimum.
        """
        good, violation = self._good, reached.violation
        if not self._halved[0] / 2 <= violation <= 2 * self._halved[0]:
            self._halved = violation, sigma
        if reached.model.problem.is_convex or violation <= 2 * good.violation:
            return False
        floor = good.point.f - self._fall * max(1.0, abs(good.point.f))
        falls = reached.point.f < floor and self._drifts >= _DRIFTING
        is_infeasible = isinstance(found, Iterate) or getattr(found, "status", "") == "infeasible"
        is_stuck = is_infeasible or sigma < _STUCK * self._halved[1]
        stays_out = is_stuck and good.violation <= self._run.tol
        return (falls or stays_out) and not reached.is_feasible(self._run.tol)

    def is_held_back(self, after: Iterate) -> bool:
        """Say whether `constraint_error`, which is O(sigma), dominates and converges slowly."""
        move, slow = self._move, _SLOW * self._before.constraint_error
        others = max(slow, after.measures.stationarity, move.proximal_error)
        return move.accurate and move.length == 1 and after.constraint_error > others
