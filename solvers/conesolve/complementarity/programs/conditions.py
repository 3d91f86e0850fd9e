"""Optimality conditions and certificates of cone programs."""

from math import inf

import numpy as np

from conesolve.complementarity.problems import ConeProgram
from conesolve.cones import ConeProduct
from conesolve.core.arrays import EPS, Array, largest, positive, row_maxima
from conesolve.core.checking import least_error, net_gain, objective_error, uncancelled
from conesolve.core.result import Result, Status

_LOOSE = 1e-2  # the weight of a test that guards against odd units, not against inaccuracy


def cone_program_residuals(problem: ConeProgram, result: Result) -> dict[str, float]:
    """Return the relative residuals of (x, z), or of the certificate.

    Each row and each cone is measured against its own terms, so a small one cannot hide behind a
    large one. Those terms count only up to the size that the data suggests, so a diverging point
    cannot pass by its size.
    """
    data, certificate = _Measures(problem), getattr(result, "certificate", None)
    if result.status == Status.INFEASIBLE:
        return {"certificate": data.infeasibility_error(certificate)}
    x = np.asarray(result.x, float)
    if x.shape != problem.c.shape:
        return {"shape": inf}
    point = _Conditions(data, x)
    if result.status == Status.UNBOUNDED:
        return {"certificate": data.unboundedness_error(certificate), **point.feasibility()}
    z = np.asarray(getattr(result, "z", ()), float)
    if z.shape != problem.b.shape:
        return {"shape": inf}
    objective = problem.objective(x)
    scale = max(1.0, abs(objective))
    reported = objective_error(result, objective)
    return {**point.feasibility(), **point.optimality(z, scale), "objective": reported / scale}


class _Measures:
    """The sizes that a program's data suggests, and certificates measured against them."""

    def __init__(self, problem: ConeProgram) -> None:
        self.problem, self.magnitudes = problem, abs(problem.A)
        self.row_sizes = positive(row_maxima(self.magnitudes))
        self.reach = largest(problem.b / self.row_sizes)

    def infeasibility_error(self, given: Array | None) -> float:
        """Measure a Farkas vector. An error e shows that no feasible x is below 1/e in scaled size.

        Each cone must also hold against its own terms, so that a small coefficient is not noise.
        """
        A, b, cone = self.problem.A, self.problem.b, self.problem.cone
        if given is None or np.shape(given) != b.shape:
            return inf

        def error(z: Array) -> float:
            gain = net_gain(b, z)
            if not gain > 0:
                return inf
            terms = cone.maxima(np.abs(z) @ self.magnitudes)
            outside = _outside(cone, -(z @ A), free=True, rounding=4 * EPS * terms)
            overall = largest(outside) * self.reach / gain
            return max(overall, uncancelled(outside, terms))

        return least_error(error, np.asarray(given, float), self.row_sizes)

    def unboundedness_error(self, given: Array | None) -> float:
        """Measure a ray. An error e shows that no dual feasible z is below 1/e in scaled size.

        Each row must also cancel against its own terms.
        """
        A, c, cone = self.problem.A, self.problem.c, self.problem.cone
        if given is None or np.shape(given) != c.shape or not np.isfinite(given).all():
            return inf

        def error(ray: Array) -> float:
            ray = _projected(cone, ray)
            gain = net_gain(-c, ray)
            if not gain > 0:
                return inf
            drift, terms = A @ ray, self.magnitudes @ np.abs(ray)
            overall = (largest(drift / self.row_sizes) + 4 * EPS) * largest(c) / gain
            return max(overall, uncancelled(drift, terms))

        return least_error(error, np.asarray(given, float), np.ones(c.size))


class _Conditions:
    """The conditions at x."""

    def __init__(self, data: _Measures, x: Array) -> None:
        self._data, self._x, problem = data, x, data.problem
        self._miss = problem.A @ x - problem.b
        self._terms = np.minimum(data.magnitudes @ np.abs(x), data.row_sizes * data.reach)
        self._terms += np.abs(problem.b)
        self._sizes = problem.cone.maxima(np.abs(x))
        self._outside = _outside(problem.cone, x, free=False)

    def feasibility(self) -> dict[str, float]:
        data = self._data
        return {
            "equations": largest(self._miss / (data.row_sizes + self._terms)),
            "x_in_cone": largest(self._outside / (1.0 + np.minimum(self._sizes, data.reach))),
        }

    def optimality(self, z: Array, scale: float) -> dict[str, float]:
        """Measure the dual constraints, and the objective's error against `scale`."""
        data, x, miss = self._data, self._x, self._miss
        A, c, cone, magnitudes = data.problem.A, data.problem.c, data.problem.cone, data.magnitudes
        y, cost = c - z @ A, largest(c) or 1.0
        y_terms = cone.maxima(np.abs(c) + np.minimum(np.abs(z) @ magnitudes, cost))
        y_units, y_outside = min(1.0, cost) + y_terms, _outside(cone, y, free=True)

        # c'x - b'z = x'y + z'(Ax - b). Each part is a first-order error of the objective.
        gap = max(
            abs(float(x @ y)) + abs(float(z @ miss)),
            float(self._outside @ cone.maxima(np.abs(y))),
            float(y_outside @ self._sizes),
            _LOOSE * float(np.abs(z) @ np.abs(miss)),
        )

        # That order is blind where x or z is far from its optimum. So a violation is also weighed
        # by how large the data would let its partner grow: x for a column, and z for a row.
        per_x = cone.maxima((1 / (data.row_sizes + self._terms)) @ magnitudes)
        per_z = magnitudes @ (1 / cone.per_entry(y_units))
        inside_miss = A @ _projected(cone, x) - data.problem.b
        distant = max(
            largest(y_outside / positive(scale * per_x + y_terms)),
            largest(inside_miss / positive(scale * per_z + self._terms)),
        )
        return {
            "y_in_cone": largest(y_outside / y_units),
            "gap": gap / scale,
            "distant_gap": _LOOSE * distant,
        }


def _projected(cone: ConeProduct, x: Array) -> Array:
    return np.concatenate([cone.project(x[: cone.dim]), x[cone.dim :]])


def _outside(
    cone: ConeProduct, vector: Array, *, free: bool, rounding: Array | float = 0.0
) -> Array:
    """Return each block's violation, then each free entry's: its size if it must be zero."""
    rest = np.abs(vector[cone.dim :]) * float(free)
    excess = np.concatenate([-cone.spectral_values(vector[: cone.dim])[0], rest])
    return np.maximum(excess + rounding, 0.0)
