import numpy as np
import pytest

import conesolve as cs

PRODUCT = "product.dat-s"


def test_the_matrix_is_the_sum_less_the_constant(edited, solution):
    source = edited(PRODUCT)
    full, diagonal = source.problem.X([5.0, 7.0])
    assert full == pytest.approx(np.array([[5, 2], [2, 7]]))
    assert diagonal == pytest.approx([1, 7])
    objective, x = solution(source)
    assert (objective, *x) == pytest.approx((5, 4, 1), abs=1e-5)


@pytest.mark.parametrize(
    "pieces",
    [
        ("2 = mDIM", "2=m", "2 = nBLOCK", "2 blocks"),
        ("{1.0, 1.0e0}", "+1\n1"),
        ("(2, -2) = bLOCKsTRUCT", "2.0\n-2.0"),
        ("0 1 1 2 -2.0", "0,1,2,1,-2 * from the lower triangle"),
        ("0 1 1 2 -2.0", "0 1 1 2 -2\n0 1 2 1 -2\n1 1 1 2 0"),
    ],
)
def test_other_writers_give_the_same_problem(edited, numbers, pieces):
    assert numbers(edited(PRODUCT, *pieces).problem) == numbers(edited(PRODUCT).problem)


@pytest.mark.parametrize("unused", [1, 2])
def test_the_last_variables_may_have_no_entry(edited, solution, unused):
    source = edited(PRODUCT, "2 = mDIM", f"{2 + unused}", "1.0e0}", "1" + " 0" * unused)
    assert source.problem.size == 2 + unused
    assert solution(source)[0] == pytest.approx(5, abs=1e-5)


@pytest.mark.parametrize(
    ("pieces", "message"),
    [
        (("2 1 2 2 1.0\n2 2 2 2 1.0\n", ""), "line 10: the file seems truncated: matrix 2"),
        (("2 = m", "4 = m", "0}", "0 0 0}", "2 2 2 2 1.0\n", "2 2 2 2 1"), "line 12: .* matrix 4"),
        (("2 2 2 2 1.0\n", "2 2 2"), "line 12: expected an entry"),
        (("1.0e0}", "1.0e0, 3}"), "line 6: expected 2 objective coefficients"),
        (("{1.0, 1.0e0}", "{1.0}"), "line 7: expected 2 objective coefficients"),
        (("(2, -2)", "(2)"), "line 5: expected an integer, but found 'bLOCKsTRUCT'"),
        (("(2, -2)", "(2, 0)"), "line 5: a block cannot have size 0"),
        (("(2, -2)", "(100000, -2)"), "line 5: too large"),
        (("2 = mDIM", "9999999999"), "line 3: too large"),
        (("1 1 1 1 1.0", "3 1 1 1 1.0"), "line 9: matrix 3 is not one of 0 to 2"),
        (("1 1 1 1 1.0", "1 1 0 1 1.0"), "line 9: row 0 is not one of 1 to 2"),
        (("1 1 1 1 1.0", "1 2 1 2 1.0"), "line 9: the entry lies off the diagonal"),
        (("1 1 1 1 1.0", "0 1 2 1 5.0"), "line 9: the matrix is not symmetric: see line 7"),
        (("1 1 1 1 1.0", "1 2 1 1 1.0"), "line 10: this entry repeats line 9"),
        (("2 2 2 2 1.0\n", "2 2 2 2 1\n*INTEGER\n*1\n"), "line 13: unsupported: integer variables"),
    ],
)
def test_faults_are_named(edited, pieces, message):
    with pytest.raises(cs.InvalidProblem, match=f"product.dat-s, {message}"):
        edited(PRODUCT, *pieces)
