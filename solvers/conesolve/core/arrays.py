"""Array type names and the few helpers that treat dense and sparse matrices alike."""

from collections.abc import Callable
from copy import copy
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from conesolve.compiled import kernel

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Matrix: TypeAlias = Any  # an Array or a scipy.sparse array; scipy ships no type stubs
Operator: TypeAlias = Callable[[Array], Array]

EPS = float(np.finfo(float).eps)


def native(matrix: Any) -> Any:
    """Return a sparse matrix in this machine's byte order, which `scipy.io.loadmat` may not use."""
    if matrix.format not in ("csr", "csc", "coo") or matrix.data.dtype.isnative:
        return matrix
    swapped = copy(matrix)  # Its own methods refuse it.
    swapped.data = matrix.data.astype(matrix.data.dtype.newbyteorder())
    return swapped


def dense(matrix: Matrix) -> Array:
    """Return `matrix` as a NumPy array, without a copy if it is one."""
    return matrix.toarray() if sp.issparse(matrix) else matrix


@kernel("norms")
def largest(values: Array, weights: Array | float = 1.0) -> float:
    """Return the largest magnitude of weights * values: 0 if there is none, NaN if one is NaN."""
    return float(np.abs(weights * np.asarray(values)).max(initial=0.0))


def positive(sizes: Array) -> Array:
    """Return `sizes` with 1 in place of each zero, ready to divide by."""
    return np.where(sizes > 0, sizes, 1.0)


def row_maxima(magnitudes: Matrix) -> Array:
    """Return the largest entry in each row of a nonnegative matrix."""
    if 0 in magnitudes.shape:
        return np.zeros(magnitudes.shape[0])
    return dense(magnitudes.max(axis=1)).ravel()
