"""Which iterates of `proximal_newton` are put to the problem's check, and which is the best."""

from math import inf, sqrt

import numpy as np

from conesolve.complementarity.maps.scaled import ScaledMap
from conesolve.complementarity.path.step import Iterate
from conesolve.core.result import Result, Status
from conesolve.core.run import Run

_CHECK_EVERY = 6
_NEARLY_SOLVED = 1e-7


class IterateChecker:
    """A check costs about as much as a step, so it waits for iterates that may pass.

    Attributes
    ----------
    best, least
        The best point so far in the problem's own units, and its residual in the check.
    """

    def __init__(self, system: ScaledMap, run: Run) -> None:
        self._system, self._run = system, run
        self.least, self.best = inf, np.zeros(system.scale.size)
        self._previous = self.best
        self._due = 10 * sqrt(run.tol)
        # A nonlinear map may do worse than its start, which must then be the best point.
        self._waited = -_CHECK_EVERY if system.affine else _CHECK_EVERY

    def answer(self, point: Iterate, residual: float, *, last: bool = False) -> Result | None:
        """Return the solution or the certificate that `point` gives, if it gives one.

        `residual` is its scaled natural residual, and `last` says that it ends an attempt.
        """
        system, run, w = self._system, self._run, point.w
        step, self._previous = w - self._previous, w
        self._waited += 1
        near = min(point.smoothing, residual)
        if not (last or near <= self._due or self._waited >= _CHECK_EVERY):
            return None
        found = system.result(system.scale * w, run, Status.SOLVED)
        error = system.verify(system.problem, found).residual
        if error <= self.least:
            self.least, self.best = error, system.scale * w
        if self.least <= run.tol:
            # Tiny data passes an absolute check too soon, so the scaled problem has a say.
            settled = last or not system.absolute_check or residual <= 10 * run.tol
            return self.best_result(Status.SOLVED) if settled else None
        # At best the error falls like mu^2.
        self._due, self._waited = near * max(10 * sqrt(run.tol / error), 0.01), 0
        if residual < _NEARLY_SOLVED:
            return None
        # Without a solution, the steps and then the iterates line up with a certificate.
        claims = (claim for ray in (step, w) for claim in system.certificates(ray, run))
        return next((claim for claim in claims if system.verify(system.problem, claim)), None)

    def best_result(self, status: Status, message: str = "") -> Result:
        """Finish the run at the best point."""
        return self._system.result(self.best, self._run, status, message)
