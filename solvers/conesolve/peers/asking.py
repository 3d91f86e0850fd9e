"""What every peer is asked for, and the methods that ask."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple, TypeVar

from conesolve.core.errors import InvalidProblem, unknown_name
from conesolve.core.inputs import as_number, require_flag
from conesolve.core.method import Method
from conesolve.core.result import R
from conesolve.core.run import Run

# The default limit on iterations of each peer, whose adapter is the module `<name>_adapter`.
MAX_ITER = {"clarabel": 200, "ecos": 200, "scs": 100_000, "cvxopt": 200, "piqp": 250}

_Answer = TypeVar("_Answer")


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
    """

    margin: float = 0.1
    dense: bool = True
    settings: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        as_number("margin", self.margin, 0)
        require_flag("dense", self.dense)
        if not isinstance(self.settings, Mapping):
            raise InvalidProblem("settings must map the peer's own settings to their values")

    def request(self, run: Run) -> "Request":
        """Return what to ask for within the limits of `run`."""
        tol = run.tol * self.margin
        return Request(tol, run.max_iter, run.seconds_left, self.dense, self.settings)


class Request(NamedTuple):
    """A peer's tolerance, its limits, whether it may store densely, and its own settings."""

    tol: float
    max_iter: int
    seconds: float
    dense: bool
    settings: Mapping[str, Any]


def ask(peer: str, form: object, request: Request, failed: Callable[[str], _Answer]) -> _Answer:
    """Call the peer's adapter. If the peer raises, return what `failed` makes of its message."""
    try:
        return import_module(f"conesolve.peers.{peer}_adapter").solve(form, request)
    except InvalidProblem:
        raise
    except BaseException as error:
        # CVXOPT raises for dependent equations, and a panic in Clarabel is no `Exception`.
        broke_down = isinstance(error, ArithmeticError | RuntimeError | ValueError)
        if not broke_down and type(error).__name__ != "PanicException":
            raise
        return failed(f"{peer} failed: {error}")


def assign(peer: str, target: object, settings: Mapping[str, Any]) -> None:
    """Set the attributes of a peer's settings object, refusing what it does not take."""
    for name, value in settings.items():
        if not hasattr(target, str(name)):
            known = [known for known in dir(target) if not known.startswith("_")]
            raise InvalidProblem(unknown_name(f"setting of {peer}", name, known))
        try:
            setattr(target, name, value)
        except (TypeError, ValueError, OverflowError, AttributeError):
            raise InvalidProblem(f"{peer} does not take {value!r} for {name}") from None


def peer_methods(
    function: Callable[[str, Any, Any, Run], R],
    peers: Sequence[str] = ("clarabel", "ecos", "scs", "cvxopt"),
    settings: type = PeerSettings,
) -> tuple[Method[R], ...]:
    """Make a method per peer from ``function(peer, problem, settings, run)``."""
    return tuple(
        Method(peer, partial(function, peer), settings, MAX_ITER[peer], requires=peer)
        for peer in peers
    )
