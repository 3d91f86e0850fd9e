"""What the two methods do with a vertex: find a feasible point for it, and cut it off."""

from collections.abc import Iterator
from itertools import chain
from math import isfinite
from typing import NamedTuple

import numpy as np

from conesolve.checks.concave_curvature import not_convex
from conesolve.concave.geometry.halting import BrokenAssumption
from conesolve.concave.geometry.region import FeasiblePoint, Region
from conesolve.concave.geometry.tangents import Plane, tangents
from conesolve.core.arrays import Array

_ACTIVE = 1e-9  # L(y) holds the inequalities that are above minus this times their depth


class Separation(NamedTuple):
    """A feasible point y, and planes that may cut the vertex off, the preferred one first."""

    point: FeasiblePoint
    planes: Iterator[Plane]


def by_cutting_plane(region: Region, vertex: Array, values: Array) -> Separation:
    """Take y from the chord of g (section 5.1), and linearise g at the vertex.

    `values` are the inequalities at the vertex. Each is divided by its depth, so g is -1 at the
    interior point.
    """
    excess = values / region.depths
    worst = int(excess.argmax())
    if not isfinite(excess[worst]):
        return by_supporting_hyperplane(region, vertex, values)
    share = 1 / (1 + max(0.0, excess[worst]))  # 1 - lambda
    point = region.feasible_point(share * vertex)
    if np.abs(point.z - share * vertex).max() > 1e-6 * (1 + np.abs(vertex).max()):
        index = int((region.values(region.lift(share * vertex)) / region.depths).argmax())
        raise BrokenAssumption(not_convex(f"constraints[{index}]"))

    def planes() -> Iterator[Plane]:
        yield from tangents(region, worst, vertex, values[worst], vertex)
        yield from by_supporting_hyperplane(region, vertex, values).planes

    return Separation(point, planes())


def by_supporting_hyperplane(
    region: Region, vertex: Array, values: Array, *, extreme: bool = True
) -> Separation:
    """Take y on the boundary (section 5.2), and linearise a constraint that is active there.

    If `extreme`, Algorithm E chooses that constraint. Otherwise it is the first.
    """
    point = region.feasible_point(region.reach(vertex, values=values) * vertex)

    def planes() -> Iterator[Plane]:
        nearness = np.where(values > 0, point.values / region.depths, -np.inf)
        active = np.flatnonzero((nearness >= nearness.max() - _ACTIVE) & (values > 0))
        found = [tangents(region, i, point.z, point.values[i], vertex) for i in active.tolist()]
        if extreme and len(found) > 2:
            # (33) and (34): with unit normals, the longest mu a has the least <v - y, a>.
            firsts = [plane for each in found if (plane := next(each, None)) is not None]
            yield from sorted(firsts, key=lambda plane: plane.normal @ (vertex - point.z))
        # A tangent taken to the side may only graze the vertex. Such ones are the last resort.
        shallow = []
        for plane in chain(*found):
            if plane.normal @ (vertex + point.z) / 2 > plane.side:
                yield plane
            else:
                shallow.append(plane)
        yield from sorted(shallow, key=lambda plane: plane.side - plane.normal @ vertex)

    return Separation(point, planes())
