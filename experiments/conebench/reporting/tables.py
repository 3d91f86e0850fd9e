"""The averaged tables of a study, with failure counts, spread and the published figures."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import nan
from typing import Any

import pandas as pd

from conebench.config.report_schema import Across, Column, Layout, Statistic, Table
from conebench.reporting.journal import ABSENT, DAGGER, best_rows, marked, side_by_side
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
from conebench.reporting.sheet import Sheet
from conebench.reporting.views import cases_for, shows_training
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
class Summary:
    """A table as numbers, and as text."""

    name: str
    numbers: pd.DataFrame
    sheet: Sheet
    booktabs: bool = False


def summaries(results: Results) -> list[Summary]:
    """Build each table of the study."""
    return [summary(results, table) for table in results.config.tables or [_DEFAULT]]


def summary(results: Results, table: Table, only: pd.Index | None = None) -> Summary:
    """Build one table, of all trials or `only` of some."""
    title = table.title or results.config.title or results.name
    title += " (training cases)" * shows_training(results, table.by or ())
    results, is_wide = cases_for(results, table.by or ()), table.solvers_as is Layout.columns
    by = results.grid if table.by is None else table.by
    by = list(dict.fromkeys([*(k for k in by if not (is_wide and k == "solver")), "solver"]))
    covered = results.spread_out if is_wide else results.comparable
    covered = covered if only is None else covered[covered.index.isin(only)]
    rows = groups(covered, by)
    numbers = pd.DataFrame(list(rows), columns=by)
    numbers["trials"] = [len(trials) for trials in rows.values()]
    numbers["failed"] = [int((~trials["verified"]).sum()) for trials in rows.values()]
    named = [dict(zip(by, row, strict=True)) for row in rows]
    text = [
        (results.axis_label(k), [_row_label(results, r, k, is_wide) for r in named]) for k in by
    ]
    text += [(name, [str(count) for count in numbers[name]]) for name in table.counts]
    # Down a column, a solver's settings compete too. Tolerances never do.
    cases = [k for k in by if k != "solver" and (is_wide or not _is_option(results, k))]
    rivals = [list(part.index) for part in groups(numbers, cases).values()]
    mark, bold = table.failure_mark or ("" if "failed" in table.counts else DAGGER), set()
    footnote = ""
    for column in table.columns or _DEFAULT.columns:
        chosen = select(results, column.where).index if column.where else None
        parts = [t if chosen is None else t[t.index.isin(chosen)] for t in rows.values()]
        name, add = _free_name(column, numbers), _add_ratio if column.over else _add_column
        (heading, cells), *others = add(results, column, parts, numbers)
        if column.best:
            best = best_rows(column, numbers[name].tolist(), rivals, numbers)
            bold |= {(row, len(text)) for row in best}
        if mark and column.statistic is not Statistic.share and numbers["failed"].any():
            cells = marked(cells, parts, mark)
            footnote = f"{mark} Some trials failed. The mark alone: no trial counts."
        text += [(heading, cells), *others]
    if handed_to(results, covered):
        numbers["answered_by"] = methods = [tally(handed_to(results, t)) for t in rows.values()]
        text.append(("answered by", methods))
    lines = [list(row) for row in zip(*(values for _, values in text), strict=True)]
    sheet = Sheet(title, [name for name, _ in text], lines, len(by), frozenset(bold), (), footnote)
    if is_wide:
        sheet = side_by_side(sheet, numbers["solver"].tolist(), rivals)
    return Summary(table.name, numbers, sheet, table.booktabs)


def _is_option(results: Results, name: str) -> bool:
    of_jobs = hasattr(results.config, name)  # tol, max_iter, or a multirun's key such as threads
    return name in results.settings and not of_jobs


def _row_label(results: Results, row: dict[str, Any], name: str, is_shared: bool) -> str:
    if name == "solver":
        return results.label(row[name])
    lacks = row["solver"] in results.lacking.get(name, ())
    return ABSENT if lacks and not is_shared else shown(row[name])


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
