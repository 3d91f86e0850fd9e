"""From a path to a problem: unpack the file, tell its format, and call that reader."""

import bz2
import gzip
import io
import os
import re
import zlib
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from conesolve.core.errors import InvalidProblem
from conesolve.core.text import decode
from conesolve.formats.faults import MAX_BYTES, BadFile, within
from conesolve.formats.problem_file import ProblemFile

# Each format's reader is the function `parse` of the module of that name.
FORMATS = {
    ".qps": "mps",
    ".mps": "mps",
    ".cbf": "cbf",
    ".mat": "sedumi",
    ".dat-s": "sdpa",
    ".sdpa": "sdpa",
    ".hdf5": "fclib",
    ".h5": "fclib",
}
_ARCHIVE_SUFFIXES = (".gz", ".bz2")
_OPENINGS = {
    "sedumi": r"\AMATLAB",
    "fclib": r"\A.HDF\n",
    "cbf": r"(?im)^[ \t]*VER[ \t]*$",
    "mps": r"(?im)^[ \t]*ROWS[ \t]*$",
}


def read(path: str | os.PathLike[str]) -> Any:
    """Read a problem from a QPS, MPS, CBF, SeDuMi, SDPA sparse or FCLIB file, packed or not.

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
        data = _unpacked(_content(Path(path)))
        if not data:
            raise BadFile("the file is empty")
        reader = FORMATS.get(split_name(Path(path).name)[1]) or _recognized(data)
        with np.errstate(all="ignore"):  # The problem classes refuse what has overflowed.
            return import_module(f"conesolve.formats.{reader}").parse(data)
    except BadFile as fault:
        raise InvalidProblem(fault.message(os.fspath(path))) from None
    except InvalidProblem as fault:
        raise InvalidProblem(f"{os.fspath(path)}: {fault}") from None


def split_name(name: str) -> tuple[str, str]:
    """Return a file's name without its extensions, and that of its format in lower case."""
    stem, suffix = os.path.splitext(name)
    if suffix.lower() in _ARCHIVE_SUFFIXES:
        stem, suffix = os.path.splitext(stem)
    return stem, suffix.lower()


def _content(path: Path) -> bytes:
    with path.open("rb") as file:
        size = within(MAX_BYTES, "bytes", os.fstat(file.fileno()).st_size)
        data = file.read(size or MAX_BYTES + 1)  # A pipe has no size.
    within(MAX_BYTES, "bytes or more", len(data))
    return data


def _unpacked(data: bytes) -> bytes:
    if not data.startswith((b"\x1f\x8b", b"BZh")):
        return data
    opener: Any = bz2.open if data.startswith(b"BZh") else gzip.open
    try:
        with opener(io.BytesIO(data)) as stream:
            # An archive's own word on its size can be wrong, so count first and keep nothing.
            size = 0
            while piece := stream.read(2**20):
                size = within(MAX_BYTES, "bytes unpacked so far", size + len(piece))
            stream.seek(0)
            return stream.read(size)
    except (OSError, EOFError, zlib.error) as error:
        raise BadFile(f"the archive is truncated or damaged: {error}") from None


def _recognized(data: bytes) -> str:
    """Tell the format of a file whose name does not."""
    opening = decode(data[: 2**16])
    for reader, pattern in _OPENINGS.items():
        if re.search(pattern, opening):
            return reader
    raise BadFile(f"unknown format: the name must end in one of {', '.join(FORMATS)}")
