"""Functions, closures and notebook cells as solvers and generators."""

import os
import subprocess
import sys
import threading
from functools import partial

import numpy as np
import pytest

import conesolve as cs
from conebench import Instance, UsageError, run_study
from conebench.running.describing import describe

QUICK = {"workers": 1, "figures": []}

CELL = """
import dataclasses, enum
import numpy as np, scipy.sparse as sp

STEP, NAMES = 0.5, {"a", "b", "c"}
DATA, SPARSE = np.arange(3.0), sp.eye_array(3).tocsr()

class Kind(enum.Enum):
    ONE = 1

@dataclasses.dataclass
class Rule:
    weight: float = 2.0

    @property
    def twice(self):
        return 2 * self.weight

def helper(k):
    return helper(k - 1) if k else STEP

def make(bound):
    def solve(problem, option=1, rule=Rule()):
        import json
        return [helper(3), bound, DATA, SPARSE, NAMES, Kind.ONE, np.sin, lambda: "x" in {"y", "z"}]
    return solve

solve = make(10)
"""


def described(text):
    namespace = {"__name__": "__main__"}
    exec(text, namespace)
    return describe(namespace["solve"], ())


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("0.5", "0.6"),
        ('"c"', '"d"'),
        ("arange(3.0)", "ones(3)"),
        ("eye_array(3)", "eye_array(3, k=1)"),
        ("ONE = 1", "ONE = 2"),
        ("2.0", "2.5"),
        ("2 * self", "3 * self"),
        ("k - 1", "k - 2"),
        ("make(10)", "make(11)"),
        ("option=1", "option=2"),
        ("np.sin", "np.cos"),
        ('"z"', '"w"'),
    ],
)
def test_every_edit_that_a_function_reaches_changes_its_description(old, new):
    assert described(CELL.replace(old, new)) != described(CELL)


def test_description_is_the_same_in_every_process():
    assert described(f"\n# moved down\nunused = 1\n{CELL}") == described(CELL)
    script = CELL + "from conebench.running.describing import describe\nprint(describe(solve, ()))"
    environment = os.environ | {"PYTHONHASHSEED": "1"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert printed.strip() == str(described(CELL))


def test_script_counts_by_the_program_that_it_runs_and_not_by_its_other_lines(tmp_path):
    script, child = tmp_path / "bench.py", tmp_path / "child.py"
    namespace = {"__name__": "__main__", "__file__": str(script)}
    exec(
        "from pathlib import Path\ndef f(): return Path(__file__).with_name('child.py')", namespace
    )
    found = []
    for edited in (script, child, script, child):
        edited.write_text(f"# {len(found)}")
        found.append(describe(namespace["f"], (), tmp_path))
    assert found[1] == found[2] != found[3]


def root(rng, degree: int = 2):
    target = rng.uniform(2, 3)
    return Instance((target, degree), check=lambda r: {"gap": r.x**degree - target})


def newton(steps):
    def solve(problem, start_at=2.0):
        (target, degree), x = problem, start_at
        for _ in range(steps):
            x -= (x**degree - target) / (degree * x ** (degree - 1))
        return cs.Result(status=cs.Status.SOLVED, x=x, iterations=steps)

    return solve


def test_closures_on_a_problem_of_any_class_resume_after_an_edit(lab):
    def run(steps):
        solvers = {"short": newton(1), "long": newton(steps)}
        grid = {"degree": range(2, 4), "start_at": np.array([1.5, 2.0])}
        trials = run_study(root, solvers=solvers, grid=grid, out="out", **QUICK)
        stored = (lab.out / "root" / "trials.jsonl").read_text().count("\n")
        return trials.groupby("solver")["verified"].sum().to_dict(), stored

    assert run(2) == run(2) == ({"short": 0, "long": 0}, 8)
    assert run(9) == ({"short": 0, "long": 4}, 12)


@pytest.mark.parametrize("executor", ["local", "dask"])
@pytest.mark.workers
def test_function_against_a_peer_with_no_yaml(lab, executor):
    if executor == "dask":
        pytest.importorskip("distributed")

    def mine(problem, tol):
        return cs.solve(problem, "proximal_newton", tol=tol)

    solvers = [mine, "clarabel"]
    trials = run_study("random_qp", solvers=solvers, grid={"n": [8]}, executor=executor, **QUICK)
    assert trials["solver"].tolist() == ["mine", "clarabel"]
    assert trials["verified"].all()


@pytest.mark.parametrize(
    ("solvers", "message"),
    [
        ([newton(1), partial(newton(2), start_at=1)], "two solvers are called 'solve'"),
        ([partial(newton(1), start_at=threading.Lock())], "cannot send solve to a worker"),
        ([3], "must be a function"),
    ],
)
def test_unusable_solvers_are_refused(lab, solvers, message):
    with pytest.raises(UsageError, match=message):
        run_study(instance=root, solvers=solvers)


def test_cells_of_a_jupyter_kernel(lab, monkeypatch):
    manager = pytest.importorskip("jupyter_client.manager")
    for name in ("JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(lab.root / "jupyter"))
    cells = [
        "import conebench, conesolve as cs, dataclasses",
        "def mine(problem): return dataclasses.replace(cs.solve(problem), iterations=COUNT)",
        "def run(): return conebench.run_study("
        "'random_qp', solvers=[mine], grid={'n': [5]}, workers=1, figures=[], out='out')",
        "COUNT = 1; run(); run()",
        "COUNT = 2; assert run().query('verified').iterations.tolist() == [2]",
    ]
    with manager.run_kernel() as kernel:
        for cell in cells:
            reply = kernel.execute_interactive(cell, timeout=120)["content"]
            assert reply["status"] == "ok", reply
    assert (lab.out / "random_qp" / "trials.jsonl").read_text().count("\n") == 2
