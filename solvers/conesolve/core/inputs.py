"""Checks that turn a caller's arguments into private, read-only float arrays."""

from collections.abc import Collection
from contextlib import suppress
from numbers import Integral, Real
from typing import Any

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Matrix, native
from conesolve.core.errors import InvalidProblem, unknown_name

NO_BOUND = 1e20
"""A bound, or the side of an inequality, of this magnitude or more is infinite."""


def widened(limits: Any) -> Any:
    """Return bounds or sides of inequalities with infinity for those of `NO_BOUND` or more."""
    if isinstance(limits, float):  # Readers ask for each number, and NumPy is slow at that.
        return limits * np.inf if abs(limits) >= NO_BOUND else limits
    return np.where(np.abs(limits) >= NO_BOUND, np.copysign(np.inf, limits), limits)


def as_array(name: str, value: Any, *, finite: bool = True) -> Array:
    """Copy `value` into a float array. NaN is always refused, infinity if `finite`."""
    if is_sparse := sp.issparse(value):
        value = _valid_sparse(name, value)
    try:
        raw = value.toarray() if is_sparse else np.asarray(value)
        if value is None or raw.dtype.kind not in "biufO":
            raise TypeError(f"got {'None' if value is None else raw.dtype}")
        array = np.array(raw, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InvalidProblem(f"{name} must be an array of real numbers: {error}") from None
    if not np.isfinite(array).all():
        if np.isnan(array).any():
            raise InvalidProblem(f"{name} contains NaN")
        if finite:
            raise InvalidProblem(f"{name} contains an infinite value")
    array.flags.writeable = False
    return array


def _valid_sparse(name: str, matrix: Any) -> Any:
    """Refuse indices outside a sparse matrix. SciPy lets them in, and compiled code would crash."""
    matrix = native(matrix)
    if matrix.format in ("csr", "csc", "bsr"):
        try:
            matrix.copy().check_format()
        except ValueError as error:
            raise InvalidProblem(f"{name} is not a valid sparse matrix: {error}") from None
    return matrix


def as_vector(name: str, value: Any, size: int | None = None, *, finite: bool = True) -> Array:
    """Return `value` as a vector of `size` entries. A single row or column is accepted."""
    array = as_array(name, value, finite=finite)
    if array.ndim > 2 or (array.ndim == 2 and min(array.shape) > 1):
        raise InvalidProblem(f"{name} must be a vector, but has shape {array.shape}")
    if size is not None and array.size != size:
        raise InvalidProblem(f"{name} must have {size} entries, but has {array.size}")
    return array.reshape(-1)


def as_matrix(name: str, value: Any, rows: int | None = None, columns: int | None = None) -> Matrix:
    """Return `value` as a finite dense array, or as a canonical CSR array if it is sparse.

    If `columns` is given, a vector stands for a single row or column, and `[]` for no rows.
    """
    if sp.issparse(value) and value.ndim == 2:
        if value.dtype.kind not in "biuf":
            raise InvalidProblem(f"{name} must hold real numbers, not {value.dtype}")
        matrix = sp.csr_array(_valid_sparse(name, value).astype(float, copy=True))
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        as_array(name, matrix.data)
    else:
        matrix = as_array(name, value)
    if columns and matrix.shape in ((0,), (0, 0), (1, 0)):
        matrix = as_array(name, np.zeros((0, columns)))
    elif columns and matrix.ndim < 2 and columns in (1, matrix.size):
        matrix = matrix.reshape(-1, columns)
    if matrix.ndim != 2:
        across = "" if columns is None else f" with {columns} columns"
        raise InvalidProblem(f"{name} must be a matrix{across}, but has shape {matrix.shape}")
    wanted = (
        matrix.shape[0] if rows is None else rows,
        matrix.shape[1] if columns is None else columns,
    )
    if matrix.shape != wanted:
        raise InvalidProblem(f"{name} must have shape {wanted}, but has shape {matrix.shape}")
    return matrix


def as_limits(name: str, value: Any, absent: float) -> Array:
    """Copy bounds or sides of inequalities. None, or a huge entry, is the infinity `absent`."""
    if value is None or isinstance(value, list | tuple) or getattr(value, "dtype", None) == "O":
        with suppress(ValueError):  # `as_array` names what is no array.
            entries = np.asarray(value)
            if entries.dtype == object:
                value = np.where(np.equal(entries, np.array(None)), absent, entries)
    given = as_array(name, value, finite=False)
    limits = widened(given)
    if (limits == -absent).any():
        raise InvalidProblem(
            f"{name} contains {given[limits == -absent][0]:g}, which no point can meet: a "
            f"magnitude of {NO_BOUND:g} or more is infinite"
        )
    limits.flags.writeable = False
    return limits


def as_bound(name: str, value: Any, size: int, absent: float) -> Array:
    """Return a bound per variable from a vector or one number. None or `[]` gives `absent`."""
    limits = as_limits(name, value, absent)
    if limits.size <= 1:
        limits = np.full(size, limits.item() if limits.size else absent)
    return as_vector(name, limits, size, finite=False)


def as_rows(
    names: str, matrix: Any, side: Any, size: int, *, finite: bool = True
) -> tuple[Matrix, Array]:
    """Return the matrix and the side that have the two letters of `names`. None gives no rows.

    If not `finite`, the rows are inequalities, whose sides are upper limits as in `as_limits`.
    """
    rows = as_matrix(names[0], [] if matrix is None else matrix, columns=size)
    given = [] if side is None else side
    sides = as_array(names[1], given) if finite else as_limits(names[1], given, np.inf)
    if (matrix is None and sides.size) or (side is None and rows.shape[0]):
        raise InvalidProblem(f"{names[0]} and {names[1]} must be given together")
    return rows, as_vector(names[1], sides, rows.shape[0], finite=finite)


def as_count(name: str, value: Any, least: int = 0) -> int:
    """Return `value` as an integer that is at least `least`."""
    if type(value) is int and value >= least:  # the abstract classes are slow to ask
        return value
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole or value < least:
        raise InvalidProblem(f"{name} must be an integer of at least {least}, not {value!r}")
    return int(value)


def as_number(name: str, value: Any, above: float = -np.inf, below: float = np.inf) -> float:
    """Return `value` as a float strictly between `above` and `below`."""
    if type(value) is float and above < value < below:
        return value
    if isinstance(value, bool) or not isinstance(value, Real) or not above < float(value) < below:
        raise InvalidProblem(f"{name} must be a number in ({above:g}, {below:g}), not {value!r}")
    return float(value)


def as_cone_sizes(cones: Any, free: int, variables: int | None = None) -> tuple[int, ...]:
    """Return the block sizes, checked to add up with `free` to the number of variables."""
    if isinstance(cones, str) or not np.iterable(cones):
        raise InvalidProblem(f"cones must be a list of block sizes, not {cones!r}")
    sizes = tuple(
        size if type(size) is int and size > 0 else as_count("each size in cones", size, 1)
        for size in cones
    )
    total = sum(sizes) + free
    if variables is not None and total != variables:
        raise InvalidProblem(
            f"cones ({sum(sizes)} in all) and free ({free}) add up to {total}, "
            f"but there are {variables} variables"
        )
    if total == 0:
        raise InvalidProblem("cones and free leave the problem with no variable")
    return sizes


def require_callable(name: str, value: Any, *, optional: bool = False) -> None:
    """Refuse a `value` that cannot be called."""
    if not callable(value) and not (optional and value is None):
        raise InvalidProblem(f"{name} must be callable, not {type(value).__name__}")


def require_flag(name: str, value: Any) -> None:
    """Refuse a `value` that is not True or False."""
    if not isinstance(value, bool | np.bool_):
        raise InvalidProblem(f"{name} must be True or False, not {value!r}")


def require_choice(name: str, value: Any, choices: Collection[str]) -> None:
    """Refuse a `value` that is not one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InvalidProblem(unknown_name(name, value, choices))
