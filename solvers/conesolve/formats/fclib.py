"""FCLIB's frictional contact problems, in the local and the global form."""

import io
from typing import Any

import h5py
import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Indices, Matrix
from conesolve.core.errors import InvalidProblem
from conesolve.formats.contact import condensed, contact_problem
from conesolve.formats.faults import (
    MAX_DIMENSION,
    MAX_ENTRIES,
    BadFile,
    quoted,
    unsupported,
    within,
)
from conesolve.formats.problem_file import ProblemFile

_BY_COLUMNS, _BY_ROWS = -1, -2
_MEMBERS = {"fclib_local": (["W"], ["q", "mu"]), "fclib_global": (["M", "H"], ["f", "w", "mu"])}


def parse(data: bytes) -> ProblemFile:
    """Read a contact problem. The global form is condensed to the local one."""
    try:
        with h5py.File(io.BytesIO(data), "r") as file:
            W, q, mu, dimension = _local_form(file)
    except InvalidProblem:
        raise
    except (OSError, KeyError, RuntimeError, ValueError, TypeError, OverflowError) as error:
        raise BadFile(f"not an HDF5 file, or a truncated or damaged one: {error}") from None
    return contact_problem(W, q, mu, dimension)


def _local_form(file: Any) -> tuple[Matrix, Array, Array, int]:
    names = [str(name) for name in file]
    form = next((name for name in _MEMBERS if name in names), None)
    if form is None:
        if any("rolling" in name for name in names):
            raise unsupported("rolling friction")
        raise BadFile("not an FCLIB file: it has neither /fclib_local nor /fclib_global")
    for name in names:
        if name.startswith("fclib") and name != form:
            raise unsupported(f"a second problem, {quoted(name)}, beside {form}")
    group = _member(file, form, h5py.Group)
    vectors = _member(group, "vectors", h5py.Group)
    members, vector_names = list(group), list(vectors)
    dimension = _integer(group, "spacedim") if "spacedim" in members else 3
    if "mu_r" in vector_names or dimension == 5:
        raise unsupported("rolling friction")
    if dimension not in (2, 3):
        raise BadFile(f"spacedim must be 2 or 3, not {dimension}")
    for name in ("V", "R", "G"):
        if name in members:
            raise unsupported(f"equality constraints beside the contacts ({group.name}/{name})")
    matrices, own = _MEMBERS[form]
    for parent, held, known in ((group, members, matrices), (vectors, vector_names, own)):
        for name in held:
            if name not in (*known, "vectors", "spacedim", "info"):
                where = quoted(f"{parent.name}/{name!s}")
                raise unsupported(f"{where}, which is unknown and could change the problem")
    mu = _numbers(vectors, "mu")
    size = dimension * mu.size
    if not size:
        raise BadFile("the problem has no contact")
    if form == "fclib_local":
        return _matrix(group, "W", size, size), _numbers(vectors, "q", size), mu, dimension
    f, w = _numbers(vectors, "f"), _numbers(vectors, "w", size)
    M, H = _matrix(group, "M", f.size, f.size), _matrix(group, "H", f.size, size)
    W, drift = condensed(M, H, f)
    return W, w + drift, mu, dimension


def _member(group: Any, name: str, kind: type) -> Any:
    """Return a member that is stored in this file, since a link could read any other."""
    path, link = f"{group.name.rstrip('/')}/{name}", group.get(name, getlink=True)
    if link is None:
        raise BadFile(f"{path} is missing")
    member = group[name] if isinstance(link, h5py.HardLink) else None
    if member is None or getattr(member, "external", None) or getattr(member, "is_virtual", False):
        raise unsupported(f"a link or external data at {path}")
    if not isinstance(member, kind):
        raise BadFile(f"{path} must be a {kind.__name__.lower()}")
    return member


def _numbers(group: Any, name: str, size: int | None = None, *, padded: bool = False) -> Array:
    """Return a dataset of `size` numbers. If it is `padded`, more may follow them."""
    dataset = _member(group, name, h5py.Dataset)
    if dataset.dtype.kind not in "iuf" or dataset.shape is None:
        raise BadFile(f"{dataset.name} must hold numbers")
    limit = MAX_ENTRIES if padded else MAX_DIMENSION
    stored = within(limit, f"entries in {dataset.name}", int(dataset.size))
    within(MAX_ENTRIES, "entries in a chunk", int(np.prod(dataset.chunks or (), dtype=float)))
    if size is not None and (stored < size or (stored > size and not padded)):
        raise BadFile(f"{dataset.name} must have {size} entries, but has {stored}")
    if stored and not dataset.id.get_storage_size():
        raise BadFile(f"{dataset.name} was never written")
    values = np.asarray(dataset[()], float).ravel()[:size]
    if not np.isfinite(values).all():
        raise BadFile(f"{dataset.name} holds a number that is not finite")
    return values


def _integer(group: Any, name: str) -> int:
    value = _numbers(group, name, 1)[0]
    if value != int(value):
        raise BadFile(f"{group.name}/{name} must be an integer, not {value}")
    return int(value)


def _indices(group: Any, name: str, size: int, count: int) -> Indices:
    values = _numbers(group, name, size, padded=True)
    if ((values < 0) | (values >= count) | (values != np.floor(values))).any():
        raise BadFile(f"{group.name}/{name} holds an index that is not one of 0 to {count - 1}")
    return values.astype(np.intp)


def _matrix(parent: Any, name: str, rows: int, columns: int) -> Matrix:
    group = _member(parent, name, h5py.Group)
    shape = tuple(
        within(MAX_DIMENSION, f"rows or columns in {group.name}", _integer(group, side))
        for side in "mn"
    )
    if shape != (rows, columns):
        raise BadFile(f"{group.name} has shape {shape}, but the vectors need {rows, columns}")
    layout = _integer(group, "nz")
    if layout in (_BY_COLUMNS, _BY_ROWS):
        outer, inner = (rows, columns) if layout == _BY_ROWS else (columns, rows)
        pointers = _indices(group, "p", outer + 1, MAX_ENTRIES + 1)
        if pointers[0] or (np.diff(pointers) < 0).any():
            raise BadFile(f"{group.name}/p must start at 0 and never fall")
        count = int(pointers[-1])
        stored = _numbers(group, "x", count, padded=True), _indices(group, "i", count, inner)
        build = sp.csr_array if layout == _BY_ROWS else sp.csc_array
        matrix = sp.csr_array(build((*stored, pointers), shape=shape))
    else:
        count = within(MAX_ENTRIES, f"entries in {group.name}", layout)
        at = _indices(group, "i", count, rows), _indices(group, "p", count, columns)
        matrix = sp.csr_array((_numbers(group, "x", count, padded=True), at), shape=shape)
    matrix.eliminate_zeros()
    return matrix
