"""The jobs of a Hydra multirun, gathered into one store with the swept keys as columns."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from conebench.config.compose import load_yaml, typed
from conebench.running import store
from conebench.running.fingerprint import digest
from conebench.running.trial import Record
from conebench.schema import Config
from conebench.studies.layout import with_axes

# What a job can be told apart by, besides its grid and its solvers, which are columns already.
_OF_INSTANCES = ("instance.generator", "params.", "data_dir", "dataset")
_OF_TRIALS = ("seeds", "tol", "max_iter", "criterion", "quick", "repeats", "warm_up")
_OF_RUNS = (*_OF_TRIALS, "executor.kind", "workers", "threads", "timeout", "memory_gb")


def job_folders(out: Path) -> list[Path]:
    """Return the study folders of the jobs under `out`, unless it has studies of its own."""
    if store.studies_in(out):
        return []
    found = (path.parent for path in out.glob(f"*/*/{store.PLAN}"))
    jobs = [folder for folder in found if folder.parent.name.isdecimal()]
    return sorted(jobs, key=lambda folder: int(folder.parent.name))


def gather(jobs: Sequence[Path], out: Path) -> list[Path]:
    """Write the trials of all jobs of each study into that study's folder in `out`."""
    targets = {job.name: out / job.name for job in jobs}
    for name, target in targets.items():
        with store.locked(target):
            _gather([job for job in jobs if job.name == name], target)
    return list(targets.values())


def _gather(jobs: list[Path], target: Path) -> None:
    plans = [store.read_plan(job) for job in jobs]
    configs = [typed(Config, str(job), load_yaml(job / store.CONFIG)) for job in jobs]
    swept = _swept(configs)
    keys, training = _copy_records(jobs, plans, swept, target)

    columns = {key.removeprefix("params."): values for key, values in swept.items()}
    grid = list(dict.fromkeys([*(name for plan in plans for name in plan["grid"]), *columns]))
    settings = {key: values for key, values in swept.items() if not key.startswith(_OF_INSTANCES)}
    for name, values in (axis for plan in plans for axis in plan.get("settings", {}).items()):
        settings[name] = settings.get(name, []) + values
    settings = {k: list({repr(v): v for v in values}.values()) for k, values in settings.items()}
    skipped = {name: why for plan in plans for name, why in plan["skipped"].items()}
    solvers = {name: config.solver[name] for config in configs for name in config.solvers}
    # Each job has judged the claims under its own settings.
    config = replace(configs[0], solvers=list(solvers), solver=solvers, claims=[])
    config.out = str(Path(config.out).parent)
    store.write_config(target, with_axes(config, settings | columns))
    store.write_plan(target, plans[0]["study"], grid, settings, skipped, keys, training)
    if (provenance := jobs[-1] / store.PROVENANCE).exists():
        store.write_whole(target / store.PROVENANCE, provenance.read_bytes())


def _copy_records(
    jobs: list[Path], plans: list[dict[str, Any]], swept: dict[str, list[Any]], target: Path
) -> tuple[list[str], list[str]]:
    """Add the jobs' records to the store in `target`. Return the keys of all, and of training."""
    training: list[str] = []
    records: dict[str, Record | None] = {}
    for number, (job, plan) in enumerate(zip(jobs, plans, strict=True)):
        columns = {key: values[number] for key, values in swept.items()}
        stored = {record["key"]: record for record in store.read_records(job)}
        prefix = f"{digest(columns)}-" if columns else ""
        training += (prefix + key for key in plan.get("training", ()))
        added = {name: value for name, value in columns.items() if not name.startswith("params.")}
        for key in plan["keys"]:
            own, record = prefix + key, stored.get(key)
            records[own] = record and record | {"key": own, "params": added | record["params"]}
    present = {record["key"]: record for record in store.read_records(target)}
    with store.appending(target) as append:
        for key, record in records.items():
            if record is not None and record != present.get(key):
                append(record)
    return list(records), training


def _swept(configs: list[Config]) -> dict[str, list[Any]]:
    """Return each job's value of every key in which the jobs differ."""
    flat = [dict(_flattened(asdict(config))) for config in configs]
    swept = {}
    for key in dict.fromkeys(key for settings in flat for key in settings):
        having = flat
        if key.startswith("solver."):  # a job without that solver does not differ in it
            _, solver, part, *_ = key.split(".")
            pairs = zip(flat, configs, strict=True)
            counts = part in ("options", "method", "function", "command", "format")
            having = [settings for settings, config in pairs if counts and solver in config.solvers]
        elif key not in _OF_RUNS and not key.startswith(_OF_INSTANCES):
            continue
        if len({json.dumps(settings.get(key)) for settings in having}) > 1:
            swept[key] = [settings.get(key) for settings in flat]
    return swept


def _flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in settings.items():
        if isinstance(value, dict) and not prefix.endswith(("params.", "options.")):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value
