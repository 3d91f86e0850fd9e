"""A polyhedron around the region, held as rows, over which linear programs are solved."""

from functools import cached_property
from math import inf
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.optimize import linprog

from conesolve.concave.problems import ConcaveProgram
from conesolve.core.arrays import Array, largest, positive
from conesolve.core.deadline import seconds_left, tick

_SWEEPS = 5
_ROUNDING = 1e-12
_PADDING = 1e-5  # well above the error of a linear program
_HUGE = 1e6  # a bound this far out may stand for none, so a linear program tries to replace it
_TIGHT = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}


class Relaxation:
    """The linear constraints, with `planes`: rows (a, b) of an a'x <= b that holds on the region.

    Attributes
    ----------
    low, high
        A box around the polyhedron, within the bounds. `minimum` needs it to be `usable`.
    """

    def __init__(self, problem: ConcaveProgram, planes: Array) -> None:
        self._bounds = np.column_stack([problem.lb, problem.ub])
        self._A, self._b = _unit_rows(problem.A, problem.b)
        G, h = np.vstack([problem.G, planes[:, :-1]]), np.append(problem.h, planes[:, -1])
        self._G, self._h = _unit_rows(G, h)
        self.low, self.high = problem.lb.copy(), problem.ub.copy()
        self._propagate()
        self._narrow()

    @property
    def usable(self) -> bool:
        """Whether the box is finite and not empty."""
        width = self.high - self.low
        return bool(np.isfinite(width).all() and (width >= 0).all())

    def minimum(self, slopes: Array) -> tuple[Array | None, float]:
        """Return the vertex with the least slopes'(x - low), if one is found, and a bound on that.

        The bound is the value of the multipliers, so the solver's tolerances cannot raise it.
        """
        (units, G, h, A, b), low = self._scaled, self.low
        size, spans = largest(slopes * units) or 1.0, (self.high - low) / units
        costs = slopes * units / size
        # The box itself would add vertices a rounding away from the true ones.
        limits = np.clip((self._bounds - low[:, None]) / units[:, None], -1, 2)
        found = self._solve(costs, G, h, A, b, limits)
        if found is None:
            return None, size * float(np.minimum(costs, 0.0) @ spans)
        value, reduced = _dual(found, costs, G, h, A, b)
        bound = value + np.minimum(reduced, 0.0) @ spans
        x = low + found.x * units
        for limit, sign in zip(self._bounds.T, (1, -1), strict=True):
            x = np.where(sign * (x - limit) < _ROUNDING * units, limit, x)
        return x, size * float(bound)

    @cached_property
    def _scaled(self) -> tuple[Array, Any, Array, Any, Array]:
        """Units u of about the box's width, and G, h, A and b for the variables (x - low) / u."""
        low, width = self.low, self.high - self.low
        units = positive(np.maximum(width, np.maximum(1e-6 * width.max(), 1e-4 * np.abs(low))))
        G, h = _unit_rows(self._G @ sp.diags_array(units), self._h - self._G @ low)
        A, b = _unit_rows(self._A @ sp.diags_array(units), self._b - self._A @ low)
        return units, G, h, A, b

    def _solve(self, costs: Array, G: Any, h: Array, A: Any, b: Array, bounds: Any) -> Any:
        tick()
        options = {"time_limit": seconds_left(), **_TIGHT}
        found = linprog(costs, G, h, A, b, bounds, method="highs-ds", options=options)
        return found if found.status == 0 else None

    def _narrow(self) -> None:
        """Move the box's far sides in to the polyhedron, if the multipliers confirm all of them.

        HiGHS drops tiny coefficients, so its optimum alone may be wrong where a variable is wide.
        """
        box, proofs = np.column_stack([self.low, self.high]), []
        for side, sign in enumerate((1.0, -1.0)):
            for i in np.flatnonzero(-sign * box[:, side] > _HUGE).tolist():
                costs = sign * np.eye(1, len(box), i)[0]
                rows = (self._G, self._h, self._A, self._b)
                if (found := self._solve(costs, *rows, box)) is not None:
                    limit = found.fun - _PADDING * (1 + largest(found.x))
                    if limit > sign * box[i, side]:
                        box[i, side] = sign * limit
                        proofs.append((limit, *_dual(found, costs, *rows)))
                if np.isinf(box[i, side]):
                    return
        # A convex set that meets the box, and within it keeps off the new sides, lies inside it.
        if all(
            value + (reduced[:, None] * box).min(axis=1).sum() > limit
            for limit, value, reduced in proofs
        ):
            self.low, self.high = box.T.copy()

    def _propagate(self) -> None:
        """Narrow the box to what each row leaves to one variable when the others help it most."""
        rows = sp.vstack([self._G, self._A, -self._A], format="coo")
        sides = np.concatenate([self._h, self._b, -self._b])
        row, column, entry = rows.row, rows.col, rows.data
        for _ in range(_SWEEPS):
            least = entry * np.where(entry > 0, self.low[column], self.high[column])
            open_ended = ~np.isfinite(least)
            least[open_ended] = 0.0
            total, terms, count = (
                np.bincount(row, each, sides.size)[row] for each in (least, abs(least), open_ended)
            )
            room = sides[row] - (total - least) + _ROUNDING * (terms + np.abs(sides[row]))
            limit = np.where(count > open_ended, inf, room) / entry
            np.minimum.at(self.high, column[entry > 0], limit[entry > 0])
            np.maximum.at(self.low, column[entry < 0], limit[entry < 0])


def _dual(found: Any, costs: Array, G: Any, h: Array, A: Any, b: Array) -> tuple[float, Array]:
    """Return v and r from an LP's multipliers, such that costs'x >= v + r'x where the rows hold."""
    y, z = found.eqlin.marginals, np.minimum(found.ineqlin.marginals, 0.0)
    return float(b @ y + h @ z), costs - y @ A - z @ G


def _unit_rows(matrix: Any, sides: Array) -> tuple[Any, Array]:
    rows = sp.csr_array(matrix)
    rows.eliminate_zeros()
    sizes = positive(np.sqrt(rows.multiply(rows).sum(axis=1)))
    return sp.diags_array(1 / sizes) @ rows, sides / sizes
