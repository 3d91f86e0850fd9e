"""The merit function F, which is an augmented Lagrangian, and backtracking along a path."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from conesolve.core.arrays import Array
from conesolve.semidefinite.iteration.model import Evaluation, Model, Slopes
from conesolve.semidefinite.matrices.spectrum import Spectrum, eigenvalues

_MOST_HALVINGS = 60


class Merit(NamedTuple):
    """F(.; sigma, y, Z), with (y, Z) as `centre`."""

    model: Model
    sigma: float
    centre: Array

    def __call__(self, point: Evaluation) -> float:
        """Return F at `point`."""
        shifted, m = self.sigma * self.centre - point.constraints, self.model.m
        outside = np.maximum(eigenvalues(self.model.blocks, shifted[m:]), 0)
        return point.f + float(shifted[:m] @ shifted[:m] + outside @ outside) / (2 * self.sigma)

    def multipliers(self, point: Evaluation) -> Array:
        """Return y - g / sigma and [Z - X / sigma]_+, at which grad L is grad F."""
        return projected(self.model, self.centre - point.constraints / self.sigma)


def projected(model: Model, multipliers: Array, bound: float = np.inf) -> Array:
    """Project (y, Z) on the paper's sets C and D, with `bound` as r."""
    spectrum = Spectrum(model.blocks, multipliers[model.m :])
    Z = spectrum.compose(np.clip(spectrum.values, 0, bound))
    return np.concatenate([np.clip(multipliers[: model.m], -bound, bound), Z])


def backtrack(
    model: Model, path: Callable[[float], Array], accepts: Callable[[float, Evaluation], bool]
) -> tuple[float, Evaluation, Slopes] | None:
    """Halve the length along `path` until the point is accepted and all is finite there."""
    for length in 0.5 ** np.arange(_MOST_HALVINGS):
        point = model.point(path(length))
        if point is not None and accepts(length, point):
            slopes = model.slopes(point.x)
            if slopes is not None:
                return float(length), point, slopes
    return None
