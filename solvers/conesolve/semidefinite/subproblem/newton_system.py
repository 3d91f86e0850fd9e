"""Newton's equations for the stabilised subproblem, solved by a factorisation or by CG.

With J the Jacobian of the equations, and B that of the matrix in an eigenbasis, they are

    H d - M'm = -residual,    m = -offsets - weights * (M d),    M = [J; B],

for the step d of xi and the step m of both multipliers. Eliminating m leaves a system in d alone.
"""

from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import qr

from conesolve.core.arrays import Array, Indices, Matrix, dense
from conesolve.core.deadline import tick
from conesolve.linalg.dense import Cholesky, lu
from conesolve.linalg.krylov import conjugate_gradients
from conesolve.linalg.operators import explicit, is_operator
from conesolve.semidefinite.matrices.jacobians import Jacobians
from conesolve.semidefinite.matrices.spectrum import Spectrum

Solver = Callable[[Array, Array], tuple[Array, Array]]
"""Maps (residual, offsets) to (d, m). The matrix parts of offsets and m are in the eigenbasis."""

_MOST_ENTRIES = 2e7  # of M and the n x n matrix together, for a factorisation
_CALL_FLOPS = 2e6  # what the interpreter's share of one CG step is worth
_FEWEST_CG, _MOST_CG = 30, 500
_SMALLEST_PIVOT = 1e-11  # relative to its diagonal entry; below it Cholesky has lost its digits
_STIFF = 1e-7  # rows above this share of the heaviest one stay out of the normal equations


class Curvature:
    """The matrix H_k: a symmetric matrix or operator, plus a positive multiple of the identity.

    Unless it is `convex`, the subproblem need not be.
    """

    def __init__(self, matrix: Matrix, shift: float, *, convex: bool = True) -> None:
        self.matrix, self.shift, self.convex = matrix, shift, convex

    def __matmul__(self, step: Array) -> Array:
        return self.matrix @ step + self.shift * step

    @cached_property
    def diagonal(self) -> Array:
        """The size of the diagonal, as a preconditioner."""
        if is_operator(self.matrix):
            probe = np.random.default_rng(0).standard_normal(self.matrix.shape[0])
            return np.full(probe.size, abs(probe @ (self @ probe)) / (probe @ probe))
        return np.abs(self.matrix.diagonal()) + self.shift

    @cached_property
    def array(self) -> Array:
        """The dense matrix."""
        return dense(explicit(self.matrix)) + self.shift * np.eye(self.matrix.shape[0])


class Equations(NamedTuple):
    """The matrix of Newton's equations, with `damping` times the identity added to H."""

    jacobians: Jacobians
    H: Curvature
    spectrum: Spectrum
    weights: Array
    damping: float

    def factorized(self) -> Solver:
        """Factorise the matrix. Raise `LinAlgError` if it is indefinite and H is not convex."""
        M, weights = self.jacobians.rotated(self.spectrum), self.weights
        H = self.H.array + self.damping * np.eye(len(M))
        used = np.flatnonzero(weights > 1e-100)
        heavy = (M if used.size == weights.size else M[:, used]) * np.sqrt(weights[used])
        tick()
        normal = H + heavy @ heavy.T
        least = _SMALLEST_PIVOT * normal.diagonal()
        try:
            factor = Cholesky(normal)
        except LinAlgError:
            if not self.H.convex:
                raise
            return _augmented(M, H, weights, used, heavy)
        if (factor.lower.diagonal() ** 2 < least).any():
            return _augmented(M, H, weights, used, heavy)

        def solve(residual: Array, offsets: Array) -> tuple[Array, Array]:
            step = factor.solve(-residual - M @ offsets)
            return step, -offsets - weights * (step @ M)

        return solve

    def by_cg(self, residual: Array, accuracy: float, budget: int) -> tuple[Array, bool]:
        """Return d for zero offsets, and whether CG reached `accuracy` within `budget` steps."""
        jacobians, H, spectrum, weights, damping = self
        m = jacobians.equations
        weigh = spectrum.multiplier(weights[m:])

        def product(step: Array) -> Array:
            tick()
            image = jacobians.apply(step)
            image[:m] *= weights[:m]
            image[m:] = weigh(image[m:])
            return H @ step + damping * step + jacobians.adjoint(image)

        of_J, of_A = jacobians.column_squares
        diagonal = H.diagonal + damping
        diagonal += of_J * weights[:m].max(initial=0) + of_A * weights[m:].mean()
        return conjugate_gradients(product, diagonal, -residual, accuracy, budget)


class LinearSolver:
    """Chooses how one run solves its equations: by CG until that costs more than factorising."""

    def __init__(self, jacobians: Jacobians, choice: str) -> None:
        n, blocks = jacobians.variables, jacobians.blocks
        rows = jacobians.equations + blocks.size
        self.may_factorize = choice != "cg" and n * (n + rows) <= _MOST_ENTRIES
        self._budget = _MOST_CG
        if self.may_factorize:
            product = sum(8 * len(stack.rows) * stack.order**3 for stack in blocks.stacks)
            factorization = n * n * (rows + n / 3) + 200 * n * rows
            self._budget = int(min(factorization / (product + _CALL_FLOPS), _MOST_CG))
        self.is_direct = self.may_factorize and (choice == "direct" or self._budget < _FEWEST_CG)

    def step(self, equations: Equations, residual: Array, accuracy: float) -> Array:
        """Return d for zero offsets. CG stops at a residual of norm `accuracy`."""
        if not self.is_direct:
            step, converged = equations.by_cg(residual, accuracy, self._budget)
            if converged or not self.may_factorize:
                return step
            self.is_direct = True
        return equations.factorized()(residual, np.zeros(equations.weights.size))[0]


def _augmented(M: Array, H: Array, weights: Array, used: Indices, heavy: Array) -> Solver:
    """Keep the multipliers of the heaviest rows as unknowns, so that 1/sigma is never summed in."""
    squares = np.einsum("ij,ij->j", heavy, heavy)
    is_stiff = squares > _STIFF * squares.max(initial=0)
    stiff, light = used[is_stiff], heavy[:, ~is_stiff]
    root, n = np.sqrt(weights[stiff]), H.shape[0]
    Q, R = qr(heavy[:, is_stiff].T, mode="economic", check_finite=False)
    matrix = np.block([[H + light @ light.T, -R.T], [-R, -np.eye(len(R))]])
    try:
        factor = lu(matrix)
    except LinAlgError:  # every caller refuses a step that is not finite
        factor = partial(np.multiply, np.nan)

    def solve(residual: Array, offsets: Array) -> tuple[Array, Array]:
        apart, others = offsets[stiff] / root, offsets.copy()
        others[stiff] = 0
        inside = apart @ Q
        both = factor(np.concatenate([-residual - M @ others, inside]))
        multipliers = -offsets - weights * (both[:n] @ M)
        outside = apart - Q @ inside
        multipliers[stiff] = root * (Q @ (both[n:] + outside @ Q) - outside)
        return both[:n], multipliers

    return solve
