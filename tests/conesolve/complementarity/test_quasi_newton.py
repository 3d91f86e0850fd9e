import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import conesolve as cs
from conesolve.complementarity.newton_systems.feasible import FeasibleSystem

SHAPES = [([24], 12, 0), ([3] * 20, 30, 0), ([1] * 30, 12, 0), ([30, 1, 3, 25, 2, 1], 20, 4)]


@given(seed=st.integers(0, 10**6), shape=st.sampled_from(SHAPES))
def test_planted_optimum_in_any_units(planted_cone_program, seed, shape):
    given, optimum = planted_cone_program(seed, *shape)
    rng, cone = np.random.default_rng(seed), given.cone
    rows = 10 ** rng.uniform(-4, 4, (given.b.size, 1))
    columns = cone.per_entry(10 ** rng.uniform(-2, 2, cone.count + given.free))
    A, b = rows * given.A * columns, 1e3 * rows.ravel() * given.b
    result = cs.solve(
        cs.ConeProgram(given.c * columns, A, b, given.cones, given.free), "quasi_newton"
    )
    assert result.status == "solved"
    assert result.objective == pytest.approx(1e3 * optimum, rel=1e-6, abs=1e-6)


def test_single_precision_factors_give_a_double_precision_answer(planted_cone_program):
    problem, optimum = planted_cone_program(0, [10] * 30, 150)
    result = cs.solve(problem, "quasi_newton", tol=1e-11)
    assert result.status == "solved"
    assert result.objective == pytest.approx(optimum, rel=1e-10)
    assert result.y == pytest.approx(problem.c - result.z @ problem.A, abs=1e-10)
    assert result.inner_iterations > 2 * result.iterations


def test_ill_conditioned_rows_end_single_precision(planted_cone_program):
    given, optimum = planted_cone_program(0, [10] * 30, 150)
    mixing = np.eye(150) + 400 * np.eye(150)[0]
    A, b = mixing @ given.A, mixing @ given.b
    assert FeasibleSystem(given.A, given.b, given.c, given.cone, True).single
    assert not FeasibleSystem(A, b, given.c, given.cone, True).single
    result = cs.solve(cs.ConeProgram(given.c, A, b, given.cones), "quasi_newton")
    assert result.objective == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize(
    ("c", "A", "b", "optimum"),
    [
        ([2, 1, 0], [], [], 0),
        ([1, 0, 0], [[0, 1, 0], [0, 2, 0], [0, 0, 0], [0, 0, 1]], [3, 6, 0, 4], 5),
        ([0, 0, 0], [[0, 1, 0]], [3], 0),
        ([1, 0, 0], [[0, 1, 1]], [0], 0),
        ([1, 0, 0], sp.csr_array([[0, 3, 4]]), [5], 1),
    ],
)
def test_degenerate_shapes(c, A, b, optimum):
    result = cs.solve(cs.ConeProgram(c, A, b, [3]), "quasi_newton")
    assert result.status == "solved"
    assert result.objective == pytest.approx(optimum, abs=1e-7)


@pytest.mark.parametrize("rows", [20, 110])
def test_dependent_rows(planted_cone_program, rows):
    given, optimum = planted_cone_program(0, [4] * rows, rows)
    mixing = np.random.default_rng(0).standard_normal((2 * rows, rows))
    problem = cs.ConeProgram(given.c, mixing @ given.A, mixing @ given.b, given.cones)
    result = cs.solve(problem, "quasi_newton")
    assert result.status == "solved"
    assert result.objective == pytest.approx(optimum, rel=1e-7)


def test_program_without_a_solution_is_given_up_soon():
    problem = cs.ConeProgram([1, 0, 0], [[1, 0, 0], [0, 1, 0]], [1, 2], [3])
    result = cs.solve(problem, "quasi_newton")
    assert (result.status, result.iterations < 15) == ("numerical_error", True)
    assert cs.solve(problem).status == "infeasible"


def test_warm_start(planted_cone_program):
    problem, _ = planted_cone_program(0, [5] * 20, 50)
    first = cs.solve(problem, "quasi_newton")
    assert cs.solve(problem, "quasi_newton", start=first).iterations == 0
    moved = cs.ConeProgram(problem.c, problem.A, 1.001 * problem.b, problem.cones)
    again = cs.solve(moved, "quasi_newton", start=first)
    assert again.objective == pytest.approx(1.001 * first.objective, rel=1e-7)
    assert again.inner_iterations < first.inner_iterations


def test_a_poor_start_costs_no_step(planted_cone_program):
    problem, _ = planted_cone_program(0, [5] * 20, 50)
    cold, poor = (cs.solve(problem, "quasi_newton", start=x) for x in (None, -100 * np.ones(100)))
    assert poor.inner_iterations == cold.inner_iterations


def test_large_sparse_program_is_refused():
    n = 20_000
    with pytest.raises(cs.InvalidProblem, match="densely"):
        cs.solve(cs.ConeProgram(np.ones(n), sp.eye_array(n), np.ones(n), [1] * n), "quasi_newton")


def test_auto_solves_a_full_sparse_program_that_is_too_large_to_store(
    planted_cone_program, monkeypatch
):
    monkeypatch.setattr("conesolve.complementarity.methods.quasi_newton._MOST_ENTRIES", 100)
    given, optimum = planted_cone_program(0, [3] * 8, 12)
    result = cs.solve(cs.ConeProgram(given.c, sp.csr_array(given.A), given.b, given.cones))
    assert result.status == "solved"
    assert result.objective == pytest.approx(optimum, rel=1e-6)
