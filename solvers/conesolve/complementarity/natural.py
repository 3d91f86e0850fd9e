"""Each problem, equilibrated as the check does it."""

import numpy as np

from conesolve.checks.complementarity import over_cones
from conesolve.checks.cone_programs import ConeConditions
from conesolve.complementarity.problems import (
    Complementarity,
    ComplementarityResult,
    ConeProgram,
    LinearComplementarity,
)
from conesolve.core.arrays import Array, Matrix, positive
from conesolve.core.restating import Restated, by_factors, powers_of_two
from conesolve.core.result import Status
from conesolve.linalg.operators import scaled


def equilibrated(
    given: LinearComplementarity | Complementarity, best: ComplementarityResult | None
) -> Restated:
    """Restate a problem in the units of the check's second test at the best answer so far."""
    point, k = np.zeros(given.size) if best is None else np.append(best.x, best.z), given.cone.dim
    w, rows = (powers_of_two(1 / positive(own)) for own in over_cones(given, point).factors())
    new: LinearComplementarity | Complementarity
    if isinstance(given, LinearComplementarity):
        new = LinearComplementarity(
            scaled(given.M, 1 / rows, w), given.q / rows, given.cones, given.free
        )
    else:

        def jacobian(v: Array) -> Matrix:
            return scaled(given.derivative(v * w), 1 / rows, w)

        new = Complementarity(
            lambda v: given.value(v * w) / rows,
            given.cones,
            given.free,
            given.jacobian and jacobian,
        )
    return by_factors(new, {"x": w[:k], "y": rows[:k], "z": w[k:]})


def equilibrated_program(given: ConeProgram, best: ComplementarityResult | None) -> Restated:
    """Do the same with a cone program, whose units do not depend on the answer."""
    point, m = ConeConditions(given, 0 * given.c), given.b.size
    by = point.scaling(None, point.dual(point.no_multipliers))
    factors = np.append(by.rows[m:], by.x[given.cone.dim :]), positive(by.rows[:m]), by.cost
    x, rows, cost = (powers_of_two(1 / own) for own in factors)
    data = (given.c * x / cost, scaled(given.A, 1 / rows, x), given.b / rows)
    new = ConeProgram(*data, given.cones, given.free, offset=given.offset / cost)
    fields = {"x": x, "y": cost / x, "z": cost / rows, "objective": cost}
    return by_factors(new, fields, {Status.INFEASIBLE: 1 / rows, Status.UNBOUNDED: x})
