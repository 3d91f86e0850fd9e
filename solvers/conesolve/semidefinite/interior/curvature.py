"""The Hessian of the Lagrangian for Newton's method: given, differenced, or else estimated."""

from collections.abc import Callable

import numpy as np

from conesolve.core.arrays import Array, dense
from conesolve.core.functions import Quadratic
from conesolve.linalg.operators import explicit, is_finite, stacked, terms
from conesolve.semidefinite.interior.second_differences import SecondDifferences, TooDense
from conesolve.semidefinite.iteration.model import Model, Slopes
from conesolve.semidefinite.matrices.affine import AffineMatrix
from conesolve.semidefinite.subproblem.hessians import SymmetricRankOne


class Curvature:
    """Supplies the Hessian in a model along one run."""

    def __init__(self, model: Model) -> None:
        self._model, problem = model, model.problem

        def differences(function: Callable[[Array], Array]) -> SecondDifferences:
            return SecondDifferences(function, problem.size)

        self._f = differences(lambda x: np.array([problem.objective(x)]))
        self._g, self._X = differences(problem.g_value), differences(problem.X_value)
        self._estimate: SymmetricRankOne | None = None
        self._last: tuple[Array, Slopes] | None = None

    def at(self, x: Array, slopes: Slopes, multipliers: Array, weight: float = 1.0) -> Array:
        """Return the Hessian of weight * f - y'g - <X, Z>, where `weight` is 0 or 1."""
        model = self._model
        H = model.known_hessian(x, multipliers)
        if H is not None and is_finite(H):
            H = dense(explicit(H))
            if not weight:
                H = H - dense(explicit(model.known_hessian(x, 0 * multipliers)))
            if is_finite(H):
                return (H + H.T) / 2
        if self._estimate is None:
            try:
                return self._differenced(x, slopes, multipliers, weight)
            except TooDense:
                self._estimate = SymmetricRankOne(x.size)
        if self._last is not None:
            now, before = (
                weight * at.c - at.jacobians.adjoint(multipliers) for at in (slopes, self._last[1])
            )
            self._estimate.update(x - self._last[0], now - before)
        self._last = x, slopes
        return explicit(self._estimate.matrix())

    def _differenced(self, x: Array, slopes: Slopes, multipliers: Array, weight: float) -> Array:
        model, problem, units = self._model, self._model.problem, self._model.units
        sizes, H = np.maximum(np.abs(x), 1.0), np.zeros((x.size, x.size))
        at, weights = (units * x, units * sizes), model.original(multipliers)
        of_rows = terms(stacked(slopes.jacobians.J, slopes.jacobians.A), sizes) / model.rows
        g, X = slice(model.m - problem.b.size), slice(model.m, None)
        if isinstance(problem.f, Quadratic):
            H += weight * problem.f.P
        elif weight:
            H += self._f.hessian(*at, terms(slopes.c[None], sizes) / model.cost, np.ones(1))
        if problem.g is not None:
            H -= self._g.hessian(*at, of_rows[g], weights[g])
        if not isinstance(problem.X, AffineMatrix):
            H -= self._X.hessian(*at, of_rows[X], weights[X])
        return model.cost * units[:, None] * H * units
