"""Run the trials that a study's folder does not hold yet, and store each as it arrives."""

import json
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Protocol

from rich.console import Console

from conebench.config.compose import Study
from conebench.errors import UsageError, UsageWarning
from conebench.running import store
from conebench.running.curves import CURVE, traced
from conebench.running.plan import Plan
from conebench.running.progress import progress_bar
from conebench.running.provenance import provenance, shown_path, usable_cores, without_paths
from conebench.running.trial import FAULTS, SKIPPED, Record, Trial
from conebench.schema import Config, ExecutorKind, InstanceConfig


class Executor(Protocol):
    """Runs trials somewhere."""

    def run(self, trials: Iterable[Trial], workers: int) -> Iterator[Record]:
        """Yield each trial's record as it finishes."""

    def close(self) -> None:
        """End the workers."""


class Runner:
    """Runs studies one after another, keeping the workers between them where it can."""

    def __init__(self, console: Console, command: list[str], *, announces: bool = True) -> None:
        self._console, self._command, self._announces = console, command, announces
        self._executor: Executor | None = None
        self._settings: tuple[Any, ...] = ()
        self._capacity = 0
        self._fresh: set[tuple[Path, str]] = set()

    def run(self, study: Study, plan: Plan, folder: Path) -> int:
        """Complete the store in `folder`, whose lock the caller holds. Count the trials run."""
        config = study.config
        latest = _latest(plan.trials, folder)
        answers = store.Answers(folder)
        # A study that tunes comes twice, and its training must not run again under `rerun`.
        unrun = (t for t in plan.trials if not (plan.training and (folder, t.key) in self._fresh))
        missing = [t for t in unrun if _is_due(t, latest.get(t.key), answers, config)]
        self._fresh.update((folder, key) for key in plan.training)
        workers = config.workers or usable_cores()
        executor = self._executor_for(config, workers) if missing else None
        keys = [trial.key for trial in plan.trials]
        skipped = {without_paths(name): without_paths(why) for name, why in plan.skipped.items()}
        store.write_config(folder, _shown(study))
        store.write_plan(folder, study.name, plan.grid, plan.settings, skipped, keys, plan.training)
        if missing or not (folder / store.PROVENANCE).exists():
            methods = {trial.setup.method or "" for trial in plan.trials}
            facts = provenance(
                self._command, config.threads, plan.versions, study.home, folder.parent, methods
            )
            for text in facts["blas_warnings"]:
                warnings.warn(text, UsageWarning, stacklevel=1)
            store.write_whole(folder / store.PROVENANCE, json.dumps(facts, indent=1) + "\n")
        stored = len(keys) - len(missing)
        if self._announces:
            self._console.print(f"{study.name}: {len(missing)} trials to run, {stored} stored")
        bar = progress_bar(self._console, study.name, stored)
        with store.appending(folder) as append, bar as advance:
            for record in executor.run(missing, workers) if executor else ():
                texts = record.keys() & {"message", "traceback"}
                record |= {name: without_paths(record[name]) for name in texts}
                if not _is_still_absent(record, latest.get(record["key"], {})):
                    append(record)
                advance(len(keys))
        return len(missing)

    def trace(self, study: Study, trials: list[Trial], folder: Path) -> None:
        """Add a convergence curve to the record of each of these trials that lacks one."""
        config, keys = study.config, {trial.key for trial in trials}
        records = {r["key"]: r for r in store.read_records(folder) if r["key"] in keys}
        stored = ((trial, records[trial.key]) for trial in trials)
        due = [
            (t, r) for t, r in stored if r["status"] != SKIPPED and CURVE not in r.get("series", ())
        ]
        if not due:
            return
        if self._announces:
            self._console.print(f"{study.name}: {len(due)} curves to trace")
        workers = config.workers or usable_cores()
        run = partial(self._executor_for(config, workers).run, workers=workers)
        with store.appending(folder) as append, progress_bar(self._console, study.name) as advance:
            for record in traced(due, run, 4 * workers):
                append(record)
                advance(len(due))

    def sampled_measures(self, study: Study, plan: Plan) -> set[str] | None:
        """Return the measures of each solver's first trial, or None if one gives no answer.

        A trial that is not stored runs for this purpose alone.
        """
        config = study.config
        first = {trial.setup.solver: trial for trial in reversed(plan.trials)}.values()
        records = list(_latest(first, Path(config.out, study.name)).values())
        stored = {record["key"] for record in records}
        if unrun := [trial for trial in first if trial.key not in stored]:
            workers = config.workers or usable_cores()
            records += self._executor_for(config, workers).run(unrun, workers)
        if not records or not all("measures" in record for record in records):
            return None
        return {name for record in records for name in record["measures"]}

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


def _latest(trials: Iterable[Trial], folder: Path) -> dict[str, Record]:
    """Return the last record of each of these trials that has one, without its series' data."""
    keys = {trial.key for trial in trials}
    records = (record for record in store.read_records(folder) if record["key"] in keys)
    return {r["key"]: r | {"series": "history" in r.get("series", ())} for r in records}


def _is_due(trial: Trial, record: Record | None, answers: store.Answers, config: Config) -> bool:
    """Say whether a trial has no record, or one that a new run might improve or complete."""
    if record is None or config.rerun:
        return True
    answer = record.get("answer", "")  # None if it has no form that can be stored
    lacks_answer = "claimed" in record and answer is not None and answer not in answers
    return (
        (record["status"] in ("timeout", "time_limit") and record["timeout"] < trial.setup.timeout)
        or record.get("missing_peer", False)
        or (config.retry and record["status"] in FAULTS)
        or (trial.keeps_series and "claimed" in record and not record["series"])
        or (trial.keeps_answer(record["verified"]) and lacks_answer)
    )


def _is_still_absent(record: Record, stored: Record) -> bool:
    """Say whether a record only repeats that its solver lacks a peer."""
    both = "missing_peer" in record and "missing_peer" in stored
    return both and record["message"] == stored["message"]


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
    lists = (key for key in ("requires", "depends_on", "command") if definition.get(key))
    return definition | {key: list(map(without_paths, definition[key])) for key in lists}
