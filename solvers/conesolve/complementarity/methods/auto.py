"""`auto` for complementarity problems, cone programs and contact problems."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from conesolve.checks.complementarity import verify_natural
from conesolve.checks.cone_programs import verify_cone_program
from conesolve.compiled import KERNELS
from conesolve.complementarity.methods.by_peer import PEERS
from conesolve.complementarity.methods.interior_point import INTERIOR_POINT
from conesolve.complementarity.methods.proximal_newton import PROXIMAL_NEWTON
from conesolve.complementarity.methods.quasi_newton import QUASI_NEWTON, can_store
from conesolve.complementarity.methods.semismooth_newton import FEW_CONTACTS, SEMISMOOTH_NEWTON
from conesolve.complementarity.methods.smoothing_newton import SMOOTHING_NEWTON
from conesolve.complementarity.natural import equilibrated, equilibrated_program
from conesolve.complementarity.problems import (
    BoxComplementarity,
    Complementarity,
    ConeProgram,
    ConicProblem,
    FrictionalContact,
    LinearComplementarity,
)
from conesolve.core.method import Method, NoSettings
from conesolve.core.restating import restated
from conesolve.core.result import Result
from conesolve.core.run import Run
from conesolve.core.stages import Stage, in_turn
from conesolve.linalg.operators import is_dense

_BY_QUASI_NEWTON = Stage(QUASI_NEWTON, 30, checks=True)
_BY_SWEEPS = Stage(SEMISMOOTH_NEWTON, 200, checks=True)
_MARGIN = 1e-2  # of tol on the equilibrated problem, as the given one must pass too


def auto(
    problem: ConicProblem | FrictionalContact | BoxComplementarity, settings: NoSettings, run: Run
) -> Result:
    """Solve a complementarity problem, a cone program or a contact problem."""
    if isinstance(problem, BoxComplementarity):
        return in_turn(problem, verify_natural, [Stage(INTERIOR_POINT)], run)
    if isinstance(problem, FrictionalContact):
        return in_turn(problem, verify_natural, _contact_stages(problem), run)
    if isinstance(problem, ConeProgram):
        again = restated(_program_stages(problem, run), equilibrated_program, _MARGIN)
        return in_turn(
            problem, verify_cone_program, chain(_program_stages(problem, run), again), run
        )
    return in_turn(problem, verify_natural, _equation_stages(problem), run)


def _equation_stages(problem: Complementarity | LinearComplementarity) -> Iterator[Stage]:
    """Try the problem as given, in its own units, and at last from far inside the cones."""
    stages = [Stage(PROXIMAL_NEWTON, 200), Stage(SMOOTHING_NEWTON, 50)]
    yield from stages
    if isinstance(problem, Complementarity):  # whose residual may have a local minimum
        centre = np.zeros(problem.size)
        centre[problem.cone.heads] = 1.0
        stages += [Stage(PROXIMAL_NEWTON, 100, start=far * centre) for far in (10.0, 1000.0)]
    yield from restated(stages, equilibrated, _MARGIN)


def _contact_stages(problem: FrictionalContact) -> Iterator[Stage]:
    """Put the sweeps first, unless those of many contacts would run in Python."""
    if KERNELS == "compiled" or problem.contacts <= FEW_CONTACTS:
        yield _BY_SWEEPS
    yield Stage(PROXIMAL_NEWTON, 500)
    yield _BY_SWEEPS._replace(refines=True)


def _program_stages(problem: ConeProgram, run: Run) -> Iterator[Stage]:
    """Put Clarabel first if A is sparse, unless there is a start or a callback to serve."""
    dense = is_dense(problem.A)
    if dense and can_store(problem):
        yield _BY_QUASI_NEWTON
    if dense or run.start is not None or run.callback is not None:
        yield Stage(PROXIMAL_NEWTON, 60)
    yield Stage(PEERS["clarabel"], 200)
    yield Stage(PROXIMAL_NEWTON, 300, refines=True)


AUTO = Method("auto", auto, max_iter=1000)
