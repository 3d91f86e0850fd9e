"""The steps of `quasi_newton`, which keep Ax = b and y = c - A'z.

What is left to solve is Phi_mu = x - P_mu(x - y) = 0. With D the derivative of P_mu, C = I - D and
G = D / C, the Newton step is

    A G A' dz = b - A (x - Phi_mu / C),    dy = -A'dz,    dx = -Phi_mu / C + G A'dz.

The right-hand side is formed in double precision and holds what is left of b - Ax. So each step
also refines the one before it, and the factor of A G A' may be old, or in single precision.
"""

from math import sqrt

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from conesolve.compiled import kernel
from conesolve.cones import ConeProduct, SpectralOperator, smoothed_projection, smoothed_slopes
from conesolve.core.arrays import Array, positive

_SWEEPS, _EVEN = 3, 4.0  # equilibration ends once the columns' weights move alike within this
_SHIFTS = (1e-15, 1e-12, 1e-9)  # of the diagonal, tried in turn, as rows may depend on each other
_LEAST_SINGLE_PIVOT = 1e-5  # against its diagonal entry
_NOISE = 1e-4  # y is scaled by at least this share of ||c||, or its rounding error would dominate
_BACKTRACKING, _DECREASE, _SHORTEST_STEP = 0.6, 0.01, 1e-3


@kernel("feasible")
class FeasibleSystem:
    """A dense cone program with at least one row, and an iterate (x, y, z) of it.

    The columns are equilibrated with one factor per cone. The first iterate has the x and y of
    least norm, each scaled to a mean square of 1 per cone. The first Cholesky factor is that of
    AA', with D = C.

    Attributes
    ----------
    residual
        The root mean square per cone of x - P(x - y).
    single
        Whether factors are in single precision. The first that is too ill-conditioned ends that.
    """

    def __init__(self, A: Array, b: Array, c: Array, cone: ConeProduct, single: bool) -> None:
        self._A, self._cone, self.single, (m, n) = A, cone, single, A.shape
        groups = np.append(cone.owner, cone.count + np.arange(n - cone.dim))
        squares, columns, sizes = A * A, np.ones(n), np.bincount(groups)
        for _ in range(_SWEEPS):
            rows = 1 / positive(squares @ columns)
            before = columns
            columns = 1 / positive(np.bincount(groups, rows @ squares) / sizes)[groups]
            if (moves := columns / before).max() < _EVEN * moves.min():
                break
        del squares
        self._rows, self._columns, self._root = np.sqrt(rows), np.sqrt(columns), sqrt(sizes.size)
        halves = np.full((3, cone.count), 0.5)
        self._factor(np.zeros(cone.dim), halves, halves, 0.5, 0.5)

        b, c = self._rows * b, self._columns * c
        x, z = self._pull(self._solve(b)), self._solve(self._push(c))
        y = c - self._pull(z)
        self._primal = sqrt(x @ x) / self._root or 1.0
        self._dual = max(sqrt(y @ y), _NOISE * sqrt(c @ c)) / self._root or 1.0
        self._b, self._c, self._parts = b / self._primal, c / self._dual, (n, 2 * n)
        self._accept(np.concatenate([x / self._primal, y / self._dual, z / self._dual]))
        self._updates: list[tuple[Array, Array]] = []
        self._taken = self._proposed = np.zeros(2 * n + m)

    def point(self) -> tuple[Array, Array, Array]:
        """Return x, y and z in the program's own units."""
        x, y, z = np.split(self._w, self._parts)
        columns, dual = self._columns, self._dual
        return self._primal * columns * x, dual * y / columns, dual * self._rows * z

    def move_to(self, x: Array, z: Array) -> bool:
        """Before any step, go to z and to x projected on Ax = b, if that lowers the residual."""
        x, z = x / (self._primal * self._columns), z / (self._dual * self._rows)
        x = x + self._pull(self._solve(self._b - self._push(x)))
        w = np.concatenate([x, self._c - self._pull(z), z])
        if is_better := self._merit(w, 0.0) <= self._merit(self._w, 0.0):
            self._accept(w)
        return is_better

    def factor(self, mu: float, floor: float) -> None:
        """Factor A G A' at the iterate, with `floor` added to the eigenvalues of D and C."""
        x, y, _ = np.split(self._w, self._parts)
        axes, d, c = smoothed_slopes(self._cone, (x - y)[: self._cone.dim], mu, "sqrt")
        self._factor(axes, d + floor, c + floor, 1 + floor, floor)

    def newton_step(self, mu: float) -> None:
        """Take a step towards Phi_mu = 0 with the present factor, damped by Armijo's rule."""
        miss = self._miss(self._w, mu)
        step, before, length = self._direction(miss), sqrt(miss @ miss), 1.0
        while length > _SHORTEST_STEP:
            if self._merit(self._w + length * step, mu) <= (1 - _DECREASE * length) * before:
                break
            length *= _BACKTRACKING
        self._updates, self._taken, self._proposed = [], length * step, step
        self._accept(self._w + self._taken)

    def broyden_step(self, mu: float) -> float:
        """Try a full step with Broyden's update of the factor, and keep it if ||Phi_mu|| falls.

        Return the ratio of that norm after the step to the norm before it.
        """
        miss, last, xy = self._miss(self._w, mu), self._taken, slice(self._parts[1])
        step = self._direction(miss)
        for correction, taken in self._updates:
            step += (taken[xy] @ step[xy]) * correction
        change = self._proposed - step
        correction = (last - change) / (last[xy] @ change[xy])
        step += (last[xy] @ step[xy]) * correction
        ratio = self._merit(self._w + step, mu) / np.sqrt(miss @ miss)
        if ratio < 1:
            self._updates.append((correction, last))
            self._taken = self._proposed = step
            self._accept(self._w + step)
        return float(ratio)

    def _accept(self, w: Array) -> None:
        self._w = w
        self.residual = self._merit(w, 0.0) / self._root

    def _miss(self, w: Array, mu: float) -> Array:
        """Return Phi_mu, which is y for a free variable."""
        n, dim = self._parts[0], self._cone.dim
        x, miss = w[:dim], w[n : 2 * n].copy()
        miss[:dim] = x - smoothed_projection(self._cone, x - miss[:dim], max(mu, 1e-100), "sqrt")
        return miss

    def _merit(self, w: Array, mu: float) -> float:
        miss = self._miss(w, mu)
        return sqrt(miss @ miss)

    def _direction(self, miss: Array) -> Array:
        dx = -self._over_c.apply(miss)
        dz = self._solve(self._b - self._push(self._w[: dx.size] + dx))
        pulled = self._pull(dz)
        return np.concatenate([dx + self._G.apply(pulled), -pulled, dz])

    def _push(self, x: Array) -> Array:
        return self._rows * (self._A @ (self._columns * x))

    def _pull(self, z: Array) -> Array:
        return self._columns * ((self._rows * z) @ self._A)

    def _factor(self, axes: Array, d: Array, c: Array, free_d: float, free_c: float) -> None:
        self._G = SpectralOperator(self._cone, axes, d / c, free_d / free_c)
        self._over_c = SpectralOperator(self._cone, axes, 1 / c, 1 / free_c)
        root = SpectralOperator(self._cone, axes, np.sqrt(d / c), sqrt(free_d / free_c))
        B = root.apply(self._A)
        B *= self._columns
        B *= self._rows[:, None]
        self.single = self.single and self._cholesky(B.astype(np.float32), 0.0, _LEAST_SINGLE_PIVOT)
        if not (self.single or any(self._cholesky(B, shift, 0.0) for shift in _SHIFTS)):
            raise LinAlgError("the system is not positive definite")

    def _cholesky(self, B: Array, shift: float, least_pivot: float) -> bool:
        """Factor BB' in the precision of B, and say whether the pivots are large enough."""
        S = get_blas_funcs("syrk", (B,))(1.0, B.T, trans=1, lower=1)
        diagonal = positive(S.diagonal() * (1 + shift))
        np.fill_diagonal(S, diagonal)
        self._L, failed = get_lapack_funcs("potrf", (S,))(S, lower=1, overwrite_a=1, clean=0)
        self._trsv = get_blas_funcs("trsv", (S,))
        return not failed and bool((self._L.diagonal() ** 2 > least_pivot * diagonal).all())

    def _solve(self, rhs: Array) -> Array:
        size = np.abs(rhs).max() or 1.0  # keeps it within the range of single precision
        half = self._trsv(self._L, rhs / size, lower=1)
        return size * self._trsv(self._L, half, lower=1, trans=1).astype(float)
