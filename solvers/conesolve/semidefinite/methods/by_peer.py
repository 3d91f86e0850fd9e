"""Convex semidefinite programs solved by a peer."""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Matrix
from conesolve.core.errors import InvalidProblem
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.linalg.operators import explicit
from conesolve.peers.conic import ConicForm, solve_conic
from conesolve.peers.request import PeerSettings, ledger_of, peer_methods
from conesolve.peers.table import Form
from conesolve.semidefinite.iteration.certificates import infeasible, unbounded
from conesolve.semidefinite.iteration.iterate import Iterate
from conesolve.semidefinite.iteration.model import Model, Slopes
from conesolve.semidefinite.matrices.blocks import Blocks
from conesolve.semidefinite.problems import NonlinearSDP, SemidefiniteResult


@dataclass(frozen=True)
class SemidefinitePeerSettings(PeerSettings):
    """Options of a peer. The margin is small, as the check's gap adds up several terms."""

    margin: float = 0.01


class Solution(NamedTuple):
    """A peer's answer, with the multipliers (y, Z) in this family's order and signs."""

    status: Status
    x: Array
    multipliers: Array
    iterations: int
    message: str


def solve_quadratic(
    peer: str, H: Matrix, slopes: Slopes, constraints: Array, settings: PeerSettings, run: Run
) -> Solution:
    """Minimise c'x + x'Hx/2 subject to the constraints as linearised by `slopes`."""
    jacobians = slopes.jacobians
    m, blocks = jacobians.equations, jacobians.blocks
    # Stacks come by rising order, so the nonnegative rows are first, as peers want them.
    order = np.concatenate([np.arange(m), *(m + stack.rows.ravel() for stack in blocks.stacks)])
    rows = sp.vstack([sp.csr_array(explicit(M)) for M in (jacobians.J, jacobians.A)], format="csr")
    orders = _orders(blocks)
    P = sp.csr_array(explicit(H))
    form = ConicForm(
        slopes.c,
        -rows[order],
        constraints[order],
        zero=m,
        nonnegative=orders.count(1),
        semidefinite=[d for d in orders if d > 1],
        P=P if P.nnz else None,
    )
    answer = solve_conic(peer, form, settings, run)
    multipliers = answer.dual[np.argsort(order)]
    return Solution(answer.status, answer.x, multipliers, answer.iterations, answer.message)


def by_peer(
    peer: str, problem: NonlinearSDP, settings: PeerSettings, run: Run
) -> SemidefiniteResult:
    """Solve a convex problem with the peer of that name."""
    if not problem.is_convex:
        raise InvalidProblem(
            f"{peer} needs a problem that is known to be convex: f a Quadratic with a semidefinite "
            "P, X an AffineMatrix, and equations given by A and b. Use 'stabilized_sqsdp'."
        )
    origin = np.zeros(problem.size)
    model = Model(problem, origin, scale=False)
    with ledger_of(run).uncharged():
        first = iterate_at(model, origin, np.zeros(model.rows.size))
    H, constants = problem.quadratic.hessian, first.point.constraints
    found = solve_quadratic(peer, H, first.slopes, constants, settings, run)
    x, multipliers = np.nan_to_num(found.x), np.nan_to_num(found.multipliers)
    if found.status is Status.INFEASIBLE:
        result = infeasible(first, multipliers, run)
    elif found.status is Status.UNBOUNDED:
        result = unbounded(problem, x, partial(by_peer, peer, settings=settings, run=run), run)
    else:
        with ledger_of(run).uncharged():  # these measures are ours, like the check
            iterate = iterate_at(model, x, multipliers)
            kind = "KKT" if iterate.check(run.tol) else "none"
            fields = iterate.fields()
            fields["point_type"] = kind if iterate.is_moderate(run.tol) else "unknown"
        result = run.finish(SemidefiniteResult, found.status, found.message, **fields)
    return replace(result, iterations=found.iterations)


def iterate_at(model: Model, x: Array, multipliers: Array) -> Iterate:
    """Evaluate a quadratic model at `x`, or at the origin if `x` is so large that it overflows."""
    point, slopes = model.point(x), model.slopes(x)
    if point is None or slopes is None:
        return iterate_at(model, 0 * x, 0 * multipliers)
    return Iterate(model, point, slopes, multipliers)


def _orders(blocks: Blocks) -> list[int]:
    return [stack.order for stack in blocks.stacks for _ in stack.rows]


PEERS = peer_methods(by_peer, Form.SDP, SemidefinitePeerSettings)
CLARABEL = PEERS["clarabel"]
