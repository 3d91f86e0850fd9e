"""The Newton system of a cone program with a dense A: reduced solves, checked and backed up."""

import numpy as np
from numpy.linalg import LinAlgError

from conesolve.complementarity.newton_systems.general import Inverse, NewtonSolver
from conesolve.complementarity.newton_systems.one_cone import OneCone
from conesolve.complementarity.newton_systems.reduced import ManyCones, with_image
from conesolve.cones import ConeProduct, SpectralOperator
from conesolve.core.arrays import Array
from conesolve.linalg.dense import lu

# A step is refined until its residual is this small against the right-hand side,
_ACCURATE = 1e-7
# and the stable factorisation takes over if that needs more solves than this.
_MOST_SOLVES = 3
# The stable factorisation eliminates only directions whose G = D / E is below this.
_STIFF = 1e3


class StructuredSolver(NewtonSolver):
    """Cholesky of the reduced system, with a stable LU for when that loses accuracy."""

    def __init__(self, A: Array, cone: ConeProduct) -> None:
        self._A = A
        alone = cone.count == 1 and cone.dim == A.shape[1]
        self._reduced: OneCone | ManyCones | None = OneCone(A) if alone else ManyCones(A, cone)

    def inverse(self, E: SpectralOperator, D: SpectralOperator) -> Inverse:
        """Return the function that solves the system. Its first call factors it."""
        factored: Inverse | None = None

        def solve(rhs: Array) -> tuple[Array, Array]:
            nonlocal factored
            if self._reduced is not None:
                try:
                    factored = factored or self._reduced.inverse(E, D)
                    step, image, accurate = _refined(factored, E.free, D, rhs)
                except LinAlgError:
                    accurate = False
                if accurate:
                    return step, image
                # Conditioning only gets worse as the smoothing falls.
                self._reduced = factored = None
            factored = factored or _stable_inverse(self._A, E, D)
            return _refined(factored, E.free, D, rhs)[:2]

        return solve


def _refined(
    inverse: Inverse, eps: float, D: SpectralOperator, rhs: Array
) -> tuple[Array, Array, bool]:
    """Solve with iterative refinement, and say whether the step is accurate."""
    target = _ACCURATE**2 * rhs.dot(rhs)
    step, image = inverse(rhs)
    for _ in range(_MOST_SOLVES):
        miss = rhs - step - D.apply(image - (1 - eps) * step)
        if miss.dot(miss) <= target:
            return step, image, True
        correction, its_image = inverse(miss)
        step, image = step + correction, image + its_image
    return step, image, False


def _stable_inverse(A: Array, E: SpectralOperator, D: SpectralOperator) -> Inverse:
    """Factor by pivoted LU in the eigenbasis of D, with the stiff directions kept as unknowns."""
    rows, columns = A.shape
    turned = D.rotate(A)
    e, d = E.diagonal(columns), D.diagonal(columns)
    g = d / e
    # More stiff directions than this are not needed to span the rows, and would swell the LU.
    stiffest = np.argsort(-g, kind="stable")[: max(2 * rows, 1000)]
    stiff = stiffest[g[stiffest] > _STIFF]
    soft_inverse = 1.0 / e
    soft_inverse[stiff] = g[stiff] = 0.0
    kept, scaled = turned[:, stiff], turned * np.sqrt(g)
    schur = scaled @ scaled.T + E.free * np.eye(rows)
    system = np.block([[np.diag(e[stiff]), -d[stiff, None] * kept.T], [kept, schur]])
    factor = lu(system)

    def solve(rhs: Array) -> tuple[Array, Array]:
        r = D.rotate(rhs[:columns])
        dx = soft_inverse * r
        both = factor(np.concatenate([r[stiff], rhs[columns:] - turned @ dx]))
        dz = both[stiff.size :]
        dx += g * (dz @ turned)
        dx[stiff] = both[: stiff.size]
        return with_image(A, D.rotate(dx, back=True), dz, dz @ A)

    return solve
