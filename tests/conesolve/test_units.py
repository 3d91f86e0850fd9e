"""`solved` means right in any units. CONEBENCH_SEEDS=200 makes the properties a large sweep."""

import os
from collections import Counter
from dataclasses import replace

import numpy as np
import planted
import pytest
import scipy.sparse as sp

import conesolve as cs
from conesolve.support import kind_of

SEEDS = int(os.environ.get("CONEBENCH_SEEDS", "0"))
QP = cs.QuadraticProgram
CERTIFIED = (
    planted.quadratic,
    planted.cone_program,
    planted.semidefinite,
    planted.semi_infinite,
    planted.convex_sip,
    planted.concave,
)
each_family = pytest.mark.parametrize("family", planted.FAMILIES, ids=lambda f: f.__name__)


def results(problem, max_iter):
    """Yield the result of each method that is installed and takes the problem."""
    for name, method in kind_of(problem).methods.items():
        # Peers that start another program are left to the large sweep.
        if SEEDS or not name.startswith(("siconos", "csdp")):
            try:
                yield name, cs.solve(problem, name, max_iter=max_iter(method.max_iter))
            except (cs.MissingPeer, cs.InvalidProblem):
                assert name != "auto"


def brief(default):
    return 2000 if 10**4 < default < 10**9 else min(default, 100 if SEEDS else 25)


def error(result, factors, x):
    return np.abs(result.x * factors - x).max() / np.abs(x).max()


@each_family
def test_auto_solves_in_any_units(family):
    solved = []
    for seed in range(SEEDS or 4):
        problem, factors, x = planted.draw(family, seed)
        result = cs.solve(problem)
        assert result.status not in ("infeasible", "unbounded"), seed
        solved.append(result.status == "solved")
        assert not solved[-1] or error(result, factors, x) < 1e-3, seed
    assert np.mean(solved) >= 0.99, np.flatnonzero(np.logical_not(solved))


@each_family
def test_no_method_calls_a_wrong_point_solved(family):
    seeds, solved = range(SEEDS // 10 or 2), Counter()
    for seed in seeds:
        problem, factors, x = planted.draw(family, seed)
        for name, result in [("auto", cs.solve(problem)), *results(problem, brief)]:
            assert result.status not in ("infeasible", "unbounded"), (seed, name)
            assert result.status != "solved" or error(result, factors, x) < 1e-3, (seed, name)
            solved[name] += result.status == "solved"
    assert solved.total() >= len(seeds), f"the methods gave up: {solved}"


@each_family
def test_no_method_solves_an_infeasible_problem(family):
    for seed in range(SEEDS // 10 or 1):
        found = dict(results(planted.draw(family, seed, feasible=False)[0], brief))
        for name, result in found.items():
            assert result.status not in ("solved", "unbounded"), (seed, name)
        if family in CERTIFIED:
            assert "infeasible" in [result.status for result in found.values()], seed


@each_family
def test_a_point_that_is_off_fails_in_any_units(family):
    for seed in range(2):
        problem, factors, x = planted.draw(family, seed)
        result = replace(cs.solve(problem), objective=np.nan)
        assert cs.verify(problem, result)
        for step in 0.01 * np.eye(x.size):
            assert not cs.verify(problem, replace(result, x=(x + step) / factors))


@pytest.mark.parametrize("method", ["auto", "proximal_newton", "one_cone", "clarabel"])
def test_a_tiny_solution_is_found_or_not_claimed(method):
    result = cs.solve(QP(np.eye(2), [-1e-6, 1e-6], lb=0), method)
    if method != "clarabel" or result.status == "solved":
        assert result.status == "solved"
        np.testing.assert_allclose(result.x, [1e-6, 0], atol=1e-12)


@pytest.mark.parametrize("size", [1e-4, 1e-6])
def test_planted_programs_with_a_small_solution(size):
    for seed in range(20):
        given, _, x = planted.draw(planted.quadratic, seed, decades=0)
        sides = {name: size * getattr(given, name) for name in ("c", "b", "h", "lb", "ub")}
        result = cs.solve(QP(given.P, A=given.A, G=given.G, **sides))
        assert result.status == "solved"
        assert error(result, 1 / size, x) < 1e-6


@pytest.mark.parametrize("as_functions", [False, True])
@pytest.mark.parametrize("s", [1.0, 1e-4, 1e-6])
def test_the_nearest_covariance_of_daily_variances(s, as_functions):
    f, X = cs.Quadratic(np.diag([1, 2, 1]), -s * np.array([1, 4, 1])), cs.AffineMatrix.symmetric(2)
    functions = (f.__call__, X.__call__) if as_functions else (f, X)
    result = cs.solve(cs.NonlinearSDP(*functions, np.zeros(3)))
    assert result.status == "solved"
    np.testing.assert_allclose(result.x, 1.5 * s, rtol=1e-4)


def test_a_portfolio_of_tiny_variances():
    variances = np.geomspace(1e-12, 2e-8, 12)
    problem = QP(np.diag(variances), np.zeros(12), np.ones((1, 12)), [1], lb=0)
    optimum, found = pytest.approx(0.5 / (1 / variances).sum(), rel=1e-6, abs=0), cs.solve(problem)
    assert (found.status, found.objective) == ("solved", optimum)
    for name, result in results(problem, brief):
        assert result.status != "solved" or result.objective == optimum, name


@pytest.mark.parametrize("margin", [1.0, 1e-6, 1e-10, 1e-20])
def test_an_unstable_system_is_not_proved_stable(margin):
    A, basis = np.array([[0, 1], [-2, 0.5]]), map(cs.AffineMatrix.symmetric(2), np.eye(3))
    X = cs.AffineMatrix([-margin * np.eye(2)] * 2, [[P, -A.T @ P - P @ A] for P in basis])
    problem = cs.NonlinearSDP(cs.Quadratic(None, np.zeros(3)), X, np.zeros(3))
    assert cs.solve(problem).status == "infeasible"
    assert cs.solve(problem, "stabilized_sqsdp", max_iter=30).status != "solved"


@pytest.mark.parametrize("unit", [1e-8, 1.0, 1e8])
@pytest.mark.parametrize(
    "build",
    [
        lambda u: QP(u * np.eye(2), [0, 0]),
        lambda u: QP(u * np.eye(2), [0, 0], G=[[1, 1]], h=[1]),
        lambda u: QP(None, [u, u], A=[[1, -1]], b=[0], lb=0),
        lambda u: cs.ConeProgram([u, 0, 0], [[0, 1, 1]], [0], [3]),
        lambda u: cs.LinearComplementarity(u * np.eye(2), [0, u], [1, 1]),
        lambda u: cs.Complementarity(lambda x: u * np.sinh(x), [1, 1]),
        lambda u: cs.Complementarity(lambda x: u * (1 + x), [1, 1]),
        lambda u: cs.FrictionalContact(u * np.eye(3), [0, 0, 0], 0.3),
        lambda u: cs.NonlinearSDP(
            cs.Quadratic(None, [u, 0, u]), cs.AffineMatrix.symmetric(2), [1, 0, 1]
        ),
        lambda u: cs.NonlinearSDP(lambda x: u * x @ x, lambda x: 1 + x, [1.0, 2.0]),
        lambda u: cs.SemiInfiniteProgram(
            [u], lambda t: 1 + t[:, None], np.zeros_like, [(0, 1)], free=1
        ),
        lambda u: cs.NonlinearSIP(
            lambda x: u * x @ x, cs.ForAll(lambda x, t: t * x[0] - 1, (0, 1)), [1.0, 2.0]
        ),
        lambda u: cs.ConcaveProgram(lambda x: u * np.sqrt(x).sum(), [], [0, 0], 1),
    ],
)
def test_a_solution_of_zero_is_found(build, unit):
    result = cs.solve(build(unit))
    assert result.status == "solved"
    np.testing.assert_allclose(result.x, 0, atol=1e-3)


@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_a_concave_objective_of_any_size_over_a_curved_region(unit):
    f = cs.Quadratic(-2 * unit * np.eye(2), [0.2 * unit, 0])
    problem = cs.ConcaveProgram(f, [cs.Quadratic(np.diag([0.5, 2]), [0, 0], -1)], [-3, -3], 3)
    result = cs.solve(problem)
    assert result.status == "solved"
    assert result.objective == pytest.approx(-4.4 * unit, rel=1e-6, abs=0)
    local = {"x": np.array([2.0, 0]), "objective": -3.6 * unit, "lower_bound": -3.6 * unit}
    assert not cs.verify(problem, replace(result, **local))


def test_the_tail_of_a_load_is_no_scale():
    t = np.linspace(-1, 1, 200)
    M = sp.diags_array([-10.0, 21.0, -10.0], offsets=[-1, 0, 1], shape=(200, 200), format="csr")
    q = -np.exp(-600 * (t + 0.5) ** 2) + np.exp(-600 * (t + 0.3) ** 2)
    answers = [cs.solve(p) for p in (cs.LinearComplementarity(M, q, [1] * 200), QP(M, q, lb=0))]
    assert [answer.status for answer in answers] == ["solved"] * 2
    np.testing.assert_allclose(answers[0].x, answers[1].x, atol=1e-5)


@pytest.mark.parametrize("method", ["auto", "proximal_newton"])
@pytest.mark.parametrize("d", [1e3, 1e5, 1e7])
def test_a_sum_of_squares_as_modelling_tools_write_it(d, method):
    problem = cs.ConeProgram([0.5, 0.5, 0, 0], [[1, -1, 0, 0], [0, 0, 1, -1]], [2, 2 * d], [4])
    result = cs.solve(problem, method)
    assert result.status == "solved"
    assert result.objective == pytest.approx(d * d / 2, rel=1e-7)


@pytest.mark.parametrize("size", [1e3, 1e5])
def test_least_squares_with_a_slack_for_each_entry_of_the_cone(size):
    rng = np.random.default_rng(0)
    A, b = rng.standard_normal((20, 5)), size * rng.standard_normal(20)
    rows = np.eye(22, 28)
    rows[:2, 27], rows[2:, 22:27] = -1, -2 * A
    result = cs.solve(cs.ConeProgram(np.eye(28)[27], rows, [1, -1, *(-2 * b)], [22], 6))
    assert result.status == "solved"
    assert result.objective == pytest.approx(np.linalg.lstsq(A, b)[1][0], rel=1e-7)


@pytest.mark.parametrize("method", ["auto", "one_cone", "many_cones"])
def test_a_bound_of_1e15_is_a_bound(method):
    far = QP([[4, 1], [1, 2]], [1, 1], A=[[1, 1]], b=[1], lb=[0, -1e15], ub=[1e15, 0.7])
    reached = QP(np.zeros((2, 2)), [-1, 1], G=[[0, 1]], h=[1], lb=0, ub=1e15)
    for problem, optimum in ((far, 1.88), (reached, -1e15)):
        result = cs.solve(problem, method)
        assert (result.status, result.objective) == ("solved", pytest.approx(optimum, rel=1e-8))


@pytest.mark.parametrize("cost", [0.0, 1.0])
def test_huge_bounds_hide_no_violation(cost):
    problem = QP(None, [0, cost, cost], [[1, -1, 1], [0, 1, 0]], [0, 1], lb=[0, 0, 2], ub=1e15)
    fields = {"y": np.array([0, -cost]), "z": np.zeros(0), "z_box": np.array([0, 0, -cost])}
    for x in ([-1.0, 1, 2], [0.0, 1, 2]):
        assert not cs.verify(problem, cs.QuadraticResult(status="solved", x=np.array(x), **fields))


def test_a_local_minimum_of_the_residual_is_left():
    result = cs.solve(cs.Complementarity(lambda x: (x - 1) ** 2 - 1.01, [1]), start=[0])
    assert result.status == "solved"
    assert result.x == pytest.approx(1 + np.sqrt(1.01))


@pytest.mark.parametrize("unit", [1e-6, 1.0, 1e6])
@pytest.mark.parametrize("target", [[1, 0, 0], [1, 0, -1], [2, 1e-2, 1]])
def test_a_fit_by_plain_functions_whose_solution_has_zeros(target, unit):
    X = cs.AffineMatrix.symmetric(2)
    problem = cs.NonlinearSDP(lambda x: unit * ((x - target) ** 2).sum(), X.__call__, np.ones(3))
    result, x = cs.solve(problem, "interior_point"), np.maximum(target, 0)
    assert result.status == "solved"
    np.testing.assert_allclose(result.x, x, atol=1e-4)
    for step in 1e-3 * np.eye(3):
        assert not cs.verify(problem, replace(result, x=x + step, objective=np.nan))


def test_a_small_entry_of_a_fit_is_not_taken_for_zero():
    x = np.array([1e3, 1e-3])
    result = cs.solve(cs.NonlinearSDP(lambda v: ((v - x) ** 2).sum(), lambda v: v, [1, 1]))
    assert result.status == "solved"
    np.testing.assert_allclose(result.x, x, rtol=1e-3)


def test_auto_checks_once_after_the_time_limit(monkeypatch):
    monkeypatch.setattr("conesolve.semidefinite.methods.auto.verify", pytest.fail)
    problem = cs.NonlinearSDP(lambda x: x @ x, lambda x: x - 1, [3.0])
    assert cs.solve(problem, time_limit=0).status == "time_limit"


def test_a_cone_program_keeps_its_released_residuals():
    problem = cs.ConeProgram([1, 2], [[1, 1]], [1], [1, 1])
    found = cs.verify(problem, replace(cs.solve(problem), z=np.array([1.5]))).residuals
    assert set(found) == {"equations", "x_in_cone", "y_in_cone", "gap", "distant_gap", "objective"}
    assert 1e-4 < found["distant_gap"] < found["y_in_cone"]
