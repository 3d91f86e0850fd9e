"""Solvers that are programs, defined in YAML alone."""

import json
import shutil
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest

import conesolve as cs
from conebench.running.program_answer import read_answer

EXAMPLE = Path(__file__).parents[3] / "docs" / "example"
# Minimise x^2 + y^2 - 2x with x + y = 0, x <= y + 9 and x <= 1/4.
QP = cs.QuadraticProgram(2 * np.eye(2), [-2, 0], [1, 1], 0, [1, -1], 9, ub=[0.25, None])
ANSWER = {"status": "solved", "x": [0.25, -0.25], "y": [0.5], "z": [0], "z_box": [1, 0]}
SCRIPT = """#!/bin/sh
printf '%s\\n' "$@" > arguments
head -1 "$1" >> arguments
cp reply.json "$2"
"""


@pytest.fixture
def program(lab):
    """Run the solver `tool`, a shell script that copies reply.json, on one file."""
    (lab.root / "data").mkdir()
    cs.write(QP, lab.root / "data" / "a.qps")
    lab.script = lab.folder / "tool.sh"
    lab.script.write_text(SCRIPT)
    lab.script.chmod(0o755)

    def run(*words, reply=ANSWER, command="[./tool.sh, {problem}, {answer}]", keys="format: mps"):
        (lab.folder / "solver").mkdir(exist_ok=True)
        (lab.folder / "solver" / "tool.yaml").write_text(f"command: {command}\n{keys}\n")
        (lab.folder / "reply.json").write_text(json.dumps(reply))
        study = ["study=files", "data_dir=data", "solvers=[tool]", "figures=[]", f"out={lab.out}"]
        lab.code = lab.command("run", "--config-dir", lab.folder, *study, *words)
        return lab.trials().iloc[-1] if lab.code < 2 else None

    return run


def test_arguments_arrive_as_they_are_written(lab, program):
    command = '[./tool.sh, "{problem}", "{answer}", "--tol={tol}", "{note}", "{{tol}}", "*", 7]'
    keys = "format: .mps\noptions: {note: 'a b; touch hit $(touch hit) {tol}'}"
    trial = program("tol=1e-7", command=command, keys=keys)
    assert (trial["verified"], trial["objective"]) == (True, -0.375)
    path, _, *words = (lab.folder / "arguments").read_text().splitlines()
    note = "a b; touch hit $(touch hit) {tol}"
    assert words == ["--tol=1e-07", note, "{tol}", "*", "7", "NAME problem"]
    assert not (lab.folder / "hit").exists()
    assert not Path(path).parent.exists()


def test_an_option_can_be_swept_and_an_edit_runs_the_trials_again(lab, program):
    keys = {
        "command": "./tool.sh {problem} {answer} {rho}",
        "keys": "format: mps\noptions: {rho: 1}",
    }
    for edit, due in (("", 2), ("", 0), ("# changed\n", 2)):
        lab.script.write_text(SCRIPT + edit)
        program("grid.rho=[2,3]", **keys)
        assert f"{due} trials to run" in lab.stdout
    assert lab.trials()["rho"].tolist() == [2, 3]


def test_writing_and_reading_are_overhead(program, monkeypatch):
    """The clock is made to jump while the file is written, so this needs no real time."""
    jumps = []
    monkeypatch.setattr(cs, "write", lambda *a, write=cs.write: (jumps.append(50), write(*a)))
    for clock in ("running.program.process_time", "running.clocks.process_time"):
        module, _, name = f"conebench.{clock}".rpartition(".")
        real = getattr(__import__(module, fromlist=[name]), name)
        monkeypatch.setattr(f"{module}.{name}", lambda real=real: real() + sum(jumps))
    trial = program()
    assert trial["cpu_s"] < 25 < trial["overhead_s"]


@pytest.mark.parametrize(
    ("changes", "false_claim"),
    [
        ({"x": [0, 0]}, True),
        ({"y": None}, False),
        ({"status": "iteration_limit", "x": None}, False),
    ],
)
def test_the_answer_is_checked(program, changes, false_claim):
    trial = program(reply=ANSWER | changes)
    assert not trial["verified"]
    assert trial["false_claim"] or not false_claim


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo no licence >&2; exit 3", "ended with code 3 and no answer. no licence"),
        ('echo "x = 1" > "$2"', "the program's answer cannot be read"),
    ],
)
def test_a_program_that_fails_is_an_error_with_its_words(lab, program, script, message):
    lab.script.write_text(f"#!/bin/sh\n{script}\n")
    trial = program()
    assert (lab.code, trial["status"]) == (1, "error")
    assert message in trial["message"]


def test_a_program_is_killed_at_the_limit_with_its_children(lab, program):
    lab.script.write_text("#!/bin/sh\nsleep 60 &\necho $! > child\nwait\n")
    assert program("timeout=0.5")["status"] == "time_limit"
    child = int((lab.folder / "child").read_text())
    lab.wait_until(
        lambda: not psutil.pid_exists(child) or psutil.Process(child).status() == "zombie"
    )


def test_a_problem_that_the_format_cannot_hold_is_skipped(program):
    trial = program(keys="format: cbf")
    assert trial["status"] == "skipped"
    assert trial["message"].startswith("CBF cannot hold a quadratic objective")


def test_an_absent_program_is_skipped(lab, program):
    program("solvers=[tool,auto]", command="[no-such-program, {problem}, {answer}]")
    assert lab.trials()["solver"].tolist() == ["auto"]
    assert "no-such-program is not installed" in (lab.out / "index.html").read_text()


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        ({"command": "[a, {problem}]"}, "no place for {answer}"),
        ({"command": "[]"}, "no place for"),
        ({"command": "a {problem} {answer} {toll}"}, "did you mean 'tol'"),
        ({"command": "[a, [b], {problem}, {answer}]"}, "list of words"),
        ({"keys": "format: lp"}, "format must be one of"),
        ({"keys": ""}, "format must be one of"),
        ({"keys": "format: mps\noptions: {rho: 1}"}, "no place for {rho}"),
        (
            {
                "command": "a {problem} {answer} {lambda}",
                "keys": "format: mps\noptions: {lambda: 1}",
            },
            "cannot be called lambda",
        ),
        ({"keys": "format: mps\nmethod: auto"}, "either a method"),
    ],
)
def test_a_bad_definition_is_refused_before_any_trial(lab, program, definition, message):
    program(**definition)
    assert lab.code == 2
    assert message in lab.stderr


def test_a_study_may_define_one_in_place_of_a_built_in(lab, program):
    program()
    command = f"solver.highs.command=['{lab.script}','{{problem}}','{{answer}}','{{seed}}']"
    trial = program("solvers=[highs]", command, "solver.highs.format=qps")
    assert (trial["solver"], trial["verified"]) == ("highs", True)
    assert (lab.folder / "arguments").read_text().splitlines()[2].isdecimal()
    for name in ("config.yaml", "provenance.json"):
        assert str(lab.folder) not in (lab.out / "files" / name).read_text()


def test_an_archive_would_hold_the_program(lab, program):
    program()
    files = json.loads((lab.out / "files" / "sources.json").read_text())["files"]
    assert {"tool.sh", "tool.yaml"} <= {Path(name).name for name in files}


def test_solve_takes_a_program(lab, program):
    program()
    assert lab.command("solve", "data/a.qps", "--solver", "tool", "-cd", lab.folder, "--json") == 0
    assert json.loads(lab.stdout)["x"] == ANSWER["x"]


X = cs.AffineMatrix([[[0.0, 1], [1, 0]], [-3.0]], [[np.eye(2), [1.0]]])
NOWHERE = cs.AffineMatrix([np.array([-1.0, 0])], [[np.array([1.0, -1])]])


@pytest.mark.parametrize(
    ("problem", "answer"),
    [
        (cs.QuadraticProgram([[2]], [-2]), {"x": 1}),
        (cs.ConeProgram([1, 0], [0, 1], 2, [2]), {"x": [2, 2], "z": [1]}),
        (cs.ConeProgram([2, 1], [1, 1], 3, [1], free=1), {"x": [0, 3], "z": [1]}),
        (cs.FrictionalContact(np.eye(3), [-1, 0, 0], 0.5), {"x": [1, 0, 0]}),
        (cs.ConcaveProgram(cs.Quadratic([[-2]], [0]), [], 0, 2), {"x": [2], "lower_bound": -4}),
        (cs.NonlinearSDP(cs.Quadratic(None, [1]), X, [0]), {"x": [3], "Z": [[[0, 0], [0, 0]], 1]}),
        (
            cs.QuadraticProgram(None, [1], G=[1], h=-1, lb=0),
            {"status": "infeasible", "certificate": [1, -1]},
        ),
        (
            cs.NonlinearSDP(cs.Quadratic(None, [1]), NOWHERE, [0]),
            {"status": "infeasible", "certificate": [[], [[1, 1]]]},
        ),
    ],
)
def test_each_class_has_an_answer_that_passes(problem, answer):
    text = json.dumps({"status": "solved"} | answer)
    assert cs.verify(problem, read_answer(text.encode("utf-16"), problem), 1e-8)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"status": "optimal"}, "'optimal', not one of solved, "),
        ({"zbox": [0]}, "did you mean 'z_box'"),
        ({"x": ["a"]}, "x must be an array"),
        ({"overhead_s": -1}, "negative"),
    ],
)
def test_a_malformed_answer_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        read_answer(json.dumps(ANSWER | changes).encode(), QP)


@pytest.mark.parametrize(
    ("solver", "problem", "name", "optimum"),
    [
        ("highs_program", QP, "a.qps", -0.375),
        ("csdp_program", cs.NonlinearSDP(cs.Quadratic(None, [1]), X, [0]), "a.dat-s", 3),
    ],
)
def test_the_manuals_programs(lab, solver, problem, name, optimum):
    if solver == "highs_program":
        pytest.importorskip("highspy")
    elif not shutil.which("csdp"):
        pytest.skip("the program csdp is absent")
    cs.write(problem, name)
    words = ["study=files", "data_dir=.", f"solvers=[{solver}]", "tol=1e-6", "figures=[]"]
    assert lab.command("run", "--config-dir", EXAMPLE, *words, f"out={lab.out}") == 0
    trial = lab.trials().iloc[0]
    assert (trial["verified"], trial["objective"]) == (True, pytest.approx(optimum, abs=1e-5))
    assert sys.executable not in (lab.out / "files" / "config.yaml").read_text()
