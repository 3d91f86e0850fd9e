"""The layout of an MPS file: its sections, and the fields of their lines."""

import re
from math import isnan
from typing import NamedTuple

from conesolve.formats.faults import BadFile, quoted, unsupported
from conesolve.formats.lines import parsed

QUADRATIC = ("QUADOBJ", "QUADS", "QUADRATIC", "HESSIAN", "QMATRIX", "QSECTION")
_WITH_ARGUMENT = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
_NUMERIC = ("COLUMNS", "RHS", "RANGES", "BOUNDS", "QCMATRIX", *QUADRATIC)
_REFUSED = {
    "CSECTION": "conic constraints",
    "SOS": "special ordered sets",
    "SETS": "special ordered sets",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "a piecewise linear objective",
    "LAZYCONS": "lazy constraints",
    "USERCUTS": "user cuts",
}
KEYWORDS = {"ROWS", "ENDATA", *_WITH_ARGUMENT, *_NUMERIC, *_REFUSED}
# PuLP states the sense in a comment, and nowhere else.
_SENSE_COMMENT = re.compile(r"\s*\*\s*SENSE\s*:\s*(m(?:in|ax)(?:imi[sz]e)?)\s*", re.I)
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (23, 38), (39, 47), (48, 72))
_FIXED_GAPS = (0, 3, 12, 13, 22, 38, 47)


class Section(NamedTuple):
    """A keyword with the rest of its line and that line's number, and its numbered data lines."""

    keyword: str
    argument: str
    line: int
    body: list[tuple[int, str]]


def sections(text: str) -> list[Section]:
    """Split a file into its sections, without comments and blank lines."""
    found: list[Section] = []
    senses: list[Section] = []
    current, last = "", 1
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if not words or (words[0][0] in "*#$" and _is_comment(line, words, current)):
            if sense := _SENSE_COMMENT.fullmatch(line):
                senses.append(Section("OBJSENSE", sense[1], number, []))
            continue
        last, keyword = number, words[0].upper()
        if keyword in KEYWORDS and _is_header(line, words, current):
            if keyword in _REFUSED:
                raise unsupported(f"{_REFUSED[keyword]} ({keyword})", number)
            current = keyword
            found.append(Section(keyword, line.strip()[len(keyword) :].strip(), number, []))
        elif not found:
            raise BadFile(f"expected NAME or ROWS, but found {quoted(line)}", number)
        else:
            found[-1].body.append((number, line))
    # Some writers end the linear part, and then add the quadratic one as a file of its own.
    if current != "ENDATA":
        raise BadFile("the file is truncated: it ends without ENDATA", last)
    return senses + found


def fixed_fields(line: str, number: int) -> list[str]:
    """Return the fields that are not blank, by their columns, so that names may hold spaces."""
    line = line.expandtabs()
    for start in (14, 39):  # A dollar sign at the start of field 3 or 5 opens a comment.
        if line[start - 1 : start + 1] == " $" and (start == 39 or line[1:3].strip()):
            line = line[:start]
    if any(line[gap : gap + 1].strip() for gap in _FIXED_GAPS):
        raise BadFile(f"{quoted(line)} is neither in free format nor in fixed columns", number)
    return [field for start, end in _FIXED_FIELDS if (field := line[start:end].strip())]


def _looks_like_data(words: list[str], section: str) -> bool:
    return section in _NUMERIC and len(words) > 1 and not isnan(parsed(words[-1]))


def _is_comment(line: str, words: list[str], section: str) -> bool:
    """Tell a comment from a line whose first name starts with the same mark."""
    if line[0] == "*" or not words[0].strip("*#$"):
        return True
    return len(words) not in (3, 5) or not _looks_like_data(words, section)


def _is_header(line: str, words: list[str], section: str) -> bool:
    """Tell a header from a line whose first name is a keyword, such as the set name RHS."""
    if len(words) == 1 or not section:
        return True
    if words[0].upper() in ("QCMATRIX", "QSECTION", "CSECTION") and not line[0].isspace():
        return True
    return not _looks_like_data(words, section) and (not line[0].isspace() or len(words) == 2)
