"""Time, iterations and solves over result folders in order, with the steps between them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import nan
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from conebench.reporting.changes import Change, identities
from conebench.reporting.comparison import Comparison
from conebench.reporting.quantities import geomean
from conebench.reporting.results import Results, paired_studies
from conebench.reporting.style import BETTER, WORSE
from conebench.reporting.tables import Sheet
from conebench.reporting.wording import shown


class _Point(NamedTuple):
    """One solver in one run. `solves` is in per cent, and the means cover `averaged` trials."""

    study: str
    position: int
    run: str
    commit: str
    date: str
    solver: str
    machine: str
    trials: int
    verified: int
    solves: float
    averaged: int
    iterations: float
    time: float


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
            [run.folder, run.commit, solver, case, WORSE if worse else BETTER, what, old, new]
            for run, solver, case, (_, worse, what, old, new) in self.steps
        ]
        return Sheet(f"Steps in {self.name}", header, rows, 6)

    @property
    def points_sheet(self) -> Sheet:
        """The plotted numbers as a table."""
        labels = ["run", "commit", "date", "solver"]
        rows = [
            [point[name] for name in labels]
            + [f"{point['verified']} of {point['trials']}", str(point["averaged"])]
            + [shown(point["iterations"], ".2f"), shown(point["time"], ".3g")]
            for point in self.points.to_dict("records")
        ]
        return Sheet("", [*labels, "verified", "trials averaged", "#ite", "cpu (s)"], rows, 4)


def trends(folders: Sequence[Path]) -> list[Trend]:
    """Follow each study through result folders, which are given from the oldest to the newest."""
    studies: dict[str, list[Run]] = {}
    names = _names(folders)
    for position, found in enumerate(paired_studies(folders)):
        for study, results in found.items():
            run = Run(position, names[position], replace(results, name=study))
            studies.setdefault(study, []).append(run)
    return [_trend(runs) for runs in studies.values()]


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
        outcome.add(run.results.name, before.results, run.results, partial=True)
        steps += [(run, *found[1:]) for found in outcome.changes if found[3].worse is not None]
        if outcome.untimed:
            notes.append(f"From {before.folder} to {run.folder}: {outcome.caveat}.")
    shared = [
        name for name in runs[0].results.params if all(name in r.results.params for r in runs)
    ]
    tables = [
        r.results.comparable.assign(_id=identities(r.results.comparable, shared)) for r in runs
    ]
    points: list[_Point] = []
    for solver in dict.fromkeys(solver for table in tables for solver in table["solver"]):
        own = [(r, t[t["solver"] == solver]) for r, t in zip(runs, tables, strict=True)]
        own = [(run, trials) for run, trials in own if not trials.empty]
        solved = [set(t["_id"][t["verified"]]) for _, t in own if t["verified"].any()]
        common = set.intersection(*solved) if solved else set()
        if solved and not common:
            notes.append(f"{solver} solved no trial in all runs, so each point averages its own.")
        points += _points(solver, own, common)
    table = pd.DataFrame(points, columns=_Point._fields).sort_values("position", kind="stable")
    return Trend(runs, table, steps, notes)


def _points(solver: str, own: list[tuple[Run, pd.DataFrame]], common: set[Any]) -> Iterator[_Point]:
    """Average over the same trials in each run, so that losing a hard one is no speed-up."""
    for run, trials in own:
        results, verified = run.results, trials[trials["verified"]]
        same = verified[verified["_id"].isin(common)] if common else verified
        times = same["cpu_s"].dropna().clip(lower=1e-9)
        yield _Point(
            study=results.name,
            position=run.position,
            run=run.folder,
            commit=run.commit,
            date=str(results.provenance.get("date", ""))[:10],
            solver=solver,
            machine="".join(results.machines[:1]),
            trials=len(trials),
            verified=len(verified),
            solves=100 * len(verified) / len(trials),
            averaged=len(same),
            iterations=same["iterations"].mean(),
            time=geomean(times) if len(times) else nan,
        )
