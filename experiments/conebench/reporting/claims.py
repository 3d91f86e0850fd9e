"""Verdicts on a paper's claims, and findings computed from the trials."""

from collections import Counter
from dataclasses import dataclass
from enum import StrEnum
from math import inf, isnan, nan, sqrt
from typing import Any, NamedTuple

import pandas as pd

from conebench.report_schema import Across, Claim, Quantity, Statement, Statistic
from conebench.reporting.quantities import (
    STATISTICS,
    Row,
    deviation,
    groups,
    published,
    samples,
    select,
    statistic,
)
from conebench.reporting.results import Results
from conebench.reporting.tables import shown

# With fewer seeds than a claim asks for, a miss within this many standard errors decides nothing.
_STANDARD_ERRORS = 4.0


class Verdict(StrEnum):
    """What the trials say of a claim."""

    REPRODUCED = "reproduced"
    DIFFERS = "differs"
    FAILED = "failed"
    NOT_TESTED = "not tested"


@dataclass(frozen=True)
class Judgement:
    """A claim, what the paper gives for it, what we measure, and the verdict with its reason."""

    text: str
    published: str
    ours: str
    verdict: Verdict
    reason: str
    beyond_paper: bool


class _Value(NamedTuple):
    ours: float
    theirs: float = nan
    standard_error: float = nan


def judge(results: Results, claim: Claim) -> Judgement:
    """Hold every row that a claim covers against its bounds, or else against the paper's figure."""
    low = claim.at_least if claim.equals is None else claim.equals
    high = claim.at_most if claim.equals is None else claim.equals
    against_paper = low is None and high is None
    values = [v for v in _values(results, claim) if not (against_paper and isnan(v.theirs))]
    is_share = claim.statistic is Statistic.share and not claim.over
    if against_paper:
        target = _span([value.theirs for value in values], "g")
    else:
        target = "test: " + _bounds(low, high, ".0%" if is_share else "g")
    if claim.tolerance:
        target += f" (\N{PLUS-MINUS SIGN} {claim.tolerance:g})"
    ours = _span([value.ours for value in values], ".1%" if is_share else claim.format)

    def miss(value: _Value) -> float:
        least = value.theirs if against_paper else -inf if low is None else low
        most = value.theirs if against_paper else inf if high is None else high
        inside = least <= value.ours <= most
        return (
            inf
            if isnan(value.ours)
            else 0.0
            if inside
            else max(least - value.ours, value.ours - most)
        )

    def verdict() -> tuple[Verdict, str]:
        if not values:
            return Verdict.NOT_TESTED, "This run has no trial that the claim covers."
        worst = max(map(miss, values))
        if worst <= claim.tolerance * (1 + 1e-9):
            return Verdict.REPRODUCED, ""
        if claim.differs is not None and worst <= claim.differs.tolerance:
            return Verdict.DIFFERS, claim.differs.reason
        if worst == inf:
            return Verdict.FAILED, "A row has no trial that counts."
        allowed = claim.tolerance if claim.differs is None else claim.differs.tolerance
        clear = any(miss(v) > allowed + _STANDARD_ERRORS * v.standard_error for v in values)
        if results.config.seeds < claim.min_seeds and not clear:
            return Verdict.NOT_TESTED, f"It takes {claim.min_seeds} seeds to decide."
        return Verdict.FAILED, f"The worst row misses by {worst:.3g}."

    return Judgement(claim.text, target, ours, *verdict(), claim.beyond_paper)


def _bounds(low: float | None, high: float | None, spec: str) -> str:
    if low == high:
        return shown(low, spec)
    ends = (("\N{GREATER-THAN OR EQUAL TO}", low), ("\N{LESS-THAN OR EQUAL TO}", high))
    return ", ".join(f"{sign} {bound:{spec}}" for sign, bound in ends if bound is not None)


def finding(results: Results, statement: Statement) -> str | None:
    """Fill ``{value}`` or ``{winners}`` in a statement's text. None if no trial bears on it."""
    text = statement.text
    if "{winners}" in text:
        among = select(results, statement.where)
        wins = Counter(winners(results, among, statement, results.grid).values())
        counts = ", ".join(f"{name} in {count}" for name, count in wins.most_common())
        return text.replace("{winners}", f"{counts} of {wins.total()} cases") if wins else None
    values = [value.ours for value in _values(results, statement, skip_undefined=True)]
    return text.replace("{value}", _span(values, statement.format)) if values else None


def winners(
    results: Results, among: pd.DataFrame, quantity: Quantity, by: list[str]
) -> dict[Row, str]:
    """Return the solver with the least value in each case, among those that fail least there."""
    found = {}
    for case, trials in groups(among, by).items():
        scores = [
            (-part["verified"].mean(), value, solver)
            for (solver,), part in groups(trials, ["solver"]).items()
            if not isnan(value := statistic(results, part, quantity))
        ]
        if scores:
            found[case] = min(scores)[2]
    return found


def _values(results: Results, statement: Statement, skip_undefined: bool = False) -> list[_Value]:
    """Return the statement's value in each row, or one value if it says how to combine them."""
    by = [*results.grid, "solver"]
    shared = [name for name in by if name not in statement.over]
    others = groups(select(results, statement.where | statement.over), shared)
    values = []
    for row, trials in groups(select(results, statement.where), by).items():
        ours = statistic(results, trials, statement)
        if statement.over:
            key = tuple(value for name, value in zip(by, row, strict=True) if name in shared)
            if key in others:
                values.append(_Value(_ratio(results, statement, ours, others[key])))
        else:
            sample = samples(results, trials, statement)
            # Counts that agree by chance would give no spread, so half a unit is the least.
            spread = deviation(sample)
            error = (spread or 0.5) / sqrt(max(1, sample.size))
            values.append(_Value(ours, published(results, trials, statement.measure), error))
    if skip_undefined:
        values = [value for value in values if not isnan(value.ours)]
    if statement.across is Across.each or not values:
        return values
    return [_Value(float(STATISTICS[statement.across]([value.ours for value in values])))]


def _ratio(results: Results, statement: Statement, ours: float, others: pd.DataFrame) -> float:
    """Divide by the least value among the rows that `over` selects."""
    rows = groups(others, list(statement.over)).values()
    least = pd.Series([statistic(results, trials, statement) for trials in rows]).min()
    top, bottom = (least, ours) if statement.invert else (ours, least)
    return float(top / bottom) if bottom else inf if top > 0 else nan


def _span(values: list[Any], spec: str) -> str:
    known = [value for value in values if not isnan(value)]
    ends = dict.fromkeys(shown(end(known), spec) for end in (min, max)) if known else ["-"]
    return " to ".join(ends)
