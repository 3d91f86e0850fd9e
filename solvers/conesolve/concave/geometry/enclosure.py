"""The first polytope: a simplex around the region, cut by the bounds."""

from math import inf

import numpy as np
from scipy.optimize import linprog

from conesolve.concave.geometry.halting import BrokenAssumption, Halt
from conesolve.concave.geometry.interior import UNBOUNDED_REGION, require_convex
from conesolve.concave.geometry.region import Region
from conesolve.concave.geometry.tangents import tangents
from conesolve.concave.geometry.vertices import VertexSet
from conesolve.core.arrays import Array, largest
from conesolve.core.deadline import seconds_left, tick
from conesolve.core.result import Status

_BOXED = 12  # the most variables for which a box has few enough vertices to start from
_LOOSE = 30.0  # a bound further away than this many half chords gives way to a computed one
_PADDING = 1e-5  # well above the error of a linear program
_WIDEST = 1e9
_MOST_STEPS = 500


def first_polytope(region: Region) -> VertexSet:
    """Return a polytope that contains the region and, for few variables, lies within the bounds."""
    problem, n = region.problem, region.dimension
    low, high = np.sort([region.lower(problem.lb), region.lower(problem.ub)], axis=0)
    support = _Support(region)
    corner = low.copy()
    for i in np.flatnonzero(low < -_LOOSE).tolist():
        corner[i] = max(low[i], -support(-np.eye(1, n, i)[0]))
    if problem.size <= _BOXED and high.max() <= _LOOSE:
        height = (high - corner).sum() * 1.01  # clear of the box's far corner
    else:
        height = support(np.ones(n)) - corner.sum()
    polytope = VertexSet(corner, np.full(n, 1 / height))
    if problem.size <= _BOXED:
        for row in region.bounds:
            normal, side = region.normals[row], region.sides[row]
            corners = polytope.points
            polytope.cut(normal, side, corners[(corners @ normal).argmax()], linear=True)
    return polytope


class _Support:
    """Upper bounds on linear functions over the region, from linear programs over its tangents."""

    def __init__(self, region: Region) -> None:
        self._region, self._radius = region, 1e3
        self._normals, self._sides = region.normals, region.sides

    def __call__(self, direction: Array) -> float:
        region = self._region
        for _ in range(_MOST_STEPS):
            z = self._furthest(direction)
            share = region.reach(z)
            if share < 1 / _LOOSE and self._add_tangent(share * z):
                continue
            if largest(z) < self._radius * (1 - _PADDING):
                return float(direction @ z) + _PADDING * (1 + np.abs(z).sum())
            self._radius *= 100
            if self._radius > _WIDEST:
                break
        require_convex(region)
        raise BrokenAssumption(UNBOUNDED_REGION)

    def _furthest(self, direction: Array) -> Array:
        tick()
        near = self._sides < self._radius * direction.size
        seconds = seconds_left()
        found = linprog(
            -direction,
            self._normals[near],
            self._sides[near],
            bounds=(-self._radius, self._radius),
            options={"time_limit": seconds, "dual_feasibility_tolerance": 1e-10},
        )
        tick()
        if found.status != 0:
            raise Halt(
                Status.NUMERICAL_ERROR,
                "No first polytope was found. The region may be unbounded: give finite lb and ub.",
            )
        return found.x

    def _add_tangent(self, z: Array) -> bool:
        region = self._region
        values = region.values(region.lift(z))
        index = int((values / region.depths).argmax())
        plane = next(tangents(region, index, z, values[index], z), None)
        if plane is None or not 0 < plane.side < inf:
            return False
        self._normals = np.vstack([self._normals, plane.normal])
        self._sides = np.append(self._sides, plane.side)
        return True
