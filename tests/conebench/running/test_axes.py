"""Solver options, tol and max_iter as axes of the grid."""

import pandas as pd
import pytest

from conebench.config.report_schema import Figure
from conebench.reporting.figures import draw
from conebench.reporting.results import load


def test_option_gives_a_table_and_a_plot_and_a_new_value_runs_alone(lab):
    words = ["run", "study=msoccp_size", "grid.n=[100,200]", "seeds=2", "workers=1", "out=out"]
    assert lab.command(*words, "grid.target_rate=[0.1,0.01,0.002]", "figures=[{name:cpu}]") == 0
    folder = lab.out / "msoccp_size"
    table = pd.read_csv(folder / "summary.csv")
    rows = [[n, rate] for n in (100, 200) for rate in (0.1, 0.01, 0.002)]
    assert table[["n", "target_rate"]].to_numpy().tolist() == rows
    assert table["iterations_mean"][0] > table["iterations_mean"][2]
    assert table["iterations_published"].fillna(0).tolist() == [0, 5.06, 0, 0, 5.2, 0]
    assert (folder / "iterations_by_target_rate.png").exists()
    assert (
        "covers only the trials with target_rate = 0.01" in (folder / "statements.csv").read_text()
    )
    # Equal optimal values show that each value met the same instances.
    spread = lab.trials().groupby(["n", "seed"])["objective"].std()
    assert spread.max() < 1e-6
    lab.command(*words, "grid.target_rate=[0.1,0.05,0.01,0.002]", "figures=[]")
    assert "4 trials to run, 12 stored" in lab.stdout


def test_tol_and_max_iter_reach_the_solver_and_the_check(lab):
    sweep = ["grid.tol=[1e-2,1e-9]", "grid.max_iter=[1,50]", "grid.n=[2]", "seeds=2"]
    sweep += ["solvers=[exact,smoothing_newton]", "solver.exact.options.error=1e-4"]
    assert lab.run(*sweep, "tables=[{by:[]}]") == 0
    trials = lab.trials()
    exact, newton = (trials[trials["solver"] == name] for name in ("exact", "smoothing_newton"))
    assert exact["max_iter"].isna().all()
    assert exact.groupby("tol")["verified"].sum().to_dict() == {1e-2: 2, 1e-9: 0}
    steps = newton.groupby(["max_iter", "tol"])["iterations"].mean()
    assert steps[1, 1e-9] == 1 <= steps[50, 1e-2] < steps[50, 1e-9]
    assert len(pd.read_csv(lab.out / "lab" / "summary.csv")) == 6
    assert lab.command("compare", lab.out, lab.out) == 0
    assert "12 paired trials" in lab.stdout


def test_solver_without_the_option_runs_once_under_its_old_key(lab):
    both = "solvers=[exact,smoothing_newton]"
    before, after = lab.plan(both).trials, lab.plan(both, "grid.pause=[0,1,1.0]").trials
    assert [t.setup.options["pause"] for t in after if t.setup.solver == "exact"] == [0, 1] * 6
    keys = [[t.key for t in each if t.setup.solver != "exact"] for each in (before, after)]
    assert keys[0] == keys[1]


def test_name_that_clashes_has_its_own_spelling(lab):
    assert lab.run("grid.iterations=[1,3]") == 2
    assert "write grid.solver.iterations" in lab.stderr
    assert lab.run("grid.solver.iterations=[100,300]", "exclude=[{solver.iterations:300,n:1}]") == 0
    trials = lab.trials()
    assert len(trials) == 9
    assert (trials["iterations"] - trials["solver.iterations"]).isin([0, 1]).all()


def test_parameter_and_option_of_one_name_are_two_axes(lab):
    (lab.folder / "lab_clash.py").write_text("def solve(problem, n=0): ...\n")
    trials = lab.plan("solver.exact.function=lab_clash.solve", "grid.solver.n=[7,8]").trials
    pairs = {(trial.params["n"], trial.setup.options["n"]) for trial in trials}
    assert pairs == {(1, 7), (1, 8), (2, 7), (2, 8)}


@pytest.mark.parametrize(
    ("axis", "overrides"),
    [
        ("{n: 'range(100, 500, 100)', pause: 'range(0, 0.3, 0.1)'}", []),
        ("{n: [1], solver: {pause: [0, 0.1, 0.2]}}", ["grid.n=range(100,500,100)"]),
        ("{solver.pause: [0, 0.1, 0.2]}", ["grid.n=100,200,300,400"]),
    ],
)
def test_ranges_and_axes_in_yaml(lab, axis, overrides):
    text = f"instance: {{generator: lab.equation}}\nsolvers: [exact]\ngrid: {axis}\n"
    (lab.folder / "study" / "other.yaml").write_text(text)
    trials = lab.plan(*overrides, study="other").trials
    pairs = sorted((trial.params["n"], trial.setup.options["pause"]) for trial in trials)
    assert pairs == [(n, pause) for n in (100, 200, 300, 400) for pause in (0, 0.1, 0.2)]


def test_zipped_axes_vary_together(lab):
    pairs = ["grid.n=[1,1,2]", "grid.label=[a,b,b]", "seeds=1"]
    trials = lab.plan(*pairs, "grid.pause=[0,1]", "zip=[n,label]").trials
    assert [(t.params["n"], t.params["label"]) for t in trials[::2]] == [
        (1, "a"),
        (1, "b"),
        (2, "b"),
    ]
    assert {t.key for t in trials} < {t.key for t in lab.plan(*pairs, "grid.pause=[0,1]").trials}
    both = ["solvers=exact,auto", "seeds=1", "grid.pause=[5,6]", "zip=[[pause,n]]"]
    met = [(t.params["n"], t.setup.axes.get("pause")) for t in lab.plan(*both).trials]
    assert met == [(1, 5), (1, None), (2, 6), (2, None)]


def test_zipped_axis_makes_no_panels_of_its_own(lab):
    assert lab.run("grid.label=[a,b]", "zip=[n,label]", "seeds=1") == 0
    assert len(draw(load(lab.out / "lab"), Figure(name="x", x="n")).axes) == 1


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ("[n,label]", "grid.n has 2, grid.label has 3"),
        ("[n,labl]", "did you mean 'label'"),
        ("[[n],[n,label]]", "names n twice"),
        ("[[n],label]", "must list axes"),
    ],
)
def test_bad_zip_is_refused(lab, names, message):
    assert lab.run("grid.label=[a,b,c]", f"zip={names}") == 2
    assert message in lab.stderr
