"""CSDP and Siconos, which run in processes of their own."""

import sys

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs
from conebench.running.clocks import timed

CONTACT = cs.FrictionalContact(np.eye(3), [-1, 1, 0], 0.3)


def test_csdp_finds_the_least_eigenvalue_in_each_form(solve_or_skip):
    C = np.array([[2.0, 1, 0], [1, 3, -1], [0, -1, 1]])
    X = cs.AffineMatrix.symmetric(3)
    basis = [X(unit) for unit in np.eye(6)]
    f = cs.Quadratic(None, [(C * E).sum() for E in basis])
    primal = cs.NonlinearSDP(f, X, np.zeros(6), A=[[np.trace(E) for E in basis]], b=[1])
    # max t with C - sI semidefinite, s <= 10 and the equation t = s.
    blocks = [[-np.eye(3), np.array([-1.0])], [np.zeros((3, 3)), np.zeros(1)]]
    slack = cs.AffineMatrix([C, np.array([10.0])], blocks)
    dual = cs.NonlinearSDP(cs.Quadratic(None, [0, -1]), slack, [0, 0], A=[[1, -1]], b=[0])
    least = np.linalg.eigvalsh(C)[0]
    for problem, optimum in ((primal, least), (dual, -least)):
        result = solve_or_skip(problem, "csdp")
        assert (result.status, result.objective) == ("solved", pytest.approx(optimum, rel=1e-5))
        assert result.iterations > 0
    assert cs.solve(primal, "csdp", max_iter=2).status == "iteration_limit"


@pytest.mark.parametrize(
    ("name", "status"), [("truss1", "solved"), ("infp1", "infeasible"), ("infd1", "unbounded")]
)
def test_csdp_on_sdplib(name, status, public_data, solve_or_skip):
    assert solve_or_skip(cs.read(public_data("sdplib") / f"{name}.dat-s"), "csdp").status == status


def test_csdp_refuses_a_quadratic_objective():
    problem = cs.NonlinearSDP(cs.Quadratic([[1]], [1]), cs.AffineMatrix.symmetric(1), [0])
    with pytest.raises(cs.InvalidProblem, match="linear objective"):
        cs.solve(problem, "csdp")


@pytest.mark.parametrize(
    ("peer", "storage"),
    [("siconos_nsgs", "blocks"), ("siconos_nsn_ac", "sparse"), ("siconos_nsn_ac", "dense")],
)
def test_siconos_finds_a_planted_state(peer, storage, solve_or_skip, capfd):
    # One contact slides, one sticks and one is open. W is not symmetric, so a transpose would show.
    W = np.eye(9) + 0.05 * np.random.default_rng(0).standard_normal((9, 9))
    W[:3, 6:] = 0
    r, u = np.array([1, -0.3, 0, 2, 0.1, 0.2, 0, 0, 0]), np.array([0, 2, 0, 0, 0, 0, 1, 1, 0])
    problem = cs.FrictionalContact(sp.csr_array(W), u - W @ r, [0.3, 0.5, 0.2])
    result = solve_or_skip(problem, peer, settings={"storage": storage})
    assert (result.status, result.x) == ("solved", pytest.approx(r, abs=1e-6))
    assert capfd.readouterr() == ("", "")


def test_siconos_stops_at_a_limit_with_its_last_point(solve_or_skip):
    # A body that is squeezed between two walls: the reactions grow for ever.
    W = np.kron([[1, -1], [-1, 1]], np.eye(3))
    problem = cs.FrictionalContact(W, [-1, 0, 0, -1, 0, 0], 0.3)
    result = solve_or_skip(problem, "siconos_nsgs", max_iter=5)
    assert (result.status, result.iterations) == ("iteration_limit", 5)
    assert result.x.any()
    endless = {"tol": 1e-30, "max_iter": 10**9, "time_limit": 0.5}
    assert cs.solve(problem, "siconos_nsgs", **endless).status == "time_limit"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
class TestAStandIn:
    @pytest.fixture
    def interpreter(self, tmp_path, monkeypatch):
        def install(code):
            path = tmp_path / "python"
            path.write_text(f"#!{sys.executable} -S\n{code}\n")
            path.chmod(0o755)
            monkeypatch.setenv("CONESOLVE_SICONOS_PYTHON", str(path))

        return install

    def test_only_the_solve_is_charged(self, interpreter):
        answer = '{"code": 0, "solve_s": 0.2, "r": [1, -0.3, 0], "iterations": 1}'
        spin = "import time\nwhile time.process_time() < 0.5: pass"
        interpreter(f"{spin}\nopen('answer.json', 'w').write('{answer}')")
        cs.attempt(CONTACT, "siconos_nsgs", max_iter=0)  # imports the family
        result, cpu, _ = timed(lambda: cs.attempt(CONTACT, "siconos_nsgs"))
        assert result.status == "solved"
        assert 0.3 <= result.overhead_s <= cpu - 0.2

    def test_a_crash_is_a_status(self, interpreter):
        interpreter("print('out of luck', flush=True)\nimport os\nos._exit(7)")
        result = cs.solve(CONTACT, "siconos_nsgs")
        assert result.status == "numerical_error"
        assert "code 7. out of luck" in result.message

    def test_it_is_ended_at_the_time_limit(self, interpreter):
        interpreter("import time\ntime.sleep(600)")
        assert cs.solve(CONTACT, "siconos_nsgs", time_limit=0.1).status == "time_limit"

    def test_a_python_without_siconos_is_a_missing_peer(self, interpreter):
        interpreter("import runpy, sys\nrunpy.run_path(sys.argv[1], run_name='__main__')")
        with pytest.raises(cs.MissingPeer, match="python3-siconos"):
            cs.solve(CONTACT, "siconos_nsgs")
