"""Make Python import a checkout's code wherever it would import the working tree's.

An editable install leads to the working tree, so both sides would run the same code. This file is
the `sitecustomize` of every Python process of a side, and imports only the standard library.
"""

import os
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import module_from_spec, spec_from_file_location
from types import ModuleType

TREE, CHECKOUT, SITE = "CONEBENCH_TREE", "CONEBENCH_CHECKOUT", "CONEBENCH_SITE"
"""The variables that name the working tree, a side's checkout and its folder of packages."""

_INSTALLED = {"site-packages", "dist-packages"}


def moved(path: str, tree: str, checkout: str) -> str:
    """Return the checkout's counterpart of a path in the working tree, and any other as it is."""
    real = os.path.realpath(path) if os.path.isabs(path) else ""
    if not _is_inside(real, tree) or _is_inside(real, os.path.dirname(checkout)):
        return path
    relative, environment = os.path.relpath(real, tree), os.path.realpath(sys.prefix)
    in_environment = _is_inside(real, environment) and not _is_inside(tree, environment)
    if in_environment or not _INSTALLED.isdisjoint(relative.split(os.sep)):
        return path
    return os.path.normpath(os.path.join(checkout, relative))


def _is_inside(path: str, folder: str) -> bool:
    return (path + os.sep).startswith(folder.rstrip(os.sep) + os.sep)


class _Redirection:
    """Asks the other finders, and moves what they find in the working tree."""

    def __init__(self, tree: str, checkout: str) -> None:
        self._folders = tree, checkout

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        others = (f for f in sys.meta_path if f is not self and hasattr(f, "find_spec"))
        spec = next(filter(None, (f.find_spec(name, path, target) for f in others)), None)
        if spec is None or spec.origin is None:
            if spec and (folders := list(spec.submodule_search_locations or ())):
                own = [moved(folder, *self._folders) for folder in folders]
                if own != folders:  # a namespace package
                    spec.submodule_search_locations = own
            return spec
        if (origin := moved(spec.origin, *self._folders)) == spec.origin:
            return spec
        if not os.path.exists(origin):
            cause = "the checkout lacks it. If it is compiled or generated, give --build"
            raise ModuleNotFoundError(f"No module named {name!r}: {cause}", name=name)
        return spec_from_file_location(name, origin)


def _install(tree: str, checkout: str, site: str) -> None:
    paths = [moved(path, tree, checkout) for path in sys.path if path != os.path.dirname(__file__)]
    installed = (i for i, path in enumerate(paths) if os.path.basename(path) in _INSTALLED)
    first = next(installed, len(paths))
    sys.path[:] = [*paths[:first], site, os.path.join(checkout, "src"), checkout, *paths[first:]]
    sys.meta_path.insert(0, _Redirection(tree, checkout))
    hidden = PathFinder.find_spec("sitecustomize", paths)
    if hidden and hidden.loader:
        hidden.loader.exec_module(module_from_spec(hidden))


if __name__ == "sitecustomize" and TREE in os.environ:
    _install(os.environ[TREE], os.environ[CHECKOUT], os.environ[SITE])
