"""DAQP, a dual active-set solver for dense quadratic programs."""

from math import inf
from typing import Any

import daqp
import numpy as np

from conesolve.core.arrays import dense
from conesolve.core.result import Status
from conesolve.peers.quadratic import QuadraticAnswer, QuadraticForm
from conesolve.peers.request import Request, refusing_settings

_OVERDETERMINED = -6  # which suggests infeasibility, but does not claim it
_ENDINGS = {
    1: (Status.SOLVED, "optimal"),
    -1: (Status.INFEASIBLE, "infeasible"),
    -2: (Status.NUMERICAL_ERROR, "cycling"),
    -3: (Status.UNBOUNDED, "unbounded"),
    -4: (Status.ITERATION_LIMIT, "iteration limit"),
    -5: (Status.NUMERICAL_ERROR, "not convex"),
    _OVERDETERMINED: (Status.INFEASIBLE, "overdetermined equations"),
    -7: (Status.TIME_LIMIT, "time limit"),
}
_EQUATION = 5
_INFINITY = 1e30


def solve(form: QuadraticForm, request: Request) -> QuadraticAnswer:
    """Solve `form`. DAQP takes the bounds first, and gives no certificate."""
    n, m = form.c.size, form.b.size
    bounds = n if np.isfinite(form.lb).any() or np.isfinite(form.ub).any() else 0
    upper = np.concatenate([form.ub[:bounds], form.b, form.h]).clip(max=_INFINITY)
    lower = np.concatenate([form.lb[:bounds], form.b, form.lower]).clip(min=-_INFINITY)
    sense = np.zeros(upper.size, np.intc)
    sense[bounds : bounds + m] = _EQUATION
    P = np.array(dense(form.P), order="C")
    rows = np.ascontiguousarray(np.vstack([dense(form.A), dense(form.G)]))
    options: dict[str, Any] = dict.fromkeys(("primal_tol", "eta_prox"), request.tol)
    options["iter_limit"] = request.max_iter
    if request.seconds < inf:
        options["time_limit"] = request.seconds
    options |= request.settings
    with refusing_settings(request, TypeError, ValueError, OverflowError):
        x, _, code, info = daqp.solve(P, form.c.copy(), rows, upper, lower, sense, **options)
    status, words = _ENDINGS.get(code, (Status.NUMERICAL_ERROR, f"exit flag {code}"))
    request.ledger.hedged = code == _OVERDETERMINED
    multipliers = np.zeros(m + form.h.size + n)
    if status is Status.SOLVED:
        multipliers[: upper.size] = np.roll(info["lam"], -bounds)
    else:  # it has not written its arrays
        x = np.zeros(n)
    return QuadraticAnswer(status, x, multipliers, info["iterations"], f"DAQP: {words}.")
