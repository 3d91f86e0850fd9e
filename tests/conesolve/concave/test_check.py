from dataclasses import replace

import numpy as np
import pytest

import conesolve as cs
from conesolve import certify


@pytest.fixture(scope="module", params=[1e-9, 1.0, 1e9])
def solved(request):
    """Return an ellipse with a local minimum at (2, 0) and the global one at (-2, 0)."""
    problem = cs.ConcaveProgram(
        lambda x: -((x[0] - 0.1) ** 2) - x[1] ** 2,
        [lambda x: request.param * (x[0] ** 2 / 4 + x[1] ** 2 - 1)],
        [-3, -3],
        [3, 3],
    )
    return problem, cs.solve(problem)


def claiming(problem, result, x):
    value = problem.objective(np.asarray(x, float))
    return replace(result, x=np.asarray(x, float), objective=value, lower_bound=value)


def test_the_answer_passes(solved):
    assert cs.verify(*solved).passed


@pytest.mark.parametrize(
    "change",
    [
        {"x": np.zeros(2)},
        {"x": np.zeros(3)},
        {"x": np.full(2, np.nan)},
        {"objective": -5.0},
        {"lower_bound": -4.5},
        {"lower_bound": -4.3},
        {"lower_bound": np.nan},
        {"lower_bound": -np.inf},
        {"status": cs.Status.UNBOUNDED},
        {"status": cs.Status.INFEASIBLE},
        {"status": cs.Status.INFEASIBLE, "certificate": np.array([[3.0, 0], [-3, 0], [0, 3]])},
    ],
)
def test_a_tampered_result_fails(solved, change):
    problem, result = solved
    assert not cs.verify(problem, replace(result, **change)).passed


def test_a_loose_tolerance_does_not_excuse_an_infeasible_point(solved):
    check = cs.verify(solved[0], claiming(*solved, [-2 - 1e-6, 0]), tol=1e-2)
    assert check.residuals["feasibility"] > 1


@pytest.mark.parametrize("interior", [np.zeros(2), np.full(2, 50.0), None])
def test_a_local_minimum_passed_off_as_global_is_refuted(solved, interior):
    result = replace(claiming(*solved, [2, 0]), interior=interior)
    check = cs.verify(solved[0], result)
    assert check.residuals["gap"] == check.residuals["feasibility"] == 0
    assert check.residuals["lower_bound"] == pytest.approx(2.1**2 - 1.9**2, abs=1e-2)


def test_a_refuted_bound_is_withdrawn(solved):
    claim = claiming(*solved, [2, 0])
    result = certify(claim, cs.verify(solved[0], claim))
    assert (result.status, result.lower_bound) == ("inaccurate", -np.inf)
    assert "below the lower bound" in result.message


def test_a_bound_just_too_high_is_refuted(solved):
    angle = 0.01
    assert not cs.verify(solved[0], claiming(*solved, [-2 * np.cos(angle), np.sin(angle)])).passed


def test_a_plain_result_has_no_bound_and_fails(solved):
    problem, result = solved
    assert not cs.verify(problem, cs.Result(status=cs.Status.SOLVED, x=result.x)).passed


def test_tangents_of_a_nonconvex_constraint_prove_nothing():
    problem = cs.ConcaveProgram(lambda x: x[0], [lambda x: 1 - x @ x], [-2, -2], 2)
    result = cs.ConcaveResult(status="infeasible", x=np.zeros(2), certificate=np.zeros((1, 2)))
    assert not cs.verify(problem, result).passed


def test_a_bound_for_a_convex_objective_fails():
    problem = cs.ConcaveProgram(lambda x: x @ x, [], [-1, -1], 1)
    result = cs.ConcaveResult(status="solved", x=np.zeros(2), objective=0.0, lower_bound=0.0)
    assert cs.verify(problem, result).residuals["concavity"] == np.inf


def test_check_derivatives_names_the_wrong_gradient():
    def g(x):
        return x @ x - 1

    gradients = [lambda x: 2 * x, None, lambda x: x]
    check = cs.check_derivatives(cs.ConcaveProgram(sum, [g] * 3, [0, 0], 1, gradients=gradients))
    assert [name for name, error in check.residuals.items() if error > 1e-5] == ["gradients[2]"]


@pytest.mark.parametrize("seed", range(20))
def test_errors_of_distant_differences_prove_no_emptiness(seed):
    rng = np.random.default_rng(seed)
    axes = np.linalg.qr(rng.standard_normal((2, 2)))[0]
    problem = cs.ConcaveProgram(
        sum, [lambda x: np.linalg.norm(x @ axes * [1, 1e4]) - 1], [-np.inf] * 2, None
    )
    points = (1e9 * rng.standard_normal((6, 2)) * [1, 1e-4]) @ axes.T
    result = cs.ConcaveResult(status="infeasible", x=np.zeros(2), certificate=points)
    assert not cs.verify(problem, result).passed
