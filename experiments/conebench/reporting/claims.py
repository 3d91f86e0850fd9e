"""Verdicts on published figures, on a paper's claims under our tests, and on our own claims."""

from dataclasses import dataclass, replace
from enum import StrEnum
from math import inf, isnan

from conebench.config.report_schema import Across, Claim, ClaimKind, Statistic
from conebench.reporting.conditions import as_stated
from conebench.reporting.findings import Value, basis, row_values, sides, unsaid
from conebench.reporting.quantities import reduced, select
from conebench.reporting.ratios import Ratio, combined, pairings
from conebench.reporting.results import Results
from conebench.reporting.wording import PLUS_MINUS, shown, span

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
    """A claim, what it is held to, what we measure, and the verdict with its reason.

    Attributes
    ----------
    target
        The paper's figure if the kind is `published`, and else the bound that we chose.
    tolerance
        The miss that we allow. It is ours, whatever the kind.
    """

    claim: Claim
    kind: ClaimKind
    target: str
    tolerance: str
    ours: str
    values: list[float]
    ratio: Ratio | None
    verdict: Verdict
    reason: str


def kind_of(claim: Claim, paper: str | None) -> ClaimKind:
    """Return whose statement a claim is. Without a paper, a bound can only be the study's own."""
    if claim.kind is not None:
        return claim.kind
    if claim.beyond_paper:
        return ClaimKind.own
    if _bounds(claim) == (None, None):
        return ClaimKind.published
    return ClaimKind.paper if paper else ClaimKind.own


def judge(results: Results, claim: Claim) -> Judgement:
    """Hold every row that a claim covers against its bounds, or else against the paper's figure."""
    kind, (low, high) = kind_of(claim, results.config.paper), _bounds(claim)
    against_paper = low is None and high is None
    if against_paper and (solver := results.config.published.where.get("solver")):
        claim = replace(claim, where={"solver": solver} | claim.where)
    stated, changes = _stated_part(results, claim)
    results = stated or results  # what a run measured is worth showing, even if it tests nothing
    trials = select(results, claim.where)
    is_share = claim.statistic is Statistic.share and not claim.over
    spec = ".1%" if is_share else claim.format

    ratio, remark = None, ""
    if claim.over:
        ratio = combined(pairings(results, trials, claim), claim.across)
        values = [Value(row.value) for row in ratio.rows]
        said = unsaid(replace(claim, text=""), ratio, basis(results, claim, ratio))
        remark = f"Basis: {'; '.join(said)}." if values else ""
    else:
        values = row_values(results, trials, claim)
    if against_paper:
        values = [value for value in values if not isnan(value.theirs)]
        remark = _against_paper(values, spec)
    if values and claim.across is not Across.each:
        values = [_together(claim.across, values)]

    if stated is None:
        verdict, reason = Verdict.NOT_TESTED, f"It is stated for {changes}."
    else:
        verdict, reason = _verdict(results, claim, values)
        scope = changes and f"It covers only the trials with {changes}."
        reason = " ".join(filter(None, [reason, remark, scope]))
    if against_paper:
        target = span([value.theirs for value in values], "g")
    else:
        target = _worded(low, high, ".0%" if is_share else "g")
    tolerance = f"{PLUS_MINUS} {claim.tolerance:g}" if claim.tolerance else ""
    ours = [value.ours for value in values]
    return Judgement(claim, kind, target, tolerance, span(ours, spec), ours, ratio, verdict, reason)


def _stated_part(results: Results, claim: Claim) -> tuple[Results | None, str]:
    """Return the results that can test a claim, if any, and the settings that the rest lack."""
    both_sides = (claim.where, claim.where | claim.over)
    concerned = [index for where in both_sides for index in select(results, where).index]
    stated, left_out = as_stated(results, claim)
    changes = "; ".join(words for words, trials in left_out.items() if trials.isin(concerned).any())
    untested = changes and any(select(stated, where).empty for where in both_sides)
    return None if untested else stated, changes


def _bounds(claim: Claim) -> tuple[float | None, float | None]:
    return (claim.at_least, claim.at_most) if claim.equals is None else (claim.equals,) * 2


def _together(across: Across, values: list[Value]) -> Value:
    """Combine rows. One that has no value must not drop out of the verdict."""
    ours, theirs, _ = zip(*values, strict=True)
    whole = float("nan") if any(map(isnan, ours)) else float(reduced(across, ours))
    return Value(whole, float(reduced(across, theirs)))


def _verdict(results: Results, claim: Claim, values: list[Value]) -> tuple[Verdict, str]:
    low, high = _bounds(claim)

    def miss(value: Value) -> float:
        least, most = -inf if low is None else low, inf if high is None else high
        if low is None and high is None:
            least = most = value.theirs
        if isnan(value.ours):
            return inf
        return 0.0 if least <= value.ours <= most else max(least - value.ours, value.ours - most)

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


def _against_paper(values: list[Value], spec: str) -> str:
    """Show a bias that a tolerance would hide."""
    gaps = [value.ours - value.theirs for value in values if not isnan(value.ours)]
    if not gaps:
        return ""
    one_sided = min(gaps) > 0 or max(gaps) < 0
    return f"Ours is {sides(values)}{f', by {span(map(abs, gaps), spec)}' if one_sided else ''}."


def _worded(low: float | None, high: float | None, spec: str) -> str:
    if low == high:
        return shown(low, spec)
    ends = (("\N{GREATER-THAN OR EQUAL TO}", low), ("\N{LESS-THAN OR EQUAL TO}", high))
    return ", ".join(f"{sign} {bound:{spec}}" for sign, bound in ends if bound is not None)
