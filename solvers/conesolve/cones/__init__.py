"""Products of second-order cones: projections, their smoothings and derivatives."""

from conesolve.cones.operator import SpectralOperator
from conesolve.cones.product import ConeProduct
from conesolve.cones.smoothing import (
    SMOOTHINGS,
    smoothed_derivative,
    smoothed_projection,
    smoothed_slopes,
)

__all__ = [
    "SMOOTHINGS",
    "ConeProduct",
    "SpectralOperator",
    "smoothed_derivative",
    "smoothed_projection",
    "smoothed_slopes",
]
