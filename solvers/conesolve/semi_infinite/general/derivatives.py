"""The comparison of a `NonlinearSIP`'s derivatives with differences."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from conesolve.core.arrays import Array, largest, positive
from conesolve.core.inputs import as_vector
from conesolve.semi_infinite.general.program import NonlinearSIP
from conesolve.semi_infinite.general.slopes import Slopes


def derivative_errors(problem: NonlinearSIP, at: ArrayLike | None) -> dict[str, float]:
    """Return the relative error of each derivative that the user gave."""
    if at is None:
        shares = np.random.default_rng(0).uniform(0.01, 0.02, problem.size)
        ahead, behind = (problem.x0 + sign * shares * positive(abs(problem.x0)) for sign in (1, -1))
        at = np.where(ahead < problem.ub, ahead, behind)
    x = problem.clipped(as_vector("at", at, problem.size))

    def error(given: Array, function: Any) -> float:
        slopes, free = Slopes(function, x, problem.lb, problem.ub), problem.lb < problem.ub
        off = np.maximum(np.abs(given - slopes.jacobian) - slopes.errors, 0.0)
        sizes = np.maximum(np.abs(given), np.abs(slopes.jacobian)).reshape(-1, x.size).max(axis=0)
        return largest(off * free / positive(sizes + slopes.curvatures * slopes.steps))

    errors = {}
    with np.errstate(all="ignore"):
        if problem.gradient is not None:
            errors["gradient"] = error(problem.given_gradient(x), problem.objective)
        for place, family in enumerate(problem.families):
            if family.has_jacobian:
                given, values = family.given_jacobian(family.probes, x), family.values
                errors[f"constraints[{place}].jacobian"] = error(
                    given, partial(values, family.probes)
                )
    return errors
