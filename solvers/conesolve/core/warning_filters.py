"""Ignoring another library's warnings without leaving a filter behind."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

_lock = RLock()  # `catch_warnings` puts back the wrong filters if two threads are in it


@contextmanager
def ignoring_warnings(message: str = "") -> Iterator[None]:
    """Ignore the warnings that start with `message` in a block, one thread at a time."""
    with _lock, warnings.catch_warnings():
        warnings.filterwarnings("ignore", message)
        yield
