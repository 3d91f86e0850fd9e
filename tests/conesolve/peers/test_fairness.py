"""A peer's record shows what the peer did: no less, and nothing of ours."""

import warnings
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import numpy as np
import pytest

import conesolve as cs
from conesolve.peers import blas, clarabel_adapter, piqp_adapter
from conesolve.peers.conic import Answer
from conesolve.peers.request import blas_of_peer
from conesolve.quadratic.methods import by_peer

BOX = cs.QuadraticProgram([[2, 1], [1, 2]], [-1, 1], G=[[1, 1]], h=[5], lb=0)
DISC = cs.ConeProgram([1, 0, 0], [[0, 1, 0], [0, 0, 1]], [3, 4], [3])


def crowded(n=30):
    rng = np.random.default_rng(0)
    R = rng.standard_normal((n, n))
    return cs.QuadraticProgram(R @ R.T, 9 * rng.standard_normal(n), lb=0, ub=0.1)


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        (cs.QuadraticProgram(np.eye(2), [0, 0], [[1, 1], [2, 2], [3, 3]], [2, 4, 6], lb=0), 1),
        (cs.ConeProgram([1, 2], [[1, 1], [1, 1]], [1, 1], [1, 1]), 1),
    ],
)
def test_cvxopt_solves_dependent_equations(problem, optimum, solve_or_skip):
    result = solve_or_skip(problem, "cvxopt")
    assert (result.status, result.objective) == ("solved", pytest.approx(optimum))


def test_osqp_answers_for_its_wrong_certificate(public_data):
    pytest.importorskip("osqp")
    problem = cs.read(public_data("maros_meszaros") / "PRIMALC1.QPS")
    claim = cs.attempt(problem, "osqp")
    assert claim.status == "unbounded"
    assert not cs.verify(problem, claim)


@pytest.mark.parametrize("peer", ["osqp", "daqp", "highs"])
def test_a_peer_that_is_cut_short_gets_no_verdict_from_us(peer, solve_or_skip):
    whole = crowded()
    empty = cs.QuadraticProgram(whole.P, whole.c, G=-np.ones((1, 30)), h=[-4], lb=0, ub=0.1)
    settings = {"presolve": "off"} if peer == "highs" else {}
    assert solve_or_skip(empty, peer, settings=settings).status == "infeasible"
    assert solve_or_skip(whole, peer, max_iter=2).iterations >= 2
    if peer != "highs":  # whose first phase needs no step to see it
        assert solve_or_skip(empty, peer, max_iter=2).status == "iteration_limit"


def test_our_search_for_a_certificate_is_overhead(monkeypatch, solve_or_skip):
    now, diagnosed = [0.0], by_peer.diagnosed

    def slow(*arguments):
        now[0] += 100
        return diagnosed(*arguments)

    monkeypatch.setattr("conesolve.peers.request.process_time", lambda: now[0])
    monkeypatch.setattr(by_peer, "diagnosed", slow)
    result = solve_or_skip(cs.QuadraticProgram([[1]], [1], G=[[1]], h=[-1], lb=0), "daqp")
    assert (result.status, result.overhead_s) == ("infeasible", 100)


@pytest.mark.parametrize(
    ("peer", "settings"),
    [
        ("piqp", {"tau": 2.0}),
        ("osqp", {"alpha": 5.0}),
        ("osqp", {"rho": "large"}),
        ("cvxopt", {"refinement": -1}),
        ("cvxopt", {"feastol": "small"}),
        ("cvxopt", {"kktsolver": "qr"}),
        ("daqp", {"primal_tol": "small"}),
        ("highs", {"threads": -1}),
    ],
)
def test_a_bad_value_of_a_setting_is_refused(peer, settings, solve_or_skip):
    with pytest.raises(cs.InvalidProblem, match=next(iter(settings))):
        solve_or_skip(BOX, peer, settings=settings)


@pytest.mark.parametrize(("peer", "name"), [("scs", "max_iters"), ("cvxopt", "maxiters")])
def test_its_own_limit_on_iterations_is_named_so(peer, name, solve_or_skip):
    assert solve_or_skip(crowded(), peer, settings={name: 2}).status == "iteration_limit"


def test_daqp_gets_the_time_limit(monkeypatch):
    daqp, seen = pytest.importorskip("daqp"), {}
    solve = daqp.solve
    monkeypatch.setattr(daqp, "solve", lambda *data, **own: seen.update(own) or solve(*data, **own))
    assert cs.solve(BOX, "daqp", time_limit=50).status == "solved"
    assert 40 < seen["time_limit"] <= 50
    assert cs.solve(crowded(200), "daqp", settings={"time_limit": 1e-9}).status == "time_limit"


def test_piqp_gets_the_iterations_that_fit(monkeypatch):
    whole = cs.solve(crowded(), "piqp")
    monkeypatch.setattr(piqp_adapter, "_SLOWEST", 0)
    assert np.array_equal(cs.solve(crowded(), "piqp", time_limit=1e3).x, whole.x)
    monkeypatch.setattr(piqp_adapter, "perf_counter", count(step=200).__next__)
    result = cs.solve(crowded(), "piqp", time_limit=1e3)  # 100 s per step, and 400 s left
    assert (result.status, result.iterations) == ("time_limit", 2)


def test_cvxopt_stops_at_the_time_limit_with_its_iterate(monkeypatch):
    pytest.importorskip("cvxopt")
    monkeypatch.setattr("conesolve.peers.cvxopt_adapter.perf_counter", count(step=10).__next__)
    result = cs.solve(crowded(), "cvxopt", time_limit=45, retries=0)
    assert result.iterations == 3
    assert result.x.any()


def test_highs_neither_minds_nor_leaves_a_pool_of_threads():
    highspy = pytest.importorskip("highspy")

    def run_with(threads):
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("threads", threads)
        solver.addVar(0, 1)
        return solver.run()

    assert run_with(2) == highspy.HighsStatus.kOk
    assert cs.solve(BOX, "highs").status == "solved"
    assert run_with(3) == highspy.HighsStatus.kOk
    highspy.Highs.resetGlobalScheduler(True)


@pytest.mark.parametrize("retries", [0, 3])
@pytest.mark.parametrize(("hedged", "status"), [(True, "inaccurate"), (False, "infeasible")])
def test_a_hedged_verdict_that_fails_is_no_claim(hedged, status, retries, monkeypatch):
    def solve(form, request):
        request.ledger.hedged, rows = hedged, np.ones(form.b.size)
        return Answer(cs.Status.INFEASIBLE, np.ones(form.c.size), rows, rows, 1, "")

    monkeypatch.setattr(clarabel_adapter, "solve", solve)
    claim = cs.attempt(BOX, "clarabel", retries=retries)
    assert (claim.status, claim.certificate is None) == (status, hedged)


@pytest.mark.parametrize("peer", ["osqp", "highs", "ecos", "daqp"])
def test_threads_leave_the_warning_filters_alone(peer, solve_or_skip):
    solve_or_skip(BOX, peer)
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        statuses = set(pool.map(lambda _: cs.solve(crowded(), peer).status, range(16)))
    assert (statuses, warnings.filters) == ({"solved"}, before)


@pytest.mark.parametrize("peer", ["scs", "cvxopt"])
def test_a_wheel_s_blas_is_one_that_threadpoolctl_sees(peer):
    pytest.importorskip(peer)
    from threadpoolctl import threadpool_info

    found = blas_of_peer(peer)
    if not found.library.startswith("OpenBLAS"):
        pytest.skip(f"this build uses {found}")
    seen = [(f"OpenBLAS {p['version']}", p.get("architecture")) for p in threadpool_info()]
    assert found in seen


def test_the_reference_blas_is_told_apart():
    for path in Path("/usr/lib").glob("*/blas/libblas.so.3"):  # where Debian puts it
        assert blas.blas_of(str(path)) == (blas.REFERENCE, "")
        return
    pytest.skip("the reference BLAS is not installed")


@pytest.mark.parametrize("peer", ["csdp", "siconos_nsgs", "piqp"])
def test_each_names_its_linear_algebra(peer):
    try:
        assert blas_of_peer(peer).library != "unknown"
    except cs.MissingPeer as reason:
        pytest.skip(str(reason))
