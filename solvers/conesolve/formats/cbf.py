"""The Conic Benchmark Format of CBLIB."""

from dataclasses import dataclass, field

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Indices, Matrix
from conesolve.formats.conic import CONES, Conic, cone_program
from conesolve.formats.faults import (
    MAX_DIMENSION,
    MAX_ENTRIES,
    BadFile,
    quoted,
    require_blocks_fit,
    unsupported,
    within,
)
from conesolve.formats.lines import Lines, Table, integer, number, text_of
from conesolve.formats.problem_file import ProblemFile
from conesolve.formats.semidefinite import Inequalities, semidefinite_program

_VERSIONS = range(1, 5)
_MATRIX_ENTRY = ("matrix row", "matrix column")
_COORDINATES = {
    "OBJACOORD": ("variable",),
    "ACOORD": ("row", "variable"),
    "BCOORD": ("row",),
    "OBJFCOORD": ("PSDVAR", *_MATRIX_ENTRY),
    "FCOORD": ("row", "PSDVAR", *_MATRIX_ENTRY),
    "HCOORD": ("PSDCON", "variable", *_MATRIX_ENTRY),
    "DCOORD": ("PSDCON", *_MATRIX_ENTRY),
}
_REFUSED = {"INT": "integer variables", "POWCONES": "power cones", "POW*CONES": "power cones"}
_OTHER_CONES = {"EXP": "exponential cones", "POW": "power cones"}


@dataclass
class _Content:
    """The sections of a file, as it states them."""

    maximize: bool = False
    offset: float = 0.0
    cones: dict[str, list[tuple[str, int]]] = field(default_factory=lambda: {"VAR": [], "CON": []})
    orders: dict[str, list[int]] = field(default_factory=lambda: {"PSDVAR": [], "PSDCON": []})
    tables: dict[str, Table] = field(default_factory=dict)

    def count(self, axis: str) -> int:
        """Return the number of variables, of rows, or of matrices of one kind."""
        if axis in self.orders:
            return len(self.orders[axis])
        return sum(size for _, size in self.cones["CON" if axis == "row" else "VAR"])

    def coordinates(self, keyword: str) -> tuple[Array, tuple[Indices, ...]]:
        """Return the values of a section and their checked indices, for one triangle at most."""
        axes = _COORDINATES[keyword]
        table = self.tables.get(keyword, Table(np.zeros((0, len(axes))), np.zeros(0), ()))
        outer = [axis for axis in axes if axis not in _MATRIX_ENTRY]
        at = [table.index(k, axis, self.count(axis)) for k, axis in enumerate(outer)]
        if len(outer) == len(axes):
            table.refuse_repeats(*at)
            return table.values, tuple(at)
        kind = "PSDVAR" if "PSDVAR" in axes else "PSDCON"
        order = np.array(self.orders[kind], np.intp)[at[axes.index(kind)]]
        row, column = (table.index(k - 2, axis, order) for k, axis in enumerate(_MATRIX_ENTRY))
        kept = table.triangle(row, column, *at)
        return table.values[kept], tuple(index[kept] for index in (*at, row, column))

    def linear(self, scalar: str, matrix: str, rows: int) -> Matrix:
        """Return rows over the scalar variables and then all entries of the matrix variables."""
        orders = np.array(self.orders["PSDVAR"], np.intp)
        starts = self.count("variable") + np.cumsum(np.append(0, orders**2))
        size = within(MAX_DIMENSION, "variables", int(starts[-1]))
        values, (*row, variable) = self.coordinates(scalar)
        terms, (*term_row, block, i, j) = self.coordinates(matrix)
        return sp.csr_array(
            (
                np.append(values, np.where(i == j, terms, 2 * terms)),
                (
                    np.append(row or 0 * variable, term_row or 0 * block),
                    np.append(variable, starts[block] + i * orders[block] + j),
                ),
            ),
            shape=(rows, size),
        )


def parse(data: bytes) -> ProblemFile:
    """Read a cone program, or a semidefinite one."""
    content = _sections(Lines(text_of(data), comment="#.*"))
    b = np.zeros(content.count("row"))
    values, at = content.coordinates("BCOORD")
    b[at] = values
    c = content.linear("OBJACOORD", "OBJFCOORD", 1).toarray().ravel()
    A, cones = content.linear("ACOORD", "FCOORD", b.size), content.cones
    given = Conic(c, A, b, cones["VAR"], cones["CON"], content.offset, content.maximize)
    slopes, (block, variable, *entry) = content.coordinates("HCOORD")
    constants, fixed = content.coordinates("DCOORD")
    if not any(content.orders.values()):
        return cone_program(given)
    indices = np.hstack([[variable, block, *entry], [np.full(constants.size, -1), *fixed]]).T
    stated = Inequalities(content.orders["PSDCON"], indices, np.append(slopes, constants))
    return semidefinite_program(given, content.orders["PSDVAR"], stated)


def _sections(lines: Lines) -> _Content:
    content, seen = _Content(), set[str]()
    while lines.left:
        keyword = lines.take("a keyword", 1)[0].upper()
        if not seen and keyword != "VER":
            raise BadFile(f"a CBF file starts with VER, not {quoted(keyword)}", lines.line)
        if keyword in seen:
            raise BadFile(f"{keyword} appears twice", lines.line)
        seen.add(keyword)
        _section(keyword, lines, content)
    needed = [("VER",), ("OBJSENSE",), ("VAR", "PSDVAR")]
    needed += [("ACOORD", "FCOORD", "BCOORD")] * bool(content.count("row"))
    needed += [("HCOORD", "DCOORD")] * bool(content.count("PSDCON"))
    for choices in needed:
        if seen.isdisjoint(choices):
            cause = f"the file is truncated or incomplete: it has no {choices[0]}"
            raise BadFile(cause, lines.line)
    return content


def _section(keyword: str, lines: Lines, content: _Content) -> None:
    start = lines.line
    if keyword == "VER":
        version = integer(lines.take("the version", 1)[0], lines.line)
        if version not in _VERSIONS:
            raise unsupported(f"CBF version {version}", lines.line)
    elif keyword == "OBJSENSE":
        sense = lines.take("MIN or MAX", 1)[0].upper()
        if sense not in ("MIN", "MAX"):
            raise BadFile(f"expected MIN or MAX, but found {quoted(sense)}", lines.line)
        content.maximize = sense == "MAX"
    elif keyword in ("VAR", "CON"):
        content.cones[keyword] = _cones(lines, "variables" if keyword == "VAR" else "rows")
    elif keyword in content.orders:
        content.orders[keyword] = _orders(lines, keyword)
    elif keyword == "OBJBCOORD":
        content.offset = number(lines.take("the objective's constant", 1)[0], lines.line)
    elif keyword in _COORDINATES:
        axes = _COORDINATES[keyword]
        count = integer(lines.take(f"the number of entries of {keyword}", 1)[0], lines.line)
        within(MAX_ENTRIES, f"entries of {keyword}", count, lines.line)
        what = f"one of the {count} entries of {keyword} ({', '.join(axes)}, value)"
        content.tables[keyword] = lines.table(count, len(axes) + 1, what)
    elif keyword in _REFUSED:
        if integer(lines.take(f"the size of {keyword}")[0], lines.line):
            raise unsupported(f"{_REFUSED[keyword]} ({keyword})", start)
    elif keyword == "CHANGE":
        raise unsupported("a sequence of problems (CHANGE)", start)
    else:
        raise BadFile(f"unknown keyword {quoted(keyword)}", start)


def _orders(lines: Lines, keyword: str) -> list[int]:
    count = integer(lines.take(f"the number of matrices of {keyword}", 1)[0], lines.line)
    orders = []
    for _ in range(within(MAX_DIMENSION, "matrices", count, lines.line)):
        orders.append(integer(lines.take("the order of a matrix", 1)[0], lines.line))
        if orders[-1] < 1:
            raise BadFile(f"a matrix cannot have order {orders[-1]}", lines.line)
    require_blocks_fit(orders, lines.line)
    return orders


def _cones(lines: Lines, what: str) -> list[tuple[str, int]]:
    header = lines.take(f"the numbers of {what} and of their cones", 2)
    start = lines.line
    total = within(MAX_DIMENSION, what, integer(header[0], start), start)
    blocks = []
    for _ in range(within(MAX_DIMENSION, "cones", integer(header[1], start), start)):
        name, token = lines.take("a cone and its size", 2)
        cone, size = name.upper(), integer(token, lines.line)
        if cone not in CONES:
            for mark, feature in _OTHER_CONES.items():
                if mark in cone:
                    raise unsupported(f"{feature} ({quoted(name)})", lines.line)
            raise BadFile(f"unknown or unsupported cone {quoted(name)}", lines.line)
        if size < {"Q": 1, "QR": 2}.get(cone, 0):
            raise BadFile(f"a cone {cone} cannot have size {size}", lines.line)
        blocks.append((cone, size))
    if (found := sum(size for _, size in blocks)) != total:
        raise BadFile(f"{total} {what} are declared, but their cones hold {found}", start)
    return blocks
