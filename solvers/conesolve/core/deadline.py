"""The time limit inside a step, where there is no result to return yet."""

from contextvars import ContextVar
from math import inf
from time import perf_counter

GRACE = 0.2
"""The seconds past the limit in which a method may end in order, and a check may finish."""

_deadline = ContextVar("deadline", default=inf)


class TimeUp(Exception):
    """Abandons a step. A method that catches it returns its best point."""


class Deadline:
    """A block in which time is up at this value of `time.perf_counter`, in this thread."""

    def __init__(self, moment: float) -> None:
        self._moment = moment

    def __enter__(self) -> None:
        self._token = _deadline.set(self._moment)

    def __exit__(self, *_: object) -> None:
        _deadline.reset(self._token)


def with_grace() -> Deadline:
    """Return a block that has at least `GRACE` from now."""
    return Deadline(max(_deadline.get(), perf_counter() + GRACE))


def seconds_left() -> float:
    """Return the time to the deadline: zero once it has passed, infinite if there is none."""
    return max(0.0, _deadline.get() - perf_counter())


def tick(grace: float = 0.0) -> None:
    """Raise `TimeUp` if the deadline passed more than `grace` seconds ago."""
    if perf_counter() > _deadline.get() + grace:
        raise TimeUp
