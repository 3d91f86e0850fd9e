"""A result folder, read into DataFrames."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from conebench.config.compose import load_yaml, typed
from conebench.errors import UsageError
from conebench.running import store
from conebench.running.trial import COLUMNS, SKIPPED, YIELDING, Record
from conebench.schema import Config
from conebench.studies.multirun import gather, job_folders

_ASIDE = "trial."


@dataclass(frozen=True)
class Results:
    """The stored trials of one study's latest plan.

    Attributes
    ----------
    grid, params
        The names of the parameters that vary, and of all of them.
    trials
        One row per trial, in the plan's order.
    series
        The tables for figures, by row of `trials`.
    skipped
        The reason for each solver that could not run.
    missing
        The number of planned trials with no record.
    settings
        The values of each axis of the grid that is a setting of solvers.
    damaged
        The numbers of the store's lines that are no records.
    training
        The rows of `trials` by which settings were chosen.
    digests
        The digest of each row's instance.
    """

    folder: Path
    name: str
    config: Config
    provenance: dict[str, Any]
    grid: list[str]
    params: list[str]
    trials: pd.DataFrame
    series: dict[int, dict[str, dict[str, list[Any]]]]
    skipped: dict[str, str]
    missing: int
    settings: dict[str, list[Any]]
    damaged: Sequence[int] = ()
    training: Sequence[int] = ()
    digests: dict[int, str] = field(default_factory=dict)

    def label(self, solver: str) -> str:
        """Return the name under which a solver is shown."""
        return self.config.solver.get(solver, {}).get("label") or solver

    def axis_label(self, name: str) -> str:
        """Return the name under which a parameter, a setting or a measure is shown."""
        return self.config.labels.get(name, name)

    def column(self, name: str) -> str:
        """Return the name of one of the harness's columns, which may have given way to a user's."""
        return _ASIDE + name if _ASIDE + name in self.trials else name

    @cached_property
    def machines(self) -> list[str]:
        """The machines that ran the trials, the one that ran most first."""
        return [name for name in self.trials["machine"].value_counts().index if name]

    @cached_property
    def comparable(self) -> pd.DataFrame:
        """The trials that ran, with the times of all machines but the first left out."""
        trials = self.trials[self.trials["status"] != SKIPPED].copy()
        times = [name for name in trials if name.endswith("_s") and name not in self.params]
        trials.loc[trials["machine"].isin(self.machines[1:]), times] = float("nan")
        return trials

    @cached_property
    def lacking(self) -> dict[str, list[str]]:
        """For each setting in the grid, the solvers that do not have it and so ran once."""
        has = self.trials[list(self.settings)].notna().groupby(self.trials["solver"]).any()
        return {name: list(has.index[~has[name]]) for name in self.settings}

    @cached_property
    def spread_out(self) -> pd.DataFrame:
        """The comparable trials, with those that lack a setting repeated for each of its values."""
        trials = self.comparable
        for name, solvers in self.lacking.items():
            once = trials["solver"].isin(solvers)
            if once.any() and name in self.grid:
                values = map(cell, self.settings[name])
                copies = [trials[once].assign(**{name: value}) for value in values]
                trials = pd.concat([trials[~once], *copies]).sort_index(kind="stable")
        return trials


def load_trials(folder: str | Path) -> pd.DataFrame:
    """Read stored trials.

    Parameters
    ----------
    folder
        A result folder, one study's folder in it, or the parent folder of a multirun's jobs.

    Returns
    -------
    DataFrame
        The rows of `trials.csv`, for every study in the folder.

    Raises
    ------
    UsageError
        If the folder holds no results, or results of a later release.
    """
    with TemporaryDirectory() as scratch:  # reading must not write to the folder
        gathered = gather(job_folders(Path(folder)), Path(scratch))
        studies = [load(path).trials for path in gathered or study_folders(Path(folder))]
    return pd.concat(studies, ignore_index=True)


def study_folders(folder: Path) -> list[Path]:
    """Return the study folders in `folder`, or itself if it is one."""
    if found := store.studies_in(folder):
        return found
    raise UsageError(f"{folder} holds no results" if folder.is_dir() else f"{folder} is no folder")


def paired_studies(folders: Sequence[Path]) -> list[dict[str, Results]]:
    """Read each result folder's studies, by the names that pair them across the folders.

    That is a study's own name, or that of its subfolder if one folder holds the study twice.
    """
    loaded = [[load(path) for path in study_folders(folder)] for folder in folders]
    counts = (Counter(results.name for results in each) for each in loaded)
    repeated = {name for count in counts for name in count if count[name] > 1}
    return [
        {(r.folder.resolve().name if r.name in repeated else r.name): r for r in each}
        for each in loaded
    ]


def load(folder: Path) -> Results:
    """Read one study's folder."""
    plan = store.read_plan(folder)
    config = typed(Config, str(folder / store.CONFIG), load_yaml(folder / store.CONFIG))
    position = {key: index for index, key in enumerate(plan["keys"])}
    rows, series, digests, params = {}, {}, {}, dict.fromkeys(plan["grid"])
    taken: set[str] = set()
    damaged: list[int] = []
    for record in store.read_records(folder, damaged.append):
        if (index := position.get(record["key"])) is not None:
            rows[index] = _row(plan["study"], record)
            params |= dict.fromkeys(record["params"])
            taken.update(record["params"], record.get("measures", ()))
            if isinstance(record.get("instance_digest"), str):
                digests[index] = record["instance_digest"]
            if "series" in record:
                series[index] = record["series"]
    order = sorted(rows)
    trials = pd.DataFrame([rows[index] for index in order], index=order)
    trials = trials.rename(columns={_ASIDE + k: k for k in YIELDING if k not in taken})
    columns = {k: _ASIDE + k if k in YIELDING and k in taken else k for k in COLUMNS}
    # `tol` may be both a parameter and a column.
    leading = list(dict.fromkeys(["study", "solver", "seed", *params, *columns.values()]))
    trials = trials.reindex(columns=[*leading, *(name for name in trials if name not in leading)])
    for name, column in columns.items():
        values = trials[column]
        if name in store.TEXTS:
            trials[column] = values.astype(object).fillna("").astype(str)
        else:
            trials[column] = values.eq(True) if name in store.FLAGS else pd.to_numeric(values)
    training = [position[key] for key in plan.get("training", ())]
    if training and "training" not in trials:
        trials["training"] = trials.index.isin(training)
    return Results(
        folder=folder,
        name=plan["study"],
        config=config,
        provenance=store.read_json(path) if (path := folder / store.PROVENANCE).exists() else {},
        grid=plan["grid"],
        params=list(params),
        trials=trials,
        series=series,
        skipped=plan["skipped"],
        missing=len(position) - len(rows),
        settings=plan.get("settings", {}),
        damaged=damaged,
        training=training,
        digests=digests,
    )


def cell(value: Any) -> Any:
    """Return a parameter's value in a form that can be grouped by."""
    return json.dumps(value, sort_keys=True) if isinstance(value, list | dict) else value


def _row(study: str, record: Record) -> dict[str, Any]:
    row = {"study": study, "solver": record["solver"], "seed": record["seed"]}
    row |= {name: cell(value) for name, value in record["params"].items()}
    for name in filter(record.__contains__, COLUMNS):
        value = record[name] if name in store.TEXTS else store.number(record[name])
        row[_ASIDE + name if name in YIELDING else name] = value
    return row | {name: store.number(value) for name, value in record.get("measures", {}).items()}
