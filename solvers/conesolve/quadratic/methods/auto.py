"""`auto` for quadratic programs."""

from dataclasses import replace

from conesolve.complementarity.methods.auto import AUTO, program_stages
from conesolve.core.method import NoSettings
from conesolve.core.result import Result
from conesolve.core.run import Run
from conesolve.core.stages import in_turn
from conesolve.quadratic.check import verify
from conesolve.quadratic.methods.by_peer import CLARABEL
from conesolve.quadratic.methods.proximal_newton import BY_PROXIMAL, suits_dense_algebra
from conesolve.quadratic.problems import QuadraticProgram


def auto(problem: QuadraticProgram, settings: NoSettings, run: Run) -> Result:
    """Start with Newton's method if the program is dense, and otherwise with Clarabel."""
    stages = program_stages(BY_PROXIMAL, CLARABEL, suits_dense_algebra(problem), run)
    return in_turn(problem, verify, stages, run)


BY_AUTO = replace(AUTO, function=auto)
