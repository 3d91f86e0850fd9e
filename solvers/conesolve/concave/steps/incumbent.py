"""The best feasible point, and the linear programs that improve it and the lower bound."""

from functools import partial
from math import inf, isfinite, nan

import numpy as np

from conesolve.checks.concave_refutation import infeasibility
from conesolve.concave.geometry.halting import BrokenAssumption
from conesolve.concave.geometry.region import Region
from conesolve.concave.geometry.relaxation import Relaxation
from conesolve.concave.problems import ConcaveProgram
from conesolve.concave.steps.descent import descend
from conesolve.concave.steps.minorants import Bound, linear_bound
from conesolve.concave.steps.successive_lps import VertexSearch
from conesolve.core.arrays import Array

_ON_ROWS = 1e-12  # the relative violation of a linear row that is put down to rounding


class Incumbent:
    """The best feasible point `x` so far, its `value`, and the `bound` from an affine minorant."""

    def __init__(self, problem: ConcaveProgram) -> None:
        self.x, self.value, self.bound = np.full(problem.size, nan), inf, Bound()
        self._problem, self._searched = problem, False

    def offer(self, x: Array) -> float:
        """Return f at a feasible point, and keep the point if it is the best."""
        value = self._problem.objective(x)
        if not isfinite(value):
            raise BrokenAssumption(f"f is not finite at the feasible point {x.tolist()}.")
        if value < self.value:
            self.x, self.value = x, value
        return value

    def search(self, region: Region | None, planes: Array) -> None:
        """Improve both bounds by linear programs over the rows and `planes`, once.

        The most useful work comes first, as time may run out.
        """
        problem = self._problem
        if self._searched or not (relaxation := Relaxation(problem, planes)).usable:
            return
        vertices = VertexSearch(problem, relaxation, partial(self._offer_vertex, region))
        self.bound, self._searched = linear_bound(problem, relaxation), True
        self._descend(region)
        before = self.value
        vertices.run()
        if self.value < before:
            self._descend(region)

    def _offer_vertex(self, region: Region | None, x: Array) -> float:
        """Offer a vertex of the relaxation, drawn into the region if need be. Else return inf."""
        if not self._problem.constraints and infeasibility(self._problem, x) <= _ON_ROWS:
            return self.offer(x)
        return inf if region is None else self.offer(region.drawn_in(x).x)

    def _descend(self, region: Region | None) -> None:
        if region is not None and region.curved:
            self.offer(descend(region, region.lower(self.x)).x)
