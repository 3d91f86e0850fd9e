"""The reduced Newton system when all variables lie in one cone.

Apart from its border of two unknowns t, the system of `reduced` is then a multiple of
AA' + shift I, and only the shift changes from step to step. It starts far above AA' and ends far
below. So conjugate gradients solve most steps in O(mn), preconditioned at first by the shift alone
and later by an earlier step's Cholesky factor.
"""

from collections.abc import Callable
from functools import cached_property, partial
from math import isnan, nan, sqrt

import numpy as np
from scipy.linalg.blas import dsymv, dsyrk

from conesolve.compiled import kernel
from conesolve.complementarity.newton_systems.general import Inverse
from conesolve.complementarity.newton_systems.reduced import with_image
from conesolve.cones import SpectralOperator
from conesolve.core.arrays import Array, Operator
from conesolve.linalg.dense import Cholesky

# A factorisation costs about as much as one conjugate-gradient step per this many rows.
_ROWS_PER_STEP = 25
_FEWEST_STEPS = 5
_ACCURATE = 1e-9
_NEGLIGIBLE = 1e-30
# The first factor is taken at this multiple of the shift, to serve the smaller ones to come.
_AHEAD = 1e-3

Solution = tuple[float, float, Array]
"""The two entries of t, and dz times the weight of AA'."""


@kernel("one_cone")
class OneCone:
    """Solves the Newton systems of a dense cone program over a single cone."""

    def __init__(self, A: Array) -> None:
        self._A, self._head_column = A, A[:, 0].copy()
        self._gram = dsyrk(1.0, A.T, trans=1, lower=1)
        self._work, self._factored_shift = np.empty_like(self._gram), nan
        self._budget = len(A) // _ROWS_PER_STEP
        self._spent = 0

    def inverse(self, E: SpectralOperator, D: SpectralOperator) -> Inverse:
        """Return the function that solves the system."""
        A, axis, e, d = self._A, D.axes, E.eigenvalues[:, 0], D.eigenvalues[:, 0]
        weight = max(d[2] / e[2], _NEGLIGIBLE * E.free)  # a softplus slope can underflow
        along = A.dot(axis)
        columns = (self._head_column - along, self._head_column + along)
        coupling = (0.5 * (d[0] / weight - e[0]), 0.5 * (d[1] / weight - e[1]))
        bordered = partial(_bordered, columns, coupling, e)

        def solve(rhs: Array) -> tuple[Array, Array]:
            r = rhs[: axis.size]
            head, axial = r[0], r.dot(axis)
            dx = (r - axial * axis) / e[2]
            dx[0] = 0.0
            sides = (0.5 * (head - axial), 0.5 * (head + axial), rhs[axis.size :] - A.dot(dx))
            lower, upper, weighted = self._solve(bordered, sides, E.free / weight)
            dz = weighted / weight
            pulled = dz.dot(A)
            dx += weight * pulled + (upper - lower) * axis
            dx[0] += lower + upper
            return with_image(A, dx, dz, pulled)

        return solve

    @cached_property
    def _gram_norm(self) -> float:
        """A bound on the norm of AA', of which one triangle is stored."""
        entries = self._gram.ravel("F")
        return sqrt(2 * entries.dot(entries))

    def _solve(
        self, bordered: Callable[..., Callable[..., Solution]], sides: Solution, shift: float
    ) -> Solution:
        found = None
        if self._budget >= _FEWEST_STEPS and shift > self._gram_norm:
            scale = partial(np.multiply, 1 / sqrt(shift))
            gram = partial(dsymv, 1.0, self._gram, lower=1)
            found = self._iterate(bordered(scale, scale), gram, sides)
        elif self._budget >= _FEWEST_STEPS and self._spent < self._budget:
            if isnan(self._factored_shift):
                self._factor(_AHEAD * shift)
            nearby = bordered(self._cholesky.forward, self._cholesky.backward)
            found = self._iterate(nearby, partial(np.multiply, shift - self._factored_shift), sides)
        if found is not None:
            return found
        if shift != self._factored_shift:
            self._factor(shift)
        return bordered(self._cholesky.forward, self._cholesky.backward)(*sides)

    def _factor(self, shift: float) -> None:
        self._work[...], self._factored_shift, self._spent = self._gram, shift, 0
        self._cholesky = Cholesky(self._work, shift)

    def _iterate(
        self, nearby: Callable[..., Solution], difference: Operator, sides: Solution
    ) -> Solution | None:
        """Solve by conjugate gradients, or return None if a new factor would cost less.

        `nearby` solves a system whose matrix is this one's less `difference`. Both have the same
        border, so every iterate meets the border's equations.
        """
        t1, t2, dz = nearby(*sides)
        residual, enough = -difference(dz), _ACCURATE**2 * sides[2].dot(sides[2])
        p1 = p2 = 0.0
        direction = nearby_image = np.zeros(dz.size)
        before = 1.0
        for step in range(self._budget):
            if residual.dot(residual) <= enough:
                self._spent += max(0, step - _FEWEST_STEPS)  # a new factor would soon need some too
                return t1, t2, dz
            z1, z2, z = nearby(0.0, 0.0, residual)
            product = residual.dot(z)
            keep, before = product / before, product
            p1, p2, direction = z1 + keep * p1, z2 + keep * p2, z + keep * direction
            nearby_image = residual + keep * nearby_image
            image = nearby_image + difference(direction)
            length = product / direction.dot(image)
            t1, t2, dz = t1 + length * p1, t2 + length * p2, dz + length * direction
            residual = residual - length * image
        return None


def _bordered(
    columns: tuple, coupling: tuple, e: Array, forward: Operator, backward: Operator
) -> Callable[[float, float, Array], Solution]:
    """Return the solver of L L' with its border, given the solves with L and L'."""
    f1, f2, (k1, k2) = forward(columns[0]), forward(columns[1]), coupling
    cross = f1.dot(f2)
    b11, b12, b21, b22 = e[0] + k1 * f1.dot(f1), k1 * cross, k2 * cross, e[1] + k2 * f2.dot(f2)
    determinant = b11 * b22 - b12 * b21

    def solve(r1: float, r2: float, s: Array) -> Solution:
        half = forward(s)
        r1, r2 = r1 + k1 * f1.dot(half), r2 + k2 * f2.dot(half)
        t1, t2 = (b22 * r1 - b12 * r2) / determinant, (b11 * r2 - b21 * r1) / determinant
        return t1, t2, backward(half - t1 * f1 - t2 * f2)

    return solve
