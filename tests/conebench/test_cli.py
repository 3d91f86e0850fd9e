import getpass
import json
import re
import shlex
import socket
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from conebench.config.compose import compose
from conebench.config.overrides import quoted
from conebench.running.plan import plan
from conebench.studies.layout import check_measures

ROOT = Path(__file__).parents[2]
SIZE = ["run", "study=msoccp_size"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "name a command"),
        (["runn"], "did you mean 'run'"),
        (["run"], "name a study"),
        (["run", "study=msoccp_sise"], "did you mean 'msoccp_size'"),
        ([*SIZE, "seed=3"], "did you mean 'seeds'"),
        ([*SIZE, "+sedes=3"], "did you mean 'seeds'"),
        ([*SIZE, "n=30"], "did you mean 'grid.n'"),
        ([*SIZE, "target_rate=0.1"], "did you mean 'grid.target_rate'"),
        (["reproduce", "taps=21"], "did you mean 'grid.taps'"),
        (["list", "clarabell"], "did you mean 'clarabel'"),
        ([*SIZE, "grid.target_rat=[0.1]"], "did you mean 'target_rate'"),
        ([*SIZE, "grid.target_rate=[0.1,7]"], "target_rate must be"),
        ([*SIZE, "grid.tol=[1e-3,0]"], "must be a positive"),
        ([*SIZE, "grid.max_iter=[2.5]"], "max_iter must be"),
        ([*SIZE, "grid.n=range(5,1)"], "has no value"),
        ([*SIZE, "grid.n=range(1,5,0)"], "range(1,5,0)"),
        ([*SIZE, "grid.n=range(1000000000000)"], "past the limit"),
        ([*SIZE, "solver.smoothing_newton.depends_on=[gone.c]"], "no such file"),
        ([*SIZE, "solver=sccs"], "did you mean 'scs'"),
        ([*SIZE, "executor.adress=x"], "did you mean 'address'"),
        ([*SIZE, "+tables.0.columns.0.bold=min"], "unknown key 'bold'"),
        ([*SIZE, "+params={v:1},{v:2}", "+params={w:3},{w:4}", "-m"], "cannot set +params twice"),
        ([*SIZE, "grid.tol=range(0.1,0.2,1e-9)"], "past the limit"),
        ([*SIZE, "grid.nn=[3]"], "did you mean 'n'"),
        ([*SIZE, "solvers=[clarabell]"], "did you mean 'clarabel'"),
        ([*SIZE, "solver.sccs.options.margin=1"], "did you mean 'scs'"),
        ([*SIZE, "solver.smoothing_newton.options.smooth=x"], "did you mean 'smoothing'"),
        ([*SIZE, "executor=desk"], "did you mean 'dask'"),
        ([*SIZE, "solvers=[scs]", "instance.problem=Complementarity"], "does not solve a"),
        ([*SIZE, "seeds=many"], "seeds"),
        ([*SIZE, "seeds=0"], "seeds must be a positive"),
        ([*SIZE, "workers=-1"], "workers must be a positive"),
        ([*SIZE, "grid.n=[]"], "has no value"),
        ([*SIZE, "grid.n=[big]"], "n must be int"),
        ([*SIZE, "grid.n=[1,"], "grid.n"),
        ([*SIZE, "seeds=1,2"], "multirun"),
        ([*SIZE, "seeds=10000000000"], "past the limit of 1,000,000"),
        ([*SIZE, "--bogus"], "--bogus"),
        ([*SIZE, "--config-dir", "nowhere"], "does not exist"),
        ([*SIZE, "out=mine/lab.py/x"], "cannot write"),
        (["reproduce", "grid.nn=[1]"], "unknown key"),
        (["reproduce", "solvers=[clarabell]"], "did you mean 'clarabel'"),
        (["report", "mine"], "holds no results"),
        (["compare", "a", "b"], "is no folder"),
    ],
)
def test_usage_error_is_one_line(lab, words, message):
    assert lab.command(*words) == 2
    assert message in lab.stderr
    assert lab.stderr.count("\n") == 1
    assert not (lab.root / "results").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("titel: x\n", "did you mean 'title'"),
        ("tables: [{columns: [{mesure: x}]}]\n", "did you mean 'measure'"),
        ("tables: [{columns: [{measure: iteratons}]}]\n", "did you mean 'iterations'"),
        ("tables: [{name: ../x}]\n", "cannot name a table"),
        ("claims: [{text: x, format: '{0.x}'}]\n", "not a number format"),
        ("title: [unclosed\n", "lab.yaml"),
        ("solver: {exact: {function: lab.exakt}}\n", "cannot import lab.exakt"),
        ("solver: {exact: {options: {paws: 1}}}\n", "did you mean 'pause'"),
    ],
)
def test_bad_yaml_is_one_line(lab, text, message):
    lab.extend(text)
    assert lab.run() == 2
    assert message in lab.stderr
    assert lab.stderr.count("\n") == 1


def test_method_that_fits_no_instance_is_a_usage_error(lab):
    assert lab.run("solvers=[clarabel]") == 2
    assert "does not solve a LinearComplementarity" in lab.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_yaml_as_windows_saves_it(lab, encoding):
    lab.extend("title: Café\n")
    study = lab.folder / "study" / "lab.yaml"
    study.write_text("# @package _global_\n" + study.read_text("utf-8"), "utf-8")
    for path in lab.folder.rglob("*.yaml"):
        path.write_text(path.read_text("utf-8"), encoding, newline="\r\n")
    assert lab.run("--cfg", "job") == 0
    assert "title: Café\n" in lab.stdout
    assert "seeds: 3\n" in lab.stdout


def test_yaml_in_a_code_page_that_cannot_be_told_is_refused(lab):
    (lab.folder / "study" / "other.yaml").write_text("title: Привет", "cp1251")
    assert lab.run() == 2
    assert "line 1: unknown encoding" in lab.stderr


def test_measure_that_no_trial_has_gets_a_warning(lab):
    (lab.folder / "lab_measured.py").write_text(
        "import dataclasses, lab\n"
        "def equation(rng, n):\n"
        "    measures = lambda r: {'distance': 1, **{f'residual_{k}': k for k in (1, 2)}}\n"
        "    return dataclasses.replace(lab.equation(rng, n), measures=measures)\n"
    )

    study = lab.folder / "study" / "lab.yaml"
    study.write_text(study.read_text().replace("lab.equation", "lab_measured.equation"))

    def run(*measures):
        columns = ",".join(f"{{measure:{name}}}" for name in measures)
        return lab.run(f"tables=[{{columns:[{columns}]}}]")

    assert run("distanse") == 0
    assert "measure 'distanse'; did you mean 'distance'" in lab.stderr
    assert run("distance", "residual_2", "lower_bound", "wobble") == 0
    assert lab.stderr.count("warning") == lab.stderr.count("'wobble'") == 1


def test_override_of_a_solver_that_does_not_run_gets_a_warning(lab):
    assert lab.run("solvers=exact", "solver.faulty.options.fault=raise", "seeds=1") == 0
    assert lab.stderr.startswith("conebench: warning: solver.faulty changes nothing")
    assert lab.trials()["solver"].tolist() == ["exact"] * 2


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        (
            "msoccp_size",
            ["params.matrix paper", "solver.smoothing_newton.options.target_rate 0.01"],
        ),
        ("planted_lcp", ["params.n (no default)", "params.skew 1.0"]),
        ("extragradient", ["options.damping 0.7"]),
        ("smoothing_newton_softplus", ["options.smoothing softplus", "options.first_target null"]),
    ],
)
def test_list_shows_parameters_with_their_defaults(lab, name, lines):
    assert lab.command("list", name, "--config-dir", ROOT / "docs" / "example") == 0
    assert set(lines) <= {" ".join(line.split()) for line in lab.stdout.splitlines()}


def test_help_of_run_names_every_key_that_says_how_to_run(lab):
    assert lab.command("run", "study=lab", "--help") == 0
    table = (ROOT / "docs" / "sweeps.md").read_text("utf-8").partition("| Exit code")[0]
    keys = re.findall(r"^\| `(\w+)`", table, re.MULTILINE)
    assert len(keys) > 5
    assert [key for key in keys if f"{key}=" not in lab.stdout] == []


def test_commands_that_only_read_need_no_posix_module(lab):
    lab.run()
    script = (
        "import os, signal, sys\n"
        "sys.modules.update(dict.fromkeys(['fcntl', 'resource', 'pwd', 'grp', 'termios']))\n"
        "del os.pread, os.killpg, os.setpgid, signal.SIGPIPE, signal.SIGKILL\n"
        "from conebench.cli import main\n"
        "commands = [['list'], ['list', 'scs'], ['report', 'out'], ['compare', 'out', 'out']]\n"
        "commands.append(['history', 'out', '--out', 'trend'])\n"
        "sys.exit(max(map(main, commands)))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=90
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("text", ["a b", "it's", "a\\b\\", "${x}", "é=[1]"])
def test_quoted_text_survives_hydra(text, built_in):
    study = compose("msoccp_size", [f"out={quoted(text)}"], built_in)
    assert study.config.out == text


@pytest.mark.workers
def test_run_writes_every_file_and_no_private_name(lab):
    out = lab.root / "my results"
    assert lab.command(*SIZE, "grid.n=[100,200]", "seeds=5", "workers=1", f"out={out}") == 0
    folder = out / "msoccp_size"
    expected = "config.yaml provenance.json trials.jsonl trials.csv summary.csv summary.md"
    expected += " summary.tex cpu.png cpu.pdf convergence.png"
    assert set(expected.split()) <= {path.name for path in folder.iterdir()}
    trials, summary = pd.read_csv(folder / "trials.csv"), pd.read_csv(folder / "summary.csv")
    assert len(trials) == trials["verified"].sum() == 10
    assert trials["error"].max() <= 1e-7
    means = trials.groupby("n")["inner_iterations"].mean()
    assert summary["inner_iterations_mean"].tolist() == pytest.approx(means.tolist())
    assert summary["iterations_published"].tolist() == [5.06, 5.2]
    facts = json.loads((folder / "provenance.json").read_text())
    assert {"commit", "dirty", "packages", "cpu", "blas", "threads", "command"} <= set(facts)
    for name in ("config.yaml", "provenance.json", "trials.jsonl", "plan.json"):
        text = (folder / name).read_text()
        assert str(lab.root) not in text
        assert f'"{getpass.getuser()}"' not in text
        assert f'"{socket.gethostname()}"' not in text

    derived = {path: path.read_bytes() for path in [out / "index.html", *folder.glob("summary.*")]}
    for path in [*derived, *folder.glob("*.png")]:
        path.unlink()
    assert lab.command("report", out) == 0
    assert {path: path.read_bytes() for path in derived} == derived


def test_worked_example(lab):
    example = ROOT / "docs" / "example"
    assert lab.command("run", "--config-dir", example, "study=my_lcp", "out=out") == 0
    assert lab.trials()["verified"].sum() == 30
    assert "reproduced" in lab.stdout
    program = ["study=my_lcp", "solvers=gauss_seidel", "grid.n=[20]", "seeds=1", "figures=[]"]
    assert lab.command("run", "--config-dir", example, *program, "out=out", "workers=1") == 0
    assert lab.trials().eval("verified and cpu_s > 0 and overhead_s > 0").tolist() == [True]
    assert "overhead that these declared: gauss_seidel" in lab.stdout
    assert lab.command("list", "--config-dir", example) == 0
    for name in ("my_lcp", "planted_lcp", "extragradient", "msoccp_size", "clarabel"):
        assert name in lab.stdout


def test_override_beats_the_small_size(built_in):
    config = compose("msoccp_size", ["quick=true", "seeds=7"], built_in).config
    assert (config.seeds, config.grid) == (7, {"n": [100, 200]})


@pytest.mark.filterwarnings("error::conebench.errors.UsageWarning")
@pytest.mark.parametrize("name", sorted(p.stem for p in (ROOT / "conf" / "study").iterdir()))
def test_built_in_study_plans(name, tmp_path, built_in):
    (tmp_path / "tiny.mps").write_text("NAME\nROWS\n N C\nCOLUMNS\n X C 1\nENDATA\n")
    (tmp_path / "plant.json").write_text("{}")
    study = compose(name, [f"data_dir={tmp_path}"], built_in)
    planned = plan(study)
    check_measures(study, planned, set)
    assert len({trial.key for trial in planned.trials}) == len(planned.trials) > 0


@pytest.mark.parametrize(
    ("code", "absent"),
    [
        ("import conesolve.support as s; s.kinds()", "pandas matplotlib hydra conebench"),
        ("from conebench.cli import main; main(['--help'])", "numpy pandas hydra"),
        ("import conebench.commands.run", "matplotlib"),
    ],
)
def test_what_is_not_imported(code, absent):
    code += f"; import sys; sys.exit(any(name in sys.modules for name in {absent.split()}))"
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)


def test_exclude_leaves_out_what_it_names(lab):
    lab.extend("exclude: [{n: 2, seed: [0, 2]}]\n")
    trials = lab.plan().trials
    assert [(t.params["n"], t.seed) for t in trials] == [(1, 0), (1, 1), (1, 2), (2, 1)]


def test_generator_needs_no_study_and_its_failure_can_be_rerun(lab):
    words = ["instance=random_qp", "grid.n=[6,9]", "solvers=clarabel,piqp", "max_iter=1"]
    assert lab.command("run", *words, "workers=1", "figures=[]", "out=out") == 0
    line = next(line for line in lab.stdout.splitlines() if line.startswith("  conebench run"))
    assert lab.command(*shlex.split(line)[1:]) == 0
    again = lab.trials("results/rerun")[["solver", "n", "status"]]
    assert again.to_numpy().tolist() == [["clarabel", 6, "iteration_limit"]]
