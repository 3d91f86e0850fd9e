import numpy as np
import pytest

import conesolve as cs

DISC = "disc.cbf"


def test_a_maximisation_comes_back_in_its_own_sense_and_variables(edited, solution):
    source = edited(DISC)
    objective, x = solution(source)
    assert objective == pytest.approx(10, abs=1e-6)
    assert x == pytest.approx([0, 1.6, 0.8, 8], abs=1e-3)
    assert cs.solve(source.problem).objective == pytest.approx(-10, abs=1e-6)


def test_cones_on_rows_of_free_variables_add_no_variable_for_those(edited):
    problem = edited(DISC).problem
    assert (problem.cones, problem.free, problem.b.size) == ((1, 3, 3), 0, 3)


def test_matrix_variables_and_inequalities(edited, solution):
    source = edited("matrices.cbf")
    objective, x = solution(source)
    assert isinstance(source.problem, cs.NonlinearSDP)
    assert objective == pytest.approx(8, abs=1e-5)
    assert x == pytest.approx([2, 5, 0.5, -0.5, -0.5, 0.5], abs=1e-4)


def complementary_pair(rng, cone, size):
    """Draw a point of a cone, and a point of its dual that is orthogonal to it."""
    some, zero = rng.standard_normal(size), np.zeros(size)
    if cone in ("F", "L="):
        return (some, zero) if cone == "F" else (zero, some)
    if cone in ("L+", "L-"):
        sign = 1 if cone == "L+" else -1
        return sign * np.maximum(some, 0), sign * np.maximum(-some, 0)
    if cone == "Q":
        head = np.linalg.norm(some[1:])
        return np.append(head, some[1:]), np.append(head, -some[1:])
    first = rng.uniform(0.5, 2)
    second = some[2:] @ some[2:] / (2 * first)
    return np.append([first, second], some[2:]), np.append([second, first], -some[2:])


def violation(blocks, vector):
    worst = 0.0
    parts = np.split(vector, np.cumsum([size for _, size in blocks]))
    for (cone, _), v in zip(blocks, parts, strict=False):
        outside = {
            "F": [0],
            "L=": np.abs(v),
            "L+": -v,
            "L-": v,
            "Q": [np.linalg.norm(v[1:]) - v[0]],
            "QR": [v[2:] @ v[2:] - 2 * v[0] * v[1], -v[0], -v[1]],
        }
        worst = max(worst, *outside[cone])
    return worst


@pytest.mark.parametrize("seed", range(24))
def test_a_planted_optimum_is_found_for_any_mix_of_cones(load, seed):
    rng = np.random.default_rng(seed)
    names = ["F", "L=", "L+", "L-", "Q", "QR"]
    variables = [("F", 4), *((cone, 3) for cone in rng.choice(names, 3))]
    rows = [(cone, 3) for cone in rng.choice(names, 4)]
    (x, s), (g, y) = (
        np.hstack([complementary_pair(rng, *block) for block in blocks])
        for blocks in (variables, rows)
    )
    A = rng.standard_normal((g.size, x.size))
    for row in np.flatnonzero(rng.random(g.size) < 0.4):  # rows that can define a variable
        A[row] *= np.arange(x.size) == rng.integers(6)
    sign = rng.choice([-1, 1])
    b, c = g - A @ x, sign * (y @ A + s)
    lines = ["VER", 2, "OBJSENSE", "MIN" if sign > 0 else "MAX", "OBJBCOORD", 1.5]
    for keyword, blocks, size in (("VAR", variables, x.size), ("CON", rows, g.size)):
        lines += [keyword, f"{size} {len(blocks)}", *(f"{cone} {k}" for cone, k in blocks)]
    for keyword, array in (("OBJACOORD", c), ("ACOORD", A), ("BCOORD", b)):
        entries = [" ".join(map(str, [*at, array[tuple(at)]])) for at in np.argwhere(array)]
        lines += [keyword, len(entries), *entries]
    if seed % 3 == 0:  # a matrix variable that nothing uses sends the same cones the other way
        lines += ["PSDVAR", 1, 2]

    source = load("a.cbf", "\n".join(map(str, lines)))
    result = cs.solve(source.problem, "clarabel")
    found = source.variables(result.x)[: x.size]
    assert source.objective(result.objective) == pytest.approx(c @ x + 1.5, abs=1e-4)
    assert c @ found == pytest.approx(c @ x, abs=1e-4)
    assert max(violation(variables, found), violation(rows, A @ found + b)) < 1e-5


def test_a_row_without_variables_still_binds(load):
    text = "VER\n1\nOBJSENSE\nMIN\nVAR\n1 1\nL+ 1\nCON\n2 1\nL= 2\nACOORD\n0\nBCOORD\n1\n1 3\n"
    assert cs.solve(load("a.cbf", text).problem, "clarabel").status == "infeasible"


@pytest.mark.parametrize(
    ("pieces", "message"),
    [
        (("5 4.0\n", ""), "line 39: the file is truncated"),
        (("VER\n3\n", ""), "line 4: a CBF file starts with VER"),
        (("VER\n3", "VER\n9"), "line 4: unsupported: CBF version 9"),
        (("OBJSENSE\nMAX", ""), "has no OBJSENSE"),
        (("MAX", "MOST"), "line 7: expected MIN or MAX"),
        (("4 2", "5 2"), "line 10: 5 variables are declared, but their cones hold 4"),
        (("4 2", "4000000000 2"), "line 10: too large"),
        (("ACOORD\n3", "ACOORD\n99999999999"), "line 30: too large"),
        (("ACOORD\n3", "ACOORD\n4"), "line 35: expected one of the 4 entries of ACOORD"),
        (("ACOORD\n3", "ACOORD\n2"), "line 33: expected a keyword"),
        (("2 2 1.0", "2 4 1.0"), "line 32: variable 4 is not one of 0 to 3"),
        (("2 2 1.0", "2.5 2 1.0"), "line 32: row 2.5 is not one of 0 to 5"),
        (("2 2 1.0", "1 1 1.0"), "line 32: this entry repeats line 31"),
        (("2 2 1.0", "2 2 inf"), "line 32: expected a finite number"),
        (("OBJBCOORD", "OBJSENSE"), "line 26: OBJSENSE appears twice"),
        (("QR 3", "EXP 3"), "line 17: unsupported: exponential cones"),
        (("F 3", "EXP* 3"), "line 12: unsupported: exponential cones"),
        (("QR 3", "@0:POW 3"), "line 17: unsupported: power cones"),
        (("CON\n", "INT\n1\n0\nCON\n"), "line 14: unsupported: integer variables"),
        (("CON\n", "PSDVAR\n1\n100000\nCON\n"), "line 16: too large"),
        (("5 4.0\n", "5 4.0\nCHANGE\n"), "unsupported: a sequence of problems"),
    ],
)
def test_faults_are_named(edited, pieces, message):
    with pytest.raises(cs.InvalidProblem, match=f"disc.cbf.*{message}"):
        edited(DISC, *pieces)


@pytest.mark.parametrize(("cone", "sign"), [("L+", ""), ("L-", "-")])
@pytest.mark.parametrize(("side", "rows"), [("1e20", 0), ("9e19", 1)])
def test_a_huge_side_is_no_constraint(load, cone, sign, side, rows):
    text = (
        f"VER;1;OBJSENSE;MAX;VAR;1 1;L+ 1;CON;1 1;{cone} 1;ACOORD;1;0 0 1;BCOORD;1;0 {sign}{side}"
    )
    assert load("a.cbf", text.replace(";", "\n")).problem.b.size == rows
