"""Quadratic programs solved by `proximal_newton` on their optimality conditions."""

from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from conesolve.checks.quadratic import verify
from conesolve.complementarity.maps.scaled import AffineMap
from conesolve.complementarity.methods.proximal_newton import (
    PROXIMAL_NEWTON,
    ProximalNewtonSettings,
    follow_path,
)
from conesolve.complementarity.newton_systems.condensed import Condensed
from conesolve.complementarity.newton_systems.saddle import SaddleSolver
from conesolve.cones import ConeProduct
from conesolve.core.arrays import Array, Matrix
from conesolve.core.result import Result, Status
from conesolve.core.run import Run
from conesolve.linalg.equilibration import equilibrate, typical
from conesolve.linalg.operators import is_dense, scaled
from conesolve.quadratic.answers.outcome import conclude, diagnosed
from conesolve.quadratic.forms.constraints import Constraints
from conesolve.quadratic.problems import QuadraticProgram

# Below this many variables a sparse factorisation is as quick even of a dense system.
_DENSE_FROM = 120
_STEEPEST = 1e3  # the largest scaled curvature, against the typical one


def by_proximal(problem: QuadraticProgram, settings: ProximalNewtonSettings, run: Run) -> Result:
    """Solve a quadratic program with `proximal_newton`."""
    return follow_path(QuadraticMap(problem), settings, run)


def _suits_dense_algebra(problem: QuadraticProgram) -> bool:
    """Say whether the Newton systems are large and full enough for dense Cholesky factors."""
    n = problem.size
    full = (M.shape[0] >= n / 2 and is_dense(M) for M in (problem.P, problem.A, problem.G))
    return n >= _DENSE_FROM and any(full)


class QuadraticMap(AffineMap):
    """The map F(u, x) = (sides - Cx, Px + c + C'u), for the constraints Cx <= or = sides."""

    verify = verify

    def __init__(self, problem: QuadraticProgram) -> None:
        self.problem, self._constraints = problem, Constraints(problem)
        constraints, n = self._constraints, problem.size
        k = self._count = constraints.sides.size
        self.parts = {Status.INFEASIBLE: slice(k), Status.UNBOUNDED: slice(k, None)}
        self.cone = ConeProduct(np.ones(constraints.inequalities, dtype=np.intp))
        self._order = np.roll(np.arange(k), -constraints.equations)
        C, P = constraints.matrix[self._order], sp.csr_array(problem.P)

        rows, columns = _factors(C, P.diagonal())
        sides, c = rows * constraints.sides[self._order], columns * problem.c
        C, P = scaled(C, rows, columns), scaled(P, columns, columns)
        primal, dual = _sizes(sides, constraints.inequalities, c, P.diagonal().mean())
        P.data *= primal / dual
        self.scale = np.concatenate([dual * rows, primal * columns])
        self.q = np.concatenate([sides / primal, c / dual])
        top = sp.hstack([sp.csr_array((k, k)), -C], "csr")
        self._J = sp.vstack([top, sp.hstack([C.T.tocsr(), P], "csr")], "csr")
        factorise = Condensed(P, C) if _suits_dense_algebra(problem) else None
        self._solver = SaddleSolver(self._J, np.repeat([-1.0, 1.0], [k, n]), self.cone, factorise)

    def image(self, w: Array) -> Array:
        """Return (-Cx, Px + C'u)."""
        return self._J @ w

    def start(self, start: object) -> Array:
        """Return w for an earlier result or a point x."""
        x, u = self._constraints.start(start)
        return self._signed(np.concatenate([u[self._order], x])) / self.scale

    def shown(self, w: Array) -> Array:
        """Return x."""
        return (self.scale * w)[self._count :]

    def result(self, unscaled: Array, run: Run, status: Status, message: str = "") -> Result:
        """Finish `run` at (u, x)."""
        u, x = np.split(self._signed(unscaled), [self._count])
        multipliers = self._constraints.multipliers(np.roll(u, self._constraints.equations))
        return conclude(self.problem, run, status, x, multipliers, message)

    def diagnosed(self, stalled: Any, run: Run) -> Result:
        """Return a certificate if a linear program gives one, or else `stalled`."""
        return diagnosed(self.problem, stalled, run)

    def _signed(self, w: Array) -> Array:
        n = self.cone.dim
        return np.concatenate([np.maximum(w[:n], 0.0), w[n:]])


def _factors(C: Matrix, curvatures: Array) -> tuple[Array, Array]:
    """Return factors for the rows and columns of C. A bound says nothing of its column's scale."""
    single = np.diff(C.indptr) == 1
    general = scaled(C, (~single).astype(float), np.ones(C.shape[1]))
    rows, columns = equilibrate(general, np.empty(0, np.intp))
    firsts = C.indptr[:-1][single]
    lone = (np.bincount(C.indices, np.abs(general.data), C.shape[1]) == 0) & (curvatures > 0)
    columns[lone] = np.sqrt(typical(curvatures * columns**2) / curvatures[lone])
    # A column of tiny entries asks for a huge factor, which its curvature may not bear.
    bends = curvatures * columns**2
    capped = columns / np.sqrt(np.maximum(bends / (_STEEPEST * typical(bends) or 1.0), 1.0))
    squares = general.power(2)
    before, after = squares @ columns**2, squares @ capped**2
    rows, columns = rows * np.sqrt(np.where(after > 0, before / after, 1.0)), capped
    rows[single] = 1 / np.abs(C.data[firsts] * columns[C.indices[firsts]])
    return rows, columns


def _sizes(sides: Array, inequalities: int, c: Array, curvature: float) -> tuple[float, float]:
    """Guess the sizes of x and of the multipliers.

    The constraints that keep x from the origin say most. Others may be far beyond it.
    """
    slack = sides[:inequalities]
    pushing = typical(np.append(np.minimum(slack, 0.0), sides[inequalities:]))
    nearest = slack[slack > 0].min(initial=np.inf)
    unconstrained = typical(c) / curvature if curvature > 0 else 0.0
    primal = pushing or min(nearest, unconstrained or np.inf)
    primal = primal if primal < np.inf else 1.0
    return primal, max(typical(c), primal * curvature) or 1.0


BY_PROXIMAL = replace(PROXIMAL_NEWTON, function=by_proximal)
