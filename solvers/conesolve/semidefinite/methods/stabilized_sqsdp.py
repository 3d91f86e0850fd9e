"""The stabilised sequential quadratic semidefinite programming method.

References
----------
Y. Yamakawa, "A stabilized sequential quadratic semidefinite programming method for nonlinear
semidefinite programming problems" (in Japanese), section 4.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from numpy.linalg import norm

from conesolve.core.inputs import as_number, require_choice, require_flag
from conesolve.core.method import Method
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.semidefinite.iteration.iterate import Iterate, first_iterate
from conesolve.semidefinite.iteration.merit import Merit, projected
from conesolve.semidefinite.iteration.progress import Progress
from conesolve.semidefinite.iteration.safeguards import Safeguards
from conesolve.semidefinite.iteration.stepping import Move, Stepper
from conesolve.semidefinite.problems import NonlinearSDP, SemidefiniteResult

_CUT = 0.2  # of sigma, by the option `accelerated`


@dataclass(frozen=True)
class StabilizedSettings:
    """Options of `stabilized_sqsdp`. The paper gives no values for its parameters.

    Attributes
    ----------
    sigma, phi, gamma
        The first stabilisation parameter, and the first thresholds of Procedure 1.
    multiplier_bound
        r: Step 2 of Procedure 1 projects the multipliers on a box of this size.
    decrease
        The share of the predicted decrease of F that a step must achieve.
    accelerated
        Whether sigma is also cut whenever the violation of the constraints falls slowly.
    scale
        Whether to scale the objective and the constraints first.
    linear_solver
        ``"direct"``, ``"cg"``, or ``"auto"`` for CG as long as it is the cheaper.
    """

    sigma: float = 0.1
    phi: float = 1e3
    gamma: float = 0.1
    multiplier_bound: float = 1e6
    decrease: float = 1e-4
    accelerated: bool = False
    scale: bool = False
    linear_solver: str = "auto"

    def __post_init__(self) -> None:
        for name in ("sigma", "phi", "gamma", "multiplier_bound"):
            as_number(name, getattr(self, name), 0)
        as_number("decrease", self.decrease, 0, 0.5)
        require_choice("linear_solver", self.linear_solver, ("auto", "direct", "cg"))
        for name in ("accelerated", "scale"):
            require_flag(name, getattr(self, name))


class Parameters(NamedTuple):
    """sigma_k, phi_k and gamma_k."""

    sigma: float
    phi: float
    gamma: float


def stabilized_sqsdp(
    problem: NonlinearSDP, settings: StabilizedSettings, run: Run
) -> SemidefiniteResult:
    """Run the method of section 4.4. It stops when Phi <= tol and the family's check passes."""
    iterate = first_iterate(problem, run.start, scale=settings.scale)  # Step 0
    parameters = first = Parameters(settings.sigma, settings.phi, settings.gamma)
    progress, stepper = (
        Progress(iterate, run),
        Stepper(iterate, settings.decrease, settings.linear_solver, run),
    )
    safeguards = Safeguards(iterate, progress, run, partial(_feasible_point, run))
    move, branch = Move(iterate), 0
    while True:
        progress.record(iterate, branch=branch, sigma=parameters.sigma, step_length=move.length)
        if progress.is_solved(iterate):  # Step 1
            return progress.finish(Status.SOLVED)
        verdict = safeguards.verdict(parameters.sigma)
        if isinstance(verdict, SemidefiniteResult):
            return verdict
        if verdict is not None:
            iterate = stepper.restart(verdict.iterate)
            parameters = first._replace(sigma=verdict.sigma or first.sigma)
        move = stepper.move(iterate, parameters.sigma, parameters.gamma)  # Steps 2 and 3
        safeguards.observe(iterate, move)
        # Step 4
        branch, iterate, parameters = procedure_1(iterate, move, parameters, settings, run)
        if settings.accelerated and branch < 3 and safeguards.is_held_back(iterate):
            parameters = parameters._replace(sigma=_CUT * parameters.sigma)


def procedure_1(
    current: Iterate, move: Move, parameters: Parameters, settings: StabilizedSettings, run: Run
) -> tuple[int, Iterate, Parameters]:
    """Return the step of Procedure 1 that applies, the next iterate and the next parameters."""
    (sigma, phi, gamma), candidate, model = parameters, move.candidate, current.model
    point, slopes = candidate.point, candidate.slopes
    if candidate.measures.phi <= phi:
        return 1, candidate, Parameters(sigma, phi / 2, gamma)
    multipliers = Merit(model, sigma, current.multipliers).multipliers(point)
    # That formula divides the errors of g and X by sigma. The candidates are free of them.
    rounding = candidate.constraint_noise() + 2 * move.displacement
    if sigma * norm(multipliers - candidate.multipliers) <= rounding:
        multipliers = candidate.multipliers
    floor = max(10 * candidate.tolerable_error(run.tol), candidate.gradient_noise())
    if norm(slopes.lagrangian(multipliers)) <= max(gamma, floor):
        if norm(multipliers) > settings.multiplier_bound:
            multipliers = projected(model, multipliers, settings.multiplier_bound)
        return 2, Iterate(model, point, slopes, multipliers), Parameters(sigma / 2, phi, gamma / 2)
    return 3, Iterate(model, point, slopes, current.multipliers), parameters


def _feasible_point(run: Run, constraints: NonlinearSDP) -> SemidefiniteResult:
    options: dict[str, Any] = {"time_limit": run.seconds_left, "accelerated": True, "scale": True}
    return STABILIZED_SQSDP.attempt(constraints, run.tol, **options)


STABILIZED_SQSDP = Method("stabilized_sqsdp", stabilized_sqsdp, StabilizedSettings, 500)
