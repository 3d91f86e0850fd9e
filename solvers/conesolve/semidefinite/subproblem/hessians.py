"""The matrices H_k: the Hessian of the Lagrangian made convex, or else a quasi-Newton estimate."""

from collections import deque

import numpy as np
import scipy.sparse as sp
from numpy.linalg import norm
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from conesolve.core.arrays import Array, Matrix, dense, largest
from conesolve.linalg.krylov import least_eigenvalue
from conesolve.linalg.operators import explicit, is_finite, is_operator
from conesolve.semidefinite.iteration.iterate import Iterate
from conesolve.semidefinite.iteration.model import Model

_DENSE_UP_TO = 500
_MEMORY = 30
_SKIP = 1e-2  # an update whose denominator is below this cosine would be mostly error
_BASE_CHANGE = 5.0  # the largest factor by which one step changes the assumed curvature
_AUGMENTATION = 1e3  # the largest size of the equations' term, relative to the Hessian
_OVERSHOOT = 1.1  # a negative eigenvalue is raised by this times its size


class Hessians:
    """Supplies H_k along one run."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._estimate = SymmetricRankOne(model.problem.size)

    def at(self, iterate: Iterate, multipliers: Array, penalty: float) -> tuple[Matrix, Matrix]:
        """Return the Hessian, and an H near it for which H + penalty J'J is semidefinite."""
        H = self._model.known_hessian(iterate.point.x, multipliers)
        convex = self._model.problem.is_convex
        if H is None or not is_finite(H):
            H = self._estimate.matrix()
            convex = is_operator(H)
        return H, H if convex else convexified(H, iterate.slopes.jacobians.J, penalty)

    def observe(self, before: Iterate, after: Iterate, multipliers: Array) -> None:
        """Learn from a step, if the Hessian is not known."""
        problem = self._model.problem
        if problem.hessian is None and not problem.is_quadratic:
            change = after.slopes.lagrangian(multipliers) - before.slopes.lagrangian(multipliers)
            self._estimate.update(after.point.x - before.point.x, change, after.gradient_noise())


def convexified(H: Matrix, J: Matrix, penalty: float) -> Matrix:
    """Change the symmetric part of H only as far as the subproblem needs to be convex.

    The equations add penalty J'J to it, so negative curvature across them can stay. A large H is
    shifted by its least eigenvalue. One that needs no change is returned as it is.
    """
    n = H.shape[0]
    if n > _DENSE_UP_TO:
        return _shifted(H)
    given, H = H, dense(explicit(H))
    H = (H + H.T) / 2
    gram = dense(explicit(J.T @ J)) if J.shape[0] else np.zeros((n, n))
    gram *= min(penalty / 2, _AUGMENTATION * largest(H) / (largest(gram) or 1.0))
    values, vectors = np.linalg.eigh(H + gram)
    if values[0] >= -1e-12 * largest(values):
        return given
    return H - (vectors * np.minimum(values, 0) * _OVERSHOOT) @ vectors.T


def _shifted(H: Matrix) -> Matrix:
    n = H.shape[0]
    if not is_operator(H):
        H = (H + H.T) / 2
        if (2 * H.diagonal() >= abs(H).sum(axis=1)).all():
            return H
    shift = sp.eye_array(n) * max(0.0, -_OVERSHOOT * least_eigenvalue(H))
    return H + (aslinearoperator(shift) if is_operator(H) else shift)


class SymmetricRankOne:
    """A limited-memory SR1 matrix. Unlike BFGS it can follow a Hessian that is indefinite."""

    def __init__(self, size: int) -> None:
        self._pairs: deque[tuple[Array, Array]] = deque(maxlen=_MEMORY)
        self._base, self._rows, self._signs = 1.0, np.zeros((0, size)), np.zeros(0)

    def update(self, step: Array, change: Array, noise: float = 0.0) -> None:
        """Take in that the gradient changed by `change` along `step`, give or take `noise`."""
        if not max(norm(change), norm(self._product(step))) > noise or not step @ step > 0:
            return
        self._pairs.append((step, change if norm(change) > noise else 0 * change))
        found = float(norm(self._pairs[-1][1]) / norm(step))
        self._base = min(max(found, self._base / _BASE_CHANGE), self._base * _BASE_CHANGE)
        self._rows, self._signs = np.zeros((len(self._pairs), step.size)), np.ones(len(self._pairs))
        for k, (s, y) in enumerate(self._pairs):
            miss = y - self._product(s)
            if abs(slope := miss @ s) > _SKIP * norm(miss) * norm(s):
                self._rows[k], self._signs[k] = miss / np.sqrt(abs(slope)), np.sign(slope)

    def matrix(self) -> Matrix:
        """Return the matrix, or if it is large an operator with its negative eigenvalues raised."""
        n, base = self._rows.shape[1], self._base
        if n <= _DENSE_UP_TO:
            return base * np.eye(n) + (self._rows.T * self._signs) @ self._rows
        Q, R = np.linalg.qr(self._rows.T)
        values, vectors = np.linalg.eigh((R * self._signs) @ R.T)
        values, basis = values - _OVERSHOOT * np.minimum(values + base, 0), Q @ vectors

        def product(u: Array) -> Array:
            return base * u.ravel() + basis @ (values * (u.ravel() @ basis))

        return LinearOperator((n, n), product, product, dtype=float)

    def _product(self, u: Array) -> Array:
        return self._base * u + (self._signs * (self._rows @ u)) @ self._rows
