"""The state of an outer approximation: a polytope outside the region, and points inside it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from math import inf, isfinite, nan
from typing import Any

import numpy as np

from conesolve.checks.concave import gap_error
from conesolve.checks.concave_curvature import LEAST_SIZE, NOISE, NOT_CONCAVE, curvature_fault
from conesolve.concave.geometry.enclosure import first_polytope
from conesolve.concave.geometry.halting import BrokenAssumption, Halt
from conesolve.concave.geometry.interior import centred_region, given_start
from conesolve.concave.geometry.region import FeasiblePoint, Region
from conesolve.concave.geometry.tangents import Plane, tangents
from conesolve.concave.geometry.vertices import VertexSet
from conesolve.concave.problems import SAMPLED, ConcaveProgram, ConcaveResult
from conesolve.concave.steps.descent import descend
from conesolve.concave.steps.incumbent import Incumbent
from conesolve.concave.steps.minorants import Bound
from conesolve.core.arrays import Array, largest
from conesolve.core.deadline import TimeUp, with_grace
from conesolve.core.functions import Quadratic
from conesolve.core.result import Status
from conesolve.core.run import Run

_FEW_VERTICES = 200  # up to which pruning and descent cost more than they save
# With this many vertices or variables, the search by linear programs costs less than the cuts.
_MANY_VERTICES, _MANY_VARIABLES = 20_000, 60
_PROBES = 12
_BEYOND_CUT = 1e-6  # well above the error of a differenced gradient
_STALLED = (
    "No cut removes the lowest vertex, so the bounds stay {:.1e} apart. Pass gradients "
    "if a constraint has kinks."
)
_PRESUMED = (
    " The lower bound holds if f is separable, as it is on samples. Declare separable=True if so."
)
_CUT_TOO_DEEP = (
    "A tangent cuts off a feasible point, so a constraint is not convex or its gradient is wrong."
)


class Approximation:
    """The two bounds on the optimum, with what supports them.

    Whatever it evaluates, it also holds against concavity and convexity.
    """

    _region: Region
    _polytope: VertexSet

    def __init__(self, problem: ConcaveProgram, run: Run, *, prune: bool, descent: bool) -> None:
        self._problem, self._run, self._prune, self._descent = problem, run, prune, descent
        self._next_descent = _FEW_VERTICES if descent else inf
        self._best = Incumbent(problem)
        self._iterates: list[tuple[Array, Array]] = []
        self._enclosed = False
        self._interior: Array | None = None
        self._note = ""
        self._at_vertex, self._central, self._size_of_f = -inf, nan, 0.0

    def begin(self, max_vertices: int | None) -> Region:
        """Find the interior point and the first polytope."""
        if self._problem.size >= _MANY_VARIABLES:
            self._search_early()
        region, flattened = centred_region(self._problem, self._run)
        self._region, self._interior = region, region.origin
        self._inside = np.zeros((1, region.dimension))
        if flattened:
            self._note = (
                " The region has no interior, so the linear inequalities that always hold as "
                "equations were treated as such."
            )
        self._central = self._best.offer(region.lift(self._inside[0]))
        if not region.dimension:
            self._at_vertex = self.upper
            self._run.record(self._best.x, **self._measures(1))
            raise Halt(Status.SOLVED, "The region is a single point.")
        self._polytope, self._enclosed = first_polytope(region), True
        if max_vertices is not None:
            self._polytope.limit = int(max_vertices)
        self._probe()
        self._polytope.rank_by(lambda points: region.objective(points, self._polytope.blur))
        start = given_start(self._problem, self._run)
        if start is not None:
            self._best.offer(region.drawn_in(start).x)
        return region

    @property
    def upper(self) -> float:
        """The least f at the feasible points found, which is the paper's M."""
        return self._best.value

    @property
    def lower(self) -> float:
        """The least f on the polytope, unless a minorant proves more."""
        return min(self._proven.value, self.upper)

    @property
    def _proven(self) -> Bound:
        linear = self._best.bound
        if linear.source != SAMPLED and linear.value > self._at_vertex:
            return linear
        return Bound(self._at_vertex, "vertices" if self._at_vertex > -inf else "")

    @property
    def gap(self) -> float:
        """The distance between the bounds, as the check measures it."""
        gap = self.upper - self.lower
        return gap_error(gap, self.upper, self._central - self.upper or gap)

    def lowest_vertex(self) -> Array:
        """Solve the relaxed problem, which raises the lower bound."""
        vertex, bound = self._polytope.lowest()
        self._at_vertex = max(self._at_vertex, bound)
        return self._region.lower(self._best.x) if vertex is None else vertex

    def record(self, vertex: Array, point: FeasiblePoint) -> None:
        """Take in an iteration's feasible point, which may lower the upper bound."""
        value, polytope = self._best.offer(point.x), self._polytope
        share = largest(point.z) / (largest(vertex) or 1.0)
        if value < self._central + share * (self._at_vertex - self._central) - self._noise(value):
            raise BrokenAssumption(NOT_CONCAVE)
        if (polytope.normals @ point.z - polytope.sides).max() > _margin(point.z):
            raise BrokenAssumption(_CUT_TOO_DEEP)
        self._inside = np.concatenate([self._inside, point.z[None]])
        if len(polytope) >= self._next_descent:
            self._next_descent = 1.5 * len(polytope)
            self._best.offer(descend(self._region, point.z).x)
        if len(polytope) >= _MANY_VERTICES:
            self._search_early()
        self._require_order()
        self._iterates.append((self._region.lift(vertex), point.x))
        self._run.record(self._best.x, **self._measures(len(polytope)))

    def cut_off(self, vertex: Array, planes: Iterable[Plane]) -> None:
        """Add the first of `planes` that removes `vertex`."""
        polytope = self._polytope
        if self._prune and polytope.peak > _FEW_VERTICES:
            polytope.prune(self.upper)
        for normal, side, _, linear in chain(self._broken_bound(vertex), planes):
            if (self._inside @ normal).max() - side > _margin(self._inside):
                raise BrokenAssumption(_CUT_TOO_DEEP)
            if polytope.cut(normal, side, vertex, linear=linear):
                break
        else:
            raise Halt(Status.INACCURATE, _STALLED.format(self.upper - self.lower))
        size = self._at_vertex if isfinite(self._at_vertex) else self.upper
        if polytope.dent > self._noise(size):
            raise BrokenAssumption(NOT_CONCAVE)

    def finish(self, status: Status, message: str = "", x: Array | None = None) -> ConcaveResult:
        """Return the best feasible point, or else `x`, with the lower bound."""
        bound, note = self._proven, self._note
        if not bound.source and self._best.bound.value <= self.upper + self._noise(self.upper):
            bound = self._best.bound
            note += _PRESUMED if bound.source else ""
        fields: dict[str, Any] = {
            "lower_bound": min(bound.value, self.upper),
            "bound_source": bound.source,
            "interior": self._interior,
        }
        if self._enclosed:
            polytope = self._polytope
            fields["vertices"] = polytope.peak
            fields["planes"] = self._region.lifted_planes(polytope.normals, polytope.sides)
            fields["iterates"] = np.array(self._iterates).reshape(-1, 2, self._problem.size)
        result = self._run.finish(
            ConcaveResult,
            status,
            message,
            x=self._best.x if x is None else x,
            objective=self.upper if x is None else self._problem.objective(x),
            **fields,
        )
        return replace(result, message=result.message + note)

    def halted(self, halt: Halt) -> ConcaveResult:
        """Return what stands after `halt`. Short of the optimum, linear programs add to that."""
        if halt.status in (Status.ITERATION_LIMIT, Status.TIME_LIMIT, Status.INACCURATE):
            try:
                with suppress(TimeUp), with_grace():
                    self._search()
                self._require_order()
                if self._descent and self.gap < self._run.tol:
                    halt = Halt(Status.SOLVED)
            except BrokenAssumption as fault:
                halt = fault
        if isinstance(halt, BrokenAssumption) or halt.status is Status.INFEASIBLE:
            self._at_vertex, self._best.bound = -inf, Bound()
            self._run.history[:] = [
                {**row, "lower_bound": -inf, "gap": inf} for row in self._run.history
            ]
        result = self.finish(halt.status, halt.message)
        return replace(result, certificate=halt.certificate)

    def _require_order(self) -> None:
        if self.upper < self._proven.value - self._noise(self.upper):
            raise BrokenAssumption(NOT_CONCAVE)

    def _search_early(self) -> None:
        """Search before any limit, so that more is pruned and a time limit finds the work done."""
        if self._descent and not self._problem.constraints:
            self._search()

    def _search(self) -> None:
        region = None if self._interior is None else self._region
        planes = np.empty((0, self._problem.size + 1))
        if self._enclosed and self._problem.constraints:
            planes = self._region.lifted_planes(self._polytope.normals, self._polytope.sides)
        self._best.search(region, planes)

    def _broken_bound(self, vertex: Array) -> Iterator[Plane]:
        """Yield the bound that `vertex` violates most, which tangents alone may never enforce."""
        region = self._region
        if region.curved and self._at_vertex == -inf and region.bounds.size:
            excess = region.beyond_bounds(vertex)
            if excess.max() > self._polytope.blur:
                index = region.curved + int(region.bounds[excess.argmax()])
                yield from tangents(region, index, vertex, excess.max())

    def _probe(self) -> None:
        """Try the functions on chords of the first polytope, and f on more near the middle."""
        region, polytope, rng = self._region, self._polytope, np.random.default_rng(0)
        count, corners = _PROBES + 4 * min(region.dimension, 10), polytope.points
        first, second = corners[rng.integers(len(corners), size=(2, count))]
        wide = first + rng.uniform(size=(count, 1)) * (second - first)
        wide[count // 2 :] *= rng.uniform(size=(count - count // 2, 1)) ** 2
        central = rng.uniform(-1, 1, (4 * count, region.dimension))
        central /= np.maximum((central @ polytope.normals.T / polytope.sides).max(axis=1), 1)[
            :, None
        ]
        for z, both in ((wide, True), (central, False)):
            points = region.lift(region.within_bounds(z))
            fault = curvature_fault(self._problem, points, region.basis, constraints=both)
            if fault:
                raise BrokenAssumption(fault)
        values = region.objective(
            region.within_bounds(np.vstack([central[:_PROBES], corners[:_PROBES]]))
        )
        self._size_of_f = largest(values[np.isfinite(values)]) * (1 + 1e-6 * region.offset) ** 2
        self._size_of_f += _terms(self._problem, region.origin)

    def _noise(self, value: float) -> float:
        return NOISE * (abs(value) + self._size_of_f + LEAST_SIZE)

    def _measures(self, vertices: int) -> dict[str, float]:
        bounds = {"lower_bound": self.lower, "objective": self.upper}
        return bounds | {"gap": self.upper - self.lower, "vertices": vertices}


def _margin(points: Array) -> float:
    return _BEYOND_CUT * (1 + largest(points))


def _terms(problem: ConcaveProgram, x: Array) -> float:
    """Return the share of a quadratic's terms at `x` that cancellation in them adds to its size."""
    f = problem.f
    if not isinstance(f, Quadratic):
        return 0.0
    return 1e-5 * float((np.abs(f.P) @ np.abs(x) + np.abs(f.c)) @ np.abs(x))
