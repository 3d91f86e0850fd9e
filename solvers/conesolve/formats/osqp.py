"""The MAT-files of OSQP and qpbenchmark: min x'Px/2 + q'x + r with l <= Ax <= u."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from conesolve.core.inputs import as_limits
from conesolve.formats import mat
from conesolve.formats.faults import BadFile
from conesolve.formats.problem_file import ProblemFile
from conesolve.formats.ranged import Ranged, quadratic_program, with_bounds_from_rows
from conesolve.linalg.definiteness import symmetric_part

VARIABLES = ("P", "q", "r", "A", "l", "u")


def program(found: dict[str, Any]) -> ProblemFile:
    """Build a convex quadratic program, or a concave one, from a file's variables."""
    for name in VARIABLES:
        if name not in found and name != "r":
            raise BadFile(f"the variable {name} is missing: OSQP's layout has P, q, A, l and u")
    q, r = mat.vector("q", found["q"]), mat.vector("r", found.get("r", np.zeros((1, 1))))
    low = as_limits("l", mat.vector("l", found["l"], finite=False), -np.inf)
    high = as_limits("u", mat.vector("u", found["u"], finite=False), np.inf)
    if r.size > 1:
        raise BadFile(f"r must be one number, but has {r.size}")
    if low.size != high.size:
        raise BadFile(f"l has {low.size} entries, but u has {high.size}")
    matrices = []
    for name, shape in (("P", (q.size, q.size)), ("A", (low.size, q.size))):
        matrix = mat.array(name, found[name])
        absent = 0 in matrix.shape and (name == "P" or not low.size)
        if matrix.shape != shape and not absent:
            raise BadFile(f"{name} has shape {matrix.shape}, but q and l need {shape}")
        matrices.append(sp.csr_array(shape if absent else matrix))
    P, free = symmetric_part("P", matrices[0]), np.full(q.size, np.inf)
    given = Ranged(P, q, float(r.sum()), matrices[1], low, high, -free, free)
    return quadratic_program(with_bounds_from_rows(given))
