"""What each kind of figure draws in one panel."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from conebench.config.report_schema import Figure, FigureKind, Mark, Quantity, Statistic
from conebench.reporting.findings import winners
from conebench.reporting.quantities import groups, published, samples, statistic
from conebench.reporting.results import Results
from conebench.reporting.style import ALL_FAILED, DASHES, SOME_FAILED, color_of, solver_styles
from conebench.reporting.ticks import name_ticks

_MARKS: dict[Mark, dict[str, Any]] = {
    Mark.line: {"linewidth": 1.4},
    Mark.dashed: {"linewidth": 1.4, "linestyle": "--"},
    Mark.thin: {"linewidth": 0.6},
    Mark.points: {"linestyle": "none", "zorder": 3},
}
HOLLOW: dict[str, Any] = {"linestyle": "none", "mfc": "white", "ms": 5.5, "label": SOME_FAILED}
CROSS: dict[str, Any] = {"linestyle": "none", "marker": "x", "label": ALL_FAILED}
ROUNDING = 1e-16  # where an error of zero is drawn


@dataclass(frozen=True)
class Drawing:
    """What the panels of a figure have in common."""

    results: Results
    spec: Figure
    trials: pd.DataFrame

    @cached_property
    def styles(self) -> dict[str, dict[str, Any]]:
        """Each solver's colour and marker, which are the same in all of a study's figures."""
        defined = self.results.config.solver
        names = dict.fromkeys([*defined, *self.results.trials["solver"]])
        return solver_styles({name: defined.get(name, {}) for name in names})

    @cached_property
    def solvers(self) -> list[str]:
        """The solvers in any panel."""
        return self.levels("solver")

    def look(self, solver: str, joined: bool = True) -> dict[str, Any]:
        """Return a solver's style, with its line and its entry in the legend."""
        color = self.styles[solver]["color"]
        alike = [name for name in self.solvers if self.styles[name]["color"] == color]
        dashes = DASHES[alike.index(solver) % len(DASHES)] if joined else "none"
        return self.styles[solver] | {"label": self.results.label(solver), "linestyle": dashes}

    def levels(self, name: str) -> list[Any]:
        """Return the values that a parameter has in any panel."""
        return [level for (level,) in groups(self.trials, [name])]

    def values(self, parts: Sequence[pd.DataFrame], quantity: Quantity) -> np.ndarray:
        """Return a quantity for each set of trials."""
        return np.array([statistic(self.results, part, quantity) for part in parts])


def _lines(axes: Axes, drawing: Drawing, trials: pd.DataFrame) -> None:
    """Draw a measure against a parameter, with the quartiles over seeds and the paper's values."""
    results, spec, x = drawing.results, drawing.spec, str(drawing.spec.x)
    levels, solvers = drawing.levels(x), drawing.solvers
    numeric = all(isinstance(level, Real) and not isinstance(level, bool) for level in levels)
    for (solver,), own in groups(trials, ["solver"]).items():
        by_level = {level: part for (level,), part in groups(own, [x]).items()}
        present = sorted(by_level) if numeric else list(by_level)
        dodge = 0.6 * ((solvers.index(solver) + 0.5) / len(solvers) - 0.5)
        at = np.array(present if numeric else [levels.index(level) + dodge for level in present])
        parts = [by_level[level] for level in present]
        _curve(axes, drawing, solver, at, parts, joined=numeric)
        theirs = [published(results, part, spec.measure) for part in parts]
        # Published times come from other hardware, so they do not share an axis with ours.
        if not np.isnan(theirs).all() and not spec.measure.endswith("_s"):
            dotted = ":" if numeric else "none"
            axes.plot(at, theirs, linestyle=dotted, marker="x", color="black", label="paper")
    if not numeric:
        name_ticks(axes.xaxis, levels)
    elif spec.log_x and _are_spread(ticks := sorted(level for level in levels if level > 0)):
        axes.set_xticks(ticks)
        axes.set_xticks([], minor=True)
    elif not spec.log_x and all(float(level).is_integer() for level in levels):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def _are_spread(levels: list[float]) -> bool:
    """Say whether each level can have a tick of its own on a log axis."""
    gaps = np.diff(np.log(np.array(levels, float)))
    return bool((gaps >= gaps.sum() / 12).all())


def _precision(axes: Axes, drawing: Drawing, trials: pd.DataFrame) -> None:
    """Draw work against the accuracy that was reached, with a point for each tolerance."""
    accuracy = replace(drawing.spec, measure=str(drawing.spec.x), statistic=Statistic.median)
    for (solver,), own in groups(trials, ["solver"]).items():
        parts = list(groups(own.sort_values("tol", ascending=False), ["tol"]).values())
        reached = np.maximum(drawing.values(parts, accuracy), ROUNDING)
        asked = [part["tol"].iloc[0] for part in parts]
        _curve(axes, drawing, solver, np.where(np.isnan(reached), asked, reached), parts)
    axes.xaxis.set_inverted(True)


def _curve(
    axes: Axes,
    drawing: Drawing,
    solver: str,
    at: np.ndarray,
    parts: Sequence[pd.DataFrame],
    joined: bool = True,
) -> None:
    """Draw a solver's points, and mark those that its failures would otherwise flatter."""
    spec, style = drawing.spec, drawing.styles[solver]
    values = drawing.values(parts, spec)
    axes.plot(at, values, **drawing.look(solver, joined))
    if spec.statistic in ("mean", "median", "geomean"):
        with np.errstate(invalid="ignore"):
            sampled = (samples(drawing.results, part, spec) for part in parts)
            quartiles = [np.percentile(s, [25, 75]) if s.size else [np.nan] * 2 for s in sampled]
        low, high = np.array(quartiles).T
        if (wide := low < high).any():
            axes.vlines(at[wide], low[wide], high[wide], color=style["color"], alpha=0.4, lw=3)
    if spec.statistic is Statistic.share:
        return
    failed = np.array([not part["verified"].all() for part in parts])
    if (some := failed & ~np.isnan(values)).any():
        axes.plot(at[some], values[some], **style | HOLLOW)
    if (none := failed & np.isnan(values)).any():
        top = np.full(none.sum(), 0.98 - 0.03 * (drawing.solvers.index(solver) % 5))
        axes.plot(at[none], top, transform=axes.get_xaxis_transform(), **style | CROSS)


def _series(axes: Axes, drawing: Drawing, trials: pd.DataFrame) -> None:
    """Draw the stored tables of the trials that have them, layer by layer."""
    results, spec = drawing.results, drawing.spec
    several, counted = drawing.trials["solver"].nunique() > 1, True
    for index, solver in trials["solver"].items():
        style = drawing.styles[solver]
        for layer in spec.layers:
            table = results.series[index].get(layer.series, {})
            if layer.x not in table or layer.y not in table:
                continue
            x, y = (np.array(table[name], dtype=float) for name in (layer.x, layer.y))
            y[~np.isfinite(y) | (spec.log_y & (y <= 0))] = np.nan
            counted = counted and np.array_equal(x, x.round())
            color = color_of(layer.color) if layer.color else style["color"]
            named = layer.label is None or (several and not layer.color)
            label = ": ".join(filter(None, [results.label(solver) if named else "", layer.label]))
            if layer.mark is Mark.fill:
                axes.fill(x, y, color=color, alpha=0.2, linewidth=0, label=label)
                continue
            # Solvers may share a colour, so even a long line carries a few markers.
            every = layer.mark is Mark.points or (layer.x == "iteration" and x.size <= 40)
            marker = style["marker"] if every or (several and not layer.color) else None
            step, mark = 1 if every else max(1, x.size // 8), _MARKS[layer.mark]
            axes.plot(x, y, color=color, label=label, marker=marker, markevery=step, **mark)
    if counted and not spec.log_x:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, nbins="auto", steps=[1, 2, 5, 10]))


def _winner(axes: Axes, drawing: Drawing, trials: pd.DataFrame) -> None:
    """Colour each cell of two parameters by the solver with the least value."""
    by = [str(drawing.spec.x), str(drawing.spec.y)]
    columns, rows = map(drawing.levels, by)
    for (x, y), solver in winners(drawing.results, trials, drawing.spec, by).items():
        look, column, row = drawing.look(solver, joined=False), columns.index(x), rows.index(y)
        axes.bar(column, 0.94, 0.94, row - 0.47, color=look["color"], alpha=0.3, linewidth=0)
        axes.plot(column, row, markersize=9, **look)
    name_ticks(axes.xaxis, columns)
    name_ticks(axes.yaxis, rows)
    axes.grid(visible=False)


def _profile(axes: Axes, drawing: Drawing, trials: pd.DataFrame) -> None:
    """Draw the Dolan-More profile: the share solved within a factor of the best solver."""
    measure, case = drawing.spec.measure, [*drawing.results.grid, "seed"]
    if measure not in trials:
        return
    trials = trials.reset_index(drop=True)
    cost = trials[measure].where(trials["verified"]).clip(lower=1e-9).fillna(np.inf)
    instance = trials.groupby(case, dropna=False).ngroup()
    ratios = cost / cost.groupby(instance).transform("min")
    widest = 2 * max(1.0, ratios[np.isfinite(ratios)].max())
    for (solver,), own in groups(trials, ["solver"]).items():
        solved = np.sort(ratios[own.index][np.isfinite(ratios[own.index])])
        steps = np.concatenate([[1.0], solved, [widest]])
        shares = np.append(np.arange(solved.size + 1), solved.size) / instance.nunique()
        marked = [*range(1, solved.size + 1, max(1, solved.size // 4)), -1]
        axes.step(steps, shares, where="post", markevery=marked, **drawing.look(solver))
    axes.set_ylim(0, 1.03)


PLOTS: dict[FigureKind, Callable[[Axes, Drawing, pd.DataFrame], None]] = {
    FigureKind.lines: _lines,
    FigureKind.series: _series,
    FigureKind.winner: _winner,
    FigureKind.profile: _profile,
    FigureKind.work_precision: _precision,
}
