"""A study's claims and findings as tables, with each kind of statement apart from the others."""

from math import nan
from typing import Any, NamedTuple

import pandas as pd

from conebench.config.report_schema import ClaimKind
from conebench.reporting.claims import Judgement
from conebench.reporting.findings import Finding
from conebench.reporting.ratios import Ratio
from conebench.reporting.sheet import Sheet


class Heading(NamedTuple):
    """How one kind of claim is headed: its table, its text, and what it is held to."""

    title: str
    subject: str
    target: str
    meaning: str


HEADINGS = {
    ClaimKind.published: Heading(
        "Published figures",
        "figure",
        "published",
        "Numbers that a paper prints, beside ours. The tolerance is our choice, not their spread.",
    ),
    ClaimKind.paper: Heading(
        "Papers' claims under our tests",
        "claim",
        "our test",
        "A paper makes the claim and prints no figure for it. The instances and bounds are ours.",
    ),
    ClaimKind.own: Heading("Our own claims", "our claim", "our test", "No paper makes these."),
}
FINDINGS = "Our findings"

_COLUMNS = (
    *("kind", "name", "text", "published", "our_test", "our_tolerance", "ours_min", "ours_max"),
    *("low", "high", "seeds", "failures", "verdict", "reason"),
)


def claim_sheets(claims: list[Judgement]) -> list[Sheet]:
    """Return a table of verdicts for each kind of claim that occurs."""
    sheets = []
    for kind, heading in HEADINGS.items():
        if not (chosen := [c for c in claims if c.kind is kind]):
            continue
        columns = {
            heading.subject: [c.claim.text for c in chosen],
            heading.target: [c.target for c in chosen],
            "ours": [c.ours for c in chosen],
            "our tolerance": [c.tolerance for c in chosen],
            "verdict": [f"{c.verdict}. {c.reason}" if c.reason else c.verdict for c in chosen],
        }
        columns = {name: cells for name, cells in columns.items() if any(cells)}
        rows = [list(row) for row in zip(*columns.values(), strict=True)]
        sheets.append(Sheet(heading.title, list(columns), rows, len(columns)))
    return sheets


def statement_table(claims: list[Judgement], findings: list[Finding]) -> pd.DataFrame:
    """Return the rows of `statements.csv`."""
    rows = [
        {"kind": c.kind, "name": c.claim.name, "text": c.claim.text}
        | {HEADINGS[c.kind].target.replace(" ", "_"): c.target, "our_tolerance": c.claim.tolerance}
        | {"verdict": c.verdict, "reason": c.reason, **_numbers(c.values, c.ratio)}
        for c in claims
    ]
    rows += [
        {"kind": "finding", "name": f.statement.name, "text": f.text, **_numbers(f.values, f.ratio)}
        for f in findings
    ]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _numbers(values: list[float], ratio: Ratio | None) -> dict[str, Any]:
    ours = pd.Series(values or [nan])
    numbers = {"ours_min": ours.min(), "ours_max": ours.max()}
    if ratio is None:
        return numbers
    basis = {"low": ratio.low, "high": ratio.high, "seeds": ratio.seeds}
    return numbers | basis | {"failures": ratio.failures()}
