"""An exchange method with many cuts per round, finished by Newton's method."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from conesolve.core.method import Method
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.semi_infinite.indices.minima import MinimaSearch
from conesolve.semi_infinite.methods.exchange import starting_rows
from conesolve.semi_infinite.problems import SemiInfiniteProgram, SemiInfiniteResult
from conesolve.semi_infinite.subproblem.reduction import Reduced, gathered, solve_reduced
from conesolve.semi_infinite.subproblem.relaxation import Iterate, Relaxation, unscaled
from conesolve.semi_infinite.subproblem.solvers import Solution, require_solver
from conesolve.semi_infinite.subproblem.stopping import StoppingRule

# Beyond this many cuts per variable, those with much slack are dropped.
_CUTS_PER_VARIABLE, _SPARE_CUTS = 6, 100
_ACTIVE = 1e-7  # the least scaled multiplier that makes its index point an unknown of Newton's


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
    problem: SemiInfiniteProgram, settings: NewtonExchangeSettings, run: Run
) -> SemiInfiniteResult:
    """From a coarse grid, try Newton's method each round, and cut at every violated minimum."""
    search, n = MinimaSearch(problem, run.tol), problem.size
    cuts = search.coarse(ceil((2 * n + 14) ** (1 / problem.domain.dim)) + 1)
    if run.start is not None:
        cuts = cuts.join(starting_rows(problem, run.start))
    relaxation = Relaxation(problem, search, cuts, run, settings.subproblem)
    stopping = StoppingRule(problem, search, relaxation, run)
    while True:
        iterate = relaxation.solve()
        polished = _polished(problem, search, relaxation, iterate, run)
        proven = polished and stopping.optimal(polished)
        trial = stopping.examine(proven) if proven else None
        examined = trial if trial and stopping.feasible(trial) else stopping.examine(iterate)
        if result := stopping.verdict(examined):
            return result
        slacks, room = (
            problem.margins(iterate.rows, iterate.x),
            _CUTS_PER_VARIABLE * n + _SPARE_CUTS,
        )
        if slacks.size > room:
            loose = slacks > np.partition(slacks, room)[room]
            relaxation.drop(iterate, loose & (iterate.weights < _ACTIVE))
        for found in filter(None, (examined, trial)):
            violated = np.flatnonzero(found.margins < -0.1 * run.tol)[: 2 * n + 10]
            relaxation.add(found.minima.take(violated if violated.size else [0]))
        if polished:
            relaxation.add(polished.rows)


def _polished(
    problem: SemiInfiniteProgram,
    search: MinimaSearch,
    relaxation: Relaxation,
    iterate: Iterate,
    run: Run,
) -> Iterate | None:
    """Return the solution of the reduced system that Newton's method reaches from an iterate."""
    if iterate.status is Status.INFEASIBLE or relaxation.ray is not None or not run.seconds_left:
        return None
    scaling = relaxation.scaling
    G, h, _ = scaling.rows(iterate.rows)
    active = iterate.take(iterate.weights > np.maximum(_ACTIVE, G @ iterate.y - h))
    minima = search.sampled_minima(lambda rows: problem.margins(rows, iterate.x))
    start = gathered(problem, Reduced(iterate.y, active.rows, active.weights), minima)
    if start.weights.size > 2 * problem.size + 2:  # active on a continuum, not at isolated points
        return None
    found, steps = solve_reduced(problem, scaling, start, run.tol)
    run.inner_iterations += steps
    if found is None:
        return None
    return unscaled(problem, scaling, found.rows, Solution(Status.SOLVED, found.y, found.weights))


NEWTON_EXCHANGE = Method("newton_exchange", newton_exchange, NewtonExchangeSettings, 200)
