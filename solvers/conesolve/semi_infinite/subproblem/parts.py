"""The relaxation and the stopping rule of each problem class."""

from typing import Any, TypeAlias

from conesolve.core.run import Run
from conesolve.semi_infinite.general.program import NonlinearSIP
from conesolve.semi_infinite.problems import SemiInfiniteProgram
from conesolve.semi_infinite.subproblem.convex_relaxation import ConvexRelaxation
from conesolve.semi_infinite.subproblem.general_stopping import GeneralStopping
from conesolve.semi_infinite.subproblem.local_relaxation import LocalRelaxation
from conesolve.semi_infinite.subproblem.relaxation import LinearRelaxation
from conesolve.semi_infinite.subproblem.rounds import Relaxation, StoppingRule
from conesolve.semi_infinite.subproblem.stopping import LinearStopping

Program: TypeAlias = SemiInfiniteProgram | NonlinearSIP


def parts(
    problem: Program, run: Run, settings: Any
) -> tuple[Relaxation[Any], StoppingRule[Any, Any]]:
    """Return a relaxation that has no index points yet, and the rule that ends its run."""
    if isinstance(problem, NonlinearSIP):
        general = (ConvexRelaxation if problem.is_convex else LocalRelaxation)(problem, run)
        return general, GeneralStopping(problem, general, run)
    warm_start = getattr(settings, "warm_start", False)
    linear = LinearRelaxation(problem, run, settings.subproblem, warm_start=warm_start)
    return linear, LinearStopping(problem, linear, run)
