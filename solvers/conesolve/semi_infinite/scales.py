"""The units of a semi-infinite program, from its rows on a grid."""

import numpy as np

from conesolve.cones import ConeProduct
from conesolve.core.arrays import Array, Indices
from conesolve.core.units import LOOSE, Magnitudes, Units, rates_of

_FEW_PIECES = 16  # up to here, one product for all pieces is faster than picking each row's


class Scales:
    """The units of the finite program that has one row per piece of T, with its largest entries.

    Attributes
    ----------
    heights
        Per piece, the largest magnitude of each variable's coefficients.
    ceilings
        Per piece, |a|'|x| for the largest x that the right-hand side of any piece calls for.
    """

    def __init__(self, c: Array, cone: ConeProduct, A: Array, b: Array, pieces: int) -> None:
        tie, magnitudes = cone.block_maxima, np.abs(A.T).reshape(c.size, pieces, -1)
        self.heights, b = magnitudes.max(axis=2).T, b.reshape(pieces, -1)
        # Where b is very negative its row is loose, and says nothing of the size of x.
        middle = b.shape[1] // 2
        pushes, typical = b.max(axis=1), np.partition(np.abs(b), middle)[:, middle]
        sides = np.where(pushes > 0, np.maximum(pushes, LOOSE * typical), typical)
        self.units = Units(Magnitudes(self.heights), sides, tie(np.abs(c)), tie_variables=tie)
        self._shares = rates_of(self.heights)
        furthest = (sides[:, None] * self._shares).max(axis=0)
        self.ceilings = self.heights @ np.maximum(furthest, self.units.x)

    def sizes(self, pieces: Indices, A: Array) -> Array:
        """Return the unit of each row's piece, lessened where the row is below the piece's."""
        if len(self._shares) <= _FEW_PIECES:
            squares = (np.square(A) @ np.square(self._shares).T)[np.arange(len(A)), pieces]
        else:
            shares = A * self._shares[pieces]
            squares = np.einsum("ij,ij->i", shares, shares)
        return np.sqrt(np.minimum(squares, 1.0)) * self.units.rows[pieces]
