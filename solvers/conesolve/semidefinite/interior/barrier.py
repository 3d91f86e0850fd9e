"""Primal-dual Newton steps on the barrier problems of a nonlinear semidefinite program.

Each solves min f(x) + mu B(x) with g(x) = 0, where B is -log det X(x) plus the terms of `Anchor`.
The equations are those of Yamashita, Yabe and Harada, and every iterate has X(x) and Z definite.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.linalg import LinAlgError, norm

from conesolve.core.arrays import EPS, Array
from conesolve.semidefinite.interior.anchor import Anchor
from conesolve.semidefinite.interior.functions import Functions
from conesolve.semidefinite.interior.newton_system import Direction, NewtonSystem, Structure
from conesolve.semidefinite.interior.scaling import Scaling, log_determinant
from conesolve.semidefinite.interior.search import Search, longest, shortfall
from conesolve.semidefinite.iteration.model import Evaluation, Slopes

_CUT = 0.2  # of mu, and its square where Newton's method has all but converged
_DRIFT = 1e3  # the eigenvalues of XZ stay within this factor of mu
_STRICTEST = 1e-3
_MOST_STALLS, _SHORTEST = 10, 1e-3


class State(NamedTuple):
    """An iterate, with the barrier parameter and the length of the step that led to it."""

    point: Evaluation
    slopes: Slopes
    multipliers: Array
    mu: float
    length: float


class Manner(NamedTuple):
    """The weight of the anchor's C, and a factor on how well each barrier problem is solved."""

    anchoring: float = 1.0
    strictness: float = 1.0


def path(
    functions: Functions,
    point: Evaluation,
    slopes: Slopes,
    manner: Manner,
) -> Iterator[State]:
    """Yield the iterates after a point with X(x) definite, until no step gains anything."""
    try:
        barrier, stalls = _Barrier(functions, point, slopes, manner), 0
        while stalls < _MOST_STALLS and (gained := barrier.step()) is not None:
            stalls = 0 if gained else stalls + 1
            yield barrier.state
    except LinAlgError:
        return


class _Schedule:
    """Chooses mu. It falls once a barrier problem is solved, and rises if it fell too soon.

    Along the central path f falls by at most order * mu. Where it falls further, the iterates are
    in a long valley, and a small mu would hold them to short steps along the boundary.
    """

    def __init__(self, mu: float, order: int, f: float, strictness: float) -> None:
        self.mu, self._order, self._strictness = mu, order, strictness
        self._top, self._expected = f, np.inf

    def update(self, f: float, decrement: float, *, is_settled: bool) -> bool:
        """Take in the objective and the predicted decrease. Say whether mu changed."""
        order, fallen = self._order, self._top - f
        distance = decrement / (self.mu * self._strictness * order**0.5)
        if distance < (1 if is_settled else 0.01):
            self._expected = order * self.mu
            self.mu *= _CUT**2 if is_settled and distance < 0.1 else _CUT
        elif fallen > self._expected:
            self.mu, self._strictness = fallen / order, max(self._strictness / 4, _STRICTEST)
            self._expected = 4 * fallen
        else:
            return False
        self._top = f
        return True


class _Barrier:
    """The state of one run, and how it moves on."""

    def __init__(
        self,
        functions: Functions,
        point: Evaluation,
        slopes: Slopes,
        manner: Manner,
    ) -> None:
        self._functions, self._penalty = functions, 0.0
        blocks, (g, X) = functions.blocks, np.split(point.constraints, [functions.m])
        anchor = Anchor.at(blocks, point.x, X)
        self._anchor = anchor._replace(C=manner.anchoring * anchor.C)
        self._structure = structure = Structure(slopes.jacobians)
        root = sp.diags_array(np.sqrt(anchor.pull))
        system = NewtonSystem(structure, Scaling(blocks, X, anchor.C), root)
        # What f can gain within the ellipsoid that the barrier inscribes at the start.
        gain = norm(system.factor.forward(structure.reduced(slopes.c))) + norm(g)
        order = blocks.diagonal.size
        self._schedule = _Schedule(
            float(gain) / order**0.5 or 1.0, order, point.f, manner.strictness
        )
        mu, y = self._schedule.mu, structure.multipliers(slopes.c)
        self.state = State(point, slopes, np.concatenate([y, mu * anchor.C]), mu, 0.0)

    def step(self) -> bool | None:
        """Move on. Return whether the step gained anything of note, or None for no step."""
        functions, schedule, m = self._functions, self._schedule, self._functions.m
        (point, slopes, z, _, last_length), scaling = self._centred()
        g, X = np.split(point.constraints, [m])
        system, is_convex = self._factorized(z, scaling)
        direction, dz, slope = self._newton(system, scaling, z)
        decrement = abs(slope) + self._penalty * float(norm(g))
        if schedule.update(point.f, decrement, is_settled=is_convex and last_length > 0.5):
            self._anchor = self._anchor.moved(point.x, X)
            direction, dz, slope = self._newton(system, scaling, z)

        change = slopes.jacobians.apply(direction.x)
        if (gain := float(norm(g) - norm(g + change[:m]))) > 0:
            least = max(1.1 * float(norm(z[:m] + dz[:m])), 2 * slope / gain)
            self._penalty = max(least, (self._penalty + least) / 2)
            slope -= self._penalty * gain
        noise = abs(point.f) + np.abs(X) @ np.abs(z[m:]) + self._penalty * norm(point.x)
        search = Search(functions, point, slopes, system, scaling, self._merit)
        found = search.along(direction.x, slope, 100 * EPS * float(noise))
        if found is None:
            return None
        length, reached, reached_slopes = found
        if (dual_length := longest(scaling, direction.Z)) >= length:
            dZ = dual_length * dz[m:]
        else:
            dZ = length * dz[m:] + shortfall(functions.blocks, z[m:], length * dz[m:])
        z = z + np.concatenate([length * dz[:m], dZ])
        self.state = State(reached, reached_slopes, z, schedule.mu, length)
        return bool(-length * slope > 100 * EPS * noise and length > _SHORTEST)

    def _centred(self) -> tuple[State, Scaling]:
        """Return the state with Z brought within a bounded factor of mu inv(X), and its scaling."""
        (point, _, z, mu, _), blocks, m = self.state, self._functions.blocks, self._functions.m
        scaling = Scaling(blocks, point.constraints[m:], z[m:])
        products = np.clip(scaling.values**2, mu / _DRIFT, mu * _DRIFT)
        if (products != scaling.values**2).any():
            z = np.concatenate([z[:m], scaling.multiplier(products)])
            scaling = Scaling(blocks, point.constraints[m:], z[m:])
        return self.state._replace(multipliers=z), scaling

    def _factorized(self, z: Array, scaling: Scaling) -> tuple[NewtonSystem, bool]:
        """Return Newton's equations, and whether their inertia needed no correction."""
        (point, slopes, _, mu, _), anchor, m = self.state, self._anchor, self._functions.m
        H = self._functions.hessian(point.x, slopes, np.append(z[:m], z[m:] - mu * anchor.C))
        if self._structure.jacobians is not slopes.jacobians:
            self._structure = Structure(slopes.jacobians, once=True)
        root = sp.diags_array(np.sqrt(mu * anchor.pull))
        system = NewtonSystem(self._structure, scaling, root)
        return system, system.bend(H)

    def _newton(
        self, system: NewtonSystem, scaling: Scaling, z: Array
    ) -> tuple[Direction, Array, float]:
        """Return the direction, the step of (y, Z), and the slope of f + mu B along it."""
        (point, slopes, *_), mu = self.state, self._schedule.mu
        anchored = mu * self._anchor.gradient(point.x, slopes.jacobians)
        a, centre = -slopes.lagrangian(z) - anchored, scaling.diagonal(mu / scaling.values)
        b = np.concatenate([-point.constraints[: self._functions.m], centre - scaling.point])
        direction = system.solve(a, b, escape=mu**0.5)
        slope = (slopes.c + anchored) @ direction.x - centre @ system.scaled(direction.x)
        return direction, system.multipliers(a, direction)[0], float(slope)

    def _merit(self, point: Evaluation) -> float:
        m = self._functions.m
        g, X = point.constraints[:m], point.constraints[m:]
        barrier = self._anchor(point.x, X) - log_determinant(self._functions.blocks, X)
        return point.f + self._schedule.mu * barrier + self._penalty * float(norm(g))
