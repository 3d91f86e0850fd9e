"""The primal-dual interior-point method.

References
----------
H. Yamashita, H. Yabe and K. Harada, "A primal-dual interior point method for nonlinear
semidefinite programming".
"""

from functools import partial

from conesolve.core.deadline import TimeUp
from conesolve.core.errors import InvalidProblem
from conesolve.core.method import Method, NoSettings
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.semidefinite.interior.convex import solve_convex, unknowns
from conesolve.semidefinite.interior.nonlinear import NonlinearRun
from conesolve.semidefinite.iteration.iterate import first_iterate
from conesolve.semidefinite.iteration.progress import Progress
from conesolve.semidefinite.problems import NonlinearSDP, SemidefiniteResult

_MOST_UNKNOWNS = 12_000  # a dense matrix of this order takes over 1 GB, and a step holds several
_STALLED = (
    "The method could make no more progress. The problem may have no interior point or no "
    "multiplier."
)


def system_order(problem: NonlinearSDP) -> int:
    """Return the order of the dense matrix that each step factorises."""
    return unknowns(problem) if problem.is_convex else problem.size


def interior_point(problem: NonlinearSDP, settings: NoSettings, run: Run) -> SemidefiniteResult:
    """Run the method. It stops when the family's check passes."""
    if (order := system_order(problem)) > _MOST_UNKNOWNS:
        raise InvalidProblem(
            f"interior_point takes at most {_MOST_UNKNOWNS:,} unknowns, but this problem has "
            f"{order:,}. Use 'stabilized_sqsdp'."
        )
    first = first_iterate(problem, run.start, scale=True)
    progress, solve = Progress(first, run), partial(_feasible_point, run)
    progress.record(first, mu=float("nan"), step_length=0.0)
    if first.multipliers.any() and progress.passes(first):
        return progress.finish(Status.SOLVED)
    if limit := run.limit():
        return progress.finish(limit)
    try:
        if problem.is_convex:
            found = solve_convex(first, progress, run, solve)
        else:
            found = NonlinearRun(first, progress, run, solve).result()
    except TimeUp:
        return progress.finish(Status.TIME_LIMIT)
    return found or progress.finish(Status.NUMERICAL_ERROR, _STALLED)


def _feasible_point(run: Run, constraints: NonlinearSDP) -> SemidefiniteResult:
    return INTERIOR_POINT.attempt(constraints, run.tol, time_limit=run.seconds_left)


INTERIOR_POINT = Method("interior_point", interior_point, max_iter=500)
