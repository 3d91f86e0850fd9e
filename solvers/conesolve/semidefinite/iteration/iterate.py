"""An iterate (x, y, Z), with the paper's measure Phi and the errors that rounding leaves in it."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.linalg import norm

from conesolve.checks.semidefinite import SemidefiniteConditions
from conesolve.core.arrays import EPS, Array, largest
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import as_vector
from conesolve.core.result import Check, Result
from conesolve.semidefinite.iteration.model import Evaluation, Model, Slopes
from conesolve.semidefinite.matrices.spectrum import eigenvalues
from conesolve.semidefinite.problems import NonlinearSDP, SemidefiniteResult

_DIFFERENCE_ERROR = 1e-10


class Measures(NamedTuple):
    """The four parts of Phi."""

    equation_error: float
    eigenvalue_error: float
    stationarity: float
    complementarity: float

    @property
    def phi(self) -> float:
        """Their sum."""
        return sum(self)


class Iterate:
    """The paper's v = (x, y, Z) in a model, with its measures there and in the problem as given."""

    def __init__(self, model: Model, point: Evaluation, slopes: Slopes, multipliers: Array) -> None:
        self.model, self.point, self.slopes, self.multipliers = model, point, slopes, multipliers
        gradient, m = slopes.lagrangian(multipliers), model.m
        product = abs(float(point.constraints[m:] @ multipliers[m:]))
        outside = self._outside(point.constraints)
        self.measures = self.original = self._measured(
            point.constraints, outside, gradient, product
        )
        if model.is_scaled:
            constraints, gradient = point.constraints / model.rows, gradient / model.units
            if outside:  # scaling keeps the cone, and a uniform one the eigenvalues' ratios
                rows = model.rows[m:]
                outside = self._outside(constraints) if np.ptp(rows) else outside / rows[0]
            gradient, product = gradient / model.cost, product / model.cost
            self.original = self._measured(constraints, outside, gradient, product)
        # Phi leaves out y'g, and so can be small at a point whose objective is far off.
        self.error = self.measures.phi + abs(float(point.constraints[:m] @ multipliers[:m]))

    @property
    def constraint_error(self) -> float:
        """The part of the error that is not the gradient's."""
        return self.error - self.measures.stationarity

    @property
    def violation(self) -> float:
        """The part of the error that the constraints have alone."""
        return self.measures.equation_error + self.measures.eigenvalue_error

    def _outside(self, constraints: Array) -> float:
        return largest(np.minimum(eigenvalues(self.model.blocks, constraints[self.model.m :]), 0))

    def _measured(
        self, constraints: Array, outside: float, gradient: Array, gap: float
    ) -> Measures:
        return Measures(
            float(norm(constraints[: self.model.m])), outside, float(norm(gradient)), gap
        )

    def tolerable_error(self, tol: float) -> float:
        """Return a norm of grad L that no stopping test needs beaten, or that rounding sets."""
        model = self.model
        needed = tol * min(1.0, model.cost * float(model.units.min()))
        needed *= min(1.0, model.problem.start_slopes.cost or 1.0) / max(
            1.0, float(norm(self.point.x))
        )
        return max(min(needed, self.measures.phi) / 50, 10 * EPS * self._gradient_terms())

    def gradient_noise(self) -> float:
        """Estimate the error that central differences would leave in grad L."""
        if self.model.problem.is_quadratic:
            return 0.0
        return _DIFFERENCE_ERROR * (self._gradient_terms() + abs(self.point.f))

    def constraint_noise(self) -> float:
        """Estimate the rounding error of (g, X) and of X's eigenvalues."""
        squares = np.add(*self.slopes.jacobians.column_squares)
        return 20 * EPS * float(norm(self.point.constraints) + np.sqrt(squares @ self.point.x**2))

    def _gradient_terms(self) -> float:
        return float(norm(self.slopes.c) + self.slopes.jacobians.size * norm(self.multipliers))

    def is_moderate(self, tol: float) -> bool:
        """Say whether the multipliers are far below 1/tol, the size that diverging ones reach."""
        slopes, model = self.slopes, self.model
        start = (
            model.problem.start_slopes.cost * model.cost * (model.units / model.problem.sizes).min()
        )
        cost = max(largest(slopes.c), start) or 1.0
        return largest(self.multipliers) * slopes.jacobians.size <= cost / tol**0.5

    def check(self, tol: float) -> Check:
        """Apply the family's check."""
        return Check(self._residuals, tol)

    def is_feasible(self, tol: float) -> bool:
        """Apply the part of the check that concerns the constraints."""
        if not (self.original.equation_error or self.original.eigenvalue_error):
            return True
        x = self.model.units * self.point.x
        return Check(SemidefiniteConditions(self.model.problem, x).residuals(None), tol).passed

    @cached_property
    def _residuals(self) -> dict[str, float]:
        model = self.model
        x, multipliers = model.units * self.point.x, model.original(self.multipliers)
        return SemidefiniteConditions(model.problem, x).residuals(multipliers)

    def summary(self) -> dict[str, float]:
        """Return the scalar measures of the problem as given."""
        measures, rows, cost = self.original, self.model.rows, self.model.cost
        y, Z = np.split(self.multipliers * rows / cost, [self.model.m])
        return {
            "objective": self.point.f / cost,
            "phi": measures.phi,
            **measures._asdict(),
            "multiplier_size": float(max(norm(y), norm(Z))),
        }

    def fields(self) -> dict[str, Any]:
        """Return the fields of a result."""
        model = self.model
        y, Z = np.split(model.original(self.multipliers), [model.m])
        return {
            "x": model.units * self.point.x,
            "y": y,
            "Z": model.blocks.unpack(Z),
        } | self.summary()


def first_iterate(problem: NonlinearSDP, start: object, *, scale: bool) -> Iterate:
    """Return v_0 from x0, from a start point, or from an earlier result with its multipliers."""
    x, multipliers = problem.x0, np.zeros(problem.equations + problem.blocks.size)
    if start is not None:
        x = as_vector("start", start.x if isinstance(start, Result) else start, problem.size)
        problem.values_at_start("start", x)
    if isinstance(start, SemidefiniteResult):
        Z = as_vector("start.Z", problem.blocks.pack("start.Z", start.Z))
        multipliers = np.concatenate([as_vector("start.y", start.y, problem.equations), Z])
    model = Model(problem, x, scale=scale)
    point, slopes = model.point(x / model.units), model.slopes(x / model.units)
    if point is None or slopes is None:
        raise InvalidProblem("a derivative is NaN or infinite at the start point")
    return Iterate(model, point, slopes, multipliers * model.cost / model.rows)
