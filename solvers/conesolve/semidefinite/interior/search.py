"""The line search of the barrier method, along a path that bends with the constraints."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.linalg import norm

from conesolve.core.arrays import Array
from conesolve.core.deadline import tick
from conesolve.semidefinite.interior.functions import Functions
from conesolve.semidefinite.interior.newton_system import NewtonSystem
from conesolve.semidefinite.interior.scaling import Scaling
from conesolve.semidefinite.iteration.model import Evaluation, Slopes
from conesolve.semidefinite.matrices.blocks import Blocks
from conesolve.semidefinite.matrices.spectrum import Spectrum

_FRACTION = 0.95  # of the way to the boundary
_KEPT = 0.2  # of a matrix, by a step that goes beyond it
_REACH = 30.0  # how many times as far as the boundary such a step goes at most
_ENOUGH, _GOOD = 1e-4, 0.3  # shares of the predicted decrease: to accept, and to correct no more
_MOST_HALVINGS, _MOST_CORRECTIONS, _MOST_MISSES = 40, 8, 2


def longest(scaling: Scaling, step: Array) -> float:
    """Return the length, at most 1, at which a scaled step stops short of the boundary."""
    return _FRACTION / max(_FRACTION, -float(scaling.extremes(step)[0][0]))


def shortfall(blocks: Blocks, M: Array, step: Array) -> Array:
    """Return the least addition with which M + step keeps a share of the definite M.

    A step that turns the eigenvectors of a nearly singular M leaves the cone at second order.
    This takes it back, where a shorter step would make no headway.
    """
    return Spectrum(blocks, (_KEPT - 1) * M - step).positive()


class Search(NamedTuple):
    """A point with its Newton equations and the merit function, which is infinite outside."""

    functions: Functions
    point: Evaluation
    slopes: Slopes
    system: NewtonSystem
    scaling: Scaling
    merit: Callable[[Evaluation], float]

    def along(
        self, u: Array, slope: float, noise: float
    ) -> tuple[float, Evaluation, Slopes] | None:
        """Halve the step u until the merit falls by a share of what its `slope` predicts."""
        functions, level = self.functions, self.merit(self.point) + noise
        inside = longest(self.scaling, self.system.scaled(u))
        length = min(1.0, _REACH * inside)
        for _ in range(_MOST_HALVINGS):
            least, best = np.inf, None
            for trial in self._corrected(length * u, is_outside=length > inside):
                if (value := self.merit(trial)) < least:
                    least, best = value, trial
                if least <= level + _GOOD * length * slope:
                    break
            falls = least <= level + _ENOUGH * length * min(slope, 0)
            if falls and best is not None and (slopes := functions.slopes(best.x)) is not None:
                return length, best, slopes
            length = inside if length / 2 < inside < length else length / 2
        return None

    def _corrected(self, step: Array, *, is_outside: bool) -> Iterator[Evaluation]:
        """Yield the point at `step`, then points whose constraints are nearer their linearisation.

        These are second-order corrections with the old factors, under Anderson's acceleration.
        """
        (x, _, constraints), m, system = self.point, self.functions.m, self.system
        jacobians, aim = self.slopes.jacobians, constraints.copy()
        if is_outside:
            aim[m:] += shortfall(self.functions.blocks, constraints[m:], jacobians.A @ step)
        bend, least, misses = 0 * x, np.inf, 0
        bends: list[Array] = []
        residuals: list[Array] = []
        for _ in range(_MOST_CORRECTIONS):
            tick()
            if (trial := self.functions.point(x + step + bend)) is None:
                return
            yield trial
            miss = aim + jacobians.apply(step + bend) - trial.constraints
            miss[m:] = self.scaling.rotate(miss[m:])
            found = system.solve(0 * x, miss, bent=False).x
            residual = np.append(jacobians.J @ (found - bend), system.scaled(found - bend))
            size = float(norm(residual))
            misses, least = misses + (not size < least), min(least, size)
            if misses > _MOST_MISSES or not 1e-3 * norm(miss) < size < np.inf:
                return
            bend = found
            if bends:
                weights = np.linalg.lstsq((np.array(residuals) - residual).T, -residual)[0]
                bend = found + weights @ (np.array(bends) - found)
            bends.append(found)
            residuals.append(residual)
