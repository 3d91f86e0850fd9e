"""The comparison of a map's Jacobian with differences."""

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from conesolve.complementarity.box.box_map import box_map
from conesolve.complementarity.problems import (
    BoxComplementarity,
    Complementarity,
)
from conesolve.core.arrays import largest
from conesolve.core.differences import derivative_error
from conesolve.core.inputs import as_vector


def jacobian_errors(problem: Complementarity, at: ArrayLike | None) -> dict[str, float]:
    """Return the relative error of the user's Jacobian."""
    if problem.jacobian is None:
        return {}
    generic = np.random.default_rng(0).uniform(0.5, 1.0, problem.size)
    point = generic if at is None else as_vector("at", at, problem.size)
    return {"jacobian": derivative_error(problem.derivative(point), problem.value, point)}


def box_jacobian_errors(problem: BoxComplementarity, at: ArrayLike | None) -> dict[str, float]:
    """Return the relative error of the user's Jacobian, in the columns of variables that move."""
    if problem.jacobian is None:
        return {}
    F = box_map(problem)
    x = F.inside(F.anchor, 0.7 * F.lengths) if at is None else as_vector("at", at, problem.size)
    x, moving = np.clip(x, F.lb, F.ub), np.flatnonzero(F.lb < F.ub)
    given, numerical = (sp.csc_array(M)[:, moving] for M in (F.derivative(x), F.differences(x)))
    return {"jacobian": largest((given - numerical).data) / (largest(numerical.data) or 1.0)}
