import shutil
import tempfile
from pathlib import Path

import pandas as pd
import pytest
from hydra._internal.core_plugins.basic_launcher import BasicLauncher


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


def test_joblib_launcher(lab):
    pytest.importorskip("hydra_plugins.hydra_joblib_launcher")
    process = lab.start("seeds=1,2", "hydra/launcher=joblib", "-m")
    assert process.wait() == 0, process.stderr.read()
    assert [len(lab.trials(lab.out / job)) for job in "01"] == [2, 4]
    assert lab.trials()["seeds"].tolist() == [1, 1, 2, 2, 2, 2]


def test_nodes_need_not_share_the_temporary_folder(lab, monkeypatch):
    private = lab.root / "private"
    private.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(private))
    launch = BasicLauncher.launch

    def elsewhere(*arguments, **named):
        private.rename(lab.root / "hidden")
        private.mkdir()
        return launch(*arguments, **named)

    monkeypatch.setattr(BasicLauncher, "launch", elsewhere)
    sweep = ["solvers=exact,faulty", "solver.faulty.options.fault=raise", "seeds=1", "-m"]
    assert lab.run(*sweep) == 1
    assert lab.trials()["status"].tolist() == ["solved", "solved", "solved", "error"]
    assert not list(lab.out.glob(".conebench-*"))


@pytest.mark.parametrize("installed", [True, False])
def test_optimising_sweeper_is_refused_first(lab, installed):
    if installed:
        Path(lab.folder, "hydra", "sweeper").mkdir(parents=True)
        target = "hydra_plugins.hydra_optuna_sweeper.optuna_sweeper.OptunaSweeper"
        Path(lab.folder, "hydra", "sweeper", "optuna.yaml").write_text(f"_target_: {target}\n")
    assert lab.run("hydra/sweeper=optuna", "seeds=1,2", "-m") == 2
    assert ("one number to minimise" if installed else "optuna") in lab.stderr
    assert lab.stderr.count("\n") == 1
    assert not list(lab.out.rglob("trials.jsonl"))


def test_papers_figure_stands_beside_the_studys_own_settings_alone(lab):
    lab.extend(
        "tol: 1e-8\nsolver: {exact: {options: {iterations: 10}}}\n"
        "published: {by: [n], rows: [{n: 1, iterations: 7}]}\n"
    )
    sweep = ["grid.tol=[1e-2,1e-8]", "solver.exact.options.iterations=10,20", "grid.n=[1]"]
    assert lab.run(*sweep, "-m") == 0
    table = pd.read_csv(lab.out / "lab" / "summary.csv")
    assert table["iterations_published"].fillna(0).tolist() == [0, 7, 0, 0]
