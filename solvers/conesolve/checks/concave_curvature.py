"""Evidence that an objective is not concave, or that a constraint is not convex."""

import numpy as np

from conesolve.concave.geometry.functions import Function, values_at
from conesolve.concave.problems import ConcaveProgram
from conesolve.core.arrays import Array, largest
from conesolve.core.functions import Quadratic

NOISE = 1e-9
"""The share of a function's size up to which a dent is put down to rounding."""

LEAST_SIZE = 1e-4
"""The least size ascribed to f, whose values may be nothing but rounding around 0."""

NOT_CONCAVE = "f is not concave: between two points it falls below their chord."
_SHARE = 0.4  # off the middle, where an odd function meets its chord


def not_convex(name: str) -> str:
    """Say that the constraint of that name is not convex."""
    return f"{name} is not convex: between two points it rises above their chord."


def curvature_fault(
    problem: ConcaveProgram,
    points: Array,
    directions: Array,
    *,
    objective: bool = True,
    constraints: bool = True,
) -> str | None:
    """Name a function that bends the wrong way, or return None if none is seen to.

    A `Quadratic` is judged by its eigenvalues on the columns of `directions`. Any other function
    is judged on the chords between successive rows of `points`.
    """
    if objective:
        f = problem.f if isinstance(problem.f, Quadratic) else problem.objective
        if _bulges("f", f, -1.0, _onto_bounds(problem, points), directions):
            return NOT_CONCAVE
    for name, g in problem.named_constraints.items() if constraints else ():
        if _bulges(name, g, 1.0, points, directions):
            return not_convex(name)
    return None


def _onto_bounds(problem: ConcaveProgram, points: Array) -> Array:
    """Put on its bound what is past it, or so near that a chord could round onto a jump there."""
    for bound, sign in ((problem.lb, 1), (problem.ub, -1)):
        points = np.where(sign * (points - bound) <= 1e-14 * np.abs(points), bound, points)
    return points


def _bulges(
    name: str,
    function: Function,
    sign: float,
    points: Array,
    directions: Array,
) -> bool:
    """Say whether `sign` times the function is seen not to be convex."""
    if isinstance(function, Quadratic):
        size = largest(np.abs(directions.T) @ np.abs(function.P) @ np.abs(directions))
        least = np.linalg.eigvalsh(sign * directions.T @ function.P @ directions).min(initial=0.0)
        return bool(least < -NOISE * size)
    ends = sign * values_at(name, function, points)
    between = sign * values_at(name, function, points[:-1] + _SHARE * np.diff(points, axis=0))
    finite = ends[np.isfinite(ends)]
    typical = float(np.median(np.abs(finite)) + abs(finite.min())) if finite.size else 0.0
    # Rounding in x itself counts where the points are close together and far from zero.
    rounding = 1e-15 * largest(points) / (largest(np.diff(points, axis=0)) or 1.0)
    noise = (NOISE + 100 * rounding) * (np.abs(ends[:-1]) + np.abs(ends[1:]) + typical)
    noise += NOISE * LEAST_SIZE * (sign < 0)  # a constraint has no scale of its own
    return bool((between - (ends[:-1] + _SHARE * np.diff(ends)) > noise).any())
