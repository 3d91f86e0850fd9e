"""A primal-dual interior-point method for box complementarity, finished on the active set."""

from collections.abc import Iterator
from contextlib import suppress
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError

from conesolve.checks.complementarity import over_box
from conesolve.complementarity.box.box_map import BoxMap, box_map
from conesolve.complementarity.box.steps import Interior, Path, factored
from conesolve.complementarity.problems import BoxComplementarity, ComplementarityResult
from conesolve.core.arrays import Array, Matrix, largest, positive
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import as_vector
from conesolve.core.method import Method, NoSettings
from conesolve.core.result import Check, Result, Status
from conesolve.core.run import Run

# A map that is not monotone can trap an attempt. The next starts this many lengths away.
_RADII = (3.0, 0.3, 10.0, 1.0, 100.0, 3.0, 0.03, 1e3, 10.0, 1.0, 1e5, 30.0)
_PATIENCE = 15  # steps in which neither the error nor mu halves
_FINISHING_STEPS = 5
_FARTHEST = 1e7  # the most units between the bounds and the start
_AFFINE = 1e-3  # F counts as affine over a move if its relative error of linearisation is less
_LIGHTEST = 1e-14  # the proximal weight that keeps a singular Jacobian solvable
_STALLED = (
    "Newton's method stalled from every start, with the check at {:.1e}. The problem may have no "
    "solution, or be far from monotone: give a start near a solution."
)


class _Measured(NamedTuple):
    """The check's residual at a point, and the units of x and of F in its second test."""

    error: float
    x: Array
    rows: Array


def _measured(F: BoxMap, x: Array, jacobian: Matrix) -> _Measured:
    natural = over_box(F, x, jacobian)
    of_x, of_F = natural.factors()
    return _Measured(Check(natural.residuals(), 0.0).residual, 1 / of_x, 1 / of_F)


def interior_point(problem: BoxComplementarity, settings: NoSettings, run: Run) -> Result:
    """Follow the central path from one start after another, until a point passes the check."""
    F = box_map(problem)
    best, least = F.anchor, inf

    def finish(status: Status, message: str = "") -> Result:
        fields = {"x": best, "y": F.value(best), "z": np.zeros(0)}
        return run.finish(ComplementarityResult, status, message, **fields)

    for x, error, is_final in _iterates(F, run):
        run.record(x, residual=error)
        if error <= least or (is_final and error <= run.tol):
            best, least = x, error
        if (is_final and error <= run.tol) or (least <= run.tol and run.limit()):
            return finish(Status.SOLVED)
        if limit := run.limit():
            return finish(limit)
    if not run.history:
        raise InvalidProblem("F is not finite at any point tried; pass another as start")
    if least <= run.tol:
        return finish(Status.SOLVED)
    return finish(Status.NUMERICAL_ERROR, _STALLED.format(least))


def _iterates(F: BoxMap, run: Run) -> Iterator[tuple[Array, float, bool]]:
    """Yield points with their errors, and whether each may end the solve if it passes."""
    origin, rng = F.anchor, np.random.default_rng(0)
    margins = lengths = _lengths(F)
    if run.start is not None:
        given = run.start.x if isinstance(run.start, Result) else run.start
        origin = np.clip(as_vector("start", given, origin.size), F.lb, F.ub)
        margins = 0.01 * margins
        yield from _on_active_set(F, origin, run)
    yield from _along_path(F, F.inside(origin, margins), lengths, run)
    for radius in _RADII:
        steps = radius * lengths * rng.uniform(-1, 1, origin.size)
        yield from _along_path(F, F.inside(origin + steps, np.abs(steps) / 2), lengths, run)


def _lengths(F: BoxMap) -> Array:
    """Guess how far each variable has to go: its unit, or Newton's step if F is affine over that.

    From a start that is much too near the bounds, the steps along the path are short.
    """
    x = F.inside(F.anchor, F.lengths)
    if not np.isfinite(value := F.value(x)).all():
        return F.lengths
    measures = _measured(F, x, jacobian := F.derivative(x))
    units, rows = np.maximum(measures.x, F.lengths), positive(measures.rows)
    with suppress(LinAlgError):
        step = factored(jacobian, rows / units / _FARTHEST, F.lb < F.ub, units, rows)(value)
        far = np.minimum(units * np.clip(largest(step / units), 1, _FARTHEST), F.ub - F.lb)
        move = F.inside(x + far, far) - x
        bend = (F.value(np.clip(x + move, F.lb, F.ub)) - value - jacobian @ move) / (
            rows + abs(jacobian) @ np.abs(move)
        )
        if largest(bend) < _AFFINE:
            return far
    return np.minimum(measures.x, F.lengths)


def _along_path(
    F: BoxMap, x: Array, lengths: Array, run: Run
) -> Iterator[tuple[Array, float, bool]]:
    """Yield the iterates of one attempt, and those of the finish whenever that may succeed."""
    if not np.isfinite(value := F.value(x)).all():
        return
    jacobian = F.derivative(x)
    lengths = positive(np.maximum(lengths, np.abs(x - F.anchor)))
    path = Path(F, lengths, positive(np.abs(value) + abs(jacobian) @ lengths))
    point: Interior = path.first(x, value)
    damping, idle, marks, due, passed = 0.0, 0, np.full(2, inf), 1e-3, 0
    while idle < _PATIENCE:
        error = _measured(F, point.x, jacobian).error
        passed += error <= run.tol
        yield point.x, error, passed > _FINISHING_STEPS  # the active set may not be unique
        now = np.array([error, mu := path.gap(point.slacks, point.duals)])
        idle = 0 if ((now < marks / 2) & (now > 1e-30)).any() else idle + 1
        marks = np.where(now < marks / 2, now, marks)
        if min(error, mu or inf) <= due or idle == _PATIENCE:
            due = min(error, mu or inf) / 1e3
            yield from _on_active_set(F, point.x, run, point.duals)
        run.inner_iterations += 1
        length = 0.0
        with suppress(LinAlgError):
            point, length = path.step(point, jacobian, _LIGHTEST + damping)
        damping = damping / 10 if length > 0.01 else max(30 * damping, 1e-6)
        jacobian = F.derivative(point.x) if length else jacobian


def _on_active_set(
    F: BoxMap, x: Array, run: Run, duals: Array | None = None
) -> Iterator[tuple[Array, float, bool]]:
    """Take semismooth Newton steps for as long as they converge quickly.

    They put x exactly on its active bounds. An ill-conditioned problem passes the check well before
    x is accurate, so a point is final only once the step from it is small too.
    """
    before, value = inf if duals is None else 2.0, F.value(x)
    for _ in range(_FINISHING_STEPS):
        if not np.isfinite(value).all():
            return
        jacobian = F.derivative(x)
        measures = _measured(F, x, jacobian)
        error, rows = measures.error, positive(measures.rows)
        pull = value if duals is None else duals[0] - duals[1]
        target = np.clip(x - pull * measures.x / rows, F.lb, F.ub)
        step = _newton_step(F, x, value, jacobian, target, measures)
        run.inner_iterations += 1
        size = largest(step / (measures.x + np.abs(x)))
        if duals is None:
            yield x, error, size <= run.tol
        if not 0 < size < before / 2:
            return
        x, before, duals = np.clip(x + step, F.lb, F.ub), size, None
        x = np.where((target == F.lb) | (target == F.ub), target, x)
        value = F.value(x)


def _newton_step(
    F: BoxMap, x: Array, value: Array, jacobian: Matrix, target: Array, units: _Measured
) -> Array:
    """Return the step that takes x to the bounds that `target` is on, and the other F_i to 0."""
    free, rows = (F.lb < target) & (target < F.ub), positive(units.rows)
    step = np.where(free, 0.0, target - x)
    try:
        solve = factored(jacobian, _LIGHTEST * rows / units.x, free, units.x, rows)
    except LinAlgError:
        return step + np.nan
    return step - solve(value + jacobian @ step if step.any() else value)


INTERIOR_POINT = Method("interior_point", interior_point, max_iter=1000)
