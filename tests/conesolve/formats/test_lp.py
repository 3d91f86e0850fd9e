import pytest
from numpy import inf

import conesolve as cs

MIX = "mix.lp"


def test_a_file_has_its_closed_form_solution(edited, solution):
    source = edited(MIX)
    objective, x = solution(source)
    assert source.names == ("x", "z", "y")
    assert (objective, *x) == pytest.approx((11.5, 2, 0.5, -1), abs=1e-5)


@pytest.mark.parametrize(
    "pieces",
    [
        ("Maximize\n gain:", "MAX", "Subject To\n", "s.t. ", "Bounds", "bound"),
        ("Maximize", "\\* a name *\\\nmaximise", "Subject To", "such that", "x free", "x Free"),
        ("6 x - 2.5 z", "+6x-2.5z", "x ^ 2 + 2 x * y", "x^2+2x*y", "] / 2", "]/2"),
        ("6 x - 2.5 z", "2 x + - 2.5 z + 4 x", "2 x * y", "x * y + y * x", "y ^ 2", "y * y"),
        ("x + y <= 1.00", "x\n + y\n =<\n 1", "total:", "1st-row :"),
        ("x + y <= 1.00", "x + 2 + y < 3", " total:", "", " band:", "", " disc:", ""),
        ("x + y <= 1.00", "1 >= x + y", "-3 <= y - 2 z <= 8", "8 >= y - 2 z => -3"),
        ("x + y <= 1.00", "-inf <= x + y <= 1\n far: x + 1e9 <= 1e20\n none: >= -inf"),
        ("total:", "bounds :", "band:", "end:", "disc:", "max:"),
        ("x free", "-Infinity <= x <= +1e30", "-1 <= y <= 5", "5 >= y\n y >= -1"),
        ("z >= 0.5", "z free\n .5 <= z \\ the least"),
        ("End", "Generals\nBinary\nsemi-continuous\nSOS\nEND"),
    ],
)
def test_other_writers_give_the_same_problem(edited, numbers, pieces):
    assert numbers(edited(MIX, *pieces).problem) == numbers(edited(MIX).problem)


@pytest.mark.parametrize("name", ["x[1,a]", "x(1,2)", "e1", "inflow", "bin", "st", "é_#.{}/2"])
def test_names(load, name):
    source = load("a", f"min\n 2 {name}\nst\n {name} >= 1\nbounds\n {name} <= -2\n w = 3\nend")
    assert source.names == (name, "w")
    assert (source.problem.lb.tolist(), source.problem.ub.tolist()) == ([0, 3], [-2, 3])


def test_rows_and_objectives_without_variables(load):
    problem = load("a.lp", "min\n obj:\nst\n a: <= 1\n 0 >= 2\n - x >= -5\nend").problem
    assert (problem.h.tolist(), problem.G.toarray().tolist()) == ([1, -2, 5], [[0], [0], [1]])
    assert (problem.c.tolist(), problem.ub.tolist()) == ([0], [inf])


@pytest.mark.parametrize(
    ("pieces", "message"),
    [
        (("End", ""), "line 12: the file is truncated"),
        (("End", "End\n x <= 1"), "line 14: expected nothing after End"),
        (("Maximize\n gain", "max"), "line 2: expected Minimize or Maximize"),
        (("6 x", "6 x y"), "line 3: expected .* but found 'y'"),
        (("2.5 z", "2,5z"), "line 3: expected .* but found ',5z'"),
        (("2.5 z", "2.5D+0 z"), "line 3: expected a variable"),
        (("2.5 z", "1e999 z"), "line 3: a coefficient must be finite"),
        (("2.5 z", "nan"), "line 3: expected a variable"),
        (("2.5 z", "2.5 z;"), "line 3: expected .* but found ';'"),
        (("6 x", "\N{MINUS SIGN}x"), "line 3: expected"),
        (("] / 2", "]"), "line 4: expected / 2 after the quadratic terms"),
        (("] / 2", "] / 4"), "line 4: .* divided by 2 only"),
        (("x ^ 2", "x ^ 3"), "line 4: unsupported: a power other than 2"),
        (("x * y", "x"), r"line 4: expected \* or \^"),
        (("1.00", "1 + z"), "line 6: expected the end of the line"),
        (("1.00", "z"), "line 6: expected a number, but found 'z'"),
        (("1.00", "-1e20"), "line 6: no number meets the infinite side of 'total'"),
        (("z <= 8", "z >= 8"), "line 7: the two relations of a range"),
        (("x free", "x"), "expected <=, >=, = or free after 'x'"),
        (("x free", "y <= 4"), "line 11: the upper bound of 'y' is given twice"),
        (("<= 20", ">= 20"), "unsupported: the quadratic row 'disc', which is not convex"),
        (("Subject To", " other: x\nSubject To"), "line 5: unsupported: a second objective"),
        (("Subject To", "Minimize x\nSubject To"), "line 5: unsupported: several objectives"),
        (("Maximize", "Maximize multi-objectives"), "line 3: unsupported: several objectives"),
        (("total:", "total: z = 1 ->"), "line 6: unsupported: indicator constraints"),
        (("End", "General\n x\nEnd"), "line 14: unsupported: integer variables, at 'x'"),
        (("End", "bin x\nEnd"), "line 13: unsupported: binary variables"),
        (("End", "Semis\n y\nEnd"), "unsupported: semi-continuous variables"),
        (("End", "SOS\n s1: S1:: x:1 y:2\nEnd"), "unsupported: special ordered sets"),
        (("Bounds", "Lazy Constraints\n x <= 1\nBounds"), "unsupported: lazy constraints"),
        (("End", "General Constraints\n x = ABS ( y )\nEnd"), "unsupported: general constraints"),
    ],
)
def test_faults_are_named(edited, pieces, message):
    with pytest.raises(cs.InvalidProblem, match=f"mix.lp.*{message}"):
        edited(MIX, *pieces)


def test_every_cut_is_noticed(load, fixture_text):
    text = fixture_text(MIX).rstrip()
    for length in range(len(text)):
        with pytest.raises(cs.InvalidProblem):
            load(MIX, text[:length])
