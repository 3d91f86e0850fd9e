"""Each problem in the units that are found in its data."""

import numpy as np

from conesolve.complementarity.check import linear_units, quietly
from conesolve.complementarity.problems import Complementarity, ConeProgram, LinearComplementarity
from conesolve.complementarity.programs.conditions import block_maxima, units_of
from conesolve.core.arrays import Array, Matrix, positive
from conesolve.core.restating import Restated, by_factors, powers_of_two
from conesolve.core.result import Status
from conesolve.linalg.operators import scaled

_OCTAVES = 64  # the search for a unit covers this many either side of 1


def in_own_units(given: ConeProgram | LinearComplementarity | Complementarity) -> Restated:
    """Restate a problem so that it is the same whatever units it was written in."""
    if isinstance(given, ConeProgram):
        return _program(given)
    cone = given.cone
    new: LinearComplementarity | Complementarity
    if isinstance(given, LinearComplementarity):
        w = powers_of_two(linear_units(given).variables)
        rows = powers_of_two(positive(block_maxima(cone, abs(given.M) @ w + np.abs(given.q))))
        new = LinearComplementarity(
            scaled(given.M, 1 / rows, w), given.q / rows, cone.sizes.tolist(), given.free
        )
    else:
        w, rows = _nonlinear_units(given)

        def jacobian(v: Array) -> Matrix:
            return scaled(given.derivative(v * w), 1 / rows, w)

        new = Complementarity(
            lambda v: given.value(v * w) / rows,
            given.cones,
            given.free,
            given.jacobian and jacobian,
        )
    return by_factors(new, {"x": w[: cone.dim], "y": rows[: cone.dim], "z": w[cone.dim :]})


def _program(given: ConeProgram) -> Restated:
    units = units_of(given)
    x, rows, cost = map(powers_of_two, (units.x, units.rows, units.typical))
    data = (given.c * x / cost, scaled(given.A, 1 / rows, x), given.b / rows)
    new = ConeProgram(*data, given.cones, given.free, offset=given.offset / cost)
    fields = {"x": x, "y": cost / x, "z": cost / rows, "objective": cost}
    return by_factors(new, fields, {Status.INFEASIBLE: 1 / rows, Status.UNBOUNDED: x})


def _nonlinear_units(problem: Complementarity) -> tuple[Array, Array]:
    """Return how far each cone's head or free variable must move for F to change by its own size.

    The sizes of F's entries at those points come second.
    """
    cone, axes = problem.cone, np.zeros(problem.size)
    origin = quietly(problem, axes)
    sizes = block_maxima(cone, np.abs(origin))
    if not (np.isfinite(origin).all() and sizes.any()):
        return np.ones(problem.size), np.ones(problem.size)
    units, rows = np.ones(problem.size), sizes.copy()
    for index in (*cone.heads, *range(cone.dim, problem.size)):
        low, high, change = -_OCTAVES, _OCTAVES, 0 * sizes
        while high - low > 1:
            middle = (low + high) // 2
            axes[index] = 2.0**middle
            moved = np.abs(quietly(problem, axes) - origin)
            if (moved / sizes)[sizes > 0].mean() < 1:
                low, change = middle, moved
            else:
                high = middle
        axes[index], units[index] = 0.0, 2.0**high if high < _OCTAVES else 1.0
        rows = np.fmax(rows, change)
    units[: cone.dim] = units[cone.heads][cone.owner]
    return units, powers_of_two(positive(block_maxima(cone, rows)))
