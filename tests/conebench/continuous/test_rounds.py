"""The rounds and their decision, on simulated timings and a simulated clock."""

import sys
from collections import Counter, deque

import numpy as np
import pandas as pd
import pytest

from conebench.continuous.rounds import LEAST_ROUNDS, Rounds
from conebench.reporting.changes import ratios
from conebench.reporting.decision import Decision, Rule


class Machine:
    """Two sides on a host that has slow spells, and whose every process has a speed of its own."""

    def __init__(self, seed, slowdown, noise=0.03):
        self.rng, self.noise, self.now, self.requests = np.random.default_rng(seed), noise, 0, []
        self.sides = [Side(self, lambda position: 1), Side(self, slowdown)]


class Side:
    def __init__(self, machine, slowdown):
        self.machine, self.slowdown, self.answers, self.bias = machine, slowdown, deque(), None

    def send(self, request, position=None, layout=None, core=None):
        host = self.machine
        host.requests.append((host.sides.index(self), position, core))
        if request == "end_worker":
            self.bias = None
            return self.answers.append(None)
        cold = self.bias is None
        self.bias = self.bias or host.rng.lognormal(0, host.noise / 5)
        spell = 1.5 if layout % 3 else 1  # both sides' calls have the same layout
        seconds = 0.02 * spell * self.bias * host.rng.lognormal(0, host.noise)
        seconds = seconds * self.slowdown(position) + cold * 0.5
        host.now += seconds if seconds > 0 else 0
        self.answers.append({"verified": bool(seconds > 0), "cpu_s": seconds, "wall_s": seconds})

    def receive(self):
        return self.answers.popleft()


def judged(machine, rule=None, cases=1, **settings):
    rule, places = rule or Rule(), np.arange(10 * cases)
    both = {"position": places, "cpu_s": 0.02, "wall_s": 0.02}
    pairs = pd.DataFrame({f"{k}_{side}": v for k, v in both.items() for side in ("old", "new")})
    pairs = pairs.assign(solver="mine", case=(places // 10).astype(str))
    rounds = Rounds(machine.sides, rule, clock=lambda: machine.now, seed=0, **settings)
    return {ratio.case: ratio for ratio in ratios(rounds.sample(pairs), rule)}


@pytest.mark.parametrize(
    ("slowdown", "runs", "decision"),
    [
        (1.0, 20, Decision.WITHIN),
        (1.05, 5, Decision.WITHIN),
        (1.15, 20, Decision.WORSE),
        (0.8, 2, Decision.BETTER),
    ],
)
def test_slowdown_is_told_from_noise(slowdown, runs, decision):
    found = [judged(Machine(seed, lambda _: slowdown))["0"] for seed in range(runs)]
    assert {ratio.decision for ratio in found} == {decision}
    assert np.mean([r.interval.ratio for r in found]) == pytest.approx(slowdown, rel=0.015)


def test_noise_takes_more_rounds_and_ends_undecided_with_the_budget():
    assert judged(Machine(0, lambda _: 1.0, noise=0.001))["0"].samples == LEAST_ROUNDS
    machine = Machine(0, lambda _: 1.1, noise=0.2)
    ratio = judged(machine, budget=30)["0"]
    assert ratio.decision is Decision.UNDECIDED
    assert ratio.interval.low < 1.1 < ratio.interval.high
    assert 25 < machine.now < 31


def test_threshold_can_be_set():
    assert judged(Machine(0, lambda _: 1.3), Rule(1.5))["0"].decision is Decision.WITHIN
    assert judged(Machine(0, lambda _: 1.08), Rule(1.03))["0"].decision is Decision.WORSE


def test_slowdown_in_one_case_or_in_one_seed_is_seen():
    found = judged(Machine(0, lambda position: 1.3 if position < 10 else 1), cases=5, budget=99)
    assert [case for case, r in found.items() if r.decision is Decision.WORSE] == ["0"]
    assert (
        judged(Machine(0, lambda position: 1 + 4 * (position == 3)))["0"].decision == "regression"
    )


def test_only_undecided_cases_get_more_rounds():
    machine = Machine(1, lambda position: 1.1 if position < 10 else 0.5)
    found = judged(machine, cases=2, budget=30)
    assert found["0"].samples > found["1"].samples == found["all together"].samples


def test_calls_alternate_and_share_a_core_unless_wall_time_is_judged():
    for measure, shared in [("cpu_s", True), ("wall_s", False)]:
        machine = Machine(0, lambda _: 1)
        judged(machine, Rule(measures=(measure,)), repeats=2)
        sides, positions, cores = zip(*machine.requests[2:42], strict=True)
        assert positions == tuple(np.repeat(range(10), 4))
        assert Counter(zip(sides[::2], sides[1::2], strict=True)) == {(0, 1): 10, (1, 0): 10}
        assert set(cores) == {1 if shared and sys.platform == "linux" else None}


def test_trial_that_fails_when_called_again_gives_no_time():
    ratio = judged(Machine(0, lambda position: -1 if position == 4 else 1))["0"]
    assert (ratio.trials, ratio.decision) == (set(range(10)) - {4}, Decision.WITHIN)
    assert judged(Machine(0, lambda _: -100)) == {}
