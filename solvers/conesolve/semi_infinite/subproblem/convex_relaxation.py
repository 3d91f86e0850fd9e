"""The relaxation of a convex `NonlinearSIP`, which is a cone program."""

from functools import partial
from math import inf

import numpy as np

from conesolve.checks.semi_infinite import GeneralConditions
from conesolve.core.arrays import Array, largest
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.semi_infinite.general.constraints import Samples, slacks
from conesolve.semi_infinite.general.linearisation import Linearisation, Sizes
from conesolve.semi_infinite.general.program import Cuts, NonlinearSIP
from conesolve.semi_infinite.subproblem.conic_model import ConicModel
from conesolve.semi_infinite.subproblem.general_relaxation import GeneralRelaxation
from conesolve.semi_infinite.subproblem.rounds import USABLE, Iterate
from conesolve.semi_infinite.subproblem.scaling import conditioning, reach

_NOISE = (0.0, 1e-12, 1e-9, 1e-6)  # shares of a ray below which its entries may be zeros


class ConvexRelaxation(GeneralRelaxation):
    """Clarabel solves each subproblem, as a move from the last solution. The first is from 0."""

    def __init__(self, problem: NonlinearSIP, run: Run) -> None:
        super().__init__(problem, run, 0 * problem.x0)
        self._scales, P = self._first_scales, problem.quadratic.P
        model = ConicModel(self.at(self._x), self.cuts.join(self.coarse()), np.diag(self._scales))
        rows = model.G.reshape(-1, problem.size)
        if P.any():
            bends, axes = np.linalg.eigh(P * np.outer(self._scales, self._scales))
            rows = np.vstack([rows, (axes * np.sqrt(bends.clip(0) / bends[-1])).T])
        turn = conditioning(rows)
        self._turned, self._turn = turn is not None, np.eye(problem.size) if turn is None else turn

    def _restart(self, iterate: Iterate[Cuts]) -> None:
        if not self._turned:  # large entries that cancel say nothing about a good move
            self._scales = self.at(self._x).scales

    def _solve_cuts(self) -> Iterate[Cuts]:
        at, seeking, P = self.at(self._x), self.ray is None, self._problem.quadratic.P
        model = ConicModel(at, self.cuts, self._basis(at, self.cuts))
        box = self._box if self._radius < inf else None
        limits = self._accuracy, self._run, self._clarabel_settings(model.G.size)
        found = model.solve(at.gradient() * seeking, P * seeking, box, *limits)
        if found.status is Status.UNBOUNDED:
            return self._iterate(found.move, self.cuts, found)
        last_resort = found.status is Status.NUMERICAL_ERROR and box is not None
        x = at.x + found.move * (found.status in USABLE or last_resort)
        return self._iterate(self._tidied(x), self.cuts, found)

    def _basis(self, at: Linearisation, cuts: Cuts) -> Array:
        """Return columns that are far from dependent, and reach the farthest violated cut."""
        basis = self._scales[:, None] * self._turn
        model = ConicModel(at, cuts, basis)
        norms, misses = np.linalg.norm(model.G, axis=2).max(axis=1), model.misses
        size = float(np.abs(np.linalg.solve(self._turn, at.x / self._scales)).max())
        if not size:
            return basis * min(reach(norms, misses), 1.0 if misses.max() <= 0 else inf)
        return basis * max(self._zoom * size, (misses / norms)[norms > 0].max(initial=0.0))

    def _cut_ray(self, ray: Array) -> bool:
        at, lengths, stopping = self.at(self._x), np.abs(ray) / self._scales, None
        for share in _NOISE:
            clean = ray * (lengths > share * largest(lengths)) / (largest(ray) or 1.0)
            minima, values = self.minima(partial(_gains, at.ray_sizes(clean), clean))
            point = GeneralConditions(at, at.x, minima.take(slice(0)))
            if point.ray_error(clean, self._run.tol) <= self._run.tol:
                self.ray = clean
                return True
            if stopping is None and values[0] < -0.1 * self._run.tol:
                stopping = minima.take(np.flatnonzero(values < 0)[: 2 * ray.size])
        if stopping:
            self.add(stopping)
        return bool(stopping)


def _gains(sizes: Sizes, ray: Array, owner: int, rows: Samples) -> Array:
    """Return the slacks that an affine constraint gains along a ray, in their units."""
    return slacks(rows.A @ ray) / sizes.along(owner, rows)
