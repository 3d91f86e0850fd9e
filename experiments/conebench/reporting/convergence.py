"""The figure `convergence`: an error against time or iterations, over instances."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from conebench.reporting.plots import ROUNDING, Drawing
from conebench.reporting.quantities import groups
from conebench.reporting.results import Results
from conebench.running.curves import CURVE
from conebench.running.store import number

_POINTS = 400
_NO_POINT = 1e300  # in the place of infinity, between which quantiles could not interpolate


def convergence(axes: Axes, drawing: Drawing, trials: pd.DataFrame) -> None:
    """Draw each solver's median error over the instances, in a band between the quartiles.

    An instance counts with the last point reached by then, and as infinite before its first.
    """
    results, spec = drawing.results, drawing.spec
    instances = trials.groupby(_instance_names(results), dropna=False).ngroups
    optima = _reference_objectives(results)
    for (solver,), own in groups(trials, ["solver"]).items():
        curves = [_curve(results, i, str(spec.x), spec.measure, optima[i]) for i in own.index]
        times = np.unique(np.concatenate([x for x, _ in curves]))
        if not times.size:
            continue
        times = times[np.unique(np.linspace(0, times.size - 1, _POINTS).astype(int))]
        errors = [np.append(_NO_POINT, y)[np.searchsorted(x, times, "right")] for x, y in curves]
        quartiles = np.percentile(errors, [25, 50, 75], axis=0)
        low, median, high = np.where(quartiles < _NO_POINT / 10, quartiles, np.nan)
        if np.isnan(median).all():
            continue
        look, drawn = drawing.look(solver), np.flatnonzero(~np.isnan(median))
        look["label"] += f" ({len(own)} of {instances} instances)" * (len(own) < instances)
        marks = [*drawn[:: max(1, drawn.size // 4)].tolist(), int(drawn[-1])]
        axes.step(times, median, where="post", markevery=marks, **look)
        high = np.where(np.isnan(high), np.nanmax([median, high]), high)[drawn]
        band = {"color": look["color"], "alpha": 0.15, "linewidth": 0}
        axes.fill_between(times[drawn], low[drawn], high, step="post", **band)


def _curve(
    results: Results, index: int, x: str, measure: str, optimum: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return the costs and the errors of a trial's points."""
    table = results.series.get(index, {}).get(CURVE, {})

    def column(name: str) -> np.ndarray:
        values = table.get(name, [None] * len(table.get("iterations", ())))
        return np.array(list(map(number, values)), dtype=float)

    costs, errors = column(x), column(measure)
    if measure == "error" and np.isnan(results.trials["error"][index]):  # no optimum is known
        errors = np.abs(column("objective") - optimum) / max(1.0, abs(optimum))
    # A longer run that happened to be quicker must not put its point before a shorter one's.
    costs = np.maximum.accumulate(np.nan_to_num(costs, nan=np.inf))
    errors = np.clip(np.abs(np.nan_to_num(errors, nan=_NO_POINT)), ROUNDING, _NO_POINT)
    return costs[np.isfinite(costs)], errors[np.isfinite(costs)]


def _instance_names(results: Results) -> list[str]:
    return [*(name for name in results.grid if name not in results.settings), "seed"]


def _reference_objectives(results: Results) -> pd.Series:
    """Return for each trial the objective of its instance's verified answer of least residual."""
    trials = results.trials.sort_values("residual")
    instance = trials.groupby(_instance_names(results), dropna=False).ngroup()
    return trials["objective"].where(trials["verified"]).groupby(instance).transform("first")
