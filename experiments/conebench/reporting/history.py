"""Time, iterations and solves over result folders in order, with the steps between them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import nan
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator

from conebench.errors import UsageError
from conebench.reporting.comparison import Change, Comparison, identities, solver_changes
from conebench.reporting.figures import finish, house_style, new_canvas, rendered
from conebench.reporting.markup import to_csv
from conebench.reporting.page import Image, render
from conebench.reporting.quantities import geomean, groups
from conebench.reporting.results import Results, load, study_folders
from conebench.reporting.style import BETTER, KEYS, WORSE, solver_styles
from conebench.reporting.tables import Sheet
from conebench.reporting.ticks import label_log_axis
from conebench.reporting.wording import shown
from conebench.running.store import PLAN, write_whole

_PANELS = {
    "time": "geometric mean CPU time (s)",
    "iterations": "mean iterations",
    "solves": "trials verified (%)",
}
_MOST_TICKS = 24
_COLUMNS = (
    *("study", "position", "run", "commit", "date", "solver", "machine"),
    *("trials", "verified", "solves", "averaged", "iterations", "time"),
)


class Run(NamedTuple):
    """One study in one of the folders."""

    position: int
    folder: str
    results: Results

    @property
    def commit(self) -> str:
        """The commit of the user's config folder, or else of conebench. A plus marks changes."""
        facts = self.results.provenance
        prefix = "config_" if facts.get("config_commit") else ""
        commit = str(facts.get(f"{prefix}commit") or "")[:7]
        return commit + ("+" if commit and facts.get(f"{prefix}dirty") else "")


@dataclass(frozen=True)
class Trend:
    """One study over the folders that hold it.

    Attributes
    ----------
    points
        A row for each run and solver.
    steps
        What `compare` finds between a run and the one before it, with the run and the solver.
    """

    runs: list[Run]
    points: pd.DataFrame
    steps: list[tuple[Run, str, str, Change]]
    notes: list[str]

    @property
    def name(self) -> str:
        """The study's name."""
        return self.runs[-1].results.name

    @property
    def steps_sheet(self) -> Sheet:
        """The steps as a table."""
        header = ["run", "commit", "solver", "case", "step", "change", "before", "after"]
        rows = [
            [
                run.folder,
                run.commit,
                solver,
                case,
                WORSE if c.worse else BETTER,
                c.what,
                c.old,
                c.new,
            ]
            for run, solver, case, c in self.steps
        ]
        return Sheet(f"Steps in {self.name}", header, rows, 6)

    @property
    def points_sheet(self) -> Sheet:
        """The plotted numbers as a table."""
        header = [
            "run",
            "commit",
            "date",
            "solver",
            "verified",
            "trials averaged",
            "#ite",
            "cpu (s)",
        ]
        rows = [
            [
                *(
                    p["run"],
                    p["commit"],
                    p["date"],
                    p["solver"],
                    f"{p['verified']} of {p['trials']}",
                ),
                *(str(p["averaged"]), shown(p["iterations"], ".2f"), shown(p["time"], ".3g")),
            ]
            for p in self.points.to_dict("records")
        ]
        return Sheet("", header, rows, 4)


def trends(folders: Sequence[Path]) -> list[Trend]:
    """Follow each study through result folders, which are given from the oldest to the newest."""
    studies: dict[str, list[Run]] = {}
    for position, (folder, name) in enumerate(zip(folders, _names(folders), strict=True)):
        for results in map(load, study_folders(folder)):
            studies.setdefault(results.name, []).append(Run(position, name, results))
    return [_trend(runs) for runs in studies.values()]


def write_history(out: Path, found: list[Trend]) -> Path:
    """Write the page, each study's figure, and the numbers as `history.csv`."""
    if (out / PLAN).exists() or any(out.glob(f"*/{PLAN}")):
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


def _names(folders: Sequence[Path]) -> list[str]:
    """Name each folder by as few of its last parts as tell it from the others."""
    parts = [folder.resolve().parts for folder in folders]
    depth = 1
    while len({each[-depth:] for each in parts}) < len(set(parts)):
        depth += 1
    return ["/".join(each[-depth:]) for each in parts]


def _trend(runs: list[Run]) -> Trend:
    steps, notes = [], []
    for before, run in pairwise(runs):
        outcome = Comparison()
        changes = solver_changes(outcome, before.results, run.results, times=True, partial=True)
        steps += [(run, *found) for found in changes]
        if outcome.untimed:
            notes.append(f"From {before.folder} to {run.folder}: {outcome.caveat}.")
    shared = [
        name for name in runs[0].results.params if all(name in r.results.params for r in runs)
    ]
    tables = [
        r.results.comparable.assign(_id=identities(r.results.comparable, shared)) for r in runs
    ]
    points: list[tuple[Any, ...]] = []
    for solver in dict.fromkeys(solver for table in tables for solver in table["solver"]):
        own = [(r, t[t["solver"] == solver]) for r, t in zip(runs, tables, strict=True)]
        own = [(run, trials) for run, trials in own if not trials.empty]
        solved = [set(t["_id"][t["verified"]]) for _, t in own if t["verified"].any()]
        common = set.intersection(*solved) if solved else set()
        if solved and not common:
            notes.append(f"{solver} solved no trial in all runs, so each point averages its own.")
        points += _points(solver, own, common)
    table = pd.DataFrame(points, columns=_COLUMNS).sort_values("position", kind="stable")
    return Trend(runs, table, steps, notes)


def _points(
    solver: str, own: list[tuple[Run, pd.DataFrame]], common: set[Any]
) -> Iterator[tuple[Any, ...]]:
    """Average over the same trials in each run, so that losing a hard one is no speed-up."""
    for run, trials in own:
        results, verified = run.results, trials[trials["verified"]]
        same = verified[verified["_id"].isin(common)] if common else verified
        date, machine = str(results.provenance.get("date", ""))[:10], "".join(results.machines[:1])
        times = same["cpu_s"].dropna().clip(lower=1e-9)
        yield (
            *(results.name, run.position, run.folder, run.commit, date, solver, machine),
            *(
                len(trials),
                len(verified),
                100 * len(verified) / len(trials),
                len(same),
                same["iterations"].mean(),
            ),
            geomean(times) if len(times) else nan,
        )
