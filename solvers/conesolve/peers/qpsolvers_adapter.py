"""DAQP, OSQP, HiGHS and any other solver of quadratic programs that qpsolvers finds installed."""

import warnings
from math import inf
from typing import Any

import numpy as np

from conesolve.core.arrays import Array, dense
from conesolve.core.errors import MissingPeer
from conesolve.core.result import Status
from conesolve.peers.asking import Request, refusing_settings
from conesolve.peers.quadratic import QuadraticAnswer, QuadraticForm
from conesolve.peers.silence import silenced
from conesolve.peers.storage import by_columns
from conesolve.peers.table import PEERS

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import qpsolvers
    from qpsolvers.solvers import solve_function  # `solve_problem` would take HiGHS's "solver"

# Each solver's own names for its tolerances, its limits on iterations and its limit on seconds.
_NAMES: dict[str, tuple[tuple[str, ...], ...]] = {
    "daqp": (("primal_tol", "eta_prox"), ("iter_limit",), ()),
    "osqp": (("eps_abs", "eps_rel"), ("max_iter",), ("time_limit",)),
    "highs": (
        ("primal_feasibility_tolerance", "dual_feasibility_tolerance"),
        ("qp_iteration_limit", "simplex_iteration_limit", "ipm_iteration_limit"),
        ("time_limit",),
    ),
    "proxqp": (("eps_abs",), ("max_iter",), ()),
    "qpalm": (("eps_abs", "eps_rel"), ("max_iter",), ("time_limit",)),
}
_FIXED: dict[str, dict[str, Any]] = {
    "osqp": {"raise_error": False, "polishing": True, "polish_refine_iter": 20},
    "highs": {"parallel": "off", "qp_regularization_value": 0.0},
}
_OSQP_ENDINGS = {
    "solved inaccurate": Status.INACCURATE,
    "maximum iterations reached": Status.ITERATION_LIMIT,
    "run time limit reached": Status.TIME_LIMIT,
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
    G, h = (stored(form.G), form.h.copy()) if form.h.size else (None, None)
    A, b = (stored(form.A), form.b.copy()) if form.b.size else (None, None)
    bounded = np.isfinite(form.lb).any() or np.isfinite(form.ub).any()
    bounds = (form.lb.copy(), form.ub.copy()) if bounded or G is A is None else ()
    problem = qpsolvers.Problem(stored(form.P), form.c.copy(), G, h, A, b, *bounds)
    with warnings.catch_warnings(), silenced(), refusing_settings(request, TypeError, ValueError):
        warnings.simplefilter("ignore")
        try:
            found = solve_function[peer](problem, **_options(request))
        except (TypeError, ValueError):
            raise
        except Exception as error:  # each solver has classes of its own
            raise RuntimeError(f"{type(error).__name__} {error}") from None

    info: Any = found.extras.get("info")
    words = info.status if peer == "osqp" else "solved" if found.found else "no solution found"
    if words == "interrupted":
        raise KeyboardInterrupt
    status = Status.SOLVED if found.found else _OSQP_ENDINGS.get(words, Status.NUMERICAL_ERROR)
    # qpsolvers does not pass on why the others stopped, nor how many steps they took.
    limited = peer != "osqp" and peer in _NAMES and request.max_iter < PEERS[peer].max_iter
    if limited and not found.found:
        status = Status.ITERATION_LIMIT
    sizes = ((found.y, form.b.size), (found.z, form.h.size), (found.z_box, form.c.size))
    multipliers = np.concatenate([_vector(*part) for part in sizes])
    x, iterations = _vector(found.x, form.c.size), int(getattr(info, "iter", 0))
    return QuadraticAnswer(status, x, multipliers, iterations, f"{peer}: {words}.")


def _options(request: Request) -> dict[str, Any]:
    tolerances, iterations, seconds = _NAMES.get(request.peer, ((), (), ()))
    options: dict[str, Any] = dict.fromkeys(tolerances, request.tol)
    if request.peer == "highs":
        # An active set is exact far beyond these tolerances, and tight ones can make it cycle.
        options = dict.fromkeys(tolerances, float(np.clip(1e3 * request.tol, 1e-10, 1e-7)))
        with request.ledger.uncharged():
            _require_highs_options(request)
    options |= dict.fromkeys(iterations, request.max_iter)
    if request.seconds < inf:
        options |= dict.fromkeys(seconds, request.seconds)
    return options | _FIXED.get(request.peer, {}) | dict(request.settings)


def _require_highs_options(request: Request) -> None:
    """Refuse what HiGHS refuses, since qpsolvers would go on without it."""
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    for name, value in request.settings.items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"{name} is unknown, or its value is not allowed")


def _vector(given: Any, size: int) -> Array:
    """Return what a solver gave, or zeros if it gave nothing of that size."""
    fits = given is not None and np.size(given) == size
    return np.nan_to_num(np.asarray(given, float).ravel()) if fits else np.zeros(size)
