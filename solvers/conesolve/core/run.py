"""The iteration count, limits and history that every method shares."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from math import inf
from time import perf_counter
from typing import Any

from conesolve.core.arrays import Array
from conesolve.core.result import Problem, R, Status, amended

Callback = Callable[[Mapping[str, Any]], object]

STOPPED = "The callback asked to stop."
MESSAGES = {
    Status.SOLVED: "The check passes.",
    Status.INACCURATE: "The method stopped short of the tolerance.",
    Status.INFEASIBLE: "No point meets the constraints.",
    Status.UNBOUNDED: "The objective has no lower bound.",
    Status.ITERATION_LIMIT: "The iteration limit was reached.",
    Status.TIME_LIMIT: "The time limit was reached.",
    Status.NUMERICAL_ERROR: "The method could make no more progress.",
}


def as_solved(result: R) -> R:
    """Return `result` as solved, for a caller that has seen the check pass."""
    return replace(result, status=Status.SOLVED, message=MESSAGES[Status.SOLVED])


@dataclass
class Run:
    """One solve in progress.

    A method calls `record` once per iterate, the start point included, asks `limit` whether it
    may go on, and ends with `finish`.

    Attributes
    ----------
    tol, max_iter, start, callback
        As given to `solve`.
    deadline
        The value of `time.perf_counter` at which time is up.
    inner_iterations
        The method adds its inner steps here.
    x
        The last iterate that was recorded.
    """

    tol: float
    max_iter: int
    start: Any = None
    callback: Callback | None = None
    deadline: float = inf
    inner_iterations: int = 0
    history: list[Mapping[str, Any]] = field(default_factory=list)
    x: Array | None = None
    _stop_requested: bool = False

    @property
    def iterations(self) -> int:
        """The number of iterates recorded after the start point."""
        return len(self.history) - 1 if self.history else 0

    @property
    def seconds_left(self) -> float:
        """The time to the deadline: zero once it has passed, infinite if there is none."""
        return max(0.0, self.deadline - perf_counter())

    def record(self, x: Array, **measures: Any) -> None:
        """Add a row of scalar measures to the history, and show it with `x` to the callback."""
        row = {"iteration": len(self.history), **measures}
        self.history.append(row)
        self.x = x
        if self.callback is not None and self.callback({**row, "x": x.copy()}):
            self._stop_requested = True

    def limit(self) -> Status | None:
        """Return the status of the limit that has been reached, if any."""
        if self._stop_requested or self.iterations >= self.max_iter:
            return Status.ITERATION_LIMIT
        return None if perf_counter() < self.deadline else Status.TIME_LIMIT

    def finish(self, result_type: type[R], status: Status, message: str = "", **fields: Any) -> R:
        """Build the result from `fields` and this run's counts and history."""
        if not message and status is Status.ITERATION_LIMIT and self._stop_requested:
            message = STOPPED
        message = message or MESSAGES[status]
        return result_type(status=status, message=message, **self._counts | fields)

    def abandoned(self, problem: Problem[Any]) -> Any:
        """Build the result at the last iterate, without a call of the problem's functions."""
        message = MESSAGES[Status.TIME_LIMIT]
        return amended(problem._unfinished(self.x), message=message, **self._counts)

    @property
    def _counts(self) -> dict[str, Any]:
        return {
            "tol": self.tol,
            "iterations": self.iterations,
            "inner_iterations": self.inner_iterations,
            "history": tuple(self.history),
        }


def children_cpu_s() -> float:
    """Return the CPU seconds of the child processes that were waited for, and of theirs."""
    if sys.platform == "win32":
        return 0.0
    import resource

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
