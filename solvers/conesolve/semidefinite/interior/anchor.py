"""What keeps the barrier from pulling the iterates away."""

from typing import NamedTuple

import numpy as np

from conesolve.core.arrays import Array
from conesolve.semidefinite.interior.scaling import Scaling
from conesolve.semidefinite.matrices.blocks import Blocks
from conesolve.semidefinite.matrices.jacobians import Jacobians


class Anchor(NamedTuple):
    """The terms <C, X(x)> + sum of pull_j (x_j - origin_j)^2 / 2 that are added to -log det X(x).

    Alone, -log det X rewards a large X: in controller design it drives the gain up, into valleys
    that take hundreds of steps to leave. With C = inv(X(origin)) the sum is least at the origin,
    so the central path begins there, and the objective falls along it.
    """

    blocks: Blocks
    origin: Array
    C: Array

    @classmethod
    def at(cls, blocks: Blocks, x: Array, X: Array) -> "Anchor":
        """Anchor at x, where the packed X is definite."""
        scaling = Scaling(
            blocks, X, blocks.identity * blocks.congruence(X[blocks.diagonal] ** -0.5)
        )
        return cls(blocks, x, scaling.multiplier(np.ones(scaling.values.size)))

    @property
    def pull(self) -> Array:
        """The weights that let each variable move by about its own size."""
        return np.maximum(1.0, np.abs(self.origin)) ** -2

    def __call__(self, x: Array, X: Array) -> float:
        """Return the terms' value."""
        return float(self.C @ X + self.pull @ (x - self.origin) ** 2 / 2)

    def gradient(self, x: Array, jacobians: Jacobians) -> Array:
        """Return their gradient."""
        return jacobians.matrix_adjoint(self.C) + self.pull * (x - self.origin)

    def moved(self, x: Array, X: Array) -> "Anchor":
        """Follow the iterates. C only shrinks, where X has grown, so that mu C tends to zero."""
        try:
            scaling = Scaling(self.blocks, X, self.C)
        except np.linalg.LinAlgError:  # X has shrunk so far that rounding hides it beside C
            return self._replace(origin=x)
        return Anchor(self.blocks, x, scaling.multiplier(np.minimum(scaling.values**2, 1)))
