"""The default method: the fastest one first, then others until an answer passes the check."""

from functools import partial

from conesolve.checks.semidefinite import verify
from conesolve.core.method import Method, NoSettings
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.core.stages import Stage, in_turn
from conesolve.semidefinite.iteration.progress import phi_target
from conesolve.semidefinite.methods.by_peer import CLARABEL
from conesolve.semidefinite.methods.interior_point import INTERIOR_POINT, system_order
from conesolve.semidefinite.methods.stabilized_sqsdp import STABILIZED_SQSDP
from conesolve.semidefinite.problems import NonlinearSDP, SemidefiniteResult

# Clarabel factorises one dense matrix per block, of the order of its packed length.
_QUICK = 1e7
# The orders of its dense system up to which the interior-point method goes first, or at all.
_STRICTLY_CONVEX, _NONLINEAR, _MOST = 150, 500, 8000
_WORTH_REFINING = 1e-3

_INTERIOR = Stage(INTERIOR_POINT, 600, checks=True)
_CLARABEL = Stage(CLARABEL, 200, options={"margin": 1e-3})
_SEQUENTIAL = Stage(STABILIZED_SQSDP, options={"accelerated": True, "scale": True}, checks=True)


def auto(problem: NonlinearSDP, settings: NoSettings, run: Run) -> SemidefiniteResult:
    """Start with the method that measures fastest on problems of this kind and size."""
    stages = [*_stages(problem, run), Stage(STABILIZED_SQSDP, when=_is_locally_infeasible)]
    if isinstance(run.start, SemidefiniteResult) and problem.is_convex:
        stages.insert(0, _SEQUENTIAL._replace(max_iter=10))  # the others would ignore the start
    return in_turn(problem, verify, stages, run, partial(_is_final, problem))


def _stages(problem: NonlinearSDP, run: Run) -> list[Stage]:
    work = sum(len(s.rows) * float(s.rows.shape[1]) ** 3 for s in problem.blocks.stacks)
    order = system_order(problem)
    finish = _SEQUENTIAL._replace(max_iter=100, refines=True, when=_is_worth_refining)
    # The sequential method solves its subproblems by CG, which curvature in every variable speeds.
    is_curved = problem.is_convex and (problem.quadratic.hessian.diagonal() > 0).all()
    if order > _MOST:
        return [_SEQUENTIAL]
    if is_curved and work <= _QUICK and run.start is run.callback is None:  # a peer ignores both
        return [_CLARABEL, finish, _INTERIOR]
    if order > (_STRICTLY_CONVEX if is_curved else _MOST if problem.is_convex else _NONLINEAR):
        return [_SEQUENTIAL._replace(max_iter=300), _INTERIOR, finish]
    return [_INTERIOR, finish, _SEQUENTIAL]


def _is_locally_infeasible(best: SemidefiniteResult, residual: float) -> bool:
    """Say whether the paper's slower rule for sigma may still find a feasible point."""
    return best.status is Status.INFEASIBLE


def _is_worth_refining(best: SemidefiniteResult, residual: float) -> bool:
    untyped = (best.method, best.point_type) == ("clarabel", "unknown")
    return residual <= _WORTH_REFINING and best.certificate is None and not untyped


def _is_final(problem: NonlinearSDP, result: SemidefiniteResult) -> bool:
    """Say whether an answer that passes the check leaves nothing for another method to add."""
    if result.certificate is not None:
        return problem.has_affine_constraints  # or else other iterates may reach a feasible point
    # A peer does not tell a KKT point from a limit of diverging multipliers.
    settled = result.point_type == "KKT" and result.phi <= phi_target(result.tol, result.objective)
    return settled or result.method != "clarabel"


AUTO = Method("auto", auto, max_iter=1000)
