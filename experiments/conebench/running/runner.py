"""Run the trials that a study's folder does not hold yet, and store each as it arrives."""

import json
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Protocol

from rich.console import Console
from rich.markup import escape
from rich.progress import MofNCompleteColumn, Progress

from conebench.composing import Study
from conebench.errors import UsageError, UsageWarning
from conebench.running import store
from conebench.running.plan import Plan
from conebench.running.provenance import provenance, shown_path, usable_cores, without_paths
from conebench.running.trial import FAULTS, Record, Trial
from conebench.schema import Config, ExecutorKind, InstanceConfig


class Executor(Protocol):
    """Runs trials somewhere."""

    def run(self, trials: Iterable[Trial], workers: int) -> Iterator[Record]:
        """Yield each trial's record as it finishes."""

    def close(self) -> None:
        """End the workers."""


class Runner:
    """Runs studies one after another, keeping the workers between them where it can."""

    def __init__(self, console: Console, command: list[str]) -> None:
        self._console, self._command = console, command
        self._executor: Executor | None = None
        self._settings: tuple[Any, ...] = ()
        self._capacity = 0

    def run(self, study: Study, plan: Plan, folder: Path) -> None:
        """Complete the store in `folder`, whose lock the caller holds."""
        config = study.config
        missing = _missing(plan.trials, folder, config.retry)
        missing = plan.trials if config.rerun else missing
        workers = config.workers or usable_cores()
        executor = self._executor_for(config, workers) if missing else None
        keys = [trial.key for trial in plan.trials]
        skipped = {without_paths(name): without_paths(why) for name, why in plan.skipped.items()}
        store.write_config(folder, _shown(study))
        store.write_plan(folder, study.name, plan.grid, plan.settings, skipped, keys)
        if missing or not (folder / store.PROVENANCE).exists():
            facts = provenance(
                self._command, config.threads, plan.versions, study.home, folder.parent
            )
            store.write_whole(folder / store.PROVENANCE, json.dumps(facts, indent=1) + "\n")
        stored = len(keys) - len(missing)
        self._console.print(f"{study.name}: {len(missing)} trials to run, {stored} stored")
        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        bar = Progress(*columns, console=self._console, transient=True, refresh_per_second=2)
        bar.disable = not self._console.is_terminal
        with store.appending(folder) as append, bar:
            task = bar.add_task(escape(study.name), total=len(keys), completed=stored)
            for record in executor.run(missing, workers) if executor else ():
                texts = record.keys() & {"message", "traceback"}
                append(record | {name: without_paths(record[name]) for name in texts})
                bar.advance(task)

    def close(self) -> None:
        """End the workers."""
        executor, self._executor = self._executor, None
        if executor is not None:
            executor.close()

    def _executor_for(self, config: Config, workers: int) -> Executor:
        settings = (config.executor, config.threads, config.memory_gb)
        if self._executor is None or settings != self._settings or workers > self._capacity:
            self.close()
            self._executor = _new_executor(config, workers)
            self._settings, self._capacity = settings, workers
        return self._executor


def _new_executor(config: Config, workers: int) -> Executor:
    # Only a run loads these, so that the other commands need nothing of a POSIX system.
    from conebench.running.local import LocalExecutor
    from conebench.running.worker import memory_caveat

    if config.executor.address is None and (caveat := memory_caveat(config.memory_gb)):
        warnings.warn(caveat, UsageWarning, stacklevel=1)
    if config.executor.kind is ExecutorKind.local and config.executor.address is None:
        return LocalExecutor(workers, config.threads, config.memory_gb)
    if find_spec("distributed") is None:
        raise UsageError("executor=dask needs dask.distributed, which the extra 'cluster' installs")
    from conebench.running.cluster import DaskExecutor

    return DaskExecutor(workers, config.threads, config.memory_gb, config.executor.address)


def _missing(trials: list[Trial], folder: Path, retry: bool) -> list[Trial]:
    """Return the trials with no record, or with one that more time or a retry might improve."""
    wanted, done = {trial.key: trial for trial in trials}, {}
    for record in store.read_records(folder):
        if trial := wanted.get(record["key"]):
            timed_out = record["status"] in ("timeout", "time_limit")
            done[trial.key] = not (
                (timed_out and record["timeout"] < trial.setup.timeout)
                or record.get("missing_peer", False)
                or (retry and record["status"] in FAULTS)
                or (trial.keeps_series and "claimed" in record and "series" not in record)
            )
    return [trial for trial in trials if not done.get(trial.key)]


def _shown(study: Study) -> Config:
    """Return the config with each solver's definition, and no path or address of this machine."""
    config = study.config
    stated = config.stated | {
        "instance": _without_folders(config.stated.get("instance", {})),
        "solver": {k: _without_folders(v) for k, v in config.stated.get("solver", {}).items()},
    }
    return replace(
        config,
        instance=InstanceConfig(**_without_folders(asdict(config.instance))),
        solver={name: _without_folders(asdict(solver)) for name, solver in study.solvers.items()},
        stated=stated,
        out=shown_path(config.out),
        data_dir=config.data_dir and shown_path(config.data_dir),
        executor=replace(config.executor, address=config.executor.address and "..."),
    )


def _without_folders(definition: dict[str, Any]) -> dict[str, Any]:
    lists = definition.keys() & {"requires", "depends_on"}
    return definition | {key: list(map(without_paths, definition[key])) for key in lists}
