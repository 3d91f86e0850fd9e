"""PIQP, a proximal interior-point solver for quadratic programs, with a dense and a sparse core."""

from time import perf_counter
from typing import Any

import numpy as np
import piqp

from conesolve.core.arrays import Matrix, dense
from conesolve.core.inputs import require_choice
from conesolve.core.result import Status
from conesolve.peers.blas import Blas
from conesolve.peers.quadratic import QuadraticAnswer, QuadraticForm
from conesolve.peers.request import Request, assign, refusal
from conesolve.peers.storage import by_columns

_STATUSES = {
    "PIQP_SOLVED": Status.SOLVED,
    "PIQP_MAX_ITER_REACHED": Status.ITERATION_LIMIT,
    "PIQP_PRIMAL_INFEASIBLE": Status.INFEASIBLE,
    "PIQP_DUAL_INFEASIBLE": Status.UNBOUNDED,
}
_SLOWEST = 1e10  # order cubed per second: not even a factorisation that fills in is slower


def solve(form: QuadraticForm, request: Request) -> QuadraticAnswer:
    """Solve `form` on one thread. PIQP has no clock, so it gets the iterations that fit."""
    deadline = perf_counter() + request.seconds
    own = dict(request.settings)
    if "kkt_solver" in own:
        is_dense = own["kkt_solver"] == "dense_cholesky"
        require_choice("kkt_solver", own["kkt_solver"], piqp.KKTSolver.__members__)
        own["kkt_solver"] = piqp.KKTSolver.__members__[own["kkt_solver"]]
    else:
        is_dense = request.dense and form.suits_dense_storage()
    solver = piqp.DenseSolver() if is_dense else piqp.SparseSolver()
    settings = solver.settings
    settings.max_iter = request.max_iter
    settings.eps_abs = settings.eps_rel = request.tol
    settings.eps_duality_gap_abs = settings.eps_duality_gap_rel = settings.eps_abs
    assign(request._replace(settings=own), settings)
    A: Matrix
    G: Matrix
    if is_dense:
        P = np.asfortranarray(dense(form.P).T)  # P is symmetric, so this saves a copy
        A, G = np.asfortranarray(dense(form.A)), np.asfortranarray(dense(form.G))
    else:
        P = by_columns(form.P.T)
        A, G = (by_columns(M) if M.shape[0] else None for M in (form.A, form.G))
    sides = (None, None) if G is None else (form.lower, form.h)
    solver.setup(P, form.c, A, None if A is None else form.b, G, *sides, form.lb, form.ub)
    most, order = settings.max_iter, form.c.size + form.b.size + form.h.size
    if most * order**3 > _SLOWEST * request.seconds:
        with request.ledger.uncharged():
            settings.max_iter = _steps_that_fit(solver, most, deadline)
    words, found = solver.solve().name, solver.result
    if words == "PIQP_INVALID_SETTINGS":
        raise refusal(request, "a value is out of its range")
    status = _STATUSES.get(words, Status.NUMERICAL_ERROR)
    if status is Status.ITERATION_LIMIT and found.info.iter < most:
        status = Status.TIME_LIMIT
    return QuadraticAnswer(
        status,
        np.array(found.x),
        np.concatenate([found.y, found.z_u - found.z_l, found.z_bu - found.z_bl]),
        found.info.iter,
        f"PIQP: {words.removeprefix('PIQP_').replace('_', ' ').lower()}.",
    )


def blas() -> Blas:
    """Return the build of PIQP that this processor loads. It uses Eigen and no BLAS."""
    return Blas("Eigen", piqp.Settings.__module__.partition("piqp_python_")[2] or "generic")


def _steps_that_fit(solver: Any, most: int, deadline: float) -> int:
    """Time the start point and one step, which each factorise once, and are thrown away."""
    solver.settings.max_iter, started = 1, perf_counter()
    solver.solve()
    step = (perf_counter() - started) / 2
    return int(np.clip((deadline - perf_counter()) / step - 1, 1, most))
