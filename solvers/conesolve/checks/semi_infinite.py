"""Semi-infinite programs, as the finite ones whose rows decide.

Those are the rows with a multiplier, the violated local minima of the slack, and a coarse grid.
"""

from functools import partial
from math import inf
from typing import Any

import numpy as np

from conesolve.checks.callables import curvature, linearised
from conesolve.checks.index_search import violated_minima
from conesolve.checks.rule import Conditions, Dual, Residuals, Violations
from conesolve.checks.scaling import Scaling, equilibration, without_loose
from conesolve.cones import ConeProduct
from conesolve.core.arrays import Array, Indices, Mask, largest
from conesolve.core.checking import Misshapen, Verifier, vectors
from conesolve.core.functions import Quadratic
from conesolve.core.memory import per_problem
from conesolve.core.result import Result, Status
from conesolve.semi_infinite.general.constraints import Family, slacks
from conesolve.semi_infinite.general.linearisation import Linearisation
from conesolve.semi_infinite.general.program import ORDINARY, Cuts, NonlinearSIP, dual_measure
from conesolve.semi_infinite.indices.index_set import NotFinite
from conesolve.semi_infinite.problems import Rows, SemiInfiniteProgram

_VANISHING = 1e-5  # a row counts as at least this share of its piece's, or noise at a zero would


class _AtIndexPoints(Conditions):
    """Rows M in `cone`, of which the first carry multipliers.

    Attributes
    ----------
    pieces
        Numbers each row's piece of T. K has one row per piece, with its largest entries.
    ordinary, equations
        Which rows are no index points, and which of those must be 0.
    """

    M: Array
    cone: ConeProduct
    pieces: Indices
    ordinary: Mask
    equations: Any = False
    ordinary_name: str
    dual_name: str

    def violations(self, slack: Array) -> Violations:
        excess = np.where(self.equations, slack, self.cone.violations(slack)[self.cone.owner])
        parts = {"violation": ~self.ordinary, self.ordinary_name: self.ordinary}
        return lambda by: {name: largest((excess * by.rows)[part]) for name, part in parts.items()}

    def scaling(self, b: Array | None = None, dual: Dual | None = None) -> Scaling:
        entries, top, count = np.abs(self.M), self.cone.block_maxima, self.pieces.max() + 1
        if b is None:  # a piece is loose if all its rows are
            sizes = top(entries @ np.abs(self.x) + np.maximum(self.b, 0.0))
            tight = (without_loose(self.b, sizes) == self.b) | self.equations
            b = self.b * (np.bincount(self.pieces, tight) > 0)[self.pieces]
        heights, sides = np.zeros((count, self.x.size)), np.zeros(count)
        np.maximum.at(heights, self.pieces, entries)
        np.maximum.at(sides, self.pieces, np.abs(b))
        c, P = (dual.c, dual.P) if dual else (0 * self.x, None)
        by = equilibration([heights], sides, c, P, constant=False)
        sizes = top(np.maximum((entries / by.x).max(axis=1), np.abs(b)))
        return by._replace(rows=1 / np.maximum(sizes, _VANISHING / by.rows[self.pieces]))

    def padded(self, multipliers: Array) -> Array:
        """Return the multipliers of the first rows, with 0 for the others."""
        return np.append(multipliers, np.zeros(self.b.size - multipliers.size))

    def certificate(self, result: Result) -> Array:
        return self.multipliers(result)

    def bound(self, dual: Dual) -> float:
        """Return the value of the dual function of a convex problem."""
        return self.value - float(self.x @ (dual.Px + dual.c) - self.b @ dual.y)

    def judged(self, result: Result, tol: float, criterion: str) -> Residuals:
        y = self.multipliers(result)
        if not largest(self.cone.violations(y * ~np.asarray(self.equations))) <= 1e-12 * largest(y):
            return {"multipliers": inf}
        found = super().judged(result, tol, criterion)
        if not hasattr(result, "multipliers") and not found.get(self.dual_name, 0.0) <= tol:
            found |= Misshapen("multipliers").residuals
        return found

    def measures(self, result: Result) -> Residuals:
        found, has_dual = super().measures(result), hasattr(result, "multipliers")
        return {name: error for name, error in found.items() if has_dual or "primal" in name}

    def statements(self, result: Result, dual: Dual) -> Residuals:
        claimed, excess = getattr(result, "lower_bound", -inf), self.cone.violations(self.slack)
        return super().statements(result, dual) | {
            "violation_cost": float(excess @ dual.y[self.cone.heads]),
            "lower_bound": 0.0 if claimed <= self.bound(dual) else claimed - self.bound(dual),
        }


@per_problem
def _grid(problem: SemiInfiniteProgram) -> Rows:
    return problem.rows(*problem.domain.grid(problem.probes))


class LinearConditions(_AtIndexPoints):
    """The conditions of a `SemiInfiniteProgram`. The multipliers of x's cones follow from nu."""

    ordinary_name, dual_name = "x_in_cone", "z_in_cone"

    def __init__(self, problem: SemiInfiniteProgram, x: Array, active: Rows, worst: Rows) -> None:
        self.problem, self.x, self.value, self._active = problem, x, problem.objective(x), active
        rows, own = active.join(worst).join(_grid(problem)), problem.cone
        self.M = np.vstack([rows.A, np.eye(own.dim, x.size)])
        self.Mx, self.b = self.M @ x, np.append(rows.b, np.zeros(own.dim))
        self.slack, self.ordinary = self.Mx - self.b, np.arange(self.b.size) >= rows.b.size
        self.cone = ConeProduct(np.append(np.ones(rows.b.size, np.intp), own.sizes))
        self.pieces = np.append(rows.pieces, problem.domain.count + own.owner)

    @classmethod
    def of(cls, problem: SemiInfiniteProgram, result: Result) -> Conditions:
        (x,), nu = vectors(result, x=problem.size), np.asarray(getattr(result, "multipliers", ()))
        points = problem.domain.inward(np.asarray(getattr(result, "active_indices", ()), float))
        if points is None or ((pieces := problem.domain.locate(points)) < 0).any():
            raise Misshapen("active_indices")
        if nu.shape != (len(points),):
            raise Misshapen("multipliers")
        active = problem.rows(pieces, points)
        if result.status == Status.INFEASIBLE:
            return cls(problem, 0 * problem.c, active, active)
        return cls(problem, x, active, _worst(problem, x, active.take(np.argsort(-nu)), 1.0))

    def along(self, ray: Array) -> Conditions:
        return type(self)(
            self.problem, ray, self._active, _worst(self.problem, ray, self._active, 0)
        )

    def multipliers(self, result: Result) -> Array:
        return self.padded(np.asarray(getattr(result, "multipliers", ()), float))

    def dual(self, given: Array) -> Dual:
        c, y, k = self.problem.c, given * ~self.ordinary, self.problem.cone.dim
        gradient = c - (My := y @ self.M)
        y[self.ordinary], gradient[:k] = gradient[:k], 0.0
        wrong = self.cone.violations(y)[self.cone.owner]

        def violations(by: Scaling) -> Residuals:
            return {"z_in_cone": max(largest(gradient, by.columns), largest(wrong, by.y))}

        return Dual(y, None, 0 * c, c, My, violations, abs(float(c @ self.x - self.b @ y)))

    def admissible(self, y: Array) -> tuple[Array, Array]:
        y, own = y.copy(), self.problem.cone
        y[self.ordinary] = own.project(-(y @ self.M)[: own.dim])
        return y, y @ self.M


def _worst(problem: SemiInfiniteProgram, x: Array, seeds: Rows, side: float) -> Rows:
    """Return the rows at the local minima of a(t)'x - side b(t) that are negative."""

    def slack(pieces: Indices, points: Array) -> Array:
        A, b = problem.evaluate(points)
        return A @ x - side * b

    grid = _grid(problem)
    sizes = np.abs(grid.A) @ np.abs(x) + side * np.maximum(grid.b, 0.0)
    return problem.rows(*violated_minima(problem, slack, sizes, seeds.take(slice(2 * x.size))))


class GeneralConditions(_AtIndexPoints):
    """The conditions of a `NonlinearSIP`. Its functions are taken within the bounds."""

    ordinary_name, dual_name = "bounds_and_equations", "stationarity"

    def __init__(self, at: Linearisation, x: Array, active: Cuts, *worst: Cuts) -> None:
        self.problem = problem = at.problem
        grid = problem.joined([family.probes for family in problem.families])
        self._at, self._active, cuts = at, active, active.join(*worst, grid, problem.ordinary)
        self.x, self.M, self.b = x, at.jacobian(cuts).reshape(-1, x.size), cuts.b.ravel()
        self._J, self.Mx, self.value = self.M, self.M @ x, problem.objective(at.x)
        self.slack, self.cone = self.Mx - self.b, ConeProduct(np.full(len(cuts.b), problem.width))
        if not problem.is_affine:
            rows, values = (
                lambda point: problem.values(cuts, point).ravel(),
                problem.values(cuts, at.x),
            )
            value, trust, self.Mx, self.b = linearised(
                rows, at.x, values.ravel(), self.M, problem.clipped
            )
            self.x, self.slack, self.M = at.x, value + self.M @ (x - at.x), trust[:, None] * self.M
        pieces = np.unique(
            cuts.pieces * (len(problem.families) + 1) + cuts.owners, return_inverse=True
        )[1]
        affine = np.array([*(family.affine for family in problem.families), True])[cuts.owners]
        self.pieces, self._is_affine = pieces[self.cone.owner], affine[self.cone.owner]
        self.ordinary = (cuts.owners == ORDINARY)[self.cone.owner]
        self.equations = problem.is_equation(cuts)[self.cone.owner]

    @classmethod
    def of(cls, problem: NonlinearSIP, result: Result) -> Conditions:
        (x,), (active, y) = vectors(result, x=problem.size), dual_measure(problem, result)
        at = Linearisation(problem, problem.clipped(x))
        if result.status == Status.INFEASIBLE:
            return cls(at, 0 * x, active)
        return cls(at, x, active, _worst_cuts(at, at.x, active.take(np.argsort(-y[:, 0])), 1.0))

    def along(self, ray: Array) -> Conditions:
        return type(self)(self._at, ray, self._active, _worst_cuts(self._at, ray, self._active, 0))

    def multipliers(self, result: Result) -> Array:
        return self.padded(dual_measure(self.problem, result)[1])

    def dual(self, y: Array) -> Dual:
        at, f, x, active, My = self._at, self.problem.f, self.x, self._active, y @ self._J
        given = y[: active.b.size].reshape(active.b.shape)
        if isinstance(f, Quadratic) and self.problem.is_affine:
            P, Px, c, gradient = f.P, f.P @ x, f.c, f.gradient(x) - My
            self._decrement, gap = 0.0, float(x @ gradient + y @ self.slack)
        else:

            def lagrangian(point: Array) -> Array:
                return at.gradient(point) - np.tensordot(given, at.jacobian(active, point), 2)

            slope, sizes = at.gradient(), np.abs(y) @ np.abs(self._J)
            rounding, inside = at.rounding(active, given), self.problem.clipped
            P, Px, c, self._decrement = curvature(
                lagrangian, x, slope - My, slope, sizes, self.scaling(), inside, rounding
            )
            gradient = np.maximum(np.abs(slope - My) - rounding, 0.0)
            gap = abs(float(y @ self.slack)) + self._decrement
        return Dual(
            y, P, Px, c, My, lambda by: {"stationarity": largest(gradient, by.columns)}, abs(gap)
        )

    def complementarity(self, dual: Dual, scaling: Scaling) -> float:
        return super().complementarity(dual, scaling) + self._decrement

    def bound(self, dual: Dual) -> float:
        return super().bound(dual) if self.problem.is_convex else -inf

    def statements(self, result: Result, dual: Dual) -> Residuals:
        proven = self.problem.is_convex or getattr(result, "local", True)
        return super().statements(result, dual) | ({} if proven else {"lower_bound": inf})

    def admissible(self, y: Array) -> tuple[Array, Array]:
        """Leave out the multipliers of a `ForAll`, whose linearisation proves nothing."""
        y = y * self._is_affine
        return y, y @ self.M

    def ray_error(self, ray: Array, tol: float) -> float:
        is_quadratic = self.problem.is_affine and isinstance(self.problem.f, Quadratic)
        return super().ray_error(ray, tol) if is_quadratic else inf


def _worst_cuts(at: Linearisation, x: Array, seeds: Cuts, side: float) -> Cuts:
    """Return the negative local minima of each constraint's slack, with b times `side`."""

    def slack(family: Family, pieces: Indices, points: Array) -> Array:
        rows = family.rows(pieces, points)
        return slacks(family.values(rows._replace(b=side * rows.b), x, finite=False))

    found = []
    for owner, _, own in at.problem.split(seeds.take(slice(2 * x.size))):
        family = at.problem.families[owner]
        sizes = at.magnitudes[owner] @ np.abs(x) + np.maximum(
            -slack(family, *family.probes[:2]), 0.0
        )
        found.append(family.rows(*violated_minima(family, partial(slack, family), sizes, own)))
    return at.problem.joined(found)


def _general_residuals(problem: NonlinearSIP, result: Result, *how: Any) -> Residuals:
    try:
        return GeneralConditions.of(problem, result).judged(result, *how)
    except NotFinite:
        return {"finite": inf}


def _general_measures(problem: NonlinearSIP, result: Result) -> Residuals:
    try:
        return GeneralConditions.of(problem, result).measures(result)
    except NotFinite:
        return {}


verify_linear = LinearConditions.verifier()
verify_general = Verifier(_general_residuals, _general_measures)
