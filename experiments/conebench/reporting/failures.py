"""Why a study's trials failed: counts by status, and an example of each with its command."""

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import pandas as pd

from conebench.composing import quoted
from conebench.reporting.conditions import overrides
from conebench.reporting.quantities import groups
from conebench.reporting.results import Results, cell
from conebench.reporting.tables import Sheet
from conebench.reporting.wording import case_name, counted

_MOST_EXAMPLES = 12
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


def failures(results: Results) -> Failures | None:
    """Account for the trials that were not verified, if there are any."""
    trials = results.comparable
    failed = trials[~trials["verified"]]
    if failed.empty:
        return None
    # The library's check can pass an answer that the instance's optimum or own check refutes.
    refuted = failed["status"].eq(failed["claimed"]) & failed["false_claim"]
    failed = failed.assign(status=failed["status"].mask(refuted, "refuted"))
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
    names = [
        name for name in results.grid if not (name in results.options and pd.isna(trial[name]))
    ]
    values = [None if pd.isna(trial[name]) else trial[name] for name in names]
    case = case_name([*names, "seed"], [*values, trial["seed"]])
    what = trial["status"] + ", a false claim," * bool(trial["false_claim"])
    heading = f"{results.label(trial['solver'])}: {what} in {counted(len(alike), 'trial')}"
    words = _rerun(results, trial, dict(zip(names, values, strict=True)))
    return Example(f"{heading}, such as {case}", _evidence(trial), shlex.join(words))


def _evidence(trial: pd.Series) -> str:
    facts = {
        "residual {:.2e}": trial["residual"],
        "tol {:g}": trial["tol"],
        "objective off by {:.2e}": trial["error"],
        "{:.0f} iterations": trial["iterations"],
    }
    numbers = ", ".join(text.format(value) for text, value in facts.items() if pd.notna(value))
    return "\n".join(filter(None, [trial["traceback"] or trial["message"], numbers]))


def _rerun(results: Results, trial: pd.Series, case: Mapping[str, Any]) -> Iterator[str]:
    """Yield the words of the command that runs this trial alone."""
    config, solver = results.config, trial["solver"]
    yield from ("conebench", "run", *_config_dir(results), f"study={results.name}")
    settings: dict[str, Any] = {"quick": True} if config.quick else {}
    settings |= {o.key: o.value for o in overrides(results) if o.solver in (None, solver)}
    if solver not in config.stated.get("solver", {}):  # the study's files may not define it
        definition = config.solver.get(solver, {})
        keys = (key for key in ("method", "function", "options") if definition.get(key))
        settings |= {f"solver.{solver}.{key}": definition[key] for key in keys}
    if not config.stated:
        settings |= {"tol": config.tol, "max_iter": config.max_iter}
        settings |= {f"params.{name}": value for name, value in config.params.items()}
    for name, value in case.items():  # a table holds a list as text, and may hold 1 as 1.0
        given = config.grid.get(name)
        listed = given if isinstance(given, list) else [given]
        settings[f"grid.{name}"] = [next((v for v in listed if cell(v) == value), value)]
    settings |= {"solvers": [solver], "seeds": trial["seed"] + 1, "timeout": config.timeout}
    unusual = {
        "threads": config.threads > 1,
        "memory_gb": config.memory_gb,
        "data_dir": config.data_dir,
    }
    settings |= {key: getattr(config, key) for key, is_set in unusual.items() if is_set}
    yield from (f"{key}={_literal(value)}" for key, value in settings.items())
    yield f"out={_OUT}"


def _config_dir(results: Results) -> list[str]:
    """Return the flag with which the run named a folder of the user's configs."""
    command = results.provenance.get("command", [])
    words = [
        part for word in command for part in (word.split("=", 1) if word[:1] == "-" else [word])
    ]
    given = (folder for flag, folder in pairwise(words) if flag in ("--config-dir", "-cd"))
    return [word for folder in given for word in ("--config-dir", folder)]


def _literal(value: Any) -> str:
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, str):
        return (
            value
            if value.isidentifier()
            and value.isascii()
            and value.lower() not in ("null", "true", "false", "inf", "nan")
            else quoted(value)
        )
    if isinstance(value, list):
        return f"[{','.join(map(_literal, value))}]"
    if isinstance(value, dict):
        return "{" + ",".join(f"{k}:{_literal(v)}" for k, v in value.items()) + "}"
    return "null" if value is None else repr(value).lower()
