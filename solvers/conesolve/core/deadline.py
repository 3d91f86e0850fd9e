"""The time limit inside a step, where there is no result to return yet."""

from contextvars import ContextVar
from math import inf
from time import perf_counter

GRACE = 0.2
"""The seconds in which a method may end in order once time is up, and a check may finish."""


class TimeUp(Exception):
    """Abandons a step. A method that catches it returns its best point."""


class Deadline:
    """A block in which time is up at this value of `time.perf_counter`, in this thread.

    Attributes
    ----------
    noticed
        When it was first seen to have passed, which one long factorisation can delay.
    """

    def __init__(self, moment: float) -> None:
        self.moment, self.noticed = moment, inf

    def __enter__(self) -> None:
        self._token = _current.set(self)

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)


_NEVER = Deadline(inf)
_current = ContextVar("deadline", default=_NEVER)


def with_grace() -> Deadline:
    """Return a block that has at least `GRACE` from now."""
    return Deadline(max(_current.get().moment, perf_counter() + GRACE))


def seconds_left() -> float:
    """Return the time to the deadline: zero once it has passed, infinite if there is none."""
    return max(0.0, _current.get().moment - perf_counter())


def tick(grace: float = 0.0) -> None:
    """Raise `TimeUp` if the deadline has passed, and that was noticed `grace` seconds ago."""
    deadline, now = _current.get(), perf_counter()
    if now > deadline.moment:
        deadline.noticed = min(deadline.noticed, now)
        if now >= deadline.noticed + grace:
            raise TimeUp
