"""What every peer is asked for, and how its failures and limits are reported."""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from time import process_time
from types import ModuleType
from typing import Any, NamedTuple

from conesolve.core.errors import InvalidProblem, MissingPeer, unknown_name
from conesolve.core.inputs import as_count, as_number, require_flag
from conesolve.core.method import Method
from conesolve.core.result import R, Status
from conesolve.core.run import Run
from conesolve.peers.blas import Blas
from conesolve.peers.table import PEERS, Form, Peer

RETRIES = 3
_MOST_ITERATIONS = 2**31 - 1  # peers count in C's int


@dataclass(frozen=True)
class PeerSettings:
    """Options of a peer.

    Attributes
    ----------
    margin
        The peer's own tolerances are `tol` times this, as its measures are not the check's.
    dense
        Whether the peer may use dense storage where most of the data is nonzero.
    settings
        The peer's own settings, by the names in its manual. They override ours.
    retries
        How often it may be asked again, more tightly, when its answer fails the check.
    """

    margin: float = 0.1
    dense: bool = True
    settings: Mapping[str, Any] = field(default_factory=dict)
    retries: int = RETRIES

    def __post_init__(self) -> None:
        as_number("margin", self.margin, 0)
        require_flag("dense", self.dense)
        as_count("retries", self.retries)
        if not isinstance(self.settings, Mapping):
            raise InvalidProblem("settings must map the peer's own settings to their values")

    def other_form(self, problem: Any) -> "PeerSettings | None":
        """Return these settings for another form of the problem, if a retry may choose one."""
        return None


@dataclass
class Ledger:
    """What a call to a peer leaves besides its answer.

    Attributes
    ----------
    overhead_s
        The CPU seconds that were not the peer's: imports, files, starting a program, our own work.
    start
        Where a peer that can go on from its last answer keeps that.
    hedged
        Whether the last verdict was an "almost infeasible" or the like, which is no claim.
    """

    overhead_s: float = 0.0
    start: Any = None
    hedged: bool = False

    @contextmanager
    def uncharged(self) -> Iterator[None]:
        """Count the CPU time of a block as overhead."""
        before, started = self.overhead_s, process_time()
        yield
        self.overhead_s = before + process_time() - started


@dataclass
class PeerRun(Run):
    """A solve by a peer alone, whose overhead is reported."""

    ledger: Ledger = field(default_factory=Ledger)


def ledger_of(run: Run) -> Ledger:
    """Return the run's ledger, or a throwaway one in our own methods, which pay for all time."""
    return run.ledger if isinstance(run, PeerRun) else Ledger()


class Request(NamedTuple):
    """A peer's name, tolerance and limits, whether it may store densely, and its own settings."""

    peer: str
    tol: float
    max_iter: int
    seconds: float
    dense: bool
    settings: Mapping[str, Any]
    ledger: Ledger


def ask(
    peer: str, form: object, settings: PeerSettings, run: Run, blank: Callable[[Status, str], Any]
) -> Any:
    """Return the adapter's answer for `form`, or else what `blank` makes of a status and a message.

    An answer is a named tuple with at least `status`, `iterations` and `message`.
    """
    ledger = ledger_of(run)
    with ledger.uncharged():
        solve = adapter_of(peer).solve
    max_iter, seconds = min(run.max_iter, _MOST_ITERATIONS), run.seconds_left
    if not (max_iter and seconds):
        return blank(Status.ITERATION_LIMIT if seconds else Status.TIME_LIMIT, "")
    tol = max(run.tol * settings.margin, sys.float_info.min)
    request = Request(peer, tol, max_iter, seconds, settings.dense, settings.settings, ledger)
    try:
        answer = solve(form, request)
    except InvalidProblem:
        raise
    except TimeoutError:
        return blank(Status.TIME_LIMIT, "")
    except BaseException as error:
        # CVXOPT raises for a singular system, and a panic in Clarabel is no `Exception`.
        broke_down = isinstance(error, ArithmeticError | RuntimeError | ValueError)
        if not broke_down and type(error).__name__ != "PanicException":
            raise
        answer = blank(Status.NUMERICAL_ERROR, f"{peer} failed: {error}")
    # At a limit, peers call a point "almost solved" that is good to a few digits.
    if answer.status in (Status.INACCURATE, Status.NUMERICAL_ERROR):
        if answer.iterations >= max_iter:
            return answer._replace(status=Status.ITERATION_LIMIT, message="")
        if not run.seconds_left:
            return answer._replace(status=Status.TIME_LIMIT, message="")
    return answer


def adapter_of(peer: str) -> ModuleType:
    """Import the peer's adapter, or raise `MissingPeer`."""
    name = f"conesolve.peers.{PEERS[peer].adapter}_adapter"
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        needs = f"{peer} needs the package {error.name}, which the extra 'peers' installs"
        raise MissingPeer(needs) from None


def blas_of_peer(peer: str) -> Blas | None:
    """Return the linear algebra that a peer brings with it. None if it has none, or is no peer."""
    own = getattr(adapter_of(peer), "blas", None) if peer in PEERS else None
    return own() if own else None


def require_known(request: Request, known: Sequence[str]) -> None:
    """Refuse a setting that the peer would ignore without a word."""
    for name in request.settings:
        if name not in known:
            raise InvalidProblem(unknown_name(f"setting of {request.peer}", name, known))


def refusal(request: Request, cause: object) -> InvalidProblem:
    """Return the error for settings that the peer does not accept."""
    given, reason = dict(request.settings), str(cause).partition("\n")[0]
    return InvalidProblem(f"{request.peer} refuses the settings {given}: {reason}")


@contextmanager
def refusing_settings(request: Request, *errors: type[Exception]) -> Iterator[None]:
    """Report these errors of a block as a fault of the peer's own settings, if it was given any."""
    try:
        yield
    except errors as error:
        if not request.settings:
            raise
        raise refusal(request, error) from None


def assign(request: Request, target: object) -> None:
    """Set the peer's own settings as attributes of its settings object."""
    if request.settings:
        with request.ledger.uncharged():
            require_known(request, [name for name in dir(target) if not name.startswith("_")])
        with refusing_settings(request, TypeError, ValueError, OverflowError, AttributeError):
            for name, value in request.settings.items():
                setattr(target, name, value)


def peer_methods(
    function: Callable[[str, Any, Any, Run], R], form: Form, settings: type = PeerSettings
) -> dict[str, Method[R]]:
    """Make a method of ``function(peer, problem, settings, run)`` per peer that takes `form`.

    Each asks its peer once.
    """

    def method(name: str, peer: Peer) -> Method[R]:
        uses = ("qpsolvers",) if peer.adapter == "qpsolvers" else ()
        programs = dict if peer.requires else lambda: adapter_of(name).programs()
        call = partial(function, name)
        return Method(name, call, settings, peer.max_iter, peer.requires, uses, programs)

    return {name: method(name, peer) for name, peer in PEERS.items() if form in peer.takes}
