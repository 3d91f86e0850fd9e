import json
import subprocess
import sys
from pathlib import Path

import pytest

from conebench.cli import main

FILES = Path(__file__).parents[1] / "conesolve" / "formats" / "fixtures"
KEYS = {"status", "verified", "method", "objective", "x", "residual", "iterations", "wall_s"}


@pytest.fixture
def solve(capsys):
    def run(path, *flags):
        code = main(["solve", str(path), "--json", *flags])
        return code, json.loads(capsys.readouterr().out, parse_constant=pytest.fail)

    return run


@pytest.mark.parametrize(
    ("name", "objective", "x"),
    [
        ("ranged.qps", 7, [2, 1, -5]),
        ("convex_max.qps", 6, [2, 1]),
        ("disc.cbf", 10, [0, 1.6, 0.8, 8]),
        ("product.dat-s", 5, [4, 1]),
    ],
)
def test_the_answer_is_in_the_terms_of_the_file(solve, name, objective, x):
    code, answer = solve(FILES / name)
    assert answer.keys() >= KEYS
    assert (code, answer["status"], answer["verified"]) == (0, "solved", True)
    assert answer["objective"] == pytest.approx(objective, abs=1e-5)
    assert answer["x"] == pytest.approx(x, abs=1e-3)


def test_the_bound_of_a_maximisation_is_an_upper_one(solve):
    _, done = solve(FILES / "convex_max.qps")
    assert (done["lower_bound"], done["upper_bound"]) == pytest.approx((6, 6), abs=1e-4)
    assert done["sense"] == "max"


@pytest.mark.parametrize(
    ("bounds", "status"), [(" UP b x -1", "infeasible"), (" PL b x", "unbounded")]
)
def test_a_problem_without_a_solution_exits_with_1(solve, tmp_path, bounds, status):
    path = tmp_path / "a.mps"
    path.write_text(f"ROWS\n N c\n G r\nCOLUMNS\n x c -1 r 1\nBOUNDS\n{bounds}\nENDATA\n")
    code, answer = solve(path)
    assert (code, answer["status"], answer["verified"]) == (1, status, True)
    assert answer["x"] is answer["objective"] is None


def test_a_time_limit_exits_with_1(solve):
    code, answer = solve(FILES / "disc.cbf", "--solver", "smoothing_newton", "--time-limit", "0")
    assert (code, answer["status"], answer["verified"]) == (1, "time_limit", False)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([FILES / "absent.qps"], "absent.qps"),
        ([FILES], "fixtures"),
        ([__file__], "unknown format"),
        ([FILES / "disc.cbf", "--solver", "clarable"], "did you mean 'clarabel'"),
        ([FILES / "disc.cbf", "--solver", "one_cone"], "does not solve a ConeProgram"),
        ([FILES / "disc.cbf", "--time-limit", "-1"], "time_limit"),
        ([FILES / "disc.cbf", "--tol", "nan"], "tol"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(capsys, words, cause):
    assert main(["solve", *map(str, words), "--json"]) == 2
    out, error = capsys.readouterr()
    assert (out, error.count("\n")) == ("", 1)
    assert cause in error


def test_the_listing_shows_names_as_text(tmp_path, capsys):
    path = tmp_path / "a.mps"
    path.write_text("ROWS\n N c\nCOLUMNS\n \x1b[2J c 2\nBOUNDS\n FX b \x1b[2J 3\nENDATA\n")
    assert main(["solve", str(path)]) == 0
    rows = dict(line.split("  ", 1) for line in capsys.readouterr().out.splitlines())
    assert float(rows["objective"]) == pytest.approx(6)
    assert float(rows["x[ [2J]"]) == pytest.approx(3)


def test_the_command_loads_no_part_of_the_harness():
    script = (
        "import sys; from conebench.cli import main; assert main(sys.argv[1:]) == 0\n"
        "assert not {'hydra', 'omegaconf', 'pandas', 'matplotlib', 'h5py'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script, "solve", FILES / "ranged.qps"], check=True)


OWN = """
import dataclasses
import conesolve as cs

def good(problem, tol, shift=0.0):
    print("chatter")
    result = cs.solve(problem, tol=tol)
    return dataclasses.replace(result, x=result.x + shift, objective=float("nan"), method="")

def broken(problem):
    raise KeyError("lost")
"""


def test_a_users_solver_is_run_and_checked(solve, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own_solvers.py").write_text(OWN)
    (tmp_path / "solver").mkdir()
    (tmp_path / "solver" / "off.yaml").write_text("function: own_solvers.good\noptions: {shift: 1}")
    file = FILES / "ranged.qps"
    code, answer = solve(file, "--solver", "own_solvers.good")
    assert (code, answer["method"]) == (0, "own_solvers.good")
    assert answer["objective"] == pytest.approx(7)
    code, answer = solve(file, "--solver", "off", "--config-dir", ".")
    assert (code, answer["status"], answer["verified"]) == (1, "inaccurate", False)
    assert main(["solve", str(file), "--solver", "own_solvers.broken"]) == 1
    assert 'File "own_solvers.py", line 11, in broken' in capsys.readouterr().err
