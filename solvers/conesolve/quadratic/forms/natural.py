"""A quadratic program, equilibrated as the check does it."""

from copy import copy

import numpy as np

from conesolve.checks.quadratic import QuadraticConditions
from conesolve.core.arrays import positive
from conesolve.core.restating import Restated, by_factors, powers_of_two
from conesolve.core.result import Status
from conesolve.linalg.operators import scaled
from conesolve.quadratic.problems import QuadraticProgram, QuadraticResult


def equilibrated(given: QuadraticProgram, best: QuadraticResult | None) -> Restated:
    """Restate a program in the units of the check's second test at the best answer so far."""
    point, new = QuadraticConditions(given, 0 * given.c if best is None else best.x), copy(given)
    by = point.scaling(point.b if best is None else None, point.dual(point.no_multipliers))
    held = np.append(np.ones(given.b.size, bool), given.h < np.inf)
    rows = np.ones(held.size)
    rows[held] = positive(by.rows[: held.sum()])
    x, rows, cost = (powers_of_two(1 / factors) for factors in (by.x, rows, by.cost))
    equalities, inequalities = np.split(rows, [given.b.size])
    new.P, new.c, new.offset = scaled(given.P, x / cost, x), given.c * x / cost, given.offset / cost
    new.A, new.b = scaled(given.A, 1 / equalities, x), given.b / equalities
    new.G, new.h = scaled(given.G, 1 / inequalities, x), given.h / inequalities
    new.lb, new.ub = given.lb / x, given.ub / x
    multipliers = {"y": cost / equalities, "z": cost / inequalities, "z_box": cost / x}
    certificates = {Status.INFEASIBLE: 1 / np.concatenate([rows, x]), Status.UNBOUNDED: x}
    return by_factors(new, {"x": x, "objective": cost, **multipliers}, certificates)
