"""The conditions of complementarity and contact problems, and the check of each class."""

from functools import lru_cache, partial
from math import inf
from typing import NamedTuple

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
from conesolve.complementarity.programs.conditions import block_maxima, cone_program_residuals
from conesolve.cones.product import TINY, ConeProduct
from conesolve.core.arrays import EPS, Array, Matrix, largest, positive
from conesolve.core.checking import Verifier, vectors
from conesolve.core.differences import derivative_error
from conesolve.core.functions import probed
from conesolve.core.inputs import as_vector
from conesolve.core.result import Result, Status
from conesolve.core.units import LOOSE, Magnitudes, Side, per_problem, rates_of
from conesolve.core.vanishing import without_false_zeros


class AffineUnits(NamedTuple):
    """|M|, and the units of w and of the rows of Mw + q."""

    matrix: Magnitudes
    variables: Array
    rows: Array

    @classmethod
    def of(cls, M: Matrix, q: Array, cone: ConeProduct) -> "AffineUnits":
        """Find the units. Where q sets no scale, w is taken in the units given."""
        matrix, tie = Magnitudes(M), partial(block_maxima, cone)
        sides, sums = tie(np.abs(q)), tie(matrix.entries @ np.ones(q.size))
        rates, rows = Side(matrix, False, tie, tie).rates(sides)
        rows = np.where(rows > 0, rates_of(rows), positive(sums))
        return cls(matrix, 1 / positive(rates), rows + _evenness(sums) * sides.max())

    def at(self, w: Array, cone: ConeProduct) -> tuple[Array, Array]:
        """Return the rates of w and the sizes of the rows, whose terms count within limits."""
        terms = block_maxima(cone, self.matrix.entries @ np.abs(w))
        sizes = self.rows + np.minimum(LOOSE * terms, self.rows / LOOSE)
        rates = self.matrix.of_variables(1 / sizes)
        return block_maxima(cone, np.where(rates > 0, rates, 1 / self.variables)), sizes


@per_problem
def linear_units(problem: LinearComplementarity) -> AffineUnits:
    """Return the units of a linear complementarity problem."""
    return AffineUnits.of(problem.M, problem.q, problem.cone)


def complementarity_residuals(
    problem: Complementarity | LinearComplementarity, result: ComplementarityResult
) -> dict[str, float]:
    """Return the relative residuals of (x, z), with y computed afresh from them."""
    cone = problem.cone
    if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return {"certificate": inf}
    free = vectors(result, z=problem.free) if problem.free or hasattr(result, "z") else []
    w = np.concatenate([*vectors(result, x=cone.dim), *free])
    if isinstance(problem, Complementarity):
        return _nonlinear_residuals(problem, w)
    rates, sizes = linear_units(problem).at(w, cone)
    x, value = (w * rates)[: cone.dim], problem.value(w) / sizes
    y = value[: cone.dim]
    # x - P(x - y) and y - P(y - x) are equal, but rounding hides y in one and x in the other.
    natural = max(largest(x - cone.project(x - y)), largest(y - cone.project(y - x)))
    return _named(cone, largest(cone.violations(x)), value, natural)


def _named(cone: ConeProduct, outside: float, value: Array, natural: float) -> dict[str, float]:
    return {
        "x_in_cone": outside,
        "y_in_cone": largest(cone.violations(value[: cone.dim])),
        "equations": largest(value[cone.dim :]),
        "complementarity": natural,
    }


def _nonlinear_residuals(problem: Complementarity, w: Array) -> dict[str, float]:
    """Measure w, or else the point with its negligible entries set to 0 and the distance to it.

    A row whose terms all vanish has no size to be measured against, but then holds exactly there.
    """
    found, size = _by_responses(problem, w), largest(w)
    if size < LOOSE**3 and not quietly(problem, 0 * w).all():
        size = 1.0  # F may set no scale at all, so w is taken in the units given
    small = block_maxima(problem.cone, np.abs(w)) < LOOSE**3 * size
    if 0 < (distance := largest(w[small]) / (size or 1.0)) < LOOSE**2 * max(found.values()):
        rounded = _by_responses(problem, w * ~small)
        rounded["complementarity"] = max(rounded["complementarity"], distance)
        return min(found, rounded, key=lambda residuals: sum(residuals.values()))
    return found


def _by_responses(problem: Complementarity, w: Array) -> dict[str, float]:
    """Measure each entry of F against its response to a relative change of w."""
    cone, value = problem.cone, problem.value(w)
    lengths, n = block_maxima(cone, np.abs(w)), cone.dim
    moves = [quietly(problem, w + step * lengths) - value for step in _steps(w.size)]
    terms = np.fmax(*np.abs(moves)) / LOOSE
    terms[~(terms < inf)] = 0.0
    true = without_false_zeros(problem.value, 0 * w, w, value)
    sizes = positive(block_maxima(cone, np.abs(true) + np.minimum(terms, _ceilings(problem))))
    relative = true / sizes
    # The move that would make x complementary to y must be small, and must hardly change F.
    x, move = w[:n] / positive(lengths[:n]), np.zeros(w.size)
    move[:n] = (cone.project(x - relative[:n]) - x) * lengths[:n]
    effect = (quietly(problem, w + move) - value) / sizes if move.any() else move
    reach = max(1.0, largest(w))
    natural = float(np.maximum(largest(effect), largest(move) / reach))
    return _named(cone, largest(cone.violations(w[:n])) / reach, relative, natural)


def quietly(problem: Complementarity, w: Array) -> Array:
    """Return F at a point of our own choice, with NaN if it is not defined there."""
    return probed(problem.value, w, w.size)


@per_problem
def _ceilings(problem: Complementarity) -> Array:
    """Return how far the terms of each entry count, so that a diverging w gains nothing."""
    origin = np.abs(quietly(problem, np.zeros(problem.size)))
    return np.where(origin > 0, origin.max(where=origin < inf, initial=0.0) / LOOSE, inf)


@lru_cache(maxsize=8)
def _steps(size: int) -> Array:
    """Return two generic relative steps, the first with positive entries."""
    rng = np.random.default_rng(0)
    steps = rng.uniform(LOOSE / 2, LOOSE, (2, size))
    steps[1] *= rng.choice([-1.0, 1.0], size)
    return steps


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
    The second also holds each contact to its own size, so a small one cannot hide.
    """
    if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return {"certificate": inf}
    return reaction_residuals(problem, *vectors(result, x=problem.size))


@kernel("checks")
def reaction_residuals(problem: FrictionalContact, r: Array) -> dict[str, float]:
    """Return both errors of finite reactions."""
    compliance, size, floors = _contact_units(problem)
    u = problem.velocity(r).reshape(-1, 3)
    u[:, 0] += problem.mu * np.hypot(u[:, 1], u[:, 2])
    plain, scaled = _coulomb_errors(r.reshape(-1, 3) * compliance, u, problem.mu)
    overall = (scaled @ scaled) ** 0.5 / size
    if (own := LOOSE * (scaled / floors).max()) > overall:
        terms = (abs(problem.W) @ np.abs(r)).reshape(-1, 3).max(axis=1)
        own = LOOSE * (scaled / (floors + terms)).max()
    error = max((plain @ plain) ** 0.5 - 4 * EPS * (r @ r) ** 0.5, 0.0) / size
    return {"error": error, "scaled_error": max(overall, own)}


@per_problem
def _contact_units(problem: FrictionalContact) -> tuple[Array, float, Array]:
    """Return 1 and the compliance of each contact, ||q||, and the least size of each contact."""
    factors, q = np.ones((2, problem.contacts, 1)), problem.q
    compliance = np.abs(problem.W.diagonal()).reshape(-1, 3).max(axis=1)
    factors[1, :, 0], size = positive(compliance), float(q @ q) ** 0.5 or 1.0
    return factors, size, np.abs(q).reshape(-1, 3).max(axis=1) + _evenness(compliance) * size


def _evenness(sizes: Array) -> float:
    """Return the ratio of the least to the largest of those rows' sizes that are not zero.

    Near 1 the rows share one unit, so a tiny constant does not give its row a tiny unit.
    """
    top = sizes.max()
    return float(sizes.min(where=sizes > 0, initial=top) / top) if top else 1.0


def _coulomb_errors(r: Array, u: Array, mu: Array) -> Array:
    """Return ||r - proj(r - u)|| for each friction cone, whose entries are the last axis."""
    trial = r - u
    normal, tangential = trial[..., 0], np.hypot(trial[..., 1], trial[..., 2])
    pressure = np.maximum(normal + mu * tangential, 0.0) / (1.0 + mu * mu)
    projected = trial * (mu * pressure / (tangential + TINY))[..., None]
    projected[..., 0] = pressure
    sticks = (tangential <= mu * normal) & (normal > 0)
    errors = np.where(sticks[..., None], u, r - projected)
    return np.sqrt(np.einsum("...i,...i", errors, errors))


verify_complementarity = Verifier(complementarity_residuals)
verify_cone_program = Verifier(cone_program_residuals)
verify_friction = Verifier(friction_residuals)
verify_box = Verifier(box_residuals)
