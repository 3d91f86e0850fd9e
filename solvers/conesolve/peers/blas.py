"""The BLAS that a shared library calls. The drivers run this file too, so it stands alone."""

import ctypes
import os
from typing import Any, NamedTuple

_VENDORS = {
    "MKL_Get_Version": "MKL",
    "bli_info_get_version_str": "BLIS",
    "flexiblas_current_backend": "FlexiBLAS",
    "ATL_dgemm": "ATLAS",
    "appleblas_dgeadd": "Accelerate",
}
REFERENCE = "reference BLAS"


class Blas(NamedTuple):
    """A BLAS with its version, and the kernel that it chose for this processor if it says so."""

    library: str
    kernel: str = ""

    def __str__(self) -> str:
        return f"{self.library} ({self.kernel})" if self.kernel else self.library


def blas_of(path: Any) -> Blas:
    """Identify the library from which the one at `path` gets its matrix product."""
    caller = ctypes.CDLL(path)
    if not hasattr(caller, "dgemm_"):
        return Blas("unknown")
    blas = ctypes.CDLL(file_of(caller.dgemm_))
    if not hasattr(blas, "openblas_get_config"):
        return Blas(next((v for mark, v in _VENDORS.items() if hasattr(blas, mark)), REFERENCE))
    blas.openblas_get_config.restype = blas.openblas_get_corename.restype = ctypes.c_char_p
    name = " ".join(blas.openblas_get_config().decode().split()[:2])
    return Blas(name, blas.openblas_get_corename().decode())


def file_of(function: Any) -> str:
    """Return the path of the shared library that holds a C function."""
    place = (ctypes.c_char_p * 4)()
    ctypes.CDLL(None).dladdr(function, place)
    return os.fsdecode(place[0] or "")
