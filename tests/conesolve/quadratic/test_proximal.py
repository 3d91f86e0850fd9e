import csv

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import conesolve as cs

both_methods = pytest.mark.parametrize("method", ["proximal_newton", "auto"])


def planted(seed, n, density, decades=0, loose=np.inf):
    """Draw a degenerate program with a singular P in odd units, and give its optimum."""
    rng = np.random.default_rng(seed)
    root, A, G = (
        rng.standard_normal((k, n)) * (rng.random((k, n)) < density) for k in (n // 2, n // 4, n)
    )
    x, state = rng.uniform(0, 2, n), rng.integers(3, size=(2, n))
    x[state[0] > 0] = 0.0
    c = (state[0] == 1) - root.T @ root @ x - rng.standard_normal(len(A)) @ A - (state[1] == 1) @ G
    optimum = 0.5 * np.sum((root @ x) ** 2) + c @ x
    units, a, g = (10 ** rng.uniform(-decades, decades, k) for k in (n, len(A), n))
    rows = (
        a[:, None] * A * units,
        a * (A @ x),
        g[:, None] * G * units,
        g * (G @ x + (state[1] == 0)),
    )
    P = (root * units).T @ (root * units)
    return cs.QuadraticProgram(P, c * units, *rows, lb=0, ub=loose), optimum


@given(
    seed=st.integers(0, 10_000),
    decades=st.sampled_from([0, 2]),
    loose=st.sampled_from([np.inf, 1e12, 1e30]),
)
def test_planted_optimum(seed, decades, loose):
    problem, optimum = planted(seed, 24, 0.2, decades, loose)
    result = cs.solve(problem, "proximal_newton")
    assert result.status == "solved"
    assert result.objective == pytest.approx(optimum, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("density", [1.0, 0.02])
@pytest.mark.parametrize(
    ("callback", "ran"), [(None, "piqp"), (lambda row: False, "proximal_newton")]
)
def test_auto_starts_with_piqp_unless_it_is_watched(density, callback, ran):
    problem, optimum = planted(0, 160, density)
    result = cs.solve(problem, tol=1e-7, callback=callback)
    assert (result.status, result.method) == ("solved", ran)
    assert result.objective == pytest.approx(optimum, rel=1e-6)


def test_multipliers_and_warm_starts():
    problem = cs.QuadraticProgram(
        np.eye(4), [-3, 2, -5, 0], [[0, 0, 0, 2]], [2], [[0, 0, 1, 0]], [1], lb=0, ub=2
    )
    result = cs.solve(problem, "proximal_newton")
    found = np.concatenate([result.x, result.y, result.z, result.z_box])
    assert found == pytest.approx([2, 0, 1, 1, -0.5, 4, 1, -2, 0, 0], abs=1e-6)
    assert cs.solve(problem, "proximal_newton", start=result).iterations == 0
    assert cs.solve(problem, "proximal_newton", start=[9, 9, 9, 9]).status == "solved"
    with pytest.raises(cs.InvalidProblem, match="start"):
        cs.solve(problem, "proximal_newton", start=[1, 2])


@both_methods
@pytest.mark.parametrize(
    ("status", "problem"),
    [
        ("infeasible", cs.QuadraticProgram(np.eye(2), [1, 1], G=[[1, 1], [-1, -1]], h=[0, -1])),
        ("infeasible", cs.QuadraticProgram([[1]], [1], lb=1, ub=0)),
        ("infeasible", cs.QuadraticProgram(np.zeros((2, 2)), [-1, 0], [[0, 1]], [-1], lb=0)),
        ("unbounded", cs.QuadraticProgram(sp.diags_array([1.0, 0.0]), [1, -1], lb=0)),
        ("unbounded", cs.QuadraticProgram([[0]], [1])),
        ("solved", cs.QuadraticProgram(np.zeros((2, 2)), [0, 0])),
        ("solved", cs.QuadraticProgram(np.diag([1e-8, 1e8]), [1, 1], lb=-1e12)),
    ],
)
def test_status_of_odd_programs(method, status, problem):
    assert cs.solve(problem, method).status == status


@both_methods
def test_maros_meszaros(method, public_data):
    folder = public_data("maros_meszaros")
    for row in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        result = cs.solve(cs.read(folder / f"{row['name']}.QPS"), method)
        assert result.status == "solved", row["name"]
        assert result.objective == pytest.approx(float(row["optimum"]), rel=1e-6, abs=1e-6)


def test_columns_of_very_different_size():
    """Find the least nonnegative density with two given moments, which the bounds do not touch."""
    grid = np.linspace(0, 1, 2001)
    A = np.diff([grid**3, grid**5])
    x = np.array([900.0, 500.0]) @ A * 1e6
    problem = cs.QuadraticProgram(sp.eye_array(x.size), np.zeros(x.size), A, A @ x, lb=0)
    result = cs.solve(problem, "proximal_newton", max_iter=60)
    assert result.status == "solved"
    assert result.objective == pytest.approx(x @ x / 2, rel=1e-6)
