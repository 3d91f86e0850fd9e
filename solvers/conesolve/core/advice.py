"""What to try after a solve that failed. A method's own message says only what happened."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import Any

from conesolve.core.result import R, Status
from conesolve.core.run import MESSAGES

_LIMITS = {Status.ITERATION_LIMIT: "max_iter", Status.TIME_LIMIT: "time_limit"}
_ERRORS = ("residual", "phi", "gap", "violation")  # what the families' histories call theirs
_PATIENCE = 10  # the fewest iterations without progress that make a stall


def advised(result: R, method: str) -> R:
    """Return `result` with advice that fits how the method of that name ended."""
    status, advice = result.status, ""
    if status in _LIMITS and result.message == MESSAGES[status]:
        if not (idle := _idle(result.history)):
            return replace(
                result, message=f"{result.message} Raise {_LIMITS[status]} or loosen tol."
            )
        advice = f" The last {idle} iterations made no progress."
    elif status not in (Status.INACCURATE, Status.NUMERICAL_ERROR):
        return result
    if method != "auto":
        advice += " Try the method 'auto'."
    if result.tol < result.residual <= result.tol**0.5:
        advice += f" This answer passes at tol={10 * result.residual:.0e}."
    return replace(result, message=result.message + advice)


def _idle(history: Sequence[Mapping[str, Any]]) -> int:
    """Return the length of the history's second half if the error hardly fell in it, or else 0."""
    half = len(history) // 2
    name = next((name for name in _ERRORS if half >= _PATIENCE and name in history[-1]), None)
    if name is None:
        return 0
    errors = [row.get(name, inf) for row in history]
    return half if min(errors[-half:]) >= 0.99 * min(errors[:-half]) else 0
