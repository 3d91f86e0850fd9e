"""The affine matrix map, and derivatives of matrix maps in every form that users give them."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from conesolve.core.arrays import Array, Indices, Mask, Matrix, native
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import as_array, as_count, as_matrix, as_vector
from conesolve.linalg.operators import is_dense
from conesolve.semidefinite.matrices.blocks import Blocks

_SMALL = 20_000  # up to this many entries, sparse storage costs more in calls than it saves


class AffineMatrix:
    """The map X(x) = constant + x_1 A_1 + ... + x_n A_n, stored sparsely.

    Parameters
    ----------
    constant
        A symmetric matrix, or a list of blocks. A vector stands for a diagonal block.
    coefficients
        A list of the n matrices A_j, each written like `constant`, dense or sparse. Or one matrix
        whose column j holds the rows of all blocks of A_j, one after the other.
    """

    def __init__(self, constant: Any, coefficients: Any) -> None:
        blocks = Blocks.of("constant", constant)
        self._hold(
            blocks,
            blocks.pack("constant", constant),
            packed_columns("coefficients", coefficients, blocks),
        )

    @classmethod
    def from_entries(
        cls, sizes: Sequence[int], variables: int, indices: ArrayLike, values: ArrayLike
    ) -> Self:
        """Build a map to a list of blocks from its nonzero entries.

        Parameters
        ----------
        sizes
            The order of each block, negated for a diagonal block.
        variables
            The number n of variables.
        indices
            One row (variable, block, row, column) per entry, counted from 0. The variable -1
            stands for the constant.
        values
            The entries. Each also sets its mirror image, and repeated ones add up.
        """
        signed, n = _integers("sizes", as_vector("sizes", sizes)), as_count("variables", variables)
        if not signed.size or not signed.all():
            raise InvalidProblem("sizes must list at least one block, and none of order 0")
        data = as_vector("values", values)
        table = _integers(
            "indices", as_matrix("indices", as_array("indices", indices), data.size, 4)
        )
        variable, block = table[:, :2].T
        row, column = np.sort(table[:, 2:], axis=1).T
        _refuse(table, (variable < -1) | (variable >= n), "names no variable")
        _refuse(table, (block < 0) | (block >= signed.size), "names no block")
        _refuse(table, (row < 0) | (column >= np.abs(signed[block])), "lies outside its block")
        diagonal = signed[block] < 0
        _refuse(table, diagonal & (row != column), "lies off the diagonal of a diagonal block")
        blocks = Blocks(tuple((d, d) if d > 0 else (-d,) for d in signed.tolist()), listed=True)
        place = blocks.starts[block] + row + np.where(diagonal, 0, column * (column + 1) // 2)
        data = data * np.where(row == column, 1.0, np.sqrt(2))
        fixed = variable < 0
        entries = (data[~fixed], (place[~fixed], variable[~fixed]))
        constant = np.bincount(place[fixed], data[fixed], blocks.size).astype(float)
        return cls.__new__(cls)._hold(blocks, constant, sp.csr_array(entries, (blocks.size, n)))

    @classmethod
    def symmetric(cls, order: int) -> Self:
        """Build the matrix variable: X(x) has x as its upper triangle, row by row."""
        rows, columns = np.triu_indices(as_count("order", order, 1))
        indices = np.column_stack([np.arange(rows.size), 0 * rows, rows, columns])
        made = cls.from_entries([order], rows.size, indices, np.ones(rows.size))
        made.blocks.listed = False
        return made

    def _hold(self, blocks: Blocks, constant: Array, jacobian: Matrix) -> Self:
        if not isinstance(jacobian, np.ndarray) and not sp.issparse(jacobian):
            raise InvalidProblem("coefficients must be matrices, not an operator")
        stored = sp.csr_array(as_matrix("coefficients", jacobian))
        self.blocks, self.variables = blocks, int(stored.shape[1])
        self.packed_constant = as_vector("constant", constant)
        is_small = stored.shape[0] * stored.shape[1] <= _SMALL
        self.packed_jacobian = stored.toarray() if is_small or is_dense(stored) else stored
        return self

    def packed(self, x: Array) -> Array:
        """Return X(x) as a packed vector."""
        return self.packed_constant + self.packed_jacobian @ x

    def __call__(self, x: ArrayLike) -> Any:
        """Return X(x), as a matrix or a list of blocks."""
        return self.blocks.unpack(self.packed(as_vector("x", x, self.variables)))

    def __repr__(self) -> str:
        return f"<AffineMatrix: {self.variables} variables, {len(self.blocks.shapes)} blocks>"


def packed_columns(name: str, value: Any, blocks: Blocks) -> Matrix:
    """Return the matrix or operator whose column j is the packed A_j. It need not be finite."""
    if hasattr(value, "rmatvec"):
        return _packed_operator(name, value, blocks)
    if sp.issparse(value) or (isinstance(value, np.ndarray) and value.ndim == 2):
        if value.ndim != 2 or value.shape[0] != blocks.flat_size or value.dtype.kind not in "biuf":
            raise InvalidProblem(
                f"{name} as one matrix must be real with {blocks.flat_size} rows, one per entry "
                f"of the blocks, but has shape {value.shape} and type {value.dtype}"
            )
        if sp.issparse(value):
            return blocks.pack_flat(name, sp.csr_array(native(value), dtype=float))
        return blocks.pack_flat(name, np.asarray(value, float))
    if isinstance(value, str) or not np.iterable(value) or not len(items := list(value)):
        raise InvalidProblem(f"{name} must hold one matrix per variable")
    rows = [blocks.flatten(f"{name}[{j}]", item) for j, item in enumerate(items)]
    if any(sp.issparse(row) for row in rows):
        stacked = sp.vstack([sp.csr_array(row.reshape((1, -1))) for row in rows])
        return blocks.pack_flat(name, sp.csr_array(stacked.T))
    return blocks.pack_flat(name, np.column_stack(rows))


def _packed_operator(name: str, operator: Any, blocks: Blocks) -> Matrix:
    from scipy.sparse.linalg import LinearOperator

    if operator.shape[0] != blocks.flat_size:
        raise InvalidProblem(
            f"{name} as an operator must have {blocks.flat_size} rows, one per entry of the "
            f"blocks, but has shape {operator.shape}"
        )
    return LinearOperator(
        (blocks.size, operator.shape[1]),
        lambda u: blocks.pack_flat(name, operator.matvec(np.ravel(u))),
        lambda packed: operator.rmatvec(blocks.unpack_flat(np.ravel(packed))),
        dtype=float,
    )


def _integers(name: str, values: Array) -> Indices:
    if (values != np.round(values)).any() or (np.abs(values) >= 2**31).any():
        raise InvalidProblem(f"{name} must hold integers below 2^31")
    return values.astype(np.intp)


def _refuse(table: Indices, wrong: Mask, why: str) -> None:
    if wrong.any():
        first = int(np.argmax(wrong))
        raise InvalidProblem(f"entry {first} of indices, {table[first].tolist()}, {why}")
