"""A quadratic program in the units that the check finds in its data."""

from copy import copy

import numpy as np

from conesolve.core.restating import Restated, by_factors, powers_of_two
from conesolve.core.result import Status
from conesolve.linalg.operators import scaled
from conesolve.quadratic.check import rows_of
from conesolve.quadratic.problems import QuadraticProgram


def in_own_units(given: QuadraticProgram) -> Restated:
    """Restate a program so that it is the same whatever units it was written in."""
    units, new = rows_of(given).units, copy(given)
    x, rows, cost = map(powers_of_two, (units.x, units.rows, units.typical))
    equalities, inequalities = np.split(rows, [given.b.size])
    new.P, new.c, new.offset = scaled(given.P, x / cost, x), given.c * x / cost, given.offset / cost
    new.A, new.b = scaled(given.A, 1 / equalities, x), given.b / equalities
    new.G, new.h = scaled(given.G, 1 / inequalities, x), given.h / inequalities
    new.lb, new.ub = given.lb / x, given.ub / x
    multipliers = {"y": cost / equalities, "z": cost / inequalities, "z_box": cost / x}
    certificates = {Status.INFEASIBLE: 1 / np.concatenate([rows, x]), Status.UNBOUNDED: x}
    return by_factors(new, {"x": x, "objective": cost, **multipliers}, certificates)
