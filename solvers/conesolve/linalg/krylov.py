"""Krylov methods: GMRES, conjugate gradients and Lanczos."""

from math import hypot, sqrt

import numpy as np

from conesolve.core.arrays import Array, Matrix, Operator

_STEPS, _RESTARTS = 6, 2
_EPS = 1e-16
_PROBES = 60


def refined(
    apply: Operator, approximate: Operator, rhs: Array, target: float
) -> tuple[Array, float]:
    """Solve ``apply(x) = rhs`` to a residual of `target` by GMRES if that is cheap. Return both.

    This recovers the accuracy that a regularised or unpivoted factorisation lacks.
    """
    solution = approximate(rhs)
    miss = rhs - apply(solution)
    error = sqrt(miss.dot(miss))
    target += _EPS * sqrt(solution.dot(solution))
    for _ in range(_RESTARTS):
        if not target < error < np.inf:
            break
        better = solution + _correction(apply, approximate, miss, target, _STEPS)
        miss = rhs - apply(better)
        before, error = error, sqrt(miss.dot(miss))
        if not error < before:
            return solution, before
        solution = better
        if error > 0.1 * before:
            break
    return solution, error


def _correction(
    apply: Operator, approximate: Operator, miss: Array, target: float, steps: int
) -> Array:
    """Return a d with ``apply(d)`` near `miss`, from at most `steps` calls of `approximate`.

    This is flexible GMRES, preconditioned on the right. SciPy's preconditions on the left, and so
    minimises a residual that a nearly singular factor distorts.
    """
    size = sqrt(miss.dot(miss))
    basis, tried = np.empty((steps + 1, miss.size)), np.empty((steps, miss.size))
    triangle, side = np.zeros((steps, steps)), [size]
    rotations: list[tuple[float, float]] = []
    basis[0] = miss / size
    for k in range(steps):
        tried[k] = approximate(basis[k])
        image, known = apply(tried[k]), basis[: k + 1]
        overlaps = known @ image
        image -= overlaps @ known
        column, rest = overlaps.tolist(), sqrt(image.dot(image))
        for i, (cos, sin) in enumerate(rotations):
            first, second = column[i : i + 2]
            column[i : i + 2] = cos * first + sin * second, cos * second - sin * first
        pivot = hypot(column[k], rest)
        if not 0 < pivot < np.inf:
            break
        cos, sin = column[k] / pivot, rest / pivot
        rotations.append((cos, sin))
        triangle[: k + 1, k] = *column[:k], pivot
        side[k:] = cos * side[k], -sin * side[k]
        if abs(side[-1]) <= target:
            break
        basis[k + 1] = image / rest
    done = len(rotations)
    return np.linalg.solve(triangle[:done, :done], side[:done]) @ tried[:done]


def conjugate_gradients(
    apply: Operator, diagonal: Array, rhs: Array, target: float, steps: int
) -> tuple[Array, bool]:
    """Solve with a diagonal preconditioner, and say whether the residual reached `target`."""
    from scipy.sparse.linalg import LinearOperator, cg

    A, M = (LinearOperator(2 * rhs.shape, f, dtype=float) for f in (apply, lambda v: v / diagonal))
    solution, failed = cg(A, rhs, rtol=0, atol=target, maxiter=steps, M=M)
    return solution, not failed


def meets_negative_curvature(S: Matrix) -> bool:
    """Take some conjugate-gradient steps, which refuse a plain case before its factor fills in."""
    direction = residual = np.random.default_rng(0).standard_normal(S.shape[0])
    squared = residual @ residual
    for _ in range(_PROBES):
        image = S @ direction
        curvature = direction @ image
        if curvature <= 0:
            return True
        residual = residual - squared / curvature * image
        squared, previous = residual @ residual, squared
        if squared < 1e-20:
            break
        direction = residual + squared / previous * direction
    return False


def least_eigenvalue(H: Matrix) -> float:
    """Estimate the least eigenvalue of a symmetric matrix or operator by Lanczos's method."""
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

    start = np.random.default_rng(0).standard_normal(H.shape[0])
    size = float(np.linalg.norm(H @ start) / np.linalg.norm(start))
    if size == 0:
        return 0.0
    # Lanczos converges relative to the eigenvalue, which is therefore moved away from zero.
    moved = LinearOperator(H.shape, lambda u: H @ u - size * u, dtype=float)
    try:
        return eigsh(moved, 1, which="SA", v0=start, tol=1e-4, return_eigenvectors=False)[0] + size
    except ArpackError:
        return -10 * size
