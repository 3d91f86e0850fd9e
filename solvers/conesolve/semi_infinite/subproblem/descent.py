"""A local solution of a `NonlinearSIP` on some cuts, by SciPy's SLSQP and a last conic step."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import Bounds, minimize

from conesolve.core.arrays import Array, largest, positive
from conesolve.core.deadline import TimeUp, tick
from conesolve.core.run import Run
from conesolve.core.warning_filters import ignoring_warnings
from conesolve.semi_infinite.general.constraints import normals, slacks
from conesolve.semi_infinite.general.linearisation import Linearisation
from conesolve.semi_infinite.general.program import ORDINARY, Cuts
from conesolve.semi_infinite.indices.index_set import NotFinite
from conesolve.semi_infinite.subproblem.conic_model import ConicModel, Step
from conesolve.semi_infinite.subproblem.rounds import USABLE

_OPTIONS = {"ftol": 1e-11, "maxiter": 100}
_WALL = 1e6  # the scaled objective, and violation, that stands in where a function is not finite
_HELD = 1e-4  # the least scaled multiplier, or share of curvature, that is clearly not zero
_FLAT = 1e-8  # the least curvature of the last step's model, as a share of its cost


class Descent:
    """The problem on the cuts within a box, in the variables u of x = at.x + scales * u.

    Attributes
    ----------
    fault
        The last error from a function that was not finite at a trial point.
    """

    def __init__(
        self, at: Linearisation, cuts: Cuts, scales: Array, box: tuple[Array, Array], run: Run
    ) -> None:
        problem = at.problem
        self._at, self._scales, self._run = at, scales, run
        self._cuts = cuts.take(cuts.owners != ORDINARY)
        lower, upper = np.maximum(box[0], problem.lb), np.minimum(box[1], problem.ub)
        self._lower, self._upper = (lower - at.x) / scales, (upper - at.x) / scales
        values, slopes = at.slack_gradients(self._cuts, at.x)
        self._norms = positive(np.hypot(np.linalg.norm(slopes * scales, axis=1), slacks(values)))
        self._value, self._cost = problem.objective(at.x), at.objective_change(scales)
        # SLSQP stops at dependent equations, so it gets an orthonormal basis of them.
        rows = problem.ordinary.take(slice(problem.b.size))
        norms = positive(np.linalg.norm(rows.A[:, 0] * scales, axis=1))[:, None]
        U, sizes, V = np.linalg.svd(rows.A[:, 0] * scales / norms, full_matrices=False)
        kept = sizes > 1e-12
        self._E, self._e = V[kept], (problem.values(rows, at.x) / norms)[:, 0] @ U[:, kept]
        self._e /= sizes[kept]
        self.fault: NotFinite | None = None

    def minimise(self) -> Array:
        """Return the point at which SLSQP ends."""

        def value(u: Array) -> float:
            return (self._at.problem.objective(self._x(u)) - self._value) / self._cost

        def gradient(u: Array) -> Array:
            return self._at.gradient(self._x(u), 2) * self._scales / self._cost

        return self._slsqp(value, gradient, np.zeros(self._scales.size))

    def restore(self) -> Array:
        """Return a point of least violation. That violation is one more variable."""
        last = np.eye(self._scales.size + 1)[-1]
        return self._slsqp(lambda u: u[-1], lambda _: last.copy(), last)

    def _x(self, u: Array) -> Array:
        return self._at.problem.clipped(self._at.x + self._scales * u[: self._scales.size])

    def _guarded(self, function: Callable[[Array], Any], wall: Any) -> Callable[[Array], Any]:
        def guarded(u: Array) -> Any:
            try:
                return function(u)
            except NotFinite as fault:
                self.fault = fault
                return wall

        return guarded

    def _slsqp(self, value: Any, gradient: Any, start: Array) -> Array:
        at, cuts, n = self._at, self._cuts, self._scales.size
        extra, reached = start.size - n, start

        @lru_cache(1)
        def slacks_at(x: bytes) -> Array:
            return slacks(at.problem.values(cuts, np.frombuffer(x)))

        def margins(u: Array) -> Array:
            return slacks_at(self._x(u).tobytes()) / self._norms + u[n:].sum()

        def objective(u: Array) -> float:
            margins(u)  # SLSQP's line search ignores an inactive cut, even one that is not finite
            return value(u)

        def slopes(u: Array) -> Array:
            nonlocal reached
            tick()
            found = at.slack_gradients(cuts, self._x(u), 2)[1] * self._scales / self._norms[:, None]
            reached = u.copy()
            self._run.inner_iterations += 1
            return np.column_stack([found, np.ones((len(found), extra))])

        walls = np.full(self._norms.size, -_WALL)
        conditions = [{"type": "ineq", "fun": self._guarded(margins, walls), "jac": slopes}]
        if self._e.size:
            E = np.pad(self._E, ((0, 0), (0, extra)))
            conditions.append({"type": "eq", "fun": lambda u: E @ u + self._e, "jac": lambda _: E})
        bounds = Bounds(
            np.append(self._lower, [0.0] * extra), np.append(self._upper, [np.inf] * extra)
        )
        with ignoring_warnings("Values in x were outside bounds"):
            try:
                found = minimize(
                    self._guarded(objective, _WALL),
                    start,
                    method="SLSQP",
                    jac=gradient,
                    bounds=bounds,
                    constraints=conditions,
                    options=_OPTIONS,
                ).x
                at.problem.objective(self._x(found)), margins(found)
                return self._x(found if np.isfinite(found).all() else reached)
            except NotFinite as fault:
                self.fault = fault
            except TimeUp:
                pass
        return self._x(reached)


def last_step(
    at: Linearisation, cuts: Cuts, scales: Array, box: tuple[Array, Array], tol: float, run: Run
) -> tuple[Step, Array | None]:
    """Return multipliers, and a step of sequential quadratic programming if that does no harm.

    SLSQP watches f alone, and so leaves half the digits of x wrong. It may also stop at a saddle,
    in which case a move of negative curvature along the active cuts is returned too.
    """
    problem, cost, gradient = at.problem, at.objective_change(scales), at.gradient()
    model, outer = ConicModel(at, cuts, np.diag(scales)), np.outer(scales, scales)
    first = model.solve(gradient, np.diag(cost / scales**2), box, tol, run)
    if first.status not in USABLE:
        return Step(first.status, 0 * at.x, 0 * first.multipliers, 0 * first.weights), None

    def merit(x: Array) -> float:
        misses = -problem.slacks(cuts, problem.values(cuts, x))
        return problem.objective(x) + 2 * np.abs(first.multipliers[:, 0]) @ np.maximum(misses, 0.0)

    stay = first._replace(move=0 * at.x)
    try:
        hessian = at.hessian(cuts, first.multipliers, at.x) * outer
        bends, axes = np.linalg.eigh(hessian)
        convex = axes * np.maximum(np.abs(bends), _FLAT * cost) @ axes.T / outer
        second = model.solve(gradient, convex, box, tol, run)
        harm = merit(problem.clipped(at.x + second.move)) - merit(at.x)
    except NotFinite:
        return stay, None
    step = second if second.status in USABLE and harm <= run.tol * cost else stay
    held = problem.is_equation(cuts) | (first.weights > _HELD)
    slopes = (normals(model.values[held])[:, None] @ model.G[held])[:, 0]
    along = null_space(np.vstack([slopes, 0 * at.x]), _HELD)
    least, ways = np.linalg.eigh(along.T @ hessian @ along)
    is_saddle = least.min(initial=0.0) < -_HELD * largest(bends) - _FLAT * cost
    return step, scales * (along @ ways[:, 0]) if is_saddle else None
