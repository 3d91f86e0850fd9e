"""Free MPS, with QUADOBJ for a quadratic objective and QCMATRIX for quadratic rows."""

from collections.abc import Iterator
from math import inf
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.complementarity.problems import ConeProgram
from conesolve.concave.problems import ConcaveProgram
from conesolve.core.arrays import Array, Matrix
from conesolve.core.functions import Quadratic
from conesolve.formats.problem_file import ProblemFile
from conesolve.formats.writers.names import column_names
from conesolve.formats.writers.terms import other_class, quadratic, require_finite, rows, text
from conesolve.quadratic.problems import QuadraticProgram

_NO_SIDE = 1e30


class _Program(NamedTuple):
    """Minimise f with Ax = b, lb <= x <= ub, and Gx <= h, whose last rows add x'Qx."""

    f: Quadratic
    A: Matrix
    b: Array
    G: Matrix
    h: Array
    lb: Array
    ub: Array
    Q: list[Matrix]


def content(source: ProblemFile) -> bytes:
    """Write a quadratic program, a concave one or a cone program."""
    given = _program(source.problem)
    require_finite(given.b, "b")
    require_finite(given.h[np.isfinite(given.h)], "a constraint")
    sign, columns = -1.0 if source.maximize else 1.0, np.array(column_names(source))
    equal = [f"E{k + 1}" for k in range(given.b.size)]
    less = [f"L{k + 1}" for k in range(given.h.size)]
    names = np.array(["OBJ", *equal, *less])
    parts = [sign * given.f.c[None], given.A, given.G]
    entries = sp.coo_array(sp.vstack([sp.csr_array(part) for part in parts]))
    # A column is declared by its entries, so an empty one gets a zero.
    empty = np.setdiff1d(np.arange(columns.size), entries.col)
    row, column = np.append(entries.row, 0 * empty), np.append(entries.col, empty)
    values, order = np.append(entries.data, 0.0 * empty), np.lexsort([row, column])
    sides = np.concatenate([[-sign * given.f.offset], given.b, np.minimum(given.h, _NO_SIDE)])

    lines = ["NAME problem", *["OBJSENSE", "    MAX"] * source.maximize]
    lines += _section("ROWS", ["N OBJ", *(f"E {n}" for n in equal), *(f"L {n}" for n in less)])
    lines += _section("COLUMNS", rows(columns[column[order]], names[row[order]], values[order]))
    lines += _section("RHS", [f"RHS {line}" for line in rows(names[sides != 0], sides[sides != 0])])
    if bounds := list(_bounds(columns.tolist(), given.lb.tolist(), given.ub.tolist())):
        lines += _section("BOUNDS", bounds)
    if products := _products(sp.triu(sign * given.f.hessian), columns):
        lines += _section("QUADOBJ", products)
    for name, Q in zip(less[len(less) - len(given.Q) :], given.Q, strict=True):
        if products := _products(Q, columns):
            lines += _section(f"QCMATRIX {name}", products)
    return text([*lines, "ENDATA"])


def _program(problem: Any) -> _Program:
    if isinstance(problem, ConeProgram):
        return _with_squares(problem)
    if isinstance(problem, QuadraticProgram):
        f, functions = Quadratic(problem.P, problem.c, problem.offset), []
    elif isinstance(problem, ConcaveProgram):
        f = quadratic(problem.f, "f")
        functions = [quadratic(g, name) for name, g in problem.named_constraints.items()]
    else:
        raise other_class(problem)
    G = sp.vstack([sp.csr_array(problem.G), *(sp.csr_array(g.c[None]) for g in functions)])
    h = np.append(problem.h, [-g.offset for g in functions])
    Q = [g.hessian / 2 for g in functions]
    return _Program(f, problem.A, problem.b, G, h, problem.lb, problem.ub, Q)


def _with_squares(problem: ConeProgram) -> _Program:
    """State each cone (t, w) as w'w - t^2 <= 0 with t >= 0."""
    size, Q = problem.size, []
    lb, heads = np.full(size, -inf), np.cumsum([0, *problem.cones])[:-1]
    lb[heads] = 0.0
    for head, width in zip(heads, problem.cones, strict=True):
        if width > 1:
            own = np.arange(head, head + width)
            Q.append(sp.coo_array((np.where(own == head, -1.0, 1.0), (own, own)), (size, size)))
    f, G = Quadratic(None, problem.c, problem.offset), sp.csr_array((len(Q), size))
    return _Program(f, problem.A, problem.b, G, np.zeros(len(Q)), lb, np.full(size, inf), Q)


def _section(header: str, body: list[str]) -> list[str]:
    return [header, *(f" {line}" for line in body)]


def _bounds(names: list[str], lb: list[float], ub: list[float]) -> Iterator[str]:
    for name, lower, upper in zip(names, lb, ub, strict=True):
        if lower == upper:
            yield f"FX BND {name} {lower}"
            continue
        if lower == -inf:
            yield f"{'FR' if upper == inf else 'MI'} BND {name}"
        elif lower or upper < 0:  # Under a negative upper bound, readers differ on the default.
            yield f"LO BND {name} {lower}"
        if upper < inf:
            yield f"UP BND {name} {upper}"


def _products(matrix: Matrix, names: np.ndarray) -> list[str]:
    entries = sp.coo_array(matrix)
    order = np.lexsort([entries.col, entries.row])
    order = order[entries.data[order] != 0]
    return rows(names[entries.row[order]], names[entries.col[order]], entries.data[order])
