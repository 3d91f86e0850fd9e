"""A search over the vertices of a polyhedron for a low value of f, by successive linear programs.

Each one takes the secant slopes of f around the last vertex as its costs. Short secants make it a
step of Frank and Wolfe's method. Long ones see past the infinite slope of a square root or a fixed
charge, and random factors on them lead out of a local minimum.
"""

from collections.abc import Callable

import numpy as np

from conesolve.concave.geometry.relaxation import Relaxation
from conesolve.concave.problems import ConcaveProgram
from conesolve.concave.steps.descent import secant_slopes
from conesolve.core.arrays import Array

_REACHES = (0.5, 1e-6)  # of the secants in a descent, as shares of the box
_PATIENCE = 30  # restarts in a row that bring nothing
_MOST_RESTARTS = 150
_MOST_STEPS = 20


class VertexSearch:
    """The search, which begins at once with the vertex that is best for the box's secants.

    `offer` is shown each vertex. It returns f at a feasible point for it, or else inf.
    """

    def __init__(
        self,
        problem: ConcaveProgram,
        relaxation: Relaxation,
        offer: Callable[[Array], float],
    ) -> None:
        self._problem, self._relaxation, self._offer = problem, relaxation, offer
        self._seen: dict[bytes, float] = {}
        self._first = self._step((relaxation.low + relaxation.high) / 2, 0.5)

    def run(self) -> None:
        """Descend from the first vertex, and then from seeded perturbations of the best one."""
        (best, least), idle, rng = self._descended(*self._first), 0, np.random.default_rng(0)
        for _ in range(_MOST_RESTARTS):
            factors = rng.lognormal(0.0, rng.uniform(0.1, 0.6), best.size)
            x, value = self._descended(*self._step(best, rng.uniform(0.1, 1.0), factors))
            best, least, idle = (x, value, 0) if value < least else (best, least, idle + 1)
            if idle >= _PATIENCE:
                return

    def _step(
        self, x: Array, reach: float, factors: Array | float = 1.0
    ) -> tuple[Array, float, bool]:
        """Return the next vertex, its value, and whether it is new."""
        low, high = self._relaxation.low, self._relaxation.high
        behind, ahead = np.clip([x - reach * (high - low), x + reach * (high - low)], low, high)
        slopes = secant_slopes(self._problem, x, behind, ahead)
        vertex = self._relaxation.minimum(slopes * factors)[0]
        if vertex is None:
            return x, np.inf, False
        key = (vertex - low).astype(np.float32).tobytes()
        if new := key not in self._seen:
            self._seen[key] = self._offer(vertex)
        return vertex, self._seen[key], new

    def _descended(self, x: Array, value: float, new: bool) -> tuple[Array, float]:
        for reach in _REACHES if new else ():
            for _ in range(_MOST_STEPS):
                vertex, there, _ = self._step(x, reach)
                if not there < value:
                    break
                x, value = vertex, there
        return x, value
