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


def search_vertices(
    problem: ConcaveProgram,
    relaxation: Relaxation,
    offer: Callable[[Array], float],
    poll: Callable[[], None],
) -> None:
    """Descend from the secants' vertex, and then from seeded perturbations of the best one.

    `offer` is shown each vertex. It returns f at a feasible point for it, or else inf.
    """
    low, high, rng = relaxation.low, relaxation.high, np.random.default_rng(0)
    seen: dict[bytes, float] = {}

    def step(x: Array, reach: float, spread: float = 0.0) -> tuple[Array, float, bool]:
        """Return the next vertex, its value, and whether it is new."""
        ends = np.clip([x - reach * (high - low), x + reach * (high - low)], low, high)
        slopes = secant_slopes(problem, x, ends[0], ends[1], poll)
        vertex = relaxation.minimum(slopes * rng.lognormal(0.0, spread, x.size))[0]
        if vertex is None:
            return x, np.inf, False
        key = np.float32(vertex - low).tobytes()
        if new := key not in seen:
            seen[key] = offer(vertex)
        return vertex, seen[key], new

    def descended(x: Array, value: float, new: bool) -> tuple[Array, float]:
        for reach in _REACHES if new else ():
            for _ in range(_MOST_STEPS):
                vertex, there, _ = step(x, reach)
                if not there < value:
                    break
                x, value = vertex, there
        return x, value

    (best, least), idle = descended(*step((low + high) / 2, 0.5)), 0
    for _ in range(_MOST_RESTARTS):
        x, value = descended(*step(best, rng.uniform(0.1, 1.0), rng.uniform(0.1, 0.6)))
        best, least, idle = (x, value, 0) if value < least else (best, least, idle + 1)
        if idle >= _PATIENCE:
            return
