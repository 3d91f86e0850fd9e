"""What the searches of T need of a constraint."""

from typing import Any, Protocol, Self, TypeVar

from conesolve.core.arrays import Array, Indices
from conesolve.semi_infinite.indices.index_set import IndexSet


class Located(Protocol):
    """Whatever a constraint knows at some index points, one row for each."""

    @property
    def pieces(self) -> Indices:
        """The piece of T that each row is from."""

    @property
    def points(self) -> Array:
        """The index points."""

    def take(self, which: Any) -> Self:
        """Select rows."""


L = TypeVar("L", bound=Located)
_Rows = TypeVar("_Rows", bound=Located, covariant=True)


class Sampled(Protocol[_Rows]):
    """A constraint on `domain` that `samples` points per axis resolve, with rows of `size`."""

    domain: IndexSet
    samples: int
    size: int

    def rows(self, pieces: Indices, points: Array) -> _Rows:
        """Return the rows at points that lie in those pieces."""
