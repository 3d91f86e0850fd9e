"""`auto` for quadratic programs."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from conesolve.checks.quadratic import verify
from conesolve.complementarity.methods.auto import AUTO
from conesolve.core.method import NoSettings
from conesolve.core.restating import restated
from conesolve.core.result import Result
from conesolve.core.run import Run
from conesolve.core.stages import Stage, in_turn
from conesolve.quadratic.forms.natural import equilibrated
from conesolve.quadratic.methods.by_peer import CLARABEL, PIQP
from conesolve.quadratic.methods.proximal_newton import BY_PROXIMAL
from conesolve.quadratic.problems import QuadraticProgram

# PIQP aims well below tol: a step or two more cost far less than refining a refused answer.
_BY_PIQP = Stage(PIQP, PIQP.max_iter, options={"margin": 1e-3})
_MARGIN = 1e-2  # of tol on the equilibrated problem, as the given one must pass too


def auto(problem: QuadraticProgram, settings: NoSettings, run: Run) -> Result:
    """Start with PIQP, or with Newton's method if there is a start or a callback to serve."""
    again = restated(_stages(problem, run), equilibrated, _MARGIN)
    return in_turn(problem, verify, chain(_stages(problem, run), again), run)


def _stages(problem: QuadraticProgram, run: Run) -> Iterator[Stage]:
    if run.start is not None or run.callback is not None:
        yield Stage(BY_PROXIMAL, 60)
    yield _BY_PIQP
    yield Stage(BY_PROXIMAL, 60, refines=True)
    yield Stage(CLARABEL, 200)
    yield Stage(BY_PROXIMAL, 300, refines=True)


BY_AUTO = replace(AUTO, function=auto)
