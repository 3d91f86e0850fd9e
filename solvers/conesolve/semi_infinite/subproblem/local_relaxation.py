"""The relaxation of a `NonlinearSIP` that is not known to be convex."""

from collections.abc import Callable
from math import inf

import numpy as np

from conesolve.core.arrays import Array, largest
from conesolve.core.inputs import as_vector
from conesolve.core.result import Result, Status
from conesolve.core.run import Run
from conesolve.semi_infinite.general.linearisation import Linearisation
from conesolve.semi_infinite.general.program import Cuts, NonlinearSIP
from conesolve.semi_infinite.indices.index_set import NotFinite
from conesolve.semi_infinite.subproblem.conic_model import ConicModel, Step
from conesolve.semi_infinite.subproblem.descent import Descent, last_step
from conesolve.semi_infinite.subproblem.general_relaxation import GeneralRelaxation
from conesolve.semi_infinite.subproblem.rounds import FIRST_RADIUS, Iterate

_MISSED = 1e-5  # a local solver that leaves a cut violated by this much has found no feasible point
_MOST_ESCAPES = 3


class LocalRelaxation(GeneralRelaxation):
    """SLSQP solves each subproblem from the last solution, always within a box."""

    def __init__(self, problem: NonlinearSIP, run: Run) -> None:
        start = run.start.x if isinstance(run.start, Result) else run.start
        x0 = problem.x0 if start is None else as_vector("start", start, problem.size)
        super().__init__(problem, run, x0)
        self._radius = FIRST_RADIUS

    def _restart(self, iterate: Iterate[Cuts]) -> None:
        if iterate.status is Status.INFEASIBLE:  # the violation may be stationary there by chance
            shift = np.random.default_rng(self._rescalings).standard_normal(self._x.size)
            self._x, self._radius = self._origin + shift * self._first_scales, FIRST_RADIUS

    def _solve_cuts(self) -> Iterate[Cuts]:
        start = self.at(self._finite(self._x, self._origin))
        self.fault = None
        at = self._descended(start, Descent.minimise)
        if self._misses(at):
            at = self._descended(start, Descent.restore)
            if self._misses(at):
                return self._infeasible(at)
            further = self._descended(at, Descent.minimise)
            at = at if self._misses(further) else further
        for escapes_left in range(_MOST_ESCAPES, -1, -1):
            scales = self._zoom * at.scales
            found, way_down = last_step(at, self.cuts, scales, self._box, self._accuracy, self._run)
            if way_down is None or not escapes_left or not (lower := self._escaped(at, way_down)):
                break
            at = lower
        x = self._finite(self._tidied(at.x + found.move), at.x)
        return self._iterate(x, self.cuts, found._replace(status=Status.SOLVED))

    def _escaped(self, at: Linearisation, way_down: Array) -> Linearisation | None:
        """Return a lower point that is reached from either side of a saddle."""
        value = self._problem.objective(at.x) - self._run.tol * at.objective_change(at.scales)
        for move in (way_down, -way_down):
            found = self._descended(self.at(self._finite(at.x + move, at.x)), Descent.minimise)
            if self._problem.objective(found.x) < value and not self._misses(found):
                return found
        return None

    def _infeasible(self, at: Linearisation) -> Iterate[Cuts]:
        """Return the point of least violation, with a certificate if the affine cuts have one."""
        if largest((at.x - self._origin) / self._first_scales) < 0.9 * self._radius:
            self._radius = inf  # a larger box would not help
        cuts = self.cuts
        affine = cuts.take(cuts.A.any(axis=(1, 2)) | cuts.b.any(axis=1))
        model = ConicModel(at, affine, np.diag(at.scales))
        found = model.solve(0 * at.x, None, None, self._accuracy, self._run)
        if found.status is Status.INFEASIBLE:
            return self._iterate(at.x, affine, found)
        return self._iterate(
            at.x, cuts, Step(Status.INFEASIBLE, at.x, 0 * cuts.b, 0 * cuts.b[:, 0])
        )

    def _descended(self, at: Linearisation, task: Callable[[Descent], Array]) -> Linearisation:
        descent = Descent(at, self.cuts, at.scales, self._box, self._run)
        x = task(descent)
        self.fault = descent.fault or self.fault
        return self.at(self._finite(x, at.x))

    def _misses(self, at: Linearisation) -> bool:
        return bool(ConicModel(at, self.cuts, np.diag(at.scales)).misses.max() > _MISSED)

    def _finite(self, x: Array, fallback: Array) -> Array:
        """Return x within the bounds, or the first point halfway back that has finite values."""
        x = self._problem.clipped(x)
        for _ in range(10):
            try:
                self.at(x).jacobian(self.cuts)
                self._problem.objective(x)
                return x
            except NotFinite as fault:
                self.fault, x = fault, (x + fallback) / 2
        return fallback

    def _basis(self, at: Linearisation, cuts: Cuts) -> Array:
        return np.diag(self._zoom * at.scales)

    def _cut_ray(self, ray: Array) -> bool:
        return False  # nothing is unbounded within a box
