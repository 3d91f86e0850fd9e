"""Clarabel, an interior-point solver for every `ConicForm`."""

import signal
import threading
from typing import Any

import clarabel
import numpy as np
import scipy.sparse as sp

from conesolve.core.result import Status
from conesolve.peers.conic import Answer, ConicForm
from conesolve.peers.request import Request, assign, refusing_settings
from conesolve.peers.storage import by_columns, upper_triangle

_STATUSES = {
    "Solved": Status.SOLVED,
    "AlmostSolved": Status.INACCURATE,
    "InsufficientProgress": Status.INACCURATE,
    "PrimalInfeasible": Status.INFEASIBLE,
    "AlmostPrimalInfeasible": Status.INFEASIBLE,
    "DualInfeasible": Status.UNBOUNDED,
    "AlmostDualInfeasible": Status.UNBOUNDED,
    "MaxIterations": Status.ITERATION_LIMIT,
    "MaxTime": Status.TIME_LIMIT,
}


def solve(form: ConicForm, request: Request) -> Answer:
    """Solve `form` on one thread."""
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1
    settings.equilibrate_enable = not form.scaled
    settings.max_iter, settings.time_limit = request.max_iter, request.seconds
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = request.tol
    settings.tol_infeas_abs = settings.tol_infeas_rel = min(request.tol, 1e-8)
    assign(request, settings)
    cones = [clarabel.ZeroConeT(form.zero), clarabel.NonnegativeConeT(form.nonnegative)]
    cones += [clarabel.SecondOrderConeT(int(size)) for size in form.second_order]
    cones += [clarabel.PSDTriangleConeT(int(order)) for order in form.semidefinite]
    n = form.c.size
    P = sp.csc_matrix((n, n)) if form.P is None else upper_triangle(form.P)
    with refusing_settings(request, Exception):
        solver = clarabel.DefaultSolver(P, form.c, by_columns(form.A), form.b, cones, settings)
    found = _interruptibly(solver)
    request.ledger.hedged = str(found.status).startswith("Almost")
    return Answer(
        _STATUSES.get(str(found.status), Status.NUMERICAL_ERROR),
        np.array(found.x),
        np.array(found.s),
        np.array(found.z),
        found.iterations,
        f"Clarabel: {found.status}.",
    )


def _interruptibly(solver: Any) -> Any:
    """Solve, and act on Ctrl-C after the current step. Clarabel's callback must not raise."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        return solver.solve()
    pressed: list[int] = []
    solver.set_termination_callback(lambda info: bool(pressed))
    signal.signal(signal.SIGINT, lambda number, frame: pressed.append(number))
    try:
        return solver.solve()
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if pressed:
            raise KeyboardInterrupt
