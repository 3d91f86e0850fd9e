"""The regression gate: what changed between two result folders, trial by trial."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr

from conebench.reporting.markup import markdown_text, to_markdown
from conebench.reporting.quantities import geomean, groups
from conebench.reporting.results import Results, paired_studies
from conebench.reporting.tables import Sheet
from conebench.reporting.wording import case_name, counted, listed
from conebench.running.trial import COLUMNS, SKIPPED

MORE_ITERATIONS = 1.1
"""Iteration counts have changed if their mean has by more than this factor."""
LESS_ACCURATE = 10.0
"""Accuracy has changed if the typical error has by more than this factor."""
SLOWER = 1.5
"""Time has changed if the median ratio is past this factor, and significant at `SIGNIFICANCE`."""
SIGNIFICANCE = 0.01

# The median of the raw ratios must pass this factor, and so must four in five calibrated ones.
_STEADY = 1.25
_NOISE_SECONDS = 5e-4
_NOISE_ERROR = 0.01  # as a share of the tolerance


class Change(NamedTuple):
    """One thing that got worse or better, in "solves", "iterations", "accuracy" or "time"."""

    measure: str
    worse: bool
    what: str
    old: str
    new: str


@dataclass
class Comparison:
    """Regressions and improvements, as rows of study, solver, case and change.

    Attributes
    ----------
    trials, timed, untimed
        The number of paired trials, of those whose times were compared, and of the other verified
        pairs by the cause.
    """

    regressions: list[list[str]] = field(default_factory=list)
    improvements: list[list[str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    trials: int = 0
    untimed: Counter[str] = field(default_factory=Counter)
    timed: int = 0

    @property
    def caveat(self) -> str:
        """Which times were not compared and why, if any."""
        if not self.timed:
            return f"times were not compared ({listed(self.untimed) or 'no pair was verified'})"
        part = f"{self.untimed.total()} of {counted(self.trials, 'trial')}"
        return f"times were not compared in {part} ({listed(self.untimed)})" * bool(self.untimed)

    @property
    def headline(self) -> str:
        """The outcome in a sentence."""
        return (
            f"{'Failed' if self.regressions else 'Passed'}: {len(self.regressions)} regressions "
            f"and {len(self.improvements)} improvements in {self.trials} paired trials"
            f"{self.caveat and ', but ' + self.caveat}."
        )

    @property
    def sheets(self) -> list[Sheet]:
        """The tables that have rows."""
        header = ["study", "solver", "case", "change", "old", "new"]
        both = (("Regressions", self.regressions), ("Improvements", self.improvements))
        return [Sheet(title, header, rows, 4) for title, rows in both if rows]

    def markdown(self) -> str:
        """Write the comparison for a pull request."""
        title = ": ".join(filter(None, ["Benchmark comparison", self.caveat]))
        parts = [f"## {title}\n", f"{self.headline}\n"]
        parts += [f"### {sheet.title}\n\n{to_markdown(sheet)}" for sheet in self.sheets]
        return "\n".join([*parts, *(f"{markdown_text(note)}\n" for note in self.notes)])


def compare(old: Path, new: Path, *, times: bool = True, partial: bool = False) -> Comparison:
    """Compare two result folders. If `partial`, what only `old` holds is no regression."""
    before, after = paired_studies([old, new])
    comparison = Comparison()
    for name, results in before.items():
        if name in after:
            changes = solver_changes(comparison, results, after[name], times, partial)
            for solver, case, change in changes:
                rows = comparison.regressions if change.worse else comparison.improvements
                rows.append([name, solver, case, change.what, change.old, change.new])
        elif not partial:
            row = [name, "all", "all", "missing trials", str(len(results.comparable)), "0"]
            comparison.regressions.append(row)
    comparison.notes += [f"{name} is new." for name in after if name not in before]
    return comparison


def solver_changes(
    into: Comparison, old: Results, new: Results, times: bool, partial: bool
) -> Iterator[tuple[str, str, Change]]:
    """Yield each change in one study with its solver and case, and count the pairs."""
    pairs = _paired(old, new)
    if partial:
        pairs = pairs[pairs["status_new"].notna()]
    both = pairs[pairs["verified_old"].eq(True) & pairs["verified_new"].eq(True)]
    alike = both[both["machine_old"] == both["machine_new"]]
    timed = alike[alike["solver"].duplicated(keep=False)] if times else both[:0]
    causes = {"different machines": len(both) - len(alike), "one trial": len(alike) - len(timed)}
    into.trials += int(pairs["status_new"].notna().sum())
    into.timed += len(timed)
    into.untimed += Counter(causes if times else {"--no-times": len(both)})

    rows = groups(pairs, ["solver", "_case"])
    for (solver, case), trials in rows.items():
        found = [*_outcomes(trials), *_accuracy_and_work(trials[trials.index.isin(both.index)])]
        # Many rows are many chances of a false alarm.
        found += _time(trials[trials.index.isin(timed.index)], len(rows))
        yield from ((solver, case, change) for change in found)
    for (solver,), trials in groups(timed, ["solver"]).items() if len(rows) > 1 else ():
        yield from ((solver, "all together", change) for change in _time(trials, 1))


def identities(trials: pd.DataFrame, params: Sequence[str]) -> pd.Series:
    """Return what makes each trial the same as one of another run."""
    rows = trials[["solver", "seed", *params]].astype(object).itertuples(index=False)
    keys = [tuple(None if pd.isna(value) else value for value in row) for row in rows]
    return pd.Series(keys, index=trials.index, dtype=object)


def _paired(old: Results, new: Results) -> pd.DataFrame:
    """Put beside each old trial the new one of the same solver, seed and parameters."""
    shared = [name for name in old.params if name in new.params]
    left, right = (
        ran[list(COLUMNS)].assign(_pair=identities(ran, shared))
        for ran in (r.trials[r.trials["status"] != SKIPPED] for r in (old, new))
    )
    cases = (case_name(old.grid, key[2:]) or "all" for key in identities(old.trials, old.grid))
    left = left.join(old.trials[["solver"]].assign(_case=list(cases)))
    return left.merge(right, on="_pair", how="left", suffixes=("_old", "_new"))


def _outcomes(trials: pd.DataFrame) -> Iterator[Change]:
    present = trials["status_new"].notna()
    if not present.all():
        yield Change("solves", True, "missing trials", str(len(trials)), str(present.sum()))
    old, new = (trials.loc[present, f"verified_{side}"].eq(True) for side in ("old", "new"))
    for worse, flipped, what in ((True, old & ~new, "lost"), (False, new & ~old, "new")):
        if flipped.any():
            yield Change(
                "solves", worse, f"{what} solves: {flipped.sum()}", str(old.sum()), str(new.sum())
            )


def _accuracy_and_work(trials: pd.DataFrame) -> Iterator[Change]:
    for name in ("iterations", "inner_iterations"):
        old, new = trials[f"{name}_old"].mean(), trials[f"{name}_new"].mean()
        if max(old, new) > MORE_ITERATIONS * min(old, new):
            what = f"{'more' if new > old else 'fewer'} {name.replace('_', ' ')}"
            yield Change("iterations", new > old, what, f"{old:.2f}", f"{new:.2f}")
    for name in ("residual", "error"):
        known = trials.dropna(subset=[f"{name}_old", f"{name}_new"])
        if known.empty:
            continue
        floor = _NOISE_ERROR * known["tol_old"]
        old, new = (geomean(np.maximum(known[f"{name}_{side}"], floor)) for side in ("old", "new"))
        if max(old, new) > LESS_ACCURATE * min(old, new):
            what = f"{'worse' if new > old else 'better'} accuracy ({name})"
            yield Change("accuracy", new > old, what, f"{old:.1e}", f"{new:.1e}")
        elif name == "residual" and (known["residual_new"] > known["tol_old"]).any():
            worst = (f"{known[f'residual_{side}'].max():.1e}" for side in ("old", "new"))
            yield Change("accuracy", True, "worse accuracy (past the old tolerance)", *worst)


def _time(trials: pd.DataFrame, tests: int) -> Iterator[Change]:
    """Apply a paired t-test to the logarithms of the CPU times, then of the wall times.

    A shared host slows down in bursts that span many trials, which no such test can tell from a
    slower solver. The calibration kernel beside each trial can.
    """
    machine = np.log(trials["calibration_s_new"] / trials["calibration_s_old"]).fillna(0.0)
    for name in ("cpu_s", "wall_s") if len(trials) > 1 else ():
        old, new = (np.maximum(trials[f"{name}_{side}"], 1e-9) for side in ("old", "new"))
        worse = bool((new / old).median() > 1)
        raw = np.log(new / old) * (1 if worse else -1)
        own = raw - machine * (1 if worse else -1)
        factor = float(np.exp(max(raw.median(), own.median())))
        steady = np.exp(min(raw.median(), own.quantile(0.2))) > _STEADY
        large = factor > SLOWER and abs((new - old).median()) > _NOISE_SECONDS
        t = raw.mean() * np.sqrt(len(raw)) / max(raw.std(), 1e-12)
        if large and steady and stdtr(len(raw) - 1, -t) < SIGNIFICANCE / tests:
            what = f"{factor:.2f}x {'slower' if worse else 'faster'} ({name})"
            yield Change("time", worse, what, f"{old.mean():.3g}", f"{new.mean():.3g}")
            return
