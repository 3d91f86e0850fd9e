"""What ends or restarts the stabilised method, apart from the paper's stopping test."""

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
_STALLED = (
    "The method could make no more progress. Try a looser tol, another start or the method "
    "'auto', and test the derivatives with check_derivatives."
)


class Safeguards:
    """Watches the steps of one run for certificates, limits and stalls."""

    def __init__(self, first: Iterate, progress: Progress, run: Run, solve: Solve) -> None:
        self._progress, self._run, self._certificates = progress, run, Certificates(run, solve)
        self._before, self._move, self._stalls = first, Move(first), 0

    def observe(self, before: Iterate, move: Move) -> None:
        """Take in a step."""
        self._before, self._move = before, move
        self._progress.consider(move.candidate)
        self._stalls = 0 if move.descended or not self._progress.idle else self._stalls + 1

    def verdict(self, sigma: float) -> SemidefiniteResult | Iterate | None:
        """Return the run's result, or a way out of a saddle point of the violation, or None."""
        progress = self._progress
        found = self._certificates.examine(self._before, self._move.candidate, progress.idle)
        if not isinstance(found, SemidefiniteResult) and (limit := self._run.limit()):
            return progress.finish(limit)
        if found is None and (self._stalls >= _MOST_STALLS or sigma < _SMALLEST_SIGMA):
            return progress.finish(Status.NUMERICAL_ERROR, _STALLED)
        return found

    def is_held_back(self, after: Iterate) -> bool:
        """Say whether the errors that sigma causes, violation and gap, lead and fall slowly."""
        move, slow = self._move, _SLOW * self._before.constraint_error
        others = max(slow, after.measures.stationarity, move.proximal_error)
        return move.accurate and move.length == 1 and after.constraint_error > others
