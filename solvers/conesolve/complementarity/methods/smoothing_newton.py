"""The smoothing and regularisation Newton method for mixed cone complementarity.

References
----------
K. Iwasaki, "An algorithm with smoothing and regularization for mixed second-order cone
complementarity problems" (in Japanese), Algorithm 2.
"""

from dataclasses import dataclass
from math import inf, isfinite, sqrt
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError

from conesolve.compiled import kernel
from conesolve.complementarity.maps.equations import Equations, equations_of
from conesolve.complementarity.problems import ComplementarityResult, ConicProblem
from conesolve.cones import SMOOTHINGS, ConeProduct, smoothed_derivative, smoothed_projection
from conesolve.core.arrays import Array
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import as_count, as_number, require_choice
from conesolve.core.method import Method
from conesolve.core.result import Status
from conesolve.core.run import Run

_SHORTEST_STEP = 1e-12
_SMALLEST_SMOOTHING = 1e-100  # its square must not underflow
_MOST_STALLS = 3


@dataclass(frozen=True)
class SmoothingNewtonSettings:
    """Options of `smoothing_newton`. The defaults are the paper's.

    Attributes
    ----------
    smoothing
        ``"sqrt"`` (g_1) or ``"softplus"`` (g_2).
    target_rate
        eta: the inner target beta falls by this factor per outer iteration.
    smoothing_rate
        eta-bar: mu and epsilon fall by at least this factor.
    residual_weight
        kappa: mu and epsilon are at most this times the squared natural residual.
    backtracking, decrease
        rho and sigma of the Armijo rule.
    first_target
        beta_0. The default is the natural residual at the start.
    max_inner
        The limit on Newton steps in one outer iteration.
    """

    smoothing: str = "sqrt"
    target_rate: float = 0.01
    smoothing_rate: float = 0.001
    residual_weight: float = 0.001
    backtracking: float = 0.5
    decrease: float = 0.4
    first_target: float | None = None
    max_inner: int = 200

    def __post_init__(self) -> None:
        require_choice("smoothing", self.smoothing, SMOOTHINGS)
        for name in ("target_rate", "smoothing_rate", "backtracking"):
            as_number(name, getattr(self, name), 0, 1)
        if self.smoothing_rate > self.target_rate:
            raise InvalidProblem("smoothing_rate must be at most target_rate")
        as_number("residual_weight", self.residual_weight, 0)
        as_number("decrease", self.decrease, 0, 0.5)
        as_count("max_inner", self.max_inner, 1)
        if self.first_target is not None:
            as_number("first_target", self.first_target, 0)


class Iterate(NamedTuple):
    """An iterate, with the value of F at it."""

    w: Array
    y: Array
    value: Array


def smoothing_newton(
    problem: ConicProblem, settings: SmoothingNewtonSettings, run: Run
) -> ComplementarityResult:
    """Run Algorithm 2. It stops when ||H_NR|| <= tol and the family's check passes."""
    equations = equations_of(problem)
    w, y = equations.start(run.start)
    point = Iterate(w, y, equations.value(w))
    residual = natural_residual(equations, point)
    if not np.isfinite(point.value).all():
        raise InvalidProblem("F is not finite at the start point; pass another as start")
    smoothing = ceiling = residual  # Step 0
    target = settings.first_target or residual
    best, least, stalls = point, inf, 0

    def finish(status: Status, at: Iterate, message: str = "") -> ComplementarityResult:
        return run.finish(ComplementarityResult, status, message, **equations.fields(at.w, at.y))

    while True:
        smoothing = max(smoothing, _SMALLEST_SMOOTHING)
        measures = {"smoothing": smoothing, "inner_iterations": run.inner_iterations}
        run.record(point.w[: equations.x_size], residual=residual, **measures)
        if residual <= run.tol and equations.passes(point.w, point.y, run.tol):  # Step 1
            return finish(Status.SOLVED, point)
        if residual < least:
            best, least = point, residual
        if limit := run.limit():
            return finish(limit, best)
        if stalls == _MOST_STALLS:
            return finish(Status.NUMERICAL_ERROR, best, _STALLED.format(least))
        system = SmoothedSystem(equations, settings, smoothing)
        point, reached = system.newton_until(point, target, run)  # Step 2
        stalls = 0 if reached else stalls + 1
        # Step 3 takes the residual from before the inner loop.
        ceiling, target = ceiling * settings.smoothing_rate, target * settings.target_rate
        smoothing = min(settings.residual_weight * residual * residual, ceiling)
        residual = natural_residual(equations, point)


_STALLED = (
    "Newton's method stalled at a natural residual of {:.1e}. The problem may have no solution, "
    "not be monotone, or be badly scaled."
)


def natural_residual(equations: Equations, point: Iterate) -> float:
    """Return ||H_NR||."""
    x = point.w[: point.y.size]
    first = x - equations.cone.project(x - point.y)
    second = point.value.copy()
    second[: x.size] -= point.y
    return sqrt(first.dot(first) + second.dot(second))


@kernel("cones")
def smoothed_residual(
    cone: ConeProduct, point: Iterate, mu: float, smoothing: str
) -> tuple[Array, Array, float]:
    """Return the two parts of H_{mu,eps} at eps = mu, and its squared norm."""
    w, y, value = point
    x = w[: y.size]
    first, second = x - smoothed_projection(cone, x - y, mu, smoothing), value + mu * w
    second[: y.size] -= y
    return first, second, first.dot(first) + second.dot(second)


class _Smoothed(NamedTuple):
    """H_{mu,eps} at a point: its two parts, and its squared norm."""

    point: Iterate
    complementarity: Array
    equations: Array
    merit: float


class SmoothedSystem:
    """The equations H_{mu,eps} = 0 at mu = eps = `smoothing`, as the paper's rules keep them."""

    def __init__(
        self, equations: Equations, settings: SmoothingNewtonSettings, smoothing: float
    ) -> None:
        self._equations, self._settings, self._mu = equations, settings, smoothing
        self._cone, self._smoothing = equations.cone, settings.smoothing

    def newton_until(self, point: Iterate, target: float, run: Run) -> tuple[Iterate, bool]:
        """Take damped Newton steps until ||H|| <= `target`, and say whether that was reached."""
        current, reached = self._evaluate(point), False
        for _ in range(self._settings.max_inner):
            try:
                direction = self.direction(current)  # Step 2.1
            except LinAlgError:
                break
            run.inner_iterations += 1
            accepted = self._line_search(current, direction, target)  # Steps 2.2 and 2.3
            if accepted is None:
                break
            current = accepted
            reached = current.merit <= target * target  # Step 2.4
            if reached or not run.seconds_left:
                break
        w, y, value = current.point
        # An affine F was updated along the steps, which lets rounding errors add up.
        return Iterate(w, y, self._equations.value(w) if self._equations.affine else value), reached

    def direction(self, at: _Smoothed) -> Iterate:
        """Return the Newton step (dw, dy), with J dw as its value."""
        eps, n = self._mu, at.complementarity.size
        v = at.point.w[:n] - at.point.y
        D, E = smoothed_derivative(self._cone, v, self._mu, self._smoothing, eps)
        rhs = -D.apply(at.equations)
        rhs[:n] -= at.complementarity
        dw, image = self._equations.solver(at.point.w).solve(E, D, rhs)
        return Iterate(dw, image[:n] + eps * dw[:n] + at.equations[:n], image)

    def _evaluate(self, point: Iterate) -> _Smoothed:
        return _Smoothed(point, *smoothed_residual(self._cone, point, self._mu, self._smoothing))

    def _line_search(self, at: _Smoothed, direction: Iterate, target: float) -> _Smoothed | None:
        equations, settings, origin = self._equations, self._settings, at.point
        if not isfinite(direction.w.dot(direction.w)):
            return None
        length, (dw, dy, image) = 1.0, direction
        while length >= _SHORTEST_STEP:
            w = origin.w + dw
            value = origin.value + image if equations.affine else equations.value(w)
            trial = self._evaluate(Iterate(w, origin.y + dy, value))
            if length == 1.0 and trial.merit <= target * target:
                return trial
            if trial.merit <= (1 - 2 * settings.decrease * length) * at.merit:
                return trial
            factor = settings.backtracking
            length, dw, dy, image = factor * length, factor * dw, factor * dy, factor * image
        return None


SMOOTHING_NEWTON = Method("smoothing_newton", smoothing_newton, SmoothingNewtonSettings, 50)
