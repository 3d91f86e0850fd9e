"""Semidefinite programs. The rows are the equations and the packed entries of X."""

from math import inf
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError, norm

from conesolve.checks.callables import Curvature, curvature, linearised
from conesolve.checks.rule import Conditions, Dual, Residuals, Violations, farkas_test
from conesolve.checks.scaling import AS_GIVEN, LastScaling, Scaling, equilibration, without_loose
from conesolve.core.arrays import Array, largest
from conesolve.core.checking import Misshapen, finite_vector, vectors
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import as_vector
from conesolve.core.memory import per_problem
from conesolve.core.result import Result
from conesolve.linalg.operators import is_operator, scaled, stacked, terms
from conesolve.semidefinite.matrices.spectrum import Spectrum, eigenvalues
from conesolve.semidefinite.problems import NonlinearSDP

_last_scaling = per_problem(lambda problem: LastScaling())


@per_problem
def _affine(problem: NonlinearSDP) -> tuple[Any, Array]:
    origin = np.zeros(problem.size)
    return stacked(problem.A, problem.X_derivative(origin)), np.append(
        problem.b, -problem.X_value(origin)
    )


class SemidefiniteConditions(Conditions):
    """The conditions of a `NonlinearSDP`. The multipliers are y and the packed Z, end to end."""

    def __init__(self, problem: NonlinearSDP, x: Array) -> None:
        self.problem, self.x, self._m, self._blocks = problem, x, problem.equations, problem.blocks
        self.value = problem.objective(x)
        if problem.has_affine_constraints:
            self._J, self.b = _affine(problem)
            self._M, self.Mx = self._J, self._J @ x
            self.slack = self.Mx - self.b
        else:
            self._J = self._jacobian(x)
            self.slack, trust, self.Mx, self.b = linearised(self._rows, x, self._rows(x), self._J)
            self._M = scaled(self._J, trust, np.ones(x.size))

    @classmethod
    def of(cls, problem: NonlinearSDP, result: Result) -> Conditions:
        if problem.has_affine_constraints:
            return super().of(problem, result)
        return cls(problem, *vectors(result, x=problem.size))

    def violations(self, slack: Array) -> Violations:
        m, outside = self._m, self._outside(slack)
        return lambda by: {
            "equations": largest((slack * by.rows)[:m]),
            "X_semidefinite": outside(by.rows),
        }

    def multipliers(self, result: Result) -> Array:
        return self._packed(getattr(result, "y", None), getattr(result, "Z", None), "y", "Z")

    def dual(self, y: Array) -> Dual:
        problem, x, My, outside = self.problem, self.x, self._J.T @ y, self._outside(y)
        gradient = (slope := problem.f_derivative(x)) - My
        if problem.is_quadratic:
            P, c = problem.quadratic.hessian, problem.quadratic.c
            Px, self._decrement, gap = P @ x, 0.0, float(x @ gradient + y @ self.slack)
        else:
            P, Px, c, self._decrement = self._curvature(y, gradient, slope, 1.0)
            gap = abs(float(y @ self.slack)) + self._decrement

        def violations(by: Scaling) -> Residuals:
            return {"Z_semidefinite": outside(by.y), "stationarity": largest(gradient, by.columns)}

        return Dual(y, P, Px, c, My, violations, abs(gap))

    def complementarity(self, dual: Dual, scaling: Scaling) -> float:
        """Return |y|'|g| + <|X|, Z>. If no multiplier exists, <X, Z> is 0 at wrong points too."""
        m, rows = self._m, np.where(scaling.rows > 0, scaling.rows, 1.0)
        X, Z = (self.slack * rows)[m:], (dual.y / rows)[m:]
        if not self._is_definite(X):
            X = (spectrum := Spectrum(self._blocks, X)).compose(np.abs(spectrum.values))
        return float(np.abs(dual.y[:m]) @ np.abs(self.slack[:m]) + abs(X @ Z)) + self._decrement

    def as_given(
        self, primal: Violations, dual: Dual | None, criterion: str = "relative"
    ) -> Residuals:
        if dual is None or criterion == "absolute" or not self._is_linear:
            return super().as_given(primal, dual, criterion)
        *errors, gap, slackness = self._dimacs(primal, dual)
        names = ("stationarity", "Z_semidefinite", "equations", "X_semidefinite", "gap")
        return dict(zip(names, (*errors, max(abs(gap), abs(slackness))), strict=True))

    def measures(self, result: Result) -> Residuals:
        found = super().measures(result)
        if self._is_linear and "gap_abs" in found:
            errors = self._dimacs(self.violations(self.slack), self.dual(self.multipliers(result)))
            found |= {f"dimacs_{number}": error for number, error in enumerate(errors, 1)}
        return found

    def _dimacs(self, primal: Violations, dual: Dual) -> list[float]:
        """Return Mittelmann's six errors. His primal matrix is Z, and his dual slack is X(x)."""
        m, bound = self._m, float(self.b @ dual.y) + self.problem.quadratic.offset
        of_c, of_f = 1 + largest(dual.c), 1 + abs(self.value) + abs(bound)
        of_b = 1 + max(largest(self.b[:m]), largest(self.b[m:] / self._blocks.weights))
        return [
            float(norm(dual.c - dual.My)) / of_c,
            dual.violations(AS_GIVEN)["Z_semidefinite"] / of_c,
            float(norm(self.slack[:m])) / of_b,
            primal(AS_GIVEN)["X_semidefinite"] / of_b,
            (self.value - bound) / of_f,
            float(self.slack[m:] @ dual.y[m:]) / of_f,
        ]

    def scaling(self, b: Array | None = None, dual: Dual | None = None) -> Scaling:
        blocks, m, scalar = self._blocks, self._m, np.zeros(self.b.size, bool)
        if b is None and blocks.stacks[0].order == 1:
            scalar[m + blocks.stacks[0].rows] = True
            b = without_loose(self.b, terms(self._M, self.x), scalar)
        sides = self.b if b is None else b
        if not self.problem.is_quadratic:
            return self._equilibration(sides, dual)
        return _last_scaling(self.problem)(
            sides, bool(dual), lambda: self._equilibration(sides, dual)
        )

    def _equilibration(self, b: Array, dual: Dual | None) -> Scaling:
        """Scale X as DXD. Only the rows with entries, and the diagonal, are put into K."""
        problem, blocks, m, M = self.problem, self._blocks, self._m, self._M
        sizes, ties = terms(M, np.ones(self.x.size)), np.arange(b.size)[None].repeat(2, axis=0)
        ties[:, m:] = m + np.array(blocks.pairs)
        own = ties[0] == ties[1]
        used = slice(None) if is_operator(M) else (own | (sizes != 0) | (b != 0)).nonzero()[0]
        c, P = (dual.c, dual.P) if dual else (0 * self.x, None)
        found = equilibration(
            [M if is_operator(M) else M[used]],
            b[used],
            c,
            P,
            ties[:, used],
            constant=problem.has_affine_constraints,
        )
        rows = found.rows[own[used]]
        return found._replace(rows=np.append(rows[:m], blocks.congruence(np.sqrt(rows[m:]))))

    def certificate(self, result: Result) -> Array:
        pair = getattr(result, "certificate", None)
        if not (isinstance(pair, tuple) and len(pair) == 2):
            raise Misshapen("certificate")
        return self._packed(*pair, "certificate", "certificate")

    def admissible(self, y: Array) -> tuple[Array, Array]:
        m, rows = self._m, self.scaling().rows[self._m :]
        rows = np.where(rows > 0, rows, 1.0)
        y = np.append(y[:m], Spectrum(self._blocks, y[m:] / rows).positive() * rows)
        return y, self._J.T @ y

    def farkas_error(self, given: Array, tol: float) -> float:
        """For nonlinear constraints, measure how far x is from a stationary point of y'(g, X)."""
        if self.problem.has_affine_constraints:
            return super().farkas_error(given, tol)
        y, My = self.admissible(given)
        (rows, columns, cost), bend = self.scaling(), self._curvature(y, -My, 0 * My, 0.0)
        lengths = np.fmin(columns / cost, np.sqrt(-(y @ self.slack) / bend.diagonal))
        return farkas_test(y, -self.slack, largest(My, lengths), rows, tol)

    def ray_error(self, ray: Array, tol: float) -> float:
        return super().ray_error(ray, tol) if self.problem.is_quadratic else inf

    @property
    def _is_linear(self) -> bool:
        return self.problem.is_quadratic and not abs(self.problem.quadratic.hessian).sum()

    def _rows(self, x: Array) -> Array:
        problem = self.problem
        return np.concatenate([problem.g_value(x), problem.A @ x - problem.b, problem.X_value(x)])

    def _jacobian(self, x: Array) -> Any:
        problem = self.problem
        if problem.has_affine_constraints:
            return self._J
        J = problem.A if problem.g is None else stacked(problem.g_derivative(x), problem.A)
        return stacked(J, problem.X_derivative(x))

    def _curvature(self, y: Array, gradient: Array, slope: Array, weight: float) -> Curvature:
        def lagrangian(x: Array) -> Array:
            return (weight and self.problem.f_derivative(x)) - self._jacobian(x).T @ y

        return curvature(lagrangian, self.x, gradient, slope, terms(self._J.T, y), self.scaling())

    def _outside(self, rows: Array) -> Any:
        """Return the function that gives the most negative eigenvalue for factors of the rows."""
        if self._is_definite(rows[self._m :]):
            return lambda factors: 0.0
        return lambda factors: largest(
            np.minimum(eigenvalues(self._blocks, (rows * factors)[self._m :]), 0.0)
        )

    def _is_definite(self, packed: Array) -> bool:
        try:
            for stack in self._blocks.stacks:
                np.linalg.cholesky(stack.matrices(packed))
        except LinAlgError:
            return False
        return largest(packed) < inf

    def _packed(self, y: Any, Z: Any, *names: str) -> Array:
        """Return (y, Z) end to end, or raise `Misshapen` with their `names`."""
        try:
            Z = as_vector("Z", self._blocks.pack("Z", Z))
        except InvalidProblem:
            Z = None
        y = finite_vector(y, self._m)
        if y is None or Z is None:
            raise Misshapen(
                *(name for name, part in zip(names, (y, Z), strict=True) if part is None)
            )
        return np.concatenate([y, Z])


def infeasibility_error(problem: NonlinearSDP, x: Array, pair: Array, tol: float) -> float:
    """Measure the packed Farkas pair (y, Z) that a method found at x."""
    at = 0 * x if problem.has_affine_constraints else x
    return SemidefiniteConditions(problem, at).farkas_error(pair, tol)


verify = SemidefiniteConditions.verifier(1e-6)
