import numpy as np
import pytest
from numpy import inf

import conesolve as cs

RANGED = "ranged.qps"


def one_row(kind="L", side="4", ranges="", bounds="", more=""):
    return (
        f"NAME\nROWS\n N obj\n {kind} r\nCOLUMNS\n x obj 1 r 1\nRHS\n rhs r {side}\n"
        f"RANGES\n{ranges}\nBOUNDS\n{bounds}\n{more}\nENDATA\n"
    )


def test_a_convex_file_has_its_closed_form_solution(edited, solution):
    source = edited(RANGED)
    objective, x = solution(source)
    assert isinstance(source.problem, cs.QuadraticProgram)
    assert source.names == ("x", "y", "z")
    assert objective == pytest.approx(7, abs=1e-6)
    assert x == pytest.approx([2, 1, -5], abs=1e-5)


@pytest.mark.parametrize("sense", ["OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE", "objsense\nmax"])
def test_maximising_a_convex_objective_is_a_concave_program(edited, solution, sense):
    source = edited("convex_max.qps", "OBJSENSE\n    MAX", sense)
    assert isinstance(source.problem, cs.ConcaveProgram)
    assert source.problem.objective(np.array([2.0, 1.0])) == -6
    objective, x = solution(source)
    assert (objective, *x) == pytest.approx((6, 2, 1), abs=1e-5)


def test_maximising_a_concave_objective_is_a_convex_program(edited, solution):
    source = edited(
        "convex_max.qps", "x x 2", "x x -2", "y y 2", "y y -2", "x budget 1", "x gain 2"
    )
    assert isinstance(source.problem, cs.QuadraticProgram)
    assert solution(source)[0] == pytest.approx(2, abs=1e-6)


@pytest.mark.parametrize(
    ("kind", "width", "low", "high"),
    [
        ("L", "3", 1, 4),
        ("L", "-3", 1, 4),
        ("G", "3", 4, 7),
        ("G", "-3", 4, 7),
        ("E", "3", 4, 7),
        ("E", "-3", 1, 4),
        ("L", "0", 4, 4),
        ("G", "1e30", 4, inf),
    ],
)
def test_ranges(load, kind, width, low, high):
    problem = load("a.mps", one_row(kind, ranges=f" rng r {width}")).problem
    signs = problem.G.toarray().ravel()
    assert max([-inf, *problem.b, *-problem.h[signs < 0]]) == low
    assert min([inf, *problem.b, *problem.h[signs > 0]]) == high


@pytest.mark.parametrize(
    ("bounds", "lb", "ub"),
    [
        ("", 0, inf),
        (" UP b x 0", 0, 0),
        (" UP b x -2", -inf, -2),
        (" UP b x -2\n LO b x -5", -5, -2),
        (" LO b x 0\n UP b x -2", 0, -2),
        (" MI b x", -inf, inf),
        (" MI b x\n UP b x 3", -inf, 3),
        (" FX b x 2.5", 2.5, 2.5),
        (" FR b x 0.0", -inf, inf),
        (" FR x", -inf, inf),
        (" FR x 0", -inf, inf),
        (" fr x\n up x 3\n up x 3", -inf, 3),
        (" LO b x -1e30\n UP b x Infinity", -inf, inf),
    ],
)
def test_bounds(load, bounds, lb, ub):
    problem = load("a.mps", one_row(bounds=bounds)).problem
    assert (problem.lb[0], problem.ub[0]) == (lb, ub)


def test_an_infinite_side_is_no_constraint(load):
    assert load("a.mps", one_row(side="1e30")).problem.h.size == 0


PRODUCT = "    y         x                  1.0\n"
MIRRORED = f"{PRODUCT}    x         y                  1.0\n"


@pytest.mark.parametrize(
    "pieces",
    [
        (PRODUCT, " x y 1\n"),
        ("QUADOBJ", "QMATRIX", PRODUCT, MIRRORED),
        ("QUADOBJ", "QSECTION cost"),
        ("QUADOBJ", "QSECTION", PRODUCT, MIRRORED),
        ("QUADOBJ", "ENDATA\nNAME second part\nQSECTION"),
        (" N  cost", " N  spare\n N  cost", "ROWS", "OBJNAME cost\nROWS"),
        (" E  gap", " E  gap\n N  spare", "    z         cost", " z spare 9\n z cost"),
        ("    rhs       gap", "RHS gap", "    rhs       cost", "RHS cost"),
        ("    rhs       gap", " gap", "    rhs       cost", " cost", "rng ", ""),
        ("1.0e1", "1.0e1 $ a comment", " E  gap", " E  gap  * another"),
        ("COLUMNS", "COLUMNS\n m 'MARKER' 'INTORG'\n m 'MARKER' 'INTEND'"),
        ("NAME          RANGED\n", ""),
        ("ENDATA", "ENDATA\nwritten on a Monday"),
    ],
)
def test_other_writers_give_the_same_problem(edited, numbers, pieces):
    assert numbers(edited(RANGED, *pieces).problem) == numbers(edited(RANGED).problem)


def test_fixed_columns_allow_spaces_in_names_and_blank_set_names(load, fixture_text, numbers):
    text = fixture_text(RANGED)
    spaced = text.replace("total ", "tot al").replace("total\n", "tot al\n")
    spaced = spaced.replace("x  ", "x 1").replace("rhs", "   ").replace("bnd", "   ")
    source = load("a.qps", spaced)
    assert source.names == ("x 1", "y", "z")
    assert numbers(source.problem) == numbers(load("a.qps", text).problem)
    with pytest.raises(cs.InvalidProblem, match=r"line 10: unknown row 'gab'"):
        load("a.qps", spaced.replace("x 1       gap", "x 1       gab"))


@pytest.mark.parametrize(
    ("pieces", "message"),
    [
        (("ENDATA\n", ""), "line 26: the file is truncated"),
        (("1.0e1", "1.0x1"), "line 13: expected a finite number, but found '1.0x1'"),
        (("1.0e1", "1_0"), "line 13: expected a finite number"),
        (("1.0e1", "nan"), "line 13: expected a finite number"),
        (("1.0e1", "1,5"), "line 13: expected a finite number"),
        (("x         gap", "x         gab"), "line 10: unknown row 'gab'"),
        (("x         gap  ", "x         total"), "line 10: this entry repeats line 9"),
        ((" G  total", " X  total"), "line 6: expected a row's type"),
        ((" E  gap", " E  total"), "line 7: the row 'total' is declared twice"),
        (("RANGES", "RANGERS"), "line 17: unknown section"),
        (("RANGES", "RHS"), "line 17: RHS appears twice"),
        (("ROWS", "OBJSENSE\n UP\nROWS"), "line 5: expected MIN or MAX"),
        (("ROWS", "OBJNAME gap\nROWS"), "OBJNAME names 'gap'"),
        (("QUADOBJ", "QMATRIX"), "line 24: QMATRIX lacks the mirror image"),
        ((PRODUCT, MIRRORED), "line 25: QUADOBJ holds one triangle"),
        (("QUADOBJ", "QMATRIX", PRODUCT, f"{PRODUCT} x y 3\n"), "line 25: .* not symmetric"),
        (("rhs       gap", "two       gap"), "line 16: unsupported: two sets in RHS"),
        (("COLUMNS", "COLUMNS\n m 'MARKER' 'INTORG'"), "line 10: unsupported: integer variables"),
        ((" FR bnd", " BV bnd"), "line 20: unsupported: integer variables"),
        ((" UP bnd", " UI bnd"), "line 21: unsupported: integer variables"),
        ((" UP bnd", " SC bnd"), "unsupported: semi-continuous variables"),
        (("QUADOBJ", "QCMATRIX   gap"), "line 24: QCMATRIX lacks an equal mirror image"),
        (("QUADOBJ", "QCMATRIX gap", PRODUCT, PRODUCT * 2), "line 25: QCMATRIX gives .* twice"),
        (("QUADOBJ", "QCMATRIX gap", PRODUCT, ""), "the quadratic row 'gap', which is not convex"),
        (("QUADOBJ", "QCMATRIX gab"), "line 22: unknown row 'gab'"),
        (("QUADOBJ", "QCMATRIX cost"), "line 22: unsupported: QCMATRIX of the objective"),
        (("QUADOBJ", "QMATRIX gap"), "line 22: unsupported: quadratic constraints"),
        (
            ("BOUNDS", "BOUNDS\n LO bnd y 1\n LO bnd y 2"),
            "line 21: the lower bound of 'y' .* twice",
        ),
        (("QUADOBJ", " PL bnd z\nQUADOBJ"), "line 22: the upper bound of 'z' is given twice"),
        (("BOUNDS", "BOUNDS\n UP bnd 4"), "line 20: unknown column 'bnd'"),
        (("BOUNDS", "BOUNDS\n LO bnd y 1e20"), "line 20: no number meets the lower bound"),
        (("NAME ", "*SENSE:Maximize\nOBJSENSE MIN\nNAME "), "the sense is given twice"),
        ((" N  cost", " N  cost 2 1 0 0"), "unsupported: several objectives"),
        (("ENDATA", "INDICATORS\n IF gap y 1\nENDATA"), "unsupported: indicator constraints"),
        (("QUADOBJ", "QSECTION gap"), "line 22: unsupported: quadratic constraints"),
        (("ENDATA", "SOS\nENDATA"), "unsupported: special ordered sets"),
        (
            ("z                  2.0", "z              -1e-3"),
            "unsupported: an indefinite objective",
        ),
    ],
)
def test_faults_are_named(edited, pieces, message):
    with pytest.raises(cs.InvalidProblem, match=f"ranged.qps.*{message}"):
        edited(RANGED, *pieces)


@pytest.mark.parametrize(
    ("opening", "optimum"),
    [
        ("*SENSE:Maximize\n", 4),
        ("*SENSE:Minimize\n", 0),
        ("* sense: max\nOBJSENSE MAX\n", 4),
        ("* The sense: Maximize was tried\n", 0),
    ],
)
def test_the_sense_line_of_pulp(load, solution, opening, optimum):
    assert solution(load("a.mps", opening + one_row()))[0] == pytest.approx(optimum, abs=1e-6)


@pytest.mark.parametrize("bounds", [" FR b 7\n UP b 7 -1", " UP 7 -1"])
def test_columns_may_first_appear_in_bounds_or_quadratic_terms(load, solution, bounds):
    text = one_row(
        bounds=bounds.replace("FR b 7", "LO b x 0\n FR b 7"), more="QUADOBJ\n 7 7 2\n w w 1"
    )
    source = load("a.mps", text)
    assert source.names == ("x", "7", "w")
    assert source.problem.lb.tolist() == [0, -inf, 0]
    assert solution(source)[0] == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("square", [" x x 1", " x x 0.5\n x x 0.5"])
def test_qcmatrix_has_no_factor_of_a_half(load, solution, square):
    source = load("a.mps", "OBJSENSE MAX\n" + one_row(side="6", more=f"QCMATRIX r\n{square}"))
    assert isinstance(source.problem, cs.ConeProgram)
    assert solution(source)[0] == pytest.approx(2, abs=1e-6)  # x + x^2 <= 6
