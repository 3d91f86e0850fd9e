"""Mehrotra's predictor-corrector steps on the homogeneous self-dual embedding.

For min c'x + x'Px/2 with M x + h = (0, S), and z = (y, Z), the steps drive

    P x + c tau - M'z,    M x + h tau - (0, S),    kappa + c'x + h'z + x'Px / tau

and <S, Z> + tau kappa to zero at the same rate. If tau stays positive, x / tau is a solution.
Otherwise z tends to a certificate of infeasibility, or x to a ray.
"""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.linalg import LinAlgError, norm

from conesolve.core.arrays import Array, Matrix
from conesolve.core.deadline import tick
from conesolve.semidefinite.interior.newton_system import Direction, NewtonSystem, Structure
from conesolve.semidefinite.interior.scaling import Scaling

_REFINEMENTS = 3
_TOLERATED = 0.01  # of the dual residual, as the error of a step
_RETREATS = 5
_PATIENCE = 10  # steps in which <S, Z> must halve
_LEAST_GAP = 1e-40


class Program(NamedTuple):
    """The data c and h, a `root` with P = root root', and M in its `structure`."""

    c: Array
    root: Matrix
    h: Array
    structure: Structure


class Point(NamedTuple):
    """A point of the embedding, or a step of one."""

    x: Array
    S: Array
    z: Array
    tau: float
    kappa: float


def linear_certificates(program: Program) -> Point:
    """Return the point with tau = 0 that linear algebra alone gives, and prepare for `path`.

    Its x is a ray that no constraint sees, and its y shows equations that contradict each other,
    if there are such. Newton's equations would be singular in both.
    """
    c, root, h, structure = program
    m = structure.jacobians.equations
    z = np.append(structure.contradiction(h[:m]), 0 * h[m:])
    return Point(structure.drop_idle(root, c), 0 * h[m:], z, 0.0, 1.0)


def path(program: Program) -> Iterator[tuple[Point, float]]:
    """Yield each new iterate with the step length that led to it, until rounding stops them."""
    structure = program.structure
    blocks, m = structure.jacobians.blocks, structure.jacobians.equations
    point = Point(0 * program.c, blocks.identity, np.append(np.zeros(m), blocks.identity), 1.0, 1.0)
    scaling, gaps = Scaling(blocks, point.S, point.z[m:]), [np.inf] * _PATIENCE
    while _LEAST_GAP < (gap := float(scaling.values @ scaling.values)) < gaps[-_PATIENCE] / 2:
        gaps.append(gap)
        try:
            step, length = _Linearization(program, point, scaling).step()
        except LinAlgError:
            return
        for _ in range(_RETREATS):
            tick()
            pairs: Iterable[tuple[Any, Any]] = zip(point, step, strict=True)
            trial = Point(*(now + length * change for now, change in pairs))
            try:
                point, scaling = trial, Scaling(blocks, trial.S, trial.z[m:])
                break
            except LinAlgError:
                length /= 2
        else:
            return
        yield point, length


class _Linearization:
    """Newton's equations at a point.

    A step is written as delta (x, z, tau) + (u, v, 0). Then c and h drop out, whose scaled forms
    grow without bound, and every right side is a residual.
    """

    def __init__(self, program: Program, point: Point, scaling: Scaling) -> None:
        (c, root, h, structure), (x, S, z, tau, kappa) = program, point
        self._structure, self._point, self._scaling = structure, point, scaling
        self._system = system = NewtonSystem(structure, scaling, root)
        self._m = m = structure.jacobians.equations
        self._dual = system.curvature(x) + tau * c - structure.jacobians.adjoint(z)
        self._primal = structure.jacobians.apply(x) + tau * h
        self._primal[m:] -= S
        self._scaled = np.concatenate([self._primal[:m], scaling.rotate(self._primal[m:])])
        self._gap = float(scaling.values @ scaling.values) + tau * kappa
        self._per_delta = self._solve(1.0, -2 * scaling.point)

    def step(self) -> tuple[Point, float]:
        """Return the corrected step, and how far to go along it."""
        scaling, (_, _, _, tau, kappa) = self._scaling, self._point
        delta, (_, v) = self._direction(1.0, -scaling.point, -tau * kappa)
        dZ = v + delta * scaling.point
        dS = -scaling.point - dZ
        least, most = scaling.extremes(dZ)
        reach = 1 / max(1.0, -least[0], 1 + most[0], -delta, 1 + delta)
        centring = max((1 - reach) ** 3, 1e-6)
        mu = centring * self._gap / (scaling.values.size + 1)
        target = scaling.diagonal(mu / scaling.values - scaling.values) - scaling.cross_term(dS, dZ)
        pair = mu - tau * kappa + tau * kappa * delta * (1 + delta)
        return self._completed(1 - centring, target, pair, 0.9 + 0.09 * reach)

    def _solve(self, share: float, target: Array) -> Direction:
        tick()
        b = -share * self._scaled
        b[self._m :] += target
        return self._system.solve(-share * self._dual, b)

    def _weight(self, share: float, direction: Direction) -> float:
        m, weight = self._m, self._dual @ direction.x + self._scaled[self._m :] @ direction.Z
        if m:
            y = self._system.multipliers(-share * self._dual, direction)[0][:m]
            weight += self._primal[:m] @ y
        return float(weight)

    def _direction(self, share: float, target: Array, pair: float) -> tuple[float, Direction]:
        """Remove `share` of the residuals, with dS + dZ = `target` and d(tau kappa) = `pair`."""
        fixed, per_delta = self._solve(share, target), self._per_delta
        excess = share * self._gap + float(self._scaling.point @ target) + pair
        delta = (excess + self._weight(share, fixed)) / (self._gap - self._weight(1.0, per_delta))
        return delta, Direction(fixed.x + delta * per_delta.x, fixed.Z + delta * per_delta.Z)

    def _completed(
        self, share: float, target: Array, pair: float, fraction: float
    ) -> tuple[Point, float]:
        (x, S, z, tau, kappa), system, scaling = self._point, self._system, self._scaling
        delta, direction = self._direction(share, target, pair)
        a = -(share + delta) * self._dual
        dz, left = system.multipliers(a, direction)
        allowed = _TOLERATED * norm(self._dual) + 1e-14 * tau
        for attempt in range(_REFINEMENTS):
            if not norm(left) > allowed:
                break
            self._structure.by_qr |= attempt > 0 and self._structure.may_use_qr
            fix = system.solve(-left, 0 * z)
            change, rest = system.multipliers(-left, fix)
            if not norm(rest) < norm(left):
                self._structure.by_qr |= self._structure.may_use_qr
                break
            direction = Direction(direction.x + fix.x, direction.Z + fix.Z)
            dz, left = dz + change, rest
        m = self._m
        dS = self._structure.jacobians.A @ direction.x + (share + delta) * self._primal[m:]
        step = Point(
            direction.x + delta * x,
            dS + delta * S,
            dz + delta * z,
            delta * tau,
            pair / tau - delta * kappa,
        )
        tick()
        dZ = direction.Z + delta * scaling.point
        least = scaling.extremes(target - dZ, dZ)[0].min()
        return step, fraction / max(fraction, -least, -delta, -step.kappa / kappa)
