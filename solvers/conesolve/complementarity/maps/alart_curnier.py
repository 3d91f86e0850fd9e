"""Coulomb's law as the equations of Alart and Curnier, and Gauss-Seidel sweeps over them.

With u = Wr + q and t = r - rho u, each contact must have r = P(t). P takes the positive part of
the normal entry, and projects the tangential ones on the disc whose radius is mu times that.
"""

from math import hypot, sqrt

import numpy as np
import scipy.sparse as sp

from conesolve.compiled import kernel
from conesolve.cones.product import TINY
from conesolve.core.arrays import Array, Matrix, positive
from conesolve.linalg.dense import lu
from conesolve.linalg.operators import scaled


@kernel("contacts")
class ContactEquations:
    """The equations r - P(r - rho u) = 0, in units that make q and each contact's compliance 1.

    W is a dense or a CSR array.

    Attributes
    ----------
    factors
        The scaled W is diag(factors) W diag(factors).
    scale
        Multiplies r to give the problem's own reactions.
    """

    def __init__(self, W: Matrix, q: Array, mu: Array) -> None:
        compliance = positive(np.abs(W.diagonal()).reshape(-1, 3).max(axis=1))
        self.factors = np.repeat(1 / np.sqrt(compliance), 3)
        q = self.factors * q
        size = sqrt(q @ q) or 1.0
        self.scale, self._q, self._mu = size * self.factors, q / size, mu
        self._W = sp.csr_array(scaled(W, self.factors, self.factors))
        own, next_to = np.abs(self._W.diagonal()).reshape(-1, 3), self._W.diagonal(1)[1::3]
        tangential = own[:, 1:].max(axis=1) + np.abs(next_to)
        self._rho = 1 / positive(np.column_stack([own[:, 0], tangential, tangential]))
        self._coupling = np.column_stack([self._W.diagonal(-k)[::3] for k in (1, 2)]).tolist()
        self._rows = []
        for k in range(mu.size):
            rows = self._W[3 * k : 3 * k + 3]
            columns = np.unique(rows.indices)
            self._rows.append((columns, rows.toarray()[:, columns]))

    def residual(self, r: Array) -> float:
        """Return ||r - P(r - rho u)||."""
        return float(np.linalg.norm(self.linearised(r, 0.0)[0]))

    def swept(self, r: Array, sweeps: int) -> Array:
        """Update the contacts in turn to P(r - rho u), each normal entry first."""
        r, free = r.copy(), self._q.reshape(-1, 3)
        steps, mu = self._rho.tolist(), self._mu.tolist()
        for _ in range(sweeps):
            for k, (columns, rows) in enumerate(self._rows):
                u, old = (rows.dot(r[columns]) + free[k]).tolist(), r[3 * k : 3 * k + 3].tolist()
                normal = max(old[0] - steps[k][0] * u[0], 0.0)
                change, (first, second) = normal - old[0], self._coupling[k]
                first = old[1] - steps[k][1] * (u[1] + first * change)
                second = old[2] - steps[k][1] * (u[2] + second * change)
                shrink = min(mu[k] * normal / (hypot(first, second) + TINY), 1.0)
                r[3 * k : 3 * k + 3] = normal, shrink * first, shrink * second
        return r

    def linearised(self, r: Array, proximal: float) -> tuple[Array, Array, Array]:
        """Return the equations' value, and the blocks A and B of their Jacobian A W + B.

        The Jacobian has W + `proximal` I in place of W.
        """
        t = r.reshape(-1, 3) - self._rho * (self._W @ r + self._q).reshape(-1, 3)
        normal, norms = np.maximum(t[:, 0], 0.0), np.hypot(t[:, 1], t[:, 2]) + TINY
        shrink = np.minimum(self._mu * normal / norms, 1.0)
        value = r - np.column_stack([normal, shrink[:, None] * t[:, 1:]]).ravel()
        slip = t[:, 1:] * (((normal > 0) & (shrink < 1)) / norms)[:, None]
        slope = np.zeros((len(t), 3, 3))
        slope[:, 0, 0], slope[:, 1:, 0] = normal > 0, self._mu[:, None] * slip
        slope[:, 1:, 1:] = shrink[:, None, None] * (np.eye(2) - slip[:, :, None] * slip[:, None, :])
        A = slope * self._rho[:, None, :]
        return value, A, np.eye(3) - slope + proximal * A

    def dense_step(self, r: Array, proximal: float) -> Array:
        """Return the Newton step, from a dense LU of the closed contacts' equations."""
        value, A, B = self.linearised(r, proximal)
        closed = A[:, 0, 0] > 0
        entries, count = np.repeat(closed, 3), closed.sum()
        step = -value * ~entries
        if count:
            rows = A[closed] @ self._W.toarray()[entries].reshape(count, 3, r.size)
            jacobian = rows[:, :, entries].reshape(count, 3, count, 3)
            jacobian[np.arange(count), :, np.arange(count)] += B[closed]
            sides = -value[entries] - (rows @ step).ravel()
            step[entries] = lu(jacobian.reshape(3 * count, -1))(sides)
        return step
