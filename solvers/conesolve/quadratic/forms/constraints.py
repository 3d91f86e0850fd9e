"""A quadratic program's constraints as one block of rows."""

import numpy as np

from conesolve.core.arrays import Array
from conesolve.core.inputs import as_vector
from conesolve.core.result import Result
from conesolve.peers.conic import ConicForm
from conesolve.peers.storage import above_identity
from conesolve.quadratic.problems import QuadraticProgram, QuadraticResult


class Constraints:
    """Equations and then inequalities: matrix @ x = sides in the first rows, <= in the others.

    Parameters
    ----------
    keep_signs
        Whether to leave out the rows x_j >= 0, for a method that holds those in its cone.

    Attributes
    ----------
    equations, inequalities
        The numbers of rows of each kind.
    signed
        Which variables have had their row x_j >= 0 left out.
    """

    def __init__(self, problem: QuadraticProgram, *, keep_signs: bool = False) -> None:
        self._problem = problem
        m, lb, ub = problem.b.size, problem.lb, problem.ub
        upper = np.concatenate([problem.b, problem.h, ub])
        lower = np.concatenate([problem.b, np.full(problem.h.size, -np.inf), lb])
        equal = lower == upper
        self.signed = (lb == 0) & (ub != 0) & keep_signs
        lower[m + problem.h.size :][self.signed] = -np.inf
        equations = np.flatnonzero(equal)
        below = np.flatnonzero(~equal & (upper < np.inf))
        above = np.flatnonzero(~equal & (lower > -np.inf))
        picked = np.concatenate([equations, below, above])
        signs = np.repeat([1.0, -1.0], [picked.size - above.size, above.size])
        self._picked, self._signs, self._all = picked, signs, upper.size
        self.matrix = above_identity(problem.A, problem.G)[picked]
        self.matrix.data *= np.repeat(signs, np.diff(self.matrix.indptr))
        self.sides = np.concatenate([upper[equations], upper[below], -lower[above]])
        self.equations, self.inequalities = equations.size, below.size + above.size

    def form(self) -> ConicForm:
        """Return the program as a peer takes it."""
        problem = self._problem
        P = problem.P if problem.P.diagonal().any() else None
        return ConicForm(problem.c, self.matrix, self.sides, self.equations, self.inequalities, P=P)

    def start(self, start: object) -> tuple[Array, Array]:
        """Return x and the multipliers of the rows, for an earlier result or a point x."""
        x = as_vector("start", start.x if isinstance(start, Result) else start, self._problem.size)
        if not isinstance(start, QuadraticResult):
            return x, np.zeros(self.sides.size)
        given = np.concatenate([start.y, start.z, start.z_box])
        return x, self._signs * as_vector("multipliers of start", given, self._all)[self._picked]

    def multipliers(self, of_rows: Array, of_signs: Array | None = None) -> Array:
        """Return (y, z, z_box) end to end, from the multipliers of the rows and of x_j >= 0."""
        multipliers = np.zeros(self._all)
        np.add.at(multipliers, self._picked, self._signs * of_rows)
        if of_signs is not None:
            multipliers[-self.signed.size :][self.signed] -= of_signs
        return multipliers
