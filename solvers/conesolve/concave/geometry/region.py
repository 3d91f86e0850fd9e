"""The feasible region, in coordinates that remove its equations and even out its scales."""

from collections.abc import Iterable
from copy import copy
from functools import cached_property
from math import hypot, inf, isfinite, isnan, sqrt
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from conesolve.concave.problems import ConcaveProgram
from conesolve.core.arrays import Array, Indices, largest
from conesolve.core.deadline import tick
from conesolve.core.functions import Quadratic

FAR = 1e12
"""A feasible point this many units from the origin shows that the region is unbounded."""

_CONSTANT = 1e-11  # a row that shrinks by this much on the equations does not vary on them
_AT_BOUND = 1e-11
# Pairs of the share by which a point retreats, and the rounding excused in linear inequalities.
_RETREATS = (
    *((share, 0.0) for share in (0.0, 1e-15, 1e-14)),
    *((share, 1e-13) for share in (0.0, *np.geomspace(1e-14, 1.0, 22))),
)


class FeasiblePoint(NamedTuple):
    """A feasible point in both coordinates, with the values of the inequalities there."""

    z: Array
    x: Array
    values: Array


class Region:
    """The inequalities of a problem as functions of z, where x = origin + basis z.

    Each z_i is the variable ``free[i]``, shifted and scaled. The inequalities are numbered with the
    constraints first, then the linear ones that vary with z. All that measures from the origin
    needs it to be an interior point.

    Attributes
    ----------
    normals, sides
        The linear inequalities as ``normals @ z <= sides``, with rows of unit length.
    rows
        Their places in ``problem.inequalities()``.
    bounds
        Which of them are bounds.
    curved
        The number of constraints.
    """

    def __init__(self, problem: ConcaveProgram, origin: Array, basis: Array, free: Indices) -> None:
        self.problem = problem
        self.origin, self.basis, self.free = origin, basis, free
        self.dimension, self.curved = free.size, len(problem.constraints)
        G, h = problem.inequalities()
        normals = G @ basis
        lengths = np.linalg.norm(normals, axis=1)
        varying = lengths > _CONSTANT * np.linalg.norm(np.abs(G) @ np.abs(basis), axis=1)
        self.rows = np.flatnonzero(varying)
        self.bounds = np.flatnonzero(self.rows >= problem.h.size)
        self._G, self._h = G[varying], h[varying]
        self.normals = normals[varying] / lengths[varying, None]
        self.sides = (self._h - self._G @ origin) / lengths[varying]
        self._lengths = lengths[varying]
        self._spans = np.abs(basis).sum(axis=1)
        self._near = _AT_BOUND * self._spans + 4e-16 * np.abs(origin)
        self._has_bounds = bool(np.isfinite([self.problem.lb, self.problem.ub]).any())

    def scaled(self, scales: Array) -> "Region":
        """Return the region with its units multiplied by `scales`."""
        return Region(self.problem, self.origin, self.basis * scales, self.free)

    def shifted(self, z: Array) -> "Region":
        """Return the region with its origin at `z`."""
        other = copy(self)
        other.origin, other.sides = self.origin + self.basis @ z, self.sides - self.normals @ z
        for stale in ("depths", "offset"):
            other.__dict__.pop(stale, None)
        return other

    def lift(self, z: Array) -> Array:
        """Return x for a point z, or for each row. What rounding moved off a bound is put back.

        That matters for a function like sqrt, which is steep at its bound and undefined past it.
        """
        return self._snap(self.origin + z @ self.basis.T, self._near)

    def _snap(self, x: Array, near: Array) -> Array:
        for bound in (self.problem.lb, self.problem.ub) if self._has_bounds else ():
            np.copyto(x, bound, where=np.abs(x - bound) <= near)
        return x

    def lower(self, x: Array) -> Array:
        """Return z for a point x."""
        return (x - self.origin)[self.free] / self.basis[self.free, np.arange(self.dimension)]

    def lifted_planes(self, normals: Array, sides: Array) -> Array:
        """Return planes of z as rows (a, b) of a'x <= b."""
        rows = np.zeros((sides.size, self.problem.size))
        rows[:, self.free] = normals / self.basis[self.free, np.arange(self.dimension)]
        return np.column_stack([rows, sides + rows @ self.origin])

    @cached_property
    def offset(self) -> float:
        """How many units the origin is from x = 0. Rounding in x blurs z by as many ulps."""
        return largest(self.lower(0 * self.origin))

    def side_terms(self) -> Array:
        """Return the size of the terms behind each of `sides`, which sets its rounding."""
        sizes = np.abs(self.origin) + np.abs(self.basis) @ np.abs(self.lower(0 * self.origin))
        return (np.abs(self._G) @ sizes + np.abs(self._h)) / self._lengths

    def objective(self, points: Array, blur: float = 0.0) -> Array:
        """Return a concave extension of f at the rows of `points`, which may be off by `blur`.

        A `Quadratic` extends by its formula. Any other f is -inf beyond the bounds, and where it is
        undefined. As f may jump at a bound, a point that could lie on one gets the lesser value.
        """
        problem, x = self.problem, self.lift(points)
        if isinstance(problem.f, Quadratic):
            values = problem.f(x)
        else:
            inside = (self.beyond_bounds(points) <= blur + _AT_BOUND).all(axis=1)
            x, values = x[inside], np.full(len(points), -inf)
            found = problem.objectives(x)
            snapped = self._snap(x.copy(), self._near + blur * self._spans)
            if (moved := (snapped != x).any(axis=1)).any():
                found[moved] = np.minimum(found[moved], problem.objectives(snapped[moved]))
            values[inside] = found
        return np.where(np.isfinite(values), values, -inf)

    def beyond_bounds(self, z: Array) -> Array:
        """Return by how much a point, or each row, is beyond each of `bounds`."""
        return z @ self.normals[self.bounds].T - self.sides[self.bounds]

    def within_bounds(self, points: Array) -> Array:
        """Return the rows of `points`, drawn towards the origin until they meet the bounds."""
        excess = (self.beyond_bounds(points) / self.sides[self.bounds]).max(axis=1, initial=0.0)
        return points / (1 + excess[:, None])

    def constraint(self, index: int, x: Array) -> float:
        """Return a constraint at x, and inf where it is undefined."""
        tick()
        value = self.problem.constraint(index, x)
        return inf if isnan(value) else value

    def values(self, x: Array) -> Array:
        """Return all inequalities at x."""
        curved = [self.constraint(index, x) for index in range(self.curved)]
        return np.concatenate([curved, self._G @ x - self._h])

    @cached_property
    def depths(self) -> Array:
        """Minus the inequalities at the origin. Dividing by them undoes any scaling."""
        return -self.values(self.origin)

    def reach(self, z: Array, longest: float = 1.0, values: Array | None = None) -> float:
        """Return the largest t up to `longest` for which t z is feasible.

        `values`, those of the inequalities at the far end, save work.
        """
        t = 1 / max(1 / longest, (self.normals @ z / self.sides).max(initial=0.0))
        direction = self.basis @ z
        indices: Iterable[int] = range(self.curved)
        if values is not None:
            excess = values[: self.curved] / self.depths[: self.curved]
            indices = np.argsort(-excess)[: np.count_nonzero(excess > 0)].tolist()
        for index in indices:
            t = self._root(index, direction, t)
        return t

    def feasible_point(self, z: Array) -> FeasiblePoint:
        """Return `z`, drawn towards the origin just so far that it is feasible.

        Constraints and bounds then hold exactly. A linear inequality may not where it meets
        bounds, since the variables at those stay put: it is then excused its rounding.
        """
        for retreat, rounding in _RETREATS:
            inner = z * (1 - retreat)
            x = self.lift(inner)
            values = self.values(x)
            excess = values
            if rounding:
                terms = np.abs(self._G) @ (np.abs(x) + np.abs(self.origin))
                excess = values - np.concatenate([np.zeros(self.curved), rounding * terms])
            if excess.max(initial=-inf) <= 0:
                return FeasiblePoint(inner, x, values)
        return FeasiblePoint(0 * z, self.origin, -self.depths)

    def drawn_in(self, x: Array) -> FeasiblePoint:
        """Return the last feasible point on the way from the origin to `x`."""
        z = self.lower(x)
        return self.feasible_point(self.reach(z) * z)

    def _root(self, index: int, direction: Array, longest: float) -> float:
        """Return where a constraint becomes positive along a ray, or `longest` if it does not."""
        g, depth = self.problem.constraints[index], float(self.depths[index])
        if isinstance(g, Quadratic):
            bend = max(0.0, float(direction @ g.P @ direction))
            slope = float(g.gradient(self.origin) @ direction)
            spread = hypot(slope, sqrt(2 * bend) * sqrt(max(0.0, depth)))
            if slope < 0:
                return min(longest, (spread - slope) / bend) if bend else longest
            return min(longest, 2 * depth / (slope + spread)) if spread else longest

        known = {0.0: -depth}

        def along(t: float) -> float:
            if t not in known:
                known[t] = self.constraint(index, self.origin + t * direction)
            return known[t]

        low, high = 0.0, min(1.0, longest)
        while along(high) <= 0:
            if high == longest:
                return longest
            low, high = high, min(8 * high, longest)
        while not isfinite(along(high)):
            middle = (low + high) / 2
            if not low < middle < high:
                return low
            low, high = (middle, high) if along(middle) <= 0 else (low, middle)
        root = brentq(along, low, high, xtol=1e-300, rtol=1e-14, maxiter=300, disp=False)
        return max(t for t, value in known.items() if value <= 0 and t <= root)
