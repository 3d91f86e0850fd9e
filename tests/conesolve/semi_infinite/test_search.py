"""Both searches of T, on problems min x with x >= b(t), whose optimum is the maximum of b."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import conesolve as cs

PEAKS = {
    "hat": lambda u: np.maximum(0, 1 - 2 * abs(u)),
    "bell": lambda u: np.exp(-((5 * u) ** 2)),
    "step": lambda u: 1.0 * (abs(u) < 0.5),
}
SURFACES = {
    "corner": (2, lambda t: t[:, 0] - t[:, 1] - 1),
    "face": (2, lambda t: -t[:, 0] - (t[:, 1] - 0.4321) ** 2),
    "ring": (2, lambda t: -((((t - 0.5) ** 2).sum(axis=1) - 0.1) ** 2)),
    "bent ridge": (2, lambda t: -3 * abs(t[:, 1] - t[:, 0] ** 2 - 0.1) - (t[:, 0] - 0.43) ** 2),
    "spike": (2, lambda t: np.exp(-((t - [0.313, 0.777]) ** 2).sum(axis=1) / 2.5e-5) - 1),
    "ridge": (3, lambda t: -abs(t @ [0.37, -1, 0.21]) - ((t[:, ::2] - 0.43) ** 2).sum(axis=1)),
}


def one(t):
    return 1.0


def seen_by_check(problem, x):
    result = cs.Result(status=cs.Status.SOLVED, x=np.array([x]))
    return cs.measures(problem, result)["primal_abs"]


@pytest.mark.parametrize("shape", PEAKS)
@given(centre=st.floats(0, 1), length=st.sampled_from([1e-6, 1.0, 1e4]))
def test_a_peak_a_thousandth_wide_is_resolved(shape, centre, length):
    def b(t):
        u = t / length - centre
        return PEAKS[shape](1000 * u) - abs(np.sin(9 * u)) / 4

    problem = cs.SemiInfiniteProgram([1], lambda t: np.ones((t.size, 1)), b, [(0, length)], [1])
    result = cs.solve(problem)
    assert result.status == "solved"
    assert result.objective == pytest.approx(1, abs=1e-8)
    assert seen_by_check(problem, 1 - 1e-6) == pytest.approx(1e-6, abs=1e-9)


def test_every_local_minimum_is_refined_not_only_the_best_sample(scalar, method):
    def b(t):
        return np.maximum(1 - (t - 0.25) ** 2, 1.000001 - 1e3 * (t - 0.700125) ** 2)

    result = cs.solve(scalar(1, one, b), method)
    assert result.objective == pytest.approx(1.000001, abs=1e-9)
    assert result.active_indices == pytest.approx([0.700125], abs=1e-5)


def test_a_minimum_inside_the_first_cell(above, method):
    result = cs.solve(above([1, 1e-6], np.sqrt), method)
    assert result.objective == pytest.approx(1e-3, rel=1e-4)


def test_a_peak_between_samples_is_not_called_solved_and_more_samples_find_it(scalar):
    def b(t):
        return PEAKS["hat"]((t - 0.500125) / 1e-4)

    assert cs.solve(scalar(1, one, b)).status == "inaccurate"
    assert cs.solve(scalar(1, one, b, samples=40_000)).objective == pytest.approx(1, abs=1e-8)


@pytest.mark.parametrize("name", SURFACES)
def test_maximum_over_a_box(scalar, name):
    dim, b = SURFACES[name]
    problem = scalar(1, one, b, [cs.Box([0] * dim, [1] * dim)])
    result = cs.solve(problem)
    assert result.status == "solved"
    assert result.objective == pytest.approx(0, abs=1e-8)
    assert result.active_indices.shape[1] == dim
    assert seen_by_check(problem, -1e-6) == pytest.approx(1e-6, rel=1e-3)
