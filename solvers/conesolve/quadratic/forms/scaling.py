"""A quadratic program in units that bring its data and its solution near 1."""

from copy import copy
from functools import partial

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Matrix, largest
from conesolve.linalg.equilibration import balanced_logs, equilibrate_maxima
from conesolve.linalg.operators import scaled
from conesolve.quadratic.problems import QuadraticProgram

_PASSES = 12
_REMOTE = 1e12  # a limit this far beyond the solution's size would only drown the other data
_UNEVEN_BITS = 2.5
_EVEN_ENOUGH = 16.0  # columns that need factors within this ratio keep their proportions


class Unscaled:
    """A program in its own units, behind the interface of `Scaled`.

    Attributes
    ----------
    problem
        The program to solve. Its x times `columns` is the original's, and so is its objective
        times `cost`.
    """

    def __init__(self, problem: QuadraticProgram) -> None:
        self.problem, self.cost = problem, 1.0
        self._rows, self.columns = np.ones(problem.b.size + problem.h.size), np.ones(problem.size)

    def restored(self, x: Array, multipliers: Array) -> tuple[Array, Array]:
        """Return x and (y, z, z_box) in the original units."""
        return x * self.columns, multipliers * self._dual_units()

    def reduced(self, x: Array, multipliers: Array) -> tuple[Array, Array]:
        """Return x and (y, z, z_box) in the units of `problem`."""
        return x / self.columns, multipliers / self._dual_units()

    def _dual_units(self) -> Array:
        return self.cost * np.concatenate([self._rows, 1 / self.columns])


class Scaled(Unscaled):
    """A program with its variables, rows and objective scaled by powers of 2.

    Parameters
    ----------
    x
        A point of the solution's size. Without one the size is guessed from the data.
    """

    def __init__(self, problem: QuadraticProgram, x: Array | None = None) -> None:
        super().__init__(problem)
        C = sp.vstack([sp.csr_array(problem.A), sp.csr_array(problem.G)], "coo")
        self.columns = _column_units(C)
        diagonal, bend = np.maximum(problem.P.diagonal(), 0.0), np.zeros(problem.size)
        outline = copy(problem)  # all that the guess of a size looks at
        outline.P = sp.diags_array(diagonal, format="csr")
        for _ in range(2):  # first for the constraints alone, then with the curvature beside them
            self._equilibrate(C, bend)
            sizes = guessed_sizes(self._applied(outline)) if x is None else x / self.columns
            size = _rounded(_root_mean_square(sizes))
            self.columns, self._rows = self.columns * size, self._rows / size
            slopes = np.abs(problem.c) * self.columns + diagonal * self.columns**2
            self.cost = _rounded(np.median(slopes[slopes > 0]) if slopes.any() else 1.0)
            bend = np.sqrt(diagonal / self.cost)
        self.problem = new = self._applied(problem)
        new.h, new.ub = (np.where(limits > _REMOTE, np.inf, limits) for limits in (new.h, new.ub))
        new.lb = np.where(new.lb < -_REMOTE, -np.inf, new.lb)

    def _equilibrate(self, C: Matrix, bend: Array) -> None:
        """Bring the largest entry of each row and column near 1, by Ruiz's iteration."""
        scale = partial(equilibrate_maxima, C, beside=bend, rounded=_rounded)
        self._rows, self.columns = scale(self._rows, self.columns, _PASSES)
        if self.columns.max() <= _EVEN_ENOUGH * self.columns.min():
            even = np.full(self.columns.size, _rounded(np.median(self.columns)))
            self._rows, self.columns = scale(self._rows, even, 0)

    def _applied(self, given: QuadraticProgram) -> QuadraticProgram:
        columns = self.columns
        equalities, inequalities = np.split(self._rows, [given.b.size])
        new = copy(given)  # it is as convex as the original, so it is not tested again
        new.P = scaled(given.P, columns / self.cost, columns)
        new.c, new.offset = given.c * columns / self.cost, given.offset / self.cost
        new.A, new.b = scaled(given.A, equalities, columns), given.b * equalities
        new.G, new.h = scaled(given.G, inequalities, columns), given.h * inequalities
        new.lb, new.ub = given.lb / columns, given.ub / columns
        return new


def _column_units(C: Matrix) -> Array:
    """Return the column factors that even out the rows' logarithms, if uneven units are the cause.

    Tiny entries mislead logarithms, so factors that leave the rows uneven are not used.
    """
    exponents, deviations = balanced_logs(C, 0)
    if not C.nnz or (before := deviations(exponents).std()) < _UNEVEN_BITS:
        return np.ones(C.shape[1])
    exponents = balanced_logs(C, _PASSES)[0]
    return _rounded(np.exp2(exponents * (deviations(exponents).std() < before / 3)))


def guessed_sizes(problem: QuadraticProgram) -> Array:
    """Guess |x| from the rows that exclude the origin, or else from the objective."""
    pushes = []
    for matrix, sides in ((problem.A, np.abs(problem.b)), (problem.G, -problem.h)):
        norms = np.sqrt((matrix * matrix).sum(axis=1))
        pushing = (sides > 0) & (norms > 0)
        pushes.append(sides[pushing] / norms[pushing])
    push, diagonal = np.concatenate(pushes), problem.P.diagonal()
    if push.size:
        size = _root_mean_square(push)
    elif problem.c[diagonal > 0].any():
        size = np.abs(problem.c[diagonal > 0]).sum() / diagonal.sum()
    else:
        limits = np.abs(np.concatenate([problem.lb, problem.ub, problem.h]))
        limits = limits[(limits > 0) & (limits < np.inf)]
        size = np.median(limits) if limits.size else 1.0
    return np.abs(np.clip([[size], [-size]], problem.lb, problem.ub)).max(axis=0)


def _root_mean_square(values: Array) -> float:
    size = largest(values) or 1.0
    return size * float(np.sqrt(np.mean((values / size) ** 2)))


def _rounded(sizes: Array | float) -> Matrix:
    """Return the nearest powers of 2, and 1 for a size that says nothing."""
    return np.exp2(np.round(np.log2(np.where((sizes > 1e-100) & (sizes < 1e100), sizes, 1.0))))
