"""The two ways to split a positive semidefinite V into RR', with a column of R per unit of rank."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import EPS, Array, Matrix, dense
from conesolve.core.errors import InvalidProblem
from conesolve.linalg.definiteness import diagonal_roots
from conesolve.linalg.operators import density, is_dense, scaled
from conesolve.linalg.sparse_ldl import sparse_cholesky

_LARGEST_EIGEN_BLOCK = 5000
_EVEN_ENOUGH = 1e3  # the spread of the diagonal's roots that the eigen split takes unscaled
_CLEAR_PIVOT = 1e-8


def split_matrix(V: Matrix, split: str) -> Matrix:
    """Return a sparse R with V = RR' but for rounding, and for any negative part of V."""
    n, used = V.shape[0], np.flatnonzero(V.diagonal() > 0)
    if not used.size:
        return sp.csr_array((n, 0))
    roots = diagonal_roots(V)[used]
    if split == "eigen" and roots.max() <= _EVEN_ENOUGH * roots.min():
        roots = np.full(used.size, roots.max())
    S = scaled(V if used.size == n else V[used][:, used], 1 / roots, 1 / roots)
    R = sp.csr_array(SPLITS[split](S))
    counts = np.zeros(n, R.indptr.dtype)
    counts[used] = np.diff(R.indptr)
    entries = (R.data * np.repeat(roots, counts[used]), R.indices, np.append(0, np.cumsum(counts)))
    return sp.csr_array(entries, (n, R.shape[1]))


def _cholesky(S: Matrix) -> Matrix:
    from conesolve.linalg.dense import pivoted_cholesky

    if is_dense(S, to_factor=True):
        return pivoted_cholesky(dense(S), _noise(S.shape[0]))
    return _shifted_cholesky(sp.csr_array(S))


def _shifted_cholesky(S: Matrix) -> Matrix:
    """Factorise in a fill-reducing order, which leaves no freedom to pivot.

    A singular S is shifted by as little as makes it definite. The pivots that are zero but for
    the shift are those that grow with it, and their columns are dropped.
    """
    plain = sparse_cholesky(S)
    if plain is not None and plain[1].min() > _CLEAR_PIVOT:
        return plain[0]
    identity = sp.eye_array(S.shape[0])
    for shift in np.logspace(-14, 0, 15):
        once = sparse_cholesky(S + shift * identity)
        if once and (tenfold := sparse_cholesky(S + 10 * shift * identity)):
            R, pivots = once
            null = (tenfold[1] > 2 * pivots) & (R.power(2).sum(axis=0) < np.sqrt(shift))
            return R[:, np.flatnonzero(~null)]
    raise InvalidProblem("P is not positive semidefinite")


def _eigen(S: Matrix) -> Matrix:
    """Decompose each independent block of S alone, and those of one size in one call."""
    from scipy.sparse.csgraph import connected_components

    n = S.shape[0]
    owner = np.zeros(n, int) if density(S) > 0.9 else connected_components(sp.csr_array(S))[1]
    sizes = np.bincount(owner)
    if sizes.max() > _LARGEST_EIGEN_BLOCK:
        raise InvalidProblem(
            f"P couples {sizes.max()} variables, whose eigenvectors are dense. split='eigen' "
            f"takes at most {_LARGEST_EIGEN_BLOCK}: use split='cholesky'."
        )
    order, parts = np.lexsort((owner, sizes[owner])), []
    for size in np.unique(sizes):
        members = order[sizes[owner[order]] == size]
        values, vectors = np.linalg.eigh(_blocks(S, members, size))
        block, index = np.nonzero(values > _noise(size) * values[:, -1:])
        columns = vectors[block, :, index] * np.sqrt(values[block, index])[:, None]
        rows = members.reshape(-1, size)[block].ravel()
        starts = size * np.arange(block.size + 1)
        parts.append(sp.csc_array((columns.ravel(), rows, starts), (n, block.size)))
    return sp.hstack(parts) if len(parts) > 1 else parts[0]


def _blocks(S: Matrix, members: Array, size: int) -> Array:
    """Return the diagonal blocks of S on `members`, taken `size` at a time, as a stack."""
    if members.size == size == S.shape[0]:
        return dense(S)[None]
    entries = sp.coo_array(S[members][:, members])
    stack = np.zeros((members.size, size))
    stack[entries.row, entries.col % size] = entries.data
    return stack.reshape(-1, size, size)


def _noise(order: int) -> float:
    """Return the relative size below which a pivot or an eigenvalue is rounding."""
    return 4 * (order + 16) * EPS


SPLITS: dict[str, Callable[[Matrix], Matrix]] = {"cholesky": _cholesky, "eigen": _eigen}
