"""No peer ends the process, prints, swallows Ctrl-C, or passes a limit off as something else."""

import signal
import subprocess
import sys
import threading
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

import conesolve as cs
from conesolve.peers.silence import silenced

FIXTURES = Path(__file__).parent / "fixtures"
CLAIMS = ("solved", "infeasible", "unbounded")


def test_degenerate_shapes_end_quietly_and_the_peers_agree(tmp_path):
    log = tmp_path / "log"
    command = [sys.executable, FIXTURES / "degenerate.py", log, "1"]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=600)
    lines = log.read_text().splitlines()
    assert (ended.returncode, ended.stdout, ended.stderr) == (0, "", ""), lines[-1]
    claims = defaultdict(list)
    for name, _, _, status, objective in (line.split(",") for line in lines):
        if status in CLAIMS:
            claims[name].append(float(objective))
        if name == "empty" and status != "missing":
            assert (status, float(objective)) == ("solved", pytest.approx(0, abs=1e-8))
    assert len(claims) > 50
    for name, objectives in claims.items():
        same = pytest.approx([objectives[0]] * len(objectives), abs=1e-4, nan_ok=True)
        assert objectives == same, name


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_interrupts_every_peer():
    command = [sys.executable, FIXTURES / "interrupted.py"]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert (ended.returncode, ended.stderr) == (0, "")
    outcomes = dict(line.split() for line in ended.stdout.splitlines())
    assert outcomes["clarabel"] == outcomes["piqp"] == "KeyboardInterrupt"
    assert set(outcomes.values()) <= {"KeyboardInterrupt", "MissingPeer"}, outcomes


def test_clarabel_puts_the_signal_handler_back_and_runs_in_any_thread():
    problem, results = cs.ConeProgram([1], [[1]], [1], [1]), []
    before = signal.getsignal(signal.SIGINT)
    results.append(cs.solve(problem, "clarabel"))
    assert signal.getsignal(signal.SIGINT) is before
    thread = threading.Thread(target=lambda: results.append(cs.solve(problem, "clarabel")))
    thread.start()
    thread.join()
    assert [result.status for result in results] == ["solved", "solved"]


def test_silence_is_for_one_thread_only(capsys):
    before = sys.stdout
    with silenced():
        print("a peer")
        thread = threading.Thread(target=print, args=("the user",))
        thread.start()
        thread.join()
    assert sys.stdout is before
    assert capsys.readouterr().out == "the user\n"


@pytest.mark.parametrize("peer", ["clarabel", "ecos", "scs", "cvxopt"])
@pytest.mark.parametrize("retries", [0, 3])
def test_a_limit_near_the_solution_is_still_a_limit(peer, retries, planted_cone_program):
    pytest.importorskip(peer)
    problem, _ = planted_cone_program(0, [10, 10, 10, 10], 20)
    for max_iter in range(8):
        result = cs.solve(problem, peer, max_iter=max_iter, retries=retries, tol=1e-10)
        assert (result.status, result.iterations) == ("iteration_limit", max_iter)


@pytest.mark.parametrize("peer", ["clarabel", "ecos"])
def test_a_certificate_cut_short_is_a_limit(peer, solve_or_skip):
    problem = cs.ConeProgram([1, 0, 0], [[1, 0, 0], [0, 1, 1]], [1, 2], [3])
    statuses = {solve_or_skip(problem, peer, max_iter=k).status for k in range(12)}
    assert statuses == {"iteration_limit", "infeasible"}


@pytest.mark.parametrize("peer", ["piqp", "daqp", "osqp", "highs", "clarabel", "scs", "cvxopt"])
def test_limits_on_a_quadratic_program(peer, solve_or_skip):
    rng = np.random.default_rng(0)
    R = rng.standard_normal((30, 30))
    problem = cs.QuadraticProgram(R @ R.T, 9 * rng.standard_normal(30), lb=0, ub=0.1)
    assert solve_or_skip(problem, peer, max_iter=2).status == "iteration_limit"
    assert solve_or_skip(problem, peer, time_limit=0).status == "time_limit"
