import numpy as np
import pytest

import conesolve as cs

pytest.importorskip("pyscipopt", reason="the extra 'peers' installs SCIP")


def ball(centre):
    centre = np.asarray(centre, float)
    return cs.Quadratic(2 * np.eye(centre.size), -2 * centre, centre @ centre - 1)


@pytest.mark.parametrize("seed", range(3))
def test_scip_and_our_bounds_enclose_each_other(seed):
    rng = np.random.default_rng(seed)
    root = rng.standard_normal((3, 3))
    f = cs.Quadratic(-root.T @ root, rng.standard_normal(3), 2.0)
    balls = [ball(centre) for centre in rng.uniform(-0.3, 0.3, (3, 3))]
    problem = cs.ConcaveProgram(f, balls, None, None, G=rng.standard_normal((1, 3)), h=[0.5])
    results = [cs.solve(problem, m, tol=1e-4) for m in ("scip", "cutting_plane", "auto")]
    assert {result.status for result in results} == {"solved"}
    assert max(r.lower_bound for r in results) <= min(r.objective for r in results) + 1e-7
    assert all(g(results[0].x) <= 0 for g in balls)


def test_scip_takes_equations(assert_brackets):
    f = cs.Quadratic(-2 * np.diag([1, 2, 3]), np.zeros(3))
    assert_brackets(cs.solve(cs.ConcaveProgram(f, [], 0, None, A=[[1, 1, 1]], b=[1]), "scip"), -3)


def test_scip_on_an_empty_and_an_unbounded_region():
    f = cs.Quadratic(-np.eye(2), [0, 0])
    empty = cs.ConcaveProgram(f, [ball([0, 0]), ball([3, 0])], None, None)
    assert cs.solve(empty, "scip").status == "infeasible"
    assert "unbounded" in cs.solve(cs.ConcaveProgram(f, [], 0, None), "scip").message


def test_scip_stops_at_its_limit_with_a_valid_bound(knapsack):
    problem = knapsack(12)
    result = cs.solve(problem, "scip", max_iter=1)
    assert result.status == "iteration_limit"
    assert result.lower_bound <= cs.solve(problem).objective


def test_scip_refuses_a_plain_callable():
    with pytest.raises(cs.InvalidProblem, match="scip needs f to be a Quadratic"):
        cs.solve(cs.ConcaveProgram(sum, [], [0], [1]), "scip")


def test_auto_hands_a_quadratic_over_at_the_vertex_limit(knapsack, assert_brackets):
    problem = knapsack(8)
    result = cs.solve(problem, max_vertices=20)
    assert (result.method, result.bound_source) == ("scip", "scip")
    assert_brackets(result, cs.solve(problem, "cutting_plane", tol=1e-9).objective)


def test_auto_keeps_what_scip_may_not_or_cannot_take(knapsack, monkeypatch):
    problem = knapsack(8)
    plain = cs.ConcaveProgram(lambda x: problem.f(x), [], problem.lb, 1, G=problem.G, h=problem.h)
    results = [cs.solve(problem, max_vertices=20, handover=False), cs.solve(plain, max_vertices=20)]
    monkeypatch.setattr("conesolve.concave.methods.auto.find_spec", lambda name: None)
    for result in (*results, cs.solve(problem, max_vertices=20)):
        assert (result.method, result.status) == ("supporting_hyperplane", "iteration_limit")
