import numpy as np
import pytest

import conesolve as cs

QP, CONE, CONCAVE = cs.QuadraticProgram, cs.ConeProgram, cs.ConcaveProgram


def lp(objective, rows, bounds=""):
    return f"{objective}\nst\n{rows}\nbounds\n{bounds}\nend".replace(";", "\n")


@pytest.mark.parametrize(
    ("parts", "kind", "optimum", "x"),
    [
        (("max 3 x + 4 y", "[x^2 + y^2] <= 25"), CONE, 25, [3, 4]),
        (("max x + y", "2 x - [x^2 + y^2] >= -1"), CONE, 3, [2, 1]),
        (("max x + y", "[x^2 + 2 x*y + y^2] <= 9; x - y = 1"), CONE, 3, [2, 1]),
        (("max 8 x - [2 x^2]/2 + 1", "[x^2] <= 4"), CONE, 13, [2]),
        (("min t", "[x^2 + y^2 - 4 t^2] <= 0", "x = 6; y = 8"), CONE, 5, [5, 6, 8]),
        (("max t", "[t^2 - x^2] >= 16", "x = 3; -inf <= t <= 0"), CONE, -5, [-5, 3]),
        (("min u + 4 v", "[x^2 - u*v] <= 0", "x = 2"), CONE, 8, [4, 1, 2]),
        (("min u + v", "[u*v] >= 9"), CONE, 6, [3, 3]),
        (("min 2 t + 1", "t + 4 x - [x^2] >= 1", "t free"), QP, -5, [-3, 2]),
        (("max t", "2 t - 4 x + [x^2] = 0", "t free"), QP, 2, [2, 2]),
        (
            ("min s + t", "[x^2] - 4 x - t <= 0; [x^2] - s <= 0", "t free; s free"),
            QP,
            -2,
            [1, -3, 1],
        ),
        (("min t", "[x^2] - 4 x - t <= 0; [x^2] <= 1", "t free"), CONE, -3, [-3, 1]),
        (("min t + x", "[x^2] - 4 x - t <= 0", "t >= -1.75"), CONE, -1.25, [-1.75, 0.5]),
        (("min t + x", "[x^2] - 4 x - t <= 0; t >= -1.75", "t free"), CONE, -1.25, [-1.75, 0.5]),
        (("max t", "t - [x^2] <= 0", "t free; x <= 3"), CONCAVE, 9, [9, 3]),
        (("max [2 x^2]/2 - y", "[x^2 + y^2] - 2 x <= 3"), CONCAVE, 9, [3, 0]),
        (("min x", "[-1 x^2] <= inf; x >= 1"), QP, 1, [1]),
    ],
)
def test_closed_forms(load, solution, parts, kind, optimum, x):
    source = load("a.lp", lp(*parts))
    assert type(source.problem) is kind
    objective, found = solution(source)
    assert objective == pytest.approx(optimum, abs=1e-5)
    assert found == pytest.approx(x, abs=2e-3)


def test_a_row_that_bounds_the_wrong_side_is_no_objective(load):
    problem = load("a.lp", lp("max t", "t - [x^2] >= 0", "t free")).problem
    assert cs.solve(problem).status == "unbounded"


def test_an_empty_ball(load):
    assert cs.solve(load("a.lp", lp("min x", "[x^2] <= -1")).problem).status == "infeasible"


@pytest.mark.parametrize(
    ("row", "bounds"),
    [
        ("[x^2] >= 1", "x free"),
        ("[x^2] = 1", "x free"),
        ("1 <= [x^2 + t^2] <= 2", ""),
        ("[x^2 - t^2] <= 0", "t free"),
        ("[x^2 - t^2] <= 1", ""),
        ("[x^2 - t^2] + x <= 0", ""),
        ("[1e12 x^2 - t^2] <= 1", ""),
        ("[x^2 - t^2 - u^2] <= 0", ""),
        ("[x^2 + x*t - t^2] <= 0", ""),
        ("[x^2 + t*u] <= 0", ""),
        ("[x^2 - t*u] <= 0", "u >= -1"),
        ("[x^2 + 4 x*u + u^2 - t^2] <= 0", ""),
    ],
)
def test_rows_that_are_not_convex(load, row, bounds):
    with pytest.raises(cs.InvalidProblem, match="the quadratic row 'r', which is not convex"):
        load("a.lp", lp("min x", f"r: {row}", bounds))


@pytest.mark.parametrize(("size", "unit"), [(3, 1e-3), (5, 1.0), (8, 1e4), (60, 1.0)])
def test_an_ellipsoid_in_any_unit(load, solution, size, unit):
    rng = np.random.default_rng(size)
    R, c, centre = rng.normal(size=(2 * size, size)), rng.normal(size=size), rng.normal(size=size)
    Q, centre = R.T @ R / size, unit * centre
    square = "".join(f"{Q[i, j]:+.17g} x{i} * x{j} " for i, j in np.ndindex(Q.shape))
    cost, slope = (
        "".join(f"{v:+.17g} x{j} " for j, v in enumerate(u)) for u in (c, -2 * Q @ centre)
    )
    row = f"{slope} + [{square}] <= {unit**2 - centre @ Q @ centre:.17g}"
    source = load("a.lp", lp(f"min {cost}", row, ";".join(f"x{j} free" for j in range(size))))
    step = np.linalg.solve(Q, c)
    expected = centre - unit * step / np.sqrt(c @ step)
    assert solution(source)[1] == pytest.approx(expected, abs=1e-3 * unit)
