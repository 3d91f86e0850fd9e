"""SDPA's sparse format: min c'x with x_1 F_1 + ... + x_m F_m - F_0 semidefinite."""

import re
from collections.abc import Iterator
from math import isnan

import numpy as np

from conesolve.core.functions import Quadratic
from conesolve.core.text import decode
from conesolve.formats.faults import (
    MAX_DIMENSION,
    BadFile,
    quoted,
    require_blocks_fit,
    unsupported,
    within,
)
from conesolve.formats.lines import Lines, integer, number, parsed, text_of
from conesolve.formats.problem_file import ProblemFile
from conesolve.semidefinite.matrices.affine import AffineMatrix
from conesolve.semidefinite.problems import NonlinearSDP

_SEPARATORS = str.maketrans("{}(),=", "      ")
# SCIP-SDP states these in what other programs take for comments.
_EXTENSIONS = {"INTEGER": "integer variables", "RANK1": "rank constraints"}


def parse(data: bytes) -> ProblemFile:
    """Read a linear semidefinite program."""
    text = text_of(data)
    if found := re.search(r"(?im)^[ \t]*\*(INTEGER|RANK1)\*?\s*\n\s*\*\s*[0-9]", text):
        raise unsupported(_EXTENSIONS[found[1].upper()], text.count("\n", 0, found.start()) + 1)
    lines = Lines(text.translate(_SEPARATORS), comment='["*#].*')
    size, count = _count(lines, "variables"), _count(lines, "blocks")
    orders = [integer(token, lines.line) for token in _listed(lines, count, "block sizes")]
    if 0 in orders:
        raise BadFile("a block cannot have size 0", lines.line)
    require_blocks_fit(orders, lines.line)
    c = [number(token, lines.line) for token in _listed(lines, size, "objective coefficients")]

    table = lines.table(lines.left, 5, "an entry (matrix, block, row, column, value)")
    matrix, block = table.index(0, "matrix", size + 1), table.index(1, "block", count, first=1)
    order = np.array(orders, np.intp)[block]
    row = table.index(2, "row", np.abs(order), first=1)
    column = table.index(3, "column", np.abs(order), first=1)
    table.refuse(
        (order < 0) & (row != column) & (table.values != 0),
        lambda k: f"the entry lies off the diagonal of the diagonal block {block[k] + 1}",
    )
    # The format counts no entries, so a cut shows only by what is empty at the end. Unused last
    # variables are believed if they cost nothing, and if several, only after a whole last line.
    unused = c[matrix.max(initial=0) :]
    is_cut = any(unused) or (len(unused) > 1 and not decode(data).rstrip("\x1a").endswith("\n"))
    if is_cut or count - 1 not in block:
        empty = f"matrix {size}" if is_cut else f"block {count}"
        cause = f"the file seems truncated: {empty} has no entry. If that is meant, give it a 0"
        raise BadFile(cause, lines.line)
    kept = table.triangle(row, column, matrix, block) & (table.values != 0)
    indices = np.column_stack([matrix - 1, block, row, column])[kept]
    values = np.where(matrix == 0, -table.values, table.values)[kept]
    X = AffineMatrix.from_entries(orders, size, indices, values)
    return ProblemFile(NonlinearSDP(Quadratic(None, c), X, np.zeros(size)))


def _count(lines: Lines, what: str) -> int:
    count = integer(lines.take(f"the number of {what}")[0], lines.line)
    if not within(MAX_DIMENSION, what, count, lines.line):
        raise BadFile(f"the number of {what} must be at least 1", lines.line)
    return count


def _listed(lines: Lines, count: int, what: str) -> Iterator[str]:
    """Yield `count` tokens, which may run over several lines and be followed by text."""
    missing = count
    while missing:
        tokens = lines.take(f"the last {missing} of the {count} {what}")
        if len(tokens) > missing and not isnan(parsed(tokens[missing])):
            extra = quoted(tokens[missing])
            raise BadFile(f"expected {count} {what}, but found one more: {extra}", lines.line)
        yield from tokens[:missing]
        missing -= len(tokens[:missing])
