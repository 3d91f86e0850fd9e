"""Affine functions below f, each of which gives a lower bound for one linear program."""

from math import inf, isfinite
from typing import NamedTuple

import numpy as np

from conesolve.checks.concave_curvature import NOT_CONCAVE, curvature_fault
from conesolve.concave.geometry.halting import BrokenAssumption
from conesolve.concave.geometry.relaxation import Relaxation
from conesolve.concave.problems import SAMPLED, ConcaveProgram
from conesolve.concave.steps.descent import secant_slopes
from conesolve.concave.steps.separability import NOT_SEPARABLE, seems_separable
from conesolve.core.arrays import Array, positive
from conesolve.core.functions import Quadratic

_CHORDS = 60


class Bound(NamedTuple):
    """A lower bound, with the name that `ConcaveResult.bound_source` gives it."""

    value: float = -inf
    source: str = ""


def linear_bound(problem: ConcaveProgram, relaxation: Relaxation) -> Bound:
    """Return a bound from the first minorant that applies. A sampled one is the last resort."""
    low, high = relaxation.low, relaxation.high
    if isinstance(problem.f, Quadratic):
        return _lowest(relaxation, *_quadratic_secants(problem.f, low, high), "secants")
    if not problem.separable and (bound := _by_simplex(problem, relaxation)).source:
        return bound
    if problem.separable is False or not isfinite(value := problem.objective(low)):
        return Bound()
    if seems_separable(problem, low, high):
        slopes = secant_slopes(problem, low, low, high)
        return _lowest(relaxation, value, slopes, "secants" if problem.separable else SAMPLED)
    if problem.separable:
        raise BrokenAssumption(NOT_SEPARABLE)
    return Bound()


def _lowest(relaxation: Relaxation, value: float, slopes: Array, source: str) -> Bound:
    """Return the bound from the minorant value + slopes'(x - low)."""
    if not isfinite(value + slopes.sum()):
        return Bound()
    terms = abs(value) + np.abs(slopes) @ (relaxation.high - relaxation.low)
    return Bound(value + relaxation.minimum(slopes)[1] - 1e-14 * float(terms), source)


def _quadratic_secants(f: Quadratic, low: Array, high: Array) -> tuple[float, Array]:
    """Lower the tangent at the box's centre by the most that x'Px/2 can fall within the box.

    For a diagonal P that gives the secants.
    """
    centre, radius = (low + high) / 2, (high - low) / 2
    slopes, scaled = f.gradient(centre), radius[:, None] * f.P * radius
    fall = min(np.abs(scaled).sum(), -min(0.0, np.linalg.eigvalsh(scaled)[0]) * radius.size) / 2
    return float(f(centre) - slopes @ radius - fall), slopes


def _by_simplex(problem: ConcaveProgram, relaxation: Relaxation) -> Bound:
    """Interpolate f on a simplex at the box's low corner, if the bounds leave room for one."""
    low, width = relaxation.low, relaxation.high - relaxation.low
    far = low - relaxation.minimum(-1 / positive(width))[1] * width
    if (far - problem.ub > 1e-11 * width).any():
        return Bound()
    far = np.clip(far, low, problem.ub)
    corners = np.where(np.eye(low.size + 1, low.size, dtype=bool), far, low)
    values = problem.objectives(corners)
    # These points are off the equations, where nothing else has looked at the curvature.
    sample = np.random.default_rng(0).dirichlet(np.full(len(corners), 0.1), _CHORDS) @ corners
    if curvature_fault(problem, sample, corners, constraints=False) == NOT_CONCAVE:
        return Bound()
    slopes = (values[:-1] - values[-1]) / positive(far - low)
    return _lowest(relaxation, float(values[-1]), slopes, "simplex")
