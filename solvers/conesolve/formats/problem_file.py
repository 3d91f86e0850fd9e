"""A problem read from a file or a model, with the way back to its own terms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from conesolve.core.arrays import Array, Indices, Matrix


class Products(NamedTuple):
    """Quadratic terms: each adds ``value * x[first] * x[second]`` to its row."""

    rows: Indices
    first: Indices
    second: Indices
    values: Array

    @staticmethod
    def of(terms: Sequence[tuple[int, int, int, float]]) -> "Products":
        """Collect terms that are listed as (row, first, second, value)."""
        cells = np.array(terms, float).reshape(-1, 4).T
        rows, first, second = cells[:3].astype(np.intp)
        return Products(rows, first, second, cells[3])

    def take(self, which: Any) -> "Products":
        """Select terms."""
        return Products(*(part[which] for part in self))


@dataclass(frozen=True, eq=False)
class ProblemFile:
    """What `read_file` and `from_cvxpy` return.

    Attributes
    ----------
    problem
        The problem, which always minimises and includes the file's constant.
    maximize
        Whether the file maximises, so that `problem` has the negative of its objective.
    names
        The names of the file's variables, if the format has names.
    """

    problem: Any
    maximize: bool = False
    names: tuple[str, ...] = field(default=(), repr=False)
    _transform: Matrix | None = field(default=None, repr=False)
    _shift: Array | float = field(default=0.0, repr=False)
    _products: Products | None = field(default=None, repr=False)
    _shapes: Mapping[str, tuple[int, ...]] | None = field(default=None, repr=False)

    def objective(self, value: float) -> float:
        """Return an objective value of `problem` in the file's sense."""
        return 0.0 - value if self.maximize else value

    def variables(self, x: ArrayLike) -> Array:
        """Return a point of `problem` as the file's variables, in the file's order."""
        point = np.asarray(x, float)
        values = (point if self._transform is None else self._transform @ point) + self._shift
        if (terms := self._products) is not None:
            np.add.at(values, terms.rows, terms.values * values[terms.first] * values[terms.second])
        return values

    def by_name(self, x: ArrayLike) -> dict[str, Any]:
        """Return the `variables` that have names: numbers, or arrays in a model's own shapes."""
        values, named, start = self.variables(x), {}, 0
        for name, shape in (self._shapes or dict.fromkeys(self.names, ())).items():
            part = values[start : start + prod(shape)]
            named[name], start = part.reshape(shape) if shape else float(part[0]), start + part.size
        return named


def mapped(
    source: ProblemFile, T: Matrix, shift: Array | float = 0.0, **changes: Any
) -> ProblemFile:
    """Return `source`, whose variables x become Tx + shift, and with `changes`."""
    transform = T if source._transform is None else T @ source._transform
    shift = shift + T @ np.broadcast_to(source._shift, T.shape[1])
    return replace(source, _transform=transform, _shift=shift, **changes)
