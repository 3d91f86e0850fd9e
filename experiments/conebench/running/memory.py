"""The peak resident memory of a call, in this process and in those that it starts.

Linux keeps each process's high-water mark and lets it be reset, so nothing is traced.
"""

import ctypes
import os
import re
import sys
import threading
from contextlib import suppress
from math import inf, nan
from time import thread_time
from typing import ClassVar, Self

from conebench.running.clocks import descendants, has_children
from conebench.running.trial import RESOLUTION_MB

_FIRST_LOOK_S, _LONGEST_PAUSE_S = 0.01, 0.25
_PAGE_FAULTS_S_PER_MB, _LEAST_MB = 2.5e-4, 0.5
_TRIM = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None


class PeakMemory:
    """A context that measures how far resident memory rises above its level at entry.

    Attributes
    ----------
    mb
        The rise in MB of 2**20 bytes, or NaN if the system does not tell.
    cpu
        The CPU time that watching child processes took in this process.
    """

    _trimmed_mb: ClassVar[float] = -inf

    def __init__(self) -> None:
        self.mb, self.cpu = nan, 0.0
        self._children_mb = self._released_mb = 0.0
        self._ended = threading.Event()
        self._watcher = threading.Thread(target=self._watch_children, daemon=True)

    def __enter__(self) -> Self:
        self._release_free_memory()
        self._at_entry = {child.pid: _reset(child.pid) for child in descendants()}
        self._listed = _processes()
        self._watcher.start()
        self._own = _reset(os.getpid())
        return self

    def __exit__(self, *exception: object) -> None:
        own = _status_mb(os.getpid(), "VmHWM") - self._own
        self._ended.set()
        self._watcher.join()
        self._look_at_children()
        self.mb = round(max(own, 0.0) + self._children_mb, 2)  # this order of max keeps a NaN

    def slowed(self, cpu: float) -> bool:
        """Say whether taking back the memory released at entry may have cost 2% of this time."""
        taken_back = min(self.mb, self._released_mb)
        return taken_back > _LEAST_MB and taken_back * _PAGE_FAULTS_S_PER_MB > 0.02 * cpu

    def _release_free_memory(self) -> None:
        resident = _status_mb(os.getpid(), "VmRSS")
        if _TRIM is not None and resident > PeakMemory._trimmed_mb + RESOLUTION_MB:
            _TRIM(0)
            PeakMemory._trimmed_mb = _status_mb(os.getpid(), "VmRSS")
            self._released_mb = resident - PeakMemory._trimmed_mb
        PeakMemory._trimmed_mb = min(PeakMemory._trimmed_mb, resident)

    def _watch_children(self) -> None:
        """Read their marks ever more rarely. A process takes its mark with it when it ends."""
        pause, started = _FIRST_LOOK_S, thread_time()
        while not self._ended.wait(pause):
            self._look_at_children()
            pause, self.cpu = min(1.25 * pause, _LONGEST_PAUSE_S), thread_time() - started

    def _look_at_children(self) -> None:
        if not has_children():
            return
        listed = _processes()
        for pid in sorted(listed - self._listed):  # to ask all for their parents takes milliseconds
            if _status(pid, "PPid") in {os.getpid(), *self._at_entry}:
                self._at_entry[pid] = 0.0
        self._listed = listed
        marks = {pid: _status_mb(pid, "VmHWM") for pid in listed & self._at_entry.keys()}
        own = _status_mb(os.getpid(), "VmHWM")
        # Until it loads its program, a child shows this process's mark.
        rises = (mark - self._at_entry[pid] for pid, mark in marks.items() if mark != own)
        self._children_mb = max(self._children_mb, sum(rise for rise in rises if rise > 0))


def _reset(pid: int) -> float:
    """Set a process's high-water mark to its resident memory, and return that."""
    with suppress(OSError), open(f"/proc/{pid}/clear_refs", "wb", buffering=0) as control:
        control.write(b"5")
        return _status_mb(pid, "VmRSS")
    return nan


def _processes() -> set[int]:
    names = os.listdir("/proc") if sys.platform == "linux" else []
    return {int(name) for name in names if name.isdecimal()}


def _status_mb(pid: int, name: str) -> float:
    return _status(pid, name) / 1024


def _status(pid: int, name: str) -> float:
    with suppress(OSError), open(f"/proc/{pid}/status", "rb", buffering=0) as status:
        if found := re.search(rb"\n%b:\s*(\d+)" % name.encode(), status.read()):
            return int(found[1])
    return nan
