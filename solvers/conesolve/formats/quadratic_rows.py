"""Programs with quadratic rows: as an objective where a row states one, and otherwise as cones."""

from collections.abc import Iterator
from math import inf, sqrt
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Indices, Matrix, dense, row_maxima
from conesolve.core.functions import Quadratic
from conesolve.formats.conic import Conic, cone_program
from conesolve.formats.faults import MAX_ENTRIES, BadFile, quoted, unsupported, within
from conesolve.formats.problem_file import ProblemFile, Products, mapped
from conesolve.formats.ranged import Ranged, concave_program, quadratic_program
from conesolve.linalg.definiteness import is_convex
from conesolve.quadratic.forms.splits import split_matrix

_DENSE_ORDER = 50


class _Row(NamedTuple):
    """The inequality y'Qy + a'x <= side, where y = x[support] and Q is symmetric."""

    name: str
    support: Indices
    Q: Matrix
    a: Matrix
    side: float


def program(given: Ranged, products: Products, row_names: list[str]) -> ProblemFile:
    """Build the problem that suits a program whose rows also hold `products`."""
    products = products.take(products.values != 0)
    if not products.values.size:
        return quadratic_program(given)
    binding = np.flatnonzero(np.isfinite(given.low) | np.isfinite(given.high))
    given, row_names = given.rows(binding), [row_names[row] for row in binding]
    products = products.take(np.isin(products.rows, binding))
    products = products._replace(rows=np.searchsorted(binding, products.rows))
    if not all(np.isfinite(part).all() for part in (products.values, given.A.data, given.P.data)):
        raise BadFile("a coefficient is too large to compute with")
    inner, T, shift, defined, objectives = _without_objective_rows(given, products)
    left = products.take(~np.isin(products.rows, objectives))
    places = np.cumsum(~np.isin(np.arange(given.c.size), defined.rows)) - 1
    left = left._replace(first=places[left.first], second=places[left.second])
    rows = list(_inequalities(inner, left, row_names))
    linear = inner.rows(np.delete(np.arange(inner.low.size), products.rows))
    source = _with_rows(linear, rows) if rows else quadratic_program(linear)
    return mapped(source, T, shift, names=given.names, _products=defined)


def _without_objective_rows(
    given: Ranged, products: Products
) -> tuple[Ranged, Matrix, Array, Products, Indices]:
    """Turn min t with t >= q(x) into min q(x), which is how SCIP writes a quadratic objective.

    Such a t is free and appears nowhere else, so that its row holds with equality. Return the
    program in the other variables y, then T, s and p with x = Ty + s + p(x), and those rows.
    """
    A, size = sp.csc_array(given.A, copy=True), given.c.size
    A.eliminate_zeros()
    lone = (np.diff(A.indptr) == 1) & (given.c != 0) & (given.lb == -inf) & (given.ub == inf)
    lone[np.concatenate([products.first, products.second, given.P.nonzero()[0]])] = False
    columns = np.flatnonzero(lone)
    rows, factors = A.indices[A.indptr[columns]], A.data[A.indptr[columns]]
    rises = ((given.c[columns] > 0) == (factors > 0)) == given.maximize
    sides = np.where(rises, given.high[rows], given.low[rows])
    usable = np.flatnonzero(np.isin(rows, products.rows) & np.isfinite(sides))
    usable = usable[np.unique(rows[usable], return_index=True)[1]]
    rows, columns, factors, sides = (part[usable] for part in (rows, columns, factors, sides))

    kept = np.delete(np.arange(size), columns)
    solved = sp.csr_array((1 / factors, (columns, np.arange(rows.size))), (size, rows.size))
    T = sp.csr_array(sp.eye_array(size) - solved @ given.A[rows])[:, kept]
    terms = products.take(np.isin(products.rows, rows))
    owner = np.searchsorted(rows, terms.rows)
    defined = terms._replace(rows=columns[owner], values=-terms.values / factors[owner])
    entries = given.c[defined.rows] * defined.values, (defined.first, defined.second)
    half, shift = sp.csr_array(entries, (size, size)), solved @ sides
    inner = given._replace(
        P=sp.csr_array(given.P + half + half.T)[kept][:, kept],
        c=given.c @ T,
        offset=given.offset + float(given.c @ shift),
        A=given.A[:, kept],
        lb=given.lb[kept],
        ub=given.ub[kept],
    )
    return inner, T, shift, defined, rows


def _inequalities(given: Ranged, products: Products, names: list[str]) -> Iterator[_Row]:
    """Yield each finite side of each quadratic row."""
    products = products.take(np.argsort(products.rows, kind="stable"))
    for row, start, count in zip(
        *np.unique(products.rows, return_index=True, return_counts=True), strict=True
    ):
        terms = products.take(slice(start, start + count))
        support, at = np.unique(np.append(terms.first, terms.second), return_inverse=True)
        half = sp.coo_array((terms.values / 2, (at[:count], at[count:])), (support.size,) * 2)
        half = half.toarray() if support.size <= _DENSE_ORDER else half.tocsr()
        a = given.A[row : row + 1]
        for sign, side in ((1.0, given.high[row]), (-1.0, given.low[row])):
            if np.isfinite(side):
                yield _Row(names[row], support, sign * (half + half.T), sign * a, sign * side)


def _with_rows(given: Ranged, rows: list[_Row]) -> ProblemFile:
    """Build a cone program, or a concave one, from linear rows and quadratic `rows`."""
    sign, size = -1.0 if given.maximize else 1.0, given.c.size
    if not is_convex(sign * given.P):
        within(MAX_ENTRIES, "entries in the dense rows of a concave program", size * len(rows))
        return concave_program(given, [_function(row, size) for row in rows])
    c, typical = given.c, _typical_size(given, rows)
    if given.P.count_nonzero():  # The objective's x'Px/2 becomes one more variable.
        c, support = np.append(c, sign), np.unique(given.P.nonzero()[0])
        a = sp.csr_array(([-1.0], ([0], [size])), (1, c.size))
        rows = [*rows, _Row("", support, sign / 2 * given.P[support][:, support], a, 0.0)]
    limited = sp.vstack([given.A, sp.eye_array(size)], format="csr")
    limited.resize(limited.shape[0], c.size)
    low, high = np.append(given.low, given.lb), np.append(given.high, given.ub)
    equal, unequal = np.flatnonzero(low == high), np.flatnonzero(low != high)
    blocks = [
        ("L=", limited[equal], -low[equal]),
        ("L+", limited[unequal], -low[unequal]),
        ("L+", -limited[unequal], high[unequal]),
        *(_cone(row, given, c.size, typical) for row in rows),
    ]
    A = sp.vstack([matrix for _, matrix, _ in blocks], format="csr")
    b, cones = np.concatenate([b for *_, b in blocks]), [(cone, b.size) for cone, _, b in blocks]
    source = cone_program(Conic(c, A, b, [("F", c.size)], cones, given.offset, given.maximize))
    return mapped(source, sp.eye_array(size, c.size, format="csr"))


def _function(row: _Row, size: int) -> Quadratic:
    if not _is_convex(row.Q):
        raise _not_convex(row)
    entries = sp.coo_array(row.Q)
    at = row.support[entries.row], row.support[entries.col]
    return Quadratic(sp.csr_array((2 * entries.data, at), (size, size)), dense(row.a), -row.side)


def _typical_size(given: Ranged, rows: list[_Row]) -> float:
    """Guess the size of an entry of x from the sides of the rows."""
    norms = row_maxima(abs(given.A))
    squares = np.array([row.side / abs(row.Q).sum() for row in rows])
    hints = np.abs(np.concatenate([given.low / norms, given.high / norms, np.abs(squares) ** 0.5]))
    hints = hints[np.isfinite(hints) & (hints > 0)]
    return float(np.quantile(hints, 0.5, method="lower")) if hints.size else 1.0


def _cone(row: _Row, given: Ranged, size: int, typical: float) -> tuple[str, Matrix, Array]:
    """Return a cone of CBF, M and m, such that the row holds if Mx + m lies in that cone."""
    Q, support, side = row.Q, row.support, row.side
    if _is_convex(Q):
        if row.a.count_nonzero():
            # |R'y|^2 <= 2uv, with u = (side - a'x) / 2v. The v that is near u keeps it balanced.
            v = sqrt((abs(side) + Q.diagonal().sum() * typical**2) / 2) or 1.0
            heads = sp.vstack([row.a / (-2 * v), sp.csr_array(row.a.shape)], format="csr")
            heads.resize(2, size)
            cone, constants = "QR", [side / (2 * v), v]
        else:
            radius = np.sign(side) * abs(side) ** 0.5  # negative if the row cannot hold
            cone, heads, constants = "Q", sp.csr_array((1, size)), [radius]
    else:
        cone, at, factor = _heads(row, given)
        heads = sp.csr_array(
            (np.full(at.size, factor), (np.arange(at.size), support[at])), (3, size)
        )
        heads, rest = heads[: at.size + (side < 0)], np.delete(np.arange(support.size), at)
        constants = [0.0] * at.size + [sqrt(-side)] * bool(side < 0)
        Q, support = Q[rest][:, rest], support[rest]
        if rest.size and not _is_convex(Q):
            raise _not_convex(row)
    R = sp.coo_array(_root(Q))
    tails = sp.csr_array((R.data, (R.col, support[R.row])), (R.shape[1], size))
    return cone, sp.vstack([heads, tails], format="csr"), np.append(constants, np.zeros(R.shape[1]))


def _heads(row: _Row, given: Ranged) -> tuple[str, Indices, float]:
    """Find t in y'Qy <= k t^2, or u and v in y'Qy <= 2k uv, whose bounds give them one sign.

    Return the cone, their places in the support, and the signed root of k.
    """
    entries, diagonal = sp.coo_array(row.Q), row.Q.diagonal()
    at = np.unique(entries.row[(diagonal[entries.row] <= 0) & (entries.data != 0)])
    own = entries.data[np.isin(entries.row, at) & (entries.data != 0)]
    paired = at.size == 2 and not diagonal[at].any() and row.Q[at[0], at[1]] != 0
    alone = at.size == 1 and diagonal[at[0]] < 0
    if (alone or paired) and own.size == at.size and own[0] < 0:
        for sign, bounds in ((1.0, given.lb), (-1.0, given.ub)):
            signed = (sign * bounds[row.support[at]] >= 0).all()
            if signed and row.side <= 0 and not row.a.count_nonzero():
                return "Q" if alone else "QR", at, sign * sqrt(-own[0])
    raise _not_convex(row)


def _root(Q: Matrix) -> Matrix:
    """Return R with Q = RR'."""
    diagonal = Q.diagonal()
    if (Q != 0).sum() == np.count_nonzero(diagonal):
        used = np.flatnonzero(diagonal)
        at = used, np.arange(used.size)
        return sp.coo_array((np.sqrt(diagonal[used]), at), (diagonal.size, used.size))
    return split_matrix(Q, "cholesky")


def _is_convex(Q: Matrix) -> bool:
    """Unlike in an objective, no negative square is noise: it may be the head of a cone."""
    diagonal = Q.diagonal()
    return bool((diagonal[(Q != 0).sum(axis=0) > 0] > 0).all()) and is_convex(Q)


def _not_convex(row: _Row) -> BadFile:
    return unsupported(f"the quadratic row {quoted(row.name)}, which is not convex")
