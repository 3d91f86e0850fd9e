"""Quadratic programs with two-sided rows, as a convex or a concave program."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.concave.problems import ConcaveProgram
from conesolve.core.arrays import Array, Matrix
from conesolve.core.functions import Quadratic
from conesolve.core.inputs import widened
from conesolve.formats.faults import MAX_ENTRIES, unsupported, within
from conesolve.formats.problem_file import ProblemFile
from conesolve.linalg.definiteness import is_convex
from conesolve.quadratic.problems import QuadraticProgram


class Ranged(NamedTuple):
    """Optimise x'Px/2 + c'x + offset with low <= Ax <= high and lb <= x <= ub."""

    P: Matrix
    c: Array
    offset: float
    A: Matrix
    low: Array
    high: Array
    lb: Array
    ub: Array
    maximize: bool = False
    names: tuple[str, ...] = ()


def with_bounds_from_rows(given: Ranged) -> Ranged:
    """Turn the inequalities on one variable into bounds, for sources that state bounds as rows."""
    A, low, high = sp.csr_array(given.A, copy=True), widened(given.low), widened(given.high)
    A.eliminate_zeros()
    rows = np.flatnonzero((np.diff(A.indptr) == 1) & (low < high))
    columns, factors = A.indices[A.indptr[rows]], A.data[A.indptr[rows]]
    ends = np.sort([low[rows] / factors, high[rows] / factors], axis=0)
    usable = (widened(ends) == ends).all(axis=0)  # A small factor must not make a bound vanish.
    lb, ub = given.lb.copy(), given.ub.copy()
    np.maximum.at(lb, columns[usable], ends[0, usable])
    np.minimum.at(ub, columns[usable], ends[1, usable])
    kept = np.delete(np.arange(low.size), rows[usable])
    return given._replace(A=A[kept], low=low[kept], high=high[kept], lb=lb, ub=ub)


def quadratic_program(given: Ranged) -> ProblemFile:
    """Build the problem that suits the objective's curvature, once it is a minimisation."""
    sign = -1.0 if given.maximize else 1.0
    P, c, offset = sign * given.P, sign * given.c, sign * given.offset
    equal = (given.low == given.high) & np.isfinite(given.low)
    above = np.flatnonzero((widened(given.high) != np.inf) & ~equal)
    below = np.flatnonzero((widened(given.low) != -np.inf) & ~equal)
    rows = {
        "A": given.A[np.flatnonzero(equal)],
        "b": given.low[equal],
        "G": sp.vstack([given.A[above], -given.A[below]], format="csr"),
        "h": np.concatenate([given.high[above], 0.0 - given.low[below]]),
    }
    problem: QuadraticProgram | ConcaveProgram
    if is_convex(P):
        problem = QuadraticProgram(P, c, lb=given.lb, ub=given.ub, offset=offset, **rows)
    elif is_convex(-P):
        held = c.size * (rows["b"].size + rows["h"].size)
        within(MAX_ENTRIES, "entries in the dense rows of a concave program", held)
        problem = ConcaveProgram(Quadratic(P, c, offset), [], given.lb, given.ub, **rows)
    else:
        raise unsupported("an indefinite objective, which is neither convex nor concave")
    return ProblemFile(problem, given.maximize, given.names)
