"""The nonlinear semidefinite program and its result."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import nan
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from conesolve.core.arrays import Array, Matrix, largest
from conesolve.core.deadline import GRACE, tick
from conesolve.core.differences import central_differences
from conesolve.core.errors import InvalidProblem
from conesolve.core.functions import Quadratic, require_shape, returned, returned_matrix
from conesolve.core.inputs import as_rows, as_vector, require_callable
from conesolve.core.result import Problem, Result, Status
from conesolve.linalg.definiteness import is_semidefinite
from conesolve.linalg.operators import scaled, stacked, terms
from conesolve.semidefinite.matrices.affine import AffineMatrix, packed_columns
from conesolve.semidefinite.matrices.blocks import Blocks
from conesolve.semidefinite.sizes import natural_sizes

_NEARBY = 1e-3
_MOST_PROBED = 2000
_RUIZ_PASSES = 6


class Values(NamedTuple):
    """The objective, all equations, and the packed matrix at a point."""

    f: float
    g: Array
    X: Array

    def not_finite(self) -> str:
        """Name the first function that is not finite, if any."""
        finite = (np.isfinite(values).all() for values in (self.f, self.g, self.X))
        return next((name for name, good in zip("fgX", finite, strict=True) if not good), "")


class Derivatives(NamedTuple):
    """The gradient of f, and the Jacobians of all equations and of the packed matrix."""

    f: Array
    g: Matrix
    X: Matrix

    def lagrangian(self, y: Array, Z: Array) -> Array:
        """Return the gradient of the Lagrangian at y and the packed Z."""
        return self.f - self.g.T @ y - self.X.T @ Z


class SlopeSizes(NamedTuple):
    """Sizes of the gradient's entries and of the constraints' rows."""

    gradient: Array
    rows: Array

    @property
    def cost(self) -> float:
        """The largest slope of the objective."""
        return largest(self.gradient)


class NonlinearSDP(Problem["SemidefiniteResult"]):
    """Minimise f(x) subject to g(x) = 0, Ax = b and X(x) positive semidefinite.

    The Lagrangian is f(x) - y'(g(x), Ax - b) - <X(x), Z>. A derivative that is left out is taken
    by central differences. Jacobians and the Hessian may be dense, sparse or a `LinearOperator`.

    Parameters
    ----------
    f
        Maps x to a number. A `Quadratic` brings its own derivatives.
    X
        Maps x to a symmetric matrix, or to a list of blocks in which a vector stands for a
        diagonal block. An `AffineMatrix` brings its own derivative.
    x0
        The start point. It need not be feasible.
    g
        Maps x to the vector of nonlinear equations.
    A, b
        The linear equations.
    gradient
        Maps x to the gradient of f.
    g_jacobian
        Maps x to the matrix of dg_i/dx_j.
    X_jacobian
        Maps x to the derivatives of X, in either form of `AffineMatrix`'s coefficients.
    hessian
        Maps (x, y, Z) to the Hessian of the Lagrangian in x. The default is second differences in
        `interior_point`, and quasi-Newton in the other methods.
    """

    restated_by = None  # a released name, which nothing sets

    def __init__(
        self,
        f: Callable[[Array], Any],
        X: Callable[[Array], Any],
        x0: ArrayLike,
        g: Callable[[Array], ArrayLike] | None = None,
        *,
        A: Matrix | None = None,
        b: ArrayLike | None = None,
        gradient: Callable[[Array], ArrayLike] | None = None,
        g_jacobian: Callable[[Array], Matrix] | None = None,
        X_jacobian: Callable[[Array], Any] | None = None,
        hessian: Callable[[Array, Array, Any], Matrix] | None = None,
    ) -> None:
        require_callable("f", f)
        require_callable("X", X)
        self.f, self.X, self.g = f, X, g
        self.gradient, self.hessian = gradient, hessian
        self.g_jacobian, self.X_jacobian = g_jacobian, X_jacobian
        for name in ("g", "gradient", "g_jacobian", "X_jacobian", "hessian"):
            require_callable(name, getattr(self, name), optional=True)
        if g is None and g_jacobian is not None:
            raise InvalidProblem("g_jacobian was given without g")
        self.x0 = as_vector("x0", x0)
        self.size = n = self.x0.size
        if n == 0:
            raise InvalidProblem("x0 must have at least one entry")
        if isinstance(f, Quadratic) and f.c.size != n:
            raise InvalidProblem(f"f takes {f.c.size} variables, but x0 has {n}")
        if isinstance(X, AffineMatrix) and X.variables != n:
            raise InvalidProblem(f"X takes {X.variables} variables, but x0 has {n}")
        self.A, self.b = as_rows("Ab", A, b, n)
        with np.errstate(all="ignore"):
            if isinstance(X, AffineMatrix):
                self.blocks = X.blocks
            else:
                self.blocks = Blocks.of("X", X(self.x0.copy()))
            self._nonlinear = 0 if g is None else returned("g", g(self.x0.copy()), None).size
            self.equations = self._nonlinear + self.b.size
            self._X_size = 0.0
            self._X_size = largest(self.values_at_start("x0", self.x0).X)

    @property
    def has_affine_constraints(self) -> bool:
        """Whether all constraints are known to be affine."""
        return isinstance(self.X, AffineMatrix) and self.g is None

    @property
    def is_quadratic(self) -> bool:
        """Whether f is a `Quadratic` and all constraints are known to be affine."""
        return isinstance(self.f, Quadratic) and self.has_affine_constraints

    @property
    def quadratic(self) -> Quadratic:
        """The objective of a quadratic problem."""
        return cast(Quadratic, self.f)

    @cached_property
    def is_convex(self) -> bool:
        """Whether the problem is known to be convex, and so can be handed to a peer."""
        return self.is_quadratic and is_semidefinite(self.quadratic.hessian)

    @cached_property
    def sizes(self) -> Array:
        """The size of each variable: 1, unless the functions clearly vary on another scale."""
        if self.is_quadratic or self.size > _MOST_PROBED:
            return np.ones(self.size)
        with np.errstate(all="ignore"):
            f, g, X = self.values(self.x0)
            of_X = np.abs(X) + self.blocks.congruence(np.sqrt(np.abs(X[self.blocks.diagonal])))
            return natural_sizes(
                lambda x: np.hstack(self.values(x)), self.x0, np.abs(np.hstack([f, g, of_X]))
            )

    @cached_property
    def start_slopes(self) -> SlopeSizes:
        """The `slope_sizes` around x0."""
        return self.slope_sizes(self.x0)

    def slope_sizes(self, x: Array) -> SlopeSizes:
        """Return the sizes of the derivatives within the variables' `sizes` of `x`.

        They are extrapolated from a point nearby, so a slope that vanishes at `x` still counts.
        """
        here, there = (self._sized_derivatives(at) for at in (x, self.nearby(x, self.sizes)))
        gradient = np.fmax(np.abs(here.f), np.abs(there.f - here.f) / _NEARBY)
        maps = [stacked(here.g, here.X)]
        if not self.has_affine_constraints:
            maps.append((stacked(there.g, there.X) - maps[0]) / _NEARBY)
        rows = _finite(np.fmax.reduce([terms(M, np.ones(x.size)) for M in maps]))
        sizes = self.by_row(rows)
        # One large row of a symmetric matrix enlarges all others, until Ruiz's passes undo it.
        for _ in range(_RUIZ_PASSES):
            sizes = sizes * self.by_row(rows * self.row_factors(sizes))
        return SlopeSizes(_finite(gradient), sizes)

    def by_row(self, magnitudes: Array) -> Array:
        """Reduce a magnitude per entry of (g, X) to one per equation and per row of the matrix."""
        m = self.equations
        return np.concatenate([magnitudes[:m], self.blocks.row_maxima(magnitudes[m:])])

    def row_factors(self, sizes: Array) -> Array:
        """Return the factors of (g, X) that divide each row by its size and keep the cone."""
        m, sizes = self.equations, np.where(sizes == 0, 1.0, sizes)
        return np.concatenate([1 / sizes[:m], self.blocks.congruence(sizes[m:] ** -0.5)])

    @staticmethod
    def nearby(x: Array, sizes: Array | float = 1.0) -> Array:
        """Return a fixed, generic point close to `x`, for variables of these sizes."""
        return x + _NEARBY * sizes * np.random.default_rng(0).uniform(0.5, 1.0, x.size)

    def values(self, x: Array) -> Values:
        """Evaluate all functions. They need not be finite."""
        linear = self.A @ x - self.b
        g = linear if self.g is None else np.concatenate([self.g_value(x), linear])
        return Values(self.objective(x), g, self.X_value(x))

    def values_at_start(self, name: str, x: Array) -> Values:
        """Evaluate all functions, and insist that they are finite."""
        values = self.values(x)
        if which := values.not_finite():
            raise InvalidProblem(f"{which} is NaN or infinite at the start point {name}")
        return values

    def objective(self, x: Array) -> float:
        """Return f(x)."""
        if isinstance(self.f, Quadratic):
            return float(self.f(x))
        return float(returned("f", self.f(x.copy()), 1)[0])

    def g_value(self, x: Array) -> Array:
        """Return the nonlinear equations."""
        return np.zeros(0) if self.g is None else returned("g", self.g(x.copy()), self._nonlinear)

    def X_value(self, x: Array) -> Array:
        """Return X(x), packed."""
        if isinstance(self.X, AffineMatrix):
            return self.X.packed(x)
        tick(GRACE)
        return self.blocks.pack("X", self.X(x.copy()), self._X_size)

    def derivatives(self, x: Array) -> Derivatives:
        """Differentiate all functions. The derivatives need not be finite."""
        g = self.A if self.g is None else stacked(self.g_derivative(x), self.A)
        return Derivatives(self.f_derivative(x), g, self.X_derivative(x))

    def f_derivative(self, x: Array) -> Array:
        """Return the gradient of f."""
        if self.gradient is not None:
            return returned("gradient", self.gradient(x.copy()), self.size)
        if isinstance(self.f, Quadratic):
            return self.f.gradient(x)
        return self._differences(self.objective, x)

    def g_derivative(self, x: Array) -> Matrix:
        """Return the Jacobian of the nonlinear equations."""
        if self.g_jacobian is None:
            return self._differences(self.g_value, x)
        return _linear_map("g_jacobian", self.g_jacobian(x.copy()), self._nonlinear, self.size)

    def X_derivative(self, x: Array) -> Matrix:
        """Return the Jacobian of the packed X."""
        if isinstance(self.X, AffineMatrix):
            return self.X.packed_jacobian
        if self.X_jacobian is None:
            return self._differences(self.X_value, x)
        jacobian = packed_columns("X_jacobian", self.X_jacobian(x.copy()), self.blocks)
        if jacobian.shape[1] != self.size:
            raise InvalidProblem(
                f"X_jacobian must give {self.size} derivatives, but gave {jacobian.shape[1]}"
            )
        return jacobian

    def known_hessian(self, x: Array, y: Array, Z: Array) -> Matrix | None:
        """Return the Hessian of the Lagrangian at the packed Z, unless it must be estimated."""
        if self.hessian is not None:
            value = self.hessian(x.copy(), y.copy(), self.blocks.unpack(Z))
            return _linear_map("hessian", value, self.size, self.size)
        return self.quadratic.hessian if self.is_quadratic else None

    def _differences(self, function: Callable[[Array], Any], x: Array) -> Array:
        return central_differences(lambda u: function(self.sizes * u), x / self.sizes) / self.sizes

    def _sized_derivatives(self, x: Array) -> Derivatives:
        found = self.derivatives(x)
        if (self.sizes == 1).all():
            return found
        J, A = (scaled(M, np.ones(M.shape[0]), self.sizes) for M in found[1:])
        return Derivatives(found.f * self.sizes, J, A)

    def _unfinished(self, x: Array | None) -> "SemidefiniteResult":
        y, Z = np.zeros(self.equations), self.blocks.unpack(np.zeros(self.blocks.size))
        return SemidefiniteResult(status=Status.TIME_LIMIT, x=self.x0 if x is None else x, y=y, Z=Z)

    def __repr__(self) -> str:
        return (
            f"<NonlinearSDP: {self.size} variables, {self.equations} equations, "
            f"{len(self.blocks.shapes)} blocks>"
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class SemidefiniteResult(Result):
    """The result for a nonlinear semidefinite program.

    Attributes
    ----------
    y, Z
        The multipliers of the equations (those of g first), and of X, written like X.
    phi
        The paper's absolute measure Phi, the sum of the next four.
    equation_error, eigenvalue_error, stationarity, complementarity
        ||g||, the size of X's most negative eigenvalue, ||grad L|| and |<X, Z>|.
    multiplier_size
        The largest of ||y|| and the Frobenius norm of Z.
    point_type
        ``"KKT"``; ``"TAKKT"`` or ``"AKKT"`` if the multipliers diverge on the way to x;
        ``"infeasible stationary"``; ``"unknown"`` if they are large and were not watched; or
        ``"none"``.
    certificate
        If the problem is infeasible, a pair (y, Z) with y'g(x) + <X(x), Z> a negative constant
        and Z semidefinite. If it is unbounded, a direction of descent from the feasible x.
    """

    y: Array
    Z: Any
    phi: float = nan
    equation_error: float = nan
    eigenvalue_error: float = nan
    stationarity: float = nan
    complementarity: float = nan
    multiplier_size: float = nan
    point_type: str = "none"
    certificate: Any = None


def _finite(sizes: Array) -> Array:
    return np.nan_to_num(sizes, posinf=0.0)


def _linear_map(name: str, value: Any, rows: int, columns: int) -> Matrix:
    """Convert a matrix or an operator that a user's function returned, and insist on its shape."""
    if not hasattr(value, "rmatvec"):
        return returned_matrix(name, value, rows, columns)
    require_shape(name, value, (rows, columns))
    return value
