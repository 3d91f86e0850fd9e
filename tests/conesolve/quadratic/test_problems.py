import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import conesolve as cs
from conesolve.linalg.definiteness import is_convex

STORAGES = pytest.mark.parametrize("store", [np.array, sp.csr_array])


@STORAGES
@pytest.mark.parametrize(
    ("P", "words"),
    [
        ([[1.0, 2.0], [2.0, 1.0]], "indefinite.*eigenvalues to zero"),
        ([[0.0, 1.0], [1.0, 0.0]], "indefinite"),
        ([[1e8, 0.0], [0.0, -1.0]], "indefinite"),
        ([[1e-12, 0.0], [0.0, -1e-12]], "indefinite"),
        ([[1.0, 1.001], [1.001, 1.0]], "indefinite"),
        ([[-1.0, 0.0], [0.0, 0.0]], "negative semidefinite.*ConcaveProgram"),
        ([[2.0, 1.0], [0.0, 2.0]], r"not symmetric.*\(P \+ P.T\) / 2"),
    ],
)
def test_a_matrix_that_is_not_convex_is_refused_with_advice(P, words, store):
    with pytest.raises(cs.InvalidProblem, match=words):
        cs.QuadraticProgram(store(np.array(P)), [0, 0])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"A": [[1, 1]]}, "A and b"),
        ({"h": [1]}, "G and h"),
        ({"A": [[1, 1, 1]], "b": [1]}, "A must have shape"),
        ({"A": [[1, 1]], "b": [np.inf]}, "b contains an infinite"),
        ({"G": [[1, 1]], "h": [1, 2]}, "h must have 1"),
        ({"lb": [0, np.nan]}, "lb contains NaN"),
        ({"lb": np.inf}, "lb contains inf"),
        ({"ub": [1, 2, 3]}, "ub must have 2"),
        ({"offset": np.nan}, "offset"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(cs.InvalidProblem, match=words):
        cs.QuadraticProgram(np.eye(2), [1, 1], **arguments)


@given(st.integers(0, 10**6), st.integers(2, 30), st.booleans())
def test_convexity_follows_the_spectrum_in_any_units(seed, n, sparse):
    rng = np.random.default_rng(seed)
    Q, units = np.linalg.qr(rng.standard_normal((n, n)))[0], 10 ** rng.uniform(-1.5, 1.5, n)
    spectrum = np.append(1.0, rng.uniform(size=n - 1) * (rng.random(n - 1) < 0.5))

    def matrix(last):
        P = (Q * np.append(spectrum[:-1], last)) @ Q.T * units * units[:, None]
        return sp.block_diag([P] * 8, format="csr") if sparse else P

    assert is_convex(matrix(0.0))
    assert is_convex(matrix(-1e-14))
    assert not is_convex(matrix(-1e-2))


def test_a_kernel_written_with_six_digits_is_convex():
    t = np.linspace(0, 10, 200)
    P = np.round(np.exp(-((t - t[:, None]) ** 2)), 6)
    assert np.linalg.eigvalsh(P)[0] < -1e-6
    assert is_convex(P)


def test_a_large_sparse_matrix_is_judged_as_a_sparse_one(tridiagonal):
    n = 200_000  # 320 GB if it were dense
    laplacian = tridiagonal(n, 2.0)
    assert is_convex(laplacian @ laplacian)
    assert not is_convex(tridiagonal(n, 1.9))
    assert not is_convex(laplacian @ laplacian - 1e-3 * sp.eye_array(n))


def test_repeated_and_unsorted_entries_give_the_clean_answer_and_stay_as_given():
    parts = ([1.0, 0.5, 1.5, 2.0, 0.25, 0.75], [1, 0, 0, 1, 0, 0], [0, 3, 6])
    messy = sp.csr_array(parts, shape=(2, 2))
    A = sp.coo_array(([1.0, 3.0, -2.0], ([0, 0, 0], [1, 0, 0])), shape=(1, 2))
    clean = cs.QuadraticProgram([[2, 1], [1, 2]], [1, 0.5], [[1, 1]], [1], lb=0)
    for method in ("clarabel", "one_cone", "many_cones", "smoothing_newton"):
        found = cs.solve(cs.QuadraticProgram(messy, [1, 0.5], A, [1], lb=0), method)
        np.testing.assert_allclose(found.x, cs.solve(clean, method).x, atol=1e-12)
        np.testing.assert_allclose(found.x, [0.25, 0.75], atol=1e-7)
    assert (messy.data.tolist(), messy.indices.tolist()) == parts[:2]
