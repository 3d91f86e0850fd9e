"""The averaged tables of a study, with failure counts, spread and the published figures."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isnan
from typing import Any

import pandas as pd

from conebench.report_schema import Column, Table
from conebench.reporting.quantities import deviation, groups, published, samples, select, statistic
from conebench.reporting.results import Results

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
    return [_summary(results, table) for table in results.config.tables or [_DEFAULT]]


def shown(value: Any, spec: str = "g") -> str:
    """Format a number, or a parameter's value. A missing number is a dash."""
    if value is None:
        return "none"
    if isinstance(value, float) and isnan(value):
        return "-"
    return format(value, spec) if isinstance(value, float) else str(value)


def _summary(results: Results, table: Table) -> Summary:
    by = [*(results.grid if table.by is None else table.by), "solver"]
    rows = groups(results.comparable, by)
    numbers = pd.DataFrame(list(rows), columns=by)
    numbers["trials"] = [len(trials) for trials in rows.values()]
    numbers["failed"] = [int((~trials["verified"]).sum()) for trials in rows.values()]
    text = [(name, [shown(row[i]) for row in rows]) for i, name in enumerate(by)]
    text += [(name, [str(count) for count in numbers[name]]) for name in ("trials", "failed")]
    for column in table.columns or _DEFAULT.columns:
        chosen = select(results, column.where).index if column.where else None
        parts = [t if chosen is None else t[t.index.isin(chosen)] for t in rows.values()]
        text += _add_column(results, column, parts, numbers)
    cells = [list(row) for row in zip(*(values for _, values in text), strict=True)]
    title = table.title or results.config.title or results.name
    return Summary(table.name, numbers, Sheet(title, [name for name, _ in text], cells, len(by)))


def _add_column(
    results: Results, column: Column, parts: list[pd.DataFrame], numbers: pd.DataFrame
) -> Iterator[tuple[str, list[str]]]:
    """Add a column's figures to `numbers`, and yield them as headed text."""
    name = f"{column.measure}_{column.statistic}"
    if column.threshold is not None:
        name += f"_{column.threshold:g}"
    while name in numbers:
        name += "_"
    numbers[name] = values = [statistic(results, trials, column) for trials in parts]
    cells = [shown(value, column.format) for value in values]
    if column.spread:
        spreads = [deviation(samples(results, trials, column)) for trials in parts]
        numbers[f"{column.measure}_std"] = spreads
        spec = column.format if column.format.endswith("f") else ".2g"
        pairs = zip(cells, spreads, strict=True)
        cells = [
            text if isnan(s) else f"{text} \N{PLUS-MINUS SIGN} {s:{spec}}" for text, s in pairs
        ]
    yield column.label or name, cells
    theirs = f"{column.measure}_published"
    if theirs not in numbers and any(
        column.measure in row for row in results.config.published.rows
    ):
        numbers[theirs] = figures = [published(results, t, column.measure) for t in parts]
        yield PUBLISHED, [shown(figure) for figure in figures]
