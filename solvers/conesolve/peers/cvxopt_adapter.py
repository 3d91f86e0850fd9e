"""CVXOPT, an interior-point solver for linear or quadratic objectives over second-order cones."""

from functools import partial
from typing import Any

import cvxopt
import numpy as np
import scipy.sparse as sp
from cvxopt import solvers

from conesolve.core.arrays import Array, Matrix, dense
from conesolve.core.inputs import require_choice
from conesolve.core.result import Status
from conesolve.linalg.operators import is_dense
from conesolve.peers.asking import Request, require_known
from conesolve.peers.conic import Answer, ConicForm

_STATUSES = {
    "optimal": Status.SOLVED,
    "primal infeasible": Status.INFEASIBLE,
    "dual infeasible": Status.UNBOUNDED,
}
_SETTINGS = ("kktsolver", "refinement", "kktreg", "feastol", "abstol", "reltol", "maxiters")
_KKT_SOLVERS = ("ldl", "ldl2", "qr", "chol", "chol2")


def solve(form: ConicForm, request: Request) -> Answer:
    """Solve `form`. CVXOPT has no time limit."""
    tol, max_iter = request.tol, request.max_iter
    zero, n, rows = form.zero, form.c.size, form.b.size
    A = sp.csr_array(form.A) if sp.issparse(form.A) else form.A
    dims = {"l": int(form.nonnegative), "q": [int(size) for size in form.second_order], "s": []}
    convert = partial(_converted, may_be_dense=request.dense)
    data = (
        convert(form.c),
        convert(A[zero:]),
        convert(form.b[zero:]),
        dims,
        convert(A[:zero]),
        convert(form.b[:zero]),
    )
    options: dict[str, Any] = {"show_progress": False, "maxiters": max_iter}
    options |= dict.fromkeys(("feastol", "abstol", "reltol"), tol)
    require_known(request, _SETTINGS)
    options |= request.settings
    if (kktsolver := options.pop("kktsolver", None)) is not None:
        require_choice("kktsolver", kktsolver, _KKT_SOLVERS)
    if form.P is None:
        found = solvers.conelp(*data, kktsolver=kktsolver, options=options)
    else:
        found = solvers.coneqp(convert(form.P), *data, kktsolver=kktsolver, options=options)

    def part(name: str, size: int) -> Array:
        return np.zeros(size) if found[name] is None else np.array(found[name]).ravel()

    unknown = Status.ITERATION_LIMIT if found["iterations"] >= max_iter else Status.INACCURATE
    return Answer(
        _STATUSES.get(found["status"], unknown),
        part("x", n),
        np.concatenate([np.zeros(zero), part("s", rows - zero)]),
        np.concatenate([part("y", zero), part("z", rows - zero)]),
        found["iterations"],
        f"CVXOPT: {found['status']}.",
    )


def _converted(array: Matrix, may_be_dense: bool) -> Any:
    """Return CVXOPT's own matrix, dense or sparse as the entries suggest."""
    if array.ndim == 1:
        return cvxopt.matrix(array.reshape(-1, 1).astype(float), (array.size, 1), "d")
    if may_be_dense and is_dense(array, to_factor=True):
        return cvxopt.matrix(np.asfortranarray(dense(array)))
    entries = sp.coo_array(array)
    rows, columns = entries.row.tolist(), entries.col.tolist()
    return cvxopt.spmatrix(entries.data.tolist(), rows, columns, entries.shape, "d")
