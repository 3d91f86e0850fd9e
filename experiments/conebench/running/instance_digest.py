"""The digest of an instance, by which two runs can tell that they had the same one.

A generator's matrix products round differently on another processor, and a hash alone would call
that another instance. So a digest is ``HASH/CHECKSUM``: a hash of the bits, and a weighted sum of
the numbers, which rounding hardly moves.
"""

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property, partial
from hashlib import sha256
from math import log
from numbers import Number
from types import FunctionType, MethodType
from typing import Any
from zlib import crc32

import numpy as np
import scipy.sparse as sp

from conebench.instances.instance import Instance

_ROUNDING = 1e-9
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # the multiplier of Fibonacci hashing
_DEEPEST = 30
_Entries = tuple[np.ndarray, np.ndarray]


def instance_digest(instance: Instance) -> str:
    """Digest the problem and the start: their numbers and text, also those that functions hold."""
    bits, checksum = sha256(), 0.0
    for place, part in enumerate(_parts((instance.problem, instance.start), {}, 0)):
        if isinstance(part, str):
            bits.update(text := part.encode(errors="replace"))
            term = crc32(text) / 2**32
        else:
            for array in part:
                bits.update(array.data)
            term = _weighted_sum(*part)
        checksum += term * (1 + place * 0.6180339887 % 1)
    return f"{bits.hexdigest()[:16]}/{checksum:.11f}"


def same_instance(first: str, second: str) -> bool:
    """Say whether two digests are of one instance, up to rounding."""
    with suppress(ValueError):
        ours, theirs = (float(digest.partition("/")[2]) for digest in (first, second))
        return abs(ours - theirs) <= _ROUNDING
    return False


def _weighted_sum(positions: np.ndarray, values: np.ndarray) -> float:
    """Sum the values over the largest, with pseudo-random weights, and add its logarithm."""
    values = np.nan_to_num(values, nan=0.25, posinf=0.5, neginf=-0.5)
    size = max(1.0, float(np.abs(values).max(initial=0.0)))
    weights = ((positions + np.uint64(1)) * _GOLDEN).view(np.int64) / 2.0**63
    return float((weights * (values / size)).sum()) + log(size)


def _parts(value: Any, seen: dict[int, Any], depth: int) -> Iterator[str | _Entries]:
    """Yield what an object consists of: text, and the positions and values of arrays' entries."""
    if isinstance(value, str | bytes | None):
        if not (value and os.path.isabs(value)):  # a path depends on the machine
            yield str(value)
    elif sp.issparse(value):
        entries = sp.coo_array(value, copy=True)
        entries.sum_duplicates()
        positions = np.ravel_multi_index(entries.coords, entries.shape).astype(np.uint64)
        yield from (str(entries.shape), (positions, entries.data.real.astype(float)))
    elif (array := _numbers(value)) is not None:
        values = np.array(array, complex if array.dtype.kind == "c" else float).ravel().view(float)
        yield from (str(array.shape), (np.arange(values.size, dtype=np.uint64), values))
    elif id(value) not in seen and depth < _DEEPEST:
        seen[id(value)] = value  # it is kept, so its id is not reused
        for member in _members(value):
            yield from _parts(member, seen, depth + 1)


def _numbers(value: Any) -> np.ndarray | None:
    """Return a number, an array or a list of numbers as an array."""
    is_row = isinstance(value, list | tuple) and all(isinstance(v, Number) for v in value)
    if is_row or isinstance(value, Number) or hasattr(value, "__array__"):
        with suppress(Exception):
            if (array := np.asarray(value)).dtype.kind in "biufc":
                return array
    return None


def _members(value: Any) -> list[Any]:
    """Return what an object holds, without what it computes on demand."""
    if isinstance(value, Mapping):
        return [*value.keys(), *value.values()]
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, set | frozenset):
        return sorted(repr(item) for item in value if isinstance(item, str | Number | tuple))
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__self__]
    if isinstance(value, FunctionType):
        held = [value.__defaults__, value.__kwdefaults__]
        for cell in value.__closure__ or ():
            with suppress(ValueError):  # an empty cell
                held.append(cell.cell_contents)
        return held
    if _is_foreign(kind := type(value)):
        return []
    public = sorted(name for name in getattr(value, "__dict__", ()) if not name.startswith("_"))
    eager = (name for name in public if not isinstance(getattr(kind, name, None), cached_property))
    return [getattr(value, name) for name in eager]


def _is_foreign(kind: type) -> bool:
    """Say whether a class is another package's. Its objects may hold counters or addresses."""
    top = kind.__module__.partition(".")[0]
    file = getattr(sys.modules.get(top), "__file__", None) or ""
    is_installed = "site-packages" in file or "dist-packages" in file
    is_ours = top in ("conesolve", "conebench")
    return top in sys.stdlib_module_names or (is_installed and not is_ours)
