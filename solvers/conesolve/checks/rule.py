"""The relative residuals and the Farkas test of min x'Px/2 + c'x + r with Mx - b in a cone."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from math import inf, isnan
from typing import Any, NamedTuple

import numpy as np

from conesolve.checks.scaling import AS_GIVEN, LOOSE, ROUNDING, Scaling
from conesolve.core.arrays import Array, Matrix, largest
from conesolve.core.checking import Misshapen, Verifier, finite_vector, vectors
from conesolve.core.result import Result, Status

Residuals = dict[str, float]
Violations = Callable[[Scaling], Residuals]
"""Gives the absolute residuals of some conditions in a scaled problem."""


class Dual(NamedTuple):
    """Multipliers y, with the terms of the Lagrangian's gradient Px + c - M'y.

    Attributes
    ----------
    violations
        The size of that gradient, and how far y is outside the dual cone.
    gap
        |x'Px + c'x - b'y|.
    """

    y: Array
    P: Matrix | None
    Px: Array
    c: Array
    My: Array
    violations: Violations
    gap: float


class Conditions(ABC):
    """A problem's optimality conditions at x. Each family's subclass computes their terms.

    Attributes
    ----------
    value, slack
        The objective f, and Mx - b.
    """

    problem: Any
    x: Array
    value: float
    Mx: Array
    b: Array
    slack: Array

    @abstractmethod
    def __init__(self, problem: Any, x: Array) -> None: ...

    @abstractmethod
    def violations(self, slack: Array) -> Violations:
        """Return how far a vector is outside the cone."""

    @abstractmethod
    def multipliers(self, result: Result) -> Array:
        """Return a result's multipliers, or raise `Misshapen`."""

    @abstractmethod
    def dual(self, y: Array) -> Dual:
        """Return the terms for these multipliers."""

    @abstractmethod
    def scaling(self, b: Array | None = None, dual: Dual | None = None) -> Scaling:
        """Equilibrate K, by default with the sides that are not loose, and no P and c."""

    @abstractmethod
    def certificate(self, result: Result) -> Array:
        """Return a result's Farkas vector, in the form of its multipliers."""

    @abstractmethod
    def admissible(self, y: Array) -> tuple[Array, Array]:
        """Return a Farkas vector projected on the dual cone, and M' times that."""

    @property
    def no_multipliers(self) -> Array:
        """Zeros in the form of the multipliers."""
        return np.zeros(self.b.size)

    @classmethod
    def of(cls, problem: Any, result: Result) -> "Conditions":
        """Return the conditions at a result's point. A Farkas vector is judged at the origin."""
        if result.status == Status.INFEASIBLE:
            return cls(problem, np.zeros(problem.size))
        return cls(problem, *vectors(result, x=problem.size))

    @classmethod
    def verifier(cls, tol: float = 1e-8) -> Verifier:
        """Return the family's check."""
        return Verifier(
            lambda problem, result, *how: cls.of(problem, result).judged(result, *how),
            lambda problem, result: cls.of(problem, result).measures(result),
            tol,
        )

    def judged(self, result: Result, tol: float, criterion: str) -> Residuals:
        """Return the residuals of a result, or of its certificate."""
        if result.status == Status.INFEASIBLE:
            return {"certificate": self.farkas_error(self.certificate(result), tol)}
        if result.status == Status.UNBOUNDED:
            ray = finite_vector(getattr(result, "certificate", None), self.x.size)
            error = inf if ray is None else self.ray_error(ray, tol)
            return {"certificate": error, **self.residuals(None, criterion)}
        return self.residuals(self.multipliers(result), criterion, result)

    def statements(self, result: Result, dual: Dual) -> Residuals:
        """Return the errors of the values of the objective that a result states."""
        return {"objective": 0.0 if isnan(result.objective) else result.objective - self.value}

    def complementarity(self, dual: Dual, scaling: Scaling) -> float:
        """Return |y'(Mx - b)|, which errors of the other sign can hide in the gap."""
        return abs(float(dual.y @ self.slack))

    def residuals(
        self, y: Array | None, criterion: str = "strict", result: Result | None = None
    ) -> Residuals:
        """Return the larger of each residual's two tests. Without y they are of feasibility."""
        primal, dual = self.violations(self.slack), None if y is None else self.dual(y)
        stated = self.statements(result, dual) if result and dual else {}
        if criterion != "strict":
            return self.as_given(primal, dual, criterion) | self._against(self._size, dual, stated)
        if dual is not None and not (largest(dual.c) or largest(dual.Px)):
            dual = self.dual(self.no_multipliers)  # any feasible point minimises a constant
        scaling = self.scaling(None, dual)
        first, second = self.as_given(primal, dual), self._relative(primal, dual, scaling, LOOSE)
        if dual is None:
            return larger(first, second)
        # The second test drops r, and the objective's gaps count against the smaller size.
        size = min(self._size, max(1 / scaling.cost, abs(float(self.x @ (dual.Px / 2 + dual.c)))))
        second |= self._against(size, dual, {"gap": dual.gap, **stated})
        terms = float(np.abs(dual.y) @ (np.abs(self.Mx) + np.abs(self.b)))
        slackness = (self.complementarity(dual, scaling) - ROUNDING * terms) / size
        return larger(larger(second, first), {"gap": slackness})

    def as_given(
        self, primal: Violations, dual: Dual | None, criterion: str = "relative"
    ) -> Residuals:
        """Return the first test, or the absolute residuals."""
        absolute = criterion == "absolute"
        found = self._relative(primal, dual, AS_GIVEN, 1.0 if absolute else inf)
        if dual is not None:
            gap = {"gap": dual.gap}
            found |= gap if absolute else self._against(self._size, dual, gap)
        return found

    @property
    def _size(self) -> float:
        return max(1.0, abs(self.value))

    def _relative(
        self, primal: Violations, dual: Dual | None, scaling: Scaling, most: float
    ) -> Residuals:
        """Divide the violations by max(1, the norms of their terms), but by no more than `most`."""
        size = min(max(1.0, largest(self.Mx, scaling.rows)), most)
        found = {name: error / size for name, error in primal(scaling).items()}
        if dual is not None:
            norms = (largest(term, scaling.columns) for term in (dual.Px, dual.c, dual.My))
            size = min(max(1.0, *norms), most)
            found |= {name: error / size for name, error in dual.violations(scaling).items()}
        return found

    def _against(self, size: float, dual: Dual | None, errors: Mapping[str, float]) -> Residuals:
        """Divide errors of the objective by `size`, less the rounding of the gap's terms."""
        if dual is None or not errors:
            return {}
        terms = np.abs(self.x) @ (np.abs(dual.Px) + np.abs(dual.c))
        terms += np.abs(self.b) @ np.abs(dual.y)
        if not terms < inf:  # an overflow excuses nothing
            return dict.fromkeys(errors, inf)
        rounding = {k: ROUNDING * (terms + (k != "gap") * abs(self.value)) for k in errors}
        return {k: max(abs(error) - rounding[k], 0.0) / size for k, error in errors.items()}

    def measures(self, result: Result) -> Residuals:
        """Return the standard measures, or without multipliers the primal ones."""
        primal, found = self.violations(self.slack), {}
        try:
            dual = self.dual(self.multipliers(result))
            parts = {"primal": primal(AS_GIVEN), "dual": dual.violations(AS_GIVEN), "gap": ["gap"]}
        except Misshapen:
            dual, parts = None, {"primal": primal(AS_GIVEN)}
        for criterion in ("absolute", "relative"):
            errors = Conditions.as_given(self, primal, dual, criterion)
            for part, names in parts.items():
                found[f"{part}_{criterion[:3]}"] = largest(np.array([errors[k] for k in names]))
        return found

    def farkas_error(self, given: Array, tol: float) -> float:
        """Measure a y in the dual cone that should have M'y = 0 and b'y > 0."""
        (y, My), (rows, columns, cost) = self.admissible(given), self.scaling()
        return farkas_test(y, self.b, largest(My, columns) / cost, rows, tol)

    def ray_error(self, ray: Array, tol: float) -> float:
        """Measure a ray d that should have Md in the cone, Pd = 0 and c'd < 0."""
        along = self.along(ray)
        dual = along.dual(along.no_multipliers)
        scaling = along.scaling(0 * along.b, dual)
        # P^(1/2) d shows a small curvature, which stops the fall in the end, far sooner than Pd.
        bend = scaling.cost * (ray @ dual.Px) - ROUNDING * np.square(ray * scaling.x).sum()
        errors = [*along.violations(along.Mx)(scaling).values(), max(bend, 0.0) ** 0.5]
        error = largest(np.array([*errors, largest(dual.Px, scaling.columns)]))
        return farkas_test(ray, -dual.c, error / scaling.cost, scaling.columns, tol)

    def along(self, ray: Array) -> "Conditions":
        """Return the conditions with a ray in the place of x."""
        return type(self)(self.problem, ray)


def farkas_test(y: Array, b: Array, error: float, rows: Array, tol: float) -> float:
    """Return the error of a Farkas vector over its gain b'y, or infinity if that gain is too small.

    Every point violates a row by the gain over the 1-norm of y. That must be more than the test as
    given, or the one with these factors of the rows, lets pass.
    """
    gain, used = float(b @ y), y != 0
    sizes = (np.abs(y[used]) @ np.maximum(floor, np.abs(b))[used] for floor in (1.0, 1 / rows))
    return error / gain if gain > tol * min(sizes) else inf


def larger(first: Residuals, second: Residuals) -> Residuals:
    """Return the first residuals, each raised to its namesake in the second. NaN is the largest."""
    return first | {k: v for k, v in second.items() if v > first[k] or isnan(v)}
