"""The form in which a nonconvex program of quadratic functions goes to a global solver."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple, Protocol

from conesolve.core.arrays import Array
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.peers.request import PeerSettings, ask


class QuadraticFunction(Protocol):
    """The function x'Px/2 + c'x + offset, with a symmetric P."""

    P: Array
    c: Array
    offset: float


class GlobalForm(NamedTuple):
    """Minimise f subject to g <= 0 for each constraint, Ax = b, Gx <= h and lb <= x <= ub."""

    f: QuadraticFunction
    constraints: Sequence[QuadraticFunction]
    A: Array
    b: Array
    G: Array
    h: Array
    lb: Array
    ub: Array


class GlobalAnswer(NamedTuple):
    """What a peer returns. `x` is None if it found no point, and its iterations are nodes."""

    status: Status
    x: Array | None
    lower_bound: float
    iterations: int
    message: str


def solve_globally(peer: str, form: GlobalForm, settings: PeerSettings, run: Run) -> GlobalAnswer:
    """Hand `form` to the peer of that name, within the limits of `run`."""
    return ask(
        peer, form, settings, run, lambda status, why: GlobalAnswer(status, None, -inf, 0, why)
    )
