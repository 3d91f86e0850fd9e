import re

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs

GOOD = {"f": sum, "constraints": [], "lb": [0, 0], "ub": [1, 1]}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"f": 3}, "f must be callable"),
        ({"constraints": sum}, "constraints must be a list"),
        ({"constraints": [sum, None]}, "constraints[1] must be callable"),
        ({"gradients": [sum]}, "one entry per constraint"),
        ({"lb": [0, np.nan]}, "lb contains NaN"),
        ({"lb": [0, np.inf]}, "lb contains inf"),
        ({"ub": [1, 1, 1]}, "ub is for 3 variables"),
        ({"lb": 0, "ub": 1}, "number of variables"),
        ({"f": cs.Quadratic(None, [1])}, "f is for 1 variables"),
        ({"G": [[1, 1]]}, "G and h must be given together"),
        ({"A": [[1, 1, 1]], "b": [1]}, "A must have shape"),
        ({"G": [[1, 1]], "h": [1, 2]}, "h must have 1 entries"),
        ({"lb": np.zeros(1001), "ub": 1}, "1 to 1000 variables"),
        (
            {"lb": np.zeros(1000), "ub": 1, "G": sp.csr_array((10**6, 1000)), "h": [0] * 10**6},
            "G is held densely",
        ),
    ],
)
def test_bad_input_is_named(change, words):
    with pytest.raises(cs.InvalidProblem, match=re.escape(words)):
        cs.ConcaveProgram(**GOOD | change)


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        ({"f": lambda x: x}, {}, "f must return one number"),
        ({"constraints": [lambda x: None]}, {}, "constraints[0] must return real numbers"),
        ({}, {"start": [1]}, "start must have 2 entries"),
        ({}, {"stopping": "old"}, "stopping"),
        ({}, {"choice": "first"}, "choice"),
        ({}, {"prune": "yes"}, "prune"),
        ({}, {"max_vertices": 0}, "max_vertices"),
    ],
)
def test_bad_input_found_in_a_solve_is_named(change, options, words):
    with pytest.raises(cs.InvalidProblem, match=re.escape(words)):
        cs.solve(cs.ConcaveProgram(**GOOD | change), **options)


def test_sparse_data_gives_the_dense_result(knapsack):
    dense = knapsack(5)
    f = cs.Quadratic(sp.csc_matrix(dense.f.P), dense.f.c)
    sparse = cs.ConcaveProgram(f, [], 0, 1, G=sp.coo_array(dense.G), h=dense.h)
    np.testing.assert_allclose(cs.solve(sparse).x, cs.solve(dense).x, atol=1e-12)
