"""A solver's answer as plain JSON, and back. Reading one runs no code, as a pickle's would."""

from base64 import b64decode, b64encode
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import field, fields, make_dataclass
from functools import cache
from math import isfinite
from typing import Any

import numpy as np
import scipy.sparse as sp

import conesolve
from conesolve import Result, Status

_NUMERIC = "biufc"
_CONTAINERS = {"tuple": tuple, "dict": dict}


def packed_answer(
    params: Mapping[str, Any], claim: Result, residuals: Mapping[str, float]
) -> dict[str, Any] | None:
    """Return what it takes to check a claim again, or None if its case or point has no form."""
    try:
        packed(claim.x)
        return {
            "params": {name: packed(value) for name, value in params.items()},
            "result": _packed_result(claim),
            "residuals": {name: packed(value) for name, value in residuals.items()},
        }
    except (TypeError, RecursionError):
        return None


def _packed_result(result: Result) -> dict[str, Any]:
    """Return a result's class and fields, without its history. Name those that have no form."""
    kind = next(k for k in type(result).__mro__ if getattr(conesolve, k.__name__, None) is k)
    names = [each.name for each in fields(result) if each.name != "history"]
    values = {}
    for name in names:
        with suppress(TypeError, RecursionError):
            values[name] = packed(getattr(result, name))
    omitted = [name for name in names if name not in values]
    return {"class": kind.__name__, "fields": values, "omitted": omitted}


def unpacked_result(stored: Mapping[str, Any]) -> Result:
    """Rebuild a result. A user's subclass gives way to one with the same fields."""
    kind: Any = getattr(conesolve, stored["class"])
    if Result not in getattr(kind, "__mro__", ()):
        raise TypeError(f"{stored['class']} is no result")
    values: dict[str, Any] = dict.fromkeys(stored["omitted"]) | unpacked_fields(stored["fields"])
    added = values.keys() - {each.name for each in fields(kind)}
    return _extended(kind, *sorted(added))(**values | {"status": Status(values["status"])})


def unpacked_fields(stored: Mapping[str, Any]) -> dict[str, Any]:
    """Rebuild each value of a mapping."""
    return {name: unpacked(value) for name, value in stored.items()}


@cache
def _extended(kind: type[Result], *added: str) -> Any:
    if not added:
        return kind
    more = [(name, Any, field(default=None)) for name in added]
    return make_dataclass(kind.__name__, more, bases=(kind,), frozen=True, kw_only=True, eq=False)


def packed(value: Any) -> Any:
    """Return a value as strict JSON, exactly. What JSON lacks becomes ``{kind: content}``."""
    if isinstance(value, np.generic) and value.dtype.kind in _NUMERIC:
        value = value.item()
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, float):
        return value if isfinite(value) else {"float": str(value)}
    if isinstance(value, complex):
        return {"complex": packed([value.real, value.imag])}
    if isinstance(value, list):
        return [packed(item) for item in value]
    if isinstance(value, tuple):
        return {"tuple": packed(list(value))}
    if isinstance(value, Mapping):
        return {"dict": packed([list(pair) for pair in value.items()])}
    if sp.issparse(value):
        entries = sp.coo_array(value)
        return {"sparse": packed([entries.shape, entries.data, entries.coords])}
    array = np.asarray(value) if hasattr(value, "__array__") else None
    if array is None or array.dtype.kind not in _NUMERIC:
        raise TypeError(f"a {type(value).__name__} cannot be stored")
    return {"array": [array.dtype.str, list(array.shape), b64encode(array.tobytes()).decode()]}


def unpacked(stored: Any) -> Any:
    """Undo `packed`."""
    if isinstance(stored, list):
        return [unpacked(item) for item in stored]
    if not isinstance(stored, dict):
        return stored
    ((kind, content),) = stored.items()
    content = unpacked(content)
    if kind == "float":
        return float(content)
    if kind == "complex":
        return complex(*content)
    if kind == "sparse":
        shape, data, coords = content
        return sp.coo_array((data, coords), shape).tocsr()
    if kind == "array":
        dtype, shape, text = content
        return np.frombuffer(b64decode(text), dtype).reshape(shape).copy()  # it refuses objects
    return _CONTAINERS[kind](content)
