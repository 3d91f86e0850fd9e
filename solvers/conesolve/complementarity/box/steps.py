"""Newton steps for a box problem. Each solves one system in as many unknowns as x has.

Inside the box, with multipliers v and w of the finite bounds, the equations are

    F(x) - v + w = 0,    (x - lb) v = mu,    (ub - x) w = mu.

Eliminating v and w leaves the matrix J + diag(v / (x - lb) + w / (ub - x)).
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.complementarity.box.box_map import BoxMap
from conesolve.core.arrays import Array, Mask, Matrix, Operator, largest, positive
from conesolve.core.units import NOISE
from conesolve.linalg.dense import lu
from conesolve.linalg.operators import scaled
from conesolve.linalg.sparse_lu import sparse_lu

_TO_BOUNDARY = 0.995
_DECREASE, _SHORTEST_STEP = 0.1, 1e-10
_NEAR = 0.1  # times mu: how far the first equation may miss in any case
_SLOPE_ERROR = 1e-6  # of a Jacobian by differences
_SIGNS = np.array([[1.0], [-1.0]])  # how the two slacks of a variable move with it


class Interior(NamedTuple):
    """A point with F at it. `slacks` and `duals` have a row for each side, 1 and 0 for no bound."""

    x: Array
    value: Array
    slacks: Array
    duals: Array


def factored(jacobian: Matrix, diagonal: Array, free: Mask, x: Array, rows: Array) -> Operator:
    """Return the solver of (J + diagonal) d = rhs in the `free` entries, with d = 0 elsewhere.

    `x` and `rows` are the units in which it is factored.
    """
    rows = 1 / (rows + diagonal * x)
    matrix = scaled(jacobian, rows, x)
    if not free.all():
        matrix = matrix[free][:, free]
    extra = sp.diags_array((diagonal * rows * x)[free])
    if not free.any():
        return np.zeros_like
    if sp.issparse(matrix):
        solve = sparse_lu(matrix + extra, symmetric=bool(matrix.diagonal().all())).solve
    else:
        solve = lu(matrix + extra.toarray())

    def solver(rhs: Array) -> Array:
        step = np.zeros(rhs.size)
        step[free] = solve((rows * rhs)[free]) * x[free]
        return step

    return solver


class Path:
    """Predictor-corrector steps towards mu = 0, in the units `x` and `rows` of x and F."""

    def __init__(self, F: BoxMap, x: Array, rows: Array) -> None:
        self._F, self._x, self._rows, self._moving = F, x, rows, F.lb < F.ub
        self._bounded = np.isfinite([F.lb, F.ub]) & self._moving
        self._worth = x * rows * self._bounded  # each product of slack and dual aims at mu times it

    def first(self, x: Array, value: Array) -> Interior:
        """Return a point on the path for F shifted by a constant."""
        slacks = np.where(self._bounded, [x - self._F.lb, self._F.ub - x], 1.0)
        return Interior(x, value, slacks, self._worth / slacks)

    def gap(self, slacks: Array, duals: Array) -> float:
        """Return the mean product of slack and dual, which is mu."""
        return float((slacks * duals / positive(self._worth)).sum() / max(self._bounded.sum(), 1))

    def step(self, at: Interior, jacobian: Matrix, damping: float) -> tuple[Interior, float]:
        """Return the next point and the step's length, which is 0 if F bends too much for any."""
        slacks, duals, bounded = at.slacks, at.duals, self._bounded
        diagonal = (duals / slacks).sum(axis=0) + damping * self._rows / self._x
        solve = factored(jacobian, diagonal, self._moving, self._x, self._rows)

        def direction(targets: Array) -> tuple[Array, Array, Array, float]:
            dx = solve((_SIGNS * targets / slacks).sum(axis=0) - at.value)
            ds = _SIGNS * dx * bounded
            dv = (targets - duals * ds) / slacks - duals
            fall = max((-ds / slacks).max(), (-dv / positive(duals)).max(), _TO_BOUNDARY)
            return dx, ds, dv, _TO_BOUNDARY / fall

        _, ds, dv, length = direction(0 * duals)
        mu = self.gap(slacks, duals)
        cut = min(self.gap(slacks + length * ds, duals + length * dv) / (mu or 1.0), 0.9) ** 2
        dx, ds, dv, length = direction(cut * mu * self._worth - length * ds * dv)
        # An affine F always passes, so only its curvature can shorten the step.
        before, slope = self._miss(at), jacobian @ dx
        while length >= _SHORTEST_STEP:
            x = np.clip(at.x + length * dx, self._F.lb, self._F.ub)
            trial = Interior(x, self._F.value(x), slacks + length * ds, duals + length * dv)
            trial = self._absorbed(trial, trial.value - at.value - length * slope)
            allowed = max((1 - _DECREASE * length) * before, _NEAR * self.gap(*trial[2:]), NOISE)
            if self._miss(trial) <= allowed + _SLOPE_ERROR * length * largest(dx / self._x):
                return trial, length
            length /= 2
        return at, 0.0

    def _absorbed(self, at: Interior, bend: Array) -> Interior:
        """Add the error of F's linearisation to each variable's larger dual, within a factor of 2.

        Otherwise a map such as log x, which bends without end near a bound, allows no long step.
        """
        duals = at.duals
        moved = np.clip(duals + _SIGNS * np.nan_to_num(bend), duals / 2, 2 * duals)
        return at._replace(duals=np.where(duals > duals[::-1], moved, duals))

    def _miss(self, at: Interior) -> float:
        miss = ((at.value - at.duals[0] + at.duals[1]) / self._rows)[self._moving]
        return float(np.sqrt(miss @ miss / max(miss.size, 1)))
