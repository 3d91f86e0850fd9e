"""`auto` for complementarity problems, cone programs and contact problems."""

from typing import Any

from conesolve.compiled import KERNELS
from conesolve.complementarity.check import (
    verify_complementarity,
    verify_cone_program,
    verify_friction,
)
from conesolve.complementarity.methods.by_peer import PEERS
from conesolve.complementarity.methods.proximal_newton import PROXIMAL_NEWTON
from conesolve.complementarity.methods.quasi_newton import QUASI_NEWTON
from conesolve.complementarity.methods.semismooth_newton import FEW_CONTACTS, SEMISMOOTH_NEWTON
from conesolve.complementarity.methods.smoothing_newton import SMOOTHING_NEWTON
from conesolve.complementarity.problems import ConeProgram, ConicProblem, FrictionalContact
from conesolve.core.method import Method, NoSettings
from conesolve.core.result import Result
from conesolve.core.run import Run
from conesolve.core.stages import Stage, in_turn
from conesolve.linalg.operators import is_dense


def auto(problem: ConicProblem | FrictionalContact, settings: NoSettings, run: Run) -> Result:
    """Solve a complementarity problem, a cone program or a contact problem."""
    if isinstance(problem, FrictionalContact):
        return in_turn(problem, verify_friction, _contact_stages(problem), run)
    if not isinstance(problem, ConeProgram):
        stages = [Stage(PROXIMAL_NEWTON, 500), Stage(SMOOTHING_NEWTON, 50)]
        return in_turn(problem, verify_complementarity, stages, run)
    dense = is_dense(problem.A)
    stages = program_stages(PROXIMAL_NEWTON, PEERS["clarabel"], dense, run)
    if dense:
        stages.insert(0, Stage(QUASI_NEWTON, 30, checks=True))
    return in_turn(problem, verify_cone_program, stages, run)


def _contact_stages(problem: FrictionalContact) -> list[Stage]:
    """Put the sweeps first, unless many of them would run in Python."""
    stages = [Stage(SEMISMOOTH_NEWTON, 200, checks=True), Stage(PROXIMAL_NEWTON, 500, checks=True)]
    return stages if KERNELS == "compiled" or problem.contacts <= FEW_CONTACTS else stages[::-1]


def program_stages(newton: Method[Any], peer: Method[Any], dense: bool, run: Run) -> list[Stage]:
    """Return the stages for a convex program. A peer takes no start and calls no callback."""
    stages = [Stage(newton, 60), Stage(peer, 200), Stage(newton, refines=True)]
    return stages if dense or run.start is not None or run.callback is not None else stages[1:]


AUTO = Method("auto", auto, max_iter=1000)
