"""Generators and solvers of a user: named by a dotted path, or passed as Python objects."""

import inspect
import pickle
import sys
from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, field
from functools import cache
from pkgutil import resolve_name
from typing import Any

from conebench.errors import UsageError


@dataclass(frozen=True)
class Pickled:
    """A function that no path leads to, such as a closure, in the form that a worker can load."""

    data: bytes = field(repr=False)


Reference = str | Pickled


def import_from(folders: tuple[str, ...]) -> None:
    """Let modules be imported from `folders`, after everything that is installed."""
    sys.path.extend(folder for folder in folders if folder not in sys.path)


@cache
def load(reference: Reference) -> Callable[..., Any]:
    """Return a function, once per worker."""
    return pickle.loads(reference.data) if isinstance(reference, Pickled) else locate(reference)


def locate(path: str) -> Callable[..., Any]:
    """Import ``module.function``."""
    try:
        function = resolve_name(path)
    except Exception as error:
        raise UsageError(f"cannot import {path}: {type(error).__name__}: {error}") from None
    if not callable(function):
        raise UsageError(f"{path} is not a function")
    return function


def pickled(function: Callable[..., Any]) -> Pickled:
    """Pack a function, with all that it uses and a worker could not import."""
    import cloudpickle

    registered = cloudpickle.list_registry_pickle_by_value()
    home = inspect.getmodule(_plain(function))
    hidden = home and not is_importable(home.__name__) and home.__name__ not in registered
    if hidden:
        cloudpickle.register_pickle_by_value(home)
    try:
        return Pickled(cloudpickle.dumps(function))
    except Exception as error:
        raise UsageError(f"cannot send {name_of(function)} to a worker: {error}") from None
    finally:
        if hidden:
            cloudpickle.unregister_pickle_by_value(home)


def is_importable(module: str) -> bool:
    """Say whether another process could import a module that this one has loaded."""
    parent = module.rpartition(".")[0]
    path = getattr(sys.modules.get(parent), "__path__", None)
    if module == "__main__" or (parent and not is_importable(parent)):
        return False
    if parent and path is None:  # its parent sets it up, as `os` does `os.path`
        return True
    return any(finder.find_spec(module, path) for finder in sys.meta_path)


def name_of(function: Callable[..., Any]) -> str:
    """Return the name of a function, of the one that a partial wraps, or of an object's class."""
    plain = _plain(function)
    return getattr(plain, "__name__", type(plain).__name__).strip("<>")


def _plain(function: Any) -> Any:
    while not hasattr(function, "__name__") and hasattr(function, "func"):
        function = function.func
    return function


def parameters(function: Callable[..., Any]) -> tuple[dict[str, inspect.Parameter], bool]:
    """Return a function's named parameters, and whether it takes any keyword."""
    found = inspect.signature(function).parameters.values()
    named = {p.name: p for p in found if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)}
    return named, any(p.kind is p.VAR_KEYWORD for p in found)


def defaults_of(function: Callable[..., Any]) -> dict[str, Any]:
    """Return the default of each of a function's `parameters`, or MISSING."""
    named = parameters(function)[0]
    return {name: MISSING if p.default is p.empty else p.default for name, p in named.items()}


@cache
def loaded_parameters(reference: Reference) -> tuple[dict[str, inspect.Parameter], bool]:
    """Return the `parameters` of a function, once per worker."""
    return parameters(load(reference))


def accepted(reference: Reference, offered: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of the `offered` keywords that a function takes. None leaves it its default."""
    named, takes_any = loaded_parameters(reference)
    optional = {name for name, p in named.items() if p.default is not p.empty}
    return {
        name: value
        for name, value in offered.items()
        if (takes_any or name in named) and (value is not None or name not in optional)
    }
