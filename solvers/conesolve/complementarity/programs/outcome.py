"""How a point or a certificate of a cone program becomes a result."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from conesolve.checks.cone_programs import verify_cone_program
from conesolve.complementarity.problems import ComplementarityResult, ConeProgram
from conesolve.complementarity.programs.conic_form import solve_program
from conesolve.core.arrays import Array, Matrix, largest
from conesolve.core.result import Result, Status
from conesolve.core.run import Run
from conesolve.peers.conic import Answer, PeerSettings
from conesolve.peers.table import PEERS


def conclude(
    problem: ConeProgram,
    run: Run,
    status: Status,
    x: Array,
    z: Array,
    message: str = "",
    **fields: Any,
) -> ComplementarityResult:
    """Finish `run` at (x, z).

    If the status is `infeasible`, z is the certificate. If it is `unbounded`, x is the ray. A ray
    proves nothing without a feasible point, which is then sought with the objective left out.
    """
    certificate, objective = None, problem.objective(x)
    if status is Status.UNBOUNDED and problem.c.any():
        found = _interior(problem.A, problem.b, problem, run)
        if found.status is Status.INFEASIBLE:
            status, z, message = found.status, found.dual, ""
        else:
            certificate, objective, x = x, -np.inf, found.x
    if status is Status.INFEASIBLE:
        certificate, objective, x = z, np.inf, np.zeros(x.size)
    if certificate is not None:
        certificate, z = certificate / (largest(certificate) or 1.0), np.zeros(z.size)
    fields |= {"x": x, "y": problem.c - z @ problem.A, "z": z, "certificate": certificate}
    return run.finish(ComplementarityResult, status, message, objective=objective, **fields)


def diagnosed(problem: ConeProgram, stalled: Result, run: Run) -> Result:
    """Return a certificate that passes the check if there is one, or else `stalled`.

    Each kind of certificate is the solution of a feasibility problem. Unlike the direction in which
    iterates diverge, that solution lies well inside the set of certificates.
    """
    A, b, c, cone = sp.csr_array(problem.A), problem.b, problem.c, problem.cone
    slacks = sp.eye_array(problem.size, cone.dim)
    farkas = sp.block_array([[slacks, A.T], [None, sp.csr_array(b[None] / (largest(b) or 1.0))]])
    recession = sp.vstack([A, sp.csr_array(-c[None] / (largest(c) or 1.0))])
    for status, rows in ((Status.INFEASIBLE, farkas), (Status.UNBOUNDED, recession)):
        sides = np.append(np.zeros(rows.shape[0] - 1), 1.0)
        answer = _interior(rows, sides, problem, run)
        if answer.status is Status.INFEASIBLE:
            continue
        found = answer.x
        x, z = (found, 0 * b) if status is Status.UNBOUNDED else (0 * c, found[cone.dim :])
        claim = conclude(problem, run, status, x, z)
        if verify_cone_program(problem, claim):
            return claim
    return stalled


def _interior(A: Matrix, b: Array, problem: ConeProgram, run: Run) -> Answer:
    """Ask Clarabel for a point with Ax = b in the cones of `problem`, or for a Farkas vector."""
    size = A.shape[1]
    bare = ConeProgram(np.zeros(size), A, b, problem.cones, size - problem.cone.dim)
    limits = Run(0.01 * run.tol, PEERS["clarabel"].max_iter, deadline=run.deadline)
    return solve_program("clarabel", bare, PeerSettings(), limits)
