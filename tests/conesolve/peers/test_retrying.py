"""A peer is asked again until the check passes, and takes settings of its own."""

import numpy as np
import pytest

import conesolve as cs
from conesolve.peers import clarabel_adapter

BOX = cs.QuadraticProgram([[2, 1], [1, 2]], [-1, 1], G=[[1, 1]], h=[5], lb=0)
DISC = cs.ConeProgram([1, 0, 0], [[0, 1, 0], [0, 0, 1]], [3, 4], [3])
CORNER = cs.ConcaveProgram(cs.Quadratic(-np.eye(2), [0, 0]), [], 0, 1)
INTERVAL = cs.NonlinearSDP(
    cs.Quadratic(None, [1]), cs.AffineMatrix(np.eye(2), [[[0, 1], [1, 0]]]), [0]
)
CONTACT = cs.FrictionalContact(np.eye(3), [-1, 1, 0], 0.3)


@pytest.fixture
def requests(monkeypatch):
    """Record each request to Clarabel with the iterations that it took."""
    seen, solve = [], clarabel_adapter.solve

    def recording(form, request):
        answer = solve(form, request)
        seen.append((request, answer.iterations))
        return answer

    monkeypatch.setattr(clarabel_adapter, "solve", recording)
    return seen


@pytest.mark.parametrize("peer", ["clarabel", "ecos", "scs", "cvxopt"])
def test_loose_answer_is_tightened(peer, planted_cone_program, solve_or_skip):
    problem, optimum = planted_cone_program(5, [4, 1, 3, 1, 1, 9] * 3, 30)
    once = solve_or_skip(problem, peer, tol=1e-7, margin=1e5, retries=0)
    again = solve_or_skip(problem, peer, tol=1e-7, margin=1e5, retries=5)
    assert (once.status, again.status) == ("inaccurate", "solved")
    assert again.objective == pytest.approx(optimum, rel=1e-6)
    assert again.iterations > once.iterations


def test_retries_share_the_limit_and_add_up(requests, planted_cone_program):
    problem, _ = planted_cone_program(5, [4, 1, 3, 1, 1, 9], 9)
    result = cs.solve(problem, "clarabel", margin=1e5, max_iter=100)
    (first, used), (second, _), *_ = requests
    assert second.tol < first.tol
    assert second.max_iter == 100 - used
    assert result.iterations == sum(count for _, count in requests)
    cut_short = cs.solve(problem, "clarabel", margin=1e5, max_iter=used + 1)
    assert (cut_short.status, cut_short.iterations) == ("iteration_limit", used + 1)
    assert cut_short.residual == cs.solve(problem, "clarabel", margin=1e5, retries=0).residual


def test_good_answer_is_asked_for_once(requests):
    assert cs.solve(DISC, "clarabel").status == "solved"
    assert len(requests) == 1


def test_only_a_peer_on_its_own_has_overhead():
    assert cs.solve(DISC, "clarabel").overhead_s > 0
    assert cs.solve(BOX, "one_cone").overhead_s == 0
    sparse = cs.ConeProgram(np.ones(9), np.eye(9), np.ones(9), [1] * 9)
    assert not any(cs.solve(problem).overhead_s for problem in (BOX, sparse, INTERVAL, CORNER))


def test_clarabel_solves_control1_without_its_chordal_decomposition(public_data):
    problem = cs.read(public_data("sdplib") / "control1.dat-s")
    assert cs.solve(problem, "clarabel", retries=0).status == "inaccurate"
    result = cs.solve(problem, "clarabel")
    assert (result.status, result.objective) == ("solved", pytest.approx(17.78463, rel=1e-6))


@pytest.mark.parametrize(
    ("peer", "problem", "settings"),
    [
        ("clarabel", DISC, {"max_iter": 1}),
        ("ecos", DISC, {"max_iters": 1}),
        ("scs", DISC, {"max_iters": 1}),
        ("cvxopt", DISC, {"maxiters": 1, "kktsolver": "chol"}),
        ("piqp", BOX, {"max_iter": 1, "kkt_solver": "sparse_ldlt"}),
        ("osqp", BOX, {"max_iter": 1}),
        ("daqp", BOX, {"primal_tol": 10.0}),
        ("highs", BOX, {"qp_regularization_value": 1.0}),
        ("scip", CORNER, {"limits/time": 0.0, "emphasis": "easycip", "presolve": "off"}),
        ("csdp", INTERVAL, {"maxiter": 1}),
        ("siconos_admm", CONTACT, {"SICONOS_DPARAM_TOL": 0.1}),
    ],
)
def test_own_settings_reach_the_peer_and_a_misspelt_one_is_refused(
    peer, problem, settings, solve_or_skip, capfd
):
    assert solve_or_skip(problem, peer).status == "solved"
    assert solve_or_skip(problem, peer, settings=settings, retries=0).status != "solved"
    with pytest.raises(cs.InvalidProblem, match="no_such"):
        cs.solve(problem, peer, settings={"no_such": 1})
    assert capfd.readouterr() == ("", "")
