"""A run on any other problem: into the interior if need be, then along the barrier's path."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.linalg import norm

from conesolve.checks.semidefinite import infeasibility_error
from conesolve.core.arrays import Array, largest
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.semidefinite.interior.barrier import Manner, State, path
from conesolve.semidefinite.interior.curvature import Curvature
from conesolve.semidefinite.interior.functions import Optimality, Restoration
from conesolve.semidefinite.interior.scaling import log_determinant
from conesolve.semidefinite.iteration.certificates import PROOF, Certificates, Solve, infeasible
from conesolve.semidefinite.iteration.iterate import Iterate
from conesolve.semidefinite.iteration.progress import Progress
from conesolve.semidefinite.problems import SemidefiniteResult

_MOST_RESTORATIONS = 6
_JAMMED, _MOST_JAMMED = 0.99, 5  # steps in a row that leave more than this share of the equations
_RESTORED = 0.1  # the share of the violation that a restoration may leave
_MANNERS = (Manner(), Manner(anchoring=1e-6), Manner(strictness=0.01))
_SLOW, _PATIENCE = 0.9, 50  # a restoration ends if this share is left after so many steps
# Without strict complementarity the error of x is the root of the check's, so it gets more steps.
_SETTLED, _SETTLING = 5.0, 10
_FURTHER = 2  # iterations after the check passes, if Phi is not yet at most tol


class NonlinearRun:
    """One run of the barrier method. `solve` finds a feasible point for a ray."""

    def __init__(self, first: Iterate, progress: Progress, run: Run, solve: Solve) -> None:
        self._iterate, self._model, self._progress, self._run = first, first.model, progress, run
        self._certificates = Certificates(run, solve)
        self._curvature = Curvature(first.model)
        self._shift = 0 * first.multipliers
        self._farkas: tuple[float, Callable[[], SemidefiniteResult | bool]] = run.tol, lambda: False

    def result(self) -> SemidefiniteResult | None:
        """Return the result, or None if the iterates stall."""
        is_inside = self._is_interior(self._iterate.point.constraints)
        for _ in range(_MOST_RESTORATIONS):
            if not is_inside and (found := self._restore()) is not True:
                return found or None
            if (result := self._optimize()) or not self._violates_equations():
                return result
            is_inside = False
        return None

    def _optimize(self) -> SemidefiniteResult | None:
        """Follow the path until it ends, or until the steps jam short of the equations."""
        functions, start = Optimality(self._model, self._curvature, self._shift), self._iterate
        point = start.point._replace(constraints=start.point.constraints + self._shift)
        jammed = passed = 0
        for state in path(functions, point, start.slopes, Manner()):
            point = state.point._replace(constraints=state.point.constraints - self._shift)
            before = self._iterate
            after = Iterate(self._model, point, state.slopes, state.multipliers)
            self._record(after, state, restoring=False)
            passed += self._progress.passes(after) or passed > 0
            moved = np.abs(point.x - before.point.x) / np.maximum(1, np.abs(point.x))
            further = _FURTHER if after.original.phi > self._run.tol else 0
            if passed > (_SETTLING if moved.max() > _SETTLED * self._run.tol else further):
                return self._progress.finish(Status.SOLVED)
            if found := self._certificates.divergence(before, after) or self._limit():
                return found
            slow = after.measures.equation_error > _JAMMED * before.measures.equation_error
            jammed = jammed + 1 if slow and state.length < 0.1 and self._violates_equations() else 0
            if jammed >= _MOST_JAMMED:
                break
        return None

    def _restore(self) -> SemidefiniteResult | bool:
        """Lower the violation until X(x) is definite. Say whether that worked, unless the run ends.

        The violation has local minima, and which one a path meets depends on its manner.
        """
        start = self._iterate
        for manner in _MANNERS:
            if found := self._restore_from(start, manner):
                return found
            if self._farkas[0] <= PROOF and self._model.problem.has_affine_constraints:
                break
        return self._farkas[1]()

    def _restore_from(self, start: Iterate, manner: Manner) -> SemidefiniteResult | bool:
        model, run = self._model, self._run
        functions = Restoration(model, self._curvature, start.point)
        x, lowest = np.append(start.point.x, 1.0), [np.inf] * _PATIENCE
        first, slopes = functions.point(x), functions.slopes(x)
        if first is None or slopes is None:
            return False
        for state in path(functions, first, slopes, manner):
            t, pair = state.point.f, functions.pair(state.multipliers)
            point = model.point(state.point.x[:-1]) or start.point
            self._record(Iterate(model, point, functions.inner, 0 * pair), state, restoring=True)
            if found := self._limit():
                return found
            restored = largest(point.constraints[: model.m]) <= _RESTORED * functions.unit
            if restored and self._is_interior(point.constraints - functions.shift(0.1 * abs(t))):
                self._shift = 0 * self._shift
                return True
            if 0 < t * functions.unit <= 1e-4 * run.tol:  # feasible, but with no interior
                self._shift = functions.shift(2 * t)
                return True
            slope = norm(functions.inner.jacobians.adjoint(pair))
            # While mu is large, the anchor hides the negative curvature of a saddle point.
            if state.mu < 1e-6 * t and slope < -1e-3 * pair @ point.constraints:
                x = model.units * point.x
                error = infeasibility_error(model.problem, x, model.original(pair), run.tol)
                if error < self._farkas[0]:
                    self._farkas = error, partial(infeasible, self._iterate, pair, run)
                if error <= min(run.tol, PROOF):
                    break
            lowest.append(min(t, lowest[-1]))
            if lowest[-1] > _SLOW * lowest[-_PATIENCE]:
                break
        return False

    def _record(self, iterate: Iterate, state: State, *, restoring: bool) -> None:
        self._iterate, mu = iterate, state.mu / (1.0 if restoring else self._model.cost)
        self._progress.record(iterate, mu=mu, step_length=state.length, restoring=restoring)

    def _limit(self) -> SemidefiniteResult | None:
        limit = self._run.limit()
        return None if limit is None else self._progress.finish(limit)

    def _is_interior(self, constraints: Array) -> bool:
        return log_determinant(self._model.blocks, constraints[self._model.m :]) > -np.inf

    def _violates_equations(self) -> bool:
        return self._iterate.measures.equation_error > self._run.tol
