"""Ratios between rows, taken on the seeds that both sides have, with a bootstrap interval."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, isnan, nan, sqrt
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtrit

from conebench.config.report_schema import Across, Relative
from conebench.reporting.quantities import groups, per_trial, reduced, select
from conebench.reporting.results import Results
from conebench.reporting.wording import counted, shown, span

LEVEL = 0.95
FEWEST = 5
"""An interval needs this many seeds, or else this many cases."""

_RESAMPLES = 2000
_MOST_DRAWN = 10**7


@dataclass(frozen=True)
class Pairing:
    """One row against the least of the rows that `over` selects for it.

    Attributes
    ----------
    value, resampled
        The ratio, which is NaN if no seed counts on both sides, and its bootstrap replicates.
    seeds
        How many seeds count on both sides.
    own, other
        The trials of the two sides, on the seeds that both ran.
    """

    value: float
    resampled: np.ndarray
    seeds: int
    own_name: str
    other_name: str
    own: pd.DataFrame
    other: pd.DataFrame


@dataclass(frozen=True)
class Ratio:
    """The ratio of one or several rows, and what it rests on.

    Attributes
    ----------
    values
        One number per row that has a ratio, or one in all if the rows are combined.
    low, high
        The interval. For rows that are kept apart, it spans all of theirs.
    resampled
        What the bootstrap drew: "seeds", "cases", or nothing.
    """

    rows: Sequence[Pairing]
    values: list[float]
    low: float = nan
    high: float = nan
    resampled: str = ""

    @property
    def seeds(self) -> str:
        """The number of seeds behind each row that has a ratio."""
        return span([float(row.seeds) for row in self.rows if row.seeds] or [0.0], ".0f")

    @property
    def against(self) -> list[str]:
        """The other side of each row."""
        return [row.other_name for row in self.rows]

    def interval(self, spec: str) -> str:
        """Word the interval."""
        if not self.resampled:
            return "no interval"
        name = "interval" if len(self.values) == 1 else "intervals within"
        unit = " over cases" if self.resampled == "cases" else ""
        return f"{LEVEL:.0%} {name} {shown(self.low, spec)} to {shown(self.high, spec)}{unit}"

    def sides(self) -> dict[str, pd.DataFrame]:
        """Return the trials behind the ratio, by the name of their side."""
        parts: dict[str, list[pd.DataFrame]] = {}
        for row in self.rows:
            parts.setdefault(row.own_name, []).append(row.own)
            parts.setdefault(row.other_name, []).append(row.other)
        joined = {name: pd.concat(frames) for name, frames in parts.items()}
        return {name: trials[~trials.index.duplicated()] for name, trials in joined.items()}

    def failures(self) -> str:
        """Say how often each side failed, and how many cases that leaves without a ratio."""
        said = [
            f"{name} failed {failed} of {len(trials)}"
            for name, trials in self.sides().items()
            if (failed := (~trials["verified"]).sum())
        ]
        if lost := sum(isnan(row.value) for row in self.rows):
            said.append(f"no ratio in {lost} of {counted(len(self.rows), 'case')}")
        return ", ".join(said)


def pairings(results: Results, trials: pd.DataFrame, quantity: Relative) -> list[Pairing]:
    """Pair each row with the rows that have the values of `over` in place of its own."""
    return [p for part in pairings_of(results, [trials], quantity) for p in part]


def pairings_of(
    results: Results, parts: Sequence[pd.DataFrame], quantity: Relative
) -> list[list[Pairing]]:
    """Return the `pairings` of each of several sets of trials."""
    by = [*results.grid, "solver"]
    swapped, shared = list(quantity.over), [name for name in by if name not in quantity.over]
    others = groups(select(results, quantity.where | quantity.over, spread=True), shared)
    covered = select(results, quantity.where, spread=True)

    def paired(own: pd.DataFrame) -> Pairing | None:
        key = next(iter(groups(own, shared)))
        rivals = groups(others[key], swapped) if key in others else {}
        named = {_name(results, swapped, row): rival for row, rival in rivals.items()}
        named = {k: rival for k, rival in named.items() if rival["seed"].isin(own["seed"]).any()}
        name = _name(results, swapped, next(iter(groups(own, swapped))))
        return _pairing(results, quantity, name, own, named) if named else None

    rows = (groups(covered[covered.index.isin(part.index)], by) for part in parts)
    return [list(filter(None, map(paired, each.values()))) for each in rows]


def combined(rows: Sequence[Pairing], across: Across) -> Ratio:
    """Combine the rows that have a ratio, and find the interval."""
    known = [row for row in rows if not isnan(row.value)]
    values = [row.value for row in known]
    if not known:
        return Ratio(rows, [])
    if across is Across.each:
        if any(row.seeds < FEWEST or not row.resampled.size for row in known):
            return Ratio(rows, values)
        lows, highs = zip(*(_interval(row.resampled, row.seeds) for row in known), strict=True)
        return Ratio(rows, values, min(lows), max(highs), "seeds")
    whole = [float(reduced(across, values))]
    seeds = int(np.median([row.seeds for row in known]))
    if seeds >= FEWEST and (count := min(row.resampled.size for row in known)):
        replicates = reduced(across, np.column_stack([row.resampled[:count] for row in known]))
        return Ratio(rows, whole, *_interval(replicates, seeds), "seeds")
    if len(known) >= FEWEST and across not in (Across.min, Across.max):
        replicates = reduced(across, np.array(values)[_draws(len(known))])
        return Ratio(rows, whole, *_interval(replicates, len(known)), "cases")
    return Ratio(rows, whole)


def _name(results: Results, names: list[str], row: Sequence[Any]) -> str:
    pairs = zip(names, row, strict=True)
    return " ".join(results.label(v) if k == "solver" else f"{k}={shown(v)}" for k, v in pairs)


def _pairing(
    results: Results, quantity: Relative, name: str, own: pd.DataFrame, rivals: dict[str, Any]
) -> Pairing:
    """Take the rival against which the row does worst, and choose it again in each resample."""

    def by_seed(trials: pd.DataFrame) -> np.ndarray:
        values = pd.Series(per_trial(results, trials, quantity), trials["seed"].to_numpy())
        return values.groupby(level=0).mean().reindex(own["seed"]).to_numpy()

    ours, theirs = by_seed(own), np.array([by_seed(rival) for rival in rivals.values()])
    both = ~np.isnan(ours) & ~np.isnan(theirs)
    usable = both.any(axis=0)
    top, bottom = (np.where(both, side, nan)[:, usable] for side in (ours, theirs))

    def quotients(seeds: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            return np.divide(*(reduced(quantity.statistic, s[:, seeds]) for s in (top, bottom)))

    value, resampled = nan, np.empty(0)
    if usable.any():
        each = quotients(np.arange(usable.sum()))
        chosen = int(np.where(np.isnan(each), -inf, each).argmax())
        value = each[chosen]
        if quantity.statistic not in ("min", "max"):  # the bootstrap fails for an extreme
            resampled = np.fmax.reduce(quotients(_draws(usable.sum())), axis=0)
    else:
        chosen = int(np.argmax([rival["verified"].mean() for rival in rivals.values()]))
    if quantity.invert:
        with np.errstate(all="ignore"):
            value, resampled = np.divide(1.0, value), 1 / resampled
    other_name, other = list(rivals.items())[chosen]
    own, other = own[own["seed"].isin(other["seed"])], other[other["seed"].isin(own["seed"])]
    return Pairing(float(value), resampled, int(both[chosen].sum()), name, other_name, own, other)


def _draws(count: int) -> np.ndarray:
    """Resample `count` items. Rows with the same seeds get the same draws, as they share noise."""
    resamples = min(_RESAMPLES, max(200, _MOST_DRAWN // count))
    return np.random.default_rng(0).integers(count, size=(resamples, count))


def _interval(replicates: np.ndarray, count: int) -> tuple[float, float]:
    """Return the expanded percentile interval, as plain percentiles are too close for few seeds."""
    tail = ndtr(sqrt(count / (count - 1)) * stdtrit(count - 1, (1 - LEVEL) / 2))
    known = replicates[~np.isnan(replicates)]
    if not known.size:
        return nan, nan
    low, high = np.quantile(known, [tail, 1 - tail], method="nearest")
    return float(low), float(high)
