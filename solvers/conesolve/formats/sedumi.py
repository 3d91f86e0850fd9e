"""SeDuMi's MAT-files: min c'x with Ax = b and x in the cones K."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from conesolve.formats import mat
from conesolve.formats.conic import Conic, cone_program
from conesolve.formats.faults import MAX_DIMENSION, BadFile, quoted, unsupported, within
from conesolve.formats.problem_file import ProblemFile
from conesolve.formats.semidefinite import semidefinite_program

VARIABLES = ("A", "At", "b", "c", "C", "K")
_REFUSED = {
    "xcomplex": "complex variables",
    "ycomplex": "complex constraints",
    "scomplex": "complex semidefinite cones",
    "e": "exponential cones",
    "ep": "exponential cones",
    "ed": "exponential cones",
    "p": "power cones",
}


def program(found: dict[str, Any]) -> ProblemFile:
    """Build a cone program, or a semidefinite one, from a file's variables."""
    for name, twin in (("A", "At"), ("c", "C")):
        if name in found and twin in found and not _agree(name, twin, found):
            raise BadFile(f"the file holds both {name} and {twin}, and they differ")
    has_transpose = "At" in found and 0 not in found["At"].shape
    matrix = "A" if "A" in found and not has_transpose else "At"
    cost = "C" if "C" in found and "c" not in found else "c"
    for name in (matrix, "b", cost):
        if name not in found:
            missing = "A or At" if name == matrix else name
            raise BadFile(f"the variable {missing} is missing: a SeDuMi file has A, b, c and K")
    A = mat.array(matrix, found[matrix])
    b, c = mat.vector("b", found["b"]), mat.vector(cost, found[cost])
    A = A.T if matrix == "At" else A
    if matrix == "A" and A.shape[0] == A.shape[1] and (sp.csr_array(A) != sp.csr_array(A.T)).nnz:
        raise BadFile(
            "A is square, so SeDuMi would take it for its transpose and other programs would not. "
            "Save the matrix that has a row for each variable as At"
        )
    linear = [("L+", c.size if c.size > 1 else max(A.shape))]  # as SeDuMi has it without K
    blocks, orders = _cones(found["K"]) if "K" in found else (linear, [])
    size = sum(size for _, size in blocks) + sum(order * order for order in orders)
    within(MAX_DIMENSION, "variables", size)
    if 0 in A.shape and not b.size:
        A = sp.csr_array((0, size))
    # SeDuMi takes either orientation under either name, and a lone 0 for a vector of zeros.
    A = A.T if A.shape[1] != size and A.shape[0] == size else A
    b = np.zeros(A.shape[0]) if b.size == 1 and not b.any() else b
    c = np.zeros(size) if c.size <= 1 and not c.any() else c
    if c.size != size:
        raise BadFile(f"K describes {size} variables, but {cost} has {c.size} entries")
    if A.shape != (b.size, size):
        raise BadFile(f"{matrix} has shape {found[matrix].shape}, but b and K need {b.size, size}")
    given = Conic(c, A, -b, blocks, [("L=", b.size)])
    return semidefinite_program(given, orders) if orders else cone_program(given)


def _agree(name: str, twin: str, found: dict[str, Any]) -> bool:
    first, second = (sp.csr_array(mat.array(key, found[key])) for key in (name, twin))
    return 0 in second.shape or any(
        first.shape == other.shape and not (first != other).nnz for other in (second, second.T)
    )


def _cones(K: Any) -> tuple[list[tuple[str, int]], list[int]]:
    """Return the cones, and the orders of the matrices. A field may be missing, empty or 0."""
    if K.dtype.names is None:
        raise BadFile("K must be a struct with fields such as f, l, q, r and s")
    sizes = {}
    for name in K.dtype.names:
        given = mat.vector(f"K.{name}", K[name].item())
        if (given < 0).any() or (given != np.floor(given)).any():
            raise BadFile(f"K.{name} must hold whole numbers that are not negative")
        sizes[name] = [int(size) for size in given[given > 0]]
        if sizes[name] and name not in ("f", "l", "q", "r", "s"):
            raise unsupported(f"{_REFUSED.get(name, 'an unknown cone')} in {quoted(f'K.{name}')}")
    if 1 in sizes.get("r", ()):
        raise BadFile("a rotated cone in K.r needs at least 2 entries")
    order = {"f": "F", "l": "L+", "q": "Q", "r": "QR"}
    blocks = [(cone, size) for name, cone in order.items() for size in sizes.get(name, ())]
    return blocks, sizes.get("s", [])
