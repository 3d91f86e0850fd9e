"""The form in which every family hands a convex problem to a peer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Matrix
from conesolve.core.inputs import as_number, require_flag
from conesolve.core.method import Method
from conesolve.core.result import R, Status
from conesolve.core.run import Run

# The default limit on iterations of each peer, whose adapter is the module `<name>_adapter`.
MAX_ITER = {"clarabel": 200, "ecos": 200, "scs": 100_000, "cvxopt": 200}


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


class Request(NamedTuple):
    """What a peer is asked for: its tolerance, its limits, and whether it may store densely."""

    tol: float
    max_iter: int
    seconds: float
    dense: bool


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


@dataclass(frozen=True)
class PeerSettings:
    """Options of a peer.

    Attributes
    ----------
    margin
        The peer's own tolerances are `tol` times this, as its measures are not the check's.
    dense
        Whether SCS and CVXOPT may use dense storage where most of the data is nonzero.
    """

    margin: float = 0.1
    dense: bool = True

    def __post_init__(self) -> None:
        as_number("margin", self.margin, 0)
        require_flag("dense", self.dense)


def solve_conic(peer: str, form: ConicForm, settings: PeerSettings, run: Run) -> Answer:
    """Hand `form` to the peer of that name, within the limits of `run`."""
    adapter = import_module(f"conesolve.peers.{peer}_adapter")
    request = Request(run.tol * settings.margin, run.max_iter, run.seconds_left, settings.dense)
    rows = form.b.size
    if rows == form.zero:  # some peers need an inequality, so they get 0 <= 1
        A = sp.vstack([sp.csr_array(form.A), sp.csr_array((1, form.c.size))], format="csr")
        form = replace(form, A=A, b=np.append(form.b, 1.0), nonnegative=1)
    try:
        answer = adapter.solve(form, request)
    except BaseException as error:
        # CVXOPT raises for dependent equations, and a panic in Clarabel is no `Exception`.
        failed = isinstance(error, ArithmeticError | RuntimeError | ValueError)
        if not failed and type(error).__name__ != "PanicException":
            raise
        zeros, message = np.zeros(rows), f"{peer} failed: {error}"
        return Answer(Status.NUMERICAL_ERROR, np.zeros(form.c.size), zeros, zeros, 0, message)
    return answer._replace(slack=answer.slack[:rows], dual=answer.dual[:rows])


def peer_methods(
    function: Callable[[str, Any, Any, Run], R],
    peers: Sequence[str] = tuple(MAX_ITER),
    settings: type = PeerSettings,
) -> tuple[Method[R], ...]:
    """Make a method per peer from ``function(peer, problem, settings, run)``."""
    return tuple(
        Method(peer, partial(function, peer), settings, MAX_ITER[peer], requires=peer)
        for peer in peers
    )
