"""Siconos's solvers for frictional contact. Its module is usually built for the system's Python."""

import json
import os
import sys
from importlib.util import find_spec
from time import time

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Matrix, dense
from conesolve.core.inputs import require_choice
from conesolve.core.result import Status
from conesolve.linalg.operators import is_dense
from conesolve.peers.blas import Blas
from conesolve.peers.contact import ContactAnswer, ContactForm
from conesolve.peers.external import run_driver, version_of
from conesolve.peers.request import Request, refusing_settings

_STORAGES = ("dense", "blocks", "sparse")
_GRACE_S = 1.0  # the driver stops by itself, and is ended this long after the time limit


def solve(form: ContactForm, request: Request) -> ContactAnswer:
    """Solve `form` on one thread, from the last answer if this is a retry."""
    solver, own = request.peer.removeprefix("siconos_").upper(), dict(request.settings)
    storage = own.pop("storage", None) or _storage(solver, form.W, request.dense)
    require_choice("storage", storage, _STORAGES)
    start = np.zeros(form.q.size) if request.ledger.start is None else request.ledger.start
    deadline = time() + request.seconds

    def files() -> dict[str, str]:
        W = _matrix(form.W, storage == "dense")
        numbers = [3, form.mu.size, *W, *form.q.tolist(), *form.mu.tolist()]
        job = {"solver": solver, "settings": own, "sparse": storage == "sparse"}
        job |= {"tol": request.tol, "max_iter": request.max_iter, "deadline": deadline}
        job |= {"start": start.tolist()}
        return {"problem.dat": "\n".join(map(str, numbers)) + "\n", "job.json": json.dumps(job)}

    with_grace = request._replace(seconds=request.seconds + _GRACE_S)
    with refusing_settings(request, TypeError):
        answer = run_driver([_python()], "siconos", files, with_grace)
    r = request.ledger.start = np.array(answer["r"], float)
    iterations = answer["iterations"]
    if answer["code"] == 0:
        return ContactAnswer(Status.SOLVED, r, iterations, "Siconos: converged.")
    return ContactAnswer(Status.NUMERICAL_ERROR, r, iterations, "Siconos: no convergence.")


def programs() -> dict[str, str]:
    """Return Siconos's version."""
    return {"siconos": version_of((_python(),), "siconos")[0]}


def blas() -> Blas:
    """Return the system's BLAS that Siconos calls."""
    return version_of((_python(),), "siconos")[1]


def _python() -> str:
    if named := os.environ.get("CONESOLVE_SICONOS_PYTHON"):
        return named
    return sys.executable if find_spec("siconos") else "/usr/bin/python3"


def _storage(solver: str, W: Matrix, may_be_dense: bool) -> str:
    if solver == "NSGS":
        return "blocks"
    return "dense" if may_be_dense and is_dense(W, to_factor=True) else "sparse"


def _matrix(W: Matrix, in_full: bool) -> list[float]:
    """Return the numbers by which a Siconos file gives a matrix, in full or by 3 x 3 blocks."""
    size, contacts = W.shape[0], W.shape[0] // 3
    if in_full:
        return [0, size, size, size, size, *dense(W).T.ravel().tolist()]
    # Siconos takes every diagonal block to be stored, so explicit zeros go there.
    given, diagonal = sp.coo_array(W), np.arange(size)
    places = (np.append(given.row, diagonal), np.append(given.col, diagonal))
    rows = sp.coo_array((np.append(given.data, np.zeros(size)), places), W.shape).tocsr()
    blocks = rows.tobsr((3, 3))
    blocks.sort_indices()
    count, ends = len(blocks.data), range(3, size + 1, 3)
    numbers = [1, size, size, count, contacts, contacts, *ends, *ends, contacts + 1, count]
    numbers += blocks.indptr.tolist() + blocks.indices.tolist()
    for k, block in enumerate(blocks.data.transpose(0, 2, 1).reshape(-1, 9).tolist()):
        numbers += [k, *block]
    return numbers
