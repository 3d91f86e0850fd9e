"""The names of a problem's variables in a file of free format."""

import re

import numpy as np
import scipy.sparse as sp

from conesolve.formats.mps_sections import KEYWORDS
from conesolve.formats.problem_file import ProblemFile

_LONGEST = 240  # Most readers take 255 characters.
_RESERVED = {*KEYWORDS, "MARKER", "'MARKER'", "MIN", "MAX", "BND"}


def column_names(source: ProblemFile) -> list[str]:
    """Return a distinct name for each variable: its own where that is a single plain word."""
    given = _own_names(source)
    names = [_plain(name) or f"x{place + 1}" for place, name in enumerate(given)]
    taken: set[str] = set()
    # A name that is already plain has the first claim.
    for place in sorted(range(len(names)), key=lambda place: names[place] != given[place]):
        while names[place] in taken:
            names[place] += f"_{place + 1}"
        taken.add(names[place])
    return names


def _own_names(source: ProblemFile) -> list[str]:
    """Return the name of each variable that is one of the source's, and else nothing."""
    names = [""] * source.problem.size
    if source._transform is None or not source.names:
        return list(source.names) or names
    T = sp.csr_array(source._transform)
    is_copy = ((T != 0).sum(axis=1) == 1) & (T.sum(axis=1) == 1) & (source._shift == 0)
    if source._products is not None:
        is_copy[source._products.rows] = False
    copies = np.flatnonzero(is_copy)
    for row, column in zip(copies[::-1], T[copies].nonzero()[1][::-1], strict=True):
        names[column] = source.names[row]
    return names


def _plain(name: str) -> str:
    """Replace what a reader would take for a gap, a comment or a keyword."""
    word = "".join(c if c.isprintable() and not c.isspace() else "_" for c in name[:_LONGEST])
    return re.sub(r"^[$*#]", "_", word) + "_" * (word.upper() in _RESERVED)
