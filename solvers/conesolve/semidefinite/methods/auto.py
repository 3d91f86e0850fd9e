"""The default method: the fastest one first, then others until an answer passes the check."""

from functools import partial

from conesolve.core.method import Method, NoSettings
from conesolve.core.run import Run
from conesolve.core.stages import Stage, in_turn
from conesolve.semidefinite.check import verify
from conesolve.semidefinite.iteration.progress import phi_target
from conesolve.semidefinite.methods.by_peer import CLARABEL
from conesolve.semidefinite.methods.stabilized_sqsdp import STABILIZED_SQSDP
from conesolve.semidefinite.problems import NonlinearSDP, SemidefiniteResult

# Clarabel factorises one dense matrix per block, of the order of its packed length.
_QUICK, _AFFORDABLE = 1e8, 1e10
_WORTH_REFINING = 1e-3


def auto(problem: NonlinearSDP, settings: NoSettings, run: Run) -> SemidefiniteResult:
    """Start with Clarabel on a small convex problem, and otherwise with the accelerated method."""
    work = sum(len(s.rows) * float(s.rows.shape[1]) ** 3 for s in problem.blocks.stacks)
    clarabel = Stage(CLARABEL, 200, options={"margin": 1e-3})
    fast = Stage(STABILIZED_SQSDP, options={"accelerated": True, "scale": True})
    # A peer would ignore a start and a callback.
    if problem.is_convex and work <= _QUICK and run.start is run.callback is None:
        stages = [clarabel, fast._replace(refines=True, when=_is_worth_refining), fast]
    else:
        stages = [fast, clarabel] if problem.is_convex and work <= _AFFORDABLE else [fast]
    stages.append(Stage(STABILIZED_SQSDP))
    return in_turn(problem, verify, stages, run, partial(_is_final, problem))


def _is_worth_refining(best: SemidefiniteResult, residual: float) -> bool:
    return residual <= _WORTH_REFINING and best.point_type != "unknown"


def _is_final(problem: NonlinearSDP, result: SemidefiniteResult) -> bool:
    """Say whether an answer that passes the check leaves nothing for another method to add."""
    if result.certificate is not None:
        return problem.has_affine_constraints  # or else other iterates may reach a feasible point
    # Only the sequential method tells a KKT point from a limit of diverging multipliers.
    settled = result.point_type == "KKT" and result.phi <= phi_target(result.tol, result.objective)
    return settled or result.method != "clarabel"


AUTO = Method("auto", auto, max_iter=500)
