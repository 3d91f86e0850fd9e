"""Whether a run kept to the settings for which its study states its claims."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from conebench.config.axes import axes_of, setting
from conebench.config.report_schema import Claim
from conebench.reporting.results import Results, cell
from conebench.reporting.wording import listed, shown

UNSET = "its default"

_OF_SOLVERS = ("tol", "max_iter", "criterion", "solver.")


class Override(NamedTuple):
    """A key whose value in a run is not the study's. It concerns one solver, or all."""

    key: str
    stated: Any
    value: Any
    solver: str | None = None


def overrides(results: Results) -> list[Override]:
    """List what a run changed apart from its grid. A store of release 0.1.0 does not tell."""
    config, stated = results.config, results.config.stated
    if not stated:
        return []
    found = [Override(key, stated[key], getattr(config, key)) for key in ("tol", "max_iter")]
    found.append(Override("criterion", stated.get("criterion", "strict"), config.criterion))
    generator = stated["instance"]["generator"]
    found.append(Override("instance.generator", generator, config.instance.generator))
    found += _entries("params", stated["params"], config.params)
    for name, was in stated["solver"].items():
        now, key = config.solver.get(name, was), f"solver.{name}"
        for part in ("method", "function", "command", "format"):
            found.append(Override(f"{key}.{part}", was.get(part), now.get(part), name))
        found += _entries(f"{key}.options", was["options"], now["options"], name)
        found += _entries(f"{key}.grid", was.get("grid", {}), now.get("grid", {}), name)
    varied = {*results.grid, *map(setting, (*results.grid, *config.tune.over))}
    return [
        o
        for o in found
        if o.stated != o.value
        and (".grid." in o.key or varied.isdisjoint([o.key, o.key.rpartition(".")[2]]))
    ]


def as_stated(results: Results, claim: Claim) -> tuple[Results, dict[str, pd.Index]]:
    """Return the results that can test a claim, and the trials left out.

    Those are grouped by the setting that they lack, in words: ``tol = 1e-08, not 1e-06``.
    """
    trials, changed = results.trials, {}
    for override in overrides(results):
        concerned = trials["solver"].eq(override.solver) | (override.solver is None)
        was, now = _worded(override.stated), _worded(override.value)
        changed[f"{override.key} = {was}, not {now}"] = trials.index[concerned]
    for name in axes_of(results.config.grid) if results.config.stated else ():
        for (solver,), own in trials.groupby(["solver"], sort=False):
            values = _stated_values(results, name, str(solver), claim.where, claim.over)
            known = _has_one_of(results, own, name, values)
            words = f"{name} = {listed(map(_worded, values)) if values else UNSET}"
            changed[words] = own.index[~known].union(changed.get(words, own.index[:0]))
    if left_out := {index for indices in changed.values() for index in indices}:
        results = replace(results, trials=trials.drop(index=list(left_out)))
    return results, changed


def is_as_published(results: Results, trials: pd.DataFrame) -> bool:
    """Say whether trials have the values that the study states on each axis of solver settings.

    An axis by which the paper's table is arranged needs no such test.
    """
    config = results.config
    # A multirun's columns also tell how jobs ran, by `threads` or `seeds`, which changes no count.
    axes = (k for k in results.settings if k in config.grid or k.startswith(_OF_SOLVERS))
    return not config.stated or all(
        _has_one_of(results, own, name, _stated_values(results, name, str(solver))).all()
        for name in axes
        if name not in config.published.by
        for solver, own in trials.groupby("solver", sort=False)
    )


def _has_one_of(results: Results, own: pd.DataFrame, name: str, values: list[Any]) -> pd.Series:
    """Mark the trials of one solver that have one of `values` on an axis, or that lack the axis."""
    if own["solver"].iloc[0] in results.lacking.get(name, ()):
        return pd.Series(True, own.index)
    return own[name].isin([cell(value) for value in values]) | (own[name].isna() & (None in values))


def _entries(
    group: str, stated: dict[str, Any], given: dict[str, Any], solver: str | None = None
) -> Iterator[Override]:
    for name in stated | given:
        was, now = (side.get(name, UNSET) for side in (stated, given))
        yield Override(f"{group}.{name}", was, now, solver)


def _stated_values(
    results: Results, name: str, solver: str, *selections: Mapping[str, Any]
) -> list[Any]:
    """Return the values of an axis that the study, the paper's table or a selection names."""
    stated = results.config.stated
    options = stated["solver"].get(solver, {}).get("options", {})
    limits = {key: stated[key] for key in ("tol", "max_iter") if stated[key] is not None}
    fixed = limits | options | stated["params"]
    axes = axes_of(stated["grid"])
    key = setting(name.removeprefix(f"solver.{solver}.options."))  # as a multirun names an option
    values = [fixed[key]] if key in fixed and name not in axes else []
    for named in (axes, *selections, results.config.published.where):
        given = named.get(name, [])
        values += [v for v in (given if isinstance(given, list) else [given]) if v not in values]
    return values


def _worded(value: Any) -> str:
    return UNSET if value is None else shown(value)
