"""From a path to a problem: unpack the file, tell its format, and call that reader."""

import os
import re
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from conesolve.core.errors import InvalidProblem
from conesolve.core.text import decode
from conesolve.formats import packing
from conesolve.formats.faults import BadFile, unsupported
from conesolve.formats.lp_tokens import SENSE
from conesolve.formats.problem_file import ProblemFile

# Each format's reader is the function `parse` of the module of that name.
FORMATS = {
    ".qps": "mps",
    ".mps": "mps",
    ".lp": "lp",
    ".cbf": "cbf",
    ".mat": "matlab",
    ".dat-s": "sdpa",
    ".sdpa": "sdpa",
    ".hdf5": "fclib",
    ".h5": "fclib",
    ".npz": "npz",
    ".dat": "siconos",
}
_OPENINGS = {
    "matlab": r"\AMATLAB",
    "fclib": r"\A.HDF\n",
    "npz": r"\APK\x03\x04",
    "cbf": r"(?im)^[ \t]*VER[ \t]*$",
    "mps": r"(?im)^[ \t]*ROWS[ \t]*$",
    "lp": rf"(?i)\A(?:\s|\\.*)*+{SENSE}\s",
}


def read(path: str | os.PathLike[str]) -> Any:
    """Read a problem from an MPS, QPS, LP, CBF, MAT, NPZ, SDPA, FCLIB or Siconos file.

    The problem always minimises: for a file that maximises, its objective is the negative of the
    file's. A cone program is in standard form, whose variables need not be the file's.
    `read_file` gives the way back to both.

    Raises
    ------
    InvalidProblem
        If the file is malformed, too large, or holds what no problem class can. The message
        gives the file's name, the line if there is one, and the cause.
    OSError
        If the file cannot be opened.
    """
    return read_file(path).problem


def read_file(path: str | os.PathLike[str]) -> ProblemFile:
    """Do what `read` does, and keep the file's own sense and variables beside the problem."""
    if not isinstance(path, str | os.PathLike):
        raise InvalidProblem(f"path must be a file's path, not {type(path).__name__}")
    try:
        data, name = packing.content(Path(path))
        if not data:
            raise BadFile("the file is empty")
        reader = _named(name) or _named(Path(path).name)
        if reader in (None, "siconos"):  # Any program may call its file .dat.
            reader = _recognized(data) or reader
        if reader is None and split_name(name)[1] == ".tntp":
            raise unsupported("TNTP, which holds part of a road network and no problem")
        if reader is None:
            raise BadFile(f"unknown format: the name must end in one of {', '.join(FORMATS)}")
        with np.errstate(all="ignore"):  # The problem classes refuse what has overflowed.
            return import_module(f"conesolve.formats.{reader}").parse(data)
    except BadFile as fault:
        raise InvalidProblem(fault.message(os.fspath(path))) from None
    except InvalidProblem as fault:
        raise InvalidProblem(f"{os.fspath(path)}: {fault}") from None


def split_name(name: str) -> tuple[str, str]:
    """Return a file's name without its extensions, and that of its format in lower case."""
    stem, suffix = os.path.splitext(name)
    if suffix.lower() in packing.SUFFIXES:
        stem, suffix = os.path.splitext(stem)
    return stem, suffix.lower()


def is_problem_name(name: str) -> bool:
    """Say whether a file's name promises a problem. Any zip archive may hold one."""
    return bool(_named(name)) or name.lower().endswith(".zip")


def _named(name: str) -> str | None:
    return FORMATS.get(split_name(name)[1])


def _recognized(data: bytes) -> str | None:
    """Tell the format of a file whose name does not."""
    opening = decode(data[: 2**16])
    return next((reader for reader, mark in _OPENINGS.items() if re.search(mark, opening)), None)
