"""The Schur complement M_ij = <A_i, W A_j W>, by the cheapest formula for each block.

The choice follows Fujisawa, Kojima and Nakata, "Exploiting sparsity in primal-dual interior-point
methods for semidefinite programming". Each formula is arranged as a few large array operations.
"""

from collections.abc import Iterator
from typing import Protocol

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Indices, Matrix
from conesolve.core.deadline import tick
from conesolve.linalg.operators import is_dense, scaled
from conesolve.semidefinite.matrices.blocks import Blocks, Stack

_CHUNK = 200_000  # entries of a temporary array, which then stays in the cache
# Costs in nanoseconds: of a flop in a matrix product, of a gathered entry, and of a call.
_FLOP, _GATHER, _CALL = 0.04, 1.0, 5e4


class _Part(Protocol):
    def add(self, M: Array, R: Array) -> None:
        """Add the terms of some blocks to M, where W = RR' for each block of their stack."""


class Schur:
    """A plan for the Schur complement of the packed Jacobian A. It is made once for a given A."""

    def __init__(self, blocks: Blocks, A: Matrix) -> None:
        A = sp.csr_array(A)
        self._size = A.shape[1]
        self._parts = [list(_parts(stack, A[stack.rows.ravel()])) for stack in blocks.stacks]

    def __call__(self, vectors: list[Array]) -> Array:
        """Return M for the factors R of each stack."""
        M = np.zeros((self._size, self._size))
        for parts, R in zip(self._parts, vectors, strict=True):
            for part in parts:
                tick()
                part.add(M, R)
        return M


def _parts(stack: Stack, A: Matrix) -> Iterator[_Part]:
    """Choose a formula for each block of a stack, whose rows of the Jacobian are A."""
    if stack.order == 1:
        yield _Inequalities(A)
        return
    (count, length), d, n = stack.rows.shape, stack.order, A.shape[1]
    entries = A.tocoo()
    touched = np.unique(entries.row.astype(np.intp) // length * n + entries.col)
    widths = np.bincount(touched // n, minlength=count)
    dense_cost = widths * (_FLOP * (4 * d**3 + widths * length) + 2 * _GATHER * d * d)
    is_dense_block = widths > 0
    for block in np.flatnonzero(dense_cost > 4 * _CALL).tolist():
        sparse = _SparseBlock(stack, block, A[block * length : (block + 1) * length])
        if sparse.cost < dense_cost[block]:
            is_dense_block[block] = False
            yield sparse
    # Blocks of about the same width are padded to it and go together.
    classes = np.where(is_dense_block, np.frexp(widths)[1], 0)
    for kind in np.unique(classes[classes > 0]):
        yield _DenseBlocks(stack, np.flatnonzero(classes == kind), entries, touched)


class _Inequalities:
    """Blocks of order 1: A' diag(W)^2 A."""

    def __init__(self, A: Matrix) -> None:
        small = A.shape[0] * A.shape[1] ** 2 * _FLOP < 4 * _CALL
        self._A = A.toarray() if small or is_dense(A) else A

    def add(self, M: Array, R: Array) -> None:
        G = scaled(self._A, R.ravel() ** 2, np.ones(len(M)))
        M += (G.T @ G).toarray() if sp.issparse(G) else G.T @ G


class _DenseBlocks:
    """The Gram matrix of all R'A_jR, over the variables that each block holds."""

    def __init__(self, stack: Stack, chosen: Indices, entries: Matrix, touched: Indices) -> None:
        (count, length), d, n = stack.rows.shape, stack.order, entries.shape[1]
        owner = touched // n
        slots = np.arange(touched.size) - np.searchsorted(owner, owner)
        place = np.full(count, -1)
        place[chosen] = np.arange(chosen.size)
        kept = place[owner] >= 0
        variables = np.zeros((chosen.size, slots[kept].max() + 1), np.intp)
        variables[place[owner[kept]], slots[kept]] = touched[kept] % n

        block, entry = np.divmod(entries.row.astype(np.intp), length)
        own = place[block] >= 0
        block, entry = block[own], entry[own]
        slot = slots[np.searchsorted(touched, block * n + entries.col[own])]
        i, j = np.divmod(stack.triangle[entry], d)
        # In this layout both products with R are one matrix product per block.
        A = np.zeros((chosen.size, d, variables.shape[1], d))
        values = entries.data[own] * stack.weights[i, j]
        A[place[block], i, slot, j] = A[place[block], j, slot, i] = values
        self._A, self._chosen, self._triangle = A, chosen, np.divmod(stack.triangle, d)
        self._weights = 1 / stack.weights[self._triangle][:, None, None]
        self._places = (variables[:, :, None] * n + variables[:, None]).ravel()

    def add(self, M: Array, R: Array) -> None:
        (count, d, *_), R, (i, j) = self._A.shape, R[self._chosen], self._triangle
        rotated = (R.mT @ self._A.reshape(count, d, -1)).reshape(count, -1, d) @ R
        G = (rotated.reshape(self._A.shape)[:, i, :, j] * self._weights).transpose(1, 0, 2)
        np.add.at(M.reshape(-1), self._places, (G.mT @ G).ravel())


class _SparseBlock:
    """One block, with its variables split by how many entries they have.

    Between two light variables, M_ij sums W_ac W_bd + W_ad W_bc over their entries (a, b) and
    (c, d). For a heavy one, W A_j W is formed from the rows of A_j that are not zero.
    """

    def __init__(self, stack: Stack, block: int, A: Matrix) -> None:
        A, d = sp.csr_array(A.T), stack.order
        counts = np.diff(A.indptr)
        variables = np.flatnonzero(counts)
        variables = variables[np.argsort(counts[variables], kind="stable")]
        A, counts = A[variables], counts[variables]
        rows, columns = np.divmod(stack.triangle[A.indices], d)
        owner = np.repeat(np.arange(variables.size), counts)
        supports = np.unique(np.concatenate([owner * d + rows, owner * d + columns]))
        sizes = np.bincount(supports // d)

        heavy_cost = d * d * (2 * _FLOP * sizes + _GATHER / 2) + _GATHER * A.nnz
        distinct = np.searchsorted(np.sort(np.unique(A.indices, return_index=True)[1]), A.indptr)
        costs = 6 * _GATHER * distinct.astype(float) ** 2
        costs[:-1] += np.cumsum(heavy_cost[::-1])[::-1]
        self._light = light = int(np.argmin(costs))
        self.cost = costs[light] + 2 * _CALL

        self._block, self._variables = block, variables
        values = A.data * stack.weights[rows, columns]
        # <A_i, T> for a symmetric T is a row of this matrix times T's entries at `_used`.
        self._used, place = np.unique(rows * d + columns, return_inverse=True)
        folded = (values * np.where(rows == columns, 1, 2), place, A.indptr)
        self._A = sp.csr_array(folded, (variables.size, self._used.size))
        of_light = np.unique(place[: A.indptr[light]])
        self._light_A = self._A[:light][:, of_light]
        self._light_entries = np.divmod(self._used[of_light], d)

        self._heavy = []
        slots = np.arange(supports.size) - np.searchsorted(supports, supports // d * d)
        i, j = (slots[np.searchsorted(supports, owner * d + side)] for side in (rows, columns))
        classes = np.frexp(sizes)[1] * (np.arange(sizes.size) >= light)
        for kind in np.unique(classes[light:]):
            members = np.flatnonzero(classes == kind)
            width, position = sizes[members].max(), np.cumsum(classes == kind) - 1
            support, own = np.zeros((members.size, width), np.intp), classes[supports // d] == kind
            support[position[supports[own] // d], slots[own]] = supports[own] % d
            entries, own = np.zeros((members.size, width, width)), classes[owner] == kind
            at = position[owner[own]]
            entries[at, i[own], j[own]] = entries[at, j[own], i[own]] = values[own]
            self._heavy.append((members, support, entries))

    def add(self, M: Array, R: Array) -> None:
        W, light = R[self._block] @ R[self._block].T, self._light
        own = np.empty((self._variables.size,) * 2)
        if light:
            own[:light, :light] = self._between_light(W)
        step = max(1, _CHUNK // W.size)
        for members, support, entries in self._heavy:
            for first in range(0, members.size, step):
                tick()
                some = slice(first, first + step)
                rows = W[support[some]]
                images = (rows.mT @ (entries[some] @ rows)).reshape(len(rows), -1)
                own[members[some]] = (self._A @ images.T[self._used]).T
        own[:light, light:] = own[light:, :light].T
        if own.shape == M.shape:
            back = np.argsort(self._variables)
            M += own.take(back, 0).take(back, 1)
        else:
            M[np.ix_(self._variables, self._variables)] += own

    def _between_light(self, W: Array) -> Array:
        (a, b), A = self._light_entries, self._light_A
        left, right = W.take(a, 1), W.take(b, 1)
        half, step = np.empty((a.size, A.shape[0])), max(1, _CHUNK // 4 // a.size)
        for first in range(0, a.size, step):
            tick()
            some = slice(first, first + step)
            pairs = left[a[some]] * right[b[some]]
            pairs += right[a[some]] * left[b[some]]
            half[some] = (A @ pairs.T).T
        return A @ half / 2
