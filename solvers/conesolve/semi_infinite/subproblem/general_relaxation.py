"""The finite relaxation of a `NonlinearSIP`."""

from collections.abc import Callable
from functools import lru_cache, partial
from math import inf

import numpy as np

from conesolve.core.arrays import Array, Mask, largest
from conesolve.core.checking import Misshapen
from conesolve.core.inputs import as_vector
from conesolve.core.result import Result, Status
from conesolve.core.run import Run
from conesolve.semi_infinite.general.conditions import (
    dual_measure,
    optimality,
    ray_error,
    ray_margins,
)
from conesolve.semi_infinite.general.constraints import Samples, slacks
from conesolve.semi_infinite.general.linearisation import Linearisation
from conesolve.semi_infinite.general.program import ORDINARY, Cuts, NonlinearSIP
from conesolve.semi_infinite.indices.index_set import NotFinite
from conesolve.semi_infinite.indices.minima import MinimaSearch
from conesolve.semi_infinite.subproblem.conic_model import ConicModel, Step
from conesolve.semi_infinite.subproblem.descent import Descent, last_step
from conesolve.semi_infinite.subproblem.general_reduction import GeneralSystem
from conesolve.semi_infinite.subproblem.reduction import gathered
from conesolve.semi_infinite.subproblem.rounds import (
    ACTIVE,
    FIRST_RADIUS,
    USABLE,
    Iterate,
    Relaxation,
)
from conesolve.semi_infinite.subproblem.scaling import conditioning, reach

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
_NOISE = (0.0, 1e-12, 1e-9, 1e-6)  # shares of a ray below which its entries may be zeros
_MISSED = 1e-5  # a local solver that leaves a cut violated by this much has found no feasible point


class GeneralRelaxation(Relaxation[Cuts]):
    """The problem on the cuts, solved as a move from the last solution.

    A convex one goes to Clarabel. Any other goes to SLSQP, always within a box.

    Attributes
    ----------
    fault
        The error from a function that was not finite where the last subproblem led.
    """

    def __init__(self, problem: NonlinearSIP, run: Run) -> None:
        super().__init__(problem.ordinary, run)
        self._problem = problem
        self._searches = [MinimaSearch(family, run.tol) for family in problem.families]
        self._cached = lru_cache(4)(lambda key: Linearisation(problem, np.frombuffer(key)))
        start = run.start.x if isinstance(run.start, Result) else run.start
        start = problem.x0 if start is None else as_vector("start", start, problem.size)
        self._x = self._origin = problem.clipped(0 * start if problem.is_convex else start)
        for family, search in zip(problem.families, self._searches, strict=True):
            family.values(search.grid, self._x)  # a fault at the start is the caller's
        at = self.at(self._x)
        self._first_scales = self._scales = at.scales
        self._cost = at.objective_change(self._scales)
        self._turn = self._conditioning() if problem.is_convex else np.eye(problem.size)
        self._radius = inf if problem.is_convex else FIRST_RADIUS
        self._error = inf
        self.fault: NotFinite | None = None

    def at(self, x: Array) -> Linearisation:
        """Return the problem's linearisation at x."""
        return self._cached(x.tobytes())

    def minima(self, margins: Callable[[int, Samples], Array]) -> tuple[Cuts, Array]:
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
        return self._problem.joined(
            [search.coarse(2 * self._problem.size + 14) for search in self._searches]
        )

    def margins(self, iterate: Iterate[Cuts]) -> Array:
        """Return the slack of each of the iterate's cuts, in the check's units."""
        values = self._problem.values(iterate.rows, iterate.x)
        return self.at(iterate.x).sizes.margins(iterate.rows, values)

    def drop(self, iterate: Iterate[Cuts], unwanted: Mask) -> bool:
        """Drop cuts, but no equation or bound."""
        return super().drop(iterate, unwanted & (iterate.rows.owners != ORDINARY))

    def add(self, rows: Cuts) -> None:
        """Add index points."""
        super().add(rows.take(rows.owners != ORDINARY))

    def rescale(self, iterate: Iterate[Cuts]) -> bool:
        """Go on to the next scaling, unless the conditions are met better with each stall."""
        shown = optimality(self.at(iterate.x), iterate.rows, iterate.multipliers)
        error, self._error = self._error, max(shown.residuals.values())
        if self._run.tol < self._error < 0.8 * error < inf:
            return True
        if self._rescalings + 1 == len(_TRIES):
            return False
        self._rescalings, self._value = self._rescalings + 1, -inf
        if self._problem.is_convex:
            # The sizes of large entries that cancel say nothing about those of a good move.
            if np.array_equal(self._turn, np.eye(self._x.size)):
                self._scales = self.at(self._x).scales
        elif iterate.status is Status.INFEASIBLE:  # the violation may be stationary here by chance
            shift = np.random.default_rng(self._rescalings).standard_normal(self._x.size)
            self._radius = FIRST_RADIUS
            self._x = self._finite(self._origin + shift * self._first_scales, self._origin)
        return True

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
        loose = slacks(ConicModel(at, rows, basis).values)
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
        iterate = self._solve_convex() if self._problem.is_convex else self._solve_locally()
        if iterate.status is not Status.UNBOUNDED:
            self._x = iterate.x
        return iterate

    def _solve_convex(self) -> Iterate[Cuts]:
        f, at, seeking = self._problem.quadratic, self.at(self._x), self.ray is None
        model = ConicModel(at, self.cuts, self._basis(at, self.cuts))
        box = self._box if self._radius < inf else None
        found = model.solve(at.gradient() * seeking, f.P * seeking, box, self._accuracy, self._run)
        if found.status is Status.UNBOUNDED:
            return Iterate(
                found.status, found.move, self.cuts, found.multipliers, found.move, found.weights
            )
        moved = found.status in USABLE or (
            found.status is Status.NUMERICAL_ERROR and box is not None
        )
        return self._iterate(self._tidied(at.x + found.move * moved), self.cuts, found)

    def _solve_locally(self) -> Iterate[Cuts]:
        cuts, run = self.cuts, self._run
        self._x, self.fault = self._finite(self._x, self._origin), None
        at = self._descended(self.at(self._x), Descent.minimise)
        if self._misses(at):
            at = self._descended(self.at(self._x), Descent.restore)
            if not self._misses(at):
                further = self._descended(at, Descent.minimise)
                at = at if self._misses(further) else further
        if self._misses(at):
            if largest((at.x - self._origin) / self._first_scales) < 0.9 * self._radius:
                self._radius = inf  # a larger box would not help
            # Only the affine constraints can prove that there is no feasible point.
            affine = cuts.take(cuts.A.any(axis=(1, 2)) | cuts.b.any(axis=1))
            model = ConicModel(at, affine, np.diag(at.scales))
            found = model.solve(0 * at.x, None, None, self._accuracy, run)
            none = Step(Status.INFEASIBLE, at.x, 0 * cuts.b, np.zeros(len(cuts.b)))
            if found.status is Status.INFEASIBLE:
                return self._iterate(at.x, affine, found)
            return self._iterate(at.x, cuts, none)
        found = last_step(at, cuts, self._zoom * at.scales, self._box, self._accuracy, run)
        x = self._finite(self._tidied(at.x + found.move), at.x)
        return self._iterate(x, cuts, found._replace(status=Status.SOLVED))

    def _descended(self, at: Linearisation, task: Callable[[Descent], Array]) -> Linearisation:
        descent = Descent(at, self.cuts, at.scales, self._box, self._run)
        x = task(descent)
        self.fault = descent.fault or self.fault
        return self.at(self._finite(x, at.x))

    def _misses(self, at: Linearisation) -> bool:
        slack = slacks(ConicModel(at, self.cuts, np.diag(at.scales)).values)
        return bool(
            np.where(self._problem.is_equation(self.cuts), -abs(slack), slack).min() < -_MISSED
        )

    def _finite(self, x: Array, fallback: Array) -> Array:
        """Return x within the bounds, or the first point halfway back that has finite values."""
        problem, x = self._problem, self._problem.clipped(x)
        for _ in range(10):
            try:
                problem.objective(x)
                self.at(x).jacobian(self.cuts)
                return x
            except NotFinite as fault:
                self.fault, x = fault, (x + fallback) / 2
        return fallback

    def _cut_ray(self, ray: Array) -> bool:
        at, sizes = self.at(self._x), np.abs(ray) / self._scales
        stopping = None
        for share in _NOISE:
            clean = ray * (sizes > share * largest(sizes)) / (largest(ray) or 1.0)
            error, weight = ray_error(at, clean)
            if not error <= self._run.tol:
                continue
            minima, values = self.minima(partial(ray_margins, at.ray_sizes(clean), clean))
            if weight * values[0] >= -0.1 * self._run.tol:
                self.ray = clean
                return True
            stopping = stopping or minima.take(np.flatnonzero(values < 0)[: 2 * ray.size])
        if stopping:
            self.add(stopping)
        return bool(stopping)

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

    def _basis(self, at: Linearisation, cuts: Cuts) -> Array:
        """Return the columns of a move, long enough to reach the farthest violated cut."""
        if not self._problem.is_convex:
            return np.diag(self._zoom * at.scales)
        basis = self._scales[:, None] * self._turn
        model = ConicModel(at, cuts, basis)
        norms, slack = np.linalg.norm(model.G, axis=2).max(axis=1), slacks(model.values)
        misses = np.where(self._problem.is_equation(cuts), np.abs(slack), -slack)
        size = float(np.abs(np.linalg.solve(self._turn, at.x / self._scales)).max())
        if not size:
            return basis * min(reach(norms, misses), 1.0 if misses.max() <= 0 else inf)
        return basis * max(self._zoom * size, (misses / norms)[norms > 0].max(initial=0.0))

    def _conditioning(self) -> Array:
        """Return the turn of the scaled variables in which the columns are far from dependent."""
        f, model = (
            self._problem.quadratic,
            ConicModel(self.at(self._x), self.cuts.join(self.coarse()), np.diag(self._scales)),
        )
        rows = model.G.reshape(-1, self._x.size)
        if f.P.any():
            bends, axes = np.linalg.eigh(f.P * np.outer(self._scales, self._scales))
            rows = np.vstack([rows, (axes * np.sqrt(bends.clip(0) / bends[-1])).T])
        turn = conditioning(rows)
        return np.eye(self._x.size) if turn is None else turn

    def _tidied(self, x: Array) -> Array:
        """Move the entries that are next to zero or a bound there."""
        problem, near = self._problem, _TRIES[self._rescalings][1] * self._first_scales
        for place in (0.0, problem.lb, problem.ub):
            x = np.where(np.abs(x - place) <= near, place, x)
        return problem.clipped(x)

    def _iterate(self, x: Array, cuts: Cuts, found: Step) -> Iterate[Cuts]:
        y = (x - self._origin) / self._first_scales
        return Iterate(found.status, x, cuts, found.multipliers, y, found.weights)
