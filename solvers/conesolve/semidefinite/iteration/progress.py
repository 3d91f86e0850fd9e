"""What our methods share: history, stopping test, the best point and its type."""

from dataclasses import replace
from math import inf
from typing import Any

from numpy.linalg import norm

from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.semidefinite.iteration.iterate import Iterate
from conesolve.semidefinite.problems import SemidefiniteResult

_LOOK_BACK = 10.0  # multipliers are compared with those at this many times the final error
_GROWTH = 0.25  # they diverge if they grow like the error to minus this power, or faster
_PATIENCE = 8  # iterations that Phi gets to halve in, once the relative check passes
_FINISHING_PATIENCE = 3  # and once Phi is at most tol as well
_SMALL_OBJECTIVE = 1e-3
_LENIENCY = 2.0  # of the estimates that decide when the check is worth applying


def phi_target(tol: float, objective: float) -> float:
    """Return the Phi that gives an objective below 1 as many digits as `tol` gives a larger one."""
    return tol * min(1.0, max(_SMALL_OBJECTIVE, abs(objective)))


class Progress:
    """Records the iterates of a run, decides when one is a solution, and builds the result."""

    def __init__(self, first: Iterate, run: Run) -> None:
        self.best, self._run = first, run
        self._trail: list[tuple[float, float]] = []
        self._halved = (inf, 0)
        self._accepted: Iterate | None = None
        self._from_zero = not first.multipliers.any()
        self._first = self._lowest = first
        self._worth_checking = inf

    @property
    def idle(self) -> int:
        """The number of iterations since the error last halved."""
        return self._run.iterations - self._halved[1]

    @property
    def multipliers_grow(self) -> bool:
        """Whether the latest tenfold gain shows any sign that the multipliers diverge."""
        return self._growth(_GROWTH / 3)[:1] == [True]

    def record(self, iterate: Iterate, **measures: Any) -> None:
        """Add `iterate` to the history."""
        x = iterate.model.units * iterate.point.x
        self._run.record(x, **iterate.summary(), **measures)
        self.consider(iterate)

    def consider(self, iterate: Iterate) -> None:
        """Keep `iterate` if it is the best so far."""
        if iterate.error <= self.best.error:
            self.best = iterate
            self._trail.append((iterate.error, float(norm(iterate.multipliers))))
        if iterate.point.f < self._lowest.point.f and self._is_as_feasible(iterate):
            self._lowest = iterate
        if iterate.error < self._halved[0] / 2:
            self._halved = (iterate.error, self._run.iterations)

    def is_solved(self, iterate: Iterate) -> bool:
        """Say whether the check passes, and Phi is at most tol or gets no lower.

        From there it goes on to `phi_target`, for as long as Phi falls quickly.
        """
        tol, phi = self._run.tol, iterate.original.phi
        if phi <= tol and iterate.check(tol):
            if self._accepted is None or phi < self._accepted.original.phi:
                self._accepted = iterate
            if phi <= phi_target(tol, iterate.summary()["objective"]):
                return True
        if self._accepted is not None:
            return self.idle >= _FINISHING_PATIENCE
        return self.idle == _PATIENCE and self.best.check(tol).passed

    def passes(self, iterate: Iterate) -> bool:
        """Say whether the check passes, whatever Phi is.

        The check costs as much as a step, so it waits until the error has fallen about enough.
        """
        tol, gap = self._run.tol, iterate.measures.complementarity
        if gap > _LENIENCY * tol * max(1.0, abs(iterate.point.f)):
            return False
        if iterate.error > self._worth_checking and self.idle < 2:
            return False
        if check := iterate.check(tol):
            self._accepted = iterate
        self._worth_checking = iterate.error * max(0.01, _LENIENCY * tol / max(check.residual, tol))
        return check.passed

    def finish(self, status: Status, message: str = "") -> SemidefiniteResult:
        """Return the best point. One that met the stopping test is solved, whatever came later."""
        if self._accepted is not None:
            self.best, status, message = self._accepted, Status.SOLVED, ""
        if status is Status.TIME_LIMIT:  # with no time for the check that gives the point's type
            return self._run.finish(
                SemidefiniteResult, status, message, **self._no_worse_than_start().fields()
            )
        check, kind, grew = self.best.check(self._run.tol), "none", self._growth()
        diverges = grew[:2] == [True, True]
        if check.passed:
            # Large multipliers are known to converge only if this run saw them settle.
            settled = self._from_zero and grew[:1] == [False]
            kind = "KKT" if settled or self.best.is_moderate(check.tol) else "unknown"
            kind = "TAKKT" if diverges else kind
            if status is Status.NUMERICAL_ERROR:
                status, message = Status.SOLVED, ""
        elif diverges and all(
            r <= check.tol for name, r in check.residuals.items() if name != "gap"
        ):
            kind = "AKKT"
        if not check.passed and (kept := self._no_worse_than_start()) is not self.best:
            self.best, kind = kept, "none"
        fields = self.best.fields()
        result = self._run.finish(SemidefiniteResult, status, message, point_type=kind, **fields)
        if kind.endswith("AKKT"):
            note = f"The multipliers diverge: x is a sequential ({kind}) point, maybe no KKT point."
            return replace(result, message=f"{result.message} {note}")
        return result

    def _is_as_feasible(self, iterate: Iterate) -> bool:
        now, first = iterate.original, self._first.original
        allowed = max(first.equation_error, iterate.constraint_noise()) if now.equation_error else 0
        return now.eigenvalue_error <= first.eigenvalue_error and now.equation_error <= allowed

    def _no_worse_than_start(self) -> Iterate:
        """Return the best iterate. After a feasible start that is the lowest feasible one."""
        tol = self._run.tol
        if self.best is self._lowest is self._first or not self._first.is_feasible(tol):
            return self.best
        candidates = sorted((self.best, self._lowest, self._first), key=lambda at: at.point.f)
        return next(at for at in candidates if at.is_feasible(tol))

    def _growth(self, power: float = _GROWTH) -> list[bool]:
        """Say whether the multipliers grew fast, for each tenfold gain, the latest first."""
        error, size = self.best.error, float(norm(self.best.multipliers))
        grew = []
        for earlier_error, earlier_size in reversed(self._trail):
            if earlier_error >= _LOOK_BACK * error > 0 and earlier_size > 0:
                grew.append(size >= earlier_size * (earlier_error / error) ** power)
                error, size = earlier_error, earlier_size
        return grew
