"""Warm-ups, repeats and peak memory. Times come from a clock that the solver sets."""

import sys

import pytest

from conebench.running import calls, clocks
from conebench.running.trial import RESOLUTION_MB

SOLVERS = """
import subprocess, sys

import numpy as np

import conesolve as cs
from lab import exact

calls = []


def counts(problem, time_limit):
    calls.append(time_limit)
    return cs.Result(
        status=cs.Status.SOLVED, x=-problem.q, iterations=len(calls), inner_iterations=int(calls[0])
    )


def gives_up(problem):
    calls.append(None)
    return cs.Result(status=cs.Status.TIME_LIMIT, x=problem.q)


def holds(problem, mb):
    np.ones(mb * 2**17)
    return exact(problem)


def starts(problem):
    program = "import sys; held = b'x' * 60 * 2**20; print(flush=True); sys.stdin.read()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    calls.append(subprocess.Popen([sys.executable, "-S", "-c", program], **pipes))
    calls[-1].stdout.readline()
    return exact(problem)


def named(rng, n, peak_memory_mb=7):
    return cs.LinearComplementarity(np.eye(n), -np.ones(n), [1] * n)
"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux resets a peak")


@pytest.fixture(autouse=True)
def own_module(lab):
    (lab.folder / "lab_calls.py").write_text(SOLVERS)


@pytest.mark.workers
@pytest.mark.parametrize(("warm_up", "first", "limit"), [("true", 2, 5), ("false", 1, 120)])
def test_first_call_in_a_worker_is_brief_and_is_not_the_timed_one(lab, warm_up, first, limit):
    assert lab.run("solver.exact.function=lab_calls.counts", f"warm_up={warm_up}") == 0
    assert sorted(lab.trials()["iterations"]) == list(range(first, first + 6))
    assert set(lab.trials()["inner_iterations"]) == {limit}


def test_repeats_keep_the_least_times_and_the_fastest_answer(lab, monkeypatch):
    times = iter([(3.0, 3.5), (1.0, 9.0), (2.0, 2.5), (4.0, 4.0)])
    monkeypatch.setattr(calls, "timed", lambda call: clocks.Timed(call(), *next(times)))
    sweep = ["solver.exact.function=lab_calls.counts", "grid.n=[1]", "seeds=1"]
    lab.run(*sweep, "repeats=3")
    (trial,) = lab.trials().itertuples()
    assert (trial.cpu_s, trial.wall_s, trial.iterations) == (pytest.approx(1, abs=0.01), 2.5, 2)
    lab.run(*sweep)
    assert lab.trials()["wall_s"].tolist() == [4.0]
    assert (lab.run("repeats=0"), "repeats must be a positive" in lab.stderr) == (2, True)


def test_call_that_runs_out_of_time_is_not_repeated(lab):
    lab.run("solver.exact.function=lab_calls.gives_up", "repeats=4")
    assert len(sys.modules["lab_calls"].calls) == 6


@on_linux
@pytest.mark.workers
def test_peak_memory_is_each_solves_own(lab):
    lab.extend("solver: {holds: {function: lab_calls.holds}, starts: {function: lab_calls.starts}}")
    lab.run("solvers=[holds,starts]", "grid.mb=[100,20,0]", "grid.n=[1]")
    trials = lab.trials().fillna({"mb": 60})
    above = trials["peak_memory_mb"] - trials["mb"]
    assert above[trials["solver"] == "holds"].abs().max() <= RESOLUTION_MB
    assert above[trials["solver"] == "starts"].between(0, 30).all()  # and an interpreter


def test_users_parameter_keeps_the_name_of_the_memory_column(lab):
    assert lab.run("instance.generator=lab_calls.named") == 0
    assert set(lab.trials()["peak_memory_mb"]) == {7}
    assert "trial.peak_memory_mb" in lab.trials()
