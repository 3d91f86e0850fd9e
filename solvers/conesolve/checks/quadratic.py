"""Quadratic programs. The rows of Mx >= b are -Ax = -b, -Gx >= -h and the finite bounds."""

import numpy as np

from conesolve.checks.rule import Conditions, Dual, Residuals, Violations
from conesolve.checks.scaling import Bounds, LastScaling, Scaling, equilibration, without_loose
from conesolve.core.arrays import Array, largest
from conesolve.core.checking import vectors
from conesolve.core.memory import per_problem
from conesolve.core.result import Result, Status
from conesolve.linalg.operators import transposed_times
from conesolve.quadratic.problems import QuadraticProgram


class _Rows:
    """The rows that have a side."""

    def __init__(self, problem: QuadraticProgram) -> None:
        self.held, self.lower, self.upper = (
            np.isfinite(side).nonzero()[0] for side in (problem.h, problem.lb, problem.ub)
        )
        self.A, self.G = problem.A, problem.G
        self.G = self.G if self.held.size == problem.h.size else self.G[self.held]
        sides = -problem.b, -problem.h[self.held], problem.lb[self.lower], -problem.ub[self.upper]
        self.b, m, k = np.concatenate(sides), problem.b.size, problem.b.size + self.held.size
        self.parts = {"equalities": slice(m), "inequalities": slice(m, k), "bounds": slice(k, None)}
        self.is_inequality = np.arange(self.b.size) >= m
        self._G, self._last = abs(self.G) if self.held.size else None, LastScaling()

    def times(self, x: Array) -> Array:
        return -np.concatenate([self.A @ x, self.G @ x, -x[self.lower], x[self.upper]])

    def terms(self, x: Array) -> Array:
        """Return |M||x| for the inequalities, and 0 for the equations."""
        x = np.abs(x)
        of_G = x[:0] if self._G is None else self._G @ x
        return np.concatenate([np.zeros(self.A.shape[0]), of_G, x[self.lower], x[self.upper]])

    def transposed(self, y: Array) -> Array:
        of_A, of_G, of_bounds = (y[part] for part in self.parts.values())
        found = -transposed_times(self.A, of_A) - transposed_times(self.G, of_G)
        found[self.lower] += of_bounds[: self.lower.size]
        found[self.upper] -= of_bounds[self.lower.size :]
        return found

    def scaling(self, b: Array, dual: Dual | None) -> Scaling:
        M = self.A, self.G, Bounds(np.concatenate([self.lower, self.upper]))
        c, P = (dual.c, dual.P) if dual else (np.zeros(self.A.shape[1]), None)
        return self._last(b, bool(dual), lambda: equilibration(M, b, c, P))


_rows_of = per_problem(_Rows)


class QuadraticConditions(Conditions):
    """The conditions of a `QuadraticProgram`. The multipliers are (y, z, z_box), end to end."""

    def __init__(self, problem: QuadraticProgram, x: Array) -> None:
        self.problem, self.x, self._rows, self._Px = problem, x, _rows_of(problem), problem.P @ x
        self.value = float(x @ (self._Px / 2 + problem.c)) + problem.offset
        self.Mx, self.b = self._rows.times(x), self._rows.b
        self.slack = self.Mx - self.b

    def violations(self, slack: Array) -> Violations:
        parts = self._rows.parts
        excess = np.where(self._rows.is_inequality & (slack > 0), 0.0, slack)
        return lambda by: {name: largest((excess * by.rows)[part]) for name, part in parts.items()}

    def multipliers(self, result: Result) -> Array:
        problem = self.problem
        return np.concatenate(
            vectors(result, y=problem.b.size, z=problem.h.size, z_box=self.x.size)
        )

    @property
    def no_multipliers(self) -> Array:
        return np.zeros(self.problem.b.size + self.problem.h.size + self.x.size)

    def dual(self, given: Array) -> Dual:
        P, c, y = self.problem.P, self.problem.c, self._of_rows(given)
        My, wrong = self._rows.transposed(y), np.minimum(y, 0.0) * self._rows.is_inequality
        gradient = self._Px + c - My

        def violations(by: Scaling) -> Residuals:
            return {"stationarity": max(largest(gradient, by.columns), largest(wrong, by.y))}

        gap = abs(float(self.x @ gradient + y @ self.slack))
        return Dual(y, P, self._Px, c, My, violations, gap)

    def scaling(self, b: Array | None = None, dual: Dual | None = None) -> Scaling:
        rows = self._rows
        b = without_loose(self.b, rows.terms(self.x), rows.is_inequality) if b is None else b
        return rows.scaling(b, dual)

    def certificate(self, result: Result) -> Array:
        return vectors(result, certificate=self.no_multipliers.size)[0]

    def admissible(self, given: Array) -> tuple[Array, Array]:
        y = self._of_rows(given)
        y = np.where(self._rows.is_inequality, np.maximum(y, 0.0), y)
        return y, self._rows.transposed(y)

    def judged(self, result: Result, tol: float, criterion: str) -> Residuals:
        if result.status == Status.INFEASIBLE and (self.problem.lb > self.problem.ub).any():
            return {"certificate": 0.0}  # z_box, with one entry for both bounds, cannot show it
        return super().judged(result, tol, criterion)

    def _of_rows(self, given: Array) -> Array:
        """Return a multiplier for each row. One of a side that is not there counts as 0."""
        rows, m, n = self._rows, self.problem.b.size, self.x.size
        z, z_box = given[m:-n][rows.held], given[-n:]
        lower, upper = np.maximum(-z_box[rows.lower], 0.0), np.maximum(z_box[rows.upper], 0.0)
        return np.concatenate([given[:m], z, lower, upper])


verify = QuadraticConditions.verifier()
