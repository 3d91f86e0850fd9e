"""The methods on the general form, against closed forms, quoted values and planted solutions."""

import math

import numpy as np
import pytest
from numpy import cos, exp, inf, pi, sin
from scipy.optimize import minimize
from scipy.special import xlogy

import conesolve as cs

T = (0, 1)
both_methods = pytest.mark.parametrize("method", ["auto", "explicit_exchange"])

# f, g, x0, and the value as it is usually quoted.
WATSON = [
    (
        lambda x: x[0] ** 2 / 3 + x[0] / 2 + x[1] ** 2,
        lambda x, t: (1 - x[0] ** 2 * t**2) ** 2 - x[0] * t**2 - x[1] ** 2 + x[1],
        [-1, -1],
        "0.194466",
    ),
    (
        lambda x: x[0] ** 2 + x[1] ** 2 + x[2] ** 2,
        lambda x, t: x[0] + x[1] * exp(x[2] * t) + exp(2 * t) - 2 * sin(4 * t),
        [1, 1, 1],
        "5.33469",
    ),
    (
        lambda x: exp(x[0]) + exp(x[1]) + exp(x[2]),
        lambda x, t: 1 / (1 + t**2) - (x[0] + x[1] * t + x[2] * t**2),
        [0, 0, 0],
        "4.30118",
    ),
    (
        lambda x: 1.21 * exp(x[0]) + exp(x[1]),
        lambda x, t: t - exp(x[0] + x[1]),
        [0, 0],
        "2.20000",
    ),
]


def cost(*c):
    return cs.Quadratic(None, c)


def solved(problem, method="auto", **options):
    result = cs.solve(problem, method, **options)
    assert result.status == "solved", result.message
    return result


@both_methods
@pytest.mark.parametrize(("f", "g", "x0", "quoted"), WATSON)
def test_watsons_problems_to_the_printed_digits(f, g, x0, quoted, method):
    result = solved(cs.NonlinearSIP(f, [cs.ForAll(g, T)], x0), method)
    assert f"{result.objective:#.6g}" == quoted
    assert g(result.x, np.linspace(0, 1, 100_001)).max() <= 1e-8
    assert result.local
    assert result.lower_bound == -inf
    assert "local" in result.message


@pytest.mark.parametrize(("f", "g", "x0", "quoted"), WATSON)
def test_a_fine_grid_confirms_the_quoted_values(f, g, x0, quoted):
    t = np.linspace(0, 1, 1001)
    grid = {"type": "ineq", "fun": lambda x: -g(x, t)}
    found = minimize(f, x0, method="SLSQP", constraints=grid, tol=1e-12)
    assert f"{found.fun:#.6g}" == quoted


@pytest.mark.parametrize("n", [0, 1, 2, 5, 10, 20])
def test_the_best_polynomial_for_a_pole_outside_the_circle(n):
    def a(t):
        powers = exp(1j * pi * t)[:, None] ** np.arange(n + 1)
        rows = np.zeros((t.size, 3, n + 2))
        rows[:, 0, 0], rows[:, 1, 1:], rows[:, 2, 1:] = 1, powers.real, powers.imag
        return rows

    def b(t):
        values = 1 / (exp(1j * pi * t) - 2)
        return np.column_stack([0 * t, values.real, values.imag])

    x0 = np.zeros(n + 2)
    result = solved(cs.NonlinearSIP(cost(1, *x0[1:]), [cs.ConeForAll(a, b, T)], x0))
    assert result.objective == pytest.approx(1 / (3 * 2**n), rel=1e-9, abs=1e-11)
    assert result.lower_bound == pytest.approx(1 / (3 * 2**n), rel=1e-9, abs=1e-11)
    assert not result.local


@both_methods
def test_the_minimax_line_as_two_constraints(linear, method):
    sides = [linear(lambda t, s=s: [1, s, s * t], lambda t, s=s: s * exp(t)) for s in (1, -1)]
    result = solved(cs.NonlinearSIP(cost(1, 0, 0), sides, [0, 0, 0]), method)
    assert result.x[2] == pytest.approx(np.e - 1)
    assert result.active_indices[0] == pytest.approx([0, 1])
    assert result.active_indices[1] == pytest.approx(np.log(np.e - 1), abs=1e-3)
    assert [weights.sum() for weights in result.multipliers] == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize("curved", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_planted_problems_in_any_units(from_kkt, in_units, seed, curved):
    (problem, optimum), rng = from_kkt(seed, curved), np.random.default_rng(seed)
    s, d, w = (10 ** rng.uniform(-8, 8, size) for size in (None, problem.size, 3))
    result = solved(in_units(problem, s, d, w))
    assert result.objective / s == pytest.approx(optimum, abs=1e-7)
    assert result.local == curved
    assert result.lower_bound / s == (-inf if curved else pytest.approx(optimum, abs=1e-7))


def test_exponential_and_rational_fits():
    def fit(error, x0, index_set):
        sides = [cs.ForAll(lambda x, t, s=s: s * error(x, t) - x[-1], index_set) for s in (1, -1)]
        return solved(cs.NonlinearSIP(lambda x: x[-1], sides, x0)).objective

    exponential = fit(lambda x, t: 1 / (1 + t) - x[0] * exp(x[1] * t), [0, 0, 0], (-0.5, 0.5))
    rational = fit(lambda x, t: exp(t) - (x[0] + x[1] * t) / (1 + x[2] * t), [1, 1, 0, 0], T)
    assert (exponential, rational) == pytest.approx((0.0871596, 0.0042955), abs=1e-7)  # OET2, OET4


def test_each_constraint_has_its_own_index_set(linear):
    constraints = [
        cs.ForAll(lambda x, t: 1 - ((t - 0.3) ** 2).sum(axis=1) - x[0], cs.Box([0, 0], [1, 1])),
        linear(lambda t: [0, 1], lambda t: 2 - (t - 5.7) ** 2, [(-1, 0), (5, 6)]),
    ]
    result = solved(cs.NonlinearSIP(lambda x: x @ x, constraints, [0, 0]))
    assert result.x == pytest.approx([1, 2])
    assert result.active_indices[0] == pytest.approx(np.array([[0.3, 0.3]]), abs=1e-6)
    assert result.active_indices[1] == pytest.approx([5.7], abs=1e-6)
    assert np.concatenate(result.multipliers) == pytest.approx([2, 4])


@pytest.mark.parametrize("quadratic", [True, False])
def test_multipliers_of_bounds_and_dependent_equations(linear, quadratic):
    f = cs.Quadratic(2 * np.eye(4), np.zeros(4)) if quadratic else lambda x: x @ x
    limits = {"lb": [-inf, 0.2, 1, -inf], "ub": [inf, 0.2, inf, inf]}
    A, b = [[0, 0, 1, 1], [0, 0, 2, 2]], [1, 2]
    above = linear(lambda t: [1, t, 0, 0], lambda t: t)
    result = solved(cs.NonlinearSIP(f, [above], np.zeros(4), A=A, b=b, **limits))
    assert result.x == pytest.approx([0.8, 0.2, 1, 0], abs=1e-8)
    assert result.bound_multipliers[[0, 2, 3]] == pytest.approx([0, 2, 0], abs=1e-6)
    assert result.bound_multipliers[1] == pytest.approx(-1.2 if quadratic else -1.6)
    assert result.y @ A == pytest.approx(np.zeros(4), abs=1e-6)


@pytest.mark.parametrize(
    ("f", "x"),
    [
        (lambda x: 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2, [1, 1]),
        (lambda x: x @ x, [0, 0]),
        (lambda x: (exp(x) - 1 - x).sum(), [0, 0]),
        (lambda x: (x[0] + 1e5) ** 2 + sin(x[0] + 1e5) + x[1] ** 2, [-1e5 - 0.450183611, 0]),
        (cs.Quadratic(np.eye(2), [0, 0]), [0, 0]),
    ],
)
def test_no_active_constraint(linear, f, x):
    result = solved(cs.NonlinearSIP(f, [linear(lambda t: [-t, -1], -10)], [-1.2, 1]))
    assert result.x == pytest.approx(x, abs=1e-6)
    assert result.active_indices[0].size == 0


def test_cone_constraints_under_any_objective(disk):
    convex = solved(cs.NonlinearSIP(cost(3, 4), [disk], [0, 0]))
    assert convex.x == pytest.approx([-0.6, -0.8], abs=1e-7)
    assert convex.multipliers[0] == pytest.approx(np.array([[5, 3, 4]]), abs=1e-6)
    concave = solved(cs.NonlinearSIP(cs.Quadratic(-np.diag([1, 2]), [0, 0]), [disk], [0, 0]))
    assert (concave.objective, concave.local) == (pytest.approx(-1), True)


def test_a_saddle_on_a_constraint_is_left():
    outside = cs.ForAll(lambda x, t: t - x @ x, T)
    result = solved(cs.NonlinearSIP(lambda x: x[0] ** 2 + 2 * x[1] ** 2, [outside], [0, 3]))
    assert np.abs(result.x) == pytest.approx([1, 0], abs=1e-7)


def test_a_start_at_which_the_violation_is_stationary():
    outside = cs.ForAll(lambda x, t: t - x @ x, T)
    result = solved(cs.NonlinearSIP(lambda x: x[0] ** 2 + 2 * x[1] ** 2, [outside], [0, 0]))
    assert result.objective == pytest.approx(1)


def test_functions_are_called_only_within_the_bounds():
    def g(x, t):
        assert x.min() >= 0 <= t.min() <= t.max() <= 1
        return x[0] * t - 0.1 * x[1] - 1

    def f(x):
        return -math.sqrt(x[0]) + math.sqrt(x[1]) ** 3 + x[1]

    assert solved(cs.NonlinearSIP(f, [cs.ForAll(g, T)], [-1, 1], lb=0)).x == pytest.approx([1, 0])


def test_a_trial_point_outside_the_domain_of_f_is_no_fault():
    quarter = cs.ForAll(lambda x, t: x[0] * cos(t) + x[1] * sin(t) - 1, (0, pi / 2))
    result = solved(cs.NonlinearSIP(lambda x: -np.log(x).sum(), [quarter], [50, 0.001]))
    assert result.objective == pytest.approx(np.log(2))


def test_a_start_on_the_edge_of_the_domain_is_not_taken_for_stationary():
    problem = cs.NonlinearSIP(lambda x: -np.sqrt(x[0]), [cs.ForAll(lambda x, t: t * x - 4, T)], [0])
    assert solved(problem).x == pytest.approx([4])


def test_rows_whose_size_varies_over_the_index_set(linear):
    fading = linear(lambda t: [exp(-30 * t)], lambda t: exp(-30 * t) * (1 - (t - 0.9) ** 2))
    assert solved(cs.NonlinearSIP(cost(1), [fading], [0])).objective == pytest.approx(1)
    far = linear(lambda t: [exp(-30 * t)], 1)
    assert solved(cs.NonlinearSIP(cost(1), [far], [0])).objective == pytest.approx(exp(30))


def test_dependent_columns_are_solved_right_or_not_called_solved():
    def fit(basis, n):
        sides = [
            cs.LinearForAll(
                lambda t, s=s: np.column_stack([1 + 0 * t, s * basis(t, n - 1)]),
                lambda t, s=s: s * np.sqrt(t),
                T,
            )
            for s in (1, -1)
        ]
        return cs.solve(cs.NonlinearSIP(cost(*np.eye(n + 1)[0]), sides, np.zeros(n + 1)))

    for n in (12, 18):
        right = fit(lambda t, degree: np.polynomial.chebyshev.chebvander(2 * t - 1, degree), n)
        found = fit(np.polynomial.polynomial.polyvander, n)
        assert right.status == "solved"
        assert found.status == "solved" or n > 12
        assert found.status != "solved" or found.objective == pytest.approx(right.objective)


@pytest.mark.parametrize("scale", [1, 1e-9])
def test_infeasible_problems_have_certificates(linear, disk, in_units, scale):
    above, c, x0 = linear(lambda t: [1, t], exp), cost(1, 1), [0, 0]
    narrow = linear(lambda t: [1, 0], lambda t: 1 + 1e-5 - (t - 0.4321) ** 2)
    ball = cs.ForAll(lambda x, t: x @ x - t - 100, T)
    for problem in (
        cs.NonlinearSIP(c, [above, linear(lambda t: [-1, -t], lambda t: -exp(t) - 0.01)], x0),
        cs.NonlinearSIP(c, [linear(lambda t: [t - 0.3, 0], 1)], x0),
        cs.NonlinearSIP(c, [narrow], x0, lb=0, ub=1),
        cs.NonlinearSIP(c, [above], x0, A=[[1, 1], [1, 1]], b=[5, 6]),
        cs.NonlinearSIP(c, [disk], x0, lb=[1.1, -inf]),
        cs.NonlinearSIP(lambda x: exp(x).sum(), [above, ball], x0, ub=1),
    ):
        result = cs.solve(in_units(problem, 1, np.array([scale, 1]), [scale, 1]))
        assert (result.status, result.objective) == ("infeasible", inf)


def test_unbounded_problems_have_rays(linear):
    free = cs.NonlinearSIP(cost(1, 2), [linear(lambda t: [1, t], exp)], [0, 0])
    ray = cs.solve(free).certificate
    assert ray[0] + 2 * ray[1] < 0 <= min(ray[0], ray[0] + ray[1]) + 1e-9

    def with_curvature(bend):
        f = cs.Quadratic(np.diag([1, bend]), [0, -1])
        return cs.solve(cs.NonlinearSIP(f, [linear(lambda t: [t, 1], exp)], [0, 0]))

    assert with_curvature(0).status == "unbounded"
    assert with_curvature(1e-12).objective == pytest.approx(-5e11)


@pytest.mark.parametrize(
    ("f", "g", "words"),
    [
        (lambda x: x @ x, lambda x, t: x @ x + t - 0.5, "may be infeasible"),
        (lambda x: -x[0], lambda x, t: t - x[0], "probably unbounded"),
        (lambda x: -math.exp(x[0]), lambda x, t: t - x[0], "unbounded below"),
    ],
)
def test_a_local_method_claims_nothing_that_it_cannot_prove(f, g, words):
    problem = cs.NonlinearSIP(f, [cs.ForAll(g, T)], [1])
    result = cs.solve(problem)
    assert result.status == "numerical_error"
    assert words in result.message
    assert not cs.verify(problem, result)


def test_starts_limits_and_the_grid():
    f, g, x0, _ = WATSON[0]
    problem = cs.NonlinearSIP(f, [cs.ForAll(g, T)], x0)
    assert solved(problem, start=[1, 2]).x == pytest.approx([-0.75, (1 + 5**0.5) / 2])
    f, g, x0, _ = WATSON[2]
    problem = cs.NonlinearSIP(f, [cs.ForAll(g, T)], x0)
    first = solved(problem)
    assert solved(problem, "explicit_exchange", start=first).iterations == 0
    assert cs.solve(problem, "explicit_exchange", max_iter=1).status == "iteration_limit"
    assert cs.solve(problem, time_limit=0).status == "time_limit"
    grid = cs.solve(problem, "uniform_grid", points=11)
    assert grid.status == "inaccurate"
    assert first.objective - 1e-2 < grid.objective < first.objective


@pytest.mark.parametrize("tiny", [1e-20, 1e-33, 1e-50, 1e-300])
def test_a_tiny_start_or_bound_hides_no_slope(tiny):
    below = cs.ForAll(lambda x, t: t * x[0] - 2, T)
    result = cs.solve(cs.NonlinearSIP(lambda x: (x[0] - 3) ** 2, [below], [0], lb=tiny))
    assert (result.status, result.objective) == ("solved", pytest.approx(1))


@pytest.mark.parametrize(
    ("f", "g", "x0", "x"),
    [
        (lambda x: 9 * x[0] - math.log(x[0]), lambda x, t: x[0] - 5 - t, 4, 1 / 9),
        (lambda x: x[0], lambda x, t: t - 3 - math.log(x[0]), 4, exp(-2)),
        (lambda x: -x[0], lambda x, t: t - 1e6 + math.exp(x[0]), 0, math.log(1e6 - 1)),
    ],
)
def test_the_method_steps_back_where_the_math_module_raises(f, g, x0, x):
    result = cs.solve(cs.NonlinearSIP(f, [cs.ForAll(g, T)], [x0]))
    assert (result.status, result.x[0]) == ("solved", pytest.approx(x))


@pytest.mark.parametrize(
    ("cost", "least"),
    [(lambda u: xlogy(u, u) + 15 * u, -exp(-16)), (lambda u: u - np.sqrt(u), -0.25), (np.sqrt, 0)],
)
@pytest.mark.parametrize("x0", [0, 0.5])
def test_an_infinite_slope_on_a_bound_is_followed(cost, least, x0):
    below = cs.ForAll(lambda x, t: t * x[0] - 1, T)
    problem = cs.NonlinearSIP(lambda x: (x[0] - 2) ** 2 + cost(x[1]), [below], [x0, x0], lb=0)
    result = cs.solve(problem)
    assert (result.status, result.objective) == ("solved", pytest.approx(1 + least, abs=1e-8))
