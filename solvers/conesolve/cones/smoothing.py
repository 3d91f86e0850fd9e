"""Smoothed projections onto a product of cones, and their derivatives.

A smoothing gamma(s) = mu g(s / mu) of max(s, 0) is applied to the two spectral values of each
block. Both choices of g have gamma(s) - gamma(-s) = s, so one minus a slope is the slope at the
mirrored values, and is computed that way, with no cancellation.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import expit

from conesolve.cones.operator import Eigenvalues, SpectralOperator
from conesolve.cones.product import TINY, ConeProduct, PerBlock
from conesolve.core.arrays import Array

Smoothing = Callable[[PerBlock, PerBlock, float], tuple[PerBlock, Eigenvalues]]
"""Maps the two spectral values and mu to the mean of gamma at them, and to three slopes.

The slopes are gamma' at the two values, then the divided difference between them.
"""


def _square_root(lower: PerBlock, upper: PerBlock, mu: float) -> tuple[PerBlock, Eigenvalues]:
    """Smooth with g(s) = (sqrt(s^2 + 4) + s) / 2."""
    square, low_size, up_size = 4 * mu * mu, abs(lower), abs(upper)
    low_root, up_root = (lower * lower + square) ** 0.5, (upper * upper + square) ** 0.5
    low = 0.5 * ((lower + low_size) + square / (low_root + low_size))
    up = 0.5 * ((upper + up_size) + square / (up_root + up_size))
    both = low + up
    return 0.5 * both, (low / low_root, up / up_root, both / (low_root + up_root))


def _softplus(lower: PerBlock, upper: PerBlock, mu: float) -> tuple[PerBlock, Eigenvalues]:
    """Smooth with g(s) = log(exp(s) + 1)."""
    scaled = np.array([lower, upper]) / mu
    kink, excess = np.maximum(scaled, 0.0), np.log1p(np.exp(-np.abs(scaled)))
    slopes = expit(scaled)
    width = np.maximum(scaled[1] - scaled[0], 1e-17)
    near = np.log1p(slopes[0] * np.expm1(np.minimum(width, 1.0)))
    rise = np.where(width < 1.0, near, (kink[1] - kink[0]) + (excess[1] - excess[0]))
    return 0.5 * mu * (kink + excess).sum(axis=0), (slopes[0], slopes[1], rise / width)


SMOOTHINGS: dict[str, Smoothing] = {"sqrt": _square_root, "softplus": _softplus}


class SmoothedProjection:
    """The smoothed projection P_mu of one point.

    Parameters
    ----------
    cone, point
        The product of cones, and the point to project.
    mu
        The smoothing parameter, at least 1e-100.
    smoothing
        A value of `SMOOTHINGS`.

    Attributes
    ----------
    value
        P_mu(point).
    """

    def __init__(self, cone: ConeProduct, point: Array, mu: float, smoothing: Smoothing) -> None:
        self._cone, self._mu, self._smoothing = cone, mu, smoothing
        self._lower, self._upper, self._tails, self._norms = cone.decompose(point)
        heads, self._slopes = smoothing(self._lower, self._upper, mu)
        self.value = cone.compose(heads, self._tails, self._slopes[2])

    def head_ratios(self) -> PerBlock:
        """Return each block's head of P_mu(point) over that of P_mu(-point)."""
        mirrored = self._smoothing(-self._upper, -self._lower, self._mu)[0]
        return self.value[self._cone.at_heads] / mirrored

    def derivative(self, eps: float = 0.0) -> tuple[SpectralOperator, SpectralOperator]:
        """Return the derivative D of P_mu at the point, and (I - D) + eps D."""
        cone, (lower, upper, rest) = self._cone, self._slopes
        axes = self._tails / cone.spread(self._norms + TINY)
        mirrored = self._smoothing(-self._upper, -self._lower, self._mu)[1]
        other = (mirrored[1] + eps * lower, mirrored[0] + eps * upper, mirrored[2] + eps * rest)
        return SpectralOperator(cone, axes, self._slopes, 1.0), SpectralOperator(
            cone, axes, other, eps
        )
