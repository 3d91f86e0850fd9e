"""Programs with semidefinite cones beside the others, as a linear semidefinite program."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Indices, Matrix
from conesolve.core.functions import Quadratic
from conesolve.formats.conic import Conic, embedding, entries_in, without_open_rows
from conesolve.formats.faults import require_blocks_fit
from conesolve.formats.problem_file import ProblemFile
from conesolve.semidefinite.matrices.affine import AffineMatrix
from conesolve.semidefinite.problems import NonlinearSDP


class Inequalities(NamedTuple):
    """Linear matrix inequalities, in the terms of `AffineMatrix.from_entries`."""

    orders: list[int]
    indices: Indices
    values: Array


def semidefinite_program(
    given: Conic, orders: Sequence[int], *inequalities: Inequalities, P: Matrix | None = None
) -> ProblemFile:
    """Add semidefinite matrix variables and matrix inequalities to a program.

    After the entries for `given.variables`, its c and A have one for each entry of each matrix
    variable, whose `orders` are given. Only one triangle of those becomes variables. P adds
    x'Px/2 to the objective of a program without matrix variables.
    """
    given = without_open_rows(given)
    scalars = sum(size for _, size in given.variables)
    transform, own = _matrix_variables(scalars, orders)
    # The cones on variables become cones on rows of the identity.
    rows = sp.vstack([transform[:scalars], sp.csr_array(given.A) @ transform], format="csr")
    constants, blocks = np.append(np.zeros(scalars), given.b), [*given.variables, *given.rows]
    cones, sizes = embedding(blocks)
    arrow_matrices = arrows(cones.T @ rows, constants @ cones, sizes)
    every, indices, values = joined([own, *inequalities, arrow_matrices])
    require_blocks_fit(every)
    size = transform.shape[1]

    sign, equal = -1.0 if given.maximize else 1.0, np.flatnonzero(entries_in(blocks, "L="))
    problem = NonlinearSDP(
        Quadratic(
            sign * P if P is not None and P.count_nonzero() else None,
            sign * given.c @ transform,
            sign * given.offset,
        ),
        AffineMatrix.from_entries(every, size, indices, values),
        np.zeros(size),
        A=rows[equal],
        b=0.0 - constants[equal],
    )
    return ProblemFile(problem, given.maximize, _transform=transform)


def joined(parts: Sequence[Inequalities]) -> Inequalities:
    """Put the blocks of several inequalities one after the other."""
    orders = [order for part in parts for order in part.orders]
    firsts = np.cumsum([0, *(len(part.orders) for part in parts)])
    indices = np.vstack([p.indices + np.array([0, firsts[k], 0, 0]) for k, p in enumerate(parts)])
    return Inequalities(orders, indices, np.concatenate([part.values for part in parts]))


def _matrix_variables(scalars: int, orders: Sequence[int]) -> tuple[Matrix, Inequalities]:
    """Return the map from the scalars and the triangles to all entries, and the matrices."""
    places, indices, first = [np.arange(scalars)], [np.zeros((0, 4), np.intp)], scalars
    for block, order in enumerate(orders):
        row, column = np.triu_indices(order)
        variable, square = first + np.arange(row.size), np.empty((order, order), np.intp)
        square[row, column] = square[column, row] = variable
        places.append(square.ravel())
        indices.append(np.column_stack([variable, np.full(row.size, block), row, column]))
        first += row.size
    transform = sp.eye_array(first, format="csr")[np.concatenate(places)]
    return transform, Inequalities(list(orders), np.vstack(indices), np.ones(first - scalars))


def arrows(rows: Matrix, constants: Array, sizes: list[int]) -> Inequalities:
    """State that ``rows @ x + constants`` lies in standard cones.

    (t, w) lies in a cone if [[t, w'], [w, tI]] is semidefinite. The cones of size 1 share one
    diagonal block, which comes last.
    """
    widths = np.array(sizes, np.intp)
    wide = widths > 1
    orders = [*widths[wide].tolist(), *[-int((~wide).sum())] * (not wide.all())]
    owner = np.repeat(np.arange(widths.size), widths)
    head = (np.cumsum(widths) - widths)[owner]
    block = np.where(wide, np.cumsum(wide) - 1, wide.sum())[owner]
    place = np.where(wide[owner], np.arange(owner.size) - head, np.cumsum(~wide)[owner] - 1)
    tails = np.flatnonzero(head != np.arange(owner.size))
    # One matrix entry per place on the diagonal, and one per tail in the first row.
    sources = np.concatenate([head, tails])
    where = np.column_stack([block, place, place])
    where = np.vstack([where, where[tails] * [1, 0, 1]])
    terms = sp.coo_array(sp.hstack([sp.csr_array(constants[:, None]), rows], format="csr")[sources])
    return Inequalities(orders, np.column_stack([terms.col - 1, where[terms.row]]), terms.data)
