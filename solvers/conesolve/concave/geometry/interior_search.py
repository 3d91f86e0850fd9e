"""An interior point of the region, or the reason why there is none.

The search projects its point on the linear inequalities and on the tangents found so far, each
moved inward by a margin. Where those have no point in common, their multipliers bound the radius
of any ball in the region, and the margin falls below that bound.
"""

from math import inf

import numpy as np
from scipy.optimize import nnls

from conesolve.concave.geometry.halting import BrokenAssumption, Halt
from conesolve.concave.geometry.region import FAR, Region
from conesolve.concave.geometry.tangents import Plane, tangents
from conesolve.concave.problems import ConcaveProgram
from conesolve.core.arrays import Array, Indices, largest
from conesolve.core.deadline import tick
from conesolve.core.result import Status

NO_INTERIOR = (
    "The region has no interior: no point was found that makes every constraint negative. "
    "State linear equations as A and b. If the region is only thin, pass an interior start."
)
_ROUNDING = 1e-13
_SLOPE_ERROR = 1e-9
_DEEP_ENOUGH = 0.05  # as a share of the margin
_MOST_STEPS = 2000


class InteriorSearch:
    """The search for an interior point on one set of equations."""

    def __init__(self, region: Region) -> None:
        self._region, self._z = region, np.zeros(region.dimension)
        self._normals, self._sides = region.normals, region.sides
        self._taken_at = np.empty((0, region.dimension))
        moderate = region.sides[np.abs(region.sides) < 1e6]
        self._margin = 1.0 if region.curved else max(1.0, largest(moderate))
        self._margin = max(self._margin, -1e-6 * region.sides.min(initial=0.0))
        # In a narrow wedge of tangents a full step would go far from the region, where
        # differences are poor. So steps are cut to this length, which doubles each time.
        self._longest = 10 * self._margin if region.curved else inf

    def run(self) -> tuple[Array, Indices]:
        """Return an interior point, or else linear inequalities that can only be equations."""
        region, none, cut_short = self._region, np.empty(0, np.intp), False
        if not region.dimension:
            _require_feasible(region.problem, region.lift(self._z))
            return self._z, none
        for _ in range(_MOST_STEPS):
            tick()
            clear = self._slack().min(initial=inf) >= _DEEP_ENOUGH * self._margin
            due = clear or (cut_short and (region.normals @ self._z < region.sides).all())
            if due and not self._add_tangents() and clear:
                return self._z, none
            if self._slack().min(initial=inf) >= self._margin:  # beyond a tangent taken nearby
                continue
            step, weights = _projection(self._normals, self._slack() - self._margin)
            drift, cut_short = weights @ self._normals, False
            undecided = largest(drift) > 1e-12 and weights @ self._slack() <= 0
            if step is None and undecided and self._longest < FAR:
                step = -drift * (FAR / largest(drift))  # the planes meet after all, far away
                self._margin /= 2
                if self._margin < _ROUNDING * largest(self._z):
                    break
            if step is not None:
                cut_short = largest(step) > self._longest
                self._z = self._z + step * min(1.0, self._longest / largest(step))
                self._longest *= 2 if cut_short else 1
            elif (flat := self._narrow(weights)).size:
                return self._z, flat
        raise BrokenAssumption(NO_INTERIOR)

    def _slack(self) -> Array:
        return self._sides - self._normals @ self._z

    def _add_tangents(self) -> bool:
        """Add those of the constraints that the point is not well inside. Say if there are any."""
        self._z, planes = _shallow_tangents(self._region, self._z, _DEEP_ENOUGH * self._margin)
        first = not len(self._taken_at)
        self._normals = np.vstack([self._normals, *(plane.normal for plane in planes)])
        self._sides = np.append(self._sides, [plane.side for plane in planes])
        self._taken_at = np.vstack([self._taken_at, *(plane.at for plane in planes)])
        violation = -self._slack().min(initial=0.0)
        self._margin = max(self._margin, 1e-6 * violation)
        self._longest = max(self._longest, 3 * violation * first)
        return bool(planes)

    def _narrow(self, weights: Array) -> Indices:
        """Lower the margin by multipliers that cancel the normals, or draw their conclusion.

        Returns the linear inequalities that they show to be equations, if any.
        """
        region, z, linear = self._region, self._z, self._region.sides.size
        radius = float(weights @ self._slack())
        sizes = np.abs(region.lower(0 * region.origin)) + np.abs(z)
        terms = weights @ np.abs(self._normals) @ sizes + weights[:linear] @ region.side_terms()
        noise = _ROUNDING * (terms + 1e-3)
        doubt = _SLOPE_ERROR * weights[linear:] @ np.abs(self._taken_at - z).sum(axis=1)
        if radius > noise and self._margin > noise / 10:
            self._margin = min(self._margin, radius) / 2
            return np.empty(0, np.intp)
        if radius < -100 * noise - doubt:
            used = self._taken_at[weights[linear:] > 0]
            raise Halt(Status.INFEASIBLE, certificate=region.lift(used))
        if radius <= noise and weights[linear:].sum() < 1e-9:
            return np.flatnonzero(weights[:linear] > 1e-3 * weights.max())
        raise BrokenAssumption(NO_INTERIOR)


def _require_feasible(problem: ConcaveProgram, x: Array) -> None:
    """Insist that the one point which the linear constraints leave meets the others."""
    for index in range(len(problem.constraints)):
        if not (value := problem.constraint(index, x)) <= 0:
            if value <= 100 * _ROUNDING * np.abs(problem.gradient(index, x)) @ (1 + np.abs(x)):
                raise BrokenAssumption(NO_INTERIOR)
            raise Halt(Status.INFEASIBLE, certificate=x[None])


def _shallow_tangents(region: Region, z: Array, depth: float) -> tuple[Array, list[Plane]]:
    """Return a point where the constraints are defined, and their tangents within `depth` of it."""
    z, values = _defined_near(region, z)
    planes = []
    for index, value in enumerate(values[: region.curved]):
        found = tangents(region, index, z, value)
        if value < 0:
            plane = next(found, None)
            if plane is not None and plane.normal.any() and plane.side - plane.normal @ z < depth:
                planes.append(plane)
            continue
        plane = next(
            (p for p in found if p.side - p.normal @ z < depth or not p.normal.any()), None
        )
        if plane is None:
            raise Halt(
                Status.NUMERICAL_ERROR,
                f"No interior point was found, as constraints[{index}] has no usable slope. The "
                "region may have no interior. Pass gradients, or an interior point as start.",
            )
        if not plane.normal.any():  # the constraint's minimum
            if value == 0:
                raise BrokenAssumption(NO_INTERIOR)
            raise Halt(Status.INFEASIBLE, certificate=region.lift(z)[None])
        planes.append(plane)
    return z, planes


def _defined_near(region: Region, z: Array) -> tuple[Array, Array]:
    """Return `z`, or else another point at which the constraints are finite, with their values."""
    values = region.values(region.lift(z))
    if np.isfinite(values).all():
        return z, values
    problem, rng = region.problem, np.random.default_rng(0)
    zero = region.lower(np.clip(0.0, problem.lb, problem.ub))
    low, high = region.lower(problem.lb), region.lower(problem.ub)
    trials = [zero + share * (z - zero) for share in (0.5, 0.1, 0.01, 0.0)]
    for radius in np.geomspace(0.1, 1e4, _MOST_STEPS):
        trials.append(rng.uniform(np.clip(z - radius, low, high), np.clip(z + radius, low, high)))
    for moved in trials:
        if (region.normals @ moved < region.sides).all():
            there = region.values(region.lift(moved))
            if np.isfinite(there).all():
                return moved, there
    raise Halt(
        Status.NUMERICAL_ERROR,
        f"constraints[{np.isfinite(values).argmin()}] is not finite at any point tried. "
        "Pass an interior point as start.",
    )


def _projection(normals: Array, slack: Array) -> tuple[Array | None, Array]:
    """Return the shortest step with ``normals @ step <= slack``, and multipliers that sum to 1.

    The step is None if there is none of moderate length. This is least-distance programming, as in
    Lawson and Hanson, "Solving Least Squares Problems".
    """
    scale = -slack.min()
    columns = -np.vstack([normals.T, slack / scale])
    lengths = np.linalg.norm(columns, axis=0)
    target = np.eye(1, len(columns), len(columns) - 1)[0]
    try:
        weights = nnls(columns / lengths, target, maxiter=50 * slack.size + 100)[0] / lengths
    except RuntimeError:
        raise Halt(Status.NUMERICAL_ERROR, "The search for an interior point cycled.") from None
    miss = columns @ weights - target
    squared = float(miss @ miss)
    return (scale * miss[:-1] / squared if squared > 1e-13 else None), weights / weights.sum()
