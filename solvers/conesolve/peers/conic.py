"""The form in which every family hands a convex problem to a peer."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Matrix
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.peers.request import PeerSettings, ask

__all__ = ["SWAPPED", "Answer", "ConicForm", "PeerSettings", "solve_conic"]

SWAPPED = {Status.INFEASIBLE: Status.UNBOUNDED, Status.UNBOUNDED: Status.INFEASIBLE}
"""What a status of the dual problem says about the primal one."""


@dataclass(frozen=True)
class ConicForm:
    """Minimise x'Px/2 + c'x subject to b - Ax in a product of cones.

    The rows come in this order: `zero` equations, `nonnegative` inequalities, the second-order
    cones, and the semidefinite cones. The rows of a semidefinite cone hold its upper triangle
    column by column, with the off-diagonal entries times sqrt(2). `scaled` says that the data is
    balanced already, so that Clarabel need not equilibrate it, which can cost it digits.
    """

    c: Array
    A: Matrix
    b: Array
    zero: int = 0
    nonnegative: int = 0
    second_order: Sequence[int] = ()
    semidefinite: Sequence[int] = ()
    P: Matrix | None = None
    scaled: bool = False


class Answer(NamedTuple):
    """What a peer returns, with Px + c + A'dual = 0 and Ax + slack = b at a solution.

    If the status is `infeasible`, `dual` is the certificate. If it is `unbounded`, `x` is.
    """

    status: Status
    x: Array
    slack: Array
    dual: Array
    iterations: int
    message: str


def solve_conic(peer: str, form: ConicForm, settings: PeerSettings, run: Run) -> Answer:
    """Hand `form` to the peer of that name, within the limits of `run`."""
    rows = form.b.size
    if rows == form.zero:  # some peers need an inequality, so they get 0 <= 1
        A = sp.vstack([sp.csr_array(form.A), sp.csr_array((1, form.c.size))], format="csr")
        form = replace(form, A=A, b=np.append(form.b, 1.0), nonnegative=1)

    def blank(status: Status, message: str) -> Answer:
        zeros = np.zeros(rows)
        return Answer(status, np.zeros(form.c.size), zeros, zeros, 0, message)

    answer = ask(peer, form, settings, run, blank)
    return answer._replace(slack=answer.slack[:rows], dual=answer.dual[:rows])
