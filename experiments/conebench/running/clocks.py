"""The time that a call takes, in this process and in every process that it starts."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from time import perf_counter, process_time
from typing import Any, NamedTuple

import numpy as np
import psutil

from conesolve.support import children_cpu_s

_KERNEL_DATA = np.ones((48, 48))
_CALIBRATION_HOLDS_S = 0.005  # a host's slow spells last much longer


class Timed(NamedTuple):
    """What a call returned, with its CPU time and its wall time in seconds."""

    value: Any
    cpu: float
    wall: float


def timed(call: Callable[[], Any]) -> Timed:
    """Make a call and time it."""
    others = children_cpu_s() + _living()
    wall, cpu = perf_counter(), process_time()
    value = call()
    cpu, wall = process_time() - cpu, perf_counter() - wall
    return Timed(value, cpu + max(0.0, children_cpu_s() + _living() - others), wall)


def calibrate() -> float:
    """Time a fixed kernel. On a shared host it shows how fast the core is at this moment.

    Trials that take less time than a calibration holds share one.
    """
    return _kernel_seconds(perf_counter() // _CALIBRATION_HOLDS_S)


@lru_cache(maxsize=1)
def _kernel_seconds(period: float) -> float:
    def kernel() -> float:
        started = perf_counter()
        for row in _KERNEL_DATA[:12]:
            (row * row + row).dot(_KERNEL_DATA)
        _KERNEL_DATA.dot(_KERNEL_DATA)
        return perf_counter() - started

    return min(kernel() for _ in range(3))


def has_children() -> bool:
    """Say cheaply whether a process that this one started may still be there."""
    if sys.platform == "linux":
        try:
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        except ChildProcessError:
            return False
    return True


def descendants() -> list[psutil.Process]:
    """Return those processes, such as a pool. Listing them takes longer than a small trial."""
    return psutil.Process().children(recursive=True) if has_children() else []


def _living() -> float:
    """Return the CPU time of the `descendants`."""
    total = 0.0
    for child in descendants():
        with suppress(psutil.Error):
            total += sum(child.cpu_times()[:4])  # its own, and that of its ended children
    return total
