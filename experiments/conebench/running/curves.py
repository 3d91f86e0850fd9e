"""Convergence curves of any solver, from runs with growing iteration limits.

Each point is a trial of its own, so it is timed and checked like any other. The idea is Benchopt's
(Moreau et al., "Benchopt: Reproducible, efficient and collaborative optimization benchmarks").
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import ceil, nan
from typing import Any

from conebench.running.store import number
from conebench.running.trial import COLUMNS, Record, Trial

CURVE = "limited_runs"
"""The name of a curve's table among a record's series."""

_GROWTH = 1.5  # so that a curve costs about twice its full run
_LARGEST_LIMIT = 10**7


@dataclass
class _Curve:
    """The points so far of a trial whose `full` record is stored. The next has `limit`."""

    trial: Trial
    full: Record
    limit: int = 1
    points: list[dict[str, Any]] = field(default_factory=list)

    def next_trial(self) -> Trial:
        setup, limit = self.trial.setup, {"max_iter": self.limit}
        options = setup.options | limit if "max_iter" in setup.options else setup.options
        setup = replace(setup, max_iter=self.limit, options=options, solutions="none")
        return replace(self.trial, setup=setup, keeps_series=False)

    def goes_on_after(self, record: Record) -> bool:
        """Add the point of a limited run, unless it got as far as the full one."""
        total = self.full.get("iterations")
        if total:
            is_short = record.get("iterations", 0) < total
        else:  # the solver counts none, or its full run was killed
            is_short = record.get("claimed") == "iteration_limit"
        if not is_short or record["status"] in ("timeout", "time_limit"):
            return False
        self._add(record)
        self.limit = ceil(_GROWTH * self.limit)
        return self.limit < (total or self.trial.setup.max_iter or _LARGEST_LIMIT)

    def finished(self) -> Record:
        """Return the full record with the curve, of which it is the last point."""
        self._add(self.full)
        names = dict.fromkeys(name for point in self.points for name in point)
        table = {name: [point.get(name, nan) for point in self.points] for name in names}
        return self.full | {"series": self.full.get("series", {}) | {CURVE: table}}

    def _add(self, record: Record) -> None:
        if "claimed" in record:
            found = record.get("measures", {}) | {k: record[k] for k in COLUMNS if k in record}
            found["iterations"] = record["iterations"] or self.limit
            numbers = {name: number(value) for name, value in found.items()}
            self.points.append({k: v for k, v in numbers.items() if type(v) in (int, float)})


def traced(
    stored: Sequence[tuple[Trial, Record]],
    run: Callable[[Iterable[Trial]], Iterator[Record]],
    at_once: int,
) -> Iterator[Record]:
    """Yield each trial's record with its curve. `at_once` curves grow side by side."""
    waiting, active = [_Curve(*pair) for pair in reversed(stored)], dict[str, _Curve]()
    while waiting or active:
        while waiting and len(active) < at_once:
            curve = waiting.pop()
            active[curve.trial.key] = curve
        for record in run([curve.next_trial() for curve in active.values()]):
            if not active[record["key"]].goes_on_after(record):
                yield active.pop(record["key"]).finished()
