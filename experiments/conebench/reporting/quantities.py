"""Statistics of a measure over the trials of each row of a table."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import inf, isnan, nan
from typing import Any

import numpy as np
import pandas as pd

from conebench.config.report_schema import Quantity, Statistic, Trials
from conebench.errors import UsageError
from conebench.reporting.conditions import is_as_published
from conebench.reporting.results import Results
from conebench.running.grid import matches
from conebench.running.trial import FAULTS
from conesolve.support import unknown_name

Row = tuple[Any, ...]

_SHIFT_SECONDS = 0.01


def geomean(values: Any, shift: float = 0.0, axis: int | None = None) -> Any:
    """Return the geometric mean of ``values + shift``, less `shift`."""
    with np.errstate(all="ignore"):
        return np.exp(np.nanmean(np.log(np.asarray(values, float) + shift), axis)) - shift


def _sum(values: Any, axis: int | None = None) -> Any:
    return np.where(np.isnan(values).all(axis), nan, np.nansum(values, axis))


def _median(values: Any, axis: int | None = None) -> Any:
    return (np.nanmedian if np.isnan(values).any() else np.median)(values, axis)


_STATISTICS: dict[str, Callable[..., Any]] = {
    "mean": np.nanmean,
    "median": _median,
    "min": np.nanmin,
    "max": np.nanmax,
    "sum": _sum,
    "share": np.nanmean,
    "geomean": geomean,
    "shifted_geomean": partial(geomean, shift=_SHIFT_SECONDS),
}


def reduced(name: str, values: Any) -> Any:
    """Take a statistic along the last axis, over the values that are not NaN."""
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # a statistic of nothing is NaN
        return _STATISTICS[name](np.asarray(values, float), axis=-1)


def select(results: Results, where: Mapping[str, Any], *, spread: bool = False) -> pd.DataFrame:
    """Return the trials in which each name has the given value, or one of those listed.

    A solver that lacks an option of the grid stands for each of its values. With `spread` its
    trials are repeated for each, so that they meet the other solvers' in every case.
    """
    trials = results.spread_out if spread else results.comparable
    for name, wanted in where.items():
        if name not in trials:
            return _none_or_refuse(results, trials, name)
        listed = wanted if isinstance(wanted, list) else [wanted]
        anything = None in listed or trials["solver"].isin(results.lacking.get(name, ()))
        trials = trials[trials[name].isin(listed) | (trials[name].isna() & anything)]
    return trials


def groups(trials: pd.DataFrame, by: Sequence[str]) -> dict[Row, pd.DataFrame]:
    """Split trials by the values of `by`, in order of first appearance."""
    if not by or trials.empty:
        return {} if trials.empty else {(): trials}
    for name in by:
        if name not in trials:
            raise UsageError(unknown_name("column", name, trials.columns))
    split = trials.groupby(list(by), sort=False, dropna=False)
    return {tuple(None if pd.isna(v) else v for v in row): part for row, part in split}


def per_trial(results: Results, trials: pd.DataFrame, quantity: Quantity) -> np.ndarray:
    """Return each trial's value of the measure, or NaN where the trial does not count."""
    if quantity.measure not in trials:
        return np.full(len(trials), nan)
    values = pd.to_numeric(trials[quantity.measure], errors="coerce").to_numpy(float)
    verified = trials["verified"].to_numpy()
    counted = {
        Trials.verified: verified,
        Trials.answered: ~trials["status"].isin(FAULTS).to_numpy(),
    }.get(quantity.trials, np.ones_like(verified))
    if quantity.statistic is Statistic.share:
        met = values == 1 if quantity.threshold is None else values <= quantity.threshold
        return (met & counted).astype(float)
    if quantity.trials is Trials.penalized:
        swept = "timeout" in results.settings and "timeout" not in results.config.grid  # by jobs
        limit = trials["timeout"] if swept else results.config.timeout
        values = np.where(verified, values, limit if quantity.penalty is None else quantity.penalty)
    return np.where(counted, values, nan)


def samples(results: Results, trials: pd.DataFrame, quantity: Quantity) -> np.ndarray:
    """Return the values of the measure that the quantity's statistic is taken over."""
    values = per_trial(results, trials, quantity)
    return values[~np.isnan(values)]


def statistic(results: Results, trials: pd.DataFrame, quantity: Quantity) -> float:
    """Return the quantity over some trials, or NaN if none of them counts."""
    values = samples(results, trials, quantity)
    return float(reduced(quantity.statistic, values)) if values.size else nan


def objective(results: Results, trials: pd.DataFrame) -> float:
    """Return the study's objective over those of `trials` that it covers. Less is better.

    The time limit is no price for a failure in a measure that is not a time, so there it is inf.
    """
    wanted = results.config.objective
    if wanted.penalty is None and not wanted.measure.endswith("_s"):
        wanted = replace(wanted, penalty=inf)
    covered = trials[trials.index.isin(select(results, wanted.where).index)]
    value = statistic(results, covered, wanted)
    return inf if isnan(value) else -value if wanted.statistic is Statistic.share else value


def deviation(values: np.ndarray) -> float:
    """Return the sample standard deviation, or NaN if it is not defined."""
    return float(values.std(ddof=1)) if values.size > 1 and np.isfinite(values).all() else nan


def published(results: Results, trials: pd.DataFrame, measure: str) -> float:
    """Return the paper's figure for a row's trials, or NaN if they have none or several."""
    table = results.config.published
    if not table.rows or not is_as_published(results, trials):
        return nan
    names = [name for name in (*table.where, *table.by) if name in trials]
    cases = [dict(zip(names, row, strict=True)) for row in groups(trials, names)]
    figures = set()
    for case in cases:
        rows = (row for row in table.rows if matches({k: row.get(k) for k in table.by}, case))
        figure = next((row[measure] for row in rows if measure in row), None)
        figures.add(figure if matches(table.where, case) else None)
    only = figures.pop() if len(figures) == 1 else None
    return nan if only is None else float(only)


def handed_to(results: Results, trials: pd.DataFrame) -> list[str]:
    """Return the method behind each answer, if some solver passed a problem on to another."""
    asked = trials["solver"].map(lambda name: results.config.solver.get(name, {}).get("method"))
    known = asked.notna() & trials["method"].ne("")
    passed_on = trials["solver"][known & trials["method"].ne(asked)]
    return list(trials["method"][known & trials["solver"].isin(passed_on)])


def _none_or_refuse(results: Results, trials: pd.DataFrame, name: str) -> pd.DataFrame:
    """Answer for a column that is absent: a misspelling, unless no trial got far enough."""
    if trials["verified"].any() and name not in results.config.grid:
        raise UsageError(f"study {results.name}: {unknown_name('column', name, trials.columns)}")
    return trials.iloc[:0]
