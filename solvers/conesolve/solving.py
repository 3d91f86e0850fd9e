"""The entry points: run a method, then let the family's check decide its status."""

from math import inf
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from conesolve.catalog import kind_of, method_of
from conesolve.core.advice import advised
from conesolve.core.checking import CRITERIA, Misshapen, Verifier, certify
from conesolve.core.deadline import Deadline
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import as_number, require_choice
from conesolve.core.result import Check, Problem, R, Result, Status
from conesolve.core.run import Callback


def solve(
    problem: Problem[R],
    method: str | None = None,
    *,
    tol: float | None = None,
    max_iter: int | None = None,
    time_limit: float | None = None,
    start: object = None,
    callback: Callback | None = None,
    **options: Any,
) -> R:
    """Solve a problem and check the answer.

    Parameters
    ----------
    problem
        An instance of one of the library's problem classes.
    method
        The method's name. The default, ``"auto"``, picks one for the problem.
    tol
        The largest residual that the check accepts. The default depends on the family.
    max_iter
        The limit on outer iterations. The default depends on the method.
    time_limit
        The limit in seconds of wall time, looked at between steps.
    start
        A start point, or an earlier result to warm-start from. Peers do not use it.
    callback
        Called with each row of the history, and the iterate under ``"x"``. A true return value
        stops the solve. Peers do not call it while they run.
    **options
        The method's own settings.

    Returns
    -------
    Result
        The family's subclass. Its status is `solved`, `infeasible` or `unbounded` only if
        `verify` passes. A method that fails returns another status and its best point.

    Raises
    ------
    InvalidProblem
        If an argument is not acceptable.
    MissingPeer
        If the method needs a package that is not installed.
    """
    limits: dict[str, Any] = {"tol": tol, "max_iter": max_iter, "time_limit": time_limit}
    claimed = attempt(problem, method, start=start, callback=callback, **limits, **options)
    # A claim is always checked in full. After the time limit, slow functions leave `residual` inf.
    with Deadline(perf_counter() if claimed.status is Status.TIME_LIMIT else inf):
        check = verify(problem, claimed)
    return advised(certify(claimed, check), method or "auto")


def attempt(
    problem: Problem[R], method: str | None = None, *, tol: float | None = None, **options: Any
) -> R:
    """Do what `solve` does with the same arguments, but return the method's own claim, unchecked.

    This is for timing a method apart from the check, and for a solver of your own that calls one
    of ours. `certify(result, verify(problem, result))` completes the solve.
    """
    kind = kind_of(problem)
    chosen = method_of(kind, "auto" if method is None else method)
    return chosen.attempt(problem, kind.verify.tol if tol is None else tol, **options)


def verify(
    problem: Problem[Result], result: Result, tol: float | None = None, criterion: str = "strict"
) -> Check:
    """Check a result against the problem's data alone.

    Parameters
    ----------
    problem
        The problem that was solved.
    result
        Its result. If that says `infeasible` or `unbounded`, its certificate is checked.
    tol
        The largest residual that passes. The default is the tolerance of the solve.
    criterion
        ``"strict"`` holds the relative residuals to `tol` on the data as given and again after
        equilibration, which is what `solved` means. ``"relative"`` is the first test alone, and
        ``"absolute"`` that test with nothing divided.

    Returns
    -------
    Check
        The named residuals, and `passed`.
    """
    check = _check_of(problem, result)
    require_choice("criterion", criterion, CRITERIA)
    return check(
        problem, result, None if tol is None else as_number("tol", tol, above=0), criterion
    )


def measures(problem: Problem[Result], result: Result) -> dict[str, float]:
    """Return the standard measures of an answer, on the problem's data as given.

    Returns
    -------
    dict
        Those that apply of ``primal_abs``, ``dual_abs``, ``gap_abs``, the same with ``_rel``,
        ``dimacs_1`` to ``dimacs_6`` and ``fclib_error``. An answer without multipliers has only
        the primal ones. A certificate, or a result with no finite point, has none.

    Examples
    --------
    >>> import conesolve as cs
    >>> problem = cs.QuadraticProgram([[2]], [-2], ub=0.5)
    >>> cs.measures(problem, cs.Result(status=cs.Status.SOLVED, x=[0.75]))
    {'primal_abs': 0.25, 'primal_rel': 0.25}
    """
    check = _check_of(problem, result)
    if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return {}
    try:
        with np.errstate(all="ignore"):
            return {name: float(value) for name, value in check.measures(problem, result).items()}
    except Misshapen:
        return {}


def _check_of(problem: Problem[Result], result: Result) -> Verifier:
    check = kind_of(problem).verify
    if not isinstance(result, Result):
        raise InvalidProblem(f"result must be a Result, not {type(result).__name__}")
    return check


def check_derivatives(
    problem: Problem[Result], at: ArrayLike | None = None, tol: float = 1e-5
) -> Check:
    """Compare the derivatives that a problem was given with finite differences.

    Parameters
    ----------
    problem
        Any problem. One that was given no derivative passes.
    at
        The point of comparison. The default is a fixed, generic point.
    tol
        The largest relative error that passes.

    Returns
    -------
    Check
        The relative error of each derivative under its argument's name, and `passed`.
    """
    compare = kind_of(problem).derivative_errors
    errors = {} if compare is None else dict(compare(problem, at))
    return Check(errors or {"none given": 0.0}, as_number("tol", tol, above=0))
