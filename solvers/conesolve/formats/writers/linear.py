"""Problems with a linear objective, in the terms that the readers of CBF and SDPA build from."""

from math import sqrt
from typing import Any

import numpy as np
import scipy.sparse as sp

from conesolve.complementarity.problems import ConeProgram
from conesolve.core.arrays import Array, Matrix
from conesolve.formats.conic import Conic
from conesolve.formats.faults import BadFile
from conesolve.formats.semidefinite import Inequalities
from conesolve.formats.writers.terms import other_class, quadratic
from conesolve.quadratic.problems import QuadraticProgram
from conesolve.semidefinite.matrices.affine import AffineMatrix
from conesolve.semidefinite.problems import NonlinearSDP

_NO_MATRIX = Inequalities([], np.zeros((0, 4), np.intp), np.zeros(0))


def linear_form(problem: Any) -> tuple[Conic, Inequalities]:
    """Return a problem's cones, with its equations as the first rows, and its matrix."""
    matrix = _NO_MATRIX
    if isinstance(problem, ConeProgram):
        cones = [("Q" if size > 1 else "L+", size) for size in problem.cones]
        variables, rows = [*cones, ("F", problem.free)], [("L=", problem.b.size)]
        return Conic(problem.c, problem.A, -problem.b, variables, rows, problem.offset), matrix
    if isinstance(problem, QuadraticProgram):
        P, c, offset = problem.P, problem.c, problem.offset
        identity = sp.eye_array(problem.size)
        G = sp.vstack([-sp.csr_array(problem.G), identity, -identity], format="csr")
        h = np.concatenate([problem.h, -problem.lb, problem.ub])
        G, h = G[np.flatnonzero(h < np.inf)], h[h < np.inf]
    elif isinstance(problem, NonlinearSDP):
        f = quadratic(problem.f, "f")
        if not isinstance(problem.X, AffineMatrix):
            raise BadFile("a callable, and X is no AffineMatrix")
        if problem.g is not None:
            raise BadFile("the nonlinear equations g")
        P, c, offset, matrix = f.hessian, f.c, f.offset, _entries(problem.X)
        G, h = sp.csr_array((0, problem.size)), np.zeros(0)
    else:
        raise other_class(problem)
    if sp.csr_array(P).count_nonzero():
        is_qp = isinstance(problem, QuadraticProgram)
        raise BadFile("a quadratic objective" + "; write it as .qps, or use to_one_cone" * is_qp)
    A, rows = sp.vstack([sp.csr_array(problem.A), G]), [("L=", problem.b.size), ("L+", h.size)]
    return Conic(c, A, np.append(-problem.b, h), [("F", c.size)], rows, offset), matrix


def _entries(X: AffineMatrix) -> Inequalities:
    """List the upper triangles' entries, by variable. The constant comes first, as variable -1."""
    blocks = X.blocks
    columns: Matrix = [sp.csc_array(X.packed_constant[:, None]), sp.csc_array(X.packed_jacobian)]
    terms = sp.coo_array(sp.hstack(columns, format="csc"))
    orders = [s[0] if len(s) == 2 else -int(np.prod(s)) for s in blocks.shapes]
    block = np.searchsorted(blocks.starts, terms.row, side="right") - 1
    first = np.cumsum([0, *np.abs(orders)])[block]
    row, column = (whole[terms.row] - first for whole in blocks.pairs)
    values = terms.data.copy()
    values[row != column] = _unpacked(values[row != column])
    return Inequalities(orders, np.column_stack([terms.col - 1, block, row, column]), values)


def _unpacked(packed: Array) -> Array:
    """Undo the factor sqrt(2) so that it gives `packed` again, with few digits if that will do."""
    distinct, places = np.unique(packed, return_inverse=True)
    values = quotients = distinct / sqrt(2)
    short = np.array([float(f"{value:.15g}") for value in quotients.tolist()])
    for other in (*(np.nextafter(quotients, end) for end in (-np.inf, np.inf)), quotients, short):
        values = np.where(other * sqrt(2) == distinct, other, values)
    return values[places]
