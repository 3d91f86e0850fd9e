"""The page and the figures of `conebench history`."""

from math import nan
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator

from conebench.errors import UsageError
from conebench.reporting.figures import finish, house_style, new_canvas, rendered
from conebench.reporting.markup import to_csv
from conebench.reporting.page import Image, render
from conebench.reporting.quantities import groups
from conebench.reporting.style import BETTER, KEYS, WORSE, solver_styles
from conebench.reporting.ticks import label_log_axis
from conebench.reporting.trends import Trend
from conebench.running.store import studies_in, write_whole

_PANELS = {
    "time": "geometric mean CPU time (s)",
    "iterations": "mean iterations",
    "solves": "trials verified (%)",
}
_MOST_TICKS = 24


def write_history(out: Path, found: list[Trend]) -> Path:
    """Write the page, each study's figure, and the numbers as `history.csv`."""
    if studies_in(out):
        raise UsageError(
            f"{out} holds results, whose page would be lost: give --out another folder"
        )
    out.mkdir(parents=True, exist_ok=True)
    images = {}
    for trend in found:
        with house_style():
            canvas = draw(trend)
            files = {kind: rendered(canvas, kind) for kind in ("png", "pdf")}
        for kind, content in files.items():
            write_whole(out / f"{Path(trend.name).name}.{kind}", content)
        images[trend.name] = Image.of(f"History of {trend.name}", files["png"])
    numbers = pd.concat(trend.points for trend in found).rename(
        columns={"time": "cpu_s", "solves": "percent_verified"}
    )
    write_whole(out / "history.csv", to_csv(numbers))
    return render("history.html.jinja", out, trends=found, images=images)


def draw(trend: Trend) -> Canvas:
    """Draw a panel for each measure, with a line for each solver and a mark at each step."""
    defined = {k: v for run in trend.runs for k, v in run.results.config.solver.items()}
    solvers = {name: defined.get(name, {}) for name in trend.points["solver"]}
    canvas, styles = new_canvas(min(11, 6.0 + 0.2 * len(trend.runs)), 6.4), solver_styles(solvers)
    for axes, measure in zip(canvas.subplots(3, sharex=True), _PANELS, strict=True):
        for (solver,), own in groups(trend.points, ["solver"]).items():
            label = solvers[solver].get("label") or solver
            axes.plot(*_line(own, measure), label=label, **styles[solver])
        _mark_steps(axes, trend, measure)
        axes.set_ylabel(_PANELS[measure])
        values = trend.points[measure]
        if measure == "time" or (measure == "iterations" and values.max() > 10 * values.min() > 0):
            axes.set_yscale("log")
            low, high = axes.get_ylim()
            room = max(1.0, 4 * low / high) ** 0.5  # so that noise does not fill the panel
            axes.set_ylim(low / room, high * room)
            label_log_axis(axes.yaxis)
        else:
            axes.set_ylim(0, 1.12 * max(1, values.max()))
            axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    named = trend.runs[:: -(-len(trend.runs) // _MOST_TICKS)]
    labels = [f"{run.folder[-24:]}\n{run.commit}".strip() for run in named]
    slant: dict[str, Any] = {"rotation": 45, "ha": "right"} if len(named) > 5 else {}
    canvas.axes[-1].set_xticks([run.position for run in named], labels, **slant)
    canvas.align_ylabels()
    finish(canvas, trend.runs[-1].results.config.title or trend.name)
    return canvas


def _line(points: pd.DataFrame, measure: str) -> tuple[np.ndarray, np.ndarray]:
    """Return a solver's line. That of its time breaks where the hardware changes."""
    x, y, machines = (points[name].to_numpy() for name in ("position", measure, "machine"))
    breaks = np.flatnonzero((machines[1:] != machines[:-1]) & (measure == "time")) + 1
    return np.insert(x.astype(float), breaks, nan), np.insert(y.astype(float), breaks, nan)


def _mark_steps(axes: Axes, trend: Trend, measure: str) -> None:
    values = trend.points.set_index(["position", "solver"])[measure]
    marks = {(run.position, s, c.worse) for run, s, _, c in trend.steps if c.measure == measure}
    for position, solver, worse in sorted(marks):
        label = WORSE if worse else BETTER
        value = values.get((position, solver), nan)
        axes.plot(position, value, label=label, linestyle="none", **KEYS[label])
