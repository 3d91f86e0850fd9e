"""What each kind of figure draws in one panel."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from conebench.report_schema import Figure, FigureKind, Mark
from conebench.reporting.claims import winners
from conebench.reporting.quantities import groups, published, samples, statistic
from conebench.reporting.results import Results
from conebench.reporting.style import COLORS, solver_style
from conebench.reporting.tables import shown

_MARKS: dict[Mark, dict[str, Any]] = {
    Mark.line: {"linewidth": 1.4},
    Mark.dashed: {"linewidth": 1.4, "linestyle": "--"},
    Mark.thin: {"linewidth": 0.6},
    Mark.points: {"linestyle": "none", "zorder": 3},
}


def _lines(axes: Axes, results: Results, trials: pd.DataFrame, spec: Figure) -> None:
    """Draw a measure against a parameter, with the quartiles over seeds and the paper's values."""
    x = spec.x or (results.grid[0] if results.grid else "study")
    levels = [level for (level,) in groups(trials, [x])]
    numeric = all(isinstance(level, Real) and not isinstance(level, bool) for level in levels)
    by_solver = groups(trials, ["solver"])
    for index, ((solver,), own) in enumerate(by_solver.items()):
        parts = {level: part for (level,), part in groups(own, [x]).items()}
        shown_levels = sorted(parts) if numeric else list(parts)
        dodge = 0.6 * ((index + 0.5) / len(by_solver) - 0.5)
        at = shown_levels if numeric else [levels.index(level) + dodge for level in shown_levels]
        ordered = [parts[level] for level in shown_levels]
        style: dict[str, Any] = solver_style(results, solver)
        values = [statistic(results, part, spec) for part in ordered]
        axes.plot(at, values, linestyle="-" if numeric else "none", label=solver, **style)
        with np.errstate(invalid="ignore"):
            sampled = (samples(results, part, spec) for part in ordered)
            quartiles = [np.percentile(s, [25, 75]) if s.size else [np.nan] * 2 for s in sampled]
        if spec.statistic in ("mean", "median", "geomean"):
            axes.vlines(at, *np.array(quartiles).T, color=style["color"], alpha=0.4, linewidth=3)
        theirs = [published(results, part, spec.measure) for part in ordered]
        # Published times come from other hardware, so they do not share an axis with ours.
        if not np.isnan(theirs).all() and not spec.measure.endswith("_s"):
            dotted = ":" if numeric else "none"
            axes.plot(at, theirs, linestyle=dotted, marker="x", color="black", label="paper")
    if not spec.log_y and 0 < axes.dataLim.ymin < np.inf:
        # A cut axis would make noise look like a trend.
        axes.set_ylim(0, 1.08 * axes.dataLim.ymax)
    if not numeric:
        _name_ticks(axes, levels)
    elif spec.log_x and len(levels) <= 8:
        axes.set_xticks(levels, [shown(level) for level in levels])
        axes.set_xticks([], minor=True)
    elif not spec.log_x and all(float(level).is_integer() for level in levels):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def _series(axes: Axes, results: Results, trials: pd.DataFrame, spec: Figure) -> None:
    """Draw the stored tables of the trials that have them, layer by layer."""
    stored = trials[trials.index.isin(list(results.series))]
    several, counted = stored["solver"].nunique() > 1, True
    for index, solver in stored["solver"].items():
        style = solver_style(results, solver)
        for layer in spec.layers:
            table = results.series[index].get(layer.series, {})
            if layer.x not in table or layer.y not in table:
                continue
            x, y = (np.array(table[name], dtype=float) for name in (layer.x, layer.y))
            y[~np.isfinite(y) | (spec.log_y & (y <= 0))] = np.nan
            counted = counted and layer.x == "iteration"
            color = COLORS.get(layer.color, layer.color) if layer.color else style["color"]
            names = [solver] if layer.label is None or (several and not layer.color) else []
            label = ": ".join([*names, *filter(None, [layer.label])])
            if layer.mark is Mark.fill:
                axes.fill(x, y, color=color, alpha=0.2, linewidth=0, label=label)
                continue
            marked = layer.mark is Mark.points or (layer.x == "iteration" and x.size <= 40)
            marker = style["marker"] if marked else None
            axes.plot(x, y, color=color, marker=marker, label=label, **_MARKS[layer.mark])
    if counted and not spec.log_x:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, nbins="auto"))


def _winner(axes: Axes, results: Results, trials: pd.DataFrame, spec: Figure) -> None:
    """Colour each cell of two parameters by the solver with the least value."""
    by = [str(spec.x), str(spec.y)]
    columns, rows = ([level for (level,) in groups(trials, [name])] for name in by)
    for (x, y), solver in winners(results, trials, spec, by).items():
        style, at = solver_style(results, solver), (columns.index(x), rows.index(y))
        axes.bar(at[0], 0.94, 0.94, at[1] - 0.47, color=style["color"], alpha=0.3, linewidth=0)
        axes.plot(*at, linestyle="none", markersize=9, label=solver, **style)  # type: ignore[arg-type]
    _name_ticks(axes, columns)
    axes.set_yticks(range(len(rows)), [shown(level) for level in rows])
    axes.grid(visible=False)


def _profile(axes: Axes, results: Results, trials: pd.DataFrame, spec: Figure) -> None:
    """Draw the Dolan-More profile: the share solved within a factor of the best solver."""
    if spec.measure not in trials:
        return
    cost = trials[spec.measure].where(trials["verified"]).clip(lower=1e-9).fillna(np.inf)
    instance = trials.groupby([*results.grid, "seed"], dropna=False).ngroup()
    ratios = cost / cost.groupby(instance).transform("min")
    widest = 2 * max(1.0, ratios[np.isfinite(ratios)].max())
    for (solver,), own in groups(trials, ["solver"]).items():
        solved = np.sort(ratios[own.index][np.isfinite(ratios[own.index])])
        steps = np.concatenate([[1.0], solved, [widest]])
        shares = np.append(np.arange(solved.size + 1), solved.size) / instance.nunique()
        style: dict[str, Any] = solver_style(results, solver)
        axes.step(steps, shares, where="post", markevery=[-1], label=solver, **style)
    axes.set_xscale("log")
    axes.set_ylim(0, 1.03)


def _name_ticks(axes: Axes, levels: list[Any]) -> None:
    names = [shown(level) for level in levels]
    crowded = sum(map(len, names)) > 36
    slant: dict[str, Any] = {"rotation": 40, "ha": "right"} if crowded else {}
    axes.set_xticks(range(len(names)), names, **slant)
    axes.set_xlim(-0.5, len(names) - 0.5)


PLOTS: dict[FigureKind, Callable[[Axes, Results, pd.DataFrame, Figure], None]] = {
    FigureKind.lines: _lines,
    FigureKind.series: _series,
    FigureKind.winner: _winner,
    FigureKind.profile: _profile,
}
