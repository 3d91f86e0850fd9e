"""Smoothed projections onto a product of cones, and their derivatives.

A smoothing gamma(s) = mu g(s / mu) of max(s, 0) is applied to the two spectral values of each
block. Both choices of g have gamma(s) - gamma(-s) = s, so one minus a slope is the slope at the
mirrored values, and is computed that way, with no cancellation.
"""

from collections.abc import Callable

import numpy as np

from conesolve.compiled import kernel
from conesolve.cones.operator import SpectralOperator
from conesolve.cones.product import TINY, ConeProduct, PerBlock
from conesolve.core.arrays import Array

Slopes = tuple[PerBlock, PerBlock, PerBlock]
Smoothing = Callable[[PerBlock, PerBlock, float], tuple[PerBlock, Slopes]]
"""Maps the two spectral values and mu to the mean of gamma at them, and to three slopes.

The slopes are gamma' at the two values, then the divided difference between them.
"""


def _square_root(lower: PerBlock, upper: PerBlock, mu: float) -> tuple[PerBlock, Slopes]:
    """Smooth with g(s) = (sqrt(s^2 + 4) + s) / 2."""
    square, low_size, up_size = 4 * mu * mu, abs(lower), abs(upper)
    low_root, up_root = (lower * lower + square) ** 0.5, (upper * upper + square) ** 0.5
    low = 0.5 * ((lower + low_size) + square / (low_root + low_size))
    up = 0.5 * ((upper + up_size) + square / (up_root + up_size))
    both = low + up
    return 0.5 * both, (low / low_root, up / up_root, both / (low_root + up_root))


def _softplus(lower: PerBlock, upper: PerBlock, mu: float) -> tuple[PerBlock, Slopes]:
    """Smooth with g(s) = log(exp(s) + 1)."""
    scaled = np.array([lower, upper]) / mu
    decay = np.exp(-np.abs(scaled))
    kink, excess = np.maximum(scaled, 0.0), np.log1p(decay)
    slopes = np.where(scaled > 0, 1.0, decay) / (1 + decay)
    width = np.maximum(scaled[1] - scaled[0], 1e-17)
    near = np.log1p(slopes[0] * np.expm1(np.minimum(width, 1.0)))
    rise = np.where(width < 1.0, near, (kink[1] - kink[0]) + (excess[1] - excess[0]))
    return 0.5 * mu * (kink + excess).sum(axis=0), (slopes[0], slopes[1], rise / width)


SMOOTHINGS: dict[str, Smoothing] = {"sqrt": _square_root, "softplus": _softplus}


@kernel("cones")
def smoothed_projection(cone: ConeProduct, point: Array, mu: float, smoothing: str) -> Array:
    """Return P_mu(point), for a mu of at least 1e-100 and a key of `SMOOTHINGS`."""
    lower, upper, tails, _ = cone.decompose(point)
    heads, slopes = SMOOTHINGS[smoothing](lower, upper, mu)
    return cone.compose(heads, tails, slopes[2])


@kernel("cones")
def smoothed_slopes(
    cone: ConeProduct, point: Array, mu: float, smoothing: str
) -> tuple[Array, Array, Array]:
    """Return the axes of the derivative D of P_mu, its eigenvalues, and those of I - D."""
    lower, upper, tails, norms = cone.decompose(point)
    slopes = SMOOTHINGS[smoothing](lower, upper, mu)[1]
    up, low, rest = SMOOTHINGS[smoothing](-upper, -lower, mu)[1]
    d, c = np.array([slopes, (low, up, rest)]).reshape(2, 3, cone.count)
    return tails / cone.spread(norms + TINY), d, c


def smoothed_derivative(
    cone: ConeProduct, point: Array, mu: float, smoothing: str, eps: float = 0.0
) -> tuple[SpectralOperator, SpectralOperator]:
    """Return the derivative D of P_mu at the point, and (I - D) + eps D."""
    axes, d, c = smoothed_slopes(cone, point, mu, smoothing)
    return SpectralOperator(cone, axes, d, 1.0), SpectralOperator(cone, axes, c + eps * d, eps)
