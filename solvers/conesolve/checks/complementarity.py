"""Complementarity over cones and boxes, and contact: the natural residual x - proj(x - F(x)).

As given, x counts against max(1, ||x||) and F = Mx + q against max(1, ||q||). The second test has M
and q in the place of K.
"""

from collections.abc import Callable
from functools import cache
from math import inf
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.checks.callables import linearised
from conesolve.checks.rule import Residuals, larger
from conesolve.checks.scaling import LOOSE, ROUNDING, Bounds, equilibration, without_loose
from conesolve.complementarity.box.box_map import BoxMap, box_map
from conesolve.complementarity.problems import (
    BoxComplementarity,
    Complementarity,
    FrictionalContact,
    LinearComplementarity,
)
from conesolve.cones.product import TINY, ConeProduct
from conesolve.core.arrays import EPS, Array, Mask, Matrix, Operator, largest
from conesolve.core.checking import Verifier, vectors
from conesolve.core.memory import per_problem
from conesolve.core.result import Result, Status
from conesolve.linalg.operators import scaled, terms, with_entries


class Natural(NamedTuple):
    """An answer's natural residual.

    Attributes
    ----------
    errors
        Gives the residuals for factors of x and of F.
    factors
        Gives those of the equilibration, for the free variables too.
    significant
        Which entries of F are more than the rounding of their terms, for the second test.
    """

    x: Array
    Mx: Array
    q: Array
    errors: Callable[[Any, Any], Residuals]
    factors: Callable[[], tuple[Array, Array]]
    significant: Any = True

    def residuals(self, criterion: str = "strict") -> Residuals:
        """Return the larger of each residual's two tests."""
        if criterion == "absolute":
            return self.errors(1.0, 1.0)
        first = self.errors(1 / max(1.0, largest(self.x)), 1 / max(1.0, largest(self.q)))
        return larger(first, self.equilibrated()) if criterion == "strict" else first

    def equilibrated(self) -> Residuals:
        """Return the second test."""
        of_w, of_F = self.factors()
        of_x = of_w[: self.x.size]
        sizes = (
            min(max(1.0, norm), LOOSE) for norm in (largest(self.x, of_x), largest(self.Mx, of_F))
        )
        return self.errors(of_x / next(sizes), self.significant * of_F / next(sizes))


def over_cones(problem: Complementarity | LinearComplementarity, w: Array) -> Natural:
    """Return the natural residual of w = (x, z), with y computed afresh."""
    cone, F, k = problem.cone, problem.value(w), problem.cone.dim
    if isinstance(problem, LinearComplementarity):
        M, q = problem.M, problem.q
    else:
        F, M, q = _model(problem.value, w, F, problem.derivative(w))
    sizes = terms(M, w)

    def errors(of_x: Any, of_F: Any) -> Residuals:
        x, (y, rest) = of_x * w[:k], np.split(of_F * F, [k])
        # x - P(x - y) and y - P(y - x) are equal, but rounding hides y in one and x in the other.
        natural = np.concatenate([x - cone.project(x - y), y - cone.project(y - x)])
        return {
            "x_in_cone": largest(cone.violations(x)),
            "y_in_cone": largest(cone.violations(y)),
            "equations": largest(rest),
            "complementarity": largest(natural),
        }

    def factors() -> tuple[Array, Array]:
        scalar = np.append(cone.sizes[cone.owner] == 1, np.zeros(problem.free, bool))
        return cone_factors(M, _held(-q, M, sizes, scalar), cone)

    return Natural(w[:k], M @ w, q, errors, factors, _significant(F, q, sizes))


def cone_factors(M: Matrix, q: Array, cone: ConeProduct) -> tuple[Array, Array]:
    """Return the equilibration's factors of the variables and of the rows."""
    n, k = q.size, cone.dim
    ties = np.concatenate([cone.owner, np.arange(k, n), n + cone.owner])
    by = equilibration(
        (M, Bounds(np.arange(k))), np.append(q, np.zeros(k)), 0 * q, None, ties, constant=False
    )
    return np.append(by.rows[n:], by.x[k:]), by.rows[:n]


def over_box(box: BoxMap, given: Array, jacobian: Matrix | None = None) -> Natural:
    """Return the natural residual of x, with F taken at the nearest point of the box."""
    lb, ub = box.lb, box.ub
    x = given.clip(lb, ub)
    jacobian = box.derivative(x) if jacobian is None else jacobian
    F, M, q = _model(box.value, x, box.value(x), jacobian, lambda at: at.clip(lb, ub))
    room, sizes = np.where(F > 0, x - lb, ub - x), terms(M, x)

    def errors(of_x: Any, of_F: Any) -> Residuals:
        natural = np.minimum(of_x * room, of_F * np.abs(F))
        return {"bounds": largest(given - x, of_x), "complementarity": largest(natural)}

    @cache
    def factors() -> tuple[Array, Array]:
        sides = _held(-np.abs(q), M, sizes, room < inf)
        bounds = without_loose(np.append(lb, -ub), np.abs(np.append(x, x)))
        picks = Bounds(np.arange(2 * x.size) % x.size)
        scaling = equilibration((M, picks), np.append(sides, bounds), 0 * x, constant=False)
        return scaling.x, scaling.rows[: x.size]

    return Natural(x, M @ x, q, errors, factors, _significant(F, q, sizes))


def _significant(F: Array, q: Array, sizes: Array) -> Mask:
    """Mark the entries that are more than rounding. The terms of a diverging x excuse nothing."""
    return ~(np.abs(F) <= ROUNDING * np.minimum(sizes, LOOSE * largest(q)))


def _held(b: Array, M: Matrix, sizes: Array, inequalities: Mask) -> Array:
    """Return the sides that are not loose. That of a row with no entries is its only size."""
    return without_loose(b, sizes, inequalities & (terms(M, np.ones(b.size)) > 0))


def _model(
    function: Operator, x: Array, value: Array, J: Matrix, inside: Operator = np.asarray
) -> tuple[Array, Matrix, Array]:
    """Return F(x), and the M and q of its linearisation. What is not finite sets no scale."""
    J = with_entries(J, np.nan_to_num(J.data if sp.issparse(J) else J, posinf=0, neginf=0))
    value, trust, _, b = linearised(function, x, value, J, inside)
    return value, scaled(J, trust, np.ones(x.size)), np.nan_to_num(-b, posinf=0, neginf=0)


def _of_result(problem: Any, result: Result) -> Natural:
    if isinstance(problem, BoxComplementarity):
        return over_box(box_map(problem), *vectors(result, x=problem.size))
    free = vectors(result, z=problem.free) if problem.free or hasattr(result, "z") else []
    return over_cones(problem, np.concatenate([*vectors(result, x=problem.cone.dim), *free]))


def _residuals(problem: Any, result: Result, tol: float, criterion: str) -> Residuals:
    if result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return {"certificate": inf}
    if isinstance(problem, FrictionalContact):
        return contact_residuals(problem, vectors(result, x=problem.size)[0], criterion)
    return _of_result(problem, result).residuals(criterion)


def _measures(problem: Any, result: Result) -> Residuals:
    if isinstance(problem, FrictionalContact):
        (r,) = vectors(result, x=problem.size)
        return {"fclib_error": contact_residuals(problem, r, "relative")["error"]}
    natural = _of_result(problem, result)
    found = {f"primal_{how[:3]}": natural.residuals(how) for how in ("absolute", "relative")}
    return {name: largest(np.array([*errors.values()])) for name, errors in found.items()}


def contact_residuals(problem: FrictionalContact, r: Array, criterion: str) -> Residuals:
    """Return FCLIB's error ||r - proj(r - u)|| / ||q||, and the second test.

    u is the corrected velocity. The strict test leaves out the rounding of r, which may have any
    size beside q.
    """
    u = problem.velocity(r).reshape(-1, 3)
    u[:, 0] += problem.mu * np.hypot(u[:, 1], u[:, 2])

    def errors(of_r: Any, of_u: Any) -> Array:
        return _coulomb_errors(
            (of_r * r).reshape(-1, 3), (of_u * u.ravel()).reshape(-1, 3), problem.mu
        )

    error, size = np.linalg.norm(errors(1.0, 1.0)), np.linalg.norm(problem.q) or 1.0
    if criterion != "strict":
        return {"error": float(error if criterion == "absolute" else error / size)}
    natural = Natural(
        r,
        problem.W @ r,
        problem.q,
        lambda *by: {"scaled_error": largest(errors(*by))},
        lambda: _factors(problem),
    )
    return {
        "error": float(max(error - 4 * EPS * np.linalg.norm(r), 0) / size),
        **natural.equilibrated(),
    }


@per_problem
def _factors(problem: FrictionalContact) -> tuple[Array, Array]:
    return cone_factors(problem.W, problem.q, ConeProduct(np.full(problem.contacts, 3)))


def _coulomb_errors(r: Array, u: Array, mu: Array) -> Array:
    """Return ||r - proj(r - u)|| for each friction cone."""
    trial = r - u
    normal, tangential = trial[:, 0], np.hypot(trial[:, 1], trial[:, 2])
    pressure = np.maximum(normal + mu * tangential, 0.0) / (1.0 + mu * mu)
    projected = trial * (mu * pressure / (tangential + TINY))[:, None]
    projected[:, 0] = pressure
    sticks = (tangential <= mu * normal) & (normal > 0)
    return np.linalg.norm(np.where(sticks[:, None], u, r - projected), axis=1)


verify_natural = Verifier(_residuals, _measures)
