"""Each problem as a well-scaled map F for `proximal_newton`, with the way back to its own terms."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import scipy.sparse as sp

from conesolve.checks.complementarity import verify_natural
from conesolve.checks.cone_programs import verify_cone_program
from conesolve.complementarity.maps.equations import kkt_solver, start_point
from conesolve.complementarity.newton_systems.general import NewtonSolver, general_solver
from conesolve.complementarity.problems import (
    Complementarity,
    ComplementarityResult,
    ConeProgram,
    LinearComplementarity,
)
from conesolve.complementarity.programs.outcome import conclude, diagnosed
from conesolve.cones import ConeProduct
from conesolve.core.arrays import Array, largest
from conesolve.core.errors import InvalidProblem
from conesolve.core.result import Result, Status
from conesolve.core.run import Run
from conesolve.linalg.equilibration import equilibrate, equilibrate_square, typical
from conesolve.linalg.operators import is_dense, scaled
from conesolve.linalg.sparse_lu import ReusedOrdering

# A direction is worth checking as a certificate if its error is below this share of its gain.
_PROMISING = 1e-6


class ScaledMap(ABC):
    """A map F of w = (cone variables, free variables), in units that make its entries about 1.

    Attributes
    ----------
    scale
        Multiplies w to give the problem's own variables.
    affine
        Whether F is affine.
    monotone
        Whether F is expected to be monotone, so that a stall says more than bad luck.
    absolute_check
        Whether the problem's check depends on the units of F.
    """

    problem: Any
    cone: ConeProduct
    scale: Array
    affine = monotone = True
    absolute_check = False
    verify = verify_natural

    @abstractmethod
    def value(self, w: Array) -> Array:
        """Return F(w)."""

    @abstractmethod
    def solver(self, w: Array, smoothing: float) -> NewtonSolver:
        """Return the solver of Newton systems at w. Only friction has a kink to smooth."""

    def result(self, unscaled: Array, run: Run, status: Status, message: str = "") -> Result:
        """Finish `run` at a point in the problem's own units."""
        x, z = np.split(unscaled, [self.cone.dim])
        y = self.problem.value(unscaled)[: x.size]
        return run.finish(ComplementarityResult, status, message, x=x, y=y, z=z)

    def start(self, start: object) -> Array:
        """Return w for the caller's start."""
        return start_point(self.problem, start)[0] / self.scale

    def guess(self) -> Array | None:
        """Return where to start, if F must not be tried at the origin."""
        return None

    def rescaled(self, unscaled: Array) -> Array:
        """Return w for a point in the problem's own units, after fitting the scale to it."""
        return np.divide(unscaled, self.scale, out=np.zeros(unscaled.size), where=self.scale != 0)

    def shown(self, w: Array) -> Array:
        """Return what the result would call x."""
        return (self.scale * w)[: self.cone.dim]

    def certificates(self, direction: Array, run: Run) -> Iterator[Result]:
        """Yield each claim that there is no solution which `direction` may prove."""
        return iter(())

    def diagnosed(self, stalled: Result, run: Run) -> Result:
        """Return a proof that there is no solution if one can be found, or else `stalled`."""
        return stalled

    def natural_residual(self, w: Array, value: Array) -> float:
        """Return the largest entry of w - P(w - F(w))."""
        n = self.cone.dim
        return max(largest(w[:n] - self.cone.project(w[:n] - value[:n])), largest(value[n:]))


class NonlinearMap(ScaledMap):
    """A nonlinear map, scaled by its Jacobian at the start of each attempt."""

    affine = monotone = False
    absolute_check = True

    def __init__(self, problem: Complementarity, start: object) -> None:
        self.problem, self.cone, self._ordering = problem, problem.cone, ReusedOrdering()
        self._first = start_point(problem, start)[0]
        if not np.isfinite(problem.value(self._first)).all():
            raise InvalidProblem("F is not finite at the start point; pass another as start")
        self.rescaled(self._first)

    def rescaled(self, unscaled: Array) -> Array:
        """Return w for a point in the problem's own units, after fitting the scale to it."""
        self._factors = equilibrate_square(self.problem.derivative(unscaled), self.cone.owner)
        value = self.problem.value(unscaled)
        self._size = max(typical(self._factors * value), typical(unscaled / self._factors)) or 1.0
        self.scale = self._size * self._factors
        return unscaled / self.scale

    def guess(self) -> Array:
        """Return the caller's start, or the centre of the cones."""
        return self.rescaled(self._first)

    def value(self, w: Array) -> Array:
        """Return F(w)."""
        return self._factors * self.problem.value(self.scale * w) / self._size

    def solver(self, w: Array, smoothing: float) -> NewtonSolver:
        """Return the solver of Newton systems at w."""
        jacobian = scaled(self.problem.derivative(self.scale * w), self._factors, self._factors)
        return general_solver(jacobian, self.cone, self._ordering)


class AffineMap(ScaledMap):
    """The map F(w) = Jw + q, whose Newton systems all have one solver.

    For a program, `parts` says where in w the certificate of each status is.
    """

    q: Array
    parts: Mapping[Status, slice] = {}
    _solver: NewtonSolver

    @abstractmethod
    def image(self, w: Array) -> Array:
        """Return Jw."""

    def value(self, w: Array) -> Array:
        """Return Jw + q."""
        return self.image(w) + self.q

    def solver(self, w: Array, smoothing: float) -> NewtonSolver:
        """Return the solver of Newton systems."""
        return self._solver

    def certificates(self, direction: Array, run: Run) -> Iterator[Result]:
        """Yield a program's Farkas vector and its ray, if `direction` is close to being such."""
        for status, part in self.parts.items():
            if self._recedes(direction, part):
                yield self.result(self.scale * direction, run, status)

    def _recedes(self, direction: Array, part: slice) -> bool:
        """Say whether that part of `direction` is nearly a ray of the cones that lowers q'w."""
        ray, n = np.zeros(direction.size), self.cone.dim
        ray[part] = direction[part]
        image, violations = self.image(ray), self.cone.violations
        errors = (violations(ray[:n]), violations(image[:n]), image[n:])
        return max(map(largest, errors)) < -_PROMISING * self.q.dot(ray)


class LinearMap(AffineMap):
    """The map of a linear complementarity problem."""

    monotone = False
    absolute_check = True

    def __init__(self, problem: LinearComplementarity) -> None:
        self.problem, self.cone = problem, problem.cone
        factors = equilibrate_square(problem.M, self.cone.owner)
        size = typical(factors * problem.q) or 1.0
        self._M, self.q = scaled(problem.M, factors, factors), factors * problem.q / size
        self.scale = size * factors
        self._solver = general_solver(self._M, self.cone)

    def image(self, w: Array) -> Array:
        """Return Mw."""
        return self._M @ w


class ConeProgramMap(AffineMap):
    """The map F(x, z) = (c - A'z, Ax - b) of a cone program."""

    verify = verify_cone_program

    def __init__(self, problem: ConeProgram) -> None:
        self.problem, self.cone = problem, problem.cone
        A, n = problem.A, problem.size
        self.parts = {Status.INFEASIBLE: slice(n, None), Status.UNBOUNDED: slice(n)}
        A = A if sp.issparse(A) or is_dense(A) else sp.csr_array(A)
        rows, columns = equilibrate(A, self.cone.owner)
        primal, dual = typical(rows * problem.b) or 1.0, typical(columns * problem.c) or 1.0
        self._A = scaled(A, rows, columns)
        self._transposed = self._A.T
        self.q = np.concatenate([columns * problem.c / dual, -rows * problem.b / primal])
        self.scale = np.concatenate([primal * columns, dual * rows])
        self._solver = kkt_solver(self._A, self.cone)

    def image(self, w: Array) -> Array:
        """Return (-A'z, Ax)."""
        n = self.problem.size
        return np.concatenate([-(self._transposed @ w[n:]), self._A @ w[:n]])

    def shown(self, w: Array) -> Array:
        """Return x."""
        return (self.scale * w)[: self.problem.size]

    def result(self, unscaled: Array, run: Run, status: Status, message: str = "") -> Result:
        """Finish `run` at (x, z)."""
        x, z = np.split(unscaled, [self.problem.size])
        return conclude(self.problem, run, status, x, z, message)

    def diagnosed(self, stalled: Result, run: Run) -> Result:
        """Return a certificate if a feasibility problem gives one, or else `stalled`."""
        return diagnosed(self.problem, stalled, run)
