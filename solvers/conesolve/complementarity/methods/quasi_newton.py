"""The smoothing Newton method for dense cone programs, with few factorisations.

A factorisation costs as much as many steps. So each is followed by Broyden's steps for as long as
they converge well.
"""

from math import inf

import numpy as np
from numpy.linalg import LinAlgError

from conesolve.checks.cone_programs import verify_cone_program
from conesolve.complementarity.maps.equations import start_point
from conesolve.complementarity.newton_systems.feasible import FeasibleSystem
from conesolve.complementarity.path.progress import Progress
from conesolve.complementarity.problems import ComplementarityResult, ConeProgram
from conesolve.core.arrays import Array
from conesolve.core.errors import InvalidProblem
from conesolve.core.method import Method, NoSettings
from conesolve.core.result import Status
from conesolve.core.run import Run

# The system is factored at mu = _SMOOTHING * residual, and its steps solve Phi = 0 at _CUT * mu.
_SMOOTHING, _CUT = 2.0, 0.3
# The residual, within these limits, is added to the eigenvalues of D and I - D.
_LOWEST_FLOOR, _HIGHEST_FLOOR = 1e-6, 1e-3
_SLOWEST = 0.5  # a step that leaves more of the residual than this calls for a new factor
_MOST_UPDATES = 40
_SINGLE_FROM = 40  # rows
_MARGIN = 0.03  # an iterate is checked once its residual is below this share of tol
_PATIENCE = 8  # factorisations in which the residual must halve
_MOST_ENTRIES = 10**8
_STALLED = (
    "The quasi-Newton method stalled. The program may have no solution, or be ill-conditioned."
)


def quasi_newton(problem: ConeProgram, settings: NoSettings, run: Run) -> ComplementarityResult:
    """Solve a cone program by dense linear algebra."""
    rows = problem.b.size

    def finish(status: Status, point: tuple[Array, ...], words: str = "") -> ComplementarityResult:
        x, y, z = point
        fields = {"x": x, "y": y, "z": z[:rows], "objective": problem.objective(x)}
        return run.finish(ComplementarityResult, status, words, **fields)

    try:
        system, is_warm = _system(problem, run.start)
    except LinAlgError:
        origin = np.zeros(problem.size), problem.c.copy(), np.zeros(rows)
        return finish(Status.NUMERICAL_ERROR, origin, _STALLED)
    progress, mu = Progress(run, _MARGIN, _PATIENCE), inf
    while True:
        residual, point = system.residual, system.point()
        mu = min(mu, _SMOOTHING * residual)
        run.record(point[0], residual=residual, smoothing=mu)
        if progress.is_due(point, residual):
            found = finish(Status.SOLVED, point)
            if verify_cone_program(problem, found):
                return found
        if limit := run.limit():
            return finish(limit, progress.best)
        if progress.stalled:
            break
        try:
            if is_warm or run.iterations:  # a cold start first uses the factor of AA'
                system.factor(mu, min(max(residual, _LOWEST_FLOOR), _HIGHEST_FLOOR))
        except LinAlgError:
            break
        run.inner_iterations += _steps(system, _CUT * mu, progress.due)
    return finish(Status.NUMERICAL_ERROR, progress.best, _STALLED)


def _steps(system: FeasibleSystem, mu: float, due: float) -> int:
    """Take the steps of one factor, and return their number."""
    system.newton_step(mu)
    for steps in range(1, _MOST_UPDATES):
        if system.residual <= due:
            return steps
        mu = min(mu, _CUT * _SMOOTHING * system.residual)
        if not system.broyden_step(mu) <= _SLOWEST:
            break
    return steps + 1


def can_store(problem: ConeProgram) -> bool:
    """Say whether A is dense already, or small enough to be made so and factored."""
    rows, n = problem.A.shape
    return isinstance(problem.A, np.ndarray) or rows * max(rows, n) <= _MOST_ENTRIES


def _system(problem: ConeProgram, start: object) -> tuple[FeasibleSystem, bool]:
    """Return the system, and whether it is at `start`, which must be better than its own."""
    (rows, n), A, b = problem.A.shape, problem.A, problem.b
    if not rows:
        A, b = np.zeros((1, n)), np.zeros(1)
    elif not isinstance(A, np.ndarray):
        if not can_store(problem):
            raise InvalidProblem(
                f"quasi_newton would store A, of shape {A.shape}, densely; use 'auto' for a sparse "
                f"program with more than {_MOST_ENTRIES:.0e} entries"
            )
        A = A.toarray()
    system = FeasibleSystem(A, b, problem.c, problem.cone, rows >= _SINGLE_FROM)
    if start is None:
        return system, False
    w = start_point(problem, start)[0]
    return system, system.move_to(w[:n], w[n:] if rows else b)


QUASI_NEWTON = Method("quasi_newton", quasi_newton, max_iter=50)
