"""Why a study's trials failed: counts by status, and an example of each with its command."""

import re
import shlex
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from conebench.config.axes import axes_of
from conebench.config.overrides import is_multirun, key_of, literal, value_of
from conebench.errors import UsageError
from conebench.reporting.conditions import UNSET, overrides
from conebench.reporting.quantities import groups, select
from conebench.reporting.results import Results, cell
from conebench.reporting.sheet import Sheet
from conebench.reporting.wording import case_name, counted
from conebench.running.judging import NOT_CHECKABLE
from conebench.running.trial import FAULTS
from conebench.schema import Config

_MOST_EXAMPLES = 12
_LIMITS = ("timeout", "threads", "memory_gb", "data_dir", "dataset")
_OUT = "results/rerun"  # another folder, so that the study's own tables stay whole


@dataclass(frozen=True)
class Example:
    """One failed trial: which it is, its residuals or traceback, and the command that reruns it."""

    heading: str
    evidence: str
    command: str


@dataclass(frozen=True)
class Failures:
    """The counts of failed trials, and an example for each solver and status."""

    sheet: Sheet
    examples: list[Example]


def unverified(results: Results) -> pd.DataFrame:
    """Return the trials that failed. `_reason` says why the study expects that, if it does.

    It may expect a solver to run out of time, and so to be killed, but no other fault.
    """
    trials = results.comparable
    failed = trials[~trials["verified"]].assign(_reason="")
    excusable = ~failed["status"].isin({*FAULTS} - {"timeout"})
    for expected in reversed(results.config.expected) if len(failed) else ():
        covered = failed.index.isin(select(results, expected.where).index)
        failed.loc[covered & excusable, "_reason"] = expected.reason
    return failed


def faulty(results: Results) -> pd.DataFrame:
    """Return the trials that ended in a fault which the study does not expect."""
    failed = unverified(results)
    return failed[failed["status"].isin(FAULTS) & failed["_reason"].eq("")]


def failures(results: Results) -> Failures | None:
    """Account for the trials that were not verified, if there are any."""
    trials = results.comparable
    failed = trials[~trials["verified"]]
    if failed.empty:
        return None
    # The library's check can pass an answer that the instance's optimum or own check refutes.
    refuted = failed["status"].eq(failed["claimed"]) & failed["false_claim"]
    unchecked = failed[results.column("verdict")].eq(NOT_CHECKABLE)
    named = failed["status"].mask(refuted, "refuted").mask(unchecked, NOT_CHECKABLE)
    failed = failed.assign(status=named)
    statuses = list(failed["status"].value_counts().index)
    rows = [
        [results.label(solver), f"{len(own)} of {trials['solver'].eq(solver).sum()}"]
        + [str(own["status"].eq(status).sum()) for status in statuses]
        + [str(own["false_claim"].sum())]
        for (solver,), own in groups(failed, ["solver"]).items()
    ]
    sheet = Sheet("Failed trials", ["solver", "failed", *statuses, "false claims"], rows, 1)
    # Crashes and false claims come first, since they are faults and the rest are results.
    kinds = groups(failed, ["solver", "status", "false_claim"]).values()
    ranked = sorted(kinds, key=lambda alike: alike["claimed"].any() > alike["false_claim"].any())
    return Failures(sheet, [_example(results, alike) for alike in ranked[:_MOST_EXAMPLES]])


def _example(results: Results, alike: pd.DataFrame) -> Example:
    trial = alike.iloc[0]
    names = [k for k in results.grid if trial["solver"] not in results.lacking.get(k, ())]
    values = [None if pd.isna(trial[name]) else trial[name] for name in names]
    case = case_name([*names, "seed"], [*values, trial["seed"]])
    what = trial["status"]
    if trial["false_claim"]:
        what = f"a false claim of {trial['claimed']}" + ", refuted," * (what == "refuted")
    heading = f"{results.label(trial['solver'])}: {what} in {counted(len(alike), 'trial')}"
    command = _rerun(results, trial, dict(zip(names, values, strict=True)))
    return Example(f"{heading}, such as {case}", _evidence(results, trial), command)


def _evidence(results: Results, trial: pd.Series) -> str:
    facts = {
        "residual {:.2e}": trial["residual"],
        "tol {:g}": trial["tol"],
        "objective off by {:.2e}": trial["error"],
        "{:.0f} iterations": trial["iterations"],
    }
    numbers = ", ".join(text.format(value) for text, value in facts.items() if pd.notna(value))
    cause = trial[results.column("traceback")] or trial["message"]
    return "\n".join(filter(None, [cause, numbers]))


def _rerun(results: Results, trial: pd.Series, case: Mapping[str, Any]) -> str:
    """Return the command that runs this trial alone."""
    config, solver, axes = results.config, trial["solver"], axes_of(results.config.grid)
    narrowed: dict[str, Any] = {}
    for name, value in case.items():
        # A table holds a list as text, and may hold 1 as 1.0.
        given = results.settings.get(name) or axes.get(name, [])
        value = next((v for v in given if cell(v) == value), value)
        value = value.item() if isinstance(value, np.generic) else value
        of_job = name not in axes and hasattr(config, name.partition(".")[0])  # of a multirun
        narrowed |= {name: value} if of_job else {f"grid.{name}": [value]}
    narrowed |= {"first_seed": int(trial["seed"]), "seeds": 1, "rerun": True, "out": _OUT}
    # The study's layout may name a tuned axis, or one that only other solvers have.
    foreign = [name for name in axes if solver in results.lacking.get(name, ())]
    if foreign or results.training:
        narrowed |= {"tune.train": None, "tune.over": [], "zip": [], "tables": [], "figures": []}
    command = results.provenance.get("command", [])
    if command and command[1:2] != ["reproduce"] and not _names_study(command):
        if command[0] == "conebench" and not is_multirun(command):  # a generator with no study
            narrowed["solvers"] = [solver]
            kept = (word for word in command if key_of(word) not in narrowed)
            return shlex.join([*kept, *(f"{k}={_plainly(v)}" for k, v in narrowed.items())])
        added = [f"{key}={literal(value)}" for key, value in narrowed.items()]
        return f"# Call run_study as before, with overrides={added!r}"

    settings: dict[str, Any] = {"quick": True} if config.quick else {}
    settings |= {f"grid.{name}": UNSET for name in foreign if name in config.stated.get("grid", ())}
    settings |= {o.key: o.value for o in overrides(results) if o.solver in (None, solver)}
    if solver not in config.stated.get("solver", {}):  # the study's files may not define it
        definition = config.solver.get(solver, {})
        keys = filter(definition.get, ("method", "function", "command", "format", "options"))
        settings |= {f"solver.{solver}.{key}": definition[key] for key in keys}
    if not config.stated:
        settings |= {"tol": config.tol, "max_iter": config.max_iter}
        settings |= {f"params.{name}": value for name, value in config.params.items()}
    unusual = (key for key in _LIMITS if getattr(config, key) != getattr(Config, key))
    settings |= {key: getattr(config, key) for key in unusual} | {"solvers": [solver]} | narrowed
    words = (f"~{k}" if v is UNSET else f"{k}={_plainly(v)}" for k, v in settings.items())
    return shlex.join(["conebench", "run", *_config_dir(command), f"study={results.name}", *words])


def _names_study(command: list[str]) -> bool:
    """Say whether a stored command is one for a shell, and not a call with Python functions."""
    return command[0] == "conebench" and any(word.startswith("study=") for word in command)


def _config_dir(command: list[str]) -> list[str]:
    """Return the flag with which the run named a folder of the user's configs."""
    words = (part for w in command for part in (w.split("=", 1) if w[:1] == "-" else [w]))
    given = (folder for flag, folder in pairwise(words) if flag in ("--config-dir", "-cd"))
    return [word for folder in given for word in ("--config-dir", folder)]


def _plainly(value: Any) -> str:
    """Write a value for Hydra, without the quotes if it reads the same without them."""
    bare = literal(value).replace("'", "")
    with suppress(UsageError):
        if re.fullmatch(r"[\w./\[\]-]+", bare, re.ASCII) and value_of("x", [f"x={bare}"]) == value:
            return bare
    return literal(value)
