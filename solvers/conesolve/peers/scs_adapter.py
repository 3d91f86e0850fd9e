"""SCS, an operator-splitting solver for every `ConicForm`."""

from functools import cache
from importlib.util import find_spec
from math import inf
from typing import Any

import numpy as np
import scipy.sparse as sp
import scs

from conesolve.core.arrays import Indices
from conesolve.core.result import Status
from conesolve.linalg.operators import is_dense
from conesolve.peers.conic import Answer, ConicForm, Request

_STATUSES = {1: Status.SOLVED, -2: Status.INFEASIBLE, -1: Status.UNBOUNDED}
_GUESSES = (2, -6, -7)  # SCS stopped at a limit, and guesses one of the above


def solve(form: ConicForm, request: Request) -> Answer:
    """Solve `form`, with SCS's dense factorisation if the data is dense and the build has one."""
    tol, max_iter, seconds, dense, own = request
    order = _row_order(form)
    A = sp.csc_matrix(form.A)
    data = {"A": A[order] if len(form.semidefinite) else A, "b": form.b[order], "c": form.c.copy()}
    if form.P is not None:
        data["P"] = sp.triu(form.P, format="csc")
    cone = {
        "z": form.zero,
        "l": form.nonnegative,
        "q": [int(size) for size in form.second_order],
        "s": [int(size) for size in form.semidefinite],
    }
    options: dict[str, Any] = {"eps_abs": tol, "eps_rel": tol, "eps_infeas": min(tol, 1e-7)}
    if seconds < inf:
        options["time_limit_secs"] = max(seconds, 1e-9)
    if dense and _has_dense_solver() and is_dense(A):
        options["linear_solver"] = "cpu_dense"
    max_iter = min(max(max_iter, 1), 2**31 - 1)
    found = scs.SCS(data, cone, verbose=False, max_iters=max_iter, **options | dict(own)).solve()
    info, back = found["info"], np.argsort(order)
    status = _STATUSES.get(info["status_val"], Status.NUMERICAL_ERROR)
    if info["status_val"] in _GUESSES:
        status = Status.ITERATION_LIMIT if info["iter"] >= max_iter else Status.TIME_LIMIT
    message = f"SCS: {info['status']}."
    return Answer(status, found["x"], found["s"][back], found["y"][back], info["iter"], message)


@cache
def _has_dense_solver() -> bool:
    return hasattr(scs, "LinearSolver") and find_spec("scs._scs_dense") is not None


def _row_order(form: ConicForm) -> Indices:
    """Return the form's rows in SCS's order, which takes a lower triangle column by column."""
    first = form.zero + form.nonnegative + sum(form.second_order)
    parts = [np.arange(first)]
    for order in form.semidefinite:
        rows, columns = np.triu_indices(order)
        parts.append(first + columns * (columns + 1) // 2 + rows)
        first += rows.size
    return np.concatenate(parts)
