"""Recognising that a problem is infeasible or unbounded, and the results that say so."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np
from numpy.linalg import norm

from conesolve.checks.semidefinite import SemidefiniteConditions, infeasibility_error
from conesolve.core.arrays import Array
from conesolve.core.functions import Quadratic
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.semidefinite.iteration.iterate import Iterate
from conesolve.semidefinite.iteration.merit import Merit, projected
from conesolve.semidefinite.iteration.model import Evaluation
from conesolve.semidefinite.problems import NonlinearSDP, SemidefiniteResult

Solve = Callable[[NonlinearSDP], SemidefiniteResult]

PROOF, _LOOSEST = 1e-8, 1e-6  # the second holds once rounding may be what stands in the way
_PATIENCE, _REST = 10, 1e-3
_FAR, _DIVERGED = 1e3, 1e12
_LESS = 1 - 1e-4  # a probe must lower the squared violation to this share
_MOST_ESCAPES = 5

_LOCAL = (
    "The method stopped at an infeasible stationary point: no small step lowers the violation of "
    "the constraints. If they are not convex, another start may still find a feasible point."
)
_RUNS_AWAY = (
    "The iterates stay feasible and grow without bound, so the problem is probably unbounded."
)


class Certificates:
    """Watches the steps of one run for signs that there is no solution."""

    def __init__(self, run: Run, solve: Solve) -> None:
        self._run, self._solve, self._escapes = run, solve, 0

    def examine(
        self, before: Iterate, after: Iterate, idle: int
    ) -> SemidefiniteResult | Iterate | None:
        """Return a final result, or a less infeasible point to start again from, or None.

        `idle` counts the iterations since the run last gained on a solution.
        """
        model, run = after.model, self._run
        # However loose tol is, a far solution must not be taken for none.
        at_rest = norm(after.point.x - before.point.x) <= _REST * norm(after.point.x)
        strict = model.problem.has_affine_constraints and not (at_rest and idle >= _PATIENCE)
        limit = min(run.tol, PROOF if strict else _LOOSEST)
        problem = model.problem
        if (pair := _farkas_pair(before, after, limit, run.tol)) is not None:
            if problem.has_affine_constraints or (better := _less_infeasible(after, pair)) is None:
                return infeasible(after, pair, run)
            self._escapes += 1
            return better if self._escapes <= _MOST_ESCAPES else None
        return self.divergence(before, after, limit)

    def divergence(
        self, before: Iterate, after: Iterate, limit: float = PROOF
    ) -> SemidefiniteResult | None:
        """Return a final result if the step is a ray, or if feasible iterates have run away."""
        model, run = after.model, self._run
        problem, x = model.problem, model.units * after.point.x
        if problem.is_quadratic and norm(after.point.x) > _FAR:
            ray = x - model.units * before.point.x
            if SemidefiniteConditions(problem, ray).ray_error(ray, run.tol) <= min(run.tol, limit):
                return unbounded(problem, ray / norm(ray), self._solve, run)
        elif (
            norm(after.point.x) > _DIVERGED * max(1.0, float(norm(problem.x0 / model.units)))
            and after.point.f < before.point.f
            and after.is_feasible(run.tol)
        ):
            fields = after.fields()
            return run.finish(SemidefiniteResult, Status.NUMERICAL_ERROR, _RUNS_AWAY, **fields)
        return None


def _farkas_pair(before: Iterate, after: Iterate, limit: float, tol: float) -> Array | None:
    """Return the multipliers, or their change, if the check takes that as a certificate."""
    model, point = after.model, after.point
    for pair in (after.multipliers - before.multipliers, after.multipliers):
        if norm(after.slopes.jacobians.adjoint(pair)) < -1e4 * limit * pair @ point.constraints:
            inside, x = projected(model, pair), model.units * point.x
            if infeasibility_error(model.problem, x, model.original(inside), tol) <= limit:
                return inside
    return None


def infeasible(at: Iterate, pair: Array, run: Run) -> SemidefiniteResult:
    """Return the result for a certificate (y, Z) in the model of `at`."""
    model, fields = at.model, at.fields()
    original = model.original(pair)
    y, Z = np.split(original / (norm(original) or 1.0), [model.m])
    proved = model.problem.has_affine_constraints
    return run.finish(
        SemidefiniteResult,
        Status.INFEASIBLE,
        "" if proved else _LOCAL,
        certificate=(y, model.blocks.unpack(Z)),
        point_type="infeasible stationary",
        **fields | ({"objective": inf} if proved else {}),
    )


def unbounded(problem: NonlinearSDP, ray: Array, solve: Solve, run: Run) -> SemidefiniteResult:
    """Return the result for a ray. It needs a feasible point too, which `solve` finds."""
    flat = Quadratic(None, np.zeros(problem.size))
    found = solve(NonlinearSDP(flat, problem.X, problem.x0, A=problem.A, b=problem.b))
    found = replace(found, history=tuple(run.history), iterations=run.iterations)
    if found.status in (Status.INFEASIBLE, Status.TIME_LIMIT):
        return found
    message = "The objective falls without bound along the certificate, from the feasible x."
    changes: dict[str, Any] = {"objective": -inf, "certificate": ray, "point_type": "none"}
    return replace(found, status=Status.UNBOUNDED, message=message, **changes)


def _less_infeasible(at: Iterate, pair: Array) -> Iterate | None:
    """Look for a lower violation around a stationary point, which may be a saddle or a plateau."""
    model, none = at.model, 0 * at.multipliers

    def violation(point: Evaluation | None) -> float:
        return inf if point is None else Merit(model, 1.0, none)(point._replace(f=0.0))

    def downhill() -> Iterator[Evaluation | None]:
        slope = at.slopes.jacobians.adjoint(pair)
        if not (size := norm(slope)):
            return
        last, far = violation(at.point), -pair @ at.point.constraints / size
        for length in np.geomspace(1e-12 * far, far, 13):
            yield (point := model.point(at.point.x + length * slope / size))
            if (now := violation(point)) > last:
                return
            last = now

    x = at.point.x
    directions = np.random.default_rng(0).uniform(-1, 1, (8, x.size)) * np.maximum(1, np.abs(x))
    around = (model.point(x + t * d) for d in directions for t in (0.1, -0.1, 1, -1))
    best = min((*downhill(), *around), key=violation)
    if best is None or not violation(best) < _LESS * violation(at.point):
        return None
    slopes = model.slopes(best.x)
    return None if slopes is None else Iterate(model, best, slopes, none)
