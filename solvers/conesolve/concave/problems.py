"""Concave programs and their result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any, Self

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from conesolve.concave.geometry.functions import (
    Function,
    Quadratic,
    require_size,
    returned,
    value_at,
    values_at,
)
from conesolve.core.arrays import Array, Matrix, dense
from conesolve.core.differences import central_differences
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import (
    as_array,
    as_bound,
    as_limits,
    as_rows,
    require_callable,
    require_flag,
)
from conesolve.core.result import Check, Problem, Result

_MOST_ENTRIES = 5_000_000
_TOUCHING = 1e-13  # the relative rounding of a bound that comes from a row
_REFUTATIONS = {
    "concavity": "The check found that f is not concave.",
    "convexity": "The check found that a constraint is not convex.",
    "lower_bound": "The check found a feasible point below the lower bound, so f may not be "
    "concave, a constraint not convex, or a gradient wrong.",
}

SAMPLED = "sampled secants"
"""The source of a bound that rests on a separability which nobody declared."""


class ConcaveProgram(Problem["ConcaveResult"]):
    """Minimise a concave f(x) over a bounded convex region.

    The region is g(x) <= 0 for each g in `constraints`, Ax = b, Gx <= h and lb <= x <= ub.

    Parameters
    ----------
    f
        Maps a point to a number. It must be concave within the bounds, and is never called
        outside them.
    constraints
        Convex functions that map a point to a number. The list may be empty.
    lb, ub
        The bounds: vectors, one number for all variables, or None. An entry that is None, or of
        magnitude 1e20 or more, is no bound. The region must be bounded all the same.
    A, b, G, h
        Linear equations and inequalities, dense or sparse. A row with one variable becomes a bound.
    gradients
        One function per constraint, or None where central differences shall stand in.
    separable
        True declares that f is a sum of functions of one variable each, so that its secants bound
        it from below. With None, a solve that reaches a limit with no other bound tests that on
        samples, and reports such a bound as sampled. With False it does not.
    """

    def __init__(
        self,
        f: Function,
        constraints: Sequence[Function] | None,
        lb: ArrayLike | None,
        ub: ArrayLike | None,
        *,
        A: Matrix | None = None,
        b: ArrayLike | None = None,
        G: Matrix | None = None,
        h: ArrayLike | None = None,
        gradients: Sequence[Function | None] | None = None,
        separable: bool | None = None,
    ) -> None:
        require_callable("f", f)
        if separable is not None:
            require_flag("separable", separable)
        self.f, self.separable = f, None if separable is None else bool(separable)
        self.constraints = _functions("constraints", () if constraints is None else constraints)
        count = len(self.constraints)
        given = (None,) * count if gradients is None else gradients
        self.gradients = _functions("gradients", given, optional=True)
        if len(self.gradients) != count:
            raise InvalidProblem(
                f"gradients must have one entry per constraint ({count}), not {len(self.gradients)}"
            )
        lower, upper = as_limits("lb", lb, -inf), as_limits("ub", ub, inf)
        self.size = _size(lower, upper, {"f": f, **self.named_constraints}, {"A": A, "G": G})
        self.lb, self.ub = as_bound("lb", lb, self.size, -inf), as_bound("ub", ub, self.size, inf)
        self.A, self.b = _rows("Ab", A, b, self.size)
        self.G, self.h = _rows("Gh", G, h, self.size)
        self._absorb_single_rows()

    def _absorb_single_rows(self) -> None:
        """Move each row with one variable into the bounds."""
        lb, ub = self.lb.copy(), self.ub.copy()
        A, b = _tighten(self.A, self.b, lb, ub, both=True)
        G, h = _tighten(self.G, self.h, lb, ub, both=False)
        # A quotient that misses another bound by its rounding would make a fixed charge due, or
        # the region empty. So it takes that bound's value.
        for found, stated, opposite in ((lb, self.lb, ub), (ub, self.ub, lb)):
            from_row = found != stated
            for other in (opposite, self.ub, self.lb):
                near = from_row & np.isclose(found, other, rtol=_TOUCHING, atol=0)
                found[near] = other[near]
        self.lb, self.ub, self.A, self.b, self.G, self.h = lb, ub, A, b, G, h
        for array in (lb, ub, A, b, G, h):
            array.flags.writeable = False

    @property
    def named_constraints(self) -> dict[str, Function]:
        """The constraints under the names that messages give them."""
        return {f"constraints[{i}]": g for i, g in enumerate(self.constraints)}

    def inequalities(self) -> tuple[Array, Array]:
        """Return Gx <= h with a further row for each finite bound."""
        identity = np.eye(self.size)
        rows, sides = np.vstack([self.G, -identity, identity]), [self.h, -self.lb, self.ub]
        finite = np.isfinite(np.concatenate(sides))
        return rows[finite], np.concatenate(sides)[finite]

    def objective(self, x: Array) -> float:
        """Return f at `x`, or at the nearest point within the bounds."""
        return value_at("f", self.f, np.minimum(np.maximum(x, self.lb), self.ub))

    def objectives(self, points: Array, poll: Callable[[], None] | None = None) -> Array:
        """Return `objective` at the rows of `points`, calling `poll` between."""
        if poll is not None:
            return np.array([poll() or self.objective(x) for x in points])
        return values_at("f", self.f, np.clip(points, self.lb, self.ub))

    def constraint(self, index: int, x: Array) -> float:
        """Return the value of one constraint."""
        return value_at(f"constraints[{index}]", self.constraints[index], x)

    def gradient(self, index: int, x: Array) -> Array:
        """Return the gradient of one constraint."""
        g, given = self.constraints[index], self.gradients[index]
        if given is not None:
            return returned(f"gradients[{index}]", given(x.copy()), self.size)
        if isinstance(g, Quadratic):
            return g.gradient(x)
        return central_differences(lambda point: self.constraint(index, point), x)

    def __repr__(self) -> str:
        count = len(self.constraints) + self.b.size + self.h.size
        return f"<ConcaveProgram: {self.size} variables, {count} constraints>"


@dataclass(frozen=True, kw_only=True, eq=False)
class ConcaveResult(Result):
    """The result for a concave program.

    Attributes
    ----------
    lower_bound
        No feasible point has a smaller objective, whatever the status. It is -inf if nothing
        can be certified.
    bound_source
        What gave that bound: ``"vertices"``, ``"simplex"``, ``"secants"`` or ``"scip"``, which rest
        on the problem as stated, or ``"sampled secants"``, which also rests on a separability that
        was only tested on samples, and never makes a result solved. Empty if there is no bound.
    vertices
        The most vertices that were followed at one time, which leaves out the pruned ones.
    interior
        The interior point from which the boundary was sought.
    planes
        The last polytope, a row (a, b) per a'x <= b. Its last `iterations` rows are the cuts.
    iterates
        Shape (k, 2, n): the vertex and the feasible point of each iteration.
    certificate
        If the region is empty: points, one per row, at which the tangents of the constraints and
        the linear constraints have no point in common.
    """

    lower_bound: float = -inf
    bound_source: str = ""
    vertices: int | None = None
    interior: Array | None = field(default=None, repr=False)
    planes: Array | None = field(default=None, repr=False)
    iterates: Array | None = field(default=None, repr=False)
    certificate: Array | None = field(default=None, repr=False)

    def _without_refuted(self, check: Check) -> Self:
        for name, words in _REFUTATIONS.items():
            if check.residuals.get(name, 0.0) > check.tol:
                message = f"{words} Nothing is certified."
                return replace(self, lower_bound=-inf, bound_source="", message=message)
        return self


def _functions(name: str, given: Any, *, optional: bool = False) -> tuple[Any, ...]:
    if isinstance(given, str | dict) or not np.iterable(given):
        raise InvalidProblem(f"{name} must be a list of functions, not {type(given).__name__}")
    functions = tuple(given)
    for index, function in enumerate(functions):
        require_callable(f"{name}[{index}]", function, optional=optional)
    return functions


def _size(lb: Array, ub: Array, functions: dict[str, Function], matrices: dict[str, Any]) -> int:
    """Return the number of variables, on which all arguments that show it must agree."""
    sizes = {name: bound.size for name, bound in (("lb", lb), ("ub", ub)) if bound.size > 1}
    sizes |= {name: g.c.size for name, g in functions.items() if isinstance(g, Quadratic)}
    if not sizes:
        given = {name: M for name, M in matrices.items() if M is not None}
        shapes = {n: (M if sp.issparse(M) else as_array(n, M)).shape for n, M in given.items()}
        sizes = {name: shape[-1] for name, shape in shapes.items() if shape and shape[-1]}
    if not sizes:
        sizes = {name: 1 for name, bound in (("lb", lb), ("ub", ub)) if bound.ndim and bound.size}
    if not sizes:
        raise InvalidProblem("lb or ub must be a vector, to give the number of variables")
    (first, size), *others = sizes.items()
    for name, other in others:
        if other != size:
            raise InvalidProblem(f"{name} is for {other} variables, but {first} for {size}")
    require_size(size)
    return size


def _tighten(rows: Array, sides: Array, lb: Array, ub: Array, *, both: bool) -> tuple[Array, Array]:
    """Narrow the bounds in place by the rows with one variable, and return the other rows."""
    columns, entries = np.abs(rows).argmax(axis=1), rows.sum(axis=1)
    with np.errstate(all="ignore"):
        limits = sides / entries + 0.0  # the sum turns -0.0 into 0.0
    single = (np.count_nonzero(rows, axis=1) == 1) & np.isfinite(limits)
    below, above = single & (both | (entries < 0)), single & (both | (entries > 0))
    np.maximum.at(lb, columns[below], limits[below])
    np.minimum.at(ub, columns[above], limits[above])
    return rows[~single], sides[~single]


def _rows(names: str, matrix: Matrix, side: ArrayLike | None, size: int) -> tuple[Array, Array]:
    given, sides = as_rows(names, matrix, side, size, finite=names == "Ab")
    if given.shape[0] * size > _MOST_ENTRIES:
        raise InvalidProblem(
            f"{names[0]} is held densely, so it may have {_MOST_ENTRIES // size} rows of {size} "
            f"entries, not {given.shape[0]}"
        )
    kept = np.isfinite(sides)
    return as_array(names[0], dense(given)[kept]), as_array(names[1], sides[kept])
