"""Settings that are chosen on training cases."""

import re
import shlex

import pandas as pd
import pytest

import conesolve as cs
from conebench import UsageError, run_study
from conebench.reporting.comparison import compare
from conebench.reporting.decision import Rule


def equation(n):
    return cs.LinearComplementarity([[1.0]], [-n], [1])


def stepper(best):
    """Make a solver whose best step is `best` for n <= 2, and 3 elsewhere. The step 0 cheats."""

    def solve(problem, step=1):
        n = -problem.q[0]
        count = step and 1 + abs(step - (best if n <= 2 else 3))
        return cs.Result(status=cs.Status.SOLVED, x=[n + (step == 0 and n == 1)], iterations=count)

    return solve


@pytest.fixture
def tuned(tmp_path):
    def run(train, **keys):
        keys = {"grid": {"n": [1, 2, 3, 4], "step": [0, 1, 2, 3]}, "figures": []} | keys
        solvers = {"a": stepper(1), "b": stepper(2), "auto": "auto"}
        objective = {"measure": "iterations", "trials": "verified"}
        return run_study(
            equation,
            solvers=solvers,
            tune={"train": train},
            objective=objective,
            out=tmp_path,
            **keys,
        )

    return run


def test_choice_sees_only_training_and_the_report_only_the_rest(tuned, tmp_path, capsys):
    column = {"measure": "iterations"}
    tables = [{"by": [], "columns": [column]}, {"name": "steps", "by": ["step"]}]
    findings = [column | {"text": "a/b {value}", "where": {"solver": "a"}, "over": {"solver": "b"}}]
    keys = {"tables": tables, "findings": findings, "rerun": True, "quiet": False}
    trials = tuned({"n": [1, 2]}, **keys)
    assert "6 trials to run, 18 stored" in capsys.readouterr().out
    rest = trials[~trials["training"]].fillna({"step": -1})
    assert set(zip(rest["solver"], rest["step"], strict=True)) == {("a", 1), ("b", 2), ("auto", -1)}
    assert set(rest["n"]) == {3, 4}
    folder = tmp_path / "equation"
    table = pd.read_csv(folder / "summary.csv")
    assert table[["trials", "iterations_mean"]].to_numpy().tolist()[:2] == [[2, 3], [2, 2]]
    assert pd.read_csv(folder / "steps.csv")["trials"].sum() == 18
    page = (folder / "summary.md").read_text()
    assert "Chosen on 2 training cases" in page
    assert "a with step=1; b with step=2" in page
    assert "a/b 1.5" in page


def test_share_takes_the_same_cases_for_all_solvers_and_every_run(tuned):
    first, second = (tuned(0.25, seeds=2, **keys) for keys in ({}, {"rerun": True}))
    cases = [t[t["training"]].groupby(["n", "seed"]).size().to_dict() for t in (first, second)]
    assert cases[0] == cases[1]
    assert list(cases[0].values()) == [9, 9]


def test_gate_takes_another_choice_for_no_missing_trial(tmp_path):
    def run(out, measure, steps):
        keys = {"grid": {"n": [1, 2, 3], "step": steps}, "tune": {"train": {"n": 1}}}
        keys |= {"solvers": {"a": stepper(2)}, "objective": {"measure": measure}, "figures": []}
        run_study(equation, out=tmp_path / out, **keys)
        return compare(tmp_path / "old", tmp_path / out, Rule(measures=()))

    assert run("old", "iterations", [1, 2]).trials == 4
    other = run("other", "step", [1, 2])
    assert (other.regressions, other.trials) == ([], 2)
    assert "tuning chose step=2 for a and now step=1" in other.markdown()
    assert "missing trials" in run("fewer", "iterations", [1, 3]).markdown()


def test_each_peer_is_tuned_over_its_own_settings(tmp_path):
    """Each would refuse the other's settings, and fails with the first of its own."""
    solver = {
        "piqp": {"grid": {"settings": [{"max_iter": 1}, {"tau": 0.99}]}},
        "clarabel": {"grid": {"settings": [{"max_step_fraction": 1e-3}, {"max_iter": 99}]}},
    }
    keys = {"solvers": [*solver, "untuned"], "grid": {"n": [5]}, "seeds": 2, "figures": []}
    solver["untuned"] = {"method": "piqp"}
    trials = run_study("random_qp", solver=solver, tune={"train": 0.5}, out=tmp_path, **keys)
    assert trials[trials["training"]]["verified"].tolist() == [False, True, False, True, True]
    chosen = trials[~trials["training"]]["settings"].fillna("").tolist()
    assert chosen == ['{"tau": 0.99}', '{"max_iter": 99}', ""]


@pytest.mark.parametrize(
    ("axis", "message"),
    [
        ("paus=[1]", "did you mean 'pause'"),
        ("tol=[1]", "only on the study's grid"),
        ("n=[1]", "only on the study's grid"),
        ("pause=[]", "has no value"),
    ],
)
def test_bad_grid_of_a_solver_is_refused(lab, axis, message):
    assert lab.run(f"solver.exact.grid.{axis}") == 2
    assert message in lab.stderr


@pytest.mark.parametrize(
    "grid", ["grid: {pause: [0, 1e-3]}", "solver: {exact: {grid: {pause: [0, 1e-3]}}}"]
)
def test_each_failed_trial_of_a_tuned_study_runs_again_alone(lab, grid):
    (lab.folder / "study" / "lab.yaml").write_text(
        f"instance: {{generator: lab.equation}}\nparams: {{n: 1}}\n{grid}\nseeds: 2\nmax_iter: 0\n"
        "solvers: [exact, smoothing_newton]\ntune: {train: 0.5}\ntables: [{by: [pause]}]\n"
    )
    assert lab.run("solver.exact.options.error=1") == 0
    commands = re.findall(r"(?m)^ *conebench (run .*)$", lab.stdout)
    assert len(commands) == 2
    for command in commands:
        assert lab.command(*shlex.split(command)) == 0, lab.stderr
        assert lab.trials(lab.root / "results" / "rerun")["verified"].tolist() == [False]


@pytest.mark.parametrize(
    ("train", "keys", "message"),
    [
        ({"n": 9}, {}, "takes 0 of the 4 cases"),
        ({"seed": 0}, {}, "takes 4 of the 4 cases"),
        ({"step": 1}, {}, "unknown name in tune.train"),
        (30, {}, "share between 0 and 1"),
        (0.5, {"grid": {"n": [1, 2]}}, "nothing to choose"),
        (0.5, {"overrides": ["tune.over=[stp]"]}, "did you mean 'step'"),
    ],
)
def test_bad_tuning_is_refused_before_the_run(tuned, tmp_path, train, keys, message):
    with pytest.raises(UsageError, match=message):
        tuned(train, **keys)
    assert not list(tmp_path.iterdir())
