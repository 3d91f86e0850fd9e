"""The averaged tables of a study, with failure counts, spread and the published figures."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import nan
from typing import Any

import pandas as pd

from conebench.config.report_schema import Across, Column, Table
from conebench.reporting.quantities import (
    deviation,
    groups,
    handed_to,
    published,
    samples,
    select,
    statistic,
)
from conebench.reporting.ratios import LEVEL, Ratio, combined, pairings_of
from conebench.reporting.results import Results
from conebench.reporting.wording import aligned, shown, tally, with_spread

PUBLISHED = "paper"

_DEFAULT = Table(
    columns=[
        Column(measure="iterations", label="#ite", format=".2f", spread=True),
        Column(measure="inner_iterations", label="#inner", format=".2f"),
        Column(measure="cpu_s", label="cpu (s)", spread=True),
    ]
)


@dataclass(frozen=True)
class Sheet:
    """A table as people read it. The first `labels` columns name the row."""

    title: str
    header: list[str]
    rows: list[list[str]]
    labels: int


@dataclass(frozen=True)
class Summary:
    """A table as numbers, and as text."""

    name: str
    numbers: pd.DataFrame
    sheet: Sheet


def summaries(results: Results) -> list[Summary]:
    """Build each table of the study."""
    return [summary(results, table) for table in results.config.tables or [_DEFAULT]]


def summary(results: Results, table: Table, only: pd.Index | None = None) -> Summary:
    """Build one table, of all trials or `only` of some."""
    by = list(dict.fromkeys([*(results.grid if table.by is None else table.by), "solver"]))
    covered = results.comparable if only is None else results.comparable.loc[only]
    rows = groups(covered, by)
    numbers = pd.DataFrame(list(rows), columns=by)
    numbers["trials"] = [len(trials) for trials in rows.values()]
    numbers["failed"] = [int((~trials["verified"]).sum()) for trials in rows.values()]
    named = [dict(zip(by, row, strict=True)) for row in rows]
    text = [(name, [_row_label(results, row, name) for row in named]) for name in by]
    text += [(name, [str(count) for count in numbers[name]]) for name in ("trials", "failed")]
    for column in table.columns or _DEFAULT.columns:
        chosen = select(results, column.where).index if column.where else None
        parts = [t if chosen is None else t[t.index.isin(chosen)] for t in rows.values()]
        text += (_add_ratio if column.over else _add_column)(results, column, parts, numbers)
    if handed_to(results, covered):
        numbers["answered_by"] = methods = [tally(handed_to(results, t)) for t in rows.values()]
        text.append(("answered by", methods))
    cells = [list(row) for row in zip(*(values for _, values in text), strict=True)]
    title = table.title or results.config.title or results.name
    return Summary(table.name, numbers, Sheet(title, [name for name, _ in text], cells, len(by)))


def _row_label(results: Results, row: dict[str, Any], name: str) -> str:
    if name == "solver":
        return results.label(row[name])
    return "-" if row["solver"] in results.lacking.get(name, ()) else shown(row[name])


def _free_name(column: Column, numbers: pd.DataFrame) -> str:
    name = f"{column.measure}_{column.statistic}"
    if column.threshold is not None:
        name += f"_{column.threshold:g}"
    if column.over:
        name += "_ratio"
    while name in numbers:
        name += "_"
    return name


def _add_column(
    results: Results, column: Column, parts: list[pd.DataFrame], numbers: pd.DataFrame
) -> Iterator[tuple[str, list[str]]]:
    """Add a column's figures to `numbers`, and yield them as headed text."""
    name = _free_name(column, numbers)
    numbers[name] = values = [statistic(results, trials, column) for trials in parts]
    spreads = [nan] * len(parts)
    if column.spread:
        spreads = [deviation(samples(results, trials, column)) for trials in parts]
        numbers[f"{column.measure}_std"] = spreads
    pairs = zip(values, spreads, strict=True)
    yield column.label or name, [with_spread(*pair, column.format) for pair in pairs]
    theirs = f"{column.measure}_published"
    if theirs not in numbers and any(
        column.measure in row for row in results.config.published.rows
    ):
        numbers[theirs] = figures = [published(results, t, column.measure) for t in parts]
        yield PUBLISHED, aligned(figures)


def _add_ratio(
    results: Results, column: Column, parts: list[pd.DataFrame], numbers: pd.DataFrame
) -> Iterator[tuple[str, list[str]]]:
    """Do the same for a ratio, with its interval, its seeds and what it was taken against."""

    def cell(value: float, ratio: Ratio) -> str:
        ends = ", ".join(shown(end, column.format) for end in (ratio.low, ratio.high))
        return shown(value, column.format) + (f" [{ends}]" if ratio.resampled else "")

    def against(ratio: Ratio) -> str:
        rivals = tally(ratio.against) if len(set(ratio.against)) > 1 else "".join(ratio.against[:1])
        return f"{rivals} ({failures})" if (failures := ratio.failures()) else rivals

    name = _free_name(column, numbers)
    ratios = [combined(rows, Across.geomean) for rows in pairings_of(results, parts, column)]
    numbers[name] = values = [ratio.values[0] if ratio.values else nan for ratio in ratios]
    numbers[f"{name}_low"] = [ratio.low for ratio in ratios]
    numbers[f"{name}_high"] = [ratio.high for ratio in ratios]
    numbers[f"{name}_seeds"] = seeds = [ratio.seeds if ratio.rows else "" for ratio in ratios]
    numbers[f"{name}_against"] = rivals = [against(ratio) for ratio in ratios]
    unit = " over cases" * any(ratio.resampled == "cases" for ratio in ratios)
    interval = f" [{LEVEL:.0%} interval{unit}]" * any(ratio.resampled for ratio in ratios)
    yield (column.label or name) + interval, list(map(cell, values, ratios))
    yield "seeds", seeds
    yield "against", rivals
