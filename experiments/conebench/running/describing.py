"""A description of a Python object that is the same in every process while the object is.

A pickle is not: it holds line numbers, the file names of notebook cells and the order of sets.
"""

import dis
import sys
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from pathlib import Path, PurePath
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from conebench.running.fingerprint import code_of, digest, module_code, scripts
from conebench.running.functions import is_importable, pickled

_BOOKKEEPING = {"_abc_impl", "__dict__", "__weakref__", "__slotnames__", "__firstlineno__"}
_CODE = ("co_code", "co_consts", "co_names", "co_varnames", "co_argcount", "co_exceptiontable")


def describe(function: Any, folders: tuple[str, ...], home: Path | None = None) -> list[str]:
    """Return the texts that identify a function, with the code and the values that it reaches.

    Scripts that it names are looked for in `home`.
    """
    walk = _Walk(folders, home or Path.cwd())
    try:
        return [walk.digest(function), *sorted(walk.texts)]
    except RecursionError:  # a pickle's digest may rerun trials needlessly, but misses no edit
        return [sha256(pickled(function).data).hexdigest(), *sorted(walk.texts)]


class _Walk:
    """Digests objects, and collects the names and the imported code that it meets on the way."""

    def __init__(self, folders: tuple[str, ...], home: Path) -> None:
        self.texts: set[str] = set()
        self._folders, self._home = folders, home
        self._seen: dict[int, tuple[Any, str]] = {}  # the object is kept, so its id is not reused

    def digest(self, value: Any) -> str:
        if type(value) in (type(None), bool, int, float, complex):
            return repr(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = (value, f"within {getattr(value, '__qualname__', '')}")
            self._seen[id(value)] = (value, digest(type(value).__name__, self._parts(value)))
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> Any:
        if type(value) is str or isinstance(value, PurePath):
            self.texts.update(
                scripts(str(value), self._home), filter(str.isidentifier, [str(value)])
            )
            return str(value)
        if type(value) in (bytes, bytearray):
            return sha256(value).hexdigest()
        if type(value) is np.ndarray and not value.dtype.hasobject:
            return [str(value.dtype), value.shape, self.digest(value.tobytes())]
        if type(value) in (set, frozenset):
            return sorted(map(self.digest, value))
        if type(value) in (list, tuple, dict):
            return list(map(self.digest, value.items() if type(value) is dict else value))
        if isinstance(value, ModuleType):
            self.texts.update(module_code(value.__name__, self._folders))
            return value.__name__
        if path := _path(value):
            self.texts.update(code_of(path, self._folders, installed=False))
            return path
        return self.digest(self._state(value))

    def _state(self, value: Any) -> Any:
        """Return what an object that cannot be imported consists of."""
        if isinstance(value, CodeType):
            self.texts.update(value.co_names)
            return [getattr(value, name) for name in _CODE]
        if isinstance(value, FunctionType):
            return [value.__code__, value.__defaults__, value.__kwdefaults__, *self._used(value)]
        if isinstance(value, type):
            members = {k: v for k, v in vars(value).items() if k not in _BOOKKEEPING}
            return [value.__name__, value.__bases__, members]
        reducer = cloudpickle.Pickler.dispatch_table.get(type(value))
        reduced = reducer(value) if reducer else value.__reduce_ex__(4)
        if isinstance(reduced, str):  # a global, such as a cached function
            return [reduced, getattr(value, "__wrapped__", None)]
        return [list(part) if isinstance(part, Iterator) else part for part in reduced]

    def _used(self, function: FunctionType) -> Iterator[Any]:
        """Yield a function's attributes and the outer variables that it reads."""
        yield vars(function)
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # an empty cell
                yield cell.cell_contents
        steps = list(_instructions(function.__code__))
        attributes = {step.argval for step in steps if step.opname in ("LOAD_ATTR", "LOAD_METHOD")}
        module, outer = "", function.__globals__.keys() - {"__file__"}  # not the whole script
        for step in steps:
            if step.opname in ("IMPORT_NAME", "IMPORT_FROM"):
                module = step.argval if step.opname == "IMPORT_NAME" else module
                name = module if step.opname == "IMPORT_NAME" else f"{module}.{step.argval}"
                self.texts.update(module_code(name, self._folders))
            elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in outer:
                yield (used := function.__globals__[step.argval])
                for submodule in _submodules(used, attributes):
                    self.texts.update(module_code(submodule, self._folders))


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _submodules(value: Any, attributes: set[str]) -> Iterator[str]:
    for name in attributes if isinstance(value, ModuleType) else ():
        if (module := f"{value.__name__}.{name}") in sys.modules:
            yield module
            yield from _submodules(sys.modules[module], attributes - {name})


def _path(value: Any) -> str | None:
    """Return the dotted path of a function or class that a worker would import."""
    module, name = getattr(value, "__module__", None), getattr(value, "__qualname__", None)
    if not (isinstance(module, str) and isinstance(name, str) and callable(value)):
        return None
    found = getattr(sys.modules.get(module), name, None) is value
    native = isinstance(value, type) and module == "builtins"
    return f"{module}.{name}" if native or (found and is_importable(module)) else None
