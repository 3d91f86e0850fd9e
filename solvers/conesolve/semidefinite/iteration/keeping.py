"""The promise of every method: an unsolved run returns nothing worse than a feasible start."""

from dataclasses import replace

import numpy as np

from conesolve.checks.semidefinite import SemidefiniteConditions
from conesolve.core.deadline import TimeUp
from conesolve.core.method import Method
from conesolve.core.result import Check, Status
from conesolve.core.run import Run
from conesolve.semidefinite.iteration.iterate import first_iterate
from conesolve.semidefinite.problems import NonlinearSDP, SemidefiniteResult

# `inaccurate` is left alone: it marks a peer's near solution, which studies judge by its residual.
_UNSOLVED = (Status.ITERATION_LIMIT, Status.TIME_LIMIT, Status.NUMERICAL_ERROR, Status.INFEASIBLE)
_LOST = "The iterates left the feasible set, in which they started, and found no way back."


def keeping_start(method: Method[SemidefiniteResult]) -> Method[SemidefiniteResult]:
    """Return the method with its start in place of an answer that is infeasible or higher."""

    def function(problem: NonlinearSDP, settings: object, run: Run) -> SemidefiniteResult:
        result = method.function(problem, settings, run)
        is_proof = result.status is Status.INFEASIBLE and problem.has_affine_constraints
        if result.status not in _UNSOLVED or is_proof:
            return result
        try:
            return _no_worse(problem, result, run)
        except TimeUp:  # our own methods have already kept their best feasible iterate
            return result

    return replace(method, function=function)


def _no_worse(problem: NonlinearSDP, result: SemidefiniteResult, run: Run) -> SemidefiniteResult:
    first = first_iterate(problem, run.start, scale=False)
    if np.array_equal(result.x, first.point.x) or not first.is_feasible(run.tol):
        return result
    is_lower = result.objective <= first.point.f
    if is_lower and Check(SemidefiniteConditions(problem, result.x).residuals(None), run.tol):
        return result
    if result.status is Status.INFEASIBLE:
        result = replace(result, status=Status.NUMERICAL_ERROR, message=_LOST, certificate=None)
    return replace(result, point_type="none", **first.fields())
