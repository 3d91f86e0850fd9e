"""What a round of an exchange method does, for either problem class."""

from abc import ABC, abstractmethod
from math import inf
from typing import Any, Generic, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from conesolve.core.arrays import Array, Mask, largest
from conesolve.core.result import R, Status
from conesolve.core.run import Run

USABLE = (Status.SOLVED, Status.INACCURATE)
FIRST_RADIUS, GROWTH, LAST_RADIUS = 10.0, 100.0, 1e12
ACTIVE = 1e-7
"""The least scaled multiplier that makes its index point an unknown of Newton's method."""

# Subproblems are solved to this share of the tolerance, so that multipliers near it can be told
# from zero, but no further than rounding allows.
_ACCURACY, _BEST_ACCURACY = 1e-3, 1e-14
_MOST_RAYS = 25
_LARGE = 10**5  # entries of a subproblem
# An interior-point solver leaves small multipliers on inactive rows. The result drops those below
# the first of these shares of the largest at which the rest still pass.
_NEGLIGIBLE = (1e-5, 1e-8, 1e-11, 0.0)
_STALLED = (
    "The subproblems cannot be solved accurately enough to go on. The problem may have no strictly "
    "feasible point or no attained optimum, or be badly scaled."
)


def coarse_count(variables: int) -> int:
    """Return about how many points of each piece of T make a coarse grid."""
    return 2 * variables + 14


class Finite(Protocol):
    """The constraints at finitely many index points."""

    @property
    def points(self) -> Array:
        """The index points."""

    def take(self, which: Any) -> Self:
        """Select constraints."""

    def join(self, other: Self, /) -> Self:
        """Append constraints."""


F = TypeVar("F", bound=Finite)


class Iterate(NamedTuple, Generic[F]):
    """A point with multipliers on some rows, both also in scaled form (`y` and `weights`)."""

    status: Status
    x: Array
    rows: F
    multipliers: Array
    y: Array
    weights: Array

    def take(self, which: Mask) -> "Iterate[F]":
        """Keep the multipliers of some rows."""
        nu, weights = self.multipliers[which], self.weights[which]
        return self._replace(rows=self.rows.take(which), multipliers=nu, weights=weights)


class Examined(NamedTuple, Generic[F]):
    """An iterate, with the local minima of its slack over T and their margins, the lowest first."""

    iterate: Iterate[F]
    minima: F
    margins: Array

    @property
    def violation(self) -> float:
        """The largest violation over T."""
        return float(np.maximum(0.0, -self.margins[0]))


class Relaxation(ABC, Generic[F]):
    """The problem on a finite set E of index points, the cuts.

    Attributes
    ----------
    ray
        A direction of descent that no constraint of T stops, once one is found. Only feasibility
        is then in question, and the subproblems have no objective.
    largest
        The most cuts in a subproblem so far.
    """

    def __init__(self, cuts: F, run: Run) -> None:
        self.cuts, self._run, self.largest = cuts, run, 0
        self.ray: Array | None = None
        self._radius, self._value, self._rescalings = inf, -inf, 0

    def solve(self) -> Iterate[F]:
        """Solve the subproblem.

        While it is unbounded, the index points that stop its ray are added. If that does not end
        it, or the solver fails, x is held in a box until `widen` is called.
        """
        found = self._solve()
        for _ in range(_MOST_RAYS):
            if found.status is not Status.UNBOUNDED or not self._cut_ray(found.x):
                break
            found = self._solve()
        if found.status not in (*USABLE, Status.INFEASIBLE) and self._radius == inf:
            self._radius = FIRST_RADIUS
            found = self._solve()
        while found.status is Status.INFEASIBLE and self._radius < inf:  # the box may be to blame
            self._radius = self._radius * GROWTH if self._radius < LAST_RADIUS else inf
            found = self._solve()
        return found

    def add(self, rows: F) -> None:
        """Add cuts."""
        self.cuts = self.cuts.join(rows)

    def drop(self, iterate: Iterate[F], unwanted: Mask) -> bool:
        """Drop some of the iterate's cuts, but only if the optimal value rose since the last drop.

        Otherwise a degenerate subproblem could return to a point that was cut off, and cycle.
        """
        value = self._scaled_value(iterate)
        if self.ray is not None or value <= self._value + 10 * self._accuracy * (1 + abs(value)):
            return False
        self._value, self.cuts = value, iterate.rows.take(~unwanted)
        return True

    def widen(self, iterate: Iterate[F]) -> bool:
        """Enlarge the box if the iterate touches it, and say whether that was done."""
        if not (0.9 * self._radius < largest(iterate.y) and self._radius < LAST_RADIUS):
            return False
        self._radius, self._value = self._radius * GROWTH, -inf
        return True

    @abstractmethod
    def given(self) -> F:
        """Return the cuts that `start` asks for."""

    @abstractmethod
    def drawn(self, rng: np.random.Generator) -> F:
        """Return the cuts at n + 1 random index points."""

    @abstractmethod
    def coarse(self) -> F:
        """Return the cuts on a coarse grid."""

    @abstractmethod
    def margins(self, iterate: Iterate[F]) -> Array:
        """Return the slack of each of the iterate's cuts, in its unit."""

    @abstractmethod
    def rescale(self, iterate: Iterate[F]) -> bool:
        """Change the scaling after a stall, and say whether there was one left to try."""

    @abstractmethod
    def polished(self, iterate: Iterate[F]) -> Iterate[F] | None:
        """Return the solution of the reduced system that Newton's method reaches from there."""

    @abstractmethod
    def _solve(self) -> Iterate[F]:
        """Solve once, within the box if there is one. If that is unbounded, x is the ray."""

    @abstractmethod
    def _cut_ray(self, ray: Array) -> bool:
        """Add the index points that stop a ray, or keep it if none does. False if it is no ray."""

    @abstractmethod
    def _scaled_value(self, iterate: Iterate[F]) -> float:
        """Return the objective in the subproblem's units."""

    def _clarabel_settings(self, entries: int) -> dict[str, Any]:
        """Spare a large subproblem the iterative refinement, unless there has been a stall."""
        return {"iterative_refinement_enable": entries < _LARGE or self._rescalings > 0}

    @property
    def _accuracy(self) -> float:
        share = _ACCURACY / 100 if self._rescalings else _ACCURACY
        return max(share * self._run.tol, _BEST_ACCURACY)


class StoppingRule(ABC, Generic[F, R]):
    """Examines and records the iterates of a relaxation, and ends the run."""

    def __init__(self, problem: Any, relaxation: Relaxation[F], run: Run) -> None:
        self._objective, self._rounds, self._run = problem.objective, relaxation, run
        self._best: Examined[F] | None = None

    def optimal(self, iterate: Iterate[F]) -> Iterate[F] | None:
        """Return the iterate without its negligible multipliers, if the rest prove its value."""
        for share in (inf, *_NEGLIGIBLE) if iterate.weights.sum() < 1e-6 else _NEGLIGIBLE:
            kept = iterate.take(iterate.weights > share * iterate.weights.max(initial=1e-300))
            if self._proves_value(kept):
                return kept
        return None

    def verdict(self, examined: Examined[F]) -> R | None:
        """Record an iterate, and return the result if the run ends with it."""
        relaxation, run, iterate = self._rounds, self._run, examined.iterate
        run.record(
            iterate.x,
            objective=self._objective(iterate.x),
            violation=examined.violation,
            points=len(iterate.rows.points),
            inner_iterations=run.inner_iterations,
        )
        if self._best is None or examined.violation <= self._best.violation:
            self._best = examined
        if iterate.status is Status.INFEASIBLE and (proof := self._infeasible(iterate)):
            return self._finish(Status.INFEASIBLE, examined._replace(iterate=proof))
        feasible = self.feasible(examined)
        if feasible and relaxation.ray is not None:
            return self._finish(Status.UNBOUNDED, examined)
        if feasible and (proof := self.optimal(iterate)):
            return self._finish(Status.SOLVED, examined._replace(iterate=proof))
        if limit := run.limit():
            return self._finish(limit, self._best)
        stalled = feasible or not self._cuts_off(examined)
        if stalled and not (relaxation.widen(iterate) or relaxation.rescale(iterate)):
            return self._finish(Status.NUMERICAL_ERROR, self._best, self._why_stalled(iterate))
        return None

    @abstractmethod
    def examine(self, iterate: Iterate[F]) -> Examined[F]:
        """Search T for the iterate's worst index points."""

    @abstractmethod
    def feasible(self, examined: Examined[F]) -> bool:
        """Say whether the violation is within the tolerance."""

    @abstractmethod
    def _proves_value(self, iterate: Iterate[F]) -> bool:
        """Say whether the multipliers are dual feasible and leave no gap to x."""

    @abstractmethod
    def _proves_infeasible(self, iterate: Iterate[F]) -> bool:
        """Say whether the multipliers are a certificate of infeasibility."""

    @abstractmethod
    def _finish(self, status: Status, at: Examined[F], message: str = "") -> R:
        """Build the result."""

    def _why_stalled(self, iterate: Iterate[F]) -> str:
        return _STALLED

    def _cuts_off(self, examined: Examined[F]) -> bool:
        """Say whether the worst index point is violated clearly more than the cuts already are."""
        iterate = examined.iterate
        own = -self._rounds.margins(iterate).min(initial=0.0)
        return iterate.status is not Status.INFEASIBLE and examined.violation > 1.5 * own

    def _infeasible(self, iterate: Iterate[F]) -> Iterate[F] | None:
        for share in _NEGLIGIBLE:
            kept = iterate.take(iterate.weights > share * iterate.weights.max(initial=0.0))
            if self._proves_infeasible(kept):
                return kept
        return None
