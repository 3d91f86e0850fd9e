"""Interleaved timing of both sides, in rounds, until the intervals decide or the budget ends."""

import random
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count
from math import nan
from time import monotonic
from typing import Any, Protocol

import pandas as pd

from conebench.reporting.changes import SIDES, ratios
from conebench.reporting.decision import MEASURES, Decision, Rule

REPEATS = 3
LEAST_ROUNDS = 3
LEAST_BUDGET_S = 20.0

_BUDGETED_ROUNDS = 10


class Server(Protocol):
    """A side that takes the requests of `server.Server`."""

    def send(self, request: str, *arguments: Any) -> None:
        """Make a request."""

    def receive(self) -> Any:
        """Wait for the answer to the oldest request."""


@dataclass
class Rounds:
    """The timing of one study.

    Each round has new workers, since two processes with the same code differ in speed by their
    memory layout. So rounds are independent samples, which repeats in one process are not.

    Attributes
    ----------
    sides
        The base and the head.
    budget
        Seconds, past which no further round may be expected to end. None stands for 20 s, or the
        solves of ten rounds if they take longer.
    threads
        The study's BLAS threads.
    seed
        That of the memory layouts.
    calls
        A row for each timed call, with the ``side``, the ``round`` and the index of its ``pair``.
    """

    sides: Sequence[Server]
    rule: Rule
    repeats: int = REPEATS
    budget: float | None = None
    threads: int = 1
    progress: Callable[[str], None] = lambda text: None
    clock: Callable[[], float] = monotonic
    seed: int | None = None
    calls: list[dict[str, Any]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._layouts = random.Random(self.seed)

    def sample(self, pairs: pd.DataFrame) -> pd.DataFrame:
        """Time pairs of trials, and return each one's least measures in each round."""
        one_pass = pairs[[f"wall_s_{side}" for side in SIDES]].sum(axis=None)
        budget = self.budget or max(LEAST_BUDGET_S, _BUDGETED_ROUNDS * self.repeats * one_pass)
        end, active = self.clock() + budget, pairs
        for number in count(1):
            started = self.clock()
            self._round(number, active)
            samples = self._samples(pairs)
            if number < LEAST_ROUNDS:
                continue
            judged = ratios(samples, self.rule)
            undecided = [ratio.trials for ratio in judged if ratio.decision is Decision.UNDECIDED]
            self.progress(f"{number} rounds, {len(undecided)} of {len(judged)} ratios undecided")
            active = pairs[pairs.index.isin(frozenset().union(*undecided))]
            if active.empty or 2 * self.clock() - started > end:
                break
        return samples

    def _round(self, number: int, pairs: pd.DataFrame) -> None:
        positions = pairs[[f"position_{side}" for side in SIDES]].astype(int)
        core = number if self._can_share_a_core(pairs) else None
        for quickest in pairs.groupby("solver")["wall_s_old"].idxmin():  # the warm-up
            self._call_both(positions.loc[quickest].tolist(), 0, None, at_once=True)
        for turn, (pair, *position) in enumerate(positions.itertuples(), number):
            for repeat in range(self.repeats):
                records = self._call_both(position, (turn + repeat) % 2, core, core is not None)
                for side, record in zip(SIDES, records, strict=True):
                    self.calls.append({"round": number, "pair": pair, "side": side} | record)
        for server in self.sides:
            server.send("end_worker")
        for server in self.sides:
            server.receive()

    def _can_share_a_core(self, pairs: pd.DataFrame) -> bool:
        """Say whether both sides' calls may run at once on one core.

        A core's speed changes from one call to the next. Calls that take turns on it every few
        milliseconds meet the same speed, but their wall times mean nothing.
        """
        serial = all((pairs[f"cpu_s_{s}"] < 1.1 * pairs[f"wall_s_{s}"] + 0.01).all() for s in SIDES)
        on_linux = sys.platform == "linux"
        return on_linux and self.threads == 1 and serial and "wall_s" not in self.rule.measures

    def _call_both(
        self, positions: Sequence[int], first: int, core: int | None, at_once: bool
    ) -> list[dict[str, Any]]:
        layout, records = self._layouts.randrange(1, 2**32), {}
        for index in (first, 1 - first):
            self.sides[index].send("call", positions[index], layout, core)
            if not at_once:
                records[index] = self.sides[index].receive()
        return [records.get(index) or self.sides[index].receive() for index in (0, 1)]

    def _samples(self, pairs: pd.DataFrame) -> pd.DataFrame:
        """Reduce the verified calls. A pair that once has none on a side is left out for good."""
        calls = pd.DataFrame(self.calls).reindex(
            columns=["pair", "round", "side", "verified", *MEASURES]
        )
        calls.loc[~calls["verified"], list(MEASURES)] = nan
        # Memory that the allocator kept from an earlier call hides a part of the peak.
        best = {name: "min" if name.endswith("_s") else "max" for name in MEASURES}
        table = calls.groupby(["pair", "round", "side"]).agg(best).unstack("side")
        failing = table["cpu_s"].isna().any(axis=1).groupby("pair").any()
        table.columns = [f"{name}_{side}" for name, side in table.columns]
        table = table.reset_index("round").drop(failing.index[failing])
        return table.join(pairs[["solver", "case"]])
