"""The baseline: one cone program on a uniform grid, with no look between its points."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Any

import numpy as np

from conesolve.core.inputs import as_count
from conesolve.core.method import Method
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.peers.request import PeerSettings
from conesolve.semi_infinite.general.linearisation import Linearisation
from conesolve.semi_infinite.general.program import NonlinearSIP, NonlinearSIPResult
from conesolve.semi_infinite.problems import SemiInfiniteProgram, SemiInfiniteResult
from conesolve.semi_infinite.subproblem.conic_model import ConicModel
from conesolve.semi_infinite.subproblem.general_stopping import general_fields
from conesolve.semi_infinite.subproblem.local_relaxation import LocalRelaxation
from conesolve.semi_infinite.subproblem.relaxation import unscaled
from conesolve.semi_infinite.subproblem.rounds import Iterate
from conesolve.semi_infinite.subproblem.scaling import Scaling
from conesolve.semi_infinite.subproblem.solvers import Subproblem, by_peer
from conesolve.semi_infinite.subproblem.stopping import result_fields

_MARGIN = 0.1  # as for every peer
_UNDECIDED = (Status.SOLVED, Status.INACCURATE, Status.UNBOUNDED)
_UNCHECKED = "Only the grid's points were imposed. More points give a closer answer."


@dataclass(frozen=True)
class UniformGridSettings:
    """Options of `uniform_grid`.

    Attributes
    ----------
    points
        The points along each axis of each piece of T. The default is the problem's `samples`.
    settings
        Clarabel's own settings, by the names in its manual.
    """

    points: int | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        PeerSettings(settings=self.settings)
        if self.points is not None:
            as_count("points", self.points, 2)


def uniform_grid(
    problem: SemiInfiniteProgram, settings: UniformGridSettings, run: Run
) -> SemiInfiniteResult:
    """Solve on the grid with Clarabel, and let the check say if that solves the problem."""
    points = settings.points or problem.samples
    problem.require_room("points", points)
    rows = problem.rows(*problem.domain.grid(points))
    scaling = Scaling.with_basis(problem.c, np.eye(problem.size))
    G, h, _ = scaling.rows(rows)
    sub = Subproblem(scaling.c, G, h, problem.cone)
    found = by_peer(sub, "clarabel", _MARGIN * run.tol, run, settings.settings)
    iterate = unscaled(problem, scaling, rows, found)
    run.record(iterate.x, objective=problem.objective(iterate.x), points=h.size)
    status, message = _ending(found.status)
    return run.finish(
        SemiInfiniteResult,
        status,
        message,
        **result_fields(problem, status, iterate, bounding=found.status is Status.SOLVED),
        largest_subproblem=h.size,
    )


def general_grid(
    problem: NonlinearSIP, settings: UniformGridSettings, run: Run
) -> NonlinearSIPResult:
    """Do the same with a grid for each constraint, and with SLSQP unless the problem is convex."""
    grids, size = [], problem.width * problem.size
    for family in problem.families:
        points = family.domain.samples("points", settings.points or family.samples, size, 2)
        grids.append(family.rows(*family.domain.grid(points)))
    grid = problem.joined(grids)
    if problem.is_convex:
        at, cuts = (
            Linearisation(problem, problem.clipped(0 * problem.x0)),
            problem.ordinary.join(grid),
        )
        model = ConicModel(at, cuts, np.diag(at.scales))
        step = model.solve(
            at.gradient(), problem.quadratic.P, None, _MARGIN * run.tol, run, settings.settings
        )
        x = problem.clipped(at.x + step.move)
        found = Iterate(step.status, x, cuts, step.multipliers, x, step.weights)
    else:
        relaxation = LocalRelaxation(problem, run)
        relaxation.add(grid)
        found = relaxation.solve()
        while relaxation.widen(found):
            found = relaxation.solve()
    run.record(found.x, objective=problem.objective(found.x), points=grid.owners.size)
    status, message = _ending(found.status)
    return run.finish(
        NonlinearSIPResult,
        status,
        message,
        **general_fields(problem, status, found, -inf),
        largest_subproblem=grid.owners.size,
    )


def _ending(status: Status) -> tuple[Status, str]:
    """Return what the grid's status says of the whole problem, and a message."""
    return (Status.INACCURATE, _UNCHECKED) if status in _UNDECIDED else (status, "")


UNIFORM_GRID = Method("uniform_grid", uniform_grid, UniformGridSettings)
GENERAL_GRID = Method("uniform_grid", general_grid, UniformGridSettings)
