"""Take a nearly optimal point to full accuracy, by solving the KKT equations of its active set.

A cone solver that closes the gap to 1e-9 leaves x about 1e-5 from the solution, because the gap
is quadratic in that distance. The program's own conditions are linear in it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from conesolve.checks.quadratic import verify
from conesolve.core.arrays import Array, Indices, Matrix, Operator, largest
from conesolve.core.result import Status
from conesolve.core.run import Run, as_solved
from conesolve.linalg.operators import is_dense
from conesolve.linalg.sparse_ldl import SparseLDL
from conesolve.quadratic.answers.outcome import conclude
from conesolve.quadratic.forms.scaling import Scaled
from conesolve.quadratic.problems import QuadraticProgram, QuadraticResult

# A row is first taken as active if its multiplier times one of these exceeds its slack.
_WEIGHTS = (1.0, 1e3, 1e-3, 1e7)
_SWAPS = 6
_REFINEMENTS = 30
_REGULARIZATION = 1e-6  # an LDL without pivoting loses its square in accuracy


def polished(problem: QuadraticProgram, result: QuadraticResult, run: Run) -> QuadraticResult:
    """Return the first point that passes the check, as solved, or else the best one met."""
    given = np.concatenate([result.y, result.z, result.z_box])
    if result.certificate is not None or not np.isfinite(np.append(result.x, given)).all():
        return result
    best, least = result, verify(problem, result, run.tol).residual
    points = iter(()) if least <= run.tol else _KKT(problem, result.x).candidates(given)
    for x, multipliers in points:
        found = conclude(problem, run, Status.INACCURATE, x, multipliers)
        residual = verify(problem, found).residual
        if residual < least:
            names = ("x", "y", "z", "z_box", "objective")
            best, least = replace(best, **{name: getattr(found, name) for name in names}), residual
        if least <= run.tol or not run.seconds_left:
            break
    if least <= run.tol:
        return as_solved(best)
    return best


class _KKT:
    """The scaled optimality conditions in w = (x, y, z): Kw + q = (-z_box, 0, -slack)."""

    def __init__(self, problem: QuadraticProgram, x: Array) -> None:
        self._scaled, self._x, self._n = Scaled(problem, x), x, problem.size
        scaled = self._scaled.problem
        C = sp.vstack([sp.csr_array(scaled.A), sp.csr_array(scaled.G)], "csr")
        self._K = sp.block_array([[sp.csr_array(scaled.P), C.T], [C, None]], format="csr")
        self._q = np.concatenate([scaled.c, -scaled.b, -scaled.h])
        self._inequality = np.arange(C.shape[0]) >= problem.b.size

    def candidates(self, given: Array) -> Iterator[tuple[Array, Array]]:
        """Yield x and (y, z, z_box) for one active set after another, by primal-dual swaps."""
        n, lb, ub = self._n, self._scaled.problem.lb, self._scaled.problem.ub
        start, multipliers = self._scaled.reduced(self._x, given)
        tried = set()
        for weight in _WEIGHTS:
            w, z_box = np.concatenate([start, multipliers[:-n]]), multipliers[-n:]
            for _ in range(_SWAPS):
                lower = (-weight * z_box > w[:n] - lb) | (lb == ub)
                upper = (weight * z_box > ub - w[:n]) & ~lower
                slack = -(self._K @ w + self._q)[n:]
                active = ~self._inequality | (weight * w[n:] > slack)
                if (key := np.concatenate([lower, upper, active]).tobytes()) in tried:
                    break
                tried.add(key)
                x = np.where(lower, lb, np.where(upper, ub, start))
                w = np.concatenate([x, multipliers[:-n] * active])
                w = self._solved(w, np.flatnonzero(np.concatenate([~lower & ~upper, active])))
                z_box = -(self._K @ w + self._q)[:n] * (lower | upper)
                yield self._scaled.restored(w[:n], np.concatenate([w[n:], z_box]))

    def _solved(self, w: Array, unknown: Indices) -> Array:
        """Solve for the unknown entries by proximal steps, which leave undetermined ones alone."""
        if not unknown.size:
            return w
        rows = self._K[unknown]
        shift = np.where(unknown < self._n, _REGULARIZATION, -_REGULARIZATION)
        try:
            solve = _factorised(rows[:, unknown] + sp.diags_array(shift))
        except np.linalg.LinAlgError:
            return w
        residual = rows @ w + self._q[unknown]
        for _ in range(_REFINEMENTS):
            w[unknown] -= solve(residual)
            residual, previous = rows @ w + self._q[unknown], residual
            if not largest(residual) < 0.9 * largest(previous):
                break
        return w


def _factorised(system: Matrix) -> Operator:
    from conesolve.linalg.dense import lu  # which `import conesolve` should not wait for

    if is_dense(system, to_factor=True):
        return lu(system.toarray())
    return SparseLDL()(sp.triu(system, format="csc"))
