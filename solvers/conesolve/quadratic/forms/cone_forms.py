"""A quadratic program as a second-order cone program, with one large cone or many small ones.

References
----------
S. Gotou and M. Muramatsu, "On solving convex quadratic programs by second-order cone
programming" (in Japanese), problems (6) and (10).
"""

from math import sqrt
from typing import Any

import numpy as np
import scipy.sparse as sp

from conesolve.checks.quadratic import verify
from conesolve.complementarity.problems import ComplementarityResult, ConeProgram
from conesolve.core.arrays import Array, Matrix
from conesolve.core.checking import certify
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import as_number, require_choice
from conesolve.core.run import Run
from conesolve.quadratic.answers.outcome import LIMITS, conclude, diagnosed
from conesolve.quadratic.answers.polishing import polished
from conesolve.quadratic.forms.constraints import Constraints
from conesolve.quadratic.forms.scaling import guessed_sizes
from conesolve.quadratic.forms.splits import SPLITS, split_matrix
from conesolve.quadratic.problems import QuadraticProgram, QuadraticResult

_PEAK = 4.0  # about the largest of many entries, over their root mean square


class ConeForm:
    """A cone program with the optimum of a quadratic program, and the way back.

    `to_one_cone` and `to_many_cones` build it. Each cone holds ((theta + 1)/2, (theta - 1)/2, eta)
    with eta = R'x / k for its columns of R, and theta costs k^2 / 2. The paper has k = 1.

    Attributes
    ----------
    program
        The `ConeProgram`. Its variables are the x_j >= 0, a slack per other inequality or bound,
        the cones, the other x_j, and theta.
    factor
        The sparse R with P = RR'.
    constant
        k.
    columns
        The place of each x_j among the variables of `program`.
    """

    def __init__(
        self, problem: QuadraticProgram, factor: Matrix, many: bool, constant: float
    ) -> None:
        self.factor, self.constant, self._problem = factor, constant, problem
        rows = self._rows = Constraints(problem, keep_signs=True)
        rank, signed = factor.shape[1], int(rows.signed.sum())
        count, width = (rank, 3) if many else (1, rank + 2)
        scalars, entries = signed + rows.inequalities, count * width
        free = problem.size - signed
        self.columns = np.empty(problem.size, np.int32)
        self.columns[rows.signed] = np.arange(signed)
        self.columns[~rows.signed] = scalars + entries + np.arange(free)
        theta = scalars + entries + free + np.arange(count)

        # Each entry of a cone is defined by a row of its own, after the constraints.
        defining = rows.sides.size + np.arange(entries, dtype=np.int32).reshape(count, width)
        plus, minus, eta = defining[:, 0], defining[:, 1], defining[:, 2:].ravel()
        C, R, slacks = rows.matrix.tocoo(False), factor.tocoo(False), np.arange(rows.inequalities)
        A = _assembled(
            (rows.sides.size + entries, scalars + entries + free + count),
            (C.row, self.columns[C.col], C.data),
            (eta[R.col], self.columns[R.row], R.data / -constant),
            (rows.equations + slacks, signed + slacks, 1.0),
            (defining.ravel(), scalars + np.arange(entries), 1.0),
            (plus, theta, -0.5),
            (minus, theta, -0.5),
        )
        b, c = np.append(rows.sides, np.zeros(entries)), np.zeros(A.shape[1])
        b[plus], b[minus] = 0.5, -0.5
        c[self.columns], c[theta] = problem.c, constant * constant / 2
        cones = [1] * scalars + [width] * count
        self.program = ConeProgram(c, A, b, cones, free + count, offset=problem.offset)

    def recover(self, result: ComplementarityResult, tol: float | None = None) -> QuadraticResult:
        """Map a result of `program` back, polish it, and check it on the quadratic program.

        Parameters
        ----------
        result
            What `solve` returned for `program`.
        tol
            The largest residual that the check accepts. The default is 1e-8.
        """
        if not isinstance(result, ComplementarityResult):
            raise InvalidProblem(f"result must be a cone program's, not {type(result).__name__}")
        if (np.shape(result.x), np.shape(result.z)) != (self.program.c.shape, self.program.b.shape):
            raise InvalidProblem("result does not have the sizes of this form's program")
        run = Run(verify.tol if tol is None else as_number("tol", tol, above=0), max_iter=1)
        counts: dict[str, Any] = {"iterations": result.iterations, "method": result.method}
        with np.errstate(all="ignore"):
            found = conclude(self._problem, run, result.status, *self.point(result), **counts)
            if result.status not in LIMITS:
                found = diagnosed(self._problem, polished(self._problem, found, run), run)
        return certify(found, verify(self._problem, found))

    def point(self, result: ComplementarityResult) -> tuple[Array, Array]:
        """Return x and the multipliers (y, z, z_box), end to end, as `result` has them."""
        rows, signed = self._rows, int(self._rows.signed.sum())
        of_rows = -result.z[: rows.sides.size]
        of_rows[rows.equations :] = result.y[signed : signed + rows.inequalities]
        multipliers = rows.multipliers(of_rows, result.y[:signed])
        return result.x[self.columns], multipliers


def to_one_cone(
    problem: QuadraticProgram, *, split: str = "cholesky", constant: float | None = None
) -> ConeForm:
    """Write x'Px <= theta as one cone of size r + 2, where r is the rank of P.

    Parameters
    ----------
    problem
        The quadratic program.
    split
        How P is split into RR': ``"cholesky"`` or ``"eigen"``.
    constant
        The cone constant k. The paper's is 1. The default is a guess of ||R'x|| at the solution,
        which keeps the entries of the cone in balance.
    """
    return _converted(problem, split, constant, many=False)


def to_many_cones(
    problem: QuadraticProgram, *, split: str = "cholesky", constant: float | None = None
) -> ConeForm:
    """Write x'Px as a sum of r squares, each bounded by its own theta in a cone of size 3.

    The parameters are those of `to_one_cone`. The default constant is a guess of the largest
    entry of R'x.
    """
    return _converted(problem, split, constant, many=True)


def _converted(problem: object, split: str, constant: float | None, *, many: bool) -> ConeForm:
    if not isinstance(problem, QuadraticProgram):
        raise InvalidProblem(f"problem must be a QuadraticProgram, not {type(problem).__name__}")
    require_choice("split", split, SPLITS)
    if constant is not None:
        as_number("constant", constant, 1e-150, 1e150)
    factor = split_matrix(problem.P, split)
    return ConeForm(problem, factor, many, constant or balanced_constant(problem, factor, many))


def balanced_constant(
    problem: QuadraticProgram, factor: Matrix, many: bool, x: Array | None = None
) -> float:
    """Return the k at which the largest theta is about 1, at `x` or at a guessed solution."""
    if x is None:
        squares = float(problem.P.diagonal() @ guessed_sizes(problem) ** 2)
    else:
        squares = float(np.sum((x @ factor) ** 2))
    constant = sqrt(squares * min(1, _PEAK**2 / max(1, factor.shape[1])) if many else squares)
    return constant if 1e-150 < constant < 1e150 else 1.0


def _assembled(shape: tuple[int, int], *entries: tuple[Any, Any, Any]) -> Matrix:
    """Build a sparse matrix from groups of (rows, columns, values)."""
    rows, columns, values = zip(*(np.broadcast_arrays(*group) for group in entries), strict=True)
    places = (np.concatenate(rows, dtype=np.int32), np.concatenate(columns, dtype=np.int32))
    return sp.csr_array((np.concatenate(values), places), shape)
