"""The process of one side. It runs studies, and then single trials of them on request.

It is run as a script, with the side's own conebench, which may be that of an earlier release. So it
uses only what every release has: `cli.main`, `Runner.run` and `LocalExecutor`.
"""

import io
import multiprocessing
import os
import random
import sys
from contextlib import redirect_stderr, suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from typing import Any

from conebench.cli import main
from conebench.running.local import LocalExecutor
from conebench.running.runner import Runner

_HASH_SEED = os.environ.get("PYTHONHASHSEED")


class Server:
    """The requests of a `Side`. A trial is given by its place in the latest study's plan."""

    def __init__(self) -> None:
        self._config: Any = None
        self._trials: list[Any] = []
        self._worker: LocalExecutor | None = None

    def run_study(self, arguments: list[str]) -> tuple[int, str]:
        """Do `conebench run`, and return its exit code and what it wrote to stderr."""
        usual = Runner.run

        def run(runner: Runner, study: Any, plan: Any, *rest: Any, **named: Any) -> Any:
            self._config, self._trials = study.config, plan.trials
            return usual(runner, study, plan, *rest, **named)

        Runner.run = run  # type: ignore[method-assign, assignment]  # no release returns its plan
        try:
            with redirect_stderr(io.StringIO()) as errors:
                return main(["run", *arguments]), errors.getvalue()
        finally:
            Runner.run = usual  # type: ignore[method-assign]

    def call(self, position: int, layout: int, shared_core: int | None) -> dict[str, Any]:
        """Call a trial's solver once, and return the record. Warm-ups and repeats are requests.

        `layout` seeds the padding, and a new worker's hashes. With `shared_core`, which counts
        round the usable ones, the call has half of that core and so twice the time limit.
        """
        trial = self._trials[position]
        once = {"repeats": 1, "warm_up": False} if hasattr(trial.setup, "repeats") else {}
        timeout = trial.setup.timeout * (1 if shared_core is None else 2)
        setup = replace(trial.setup, timeout=timeout, **once)
        vars(setup)["padding"] = _padding(layout)  # it goes to the worker, and outlasts the call
        if self._worker is None:
            os.environ["PYTHONHASHSEED"] = _HASH_SEED or str(layout)
            self._worker = LocalExecutor(1, self._config.threads, self._config.memory_gb)
        if shared_core is not None:
            _pin_worker(shared_core)
        (record,) = self._worker.run([replace(trial, setup=setup, keeps_series=False)], 1)
        return {name: v for name, v in record.items() if isinstance(v, float | int | str)}

    def end_worker(self) -> None:
        """End the worker, so that the next call starts another."""
        worker, self._worker = self._worker, None
        if worker is not None:
            worker.close()


def _pin_worker(core: int) -> None:
    cores = sorted(os.sched_getaffinity(0))
    for worker in multiprocessing.active_children():
        with suppress(OSError):
            os.sched_setaffinity(worker.pid or 0, [cores[core % len(cores)]])


def _padding(seed: int) -> list[bytes]:
    """Return blocks of random size, which move a call's arrays to other addresses.

    An array's alignment changes the speed of BLAS by several per cent, and a process would keep the
    same one through all of its calls.
    """
    sizes = random.Random(seed)
    return [bytes(round(2 ** sizes.uniform(9, 17))) for _ in range(24)]


if __name__ == "__main__":
    connection, server = Connection(int(sys.argv[1])), Server()
    with suppress(EOFError, ConnectionError):  # the command has gone
        while True:
            request, arguments = connection.recv()
            connection.send(getattr(server, request)(*arguments))
    server.end_worker()
