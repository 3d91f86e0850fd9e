"""Cone programs. The rows are Ax = b and x in the cones, with the multipliers z and c - A'z."""

import numpy as np

from conesolve.checks.rule import Conditions, Dual, Residuals, Violations
from conesolve.checks.scaling import Bounds, LastScaling, Scaling, equilibration
from conesolve.complementarity.problems import ConeProgram
from conesolve.core.arrays import Array, largest
from conesolve.core.checking import vectors
from conesolve.core.memory import per_problem
from conesolve.core.result import Result

_last_scaling = per_problem(lambda problem: LastScaling())


class ConeConditions(Conditions):
    """The conditions of a `ConeProgram`. The dual slack is computed afresh from z."""

    def __init__(self, problem: ConeProgram, x: Array) -> None:
        self.problem, self.x, self.value = problem, x, problem.objective(x)
        self._cone, self._m = problem.cone, problem.b.size
        self.Mx = np.concatenate([problem.A @ x, x[: self._cone.dim]])
        self.b = np.concatenate([problem.b, np.zeros(self._cone.dim)])
        self.slack = self.Mx - self.b

    def violations(self, slack: Array) -> Violations:
        m, excess = self._m, self._outside(slack)

        def violations(by: Scaling) -> Residuals:
            scaled = excess * by.rows
            return {"equations": largest(scaled[:m]), "x_in_cone": largest(scaled[m:])}

        return violations

    def multipliers(self, result: Result) -> Array:
        return vectors(result, z=self._m)[0]

    def dual(self, given: Array) -> Dual:
        c, z, k = self.problem.c, given[: self._m], self._cone.dim
        gradient = c - (Az := z @ self.problem.A)
        y = np.concatenate([z, gradient[:k]])
        wrong = self._outside(y)
        gradient[:k] = wrong[: self._m] = 0.0

        def violations(by: Scaling) -> Residuals:
            return {"y_in_cone": max(largest(gradient, by.columns), largest(wrong, by.y))}

        return Dual(y, None, 0 * c, c, Az, violations, abs(float(c @ self.x - self.b @ y)))

    def complementarity(self, dual: Dual, scaling: Scaling) -> float:
        products = dual.y * self.slack
        return float(abs(products[: self._m].sum()) + abs(products[self._m :].sum()))

    def scaling(self, b: Array | None = None, dual: Dual | None = None) -> Scaling:
        problem, m, b = self.problem, self._m, self.b if b is None else b

        def compute() -> Scaling:
            M, ties = (problem.A, Bounds(np.arange(self._cone.dim))), np.arange(b.size)
            ties[m:] = m + self._cone.owner
            return equilibration(M, b, problem.c * bool(dual), None, ties)

        return _last_scaling(problem)(b, bool(dual), compute)

    def certificate(self, result: Result) -> Array:
        return vectors(result, certificate=self._m)[0]

    def admissible(self, z: Array) -> tuple[Array, Array]:
        My, k = z @ self.problem.A, self._cone.dim
        y = self._cone.project(-My[:k])
        My[:k] += y
        return np.concatenate([z, y]), My

    def judged(self, result: Result, tol: float, criterion: str) -> Residuals:
        found = super().judged(result, tol, criterion)
        if "y_in_cone" in found:  # the gap that it opens per unit of x, which decides nothing
            found["distant_gap"] = found["y_in_cone"] / (1 + max(1.0, abs(self.value)))
        return found

    def _outside(self, rows: Array) -> Array:
        """Keep the equations' entries, and give each other one its cone's violation."""
        cone = self._cone
        return np.concatenate([rows[: self._m], cone.violations(rows[self._m :])[cone.owner]])


verify_cone_program = ConeConditions.verifier()
