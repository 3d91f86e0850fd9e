"""From a problem to a file: tell the format by the name, call that writer, and pack the result."""

import os
from importlib import import_module
from pathlib import Path
from typing import Any
from uuid import uuid4

from conesolve.core.errors import InvalidProblem
from conesolve.formats import packing
from conesolve.formats.faults import BadFile
from conesolve.formats.problem_file import ProblemFile
from conesolve.formats.reading import FORMATS, split_name

_WRITERS = {"mps": "MPS", "cbf": "CBF", "sdpa": "SDPA's format", "fclib": "FCLIB"}
WRITTEN = tuple(suffix for suffix, module in FORMATS.items() if module in _WRITERS)
"""The extensions of the formats that can be written."""


def write(problem: Any, path: str | os.PathLike[str]) -> None:
    """Write a problem as an MPS, QPS, CBF, SDPA or FCLIB file.

    The file has the problem's variables in their order, and every number in full. It appears
    whole or not at all.

    Parameters
    ----------
    problem
        A problem whose data are arrays. Or a `ProblemFile`, whose sense and names are kept.
    path
        Its extension gives the format, as for `read`. A further ``.gz``, ``.bz2``, ``.xz`` or
        ``.zip`` packs the file.

    Raises
    ------
    InvalidProblem
        If the format is not one that is written, or cannot hold the problem. The message names
        what it cannot hold.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> write(read_file("model.lp"), "model.mps.gz")  # doctest: +SKIP
    """
    if not isinstance(path, str | os.PathLike):
        raise InvalidProblem(f"path must be a file's path, not {type(path).__name__}")
    name = Path(path).name
    if (suffix := split_name(name)[1]) not in WRITTEN:
        cause = (
            f"{suffix} files are read but not written" if suffix in FORMATS else "unknown format"
        )
        raise InvalidProblem(f"{os.fspath(path)}: {cause}: end the name in {', '.join(WRITTEN)}")
    source = problem if isinstance(problem, ProblemFile) else ProblemFile(problem)
    try:
        data = import_module(f"conesolve.formats.writers.{FORMATS[suffix]}").content(source)
    except BadFile as fault:
        cause = f"{_WRITERS[FORMATS[suffix]]} cannot hold {fault.cause}"
        raise InvalidProblem(f"{os.fspath(path)}: {cause}") from None
    _replace(path, packing.packed(data, name))


def _replace(path: str | os.PathLike[str], data: bytes) -> None:
    target = Path(path).resolve()
    draft = target.with_name(f".{uuid4().hex}")
    try:
        draft.write_bytes(data)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        if draft.exists():
            draft.unlink()
