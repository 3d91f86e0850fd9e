import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import conesolve as cs
from conesolve.quadratic.forms.splits import split_matrix

SPLITS = pytest.mark.parametrize("split", ["cholesky", "eigen"])


@SPLITS
@given(seed=st.integers(0, 10**6), n=st.integers(1, 25), spread=st.sampled_from([0, 3]))
def test_a_dense_factor_has_the_rank_and_gives_each_entry_back(split, seed, n, spread):
    rng = np.random.default_rng(seed)
    rank, units = rng.integers(0, n + 1), 10 ** rng.uniform(-spread, spread, (n, 1))
    B = np.linalg.qr(rng.standard_normal((n, n)))[0][:, :rank] * units
    R = split_matrix(B @ B.T, split).toarray()
    assert R.shape == (n, rank)
    np.testing.assert_allclose((R @ R.T - B @ B.T) / units / units.T, 0, atol=1e-7)


@SPLITS
@given(seed=st.integers(0, 10**6))
def test_a_singular_sparse_matrix_keeps_its_rank_and_a_sparse_factor(split, seed):
    rng = np.random.default_rng(seed)
    shapes = [(size, rng.integers(0, size + 1)) for size in rng.integers(1, 5, 30)]
    blocks = [np.linalg.qr(rng.standard_normal((n, n)))[0][:, :r] for n, r in shapes]
    V = sp.block_diag([B @ B.T for B in blocks], format="csr")
    order = rng.permutation(V.shape[0])
    V = V[order][:, order]
    R = split_matrix(V, split)
    assert R.shape[1] == sum(rank for _, rank in shapes)
    assert R.nnz <= V.nnz
    assert abs(R @ R.T - V).max() < 1e-7


@SPLITS
@pytest.mark.parametrize("copies", [1, 12])
def test_a_negative_part_from_rounding_is_left_out(split, copies):
    t = np.linspace(0, 10, 60)
    V = sp.block_diag([np.round(np.exp(-((t - t[:, None]) ** 2)), 6)] * copies, format="csr")
    R = split_matrix(V, split)
    assert abs(R @ R.T - V).max() < 1e-3


@pytest.mark.parametrize("singular", [False, True])
def test_a_long_tridiagonal_has_a_bidiagonal_factor(tridiagonal, singular):
    n = 20_000
    ends = sp.csr_array(([1.0, 1.0], ([0, n - 1], [0, n - 1])))
    V = tridiagonal(n, 2.0) - singular * ends
    R = cs.to_many_cones(cs.QuadraticProgram(V, np.ones(n), lb=0)).factor
    assert R.shape[1] == n - singular
    assert R.nnz < 2 * n
    assert abs(R @ R.T - V).max() < 1e-8


def test_a_large_eigen_split_is_refused_unless_it_falls_into_blocks(tridiagonal):
    n = 20_000
    assert split_matrix(sp.eye_array(n, format="csr"), "eigen").nnz == n
    with pytest.raises(cs.InvalidProblem, match="split='cholesky'"):
        split_matrix(tridiagonal(n, 2.0), "eigen")
