"""Variables of a MATLAB file, made safe for SciPy to read.

`scipy.io.loadmat` trusts the sizes and type codes in a file: a damaged one can exhaust memory or
crash the process. So the file's elements are walked and unpacked here first.
"""

import io
import struct
import zlib
from collections.abc import Collection, Iterator
from math import prod
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.io import loadmat

from conesolve.core.arrays import Array, Matrix, dense
from conesolve.formats.faults import (
    MAX_BYTES,
    MAX_DIMENSION,
    MAX_ENTRIES,
    BadFile,
    unsupported,
    within,
)

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _CHAR, _SPARSE, _NUMERIC = 1, 2, 4, 5, range(6, 16)
_COMPLEX = 0x800
_ITEM_BYTES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8, 16: 1, 17: 2, 18: 4}
_STEP = 2**20

Element = tuple[int, memoryview]


def variables(data: bytes, wanted: Collection[str]) -> tuple[dict[str, Any], dict[str, bool]]:
    """Return those of the `wanted` variables that the file has: arrays, or structs of arrays.

    Also return the names of the others that are not empty, and whether each is text or cells.
    """
    order = {b"IM": "<", b"MI": ">"}.get(data[_HEADER - 2 : _HEADER])
    if order is None or 0 in data[:4]:
        raise BadFile("not a MAT-file of version 5 to 7, or a truncated one")
    if struct.unpack_from(f"{order}H", data, _HEADER - 4)[0] != 0x100:
        raise unsupported("a MAT-file of version 7.3; save it with -v7")
    safe, names, unpacked = [data[:_HEADER]], set(), 0
    others = {}
    for kind, body in _elements(memoryview(data)[_HEADER:], order):
        if kind == _COMPRESSED:
            unpacked += sum(len(piece) for piece in _inflate(body, unpacked))
            kind, body = next(_elements(memoryview(b"".join(_inflate(body))), order), (0, body))
        head = [part for part, _ in zip(_elements(body, order), range(3), strict=False)]
        if kind != _MATRIX or len(head) < 3:
            raise BadFile("the file is damaged: an element is no variable")
        name = bytes(head[2][1]).decode("latin-1")
        if name in wanted:
            if name in names:
                raise BadFile(f"{name} is stored twice")
            names.add(name)
            _check_array(name, body, order)
            safe += [struct.pack(f"{order}II", _MATRIX, len(body)), bytes(body)]
        elif name and len(head[0][1]) == 8 and not _is_empty(head[1][1]):
            others[name] = struct.unpack_from(f"{order}I", head[0][1])[0] & 0xFF in (_CELL, _CHAR)
    try:
        found = loadmat(io.BytesIO(b"".join(safe)))
    except (ValueError, TypeError, IndexError, OverflowError, OSError) as error:
        raise BadFile(f"the file is damaged: {error}") from None
    return {name: found[name] for name in names}, others


def array(name: str, value: Any, *, finite: bool = True) -> Matrix:
    """Cast to native floats, before any arithmetic can wrap a small integer type."""
    if value.dtype.kind not in "biuf":
        raise BadFile(f"{name} must be a numeric array")
    if sp.issparse(value):
        try:
            value = sp.csc_array(
                (value.data.astype(float), value.indices, value.indptr), value.shape
            )
            value.check_format(full_check=True)
            if (np.diff(value.indptr) < 0).any():
                raise ValueError("its column pointers fall")
        except ValueError as error:
            raise BadFile(f"the sparse matrix {name} is damaged: {error}") from None
    else:
        value = value.astype(float)
    if finite and not np.isfinite(value.data if sp.issparse(value) else value).all():
        raise BadFile(f"{name} holds a number that is not finite")
    return value


def vector(name: str, value: Any, *, finite: bool = True) -> Array:
    """Return a row or a column, dense or sparse, as a vector."""
    matrix = array(name, value, finite=finite)
    if min(matrix.shape) > 1:
        raise BadFile(f"{name} must be a vector, but has shape {matrix.shape}")
    return dense(matrix).ravel()


def _elements(data: memoryview, order: str) -> Iterator[Element]:
    """Yield the type code and the content of each element in `data`."""
    at = 0
    while at < len(data):
        if at + 8 > len(data):
            raise BadFile("the file is truncated or damaged: it ends inside an element")
        kind, size = struct.unpack_from(f"{order}II", data, at)
        start, end = at + 8, at + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if kind >> 16:  # Up to four bytes share the tag.
            kind, size, start, end = kind & 0xFFFF, kind >> 16, at + 4, at + 8
        if start + size > min(end, len(data)):
            raise BadFile("the file is truncated or damaged: it ends inside an element")
        yield kind, data[start : start + size]
        at = end


def _is_empty(shape: memoryview) -> bool:
    return len(shape) == 8 and not (any(shape[:4]) and any(shape[4:]))


def _inflate(packed: memoryview, before: int = 0) -> Iterator[bytes]:
    """Yield a compressed element in pieces, until they and `before` bytes pass the limit."""
    stream = zlib.decompressobj()
    step = _STEP // 64  # zlib packs by at most a factor of about 1000
    try:
        for start in range(0, len(packed), step):
            piece = stream.decompress(packed[start : start + step])
            before = within(MAX_BYTES, "bytes unpacked so far", before + len(piece))
            yield piece
    except zlib.error as error:
        raise BadFile(f"the file is damaged: {error}") from None


def _check_array(name: str, body: memoryview, order: str, *, field: bool = False) -> None:
    """Insist that an array has the parts of its class, and the data that its shape promises."""
    if field and not len(body):
        return
    damaged = BadFile(f"the file is damaged in the variable {name}")
    parts = list(_elements(body, order))
    if len(parts) < 4 or len(parts[0][1]) != 8 or parts[1][0] not in (5, 6) or len(parts[1][1]) % 4:
        raise damaged
    flags = struct.unpack_from(f"{order}I", parts[0][1])[0]
    kind, content = flags & 0xFF, parts[3:]
    shape = [
        within(MAX_DIMENSION, f"rows or columns in {name}", size)
        for size in np.frombuffer(parts[1][1], f"{order}i4").tolist()
    ]
    if flags & _COMPLEX:
        raise unsupported(f"complex numbers in {name}")
    if len(shape) != 2:
        raise BadFile(f"{name} must have two dimensions, not {len(shape)}")
    if kind == _STRUCT and not field:
        if prod(shape) != 1 or len(content) < 2 or len(content[0][1]) != 4:
            raise damaged
        width = struct.unpack(f"{order}i", content[0][1])[0]
        if width < 1 or len(content[1][1]) != width * len(content[2:]):
            raise damaged
        for code, member in content[2:]:
            if code != _MATRIX:
                raise damaged
            _check_array(name, member, order, field=True)
    elif kind in (_CHAR, _SPARSE, *_NUMERIC):
        if len(content) != (3 if kind == _SPARSE else 1):
            raise damaged
        if any(code not in _ITEM_BYTES for code, _ in content):
            raise damaged
        stored = len(content[-1][1]) // _ITEM_BYTES[content[-1][0]]
        within(MAX_ENTRIES, f"entries in {name}", stored)
        if kind != _SPARSE and prod(shape) > stored:
            raise damaged
    else:
        raise BadFile(f"{name} must hold numeric arrays, not cells, objects or nested structs")
