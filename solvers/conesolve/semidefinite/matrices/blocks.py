"""Block-diagonal symmetric matrices, and the vectors that stand for them.

A packed vector holds each block's upper triangle column by column, with the entries off the
diagonal times sqrt(2), so that its dot product is the trace inner product of the matrices.
"""

from functools import cached_property
from math import sqrt
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Indices, Matrix, largest, native
from conesolve.core.errors import InvalidProblem

_ASYMMETRY = 1e-8  # the relative asymmetry that is put down to rounding
_SMALL = 1e-4  # a matrix below this size may be what is left of a cancellation


class Stack(NamedTuple):
    """All the blocks of one order. The entries of a diagonal block count as blocks of order 1.

    Attributes
    ----------
    rows
        Per block, the places of its entries in a packed vector.
    square
        The same for all order x order entries.
    weights
        Per entry of a square, the factor from the packed value to the matrix entry.
    triangle
        The places of a block's packed entries in its flattened square.
    diagonal
        Per block, its rows in the whole matrix.
    """

    order: int
    rows: Indices
    square: Indices
    weights: Array
    triangle: Indices
    diagonal: Indices

    def matrices(self, packed: Array) -> Array:
        """Return these blocks of a packed vector, with shape (count, order, order)."""
        return packed[self.square] * self.weights

    def packed(self, matrices: Array) -> Array:
        """Pack symmetric matrices along their last two axes."""
        flat = (matrices / self.weights).reshape(*matrices.shape[:-2], self.order**2)
        return flat[..., self.triangle]


class Blocks:
    """The block structure of a matrix constraint.

    Parameters
    ----------
    shapes
        Per block: (d, d) for a full block, (d,) for a diagonal one, or () for a number.
    listed
        Whether the user writes the matrix as a list of blocks.
    """

    def __init__(self, shapes: tuple[tuple[int, ...], ...], listed: bool) -> None:
        self.shapes, self.listed = shapes, listed
        lengths = [s[0] * (s[0] + 1) // 2 if len(s) == 2 else int(np.prod(s)) for s in shapes]
        self.starts = np.cumsum([0, *lengths])
        self.flat_starts = np.cumsum([0, *(int(np.prod(shape)) for shape in shapes)])
        self.size, self.flat_size = int(self.starts[-1]), int(self.flat_starts[-1])

    @classmethod
    def of(cls, name: str, value: Any) -> "Blocks":
        """Read the structure from a matrix or a list of blocks."""
        parts, listed = _parts(name, value)
        for part in parts:
            if part.ndim > 2 or 0 in part.shape or len(set(part.shape)) > 1:
                raise InvalidProblem(
                    f"{name} must be a square matrix or a list of them, "
                    f"but has a block of shape {part.shape}"
                )
        return cls(tuple(part.shape for part in parts), listed)

    @cached_property
    def stacks(self) -> tuple[Stack, ...]:
        """The blocks grouped by order, so that LAPACK takes many small ones in one call."""
        firsts: dict[int, list[int]] = {}
        for shape, start, end in zip(self.shapes, self.starts, self.starts[1:], strict=False):
            if len(shape) == 2:
                firsts.setdefault(shape[0], []).append(start)
            else:
                firsts.setdefault(1, []).extend(range(start, end))
        return tuple(
            _stack(order, np.array(firsts[order]), self.diagonal) for order in sorted(firsts)
        )

    @cached_property
    def places(self) -> tuple[Indices, Indices]:
        """Per packed entry, its place and its mirror image's in the flattened, joined blocks."""
        upper, lower = [], []
        for shape, start, end in zip(
            self.shapes, self.flat_starts, self.flat_starts[1:], strict=False
        ):
            if len(shape) == 2:
                columns, rows = np.tril_indices(shape[0])
                upper.append(start + rows * shape[0] + columns)
                lower.append(start + columns * shape[0] + rows)
            else:
                upper.append(np.arange(start, end))
                lower.append(upper[-1])
        return np.concatenate(upper), np.concatenate(lower)

    @cached_property
    def weights(self) -> Array:
        """Per packed entry, the factor from the matrix entry to the packed value."""
        upper, lower = self.places
        return np.where(upper == lower, 1.0, sqrt(2))

    @cached_property
    def diagonal(self) -> Indices:
        """The packed places of the diagonal. Its length is the order of the whole matrix."""
        return np.flatnonzero(self.weights == 1)

    @cached_property
    def identity(self) -> Array:
        """The packed identity matrix."""
        return (self.weights == 1).astype(float)

    @cached_property
    def pairs(self) -> tuple[Indices, Indices]:
        """Per packed entry, its row and its column in the whole matrix."""
        # A packed column ends on the diagonal, so the next diagonal place gives the column.
        columns = np.searchsorted(self.diagonal, np.arange(self.size))
        return columns - (self.diagonal[columns] - np.arange(self.size)), columns

    def row_maxima(self, magnitudes: Array) -> Array:
        """Return the largest packed entry in each row of the whole matrix."""
        maxima = np.zeros(self.diagonal.size)
        for side in self.pairs:
            np.maximum.at(maxima, side, magnitudes)
        return maxima

    def congruence(self, factors: Array) -> Array:
        """Return the packed multipliers that turn M into diag(factors) M diag(factors)."""
        return factors[self.pairs[0]] * factors[self.pairs[1]]

    def flatten(self, name: str, value: Any) -> Matrix:
        """Join the rows of all blocks into one vector, which is a sparse row if a block is."""
        parts, _ = _parts(name, value)
        shapes = tuple(part.shape for part in parts)
        if shapes != self.shapes and _squeezed(shapes) != _squeezed(self.shapes):
            raise InvalidProblem(
                f"{name} must keep its shape: blocks of shape {_brief(self.shapes)} "
                f"were expected, but it has {_brief(shapes)}"
            )
        if any(sp.issparse(part) for part in parts):
            return sp.hstack([sp.coo_array(part.reshape((1, -1))) for part in parts], format="csr")
        return np.concatenate([part.reshape(-1) for part in parts])

    def pack(self, name: str, value: Any, size: float = 0.0) -> Array:
        """Pack a matrix or a list of blocks, whose entries may have been as large as `size`."""
        flat = self.flatten(name, value)
        return self.pack_flat(name, flat.toarray().ravel() if sp.issparse(flat) else flat, size)

    def pack_flat(self, name: str, flat: Matrix, size: float = 0.0) -> Matrix:
        """Pack a flattened matrix, or each column of a matrix of them. Refuse an asymmetric one."""
        upper, lower = flat[self.places[0]], flat[self.places[1]]
        skew, top = (largest(m.data if sp.issparse(m) else m) for m in (upper - lower, upper))
        if np.isfinite(skew) and skew > _ASYMMETRY * max(top, size, _SMALL):
            raise InvalidProblem(
                f"{name} is not symmetric: two entries that mirror each other differ by {skew:.3g}"
            )
        if sp.issparse(flat):
            return sp.csr_array(sp.diags_array(self.weights / 2) @ (upper + lower))
        return ((upper + lower).T * (self.weights / 2)).T

    def unpack_flat(self, packed: Array) -> Array:
        """Return the joined rows of all blocks."""
        flat = np.empty(self.flat_size)
        flat[self.places[0]] = flat[self.places[1]] = packed / self.weights
        return flat

    def unpack(self, packed: Array) -> Any:
        """Return the matrix or the list of blocks, as the user writes it."""
        pieces = np.split(self.unpack_flat(packed), self.flat_starts[1:-1])
        parts = [piece.reshape(shape) for piece, shape in zip(pieces, self.shapes, strict=True)]
        return parts if self.listed else parts[0]


def _stack(order: int, firsts: Indices, diagonal: Indices) -> Stack:
    columns, rows = np.tril_indices(order)
    square = np.empty((order, order), np.intp)
    square[rows, columns] = square[columns, rows] = np.arange(rows.size)
    weights = np.where(np.eye(order, dtype=bool), 1.0, sqrt(0.5))
    places = firsts[:, None] + np.arange(rows.size)
    own = np.searchsorted(diagonal, firsts)[:, None] + np.arange(order)
    squares = firsts[:, None, None] + square
    return Stack(order, places, squares, weights, rows * order + columns, own)


def _parts(name: str, value: Any) -> tuple[list[Matrix], bool]:
    """Split a value into its blocks, and say whether it is a list of them."""
    if isinstance(value, list | tuple) and value and not _is_one_matrix(value):
        return [_real(name, part) for part in value], True
    whole = _real(name, value)
    return (list(whole), True) if whole.ndim == 3 and len(whole) else ([whole], False)


def _is_one_matrix(rows: Any) -> bool:
    """Say whether a list holds the rows of one matrix. Vectors that make no square are blocks."""
    if all(isinstance(row, np.ndarray) for row in rows):
        return all(row.shape == (len(rows),) for row in rows)
    return all(
        (isinstance(row, list | tuple) and not any(np.iterable(entry) for entry in row))
        or (isinstance(row, np.ndarray) and row.ndim == 1)
        for row in rows
    )


def _real(name: str, value: Any) -> Matrix:
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError(f"got {'None' if value is None else 'complex ones'}")
        if sp.issparse(value):
            return sp.coo_array(native(value), dtype=float)
        return np.asarray(value, float)
    except (TypeError, ValueError) as error:
        raise InvalidProblem(
            f"{name} must be a matrix of real numbers or a list of them: {error}"
        ) from None


def _squeezed(shapes: tuple[tuple[int, ...], ...]) -> list[tuple[int, ...]]:
    return [() if set(shape) == {1} else shape for shape in shapes]


def _brief(shapes: tuple[tuple[int, ...], ...]) -> str:
    return ", ".join(map(str, shapes[:8])) + (", ..." if len(shapes) > 8 else "")
