"""The relaxation and the stopping rule of each problem class."""

from typing import Any, TypeAlias

from conesolve.core.run import Run
from conesolve.semi_infinite.problems import SemiInfiniteProgram
from conesolve.semi_infinite.subproblem.relaxation import LinearRelaxation
from conesolve.semi_infinite.subproblem.rounds import Relaxation, StoppingRule
from conesolve.semi_infinite.subproblem.stopping import LinearStopping

Program: TypeAlias = SemiInfiniteProgram


def parts(
    problem: Program, run: Run, solver: str, *, warm_start: bool = False
) -> tuple[Relaxation[Any], StoppingRule[Any, Any]]:
    """Return a relaxation that has no index points yet, and the rule that ends its run."""
    relaxation = LinearRelaxation(problem, run, solver, warm_start=warm_start)
    return relaxation, LinearStopping(problem, relaxation, run)
