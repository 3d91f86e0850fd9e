"""Quadratic concave programs solved by SCIP."""

from dataclasses import dataclass
from math import inf, nan
from typing import Any

import numpy as np

from conesolve.concave.geometry.halting import Halt
from conesolve.concave.geometry.interior import UNBOUNDED_REGION, centred_region
from conesolve.concave.problems import ConcaveProgram, ConcaveResult
from conesolve.core.deadline import Deadline
from conesolve.core.errors import InvalidProblem
from conesolve.core.functions import Quadratic
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.peers.nonconvex import GlobalForm, solve_globally
from conesolve.peers.request import PeerSettings, ledger_of, peer_methods
from conesolve.peers.table import Form


@dataclass(frozen=True)
class ScipSettings(PeerSettings):
    """Options of `scip`, whose gap is `tol` times `margin`.

    The rest of `tol` allows for the rise in f when SCIP's point is moved into the region.
    """

    margin: float = 0.9


def by_scip(peer: str, problem: ConcaveProgram, settings: PeerSettings, run: Run) -> ConcaveResult:
    """Solve with SCIP, and draw its point into the region, which it may miss by its tolerance."""
    functions: dict[str, Any] = {"f": problem.f, **problem.named_constraints}
    for name, function in functions.items():
        if not isinstance(function, Quadratic):
            raise InvalidProblem(f"scip needs {name} to be a Quadratic; use another method")
    f, *constraints = functions.values()
    linear = (problem.A, problem.b, problem.G, problem.h, problem.lb, problem.ub)
    answer = solve_globally(peer, GlobalForm(f, constraints, *linear), settings, run)
    status, message, x = answer.status, answer.message, answer.x
    fields: dict[str, Any] = {"lower_bound": answer.lower_bound, "iterations": answer.iterations}
    fields["bound_source"] = peer if answer.lower_bound > -inf else ""
    if status is Status.UNBOUNDED:
        status, message = Status.NUMERICAL_ERROR, f"{message} {UNBOUNDED_REGION}"
    elif x is not None or status is Status.INFEASIBLE:
        try:
            with ledger_of(run).uncharged(), Deadline(inf):
                region, _ = centred_region(problem, run)
                fields["interior"] = region.origin
                if x is not None:
                    x = region.drawn_in(np.clip(x, problem.lb, problem.ub)).x
        except Halt as halt:
            fields["certificate"] = halt.certificate
    return run.finish(
        ConcaveResult,
        status,
        message,
        x=np.full(problem.size, nan) if x is None else x,
        objective=inf if x is None else problem.objective(x),
        **fields,
    )


PEERS = peer_methods(by_scip, Form.GLOBAL, ScipSettings)
SCIP = PEERS["scip"]
