"""Costs that are concave only within the bounds, and what a solve returns at a limit."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import conesolve as cs
from conesolve.concave.geometry.relaxation import Relaxation


def guarded(f, lb, ub):
    def within(x):
        assert (lb <= x).all()
        assert (x <= ub).all()
        return f(x)

    return within


def transport(f, supplies, demands, capped=True, **more):
    m, k = len(supplies), len(demands)
    A = np.vstack([np.kron(np.eye(m), np.ones(k)), np.kron(np.ones(m), np.eye(k))])
    ub = np.minimum.outer(supplies, demands).ravel() if capped else np.full(m * k, np.inf)
    return cs.ConcaveProgram(guarded(f, 0, ub), [], 0, ub, A=A, b=[*supplies, *demands], **more)


def random_ends(rng, m, k):
    supplies = rng.integers(10, 40, m)
    return supplies, rng.multinomial(supplies.sum(), np.ones(k) / k)


def least_with_charges(problem, unit_costs, charges):
    """Solve the mixed-integer form, with a binary variable per charge."""
    n, zeros = problem.size, np.zeros_like
    rows = [
        LinearConstraint(np.hstack([problem.A, zeros(problem.A)]), problem.b, problem.b),
        LinearConstraint(np.hstack([problem.G, zeros(problem.G)]), ub=problem.h),
        LinearConstraint(np.hstack([np.eye(n), -np.diag(problem.ub)]), ub=0),
    ]
    return milp(
        np.append(unit_costs, charges),
        constraints=rows,
        integrality=np.repeat([0, 1], n),
        bounds=Bounds(0, np.append(problem.ub, np.ones(n))),
        options={"mip_rel_gap": 0},
    ).fun


def test_roots_on_a_simplex_whose_bounds_are_rows(method, assert_brackets):
    f = guarded(lambda x: np.sqrt(x) @ [1, 2, 3], 0, np.inf)
    problem = cs.ConcaveProgram(f, [], None, None, A=[[1, 1, 1]], b=[1], G=-np.eye(3), h=[0] * 3)
    assert_brackets(cs.solve(problem, method), 1)


def test_rows_with_one_variable_become_bounds():
    G, h = [[2, 0, 0], [-4, 0, 0], [1, 0, 0], [0, 3, 0], [1, 1, 0]], [6, 4, 5, 0.3, 7]
    problem = cs.ConcaveProgram(sum, [], [-9, 0.1, -9], 9, G=G, h=h, A=[[0, 0, -2]], b=[4])
    assert problem.lb.tolist() == [-1, 0.1, -2]
    assert problem.ub.tolist() == [3, 0.1, -2]  # though 0.3 / 3 is less than 0.1
    assert cs.solve(problem).objective == pytest.approx(-2.9)
    assert cs.solve(cs.ConcaveProgram(sum, [], [0], 1, G=[[1]], h=[-1e-9])).status == "infeasible"


def test_a_row_that_rounds_off_a_bound_brings_no_charge():
    problem = cs.ConcaveProgram(lambda x: x[0] > 0.1, [], [0.1], 1, A=[[3]], b=[3 * 0.1])
    assert 3 * 0.1 / 3 > 0.1
    assert cs.solve(problem).objective == 0


def test_transport_with_fixed_charges(method, assert_brackets):
    charges = 1 + np.arange(1, 16) % 7
    problem = transport(lambda x: x.sum() + charges @ (x > 0), (9, 13, 8), (4, 7, 6, 5, 8))
    assert_brackets(cs.solve(problem, method), 42)


@pytest.mark.parametrize("seed", range(6))
def test_fixed_charges_against_a_mixed_integer_program(seed, assert_brackets):
    rng = np.random.default_rng(seed)
    flows = rng.integers(0, 4, (3, 3 + seed % 3)) / 7
    flows[:, 0] *= seed % 2  # no demand, which holds three flows at their bound
    costs, charges = rng.uniform(0, 3, (2, flows.size))
    ends = (lambda x: costs @ x + charges @ (x > 0)), flows.sum(axis=1), flows.sum(axis=0)
    optimum = least_with_charges(transport(*ends), costs, charges)
    for capped in (True, False):
        result = cs.solve(transport(*ends, capped))
        assert result.status == "solved"
        assert result.objective == pytest.approx(optimum, abs=1e-5)


# The best known values are SCIP's: it proves the first, and finds the second in 10 seconds.
@pytest.mark.parametrize(("m", "k", "best"), [(6, 8, 94.1106), (10, 10, 166.2087)])
def test_root_transport_gets_a_good_point_and_a_finite_bound(m, k, best):
    rng = np.random.default_rng(0)
    ends, weights = random_ends(rng, m, k), rng.uniform(1, 10, m * k)
    problem = transport(lambda x: weights @ np.sqrt(x), *ends)
    result = cs.solve(problem, max_vertices=2000)
    assert (result.status, result.bound_source) == ("iteration_limit", "sampled secants")
    assert "if f is separable" in result.message
    assert 0.8 * best < result.lower_bound <= best
    assert result.objective <= 1.05 * best
    assert cs.verify(problem, result).residuals["feasibility"] == 0


@pytest.mark.parametrize("limit", [{"max_iter": 1}, {"max_vertices": 30}, {"time_limit": 0}])
@pytest.mark.parametrize("name", ["cutting_plane", "auto"])
def test_each_limit_leaves_a_good_point_and_a_bound(name, limit, monkeypatch):
    monkeypatch.setattr("conesolve.core.deadline.GRACE", 1e3)
    rng = np.random.default_rng(1)
    ends, (costs, charges) = random_ends(rng, 4, 5), rng.uniform(1, 9, (2, 20))
    problem = transport(lambda x: costs @ x + charges @ (x > 0), *ends, separable=True)
    result, optimum = cs.solve(problem, name, **limit), least_with_charges(problem, costs, charges)
    assert result.status.endswith("limit")
    assert result.bound_source == "secants"
    assert 0.9 * optimum < result.lower_bound <= optimum <= result.objective + 1e-5
    assert result.objective < 1.02 * optimum


def assignment(**more):
    """Return a problem on whose vertices the secants are exact."""
    weights = np.random.default_rng(0).uniform(1, 9, 36)
    return transport(lambda x: weights @ np.sqrt(x), [1] * 6, [1] * 6, **more)


def test_only_declared_separability_closes_the_gap():
    declared = cs.solve(assignment(separable=True), max_iter=1)
    sampled = cs.solve(assignment(), max_iter=1)
    assert (declared.status, declared.bound_source) == ("solved", "secants")
    assert sampled.lower_bound == pytest.approx(declared.objective, abs=1e-9)
    assert sampled.status == "iteration_limit"
    assert not cs.verify(assignment(), replace(sampled, status=cs.Status.SOLVED)).passed
    assert cs.solve(assignment(separable=False), max_iter=1).lower_bound == -np.inf


@pytest.mark.parametrize(
    "f",
    [
        lambda x: np.sqrt(x[::2] + x[1::2]).sum(),
        lambda x: np.sqrt(x).sum() + min(0, 4.5 - x[:5].sum()),
        lambda x: np.sqrt(x[1:]).sum() + x[0] ** 2 * 1e-3,
    ],
)
def test_no_secants_for_a_function_that_is_no_sum_of_concave_terms(f):
    ends = f, [1] * 6, [1] * 6
    assert cs.solve(transport(*ends), "cutting_plane", max_iter=0).lower_bound == -np.inf
    declared = cs.solve(transport(*ends, separable=True), "cutting_plane", max_iter=0)
    assert (declared.status, declared.lower_bound) == ("numerical_error", -np.inf)


def test_a_simplex_within_the_bounds_needs_no_separability():
    weights = np.random.default_rng(0).uniform(1, 9, (3, 16))
    problem = transport(lambda x: np.sqrt(weights @ x).sum(), [3, 1, 2, 4], [2, 2, 5, 1], False)
    early = cs.solve(problem, "supporting_hyperplane", max_iter=0)
    assert early.bound_source == "simplex"
    assert 0 < early.lower_bound <= cs.solve(problem).lower_bound


@pytest.mark.parametrize("seed", range(8))
def test_a_quadratics_bound_at_a_limit_is_below_every_vertex(seed, all_vertices):
    rng = np.random.default_rng(seed)
    root, G = rng.standard_normal((1 + seed % 4, 4)), rng.standard_normal((9, 4))
    G = np.vstack([G, -G.sum(axis=0)])
    f, h = cs.Quadratic(-root.T @ root, rng.standard_normal(4)), rng.uniform(1, 2, 10)
    result = cs.solve(cs.ConcaveProgram(f, [], None, None, G=G, h=h), "cutting_plane", max_iter=0)
    optimum = f(all_vertices(G, h)).min()
    assert -np.inf < result.lower_bound <= optimum <= result.objective + 1e-9


@pytest.mark.parametrize("n", [3, 14])
def test_f_stays_within_the_bounds_on_a_curved_region(n, method):
    f = guarded(lambda x: np.sqrt(x) @ np.arange(1, n + 1), 0, 0.9)
    problem = cs.ConcaveProgram(f, [lambda x: (x - 0.6) @ (x - 0.6) - n / 4], np.zeros(n), 0.9)
    result = cs.solve(problem, method, max_iter=3, descent=True, start=np.full(n, 2.0))
    assert result.lower_bound <= result.objective < f(np.full(n, 0.1))
    outside = replace(result, x=np.full(n, -1.0))
    assert not cs.verify(problem, outside).passed


@pytest.mark.parametrize("unit", [1e3, 1e10, 1e12])
def test_a_tiny_coefficient_of_a_wide_variable_counts_in_the_bound(unit):
    # x0 <= 1 + x1 / unit reaches 1 + 1e7, but HiGHS drops coefficients below 1e-9.
    f = cs.Quadratic(np.diag([-2e-7, 0]), [0.9, 0])
    problem = cs.ConcaveProgram(f, [], 0, [None, 1e7 * unit], G=[[1, -1 / unit]], h=[1])
    relaxation = Relaxation(problem, np.empty((0, 3)))
    assert relaxation.high[0] >= 1 + 1e7
    optimum = f(np.array([1 + 1e7, 0]))
    assert cs.solve(problem, max_iter=0).lower_bound <= optimum + 1e-6
