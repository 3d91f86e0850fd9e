"""Constraints that hold at every point of an index set."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from conesolve.core.arrays import Array, Indices, positive
from conesolve.core.errors import InvalidProblem
from conesolve.core.functions import as_in_numpy, real_values
from conesolve.core.inputs import require_callable
from conesolve.semi_infinite.indices.index_set import Box, IndexSet

Pieces: TypeAlias = tuple[float, float] | Box | Sequence[tuple[float, float]] | Sequence[Box]

_PROBES = {1: 129, 2: 17, 3: 7}


@dataclass(frozen=True, eq=False)
class ForAll:
    """The constraint g(x, t) <= 0 for all t in an index set.

    Parameters
    ----------
    g
        Maps one x and k index points to shape (k,). It is called only inside the index set and
        the bounds on x.
    index_set
        An interval ``(lo, hi)`` or a list of them, whose points have shape (k,), or a `Box` or a
        list of them, whose points have shape (k, d).
    jacobian
        Maps (x, t) to the derivatives of g in x, of shape (k, n). The default is differences.
    samples
        How many points along each axis of each piece the search starts from, as in
        `SemiInfiniteProgram`.
    name
        What error messages call the constraint, besides its place in the list.
    """

    g: Callable[[Array, Array], ArrayLike]
    index_set: Pieces
    _: KW_ONLY
    jacobian: Callable[[Array, Array], ArrayLike] | None = None
    samples: int | None = None
    name: str = ""


@dataclass(frozen=True, eq=False)
class _AffineForAll:
    a: Callable[[Array], ArrayLike]
    b: Callable[[Array], ArrayLike]
    index_set: Pieces
    _: KW_ONLY
    samples: int | None = None
    name: str = ""


class LinearForAll(_AffineForAll):
    """The constraint a(t)'x >= b(t) for all t in an index set.

    Parameters
    ----------
    a, b
        Map k index points to finite arrays of shapes (k, n) and (k,).
    index_set, samples, name
        As in `ForAll`.
    """


class ConeForAll(_AffineForAll):
    """The constraint that a(t)x - b(t) lies in the second-order cone for all t in an index set.

    Parameters
    ----------
    a, b
        Map k index points to finite arrays of shapes (k, r, n) and (k, r). Of the r entries of
        a(t)x - b(t), the first must be at least the Euclidean norm of the others.
    index_set, samples, name
        As in `ForAll`.
    """


Constraint: TypeAlias = ForAll | LinearForAll | ConeForAll


class Samples(NamedTuple):
    """Index points of one constraint. An affine one has A and b, of shapes (k, r, n) and (k, r)."""

    pieces: Indices
    points: Array
    A: Array
    b: Array

    def take(self, which: Any) -> "Samples":
        """Select points."""
        return Samples(*(part[which] for part in self))


class Family:
    """A constraint of a problem, validated, in the form that v(x, t) lies in a cone of size r.

    For r = 1 that is v >= 0, so v is -g for a `ForAll`. Otherwise it is a(t)x - b(t).

    Attributes
    ----------
    label
        What error messages call it.
    width, size
        r, and how many numbers an index point's row holds.
    probes
        A coarse grid of `nodes` points per axis, on which the constraint's size is measured.
    """

    def __init__(self, constraint: Constraint, place: int, variables: int) -> None:
        if not isinstance(constraint, ForAll | LinearForAll | ConeForAll):
            raise InvalidProblem(
                f"constraints[{place}] must be a ForAll, a LinearForAll or a ConeForAll, "
                f"not {type(constraint).__name__}"
            )
        self.constraint, self._variables = constraint, variables
        named = f" {constraint.name!r}" if constraint.name else ""
        self.label = f"constraints[{place}] ({type(constraint).__name__}{named})"
        self.affine = not isinstance(constraint, ForAll)
        self.has_jacobian = getattr(constraint, "jacobian", None) is not None
        for name in ("a", "b") if self.affine else ("g", "jacobian"):
            function = getattr(constraint, name)
            require_callable(f"{self.label}: {name}", function, optional=name == "jacobian")
        try:
            self.domain = IndexSet(constraint.index_set)
        except InvalidProblem as error:
            raise InvalidProblem(f"{self.label}: {error}") from None
        self.nodes = _PROBES[self.domain.dim]
        self.width = self._cone_size(constraint) if isinstance(constraint, ConeForAll) else 1
        self.size = self.width * variables if self.affine else 1
        self.samples = self.domain.samples(f"{self.label}: samples", constraint.samples, self.size)
        self.probes = self.rows(*self.domain.grid(self.nodes))

    def rows(self, pieces: Indices, points: Array) -> Samples:
        """Evaluate what does not depend on x, at points that lie in those pieces."""
        constraint, k, r, n = self.constraint, pieces.size, self.width, self._variables
        if isinstance(constraint, ForAll):
            return Samples(pieces, points, np.empty((k, 0, n)), np.empty((k, 0)))
        shape = (k, r) if isinstance(constraint, ConeForAll) else (k,)
        A = self.domain.called(f"{self.label}: a", constraint.a, points, (*shape, n))
        b = self.domain.called(f"{self.label}: b", constraint.b, points, shape)
        return Samples(pieces, points, A.reshape(k, r, n), b.reshape(k, r))

    def values(self, rows: Samples, x: Array, *, finite: bool = True) -> Array:
        """Return v(x, t), of shape (k, r)."""
        if not isinstance(self.constraint, ForAll):
            return (rows.A.reshape(-1, x.size) @ x).reshape(rows.b.shape) - rows.b
        return -self._at("g", rows, x, (), finite)[:, None]

    def given_jacobian(self, rows: Samples, x: Array) -> Array:
        """Return the derivatives of v from the user's `jacobian`, of shape (k, 1, n)."""
        return -self._at("jacobian", rows, x, (x.size,), True)[:, None]

    def _at(
        self, name: str, rows: Samples, x: Array, shape: tuple[int, ...], finite: bool
    ) -> Array:
        function, full = getattr(self.constraint, name), (rows.pieces.size, *shape)
        label = f"{self.label}: {name}"
        return self.domain.called(
            label,
            lambda t: as_in_numpy(function, full, x.copy(), t),
            rows.points,
            full,
            finite=finite,
        )

    def _cone_size(self, constraint: ConeForAll) -> int:
        t = self.domain.outward(self.domain.grid(self.nodes)[1])
        shape = real_values(f"{self.label}: a", constraint.a(t)).shape
        if len(shape) != 3 or not shape[1]:
            raise InvalidProblem(
                f"{self.label}: a must return shape ({len(t)}, r, {self._variables}) for "
                f"{len(t)} index points, but returned shape {shape}"
            )
        return shape[1]


def slacks(values: Array) -> Array:
    """Return head - ||tail|| of each row."""
    if values.shape[1] == 1:
        return values[:, 0]
    return values[:, 0] - np.hypot.reduce(np.abs(values[:, 1:]), axis=1)


def normals(values: Array) -> Array:
    """Return the gradient of `slacks` in each row, which lies in the cone."""
    norms = positive(np.hypot.reduce(np.abs(values[:, 1:]), axis=1, initial=0.0))
    return np.column_stack([np.ones(len(values)), -values[:, 1:] / norms[:, None]])
