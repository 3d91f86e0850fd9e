"""The numbers and matrices of a Siconos text file, which ignores the ends of lines."""

import re
from collections.abc import Sequence
from math import isnan

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Indices, Matrix
from conesolve.formats.faults import MAX_DIMENSION, MAX_ENTRIES, BadFile, quoted, within
from conesolve.formats.lines import integer, number, parsed

BANNER = "CSparse"
"""The first word of a sparse matrix, which is printed for people to read."""

_DENSE, _BLOCKS, _SPARSE = 0, 1, 2
_HALF_TRIPLETS = 4
_SPARSE_HEADER = re.compile(r"(triplet: |csr: )?\d+-by-\d+, nzmax: \d+ nnz: (\d+)")


class Stream:
    """The words of a file, taken in order."""

    def __init__(self, text: str) -> None:
        rows = [line.split() for line in text.split("\n")]
        self._words = [word for row in rows for word in row]
        self._ends = np.cumsum([len(row) for row in rows])
        self._next = 0

    @property
    def line(self) -> int:
        """The number of the line of the word last taken."""
        return int(np.searchsorted(self._ends, self._next)) + 1

    def peek(self, count: int) -> list[str]:
        """Return up to `count` of the next words, and leave them."""
        return self._words[self._next : self._next + count]

    def numbers_left(self) -> int:
        """Count the numbers before the file ends or its free text starts."""
        rest = self._words[self._next :]
        return next((k for k, word in enumerate(rest) if isnan(parsed(word))), len(rest))

    def take(self, count: int, what: str) -> list[str]:
        """Return the next `count` words."""
        words = self.peek(count)
        self._next += len(words)
        if len(words) < count:
            raise BadFile(f"the file is truncated: it ends before the end of {what}", self.line)
        return words

    def count(self, what: str, limit: int = MAX_DIMENSION) -> int:
        """Return the next word as the number of `what`."""
        word = self.take(1, f"the number of {what}")[0]
        return within(limit, what, integer(word, self.line), self.line)

    def numbers(self, count: int, what: str) -> Array:
        """Return the next `count` finite numbers."""
        start = self._next
        return self._converted(self.take(count, what), range(start, start + count))

    def indices(self, count: int, what: str, end: int) -> Indices:
        """Return the next `count` integers, from 0 to `end` - 1."""
        return self._checked(self.numbers(count, what), what, end)

    def matrix(self, name: str) -> Matrix:
        """Return the next matrix, in any of the three storages."""
        storage = integer(self.take(1, name)[0], self.line)
        readers = {_DENSE: self._dense, _BLOCKS: self._blocks, _SPARSE: self._sparse}
        if storage not in readers:
            raise BadFile(f"the storage of {name} must be 0, 1 or 2, not {storage}", self.line)
        shape = self.count(f"rows of {name}"), self.count(f"columns of {name}")
        matrix = readers[storage](name, shape)
        matrix.eliminate_zeros()
        return matrix

    def _converted(self, words: list[str], places: Sequence[int]) -> Array:
        values = np.array([parsed(word) for word in words])
        for wrong in np.flatnonzero(~np.isfinite(values))[:1]:
            self._next = places[wrong] + 1
            number(words[wrong], self.line)
        return values

    def _checked(self, values: Array, what: str, end: int) -> Indices:
        if ((values < 0) | (values >= end) | (values != np.floor(values))).any():
            raise BadFile(f"{what} must be integers from 0 to {end - 1}", self.line)
        return values.astype(np.intp)

    def _dense(self, name: str, shape: tuple[int, int]) -> Matrix:
        if (again := (self.count(f"rows of {name}"), self.count(f"columns of {name}"))) != shape:
            raise BadFile(f"{name} has two shapes, {shape} and {again}", self.line)
        size = within(MAX_ENTRIES, f"entries of {name}", shape[0] * shape[1], self.line)
        return sp.csr_array(self.numbers(size, name).reshape(shape, order="F"))

    def _blocks(self, name: str, shape: tuple[int, int]) -> Matrix:
        """Read dense blocks, which are listed by rows of blocks as the entries of a CSR matrix."""
        if not (total := self.count(f"blocks of {name}")):
            return sp.csr_array(shape)
        counts = [self.count(f"{side} of blocks") for side in ("rows", "columns")]
        edges = [
            np.append(0, self.indices(count, "the ends of the blocks", size + 1))
            for count, size in zip(counts, shape, strict=True)
        ]
        filled = self.count("pointers"), self.count("stored blocks")
        pointers = self.indices(filled[0], "the pointers", filled[1] + 1)
        across = self.indices(filled[1], "the columns of the blocks", counts[1])
        if (
            any((np.diff(part) < 0).any() for part in (*edges, pointers))
            or tuple(part[-1] for part in edges) != shape
            or not 1 < pointers.size <= counts[0] + 1
            or (pointers[0], pointers[-1], across.size) != (0, total, total)
        ):
            raise BadFile(f"the blocks of {name} do not fit its shape or their number", self.line)
        down = np.repeat(np.arange(pointers.size - 1), np.diff(pointers))
        heights, widths = np.diff(edges[0])[down], np.diff(edges[1])[across]
        sizes = heights * widths
        stored = within(MAX_ENTRIES, f"entries of {name}", int(sizes.sum(dtype=float)), self.line)
        # Each block is its own number, and then its entries by columns.
        values = self.numbers(total + stored, name)
        starts = np.cumsum(sizes) - sizes
        labels = starts + np.arange(total)
        if (values[labels] != np.arange(total)).any():
            raise BadFile(f"the blocks of {name} are not numbered in order", self.line)
        block = np.repeat(np.arange(total), sizes)
        column, row = np.divmod(np.arange(stored) - starts[block], heights[block])
        at = edges[0][down][block] + row, edges[1][across][block] + column
        return sp.csr_array((np.delete(values, labels), at), shape=shape)

    def _sparse(self, name: str, shape: tuple[int, int]) -> Matrix:
        """Read triplets "i j : x", or entries "i : x" under "col j : locations a to b"."""
        origin = integer(self.take(1, name)[0], self.line)
        banner, header = self._rest_of_line(name), self._rest_of_line(name)
        found = _SPARSE_HEADER.match(header)
        if not (banner.startswith(BANNER) and found):
            raise BadFile(f"expected a sparse matrix's size, not {quoted(header)}", self.line)
        total = within(MAX_ENTRIES, f"entries of {name}", integer(found[2], self.line), self.line)
        if found[1] == "triplet: ":
            row, column, values = self._records(total, (0, 1, 3), name)
        elif found[1]:
            row, column, values = self._compressed(shape[0], name)
        else:
            column, row, values = self._compressed(shape[1], name)
        if values.size != total:
            raise BadFile(f"{name} has {values.size} entries, not {total}", self.line)
        at = (
            self._checked(row, "the rows", shape[0]),
            self._checked(column, "the columns", shape[1]),
        )
        matrix = sp.csr_array((values, at), shape=shape)
        if origin == _HALF_TRIPLETS and shape[0] == shape[1]:
            return matrix + (matrix - sp.diags_array(matrix.diagonal())).T
        return matrix

    def _compressed(self, count: int, name: str) -> Array:
        parts = [np.zeros((3, 0))]
        for outer in range(count):
            _, label, _, _, first, _, last = self.take(7, name)
            size = integer(last, self.line) + 1 - integer(first, self.line)
            if label != str(outer) or size < 0:
                raise BadFile(f"expected the locations of row or column {outer}", self.line)
            inner, values = self._records(size, (0, 2), name)
            parts.append(np.array([np.full(size, outer), inner, values]))
        return np.hstack(parts)

    def _records(self, count: int, fields: tuple[int, ...], name: str) -> list[Array]:
        """Return some fields of `count` records, which end with the last of those fields."""
        start, width = self._next, fields[-1] + 1
        words = self.take(count * width, name)
        places = range(start, self._next)
        return [self._converted(words[k::width], places[k::width]) for k in fields]

    def _rest_of_line(self, what: str) -> str:
        first = self.take(1, what)
        return " ".join(first + self.take(int(self._ends[self.line - 1]) - self._next, what))
