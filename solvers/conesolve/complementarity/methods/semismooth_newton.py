"""Newton's method on the Alart-Curnier equations of frictional contact, with Gauss-Seidel sweeps.

A Newton step moves many contacts at once, but leaves some in the wrong state. A few sweeps, which
cost far less, put those right. So a step is judged by the residual after them.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from numpy.linalg import LinAlgError

from conesolve.checks.complementarity import verify_natural
from conesolve.complementarity.maps.alart_curnier import ContactEquations
from conesolve.complementarity.newton_systems.contacts import ContactPattern
from conesolve.complementarity.path.progress import Progress
from conesolve.complementarity.problems import ComplementarityResult, FrictionalContact
from conesolve.core.arrays import Array
from conesolve.core.inputs import as_count, as_vector
from conesolve.core.method import Method
from conesolve.core.result import Result, Status
from conesolve.core.run import Run
from conesolve.linalg.operators import is_dense, scaled

FEW_CONTACTS = 120
# The proximal term is a weight times the residual, within these limits.
_FIRST_WEIGHT, _LEAST_PROXIMAL, _MOST_PROXIMAL = 1e-3, 1e-10, 1e-3
_LENGTHS = (1.0, 0.3, 0.1, 0.03)
_QUICK = 0.1  # a full step that leaves this share of the residual needs no sweeps
# Each step without progress multiplies the sweeps by this, for up to so many steps.
_GROWTH, _MOST_GROWTH = 1.3, 10
_MARGIN = 0.1  # an iterate is checked once its residual is below this share of tol
_STALLED = "Newton's method and the sweeps stalled."


@dataclass(frozen=True)
class SemismoothNewtonSettings:
    """Options of `semismooth_newton`.

    Attributes
    ----------
    sweeps
        The Gauss-Seidel sweeps at the start, and after a Newton step.
    patience
        The method stops after this many steps in which the residual has not halved.
    """

    sweeps: int = 20
    patience: int = 20

    def __post_init__(self) -> None:
        as_count("sweeps", self.sweeps)
        as_count("patience", self.patience, 1)


def semismooth_newton(
    problem: FrictionalContact, settings: SemismoothNewtonSettings, run: Run
) -> ComplementarityResult:
    """Solve a contact problem."""
    equations = ContactEquations(problem.W, problem.q, problem.mu)
    newton_step, r = _stepper(problem, equations), np.zeros(problem.size)
    if run.start is not None:
        given = run.start.x if isinstance(run.start, Result) else run.start
        r = as_vector("start", given, problem.size) / equations.scale

    def finish(status: Status, x: Array, message: str = "") -> ComplementarityResult:
        y, z = problem.velocity(x), np.zeros(0)
        return run.finish(ComplementarityResult, status, message, x=x, y=y, z=z)

    progress, weight = Progress(run, _MARGIN, settings.patience), _FIRST_WEIGHT
    while True:
        residual, x = equations.residual(r), equations.scale * r
        run.record(x, residual=residual)
        if progress.is_due(x, residual):
            found = finish(Status.SOLVED, x)
            if verify_natural(problem, found):
                return found
        if limit := run.limit():
            return finish(limit, progress.best)
        if progress.stalled:
            return finish(Status.NUMERICAL_ERROR, progress.best, _STALLED)
        if not run.iterations:
            r = equations.swept(r, settings.sweeps)
            continue
        run.inner_iterations += 1
        try:
            step = newton_step(r, min(max(weight * residual, _LEAST_PROXIMAL), _MOST_PROXIMAL))
        except LinAlgError:
            step = np.zeros(r.size)
        sweeps = int(settings.sweeps * _GROWTH ** min(progress.idle, _MOST_GROWTH))
        r, cuts = _search(equations, r, step, residual, sweeps)
        weight = weight * 2**cuts if cuts else weight / 3


def _search(
    equations: ContactEquations, r: Array, step: Array, residual: float, sweeps: int
) -> tuple[Array, int]:
    """Return the next r, and how often the step was cut. The shortest is taken if none helps."""
    if equations.residual(trial := r + step) < _QUICK * residual:
        return trial, 0
    for cuts, length in enumerate(_LENGTHS):
        trial = equations.swept(r + length * step, sweeps)
        if equations.residual(trial) < residual:
            return trial, cuts
    return trial, len(_LENGTHS) - 1


def _stepper(
    problem: FrictionalContact, equations: ContactEquations
) -> Callable[[Array, float], Array]:
    """Return the function that gives the Newton step from r, for a weight of the proximal term."""
    if problem.contacts <= FEW_CONTACTS or is_dense(problem.W):
        return equations.dense_step
    pattern = ContactPattern(scaled(sp.csr_array(problem.W), equations.factors, equations.factors))

    def sparse_step(r: Array, proximal: float) -> Array:
        value, A, B = equations.linearised(r, proximal)
        return pattern.factor(A, B)(-value)

    return sparse_step


SEMISMOOTH_NEWTON = Method("semismooth_newton", semismooth_newton, SemismoothNewtonSettings, 500)
