from dataclasses import replace

import numpy as np
import pytest

import conesolve as cs


def claim(x, Z, y=(), status=cs.Status.SOLVED, **fields):
    return cs.SemidefiniteResult(status=status, x=np.array(x, float), y=y, Z=Z, **fields)


def test_the_closed_form_solution_passes(disc):
    s = np.sqrt(0.5)
    assert cs.verify(disc, claim([-s, -s], [[s + 0.5, 0.5], [0.5, s - 0.5]]), 1e-12).passed


@pytest.mark.parametrize("field", ["x", "y", "Z", "objective"])
@pytest.mark.parametrize("spoil", [lambda v: v + 1e-3, lambda v: v * np.nan, lambda v: -v])
def test_a_tampered_answer_fails(planted, field, spoil):
    problem = planted(0, "quadratic")[0]
    result = cs.solve(problem)
    assert result.y.size
    assert cs.verify(problem, result).passed
    spoilt = replace(result, **{field: spoil(getattr(result, field))})
    assert cs.verify(problem, spoilt).passed == (
        field == "objective" and np.isnan(spoilt.objective)
    )


def test_a_wrong_shape_or_a_plain_result_fails_without_raising(disc):
    result = cs.solve(disc)
    for changes in ({"x": np.zeros(3)}, {"y": np.zeros(1)}, {"Z": np.eye(3)}, {"Z": None}):
        assert not cs.verify(disc, replace(result, **changes)).passed
    for status in cs.Status:
        assert not cs.verify(disc, cs.Result(status=status, x=result.x)).passed


def test_an_indefinite_multiplier_cannot_certify_the_maximum(disc):
    s = np.sqrt(0.5)
    assert not cs.verify(disc, claim([s, s], [[0.5 - s, 0.5], [0.5, -s - 0.5]])).passed


def test_a_small_phi_does_not_excuse_a_wrong_objective(no_multiplier):
    # At x = -1e-3 this multiplier makes Phi 1e-6, though the objective is 2e-3 too low.
    check = cs.verify(no_multiplier, claim([-1e-3], [[500, -1], [-1, 2e-3]]), 1e-5)
    assert [name for name, r in check.residuals.items() if r > 1e-5] == ["gap"]


@pytest.mark.parametrize("hidden", [False, True])
@pytest.mark.parametrize(
    ("c", "constant", "coefficients", "x"),
    [
        ([0], [[1e9, 0], [0, -1]], [[[0, 0], [0, 1]]], [0]),  # a violation beside a large entry
        ([0], [-1e-9], [[1e-9]], [0]),  # a tiny row
        ([1e-9], [1], [[1]], [5]),  # a tiny objective
        ([1, 1e-8], [0, 1], [[1, 0], [0, 1e-8]], [0, 0]),  # a variable in tiny units
    ],
)
def test_bad_scaling_hides_nothing(as_functions, hidden, c, constant, coefficients, x):
    problem = cs.NonlinearSDP(cs.Quadratic(None, c), cs.AffineMatrix(constant, coefficients), x)
    Z = np.zeros(np.shape(constant))
    Z.flat[0] = len(c) == 2
    assert not cs.verify(as_functions(problem) if hidden else problem, claim(x, Z)).passed


def test_certificates_hold_for_their_own_problem_only(planted, disc):
    for kind in ("infeasible", "unbounded"):
        problem = planted(0, kind)[0]
        result = cs.solve(problem)
        assert cs.verify(problem, result).passed
        assert not cs.verify(planted(0, "linear")[0], result).passed
        assert not cs.verify(problem, replace(result, certificate=None)).passed
    for Z in (-np.eye(2), np.zeros((2, 2)), np.full((2, 2), np.nan)):
        assert not cs.verify(
            disc, claim([0, 0], Z, status="infeasible", certificate=((), Z))
        ).passed


def test_a_ray_needs_a_feasible_point():
    problem = cs.NonlinearSDP(cs.Quadratic(None, [-1]), cs.AffineMatrix([0, -1], [[1, 0]]), [0])
    check = cs.verify(problem, claim([0], [0, 0], status="unbounded", certificate=[1]))
    assert check.residuals["certificate"] == 0
    assert not check.passed
    for method in ("auto", "stabilized_sqsdp", "clarabel"):
        assert cs.solve(problem, method).status == "infeasible"


@pytest.mark.parametrize("angle", [0.0, 0.7])
def test_auto_does_not_diverge_to_close_a_duality_gap(angle):
    # Only x1 = 0 is feasible, but with x2 large enough x1 = -1 is as near to it as one likes.
    Q = np.eye(3)
    Q[:2, :2] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
    last, first, second = (
        Q @ M @ Q.T for M in (np.diag([0, 0, 1]), np.eye(3)[[1, 0, 2]], np.diag([0, 1, 0]))
    )
    X = cs.AffineMatrix(last, [first, second])
    problem = cs.NonlinearSDP(cs.Quadratic(None, [1, 0]), X, [0, 0])
    assert not cs.verify(problem, claim([-1, 1e5], last)).passed
    result = cs.solve(problem, max_iter=40)
    assert result.status != "solved" or abs(result.objective) < 1e-3
