"""Convex quadratic programs and their result."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from conesolve.core.arrays import Array, Matrix
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import as_bound, as_matrix, as_number, as_rows, as_vector
from conesolve.core.result import Problem, Result
from conesolve.linalg.definiteness import is_convex, symmetric_part


class QuadraticProgram(Problem["QuadraticResult"]):
    """Minimise x'Px/2 + c'x + offset subject to Ax = b, Gx <= h and lb <= x <= ub.

    Parameters
    ----------
    P, c
        A symmetric positive semidefinite matrix, dense or sparse, or None for a linear program,
        and a vector.
    A, b, G, h
        The equalities and inequalities, dense or sparse. A single row may be a vector.
    lb, ub
        The bounds, as vectors or as one number for all variables. Here and in h, None or a
        magnitude of 1e20 or more is no limit.
    offset
        A constant added to the objective.

    Notes
    -----
    The attributes of the same names are never None: absent constraints have no rows, and absent
    bounds are infinite.
    """

    def __init__(
        self,
        P: Matrix,
        c: ArrayLike,
        A: Matrix | None = None,
        b: ArrayLike | None = None,
        G: Matrix | None = None,
        h: ArrayLike | None = None,
        lb: ArrayLike | None = None,
        ub: ArrayLike | None = None,
        *,
        offset: float = 0.0,
    ) -> None:
        self.c = as_vector("c", c)
        n = self.size = self.c.size
        if n == 0:
            raise InvalidProblem("c is empty, which leaves the problem with no variable")
        self.P = symmetric_part("P", as_matrix("P", sp.csr_array((n, n)) if P is None else P, n, n))
        self.A, self.b = as_rows("Ab", A, b, n)
        self.G, self.h = as_rows("Gh", G, h, n, finite=False)
        if sp.issparse(self.P):
            self.A, self.G = (M if M.shape[0] else sp.csr_array(M) for M in (self.A, self.G))
        self.lb, self.ub = as_bound("lb", lb, n, -np.inf), as_bound("ub", ub, n, np.inf)
        self.offset = as_number("offset", offset)
        if not is_convex(self.P):
            raise InvalidProblem(
                "P is not positive semidefinite but negative semidefinite. To maximise, negate P "
                "and c. To minimise a concave objective, use ConcaveProgram."
                if is_convex(-self.P)
                else "P is indefinite, not positive semidefinite, so the objective is not convex. "
                "If that comes from noise in the data, set its negative eigenvalues to zero or "
                "add a multiple of the identity. Otherwise use a solver for nonconvex programs."
            )

    def objective(self, x: Array) -> float:
        """Return x'Px/2 + c'x + offset."""
        return float(x @ (0.5 * (self.P @ x) + self.c)) + self.offset

    def __repr__(self) -> str:
        return (
            f"<QuadraticProgram: {self.size} variables, {self.b.size} equalities, "
            f"{self.h.size} inequalities>"
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class QuadraticResult(Result):
    """The result for a quadratic program, with Px + c + A'y + G'z + z_box = 0 at a solution.

    Attributes
    ----------
    y, z
        The multipliers of Ax = b, and the nonnegative ones of Gx <= h.
    z_box
        The multipliers of the bounds: negative at a lower bound, positive at an upper one.
    certificate
        If the program is infeasible, multipliers (y, z, z_box), end to end, that add the
        constraints up to 0 <= a negative number. If it is unbounded, a direction along which the
        objective falls without end from the feasible point `x`.
    """

    y: Array
    z: Array
    z_box: Array
    certificate: Array | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class ConeFormResult(QuadraticResult):
    """The result of `one_cone` or `many_cones`, with the measures of the cone program.

    Attributes
    ----------
    split, backend
        The options of these names.
    factor_rank, constant
        The number of columns of R, and the cone constant.
    variables, rows, nonzeros
        The shape of the cone program's matrix, and its number of entries.
    cones, cone_size
        The number of second-order cones, and the size of each.
    unpolished_objective, unpolished_residual
        The objective and the check's residual at the backend's own answer.
    scale_s, factor_s, build_s, backend_s, polish_s
        CPU seconds to scale the data, split P, assemble the program, solve it, and polish.
    """

    split: str
    backend: str
    factor_rank: int
    constant: float
    variables: int
    rows: int
    nonzeros: int
    cones: int
    cone_size: int
    unpolished_objective: float
    unpolished_residual: float
    scale_s: float
    factor_s: float
    build_s: float
    backend_s: float
    polish_s: float
