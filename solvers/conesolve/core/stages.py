"""How `auto` works: methods in turn, until one's answer passes the check."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from math import inf
from sys import maxsize
from typing import Any, NamedTuple

import numpy as np

from conesolve.core.checking import Verifier
from conesolve.core.method import Method
from conesolve.core.result import Problem, R, Result, Status, amended
from conesolve.core.run import MESSAGES, Run, as_solved

_NO_SOLUTION = (Status.INFEASIBLE, Status.UNBOUNDED)


class Stage(NamedTuple):
    """One method's turn.

    Attributes
    ----------
    max_iter
        The most of the remaining iterations that it may use.
    refines
        Whether it starts from the best answer so far, and not from the caller's start.
    when
        Given the best answer so far and its residual, says whether to take this turn.
    checks
        Whether the method says `solved` only when the check passes, which then is not repeated.
    start
        Where it starts, in place of the caller's start.
    prefix
        Goes before the method's name in the result's `route`.
    """

    method: Method[Any]
    max_iter: int = maxsize
    refines: bool = False
    options: Mapping[str, Any] = {}
    when: Callable[[Any, float], bool] = lambda best, residual: True
    checks: bool = False
    start: object = None
    prefix: str = ""


def in_turn(
    problem: Problem[R],
    verify: Verifier,
    stages: Iterable[Stage],
    run: Run,
    is_final: Callable[[R], bool] = lambda result: True,
) -> R:
    """Return the first answer that passes the check and `is_final`, or else the best.

    The result has the counts, the history and the route of all turns.
    """
    best: Any = None
    least, used, stopped = inf, 0, False
    history: list[Mapping[str, Any]] = []
    route: list[str] = []

    def relay(row: Mapping[str, Any]) -> bool:
        nonlocal stopped
        stopped = bool(run.callback and run.callback({**row, "iteration": used + row["iteration"]}))
        return stopped

    for stage in stages:
        if not stage.when(best, least):
            continue
        start = run.start if stage.start is None else stage.start
        turn = Run(
            run.tol,
            min(stage.max_iter, run.max_iter - used),
            best if stage.refines and least < inf else start,
            relay if run.callback else None,
            run.deadline,
        )
        found = stage.method.call(problem, stage.options, turn)
        route.append(stage.prefix + stage.method.name)
        rows = found.history
        history += [{**row, "iteration": used + row["iteration"]} for row in rows] if used else rows
        used += found.iterations
        run.inner_iterations += found.inner_iterations
        if stage.checks and found.status is Status.SOLVED:
            error = run.tol
        elif stage.checks and best is None and _ran_out_of_time(found, run):
            error = inf  # there is nothing to compare it with, and no time for a second check
        else:
            error = verify(problem, found).residual
        if error <= run.tol:
            if found.status not in (Status.SOLVED, *_NO_SOLUTION):
                found = as_solved(found)
            if is_final(found):
                best = found
                break
        elif found.status in _NO_SOLUTION or not np.isfinite(found.x).all():
            error = inf  # a certificate that fails is no point to go on from
        if best is None or error < least:
            best, least = found, error
        if stopped or used >= run.max_iter or not run.seconds_left:
            if least > run.tol:
                limit = Status.ITERATION_LIMIT if run.seconds_left else Status.TIME_LIMIT
                words = found.message if stopped else MESSAGES[limit]
                best = replace(best, status=limit, message=words)
            break
    else:
        if best.status is Status.ITERATION_LIMIT:  # of its own turn, which the caller cannot raise
            status = Status.NUMERICAL_ERROR
            best = replace(best, status=status, message=MESSAGES[status])
    counts = {"iterations": used, "inner_iterations": run.inner_iterations}
    return amended(best, history=tuple(history), route=tuple(route), **counts)


def _ran_out_of_time(result: Result, run: Run) -> bool:
    return result.status is Status.TIME_LIMIT and not run.seconds_left
