"""The smoothing Newton method for dense cone programs, with few factorisations.

A factorisation costs as much as many steps. So each is followed by Broyden's steps for as long as
they converge faster than a new one would, for the work.
"""

from math import inf

import numpy as np
from numpy.linalg import LinAlgError

from conesolve.complementarity.check import verify_cone_program
from conesolve.complementarity.maps.equations import start_point
from conesolve.complementarity.newton_systems.feasible import FeasibleSystem
from conesolve.complementarity.path.progress import Progress
from conesolve.complementarity.problems import ComplementarityResult, ConeProgram
from conesolve.complementarity.programs.outcome import conclude
from conesolve.core.arrays import dense
from conesolve.core.errors import InvalidProblem
from conesolve.core.method import Method, NoSettings
from conesolve.core.result import Status
from conesolve.core.run import Run

# The factor is taken at this multiple of the residual as mu, and its steps aim at this share of mu.
_SMOOTHING, _CUT = 2.0, 0.3
# The residual, within these limits, is added to the eigenvalues of D and I - D.
_LOWEST_FLOOR, _HIGHEST_FLOOR = 1e-6, 1e-3
# A new factor lowers the residual by about this, and costs one more step per so many rows.
_GAIN, _ROWS_PER_STEP = 0.03, 40
_MOST_UPDATES = 40
_SINGLE_FROM = 100  # rows
_MARGIN = 0.01  # the check waits for a residual of this share of tol
_PATIENCE = 8  # factorisations in which the residual must halve
_MOST_ENTRIES = 10**8


def quasi_newton(problem: ConeProgram, settings: NoSettings, run: Run) -> ComplementarityResult:
    """Solve a cone program by dense linear algebra."""
    rows = problem.b.size
    try:
        system, is_warm = _system(problem, run.start)
    except LinAlgError:
        zeros = np.zeros(problem.size), np.zeros(rows)
        return conclude(problem, run, Status.NUMERICAL_ERROR, *zeros, _STALLED)
    slowest = _GAIN ** (1 / (1 + rows / _ROWS_PER_STEP))
    progress, mu = Progress(run, _MARGIN, _PATIENCE), inf
    while True:
        residual, (x, z) = system.residual, system.point()
        mu = min(mu, _SMOOTHING * residual)
        run.record(x, residual=residual, smoothing=mu)
        if progress.is_due((x, z), residual):
            found = conclude(problem, run, Status.SOLVED, x, z[:rows])
            if verify_cone_program(problem, found):
                return found
        if (limit := run.limit()) or progress.stalled:
            break
        try:
            if run.iterations or is_warm:  # or else the factor of AA' serves
                system.factor(mu, min(max(residual, _LOWEST_FLOOR), _HIGHEST_FLOOR))
        except LinAlgError:
            break
        run.inner_iterations += _steps(system, _CUT * mu, progress.due, slowest)
    x, z = progress.best
    status, message = (limit, "") if limit else (Status.NUMERICAL_ERROR, _STALLED)
    return conclude(problem, run, status, x, z[:rows], message)


_STALLED = (
    "The quasi-Newton method stalled. The program may have no solution, or be ill-conditioned."
)


def _steps(system: FeasibleSystem, mu: float, due: float, slowest: float) -> int:
    """Take the steps of one factor, and return their number."""
    system.newton_step(mu)
    for steps in range(1, _MOST_UPDATES):
        if system.residual <= due:
            return steps
        mu = min(mu, _CUT * _SMOOTHING * system.residual)
        if not system.broyden_step(mu) <= slowest:
            break
    return steps + 1


def _system(problem: ConeProgram, start: object) -> tuple[FeasibleSystem, bool]:
    """Return the system, and whether it is at `start`, which must be better than its own."""
    (rows, n), A, b = problem.A.shape, problem.A, problem.b
    if not isinstance(A, np.ndarray) and rows * max(rows, n) > _MOST_ENTRIES:
        raise InvalidProblem(
            f"quasi_newton would store A, of shape {A.shape}, densely; use 'auto' for a sparse "
            f"program with more than {_MOST_ENTRIES:.0e} entries"
        )
    A, b = (dense(A), b) if rows else (np.zeros((1, n)), np.zeros(1))
    system = FeasibleSystem(A, b, problem.c, problem.cone, rows >= _SINGLE_FROM)
    if start is None:
        return system, False
    w = start_point(problem, start)[0]
    return system, system.move_to(w[:n], w[n:] if rows else b)


QUASI_NEWTON = Method("quasi_newton", quasi_newton, max_iter=50)
