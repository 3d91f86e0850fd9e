from dataclasses import replace

import numpy as np
import pytest

import conesolve as cs


def failing(problem, result):
    check = cs.verify(problem, result)
    return {name for name, value in check.residuals.items() if not value <= check.tol}


@pytest.mark.parametrize(
    ("field", "change", "residual"),
    [
        ("x", lambda x: x - [1e-7, 0], "violation"),
        ("x", lambda x: x + np.array([1e-7, 0]), "gap"),
        ("x", lambda x: x + 1e-3 * np.array([0.3, -1]), "violation"),
        ("x", lambda x: x * np.nan, "shape"),
        ("x", lambda x: x[:1], "shape"),
        ("objective", lambda value: value - 1e-7, "objective"),
        ("lower_bound", lambda value: value + 1e-7, "lower_bound"),
        ("multipliers", lambda nu: nu * (1 + 1e-6), "z_in_cone"),
        ("multipliers", lambda nu: -nu, "multipliers"),
        ("multipliers", lambda nu: nu * np.nan, "multipliers"),
        ("multipliers", lambda nu: nu[:0], "shape"),
        ("active_indices", lambda t: t + 1e-6, "z_in_cone"),
        ("active_indices", lambda t: t + 1, "shape"),
        ("status", lambda _: cs.Status.INFEASIBLE, "certificate"),
        ("status", lambda _: cs.Status.UNBOUNDED, "certificate"),
    ],
)
def test_a_tampered_result_fails(tangent, field, change, residual):
    result = cs.solve(tangent)
    assert not failing(tangent, result)
    assert residual in failing(tangent, replace(result, **{field: change(getattr(result, field))}))


def test_a_plain_result_proves_no_optimum(tangent):
    plain = cs.Result(status=cs.Status.SOLVED, x=cs.solve(tangent).x)
    assert failing(tangent, plain) == {"z_in_cone", "gap", "shape", "shape_of_multipliers"}


def test_a_point_outside_its_cone_fails():
    problem = cs.SemiInfiniteProgram(
        [0, 0], lambda t: np.zeros((t.size, 2)), np.negative, (0, 1), [2]
    )
    result = cs.Result(status=cs.Status.SOLVED, x=np.array([1, 1 + 1e-6]))
    assert failing(problem, result) == {"x_in_cone"}


@pytest.mark.parametrize(("rows", "cost", "size"), [(1e-10, 1, 1), (1, 1e-10, 1), (1, 1e9, 1e-9)])
def test_small_data_hides_no_error(tangent, rows, cost, size):
    problem = cs.SemiInfiniteProgram(
        cost * tangent.c,
        lambda t: rows * tangent.a(t),
        lambda t: rows * size * t**0.5,
        (0, 1),
        [],
        2,
    )
    assert cs.solve(problem, "uniform_grid", points=5).status == "inaccurate"
    result = cs.solve(problem)
    assert result.status == "solved"
    assert "gap" in failing(problem, replace(result, x=1.001 * result.x))


def test_a_ray_that_a_narrow_peak_stops_fails(scalar):
    result = cs.solve(scalar(-1, lambda t: 1.0, lambda t: -1e3))
    stopped = scalar(-1, lambda t: 1 - 2 * np.exp(-(((t - 0.618) / 1e-4) ** 2)), lambda t: -1e3)
    assert result.status == "unbounded"
    assert failing(stopped, replace(result, x=np.zeros(1))) == {"certificate"}


def test_a_ray_without_a_feasible_point_fails(scalar):
    problem = scalar(-1, lambda t: 1.0, np.sin)
    assert failing(problem, replace(cs.solve(problem), x=np.zeros(1))) == {"violation"}


def test_a_farkas_measure_must_cancel(scalar):
    problem = scalar(1, lambda t: t - 0.5, lambda t: 1.0)
    result = replace(cs.solve(problem), active_indices=np.array([0.0, 1.0]))
    assert not failing(problem, replace(result, multipliers=np.ones(2)))
    assert failing(problem, replace(result, multipliers=np.array([1, 1 + 1e-6])))
