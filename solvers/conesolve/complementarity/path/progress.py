"""When `quasi_newton` and `semismooth_newton` ask the check, and when they give up."""

from math import inf
from typing import Any

from conesolve.core.run import Run


class Progress:
    """Follows the scaled residuals of a run's iterates.

    Parameters
    ----------
    margin
        An iterate is checked once its residual is below margin * tol. If the check refuses it, the
        next must be below margin times its residual.
    patience
        The number of iterates in which the residual must halve.

    Attributes
    ----------
    due
        The residual below which the next iterate is checked.
    best
        The point with the least residual.
    idle, stalled
        The iterates since the residual last halved, and whether to give up.
    """

    def __init__(self, run: Run, margin: float, patience: int) -> None:
        self._tol, self._margin, self._patience = run.tol, margin, patience
        self.best: Any = None
        self.due, self.idle, self.stalled = margin * run.tol, 0, False
        self._least = self._goal = inf

    def is_due(self, point: object, residual: float) -> bool:
        """Take note of an iterate, and say whether to check it. The last is always checked."""
        is_start = self.best is None
        if is_start or residual < self._least:
            self.best, self._least = point, residual
        self.idle += 1
        if residual < self._goal:
            self._goal, self.idle = 0.5 * residual, 0
        self.stalled = self.idle >= self._patience or not 0 < residual < inf
        if not residual <= (self._tol if is_start else self.due):
            return self.stalled
        self.due = min(self.due, self._margin * residual)
        return True
