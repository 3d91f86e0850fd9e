"""The check of the general form refutes wrong answers, in any units."""

from dataclasses import replace

import numpy as np
import pytest

import conesolve as cs


def answer(x, indices, multipliers, status=cs.Status.SOLVED, **fields):
    return cs.NonlinearSIPResult(
        status=status,
        x=np.array(x, float),
        active_indices=indices,
        multipliers=multipliers,
        **{"y": np.zeros(0), "bound_multipliers": np.zeros(len(x))} | fields,
    )


@pytest.mark.parametrize("curved", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_verdicts_do_not_depend_on_units(from_kkt, in_units, seed, curved):
    problem, rng = from_kkt(seed, curved)[0], np.random.default_rng(seed)
    right = cs.solve(problem)
    moved = problem.clipped(right.x + 1e-4 * rng.standard_normal(problem.size))
    s, d, w = (10 ** rng.uniform(-9, 9, size) for size in (None, problem.size, 3))

    def restated(x):
        return replace(
            right,
            x=x / d,
            objective=np.nan,
            lower_bound=-np.inf,
            multipliers=[s * own / k for own, k in zip(right.multipliers, w, strict=False)],
            y=s * right.y / w[-1],
            bound_multipliers=s * d * right.bound_multipliers,
        )

    plain = cs.verify(problem, replace(right, x=moved, objective=np.nan, lower_bound=-np.inf))
    other = in_units(problem, s, d, w)
    assert plain.residual > 1e-6
    assert cs.verify(other, restated(moved)).residual > plain.residual / 2
    assert cs.verify(other, restated(right.x))


@pytest.fixture
def tangent(linear):
    """The lowest line above sqrt(t) at t = 1/4, which is 1/4 + t."""
    return cs.NonlinearSIP(
        cs.Quadratic(None, [1, 0.25]), [linear(lambda t: [1, t], np.sqrt)], [0, 0]
    )


@pytest.mark.parametrize(
    ("change", "failing"),
    [
        ({"x": [0.25 - 1e-6, 1]}, "violation"),
        ({"x": [0.25 + 1e-6, 1]}, "gap"),
        ({"multipliers": [[1.000001]]}, "stationarity"),
        ({"multipliers": [[-1.0]]}, "multipliers"),
        ({"active_indices": [[1.5]]}, "shape"),
        ({"bound_multipliers": [0.0]}, "shape"),
        ({"objective": 0.499999}, "objective"),
        ({"lower_bound": 0.500001}, "lower_bound"),
        ({"status": cs.Status.INFEASIBLE}, "certificate"),
        ({"status": cs.Status.UNBOUNDED, "certificate": np.array([-0.3, 1])}, "certificate"),
    ],
)
def test_each_fault_is_named(tangent, change, failing):
    right = answer([0.25, 1], [[0.25]], [[1.0]], objective=0.5, lower_bound=0.5, local=False)
    assert cs.verify(tangent, right)
    assert cs.verify(tangent, replace(right, **change)).residuals[failing] > 1e-7


def test_a_kkt_point_cannot_be_called_global():
    problem = cs.NonlinearSIP(
        lambda x: -(x[0] ** 2), [cs.ForAll(lambda x, t: t * x - 1, (-2, 1))], [0]
    )
    worse = answer([-0.5], [[-2.0]], [[0.5]])
    assert cs.verify(problem, worse)
    assert not cs.verify(problem, replace(worse, local=False))
    assert not cs.verify(problem, replace(worse, lower_bound=-0.25))


def test_diverging_multipliers_hide_no_slope(linear):
    sides = [linear(lambda t, s=s: [s, s], 0) for s in (1, -1)]
    problem = cs.NonlinearSIP(cs.Quadratic(None, [1, 0]), sides, [0, 0], lb=-1)
    assert not cs.verify(problem, answer([0.5, -0.5], [[0.0]] * 2, [[1e12]] * 2))


def test_a_diverging_point_hides_no_violation(linear):
    apart = [linear(lambda t: [1, -1], 1), linear(lambda t: [-1, 1], 0)]
    problem = cs.NonlinearSIP(cs.Quadratic(None, [0, 0]), apart, [0, 0])
    assert not cs.verify(problem, answer([1e12, 1e12], [[], []], [[], []]))


def test_a_cone_multiplier_must_lie_in_the_cone(disk):
    problem = cs.NonlinearSIP(cs.Quadratic(None, [3, 4]), [disk], [0, 0])
    t = np.arctan2(4, 3)
    assert cs.verify(problem, answer([-0.6, -0.8], [[t]], [[[5, 3, 4]]]))
    assert not cs.verify(problem, answer([0.6, 0.8], [[t]], [[[0, 3, 4]]]))


def test_a_wrong_gradient_passes_no_wrong_point():
    loose = cs.ForAll(lambda x, t: t * x - 9, (0, 1))
    problem = cs.NonlinearSIP(lambda x: (x[0] - 1) ** 2, [loose], [0], gradient=lambda x: 2 * x)
    assert not cs.verify(problem, answer([0], [[]], [[]]))
    assert cs.solve(problem).x == pytest.approx([1])
