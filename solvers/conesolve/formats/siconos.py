"""Siconos's text files: linear and mixed complementarity, and local and global friction.

A file does not name its class, so its first numbers tell:

    linear complementarity   n, M, q
    mixed                    two flags for the storage, the numbers of equations and of pairs, ...
    friction                 dimension, contacts, M, [H, f,] q, mu

A matrix starts with its storage (0, 1 or 2) and its shape.
"""

import numpy as np
import scipy.sparse as sp

from conesolve.complementarity.problems import LinearComplementarity
from conesolve.core.arrays import Array, Matrix
from conesolve.formats.contact import condensed, contact_problem
from conesolve.formats.faults import MAX_ENTRIES, BadFile, quoted, unsupported, within
from conesolve.formats.lines import text_of
from conesolve.formats.problem_file import ProblemFile
from conesolve.formats.siconos_stream import BANNER, Stream

_FLAGS, _STORAGES = ("0", "1"), ("0", "1", "2")


def parse(data: bytes) -> ProblemFile:
    """Read a linear complementarity problem, or a contact problem."""
    stream = Stream(text_of(data))
    head = (stream.peek(7) + [""] * 7)[:7]
    if head[:2] == ["0", "1"] or (head[0] == "1" and head[1] in _FLAGS and head[4] == "0"):
        return _mixed(stream)
    if head[0] == head[2] == head[3] and head[1] in _STORAGES and head[6] != BANNER:
        return _linear(stream)
    if head[0] in ("2", "3", "5") and head[1].isdecimal() and head[2] in _STORAGES:
        return _friction(stream)
    raise BadFile(
        "unknown format: a .dat file must hold a complementarity or friction problem of Siconos, "
        f"and none starts with {quoted(' '.join(head))}. SDPA's sparse files end in .dat-s"
    )


def _linear(stream: Stream) -> ProblemFile:
    size = stream.count("variables")
    M, q = _matrix(stream, "M", size, size), stream.numbers(size, "q")
    _require_end(stream, "q", "the bounds of a relay problem")
    return ProblemFile(LinearComplementarity(M, q, [1] * size))


def _friction(stream: Stream) -> ProblemFile:
    dimension, contacts = stream.count("dimensions"), stream.count("contacts")
    if dimension == 5:
        raise unsupported("rolling friction")
    if not contacts:
        raise BadFile("the problem has no contact")
    size, M = dimension * contacts, stream.matrix("M")
    bodies = M.shape[0]
    _require_shape(stream, "M", M, bodies, bodies)
    # H is told from q by its header, and from a q that looks like one by what follows.
    has_header = stream.peek(3)[1:] == [str(bodies), str(size)]
    is_longer = stream.numbers_left() > size + contacts + 1 or BANNER in stream.peek(5)
    if bodies != size or (has_header and is_longer):
        H = _matrix(stream, "H", bodies, size)
        W, drift = condensed(M, H, stream.numbers(bodies, "f"))
        q, mu = stream.numbers(size, "w") + drift, stream.numbers(contacts, "mu")
    else:
        W, q, mu = M, stream.numbers(size, "q"), stream.numbers(contacts, "mu")
    if stream.peek(1) in (["0"], ["1"]):  # Older versions of Siconos end with an unused flag.
        stream.take(1, "the file")
    _require_end(stream, "mu", "coefficients of rolling friction")
    return contact_problem(W, q, mu, dimension)


def _mixed(stream: Stream) -> ProblemFile:
    """Read M and q, or their blocks, or both. A solution may follow."""
    has_whole, has_blocks = (word == "1" for word in stream.take(2, "the flags"))
    free, pairs = stream.count("equations"), stream.count("complementary pairs")
    size = free + pairs
    order = np.roll(np.arange(size), pairs)  # The file's places of the pairs, then of the rest.
    if has_whole:
        is_pair = _kinds_of_rows(stream, size)
        if is_pair.sum() != pairs:
            raise BadFile(f"the blocks hold {is_pair.sum()} pairs, not {pairs}", stream.line)
        order, M = np.argsort(~is_pair, kind="stable"), stream.matrix("M")
        if M.shape != (size, size):
            raise unsupported(f"a mixed problem of {size} variables whose M has shape {M.shape}")
        M, q = M[order][:, order], stream.numbers(size, "q")[order]
    if has_blocks:
        M_blocks, q_blocks = _from_blocks(stream, free, pairs)
        if has_whole and ((M_blocks != M).nnz or (q != q_blocks).any()):
            raise BadFile("the file holds the problem twice, whole and in blocks, and they differ")
        M, q = M_blocks, q_blocks
    back = sp.eye_array(size, format="csr")[np.argsort(order)]
    return ProblemFile(LinearComplementarity(M, q, [1] * pairs, free), _transform=back)


def _kinds_of_rows(stream: Stream, size: int) -> np.ndarray:
    """Read the first rows of the blocks and their flags, and mark the complementary rows."""
    edges = [stream.count("rows before a block")]
    while edges[-1] < size:
        edges.append(stream.count("rows before a block"))
    if edges[-1] != size or (np.diff(edges) < 0).any():
        raise BadFile(f"the blocks of rows must rise from 0 to {size}", stream.line)
    return np.repeat(stream.indices(len(edges) - 1, "the blocks' flags", 2) == 1, np.diff(edges))


def _from_blocks(stream: Stream, free: int, pairs: int) -> tuple[Matrix, Array]:
    """Read Au + Cv + a = 0 and 0 <= v, Du + Bv + b >= 0, by rows, and put the pairs first."""
    within(MAX_ENTRIES, "entries of the blocks", (free + pairs) ** 2, stream.line)
    shapes = {"A": (free, free), "B": (pairs, pairs), "C": (free, pairs), "D": (pairs, free)}
    A, B, C, D = (stream.numbers(m * n, name).reshape(m, n) for name, (m, n) in shapes.items())
    a, b = stream.numbers(free, "a"), stream.numbers(pairs, "b")
    return sp.csr_array(np.block([[B, D], [C, A]])), np.append(b, a)


def _matrix(stream: Stream, name: str, rows: int, columns: int) -> Matrix:
    matrix = stream.matrix(name)
    _require_shape(stream, name, matrix, rows, columns)
    return matrix


def _require_shape(stream: Stream, name: str, matrix: Matrix, rows: int, columns: int) -> None:
    if matrix.shape != (rows, columns):
        raise BadFile(f"{name} must have shape {rows, columns}, not {matrix.shape}", stream.line)


def _require_end(stream: Stream, last: str, meaning: str) -> None:
    """Refuse further numbers, by which alone Siconos's other classes differ from these."""
    if count := stream.numbers_left():
        raise unsupported(f"{count} more numbers after {last}, such as {meaning}", stream.line)
