"""Newton's equations of an interior-point step, in the scaled space.

With J the Jacobian of the equations, and G that of the matrix after scaling, they are

    H u - J'y - G'v = a,    J u = b_g,    G u + v = b_X,

for the steps u of x, y of the equations' multipliers and v of the scaled Z. Eliminating v leaves
H + G'G on the null space of J. G'G is the Schur complement.
"""

from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError, norm
from scipy.linalg import qr
from scipy.linalg.lapack import dgeqrf, dorgqr

from conesolve.core.arrays import Array, Matrix, dense, positive
from conesolve.core.deadline import tick
from conesolve.linalg.dense import Cholesky
from conesolve.linalg.operators import explicit
from conesolve.semidefinite.interior.scaling import Scaling
from conesolve.semidefinite.interior.schur import Schur
from conesolve.semidefinite.matrices.jacobians import Jacobians

_DEPENDENT = 1e-11  # an equation within this angle of the others repeats them
_IDLE = 1e-15  # the square of the angle at which a variable repeats others
_FLATTEST = 1e-8  # the least size of an eigenvalue, relative to the barrier's curvature
_QUICK_QR, _AFFORDABLE_QR = 1e6, 1e10  # in flops
_MOST_ENTRIES = 1e7  # of G, for QR
_SHIFTS = (0.0, 1e-15, 1e-13, 1e-11, 1e-9)  # of the diagonal, until Cholesky succeeds


class Direction(NamedTuple):
    """The steps u and v."""

    x: Array
    Z: Array


class Structure:
    """What Newton's equations need of one pair of Jacobians, whatever the scaling.

    If they serve only `once`, a plan for the Schur complement pays later.

    Attributes
    ----------
    basis
        Columns that span the steps that keep the equations. None stands for all steps.
    by_qr
        Whether G itself is factorised. That keeps twice the digits that G'G does.
    """

    def __init__(self, jacobians: Jacobians, *, once: bool = False) -> None:
        self.jacobians = jacobians
        self.basis: Array | None = None
        n, rows = jacobians.variables, jacobians.blocks.size
        self._inverse, self._sizes = np.zeros((n, 0)), np.zeros(0)
        if jacobians.equations:
            J = dense(explicit(jacobians.J))
            self._sizes = sizes = positive(norm(J, axis=1))
            Q, R, order = qr(J.T / sizes, pivoting=True, check_finite=False)
            rank = int((np.abs(R.diagonal()) > _DEPENDENT).sum())
            self.basis = Q[:, rank:]
            self._inverse = (Q[:, :rank] @ np.linalg.pinv(R[:rank].T))[:, np.argsort(order)] / sizes
        work = 4.0 * (rows + n) * n * n
        self.may_use_qr = work <= _AFFORDABLE_QR and rows * n <= _MOST_ENTRIES
        self.by_qr = work <= _QUICK_QR * (100 if once else 1)

    @cached_property
    def schur(self) -> Schur:
        """The plan for the Schur complement."""
        return Schur(self.jacobians.blocks, explicit(self.jacobians.A))

    def particular(self, b: Array) -> Array:
        """Return the shortest u that solves J u = b, by least squares if nothing does."""
        return self._inverse @ b

    def multipliers(self, gradient: Array) -> Array:
        """Return the y for which J'y is nearest to `gradient`."""
        return gradient @ self._inverse

    def contradiction(self, g: Array) -> Array:
        """Return a y with J'y = 0 and y'g < 0 if g + J u = 0 has no solution, or else noise."""
        return (self.jacobians.J @ self.particular(g) - g) / self._sizes**2

    def drop_idle(self, root: Matrix, c: Array) -> Array:
        """Take the steps that change no constraint and no curvature out of the basis.

        Return one among them along which c'x falls, or else zero or noise.
        """
        A = self.jacobians.A
        M = self.reduced(dense(A.T @ A) + dense(root @ root.T))
        factors = np.maximum(M.diagonal(), _IDLE * M.diagonal().max(initial=0) or 1.0) ** -0.5
        M *= np.outer(factors, factors)
        with suppress(LinAlgError):
            if (Cholesky(M.copy().T).lower.diagonal() ** 2 > 1e4 * _IDLE).all():
                return 0 * c
        values, vectors = np.linalg.eigh(M)
        vectors, idle = self.expanded(factors[:, None] * vectors), values <= _IDLE * len(M)
        self.basis = vectors[:, ~idle]
        return -vectors[:, idle] @ (c @ vectors[:, idle])

    def reduced(self, M: Array) -> Array:
        """Restrict a vector or a symmetric matrix to the basis."""
        if self.basis is None:
            return M
        return M @ self.basis if M.ndim == 1 else self.basis.T @ M @ self.basis

    def expanded(self, w: Array) -> Array:
        """Return the step with the coordinates `w` in the basis."""
        return w if self.basis is None else self.basis @ w


class NewtonSystem:
    """The equations at one point, factorised with a semidefinite `root` root' in place of H.

    `bend` adds the rest of an H that is not semidefinite.
    """

    def __init__(self, structure: Structure, scaling: Scaling, root: Matrix) -> None:
        self._structure, self._scaling, self._root = structure, scaling, root
        self._Q: Array | None = None
        self._rest: Array | None = None
        self._spectrum: tuple[Array, Array] | None = None
        jacobians = structure.jacobians
        if not structure.by_qr:
            M = structure.schur(scaling.vectors)
            if root.shape[1]:
                M += dense(root @ root.T)
            tick()
            try:
                self.factor = _cholesky(structure.reduced(M), 1 if structure.may_use_qr else None)
                return
            except LinAlgError:
                if not structure.may_use_qr:
                    raise
                structure.by_qr = True
        self._G = jacobians.rotated(scaling)[:, jacobians.equations :].T
        tall = np.vstack([self._G, dense(root).T]) if root.shape[1] else self._G
        tick()
        Q, R = _qr(tall if structure.basis is None else tall @ structure.basis)
        self._Q, self.factor = Q[: len(self._G)], _Triangle(R.T)

    def bend(self, rest: Array) -> bool:
        """Add a symmetric matrix to H, and say whether the equations have the right inertia.

        They have if H + G'G is definite on the basis. If not, its eigenvalues relative to the
        factorised matrix are replaced by their sizes, which does not depend on the units of x.
        """
        half = self.factor.forward(self._structure.reduced(rest))
        relative = self.factor.forward(half.T)
        if not np.isfinite(relative).all():
            raise LinAlgError("the Hessian is not finite")
        values, vectors = np.linalg.eigh(np.eye(len(relative)) + (relative + relative.T) / 2)
        self._rest, self._spectrum = rest, (values, vectors)
        return bool((values > 0).all())

    def solve(self, a: Array, b: Array, *, bent: bool = True, escape: float = 0.0) -> Direction:
        """Solve the equations, with b = (b_g, b_X), and with the rest of H only if `bent`.

        At a saddle point, the step goes the distance `escape` along the most negative curvature.
        """
        structure, m = self._structure, self._structure.jacobians.equations
        u, v = structure.particular(b[:m]), b[m:]
        if m:
            a, v = a - self.curvature(u, bent=bent), v - self.scaled(u)
        if self._Q is None:
            a = a + structure.jacobians.matrix_adjoint(self._scaling.rotate(v, back=True))
        w = self.factor.forward(structure.reduced(a))
        if self._Q is not None:
            w = w + v @ self._Q
        if bent and self._spectrum is not None and w.size:
            values, vectors = self._spectrum
            w = w @ vectors / np.maximum(np.abs(values), _FLATTEST)
            if values[0] < -1e-3 and abs(w[0] * values[0]) < 1e-3 * escape:
                w[0] = np.copysign(escape / max(1.0, -values[0]) ** 0.5, w[0])
            w = vectors @ w
        step = structure.expanded(self.factor.backward(w))
        return Direction(u + step, v - (self.scaled(step) if self._Q is None else self._Q @ w))

    def scaled(self, u: Array) -> Array:
        """Return G u."""
        if self._Q is None:
            return self._scaling.rotate(self._structure.jacobians.A @ u)
        return self._G @ u

    def curvature(self, u: Array, *, bent: bool = True) -> Array:
        """Return H u."""
        product = self._root @ (u @ self._root)
        return product if self._rest is None or not bent else product + self._rest @ u

    def multipliers(self, a: Array, direction: Direction) -> tuple[Array, Array]:
        """Return the step of (y, Z), and what it leaves of the first equation."""
        jacobians, dZ = self._structure.jacobians, self._scaling.rotate(direction.Z, back=True)
        left = self.curvature(direction.x) - jacobians.matrix_adjoint(dZ) - a
        if not jacobians.equations:
            return dZ, left
        y = self._structure.multipliers(left)
        return np.concatenate([y, dZ]), left - y @ jacobians.J


class _Triangle(Cholesky):
    """A lower triangular factor that is known already."""

    def __init__(self, lower: Array) -> None:
        self.lower = np.asfortranarray(lower)


def _cholesky(M: Array, attempts: int | None) -> Cholesky:
    diagonal = M.diagonal().copy()
    for shift in _SHIFTS[:attempts]:
        np.fill_diagonal(M, diagonal * (1 + shift))
        try:
            return Cholesky(M.copy().T)
        except LinAlgError:
            continue
    raise LinAlgError("the Schur complement is singular")


def _qr(tall: Array) -> tuple[Array, Array]:
    n = tall.shape[1]
    if not n:
        return tall, np.zeros((0, 0))
    reflectors, factors, *_ = dgeqrf(tall, lwork=64 * n)
    return dorgqr(reflectors, factors, lwork=64 * n)[0], np.triu(reflectors[:n])
