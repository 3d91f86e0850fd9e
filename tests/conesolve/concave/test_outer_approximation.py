import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.linalg import norm

import conesolve as cs

POLE = np.array([0.3, -0.2])
FURTHEST = -((1 + norm(POLE)) ** 2)
FREE = [-np.inf] * 2


def away(x):
    return -(norm(x - POLE) ** 2)


def disc(x):
    return x @ x - 1


def over_disc(f=away, g=disc, **more):
    return cs.ConcaveProgram(f, [g], [-2, -2], [2, 2], **more)


def mapped(change):
    return cs.ConcaveProgram(lambda x: away(change(x)), [lambda x: disc(change(x))], FREE, None)


KNOWN = {
    "disc": (over_disc(), FURTHEST),
    "gradient given": (over_disc(gradients=[lambda x: 2 * x]), FURTHEST),
    "no bounds": (mapped(lambda x: x), FURTHEST),
    "huge bounds": (cs.ConcaveProgram(away, [disc], [-1e20] * 2, 1e30), FURTHEST),
    "far from zero": (mapped(lambda x: x - 1e5), FURTHEST),
    "tiny": (mapped(lambda x: 1e6 * (x - 0.5)), FURTHEST),
    "vast": (mapped(lambda x: x / 1e8), FURTHEST),
    "uneven": (mapped(lambda x: x * [1e-3, 1e3] - 3), FURTHEST),
    "flat": (over_disc(g=lambda x: (x @ x) ** 3 - 1), FURTHEST),
    "undefined outside": (over_disc(g=lambda x: -math.log(2 - x @ x)), FURTHEST),
    "norm objective": (over_disc(f=lambda x: -norm(x - POLE)), -1 - norm(POLE)),
    "exponential objective": (over_disc(f=lambda x: -math.exp(x.sum())), -math.exp(2**0.5)),
    "piecewise objective": (over_disc(f=lambda x: min(x[0], 2 * x[1])), -2),
    "constant objective": (over_disc(f=lambda x: 3), 3),
    "kinks of a sum": (over_disc(g=lambda x: abs(x).sum() - 1), -(1.3**2 + 0.2**2)),
    "kinks of a maximum": (over_disc(g=lambda x: abs(x).max() - 1), -(1.3**2 + 1.2**2)),
    "rough near an axis": (
        cs.ConcaveProgram(
            lambda x: x @ [1, 0.1, 0.2], [lambda x: sum(abs(x) ** 1.2) - 1], [-2] * 3, 2
        ),
        -norm([1, 0.1, 0.2], 6),
    ),
    "one variable": (cs.ConcaveProgram(lambda x: -abs(x - 0.3), [disc], [-4], [7]), -1.3),
    "thin lens": (
        cs.ConcaveProgram(lambda x: x[1], [disc, lambda x: disc(x - [2 - 1e-6, 0])], FREE, None),
        -math.sqrt(1e-6 - 0.25e-12),
    ),
    "dependent equations": (
        cs.ConcaveProgram(
            lambda x: away(x[:2]), [disc], None, None, A=[[0, 0, 1], [0, 0, 2]], b=[0.6, 1.2]
        ),
        -((0.8 + norm(POLE)) ** 2),
    ),
    "fixed variable": (cs.ConcaveProgram(away, [disc], [-2, 0.6], [2, 0.6]), -(1.1**2 + 0.8**2)),
    "single point": (cs.ConcaveProgram(away, [disc], [0, 0], [0, 0]), -0.13),
    "roots at the bounds": (
        cs.ConcaveProgram(
            lambda x: math.sqrt(x[0]) + 2 * math.sqrt(x[1]), [lambda x: 1 - x.sum()], [0, 0], 2
        ),
        1,
    ),
    "steep at the bounds": (
        cs.ConcaveProgram(
            lambda x: x**0.1 @ np.arange(1, 16), [], [0] * 15, 1, G=-np.ones((1, 15)), h=[-2.5]
        ),
        3 + 3 * 0.5**0.1,
    ),
    "concave only within the bounds": (cs.ConcaveProgram(lambda x: sum(x**3), [], [-1] * 3, 0), -3),
}


@pytest.mark.parametrize("name", KNOWN)
def test_bounds_bracket_the_closed_form(name, method, assert_brackets):
    problem, optimum = KNOWN[name]
    result = cs.solve(problem, method)
    assert_brackets(result, optimum)
    assert all(g(result.x) <= 0 for g in problem.constraints)
    assert (problem.lb <= result.x).all()
    assert (result.x <= problem.ub).all()


@given(st.integers(1, 5), st.integers(0, 10**6), st.booleans())
def test_degenerate_polytopes_against_every_vertex(all_vertices, assert_brackets, n, seed, scaled):
    rng = np.random.default_rng(seed)
    G = np.vstack([rng.integers(-2, 3, (6, n)), np.eye(n), -np.eye(n)])
    h = np.concatenate([rng.integers(-1, 4, 6), rng.integers(1, 3, n), rng.integers(0, 2, n)])
    root = rng.standard_normal((rng.integers(n + 1), n))
    f = cs.Quadratic(-root.T @ root, rng.integers(-2, 3, n))
    units, weights = 10.0 ** (scaled * rng.integers(-3, 4, n)), 10.0 ** rng.integers(-6, 7, h.size)
    restated = cs.Quadratic(units[:, None] * f.P * units, units * f.c)
    rows = weights[:, None] * G * units
    result = cs.solve(cs.ConcaveProgram(restated, [], None, None, G=rows, h=weights * h))
    corners = all_vertices(G, h.astype(float))
    if len(corners):
        assert_brackets(result, f(corners).min())
    else:
        assert result.status == "infeasible"


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_scaling_a_constraint_changes_nothing(method, factor):
    def lens(scale):
        constraints = [lambda x: scale * disc(x - 1), lambda x: disc(x - [1.5, 0.7])]
        return cs.solve(cs.ConcaveProgram(away, constraints, FREE, None), method)

    plain, scaled = lens(1), lens(factor)
    assert scaled.status == plain.status == "solved"
    assert scaled.iterations == plain.iterations
    np.testing.assert_allclose(scaled.x, plain.x, atol=1e-7)


def test_first_iterates_follow_the_papers_formulas():
    vertex = np.array([-2.0, 2.0])
    cutting = cs.solve(over_disc(), "cutting_plane")
    supporting = cs.solve(over_disc(), "supporting_hyperplane")
    np.testing.assert_allclose(cutting.iterates[0], [vertex, vertex / 8])  # lambda = 7 / 8
    np.testing.assert_allclose(supporting.iterates[0], [vertex, vertex / norm(vertex)])
    for result, side in ((cutting, 9 / 4), (supporting, math.sqrt(2))):
        first_cut = result.planes[-result.iterations]
        np.testing.assert_allclose(first_cut / first_cut[1], [-1, 1, side], rtol=1e-7)


@pytest.mark.parametrize(("choice", "row"), [("extreme", 2), ("arbitrary", 0)])
def test_algorithm_e_takes_the_outermost_active_constraint(choice, row):
    G = np.array([[-1, 1], [-1, 1.5], [-4, 1]])
    problem = cs.ConcaveProgram(away, [], [-2, -2], 2, G=G, h=np.abs(G).sum(axis=1))
    result = cs.solve(problem, "supporting_hyperplane", choice=choice)
    first_cut = result.planes[-result.iterations, :2]
    np.testing.assert_allclose(first_cut / first_cut[1], G[row] / G[row, 1])


def test_pruning_leaves_the_iterates_alone():
    rng = np.random.default_rng(0)
    f = cs.Quadratic(-np.diag(rng.uniform(1, 2, 5)), rng.standard_normal(5))
    ball = cs.Quadratic(2 * np.eye(5), rng.uniform(-0.2, 0.2, 5), -1)
    problem = cs.ConcaveProgram(f, [ball], -2, 2)
    pruned, whole = (
        cs.solve(problem, "supporting_hyperplane", tol=1e-3, prune=prune) for prune in (True, False)
    )
    np.testing.assert_allclose(pruned.iterates, whole.iterates, atol=1e-8)
    assert pruned.vertices < whole.vertices / 2


def test_classical_rule_is_far_off_on_a_flat_constraint_and_is_not_called_solved(method):
    problem = over_disc(g=lambda x: 1e-6 * disc(x))
    result = cs.solve(problem, method, tol=1e-6, stopping="classical")
    assert result.status == "inaccurate"
    assert disc(result.x) > 0.1
    assert result.objective < FURTHEST - 0.1
    assert result.lower_bound <= FURTHEST


def test_bounds_close_in_from_both_sides(method):
    history = cs.solve(over_disc(), method).history
    lower, upper = (np.array([row[k] for row in history]) for k in ("lower_bound", "objective"))
    assert (np.diff(lower) >= 0).all()
    assert (np.diff(upper) <= 0).all()
    assert lower[-1] <= FURTHEST <= upper[-1]


@pytest.mark.parametrize(
    ("limit", "status", "words"),
    [
        ({"max_iter": 0}, "iteration_limit", "max_iter"),
        ({"max_vertices": 10, "handover": False}, "iteration_limit", "vertex limit"),
        ({"callback": lambda row: True}, "iteration_limit", "callback"),
        ({"time_limit": 0}, "time_limit", "time limit"),
    ],
)
def test_a_limit_returns_both_bounds(knapsack, all_vertices, monkeypatch, limit, status, words):
    monkeypatch.setattr("conesolve.core.deadline.GRACE", 1e3)  # however slow the machine
    problem = knapsack(6)
    G, h = problem.inequalities()
    result = cs.solve(problem, **limit)
    assert result.status == status
    assert words in result.message
    assert -np.inf < result.lower_bound < problem.f(all_vertices(G, h)).min() <= result.objective
    assert (G @ result.x <= h + 1e-12).all()


def test_time_running_out_within_a_cut_leaves_the_last_bounds(knapsack, monkeypatch):
    problem, calls = knapsack(8), []

    def f(x):
        calls.append(x)
        return problem.f(x)

    for module in (cs.core.deadline, cs.core.method, cs.core.run, cs.solving):
        monkeypatch.setattr(module, "perf_counter", lambda: len(calls) / 100)
    slow = cs.ConcaveProgram(f, [], problem.lb, problem.ub, G=problem.G, h=problem.h)
    result = cs.solve(slow, "supporting_hyperplane", time_limit=9)
    assert result.status == "time_limit"
    assert len(calls) <= 950
    assert -np.inf < result.lower_bound <= cs.solve(problem).objective <= result.objective


def test_an_earlier_result_gives_the_first_upper_bound():
    earlier = cs.solve(over_disc())
    result = cs.solve(over_disc(), start=earlier)
    assert result.history[0]["objective"] == pytest.approx(earlier.objective, abs=1e-9)
    assert result.status == "solved"


def test_an_interior_start_serves_where_the_search_finds_none(assert_brackets):
    units = np.array([1e-5, 1e5])
    assert_brackets(cs.solve(mapped(lambda x: x * units - 3), start=3.2 / units), FURTHEST)


def test_functions_that_change_their_argument_do_no_harm(assert_brackets):
    def f(x):
        x -= POLE
        return -(x @ x)

    assert_brackets(cs.solve(over_disc(f)), FURTHEST)


@settings(max_examples=12)
@given(st.integers(0, 10**6))
@example(4120)
def test_a_needle_with_no_bounds_is_never_called_empty(assert_brackets, seed):
    rng = np.random.default_rng(seed)
    shape = np.linalg.qr(rng.standard_normal((3, 3)))[0] * 10.0 ** rng.uniform(-1, 4, 3)
    centre, c = rng.standard_normal((2, 3))
    needle = [lambda x: norm((x - centre) @ shape) - 1]
    result = cs.solve(cs.ConcaveProgram(cs.Quadratic(None, c), needle, None, None), tol=1e-2)
    assert_brackets(result, c @ centre - norm(np.linalg.solve(shape, c)), tol=1e-2)
