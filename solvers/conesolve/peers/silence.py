"""Some peers write to `sys.stdout` whatever they are told. This drops that, and nothing else."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock, get_ident
from typing import Any

_lock = Lock()


class _Filter:
    """A stream that drops what certain threads write."""

    def __init__(self, stream: Any) -> None:
        self.stream, self.muted = stream, set[int]()

    def write(self, text: str) -> int:
        return len(text) if get_ident() in self.muted else self.stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


@contextmanager
def silenced() -> Iterator[None]:
    """Drop what this thread prints in a block."""
    with _lock:
        stdout: Any = sys.stdout
        active = stdout if isinstance(stdout, _Filter) else _Filter(stdout)
        active.muted.add(get_ident())
        sys.stdout = active
    try:
        yield
    finally:
        with _lock:
            active.muted.discard(get_ident())
            if not active.muted and sys.stdout is active:
                sys.stdout = active.stream
