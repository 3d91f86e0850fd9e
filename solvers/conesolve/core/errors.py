"""The library's exceptions."""

from collections.abc import Iterable
from difflib import get_close_matches


class ConesolveError(Exception):
    """Base of every exception that the library raises on purpose."""


class InvalidProblem(ConesolveError, ValueError):
    """An argument or a file is not acceptable. The message names it."""


class MissingPeer(ConesolveError, ImportError):
    """The method needs an optional package that is not installed."""


def unknown_name(what: str, name: object, valid: Iterable[str]) -> str:
    """Say in one line that `name` is unknown, and give the nearest valid name."""
    names = sorted(valid)
    if not names:
        return f"unknown {what} {name!r}; there is none to choose from"
    nearest = get_close_matches(str(name), names, n=1, cutoff=0.0)[0]
    return f"unknown {what} {name!r}; did you mean {nearest!r}?"
