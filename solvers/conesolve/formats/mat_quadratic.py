"""The MAT-files of quadratic programs, which state low <= Ax <= high.

OSQP's layout is P, q, r, A, l and u. That of the OPTI Toolbox is Q, c, A, rl, ru, lb and ub.
"""

from typing import Any

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array
from conesolve.core.inputs import as_bound, as_limits
from conesolve.formats import mat
from conesolve.formats.faults import BadFile
from conesolve.formats.problem_file import ProblemFile
from conesolve.formats.ranged import Ranged, quadratic_program, with_bounds_from_rows
from conesolve.linalg.definiteness import symmetric_part

OSQP = ("P", "q", "A", "l", "u", "r")
OPTI = ("Q", "c", "A", "rl", "ru", "lb", "ub")


def osqp_program(found: dict[str, Any]) -> ProblemFile:
    """Build a convex quadratic program, or a concave one, from OSQP's variables."""
    given = _ranged(found, OSQP[:5], "OSQP")
    r = mat.vector("r", found.get("r", np.zeros((1, 1))))
    if r.size > 1:
        raise BadFile(f"r must be one number, but has {r.size}")
    return quadratic_program(with_bounds_from_rows(given._replace(offset=float(r.sum()))))


def opti_program(found: dict[str, Any]) -> ProblemFile:
    """Build a convex quadratic program, or a concave one, from OPTI's variables."""
    given = _ranged(found, OPTI[:5], "OPTI")
    lb, ub = (
        as_bound(name, _limits(name, found, absent), given.c.size, absent)
        for name, absent in (("lb", -np.inf), ("ub", np.inf))
    )
    return quadratic_program(given._replace(lb=lb, ub=ub))


def _ranged(found: dict[str, Any], names: tuple[str, ...], owner: str) -> Ranged:
    """Read the objective's two terms, the rows and their two sides, which have these `names`."""
    for name in names:
        if name not in found:
            raise BadFile(
                f"the variable {name} is missing: {owner}'s layout has {', '.join(names)}"
            )
    hessian, cost, rows, lower, upper = names
    c = mat.vector(cost, found[cost])
    low, high = _limits(lower, found, -np.inf), _limits(upper, found, np.inf)
    if low.size != high.size:
        raise BadFile(f"{lower} has {low.size} entries, but {upper} has {high.size}")
    matrices = []
    for name, shape in ((hessian, (c.size, c.size)), (rows, (low.size, c.size))):
        matrix = mat.array(name, found[name])
        absent = 0 in matrix.shape and (name == hessian or not low.size)
        if matrix.shape != shape and not absent:
            raise BadFile(f"{name} has shape {matrix.shape}, but {cost} and {lower} need {shape}")
        matrices.append(sp.csr_array(shape if absent else matrix))
    P, free = symmetric_part(hessian, matrices[0]), np.full(c.size, np.inf)
    return Ranged(P, c, 0.0, matrices[1], low, high, -free, free)


def _limits(name: str, found: dict[str, Any], absent: float) -> Array:
    return as_limits(
        name, mat.vector(name, found.get(name, np.zeros((0, 0))), finite=False), absent
    )
