"""Cython twins of the hot NumPy kernels, and the choice between the two.

A kernel is a function or a class that is written with NumPy where it is used, and marked with
`kernel`. Its twin has the same name in a .pyx file of this folder. The build leaves a digest of the
sources beside each extension. The twins run only if every extension matches its sources.

setup.py runs this file too, so it imports nothing from the library.
"""

import os
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import Any, TypeVar
from zlib import crc32

_Kernel = TypeVar("_Kernel", bound=Callable[..., Any])

_FOLDER = Path(__file__).parent
SOURCES = sorted(_FOLDER.glob("*.pyx"))
_HEADERS = sorted(_FOLDER.glob("*.pxd"))


def digest(source: Path) -> str:
    """Digest a .pyx file together with the headers that all of them share."""
    return str(crc32(b"".join(path.read_bytes() for path in (source, *_HEADERS))))


def stamp(extension: Path) -> Path:
    """Return the file that says which sources an extension was built from."""
    return extension.with_name(f"{extension.name}.digest")


def is_built(source: Path) -> bool:
    """Say whether the extension beside a .pyx file was built from it as it now stands."""
    extension = source.with_name(source.stem + EXTENSION_SUFFIXES[0])
    try:
        return extension.is_file() and stamp(extension).read_text() == digest(source)
    except OSError:
        return False


def _chosen(wanted: str) -> str:
    if wanted not in ("", "compiled", "numpy"):
        raise ImportError(f"CONESOLVE_KERNELS must be 'compiled' or 'numpy', not {wanted!r}")
    if wanted != "numpy" and SOURCES and all(map(is_built, SOURCES)):
        return "compiled"
    if wanted == "compiled":
        raise ImportError(
            "CONESOLVE_KERNELS is 'compiled', but the extensions are missing or were built from "
            "other sources. Install conebench again, with a C compiler."
        )
    return "numpy"


KERNELS = _chosen("numpy" if __name__ == "<run_path>" else os.environ.get("CONESOLVE_KERNELS", ""))
"""Which kernels run: ``"compiled"`` or ``"numpy"``."""

REFERENCES: dict[str, Any] = {}
"""The NumPy form of each kernel by name, for the tests that hold its twin to it."""


def kernel(extension: str) -> Callable[[_Kernel], _Kernel]:
    """Mark a NumPy kernel, to be replaced by its twin in that extension if the twins run."""

    def choose(reference: _Kernel) -> _Kernel:
        REFERENCES[reference.__name__] = reference
        if KERNELS == "numpy":
            return reference
        return getattr(import_module(f"{__name__}.{extension}"), reference.__name__)

    return choose
