"""OSQP, an operator-splitting solver for quadratic programs."""

from math import inf
from typing import Any

import numpy as np
import osqp

from conesolve.core.result import Status
from conesolve.peers.quadratic import QuadraticAnswer, QuadraticForm
from conesolve.peers.request import Request, refusal, refusing_settings
from conesolve.peers.silence import silenced
from conesolve.peers.storage import above_identity, by_columns, upper_triangle

_STATUSES = {
    "solved": Status.SOLVED,
    "solved inaccurate": Status.INACCURATE,
    "primal infeasible": Status.INFEASIBLE,
    "primal infeasible inaccurate": Status.INFEASIBLE,
    "dual infeasible": Status.UNBOUNDED,
    "dual infeasible inaccurate": Status.UNBOUNDED,
    "maximum iterations reached": Status.ITERATION_LIMIT,
    "run time limit reached": Status.TIME_LIMIT,
}


def solve(form: QuadraticForm, request: Request) -> QuadraticAnswer:
    """Solve `form`, with a row for each variable that has a bound."""
    lower = np.concatenate([form.b, form.lower, form.lb])
    upper = np.concatenate([form.b, form.h, form.ub])
    kept = np.flatnonzero(np.isfinite(lower) | np.isfinite(upper))
    rows = by_columns(above_identity(form.A, form.G)[kept])
    options: dict[str, Any] = {"eps_abs": request.tol, "eps_rel": request.tol, "verbose": False}
    options |= {"max_iter": request.max_iter, "polishing": True, "polish_refine_iter": 20}
    if request.seconds < inf:
        options["time_limit"] = request.seconds
    options |= request.settings
    solver = osqp.OSQP()
    with silenced():
        try:
            with refusing_settings(request, TypeError, ValueError, AssertionError):
                P = upper_triangle(form.P)
                solver.setup(P, form.c, rows, lower[kept], upper[kept], **options)
        except osqp.OSQPException as error:
            if error == osqp.SolverError.OSQP_SETTINGS_VALIDATION_ERROR:
                raise refusal(request, "a value is out of its range") from None
            raise RuntimeError(f"error {error} in its set-up") from None
        found = solver.solve(raise_error=False)
    words = found.info.status
    if words == "interrupted":
        raise KeyboardInterrupt
    status, multipliers = _STATUSES.get(words, Status.NUMERICAL_ERROR), np.zeros(upper.size)
    request.ledger.hedged = words.endswith("inaccurate")
    x = found.dual_inf_cert if status is Status.UNBOUNDED else found.x
    multipliers[kept] = found.prim_inf_cert if status is Status.INFEASIBLE else found.y
    x, multipliers = np.nan_to_num(x), np.nan_to_num(multipliers)
    return QuadraticAnswer(status, x, multipliers, found.info.iter, f"OSQP: {words}.")
