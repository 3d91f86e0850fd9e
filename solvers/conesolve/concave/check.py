"""The check of an answer to a concave program.

Proving a lower bound is as hard as solving the problem. So the check proves that the point is
feasible and within `tol` of the bound, and then tries to refute the bound.
"""

from functools import partial
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from conesolve.concave.evidence.curvature import NOT_CONCAVE
from conesolve.concave.evidence.emptiness import emptiness_error
from conesolve.concave.evidence.refutation import Refutation, infeasibility
from conesolve.concave.evidence.separability import SAMPLED
from conesolve.concave.problems import ConcaveProgram
from conesolve.core.checking import Verifier, objective_error, vectors
from conesolve.core.differences import derivative_error
from conesolve.core.inputs import as_vector
from conesolve.core.result import Result, Status
from conesolve.core.units import LOOSE

_FEASIBLE = 1e-9  # the relative distance from the region that is put down to rounding


def concave_residuals(problem: ConcaveProgram, result: Result) -> dict[str, float]:
    """Return the residuals of the point and its lower bound, or of the certificate.

    `tol` does not excuse an infeasible point: `feasibility` is 0 within rounding, and otherwise
    the distance from the region in multiples of that rounding.
    """
    if result.status == Status.INFEASIBLE:
        return {"certificate": emptiness_error(problem, getattr(result, "certificate", None))}
    if result.status == Status.UNBOUNDED:
        return {"certificate": inf}
    (x,) = vectors(result, x=problem.size)
    objective, bound = problem.objective(x), float(getattr(result, "lower_bound", -inf))
    distance, interior = infeasibility(problem, x) / _FEASIBLE, getattr(result, "interior", None)
    # Where time ran out, the search would only overrun the limit further.
    searches = bound > -inf and result.status != Status.TIME_LIMIT
    search = Refutation(problem, x, interior) if searches else None
    spread = abs(objective) if search is None else search.spread()
    residuals = {
        "feasibility": 0.0 if distance <= 1 else distance,
        "objective": gap_error(objective_error(result, objective), objective, spread),
        "gap": gap_error(abs(objective - bound), objective, spread),
    }
    if search is not None:
        excess = bound - search.least_objective() - _FEASIBLE * (abs(objective) + spread)
        residuals["lower_bound"] = gap_error(excess, objective, spread)
        fault = search.curvature_fault()
        residuals["concavity"] = inf if fault == NOT_CONCAVE else 0.0
        residuals["convexity"] = inf if fault not in (None, NOT_CONCAVE) else 0.0
    if getattr(result, "bound_source", "") == SAMPLED:
        residuals["separability"] = inf  # samples prove nothing, however small the gap
    return residuals


def gap_error(gap: float, objective: float, spread: float) -> float:
    """Measure a gap of an objective that varies by `spread` over the region.

    It is absolute, as in the paper, unless the spread is below 0.1. What floating point cannot
    resolve does not count.
    """
    excess = gap - LOOSE**6 * abs(objective) - LOOSE**5 * spread
    return 0.0 if excess <= 0 else excess / (spread if 0 < spread < LOOSE**0.5 else 1.0)


def gradient_errors(problem: ConcaveProgram, at: ArrayLike | None) -> dict[str, float]:
    """Return the relative error of each gradient that the user supplied."""
    generic = np.random.default_rng(0).uniform(0.5, 0.9, problem.size)
    low = np.maximum(problem.lb, np.minimum(problem.ub - 1, 0.0))
    inside = low + generic * np.minimum(problem.ub - low, 1.0)
    x = inside if at is None else as_vector("at", at, problem.size)
    return {
        f"gradients[{i}]": derivative_error(
            problem.gradient(i, x), partial(problem.constraint, i), x
        )
        for i, given in enumerate(problem.gradients)
        if given is not None
    }


verify = Verifier(concave_residuals, 1e-6)
