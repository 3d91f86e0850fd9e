"""The vertices of a polytope, updated cut by cut.

The polytope is kept simple: each vertex has n planes and n edges, and edge j leaves plane j. A
vertex that lies on a cut counts as inside it, which is what moving the cut out by an infinitesimal
would do. So a degenerate vertex is held as several that coincide.

A concave function is no lower along an edge than at both its ends. So of the vertices at or above
a `level`, only those next to a lower one matter, and only as the far ends of its edges. The lower
ones are called active.
"""

from collections.abc import Callable, Iterator
from math import inf

import numpy as np
from numpy.typing import NDArray

from conesolve.concave.geometry.halting import VERTEX_LIMIT, Halt
from conesolve.core.arrays import Array, Indices, largest
from conesolve.core.deadline import tick
from conesolve.core.result import Status

_ON_PLANE = 2e-14  # as a share of the first polytope's size, from which rounding is inherited
_GRAZING = 1e5  # in multiples of that
_CHUNK = 2**19  # array entries per piece of work, between looks at the clock
_SEED = 1959


class VertexSet:
    """A polytope that starts as the simplex z >= corner, weights'(z - corner) <= 1.

    `TimeUp` may end any of its work, and leaves the set unusable.

    Attributes
    ----------
    normals, sides
        The planes so far, as ``normals @ z <= sides`` with rows of unit length.
    limit
        The most points that may be held, active or not. The default keeps memory under 2 GB.
    peak
        The most vertices that were active at one time.
    dent
        The most by which a new vertex fell below the chord of its edge: 0 for a concave function.
    blur
        How far rounding, and moving linear cuts out, may have put a vertex from where it belongs.
    """

    def __init__(self, corner: Array, weights: Array) -> None:
        n = self.dimension = corner.size
        length = np.linalg.norm(weights)
        self.normals = np.vstack([-np.eye(n), weights / length])
        self.sides = np.append(-corner, (1 + weights @ corner) / length)
        self.peak, self.dent = n + 1, 0.0
        self.limit = 12_000_000 // (n + 2)
        self._function: Callable[[Array], Array] = lambda points: np.zeros(len(points))
        self._level = self._floor = inf
        self._rng = np.random.default_rng(_SEED)
        self._codes = self._new_codes(n + 1)

        # Vertex i lies on every plane but i, so that leaving plane j leads to vertex j.
        self._size = n + 1
        self._points = corner + np.vstack([np.diag(1 / weights), np.zeros(n)])
        self._values = np.zeros(n + 1)
        self._planes = (np.arange(n) + (np.arange(n) >= np.arange(n + 1)[:, None])).astype(np.int32)
        self._neighbours = self._planes.copy()
        self._active = np.arange(n + 1)
        self._tolerance = _ON_PLANE * largest(self._points) * np.sqrt(n)
        self.blur = 10 * self._tolerance

    @property
    def points(self) -> Array:
        """The active vertices. A degenerate one may be listed more than once."""
        return self._points[self._active]

    def __len__(self) -> int:
        return self._active.size

    def rank_by(self, function: Callable[[Array], Array]) -> None:
        """Give the vertices the values of a concave function of the rows of a matrix."""
        self._function = function
        self._values[self._active] = function(self.points)

    def lowest(self) -> tuple[Array | None, float]:
        """Return the lowest active vertex, if there is one, and a bound on all the polytope."""
        bound = min(self._level, self._floor)
        if not self._active.size:
            return None, bound
        index = self._active[self._values[self._active].argmin()]
        return self._points[index].copy(), min(bound, float(self._values[index]))

    def prune(self, level: float) -> None:
        """Stop following the vertices whose value is `level` or more."""
        if level < self._level:
            self._level = level
            self._active = self._active[self._values[self._active] < level]

    def cut(
        self, normal: Array, side: float, target: Array | None = None, *, linear: bool = False
    ) -> bool:
        """Intersect the polytope with normal'z <= side, where the normal has unit length.

        Returns False, and changes nothing, if rounding leaves it unclear which vertices the cut
        removes, or whether the point `target` is among them. `linear` says that the plane is one
        of the problem's own, and no tangent.
        """
        depth = inf if target is None else normal @ target - side
        if depth <= 2 * self._tolerance:
            return False
        # A plane that grazes an edge would meet it in a vertex that rounding makes meaningless.
        # So the plane moves out past the points that it barely removes.
        excess = self._points[: self._size] @ normal - side
        for window in (_GRAZING, 100 * _GRAZING):
            barely = (excess > self._tolerance) & (
                excess < min(window * self._tolerance, depth / 8)
            )
            shift = float(excess[barely].max(initial=0.0))
            self.blur = max(self.blur, 10 * (self._tolerance + shift * linear))
            if self._try_cut(normal, side + shift, excess - shift):
                return True
            excess = self._points[: self._size] @ normal - side
        return False

    def _try_cut(self, normal: Array, side: float, excess: Array) -> bool:
        outside = excess > self._tolerance
        source, slot = self._crossing_edges(outside)
        if self._size + source.size > min(self.limit, len(self._values)):
            self._make_room(source.size)
            excess = self._points[: self._size] @ normal - side
            outside = excess > self._tolerance
            source, slot = self._crossing_edges(outside)
        other = self._neighbours[source, slot]
        lost = outside[source]
        kept, gone = np.where(lost, other, source), np.where(lost, source, other)
        share = np.maximum(excess[kept] / (excess[kept] - excess[gone]), 0.0)
        new = self._size + np.arange(source.size)
        for part in self._pieces(source.size, self.dimension):
            start, step = self._points[kept[part]], share[part, None]
            self._store(new[part], start + step * (self._points[gone[part]] - start))
        chord = (1 - share) * self._values[kept] + share * self._values[gone]
        self.dent = float(np.fmax.reduce(chord - self._values[new], initial=self.dent))

        active = self._values[new] < self._level
        self._planes[new] = self._planes[source]
        if not self._join(new, slot, active):
            return False
        self._planes[new, slot], self._neighbours[new, slot] = self.sides.size, kept
        self._neighbours[source[~lost], slot[~lost]] = new[~lost]
        self._active = np.concatenate([self._active[~outside[self._active]], new[active]])
        self._size += source.size
        self.normals = np.concatenate([self.normals, normal[None]])
        self.sides = np.concatenate([self.sides, [side]])
        if self.sides.size > self._codes.size:
            self._codes = np.concatenate([self._codes, self._new_codes(self._codes.size + 64)])
        if self._level < inf:
            self._close_edges(int(active.sum()))
        self.peak = max(self.peak, self._active.size)
        return True

    def _crossing_edges(self, outside: NDArray[np.bool_]) -> tuple[Indices, Indices]:
        """Return each edge that the cut crosses once, as an active end and its slot there."""
        is_active = np.zeros(self._size, bool)
        is_active[self._active] = True
        sources, slots = [self._active[:0]], [self._active[:0]]
        for part in self._pieces(self._active.size, self.dimension):
            ends = self._active[part]
            around = self._neighbours.take(ends, axis=0)
            crossed = np.flatnonzero(outside.take(around) != outside[ends, None])
            row, slot = np.divmod(crossed, self.dimension)
            once = ~(outside[ends[row]] & is_active[around[row, slot]])
            sources.append(ends[row[once]])
            slots.append(slot[once])
        return np.concatenate(sources), np.concatenate(slots)

    def _join(self, new: Indices, slot: Indices, active: NDArray[np.bool_]) -> bool:
        """Link the new vertices that share a 2-face. Say whether each face has at most two.

        A face is named by the XOR of its planes' random codes. The codes are even, and the last
        bit sorts the active vertices of a face first.
        """
        n, rows = self.dimension, np.arange(new.size)
        names = self._codes[self._planes[new]]
        names[rows, slot] = 0
        names ^= (np.bitwise_xor.reduce(names, axis=1) | ~active)[:, None]
        names = names.reshape(-1)
        in_cut = np.ones(names.size, bool)
        in_cut[rows * n + slot] = False
        self._neighbours[new] = -1
        links = self._neighbours[self._size : self._size + new.size].reshape(-1)
        # Names are sorted in groups by their top bits, to bound the time and memory of one step.
        bits = (names.size // _CHUNK).bit_length()
        groups = (names >> np.uint64(64 - bits)).astype(np.uint8) if bits else None
        for group in range(2**bits):
            tick()
            entries = np.flatnonzero(in_cut if groups is None else in_cut & (groups == group))
            entries = entries[names[entries].argsort()]
            ordered = names[entries]
            is_active = (ordered & 1) == 0
            paired = ((ordered[1:] ^ ordered[:-1]) <= 1) & is_active[:-1]
            mutual = paired & is_active[1:]
            if (mutual[1:] & mutual[:-1]).any():
                return False
            links[entries[:-1][paired]] = self._size + entries[1:][paired] // n
            links[entries[1:][mutual]] = self._size + entries[:-1][mutual] // n
        return True

    def _close_edges(self, count: int) -> None:
        """End those edges of the last `count` vertices that lead to where none is followed."""
        n = self.dimension
        missing = self._neighbours[self._active[self._active.size - count :]] < 0
        if (needed := int(missing.sum())) == 0:
            return
        if self._size + needed > min(self.limit, len(self._values)):
            self._make_room(needed)
        loose = np.flatnonzero(missing.any(axis=1))
        vertices = self._active[self._active.size - count :][loose]
        for part in self._pieces(loose.size, n * self.sides.size):
            own, (row, slot) = vertices[part], np.nonzero(missing[loose[part]])
            try:
                directions = -np.linalg.inv(self.normals[self._planes[own]])[row, :, slot]
            except np.linalg.LinAlgError:
                raise Halt(Status.INACCURATE, "Two cuts coincide.") from None
            starts = self._points[own]
            slack = np.maximum(self.sides - starts @ self.normals.T, 0.0) + self._tolerance
            speed = (directions @ self.normals.T / slack[row]).max(axis=1)
            ends = self._size + np.arange(row.size)
            self._store(ends, starts[row] + directions / speed[:, None])
            self._neighbours[own[row], slot] = ends
            self._size += row.size
            # These are at or above the level, unless rounding cut an edge short.
            self._floor = min(self._floor, float(self._values[ends].min()))

    def _store(self, rows: Indices, points: Array) -> None:
        self._points[rows], self._values[rows] = points, self._function(points)

    def _make_room(self, count: int) -> None:
        """Drop the points that no active vertex needs, and leave space for `count` more."""
        needed = np.zeros(self._size + 1, bool)  # the last entry takes the -1 of an open edge
        needed[self._active] = True
        for part in self._pieces(self._active.size, self.dimension):
            needed[self._neighbours[self._active[part]]] = True
        rows = np.flatnonzero(needed[:-1])
        if rows.size + count > self.limit:
            raise Halt(
                Status.ITERATION_LIMIT,
                f"{VERTEX_LIMIT} of {self.limit} was reached. Raise max_vertices or loosen tol.",
            )
        renamed = np.full(self._size + 1, -1, np.int32)
        renamed[rows] = np.arange(rows.size)
        capacity = min(self.limit, 3 * (rows.size + count) // 2 + 1000)

        def packed(array: NDArray) -> NDArray:
            tick()
            result = np.empty((capacity, *array.shape[1:]), array.dtype)
            array.take(rows, axis=0, out=result[: rows.size], mode="clip")
            return result

        self._points, self._values = packed(self._points), packed(self._values)
        self._planes, self._neighbours = packed(self._planes), packed(self._neighbours)
        self._active, self._size = renamed[self._active].astype(np.intp), rows.size
        for part in self._pieces(self._active.size, self.dimension):
            self._neighbours[self._active[part]] = renamed[self._neighbours[self._active[part]]]

    def _pieces(self, count: int, width: int) -> Iterator[slice]:
        step = max(1, _CHUNK // width)
        for start in range(0, count, step):
            tick()
            yield slice(start, start + step)

    def _new_codes(self, count: int) -> NDArray[np.uint64]:
        return self._rng.integers(2**63, size=count, dtype=np.uint64) << np.uint64(1)
