"""A problem's derivatives at a point, and the sizes against which its errors are measured there.

Every size is made of the problem's own terms, so it follows the units of f, of each variable and
of each constraint.
"""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from conesolve.core.arrays import Array, largest
from conesolve.core.functions import Quadratic
from conesolve.core.units import Magnitudes, Units, rates_of
from conesolve.semi_infinite.general.constraints import Family, Samples, normals, slacks
from conesolve.semi_infinite.general.program import ORDINARY, Cuts, NonlinearSIP
from conesolve.semi_infinite.general.slopes import Slopes

Margins = Callable[[int, Samples], Array]
"""Maps a constraint's place and some of its index points to their margins."""

TINY = 1e-150

# A constraint has one unit on all its index set, but at most this many times its terms nearby.
_SPREAD = 10.0
_FAR = 1e-7  # a variable counts up to its unit or this share of itself, whichever is more
_POLE = 1e6  # margins are cut off here, so that a search does not run into a pole
_VANISHING = 1e-3  # at a zero of all its terms, this share of those at the next probe stands in


class Sizes:
    """The size of each constraint's largest term at each index point.

    Parameters
    ----------
    terms
        For each constraint, that size at its probes.
    extent
        The size of each variable.
    """

    def __init__(
        self, problem: NonlinearSIP, terms: list[Array], extent: Array, *, sides: bool = True
    ) -> None:
        self._problem = problem
        self.peaks = np.array([own.max() + TINY for own in terms])
        self._logs = [
            _logarithms(family, own) if own.min() * _SPREAD < own.max() else None
            for family, own in zip(problem.families, terms, strict=True)
        ]
        rows = problem.ordinary
        own = (np.abs(rows.A[:, 0]) * extent).max(axis=1)
        self.ordinary = np.maximum(own, np.abs(rows.b[:, 0]) * sides) + TINY

    def along(self, owner: int, rows: Samples) -> Any:
        """Return the units of one constraint, interpolated between its probes."""
        logs, family = self._logs[owner], self._problem.families[owner]
        if logs is None:
            return self.peaks[owner]
        places = family.domain.shares(rows.pieces, rows.points) * (family.nodes - 1)
        cells = places.astype(np.intp).clip(0, family.nodes - 2)
        found = np.zeros(rows.pieces.size)
        for corner in np.ndindex(*[2] * family.domain.dim):
            weights = (1 - np.abs(places - cells - corner)).prod(axis=1)
            found += weights * logs[rows.pieces, *(cells + corner).T]
        return np.minimum(_SPREAD * np.exp(found), self.peaks[owner])

    def of(self, cuts: Cuts) -> Array:
        """Return the unit of each cut."""
        units, ordinary = np.empty(cuts.owners.size), cuts.owners == ORDINARY
        units[ordinary] = self.ordinary[cuts.pieces[ordinary]]
        for owner, own, rows in self._problem.split(cuts):
            units[own] = self.along(owner, rows)
        return units

    def margins(self, cuts: Cuts, values: Array) -> Array:
        """Return each cut's slack in its unit."""
        return self._problem.slacks(cuts, values) / self.of(cuts)


def _logarithms(family: Family, terms: Array) -> Array:
    grid = terms.reshape(family.domain.count, *[family.nodes] * family.domain.dim)
    for axis in range(1, grid.ndim):
        line = grid.swapaxes(1, axis).copy()
        line[:, 1:] = np.maximum(line[:, 1:], _VANISHING * line[:, :-1])
        line[:, :-1] = np.maximum(line[:, :-1], _VANISHING * line[:, 1:])
        grid = line.swapaxes(1, axis)
    # Where a constraint is zero over a stretch, it starts again at the size of its least terms.
    return np.log(np.maximum(grid, terms[terms > 0].min()))


class Linearisation:
    """A problem near the point x.

    A derivative from the user is taken only where differences confirm it, so that a wrong one
    cannot pass a wrong point.

    Attributes
    ----------
    magnitudes
        Of each constraint's slopes at its probes.
    columns, sides
        The largest slope of each constraint in each variable, and its largest constant term. The
        ordinary constraints follow the others.
    """

    def __init__(self, problem: NonlinearSIP, x: Array) -> None:
        self.problem, self.x = problem, x
        self.slopes: dict[int, Slopes] = {}
        self._given: set[int] = set()
        self.magnitudes, self._constants = zip(
            *map(self._probed, range(len(problem.families))), strict=True
        )
        rows = problem.ordinary
        self.columns = np.vstack([*(own.max(axis=0) for own in self.magnitudes), abs(rows.A[:, 0])])
        self.sides = np.append([own.max() for own in self._constants], np.abs(rows.b[:, 0]))

    @cached_property
    def sizes(self) -> Sizes:
        """The size of each constraint, for the methods' searches."""
        extent = np.clip(self.units, _FAR * np.abs(self.x), np.abs(self.x))
        terms = [
            np.maximum(*both) for both in zip(self._terms(extent), self._constants, strict=True)
        ]
        return Sizes(self.problem, terms, extent)

    @cached_property
    def scales(self) -> Array:
        """The size of each variable, for the methods: at least its unit and its value.

        Near the least f its curvature makes the units small, but x must still meet the constraints.
        """
        problem, rows = self.problem, self.problem.ordinary
        misses = [-self.slacks(j, family.probes).min() for j, family in enumerate(problem.families)]
        equations = np.abs(problem.values(rows, self.x)[:, 0]) * problem.is_equation(rows)
        missed = rates_of(np.append(misses, equations))
        rates = self.columns * missed[:, None]
        for owner, slopes in self.slopes.items():
            rates[owner] += np.sqrt(slopes.curvatures * missed[owner])
        allowed = self._units_for(None)
        scales = np.maximum(self.units, np.abs(self.x))
        scales = np.maximum(scales, np.minimum(allowed, rates_of(rates.max(axis=0))))
        level = np.sqrt(self.objective_change(scales) * rates_of(self.objective_curvatures))
        return np.maximum(scales, np.minimum(allowed, level))

    def objective_change(self, moves: Array) -> float:
        """Return how much f changes if one variable makes its move, or 1 if it does not."""
        return largest(moves * (np.abs(self.gradient()) + self.objective_curvatures * moves)) or 1.0

    @cached_property
    def costs(self) -> Array:
        """The size of the terms of each entry of the gradient of f."""
        f, x = self.problem.f, np.abs(self.x)
        if isinstance(f, Quadratic):
            return np.abs(f.c) + np.abs(f.P) @ x
        slopes = np.maximum(np.abs(self.gradient()) - self.objective_slopes.errors, 0.0)
        return slopes + self.objective_curvatures * x

    @cached_property
    def units(self) -> Array:
        """The unit that the data gives to each variable."""
        return self._units_for(self.objective_curvatures)

    def _units_for(self, curvatures: Array | None) -> Array:
        problem = self.problem
        rows = len(problem.families) + problem.b.size
        seeds = rates_of(np.maximum(np.abs(problem.lb), np.abs(problem.ub)))
        for owner, slopes in self.slopes.items():
            seeds = seeds + np.sqrt(slopes.curvatures * rates_of(self.sides[owner]))
        matrix, sides = Magnitudes(self.columns[:rows]), self.sides[:rows]
        return Units(matrix, sides, self.costs, curvatures, seeds).x

    def ray_sizes(self, ray: Array) -> Sizes:
        """Return the sizes of the affine constraints' changes along a direction."""
        return Sizes(self.problem, self._terms(np.abs(ray)), np.abs(ray), sides=False)

    def slacks(self, owner: int, rows: Samples) -> Array:
        """Return the slacks of one constraint, which are infinite at a pole of g."""
        return slacks(self.problem.families[owner].values(rows, self.x, finite=False))

    def margins(self, owner: int, rows: Samples) -> Array:
        """Return the slacks of one constraint in its units."""
        return (self.slacks(owner, rows) / self.sizes.along(owner, rows)).clip(-_POLE, _POLE)

    def rounding(self, cuts: Cuts, multipliers: Array) -> Array:
        """Return the rounding error that differences leave in the Lagrangian's gradient."""
        found = (
            0 * self.x if isinstance(self.problem.f, Quadratic) else self.objective_slopes.errors
        )
        for owner, slopes in self.slopes.items():
            found = found + np.abs(multipliers[cuts.owners == owner, 0]).sum() * slopes.errors
        return found

    @cached_property
    def objective_slopes(self) -> Slopes:
        """The differences of f."""
        return Slopes(self.problem.objective, self.x, self.problem.lb, self.problem.ub)

    @cached_property
    def objective_curvatures(self) -> Array:
        """The magnitude of the second derivative of f in each variable."""
        f = self.problem.f
        return (
            np.abs(f.P.diagonal()) if isinstance(f, Quadratic) else self.objective_slopes.curvatures
        )

    def gradient(self, x: Array | None = None, order: int = 4) -> Array:
        """Return the gradient of f at the point, or at an x near it."""
        problem = self.problem
        if isinstance(problem.f, Quadratic):
            return problem.f.gradient(self.x if x is None else x)
        if self._has_gradient:
            return problem.given_gradient(self.x if x is None else x)
        slopes = self.objective_slopes
        return slopes.jacobian if x is None else slopes.of(problem.objective, x, order)

    def jacobian(self, cuts: Cuts, x: Array | None = None, order: int = 4) -> Array:
        """Return the derivatives of the cuts' values, of shape (k, r, n)."""
        if self.problem.is_affine:
            return cuts.A
        found, x = cuts.A.copy(), self.x if x is None else x
        for owner, own, rows in self.problem.split(cuts):
            family = self.problem.families[owner]
            if owner in self._given:
                found[own, :1] = family.given_jacobian(rows, x)
            elif not family.affine and own.any():
                found[own, :1] = self.slopes[owner].of(partial(family.values, rows), x, order)
        return found

    def hessian(self, cuts: Cuts, multipliers: Array, x: Array) -> Array:
        """Return the Hessian of the Lagrangian f - sum multipliers'v."""
        problem = self.problem
        if isinstance(problem.f, Quadratic):
            found = problem.f.P
        else:
            found = self.objective_slopes.of(partial(self.gradient, order=2), x, 2)
        for owner, slopes in self.slopes.items():
            if (own := (cuts.owners == owner) & (multipliers[:, 0] != 0)).any():
                pull = partial(self._pull, cuts.take(own), multipliers[own, 0])
                found = found - slopes.of(pull, x, 2)
        return (found + found.T) / 2

    def slack_gradients(self, cuts: Cuts, x: Array, order: int = 4) -> tuple[Array, Array]:
        """Return the cuts' values, and the gradients of their slacks."""
        values = self.problem.values(cuts, x)
        return values, (normals(values)[:, None] @ self.jacobian(cuts, x, order))[:, 0]

    @cached_property
    def _has_gradient(self) -> bool:
        given = self.problem.gradient is not None
        return given and self.objective_slopes.confirms(self.problem.given_gradient(self.x))

    def _pull(self, cuts: Cuts, multipliers: Array, x: Array) -> Array:
        return multipliers @ self.jacobian(cuts, x, 2)[:, 0]

    def _terms(self, extent: Array) -> list[Array]:
        return [(own * extent).max(axis=1) for own in self.magnitudes]

    def _probed(self, owner: int) -> tuple[Array, Array]:
        """Return the magnitudes of a constraint's slopes and constant term at its probes."""
        problem, family, x = self.problem, self.problem.families[owner], self.x
        if family.affine:
            return np.abs(family.probes.A).max(axis=1), np.abs(family.probes.b).max(axis=1)
        values = partial(family.values, family.probes)
        slopes = self.slopes[owner] = Slopes(values, x, problem.lb, problem.ub, gain=1)
        if family.has_jacobian and slopes.confirms(family.given_jacobian(family.probes, x)):
            self._given.add(owner)
        return np.abs(slopes.jacobian[:, 0]), np.abs(values(x) - slopes.jacobian @ x)[:, 0]
