import struct
import zlib

import numpy as np
import pytest
import scipy.sparse as sp

import conesolve as cs
from conesolve.formats import mat

A = np.array([[1, 0, 0, 0, 0], [1, 0, 0, -1, 0], [0, 0, 0, 0, 1]])


def test_free_variables_come_first_in_the_file(load, mat_bytes, solution):
    objective, x = solution(load("a.mat", mat_bytes()))
    assert (objective, *x) == pytest.approx((5, 3, 0, 5, 3, 4), abs=1e-5)


@pytest.mark.parametrize(
    "changes",
    [
        {"compress": True},
        {"A": None, "At": sp.csc_array(A.T.astype(float))},
        {"A": A.T.astype(np.int16)},
        {"b": np.array([[3], [0], [4]], np.uint8)},
        {"c": sp.csc_array([[0.0, 1, 1, 0, 0]]), "b": sp.csc_array([[3.0], [0], [4]])},
        {"K": {"q": np.array([3], np.uint8), "r": [], "s": 0, "l": 1.0, "f": 1, "xcomplex": []}},
        {"At": A.T, "C": [0, 1, 1, 0, 0], "Q": [], "x": np.ones(5), "info": {"iter": 9}},
        {"note": "text", "parts": np.array([{"a": 1}, "b"], object)},
    ],
)
def test_other_writers_give_the_same_problem(load, mat_bytes, numbers, changes):
    clean = numbers(load("a.mat", mat_bytes()).problem)
    assert numbers(load("a.mat", mat_bytes(**changes)).problem) == clean


def test_without_cones_all_variables_are_nonnegative(load, mat_bytes, solution):
    objective, x = solution(load("a.mat", mat_bytes(A=[[1, 2, -1]], b=4, c=[3, 1, 0], K=None)))
    assert (objective, *x) == pytest.approx((2, 0, 2, 0), abs=1e-5)


@pytest.mark.parametrize("A", [None, [[1, 1], [0, 1]]])
def test_a_square_matrix_is_clear_if_it_is_saved_as_its_transpose(load, mat_bytes, solution, A):
    data = mat_bytes(A=A, At=[[1, 0], [1, 1]], b=[3, 1], c=[1, 1], K={"l": 2})
    assert solution(load("a.mat", data))[1] == pytest.approx([2, 1], abs=1e-5)


def test_a_rotated_cone(load, mat_bytes, solution):
    data = mat_bytes(A=[[0, 1, 0], [0, 0, 1]], b=[2, 6], c=[1, 0, 0], K={"r": 3})
    assert solution(load("a.mat", data))[1] == pytest.approx([9, 2, 6], abs=1e-4)


def test_a_semidefinite_cone_gives_the_least_eigenvalue(load, mat_bytes, solution):
    C = np.random.default_rng(0).standard_normal((3, 3))
    trace, c = np.append(1, np.eye(3)), np.append(9, C.ravel(order="F"))
    objective, x = solution(load("a.mat", mat_bytes(A=trace, b=1, c=c, K={"l": 1, "s": 3})))
    values, vectors = np.linalg.eigh(C + C.T)
    assert objective == pytest.approx(values[0] / 2, abs=1e-5)
    assert x[1:] == pytest.approx(np.kron(vectors[:, 0], vectors[:, 0]), abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"A": None}, "A or At is missing"),
        ({"Q": np.eye(5)}, "unsupported: the variable 'Q'"),
        ({"P": sp.eye_array(5).tocsc()}, "unsupported: the variable 'P'"),
        ({"ub": np.ones(5)}, "unsupported: the variable 'ub'"),
        ({"c0": 2}, "unsupported: the variable 'c0'"),
        ({"sense": "max"}, "unsupported: the variable 'sense'"),
        ({"At": 2 * A.T}, "both A and At, and they differ"),
        ({"C": np.ones(5)}, "both c and C, and they differ"),
        ({"K": None, "b": None, "c": None}, "no known layout"),
        ({"A": np.tri(5), "b": np.ones(5)}, "A is square, so SeDuMi would take it"),
        ({"K": [1, 1, 3]}, "K must be a struct"),
        ({"K": {"l": 4}}, "K describes 4 variables, but c has 5"),
        ({"K": {"l": 1e15}}, "too large"),
        ({"K": {"l": 2.5, "q": 2.5}}, "K.l must hold whole numbers"),
        ({"K": {"l": 2, "e": 1}}, "unsupported: exponential cones"),
        ({"K": {"l": 5, "xcomplex": 2}}, "unsupported: complex variables"),
        ({"c": np.ones(5) * 1j}, "unsupported: complex numbers in c"),
        ({"b": [1, 2]}, "A has shape"),
        ({"b": [1, np.nan, 2]}, "b holds a number that is not finite"),
        ({"b": "text"}, "b must be a numeric array"),
        ({"c": sp.csc_array((10**9, 1))}, "too large"),
    ],
)
def test_faults_are_named(load, mat_bytes, changes, message):
    with pytest.raises(cs.InvalidProblem, match=f"a.mat: .*{message}"):
        load("a.mat", mat_bytes(**changes))


def test_version_7_3_is_refused_with_the_remedy(load, mat_bytes):
    data = mat_bytes()
    with pytest.raises(cs.InvalidProblem, match="save it with -v7"):
        load("a.mat", data[:124] + struct.pack("=H", 0x200) + data[126:])


def test_a_compressed_element_is_held_to_the_limit(load, mat_bytes, monkeypatch):
    monkeypatch.setattr(mat, "MAX_BYTES", 2**20)
    packed = zlib.compress(bytes(2**21))
    with pytest.raises(cs.InvalidProblem, match="too large"):
        load("a.mat", mat_bytes() + struct.pack("=II", 15, len(packed)) + packed)
