"""Lines and numbers of the text formats."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import isfinite, isnan, nan

import numpy as np

from conesolve.core.arrays import Array, Indices
from conesolve.core.text import decode
from conesolve.formats.faults import BadFile, quoted

_FORTRAN = str.maketrans("dD", "ee")
_INTEGER = re.compile(r"[+-]?[0-9]{1,18}(?=(\.0*)?$)")


def text_of(data: bytes) -> str:
    """Decode a text file, without the end-of-file mark of DOS."""
    return decode(data).rstrip("\x1a\n")


def parsed(token: str) -> float:
    """Return the number that a token spells, with Fortran's D exponent allowed, or else NaN."""
    if "_" in token:
        return nan
    try:
        return float(token)
    except ValueError:
        try:
            return float(token.translate(_FORTRAN))
        except ValueError:
            return nan


def number(token: str, line: int, *, finite: bool = True) -> float:
    """Return the number that a token must spell."""
    value = parsed(token)
    if isfinite(value):
        return value
    if isnan(value) or finite:
        raise BadFile(f"expected a {'finite ' * finite}number, but found {quoted(token)}", line)
    return value


def integer(token: str, line: int) -> int:
    """Return the integer that a token must spell."""
    found = _INTEGER.match(token)
    if found is None:
        cause = "too large an integer:" if token.isdecimal() else "expected an integer, but found"
        raise BadFile(f"{cause} {quoted(token)}", line)
    return int(found[0])


@dataclass(frozen=True)
class Table:
    """Coordinates: rows of indices that end in a value, with the line that each came from."""

    indices: Array
    values: Array
    lines: Sequence[int]

    def index(self, column: int, what: str, count: int | Indices, first: int = 0) -> Indices:
        """Return a column of indices counted from 0. In the file they count from `first`."""
        given = self.indices[:, column]
        last = np.broadcast_to(count + first - 1, given.shape)
        self.refuse(
            (given < first) | (given > last) | (given != np.floor(given)),
            lambda k: f"{what} {given[k]:.15g} is not one of {first} to {last[k]}",
        )
        return given.astype(np.intp) - first

    def refuse(self, wrong: np.ndarray, cause: Callable[[int], str]) -> None:
        """Refuse the first row that is `wrong`, for the cause that its position gives."""
        if wrong.any():
            row = int(wrong.argmax())
            raise BadFile(cause(row), self.lines[row])

    def earlier(self, *keys: Indices) -> Indices:
        """Return for each row the last earlier one with the same keys, or -1."""
        order = np.lexsort(keys[::-1])
        same = np.all([key[order][1:] == key[order][:-1] for key in keys], axis=0)
        found = np.full(order.size, -1)
        found[order[1:][same]] = order[:-1][same]
        return found

    def refuse_repeats(self, *keys: Indices) -> None:
        """Refuse an entry given twice, which some programs add up and others overwrite."""
        earlier = self.earlier(*keys)
        self.refuse(earlier >= 0, lambda k: f"this entry repeats line {self.lines[earlier[k]]}")

    def triangle(self, row: Indices, column: Indices, *matrix: Indices) -> np.ndarray:
        """Mark one entry of each pair (i, j) and (j, i) of symmetric matrices, which must agree."""
        self.refuse_repeats(*matrix, row, column)
        mirror = self.earlier(*matrix, np.minimum(row, column), np.maximum(row, column))
        self.refuse(
            (mirror >= 0) & ~np.isclose(self.values, self.values[mirror], rtol=1e-9, atol=0),
            lambda k: f"the matrix is not symmetric: see line {self.lines[mirror[k]]}",
        )
        return mirror < 0


class Lines:
    """The lines that hold data, taken in order.

    Parameters
    ----------
    comment
        A pattern for comments, which are cut out before blank lines are dropped.
    """

    def __init__(self, text: str, comment: str) -> None:
        stripped = [line.strip() for line in re.sub(comment, "", text).split("\n")]
        self._numbers = [number for number, line in enumerate(stripped, 1) if line]
        self._texts = [line for line in stripped if line]
        self._next = 0

    @property
    def left(self) -> int:
        """The number of lines not yet taken."""
        return len(self._texts) - self._next

    @property
    def line(self) -> int:
        """The number of the line last taken."""
        return self._numbers[self._next - 1] if self._next else 1

    def take(self, what: str, count: int | None = None) -> list[str]:
        """Return the tokens of the next line, which holds `what`, in `count` tokens if given."""
        if not self.left:
            raise BadFile(f"the file is truncated: it ends before {what}", self.line)
        text = self._texts[self._next]
        self._next += 1
        tokens = text.split()
        if count is not None and len(tokens) != count:
            raise BadFile(f"expected {what}, but found {quoted(text)}", self.line)
        return tokens

    def table(self, rows: int, columns: int, what: str) -> Table:
        """Return the next `rows` lines of `columns` finite numbers. Each line holds `what`."""
        span = slice(self._next, self._next + rows)
        texts = self._texts[span]
        try:
            cells = np.loadtxt(texts, ndmin=2, comments=None) if texts else np.zeros((0, columns))
            clean = cells.shape == (rows, columns) and np.isfinite(cells).all()
        except ValueError:
            clean = False
        if clean:
            self._next += rows
        else:  # The slow way reads D exponents, and finds the line at fault.
            cells = np.array(
                [[number(t, self.line) for t in self.take(what, columns)] for _ in range(rows)]
            )
        return Table(cells[:, :-1], cells[:, -1], self._numbers[span])
