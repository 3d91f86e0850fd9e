"""The regression gate's verdict over whole result folders, and its Markdown."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import accumulate
from pathlib import Path

import pandas as pd

from conebench.reporting.changes import Change, Ratio, changes, paired, ratios, verified_in_both
from conebench.reporting.decision import LEVEL, Decision, Rule
from conebench.reporting.markup import markdown_text, to_markdown
from conebench.reporting.results import Results, paired_studies
from conebench.reporting.tables import Sheet
from conebench.reporting.views import chosen_settings
from conebench.reporting.wording import counted, listed

LONGEST_COMMENT = 60_000
"""The characters that fit a comment on GitHub, which takes 65,536."""

_UNFOLDED_RATIOS = 20
_TITLES = {True: "Regressions", False: "Improvements", None: "Neither better nor worse"}

Sampler = Callable[[pd.DataFrame], pd.DataFrame]
"""Measures pairs of trials again, and returns the samples for `ratios`."""


@dataclass
class Comparison:
    """The changes and the ratios of some studies.

    Attributes
    ----------
    changes
        Each with its study, solver and case.
    trials, timed, untimed
        The number of paired trials, of those whose times were compared, and of the other verified
        pairs by the cause.
    """

    rule: Rule = field(default_factory=Rule)
    changes: list[tuple[str, str, str, Change]] = field(default_factory=list)
    ratios: list[tuple[str, Ratio]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    trials: int = 0
    untimed: Counter[str] = field(default_factory=Counter)
    timed: int = 0
    sampled: str = "trials"

    def add(
        self,
        name: str,
        old: Results,
        new: Results,
        *,
        partial: bool = False,
        sampler: Sampler | None = None,
    ) -> None:
        """Compare two runs of a study. If `partial`, what only `old` holds is no regression."""
        if (before := old.config.criterion) != (now := new.config.criterion):
            self.notes.append(f"{name} was verified by the criterion {before}, and now by {now}.")
        pairs, first, second = paired(old, new), chosen_settings(old), chosen_settings(new)
        # Noise may decide between two settings. The training cases still compare each with itself.
        for solver in (k for k in first if second.get(k, first[k]) != first[k]):
            pairs = pairs[pairs["solver"].ne(solver) | pairs["position_old"].isin(old.training)]
            self.notes.append(
                f"In {name}, tuning chose {first[solver]} for {solver} and now {second[solver]}, "
                "so only its training cases are compared."
            )
        present = pairs[pairs["status_new"].notna()]
        timed = self._measurable(verified_in_both(present), sampler is not None)
        judged = ratios(timed if sampler is None or timed.empty else sampler(timed), self.rule)
        strict = old.config.strict_solves or new.config.strict_solves
        found = changes(present if partial else pairs, judged, self.rule, strict)
        self.changes += [(name, *each) for each in found]
        self.ratios += [(name, ratio) for ratio in judged]
        self.trials += len(present)
        self.timed += len(timed)

    def _measurable(self, pairs: pd.DataFrame, resampled: bool) -> pd.DataFrame:
        """Return the pairs whose times or memory can be compared, and count the others."""

        def kept(cause: str, keep: pd.Series) -> pd.DataFrame:
            self.untimed += Counter({cause: int((~keep).sum())})
            return pairs[keep]

        if not self.rule.measures:
            return kept("--no-times", pd.Series(False, pairs.index))
        columns = [f"{name}_{side}" for name in self.rule.measures for side in ("old", "new")]
        known = pairs[columns].notna()
        lacking = [m for m in self.rule.measures if not known.filter(like=m).all(axis=None)]
        if lacking == list(self.rule.measures):
            pairs = kept(f"no {listed(lacking)}", known.all(axis=1))
        elif lacking:
            self.notes.append(f"Some trials have no {listed(lacking)} to compare.")
        if not resampled:
            pairs = kept("different machines", pairs["machine_old"] == pairs["machine_new"])
            pairs = kept("one trial", pairs["solver"].duplicated(keep=False))
        return pairs

    def _rows(self, worse: bool | None) -> list[list[str]]:
        chosen = (each for each in self.changes if each[3].worse is worse)
        return [[study, solver, case, c.what, c.old, c.new] for study, solver, case, c in chosen]

    @property
    def regressions(self) -> list[list[str]]:
        """Rows of study, solver, case, change, old and new."""
        return self._rows(True)

    @property
    def caveat(self) -> str:
        """Which times were not compared and why, if any."""
        only_memory = self.rule.measures == ("peak_memory_mb",)
        text = f"{'memory was' if only_memory else 'times were'} not compared"
        if not self.timed:
            return f"{text} ({listed(self.untimed) or 'no pair was verified'})"
        part = f"{self.untimed.total()} of {counted(self.trials, 'trial')}"
        return f"{text} in {part} ({listed(self.untimed)})" * bool(self.untimed)

    @property
    def headline(self) -> str:
        """The verdict in a sentence."""
        undecided = sum(ratio.decision is Decision.UNDECIDED for _, ratio in self.ratios)
        verdict = "Failed" if self.regressions else "Undecided" if undecided else "Passed"
        unknown = f"{undecided} of {counted(len(self.ratios), 'ratio')} undecided"
        return (
            f"{verdict}: {counted(len(self.regressions), 'regression')} and "
            f"{counted(len(self._rows(False)), 'improvement')} in "
            f"{counted(self.trials, 'paired trial')}{f', with {unknown}' * bool(undecided)}"
            f"{self.caveat and ', but ' + self.caveat}."
        )

    @property
    def sheets(self) -> list[Sheet]:
        """The tables of changes that have rows."""
        header = ["study", "solver", "case", "change", "old", "new"]
        sheets = (Sheet(title, header, self._rows(worse), 4) for worse, title in _TITLES.items())
        return [sheet for sheet in sheets if sheet.rows]

    def _ratio_sheets(self) -> tuple[Sheet, Sheet]:
        """Return the ratios to show, the most urgent first, and those to fold away."""
        header = ["study", "solver", "case", "measure", "verdict", "ratio", f"{LEVEL:.0%} interval"]
        header += ["old", "new", self.sampled]
        ordered = sorted(self.ratios, key=lambda each: list(Decision).index(each[1].decision))
        praised = {(*each[:3], each[3].measure) for each in self.changes if each[3].worse is False}
        rows = []
        for study, r in ordered:
            earned = (study, r.solver, r.case, r.kind) in praised
            verdict = (
                "less accurate" if r.decision is Decision.BETTER and not earned else r.decision
            )
            ratio, low, high = (f"{v:.3f}" if v < 100 else f"{v:.3g}" for v in r.interval)
            numbers = [ratio, f"{low} to {high}", f"{r.old:.3g}", f"{r.new:.3g}", str(r.samples)]
            rows.append([study, r.solver, r.case, r.measure, str(verdict), *numbers])
        shown = max(_UNFOLDED_RATIOS, sum(r.decision is Decision.WORSE for _, r in ordered))
        sheet = Sheet(f"Ratios, against a threshold of {self.rule.threshold:g}", header, rows, 5)
        return replace(sheet, rows=rows[:shown]), replace(sheet, rows=rows[shown:])

    def markdown(self, longest: int | None = None) -> str:
        """Write the verdict, the ratios and the changes, in at most `longest` characters."""
        shown, folded = self._ratio_sheets()
        sheets = [sheet for sheet in (shown, *self.sheets) if sheet.rows]

        def parts(room: int | None) -> Iterator[str]:
            title = ": ".join(filter(None, ["Benchmark comparison", self.caveat]))
            yield from (f"## {title}\n", f"{self.headline}\n")
            yield from (f"### {s.title}\n\n{_cut(to_markdown(s), room)}" for s in sheets)
            if folded.rows:
                summary = f"<summary>{counted(len(folded.rows), 'more ratio')}</summary>"
                yield f"<details>{summary}\n\n{_cut(to_markdown(folded), room)}\n</details>\n"
            if notes := dict.fromkeys(self.notes):
                yield _cut("".join(f"- {markdown_text(note)}\n" for note in notes), room)

        whole = "\n".join(parts(None))
        if longest is None or len(whole) <= longest:
            return whole
        return "\n".join(parts(longest // (len(sheets) + 3)))


def _cut(text: str, room: int | None) -> str:
    """Keep the whole lines that fit."""
    lines = text.splitlines(keepends=True)
    fit = sum(room is None or end <= room for end in accumulate(map(len, lines)))
    return "".join(lines[:fit]) + f"\n{len(lines) - fit} more are left out.\n" * (fit < len(lines))


def compare(old: Path, new: Path, rule: Rule | None = None, *, partial: bool = False) -> Comparison:
    """Compare two result folders. If `partial`, what only `old` holds is no regression."""
    before, after = paired_studies([old, new])
    comparison = Comparison(rule or Rule())
    for name, results in before.items():
        if name in after:
            comparison.add(name, results, after[name], partial=partial)
        elif not partial:
            change = Change("solves", True, "missing trials", str(len(results.comparable)), "0")
            comparison.changes.append((name, "all", "all", change))
    comparison.notes += [f"{name} is new." for name in after if name not in before]
    return comparison
