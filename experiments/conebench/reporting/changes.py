"""What changed between two runs of one study: solves, accuracy, iterations, time and memory."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from conebench.reporting.decision import Decision, Interval, Rule, interval
from conebench.reporting.quantities import geomean, groups
from conebench.reporting.results import Results
from conebench.reporting.wording import case_name, listed
from conebench.running.trial import COLUMNS, FAULTS, RESOLUTION_MB, SKIPPED

ALL_CASES = "all together"
SIDES = ("old", "new")

_MORE_ITERATIONS = 1.1
_NOISE_ERROR = 0.01  # as a share of the tolerance: a regression needs an error above this
_ROUNDING, _TRADED_ACCURACY = 1e-14, 2.0  # a gain that costs this factor is no improvement
_CHAOTIC = 0.05  # the share of a solver's trials that it may lose while it wins as many
_DISTURBED = 0.2  # the share of a run's times that may be outliers, which no repeat has removed
# Smaller differences are not the code's. Two runs differ by more than two interleaved calls do.
_RESOLUTION_S, _INTERLEAVED_RESOLUTION_S = 5e-4, 5e-5


class Change(NamedTuple):
    """A change in "solves", "iterations", "accuracy", "time" or "memory".

    `worse` is None for one that is neither a regression nor an improvement.
    """

    measure: str
    worse: bool | None
    what: str
    old: str
    new: str


class Ratio(NamedTuple):
    """One measure of a solver in a case, with its geometric means and the trials behind them."""

    solver: str
    case: str
    measure: str
    old: float
    new: float
    interval: Interval
    samples: int
    decision: Decision
    trials: frozenset[int]

    @property
    def kind(self) -> str:
        """The `measure` of the `Change` that it may amount to."""
        return "time" if self.measure.endswith("_s") else "memory"


def identities(trials: pd.DataFrame, params: Sequence[str]) -> pd.Series:
    """Return what makes each trial the same as one of another run."""
    rows = trials[["solver", "seed", *params]].astype(object).itertuples(index=False)
    keys = [tuple(None if pd.isna(value) else value for value in row) for row in rows]
    return pd.Series(keys, index=trials.index, dtype=object)


def paired(old: Results, new: Results) -> pd.DataFrame:
    """Put beside each old trial the new one of the same solver, seed and parameters.

    Columns end in ``_old`` and ``_new``. ``position`` is a trial's place in its run's plan.
    """
    shared = [name for name in old.params if name in new.params]

    def columns(results: Results) -> pd.DataFrame:
        ran = results.trials[results.trials["status"] != SKIPPED]
        own = pd.DataFrame({name: ran[results.column(name)] for name in COLUMNS})
        return own.assign(_pair=identities(ran, shared), position=ran.index)

    cases = (case_name(old.grid, key[2:]) or "all" for key in identities(old.trials, old.grid))
    left = columns(old).join(old.trials[["solver"]].assign(case=list(cases)))
    return left.merge(columns(new), on="_pair", how="left", suffixes=("_old", "_new"))


def verified_in_both(pairs: pd.DataFrame) -> pd.DataFrame:
    """Return the pairs whose work can be compared."""
    return pairs[pairs["verified_old"].eq(True) & pairs["verified_new"].eq(True)]


def ratios(samples: pd.DataFrame, rule: Rule) -> list[Ratio]:
    """Judge each measure for each solver, in each case and over all of its cases.

    `samples` are rows of `paired`, and the trials are the independent samples. If they are repeated
    under a column ``round``, the rounds are, and those count that have all of a row's trials.
    """
    found = []
    for measure in rule.measures:
        known = samples.dropna(subset=[f"{measure}_{side}" for side in SIDES])
        solvers, cases = groups(known, ["solver"]), groups(known, ["solver", "case"])
        for (solver,), own in solvers.items():
            several = own["case"].nunique() > 1
            if several:
                found.append(_ratio(solver, ALL_CASES, own, measure, rule, len(solvers)))
            for (case,), part in groups(own, ["case"]).items():
                if len(part) > 1 or not several:
                    found.append(_ratio(solver, case, part, measure, rule, len(cases)))
    return found


def _ratio(
    solver: str, case: str, samples: pd.DataFrame, measure: str, rule: Rule, family: int
) -> Ratio:
    interleaved, is_time = "round" in samples, measure.endswith("_s")
    seconds = _INTERLEAVED_RESOLUTION_S if interleaved else _RESOLUTION_S
    resolution, least = (seconds, 1e-9) if is_time else (RESOLUTION_MB, RESOLUTION_MB)
    logs = np.log(samples[[f"{measure}_{side}" for side in SIDES]].clip(lower=least))
    if interleaved:
        rounds = logs.groupby(samples["round"])
        logs = rounds.mean()[rounds.size() == rounds.size().max()]
    old, new = np.exp(logs.mean())
    trim = 0.0 if interleaved else _DISTURBED
    found = interval(logs.iloc[:, 1] - logs.iloc[:, 0], family * len(rule.measures), trim)
    if is_time and not interleaved:
        # A shared host slows down in spells that span many trials, as the calibration kernel shows.
        drift = (samples["calibration_s_new"] / samples["calibration_s_old"]).median()
        found = found.allowing_for(drift if 0 < drift < np.inf else 1.0)
    decision = found.decision(rule.threshold)
    if decision is Decision.UNDECIDED:
        resolved = old * (found.high - 1) > resolution
    else:
        resolved = abs(new - old) > resolution
    decision = decision if resolved else Decision.WITHIN
    trials = frozenset(samples.index)
    return Ratio(solver, case, measure, old, new, found, len(logs), decision, trials)


def changes(
    pairs: pd.DataFrame, judged: Sequence[Ratio], rule: Rule, strict_solves: bool
) -> Iterator[tuple[str, str, Change]]:
    """Yield each change with its solver and case."""
    for (solver,), own in groups(pairs, ["solver"]).items():
        traded = not strict_solves and _only_trades_solves(own)
        rows = {case: trials for (case,), trials in groups(own, ["case"]).items()}
        for case, trials in (rows | {ALL_CASES: own}).items():
            both = verified_in_both(trials)
            found = [c for r in judged if (r.solver, r.case) == (solver, case) for c in _cost(r)]
            if case in rows:
                found = [*_solves(trials, traded), *_work(both), *_accuracy(both, rule), *found]
            for change in found:
                yield solver, case, _weighed(change, both, rule)


def _flips(trials: pd.DataFrame) -> tuple[int, int]:
    """Count the solves that were lost, and those that were won."""
    present = trials[trials["status_new"].notna()]
    old, new = (present[f"verified_{side}"].eq(True) for side in SIDES)
    return int((old & ~new).sum()), int((new & ~old).sum())


def _only_trades_solves(trials: pd.DataFrame) -> bool:
    """Say whether a solver loses a few solves, wins as many, and fails in no worse a way."""
    lost, won = _flips(trials)
    old, new = (
        (trials[f"status_{side}"].isin(FAULTS) | trials[f"false_claim_{side}"].eq(True)).sum()
        for side in SIDES
    )
    return 0 < lost <= min(won, max(1, _CHAOTIC * len(trials))) and new <= old


def _solves(trials: pd.DataFrame, traded: bool) -> Iterator[Change]:
    present = trials[trials["status_new"].notna()]
    if len(present) < len(trials):
        yield Change("solves", True, "missing trials", str(len(trials)), str(len(present)))
    totals = [str(present[f"verified_{side}"].eq(True).sum()) for side in SIDES]
    for worse, count, what in zip((True, False), _flips(trials), ("lost", "new"), strict=True):
        if count:
            yield Change("solves", None if traded else worse, f"{what} solves: {count}", *totals)


def _work(trials: pd.DataFrame) -> Iterator[Change]:
    for name in ("iterations", "inner_iterations"):
        old, new = (trials[f"{name}_{side}"].mean() for side in SIDES)
        if max(old, new) > _MORE_ITERATIONS * min(old, new):
            what = f"{'more' if new > old else 'fewer'} {name.replace('_', ' ')}"
            yield Change("iterations", bool(new > old), what, f"{old:.2f}", f"{new:.2f}")


def _errors(trials: pd.DataFrame, share_of_tol: float) -> Iterator[tuple[str, float, float]]:
    """Yield the old and new geometric mean of the residual and of the error, with a floor."""
    for name in ("residual", "error"):
        known = trials.dropna(subset=[f"{name}_{side}" for side in SIDES])
        if not known.empty:
            floor = np.maximum(share_of_tol * known["tol_old"], _ROUNDING)
            old, new = (geomean(np.maximum(known[f"{name}_{side}"], floor)) for side in SIDES)
            yield name, old, new


def _accuracy(trials: pd.DataFrame, rule: Rule) -> Iterator[Change]:
    for name, old, new in _errors(trials, _NOISE_ERROR):
        if max(old, new) > rule.accuracy * min(old, new):
            what = f"{'worse' if new > old else 'better'} accuracy ({name})"
            yield Change("accuracy", bool(new > old), what, f"{old:.1e}", f"{new:.1e}")
        elif name == "residual" and (trials["residual_new"] > trials["tol_old"]).any():
            worst = (f"{trials[f'residual_{side}'].max():.1e}" for side in SIDES)
            yield Change("accuracy", True, "worse accuracy (past the old tolerance)", *worst)


def _cost(ratio: Ratio) -> Iterator[Change]:
    if ratio.decision in (Decision.WORSE, Decision.BETTER):
        worse = ratio.decision is Decision.WORSE
        word = (("faster", "slower") if ratio.kind == "time" else ("smaller", "larger"))[worse]
        what = f"{ratio.interval.ratio ** (1 if worse else -1):.2f}x {word} ({ratio.measure})"
        yield Change(ratio.kind, worse, what, f"{ratio.old:.3g}", f"{ratio.new:.3g}")


def _weighed(change: Change, trials: pd.DataFrame, rule: Rule) -> Change:
    """Take the praise from less work that came with less accuracy."""
    if change.worse is not False or change.measure in ("solves", "accuracy"):
        return change
    factor = min(rule.accuracy, _TRADED_ACCURACY)
    costs = [
        f"{new / old:.3g}x the {k}" for k, old, new in _errors(trials, 0) if new > factor * old
    ]
    return (
        change._replace(worse=None, what=f"{change.what}, at {listed(costs)}") if costs else change
    )
