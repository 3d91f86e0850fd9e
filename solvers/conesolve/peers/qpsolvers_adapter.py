"""Any further solver of quadratic programs that qpsolvers finds installed."""

from math import inf
from typing import Any

import numpy as np
import qpsolvers
import scipy.sparse as sp

from conesolve.core.arrays import Array, dense
from conesolve.core.errors import MissingPeer
from conesolve.core.result import Status
from conesolve.core.warning_filters import ignoring_warnings
from conesolve.peers.quadratic import QuadraticAnswer, QuadraticForm
from conesolve.peers.request import Request, refusing_settings
from conesolve.peers.silence import silenced
from conesolve.peers.storage import by_columns, by_rows

# Each solver's own names for its tolerances, its limits on iterations and its limit on seconds.
_NAMES: dict[str, tuple[tuple[str, ...], ...]] = {
    "proxqp": (("eps_abs",), ("max_iter",), ()),
    "qpalm": (("eps_abs", "eps_rel"), ("max_iter",), ("time_limit",)),
}


def solve(form: QuadraticForm, request: Request) -> QuadraticAnswer:
    """Solve `form`, in the storage that the solver takes without converting it."""
    peer = request.peer
    if peer not in qpsolvers.available_solvers:
        raise MissingPeer(f"qpsolvers does not find {peer} installed")
    is_dense = peer in qpsolvers.dense_solvers
    if is_dense and peer in qpsolvers.sparse_solvers:
        is_dense = request.dense and form.suits_dense_storage()
    stored = (lambda M: np.array(dense(M), order="C")) if is_dense else by_columns
    below = np.flatnonzero(np.isfinite(form.lower))  # qpsolvers has no lower sides
    rows = sp.vstack([by_rows(form.G), -by_rows(form.G[below])]) if below.size else form.G
    sides = np.append(form.h, -form.lower[below])
    G, h = (stored(rows), sides) if sides.size else (None, None)
    A, b = (stored(form.A), form.b.copy()) if form.b.size else (None, None)
    bounded = np.isfinite(form.lb).any() or np.isfinite(form.ub).any()
    bounds = (form.lb.copy(), form.ub.copy()) if bounded or G is A is None else ()
    problem = qpsolvers.Problem(stored(form.P), form.c.copy(), G, h, A, b, *bounds)
    with ignoring_warnings(), silenced():
        try:
            with refusing_settings(request, TypeError, ValueError):
                found = qpsolvers.solve_problem(problem, peer, **_options(request))
        except (TypeError, ValueError):
            raise
        except Exception as error:  # each solver has classes of its own
            raise RuntimeError(f"{type(error).__name__} {error}") from None
    z, z_below = np.split(_vector(found.z, sides.size), [form.h.size])
    z[below] -= z_below
    n, words = form.c.size, "solved" if found.found else "no solution found"
    return QuadraticAnswer(
        Status.SOLVED if found.found else Status.NUMERICAL_ERROR,
        _vector(found.x, n),
        np.concatenate([_vector(found.y, form.b.size), z, _vector(found.z_box, n)]),
        int(getattr(found.extras.get("info"), "iter", 0)),
        f"{peer}: {words}.",
    )


def _options(request: Request) -> dict[str, Any]:
    tolerances, iterations, seconds = _NAMES.get(request.peer, ((), (), ()))
    options: dict[str, Any] = dict.fromkeys(tolerances, request.tol)
    options |= dict.fromkeys(iterations, request.max_iter)
    if request.seconds < inf:
        options |= dict.fromkeys(seconds, request.seconds)
    return options | dict(request.settings)


def _vector(given: Any, size: int) -> Array:
    """Return what a solver gave, or zeros if it gave nothing of that size."""
    fits = given is not None and np.size(given) == size
    return np.nan_to_num(np.asarray(given, float).ravel()) if fits else np.zeros(size)
