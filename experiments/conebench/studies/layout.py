"""A study's tables and figures, fitted to its axes and held against its measures."""

import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from difflib import get_close_matches
from typing import Any

import pandas as pd

from conebench.config.compose import Study
from conebench.config.report_schema import Figure, FigureKind
from conebench.errors import UsageError, UsageWarning
from conebench.running.plan import Plan
from conebench.running.trial import COLUMNS, RESERVED
from conebench.schema import Config
from conesolve import Result

_PLOTTED = {"iterations": "mean outer iterations", "cpu_s": "mean CPU time (s)"}


def with_axes(config: Config, axes: Mapping[str, list[Any]]) -> Config:
    """Give each value of an axis its own rows in every table, and add plots over new axes.

    An axis is new if it is neither in the study's own grid nor on an axis of one of its figures.
    A tuned axis has one value in what is reported, and so needs no rows.
    """

    def extended(names: list[str], competing: Sequence[str] = ()) -> list[str]:
        added = (name for name in axes if name not in (*config.tune.over, *competing))
        return list(dict.fromkeys([*names, *added]))

    tables = [t if t.by is None else replace(t, by=extended(t.by)) for t in config.tables]
    figures = [
        replace(spec, panels=extended(spec.panels, spec.compete))
        if spec.kind is FigureKind.profile
        else spec
        for spec in config.figures
    ]
    shown = {name for spec in figures for name in (spec.x, spec.y, *spec.compete)}
    shown.update(config.stated.get("grid", ()))
    for name, values in axes.items() if figures else ():
        if name not in shown and len(set(map(repr, values))) > 1:
            figures += _plots_over(name, values)
    return replace(config, tables=tables, figures=figures)


def _plots_over(name: str, values: list[Any]) -> Iterator[Figure]:
    positive = all(type(value) in (int, float) and value > 0 for value in values)
    for measure, label in _PLOTTED.items():
        yield Figure(
            name=re.sub(r"\W", "_", f"{measure.removesuffix('_s')}_by_{name}"),
            title=f"{'CPU time' if measure == 'cpu_s' else 'Iterations'} against {name}",
            measure=measure,
            x=name,
            y_label=label,
            log_x=positive and max(values) >= 20 * min(values),
        )


def check_measures(study: Study, plan: Plan, sampled: Callable[[], set[str] | None]) -> None:
    """Refuse a measure that looks like a misspelt column, unless some `sampled` trials have it."""
    columns = _columns(plan)
    nearest = {
        measure: near[0]
        for measure in sorted(_own_measures(study) - columns)
        if (near := get_close_matches(measure.lower(), columns, 1, 0.88))
        and not re.search(rf"_{near[0]}$|^{near[0]}[_\d]", measure)  # a column's name, qualified
    }
    found = sampled() if nearest else None
    for measure, column in nearest.items():
        if found is not None and measure not in found:
            raise UsageError(f"unknown measure {measure!r}; did you mean {column!r}?")


def warn_of_absent_measures(study: Study, plan: Plan, trials: pd.DataFrame) -> None:
    """Warn of each measure that the study names and no trial has, if each solver has answered."""
    answered = trials["solver"][trials["claimed"].ne("")]
    if set(study.config.solvers) <= set(answered):
        for measure in sorted(_own_measures(study) - _columns(plan) - set(trials)):
            near = "".join(f"; did you mean {k!r}?" for k in get_close_matches(measure, trials, 1))
            text = f"no trial of the study {study.name} has the measure {measure!r}{near}"
            warnings.warn(text, UsageWarning, stacklevel=1)


def _own_measures(study: Study) -> set[str]:
    """Return the measures that a study names. Another generator than its own may well lack them."""
    config = study.config
    is_own = config.stated["instance"]["generator"] == config.instance.generator
    return config.measures() if is_own else set()


def _columns(plan: Plan) -> set[str]:
    params = plan.trials[0].params if plan.trials else ()
    return {*RESERVED, *COLUMNS, *plan.grid, *params, *_result_fields(Result)}


def _result_fields(kind: type[Result]) -> set[str]:
    own = {field.name for field in fields(kind)}
    return own.union(*map(_result_fields, kind.__subclasses__()))
