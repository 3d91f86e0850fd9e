"""A run on a convex quadratic problem: the embedding of its smaller form, and what it shows."""

from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.sparse as sp
from numpy.linalg import norm

from conesolve.checks.semidefinite import SemidefiniteConditions, infeasibility_error
from conesolve.core.arrays import Array, Matrix, dense, positive
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.linalg.dense import pivoted_cholesky
from conesolve.semidefinite.interior.embedding import Point, Program, linear_certificates, path
from conesolve.semidefinite.interior.newton_system import Structure
from conesolve.semidefinite.iteration.certificates import PROOF, Solve, infeasible, unbounded
from conesolve.semidefinite.iteration.iterate import Iterate
from conesolve.semidefinite.iteration.model import Evaluation, Slopes
from conesolve.semidefinite.iteration.progress import Progress, phi_target
from conesolve.semidefinite.matrices.jacobians import Jacobians
from conesolve.semidefinite.problems import NonlinearSDP, SemidefiniteResult


def unknowns(problem: NonlinearSDP) -> int:
    """Return the order of the Schur complement."""
    return problem.equations if _is_standard(problem) else problem.size


def solve_convex(
    first: Iterate, progress: Progress, run: Run, solve: Solve
) -> SemidefiniteResult | None:
    """Return the result, or None if the iterates stall. `solve` finds a feasible point."""
    model, jacobians = first.model, first.slopes.jacobians
    curved = bool(model.problem.quadratic.hessian.diagonal().any())
    P: Matrix = (
        model.known_hessian(first.point.x, first.multipliers) if curved else np.zeros((0, 0))
    )
    c = model.cost * model.units * model.problem.quadratic.c
    h = model.rows * np.append(-model.problem.b, model.problem.X_value(0 * c))
    if _is_standard(model.problem):
        program, original = _dual(c, h, jacobians)
    else:
        root = _root(P) if curved else np.zeros((c.size, 0))
        program, original = Program(c, root, h, Structure(jacobians)), lambda v: (v.x, v.z)
    offset = model.cost * model.problem.quadratic.offset
    rays = _Rays(first, c, h, run, solve)
    if found := rays.verdict(*original(linear_certificates(program)), min(run.tol, PROOF)):
        return found
    for point, length in path(program):
        x, z = original(point)
        at, gradient = x / point.tau, c + P @ x / point.tau if curved else c
        f = offset + float((c + gradient) @ at) / 2
        evaluation, slopes = Evaluation(at, f, h + jacobians.apply(at)), Slopes(gradient, jacobians)
        iterate = Iterate(model, evaluation, slopes, z / point.tau)
        mu = float(point.S @ point.z[-point.S.size :]) / point.tau**2 / model.blocks.diagonal.size
        progress.record(iterate, mu=mu / model.cost, step_length=length)
        # Without multipliers the check passes before Phi is small, and before they clearly diverge.
        is_small = iterate.original.phi <= phi_target(run.tol, f / model.cost)
        if progress.passes(iterate) and (is_small or not progress.multipliers_grow):
            return progress.finish(Status.SOLVED)
        if point.kappa > point.tau and (found := rays.verdict(x, z, min(run.tol, PROOF))):
            return found
        if limit := run.limit():
            return progress.finish(limit)
    return rays.best_verdict()


class _Rays:
    """Tries the points of the embedding as certificates."""

    def __init__(self, first: Iterate, c: Array, h: Array, run: Run, solve: Solve) -> None:
        self._first, self._c, self._h, self._run, self._solve = first, c, h, run, solve
        self._best: tuple[float, Callable[[], SemidefiniteResult | None]] = run.tol, lambda: None

    def verdict(self, x: Array, z: Array, limit: float) -> SemidefiniteResult | None:
        """Return the result if z shows infeasibility, or x is a ray, to within `limit`."""
        first, run, model = self._first, self._run, self._first.model
        if norm(first.slopes.jacobians.adjoint(z)) < -1e-3 * (self._h @ z):
            error = infeasibility_error(model.problem, model.problem.x0, model.original(z), run.tol)
            self._keep(error, partial(infeasible, first, z, run))
        if self._c @ x < 0 and not self._best[0] < limit:
            ray = model.units * x / norm(model.units * x)
            error = SemidefiniteConditions(model.problem, ray).ray_error(ray, run.tol)
            self._keep(error, partial(unbounded, model.problem, ray, self._solve, run))
        return self.best_verdict() if self._best[0] < limit else None

    def best_verdict(self) -> SemidefiniteResult | None:
        """Return the result for the best certificate so far, if it passes the check."""
        return self._best[1]()

    def _keep(self, error: float, verdict: Callable[[], SemidefiniteResult]) -> None:
        if error < self._best[0]:
            self._best = error, verdict


def _is_standard(problem: NonlinearSDP) -> bool:
    """Say whether the problem is linear, has equations, and X is a matrix of its variables."""
    if not 0 < problem.equations <= problem.size or problem.quadratic.hessian.diagonal().any():
        return False
    used = problem.X_derivative(problem.x0) != 0
    return bool((used.sum(axis=1) == 1).all() and (used.sum(axis=0) <= 1).all())


def _dual(
    c: Array, h: Array, jacobians: Jacobians
) -> tuple[Program, Callable[[Point], tuple[Array, Array]]]:
    """Return the dual of a standard problem, which has a variable per equation, and the way back.

    Stationarity gives Z = E (c - J'y), and an equation for each variable that is not in X.
    """
    J, A = sp.csr_array(jacobians.J), sp.csr_array(jacobians.A)
    g, X = np.split(h, [jacobians.equations])
    squares = jacobians.column_squares[1]
    E, free = A @ sp.diags_array(1 / positive(squares)), np.flatnonzero(squares == 0)
    dual = Jacobians(jacobians.blocks, sp.csr_array(-J.T)[free], sp.csr_array(-E @ J.T))

    def original(point: Point) -> tuple[Array, Array]:
        x = (point.z[free.size :] - point.tau * X) @ E
        x[free] = point.z[: free.size]
        return x, np.concatenate([point.x, point.S])

    constants = np.concatenate([c[free], E @ c])
    return Program(g - J @ (X @ E), np.zeros((g.size, 0)), constants, Structure(dual)), original


def _root(P: Matrix) -> Matrix:
    """Return an R with RR' = P."""
    diagonal = P.diagonal()
    used = np.flatnonzero(diagonal > 0)
    if (P != 0).sum() == used.size:
        return sp.diags_array(np.sqrt(diagonal), format="csc")[:, used]
    sizes = np.sqrt(positive(diagonal))[:, None]
    return sizes * pivoted_cholesky(dense(P) / sizes / sizes.T, 1e-14)
