"""The scaled, proximal form of the smoothing Newton method, for real data."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError

from conesolve.checks.cone_programs import verify_cone_program
from conesolve.complementarity.maps.friction import FrictionMap
from conesolve.complementarity.maps.scaled import ConeProgramMap, LinearMap, NonlinearMap, ScaledMap
from conesolve.complementarity.path.acceptance import IterateChecker
from conesolve.complementarity.path.step import SMALLEST_SMOOTHING, Iterate, NewtonStep
from conesolve.complementarity.problems import (
    ConeProgram,
    ConicProblem,
    FrictionalContact,
    LinearComplementarity,
)
from conesolve.complementarity.programs.balancing import balanced
from conesolve.core.arrays import Array
from conesolve.core.inputs import as_count, as_number
from conesolve.core.method import Method
from conesolve.core.restating import solved_as
from conesolve.core.result import Result, Status
from conesolve.core.run import STOPPED, Run

_SHORT_STEP = 0.5
_BALANCINGS, _BALANCED_STEPS = 3, 150
# If this many steps in a row cannot cut mu, it is too small for the way still to go, and is lifted.
_MOST_UNCUT, _LIFT = 4, 3.0
# On a degenerate problem, iterates roam at the edge of the neighbourhood and so outside the cones.
# It narrows from this mu on, to have them inside before mu^2 is lost in rounding.
_ENDGAME, _NARROWING = 1e-4, 0.25
# A restart takes the natural residual times these as mu, in turn, so that no two are alike.
_WIDENINGS = (1.0, 1.0, 10.0, 0.1, 100.0)


@dataclass(frozen=True)
class ProximalNewtonSettings:
    """Options of `proximal_newton`.

    Attributes
    ----------
    width
        How far an iterate may be from the path, in units of the smoothing parameter.
    regularization
        The usual weight of the proximal term, on the scaled problem.
    patience
        An attempt ends after this many steps without progress.
    """

    width: float = 2.0
    regularization: float = 1e-13
    patience: int = 30

    def __post_init__(self) -> None:
        as_number("width", self.width, 0)
        as_number("regularization", self.regularization, 0)
        as_count("patience", self.patience, 1)


class _Plan(NamedTuple):
    """How one attempt goes about it.

    Attributes
    ----------
    reach
        The largest balance of a cone, and the inverse of the smallest.
    damped
        Whether short steps make the proximal term heavier.
    lightening
        A factor on the usual weight of that term.
    """

    reach: float
    damped: bool = False
    lightening: float = 1.0


def proximal_newton(
    problem: ConicProblem | FrictionalContact, settings: ProximalNewtonSettings, run: Run
) -> Result:
    """Solve a complementarity problem, a cone program or a contact problem."""
    if isinstance(problem, ConeProgram):
        return _cone_program(settings, _BALANCINGS, problem, run)
    if isinstance(problem, LinearComplementarity):
        return follow_path(LinearMap(problem), settings, run)
    if isinstance(problem, FrictionalContact):
        return follow_path(FrictionMap(problem), settings, run)
    return follow_path(NonlinearMap(problem, run.start), settings, run)


def _cone_program(
    settings: ProximalNewtonSettings, rounds: int, problem: ConeProgram, run: Run
) -> Result:
    """Follow the path. If it stalls in lopsided rotated cones, balance those and start again."""

    def rescue(stalled: Result) -> Result | None:
        if not rounds or (form := balanced(problem, stalled.x)) is None:
            return None
        short = replace(run, max_iter=min(run.max_iter, run.iterations + _BALANCED_STEPS))
        found = solved_as(form, partial(_cone_program, settings, rounds - 1), short, None)
        run.inner_iterations = found.inner_iterations
        ended = found.status is Status.SOLVED or found.message == STOPPED or run.limit()
        return found if ended or verify_cone_program(problem, found) else None

    return follow_path(ConeProgramMap(problem), settings, run, rescue)


def follow_path(
    system: ScaledMap,
    settings: ProximalNewtonSettings,
    run: Run,
    rescue: Callable[[Result], Result | None] = lambda stalled: None,
) -> Result:
    """Drive mu to zero until the problem's check passes. Each stall starts a new attempt.

    After the first stall, `rescue` may give the result.
    """
    checker = IterateChecker(system, run)
    for number, (start, plan) in enumerate(_attempts(system, checker, run)):
        stalls = _StallDetector(settings.patience)
        for point, length in _iterates(system, start, plan, settings, run):
            residual = system.natural_residual(point.w, point.value)
            run.record(system.shown(point.w), residual=residual, smoothing=point.smoothing)
            limit, stalled = run.limit(), stalls.stalled(point.smoothing, residual, length)
            if answer := checker.answer(point, residual, last=stalled or limit is not None):
                return answer
            if limit:
                return checker.best_result(limit)
            if stalled:
                break
        failed = checker.best_result(Status.NUMERICAL_ERROR, _STALLED.format(checker.least))
        if number == 0 and (found := rescue(failed)):
            return found
        if number == 0 and (proof := system.diagnosed(failed, run)) is not failed:
            return proof
    return failed


_STALLED = (
    "Newton's method stalled with the check at {:.1e}. The problem may have no solution, not be "
    "monotone, or not allow this tolerance in double precision."
)


def _attempts(
    system: ScaledMap, checker: IterateChecker, run: Run
) -> Iterator[tuple[Iterate, _Plan]]:
    """Yield the start and the plan of each attempt, for as long as they help."""
    bold, careful = _Plan(100.0), _Plan(10.0, damped=True)
    if run.start is not None:
        yield _warm(system, system.start(run.start)), bold
    yield _cold(system), bold
    failures = 0
    for plan, widening in zip(cycle((bold, careful)), cycle(_WIDENINGS)):
        before = checker.least
        yield _warm(system, system.rescaled(checker.best), widening), plan
        failures = 0 if checker.least < 0.5 * before else failures + 1
        if failures == (2 if system.monotone else 2 * len(_WIDENINGS)):
            break
    yield _cold(system), _Plan(1e6, lightening=1e-3)


def _warm(system: ScaledMap, w: Array, widening: float = 1.0) -> Iterate:
    value = system.value(w)
    mu = max(widening * system.natural_residual(w, value), SMALLEST_SMOOTHING)
    return Iterate(w, value[: system.cone.dim], value, mu, np.ones(system.cone.count))


def _cold(system: ScaledMap) -> Iterate:
    """Start from the map's own guess, or else from a least-squares point."""
    if (guess := system.guess()) is not None:
        return _warm(system, guess)
    cone, w = system.cone, np.zeros(system.scale.size)
    value = system.value(w)
    # A constraint that is far from active at the origin then gets next to no weight.
    origin = Iterate(w, cone.project(value[: cone.dim]), value, 1.0, np.ones(system.cone.count))
    try:
        w, y, _ = NewtonStep(system, origin, 1e-6 if cone.dim else 1e-13).point(1.0, 0.0)
    except LinAlgError:
        return origin
    mu = system.natural_residual(w[: cone.dim], y)
    return Iterate(w, y, system.value(w), max(mu, 1e-2), origin.balance) if mu < inf else origin


def _iterates(
    system: ScaledMap, point: Iterate, plan: _Plan, settings: ProximalNewtonSettings, run: Run
) -> Iterator[tuple[Iterate, float]]:
    """Yield the start and then each iterate, with the length of the step that led to it."""
    damping, length, uncut = 0.0, 1.0, 0
    while True:
        yield point, length
        mu = point.smoothing
        width = settings.width * (_NARROWING if mu < _ENDGAME and system.affine else 1.0)
        run.inner_iterations += 1
        try:
            step = NewtonStep(system, point, plan.lightening * settings.regularization + damping)
            point, length = step.search(width, plan.reach)
        except LinAlgError:
            length = 0.0
        uncut = 0 if point.smoothing < mu else uncut + 1
        if uncut >= _MOST_UNCUT:
            point = point._replace(smoothing=_LIFT * mu)
        if length == 1:
            damping /= 2
        elif length < _SHORT_STEP and (plan.damped or not length):
            damping = min(max(4 * damping, 10 * mu * mu), 0.1)


class _StallDetector:
    """Tells when neither mu nor the residual has halved for a while."""

    def __init__(self, patience: int) -> None:
        self._patience, self._idle = patience, 0
        self._smoothing = self._residual = inf

    def stalled(self, smoothing: float, residual: float, length: float) -> bool:
        # Waiting seldom helps once the steps are blocked, or mu^2 is lost in rounding.
        spent = smoothing < 1e-10
        self._idle += 4 if spent or length < 0.01 else 1
        if smoothing < 0.5 * self._smoothing and not spent:
            self._smoothing, self._idle = smoothing, 0
        if residual < 0.5 * self._residual:
            self._residual, self._idle = residual, 0
        return self._idle >= self._patience


PROXIMAL_NEWTON = Method("proximal_newton", proximal_newton, ProximalNewtonSettings, 500)
