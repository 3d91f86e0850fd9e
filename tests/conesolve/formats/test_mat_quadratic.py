import numpy as np
import pytest
from numpy import inf

import conesolve as cs


@pytest.mark.parametrize(("r", "optimum"), [(3, -6), (None, -9), ([], -9)])
def test_the_closed_form_solution(load, osqp_bytes, solution, r, optimum):
    source = load("a.mat", osqp_bytes(r=r))
    assert (source.problem.lb.tolist(), source.problem.h.tolist()) == ([-inf, -1], [1])
    objective, x = solution(source)
    assert (objective, *x) == pytest.approx((optimum, 2, -1), abs=1e-5)


@pytest.mark.parametrize(("lb", "expected"), [([-inf, -1], (-9, 2, -1)), (None, (-12, 4, -2))])
def test_the_layout_of_the_opti_toolbox(load, mat_bytes, solution, lb, expected):
    content = {"Q": [[2, 1], [1, 2]], "c": [-6, 0], "A": [[1, 1]], "rl": -inf, "lb": lb}
    data = mat_bytes(b=None, K=None, ru=1 if lb else 5, ub=[inf, 1e30], **content)
    objective, x = solution(load("a.mat", data))
    assert (objective, *x) == pytest.approx(expected, abs=1e-5)


def test_empty_matrices(load, osqp_bytes, solution):
    assert solution(load("a.mat", osqp_bytes(P=[])))[0] == pytest.approx(-9, abs=1e-5)
    assert solution(load("a.mat", osqp_bytes(A=[], l=[], u=[])))[1] == pytest.approx([4, -2])


def test_rounding_does_not_cross_two_bounds(load, osqp_bytes, solution):
    source = load("a.mat", osqp_bytes(A=[[0.1, 0], [1, 0]], l=[-inf, 3], u=[0.3, inf]))
    assert (source.problem.lb <= source.problem.ub).all()
    assert solution(source)[1] == pytest.approx([3, -1.5], abs=1e-5)


def test_a_small_factor_does_not_make_a_bound_vanish(load, osqp_bytes):
    problem = load("a.mat", osqp_bytes(A=[[1e-9, 0]], l=-inf, u=1e15)).problem
    assert (problem.ub.tolist(), problem.h.tolist()) == ([inf, inf], [1e15])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"u": None}, "u is missing"),
        ({"P": [[2, 1], [0, 2]]}, "P is not symmetric"),
        ({"P": [[1, 2], [2, 1]]}, "an indefinite objective"),
        ({"A": np.ones((2, 3))}, "A has shape"),
        ({"r": [1, 2]}, "r must be one number"),
        ({"u": [1, 2]}, "l has 3 entries, but u has 2"),
        ({"u": [1, np.nan, 2]}, "u contains NaN"),
        ({"l": [1e20, 0, 0]}, "no point can meet"),
        ({"lb": [0, 0]}, "unsupported: the variable 'lb'"),
        ({"i_idx": 1}, "unsupported: the variable 'i_idx'"),
    ],
)
def test_faults_are_named(load, osqp_bytes, changes, message):
    with pytest.raises(cs.InvalidProblem, match=f"a.mat: .*{message}"):
        load("a.mat", osqp_bytes(**changes))
