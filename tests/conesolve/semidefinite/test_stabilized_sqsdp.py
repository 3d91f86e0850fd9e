from itertools import pairwise

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs
from conebench.instances.nsdp import correlation, degenerate
from conebench.instances.nsdp_nonconvex import rosen_suzuki

RULES = pytest.mark.parametrize("options", [{}, {"accelerated": True, "scale": True}])


def solve(problem, **options):
    return cs.solve(problem, "stabilized_sqsdp", **options)


@RULES
@pytest.mark.parametrize("x0", [[0, 0, 0, 0], [1, 1, 1, 1], [-2, 3, -1, 2]])
def test_rosen_suzuki(options, x0):
    result = solve(rosen_suzuki(x0), **options)
    assert (result.status, result.point_type) == ("solved", "KKT")
    assert result.phi <= 1e-6
    assert result.objective == pytest.approx(-44, abs=1e-5)
    assert result.x == pytest.approx([0, 1, 2, -1], abs=1e-5)


@RULES
def test_the_result_reports_the_papers_phi(options):
    result = solve(rosen_suzuki([3, -1, 0, 2]), max_iter=2, **options)
    problem, x, y, Z = rosen_suzuki(result.x), result.x, result.y, result.Z

    def lagrangian(x):
        inner = sum(np.sum(block * z) for block, z in zip(problem.X(x), Z, strict=True))
        return problem.f(x) - y @ problem.g(x) - inner

    blocks = [np.atleast_2d(block) for block in problem.X(x)]
    parts = [
        np.linalg.norm(problem.g(x)),
        max(0, -min(np.linalg.eigvalsh(block)[0] for block in blocks)),
        np.linalg.norm([(lagrangian(x + h) - lagrangian(x - h)) / 2 for h in np.eye(4)]),
        abs(problem.f(x) - y @ problem.g(x) - lagrangian(x)),
    ]
    names = ("equation_error", "eigenvalue_error", "stationarity", "complementarity")
    assert [getattr(result, name) for name in names] == pytest.approx(parts, abs=1e-6)
    assert result.phi == pytest.approx(sum(parts))
    assert (result.status, result.point_type) == ("iteration_limit", "none")


def test_the_history_follows_procedure_1():
    history, phi = solve(rosen_suzuki([3, -3, 0, 3]), phi=10.0).history, 10.0
    assert {row["branch"] for row in history} == {0, 1, 2, 3}
    for before, row in pairwise(history):
        assert row["sigma"] == before["sigma"] / (2 if row["branch"] == 2 else 1)
        if row["branch"] == 1:
            assert row["phi"] <= phi
            phi /= 2
        if row["branch"] == 3:
            assert row["multiplier_size"] == before["multiplier_size"]


def test_step_2_bounds_the_multipliers(no_multiplier):
    history = solve(no_multiplier, phi=1e-9, multiplier_bound=5.0, max_iter=30).history
    assert max(row["multiplier_size"] for row in history) == pytest.approx(5)


@RULES
@pytest.mark.parametrize("hidden", [False, True])
def test_a_solution_without_a_multiplier_is_sequential(
    no_multiplier, as_functions, hidden, options
):
    result = solve(as_functions(no_multiplier) if hidden else no_multiplier, tol=1e-4, **options)
    assert (result.status, result.point_type) == ("solved", "TAKKT")
    assert result.phi <= 1e-4
    assert abs(result.x[0]) <= 1e-4
    assert result.multiplier_size > 1e3


def test_a_point_short_of_the_trace_condition_is_only_akkt(no_multiplier):
    result = solve(no_multiplier, tol=1e-4, max_iter=45)
    assert (result.status, result.point_type) == ("iteration_limit", "AKKT")


@RULES
@pytest.mark.parametrize(("seed", "d"), [(100, 5), (101, 8), (102, 13)])
def test_a_problem_without_an_interior_point(options, seed, d):
    instance = degenerate(np.random.default_rng(seed), "no_interior", d)
    result = solve(instance.problem, tol=1e-4, **options)
    assert (result.status, result.point_type) == ("solved", "TAKKT")
    assert result.phi <= 1e-4
    assert result.objective == pytest.approx(instance.optimum, rel=1e-3)


def test_repeated_equations_stop_only_the_plain_method():
    instance = degenerate(np.random.default_rng(0), "repeated", 5)
    assert solve(instance.problem).objective == pytest.approx(instance.optimum, rel=1e-5)
    plain = cs.solve(instance.problem, "plain_sqsdp")
    assert plain.status == "numerical_error"
    assert "subproblem" in plain.message


@pytest.mark.parametrize("linear_solver", ["direct", "cg"])
def test_both_linear_solvers_find_the_nearest_correlation_matrix(linear_solver):
    instance = correlation(np.random.default_rng(0), 12)
    result = solve(instance.problem, linear_solver=linear_solver, tol=1e-9)
    assert result.objective == pytest.approx(instance.optimum, rel=1e-8)


def test_a_large_problem_without_a_hessian():
    instance = correlation(np.random.default_rng(0), 35)
    p = instance.problem
    problem = cs.NonlinearSDP(lambda x: p.f(x), p.X, p.x0, A=p.A, b=p.b, gradient=p.f.gradient)
    result = solve(problem, accelerated=True)
    assert result.status == "solved"
    assert result.objective == pytest.approx(instance.optimum, rel=1e-6)


def test_a_large_problem_with_an_indefinite_hessian():
    n = 600
    problem = cs.NonlinearSDP(
        lambda x: np.sum(x**4 / 4 - x**2 / 2),
        cs.AffineMatrix(np.zeros(n), sp.eye_array(n)),
        np.linspace(0.3, 2, n),
        gradient=lambda x: x**3 - x,
        hessian=lambda x, y, Z: sp.diags_array(3 * x**2 - 1),
    )
    assert solve(problem).x == pytest.approx(np.ones(n), abs=1e-5)


@pytest.mark.parametrize("where", ["f", "g", "X"])
def test_nan_at_a_trial_point_shortens_the_step(where):
    def spoilt(name, x):
        return 0 * np.log(x[0]) if name == where else 0

    problem = cs.NonlinearSDP(
        lambda x: 50 * (x[0] - 0.1) ** 2 + spoilt("f", x),
        lambda x: x[0] + 10 + spoilt("X", x),
        [1, 1],
        lambda x: x[1] - 1 + spoilt("g", x),
    )
    result = solve(problem)
    assert result.history[1]["step_length"] < 1
    assert result.status == "solved"
    assert result.x == pytest.approx([0.1, 1], abs=1e-6)


@RULES
@pytest.mark.parametrize(
    ("X", "g"),
    [
        (lambda x: -1 - x**2, None),
        (lambda x: x + 9, lambda x: x**2 + 1),
        (lambda x: x - 2, np.tanh),
    ],
)
def test_an_infeasible_stationary_point_is_reported_as_that(options, X, g):
    result = solve(cs.NonlinearSDP(lambda x: x[0] ** 2, X, [1], g), **options)
    assert (result.status, result.point_type) == ("infeasible", "infeasible stationary")
    assert "stationary" in result.message


def test_a_saddle_point_of_the_violation_is_left():
    problem = cs.NonlinearSDP(lambda x: x @ x, lambda x: x[0] * x[1] - 1, [0, 0])
    assert solve(problem).objective == pytest.approx(2, rel=1e-5)


@pytest.mark.parametrize("hidden", [False, True])
@pytest.mark.parametrize(
    ("constant", "coefficient", "least"),
    [([-1], [1e-8], 1e8), ([[0, 1], [1, 1e-4]], [[1, 0], [0, 0]], 1e4)],
)
def test_a_far_solution_is_not_taken_for_none(as_functions, hidden, constant, coefficient, least):
    X = cs.AffineMatrix(constant, [coefficient])
    problem = cs.NonlinearSDP(cs.Quadratic(None, [1]), X, [0])
    result = cs.solve(as_functions(problem) if hidden else problem, start=[0])
    assert result.status == "solved"
    assert result.x == pytest.approx([least], rel=1e-5)


def test_a_function_without_a_lower_bound_is_not_solved():
    result = solve(cs.NonlinearSDP(lambda x: -x[0], lambda x: x, [1]))
    assert result.status == "numerical_error"
    assert "unbounded" in result.message


def test_a_warm_start_keeps_the_multipliers():
    problem = rosen_suzuki([0, 0, 0, 0])
    assert solve(problem, start=solve(problem), scale=True).iterations == 0


def test_a_multiplier_that_appears_late_is_not_taken_to_diverge():
    result = cs.solve(cs.NonlinearSDP(np.exp, lambda x: x - 1, [30]))
    assert (result.status, result.point_type) == ("solved", "KKT")


def test_a_far_optimum_is_not_taken_for_a_merit_function_without_a_bound():
    result = solve(cs.NonlinearSDP(lambda x: -1e3 * x.sum(), lambda x: 50 - x @ x, [0, 0]))
    assert result.status == "solved"
    assert result.objective == pytest.approx(-1e4)
