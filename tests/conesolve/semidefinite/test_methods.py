import csv
import os
from importlib.util import find_spec

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import conesolve as cs
from conebench.instances.nsdp import correlation_distance, nearest_correlation
from conebench.instances.nsdp_nonconvex import rosen_suzuki

SCS = pytest.param("scs", marks=pytest.mark.skipif(not find_spec("scs"), reason="no SCS"))
SDPLIB = """arch0 control1 control3 gpp100 hinf1 hinf2 hinf3 hinf9 infd1 infp1 mcp100 mcp250-1 qap5
maxG11 qap8 theta1 theta2 truss1 truss2 truss4 truss5 truss7"""
CLAIMED = {"infeasible": np.inf, "unbounded": -np.inf}


@pytest.mark.parametrize("method", ["auto", "interior_point", "stabilized_sqsdp", "clarabel", SCS])
@pytest.mark.parametrize("kind", ["linear", "quadratic", "infeasible", "unbounded"])
@pytest.mark.parametrize("seed", range(3))
def test_planted_problems(planted, method, kind, seed):
    problem, optimum = planted(seed, kind)
    result = cs.solve(problem, method)
    assert result.status == (kind if kind in CLAIMED else "solved")
    assert result.objective == pytest.approx(optimum, rel=1e-5, abs=1e-5)


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.sampled_from(["linear", "quadratic", "infeasible", "unbounded"]))
def test_no_claim_is_wrong_on_badly_scaled_data(planted, seed, kind):
    problem, optimum = planted(seed, kind, spread=4)
    for method in ("auto", "clarabel"):
        result = cs.solve(problem, method, max_iter=40)
        if result.status in ("solved", *CLAIMED):
            assert result.objective == pytest.approx(optimum, rel=1e-5, abs=1e-5)
        else:
            assert method == "clarabel" or kind == "infeasible"


@pytest.mark.parametrize(
    "method", ["auto", "interior_point", "stabilized_sqsdp", "plain_sqsdp", "clarabel", SCS]
)
def test_blocks_in_any_order_get_their_own_multipliers(method):
    """Minimise the sum of the largest eigenvalues of each block."""
    rng = np.random.default_rng(0)
    parts = [rng.standard_normal(shape) for shape in [(4, 4), (3,), (3, 3), (1, 1), (4, 4)]]
    parts = [part + part.T for part in parts]
    units = [np.eye(len(part)) if part.ndim == 2 else np.ones(3) for part in parts]
    coefficients = [[(j == k) * unit for k, unit in enumerate(units)] for j in range(5)]
    X = cs.AffineMatrix([-part for part in parts], coefficients)
    result = cs.solve(cs.NonlinearSDP(cs.Quadratic(None, np.ones(5)), X, np.zeros(5)), method)
    assert (result.status, result.point_type) == ("solved", "KKT")
    for part, x, Z in zip(parts, result.x, result.Z, strict=True):
        values, vectors = np.linalg.eigh(part if part.ndim == 2 else np.diag(part))
        top = np.outer(vectors[:, -1], vectors[:, -1])
        assert x == pytest.approx(values[-1], abs=1e-5)
        np.testing.assert_allclose(Z, top if part.ndim == 2 else np.diag(top), atol=1e-3)


def test_peers_refuse_what_is_not_known_to_be_convex(disc, as_functions):
    concave = cs.NonlinearSDP(cs.Quadratic([[1, 2], [2, 1]], [0.1, 0]), disc.X, [0, 0])
    for problem in (concave, as_functions(disc)):
        with pytest.raises(cs.InvalidProblem, match="known to be convex"):
            cs.solve(problem, "clarabel")
        assert cs.solve(problem).status == "solved"


def test_plain_functions_solve_by_default():
    result = cs.solve(rosen_suzuki([0, 0, 0, 0]))
    assert (result.status, result.method) == ("solved", "interior_point")
    assert result.objective == pytest.approx(-44)


def test_the_plain_method_solves_a_regular_problem():
    assert cs.solve(rosen_suzuki([1, 1, 1, -1]), "plain_sqsdp").objective == pytest.approx(-44)


def test_no_method_calls_a_point_without_multipliers_kkt(no_multiplier):
    assert cs.solve(no_multiplier, tol=1e-4).point_type == "TAKKT"
    for method in ("clarabel", "plain_sqsdp"):
        assert cs.solve(no_multiplier, method, tol=1e-4).point_type == "unknown"


@pytest.mark.parametrize("method", ["auto", "interior_point", "stabilized_sqsdp", "plain_sqsdp"])
def test_limits_and_the_callback_stop_a_solve(method):
    problem, seen = rosen_suzuki([1, 1, 1, -1]), []
    assert cs.solve(problem, method, time_limit=0).status == "time_limit"
    limited = cs.solve(problem, method, max_iter=1)
    assert (limited.status, limited.iterations) == ("iteration_limit", 1)
    stopped = cs.solve(problem, method, callback=lambda row: seen.append(row) or len(seen) == 2)
    assert (stopped.status, len(seen)) == ("iteration_limit", 2)


@pytest.mark.parametrize("method", ["auto", "stabilized_sqsdp"])
def test_public_correlation_matrices(public_data, method):
    published = {"high02": 0.5277905, "usgs13": 0.0550511, "mmb13": 30.332357}
    paths = sorted(public_data("correlation").glob("*.csv"))
    assert published.keys() <= {path.stem for path in paths}
    for path in paths:
        target = np.loadtxt(path, delimiter=",")
        problem = nearest_correlation(target)
        result = cs.solve(problem, method)
        distance = np.linalg.norm(problem.X(result.x) - target)
        assert result.status == "solved"
        assert distance == pytest.approx(correlation_distance(target), rel=1e-6)
        assert distance == pytest.approx(published.get(path.stem, distance), rel=1e-6)


@pytest.mark.parametrize(
    ("method", "name"),
    [("stabilized_sqsdp", name) for name in ("truss1", "truss2", "truss4", "theta1", "mcp100")]
    + [("auto", name) for name in SDPLIB.split()],
)
def test_sdplib(public_data, method, name):
    if name == "maxG11" and not os.environ.get("CONEBENCH_SEEDS"):
        pytest.skip("a larger max-cut problem like mcp250-1, which CONEBENCH_SEEDS=1 adds")
    folder = public_data("sdplib")
    published = dict(csv.reader((folder / "optima.csv").read_text().splitlines()))[name]
    result = cs.solve(cs.read(folder / f"{name}.dat-s"), method)
    if "infeasible" in published:
        assert result.status == ("infeasible" if "primal" in published else "unbounded")
    else:
        last_digit = 10.0 ** (1 - len(published.split("e")[0].strip("-").replace(".", "")))
        assert result.status == "solved"
        assert result.objective == pytest.approx(float(published), rel=max(2e-6, last_digit))


def test_auto_asks_the_papers_rule_before_a_local_verdict_of_infeasible():
    result = cs.solve(cs.NonlinearSDP(lambda x: x @ x, lambda x: -1 - x**2, [1.0]))
    assert result.status == "infeasible"
    assert result.route == ("interior_point", "stabilized_sqsdp", "stabilized_sqsdp")
