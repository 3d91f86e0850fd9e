"""A study's tables and figures, held against what its trials will give before they run."""

import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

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
    """
    tables = [
        table if table.by is None else replace(table, by=list(dict.fromkeys([*table.by, *axes])))
        for table in config.tables
    ]
    figures = [
        replace(spec, panels=list(dict.fromkeys([*spec.panels, *axes])))
        if spec.kind is FigureKind.profile
        else spec
        for spec in config.figures
    ]
    shown = {name for spec in figures for name in (spec.x, spec.y)}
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
    """Refuse a measure that is misspelt, and warn of one that nothing seems to give.

    The names of the measures that a generator or a solver adds usually stand in its code. They may
    also come from data, so one is refused only if `sampled`, the measures of some trials, lacks it.
    """
    config = study.config
    columns = {*RESERVED, *COLUMNS, *plan.grid, *_result_fields(Result)}
    columns |= set(plan.trials[0].params) if plan.trials else set()
    doubtful = config.measures() - columns
    if not doubtful or config.stated["instance"]["generator"] != config.instance.generator:
        return  # another generator than the study's may well lack its measures
    code = "\n".join(plan.code)
    # The study may also name the measures of a solver that this command leaves out.
    beside = (_text(path) for folder in study.code[:1] for path in Path(folder).glob("*.py"))
    arguments = repr([config.grid, config.params, [s.options for s in study.solvers.values()]])
    words = set(re.findall(r"\w+", "\n".join([code, arguments, *beside])))
    quoted = set(re.findall(r"'(\w+)'", code)) | set(filter(str.isidentifier, plan.code))
    nearest = {
        measure: get_close_matches(measure.lower(), columns | quoted, 1, 0.75)
        for measure in sorted(doubtful)
        if not _may_be_built(measure, words)
    }
    found = sampled() if any(nearest.values()) else None
    for measure, near in nearest.items():
        if measure not in (found or ()):
            if near and found is not None:
                raise UsageError(f"unknown measure {measure!r}; did you mean {near[0]!r}?")
            text = f"nothing in the study {study.name} seems to give the measure {measure!r}"
            warnings.warn(text, UsageWarning, stacklevel=1)


def _may_be_built(measure: str, words: set[str]) -> bool:
    """Say whether code with these words holds a name, or a stem from which to format it."""
    if words & {*re.findall(r"\w+", measure)[:1], measure.rstrip("0123456789")}:
        return True
    parts = measure.split("_")
    heads = {"_".join(parts[:count]) + "_" for count in range(1, len(parts))}
    tails = {"_" + "_".join(parts[count:]) for count in range(1, len(parts))}
    return not words.isdisjoint(heads | tails)


def _result_fields(kind: type[Result]) -> set[str]:
    own = {field.name for field in fields(kind)}
    return own.union(*map(_result_fields, kind.__subclasses__()))


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
