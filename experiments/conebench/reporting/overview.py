"""What a set of studies comes to: a verdict per paper, the headline ratios, and the failures."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from math import inf
from typing import NamedTuple

from conebench.config.report_schema import ClaimKind
from conebench.reporting.claims import Judgement, Verdict
from conebench.reporting.failures import faulty, unverified
from conebench.reporting.findings import Finding, basis, finding
from conebench.reporting.quantities import groups, handed_to
from conebench.reporting.report import Report
from conebench.reporting.results import Results
from conebench.reporting.wording import counted, listed, shown, span
from conesolve.support import PeerMethod, kinds

SPEED = "Speed-up over the fastest peer, as a geometric mean over a study. Below 1, the peer wins."


class Owner(StrEnum):
    """Whose a solver is."""

    OURS = "conesolve"
    PEER = "a peer"
    USER = "the study's own"


class Stated(NamedTuple):
    """A claim's judgement, and the study that makes it."""

    study: str
    judgement: Judgement

    @property
    def figures(self) -> str:
        """Our figure beside what it is held to."""
        whose = "paper" if self.judgement.kind is ClaimKind.published else "our test"
        return f"ours {self.judgement.ours}, {whose} {self.judgement.target}"


@dataclass(frozen=True)
class Paper:
    """A paper with its studies and its claims. The studies of no paper have an empty `title`."""

    title: str
    reports: list[Report]
    claims: list[Stated]

    @property
    def authors(self) -> str:
        """Its short name."""
        return authors(self.title)

    @property
    def verdict(self) -> str:
        """The count of its claims' verdicts, and the topics on which every claim reproduced."""
        judged = [claim.judgement for claim in self.claims]
        unmet = {each.claim.topic for each in judged if each.verdict is not Verdict.REPRODUCED}
        topics = dict.fromkeys(each.claim.topic for each in judged)
        met = ", ".join(topic for topic in topics if topic and topic not in unmet)
        return tally(self.claims, f"reproduced ({met})" if met else "reproduced")

    @property
    def differences(self) -> list[Stated]:
        """Its claims that differ in a known way."""
        return [claim for claim in self.claims if claim.judgement.verdict is Verdict.DIFFERS]


class Headline(NamedTuple):
    """The speed-up of a solver over a whole study.

    Attributes
    ----------
    caveat
        In brief, what a reader of the number alone would get wrong.
    """

    study: str
    problems: str
    solver: str
    value: str
    against: str
    caveat: str
    basis: str


class Unsolved(NamedTuple):
    """A solver's unverified trials in one study, and the study's reason to expect them, if any."""

    study: str
    solver: str
    owner: Owner
    failed: int
    trials: int
    statuses: str
    reason: str


@dataclass(frozen=True)
class Overview:
    """The summary with which the terminal ends and the page opens."""

    papers: list[Paper]
    own_claims: list[Stated]
    headlines: list[Headline]
    unsolved: list[Unsolved]
    faults: list[str]
    trials: int
    verified: int
    notes: list[str]

    @property
    def verdict(self) -> str:
        """What the trials say of the papers, if they test any."""
        claims = [claim for paper in self.papers for claim in paper.claims]
        return f"The papers' claims: {tally(claims)}." if claims else ""

    @property
    def totals(self) -> str:
        """How many trials are verified, whose the others are, and how many of them are expected."""
        failed, expected = Counter[Owner](), Counter[Owner]()
        for row in self.unsolved:
            failed[row.owner] += row.failed
            expected[row.owner] += row.failed if row.reason else 0
        names = {
            Owner.OURS: "conesolve's methods and baselines",
            Owner.PEER: "peers",
            Owner.USER: "the studies' own solvers",
        }
        parts = [
            f"{failed[owner]} by {name} ({expected[owner]} expected)"
            for owner, name in names.items()
            if failed[owner]
        ]
        rest = f" The rest: {', '.join(parts)}." if parts else ""
        return f"{self.verified} of {counted(self.trials, 'trial')} verified.{rest}"


def overview(reports: Sequence[Report]) -> Overview:
    """Sum the reports up, in the order of their studies."""

    def place(report: Report) -> tuple[float, str]:
        order = report.results.config.order
        return inf if order is None else order, report.results.name

    reports = sorted(reports, key=place)
    by_title: dict[str, list[Report]] = {}
    for report in sorted(reports, key=lambda report: not report.results.config.paper):
        by_title.setdefault(report.results.config.paper or "", []).append(report)
    tables = [report.results.comparable for report in reports]
    return Overview(
        papers=[Paper(title, own, _claims(own, theirs=True)) for title, own in by_title.items()],
        own_claims=_claims(reports, theirs=False),
        headlines=[headline for report in reports for headline in _headlines(report)],
        unsolved=[row for report in reports for row in _unsolved(report.results)],
        faults=[text for report in reports for text in _faults(report)],
        trials=sum(map(len, tables)),
        verified=sum(int(table["verified"].sum()) for table in tables),
        notes=list(_notes([report.results for report in reports])),
    )


def authors(title: str) -> str:
    """Return the surnames in a `paper` such as "A. Smith and B. Jones: a method"."""
    return re.sub(r"\b\w\.\s*", "", title.partition(":")[0]).strip()


def tally(claims: Sequence[Stated], holds: str = "reproduced") -> str:
    """Count claims by their verdicts."""
    counts = Counter(claim.judgement.verdict for claim in claims)
    parts = {
        Verdict.DIFFERS: counted(counts[Verdict.DIFFERS], "known difference"),
        Verdict.FAILED: f"{counts[Verdict.FAILED]} failed",
        Verdict.NOT_TESTED: f"{counts[Verdict.NOT_TESTED]} not tested by this run",
    }
    rest = (text for verdict, text in parts.items() if counts[verdict])
    return ", ".join([f"{counts[Verdict.REPRODUCED]} of {len(claims)} {holds}", *rest])


def _claims(reports: Sequence[Report], *, theirs: bool) -> list[Stated]:
    return [
        Stated(report.results.name, claim)
        for report in reports
        for claim in report.claims
        if (claim.kind is not ClaimKind.own) == theirs
    ]


def _headlines(report: Report) -> Iterator[Headline]:
    highlight = report.results.config.highlight
    found = {each.statement.name: each for each in report.findings}
    for name in highlight.ratios:
        if name in found:
            yield from _headline(report.results, highlight.problems, found[name])


def _headline(results: Results, problems: str, found: Finding) -> Iterator[Headline]:
    if not found.statement.invert:  # it says how many times as long
        found = finding(results, replace(found.statement, invert=True, format=".2g")) or found
    if found.ratio is None or not (ratio := found.ratio).values:
        return
    words, solver = basis(results, found.statement, ratio), ratio.rows[0].own_name
    own = ratio.sides()[solver]
    methods = set(handed_to(results, own))
    peers = sorted(method for method in methods if _is_peer(method))
    caveats = [f"{'by' if methods == {*peers} else 'partly by'} {listed(peers)}"] if peers else []
    if failed := int((~own["verified"]).sum()):
        caveats.append(f"{failed} of {len(own)} unsolved")
    rivals = Counter(ratio.against).most_common()
    yield Headline(
        study=results.name,
        problems=problems or results.name,
        solver=solver,
        value=span(ratio.values, found.statement.format),
        against=rivals[0][0] + (f" and {len(rivals) - 1} more" if rivals[1:] else ""),
        caveat=", ".join(caveats),
        basis="; ".join(
            filter(None, (words | {"against": f"against {words['against']}"}).values())
        ),
    )


def _is_peer(method: str) -> bool:
    return any(isinstance(kind.methods.get(method), PeerMethod) for kind in kinds())


def _owner(results: Results, solver: str) -> Owner:
    method = results.config.solver.get(solver, {}).get("method")
    return Owner.USER if method is None else Owner.PEER if _is_peer(method) else Owner.OURS


def _unsolved(results: Results) -> Iterator[Unsolved]:
    trials = results.comparable
    for (solver, reason), own in groups(unverified(results), ["solver", "_reason"]).items():
        statuses = own["status"].mask(own["false_claim"], "false claim").value_counts()
        yield Unsolved(
            study=results.name,
            solver=results.label(solver),
            owner=_owner(results, solver),
            failed=len(own),
            trials=int(trials["solver"].eq(solver).sum()),
            statuses=", ".join(f"{count} {status}" for status, count in statuses.items()),
            reason=reason,
        )


def _faults(report: Report) -> Iterator[str]:
    """Word whatever makes a report unhealthy."""
    results = report.results
    if report.unfairness:
        yield f"{results.name}: {report.unfairness}"
    for claim in report.claims:
        if claim.verdict is Verdict.FAILED:
            figures = Stated(results.name, claim).figures
            yield f"{results.name}: a claim failed ({figures}): {claim.claim.text}"
    for (solver, status), own in groups(faulty(results), ["solver", "status"]).items():
        who = f"{results.label(solver)} ({_owner(results, solver)})"
        cause = shown(own["message"].iloc[0])[:120]
        yield f"{results.name}: {who}, {status} in {counted(len(own), 'trial')}: {cause}"


def _notes(studies: Sequence[Results]) -> Iterator[str]:
    if any(results.config.quick for results in studies):
        yield "These are the small sizes of quick=true, and their ratios are not the studies'."
    if any(results.provenance.get("kernels") == "numpy" for results in studies):
        yield "conesolve ran on its NumPy kernels, which are slower than the compiled ones."
    solvers = (
        name for results in studies for name in results.skipped if name in results.config.solver
    )
    if skipped := list(dict.fromkeys(solvers)):
        yield f"Not installed, and so left out: {listed(skipped)}."
    if missing := sum(results.missing for results in studies):
        yield f"{counted(missing, 'planned trial')} did not run yet."
