"""Every solver is asked again until it meets the criterion, and pays for each call."""

import sys

import pytest

from conebench.running import calls, clocks

SOLVERS = """
import numpy as np

import conesolve as cs
from conebench import Instance

asked = []


def sloppy(problem, tol, max_iter=None):
    asked.append((tol, max_iter))
    return cs.Result(status=cs.Status.SOLVED, x=100 * tol - problem.q, iterations=4)


def deaf(problem, tol):
    asked.append(tol)
    return cs.Result(status=cs.Status.SOLVED, x=1e-6 * len(asked) - problem.q)


def modest(problem, tol):
    asked.append(tol)
    return cs.Result(status=cs.Status.ITERATION_LIMIT, x=-problem.q)


def scalar(rng, n):
    return cs.QuadraticProgram([[1]], [-n])


def relatively(problem, tol):
    asked.append(tol)
    x = -problem.c + tol / 10 * max(1, -problem.c[0])
    return cs.QuadraticResult(status=cs.Status.SOLVED, x=x, y=[], z=[], z_box=[0])


def demanding(rng, n):
    R = rng.standard_normal((20, 20))
    problem = cs.QuadraticProgram(R @ R.T, rng.standard_normal(20), lb=0)
    gap = lambda x: abs(x @ (problem.P @ x + problem.c))
    return Instance(problem, check=lambda result: {"gap": 1e5 * gap(result.x)})
"""
ONE = ("grid.n=[1]", "seeds=1")


@pytest.fixture(autouse=True)
def own_module(lab):
    (lab.folder / "lab_asked.py").write_text(SOLVERS)


def run(lab, function, *overrides):
    lab.run(f"solver.exact.function=lab_asked.{function}", *ONE, *overrides)
    return lab.trials().iloc[0], sys.modules["lab_asked"].asked


def test_a_function_is_asked_more_tightly_and_pays_for_its_calls_alone(lab, monkeypatch):
    monkeypatch.setattr(calls, "timed", lambda call: clocks.Timed(call(), 2.0, 3.0))
    trial, ((first, all_steps), (second, left)) = run(lab, "sloppy", "max_iter=50")
    assert (trial["verified"], trial["tol"], trial["iterations"]) == (True, 1e-8, 8)
    assert (first, all_steps, left) == (1e-8, 50, 46)
    assert second < first / 100
    assert (trial["cpu_s"], trial["wall_s"]) == (pytest.approx(4, abs=0.01), 6)


def test_it_is_asked_four_times_at_most_and_keeps_its_best_answer(lab):
    trial, asked = run(lab, "deaf")
    assert len(asked) == 4
    assert (trial["verdict"], trial["false_claim"]) == ("inaccurate", False)
    assert trial["residual"] <= 1.01e-6


@pytest.mark.parametrize("override", ["max_iter=4", "+solver.exact.options.tol=1e-8"])
def test_it_is_not_asked_again_without_room_or_with_a_tol_of_its_own(lab, override):
    trial, asked = run(lab, "sloppy", override)
    assert (len(asked), trial["claimed"], trial["verified"]) == (1, "solved", False)


def test_a_function_that_claims_nothing_is_taken_at_its_word(lab):
    trial, asked = run(lab, "modest")
    assert (len(asked), trial["status"], trial["verdict"]) == (1, "iteration_limit", "")


@pytest.mark.parametrize("method", ["clarabel", "smoothing_newton"])
def test_peers_and_our_methods_are_held_to_a_users_check(lab, method):
    lab.extend("solver: {once: {method: clarabel, options: {retries: 0}}}")
    sweep = ["instance.generator=lab_asked.demanding", "tol=1e-3", *ONE]
    lab.run(f"solvers=[{method},once]", *sweep)
    assert lab.trials()["verified"].tolist() == [True, False]


@pytest.mark.parametrize(
    ("size", "criterion", "is_asked_again"),
    [
        (1e-3, "strict", True),
        (1e-3, "relative", False),
        (1e-3, "absolute", False),
        (1e2, "strict", False),
        (1e2, "absolute", True),
    ],
)
def test_the_criterion_decides_who_is_asked_again(lab, size, criterion, is_asked_again):
    solver, generator = "solver.exact.function=", "instance.generator=lab_asked.scalar"
    sweep = [f"grid.n=[{size}]", "seeds=1", f"criterion={criterion}", "solutions=all"]
    assert lab.run(solver + "lab_asked.relatively", generator, *sweep) == 0
    assert ("Verified means" in lab.stdout) == (criterion != "strict")
    trial, asked = lab.trials().iloc[0], sys.modules["lab_asked"].asked
    assert (trial["verified"], len(asked) > 1) == (True, is_asked_again)
    assert trial["dual_abs"] == pytest.approx(asked[-1] / 10 * max(1, size), rel=1e-2)
    assert trial["dual_rel"] == pytest.approx(asked[-1] / 10, rel=1e-2)
    assert lab.command("verify", lab.out, "--config-dir", lab.folder) == 0


def test_another_criterion_is_another_trial(lab):
    lab.run(*ONE, f"out={lab.root / 'strict'}")
    lab.run(*ONE)
    lab.run(*ONE, "criterion=relative")
    assert len(lab.store.read_text().splitlines()) == 2
    lab.command("compare", lab.root / "strict", lab.out)
    assert "criterion strict, and now by relative" in lab.stdout
    assert lab.run("criterion=loose") == 2
