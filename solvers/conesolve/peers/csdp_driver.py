"""Solve `problem.dat-s` as the program csdp does, through its library, and time the solve alone."""

import ctypes
import json
import re
import sys
from ctypes import POINTER, byref, c_double, c_int, c_void_p
from ctypes.util import find_library
from hashlib import sha256
from pathlib import Path
from runpy import run_path
from time import process_time
from typing import Any

_MISSING = {"missing": "CSDP's shared library libsdp, which Debian's coinor-csdp installs"}
_COLD_S = 0.05  # a shorter solve is repeated, since much of its time went into loading code


class _BlockMatrix(ctypes.Structure):
    _fields_ = (("nblocks", c_int), ("blocks", c_void_p))


def main() -> dict[str, Any]:
    """Return CSDP's code and its CPU time, and the text of its solution file."""
    if (library := find_library("sdp")) is None:
        return _MISSING
    csdp = ctypes.CDLL(library)
    n, k, C, a, rows = c_int(), c_int(), _BlockMatrix(), POINTER(c_double)(), c_void_p()
    if csdp.read_prob(b"problem.dat-s", *map(byref, (n, k, C, a, rows)), 1):
        raise SystemExit("CSDP cannot read the problem.")
    X, y, Z = _BlockMatrix(), POINTER(c_double)(), _BlockMatrix()
    point, objectives = (byref(X), byref(y), byref(Z)), (byref(c_double()), byref(c_double()))
    for _ in range(2):
        started = process_time()
        csdp.initsoln(n, k, C, a, rows, *point)
        code = csdp.easy_sdp(n, k, C, a, rows, c_double(0), *point, *objectives)
        if (seconds := process_time() - started) > _COLD_S:
            break
    csdp.write_sol(b"solution", n, k, X, y, Z)
    return {"code": code, "solve_s": seconds, "solution": Path("solution").read_text()}


def version() -> dict[str, Any]:
    """Return the version in the library's banner, or else the library's digest, and its BLAS."""
    if (library := find_library("sdp")) is None:
        return _MISSING
    blas = run_path(str(Path(__file__).with_name("blas.py")))
    content = Path(blas["file_of"](ctypes.CDLL(library).easy_sdp)).read_bytes()
    banner = re.search(rb"CSDP (\d[\w.]*)", content)
    found = banner[1].decode() if banner else f"sha256:{sha256(content).hexdigest():.16}"
    return {"version": found, "blas": blas["blas_of"](library)}


if __name__ == "__main__":
    if sys.argv[1:] == ["version"]:
        sys.stdout.write(json.dumps(version()))
    else:
        Path("answer.json").write_text(json.dumps(main()))
