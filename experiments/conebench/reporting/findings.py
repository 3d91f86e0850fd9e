"""What the trials give for a statement, and the sentence that says so with its basis."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import isclose, isnan, nan, sqrt
from typing import NamedTuple

import pandas as pd

from conebench.config.report_schema import Across, Quantity, Statement, Statistic
from conebench.reporting.quantities import (
    Row,
    deviation,
    groups,
    handed_to,
    published,
    reduced,
    samples,
    select,
    statistic,
)
from conebench.reporting.ratios import Ratio, combined, pairings
from conebench.reporting.results import Results
from conebench.reporting.wording import counted, listed, span, tally


class Value(NamedTuple):
    """Our figure for a row, the paper's, and the standard error of ours."""

    ours: float
    theirs: float = nan
    standard_error: float = nan


@dataclass(frozen=True)
class Finding:
    """A statement's sentence, and the numbers in it."""

    statement: Statement
    text: str
    values: list[float]
    ratio: Ratio | None = None


def row_values(results: Results, trials: pd.DataFrame, quantity: Quantity) -> list[Value]:
    """Return the quantity in each row of `trials`."""
    values = []
    for part in groups(trials, [*results.grid, "solver"]).values():
        sample = samples(results, part, quantity)
        # Counts that agree by chance would give no spread, so half a unit is the least.
        error = (deviation(sample) or 0.5) / sqrt(max(1, sample.size))
        theirs = published(results, part, quantity.measure)
        values.append(Value(statistic(results, part, quantity), theirs, error))
    return values


def finding(results: Results, statement: Statement) -> Finding | None:
    """Fill in a statement's text. None if no trial bears on it."""
    trials = select(results, statement.where)
    if trials.empty:
        return None
    if "{winners}" in statement.text:
        trials = select(results, statement.where, spread=True)
        wins = tally(map(results.label, winners(results, trials, statement, results.grid).values()))
        cases = counted(len(groups(trials, results.grid)), "case")
        text = _filled(statement.text, {"winners": f"{wins or 'none'} of {cases}"})
        return Finding(statement, text, [])
    if statement.over:
        ratio = combined(pairings(results, trials, statement), statement.across)
        return _of_ratio(results, statement, ratio) if ratio.rows else None
    return _of_rows(results, statement, trials)


def basis(results: Results, statement: Statement, ratio: Ratio) -> dict[str, str]:
    """Word what a reader must know to trust a ratio, by the placeholder that stands for it."""
    rivals, wanted = set(ratio.against), statement.over.get("solver", [])
    ran = set(results.comparable["solver"])
    absent = [name for name in (wanted if isinstance(wanted, list) else []) if name not in ran]
    handed = (
        f"{name} ran {tally(methods)} of {len(trials)}"
        for name, trials in ratio.sides().items()
        if (methods := handed_to(results, trials))
    )
    return {
        "interval": ratio.interval(statement.format),
        "seeds": "1 seed" if ratio.seeds == "1" else f"{ratio.seeds} seeds",
        "cases": counted(len(ratio.rows), "case"),
        "against": rivals.pop() if len(rivals) == 1 else tally(ratio.against),
        "failures": ratio.failures() or "no failures",
        "methods": ", ".join(handed),
        "absent": f"{listed(absent)} did not run" if absent else "",
    }


def unsaid(statement: Statement, ratio: Ratio, words: dict[str, str]) -> Iterator[str]:
    """Yield the parts of a ratio's basis that the statement's text has no placeholder for."""
    choice = any(isinstance(v, list) and len(v) > 1 for v in statement.over.values())
    parts = words | {"against": f"against {words['against']}" if choice else ""}
    if len(ratio.rows) == 1:
        del parts["cases"]
    yield from (
        said for name, said in parts.items() if said and f"{{{name}}}" not in statement.text
    )


def sides(values: Sequence[Value]) -> str:
    """Say in how many rows our figure is above, below or equal to the paper's."""
    known = [value for value in values if not isnan(value.ours + value.theirs)]
    signs = [0 if isclose(v.ours, v.theirs) else 1 if v.ours > v.theirs else -1 for v in known]
    names = {1: "above", -1: "below", 0: "equal to"}
    found = [(name, signs.count(sign)) for sign, name in names.items() if sign in signs]
    if not found:
        return "not comparable with the paper's"
    (name, count), *rest = found
    if not rest:
        return f"{name} the paper's" + (f" in all {count} rows" if count > 1 else "")
    parts = [f"{name} the paper's in {count}", *(f"{name} it in {count}" for name, count in rest)]
    return f"{listed(parts)} of {len(known)} rows"


def winners(
    results: Results, among: pd.DataFrame, quantity: Quantity, by: list[str]
) -> dict[Row, str]:
    """Return the solver with the least value in each case, among those that fail least there.

    They are compared on the seeds that all of them ran.
    """
    found = {}
    for case, trials in groups(among, by).items():
        parts = {solver: part for (solver,), part in groups(trials, ["solver"]).items()}
        best = max(part["verified"].mean() for part in parts.values())
        parts = {name: part for name, part in parts.items() if part["verified"].mean() == best}
        common = set.intersection(*(set(part["seed"]) for part in parts.values()))
        scores = [
            (value, solver)
            for solver, part in parts.items()
            if not isnan(value := statistic(results, part[part["seed"].isin(common)], quantity))
        ]
        if scores:
            found[case] = min(scores)[1]
    return found


def _of_ratio(results: Results, statement: Statement, ratio: Ratio) -> Finding:
    words = basis(results, statement, ratio)
    text = _filled(statement.text, words | {"value": span(ratio.values, statement.format)})
    return Finding(
        statement, _noted(text, list(unsaid(statement, ratio, words))), ratio.values, ratio
    )


def _of_rows(results: Results, statement: Statement, trials: pd.DataFrame) -> Finding | None:
    rows = row_values(results, trials, statement)
    values = [row.ours for row in rows if not isnan(row.ours)]
    failed = int((~trials["verified"]).sum())
    if not values and not failed:
        return None
    if values and statement.across is not Across.each:
        values = [float(reduced(statement.across, values))]
    sample = samples(results, trials, statement)
    words = {
        "value": span(values, statement.format),
        "sides": sides(rows),
        "count": f"{int((sample == 1).sum())} of {len(trials)}",
        "seeds": counted(trials["seed"].nunique(), "seed"),
        "cases": counted(len(groups(trials, results.grid)), "case"),
        "failures": f"{failed} of {counted(len(trials), 'trial')} failed",
        "methods": tally(handed_to(results, trials)),
    }
    # A share counts its failures already. Any other statistic would hide those it leaves out.
    hidden = failed and statement.statistic is not Statistic.share and sample.size < len(trials)
    notes = [words["failures"]] if hidden and "{failures}" not in statement.text else []
    return Finding(statement, _noted(_filled(statement.text, words), notes), values)


def _filled(text: str, words: dict[str, str]) -> str:
    return re.sub(r"\{(\w+)\}", lambda found: words.get(found[1], found[0]), text.strip())


def _noted(text: str, notes: list[str]) -> str:
    """Put notes in brackets at the end of a sentence."""
    if not notes:
        return text
    return f"{text.removesuffix('.')} ({'; '.join(notes)}){'.' * text.endswith('.')}"
