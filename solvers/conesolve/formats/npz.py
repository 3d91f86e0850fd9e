"""The .npz files of qpbenchmark: min x'Px/2 + q'x with Gx <= h, Ax = b and lb <= x <= ub."""

import io
import pickletools
from math import prod
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy

from conesolve.core.arrays import Array
from conesolve.formats import packing
from conesolve.formats.faults import MAX_ENTRIES, BadFile, quoted, unsupported, within
from conesolve.formats.problem_file import ProblemFile
from conesolve.quadratic.problems import QuadraticProgram

_ARRAYS = ("P", "q", "A", "b", "G", "h", "lb", "ub")
# How the pickle of an array ends if its one entry is None, and what only keeps the pickle's memo.
_NONE = ["EMPTY_LIST", "NONE", "APPEND", "TUPLE", "BUILD", "STOP"]
_MEMO = ("PUT", "BINPUT", "LONG_BINPUT", "MEMOIZE")


def parse(data: bytes) -> ProblemFile:
    """Read a convex quadratic program."""
    found: dict[str, Any] = {}
    for file, content in packing.members(data).items():
        name = file.removesuffix(".npy")
        if name not in _ARRAYS:
            raise unsupported(
                f"the array {quoted(name)}, which is none of qpbenchmark's "
                f"({', '.join(_ARRAYS)}) and could change the problem"
            )
        try:
            found[name] = _array(name, io.BytesIO(content))
        except (ValueError, SyntaxError, TypeError, TokenError) as error:
            raise BadFile(f"the array {name} is damaged: {quoted(str(error))}") from None
    if "P" not in found or found.get("q") is None:
        raise BadFile("P or q is missing: qpbenchmark's layout has both")
    constraints: dict[str, Any] = {name: found.get(name) for name in _ARRAYS[2:]}
    return ProblemFile(QuadraticProgram(found["P"], found["q"], **constraints))


def _array(name: str, stream: io.BytesIO) -> Array | None:
    """Return an array of numbers, or None for a pickled None. Nothing is ever unpickled."""
    is_first_version = npy.read_magic(stream) == (1, 0)
    header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, by_columns, dtype = header(stream)
    if dtype.hasobject:
        # A pickled sparse matrix has the same header as None, so the opcodes must tell.
        opcodes = [code.name for code, _, _ in pickletools.genops(stream) if code.name not in _MEMO]
        if shape or opcodes[-len(_NONE) :] != _NONE:
            raise unsupported(
                f"a pickled object, such as a sparse matrix, in {name}; save it dense"
            )
        return None
    if dtype.kind not in "biuf":
        raise BadFile(f"{name} must hold real numbers, not {quoted(str(dtype))}")
    count = within(MAX_ENTRIES, f"entries in {name}", prod(shape))
    return np.frombuffer(stream.read(), dtype, count).reshape(
        shape, order="F" if by_columns else "C"
    )
