"""The index set T: a union of intervals, or of boxes."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from conesolve.core.arrays import Array, Indices
from conesolve.core.errors import InvalidProblem
from conesolve.core.functions import real_values
from conesolve.core.inputs import as_array, as_count, as_vector

_MOST_DIMENSIONS = 3
_SAMPLES = {1: 4001, 2: 129, 3: 33}
_MOST_ENTRIES = 10**8  # in the rows of a grid


class NotFinite(InvalidProblem):
    """A user's function returned NaN or infinity. At a trial point, a method may step back."""

    def __init__(self, name: str, value: float = np.nan, where: str = "") -> None:
        super().__init__(name, value, where)
        self.overflow = not np.isnan(value)

    def __str__(self) -> str:
        name, _, where = self.args
        return f"{name} returned {'an infinite value' if self.overflow else 'NaN'} at {where}"


class Box:
    """The index points t with lo <= t <= hi, in one to three dimensions.

    Parameters
    ----------
    lo, hi
        Opposite corners, finite and with lo < hi in every coordinate.
    """

    def __init__(self, lo: ArrayLike, hi: ArrayLike) -> None:
        self.lo = as_vector("lo of a Box", lo)
        self.hi = as_vector("hi of a Box", hi, self.lo.size)
        if not 1 <= self.lo.size <= _MOST_DIMENSIONS:
            raise InvalidProblem(
                f"a Box in index_set has 1 to {_MOST_DIMENSIONS} dimensions, not {self.lo.size}"
            )
        _require_extent(repr(self), self.lo, self.hi)

    def __repr__(self) -> str:
        return f"Box({self.lo.tolist()}, {self.hi.tolist()})"


class IndexSet:
    """The pieces of T. Inside the library, points always have shape (k, d).

    Attributes
    ----------
    lo, hi, width
        One row per piece.
    count, dim
        The number of pieces, and d.
    scalar
        Whether the pieces are intervals, whose points the user sees with shape (k,).
    """

    def __init__(self, pieces: Any) -> None:
        if isinstance(pieces, Box):
            pieces = [pieces]
        if isinstance(pieces, str) or not np.iterable(pieces):
            raise InvalidProblem(f"index_set must be a list of intervals or boxes, not {pieces!r}")
        pieces = list(pieces)
        if not pieces:
            raise InvalidProblem("index_set is empty; it needs an interval (lo, hi) or a Box")
        self.scalar = not any(isinstance(piece, Box) for piece in pieces)
        if self.scalar:
            self.lo, self.hi = _interval_ends(pieces)
        elif len({piece.lo.size if isinstance(piece, Box) else 0 for piece in pieces}) > 1:
            raise InvalidProblem("index_set must hold only intervals, or boxes of one dimension")
        else:
            self.lo = np.array([piece.lo for piece in pieces])
            self.hi = np.array([piece.hi for piece in pieces])
        self.width = self.hi - self.lo
        self.count, self.dim = self.lo.shape

    def at(self, pieces: Indices, shares: Array) -> Array:
        """Return the points at these shares of their pieces' widths, clipped to the pieces."""
        lo, hi = self.lo.take(pieces, axis=0), self.hi.take(pieces, axis=0)
        return np.minimum(np.maximum((1 - shares) * lo + shares * hi, lo), hi)

    def shares(self, pieces: Indices, points: Array) -> Array:
        """Invert `at`."""
        return (points - self.lo[pieces]) / self.width[pieces]

    def grid(self, per_axis: int) -> tuple[Indices, Array]:
        """Return the pieces and points of a uniform grid, ends included, last axis fastest."""
        points = np.empty((self.count, *[per_axis] * self.dim, self.dim))
        for piece, axis in np.ndindex(self.lo.shape):
            nodes = np.linspace(self.lo[piece, axis], self.hi[piece, axis], per_axis)
            points[piece, ..., axis] = nodes.reshape(-1, *[1] * (self.dim - 1 - axis))
        return np.arange(self.count).repeat(per_axis**self.dim), points.reshape(-1, self.dim)

    def is_grid(self, points: Array, per_axis: int) -> bool:
        """Say whether `points` are those of `grid`."""
        count = self.count * per_axis**self.dim
        return len(points) == count and np.array_equal(points, self.grid(per_axis)[1])

    def samples(self, name: str, per_axis: int | None, row_size: int, least: int = 3) -> int:
        """Return the points per axis of a grid, and refuse one whose rows would not fit."""
        per_axis = _SAMPLES[self.dim] if per_axis is None else as_count(name, per_axis, least)
        if self.count * per_axis**self.dim * (row_size + 4) > _MOST_ENTRIES:
            raise InvalidProblem(
                f"{name} = {per_axis} needs a grid of more than {_MOST_ENTRIES:.0e} numbers; "
                f"lower {name.rpartition(' ')[2]}"
            )
        return per_axis

    def called(
        self,
        name: str,
        function: Callable[[Array], ArrayLike],
        points: Array,
        shape: tuple[int, ...],
        order: Literal["C", "F"] = "C",
        *,
        finite: bool = True,
    ) -> Array:
        """Call a user's function at index points, and insist on that shape and on no NaN."""
        if not len(points):
            return np.empty(shape)
        array = real_values(name, function(self.outward(points)), order)
        if array.shape != shape:
            raise InvalidProblem(
                f"{name} must return shape {shape} for {shape[0]} index points, "
                f"but returned shape {array.shape}"
            )
        if not (good := np.isfinite(array) if finite else ~np.isnan(array)).all():
            first = tuple(np.argwhere(~good)[0])
            where = self.outward(points)[first[0]].tolist()
            raise NotFinite(name, array[first], f"t = {where}")
        return array

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        """Draw points uniformly from T."""
        logs = np.log(self.width).sum(axis=1)
        volumes = np.exp(logs - logs.max())
        pieces = rng.choice(self.count, count, p=volumes / volumes.sum())
        return self.at(pieces, rng.random((count, self.dim)))

    def locate(self, points: Array) -> Indices:
        """Return a piece that holds each point, or -1."""
        inside: Any = ((points[:, None] >= self.lo) & (points[:, None] <= self.hi)).all(axis=2)
        return np.where(inside.any(axis=1), inside.argmax(axis=1), -1)

    def outward(self, points: Array) -> Array:
        """Return a copy of `points` in the user's shape."""
        return (points[:, 0] if self.scalar else points).copy()

    def inward(self, points: Array) -> Array | None:
        """Return the user's points with shape (k, d), or None if they have another shape."""
        fits = points.ndim == 1 if self.scalar else points.shape[1:] == (self.dim,)
        return points.reshape(-1, self.dim) if fits or not points.size else None


def _interval_ends(pieces: list[Any]) -> tuple[Array, Array]:
    ends = as_array("index_set", pieces)
    if ends.shape == (2,):
        ends = ends[None]
    if ends.shape[1:] != (2,):
        raise InvalidProblem(
            f"index_set must be a list of intervals (lo, hi) or of Box, but has shape {ends.shape}"
        )
    for lo, hi in ends:
        _require_extent(f"the interval ({lo:g}, {hi:g})", lo, hi)
    return ends[:, :1], ends[:, 1:]


def _require_extent(what: str, lo: Any, hi: Any) -> None:
    if np.any(lo >= hi):
        fault = "reversed" if np.any(lo > hi) else "empty"
        raise InvalidProblem(f"{what} in index_set is {fault}: lo must be below hi")
