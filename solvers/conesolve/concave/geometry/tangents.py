"""Planes that an inequality's linearisation gives, and that no feasible point is beyond."""

from collections.abc import Callable, Iterator
from functools import cache
from math import isfinite
from typing import NamedTuple

import numpy as np

from conesolve.concave.geometry.halting import BrokenAssumption
from conesolve.concave.geometry.region import Region
from conesolve.core.arrays import Array, largest
from conesolve.core.differences import central_differences
from conesolve.core.functions import Quadratic

_AGREEMENT = 1e-7  # between a gradient and a further difference, relative to the gradient
_PROBE = 1e-4
# Pairs of how far to step aside from the point, and the unit of the differences there.
_ATTEMPTS = (
    *((aside, 1.0) for aside in (0.0, 1e-3, 1e-3, 1e-2)),
    *((0.0, unit) for unit in (1e-2, 1e-3)),
    *((aside, max(5e-4, 100 * aside)) for aside in np.geomspace(1e-3, 1e-7, 33).tolist()),
    *((0.0, unit) for unit in (1e1, 1e2, 1e3, 1e-4, 1e5, 1e-7, 1e7, 1e10)),
)


class Plane(NamedTuple):
    """The inequality normal'z <= side, taken at the point `at`. The normal has length 1 or 0.

    `linear` says that it is one of the problem's own inequalities.
    """

    normal: Array
    side: float
    at: Array
    linear: bool = False


def tangents(
    region: Region, index: int, z: Array, value: float, outward: Array | None = None
) -> Iterator[Plane]:
    """Yield the tangent of an inequality at `z`, where it has `value`, then others close by.

    Differences across a kink give no subgradient, and a plane from them could cut off the optimum.
    So they count only if a difference along a further direction agrees. The others are taken with
    other steps and a little to the side, leaning `outward`.
    """
    if index >= region.curved:
        row = index - region.curved
        yield Plane(region.normals[row], region.sides[row], z, linear=True)
        return
    problem = region.problem

    def g(point: Array) -> float:
        return region.constraint(index, region.origin + region.basis @ point)

    supplied = problem.gradients[index] is not None
    if supplied or isinstance(problem.constraints[index], Quadratic):
        slope = problem.gradient(index, region.lift(z)) @ region.basis
        if np.isfinite(slope).all() and isfinite(value):
            if supplied:
                _require_support(index, g, z, value, slope)
            yield _plane(z, value, slope)
            return
    lean = 0 * z if outward is None else outward / (largest(outward) or 1.0)
    level = False
    agreement = max(_AGREEMENT, 10 * (1e-16 * region.offset) ** (2 / 3))
    for (aside, unit), generic in zip(_ATTEMPTS, _generic(z.size), strict=True):
        at = z + aside * (lean + 0.3 * generic)
        there = g(at) if aside else value
        found = _trusted_slope(g, at, unit, generic, agreement) if isfinite(there) else None
        if found is not None and found.any():
            yield _plane(at, there, found)
        elif found is not None and (aside, unit) == _ATTEMPTS[0]:
            level = True
            if value < 0:
                break
    if level:  # last, because a step that is too short also finds no slope
        yield _plane(z, value, 0 * z)


def _plane(at: Array, value: float, slope: Array) -> Plane:
    size = largest(slope)
    length = size * float(np.linalg.norm(slope / size)) if size else 1.0
    normal = slope / length
    return Plane(normal, float(normal @ at) - value / length, at)


def _trusted_slope(
    g: Callable[[Array], float], at: Array, unit: float, generic: Array, agreement: float
) -> Array | None:
    n = at.size
    axes = unit * np.vstack([np.eye(n), generic])
    slopes = central_differences(lambda step: g(at + step @ axes), np.zeros(n + 1)) / unit
    agrees = abs(slopes[:n] @ generic - slopes[n]) <= agreement * largest(slopes[:n])
    return slopes[:n] if agrees and np.isfinite(slopes).all() else None


def _require_support(
    index: int, g: Callable[[Array], float], z: Array, value: float, slope: Array
) -> None:
    """Insist that a constraint is not below its tangent on either side of `z`."""
    step = _PROBE * _generic(z.size)[0]
    noise = 1e-7 * (largest(slope) * (1 + largest(z)) + abs(value))
    if min(g(z + step) - slope @ step, g(z - step) + slope @ step) < value - noise:
        raise BrokenAssumption(
            f"constraints[{index}] falls below its tangent: it is not convex, or "
            f"gradients[{index}] is wrong (see check_derivatives)."
        )


@cache
def _generic(dimension: int) -> Array:
    """Return a fixed direction per attempt, with no entry near 0 and no two alike."""
    rng, shape = np.random.default_rng(0), (len(_ATTEMPTS), dimension)
    return rng.uniform(0.3, 0.9, shape) * rng.choice([-1.0, 1.0], shape)
