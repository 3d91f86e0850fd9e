"""The general semi-infinite program, finitely many of its constraints, and its result."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf, isfinite, nan
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from conesolve.core.arrays import Array, Indices, Mask, Matrix, dense
from conesolve.core.checking import Misshapen, finite_vector
from conesolve.core.errors import InvalidProblem
from conesolve.core.functions import Quadratic, as_in_numpy, returned
from conesolve.core.inputs import as_bound, as_rows, as_vector, require_callable
from conesolve.core.result import Problem, Result, Status
from conesolve.linalg.definiteness import is_semidefinite
from conesolve.semi_infinite.general.constraints import (
    ConeForAll,
    Constraint,
    Family,
    Samples,
    slacks,
)
from conesolve.semi_infinite.indices.index_set import NotFinite

ORDINARY = -1
"""The owner of an equation or a bound."""


class Cuts(NamedTuple):
    """Finitely many constraints of a problem, padded with zeros to one dimension and one width.

    Attributes
    ----------
    owners
        The place of each in `constraints`, or `ORDINARY`.
    pieces, points
        Where in its index set each is from. An ordinary constraint has its number for a piece.
    A, b
        The data of the affine ones, of shapes (k, r, n) and (k, r).
    """

    owners: Indices
    pieces: Indices
    points: Array
    A: Array
    b: Array

    def take(self, which: Any) -> "Cuts":
        """Select cuts."""
        return Cuts(*(part[which] for part in self))

    def join(self, *others: "Cuts") -> "Cuts":
        """Append cuts."""
        return Cuts(*(np.concatenate(parts) for parts in zip(self, *others, strict=True)))


class NonlinearSIP(Problem["NonlinearSIPResult"]):
    """Minimise f(x) subject to each of `constraints`, lb <= x <= ub and Ax = b.

    If f is a convex `Quadratic` and no constraint is a `ForAll`, a solution comes with a dual
    bound that proves it global. Otherwise it is a KKT point.

    Parameters
    ----------
    f
        Maps x to a number, and is called only within the bounds. A `Quadratic` brings its own
        derivatives, and ``Quadratic(None, c)`` is linear.
    constraints
        A list of `ForAll`, `LinearForAll` and `ConeForAll`, each with its own index set.
    x0
        The start point. It need not be feasible, and is moved into the bounds.
    lb, ub
        Bounds on x, as vectors or as one number for all. They may be infinite.
    A, b
        The linear equations.
    gradient
        Maps x to the gradient of f. The default is differences.

    Attributes
    ----------
    is_convex
        Whether the problem is known to be convex.
    """

    def __init__(
        self,
        f: Callable[[Array], Any],
        constraints: Sequence[Constraint],
        x0: ArrayLike,
        *,
        lb: ArrayLike | None = None,
        ub: ArrayLike | None = None,
        A: Matrix | None = None,
        b: ArrayLike | None = None,
        gradient: Callable[[Array], ArrayLike] | None = None,
    ) -> None:
        require_callable("f", f)
        require_callable("gradient", gradient, optional=True)
        self.f, self.gradient = f, gradient
        self.size = n = as_vector("x0", x0).size
        if n == 0:
            raise InvalidProblem("x0 must have at least one entry")
        if isinstance(f, Quadratic) and f.c.size != n:
            raise InvalidProblem(f"f takes {f.c.size} variables, but x0 has {n}")
        self.lb, self.ub = as_bound("lb", lb, n, -inf), as_bound("ub", ub, n, inf)
        if (self.lb > self.ub).any():
            raise InvalidProblem(f"lb is above ub at entry {(self.lb > self.ub).argmax()}")
        self.x0 = self.clipped(as_vector("x0", x0))
        self.A, self.b = as_rows("Ab", A, b, n)
        self.constraints = tuple(constraints if np.iterable(constraints) else [constraints])
        if not self.constraints:
            raise InvalidProblem("constraints is empty; give a ForAll, LinearForAll or ConeForAll")
        with np.errstate(all="ignore"):
            self.families = [Family(each, j, n) for j, each in enumerate(self.constraints)]
            self.objective(self.x0)
            if gradient is not None:
                self.given_gradient(self.x0)
            for family in self.families:
                family.values(family.probes, self.x0)
                if family.has_jacobian:
                    family.given_jacobian(family.probes, self.x0)
        self.dim = max(family.domain.dim for family in self.families)
        self.width = max(family.width for family in self.families)
        self.is_affine = all(family.affine for family in self.families)
        self.is_convex = self.is_affine and isinstance(f, Quadratic) and is_semidefinite(f.hessian)
        self._equations = self.b.size + int((self.lb == self.ub).sum())

    def __repr__(self) -> str:
        return f"<NonlinearSIP: {self.size} variables, {len(self.families)} constraints>"

    def _unfinished(self, x: Array | None) -> "NonlinearSIPResult":
        fields = dual_fields(self, self.ordinary, np.zeros(self.ordinary.b.shape))
        return NonlinearSIPResult(status=Status.TIME_LIMIT, x=self.x0 if x is None else x, **fields)

    @property
    def quadratic(self) -> Quadratic:
        """The objective of a convex problem."""
        assert isinstance(self.f, Quadratic)
        return self.f

    def objective(self, x: Array) -> float:
        """Return f(x)."""
        value = float(returned("f", as_in_numpy(self.f, (), x.copy()), 1)[0])
        if not isfinite(value):
            raise NotFinite("f", value, f"x = {x}")
        return value

    def given_gradient(self, x: Array) -> Array:
        """Return the value of the user's `gradient`."""
        assert self.gradient is not None
        value = returned("gradient", as_in_numpy(self.gradient, x.shape, x.copy()), self.size)
        if not np.isfinite(value).all():
            raise NotFinite("gradient", value.sum(), f"x = {x}")
        return value

    def clipped(self, x: Array) -> Array:
        """Return the nearest point within the bounds."""
        return x.clip(self.lb, self.ub)

    @cached_property
    def ordinary(self) -> Cuts:
        """The equations, the fixed variables, the lower bounds and the upper ones, in turn."""
        unit, fixed = np.eye(self.size), self.lb == self.ub
        lower, upper = np.isfinite(self.lb) & ~fixed, np.isfinite(self.ub) & ~fixed
        A = np.concatenate([dense(self.A), unit[fixed], unit[lower], -unit[upper]])
        b = np.concatenate([self.b, self.lb[fixed], self.lb[lower], -self.ub[upper]])
        rows = Samples(np.arange(b.size), np.empty((b.size, 0)), A[:, None], b[:, None])
        return self.cuts(ORDINARY, rows)

    def is_equation(self, cuts: Cuts) -> Mask:
        """Say which cuts must be zero, and have a multiplier of either sign."""
        return (cuts.owners == ORDINARY) & (cuts.pieces < self._equations)

    def slacks(self, cuts: Cuts, values: Array) -> Array:
        """Return the slack of each cut at these values. An equation's is never positive."""
        return np.where(self.is_equation(cuts), -np.abs(values[:, 0]), slacks(values))

    def cuts(self, owner: int, rows: Samples) -> Cuts:
        """Return index points of one constraint as cuts."""
        (k, dim), width = rows.points.shape, rows.b.shape[1]
        points, b = np.zeros((k, self.dim)), np.zeros((k, self.width))
        A = np.zeros((k, self.width, self.size))
        points[:, :dim], A[:, :width], b[:, :width] = rows.points, rows.A, rows.b
        return Cuts(np.full(k, owner), rows.pieces, points, A, b)

    def joined(self, rows: Sequence[Samples]) -> Cuts:
        """Return some index points of each constraint as cuts."""
        return Cuts.join(*(self.cuts(owner, own) for owner, own in enumerate(rows)))

    def split(self, cuts: Cuts) -> Iterator[tuple[int, Mask, Samples]]:
        """Yield each constraint's place, which of the cuts are its own, and those."""
        for owner, family in enumerate(self.families):
            own, width = cuts.owners == owner, family.width * family.affine
            points = cuts.points[own, : family.domain.dim]
            rows = Samples(cuts.pieces[own], points, cuts.A[own, :width], cuts.b[own, :width])
            yield owner, own, rows

    def values(self, cuts: Cuts, x: Array) -> Array:
        """Return the vector that each cut holds in its cone, of shape (k, r)."""
        values = (cuts.A.reshape(-1, self.size) @ x).reshape(cuts.b.shape) - cuts.b
        for owner, own, rows in () if self.is_affine else self.split(cuts):
            if not self.families[owner].affine:
                values[own, :1] = self.families[owner].values(rows, x)
        return values


@dataclass(frozen=True, kw_only=True, eq=False)
class NonlinearSIPResult(Result):
    """The result for a `NonlinearSIP`.

    With v = a(t)x - b(t), or v = -g(x, t), the Lagrangian is
    f(x) - sum multipliers'v - y'(Ax - b) - bound_multipliers'(x - the bound that is met).

    Attributes
    ----------
    local
        False if `lower_bound` proves that a solution is a global minimum. True if it is only known
        to be a KKT point.
    lower_bound
        The dual bound of a convex problem, or -inf.
    active_indices, multipliers
        For each constraint, the index points that carry a multiplier, in ascending order, and
        those multipliers: of shape (k,), or (k, r) for a `ConeForAll`.
    y, bound_multipliers
        The multipliers of the equations, and of the bounds: positive at `lb`, negative at `ub`.
        If the problem is infeasible, all the multipliers together are the certificate.
    violation
        The largest violation that the method's search found, relative to its constraint's size.
    largest_subproblem
        The most index points in one subproblem.
    certificate
        If the problem is unbounded, a direction in which f falls and no constraint stops it.
        `x` is then a feasible point.
    """

    active_indices: tuple[Array, ...]
    multipliers: tuple[Array, ...]
    y: Array
    bound_multipliers: Array
    local: bool = True
    lower_bound: float = -inf
    violation: float = nan
    largest_subproblem: int = 0
    certificate: Array | None = None


def dual_measure(problem: NonlinearSIP, result: object) -> tuple[Cuts, Array]:
    """Return the cuts that carry a result's multipliers, and those. Absent ones are zero."""
    rows, n, m = problem.ordinary, problem.size, problem.b.size
    y = finite_vector(getattr(result, "y", np.zeros(m)), m)
    z = finite_vector(getattr(result, "bound_multipliers", np.zeros(n)), n)
    absent = [()] * len(problem.families)
    indices, weights = (getattr(result, name, absent) for name in ("active_indices", "multipliers"))
    if y is None or z is None:
        raise Misshapen("y" if y is None else "bound_multipliers")
    if not len(indices) == len(weights) == len(absent):
        raise Misshapen("active_indices", "multipliers")
    prices = np.append(y, rows.A[m:, 0] @ z)
    prices = np.where(problem.is_equation(rows), prices, np.maximum(prices, 0.0))
    cuts, parts = [rows], [prices[:, None]]
    for owner, family in enumerate(problem.families):
        points = family.domain.inward(np.asarray(indices[owner], float))
        own = np.asarray(weights[owner], float)
        if points is None or ((pieces := family.domain.locate(points)) < 0).any():
            raise Misshapen("active_indices")
        if own.size != len(points) * family.width or not np.isfinite(own).all():
            raise Misshapen("multipliers")
        cuts.append(problem.cuts(owner, family.rows(pieces, points)))
        parts.append(own.reshape(-1, family.width))
    padded = [np.pad(part, ((0, 0), (0, problem.width - part.shape[1]))) for part in parts]
    return Cuts.join(*cuts), np.concatenate(padded)


def dual_fields(problem: NonlinearSIP, cuts: Cuts, multipliers: Array) -> dict[str, Any]:
    """Return the fields of a result that hold these multipliers."""
    indices, weights = [], []
    for owner, own, rows in problem.split(cuts):
        family, order = problem.families[owner], np.lexsort(rows.points.T[::-1])
        entries = slice(family.width) if isinstance(family.constraint, ConeForAll) else 0
        indices.append(family.domain.outward(rows.points[order]))
        weights.append(multipliers[own][order, entries])
    ordinary, own, m = problem.ordinary, cuts.owners == ORDINARY, problem.b.size
    prices = np.bincount(cuts.pieces[own], multipliers[own, 0], ordinary.owners.size).astype(float)
    return {
        "active_indices": tuple(indices),
        "multipliers": tuple(weights),
        "y": prices[:m],
        "bound_multipliers": prices[m:] @ ordinary.A[m:, 0],
    }
