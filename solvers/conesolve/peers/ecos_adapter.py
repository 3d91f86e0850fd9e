"""ECOS, an interior-point solver for linear objectives over second-order cones."""

import ctypes
from functools import cache
from typing import Any

import _ecos
import ecos
import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Matrix
from conesolve.core.result import Status
from conesolve.peers.conic import Answer, ConicForm
from conesolve.peers.request import Request, refusing_settings
from conesolve.peers.silence import silenced
from conesolve.peers.storage import by_columns

_STATUSES = {
    0: Status.SOLVED,
    1: Status.INFEASIBLE,
    2: Status.UNBOUNDED,
    10: Status.INACCURATE,
    11: Status.INFEASIBLE,
    12: Status.UNBOUNDED,
    -1: Status.ITERATION_LIMIT,
}
_INTERRUPTED = -4
_CLOSE_TO = 10  # added to a code whose condition holds only to a reduced accuracy


def solve(form: ConicForm, request: Request) -> Answer:
    """Solve `form`. ECOS has no time limit."""
    A, zero = sp.csr_array(form.A) if sp.issparse(form.A) else form.A, form.zero
    G, h = _stored(A[zero:]), form.b[zero:].copy()
    dims = {"l": int(form.nonnegative), "q": [int(size) for size in form.second_order]}
    equations = (_stored(A[:zero]), form.b[:zero].copy()) if zero else ()
    options: dict[str, Any] = dict.fromkeys(("feastol", "abstol", "reltol"), request.tol)
    options |= {"verbose": False, "max_iters": request.max_iter, **request.settings}
    with silenced(), refusing_settings(request, TypeError, ValueError):
        found = ecos.solve(form.c.copy(), G, h, dims, *equations, **options)
    info = found["info"]
    if info["exitFlag"] == _INTERRUPTED or _was_interrupted():
        raise KeyboardInterrupt
    request.ledger.hedged = info["exitFlag"] >= _CLOSE_TO
    return Answer(
        _STATUSES.get(info["exitFlag"], Status.NUMERICAL_ERROR),
        found["x"],
        np.concatenate([np.zeros(zero), found["s"]]),
        np.concatenate([found["y"][:zero], found["z"]]),
        info["iter"],
        f"ECOS: {info['infostring']}.",
    )


def _stored(matrix: Matrix) -> Matrix:
    """Return `matrix` by columns. ECOS reads past the end of one that has no stored entry."""
    columns = by_columns(matrix)
    return columns if columns.nnz else sp.csc_matrix(([0.0], ([0], [0])), shape=matrix.shape)


def _was_interrupted() -> bool:
    """Read ECOS's own flag, since near a solution it reports Ctrl-C as "close to optimal"."""
    return bool(getattr(_library(), "check_ctrlc", bool)())


@cache
def _library() -> ctypes.CDLL:
    return ctypes.CDLL(_ecos.__file__)
