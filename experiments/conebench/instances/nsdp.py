"""Degenerate semidefinite programs and nearest correlation matrices."""

from math import sqrt

import numpy as np
import scipy.sparse as sp
from scipy.linalg import null_space

import conesolve as cs
from conebench.instances.instance import Instance
from conesolve.support import Array, as_count, require_choice

# Without a multiplier the objective's error can be a few times the study's tol of 1e-4.
_DEGENERATE_ERROR = 5e-4


def degenerate(rng: np.random.Generator, case: str = "no_interior", d: int = 10) -> Instance:
    """Build a problem at which no constraint qualification holds.

    Parameters
    ----------
    case
        ``"no_multiplier"``: min 2x with [[0, -x], [-x, 1]] semidefinite, from a random start.
        ``"no_interior"``: min <C, X> with diag X = 1 and e'Xe = 0. ``"repeated"``: a nearest
        correlation matrix with each diagonal entry fixed twice, by X_ii = 1 and by X_ii^2 = 1.
    d
        The order of the matrix, in the last two cases.
    """
    require_choice("case", case, ("no_multiplier", "no_interior", "repeated"))
    if case == "no_multiplier":
        X = cs.AffineMatrix([[0, 0], [0, 1]], [[[0, -1], [-1, 0]]])
        problem = cs.NonlinearSDP(cs.Quadratic(None, [2]), X, rng.uniform(-1, 1, 1))
        return Instance(problem, optimum=0.0, optimum_tol=_DEGENERATE_ERROR)
    target = _random_symmetric(rng, as_count("d", d, 3))
    return _no_interior(target) if case == "no_interior" else _repeated(target)


def correlation(rng: np.random.Generator, d: int) -> Instance:
    """Draw a matrix of order d with a unit diagonal and other entries uniform in (-1, 1)."""
    target = _random_symmetric(rng, as_count("d", d, 2))
    np.fill_diagonal(target, 1)
    optimum = correlation_distance(target) ** 2 / 2
    return Instance(nearest_correlation(target), optimum=optimum, optimum_tol=1e-5)


def nearest_correlation(target: Array) -> cs.NonlinearSDP:
    """State min ||X - target||^2 / 2 with diag X = 1, in the upper triangle of X."""
    d = len(target)
    counts, entries = _triangle(np.full((d, d), 2.0) - np.eye(d)), _triangle(target)
    f = cs.Quadratic(sp.diags_array(counts), -counts * entries, float(counts @ entries**2) / 2)
    X = cs.AffineMatrix.symmetric(d)
    return cs.NonlinearSDP(f, X, _triangle(np.eye(d)), A=_diagonal_rows(d), b=np.ones(d))


def correlation_distance(target: Array) -> float:
    """Return the distance to the nearest correlation matrix, from its smooth dual in d unknowns."""
    from scipy.optimize import minimize

    def negated_dual(y: Array) -> tuple[float, Array]:
        values, vectors = np.linalg.eigh(target + np.diag(y))
        # Written in the negative part, which stays small when the distance is.
        outside = np.minimum(values, 0)
        excess = np.diag(target) - 1
        value = (y @ y - outside @ outside) / 2 + y @ excess
        return value, y + excess - vectors**2 @ outside

    options = {"ftol": 0, "gtol": 1e-11}
    found = minimize(
        negated_dual, np.zeros(len(target)), jac=True, method="L-BFGS-B", options=options
    )
    return sqrt(max(0.0, -2 * found.fun))


def _no_interior(C: Array) -> Instance:
    """Take the optimum from X = VYV' with V'e = 0, where Y has interior points."""
    d = len(C)
    counts = _triangle(np.full((d, d), 2.0) - np.eye(d))
    problem = cs.NonlinearSDP(
        cs.Quadratic(None, counts * _triangle(C)),
        cs.AffineMatrix.symmetric(d),
        np.zeros(counts.size),
        A=sp.vstack([_diagonal_rows(d), counts[None]]),
        b=np.append(np.ones(d), 0),
    )
    V = null_space(np.ones((1, d)))
    slack = cs.AffineMatrix(V.T @ C @ V, [-np.outer(row, row) for row in V])
    dual = cs.NonlinearSDP(cs.Quadratic(None, -np.ones(d)), slack, np.zeros(d))
    optimum = -cs.solve(dual, "clarabel", tol=1e-7).objective
    return Instance(problem, optimum=optimum, optimum_tol=_DEGENERATE_ERROR)


def _repeated(target: Array) -> Instance:
    regular, rows = nearest_correlation(target), _diagonal_rows(len(target))
    hessian = regular.quadratic.hessian
    problem = cs.NonlinearSDP(
        regular.f,
        regular.X,
        _triangle(target),
        lambda x: (rows @ x) ** 2 - 1,
        A=rows,
        b=regular.b,
        g_jacobian=lambda x: sp.diags_array(2 * (rows @ x)) @ rows,
        hessian=lambda x, y, Z: hessian - sp.diags_array(2 * y[: len(target)] @ rows),
    )
    optimum = correlation_distance(target) ** 2 / 2
    return Instance(problem, optimum=optimum, optimum_tol=_DEGENERATE_ERROR)


def _random_symmetric(rng: np.random.Generator, d: int) -> Array:
    upper = np.triu(rng.uniform(-1, 1, (d, d)))
    return upper + np.triu(upper, 1).T


def _triangle(matrix: Array) -> Array:
    return matrix[np.triu_indices(len(matrix))]


def _diagonal_rows(d: int) -> sp.csr_array:
    """Return the matrix that picks the diagonal out of an upper triangle."""
    on_diagonal = _triangle(np.eye(d))
    return sp.eye_array(on_diagonal.size, format="csr")[np.flatnonzero(on_diagonal)]
