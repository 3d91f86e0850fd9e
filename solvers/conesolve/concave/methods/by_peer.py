"""Quadratic concave programs solved by SCIP."""

from dataclasses import dataclass, replace
from math import inf, nan
from typing import Any

import numpy as np

from conesolve.concave.geometry.halting import Halt
from conesolve.concave.geometry.interior import UNBOUNDED_REGION, centred_region
from conesolve.concave.problems import ConcaveProgram, ConcaveResult
from conesolve.core.errors import InvalidProblem
from conesolve.core.functions import Quadratic
from conesolve.core.inputs import as_number
from conesolve.core.method import Method
from conesolve.core.result import Status
from conesolve.core.run import Run


@dataclass(frozen=True)
class ScipSettings:
    """Options of `scip`.

    Attributes
    ----------
    margin
        SCIP's gap is `tol` times this. The rest of `tol` pays for making its point feasible.
    """

    margin: float = 0.9

    def __post_init__(self) -> None:
        as_number("margin", self.margin, 0)


def by_scip(problem: ConcaveProgram, settings: ScipSettings, run: Run) -> ConcaveResult:
    """Solve with SCIP, and draw its point into the region, which it may miss by its tolerance."""
    from conesolve.peers import scip_adapter  # an optional package

    functions: dict[str, Any] = {"f": problem.f, **problem.named_constraints}
    for name, function in functions.items():
        if not isinstance(function, Quadratic):
            raise InvalidProblem(f"scip needs {name} to be a Quadratic; use another method")
    f, *constraints = functions.values()
    linear = (problem.A, problem.b, problem.G, problem.h, problem.lb, problem.ub)
    form = scip_adapter.GlobalForm(f, constraints, *linear)
    # 1e-6 is SCIP's default. Below 1e-7 its LP solver prints warnings that cannot be turned off.
    feasibility = float(np.clip(run.tol / 100, 1e-7, 1e-6))
    gap = run.tol * settings.margin
    answer = scip_adapter.solve(form, gap, feasibility, run.max_iter, run.seconds_left)
    status, message, x = answer.status, answer.message, answer.x
    fields: dict[str, Any] = {"lower_bound": answer.lower_bound, "iterations": answer.nodes}
    if status is Status.UNBOUNDED:
        status, message = Status.NUMERICAL_ERROR, f"{message} {UNBOUNDED_REGION}"
    elif x is not None or status is Status.INFEASIBLE:
        try:
            region, _ = centred_region(problem, replace(run, deadline=inf))
            fields["interior"] = region.origin
            if x is not None:
                z = region.lower(np.clip(x, problem.lb, problem.ub))
                x = region.feasible_point(region.reach(z) * z).x
        except Halt as halt:
            fields["certificate"] = halt.certificate
    return run.finish(
        ConcaveResult,
        status,
        message,
        x=np.full(problem.size, nan) if x is None else x,
        objective=inf if x is None else problem.objective(x),
        **fields,
    )


SCIP = Method("scip", by_scip, ScipSettings, 10_000_000, requires="pyscipopt")
