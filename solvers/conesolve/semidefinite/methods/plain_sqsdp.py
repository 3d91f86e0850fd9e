"""The baseline: sequential quadratic semidefinite programming without stabilisation.

Its subproblem is (5) with sigma = 0, which Clarabel solves. F has no limit as sigma vanishes, so
the line search uses the exact penalty function in its place.
"""

import numpy as np
from numpy.linalg import norm

from conesolve.core.arrays import Array
from conesolve.core.method import Method, NoSettings
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.semidefinite.iteration.iterate import Iterate, first_iterate
from conesolve.semidefinite.iteration.merit import backtrack, projected
from conesolve.semidefinite.iteration.model import Evaluation
from conesolve.semidefinite.iteration.progress import Progress
from conesolve.semidefinite.methods.by_peer import SemidefinitePeerSettings, solve_quadratic
from conesolve.semidefinite.problems import NonlinearSDP, SemidefiniteResult
from conesolve.semidefinite.subproblem.hessians import Hessians

_DECREASE = 1e-4
_MOST_IDLE = 20
_PEER_ITERATIONS = 200
_ADVICE = "Try 'stabilized_sqsdp', whose subproblems always have a solution."


def plain_sqsdp(problem: NonlinearSDP, settings: NoSettings, run: Run) -> SemidefiniteResult:
    """Run the method. It stops as the stabilised one does, or when a subproblem fails."""
    iterate = first_iterate(problem, run.start, scale=False)
    progress, hessians, length = Progress(iterate, run), Hessians(iterate.model), 0.0
    while True:
        progress.record(iterate, step_length=length)
        if progress.is_solved(iterate):
            return progress.finish(Status.SOLVED)
        if limit := run.limit():
            return progress.finish(limit)
        H = hessians.at(iterate, iterate.multipliers, penalty=0.0)[1]
        inner = Run(run.tol, _PEER_ITERATIONS, deadline=run.deadline)
        constraints, peer = iterate.point.constraints, SemidefinitePeerSettings()
        found = solve_quadratic("clarabel", H, iterate.slopes, constraints, peer, inner)
        run.inner_iterations += found.iterations
        if found.status not in (Status.SOLVED, Status.INACCURATE):
            message = f"A subproblem failed. {found.message} {_ADVICE}"
            return progress.finish(run.limit() or Status.NUMERICAL_ERROR, message)
        moved = _line_search(iterate, found.x, found.multipliers, inner.tol * peer.margin)
        if moved is None or (
            progress.idle >= _MOST_IDLE and not _gains(iterate, moved[1], run.tol)
        ):
            return progress.finish(Status.NUMERICAL_ERROR, f"The method stalled. {_ADVICE}")
        hessians.observe(iterate, moved[1], found.multipliers)
        length, iterate = moved


def _gains(before: Iterate, after: Iterate, tol: float) -> bool:
    return before.point.f - after.point.f > tol * max(1.0, abs(after.point.f))


def _line_search(
    iterate: Iterate, xi: Array, multipliers: Array, accuracy: float
) -> tuple[float, Iterate] | None:
    """Backtrack on f + weight * violation, allowing for the `accuracy` of the subproblem."""
    model, weight = iterate.model, 2 * float(norm(multipliers))

    def penalty(point: Evaluation) -> float:
        return weight * float(norm(projected(model, -point.constraints)))

    level = iterate.point.f + penalty(iterate.point)
    slope = min(0.0, float(iterate.slopes.c @ xi) - penalty(iterate.point))
    level += accuracy * (1 + abs(level) + weight)
    found = backtrack(
        model,
        lambda length: iterate.point.x + length * xi,
        lambda length, point: point.f + penalty(point) <= level + _DECREASE * length * slope,
    )
    if found is None or not np.isfinite(weight):
        return None
    return found[0], Iterate(model, found[1], found[2], multipliers)


PLAIN_SQSDP = Method("plain_sqsdp", plain_sqsdp, max_iter=200)
