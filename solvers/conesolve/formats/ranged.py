"""Quadratic programs with two-sided rows, as a convex or a concave program."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.concave.problems import ConcaveProgram
from conesolve.core.arrays import Array, Indices, Matrix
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

    def rows(self, kept: Indices) -> "Ranged":
        """Return the program with these rows alone."""
        return self._replace(A=self.A[kept], low=self.low[kept], high=self.high[kept])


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
    crossed = lb > ub  # That may be the division's rounding, so these stay rows.
    lb[crossed], ub[crossed] = given.lb[crossed], given.ub[crossed]
    usable &= ~crossed[columns]
    return given.rows(np.delete(np.arange(low.size), rows[usable]))._replace(lb=lb, ub=ub)


def quadratic_program(given: Ranged) -> ProblemFile:
    """Build the problem that suits the objective's curvature, once it is a minimisation."""
    P, c, offset = _minimized(given)
    if not is_convex(P):
        return concave_program(given, [])
    problem = QuadraticProgram(P, c, lb=given.lb, ub=given.ub, offset=offset, **_one_sided(given))
    return ProblemFile(problem, given.maximize, given.names)


def concave_program(given: Ranged, constraints: Sequence[Quadratic]) -> ProblemFile:
    """Build the problem for an objective that is not convex, with further convex `constraints`."""
    (P, c, offset), rows = _minimized(given), _one_sided(given)
    if not is_convex(-P):
        raise unsupported("an indefinite objective, which is neither convex nor concave")
    held = c.size * (rows["b"].size + rows["h"].size)
    within(MAX_ENTRIES, "entries in the dense rows of a concave program", held)
    problem = ConcaveProgram(Quadratic(P, c, offset), constraints, given.lb, given.ub, **rows)
    return ProblemFile(problem, given.maximize, given.names)


def _minimized(given: Ranged) -> tuple[Matrix, Array, float]:
    sign = -1.0 if given.maximize else 1.0
    return sign * given.P, sign * given.c, sign * given.offset


def _one_sided(given: Ranged) -> dict[str, Any]:
    """Return the rows as Ax = b and Gx <= h."""
    equal = (given.low == given.high) & np.isfinite(given.low)
    above = np.flatnonzero((widened(given.high) != np.inf) & ~equal)
    below = np.flatnonzero((widened(given.low) != -np.inf) & ~equal)
    return {
        "A": given.A[np.flatnonzero(equal)],
        "b": given.low[equal],
        "G": sp.vstack([given.A[above], -given.A[below]], format="csr"),
        "h": np.concatenate([given.high[above], 0.0 - given.low[below]]),
    }
