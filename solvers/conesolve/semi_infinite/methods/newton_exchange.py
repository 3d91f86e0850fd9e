"""An exchange method with many cuts per round, finished by Newton's method."""

from dataclasses import dataclass, replace

import numpy as np

from conesolve.core.method import Method, NoSettings
from conesolve.core.result import Result, Status
from conesolve.core.run import Run
from conesolve.semi_infinite.subproblem.parts import Program, parts
from conesolve.semi_infinite.subproblem.rounds import ACTIVE
from conesolve.semi_infinite.subproblem.solvers import require_solver

# Beyond this many cuts per variable, those with much slack are dropped.
_CUTS_PER_VARIABLE, _SPARE_CUTS = 6, 100


@dataclass(frozen=True)
class NewtonExchangeSettings:
    """Options of `newton_exchange`.

    Attributes
    ----------
    subproblem
        The solver of the subproblems, as for `explicit_exchange`.
    """

    subproblem: str = "clarabel"

    def __post_init__(self) -> None:
        require_solver(self.subproblem)


def newton_exchange(
    problem: Program, settings: NewtonExchangeSettings | NoSettings, run: Run
) -> Result:
    """From a coarse grid, try Newton's method each round, and cut at every violated minimum."""
    relaxation, stopping = parts(problem, run, settings)
    relaxation.add(relaxation.coarse())
    if run.start is not None:
        relaxation.add(relaxation.given())
    n = problem.size
    while True:
        iterate = relaxation.solve()
        hopeless = iterate.status is Status.INFEASIBLE or relaxation.ray is not None
        polished = None if hopeless or not run.seconds_left else relaxation.polished(iterate)
        proven = polished and stopping.optimal(polished)
        trial = stopping.examine(proven) if proven else None
        examined = trial if trial and stopping.feasible(trial) else stopping.examine(iterate)
        if result := stopping.verdict(examined):
            return result
        slacks, room = relaxation.margins(iterate), _CUTS_PER_VARIABLE * n + _SPARE_CUTS
        if slacks.size > room:
            loose = slacks > np.partition(slacks, room)[room]
            relaxation.drop(iterate, loose & (iterate.weights < ACTIVE))
        for found in filter(None, (examined, trial)):
            violated = np.flatnonzero(found.margins < -0.1 * run.tol)[: 2 * n + 10]
            relaxation.add(found.minima.take(violated if violated.size else [0]))
        if polished:
            relaxation.add(polished.rows)


NEWTON_EXCHANGE = Method("newton_exchange", newton_exchange, NewtonExchangeSettings, 200)
GENERAL_NEWTON_EXCHANGE = replace(NEWTON_EXCHANGE, settings=NoSettings)
