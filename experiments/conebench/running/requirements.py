"""What a solver needs, and which version of it is there: Python modules and other programs."""

import os
import shutil
import sys
from functools import cache
from hashlib import file_digest
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

_distributions = cache(metadata.packages_distributions)


@cache
def version(package: str) -> str | None:
    """Return the version of an installed package, by its distribution's or its module's name."""
    top = package.partition(".")[0]
    try:
        return metadata.version(top)
    except (metadata.PackageNotFoundError, ValueError):
        return None


def module_version(module: str) -> str | None:
    """Return the version of the package that holds a module, whatever the package is called."""
    top = module.partition(".")[0]
    found = version(top) or " ".join(sorted(filter(None, map(version, distributions(top)))))
    return found or getattr(sys.modules.get(top), "__version__", None)


def distributions(module: str) -> set[str]:
    """Return the names of the packages that hold a top-level module."""
    return set(_distributions().get(module, ()))


def is_module(name: str) -> bool:
    """Say whether `name` can be imported. A bare folder yields to a program of that name."""
    try:
        spec = find_spec(name)
    except (ImportError, ValueError):
        return False
    return spec is not None and (spec.origin is not None or shutil.which(name) is None)


def installed(name: str, folder: Path) -> str | None:
    """Return a module's version or a program's digest, or None if there is neither."""
    return (module_version(name) or "unknown") if is_module(name) else program_digest(name, folder)


def program_digest(name: str, folder: Path) -> str | None:
    """Digest a program that is on the search path, or whose path starts from `folder`."""
    program = shutil.which(folder / name if os.path.dirname(name) else name)
    return program and f"sha256:{content(Path(program))[:16]}"


def content(path: Path) -> str:
    """Digest a file."""
    with path.open("rb") as file:
        return file_digest(file, "sha256").hexdigest()
