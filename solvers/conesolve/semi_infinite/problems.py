"""Semi-infinite programs, their constraints at chosen index points, and their result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import inf, nan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from conesolve.cones import ConeProduct
from conesolve.core.arrays import Array, Indices, largest
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import as_cone_sizes, as_count, as_number, as_vector, require_callable
from conesolve.core.result import Problem, Result, Status
from conesolve.semi_infinite.indices.index_set import Box, IndexSet
from conesolve.semi_infinite.scales import Scales

_PROBES = {1: 33, 2: 9, 3: 5}
_RANGE = 1e100

LARGE = 1e3
"""A slack's unit grows with its terms once they exceed it by this factor, to allow rounding."""
# Near a zero of a row its rounding errors are those of the rows around it. So its unit is at least
# the first of these shares of the rows that lie the second share of the piece away.
_VANISHING, _NEARBY = 1e-5, 1 / 8
# Likewise, a row this far below those next to it is a zero, such as sin(pi t) at t = 1.
_VANISHED, _ADJACENT = 1e-10, 1e-4


class Rows(NamedTuple):
    """The constraints Ax >= b at some index points.

    Attributes
    ----------
    pieces, points
        Where in T each row is from.
    units
        What each row's slack is measured against.
    """

    pieces: Indices
    points: Array
    A: Array
    b: Array
    units: Array

    def take(self, which: Any) -> "Rows":
        """Select rows."""
        return Rows(*(part[which] for part in self))

    def join(self, other: "Rows") -> "Rows":
        """Append rows."""
        return Rows(*(np.concatenate(parts) for parts in zip(self, other, strict=True)))


class SemiInfiniteProgram(Problem["SemiInfiniteResult"]):
    """Minimise c'x + offset subject to a(t)'x >= b(t) for all t in T, with x in the cones.

    Parameters
    ----------
    c
        The n costs.
    a, b
        Map k index points to finite arrays of shapes (k, n) and (k,). They are called only
        inside T.
    index_set
        T, as a list of intervals ``(lo, hi)``, whose points have shape (k,), or as a list of
        `Box`, whose points have shape (k, d).
    cones
        The block sizes. A block of size 1 is a nonnegative variable.
    free
        The number of unconstrained entries at the end of x.
    offset
        A constant added to the objective.
    samples
        How many points along each axis of each piece of T the search starts from. The narrowest
        peak of a or b should span a few of them. The default is 4001, 129 or 33 for d = 1, 2, 3.
    """

    def __init__(
        self,
        c: ArrayLike,
        a: Callable[[Array], ArrayLike],
        b: Callable[[Array], ArrayLike],
        index_set: Sequence[tuple[float, float]] | Sequence[Box],
        cones: Sequence[int] = (),
        free: int = 0,
        *,
        offset: float = 0.0,
        samples: int | None = None,
    ) -> None:
        require_callable("a", a)
        require_callable("b", b)
        self.c, self.a, self.b = as_vector("c", c), a, b
        self.size = self.c.size
        self.free = as_count("free", free)
        self.cones = as_cone_sizes(cones, self.free, self.size)
        self.cone = ConeProduct(self.cones)
        self.offset = as_number("offset", offset)
        self.domain = IndexSet(index_set)
        self.probes = _PROBES[self.domain.dim]
        self.samples = self.domain.samples("samples", samples, self.size)
        with np.errstate(all="ignore"):
            probes = self.evaluate(self.domain.grid(self.probes)[1])
        if (size := largest(probes[0])) and not 1 / _RANGE <= size <= _RANGE:
            raise InvalidProblem(f"a is of size {size:.0e}, too extreme to square; rescale a and b")
        self._scales: Scales | None = None

    def __repr__(self) -> str:
        return f"<SemiInfiniteProgram: {self.size} variables, {len(self.cones)} cones>"

    def _unfinished(self, x: Array | None) -> "SemiInfiniteResult":
        x, points = 0 * self.c if x is None else x, self.domain.outward(self.domain.lo[:0])
        return SemiInfiniteResult(
            status=Status.TIME_LIMIT,
            x=x,
            active_indices=points,
            multipliers=np.zeros(0),
            spectral_values=self.cone.spectral_values(x[: self.cone.dim]).T,
        )

    def objective(self, x: Array) -> float:
        """Return c'x + offset."""
        return float(self.c @ x) + self.offset

    def require_room(self, name: str, per_axis: int) -> None:
        """Refuse a grid whose rows would not fit in memory."""
        self.domain.samples(name, per_axis, self.size, least=0)

    def evaluate(self, points: Array) -> tuple[Array, Array]:
        """Return a and b at points of shape (k, d)."""
        count, called = len(points), self.domain.called
        # Columns are contiguous because these arrays are tall and thin.
        A = called("a", self.a, points, (count, self.size), "F")
        return A, called("b", self.b, points, (count,), "F")

    @property
    def scales(self) -> Scales:
        """The units that the rows at the samples give."""
        return self._scales or self._fitted(*self.evaluate(self.domain.grid(self.samples)[1]))

    def _fitted(self, A: Array, b: Array) -> Scales:
        self._scales = Scales(self.c, self.cone, A, b, self.domain.count)
        return self._scales

    def rows(self, pieces: Indices, points: Array) -> Rows:
        """Return the constraints at points that lie in those pieces of T."""
        A, b = self.evaluate(points)
        if self._scales is None and self.domain.is_grid(points, self.samples):
            self._fitted(A, b)  # which spares the methods a second evaluation
        sizes, of_pieces = self.scales.sizes(pieces, A), self.scales.units.rows[pieces]
        units = np.maximum(sizes, np.abs(b))
        if (small := np.flatnonzero(sizes < _VANISHING * of_pieces)).size:
            around, sides = self._sizes_around(pieces[small], points[small], _ADJACENT)
            zero = sizes[small] <= _VANISHED * around
            A[small[zero]] = 0.0
            b[small[zero & (np.abs(b[small]) <= _VANISHED * sides)]] = 0.0
            nearby = np.maximum(*self._sizes_around(pieces[small], points[small], _NEARBY))
            nearby = nearby.clip(1e-140, of_pieces[small])
            units[small] = np.maximum(units[small], _VANISHING * nearby)
        return Rows(pieces, points, A, b, units)

    def slack_units(self, rows: Rows, x: Array) -> Array:
        """Return the unit of each slack: that of its row, unless its terms are far larger.

        The terms count only up to a size that b suggests, so a diverging x gains nothing.
        """
        terms = np.abs(rows.A) @ (np.abs(x) / LARGE)
        return np.maximum(rows.units, np.minimum(terms, self.scales.ceilings[rows.pieces]))

    def margins(self, rows: Rows, x: Array, *, absolute: bool = True) -> Array:
        """Return each slack a(t)'x - b(t) in its unit.

        With `absolute`, as in the paper's stopping test, a unit u is at most max(1, u / `LARGE`).
        """
        units = self.slack_units(rows, x)
        if absolute:
            units = np.minimum(units, np.maximum(units / LARGE, 1.0))
        return (rows.A @ x - rows.b) / units

    def _sizes_around(self, pieces: Indices, points: Array, share: float) -> Array:
        """Return the largest sizes of a and b at this share of the piece from each point."""
        shares, sizes = self.domain.shares(pieces, points), np.zeros((2, pieces.size))
        for move in (*np.eye(self.domain.dim), *-np.eye(self.domain.dim)):
            A, b = self.evaluate(self.domain.at(pieces, shares + share * move))
            sizes = np.maximum(sizes, [self.scales.sizes(pieces, A), np.abs(b)])
        return sizes


def row_norms(A: Array, b: Array | float = 0.0) -> Array:
    """Return the Euclidean norm of each row of [A, b]."""
    return np.sqrt(np.einsum("ij,ij->i", A, A) + b * b)


@dataclass(frozen=True, kw_only=True, eq=False)
class SemiInfiniteResult(Result):
    """The result for a semi-infinite program.

    Attributes
    ----------
    active_indices, multipliers
        The index points that carry the dual measure, in ascending order, and its weight nu at
        each. If the problem is infeasible they are the certificate: sum nu b(t) > 0, and
        -sum nu a(t) is in the dual cone.
    lower_bound
        The dual bound sum nu b(t) + offset, or -inf if the multipliers are not dual feasible.
    spectral_values
        lambda_1 and lambda_2 of each cone's part of x, one row per cone.
    violation
        The largest b(t) - a(t)'x that the method's search found, at least 0, as in `margins`.
    largest_subproblem
        The most index points in one subproblem.
    handed_over
        How many subproblems Clarabel solved in place of the solver that was chosen.
    certificate
        If the problem is unbounded, a direction d in the cones with c'd < 0 and a(t)'d >= 0 on T.
        `x` is then a feasible point.
    newton_path
        If Newton's method found `x`, its iterates, one per row, from a subproblem's solution on.
    """

    active_indices: Array
    multipliers: Array
    spectral_values: Array
    lower_bound: float = -inf
    violation: float = nan
    largest_subproblem: int = 0
    handed_over: int = 0
    certificate: Array | None = None
    newton_path: Array | None = field(default=None, repr=False)
