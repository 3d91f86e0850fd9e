import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs


def planted(seed, n=12, storage="dense", x_unit=1.0, row_units=1.0):
    """A strongly monotone map with every kind of bound, which refuses to be called outside them."""
    rng = np.random.default_rng(seed)
    R, S = rng.standard_normal((2, n, n))
    M, x = R @ R.T / n + S - S.T + np.eye(n), rng.standard_normal(n)
    kind = rng.permutation(n) % 6  # at lb, at ub, between, free, fixed, and at lb with F = 0
    far = np.where(rng.random((2, n)) < 0.5, np.inf, rng.uniform(0.5, 2, (2, n)))
    far[:, kind == 3] = np.inf
    lb = x_unit * np.where(np.isin(kind, (0, 4, 5)), x, x - far[0])
    ub = x_unit * np.where(np.isin(kind, (1, 4)), x, x + far[1])
    y = rng.uniform(0.5, 2, n) * np.array([1, -1, 0, 0, -1, 0])[kind]
    weights = row_units * np.ones(n)

    def F(point):
        assert (lb <= point).all()
        assert (point <= ub).all()
        d = point / x_unit - x
        return weights * (M @ d + d**3 + y)

    def jacobian(point):
        J = weights[:, None] * (M + np.diag(3 * (point / x_unit - x) ** 2)) / x_unit
        return sp.csr_array(J) if storage == "sparse" else J

    return cs.BoxComplementarity(F, lb, ub, None if storage == "none" else jacobian), x * x_unit


@pytest.mark.parametrize("storage", ["dense", "sparse", "none"])
@pytest.mark.parametrize("seed", range(6))
def test_planted_solutions_in_any_units(seed, storage):
    rng = np.random.default_rng(seed)
    x_unit, rows = (10.0 ** rng.uniform(-8, 8), 10.0 ** rng.uniform(-8, 8, 12)) if seed else (1, 1)
    problem, x = planted(seed, storage=storage, x_unit=x_unit, row_units=rows)
    result = cs.solve(problem)
    assert result.status == "solved"
    assert result.x == pytest.approx(x, abs=1e-6 * x_unit)
    assert cs.check_derivatives(problem)
    for j in range(x.size):
        moved = x + 1e-3 * x_unit * np.eye(x.size)[j]
        assert not cs.verify(problem, replace(result, x=moved))


def obstacle(shape, with_jacobian):
    """A membrane under a load that changes sign, between a floor and a ceiling."""
    lines = [
        sp.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(k, k)) * (k + 1) ** 2
        for k in shape
    ]
    L = sp.csr_array(lines[0] if len(shape) == 1 else sp.kronsum(*lines))
    t = np.tile(np.arange(1, shape[0] + 1) / (shape[0] + 1), L.shape[0] // shape[0])
    load, limit = 32 * np.sign(0.5 - t), np.full(t.size, 0.09)
    return cs.BoxComplementarity(
        lambda x: L @ x - load, -limit, limit, (lambda x: L) if with_jacobian else None
    ), t


def test_string_between_obstacles_matches_its_closed_form():
    problem, t = obstacle((9999,), True)
    result = cs.solve(problem)
    # Each parabola of curvature 32 leaves an obstacle at sqrt(0.09 / 16) from a zero of x.
    from_zero = np.minimum(np.abs(t - 0.5), np.minimum(t, 1 - t))
    exact = np.sign(0.5 - t) * (0.09 - 16 * np.maximum(0.075 - from_zero, 0) ** 2)
    assert result.status == "solved"
    assert result.x == pytest.approx(exact, abs=1e-7)


def test_sparse_differences_need_no_dense_jacobian():
    problem, _ = obstacle((50, 50), False)
    tracemalloc.start()
    result = cs.solve(problem)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.status == "solved"
    assert result.x == pytest.approx(cs.solve(obstacle((50, 50), True)[0]).x, abs=1e-8)
    assert peak < 8 * problem.size**2 / 4


def kojima_shindo(x):
    a, b, c, d = x
    return [
        3 * a * a + 2 * a * b + 2 * b * b + c + 3 * d - 6,
        2 * a * a + a + b * b + 10 * c + 2 * d - 2,
        3 * a * a + a * b + 2 * b * b + 2 * c + 9 * d - 9,
        a * a + 3 * b * b + 2 * c + 3 * d - 3,
    ]


@pytest.mark.parametrize(
    ("F", "lb", "ub", "solutions"),
    [
        (kojima_shindo, [0] * 4, None, [[1, 0, 3, 0], [6**0.5 / 2, 0, 0, 0.5]]),
        (lambda x: (x - 1) ** 2 - 1.01, [0], None, [[1 + 1.01**0.5]]),
        (lambda x: [math.log(x[0]) + 3], [0], [5], [[math.exp(-3)]]),
        (lambda x: np.sqrt(x) + np.array([1, -2]), [0, 0], None, [[0, 4]]),
        (lambda x: 1 - np.exp(50 - x), [0], None, [[50]]),
        (lambda x: np.arctan(x - 10), [None], None, [[10]]),
        (lambda x: x + x**3, [0, -1, None], [None, 2, None], [[0, 0, 0]]),
        (lambda x: x - 7, [1, 2], [1, 2], [[1, 2]]),
        (lambda x: [1 - x[1], x[0] - 2], [0, None], [3, None], [[2, 1]]),
        (lambda x: [-1, 1], [-1, -1], [1e15, 1], [[1e15, -1]]),
    ],
)
@pytest.mark.parametrize("start", [None, 0.0])
def test_known_solutions(F, lb, ub, solutions, start):
    result = cs.solve(
        cs.BoxComplementarity(F, lb, ub), start=None if start is None else [start] * len(lb)
    )
    assert result.status == "solved"
    assert any(result.x == pytest.approx(x, rel=1e-6, abs=1e-7) for x in solutions)


@pytest.mark.parametrize("unit", [1e-8, 1.0, 1e8])
@pytest.mark.parametrize(
    "F", [lambda x: [x[0] - x[1] - 1, x[1] - x[0] - 1], lambda x: -1 / (1 + x), lambda x: 0 * x - 1]
)
def test_no_solution_is_never_solved(F, unit):
    problem = cs.BoxComplementarity(lambda x: unit * np.array(F(x)), [0, 0], None)
    result = cs.solve(problem, max_iter=60)
    assert result.status != "solved"
    assert not cs.verify(problem, replace(result, status=cs.Status.SOLVED, x=np.full(2, 1e12)))


def test_warm_start_and_limits():
    problem, _ = planted(0)
    cold = cs.solve(problem)
    assert cs.solve(problem, start=cold).iterations == 0
    assert cs.solve(problem, max_iter=2).status == "iteration_limit"
    assert cs.solve(problem, time_limit=0).status == "time_limit"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((abs, 0, 1), "lb or ub must be a vector"),
        ((abs, [0, 2], 1), r"lb\[1\] = 2 is above"),
        ((abs, [0, 0], [1, 1, 1]), "lb must have 3 entries"),
        ((sum, [0, 0], 1), "F must return 2 numbers"),
        ((lambda x: x * np.nan, [0, 0], 1), "F is not finite"),
        ((abs, [0, 0], 1, lambda x: np.eye(3)), "jacobian must return shape"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(cs.InvalidProblem, match=words):
        cs.solve(cs.BoxComplementarity(*arguments))


def test_a_wrong_jacobian_is_found():
    assert not cs.check_derivatives(cs.BoxComplementarity(np.square, [0, 0], 1, np.diag))


@pytest.mark.parametrize("n", [6, 200])
@pytest.mark.parametrize("seed", range(2))
def test_logarithms_with_solutions_next_to_their_bounds(seed, n):
    x = np.exp(np.random.default_rng(seed).uniform(-20, 1, n))
    M = sp.diags_array([-1.0, 3, -1], offsets=[-1, 0, 1], shape=(n, n))
    result = cs.solve(cs.BoxComplementarity(lambda p: np.log(p / x) + M @ (p - x), 0 * x, None))
    assert result.status == "solved"
    assert result.x == pytest.approx(x, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("F", "jacobian", "x", "right"),
    [
        (lambda x: 1 + np.arctan(x), lambda x: np.diag(1 / (1 + x * x)), 1e9, False),
        (lambda x: 2 + np.cos(x), lambda x: np.diag(-np.sin(x)), 2 * np.pi, False),
        (lambda x: 1 + x, lambda x: [[1e-12]], 1.0, False),
        (lambda x: -np.exp(-x), None, 1e3, False),
        (lambda x: [-math.exp(-x[0])], None, 1e3, False),
        (lambda x: np.minimum(x - 1, 0), None, 1e3, True),
        (lambda x: 1 + np.arctan(x), None, 1e-10, True),
    ],
)
def test_a_flat_stretch_of_the_map_passes_only_a_solution(F, jacobian, x, right):
    result = cs.Result(status=cs.Status.SOLVED, x=np.array([x]))
    assert bool(cs.verify(cs.BoxComplementarity(F, [0], None, jacobian), result)) == right
