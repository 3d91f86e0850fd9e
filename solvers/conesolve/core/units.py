"""The units that a problem's data gives to its variables, its rows and its objective.

Each follows any rescaling of the data, so a residual that is divided by them does not. The checks
of all families measure in them. docs/checks.md has the formulas.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Matrix, Operator

LOOSE = 1e-2
"""The factor of a residual that is there to catch gross errors: theta in docs/checks.md."""

NOISE = 1e-13
"""The relative error that a solve, or the making of the data, may leave in double precision."""

_TINY = 1e-200
_SWEEPS = 64


class Magnitudes:
    """The magnitudes of a matrix's entries, and the means over its rows and columns."""

    def __init__(self, matrix: Matrix) -> None:
        self.entries = abs(matrix)
        self.transposed = self.entries.T
        values = self.entries.data if sp.issparse(matrix) else self.entries
        self._values, self._full = values, values is self.entries and values.min(initial=1) > _TINY

    def _like(self, values: Array) -> Matrix:
        M = self.entries
        return type(M)((values, M.indices, M.indptr), M.shape) if sp.issparse(M) else values

    @cached_property
    def _pattern(self) -> tuple[Matrix, Matrix]:
        pattern = self._like((self._values > _TINY).astype(float))
        return pattern, pattern.T

    @cached_property
    def _inverse(self) -> Matrix:
        return self._like(rates_of(self._values))

    def _counts(self, rates: Array, flipped: bool) -> Array | int:
        if self._full:
            return int(np.count_nonzero(rates)) or 1
        return np.maximum(self._pattern[flipped] @ np.sign(rates), 1.0)

    def of_variables(self, row_rates: Array, flipped: bool = False) -> Array:
        """Return the mean of |M_ij| times the rate of row i, over the rows that have one."""
        sums = (self.entries if flipped else self.transposed) @ row_rates
        return sums / self._counts(row_rates, not flipped)

    def of_rows(self, rates: Array, flipped: bool = False) -> Array:
        """Return the rate of each row, from the terms of its variables that have one.

        The mean of the terms is harmonic, so that a loose bound cannot hide a violation. In the
        dual it is arithmetic, as the objective limits those units.
        """
        if flipped:
            return self._counts(rates, flipped) * rates_of(self.transposed @ rates_of(rates))
        return self._inverse @ rates / self._counts(rates, flipped)


def rates_of(sizes: Array) -> Array:
    """Return the reciprocals of sizes, with 0 for a size of 0 or infinity, which says nothing."""
    return 1 / np.where(sizes > _TINY, sizes, np.inf)


def _as_is(values: Array) -> Array:
    return values


class Side(NamedTuple):
    """The constraints Mx ~ constants, or with `flipped` those of the dual, M'y ~ constants.

    A rate is the reciprocal of a unit, and 0 where there is none yet.

    Attributes
    ----------
    tie_variables, tie_rows
        Make the rates agree that a cone binds together.
    """

    matrix: Magnitudes
    flipped: bool = False
    tie_variables: Operator = _as_is
    tie_rows: Operator = _as_is

    def rates(self, constants: Array, seeds: Array | float = 0.0) -> tuple[Array, Array]:
        """Return the rates of the variables and of the rows.

        A row's unit is its constant. From those rows, and from the `seeds` of the variables, units
        spread by harmonic means, which a loose constraint or a small coefficient cannot inflate.
        """
        given = rates_of(constants)
        top = given.max(initial=0.0) * NOISE
        if top > 1 and top * constants.max() > 1:
            # A constant below NOISE times the unit that the other rows give its row counts as 0.
            rates, rows = self._spread(given * (given * NOISE < 1), seeds)
            noise = (rows > 0) & (rows < NOISE * given)
            if (noise == (given * NOISE >= 1)).all():
                return rates, rows
            given = given * ~noise
        return self._spread(given, seeds)

    def _spread(self, rows: Array, seeds: Array | float) -> tuple[Array, Array]:
        matrix, flipped, rows, known = self.matrix, self.flipped, self.tie_rows(rows), -1
        for _ in range(_SWEEPS):
            if known == (known := int(np.count_nonzero(rows))):
                break
            rates = self.tie_variables(matrix.of_variables(rows, flipped) + seeds)
            if known < rows.size:
                rows = self.tie_rows(np.where(rows > 0, rows, matrix.of_rows(rates, flipped)))
        return rates, rows


class Units:
    """The units of min c'x + x'Px/2 subject to Mx ~ b.

    Parameters
    ----------
    matrix, sides, costs, curvatures
        |M|, |b|, |c| and the diagonal of P.
    seeds
        The rates that the variables have of their own, such as by their bounds.
    tie_variables, tie_rows
        As in `Side`.

    Attributes
    ----------
    x, rows, multipliers, slopes
        The units of the variables, the rows, their multipliers, and the entries of the gradient.
    least, typical
        The least and the median of what one unit of a variable or a row is worth in the objective.
    is_flat
        Whether the objective is constant, so that every feasible point is a solution.
    """

    def __init__(
        self,
        matrix: Magnitudes,
        sides: Array,
        costs: Array,
        curvatures: Array | None = None,
        seeds: Array | float = 0.0,
        *,
        tie_variables: Operator = _as_is,
        tie_rows: Operator = _as_is,
    ) -> None:
        self.matrix, self.sides, self.costs, self._tie = matrix, sides, costs, tie_variables
        primal = Side(matrix, False, tie_variables, tie_rows)
        if curvatures is None or not curvatures.any():
            self.bends, (x, rows) = None, primal.rates(sides, seeds)
            slopes = costs
        else:
            # A variable's unit is at most g / sqrt(P_jj), with g the median of |c_j| / sqrt(P_jj).
            self.bends = np.sqrt(np.maximum(curvatures, 0.0))
            gain = _median(costs * rates_of(self.bends))
            x, rows = primal.rates(sides, seeds + self.bends / (gain or np.inf))
            if not x.all():
                gain = _median(self.bends * rates_of(x)) or _median(self.bends)
                x = np.where(x > 0, x, self.bends / gain)
            slopes = costs + curvatures * rates_of(x)
        self.is_flat = not slopes.any()
        dual = Side(matrix, True, tie_rows, tie_variables)
        multipliers, slopes = dual.rates(slopes)
        rates, partners = np.concatenate([x, rows]), np.concatenate([slopes, multipliers])
        products = rates * partners
        worths = 1 / products[products > 0]
        if worths.size < rates.size:
            if not worths.size:  # Nothing sets a scale, so x is taken in the units given.
                worths = rates_of(slopes[slopes > 0]) if slopes.any() else np.ones(1)
            rate = 1 / np.float64(_median(worths))  # which is 0 if the rates overflow
            rates = np.where(rates > 0, rates, np.where(partners > 0, rate / partners, 1.0))
            partners = np.where(partners > 0, partners, rate / rates)
        self.least, self._worths, n = float(worths.min()), worths, costs.size
        units, partners = 1 / rates, 1 / partners
        self.x, self.rows = units[:n], units[n:]
        self.slopes, self.multipliers = partners[:n], partners[n:]

    @property
    def typical(self) -> float:
        """The median worth of a unit."""
        return _median(self._worths)

    def far_x(self, pushes: Array) -> Array:
        """Return the units of x, grown until they could make up each row's violation at 0."""
        return self.x * (pushes * rates_of(self.matrix.entries @ self.x)).max(initial=1.0)

    def far_multipliers(self) -> Array:
        """Return the units of the multipliers, grown until they could make up each cost."""
        pulls = self.matrix.transposed @ self.multipliers
        return self.multipliers * (self.costs * rates_of(pulls)).max(initial=1.0)

    def objective(self, value: float, offset: float = 0.0) -> float:
        """Return the size against which an error of the objective counts, at this value."""
        size = max(min(abs(value), abs(value - offset)), self.least)
        return np.float64(size)  # It may underflow to 0, and a division by that must not raise.

    def row_sizes(self, terms: Array, size: float) -> Array:
        """Return what each row's residual is divided by, given its terms |M||x| and `size`."""
        return self.sides + _counted(terms, self.rows, size / self.multipliers)

    def slope_sizes(self, terms: Array, size: float) -> Array:
        """Return the same for each entry of the Lagrangian's gradient."""
        sizes = self.costs + _counted(terms, self.slopes, size / self.x)
        if self.bends is not None:  # a variable with curvature cannot go far on a small slope
            sizes += self.bends * (size / sizes.size) ** 0.5
        return sizes

    def variable_rates(self, row_sizes: Array, size: float) -> Array:
        """Return how strongly a move of each variable shows in its rows or in the objective."""
        in_rows = self.matrix.of_variables(1 / row_sizes)
        return self._tie(in_rows + self.slopes / size)


def _counted(terms: Array, own: Array, priced: Array) -> Array:
    """Clip terms to the interval between a row's own unit and the one that the objective sets."""
    return np.maximum(np.minimum(own, priced), np.minimum(terms, np.maximum(own, priced)))


def _median(sizes: Array) -> float:
    """Return the lower median of the positive sizes, or 0 if there is none."""
    sizes = sizes[sizes > 0]
    sizes.sort()
    return float(sizes[(sizes.size - 1) // 2]) if sizes.size else 0.0
