"""The conditions of complementarity and contact problems, and the check of each class."""

from math import inf

import numpy as np
from numpy.typing import ArrayLike

from conesolve.compiled import kernel
from conesolve.complementarity.box.conditions import box_residuals
from conesolve.complementarity.problems import (
    Complementarity,
    ComplementarityResult,
    FrictionalContact,
    LinearComplementarity,
)
from conesolve.complementarity.programs.conditions import cone_program_residuals
from conesolve.cones.product import TINY
from conesolve.core.arrays import Array, largest, positive, row_maxima
from conesolve.core.checking import Verifier
from conesolve.core.differences import derivative_error
from conesolve.core.inputs import as_vector
from conesolve.core.result import Result, Status

_FLAT = 1e-3  # rows of F below this size are measured against themselves
_ROUNDING = 1e-6  # at the default tolerance, this share of a term leaves room for its rounding


def complementarity_residuals(
    problem: Complementarity | LinearComplementarity, result: ComplementarityResult
) -> dict[str, float]:
    """Return the residuals of (x, z), with y computed afresh from them in the units of F."""
    cone = problem.cone
    if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return {"certificate": inf}
    x, z = np.asarray(result.x, float), np.asarray(getattr(result, "z", ()), float)
    if x.shape != (cone.dim,) or z.shape != (problem.free,):
        return {"shape": inf}
    w = np.concatenate([x, z])
    value = problem.value(w)
    value = value / _units(problem, w, value)
    y = value[: cone.dim]
    # x - P(x - y) and y - P(y - x) are equal, but rounding hides y in one and x in the other.
    natural = max(largest(x - cone.project(x - y)), largest(y - cone.project(y - x)))
    return {
        "x_in_cone": largest(cone.violations(x)),
        "y_in_cone": largest(cone.violations(y)),
        "equations": largest(value[cone.dim :]),
        "complementarity": natural,
    }


def _units(problem: Complementarity | LinearComplementarity, w: Array, value: Array) -> Array:
    """Return the unit of each entry of F: 1, unless its cone's rows are very flat or very large.

    An absolute test alone would pass any point of a problem in tiny units, and a far point of an F
    that only tends to zero.
    """
    if isinstance(problem, LinearComplementarity):
        sizes, least = row_maxima(abs(problem.M)) + np.abs(problem.q), _ROUNDING * np.abs(problem.q)
    else:
        sizes, least = np.abs(value) + _responses(problem, w, value), np.zeros(w.size)
    units = np.minimum(sizes / _FLAT, 1.0)
    # A row far below the others may be their rounding noise.
    units = np.maximum(np.maximum(units, _ROUNDING * largest(units)), least)
    return positive(problem.cone.per_entry(problem.cone.maxima(units)))


def _responses(problem: Complementarity, w: Array, value: Array) -> Array:
    """Return how much each entry of F changes over a step of size 1, or 1 where F is undefined."""
    steps = np.random.default_rng(0).uniform(0.5, 1.0, (2, w.size)) * [[1.0], [-1.0]]
    try:
        changes = np.abs([problem.value(w + step) - value for step in steps])
    except (ArithmeticError, ValueError):
        return np.ones(w.size)
    return np.nan_to_num(changes, nan=1.0, posinf=1.0).max(axis=0)


def jacobian_errors(problem: Complementarity, at: ArrayLike | None) -> dict[str, float]:
    """Return the relative error of the user's Jacobian."""
    if problem.jacobian is None:
        return {}
    generic = np.random.default_rng(0).uniform(0.5, 1.0, problem.size)
    point = generic if at is None else as_vector("at", at, problem.size)
    return {"jacobian": derivative_error(problem.derivative(point), problem.value, point)}


def friction_residuals(problem: FrictionalContact, result: Result) -> dict[str, float]:
    """Return FCLIB's error of the reactions, and the same with each reaction as a velocity.

    The first adds forces to velocities. Where W is large, any small reaction would pass it alone.
    """
    if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return {"certificate": inf}
    r = np.asarray(result.x, float)
    if r.shape != problem.q.shape:
        return {"shape": inf}
    return reaction_residuals(problem, r)


@kernel("checks")
def reaction_residuals(problem: FrictionalContact, r: Array) -> dict[str, float]:
    """Return both errors of reactions that have the right shape."""
    u = problem.velocity(r).reshape(-1, 3)
    u[:, 0] += problem.mu * np.hypot(u[:, 1], u[:, 2])
    compliance = np.abs(problem.W.diagonal()).reshape(-1, 3).max(axis=1, keepdims=True)
    r, size = r.reshape(-1, 3), float(np.linalg.norm(problem.q)) or 1.0
    scaled = positive(compliance) * r
    return {
        "error": _coulomb_error(r, u, problem.mu) / size,
        "scaled_error": _coulomb_error(scaled, u, problem.mu) / size,
    }


def _coulomb_error(r: Array, u: Array, mu: Array) -> float:
    """Return ||r - proj(r - u)|| for the friction cones, with one row per contact."""
    trial = r - u
    normal, tangential = trial[:, 0], np.hypot(trial[:, 1], trial[:, 2])
    pressure = np.maximum(normal + mu * tangential, 0.0) / (1.0 + mu * mu)
    projected = trial * (mu * pressure / (tangential + TINY))[:, None]
    projected[:, 0] = pressure
    sticks = (tangential <= mu * normal) & (normal > 0)
    return float(np.linalg.norm(np.where(sticks[:, None], u, r - projected)))


verify_complementarity = Verifier(complementarity_residuals)
verify_cone_program = Verifier(cone_program_residuals)
verify_friction = Verifier(friction_residuals)
verify_box = Verifier(box_residuals)
