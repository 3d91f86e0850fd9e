"""Clarabel, an interior-point solver for every `ConicForm`."""

import clarabel
import numpy as np
import scipy.sparse as sp

from conesolve.core.result import Status
from conesolve.peers.asking import assign
from conesolve.peers.conic import Answer, ConicForm, Request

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
    tol, max_iter, seconds, _, own = request
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1
    settings.equilibrate_enable = not form.scaled
    settings.max_iter, settings.time_limit = min(max_iter, 2**31), seconds
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tol
    settings.tol_infeas_abs = settings.tol_infeas_rel = min(tol, 1e-8)
    assign("clarabel", settings, own)
    cones = [clarabel.ZeroConeT(form.zero), clarabel.NonnegativeConeT(form.nonnegative)]
    cones += [clarabel.SecondOrderConeT(int(size)) for size in form.second_order]
    cones += [clarabel.PSDTriangleConeT(int(order)) for order in form.semidefinite]
    n = form.c.size
    P = sp.csc_matrix((n, n)) if form.P is None else sp.triu(form.P, format="csc")
    found = clarabel.DefaultSolver(
        P, form.c, sp.csc_matrix(form.A), form.b, cones, settings
    ).solve()
    return Answer(
        _STATUSES.get(str(found.status), Status.NUMERICAL_ERROR),
        np.array(found.x),
        np.array(found.s),
        np.array(found.z),
        found.iterations,
        f"Clarabel: {found.status}.",
    )
