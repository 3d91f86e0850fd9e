"""The forms of input that users of SciPy and qpsolvers write."""

import numpy as np
import pytest
import scipy.sparse as sp
from numpy import inf
from scipy.optimize import Bounds, linprog

import conesolve as cs
from conesolve.core.arrays import dense

CONCAVE = cs.Quadratic(-np.eye(3), np.zeros(3))
WITH_BOUNDS = {
    "quadratic": lambda **given: cs.QuadraticProgram(np.eye(3), np.zeros(3), **given),
    "concave": lambda lb=None, ub=None, **given: cs.ConcaveProgram(CONCAVE, [], lb, ub, **given),
}
WITH_EQUATIONS = WITH_BOUNDS | {
    "cone": lambda A, b: cs.ConeProgram(np.ones(3), A, b, [3]),
    "semidefinite": lambda A, b: cs.NonlinearSDP(
        CONCAVE, cs.AffineMatrix.symmetric(2), np.zeros(3), A=A, b=b
    ),
}


@pytest.mark.parametrize("kind", WITH_EQUATIONS)
@pytest.mark.parametrize(
    ("A", "b", "rows"),
    [
        (np.ones(3), [1], 1),
        ((1, 1, 1), 1, 1),
        (sp.coo_array(np.ones(3)), np.array([[1]]), 1),
        (None, None, 0),
        ([], [], 0),
        ([[]], None, 0),
        (None, [], 0),
        (np.zeros((0, 0)), np.zeros((0, 0)), 0),
        (sp.csc_matrix((0, 3)), None, 0),
    ],
)
def test_one_row_or_none(kind, A, b, rows):
    problem = WITH_EQUATIONS[kind](A=A, b=b)
    assert problem.A.shape == (rows, 3)
    assert (dense(problem.A).tolist(), problem.b.tolist()) == ([[1, 1, 1]] * rows, [1] * rows)


@pytest.mark.parametrize("kind", WITH_BOUNDS)
@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ([None, -3, 0], [-inf, -3, 0]),
        (np.array([None, -3, None]), [-inf, -3, -inf]),
        ([[None], [1], [2]], [-inf, 1, 2]),
        ([], [-inf] * 3),
        (Bounds(2, 3).lb, [2] * 3),
        (-1e20, [-inf] * 3),
        ([-1e30, -9.9e19, -(10**20)], [-inf, -9.9e19, -inf]),
    ],
)
def test_bounds(kind, given, meant):
    assert WITH_BOUNDS[kind](lb=given).lb.tolist() == meant


@pytest.mark.parametrize("kind", WITH_BOUNDS)
def test_a_huge_side_is_none_for_inequalities_alone(kind):
    problem = WITH_BOUNDS[kind](G=1 - np.eye(3), h=[1e20, 9e19, None], A=np.ones(3), b=1e20)
    assert (problem.h[problem.h < inf].tolist(), problem.b.tolist()) == ([9e19], [1e20])


@pytest.mark.parametrize("kind", WITH_BOUNDS)
@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"lb": 1e20}, r"lb contains 1e\+20, which no point can meet"),
        ({"G": np.ones(3), "h": -1e25}, "h contains .* no point can meet"),
        ({"ub": [None, np.nan, 1]}, "ub contains NaN"),
        ({"ub": [None, "one", 1]}, "ub must be an array of real numbers"),
        ({"ub": [[1, 2], 3]}, "ub must be an array of real numbers"),
        ({"A": np.ones(6), "b": [1, 1]}, "A must be a matrix with 3 columns"),
        ({"A": np.ones(3), "b": [1, 1, 1]}, "b must have 1 entries"),
        ({"A": np.ones(3)}, "A and b must be given together"),
    ],
)
def test_what_has_no_one_meaning_is_refused(kind, given, words):
    with pytest.raises(cs.InvalidProblem, match=words):
        WITH_BOUNDS[kind](**given)


@pytest.mark.parametrize("method", ["auto", "clarabel", "one_cone", "proximal_newton"])
@pytest.mark.parametrize("limit", [{"ub": 1e20}, {"G": [1], "h": 1e20}])
def test_a_bound_of_1e20_leaves_a_program_unbounded(method, limit):
    assert cs.solve(cs.QuadraticProgram([[0]], [-1], lb=0, **limit), method).status == "unbounded"


def test_a_linear_program_as_linprog_takes_it():
    c, G, h = [-1, 4], [[-3, 1], [1, 2]], [6, 4]
    result = cs.solve(cs.QuadraticProgram(None, c, G=G, h=h, lb=[None, -3], ub=[]))
    assert result.x == pytest.approx(linprog(c, G, h, bounds=[(None, None), (-3, None)]).x)


def test_one_variable_needs_no_brackets():
    assert cs.solve(cs.QuadraticProgram(2, -8, G=[1, 2], h=[3, 5])).x == pytest.approx([2.5])


def test_a_row_tells_a_concave_program_its_size():
    assert cs.ConcaveProgram(np.sum, [], [0], [], A=np.ones(4), b=1, G=[], h=[]).size == 4
    assert cs.ConcaveProgram(np.sum, [], [0], 1).size == 1


@pytest.mark.parametrize("storage", [sp.csr_array, sp.csc_matrix])
@pytest.mark.parametrize("index", [2, -1, 10**9])
def test_sparse_indices_outside_the_matrix_are_refused(storage, index):
    matrix = storage((np.ones(2), [1, index], [0, 1, 2]), shape=(2, 2))
    with pytest.raises(cs.InvalidProblem, match="A is not a valid sparse matrix"):
        cs.ConeProgram([1, 1], matrix, [1, 1], [2])
    with pytest.raises(cs.InvalidProblem, match="c is not a valid sparse matrix"):
        cs.ConeProgram(matrix, np.eye(2), [1, 1], [2])


@pytest.mark.parametrize("layout", ["csc", "csr", "coo"])
def test_sparse_entries_may_be_big_endian(layout):
    def swapped(matrix):
        stored = sp.coo_array(matrix).asformat(layout)
        stored.data = stored.data.astype(stored.dtype.newbyteorder())
        return stored

    P, c = np.array([[2.0, 1], [1, 2]]), np.array([[3.0, 0]])
    assert cs.solve(cs.QuadraticProgram(swapped(P), swapped(c))).x == pytest.approx([-2, 1])
    assert cs.AffineMatrix(swapped(P), [swapped(P)])([2.0]) == pytest.approx(3 * P)
    assert cs.AffineMatrix(P, swapped(P.reshape(4, 1)))([2.0]) == pytest.approx(3 * P)
    box = cs.BoxComplementarity(lambda x: P @ x + c[0], [-9, -9], 9, lambda _: swapped(P))
    assert cs.solve(box).x == pytest.approx([-2, 1])


@pytest.mark.parametrize("seed", range(10))
def test_a_hessian_may_be_formed_in_single_precision(seed):
    rng = np.random.default_rng(seed)
    R, S = rng.standard_normal((2, 30, 30)).astype(np.float32)
    P = R.T @ (S @ S.T) @ R
    assert pytest.approx(P, abs=1e-5 * float(P.max())) == cs.QuadraticProgram(P, np.ones(30)).P
