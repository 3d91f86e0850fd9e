"""The published optima of a folder of problem files."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator
from decimal import Decimal
from math import inf, isfinite
from pathlib import Path
from typing import NamedTuple

from conebench.errors import UsageError
from conesolve.support import BadFile, quoted, split_name, text_of, within

_MOST_BYTES = 16 * 2**20
_VERDICTS = {
    "infeasible": inf,
    "primal infeasible": inf,
    "unbounded": -inf,
    "dual infeasible": -inf,
}
_UNKNOWN = ("", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "unknown")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")


class Optimum(NamedTuple):
    """A published optimum.

    Attributes
    ----------
    value
        In the file's own sense. inf means infeasible and -inf unbounded, whatever that sense.
    unit
        How far the value may be off: its stated precision, or else one unit in its last digit.
    """

    value: float
    unit: float = 0.0


class Optima:
    """The rows of a folder's optima.csv, which need not exist."""

    def __init__(self, folder: Path) -> None:
        self._by_name: dict[str, Optimum | None] = {}
        path = next((p for p in sorted(folder.iterdir()) if p.name.lower() == "optima.csv"), None)
        try:
            if path is not None:
                within(_MOST_BYTES, "bytes", path.stat().st_size)
                for line, name, optimum in _rows(text_of(path.read_bytes())):
                    if self._by_name.setdefault(name, optimum) != optimum:
                        raise BadFile(f"{quoted(name)} has two different optima", line)
        except BadFile as fault:
            raise UsageError(fault.message(path)) from None
        self._by_folded_name = {_folded(name): name for name in self._by_name}

    def of(self, file: str) -> Optimum | None:
        """Return the optimum under a file's name, with all, some or none of its extensions."""
        row = self._row(file)
        return None if row is None else self._by_name[row]

    def unmatched(self, files: Iterable[str]) -> list[str]:
        """Return the names in the table that stand for none of these files."""
        known = {_folded(name) for file in files for name in _names(file)}
        return [name for name in self._by_name if _folded(name) not in known]

    def _row(self, file: str) -> str | None:
        exact = (name for name in _names(file) if name in self._by_name)
        folded = (self._by_folded_name.get(_folded(name)) for name in _names(file))
        return next(exact, None) or next(filter(None, folded), None)


def _names(file: str) -> tuple[str, ...]:
    stem, suffix = split_name(file)
    return file, file[: len(stem + suffix)], stem


def _folded(name: str) -> str:
    """Drop what differs between file systems: letter case, and how accents are encoded."""
    return unicodedata.normalize("NFC", name).casefold()


def _rows(text: str) -> Iterator[tuple[int, str, Optimum | None]]:
    lines = text.split("\n")
    start, delimiter, header = _header(lines)
    rows = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for row in rows:
            cells, line = [cell.strip() for cell in row], start + rows.line_num
            if not any(cells) or cells[0].startswith("#"):
                continue
            if any(cells[len(header) :]):
                raise BadFile(f"the row has more cells than the header: {quoted(row[-1])}", line)
            named = dict(zip(header, cells, strict=False))
            if "optimum" not in named or not named.get("name"):
                raise BadFile(f"expected a name and an optimum: {quoted(lines[line - 1])}", line)
            optimum = _optimum(named["optimum"], delimiter, line)
            if optimum and (stated := _optimum(named.get("precision", ""), delimiter, line)):
                if not 0 <= stated.value < inf:
                    raise BadFile("a precision must be a number that is not negative", line)
                optimum = optimum._replace(unit=stated.value)
            yield line, named["name"], optimum
    except csv.Error as error:
        raise BadFile(str(error), start + rows.line_num) from None


def _header(lines: list[str]) -> tuple[int, str, list[str]]:
    """Return the header's line, its delimiter and its names. A title may stand above it."""
    for number, line in enumerate(lines, 1):
        for delimiter in ",;\t|":
            names = [cell.strip().strip("\"'").strip().lower() for cell in line.split(delimiter)]
            if {"name", "optimum"} <= set(names):
                while not names[-1]:
                    names.pop()
                return number, delimiter, names
    raise BadFile("no header names the columns 'name' and 'optimum'")


def _optimum(cell: str, delimiter: str, line: int) -> Optimum | None:
    text = " ".join(cell.lower().replace("\N{MINUS SIGN}", "-").split())
    if text in _UNKNOWN:
        return None
    if text in _VERDICTS:
        return Optimum(_VERDICTS[text])
    if delimiter != ";" and _GROUPED.fullmatch(text):
        raise BadFile(f"the comma in {quoted(cell)} is ambiguous: use a decimal point alone", line)
    text = text.replace(",", ".").replace("d", "e")
    if not _NUMBER.fullmatch(text) or not isfinite(float(text)):
        raise BadFile(f"expected a number, infeasible or unbounded, not {quoted(cell)}", line)
    exact = re.fullmatch(r"[+-]?[0-9]{1,2}", text) is not None or not float(text)
    return Optimum(float(text), 0.0 if exact else 10.0 ** int(Decimal(text).as_tuple().exponent))
