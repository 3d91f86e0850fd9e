"""`auto` for concave programs."""

from dataclasses import dataclass, replace
from importlib.util import find_spec
from math import inf

from conesolve.checks.concave import verify
from conesolve.concave.geometry.halting import VERTEX_LIMIT
from conesolve.concave.methods.by_peer import SCIP
from conesolve.concave.methods.outer_approximation import (
    MOST_CUTS,
    SupportingHyperplaneSettings,
    supporting_hyperplane,
)
from conesolve.concave.problems import ConcaveProgram, ConcaveResult
from conesolve.core.functions import Quadratic
from conesolve.core.inputs import require_flag
from conesolve.core.method import Method
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.peers.retry import retrying

_NODES_PER_ITERATION = 10
_SCIP_SETTINGS = {"nlp/disable": True, "heuristics": "fast"}
_SCIP_ERROR = 1e-9  # the share of the objective by which SCIP's bound may pass a feasible point


@dataclass(frozen=True)
class AutoSettings(SupportingHyperplaneSettings):
    """Options of `auto`: those of `supporting_hyperplane`, with local descent, and one more.

    Attributes
    ----------
    handover
        Whether SCIP, if installed, takes over at the vertex limit when all functions are quadratic.
    """

    descent: bool = True
    handover: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        require_flag("handover", self.handover)


def auto(problem: ConcaveProgram, settings: AutoSettings, run: Run) -> ConcaveResult:
    """Run `supporting_hyperplane`, and past its vertex limit SCIP."""
    ours = replace(supporting_hyperplane(problem, settings, run), method="supporting_hyperplane")
    if not (settings.handover and ours.message.startswith(VERTEX_LIMIT) and _scip_takes(problem)):
        return ours
    (scip,) = retrying({"scip": SCIP}, verify)
    nodes = _NODES_PER_ITERATION * run.max_iter
    theirs = scip.attempt(
        problem, run.tol, max_iter=nodes, time_limit=run.seconds_left, settings=_SCIP_SETTINGS
    )
    return replace(_merged(ours, theirs), route=(ours.method, scip.name))


def _scip_takes(problem: ConcaveProgram) -> bool:
    quadratic = all(isinstance(g, Quadratic) for g in (problem.f, *problem.constraints))
    return quadratic and find_spec(str(SCIP.requires)) is not None


def _merged(ours: ConcaveResult, theirs: ConcaveResult) -> ConcaveResult:
    """Return SCIP's status with the better point and bound, unless a point refutes its bound."""
    point = theirs if theirs.objective < ours.objective else ours
    excess = theirs.lower_bound - point.objective
    failed = theirs.status in (Status.INFEASIBLE, Status.NUMERICAL_ERROR)
    if failed or not -inf < excess <= ours.tol + _SCIP_ERROR * abs(point.objective):
        return replace(ours, message=f"{ours.message} SCIP gave no usable bound.")
    bound = theirs if theirs.lower_bound > ours.lower_bound else ours
    return replace(
        ours,
        status=theirs.status,
        message=f"SCIP took over at the vertex limit. {theirs.message}",
        method=theirs.method,
        x=point.x,
        objective=point.objective,
        lower_bound=min(bound.lower_bound, point.objective),
        bound_source=bound.bound_source,
        inner_iterations=theirs.iterations,
    )


AUTO = Method("auto", auto, AutoSettings, MOST_CUTS, uses=(str(SCIP.requires),))
