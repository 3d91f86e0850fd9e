"""CSDP, an interior-point solver for linear semidefinite programs.

It solves max <C, X> with <A_i, X> = a_i and X semidefinite, together with the dual problem,
min a'y with Z = sum y_i A_i - C semidefinite. It runs outside this process, which it would end on
data that it dislikes.
"""

import re
import sys
from math import sqrt
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Matrix
from conesolve.core.errors import InvalidProblem
from conesolve.core.result import Status
from conesolve.peers.blas import Blas
from conesolve.peers.conic import SWAPPED, Answer, ConicForm
from conesolve.peers.external import run_driver, version_of
from conesolve.peers.request import Request, refusing_settings, require_known

_PYTHON = (sys.executable, "-I", "-S")
# By return code, for the dual problem.
_ENDINGS = {
    0: (Status.SOLVED, "solved"),
    1: (Status.UNBOUNDED, "primal infeasible"),
    2: (Status.INFEASIBLE, "dual infeasible"),
    3: (Status.INACCURATE, "solved with reduced accuracy"),
    4: (Status.ITERATION_LIMIT, "maximum iterations reached"),
    5: (Status.INACCURATE, "stuck at the edge of primal feasibility"),
    6: (Status.INACCURATE, "stuck at the edge of dual feasibility"),
    7: (Status.INACCURATE, "lack of progress"),
    8: (Status.NUMERICAL_ERROR, "a singular matrix"),
}
_TOLERANCES = ("axtol", "atytol", "objtol")
_SETTINGS = (
    *(*_TOLERANCES, "pinftol", "dinftol", "maxiter", "minstepfrac", "maxstepfrac", "minstepp"),
    *("minstepd", "usexzgap", "tweakgap", "affine", "perturbobj", "fastmode"),
)


class _Pair(NamedTuple):
    """The solutions of CSDP's two problems, with X and Z packed."""

    status: Status
    y: Array
    Z: Array
    X: Array
    iterations: int
    message: str


def solve(form: ConicForm, request: Request) -> Answer:
    """Solve `form` as CSDP's primal if its variables are the entries of X, or else as the dual."""
    if form.P is not None:
        raise InvalidProblem("csdp needs a linear objective; use 'clarabel' or 'scs'")
    require_known(request, _SETTINGS)
    A, b, zero = sp.csr_array(form.A, copy=True), form.b, form.zero
    A.eliminate_zeros()
    equations, cones = A[:zero], A[zero:]
    if zero and (np.diff(cones.indptr) == 1).all() and _is_permutation(cones.indices, form.c.size):
        # X = b - Ax in the cones' rows, so x = inverse (b - X).
        inverse = sp.csr_array((1 / cones.data, cones.indices, cones.indptr), cones.shape).T
        rows, sides = equations @ inverse, b[zero:]
        C, a = form.c @ inverse, rows @ sides - b[:zero]
        found = _solved(C, rows, a, form.nonnegative, form, request)
        status = SWAPPED.get(found.status, found.status)
        x = inverse @ (-found.X if status is Status.UNBOUNDED else sides - found.X)
        slack, dual = np.append(np.zeros(zero), found.X), np.append(-found.y, found.Z)
        return Answer(status, x, slack, dual, found.iterations, found.message)
    # CSDP has no free variables, so an equation becomes two inequalities.
    rows, sides = sp.vstack([-equations, A], format="csr"), np.append(-b[:zero], b)
    found = _solved(-sides, -rows.T, form.c, 2 * zero + form.nonnegative, form, request)
    dual = found.X[zero:].copy()
    dual[:zero] -= found.X[:zero]
    return Answer(found.status, found.y, found.Z[zero:], dual, found.iterations, found.message)


def programs() -> dict[str, str]:
    """Return CSDP's version."""
    return {"csdp": version_of(_PYTHON, "csdp")[0]}


def blas() -> Blas:
    """Return the system's BLAS that CSDP calls."""
    return version_of(_PYTHON, "csdp")[1]


def _is_permutation(indices: Array, size: int) -> bool:
    return indices.size == size == np.unique(indices).size


def _solved(
    C: Array, A: Matrix, a: Array, scalars: int, form: ConicForm, request: Request
) -> _Pair:
    """Solve with the packed A_i as rows of A. CSDP refuses an empty one, so those stay here."""
    A, y = sp.csr_array(A), np.zeros(a.size)
    used = np.diff(A.indptr) > 0
    if a[~used].any():
        return _Pair(Status.UNBOUNDED, -a * ~used, 0 * C, 0 * C, 0, "")
    if not used.any():
        raise ValueError("no variable enters a constraint")
    with request.ledger.uncharged():
        sizes = [-scalars] * bool(scalars) + [int(order) for order in form.semidefinite]
        places = _places(sizes)
        weights = np.where(places[:, 1] == places[:, 2], 1.0, sqrt(2))

    def files() -> dict[str, str]:
        data = sp.coo_array(sp.vstack([sp.csr_array(C[None]), A[np.flatnonzero(used)]]))
        values = (data.data / weights[data.col]).tolist()
        entries = zip(data.row.tolist(), *places[data.col].T.tolist(), values, strict=True)
        lines = [[used.sum()], [len(sizes)], sizes, a[used].tolist(), *entries]
        own = dict.fromkeys(_TOLERANCES, request.tol) | {"maxiter": request.max_iter}
        own |= {name: v if isinstance(v, float) else int(v) for name, v in request.settings.items()}
        return {
            "problem.dat-s": "".join(" ".join(map(str, line)) + "\n" for line in lines),
            "param.csdp": "".join(f"{name}={value}\n" for name, value in own.items()),
        }

    with refusing_settings(request, TypeError, ValueError):
        answer = run_driver(_PYTHON, "csdp", files, request)
    with request.ledger.uncharged():
        first, _, rest = answer["solution"].partition("\n")
        y[used] = np.array(first.split(), float)
        entries = np.array(rest.split(), float).reshape(-1, 5)
        matrix, block, i, j = entries[:, :4].T.astype(int)
        starts = np.searchsorted(places[:, 0], block)
        at = starts + np.where(np.array(sizes)[block - 1] < 0, i - 1, j * (j - 1) // 2 + i - 1)
        packed = np.zeros((2, C.size))
        packed[matrix - 1, at] = entries[:, 4] * weights[at]
        counts = re.findall(r"(?m)^Iter: *(\d+)", answer["log"])
    status, words = _ENDINGS.get(answer["code"], (Status.NUMERICAL_ERROR, "NaN or infinite values"))
    return _Pair(
        status, y, packed[0], packed[1], int(counts[-1]) if counts else 0, f"CSDP: {words}."
    )


def _places(sizes: list[int]) -> Array:
    """Return the block, row and column of each packed entry, counted from 1."""
    parts = []
    for block, size in enumerate(sizes):
        columns, rows = np.tril_indices(size) if size > 0 else (np.arange(-size),) * 2
        parts.append(np.column_stack([np.full(rows.size, block), rows, columns]))
    return np.concatenate(parts) + 1
