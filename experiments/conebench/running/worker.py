"""A worker process: how it starts, what confines it, and how it ends.

This module imports no numerical library, so that thread counts are set before one loads.
"""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from multiprocessing.context import SpawnContext, SpawnProcess
from pathlib import Path
from types import ModuleType

import psutil

from conebench.running.trial import Record, Trial

LEFT_QUIETLY = 256
"""Stands for the exit code 0 of a worker."""

_THREAD_VARIABLES = ("OMP", "OPENBLAS", "MKL", "BLIS", "RAYON")
_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36
_starting = threading.Lock()
_warm: set[tuple[object, ...]] = set()


class _Process(SpawnProcess):
    _swept = False

    def start(self) -> None:
        """Start from anywhere: an unguarded script, a Dask worker or a joblib worker."""
        with _starting:
            if multiprocessing.get_start_method(allow_none=True) == "loky":
                multiprocessing.set_start_method("spawn", force=True)  # the child knows no loky
            main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
            # A daemon may have no children, lest they be orphaned. Ours die with it.
            flags = vars(multiprocessing.current_process())["_config"]
            is_daemon, flags["daemon"] = flags.get("daemon", False), False
            try:
                super().start()
            finally:
                sys.modules["__main__"], flags["daemon"] = main, is_daemon

    @property
    def exitcode(self) -> int | None:
        """Take any end for a fault. The pool would wait on for a worker that left with code 0."""
        code = super().exitcode
        if code is not None and not self._swept:
            self._swept = True
            self._kill_group()
        return LEFT_QUIETLY if code == 0 else code

    def terminate(self) -> None:
        """Kill the worker with all that it started. Native code would not hear SIGTERM."""
        descendants: list[psutil.Process] = []
        with suppress(psutil.Error):
            descendants = (
                psutil.Process(self.pid).children(recursive=True) if self.is_alive() else []
            )
        self._kill_group()
        self.kill()
        for process in descendants:  # those that have left the group, or all if there are no groups
            with suppress(psutil.Error):
                process.kill()

    def _kill_group(self) -> None:
        if self.pid is not None and hasattr(os, "killpg"):
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.pid, signal.SIGKILL)


class WorkerContext(SpawnContext):
    """The multiprocessing context of workers."""

    Process = _Process


def prepare(parent: int, threads: int, memory_gb: float | None) -> None:
    """Confine this worker, and load the libraries before any trial's clock starts."""
    die_with(parent)
    if hasattr(os, "setpgid"):
        os.setpgid(0, 0)
    if sys.platform == "linux":  # a solver's orphans stay ours, to be timed and killed
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    os.environ.update({f"{name}_NUM_THREADS": str(threads) for name in _THREAD_VARIABLES})
    os.environ["VECLIB_MAXIMUM_THREADS"] = str(threads)
    _limit("RLIMIT_CORE", 0)
    with suppress(OSError):  # if memory runs out, the kernel should pick a worker, not the run
        Path("/proc/self/oom_score_adj").write_text("1000", encoding="ascii")

    from threadpoolctl import threadpool_limits

    from conebench.running.measuring import libraries, machine

    libraries(), machine(), threadpool_limits(threads)
    if memory_gb is not None:
        _limit("RLIMIT_AS", int(memory_gb * 2**30))


def memory_caveat(memory_gb: float | None) -> str | None:
    """Say why a limit on memory would not hold here, if it would not."""
    if memory_gb is None:
        return None
    if sys.platform != "linux":
        return "memory_gb has no effect, since only Linux enforces it"
    hard = psutil.Process().rlimit(psutil.RLIMIT_AS)[1]
    if hard != psutil.RLIM_INFINITY and memory_gb * 2**30 > hard:
        return f"memory_gb is above this system's hard limit, so that holds: {hard / 2**30:.3g} GB"
    return None


def _limit(name: str, most: int) -> None:
    """Lower one of this process's limits, where the system allows it."""
    with suppress(ImportError, OSError, OverflowError, ValueError):
        import resource

        resource.setrlimit(getattr(resource, name), (most, most))


def work(trial: Trial) -> Record | None:
    """Run a trial. If its solver is new to this worker, only warm that up and return None.

    The trial is then sent again, so the warm-up takes nothing from its time limit.
    """
    from conebench.running.calls import warm_up
    from conebench.running.measuring import measure

    setup = trial.setup
    solver = (setup.generator, setup.solver, setup.method, setup.function)
    if setup.warm_up and solver not in _warm and warm_up(trial):
        _warm.add(solver)
        return None
    return measure(trial)


def die_with(parent: int) -> None:
    """End this process when its parent does, however that ends."""

    def watch() -> None:
        while os.getppid() == parent and psutil.pid_exists(parent):
            time.sleep(0.5)
        os._exit(1)

    # The kernel's signal also stops native code that holds the GIL and so starves the thread.
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.Thread(target=watch, daemon=True).start()
