"""The two linear programs that tell whether a quadratic program has a solution."""

from copy import copy
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array
from conesolve.core.run import Run
from conesolve.peers.conic import Answer, ConicForm, PeerSettings, solve_conic
from conesolve.quadratic.forms.constraints import Constraints
from conesolve.quadratic.forms.scaling import Scaled
from conesolve.quadratic.problems import QuadraticProgram

_SETTINGS = PeerSettings(margin=1e-4)
_MAX_ITER = 200
_VIOLATION = 0.1  # of the tolerance


def feasible_point(problem: QuadraticProgram, run: Run) -> tuple[bool, Array, Array]:
    """Say whether a point meets the constraints. Return one, and a Farkas vector if none does."""
    bare = copy(problem)
    bare.P, bare.c = sp.csr_array(problem.P.shape), np.zeros(problem.size)
    scaled = Scaled(bare)
    rows = Constraints(scaled.problem)
    # Minimise the largest violation t >= 0. That always has a solution, whose dual is the vector.
    twice = np.append(np.arange(rows.sides.size), np.arange(rows.equations))
    signs = np.where(np.arange(twice.size) < rows.sides.size, 1.0, -1.0)
    both_ways = sp.csr_array(
        (signs, (np.arange(twice.size), twice)), (twice.size + 1, rows.sides.size)
    )
    matrix = sp.hstack([both_ways @ rows.matrix, sp.csr_array(-np.ones((twice.size + 1, 1)))])
    cost = np.append(bare.c, 1.0)
    answer = _solved(ConicForm(cost, matrix, both_ways @ rows.sides, 0, twice.size + 1), run)
    x, farkas = scaled.restored(answer.x[:-1], rows.multipliers(answer.dual @ both_ways))
    feasible = answer.x[-1] <= _VIOLATION * run.tol and (problem.lb <= problem.ub).all()
    return bool(feasible), np.clip(x, problem.lb, problem.ub), farkas


def steepest_ray(problem: QuadraticProgram, run: Run) -> Array:
    """Minimise c'd over the directions in a box that keep Pd = 0 and the constraints."""
    rays = copy(problem)
    rays.P = sp.csr_array(problem.P.shape)
    rays.A = sp.vstack([sp.csr_array(problem.P), sp.csr_array(problem.A)], "csr")
    rays.b, rays.h = np.zeros(rays.A.shape[0]), np.where(problem.h < np.inf, 0.0, np.inf)
    rays.lb, rays.ub = (np.where(np.isinf(side), side, 0.0) for side in (problem.lb, problem.ub))
    scaled = Scaled(rays)
    boxed = scaled.problem
    boxed.lb, boxed.ub = np.maximum(boxed.lb, -1.0), np.minimum(boxed.ub, 1.0)
    return _solved(Constraints(boxed).form(), run).x * scaled.columns


def _solved(form: ConicForm, run: Run) -> Answer:
    return solve_conic("clarabel", form, _SETTINGS, replace(run, max_iter=_MAX_ITER))
