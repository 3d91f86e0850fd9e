import json
import re
import subprocess
from importlib import metadata

import pytest
import yaml

import conesolve
from conebench.config.compose import compose
from conebench.running import solvers
from conebench.running.fingerprint import libraries
from conebench.running.provenance import provenance

CHILDREN = """
import subprocess, sys
from dataclasses import replace

import conesolve as cs
from lab import exact

BURN = "import time\\nwhile time.process_time() < 0.3: pass\\nprint(flush=True)\\n"
kept = []


def waits(problem, overhead=0.0):
    subprocess.run([sys.executable, "-c", BURN], stdout=subprocess.DEVNULL)
    return replace(exact(problem), overhead_s=overhead)


def serves(problem):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    kept.append(subprocess.Popen([sys.executable, "-c", BURN + "input()"], **pipes))
    kept[-1].stdout.readline()
    return exact(problem)


def absent(problem):
    raise cs.MissingPeer("the program is not installed")
"""


@pytest.mark.workers
def test_time_of_child_processes_counts_and_overhead_is_set_apart(lab):
    (lab.folder / "lab_children.py").write_text(CHILDREN)
    lab.extend(
        "solver:\n"
        "  serves: {function: lab_children.serves}\n"
        "  waits: {function: lab_children.waits}\n"
        "  declares: {function: lab_children.waits, options: {overhead: 0.25}}\n"
        "  boasts: {function: lab_children.waits, options: {overhead: 60}}\n"
        "  absent: {function: lab_children.absent}\n"
    )
    sweep = ["solvers=[serves,waits,exact,declares,boasts,absent]", "grid.n=[1]", "seeds=1"]
    lab.run(*sweep)
    trials = lab.trials().set_index("solver")
    expected = {"serves": 0.3, "waits": 0.3, "exact": 0, "declares": 0.05}
    assert trials["cpu_s"].dropna().to_dict() == pytest.approx(expected, abs=0.08)
    assert trials["overhead_s"].dropna().tolist() == [0, 0, 0, 0.25]
    assert "overhead_s is 60" in trials["message"]["boasts"]
    assert trials["status"]["absent"] == "skipped"
    assert "the program is not installed" in lab.stdout
    lab.run(*sweep)
    assert "1 trials to run" in lab.stdout
    assert lab.stored() == 6


def test_exception_is_stored_with_file_line_and_traceback(lab):
    lab.run("solvers=[faulty]", "solver.faulty.options.fault=raise", "seeds=1")
    lines = (lab.folder / "lab.py").read_text().splitlines()
    number = next(i for i, line in enumerate(lines, 1) if "raise RuntimeError" in line)
    solved, raised = lab.trials()["traceback"]
    assert solved == ""
    assert raised.splitlines()[1] == f'  File "lab.py", line {number}, in faulty'
    assert str(lab.root) not in raised


def test_stored_config_keeps_what_the_study_stated(lab):
    lab.extend("tol: 1e-7\nparams: {label: a}\nsolver: {exact: {options: {iterations: 4}}}\n")
    lab.run("tol=1e-3", "max_iter=3", "params.label=b", "solver.exact.options.iterations=5")
    config = yaml.safe_load((lab.out / "lab" / "config.yaml").read_text())
    for stored, expected in ((config, (1e-3, 3, "b", 5)), (config["stated"], (1e-7, None, "a", 4))):
        option = stored["solver"]["exact"]["options"]["iterations"]
        assert (stored["tol"], stored["max_iter"], stored["params"]["label"], option) == expected


def test_small_size_is_part_of_the_statement(built_in):
    config = compose("msoccp_size", ["quick=true", "tol=1e-6"], built_in).config
    assert (config.stated["tol"], config.stated["grid"]) == (1e-8, {"n": [100, 200]})


def test_provenance_has_the_users_commit_and_the_versions_of_what_is_required(lab):
    def git(*words):
        who = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        return subprocess.check_output(["git", *who, *words], cwd=lab.folder, text=True).strip()

    def facts():
        out = lab.folder / "runs"
        lab.run("solver.exact.requires=[yaml,git]", "seeds=1", "rerun=true", f"out={out}")
        return json.loads((out / "lab" / "provenance.json").read_text())

    git("init", "-q"), git("add", "."), git("commit", "-qm", "Start", "--no-verify")
    clean = facts()
    assert (clean["config_commit"], clean["config_dirty"]) == (git("rev-parse", "HEAD"), False)
    assert clean["packages"]["yaml"] == metadata.version("PyYAML")
    assert clean["packages"]["git"].startswith("sha256:")
    lab.extend("title: changed\n")
    assert facts()["config_dirty"]


def test_key_and_provenance_tell_the_kernels_apart(monkeypatch, tmp_path):
    assert provenance([], 1, {}, None, tmp_path)["kernels"] == conesolve.KERNELS
    before = libraries()
    monkeypatch.setattr(conesolve, "KERNELS", "other")
    assert libraries.__wrapped__() != before


@pytest.mark.parametrize(("solver", "program"), [("csdp", "csdp"), ("siconos_nsgs", "siconos")])
def test_plan_has_the_version_of_an_external_peer(lab, solver, program):
    planned = lab.plan(f"solvers={solver}")
    if planned.skipped:
        pytest.skip(planned.skipped[solver])
    assert re.fullmatch(r"\d+\.\d+\.\d+", planned.versions[program])


def test_external_peer_is_in_the_key_and_has_no_trials_if_absent(lab, monkeypatch):
    def planned(name, answer):
        python = lab.root / name
        python.write_text(f"#!/bin/sh\necho '{json.dumps(answer)}'\n")
        python.chmod(0o755)
        monkeypatch.setenv("CONESOLVE_SICONOS_PYTHON", str(python))
        return lab.plan("solvers=siconos_nsgs")

    old, new = (planned(version, {"version": version, "blas": ["MKL"]}) for version in "12")
    assert old.trials[0].key != new.trials[0].key
    absent = planned("none", {"missing": "its module"})
    assert (absent.trials, absent.skipped) == ([], {"siconos_nsgs": "siconos needs its module"})


@pytest.mark.parametrize(("solver", "package"), [("highs", "highspy"), ("auto", "pyscipopt")])
def test_key_covers_a_package_that_a_method_only_uses(lab, monkeypatch, solver, package):
    pytest.importorskip("highspy")
    before, usual = lab.plan(f"solvers={solver}"), solvers.module_version
    monkeypatch.setattr(solvers, "module_version", lambda m: "0" if m == package else usual(m))
    assert lab.plan(f"solvers={solver}").trials[0].key != before.trials[0].key
