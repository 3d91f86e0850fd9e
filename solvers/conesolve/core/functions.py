"""The functions that users pass: quadratics, and what any other callable returns."""

import re
from collections.abc import Callable
from functools import cached_property
from typing import Any, Literal

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from conesolve.core.arrays import Array, Matrix, dense, native
from conesolve.core.deadline import GRACE, tick
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import as_matrix, as_number, as_vector

# How the math module reports what NumPy answers with NaN, before and since Python 3.14.
_OUTSIDE_DOMAIN = re.compile("math domain error|expected a (nonnegative|positive) input")


class Quadratic:
    """The function x'Px/2 + c'x + offset, for a concave program or a semidefinite one.

    Unlike another callable, it is evaluated at many points at once, has an exact gradient and a
    known curvature, and can be handed to peers.

    Parameters
    ----------
    P
        A square matrix, dense or sparse, or None for a linear function. Its symmetric part is kept.
    c, offset
        The linear and the constant term.

    Attributes
    ----------
    hessian
        The symmetric part of P, sparse unless P was dense.
    """

    def __init__(self, P: Matrix | None, c: ArrayLike, offset: float = 0.0) -> None:
        self.c = as_vector("c", c)
        n = self.c.size
        given = sp.csr_array((n, n)) if P is None else as_matrix("P", P, n, n)
        self.hessian = as_matrix("P", given / 2 + given.T / 2)
        self.offset = as_number("offset", offset)

    @cached_property
    def P(self) -> Array:
        """The symmetric part of P as a dense array."""
        full = dense(self.hessian)
        full.flags.writeable = self.c.flags.writeable  # a copy of the function stays writable
        return full

    def __call__(self, x: ArrayLike) -> Any:
        """Return the value at a point, or the values at the rows of a matrix."""
        points = np.asarray(x, float)
        slopes = (self.hessian @ points.T).T / 2 + self.c
        return np.einsum("...i,...i->...", slopes, points) + self.offset

    def gradient(self, x: ArrayLike) -> Array:
        """Return Px + c."""
        return (self.hessian @ np.asarray(x, float).T).T + self.c

    def __repr__(self) -> str:
        return f"<Quadratic: {self.c.size} variables>"


def is_undefined(error: Exception) -> bool:
    """Say whether an error is how Python's arithmetic reports a point outside a domain."""
    overflows = isinstance(error, ZeroDivisionError | OverflowError)
    return overflows or bool(_OUTSIDE_DOMAIN.match(str(error)))


def as_in_numpy(
    function: Callable[..., Any], shape: tuple[int, ...], *arguments: Any, overflow: float = np.inf
) -> Any:
    """Call a function. Where Python's arithmetic raises, return NaN or `overflow` in that shape."""
    try:
        return function(*arguments)
    except (ArithmeticError, ValueError) as error:
        if not is_undefined(error):
            raise
        return np.full(shape, overflow if isinstance(error, OverflowError) else np.nan)


def probed(function: Callable[[Array], Array], point: Array, size: int) -> Array:
    """Return a function's `size` values at a point of our own choice, or NaN if it refuses that."""
    try:
        return function(point)
    except (ArithmeticError, ValueError):
        return np.full(size, np.nan)


def real_values(name: str, value: Any, order: Literal["C", "F"] = "C") -> Array:
    """Copy what a user's function returned into a dense array, which need not be finite.

    Every call of a user's function ends here or in `tick`, so none follows long after the deadline.
    """
    tick(GRACE)
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError(f"got {'None' if value is None else 'complex ones'}")
        return np.array(dense(value), float, order=order)
    except (TypeError, ValueError) as error:
        raise InvalidProblem(f"{name} must return real numbers: {error}") from None


def returned(name: str, value: Any, size: int | None) -> Array:
    """Convert what a user's function returned to a vector, and insist on its size."""
    array = real_values(name, value)
    if size is not None and array.size != size:
        wanted = "one number" if size == 1 else f"{size} numbers"
        raise InvalidProblem(f"{name} must return {wanted}, but returned shape {array.shape}")
    return array.reshape(-1)


def returned_matrix(name: str, value: Any, rows: int, columns: int) -> Matrix:
    """Convert a matrix that a user's function returned, and insist on its shape."""
    if sp.issparse(value):
        real_values(name, value.dtype.type(0))
        matrix = sp.csr_array(native(value), dtype=float, copy=True)
        matrix.sum_duplicates()
    else:
        matrix = real_values(name, value)
        if matrix.ndim < 2 and 1 in (rows, columns) and matrix.size == rows * columns:
            matrix = matrix.reshape(rows, columns)
    require_shape(name, matrix, (rows, columns))
    return matrix


def require_shape(name: str, value: Any, shape: tuple[int, ...]) -> None:
    """Refuse a returned matrix or operator of another shape."""
    if value.shape != shape:
        raise InvalidProblem(f"{name} must return shape {shape}, but returned shape {value.shape}")
