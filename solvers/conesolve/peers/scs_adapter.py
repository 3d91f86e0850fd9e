"""SCS, an operator-splitting solver for every `ConicForm`."""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from math import inf
from typing import Any

import numpy as np
import scs

from conesolve.core.arrays import Indices
from conesolve.core.result import Status
from conesolve.linalg.operators import is_dense
from conesolve.peers.blas import Blas, blas_of
from conesolve.peers.conic import Answer, ConicForm
from conesolve.peers.request import Request, refusing_settings
from conesolve.peers.silence import silenced
from conesolve.peers.storage import by_columns, upper_triangle

_STATUSES = {1: Status.SOLVED, -2: Status.INFEASIBLE, -1: Status.UNBOUNDED}
_GUESSES = (2, -6, -7)  # SCS stopped at a limit, and guesses one of the above
_INTERRUPTED = -5


def solve(form: ConicForm, request: Request) -> Answer:
    """Solve `form`, from the last answer if this is a retry.

    SCS uses its dense factorisation if the data is dense and the build has one.
    """
    tol, max_iter, ledger = request.tol, request.max_iter, request.ledger
    A, order = by_columns(form.A), _row_order(form) if len(form.semidefinite) else slice(None)
    data = {"A": A[order] if len(form.semidefinite) else A, "b": form.b[order], "c": form.c}
    if form.P is not None:
        data["P"] = upper_triangle(form.P)
    cone = {
        "z": form.zero,
        "l": form.nonnegative,
        "q": [int(size) for size in form.second_order],
        "s": [int(size) for size in form.semidefinite],
    }
    options: dict[str, Any] = {"eps_abs": tol, "eps_rel": tol, "eps_infeas": min(tol, 1e-7)}
    options |= {"verbose": False, "max_iters": max_iter}
    if request.seconds < inf:
        options["time_limit_secs"] = request.seconds
    if request.dense and _has_dense_solver() and (is_dense(A) or is_dense(data.get("P", A))):
        options["linear_solver"] = "cpu_dense"
    options |= request.settings
    with silenced():
        with refusing_settings(request, TypeError, ValueError, ImportError):
            solver = scs.SCS(data, cone, **options)
        found = solver.solve(**ledger.start or {})
    info = found["info"]
    if info["status_val"] == _INTERRUPTED:
        raise KeyboardInterrupt
    status = _STATUSES.get(info["status_val"], Status.NUMERICAL_ERROR)
    if info["status_val"] in _GUESSES:
        used_up = info["iter"] >= options["max_iters"]
        status = Status.ITERATION_LIMIT if used_up else Status.TIME_LIMIT
    ledger.start = {name: found[name] for name in "xys"} if status is Status.SOLVED else None
    slack, dual = np.empty((2, form.b.size))
    slack[order], dual[order] = found["s"], found["y"]
    return Answer(status, found["x"], slack, dual, info["iter"], f"SCS: {info['status']}.")


def blas() -> Blas:
    """Return the BLAS that SCS's wheel brings."""
    return blas_of(import_module("scs._scs_direct").__file__)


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
