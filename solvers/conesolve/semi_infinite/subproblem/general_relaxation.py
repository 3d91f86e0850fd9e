"""The cuts of a `NonlinearSIP`, the search for new ones, and the Newton finish."""

from abc import abstractmethod
from functools import lru_cache, partial
from math import inf

import numpy as np

from conesolve.checks.semi_infinite import GeneralConditions
from conesolve.core.arrays import Array, Mask, largest
from conesolve.core.checking import Misshapen
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.semi_infinite.general.linearisation import Linearisation, Margins
from conesolve.semi_infinite.general.program import ORDINARY, Cuts, NonlinearSIP, dual_measure
from conesolve.semi_infinite.indices.index_set import NotFinite
from conesolve.semi_infinite.indices.minima import MinimaSearch
from conesolve.semi_infinite.subproblem.conic_model import ConicModel, Step
from conesolve.semi_infinite.subproblem.general_reduction import GeneralSystem
from conesolve.semi_infinite.subproblem.reduction import gathered
from conesolve.semi_infinite.subproblem.rounds import (
    ACTIVE,
    LAST_RADIUS,
    Iterate,
    Relaxation,
    coarse_count,
)

# What is tried after each stall: the unit of a move as a share of x, and the share of its first
# scale below which an entry of x is taken for a zero or a bound. No relative measure accepts a
# small number in place of a zero.
_TRIES = (
    (1e-2, 1e-13),
    (1e-4, 1e-10),
    (1.0, 1e-7),
    (1e-2, 0.0),
    (1e-6, 1e-4),
    (1e-4, 0.0),
    (1.0, 1e-13),
)


class GeneralRelaxation(Relaxation[Cuts]):
    """The problem on the cuts, whose solutions start from `origin`.

    Attributes
    ----------
    fault
        The error from a function that was not finite where the last subproblem led.
    """

    def __init__(self, problem: NonlinearSIP, run: Run, origin: Array) -> None:
        super().__init__(problem.ordinary, run)
        self._problem = problem
        self._searches = [MinimaSearch(family, run.tol) for family in problem.families]
        self._cached = lru_cache(4)(lambda key: Linearisation(problem, np.frombuffer(key)))
        self._x = self._origin = problem.clipped(origin)
        for family, search in zip(problem.families, self._searches, strict=True):
            family.values(search.grid, self._x)  # a fault at the start is the caller's
        at = self.at(self._x)
        self._first_scales, self._cost = at.scales, at.objective_change(at.scales)
        self._error = inf
        self.fault: NotFinite | None = None

    def at(self, x: Array) -> Linearisation:
        """Return the problem's linearisation at x."""
        return self._cached(x.tobytes())

    def minima(self, margins: Margins) -> tuple[Cuts, Array]:
        """Return the local minima of all constraints' margins, and those, the lowest first."""
        found = [search.minima(partial(margins, j)) for j, search in enumerate(self._searches)]
        values = np.concatenate([own for _, own in found])
        order = values.argsort(kind="stable")
        return self._problem.joined([rows for rows, _ in found]).take(order), values[order]

    def given(self) -> Cuts:
        """Return the active index points of an earlier result, if they fit the problem."""
        try:
            cuts = dual_measure(self._problem, self._run.start)[0]
        except Misshapen:
            cuts = self.cuts
        return cuts.take(cuts.owners != ORDINARY)

    def drawn(self, rng: np.random.Generator) -> Cuts:
        """Return n + 1 random index points of each constraint."""
        families, count = self._problem.families, self._problem.size + 1
        drawn = ((family, family.domain.draw(rng, count)) for family in families)
        return self._problem.joined(
            [family.rows(family.domain.locate(t), t) for family, t in drawn]
        )

    def coarse(self) -> Cuts:
        """Return a coarse grid of each constraint."""
        count = coarse_count(self._problem.size)
        return self._problem.joined([search.coarse(count) for search in self._searches])

    def margins(self, iterate: Iterate[Cuts]) -> Array:
        """Return the slack of each of the iterate's cuts, in its unit."""
        values = self._problem.values(iterate.rows, iterate.x)
        return self.at(iterate.x).sizes.margins(iterate.rows, values)

    def drop(self, iterate: Iterate[Cuts], unwanted: Mask) -> bool:
        """Drop cuts, but no equation or bound."""
        return super().drop(iterate, unwanted & (iterate.rows.owners != ORDINARY))

    def add(self, rows: Cuts) -> None:
        """Add index points."""
        super().add(rows.take(rows.owners != ORDINARY))

    def conditions(self, iterate: Iterate[Cuts], *worst: Cuts) -> tuple[GeneralConditions, Array]:
        """Return the check's conditions at an iterate, and its multipliers for them."""
        point = GeneralConditions(self.at(iterate.x), iterate.x, iterate.rows, *worst)
        return point, point.padded(iterate.multipliers)

    def optimality_error(self, iterate: Iterate[Cuts]) -> float:
        """Return the check's largest residual of the multipliers."""
        point, y = self.conditions(iterate)
        found = point.residuals(y)
        return largest(np.array([found["stationarity"], found["gap"]]))

    def rescale(self, iterate: Iterate[Cuts]) -> bool:
        """Go on to the next scaling, unless the conditions are met better with each stall."""
        error, self._error = self._error, self.optimality_error(iterate)
        if self._run.tol < self._error < 0.8 * error < inf:
            return True
        if self._rescalings + 1 == len(_TRIES):
            return False
        self._rescalings, self._value = self._rescalings + 1, -inf
        self._restart(iterate)
        return True

    def diverged(self, iterate: Iterate[Cuts]) -> bool:
        """Say whether x has reached the largest box, or f has fallen as far."""
        return max(largest(iterate.y), -self._scaled_value(iterate)) > LAST_RADIUS

    def polished(self, iterate: Iterate[Cuts]) -> Iterate[Cuts] | None:
        """Return the solution of the reduced system that Newton's method reaches from there."""
        problem, at = self._problem, self.at(iterate.x)
        basis = self._basis(at, iterate.rows)
        cuts, multipliers = self._active(at, iterate, basis)
        if multipliers.size > 2 * problem.size + 2:  # active on a continuum, not at isolated points
            return None
        try:
            system = GeneralSystem(at, cuts, basis)
            if not (path := system.solve(*system.scaled(multipliers), self._run)):
                return None
            x, cuts, multipliers = system.unscaled(path[-1])
            x = self._tidied(x)
            self.at(x)
        except NotFinite:
            return None
        weights = np.where(problem.is_equation(cuts), np.abs(path[-1].weights), path[-1].weights)
        return self._iterate(x, cuts, Step(Status.SOLVED, x, multipliers, weights))

    def _active(
        self, at: Linearisation, iterate: Iterate[Cuts], basis: Array
    ) -> tuple[Cuts, Array]:
        """Return the equations, the bounds that hold, and the minima that carry a multiplier."""
        problem, rows = self._problem, iterate.rows
        loose = -ConicModel(at, rows, basis).misses
        active = iterate.take(
            problem.is_equation(rows) | (iterate.weights > np.maximum(ACTIVE, loose))
        )
        ordinary = active.take(active.rows.owners == ORDINARY)
        minima, multipliers = [], [ordinary.multipliers[:, 0]]
        for owner, own, points in problem.split(active.rows):
            family = problem.families[owner]
            sampled = self._searches[owner].sampled_minima(partial(at.slacks, owner))
            found = gathered(family.domain, points, active.multipliers[own, 0], sampled)
            minima.append(found[0])
            multipliers.append(found[1])
        return ordinary.rows.join(self._problem.joined(minima)), np.concatenate(multipliers)

    def _solve(self) -> Iterate[Cuts]:
        self.largest = max(self.largest, int((self.cuts.owners != ORDINARY).sum()))
        iterate = self._solve_cuts()
        if iterate.status is not Status.UNBOUNDED:
            self._x = iterate.x
        return iterate

    @abstractmethod
    def _solve_cuts(self) -> Iterate[Cuts]:
        """Solve the subproblem from the last solution."""

    @abstractmethod
    def _restart(self, iterate: Iterate[Cuts]) -> None:
        """Prepare another try after a stall."""

    @abstractmethod
    def _basis(self, at: Linearisation, cuts: Cuts) -> Array:
        """Return the columns of a move from a point."""

    def _scaled_value(self, iterate: Iterate[Cuts]) -> float:
        problem = self._problem
        return (problem.objective(iterate.x) - problem.objective(self._origin)) / self._cost

    @property
    def _zoom(self) -> float:
        return _TRIES[self._rescalings][0]

    @property
    def _box(self) -> tuple[Array, Array]:
        half = min(self._radius, 1e15) * self._first_scales
        return self._origin - half, self._origin + half

    def _tidied(self, x: Array) -> Array:
        """Move the entries that are next to zero or a bound there."""
        problem, near = self._problem, _TRIES[self._rescalings][1] * self._first_scales
        for place in (0.0, problem.lb, problem.ub):
            x = np.where(np.abs(x - place) <= near, place, x)
        return problem.clipped(x)

    def _iterate(self, x: Array, cuts: Cuts, found: Step) -> Iterate[Cuts]:
        y = (x - self._origin) / self._first_scales
        return Iterate(found.status, x, cuts, found.multipliers, y, found.weights)
