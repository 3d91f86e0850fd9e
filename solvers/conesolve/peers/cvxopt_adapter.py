"""CVXOPT, an interior-point solver for linear or quadratic objectives over second-order cones."""

from functools import cache, partial
from time import perf_counter
from typing import Any

import cvxopt
import numpy as np
import scipy.sparse as sp
from cvxopt import misc, solvers

from conesolve.core.arrays import Array, Matrix, dense
from conesolve.core.inputs import require_choice
from conesolve.core.result import Status
from conesolve.linalg.operators import is_dense
from conesolve.peers.blas import Blas, blas_of
from conesolve.peers.conic import Answer, ConicForm
from conesolve.peers.request import Request, refusal, require_known

_STATUSES = {
    "optimal": Status.SOLVED,
    "primal infeasible": Status.INFEASIBLE,
    "dual infeasible": Status.UNBOUNDED,
}
_SETTINGS = ("kktsolver", "refinement", "kktreg", "feastol", "abstol", "reltol", "maxiters")
_KKT_SOLVERS = ("ldl", "ldl2", "qr", "chol", "chol2")


def solve(form: ConicForm, request: Request) -> Answer:
    """Solve `form`, and look at the time before each factorisation."""
    deadline = perf_counter() + request.seconds
    zero, n, rows = form.zero, form.c.size, form.b.size
    A = sp.csr_array(form.A) if sp.issparse(form.A) else form.A
    dims = {"l": int(form.nonnegative), "q": [int(size) for size in form.second_order], "s": []}
    convert = partial(_converted, may_be_dense=request.dense)
    c, G, h, E, b = map(convert, (form.c, A[zero:], form.b[zero:], A[:zero], form.b[:zero]))
    P = () if form.P is None else (convert(form.P),)
    options: dict[str, Any] = {"show_progress": False, "maxiters": request.max_iter}
    options |= dict.fromkeys(("feastol", "abstol", "reltol"), request.tol)
    require_known(request, _SETTINGS)
    options |= request.settings
    default = ("chol" if P else "qr") if dims["q"] else "chol2"  # CVXOPT's own choice
    name = options.pop("kktsolver", None) or default
    require_choice("kktsolver", name, [k for k in _KKT_SOLVERS if not (P and k == "qr")])
    regularisation = {"kktreg": options.get("kktreg")} if name == "ldl" else {}

    @cache
    def factoriser() -> Any:
        if not regularisation.get("kktreg") and (zero > n or (not P and rows < n)):
            raise ArithmeticError("the system is singular")
        return getattr(misc, f"kkt_{name}")(G, dims, E, **regularisation)

    def factorise(scaling: Any) -> Any:
        if perf_counter() > deadline:
            raise ArithmeticError("time is up")  # on which CVXOPT returns its iterate
        return factoriser()(scaling, *P)

    try:
        routine = solvers.coneqp if P else solvers.conelp
        found = routine(*P, c, G, h, dims, E, b, kktsolver=factorise, options=options)
    except (TypeError, ValueError) as error:
        if "options[" in str(error):
            raise refusal(request, error) from None
        raise

    def part(name: str, size: int) -> Array:
        return np.zeros(size) if found[name] is None else np.array(found[name]).ravel()

    used_up = found["iterations"] >= options["maxiters"]
    return Answer(
        _STATUSES.get(found["status"], Status.ITERATION_LIMIT if used_up else Status.INACCURATE),
        part("x", n),
        np.concatenate([np.zeros(zero), part("s", rows - zero)]),
        np.concatenate([part("y", zero), part("z", rows - zero)]),
        found["iterations"],
        f"CVXOPT: {found['status']}.",
    )


def blas() -> Blas:
    """Return the BLAS that CVXOPT's wheel brings."""
    return blas_of(cvxopt.blas.__file__)


def _converted(array: Matrix, may_be_dense: bool) -> Any:
    """Return CVXOPT's own matrix, dense or sparse as the entries suggest."""
    if array.ndim == 1:
        return cvxopt.matrix(array.reshape(-1, 1).astype(float), (array.size, 1), "d")
    if may_be_dense and is_dense(array, to_factor=True):
        return cvxopt.matrix(np.asfortranarray(dense(array)))
    entries = sp.coo_array(array)
    rows, columns = entries.row.tolist(), entries.col.tolist()
    return cvxopt.spmatrix(entries.data.tolist(), rows, columns, entries.shape, "d")
