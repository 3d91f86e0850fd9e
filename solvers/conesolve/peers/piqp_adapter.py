"""PIQP, a proximal interior-point solver for quadratic programs, with a dense and a sparse core."""

import numpy as np
import piqp

from conesolve.core.arrays import Matrix, dense
from conesolve.core.inputs import require_choice
from conesolve.core.result import Status
from conesolve.peers.asking import Request, assign
from conesolve.peers.quadratic import QuadraticAnswer, QuadraticForm
from conesolve.peers.storage import by_columns

_STATUSES = {
    "PIQP_SOLVED": Status.SOLVED,
    "PIQP_MAX_ITER_REACHED": Status.ITERATION_LIMIT,
    "PIQP_PRIMAL_INFEASIBLE": Status.INFEASIBLE,
    "PIQP_DUAL_INFEASIBLE": Status.UNBOUNDED,
}


def solve(form: QuadraticForm, request: Request) -> QuadraticAnswer:
    """Solve `form` on one thread. PIQP has no time limit."""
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
    b, h = (None if M is None else side for M, side in ((A, form.b), (G, form.h)))
    solver.setup(P, form.c, A, b, G, None, h, form.lb, form.ub)
    status, found = solver.solve().name, solver.result
    return QuadraticAnswer(
        _STATUSES.get(status, Status.NUMERICAL_ERROR),
        np.array(found.x),
        np.concatenate([found.y, found.z_u, found.z_bu - found.z_bl]),
        found.info.iter,
        f"PIQP: {status.removeprefix('PIQP_').replace('_', ' ').lower()}.",
    )
