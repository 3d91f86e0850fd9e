"""A convex program's Newton system as a symmetric quasi-definite matrix of fixed pattern.

Dividing (E + D J) dw = rhs by D leaves J + E / D. Negating the rows of one player, primal or dual,
makes that symmetric and quasi-definite. A small cone is turned into the eigenbasis of D, where
E / D is diagonal and loses no digit. A large cone keeps its two special directions as a border.
"""

import numpy as np
import scipy.sparse as sp

from conesolve.cones import ConeProduct, SpectralOperator
from conesolve.core.arrays import Array, Indices, Matrix, Operator

_LARGEST_TURNED = 6


class SymmetricSystem:
    """The upper triangle of the system, whose entries `load` and `matrix` overwrite.

    Parameters
    ----------
    jacobian
        J, as a CSR array. The variables of cones wider than 1 must not meet each other in it.
    signs
        The sign of each row that makes J symmetric.
    """

    def __init__(self, jacobian: Matrix, signs: Array, cone: ConeProduct) -> None:
        self._jacobian, self._signs, self._cone = jacobian, signs, cone
        n = self._size = signs.size
        self._own = jacobian.diagonal()
        widths = np.ones(n, dtype=np.intp)
        widths[: cone.dim] = cone.sizes[cone.owner]
        self._border = _Border(cone, signs) if widths.max() > _LARGEST_TURNED else None
        widths[widths > _LARGEST_TURNED] = 1
        self._basis = _Basis(cone, widths) if widths.max() > 1 else None

        entries = jacobian.tocoo()
        above = entries.row < entries.col
        rows, columns = entries.row[above], entries.col[above]
        values = entries.data[above] * signs[rows]
        if self._basis is not None:
            # Turning spreads each entry over the rows of its cone.
            source, offset = _runs(widths[rows])
            factors = self._basis.matrix.indptr[rows[source]] + offset
            rows = self._basis.matrix.indices[factors]
            columns, values = columns[source], values[source]

        order, extra = n, np.zeros((2, 0), dtype=np.intp)
        if self._border is not None:
            order, extra = self._border.order, self._border.pattern
        diagonal = np.arange(n)
        places = np.concatenate([[rows, columns], [diagonal, diagonal], extra], axis=1)
        keys, places = np.unique(places[1] * np.int64(order) + places[0], return_inverse=True)
        pointers = np.searchsorted(keys, np.arange(order + 1) * order)
        self._matrix = sp.csc_matrix((np.zeros(keys.size), keys % order, pointers), (order, order))
        coupling, self._diagonal, self._extra = np.split(places, [rows.size, rows.size + n])
        if self._basis is None:
            self._matrix.data[coupling] = values
        else:
            shape = (keys.size, self._basis.matrix.nnz)
            self._spread = sp.csr_array((values, (coupling, factors)), shape)

    def load(self, E: SpectralOperator, D: SpectralOperator) -> None:
        """Take the operators of a new step."""
        self._E, self._D = E, D
        self._e, self._d = E.diagonal(self._size), D.diagonal(self._size)
        if self._basis is not None:
            self._basis.load(D)
            self._matrix.data[:] = self._spread @ self._basis.matrix.data
        if self._border is not None:
            members, owners = self._border.members, self._cone.owner[self._border.members]
            self._e[members], self._d[members] = E.eigenvalues[2, owners], D.eigenvalues[2, owners]

    def matrix(self, floor: float) -> Matrix:
        """Return the upper triangle, with no diagonal entry smaller than `floor`."""
        data = self._matrix.data
        data[self._diagonal] = self._signs * np.maximum(self._own + self._e / self._d, floor)
        if self._border is not None:
            data[self._extra] = self._border.entries(self._E, self._D, floor)
        return self._matrix

    def turn(self, vector: Array) -> Array:
        """Express a vector in the basis of the matrix."""
        return vector if self._basis is None else self._basis.transposed @ vector

    def turn_back(self, vector: Array) -> Array:
        """Undo `turn`."""
        return vector if self._basis is None else self._basis.matrix @ vector

    def apply(self, turned: Array) -> Array:
        """Multiply by E + D J, in the basis of the matrix."""
        vector = self.turn_back(turned)
        image = self._jacobian @ vector
        if self._border is None:
            return self._e * turned + self._d * self.turn(image)
        return self.turn(self._E.apply(vector) + self._D.apply(image))

    def through(self, solve: Operator) -> Operator:
        """Return the inverse of `apply`, given that of the last `matrix`."""
        weights, border = self._signs / self._d, self._border
        if border is None:
            return lambda rhs: solve(weights * rhs)
        return lambda rhs: solve(border.side(rhs, weights))[: self._size]


class _Basis:
    """The block diagonal matrix of the small cones' eigenvectors, and 1 elsewhere."""

    def __init__(self, cone: ConeProduct, widths: Indices) -> None:
        turned, firsts = np.flatnonzero(widths > 1), np.arange(widths.size)
        firsts[turned] = cone.heads[cone.owner[turned]]
        rows, offsets = _runs(widths)
        starts = np.append(0, np.cumsum(widths))
        self.matrix = sp.csr_array((np.ones(rows.size), firsts[rows] + offsets, starts))
        self.transposed = self.matrix.T
        self.transposed.data = self.matrix.data
        self._varying = widths[rows] > 1
        self._sources = offsets[self._varying], rows[self._varying]
        self._units = np.zeros((widths.max(), cone.dim))
        self._units[turned - firsts[turned], turned] = 1.0

    def load(self, D: SpectralOperator) -> None:
        self.matrix.data[self._varying] = D.rotate(self._units, back=True)[self._sources]


class _Border:
    """Two more unknowns per large cone, for the directions (1, -axis) and (1, axis)."""

    def __init__(self, cone: ConeProduct, signs: Array) -> None:
        large = cone.sizes > _LARGEST_TURNED
        self._large, self.members = np.flatnonzero(large), np.flatnonzero(large[cone.owner])
        self._slot = np.searchsorted(self._large, cone.owner[self.members])
        self._heads = np.isin(self.members, cone.heads).astype(float)
        self._signs = signs[cone.heads[large]]
        self.order = signs.size + 2 * self._large.size
        first, corner = signs.size + 2 * self._slot, np.arange(signs.size, self.order)
        parts = [[self.members, first], [self.members, first + 1], [corner, corner]]
        self.pattern = np.concatenate(parts, axis=1)

    def entries(self, E: SpectralOperator, D: SpectralOperator, floor: float) -> Array:
        """Return the entries at `pattern`."""
        axes, self._d = D.axes[self.members], D.eigenvalues[:, self._large]
        self._lower, self._upper = self._heads - axes, self._heads + axes
        lower, upper, rest = np.maximum(E.eigenvalues[:, self._large] / self._d, floor)
        self._stiff = np.sqrt(0.5 * np.maximum(lower - rest, 0.0))
        soft = np.sqrt(0.5 * np.clip(rest - upper, 0.0, rest * (1 - 1e-14)))
        columns = self._stiff[self._slot] * self._lower, soft[self._slot] * self._upper
        return np.concatenate([*columns, np.outer(self._signs, [-1.0, 1.0]).ravel()])

    def side(self, rhs: Array, weights: Array) -> Array:
        """Return the right-hand side divided by D.

        That is huge along (1, -axis), so this part goes to the border's row.
        """
        slot, inverse = self._slot, 1 / self._d
        inside, padded = rhs[self.members], np.zeros(self.order)
        padded[: rhs.size] = weights * rhs
        low = 0.5 * np.bincount(slot, inside * self._lower) * (inverse[0] - inverse[2])
        up = 0.5 * np.bincount(slot, inside * self._upper) * (inverse[1] - inverse[2])
        padded[self.members] += (self._signs * up)[slot] * self._upper
        np.divide(low, self._stiff, out=padded[rhs.size :: 2], where=self._stiff > 0)
        return padded


def _runs(lengths: Indices) -> tuple[Indices, Indices]:
    """Number the entries of runs of these lengths: the run of each, and its place in it."""
    run = np.repeat(np.arange(lengths.size), lengths)
    return run, np.arange(run.size) - (np.cumsum(lengths) - lengths)[run]
