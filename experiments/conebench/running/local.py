"""Trials in worker processes on this machine. A fault costs only its trial."""

import os
import signal
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from itertools import islice
from queue import SimpleQueue

from pebble import ProcessExpired, ProcessPool

from conebench.errors import RunStopped
from conebench.running.trial import Record, Trial
from conebench.running.worker import LEFT_QUIETLY, WorkerContext, prepare, work


class LocalExecutor:
    """A pool of workers, each with `threads` BLAS threads and at most `memory_gb` of memory."""

    def __init__(self, workers: int, threads: int, memory_gb: float | None) -> None:
        self._workers = workers
        self._pool = ProcessPool(
            workers,
            initializer=prepare,
            initargs=[os.getpid(), threads, memory_gb],
            context=WorkerContext(),
        )

    def run(self, trials: Iterable[Trial], workers: int) -> Iterator[Record]:
        """Yield each trial's record as it finishes, with at most `workers` running at once."""
        done: SimpleQueue[Future[Record | None]] = SimpleQueue()
        running: dict[Future[Record | None], Trial] = {}
        waiting = iter(trials)
        # A short queue keeps the workers busy, unless some of them are meant to stay idle.
        window = workers if workers < self._workers else 4 * workers

        def send(trial: Trial) -> None:
            future = self._pool.schedule(work, [trial], timeout=trial.kill_after)
            running[future] = trial
            future.add_done_callback(done.put)

        while True:
            for trial in islice(waiting, window - len(running)):
                send(trial)
            if not running:
                return
            finished = done.get()
            trial = running.pop(finished)
            if (record := _record(trial, finished)) is None:  # it served as a warm-up
                send(trial)
            else:
                yield record

    def close(self) -> None:
        """Kill the workers."""
        self._pool.stop()
        self._pool.join()


def _record(trial: Trial, future: Future[Record | None]) -> Record | None:
    try:
        return future.result()
    except TimeoutError:
        return trial.record("timeout", message=f"killed after {trial.kill_after:g} s")
    except ProcessExpired as death:
        if death.exitcode >= 0:
            code = 0 if death.exitcode == LEFT_QUIETLY else death.exitcode
            return trial.record("crashed", message=f"the worker exited with code {code}")
        name = signal.Signals(-death.exitcode).name
        hint = ", which is how the system ends a process when memory runs out"
        message = f"the worker died of {name}{hint if name == 'SIGKILL' else ''}"
        return trial.record("crashed", message=message)
    except RuntimeError as error:
        raise RunStopped(f"the worker pool broke: {error}") from error
