"""ECOS, an interior-point solver for linear objectives over second-order cones."""

import warnings

import ecos
import numpy as np
import scipy.sparse as sp

from conesolve.core.result import Status
from conesolve.peers.conic import Answer, ConicForm, Request

_STATUSES = {
    0: Status.SOLVED,
    1: Status.INFEASIBLE,
    2: Status.UNBOUNDED,
    10: Status.INACCURATE,
    11: Status.INFEASIBLE,
    12: Status.UNBOUNDED,
    -1: Status.ITERATION_LIMIT,
}


def solve(form: ConicForm, request: Request) -> Answer:
    """Solve `form`. ECOS has no time limit."""
    tol, max_iter = request.tol, request.max_iter
    A, zero = sp.csr_matrix(form.A), form.zero
    G, h = A[zero:].tocsc(), form.b[zero:].copy()
    if not G.nnz:  # ECOS cannot set up a matrix with no stored entry
        G = sp.csc_matrix(([0.0], ([0], [0])), shape=G.shape)
    dims = {"l": int(form.nonnegative), "q": [int(size) for size in form.second_order]}
    equations = (A[:zero].tocsc(), form.b[:zero].copy()) if zero else ()
    tolerances = dict.fromkeys(("feastol", "abstol", "reltol"), tol)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = ecos.solve(
            form.c.copy(), G, h, dims, *equations, verbose=False, max_iters=max_iter, **tolerances
        )
    info = found["info"]
    return Answer(
        _STATUSES.get(info["exitFlag"], Status.NUMERICAL_ERROR),
        found["x"],
        np.concatenate([np.zeros(zero), found["s"]]),
        np.concatenate([found["y"][:zero], found["z"]]),
        info["iter"],
        f"ECOS: {info['infostring']}.",
    )
