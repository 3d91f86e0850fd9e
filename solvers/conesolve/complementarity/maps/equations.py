"""Each problem as a map F of w = (cone variables, free variables), ready for Newton's method."""

from math import nan
from typing import Any

import numpy as np
import scipy.sparse as sp

from conesolve.checks.complementarity import verify_natural
from conesolve.checks.cone_programs import verify_cone_program
from conesolve.complementarity.newton_systems.general import NewtonSolver, general_solver
from conesolve.complementarity.newton_systems.saddle import SaddleSolver
from conesolve.complementarity.newton_systems.structured import StructuredSolver
from conesolve.complementarity.problems import (
    ComplementarityResult,
    ConeProgram,
    ConicProblem,
    LinearComplementarity,
)
from conesolve.cones import ConeProduct
from conesolve.core.arrays import Array, Matrix, dense
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import as_vector
from conesolve.core.result import Status
from conesolve.linalg.operators import is_dense
from conesolve.linalg.sparse_lu import ReusedOrdering

# Below this order one LU of the whole system costs less than the calls that would reduce it.
_TINY_ORDER = 60


class NonlinearEquations:
    """The map of a nonlinear complementarity problem.

    Attributes
    ----------
    size, x_size
        The length of w, and of its leading part that the result calls x.
    affine
        Whether F is affine, so that a line search needs no new value of it.
    """

    affine, verify = False, verify_natural

    def __init__(self, problem: Any) -> None:
        self.problem, self.cone, self.size = problem, problem.cone, problem.size
        self.x_size, self._ordering = self.cone.dim, ReusedOrdering()

    def value(self, w: Array) -> Array:
        """Return F(w)."""
        return self.problem.value(w)

    def solver(self, w: Array) -> NewtonSolver:
        """Return the solver of Newton systems at w."""
        return general_solver(self.problem.derivative(w), self.cone, self._ordering)

    def fields(self, w: Array, y: Array) -> dict[str, Any]:
        """Return the result's fields for an iterate."""
        return {"x": w[: self.cone.dim], "y": y, "z": w[self.cone.dim :], "objective": nan}

    def passes(self, w: Array, y: Array, tol: float) -> bool:
        """Say whether the family's check accepts an iterate."""
        result = ComplementarityResult(status=Status.SOLVED, **self.fields(w, y))
        return self.verify(self.problem, result, tol).passed

    def start(self, start: object) -> tuple[Array, Array]:
        """Return (w, y) from nothing, a result, a tuple (x, y, z) or a vector."""
        w, y = start_point(self.problem, start)
        return w, self.value(w)[: self.cone.dim].copy() if y is None else y


class LinearEquations(NonlinearEquations):
    """The map F(w) = Mw + q."""

    affine = True

    def __init__(self, problem: LinearComplementarity) -> None:
        super().__init__(problem)
        self._solver = general_solver(problem.M, self.cone)

    def solver(self, w: Array) -> NewtonSolver:
        """Return the solver of Newton systems, which is the same everywhere."""
        return self._solver


class KKTEquations(NonlinearEquations):
    """The map F(x, z) = (c - A'z, Ax - b) of a cone program, equation (5.1) of the paper."""

    affine, verify = True, verify_cone_program

    def __init__(self, problem: ConeProgram) -> None:
        super().__init__(problem)
        self.size, self.x_size = problem.size + problem.b.size, problem.size
        self._solver, self._transposed = kkt_solver(problem.A, self.cone), problem.A.T

    def value(self, w: Array) -> Array:
        """Return (c - A'z, Ax - b)."""
        problem = self.problem
        x, z = w[: problem.size], w[problem.size :]
        return np.concatenate((problem.c - self._transposed.dot(z), problem.A.dot(x) - problem.b))

    def solver(self, w: Array) -> NewtonSolver:
        """Return the solver of Newton systems, which is the same everywhere."""
        return self._solver

    def fields(self, w: Array, y: Array) -> dict[str, Any]:
        """Return the result's fields for an iterate."""
        problem = self.problem
        x, z = w[: problem.size], w[problem.size :]
        slack = np.concatenate([y, np.zeros(problem.free)])
        return {"x": x, "y": slack, "z": z, "objective": problem.objective(x)}


Equations = NonlinearEquations


def kkt_solver(A: Matrix, cone: ConeProduct) -> NewtonSolver:
    """Return the solver of a cone program's Newton systems."""
    rows, columns = A.shape
    if rows + columns <= _TINY_ORDER:
        jacobian = np.zeros((rows + columns, rows + columns))
        jacobian[columns:, :columns] = dense(A)
        return general_solver(jacobian - jacobian.T, cone)
    if rows and (not sp.issparse(A) or is_dense(A)):
        return StructuredSolver(dense(A), cone)
    A = sp.csr_array(A)
    signs = np.repeat([1.0, -1.0], [columns, rows])
    return SaddleSolver(sp.block_array([[None, -A.T], [A, None]]), signs, cone)


def start_point(problem: ConicProblem, start: object) -> tuple[Array, Array | None]:
    """Return w for the caller's start, and y if that says what it is."""
    cone, x_size, size = problem.cone, problem.cone.dim, problem.size
    if isinstance(problem, ConeProgram):
        x_size, size = size, size + problem.b.size
    if isinstance(start, ComplementarityResult):
        start = (start.x, start.y, start.z)
    if isinstance(start, tuple) and len(start) == 3 and all(np.ndim(p) == 1 for p in start):
        x = as_vector("x of start", start[0], x_size)
        y = as_vector("y of start", start[1])
        if y.size not in (cone.dim, x_size):
            raise InvalidProblem(f"y of start must have {x_size} entries, but has {y.size}")
        z = as_vector("z of start", start[2], size - x_size)
        return np.concatenate([x, z]), y[: cone.dim].copy()
    w = np.zeros(size)
    if start is None:
        w[cone.heads] = 1.0
        return w, w[: cone.dim].copy()
    w[: problem.size] = as_vector("start", start, problem.size)
    return w, None


def equations_of(problem: ConicProblem) -> Equations:
    """Return the map of a problem."""
    if isinstance(problem, ConeProgram):
        return KKTEquations(problem)
    if isinstance(problem, LinearComplementarity):
        return LinearEquations(problem)
    return NonlinearEquations(problem)
