import numpy as np
import pytest

import conesolve as cs
from conesolve.semi_infinite.subproblem.solvers import NEWTON_SOLVERS, PEERS

TANGENT = 0.3**0.5


def assert_solved(result, optimum, accuracy=1e-7):
    assert result.status == "solved", result.message
    assert result.objective == pytest.approx(optimum, rel=accuracy, abs=accuracy)
    assert result.lower_bound == pytest.approx(optimum, rel=accuracy, abs=accuracy)


def chebyshev(degree):
    """The best approximation of t^degree on [-1, 1] by lower powers misses by 2^(1 - degree)."""

    def a(t):
        powers = np.vander(t - 3 * (t > 1.5), degree)
        return np.column_stack([np.ones(t.size), powers * np.sign(1.5 - t)[:, None]])

    def b(t):
        return (t - 3 * (t > 1.5)) ** degree * np.sign(1.5 - t)

    return cs.SemiInfiniteProgram(np.eye(degree + 1)[0], a, b, [(-1, 1), (2, 4)], free=degree + 1)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("cones", "free"), [([4], 0), ([3, 1, 2, 1], 2), ([], 3)])
def test_planted_solution(planted, method, seed, cones, free):
    problem, optimum = planted(seed, cones, free)
    result = cs.solve(problem, method)
    assert_solved(result, optimum)
    assert result.spectral_values.shape == (len(cones), 2)


@pytest.mark.parametrize("dim", [2, 3])
def test_planted_solution_on_a_box(planted, dim):
    problem, optimum = planted(1, [3, 1], 2, dim)
    assert_solved(cs.solve(problem), optimum)


def test_newton_step_gives_the_active_index_and_multiplier_at_once(tangent):
    result = cs.solve(tangent)
    assert (result.method, result.iterations) == ("newton_exchange", 0)
    assert result.active_indices == pytest.approx([0.3], abs=1e-10)
    assert result.multipliers == pytest.approx([1], abs=1e-10)
    assert_solved(result, TANGENT, 1e-12)


def test_spectral_values_and_offset(method):
    # The least head with tail'(cos t, sin t) >= 2 on [0, pi / 2] has the tail (2, 2).
    def a(t):
        return np.column_stack([0 * t, np.cos(t), np.sin(t)])

    problem = cs.SemiInfiniteProgram(
        [1, 0, 0], a, lambda t: 0 * t + 2, [(0, np.pi / 2)], [3], offset=5
    )
    result = cs.solve(problem, method)
    assert_solved(result, 5 + 8**0.5)
    assert result.spectral_values == pytest.approx(np.array([[0, 2 * 8**0.5]]), abs=1e-7)


def test_an_ill_conditioned_basis(method):
    assert_solved(cs.solve(chebyshev(12), method), 2.0**-11, 2e-8)


def test_numerically_dependent_columns_give_no_false_bound():
    def fit(basis):
        def a(t):
            return np.column_stack([np.ones(t.size), basis(t % 2) * np.sign(1.5 - t)[:, None]])

        def b(t):
            return abs(t % 2 - 0.4) * np.sign(1.5 - t)

        return cs.solve(cs.SemiInfiniteProgram(np.eye(9)[0], a, b, [(0, 1), (2, 3)], free=9))

    exact, blurred = (fit(lambda t, shift=shift: np.vander(t + shift, 8)) for shift in (-0.5, 10))
    assert exact.status == "solved"
    assert blurred.lower_bound <= exact.objective + 1e-7


def test_only_the_explicit_method_drops_points(tangent):
    explicit, implicit = (
        cs.solve(tangent, f"{name}_exchange") for name in ("explicit", "implicit")
    )
    assert implicit.largest_subproblem == 3 + implicit.iterations > 8
    assert explicit.largest_subproblem <= 4
    assert (np.diff([row["objective"] for row in explicit.history]) > 0).all()  # Lemma 3.1


@pytest.mark.parametrize("subproblem", ["clarabel", "smoothing_newton"])
def test_dropping_does_not_cycle_on_a_degenerate_problem(subproblem):
    # Only x_0 >= 0 has a multiplier, so each cut of the disc around (3, 3) would be dropped.
    def a(t):
        disc = t < 7
        return np.column_stack([~disc, np.cos(t) * disc, np.sin(t) * disc])

    def b(t):
        return (3 * np.cos(t) + 3 * np.sin(t) - 0.1) * (t < 7)

    problem = cs.SemiInfiniteProgram([1, 0, 0], a, b, [(0, 2 * np.pi), (8, 9)], free=3)
    result = cs.solve(problem, "explicit_exchange", subproblem=subproblem, max_iter=60)
    assert_solved(result, 0)
    assert np.linalg.norm(result.x[1:] - 3) <= 0.1 + 1e-8


@pytest.mark.parametrize("subproblem", [*NEWTON_SOLVERS, *PEERS])
def test_each_subproblem_solver(planted, subproblem):
    if subproblem in PEERS:
        pytest.importorskip(subproblem)
    problem, optimum = planted(0, [1, 3], 1)
    result = cs.solve(problem, "explicit_exchange", subproblem=subproblem, tol=1e-6)
    assert_solved(result, optimum, 1e-5)
    assert result.handed_over <= result.iterations


def test_warm_starts_save_steps_and_keep_the_iterates(planted):
    saved = 0
    for seed in range(5):
        problem, _ = planted(seed, [4], 0)
        cold, warm = (cs.solve(problem, "explicit_exchange", warm_start=w) for w in (False, True))
        assert warm.iterations == cold.iterations
        assert warm.x == pytest.approx(cold.x, abs=1e-6)
        saved += cold.inner_iterations - warm.inner_iterations
    assert saved > 0


def test_starting_points_follow_the_seed(tangent):
    def first(**options):
        return cs.solve(tangent, "explicit_exchange", max_iter=0, **options).x.tolist()

    assert first() == first() != first(seed=2)
    assert first(start=[0, 1]) == pytest.approx([0, 1], abs=1e-9)


def test_an_earlier_result_is_a_start(tangent, method):
    assert cs.solve(tangent, method, start=cs.solve(tangent, "explicit_exchange")).iterations == 0


def test_limits_return_a_point_and_a_valid_bound(tangent):
    result = cs.solve(tangent, "explicit_exchange", max_iter=2)
    assert (result.status, result.iterations) == ("iteration_limit", 2)
    assert TANGENT - 0.1 < result.lower_bound < TANGENT
    assert result.violation == pytest.approx(cs.measures(tangent, result)["primal_abs"], rel=0.5)
    assert cs.solve(tangent, "explicit_exchange", callback=lambda row: True).iterations == 0


def test_time_limit(method):
    assert cs.solve(chebyshev(8), method, time_limit=0).status == "time_limit"


def test_a_grid_is_solved_only_if_the_check_passes(above, tangent):
    coarse = cs.solve(tangent, "uniform_grid", points=5)
    assert coarse.status == "inaccurate"
    assert coarse.objective == pytest.approx(0.8 * 0.5 + 0.2 * 0.5**0.5)
    assert_solved(cs.solve(above([1], np.exp), "uniform_grid", points=2), np.e)


@pytest.mark.parametrize(
    "weight",
    [lambda t: 1e9 + 0 * t, lambda t: 1e-9 + 0 * t, lambda t: 10 ** (16 * t - 8), np.square],
)
@pytest.mark.parametrize("name", ["auto", "explicit_exchange"])
def test_scaled_rows(tangent, name, weight):
    def a(t):
        return tangent.a(t) * weight(t)[:, None]

    problem = cs.SemiInfiniteProgram(
        tangent.c, a, lambda t: np.sqrt(t) * weight(t), [(0, 1)], [], 2
    )
    assert_solved(cs.solve(problem, name), TANGENT)


@pytest.mark.parametrize(("columns", "size"), [([1e-7, 1e7], 1), ([1, 1], 1e-9), ([1, 1], 1e9)])
def test_scaled_variables(tangent, method, columns, size):
    c, b = tangent.c * columns / size, lambda t: size * np.sqrt(t)
    problem = cs.SemiInfiniteProgram(c, lambda t: tangent.a(t) * columns, b, [(0, 1)], free=2)
    assert_solved(cs.solve(problem, method), TANGENT, 2e-6)


@pytest.mark.parametrize(
    ("c", "b", "optimum"),
    [
        ([1, 1 / 2, 1 / 3], lambda t: 1 + t - t * t, 7 / 6),  # active on all of T
        ([1], lambda t: np.minimum(np.sin(3 * t), 0.5), 0.5),  # active on a stretch
        ([1, 0.3, 0.09], np.tan, np.tan(0.3)),  # unbounded on every set without t = 0.3
        ([1, 0.5], lambda t: -abs(t - 0.4321), -0.0679),  # a kink
        ([0, 0], np.sin, 0),
    ],
)
def test_degenerate_problems(above, method, c, b, optimum):
    assert_solved(cs.solve(above(c, b), method), optimum)


@pytest.mark.parametrize(
    ("a", "b", "optimum"),
    [
        (lambda t: -np.sin(np.pi * (t + 1)), lambda t: t * (t - 1), -0.25),
        (lambda t: np.sin(np.pi * t), lambda t: t * (t - 1), -0.25),
        (lambda t: t * (1 - t), lambda t: np.sin(np.pi * t), 4),
        (lambda t: 1 - np.cos(t), lambda t: t * t / 2, 0.5 / (1 - np.cos(1))),
    ],
)
def test_rounding_noise_in_a_vanishing_row_is_no_constraint(scalar, method, a, b, optimum):
    assert_solved(cs.solve(scalar(1, a, b), method), optimum)


def spike(t):
    return 2 * np.exp(-(((t - 0.61803) / 2e-4) ** 2))


@pytest.mark.parametrize(
    ("c", "a", "b", "optimum"),
    [
        (1, lambda t: t - 0.5, lambda t: 1.0, np.inf),
        (1, lambda t: t, lambda t: 1.0, np.inf),
        (1, lambda t: 1 - spike(t), lambda t: 0.1, np.inf),
        (1, lambda t: t + 1e-10, lambda t: 1.0, 1e10),
        (-1, lambda t: 1.0, np.sin, -np.inf),
        (-1, lambda t: -np.sin(np.pi * (t + 1)), lambda t: -1.0, -np.inf),
        (-1, lambda t: 1 - spike(t), lambda t: -1.0, -1),
        (-1, lambda t: t - 1e-10, lambda t: -1.0, -1e10),
    ],
)
def test_infeasible_unbounded_and_nearly_so(scalar, method, c, a, b, optimum):
    result = cs.solve(scalar(c, a, b), method)
    assert result.status == {np.inf: "infeasible", -np.inf: "unbounded"}.get(optimum, "solved")
    assert result.objective == pytest.approx(optimum)


def test_a_ray_comes_with_a_feasible_point(above, method):
    result = cs.solve(above([1, 0.5, 0.2], np.tan), method)  # no measure has these moments
    t = np.linspace(0, 1, 1001)
    assert result.status == "unbounded"
    assert result.certificate @ [1, 0.5, 0.2] < 0 <= np.polyval(result.certificate[::-1], t).min()
    assert (np.polyval(result.x[::-1], t) >= np.tan(t) - 1e-8).all()


def test_an_infeasible_problem_with_a_ray_is_infeasible(method):
    def a(t):
        return np.column_stack([t - 0.5, 0 * t])

    problem = cs.SemiInfiniteProgram([1, -1], a, np.exp, [(0, 1)], free=2)
    assert cs.solve(problem, method).status == "infeasible"
