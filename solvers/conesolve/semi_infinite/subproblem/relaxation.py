"""The finite relaxation that an exchange method tightens, with what keeps it solvable."""

from math import inf
from typing import NamedTuple

import numpy as np

from conesolve.core.arrays import Array, Mask, largest
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.semi_infinite.check import column_sizes, ray_margins
from conesolve.semi_infinite.indices.minima import MinimaSearch
from conesolve.semi_infinite.problems import Rows, SemiInfiniteProgram
from conesolve.semi_infinite.subproblem.scaling import Scaling, balanced
from conesolve.semi_infinite.subproblem.solvers import (
    Solution,
    Subproblem,
    solve_subproblem,
    within_box,
)

# Subproblems are solved to this share of the tolerance, so that multipliers near it can be told
# from zero, but no further than rounding allows.
_ACCURACY, _BEST_ACCURACY = 1e-3, 1e-14
_MOST_RAYS = 25
_REFITS, _MOST_RESCALINGS = 4, 8
_FIRST_RADIUS, _GROWTH, _LAST_RADIUS = 10.0, 100.0, 1e12
_USABLE = (Status.SOLVED, Status.INACCURATE)


class Iterate(NamedTuple):
    """A point with multipliers on some rows, both also in scaled form (`y` and `weights`)."""

    status: Status
    x: Array
    rows: Rows
    multipliers: Array
    y: Array
    weights: Array

    def take(self, which: Mask) -> "Iterate":
        """Keep the multipliers of some rows."""
        nu, weights = self.multipliers[which], self.weights[which]
        return self._replace(rows=self.rows.take(which), multipliers=nu, weights=weights)


def unscaled(
    problem: SemiInfiniteProgram, scaling: Scaling, rows: Rows, found: Solution
) -> Iterate:
    """Return a scaled solution in the problem's own terms, with x moved into the cones."""
    y, weights = (np.where(np.isfinite(v), v, 0.0) for v in (found.y, found.weights[: rows.b.size]))
    if dim := problem.cone.dim:
        y[:dim] = problem.cone.project(y[:dim])
    weights = np.maximum(weights, 0.0)
    nu = weights * scaling.cost / scaling.rows(rows)[2]
    return Iterate(found.status, scaling.basis @ y, rows, nu, y, weights)


class Relaxation:
    """The problem on a finite set E of index points, the cuts.

    Attributes
    ----------
    columns
        The size of each variable's coefficients over T.
    ray
        A direction of descent that no constraint of T stops, once one is found. Only feasibility
        is then in question, and the subproblems have no objective.
    largest, handed_over
        The most cuts in a subproblem so far, and how many Clarabel took over from another solver.
    """

    def __init__(
        self,
        problem: SemiInfiniteProgram,
        search: MinimaSearch,
        cuts: Rows,
        run: Run,
        solver: str,
        *,
        warm_start: bool = False,
    ) -> None:
        self._problem, self._search, self._run = problem, search, run
        self._solver, self._warm_start = solver, warm_start
        self.cuts, self.largest, self.handed_over = cuts, 0, 0
        self.columns = column_sizes(problem, search.grid)
        self.scaling = balanced(problem, search.grid, self.columns)
        self.ray: Array | None = None
        self._radius, self._value, self._rescalings = inf, -inf, 0
        self._tightening = 0.0
        self._previous: Solution | None = None
        self._unbounded, self._failures, self._time_out = False, 0, 0

    def solve(self) -> Iterate:
        """Solve the subproblem.

        While it is unbounded, the index points that stop its ray are added. If that does not end
        it, or the solver fails, x is held in a box until `widen` is called.
        """
        found = self._solve()
        for _ in range(_MOST_RAYS):
            if found.status is not Status.UNBOUNDED or not self._cut_ray(found):
                break
            found = self._solve()
        if found.status not in (*_USABLE, Status.INFEASIBLE) and self._radius == inf:
            self._radius = _FIRST_RADIUS
            found = self._solve()
        while found.status is Status.INFEASIBLE and self._radius < inf:  # the box may be to blame
            self._radius = self._radius * _GROWTH if self._radius < _LAST_RADIUS else inf
            found = self._solve()
        iterate = unscaled(self._problem, self.scaling, self.cuts, found)
        if self._warm_start and found.status in _USABLE:
            self._previous = Solution(found.status, iterate.y, iterate.weights)
        return iterate

    def add(self, rows: Rows) -> None:
        """Add cuts."""
        self.cuts = self.cuts.join(rows)

    def drop(self, iterate: Iterate, unwanted: Mask) -> None:
        """Drop some of the iterate's cuts, but only if the optimal value rose since the last drop.

        Otherwise a degenerate subproblem could return to a point that was cut off, and cycle.
        """
        value = float(self.scaling.c @ iterate.y)
        if self.ray is not None or value <= self._value + 10 * self._accuracy * (1 + abs(value)):
            return
        self._value = value
        self.cuts = iterate.rows.take(~unwanted)
        if self._previous is not None:
            self._previous = self._previous._replace(weights=iterate.weights[~unwanted])

    def widen(self, iterate: Iterate) -> bool:
        """Enlarge the box if the iterate touches it, and say whether that was done."""
        if not (0.9 * self._radius < largest(iterate.y) and self._radius < _LAST_RADIUS):
            return False
        self._radius, self._value = self._radius * _GROWTH, -inf
        return True

    def rescale(self, iterate: Iterate) -> bool:
        """Change the scaling after a stall, and say whether there was one left to try.

        It is fitted to the iterate's size, and at last gives up the scaling of the columns.
        The first few times, the cuts are also tightened by twice what the solver missed them by.
        """
        size = largest(iterate.y) or 1.0
        G, h, _ = self.scaling.rows(iterate.rows)
        miss = (h + self._tightening - G @ iterate.y).max(initial=0.0)
        self._tightening = min(2 * miss / size, self._run.tol) * (self._rescalings < _REFITS)
        self._rescalings += 1
        if self._rescalings <= _REFITS or (self._rescalings < _MOST_RESCALINGS and size > _GROWTH):
            basis = self.scaling.basis * size
        elif self._rescalings <= _MOST_RESCALINGS:
            basis = np.eye(self._problem.size) * (largest(iterate.x) or 1.0)
            self._rescalings = _MOST_RESCALINGS
        else:
            return False
        self.scaling = Scaling.with_basis(self._problem.c, basis)
        self._radius, self._value, self._previous = inf, -inf, None
        return True

    @property
    def _accuracy(self) -> float:
        share = _ACCURACY / 100 if self._rescalings else _ACCURACY
        return max(share * self._run.tol, _BEST_ACCURACY)

    def _solve(self) -> Solution:
        self.largest = max(self.largest, self.cuts.b.size)
        G, h, _ = self.scaling.rows(self.cuts)
        if self._tightening:
            h = h + self._tightening * G.any(axis=1)
        sub = Subproblem(self.scaling.c * (self.ray is None), G, h, self._problem.cone)
        if self._radius < inf:
            sub = within_box(sub, self._radius)
        if found := self._by_chosen_solver(sub):
            return found
        # Clarabel tells an infeasible subproblem from an unbounded one, with a certificate.
        self.handed_over += self._solver != "clarabel"
        found = solve_subproblem(sub, "clarabel", self._accuracy, self._run)
        self._unbounded = found.status is Status.UNBOUNDED
        short = found.status is Status.INACCURATE and self._rescalings  # harmless until a stall
        if short or found.status is Status.NUMERICAL_ERROR:
            raw = sub._replace(scaled=False)
            other = solve_subproblem(raw, "clarabel", self._accuracy, self._run)
            if other.status in _USABLE and not sub.error(found) <= sub.error(other):
                return other
        return found

    def _by_chosen_solver(self, sub: Subproblem) -> Solution | None:
        """Try a solver other than Clarabel. Each failure in a row doubles its time out."""
        self._time_out -= 1
        if self._solver == "clarabel" or self._time_out >= 0:
            return None
        if self._unbounded or self.ray is not None:
            return None
        start = self._previous
        if start is not None:
            added = np.zeros(sub.h.size - start.weights.size)
            start = start._replace(weights=np.append(start.weights, added))
        found = solve_subproblem(sub, self._solver, self._accuracy, self._run, start)
        self._failures = 0 if found.status is Status.SOLVED else self._failures + 1
        self._time_out = 2**self._failures // 2
        return None if self._failures else found

    def _cut_ray(self, found: Solution) -> bool:
        """Add the index points that stop the subproblem's ray, or keep the ray if none does."""
        problem = self._problem
        ray = unscaled(problem, self.scaling, self.cuts, found).x
        if not problem.c @ ray < 0:
            return False
        minima, values = self._search.minima(
            lambda rows: ray_margins(problem, rows, ray, self.columns)
        )
        if values[0] >= -0.1 * self._run.tol:
            self.ray = ray / largest(ray)
        else:
            self.add(minima.take(np.flatnonzero(values < 0)[: 2 * problem.size]))
        return True
