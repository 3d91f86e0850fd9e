import shutil

import pandas as pd
import pytest
import yaml


def test_jobs_end_in_one_report_with_the_swept_keys_as_columns(lab):
    option = "solver.exact.options.error"
    assert lab.run("tol=1e-2,1e-8", f"{option}=0,1e-4", "seeds=1", "-m") == 0
    table = pd.read_csv(lab.out / "lab" / "summary.csv")
    failed = table.groupby(["tol", option])["failed"].sum().to_dict()
    assert failed == {(1e-2, 0): 0, (1e-2, 1e-4): 0, (1e-8, 0): 0, (1e-8, 1e-4): 2}
    assert len(table) == 8
    assert lab.stdout.rstrip().endswith(str(lab.out / "index.html"))
    whole = lab.trials()

    shutil.rmtree(lab.out / "lab")  # as release 0.1.0 or an interrupted run leaves the folder
    pd.testing.assert_frame_equal(lab.trials(), whole)
    assert not (lab.out / "lab").exists()
    assert lab.command("report", lab.out) == 0
    pd.testing.assert_frame_equal(pd.read_csv(lab.out / "lab" / "summary.csv"), table)

    assert lab.run("solvers=exact,smoothing_newton", "seeds=1", "-m") == 0
    assert lab.trials()["solver"].tolist() == ["exact"] * 2 + ["smoothing_newton"] * 2
    assert option not in lab.trials()


def test_failure_costs_its_own_jobs_time_limit(lab):
    lab.extend("tables: [{by: [], columns: [{trials: penalized}]}]\n")
    assert lab.run("timeout=30,60", "solver.exact.options.error=1", "seeds=1", "-m") == 0
    assert pd.read_csv(lab.out / "lab" / "summary.csv")["cpu_s_mean"].tolist() == [30, 60]


def test_jobs_that_differ_only_in_how_they_time_are_kept_apart(lab):
    assert lab.run("repeats=1,2", "seeds=1", "grid.n=[1]", "-m") == 0
    assert pd.read_csv(lab.out / "lab" / "summary.csv")["repeats"].tolist() == [1, 2]


def test_joblib_launcher(lab):
    pytest.importorskip("hydra_plugins.hydra_joblib_launcher")
    process = lab.start("seeds=1,2", "hydra/launcher=joblib", "-m")
    assert process.wait() == 0, process.stderr.read()
    assert [len(lab.trials(lab.out / job)) for job in "01"] == [2, 4]
    assert lab.trials()["seeds"].tolist() == [1, 1, 2, 2, 2, 2]


def test_nodes_need_not_share_the_temporary_folder(lab):
    (lab.folder / "lab_where.py").write_text(
        "import os, lab\n"
        "def solve(problem):\n"
        "    assert os.environ['CONEBENCH_CONFIGS'].startswith(os.path.abspath('out'))\n"
        "    return lab.exact(problem)\n"
    )
    sweep = ["solver=exact,faulty", "solver.faulty.options.fault=raise", "seeds=1", "-m"]
    assert lab.run(*sweep, "solver.exact.function=lab_where.solve") == 1
    assert lab.trials()["status"].tolist() == ["solved", "solved", "solved", "error"]
    assert not list(lab.out.glob(".conebench-*"))


def test_error_in_a_job_is_one_line(lab):
    assert lab.run("seeds=0,-1", "-m") == 2
    assert lab.stderr == "conebench: seeds must be a positive number, not 0\n"


def test_optuna_minimises_the_objective_that_a_study_states(lab):
    pytest.importorskip("hydra_plugins.hydra_optuna_sweeper")
    lab.extend(
        "defaults: [override /hydra/sweeper: optuna, override /hydra/sweeper/sampler: grid]\n"
        "objective: {measure: iterations, statistic: min}\n"
        "hydra:\n  mode: MULTIRUN\n"
        "  sweeper: {n_jobs: 1, params: {+grid.solver.iterations: 'choice(30,20)'}}\n"
    )
    assert lab.run() == 0, lab.stderr
    best = yaml.safe_load((lab.out / "optimization_results.yaml").read_text())
    assert best["best_params"] == {"+grid.solver.iterations": 20}
    assert best["best_value"] == 20 < lab.trials()["iterations"].max()


def test_papers_figure_stands_beside_the_studys_own_settings_alone(lab):
    lab.extend(
        "tol: 1e-8\nsolver: {exact: {options: {iterations: 10}}}\n"
        "published: {by: [n], rows: [{n: 1, iterations: 7}]}\n"
    )
    sweep = ["grid.tol=[1e-2,1e-8]", "solver.exact.options.iterations=10,20", "grid.n=[1]"]
    assert lab.run(*sweep, "-m") == 0
    table = pd.read_csv(lab.out / "lab" / "summary.csv")
    assert table["iterations_published"].fillna(0).tolist() == [0, 7, 0, 0]
