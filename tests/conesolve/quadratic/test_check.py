from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import conesolve as cs

INF = np.inf


def claim(problem, status="solved", **fields):
    sizes = {"x": problem.size, "y": problem.b.size, "z": problem.h.size, "z_box": problem.size}
    fields = {name: np.zeros(size) for name, size in sizes.items()} | fields
    arrays = {name: np.array(value, float) for name, value in fields.items()}
    return cs.QuadraticResult(status=cs.Status(status), **arrays)


@given(st.integers(0, 10**6), st.integers(0, 8), st.integers(0, 8), st.integers(-6, 6))
def test_a_solution_passes_in_any_units(planted, seed, columns, rows, decade):
    assert cs.verify(*planted(seed, columns=columns, rows=rows, scale=10.0**decade))


@given(st.integers(0, 10**6), st.sampled_from(["x", "y", "z", "z_box", "objective"]))
def test_a_tampered_solution_fails(planted, seed, name):
    problem, solution = planted(seed, rank=8)
    value = getattr(solution, name)
    for wrong in (value + 1e-4, value * np.nan if np.ndim(value) else INF):
        assert np.size(value) == 0 or not cs.verify(problem, replace(solution, **{name: wrong}))


@given(st.integers(0, 10**6), st.sampled_from([0, 3, 10]), st.integers(-6, 6), st.integers(3, 20))
def test_whatever_passes_has_the_optimal_value(planted, seed, columns, decade, steps):
    problem, solution = planted(seed, columns=columns, scale=10.0**decade)
    for method in ("clarabel", "one_cone"):
        result = cs.solve(problem, method, max_iter=steps)
        if cs.verify(problem, result):
            assert result.objective == pytest.approx(solution.objective, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("status", ["solved", "infeasible", "unbounded"])
def test_a_plain_or_misshapen_result_fails(planted, status):
    problem, solution = planted(0)
    assert not cs.verify(problem, cs.Result(status=cs.Status(status), x=solution.x))
    misshapen = replace(solution, status=cs.Status(status), x=np.ones(3), certificate=np.ones(3))
    assert not cs.verify(problem, misshapen)


@pytest.mark.parametrize(
    ("data", "fields"),
    [
        # A gentle slope on a variable that can go far: the optima are -0.5, -1 and -inf.
        (([[1, 0], [0, 1e-18]], [1, -1e-9]), {"x": [-1, 0]}),
        (([[1, 0], [0, 0]], [1, -1e-9], None, None, [[0, 1e-9]], [1]), {"x": [-1, 0]}),
        (([[1, 0], [0, 0]], [1, -1e-9]), {"x": [-1, 0]}),
        # A small violation by a variable that is steep: the optimum is 500.
        (([[1e21]], [0], None, None, None, None, [1e-9]), {}),
        # A multiplier of the wrong sign.
        (([[0]], [-1], None, None, [[-1]], [0], None, 1), {"z": [-1]}),
        # Multipliers that cancel each other and drown the gradient.
        (([[0]], [-1], None, None, [[1e-20]], [1e-20], 0), {"z": [1e40], "z_box": [-1e20]}),
        (([[0, 0], [0, 0]], [1, 1], [[1, -1]] * 2, [0, 0]), {"y": [1e20, -1e20]}),
        # A multiplier of a bound that is not there.
        (([[0]], [1]), {"z_box": [-1]}),
    ],
)
def test_a_wrong_answer_with_small_residuals_fails(data, fields):
    problem = cs.QuadraticProgram(*data)
    assert not cs.verify(problem, claim(problem, **fields))


def test_a_farkas_vector_passes_only_if_there_is_no_point():
    def verdict(coefficient, side):
        G, h = [[-1, -coefficient], [1, 0], [0, -1]], [-side, 0, 0]
        problem = cs.QuadraticProgram(np.eye(2), [0, 0], G=G, h=h)
        return cs.verify(problem, claim(problem, "infeasible", certificate=[1, 1, 0, 0, 0])).passed

    assert verdict(0.0, 1.0)
    assert not verdict(1e-10, 1.0)  # x_2 = 1e10 is feasible
    assert not verdict(0.0, 0.0)


def test_a_ray_passes_only_if_nothing_stops_it():
    def verdict(P=((1, -1), (-1, 1)), **constraints):
        problem = cs.QuadraticProgram(P, [-1, 0], **constraints)
        return cs.verify(problem, claim(problem, "unbounded", certificate=[1, 1])).passed

    assert verdict()
    assert verdict(lb=0, G=[[1, -2]], h=[0])
    assert not verdict(ub=[INF, 1e15])
    assert not verdict(G=[[1e-10, 0]], h=[1])
    assert not verdict(P=np.array([[1, -1], [-1, 1]]) + 1e-10 * np.eye(2))
    assert not verdict(A=[[1, -1], [1, -1]], b=[0, 1])  # no point to start from
