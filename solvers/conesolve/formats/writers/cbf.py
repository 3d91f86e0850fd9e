"""The Conic Benchmark Format, version 1."""

from itertools import groupby

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Matrix
from conesolve.formats.conic import Blocks
from conesolve.formats.problem_file import ProblemFile
from conesolve.formats.semidefinite import Inequalities
from conesolve.formats.writers.linear import linear_form
from conesolve.formats.writers.terms import require_finite, rows, text


def content(source: ProblemFile) -> bytes:
    """Write a cone program, a linear one or a linear semidefinite one."""
    given, matrix = linear_form(source.problem)
    G, h, matrix = _without_diagonal_blocks(matrix, given.c.size)
    require_finite(h, "a diagonal block")
    A, b = sp.coo_array(sp.vstack([sp.csr_array(given.A), G], format="csr")), np.append(given.b, h)
    sign = -1.0 if source.maximize else 1.0
    variable, block, row, column = matrix.indices.T
    slopes, fixed = variable >= 0, variable < 0

    sections = {"VER": ["1"], "OBJSENSE": ["MAX" if source.maximize else "MIN"]}
    sections["VAR"] = _cones(given.variables)
    if matrix.orders:
        sections["PSDCON"] = _counted(rows(matrix.orders))
    if b.size:
        sections["CON"] = _cones([*given.rows, ("L+", h.size)])
    coordinates = {
        "OBJACOORD": rows(np.flatnonzero(given.c), sign * given.c[given.c != 0]),
        "ACOORD": rows(A.row, A.col, A.data),
        "BCOORD": rows(np.flatnonzero(b), b[b != 0]),
        # CBF asks for the lower triangle.
        "HCOORD": rows(*(part[slopes] for part in (block, variable, column, row, matrix.values))),
        "DCOORD": rows(*(part[fixed] for part in (block, column, row, matrix.values))),
    }
    if given.offset:
        sections["OBJBCOORD"] = [str(sign * given.offset)]
    # Without these a file would look truncated.
    needed = {"ACOORD": b.size, "HCOORD": matrix.orders}
    sections |= {k: _counted(lines) for k, lines in coordinates.items() if lines or needed.get(k)}
    return text(line for keyword, lines in sections.items() for line in (keyword, *lines, ""))


def _without_diagonal_blocks(matrix: Inequalities, size: int) -> tuple[Matrix, Array, Inequalities]:
    """Return the diagonal blocks as Gx + h >= 0, and the others."""
    orders = np.array(matrix.orders, np.intp)
    variable, block, row, _ = matrix.indices.T
    firsts, diagonal = np.cumsum([0, *np.maximum(-orders, 0)]), orders[block] < 0
    at = (firsts[block] + row)[diagonal], variable[diagonal] + 1
    linear = sp.csr_array((matrix.values[diagonal], at), (firsts[-1], size + 1))
    indices = matrix.indices[~diagonal]
    indices[:, 1] = np.cumsum(orders > 0)[indices[:, 1]] - 1
    full = Inequalities(orders[orders > 0].tolist(), indices, matrix.values[~diagonal])
    return linear[:, 1:], linear[:, [0]].toarray().ravel(), full


def _cones(blocks: Blocks) -> list[str]:
    """List the cones, with linear ones that follow each other joined."""
    lines = []
    for cone, run in groupby((block for block in blocks if block[1]), key=lambda block: block[0]):
        sizes = [size for _, size in run]
        lines += [f"{cone} {size}" for size in (sizes if cone == "Q" else [sum(sizes)])]
    return [f"{sum(size for _, size in blocks)} {len(lines)}", *lines]


def _counted(lines: list[str]) -> list[str]:
    return [str(len(lines)), *lines]
