"""How the family's methods turn a point or a certificate into a result."""

from dataclasses import replace
from typing import Any

import numpy as np

from conesolve.checks.quadratic import verify
from conesolve.core.arrays import Array, largest
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.quadratic.answers.linear_programs import feasible_point, steepest_ray
from conesolve.quadratic.problems import QuadraticProgram, QuadraticResult

LIMITS = (Status.ITERATION_LIMIT, Status.TIME_LIMIT)


def conclude(
    problem: QuadraticProgram,
    run: Run,
    status: Status,
    x: Array,
    multipliers: Array,
    message: str = "",
    **fields: Any,
) -> QuadraticResult:
    """Finish `run` at x, with the multipliers (y, z, z_box) end to end.

    If the status is `infeasible`, the multipliers are the certificate. If it is `unbounded`, x is
    the ray. A ray proves nothing without a feasible point, which a linear program then finds.
    """
    ray = x
    if status is Status.UNBOUNDED:
        feasible, x, multipliers = feasible_point(problem, run)
        if not feasible:
            status, message = Status.INFEASIBLE, ""
    fields |= _fields(problem, status, x, multipliers, ray)
    return run.finish(QuadraticResult, status, message, **fields)


def diagnosed(problem: QuadraticProgram, result: QuadraticResult, run: Run) -> QuadraticResult:
    """Return `result` if it passes the check, or else as infeasible or unbounded if that does.

    The certificate comes from a linear program. A cone form's own is good only to the root of its
    tolerance, and Newton's method gives none.
    """
    if not run.seconds_left or verify(problem, result, run.tol):
        return result
    feasible, x, farkas = feasible_point(problem, run)
    status = Status.UNBOUNDED if feasible else Status.INFEASIBLE
    ray = steepest_ray(problem, run) if feasible else x
    message = f"A linear program shows that the problem is {status}."
    fields = _fields(problem, status, x, farkas, ray)
    found = replace(result, status=status, message=message, **fields)
    return found if verify(problem, found, run.tol) else result


def _fields(
    problem: QuadraticProgram, status: Status, x: Array, multipliers: Array, ray: Array
) -> dict[str, Any]:
    certificate, objective = None, problem.objective(x)
    if status is Status.INFEASIBLE:
        certificate, objective, x = multipliers, np.inf, np.clip(0.0, problem.lb, problem.ub)
    elif status is Status.UNBOUNDED:
        certificate, objective = ray, -np.inf
    if certificate is not None:
        certificate = certificate / (largest(certificate) or 1.0)
        multipliers = np.zeros(multipliers.size)
    y, z, z_box = np.split(multipliers, [problem.b.size, problem.b.size + problem.h.size])
    point = {"x": x, "y": y, "z": z, "z_box": z_box}
    return point | {"objective": objective, "certificate": certificate}
