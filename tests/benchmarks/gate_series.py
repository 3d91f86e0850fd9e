"""Count the verdicts of `conebench continuous` on a solver with a planted slowdown.

    python tests/benchmarks/gate_series.py 1.0:40 1.15:20 [--load] [OPTION ...]

Each SLOWDOWN:RUNS is a series on a throwaway repository. The solver takes about 20 ms on each of
ten seeds. The head does more of its steps and does not report them, so only the time can show it.
`--load` keeps one core busy. Other options go to `conebench continuous`.
"""

import os
import subprocess
import sys
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import psutil

SOLVER = """
import numpy as np

import conesolve as cs


def planted(rng, n=100):
    R = rng.normal(size=(n, n)) / np.sqrt(4 * n)
    return cs.LinearComplementarity(R @ R.T + np.eye(n), rng.normal(size=n), [1] * n)


def projected_gradient(problem):
    M, q, x = problem.M, problem.q, np.zeros(problem.size)
    for _ in range({steps}):
        x = np.maximum(x - 0.4 * (M @ x + q), 0)
    return cs.Result(status=cs.Status.SOLVED, x=x)
"""
STUDY = """
instance: {generator: mine.planted}
solver: {mine: {function: mine.projected_gradient}}
solvers: [mine]
seeds: 10
"""
STEPS = 4000


def commit_base(root):
    (root / "study").mkdir()
    (root / "study" / "mine.yaml").write_text(STUDY)
    (root / "mine.py").write_text(SOLVER.format(steps=STEPS))
    who = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init", "-q"], ["add", "."], ["commit", "-qm", "Start"]):
        subprocess.run(["git", *who, *words], cwd=root, check=True)


def cpu_of_others():
    """The CPU seconds that the machine has spent, less those of the runs."""
    machine, own = psutil.cpu_times(), os.times()
    return machine.user + machine.nice + machine.system - own.children_user - own.children_system


def one_run(root, slowdown, options):
    """Return the verdict, the row of the ratio and the wall time."""
    (root / "mine.py").write_text(SOLVER.format(steps=round(STEPS * slowdown)))
    command = [sys.executable, "-m", "conebench", "continuous", "HEAD", "-cd", ".", "study=mine"]
    started = time.monotonic()
    done = subprocess.run([*command, *options], cwd=root, capture_output=True, text=True)
    wall, lines = time.monotonic() - started, done.stdout.splitlines()
    assert lines, done.stderr
    row = next(line for line in lines if "| cpu_s |" in line).partition("| cpu_s |")[2]
    return lines[2].partition(":")[0], row, wall


def main(words):
    series = [word.split(":") for word in words if word[0].isdigit() and ":" in word]
    options = [word for word in words if word.split(":") not in series and word != "--load"]
    with ExitStack() as cleanup:
        root = Path(cleanup.enter_context(TemporaryDirectory()))
        commit_base(root)
        if "--load" in words:
            busy = cleanup.enter_context(subprocess.Popen([sys.executable, "-c", "while 1: pass"]))
            cleanup.callback(busy.kill)
        for slowdown, runs in series:
            verdicts, walls = Counter(), []
            for _ in range(int(runs)):
                before = cpu_of_others()
                verdict, row, wall = one_run(root, float(slowdown), options)
                verdicts[verdict] += 1
                walls.append(wall)
                others = (cpu_of_others() - before) / wall
                load = f"load {os.getloadavg()[0]:.1f}, others on {others:.2f} cores"
                print(f"{slowdown} {verdict} |{row} {wall:.1f} s, {load}", flush=True)
            times = f"median {median(walls):.1f} s, longest {max(walls):.1f} s"
            print(f"slowdown {slowdown}: {dict(verdicts)}, {times}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
