"""A box problem's map with its Jacobian, and the lengths that F and the bounds suggest."""

from copy import copy
from functools import cached_property

import numpy as np

from conesolve.complementarity.box.differences import BoxDifferences
from conesolve.complementarity.problems import BoxComplementarity
from conesolve.core.arrays import Array, Matrix
from conesolve.core.functions import as_in_numpy, returned_matrix
from conesolve.core.memory import per_problem

_LENGTHS = 10.0 ** np.arange(-14, 15)


class BoxMap:
    """F within the bounds.

    Attributes
    ----------
    anchor, constants
        The point of the box nearest to 0, and |F| there. That is infinite where F is undefined.
    lengths
        The least power of 10 that x must move from the anchor for a typical F_i to change by half
        its size, or 1 if there is none, and at most the width of the box.
    """

    def __init__(self, problem: BoxComplementarity) -> None:
        self._problem, self.lb, self.ub = copy(problem), problem.lb, problem.ub
        self.anchor = np.clip(0.0, self.lb, self.ub)
        self._shares = np.random.default_rng(0).uniform(0.5, 1.0, problem.size)
        at_anchor = self.value(self.anchor)
        self.constants = np.where(np.isfinite(at_anchor), np.abs(at_anchor), np.inf)
        self.lengths = np.minimum(self._length(at_anchor), self.ub - self.lb)

    def value(self, x: Array) -> Array:
        """Return F(x), with NaN where Python's own arithmetic refuses it."""
        return as_in_numpy(self._problem.value, x.shape, x, overflow=np.nan)  # its sign is unknown

    def derivative(self, x: Array) -> Matrix:
        """Return the Jacobian at x, which need not be finite."""
        if (jacobian := self._problem.jacobian) is None:
            return self.differences(x)
        return returned_matrix("jacobian", jacobian(x.copy()), x.size, x.size)

    @cached_property
    def differences(self) -> BoxDifferences:
        """The function that gives the Jacobian by differences."""
        generic = self.inside(self.anchor, self.lengths * self._shares)
        return BoxDifferences(self.value, self.lb, self.ub, generic, self.lengths)

    def inside(self, x: Array, margins: Array) -> Array:
        """Move x to at least `margins` from its bounds, or to the middle if the box is narrower."""
        margins = np.minimum(margins, (self.ub - self.lb) / 2)
        return np.clip(np.clip(x, self.lb + margins, self.ub - margins), self.lb, self.ub)

    def _length(self, at_anchor: Array) -> float:
        telling = (self.constants > 0) & (self.constants < np.inf) & (self.lb < self.ub)
        inward = np.where(self.ub - self.anchor >= self.anchor - self.lb, 1, -1) * self._shares
        for length in _LENGTHS if telling.any() else ():
            change = (
                self.value(np.clip(self.anchor + length * inward, self.lb, self.ub)) - at_anchor
            )
            if not np.median(np.abs(change[telling]) / self.constants[telling]) < 0.5:
                return length
        return 1.0


box_map = per_problem(BoxMap)
