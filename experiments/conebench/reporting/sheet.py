"""A table as people read it, whatever it is then written as."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Sheet:
    """Cells of text under a header. The first `labels` columns name the row.

    Attributes
    ----------
    bold
        The row and column of each cell to stress.
    tiers
        For each column after the labels, its heading in two lines, if neighbours share the first.
    footnote
        What the marks in its cells mean.
    """

    title: str
    header: list[str]
    rows: list[list[str]]
    labels: int
    bold: frozenset[tuple[int, int]] = frozenset()
    tiers: Sequence[tuple[str, str]] = ()
    footnote: str = ""
