"""MPS, and QPS, which adds a quadratic objective and quadratic rows."""

import re
from collections.abc import Callable
from math import inf, isclose, isnan

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Matrix
from conesolve.core.inputs import widened
from conesolve.formats.columns import NONE, Columns
from conesolve.formats.faults import MAX_DIMENSION, BadFile, quoted, unsupported, within
from conesolve.formats.lines import Table, number, parsed, text_of
from conesolve.formats.mps_sections import QUADRATIC, Section, fixed_fields, sections
from conesolve.formats.problem_file import ProblemFile, Products
from conesolve.formats.quadratic_rows import program
from conesolve.formats.ranged import Ranged

_SENSES = {"MIN": False, "MAX": True}
_SENSES |= {f"{word}{end}": sense for word, sense in _SENSES.items() for end in ("IMIZE", "IMISE")}
_SIDES = {"LO": ["lower"], "MI": ["lower"], "UP": ["upper"], "PL": ["upper"]}
_SIDES |= {"FX": ["lower", "upper"], "FR": ["lower", "upper"]}
_DISCRETE = dict.fromkeys(("BV", "LI", "UI", "SI"), "integer") | {"SC": "semi-continuous"}
# GLPK writes the objective's constant as its side, where all others write the negative.
_BY_GLPK = re.compile(r"\s*\* Problem:.*\n\* Class: .*\n(\*.*\n){0,3}\* Format: +(Fixed|Free) MPS")

Split = Callable[[str, int], list[str]]
Entries = list[tuple[int, int, float, int]]


def parse(data: bytes) -> ProblemFile:
    """Read a quadratic program, a cone program or a concave one."""
    text = text_of(data)
    parts = sections(text)
    try:
        model = _Model(parts)
    except BadFile as free:
        try:
            model = _Model(parts, fixed_fields)
        except BadFile as fixed:
            # The reading that got further is the one that the writer meant.
            raise (fixed if (fixed.line or inf) > (free.line or inf) else free) from None
    given = model.ranged()
    if _BY_GLPK.match(text):
        given = given._replace(offset=0.0 - given.offset)
    return program(given, model.products(), list(model.rows))


class _Model:
    """The content of a file, read in free format or by `split`."""

    def __init__(self, parts: list[Section], split: Split | None = None) -> None:
        self.maximize: bool | None = None
        self.objective = ""
        self.rows: dict[str, int] = {}
        self.columns = Columns()
        self.kinds: list[str] = []
        self.linear: Entries = []
        self.quadratic: Entries = []
        self.quadratic_rows: dict[int, Entries] = {}
        self.quadratic_keyword = ""
        self.given: dict[str, dict[int, float]] = {"RHS": {}, "RANGES": {}}
        self._sets: dict[str, str] = {}
        self._integer = False
        self._doubt: BadFile | None = None
        readers = {"ROWS": self._row, "COLUMNS": self._column, "BOUNDS": self._bound}
        readers |= dict.fromkeys(("RHS", "RANGES"), self._side)
        readers |= dict.fromkeys((*QUADRATIC, "QCMATRIX"), self._product)
        seen = set()
        for part in parts:
            self._keyword = part.keyword
            group = "the quadratic objective" if part.keyword in QUADRATIC else part.keyword
            if part.keyword in QUADRATIC:
                self._open_objective(part)
            elif part.keyword == "QCMATRIX":
                self._open_row(part)
                group = f"QCMATRIX {quoted(part.argument)}"
            if group in seen and group not in ("NAME", "OBJSENSE", "ENDATA"):
                raise BadFile(f"{group} appears twice", part.line)
            seen.add(group)
            if part.keyword not in readers:
                self._header(part)
                continue
            for line, text in part.body:
                fields = split(text, line) if split else text.split()
                if "$" in text or "*" in text:
                    fields = self._without_comment(fields)
                if len(fields) < 2:
                    raise BadFile(f"unknown section or incomplete line {quoted(text)}", line)
                readers[part.keyword](fields, line)
        if not self.columns:
            raise BadFile("the file has no variable: COLUMNS is missing or empty", parts[-1].line)
        if self.objective and self._objective_name() != self.objective:
            raise BadFile(f"OBJNAME names {quoted(self.objective)}, which is no row of type N")

    def _open_objective(self, part: Section) -> None:
        of_row = part.argument in self.rows or (part.keyword == "QSECTION" and part.argument)
        if of_row and part.argument != self._objective_name():
            cause = f"quadratic constraints as {part.keyword} of a row; write them as QCMATRIX"
            raise unsupported(cause, part.line)
        self.quadratic_keyword, self._entries = part.keyword, self.quadratic

    def _open_row(self, part: Section) -> None:
        row = _known(self.rows, "row", part.argument, part.line)
        if part.argument == self._objective_name():
            raise unsupported("QCMATRIX of the objective; write it as QMATRIX", part.line)
        self._entries = self.quadratic_rows.setdefault(row, [])

    def _header(self, part: Section) -> None:
        words = [part.argument] * bool(part.argument) + [text.strip() for _, text in part.body]
        line = part.body[-1][0] if part.body else part.line
        if part.keyword in ("OBJSENSE", "OBJSENS"):
            if len(words) != 1 or words[0].upper() not in _SENSES:
                raise BadFile(f"expected MIN or MAX, but found {quoted(' '.join(words))}", line)
            if self.maximize not in (None, _SENSES[words[0].upper()]):
                raise BadFile("the sense is given twice, as MIN and as MAX", line)
            self.maximize = _SENSES[words[0].upper()]
        elif part.keyword == "OBJNAME":
            self.objective = " ".join(words)
        elif part.keyword == "NAME" and len(part.body) > (not part.argument):
            raise BadFile(f"expected ROWS, but found {quoted(part.body[0][1])}", part.body[0][0])

    def _objective_name(self) -> str:
        free = [name for name, kind in zip(self.rows, self.kinds, strict=True) if kind == "N"]
        return self.objective if self.objective in free else next(iter(free), "")

    def _without_comment(self, fields: list[str]) -> list[str]:
        for place, field in enumerate(fields[2:], 2):
            if field[0] in "$*" and field not in self.rows and field not in self.columns:
                return fields[:place]
        return fields

    def _row(self, fields: list[str], line: int) -> None:
        kind = fields[0].upper()
        if len(fields) == 6 and kind == "N":
            raise unsupported("several objectives with priorities", line)
        if len(fields) != 2 or kind not in ("N", "E", "L", "G"):
            raise _expected("a row's type (N, E, L or G) and its name", fields, line)
        if fields[1] in self.rows:
            raise BadFile(f"the row {quoted(fields[1])} is declared twice", line)
        self.rows[fields[1]] = within(MAX_DIMENSION, "rows", len(self.rows) + 1, line) - 1
        self.kinds.append(kind)

    def _column(self, fields: list[str], line: int) -> None:
        if len(fields) not in (3, 5):
            raise _expected("a column, then one or two pairs of a row and a value", fields, line)
        if fields[1] not in self.rows and fields[1].upper().strip("'\"") == "MARKER":
            marker = fields[2].upper().strip("'\"")
            if marker not in ("INTORG", "INTEND"):
                raise unsupported(f"the marker {quoted(marker)}", line)
            self._integer = marker == "INTORG"
            return
        if self._integer:
            raise unsupported(f"integer variables, such as {quoted(fields[0])}", line)
        column = self.columns.place(fields[0], line)
        for k in (1, 3) if len(fields) == 5 else (1,):
            row = _known(self.rows, "row", fields[k], line)
            self.linear.append((row, column, number(fields[k + 1], line), line))

    def _side(self, fields: list[str], line: int) -> None:
        if len(fields) > 5:
            raise _expected(
                "a set's name, then one or two pairs of a row and a value", fields, line
            )
        named = len(fields) % 2
        given = self.given[self._keyword]
        for k in range(named, len(fields), 2):
            row = _known(self.rows, "row", fields[k], line)
            self._require_one_set(fields[0] * named, line)
            if row in given:
                raise BadFile(f"{self._keyword} gives the row {quoted(fields[k])} twice", line)
            given[row] = number(fields[k + 1], line, finite=self.kinds[row] == "N")

    def _bound(self, fields: list[str], line: int) -> None:
        kind, rest = fields[0].upper(), fields[1:]
        if kind in _DISCRETE:
            raise unsupported(f"{_DISCRETE[kind]} variables (a bound of type {kind})", line)
        if kind not in _SIDES:
            raise BadFile(f"unknown type of bound {quoted(fields[0])}", line)
        valued = kind in ("LO", "UP", "FX")
        # Some writers put a value after the other types too, and some leave out the set's name.
        spare = len(rest) == 2 and rest[1] not in self.columns and not isnan(parsed(rest[1]))
        spare = spare and (rest[0] in self.columns or rest[0] != self._sets.get("BOUNDS"))
        names = rest[:-1] if valued or len(rest) == 3 or spare else rest
        if len(names) not in (1, 2):
            raise _expected("a bound's type, its set, a column and a value", fields, line)
        value = number(rest[-1], line, finite=False) if len(names) < len(rest) else 0.0
        self._require_one_set(names[0] * (len(names) == 2), line)
        if len(names) == 1 and names[0] not in self.columns:
            self._doubt = self._doubt or BadFile(f"unknown column {quoted(names[0])}", line)
        if self._doubt and "BOUNDS" in self._sets:  # That was a set's name, and a field is missing.
            raise self._doubt
        for side in _SIDES[kind]:
            self.columns.bound(names[-1], side, value if valued else NONE[side], line)

    def _product(self, fields: list[str], line: int) -> None:
        if len(fields) not in (3, 5):
            raise _expected("two columns and a value", fields, line)
        first = self.columns.place(fields[0], line)
        for k in range(1, len(fields), 2):
            second = self.columns.place(fields[k], line)
            self._entries.append((first, second, number(fields[k + 1], line), line))

    def _require_one_set(self, name: str, line: int) -> None:
        """Refuse a second set: some programs ignore it, and others merge it with the first."""
        if name and self._sets.setdefault(self._keyword, name).upper() != name.upper():
            first = quoted(self._sets[self._keyword])
            raise unsupported(f"two sets in {self._keyword}, {first} and {quoted(name)}", line)

    def ranged(self) -> Ranged:
        """Return the program that the entries describe."""
        size, table = len(self.columns), _table(self.linear)
        at = tuple(table.indices.T.astype(np.intp))
        table.refuse_repeats(*at)
        A = sp.csr_array((table.values, at), shape=(len(self.rows), size))
        objective = self.rows.get(self._objective_name())
        c = np.zeros(size) if objective is None else A[[objective]].toarray().ravel()
        offset = 0.0 if objective is None else 0.0 - self.given["RHS"].get(objective, 0.0)
        (lb, ub), given = self.columns.bounds(), self.columns.given
        negative = {j for j, value in given["upper"].items() if value < 0}
        lb[list(negative - given["lower"].keys())] = -inf
        low, high = np.array([self._range(row) for row in range(len(self.rows))]).reshape(-1, 2).T
        P, names = self._hessian(size), tuple(self.columns)
        return Ranged(P, c, offset, A, low, high, lb, ub, bool(self.maximize), names)

    def products(self) -> Products:
        """Return the terms x'Qx of the rows. Unlike the objective's, they have no factor 1/2."""
        terms = []
        for row, entries in self.quadratic_rows.items():
            Q: dict[tuple[int, int], float] = {}
            halved = set()
            for i, j, value, line in entries:
                if (i, j) in Q:  # SCIP writes a square as two equal halves.
                    if i != j or Q[i, j] != value or i in halved:
                        raise BadFile("QCMATRIX gives this entry twice", line)
                    halved.add(i)
                Q[i, j] = value
            for i, j, value, line in entries:
                if not isclose(value, Q.get((j, i), 0.0), rel_tol=1e-9):
                    raise BadFile("QCMATRIX lacks an equal mirror image of this entry", line)
                terms.append((row, i, j, value))
        return Products.of(terms)

    def _range(self, row: int) -> tuple[float, float]:
        kind, width = self.kinds[row], self.given["RANGES"].get(row)
        side = widened(self.given["RHS"].get(row, 0.0))
        if kind == "N":
            return -inf, inf
        width = widened((0.0 if kind == "E" else inf) if width is None else width)
        if kind == "L" or (kind == "E" and width < 0):
            low, high = -inf if abs(width) == inf else side - abs(width), side
        else:
            low, high = side, inf if abs(width) == inf else side + abs(width)
        if low == inf or high == -inf:
            raise BadFile(f"no number meets the infinite side of {quoted(list(self.rows)[row])}")
        return low, high

    def _hessian(self, size: int) -> Matrix:
        table, keyword = _table(self.quadratic), self.quadratic_keyword
        row, column = table.indices.T.astype(np.intp)
        first = table.triangle(row, column)
        pair = np.minimum(row, column) * size + np.maximum(row, column)
        lone = ~np.isin(pair, pair[~first]) & (row != column) & (table.values != 0)
        # QSECTION holds one triangle for some programs and both for others.
        if keyword == "QMATRIX" or (keyword == "QSECTION" and not first.all()):
            table.refuse(lone, lambda _: f"{keyword} lacks the mirror image of this entry")
        else:
            cause = f"{keyword} holds one triangle, but this entry is in both; QMATRIX holds both"
            table.refuse(~first, lambda _: cause)
        half = sp.csr_array((table.values[first], (row[first], column[first])), shape=(size, size))
        return half + (half - sp.diags_array(half.diagonal())).T


def _known(names: dict[str, int], what: str, name: str, line: int) -> int:
    try:
        return names[name]
    except KeyError:
        raise BadFile(f"unknown {what} {quoted(name)}", line) from None


def _expected(what: str, fields: list[str], line: int) -> BadFile:
    return BadFile(f"expected {what}, but found {quoted(' '.join(fields))}", line)


def _table(entries: Entries) -> Table:
    cells = np.array(entries, float).reshape(-1, 4)
    return Table(cells[:, :2], cells[:, 2], cells[:, 3].astype(int).tolist())
