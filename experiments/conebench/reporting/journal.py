"""A table laid out for print: the best entries, marks for failures, and solvers side by side."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isfinite

import pandas as pd

from conebench.config.report_schema import Best, Column, Statistic, Trials
from conebench.reporting.sheet import Sheet

DAGGER = "\N{DAGGER}"
ABSENT = "-"


def best_rows(
    column: Column, values: Sequence[float], rivals: Sequence[list[int]], numbers: pd.DataFrame
) -> Iterator[int]:
    """Yield the best rows of each set of rivals, and those that print the same.

    Failures would flatter most statistics, so only the rows that fail least can win.
    """
    is_priced = column.statistic is Statistic.share or column.trials is Trials.penalized
    failing = (numbers["failed"] / numbers["trials"] * (not is_priced)).tolist()
    for rows in rivals:
        rows = [row for row in rows if isfinite(values[row])]
        least = min((failing[row] for row in rows), default=0)
        shown = {row: values[row] for row in rows if failing[row] == least}
        best = (min if column.best is Best.min else max)(shown.values(), default=0)
        yield from (r for r in shown if f"{shown[r]:{column.format}}" == f"{best:{column.format}}")


def marked(cells: Sequence[str], parts: Sequence[pd.DataFrame], mark: str) -> list[str]:
    """Mark each cell that has a failed trial behind it."""
    return [
        cell if part["verified"].all() else mark if cell == ABSENT else cell + mark
        for cell, part in zip(cells, parts, strict=True)
    ]


def side_by_side(sheet: Sheet, solvers: Sequence[str], cases: Sequence[list[int]]) -> Sheet:
    """Give each solver columns of its own, and each case one row.

    `solvers` has the solver of each of the sheet's rows, and `cases` the rows of each case. The
    sheet's last label is the solver's. A column that says nothing of a solver is left out for it.
    """
    labels = sheet.labels - 1
    names = {solver: row[labels] for solver, row in zip(solvers, sheet.rows, strict=True)}
    kept = [
        (solver, column)
        for solver in names
        for column in range(sheet.labels, len(sheet.header))
        if any(
            row[column] not in ("", ABSENT)
            for own, row in zip(solvers, sheet.rows, strict=True)
            if own == solver
        )
    ]
    rows, bold = list[list[str]](), set()
    for case in cases:
        row_of = {solvers[row]: row for row in case}
        cells = [(row_of.get(solver), column) for solver, column in kept]
        bold |= {(len(rows), labels + k) for k, cell in enumerate(cells) if cell in sheet.bold}
        values = [ABSENT if row is None else sheet.rows[row][column] for row, column in cells]
        rows.append(sheet.rows[case[0]][:labels] + values)
    is_single = len(sheet.header) == sheet.labels + 1
    tiers = [(names[solver], sheet.header[column]) for solver, column in kept]
    return replace(
        sheet,
        header=sheet.header[:labels] + [t[0] if is_single else ": ".join(t) for t in tiers],
        rows=rows,
        labels=labels,
        bold=frozenset(bold),
        tiers=() if is_single else tiers,
    )
