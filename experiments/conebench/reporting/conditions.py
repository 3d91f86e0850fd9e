"""Whether a run kept to the settings for which its study states its claims."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from conebench.axes import axes_of, setting
from conebench.report_schema import Claim
from conebench.reporting.results import Results, cell
from conebench.reporting.wording import listed, shown

UNSET = "its default"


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
    generator = stated["instance"]["generator"]
    found.append(Override("instance.generator", generator, config.instance.generator))
    found += _entries("params", stated["params"], config.params)
    for name, was in stated["solver"].items():
        now, key = config.solver.get(name, was), f"solver.{name}"
        found += [Override(f"{key}.{k}", was[k], now[k], name) for k in ("method", "function")]
        found += _entries(f"{key}.options", was["options"], now["options"], name)
    varied = {*results.grid, *map(setting, results.grid)}
    return [
        o
        for o in found
        if o.stated != o.value and varied.isdisjoint([o.key, o.key.rpartition(".")[2]])
    ]


def as_stated(results: Results, claim: Claim) -> tuple[Results, dict[str, pd.Index]]:
    """Keep the trials that can test a claim, and give the others by what is stated instead."""
    trials, changed = results.trials, {}
    for override in overrides(results):
        concerned = trials["solver"].eq(override.solver) | (override.solver is None)
        was, now = _worded(override.stated), _worded(override.value)
        changed[f"{override.key} = {was}, not {now}"] = trials.index[concerned]
    for name in axes_of(results.config.grid) if results.config.stated else ():
        for (solver,), own in trials.groupby(["solver"], sort=False):
            values = _stated_values(results, claim, name, str(solver))
            known = own[name].isin([cell(value) for value in values])
            known |= own[name].isna() & (None in values or solver in results.lacking.get(name, ()))
            words = f"{name} = {listed(map(_worded, values)) if values else UNSET}"
            changed[words] = own.index[~known].union(changed.get(words, own.index[:0]))
    if left_out := {index for indices in changed.values() for index in indices}:
        results = replace(results, trials=trials.drop(index=list(left_out)))
    return results, changed


def _entries(
    group: str, stated: dict[str, Any], given: dict[str, Any], solver: str | None = None
) -> Iterator[Override]:
    for name in stated | given:
        was, now = (side.get(name, UNSET) for side in (stated, given))
        yield Override(f"{group}.{name}", was, now, solver)


def _stated_values(results: Results, claim: Claim, name: str, solver: str) -> list[Any]:
    """Return the values of an axis that the study, the claim or the paper's table names."""
    stated = results.config.stated
    options = stated["solver"].get(solver, {}).get("options", {})
    limits = {key: stated[key] for key in ("tol", "max_iter") if stated[key] is not None}
    fixed = limits | options | stated["params"]
    axes = axes_of(stated["grid"])
    values = [fixed[setting(name)]] if setting(name) in fixed and name not in axes else []
    for named in (axes, claim.where, claim.over, results.config.published.where):
        given = named.get(name, [])
        values += [v for v in (given if isinstance(given, list) else [given]) if v not in values]
    return values


def _worded(value: Any) -> str:
    return UNSET if value is None else shown(value)
