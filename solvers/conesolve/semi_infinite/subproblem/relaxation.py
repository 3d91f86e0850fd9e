"""The finite relaxation of a `SemiInfiniteProgram`, with what keeps it solvable."""

from math import inf

import numpy as np

from conesolve.core.arrays import EPS, Array, Mask, largest
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import as_array
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.semi_infinite.indices.minima import MinimaSearch
from conesolve.semi_infinite.problems import (
    LARGE,
    Rows,
    SemiInfiniteProgram,
    SemiInfiniteResult,
    row_norms,
)
from conesolve.semi_infinite.subproblem.reduction import LinearSystem, gathered
from conesolve.semi_infinite.subproblem.rounds import (
    ACTIVE,
    GROWTH,
    USABLE,
    Iterate,
    Relaxation,
    coarse_count,
)
from conesolve.semi_infinite.subproblem.scaling import Scaling, balanced
from conesolve.semi_infinite.subproblem.solvers import (
    Solution,
    Subproblem,
    by_peer,
    solve_subproblem,
    within_box,
)

_REFITS, _MOST_RESCALINGS = 4, 8


def unscaled(
    problem: SemiInfiniteProgram, scaling: Scaling, rows: Rows, found: Solution
) -> Iterate[Rows]:
    """Return a scaled solution in the problem's own terms, with x moved into the cones."""
    y, weights = (np.where(np.isfinite(v), v, 0.0) for v in (found.y, found.weights[: rows.b.size]))
    if dim := problem.cone.dim:
        y[:dim] = problem.cone.project(y[:dim])
    weights = np.maximum(weights, 0.0)
    nu = weights * scaling.cost / scaling.rows(rows)[2]
    return Iterate(found.status, scaling.basis @ y, rows, nu, y, weights)


def _ray_margins(problem: SemiInfiniteProgram, rows: Rows, ray: Array) -> Array:
    """Return a(t)'ray, with the columns, the rows and the objective's fall all scaled to 1."""
    units = problem.scales.units.x
    sizes = np.maximum(row_norms(rows.A * units), EPS * LARGE * rows.units)
    return rows.A @ ray / sizes * (largest(problem.c * units) / -float(problem.c @ ray))


class LinearRelaxation(Relaxation[Rows]):
    """The paper's LSOCP(E).

    Attributes
    ----------
    handed_over
        How many subproblems Clarabel took over from another solver.
    newton_path
        The iterates of the last Newton's method that converged.
    """

    def __init__(
        self, problem: SemiInfiniteProgram, run: Run, solver: str, *, warm_start: bool = False
    ) -> None:
        self._problem, self.search = problem, MinimaSearch(problem, run.tol)
        super().__init__(self.search.grid.take([]), run)
        self._solver, self._warm_start, self.handed_over = solver, warm_start, 0
        self.scaling = balanced(problem, self.search.grid)
        self.newton_path: Array | None = None
        self._tightening = 0.0
        self._previous: Solution | None = None
        self._unbounded, self._failures, self._time_out = False, 0, 0

    def given(self) -> Rows:
        """Return the rows at the index points of `start`, or at an earlier result's within T."""
        start, domain = self._run.start, self._problem.domain
        earlier = isinstance(start, SemiInfiniteResult)
        given = as_array(
            "start", start.active_indices if earlier else () if start is None else start
        )
        points = domain.inward(given)
        if points is None:
            shape = "(k,)" if domain.scalar else f"(k, {domain.dim})"
            raise InvalidProblem(f"start must be index points of shape {shape}, not {given.shape}")
        pieces = domain.locate(points)
        if not earlier and (pieces < 0).any():
            outside = given[pieces.argmin()].tolist()
            raise InvalidProblem(f"start must be index points, but {outside} is not in index_set")
        return self._problem.rows(pieces[pieces >= 0], points[pieces >= 0])

    def drawn(self, rng: np.random.Generator) -> Rows:
        """Return the rows at n + 1 random index points."""
        problem = self._problem
        points = problem.domain.draw(rng, problem.size + 1)
        return problem.rows(problem.domain.locate(points), points)

    def coarse(self) -> Rows:
        """Return the rows on a coarse grid."""
        return self.search.coarse(coarse_count(self._problem.size))

    def margins(self, iterate: Iterate[Rows]) -> Array:
        """Return the slack of each of the iterate's cuts, in its unit."""
        return self._problem.margins(iterate.rows, iterate.x)

    def solve(self) -> Iterate[Rows]:
        """Solve the subproblem, and keep the solution for a warm start."""
        iterate = super().solve()
        if self._warm_start and iterate.status in USABLE:
            self._previous = Solution(iterate.status, iterate.y, iterate.weights)
        return iterate

    def drop(self, iterate: Iterate[Rows], unwanted: Mask) -> bool:
        """Drop cuts, from the warm start too."""
        if (dropped := super().drop(iterate, unwanted)) and self._previous is not None:
            self._previous = self._previous._replace(weights=iterate.weights[~unwanted])
        return dropped

    def polished(self, iterate: Iterate[Rows]) -> Iterate[Rows] | None:
        """Return the solution of the reduced system that Newton's method reaches from there."""
        problem, scaling = self._problem, self.scaling
        G, h, _ = scaling.rows(iterate.rows)
        active = iterate.take(iterate.weights > np.maximum(ACTIVE, G @ iterate.y - h))
        minima = self.search.sampled_minima(lambda rows: problem.margins(rows, iterate.x))
        rows, weights = gathered(problem.domain, active.rows, active.weights, minima)
        if weights.size > 2 * problem.size + 2:  # active on a continuum, not at isolated points
            return None
        system, shares = LinearSystem(problem, scaling, rows), problem.domain.shares(*rows[:2])
        if not (path := system.solve(iterate.y, weights, shares, self._run)):
            return None
        self.newton_path = np.array([scaling.basis @ point.y for point in path])
        y, weights, shares = path[-1]
        rows = problem.rows(rows.pieces, problem.domain.at(rows.pieces, shares))
        found = Solution(Status.SOLVED, y.copy(), weights * scaling.rows(rows)[2] / system.norms)
        polished = unscaled(problem, scaling, rows, found)
        self.newton_path[-1] = polished.x
        return polished

    def rescale(self, iterate: Iterate[Rows]) -> bool:
        """Change the scaling after a stall, and say whether there was one left to try.

        It is fitted to the iterate's size, and at last gives up the scaling of the columns.
        The first few times, the cuts are also tightened by twice what the solver missed them by.
        """
        size = largest(iterate.y) or 1.0
        G, h, _ = self.scaling.rows(iterate.rows)
        miss = (h + self._tightening - G @ iterate.y).max(initial=0.0)
        self._tightening = min(2 * miss / size, self._run.tol) * (self._rescalings < _REFITS)
        self._rescalings += 1
        if self._rescalings <= _REFITS or (self._rescalings < _MOST_RESCALINGS and size > GROWTH):
            basis = self.scaling.basis * size
        elif self._rescalings <= _MOST_RESCALINGS:
            basis = np.eye(self._problem.size) * (largest(iterate.x) or 1.0)
            self._rescalings = _MOST_RESCALINGS
        else:
            return False
        self.scaling = Scaling.with_basis(self._problem.c, basis)
        self._radius, self._value, self._previous = inf, -inf, None
        return True

    def _scaled_value(self, iterate: Iterate[Rows]) -> float:
        return float(self.scaling.c @ iterate.y)

    def _solve(self) -> Iterate[Rows]:
        return unscaled(self._problem, self.scaling, self.cuts, self._solve_scaled())

    def _solve_scaled(self) -> Solution:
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
        settings = self._clarabel_settings(sub.G.size)
        found = by_peer(sub, "clarabel", self._accuracy, self._run, settings)
        self._unbounded = found.status is Status.UNBOUNDED
        short = found.status is Status.INACCURATE and self._rescalings  # harmless until a stall
        if short or found.status is Status.NUMERICAL_ERROR:
            raw = sub._replace(scaled=False)
            other = solve_subproblem(raw, "clarabel", self._accuracy, self._run)
            if other.status in USABLE and not sub.error(found) <= sub.error(other):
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

    def _cut_ray(self, ray: Array) -> bool:
        problem = self._problem
        if not problem.c @ ray < 0:
            return False
        minima, values = self.search.minima(lambda rows: _ray_margins(problem, rows, ray))
        if values[0] >= -0.1 * self._run.tol:
            self.ray = ray / largest(ray)
        else:
            self.add(minima.take(np.flatnonzero(values < 0)[: 2 * problem.size]))
        return True
