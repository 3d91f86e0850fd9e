"""The check of an answer to a concave program.

Proving a lower bound is as hard as solving the problem. So the check proves that the point is
feasible and within `tol` of the bound, and then tries to refute the bound.
"""

from math import inf, isnan

import numpy as np

from conesolve.checks.concave_curvature import NOT_CONCAVE
from conesolve.checks.concave_emptiness import emptiness_error
from conesolve.checks.concave_refutation import Refutation, infeasibility
from conesolve.checks.scaling import ROUNDING
from conesolve.concave.problems import SAMPLED, ConcaveProgram
from conesolve.core.arrays import largest
from conesolve.core.checking import Verifier, vectors
from conesolve.core.functions import Quadratic
from conesolve.core.result import Result, Status

_FEASIBLE = 1e-9  # the relative distance from the region that is put down to rounding


def concave_residuals(
    problem: ConcaveProgram, result: Result, tol: float, criterion: str
) -> dict[str, float]:
    """Return the residuals of the point and its lower bound, or of the certificate.

    `tol` does not excuse an infeasible point: `feasibility` is 0 within rounding, and otherwise
    the distance from the region in multiples of that rounding.
    """
    if result.status == Status.INFEASIBLE:
        return {
            "certificate": emptiness_error(problem, getattr(result, "certificate", None), _FEASIBLE)
        }
    if result.status == Status.UNBOUNDED:
        return {"certificate": inf}
    (x,) = vectors(result, x=problem.size)
    objective, bound = problem.objective(x), float(getattr(result, "lower_bound", -inf))
    distance, interior = infeasibility(problem, x) / _FEASIBLE, getattr(result, "interior", None)
    # Where time ran out, the search would only overrun the limit further.
    searches = bound > -inf and result.status != Status.TIME_LIMIT
    search = Refutation(problem, x, interior) if searches else None
    spread = (search and search.spread()) or abs(objective)

    def relative(gap: float) -> float:
        if criterion == "strict":
            return gap_error(gap, objective, spread)
        return max(gap, 0.0) / (max(1.0, abs(objective)) if criterion == "relative" else 1.0)

    stated = result.objective
    residuals = {
        "feasibility": 0.0 if distance <= 1 else distance,
        "objective": 0.0 if isnan(stated) else relative(abs(stated - objective)),
        "gap": relative(abs(objective - bound)),
    }
    if search is not None:
        constant = problem.f.offset if isinstance(problem.f, Quadratic) else 0.0
        rounding = _FEASIBLE * (abs(objective) + spread) + ROUNDING * abs(constant)
        residuals["lower_bound"] = relative(bound - search.least_objective() - rounding)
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
    excess = gap - 1e-12 * abs(objective) - 1e-10 * spread
    return 0.0 if excess <= 0 else excess / (spread if 0 < spread < 0.1 else 1.0)


def concave_measures(problem: ConcaveProgram, result: Result) -> dict[str, float]:
    """Return the violation of the constraints, and the gap to the result's lower bound."""
    (x,), (G, h) = vectors(result, x=problem.size), problem.inequalities()
    curved = [problem.constraint(index, x) for index in range(len(problem.constraints))]
    excess = np.maximum(np.append(G @ x - h, curved), 0.0)
    primal, objective = largest(np.append(excess, problem.A @ x - problem.b)), problem.objective(x)
    found = {
        "primal_abs": primal,
        "primal_rel": primal / max(1.0, largest(G @ x), largest(problem.A @ x)),
    }
    if (gap := abs(objective - getattr(result, "lower_bound", -inf))) < inf:
        found |= {"gap_abs": gap, "gap_rel": gap / max(1.0, abs(objective))}
    return found


verify = Verifier(concave_residuals, concave_measures, 1e-6)
