import time

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import conesolve as cs
from conebench.instances.nsdp import degenerate
from conebench.instances.nsdp_nonconvex import rosen_suzuki
from conesolve.semidefinite.interior import schur
from conesolve.semidefinite.interior.scaling import Scaling
from conesolve.semidefinite.interior.second_differences import SecondDifferences
from conesolve.semidefinite.matrices.blocks import Blocks


def solve(problem, **options):
    return cs.solve(problem, "interior_point", **options)


def definite(blocks, rng):
    roots = [rng.standard_normal(shape) for shape in blocks.shapes]
    parts = [R @ R.T + np.eye(len(R)) if R.ndim == 2 else R**2 + 1 for R in roots]
    return blocks.pack("M", parts)


@pytest.mark.parametrize("call", [0.0, 5e4, 1e12])  # which steers the choice of formula
@pytest.mark.parametrize("seed", range(3))
def test_every_formula_gives_the_schur_complement(monkeypatch, call, seed):
    monkeypatch.setattr(schur, "_CALL", call)
    monkeypatch.setattr(schur, "_CHUNK", 4000)
    rng, n = np.random.default_rng(seed), 40
    blocks = Blocks(((40, 40), (3, 3), (7,), (3, 3), (12, 12), (3, 3)), listed=True)
    density = 10 ** rng.uniform(-3.3, 0, n)
    A = rng.standard_normal((blocks.size, n)) * (rng.random((blocks.size, n)) < density)
    S, Z = definite(blocks, rng), definite(blocks, rng)
    scaling = Scaling(blocks, S, Z)
    assert scaling.rotate(S) == pytest.approx(scaling.point, abs=1e-9)
    assert scaling.rotate(scaling.point, back=True) == pytest.approx(Z, abs=1e-9)
    G = np.array([scaling.rotate(column) for column in A.T])
    found = schur.Schur(blocks, sp.csr_array(A))(scaling.vectors)
    np.testing.assert_allclose(found, G @ G.T, atol=1e-9)


def test_second_differences_follow_the_sparsity_and_keep_what_is_constant():
    n, calls = 60, []

    def function(x):
        calls.append(1)
        return np.array([x[0] * x[5:].sum(), x[1] ** 2 + x[7]])

    differences, expected = SecondDifferences(function, n), np.zeros((n, n))
    expected[0, 5:] = expected[5:, 0] = 2
    expected[1, 1] = 6
    for x, most in ((np.zeros(n), 10 * n), (np.linspace(-1, 1, n), 3)):
        calls.clear()
        found = differences.hessian(x, np.ones(n), np.full(2, n), np.array([2.0, 3]))
        np.testing.assert_allclose(found, expected, atol=1e-6)
        assert len(calls) <= most


def test_second_differences_find_pairs_that_appear_later():
    differences = SecondDifferences(lambda x: np.array([max(x[0], 0) ** 3 * x[1]]), 2)
    one = np.ones(1)
    assert not differences.hessian(np.array([-1.0, 1]), np.ones(2), one, one).any()
    found = differences.hessian(np.array([2.0, 1]), np.ones(2), one, one)
    np.testing.assert_allclose(found, [[12, 12], [12, 0]], atol=1e-4)


def test_a_dense_hessian_of_many_variables_is_estimated():
    n = 90
    problem = cs.NonlinearSDP(
        lambda x: x.sum() ** 2 / n + x @ x,
        cs.AffineMatrix(-np.ones(n), sp.eye_array(n)),
        np.full(n, 3.0),
        gradient=lambda x: 2 * x.sum() / n + 2 * x,
    )
    assert solve(problem).objective == pytest.approx(2 * n, rel=1e-5)


@pytest.mark.parametrize("x0", [[0, 0, 0, 0], [1, 1, 1, 1], [-2, 3, -1, 2]])
def test_equations_and_infeasible_starts(x0):
    result = solve(rosen_suzuki(x0))
    assert (result.status, result.point_type) == ("solved", "KKT")
    assert result.x == pytest.approx([0, 1, 2, -1], abs=1e-5)


def test_repeated_equations():
    instance = degenerate(np.random.default_rng(0), "repeated", 5)
    assert solve(instance.problem).objective == pytest.approx(instance.optimum, rel=1e-5)


def test_a_problem_without_an_interior_point():
    instance = degenerate(np.random.default_rng(100), "no_interior", 8)
    result = cs.solve(instance.problem, tol=1e-4)
    assert (result.status, result.point_type) == ("solved", "TAKKT")
    assert result.phi <= 1e-4
    assert result.objective == pytest.approx(instance.optimum, rel=1e-4)


def test_two_inequalities_that_make_an_equation():
    problem = cs.NonlinearSDP(
        lambda x: x[0] + x[1], lambda x: np.array([1, -1]) * (x @ x - 2), [2, -3]
    )
    assert cs.solve(problem).x == pytest.approx([-1, -1], abs=1e-4)


def test_a_saddle_point_is_left():
    problem = cs.NonlinearSDP(lambda x: x @ x, lambda x: x[0] * x[1] - 1, [0, 0])
    assert solve(problem).objective == pytest.approx(2, rel=1e-5)


@pytest.mark.parametrize(
    ("X", "g"), [(lambda x: -1 - x**2, None), (lambda x: x + 9, lambda x: x**2 + 1)]
)
def test_an_infeasible_stationary_point_is_reported_as_that(X, g):
    result = solve(cs.NonlinearSDP(lambda x: x[0] ** 2, X, [1], g))
    assert (result.status, result.point_type) == ("infeasible", "infeasible stationary")


def test_a_function_without_a_lower_bound_is_not_solved():
    result = solve(cs.NonlinearSDP(lambda x: -x[0], lambda x: x, [1]))
    assert result.status == "numerical_error"
    assert "unbounded" in result.message


def test_a_variable_that_only_the_barrier_sees_stays_near():
    result = solve(cs.NonlinearSDP(lambda x: x[0], lambda x: x - 1, [3, 3]))
    assert result.x == pytest.approx([1, 3], abs=1e-2)


@pytest.mark.parametrize(
    ("c", "A", "b", "status", "objective"),
    [
        ([1, 1, 0], None, None, "solved", 1),  # x1 and x2 repeat each other, and x3 is idle
        ([1, 2, 0], None, None, "unbounded", -np.inf),
        ([1, 1, 1], [[0, 0, 1], [0, 0, 2]], [1, 2], "solved", 2),
        ([1, 1, 1], [[0, 0, 1], [0, 0, 2]], [1, 3], "infeasible", np.inf),
        ([1, 1, 1], np.eye(3), [1, 2, 3], "solved", 6),
        ([0, 0, 0], None, None, "solved", 0),
    ],
)
def test_dependent_variables_and_equations(c, A, b, status, objective):
    X = cs.AffineMatrix([[0, 1], [1, 0]], [np.eye(2), np.eye(2), np.zeros((2, 2))])
    result = solve(cs.NonlinearSDP(cs.Quadratic(None, c), X, np.zeros(3), A=A, b=b))
    assert (result.status, result.objective) == (status, pytest.approx(objective, abs=1e-5))


def test_a_matrix_variable_is_solved_through_its_few_equations():
    """The least eigenvalue is min <C, X> with trace X = 1, here in 12,880 variables."""
    d = 160
    C = np.random.default_rng(0).standard_normal((d, d))
    C, upper = C + C.T, np.triu_indices(d)
    f = cs.Quadratic(None, (C * (2 - np.eye(d)))[upper])
    X, trace = cs.AffineMatrix.symmetric(d), sp.csr_array(np.eye(d)[upper][None])
    result = cs.solve(cs.NonlinearSDP(f, X, 0 * f.c, A=trace, b=[1]))
    assert (result.status, result.method) == ("solved", "interior_point")
    assert result.objective == pytest.approx(np.linalg.eigvalsh(C)[0], rel=1e-5)
    with pytest.raises(cs.InvalidProblem, match="at most 12,000 unknowns"):
        solve(cs.NonlinearSDP(f, X, 0 * f.c))


@pytest.mark.parametrize(
    ("c", "b", "status", "objective"),
    [
        ([1, 0, 1, 1], [1, 2], "solved", 2.75),
        ([1, 0, 0, 0], [-1, 2], "infeasible", np.inf),
        ([0, 0, -1, 0], [1, 2], "unbounded", -np.inf),
    ],
)
def test_a_matrix_variable_beside_a_free_one(c, b, status, objective):
    """The equations are X11 = b1 and t - X12 = b2. The first objective is 3 + X12^2 + X12."""
    X = cs.AffineMatrix.from_entries([2], 4, [[0, 0, 0, 0], [1, 0, 0, 1], [2, 0, 1, 1]], [1, 1, 1])
    A = [[1, 0, 0, 0], [0, -1, 0, 1]]
    result = solve(cs.NonlinearSDP(cs.Quadratic(None, c), X, np.zeros(4), A=A, b=b))
    assert (result.status, result.objective) == (status, pytest.approx(objective, abs=1e-5))


@pytest.mark.parametrize("method", ["auto", "interior_point"])
@pytest.mark.parametrize("e", [1e-14, 1e-10, 1e-6, 1, 1e8])
def test_an_unstable_system_has_no_lyapunov_matrix(method, e):
    A, P = np.array([[0, 1], [-2, 0.5]]), cs.AffineMatrix.symmetric(2)
    units = [[P(u), -A.T @ P(u) - P(u) @ A] for u in np.eye(3)]
    X = cs.AffineMatrix([-e * np.eye(2)] * 2, units)
    problem = cs.NonlinearSDP(cs.Quadratic(None, np.zeros(3)), X, np.zeros(3))
    assert cs.solve(problem, method).status == "infeasible"


def rescaled(problem, what, factor, hidden):
    """Return the problem with one thing in other units, and the factor on its objective."""
    n, cost = problem.size, factor if what == "objective" else 1.0
    units = np.where((what == "x") | (what == "x1") & (np.arange(n) == 0), factor, 1.0)
    rows, equations = np.ones(problem.blocks.diagonal.size), np.ones(problem.b.size)
    if what == "row":
        rows[0], equations[:1] = factor**0.5, factor
    weights, unpack = problem.blocks.congruence(rows), problem.blocks.unpack
    if hidden:
        f, X = (
            lambda x: cost * problem.f(units * x),
            lambda x: unpack(weights * problem.X_value(units * x)),
        )
    else:
        f = cs.Quadratic(cost * problem.f.P * np.outer(units, units), cost * problem.f.c * units)
        columns = [unpack(weights * (problem.X.packed_jacobian @ u)) for u in np.diag(units)]
        X = cs.AffineMatrix(unpack(weights * problem.X.packed_constant), columns)
    A, b = equations[:, None] * problem.A * units, equations * problem.b
    return cs.NonlinearSDP(f, X, problem.x0, A=A, b=b), cost


@settings(max_examples=30)
@given(
    st.integers(0, 10**6),
    st.sampled_from(["linear", "quadratic", "infeasible", "unbounded"]),
    st.sampled_from(["objective", "x", "x1", "row"]),
    st.sampled_from([1e-8, 1e8]),
    st.sampled_from(["auto", "interior_point"]),
)
def test_units_of_the_data_do_not_matter(planted, seed, kind, what, factor, method):
    problem, optimum = planted(seed, kind)
    problem, cost = rescaled(problem, what, factor, hidden=False)
    result = cs.solve(problem, method)
    assert result.status == (kind if np.isinf(optimum) else "solved")
    assert result.objective / cost == pytest.approx(optimum, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("what", ["objective", "x", "x1", "row"])
@pytest.mark.parametrize("factor", [1e-8, 1e8])
def test_units_of_plain_functions_do_not_matter(planted, what, factor):
    problem, optimum = planted(1, "quadratic")
    problem, cost = rescaled(problem, what, factor, hidden=True)
    result = solve(problem)
    assert (result.status, result.objective / cost) == ("solved", pytest.approx(optimum, rel=1e-5))


def test_a_warm_start_at_a_solution_takes_no_step(disc):
    for problem in (disc, rosen_suzuki([0, 0, 0, 0])):
        assert cs.solve(problem, start=solve(problem)).iterations == 0


@pytest.mark.parametrize("method", ["auto", "interior_point", "stabilized_sqsdp"])
def test_the_time_limit_is_looked_at_inside_a_step(monkeypatch, method):
    """On a clock that runs with the products, time is up long before the first step ends."""
    instance, now = degenerate(np.random.default_rng(0), "no_interior", 6), [time.perf_counter()]

    def ticking(self, multipliers):
        now[0] += 1
        return matrix_adjoint(self, multipliers)

    jacobians = cs.semidefinite.matrices.jacobians.Jacobians
    matrix_adjoint = jacobians.matrix_adjoint
    monkeypatch.setattr(jacobians, "matrix_adjoint", ticking)
    for module in (cs.core.run, cs.core.method, cs.core.deadline, cs.solving):
        monkeypatch.setattr(module, "perf_counter", lambda: now[0])
    options = {"linear_solver": "cg"} if method == "stabilized_sqsdp" else {}
    result = cs.solve(instance.problem, method, time_limit=3.5, **options)
    assert result.status == "time_limit"
    assert not any(row["step_length"] for row in result.history)
