"""The regression gate: what changed between two result folders, trial by trial."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr

from conebench.reporting.markup import markdown_text, to_markdown
from conebench.reporting.quantities import geomean, groups
from conebench.reporting.results import Results, load, study_folders
from conebench.reporting.tables import Sheet
from conebench.reporting.wording import shown
from conebench.running.trial import COLUMNS, SKIPPED

MORE_ITERATIONS = 1.1
"""Iteration counts have changed if their mean has by more than this factor."""
LESS_ACCURATE = 10.0
"""Accuracy has changed if the typical error has by more than this factor."""
SLOWER = 1.5
"""Time has changed if the median ratio is past this factor, and significant at `SIGNIFICANCE`."""
SIGNIFICANCE = 0.01

# The median must show this factor, and four in five trials with the machine's change taken out.
_STEADY = 1.25
_NOISE_SECONDS = 5e-4
_NOISE_ERROR = 0.01  # as a share of the tolerance


class Change(NamedTuple):
    """One thing that got worse or better."""

    worse: bool
    what: str
    old: str
    new: str


@dataclass
class Comparison:
    """Regressions and improvements, as rows of study, solver, case and change."""

    regressions: list[list[str]] = field(default_factory=list)
    improvements: list[list[str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    trials: int = 0

    @property
    def headline(self) -> str:
        """The outcome in a sentence."""
        return (
            f"{'Failed' if self.regressions else 'Passed'}: {len(self.regressions)} regressions "
            f"and {len(self.improvements)} improvements in {self.trials} paired trials."
        )

    @property
    def sheets(self) -> list[Sheet]:
        """The tables that have rows."""
        header = ["study", "solver", "case", "change", "old", "new"]
        both = (("Regressions", self.regressions), ("Improvements", self.improvements))
        return [Sheet(title, header, rows, 4) for title, rows in both if rows]

    def markdown(self) -> str:
        """Write the comparison for a pull request."""
        parts = ["## Benchmark comparison\n", f"{self.headline}\n"]
        parts += [f"### {sheet.title}\n\n{to_markdown(sheet)}" for sheet in self.sheets]
        return "\n".join([*parts, *(f"{markdown_text(note)}\n" for note in self.notes)])


def compare(old: Path, new: Path, *, times: bool = True, partial: bool = False) -> Comparison:
    """Compare two result folders. If `partial`, what only `old` holds is no regression."""
    before, after = ({r.name: r for r in map(load, study_folders(path))} for path in (old, new))
    comparison = Comparison()
    for name, results in before.items():
        if name in after:
            _compare_study(comparison, results, after[name], times, partial)
        elif not partial:
            row = [name, "all", "all", "missing trials", str(len(results.comparable)), "0"]
            comparison.regressions.append(row)
    comparison.notes += [f"{name} is new." for name in after if name not in before]
    return comparison


def _compare_study(
    into: Comparison, old: Results, new: Results, times: bool, partial: bool
) -> None:
    pairs = _paired(old, new)
    if partial:
        pairs = pairs[pairs["status_new"].notna()]
    into.trials += int(pairs["status_new"].notna().sum())
    both = pairs[pairs["verified_old"].eq(True) & pairs["verified_new"].eq(True)]
    timed = both[both["machine_old"] == both["machine_new"]]
    if times and len(timed) < len(both):
        into.notes.append(f"{old.name}: times from different machines are not compared.")

    def add(solver: str, case: str, changes: Iterator[Change]) -> None:
        for worse, *described in changes:
            rows = into.regressions if worse else into.improvements
            rows.append([old.name, solver, case, *described])

    rows = groups(pairs, ["solver", *old.grid])
    for (solver, *values), trials in rows.items():
        case = ", ".join(f"{k}={shown(v)}" for k, v in zip(old.grid, values, strict=True)) or "all"
        add(solver, case, _outcomes(trials))
        add(solver, case, _accuracy_and_work(trials[trials.index.isin(both.index)]))
        if times:  # many rows are many chances of a false alarm
            add(solver, case, _time(trials[trials.index.isin(timed.index)], len(rows)))
    for (solver,), trials in groups(timed, ["solver"]).items() if times else ():
        if len(groups(trials, old.grid)) > 1 or len(rows) > 1:
            add(solver, "all together", _time(trials, 1))


def _paired(old: Results, new: Results) -> pd.DataFrame:
    """Put beside each old trial the new one of the same solver, seed and parameters."""
    shared = [name for name in old.params if name in new.params]

    def keyed(results: Results) -> pd.DataFrame:
        trials = results.trials[results.trials["status"] != SKIPPED]
        rows = trials[["solver", "seed", *shared]].astype(object).itertuples(index=False)
        keys = [tuple(None if pd.isna(value) else value for value in row) for row in rows]
        return trials.assign(_pair=pd.Series(keys, index=trials.index, dtype=object))

    left = keyed(old)[["_pair", "solver", *old.grid, *COLUMNS]]
    right = keyed(new)[["_pair", *COLUMNS]]
    return left.merge(right, on="_pair", how="left", suffixes=("_old", "_new"))


def _outcomes(trials: pd.DataFrame) -> Iterator[Change]:
    present = trials["status_new"].notna()
    if not present.all():
        yield Change(True, "missing trials", str(len(trials)), str(present.sum()))
    old, new = (trials.loc[present, f"verified_{side}"].eq(True) for side in ("old", "new"))
    for worse, flipped, what in ((True, old & ~new, "lost"), (False, new & ~old, "new")):
        if flipped.any():
            yield Change(worse, f"{what} solves: {flipped.sum()}", str(old.sum()), str(new.sum()))


def _accuracy_and_work(trials: pd.DataFrame) -> Iterator[Change]:
    for name in ("iterations", "inner_iterations"):
        old, new = trials[f"{name}_old"].mean(), trials[f"{name}_new"].mean()
        if max(old, new) > MORE_ITERATIONS * min(old, new):
            what = f"{'more' if new > old else 'fewer'} {name.replace('_', ' ')}"
            yield Change(new > old, what, f"{old:.2f}", f"{new:.2f}")
    for name in ("residual", "error"):
        known = trials.dropna(subset=[f"{name}_old", f"{name}_new"])
        if known.empty:
            continue
        floor = _NOISE_ERROR * known["tol_old"]
        old, new = (geomean(np.maximum(known[f"{name}_{side}"], floor)) for side in ("old", "new"))
        if max(old, new) > LESS_ACCURATE * min(old, new):
            what = f"{'worse' if new > old else 'better'} accuracy ({name})"
            yield Change(new > old, what, f"{old:.1e}", f"{new:.1e}")
        elif name == "residual" and (known["residual_new"] > known["tol_old"]).any():
            worst = (f"{known[f'residual_{side}'].max():.1e}" for side in ("old", "new"))
            yield Change(True, "worse accuracy (past the old tolerance)", *worst)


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
            yield Change(worse, what, f"{old.mean():.3g}", f"{new.mean():.3g}")
            return
