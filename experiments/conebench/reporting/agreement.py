"""Whether a run agrees with a reference run on the papers' tables and claims.

Single trials may differ, since rounding moves the path of a sensitive solve. They are listed with
what can explain them, and decide nothing. The regression gate is `comparison`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import isnan, sqrt
from pathlib import Path

import pandas as pd

from conebench.config.report_schema import Quantity
from conebench.reporting.changes import identities
from conebench.reporting.claims import Verdict, judge
from conebench.reporting.conditions import overrides
from conebench.reporting.markup import markdown_text, to_markdown
from conebench.reporting.quantities import deviation, groups, per_trial, published
from conebench.reporting.report import Report
from conebench.reporting.results import Results, load
from conebench.reporting.tables import Sheet
from conebench.reporting.wording import case_name, counted, listed, shown
from conebench.running import store

# A table's figure agrees if it is within this share, this much, or this many standard errors.
_SHARE, _LEAST, _STANDARD_ERRORS = 0.02, 1e-6, 4.0
_LIMITS = ("time_limit", "timeout")
_HEADER = ["study", "solver", "case", "cause", "trials", "verified", "mean iterations"]

ROUNDING, KERNELS, TIME_LIMIT, CODE = "rounding", "other kernels", "time limit", "other code"
_CAUSES = {
    ROUNDING: "The code is the same, and the processor, its BLAS or a package's version rounds "
    "otherwise. That changes the path of a sensitive solve.",
    KERNELS: "The code is the same, but only one run had conesolve's compiled kernels. NumPy's "
    "round otherwise, and a method may choose another route with them. BLAS may differ too.",
    TIME_LIMIT: "One of the runs reached the time limit, so the machine's speed decides.",
    CODE: "The reference was made by other code or settings. That can change a trial, as can "
    "another processor's rounding.",
}


@dataclass
class Agreement:
    """A run beside the reference.

    Attributes
    ----------
    claims, figures, trials
        How many verdicts, figures of the papers' tables and single trials both runs have.
    disagreements
        Each of those verdicts and figures that differs.
    changes
        A row for each case with trials that took another path, and `causes` the number of those.
    absent
        The studies that the reference lacks, or that this run has with other settings.
    """

    claims: int = 0
    figures: int = 0
    trials: int = 0
    disagreements: list[str] = field(default_factory=list)
    changes: list[list[str]] = field(default_factory=list)
    causes: dict[str, int] = field(default_factory=dict)
    absent: list[str] = field(default_factory=list)

    @property
    def headline(self) -> str:
        """The outcome in a sentence."""
        counts = {"claim": self.claims, "table figure": self.figures}
        if not (compared := [counted(count, noun) for noun, count in counts.items() if count]):
            return "The reference run has no claim or table in common with this one."
        if self.disagreements:
            return f"The reference run differs in {len(self.disagreements)} of {listed(compared)}."
        return f"The reference run agrees on all that both runs have: {listed(compared)}."

    @property
    def paths(self) -> str:
        """How many trials took another path, and why."""
        causes = ", ".join(f"{cause}: {count}" for cause, count in self.causes.items())
        share = f"{sum(self.causes.values())} of {counted(self.trials, 'shared trial')}"
        excuse = "" if CODE in self.causes else ", which is no failure"
        return f"{share} took another path{excuse} ({causes})." if causes else ""

    @property
    def notes(self) -> list[str]:
        """What each cause means, and what was not compared."""
        notes = [f"{cause.capitalize()}: {_CAUSES[cause]}" for cause in self.causes]
        return notes + [f"Not compared: {listed(self.absent)}."] * bool(self.absent)

    @property
    def sheet(self) -> Sheet:
        """The cases with trials that took another path: the reference, then this run."""
        return Sheet("Trials that took another path", _HEADER, self.changes, 4)

    def markdown(self) -> str:
        """Write all of it."""
        texts = filter(None, [self.headline, *self.disagreements, self.paths, *self.notes])
        parts = ["## Against the reference run\n", *(f"{markdown_text(t)}\n" for t in texts)]
        return "\n".join(parts + [to_markdown(self.sheet)] * bool(self.changes))


def agreement(reference: Path, reports: Sequence[Report]) -> Agreement:
    """Set each report beside the study of its name in the folder `reference`."""
    found = Agreement()
    for report in reports:
        new, folder = report.results, reference / report.results.name
        old = load(folder) if (folder / store.PLAN).exists() else None
        if old is None or overrides(new) != overrides(old):
            found.absent.append(new.name)
            continue
        _compare_claims(found, old, report)
        _compare_tables(found, old, new)
        _compare_trials(found, old, new)
    return found


def _compare_claims(found: Agreement, old: Results, report: Report) -> None:
    """Put today's claims to the reference's trials, so that a reworded claim is no difference."""
    config = report.results.config
    old = replace(old, config=replace(old.config, paper=config.paper, published=config.published))
    for ours in report.claims:
        if not {ours.claim.measure, *ours.claim.where, *ours.claim.over} <= set(old.trials):
            continue
        theirs = judge(old, ours.claim)
        if Verdict.NOT_TESTED in (ours.verdict, theirs.verdict):
            continue
        found.claims += 1
        # A known difference may come and go with the seeds, and the tables' figures show a shift.
        if (ours.verdict is Verdict.FAILED) != (theirs.verdict is Verdict.FAILED):
            verdicts = f"{ours.verdict} here, and {theirs.verdict} in the reference"
            found.disagreements.append(f"{old.name}: {verdicts}: {ours.claim.text}")


def _compare_tables(found: Agreement, old: Results, new: Results) -> None:
    """Compare our value of each figure that the paper prints, unless it is a time."""
    table, by = new.config.published, [*new.grid, "solver"]
    named = dict.fromkeys(name for row in table.rows for name in row)
    measures = [name for name in named if name not in table.by and not name.endswith("_s")]
    before = groups(old.comparable, by) if measures and set(by) <= set(old.trials) else {}
    for row, trials in groups(new.comparable, by).items() if before else ():
        printed = [name for name in measures if not isnan(published(new, trials, name))]
        for measure in printed if row in before else ():
            theirs, ours = _by_seed(old, before[row], measure), _by_seed(new, trials, measure)
            if len(shared := theirs.index.intersection(ours.index)) > 1:
                theirs, ours = theirs[shared], ours[shared]
                error = deviation((ours - theirs).to_numpy()) / sqrt(len(shared))
            elif min(len(theirs), len(ours)) > 1:
                # With few seeds of ours, counts may agree by chance and show no spread.
                spread = max(deviation(side.to_numpy()) for side in (theirs, ours))
                error = spread * sqrt(1 / len(theirs) + 1 / len(ours))
            else:
                continue
            found.figures += 1
            allowed = max(_SHARE * abs(theirs.mean()), _LEAST, _STANDARD_ERRORS * error)
            if abs(ours.mean() - theirs.mean()) > allowed:
                found.disagreements.append(
                    f"{new.name}, {case_name(new.grid, row[:-1])}: the mean of {measure} is "
                    f"{ours.mean():.4g} here, and {theirs.mean():.4g} in the reference."
                )


def _by_seed(results: Results, trials: pd.DataFrame, measure: str) -> pd.Series:
    values = pd.Series(per_trial(results, trials, Quantity(measure)), trials["seed"].to_numpy())
    return values.groupby(level=0).mean().dropna()


def _compare_trials(found: Agreement, old: Results, new: Results) -> None:
    shared = [name for name in old.params if name in new.params]
    columns = ["status", "verified", "iterations"]
    before, after = (
        r.comparable.assign(_pair=identities(r.comparable, shared)) for r in (old, new)
    )
    pairs = after.merge(before[[*columns, "_pair"]], on="_pair", suffixes=("", "_was"))
    found.trials += len(pairs)
    counts = pairs[["iterations", "iterations_was"]].fillna(-1)
    moved = counts["iterations"].ne(counts["iterations_was"]) & pairs["verified"]
    pairs = pairs.assign(_changed=moved | pairs["verified"].ne(pairs["verified_was"]))
    for (solver, *case), trials in groups(pairs, ["solver", *new.grid]).items():
        for cause, changed in _by_cause(old, new, solver, trials[trials["_changed"]]):
            found.causes[cause] = found.causes.get(cause, 0) + len(changed)
            solved = (trials[name].sum() for name in ("verified_was", "verified"))
            steps = (shown(trials[name].mean(), ".1f") for name in ("iterations_was", "iterations"))
            found.changes.append(
                [
                    *(new.name, new.label(solver), case_name(new.grid, case), cause),
                    f"{len(changed)} of {len(trials)}",
                    *(" \N{RIGHTWARDS ARROW} ".join(map(str, two)) for two in (solved, steps)),
                ]
            )


def _by_cause(
    old: Results, new: Results, solver: str, changed: pd.DataFrame
) -> Iterator[tuple[str, pd.DataFrame]]:
    def recipe(results: Results) -> list[object]:
        config, definition = results.config, results.config.solver.get(solver, {})
        settings = [definition.get(key) for key in ("method", "function", "options")]
        return [results.provenance.get("code"), config.tol, config.max_iter, *settings]

    limited = changed[["status", "status_was"]].isin(_LIMITS).any(axis=1)
    if "code" not in old.provenance or recipe(old) != recipe(new):
        other = CODE
    elif old.provenance.get("kernels") != new.provenance.get("kernels"):
        other = KERNELS
    else:
        other = ROUNDING
    parts = {TIME_LIMIT: changed[limited], other: changed[~limited]}
    yield from ((cause, part) for cause, part in parts.items() if len(part))
