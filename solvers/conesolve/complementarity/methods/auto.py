"""`auto` for complementarity problems, cone programs and contact problems."""

from collections.abc import Iterator

from conesolve.compiled import KERNELS
from conesolve.complementarity.check import (
    verify_box,
    verify_complementarity,
    verify_cone_program,
    verify_friction,
)
from conesolve.complementarity.methods.by_peer import PEERS
from conesolve.complementarity.methods.interior_point import INTERIOR_POINT
from conesolve.complementarity.methods.proximal_newton import PROXIMAL_NEWTON
from conesolve.complementarity.methods.quasi_newton import QUASI_NEWTON
from conesolve.complementarity.methods.semismooth_newton import FEW_CONTACTS, SEMISMOOTH_NEWTON
from conesolve.complementarity.methods.smoothing_newton import SMOOTHING_NEWTON
from conesolve.complementarity.problems import (
    BoxComplementarity,
    ConeProgram,
    ConicProblem,
    FrictionalContact,
)
from conesolve.core.method import Method, NoSettings
from conesolve.core.result import Result
from conesolve.core.run import Run
from conesolve.core.stages import Stage, in_turn
from conesolve.linalg.operators import is_dense

_BY_QUASI_NEWTON = Stage(QUASI_NEWTON, 30, checks=True)
_BY_SWEEPS = Stage(SEMISMOOTH_NEWTON, 200, checks=True)


def auto(
    problem: ConicProblem | FrictionalContact | BoxComplementarity, settings: NoSettings, run: Run
) -> Result:
    """Solve a complementarity problem, a cone program or a contact problem."""
    if isinstance(problem, BoxComplementarity):
        return in_turn(problem, verify_box, [Stage(INTERIOR_POINT)], run)
    if isinstance(problem, FrictionalContact):
        return in_turn(problem, verify_friction, _contact_stages(problem), run)
    if isinstance(problem, ConeProgram):
        return in_turn(problem, verify_cone_program, _program_stages(problem, run), run)
    stages = [Stage(PROXIMAL_NEWTON, 500), Stage(SMOOTHING_NEWTON, 50)]
    return in_turn(problem, verify_complementarity, stages, run)


def _contact_stages(problem: FrictionalContact) -> Iterator[Stage]:
    """Put the sweeps first, unless those of many contacts would run in Python."""
    if KERNELS == "compiled" or problem.contacts <= FEW_CONTACTS:
        yield _BY_SWEEPS
    yield Stage(PROXIMAL_NEWTON, 500)
    yield _BY_SWEEPS._replace(refines=True)


def _program_stages(problem: ConeProgram, run: Run) -> Iterator[Stage]:
    """Put Clarabel first if A is sparse, unless there is a start or a callback to serve."""
    if dense := is_dense(problem.A):
        yield _BY_QUASI_NEWTON
    if dense or run.start is not None or run.callback is not None:
        yield Stage(PROXIMAL_NEWTON, 60)
    yield Stage(PEERS["clarabel"], 200)
    yield Stage(PROXIMAL_NEWTON, refines=True)


AUTO = Method("auto", auto, max_iter=1000)
