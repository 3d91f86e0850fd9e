"""The problem as a method sees it: with its rows, variables and objective scaled, or as given."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Matrix, largest
from conesolve.linalg.equilibration import equilibrate_maxima
from conesolve.linalg.operators import is_finite, scaled, stacked
from conesolve.semidefinite.matrices.jacobians import Jacobians
from conesolve.semidefinite.problems import NonlinearSDP

_RUIZ_PASSES = 6


class Evaluation(NamedTuple):
    """A point with the objective and the constraints (g, X) at it."""

    x: Array
    f: float
    constraints: Array


class Slopes(NamedTuple):
    """The derivatives at a point."""

    c: Array
    jacobians: Jacobians

    def lagrangian(self, multipliers: Array) -> Array:
        """Return the gradient of the Lagrangian."""
        return self.c - self.jacobians.adjoint(multipliers)


class Model:
    """Minimise cost * f(units * x) subject to rows * (g, X)(units * x) in the cones.

    The rows of X are scaled by a diagonal congruence, which keeps the cone.
    """

    def __init__(self, problem: NonlinearSDP, start: Array, *, scale: bool) -> None:
        self.problem, self.blocks, self.m = problem, problem.blocks, problem.equations
        self.cost, self.units = 1.0, np.ones(problem.size)
        self.rows = np.ones(self.m + self.blocks.size)
        self.is_scaled = scale
        if scale and problem.is_quadratic:
            self._equilibrate()
        elif scale:
            self._normalize_at(start)

    def point(self, x: Array) -> Evaluation | None:
        """Evaluate the functions. None stands for a value that is not finite."""
        values = self.problem.values(self.units * x)
        if values.not_finite():
            return None
        return Evaluation(x, self.cost * values.f, self.rows * np.concatenate([values.g, values.X]))

    def slopes(self, x: Array) -> Slopes | None:
        """Differentiate the functions. None stands for a derivative that is not finite."""
        c, J, A = self.problem.derivatives(self.units * x)
        affine = self.problem.has_affine_constraints
        jacobians = self._constant_jacobians if affine else self._jacobians(J, A)
        if not all(map(is_finite, (c, J, A))):
            return None
        return Slopes(self.cost * self.units * c, jacobians)

    def known_hessian(self, x: Array, multipliers: Array) -> Matrix | None:
        """Return the Hessian of the Lagrangian, unless it must be estimated."""
        if self.problem.is_quadratic:
            return self._constant_hessian
        y, Z = np.split(self.original(multipliers), [self.m])
        H = self.problem.known_hessian(self.units * x, y, Z)
        return None if H is None else scaled(H, self.cost * self.units, self.units)

    def original(self, multipliers: Array) -> Array:
        """Return the multipliers of the problem as given."""
        return multipliers * self.rows / self.cost

    @cached_property
    def _constant_jacobians(self) -> Jacobians:
        return self._jacobians(self.problem.A, self.problem.X_derivative(self.problem.x0))

    @cached_property
    def _constant_hessian(self) -> Matrix:
        return scaled(self.problem.quadratic.hessian, self.cost * self.units, self.units)

    def _jacobians(self, J: Matrix, A: Matrix) -> Jacobians:
        if self.is_scaled:
            J = scaled(J, self.rows[: self.m], self.units) if self.m else np.zeros(J.shape)
            A = scaled(A, self.rows[self.m :], self.units)
        return Jacobians(self.blocks, J, A)

    def _equilibrate(self) -> None:
        """Scale constant data by Ruiz's method, then its typical constant and gradient to 1."""
        problem, origin = self.problem, np.zeros(self.problem.size)
        values, (c, J, A) = problem.values(origin), problem.derivatives(origin)
        self.rows, self.units = equilibrate_maxima(
            sp.coo_array(stacked(J, A)),
            self.rows,
            self.units,
            _RUIZ_PASSES,
            tied=lambda maxima: 1 / problem.row_factors(problem.by_row(maxima)),
        )
        constants = np.abs(self.rows * np.concatenate([values.g, values.X]))
        reach = float(np.median(constants[constants > 0])) if constants.any() else 1.0
        self.rows, self.units = self.rows / reach, self.units * reach
        curvature = problem.quadratic.hessian.diagonal() * self.units**2
        self.cost = 1 / (max(largest(c * self.units), largest(curvature)) or 1.0)

    def _normalize_at(self, start: Array) -> None:
        """Bring the slopes of the objective and of each row around `start` to 1."""
        sizes = self.problem.slope_sizes(start)
        self.cost, self.rows = 1 / (sizes.cost or 1.0), self.problem.row_factors(sizes.rows)
        self.units = self.problem.sizes
