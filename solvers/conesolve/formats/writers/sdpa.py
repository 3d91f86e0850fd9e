"""SDPA's sparse format: min c'x with x_1 F_1 + ... + x_m F_m - F_0 semidefinite."""

import numpy as np
import scipy.sparse as sp

from conesolve.formats.conic import Conic, embedding, entries_in
from conesolve.formats.faults import BadFile
from conesolve.formats.problem_file import ProblemFile
from conesolve.formats.semidefinite import Inequalities, arrows, joined
from conesolve.formats.writers.linear import linear_form
from conesolve.formats.writers.terms import rows, text


def content(source: ProblemFile) -> bytes:
    """Write a linear semidefinite program, a cone program or a linear one."""
    given, own = linear_form(source.problem)
    if source.maximize:
        raise BadFile("a maximisation; write it as .cbf")
    if given.offset:
        raise BadFile("a constant in the objective; write it as .cbf")
    orders, indices, values = joined([own, _as_blocks(given)])
    if not orders:
        raise BadFile("a problem with no constraint")
    if given.c.size - 1 not in indices[:, 0] or len(orders) - 1 not in indices[:, 1]:
        # A file whose last matrix or block has no entry would look truncated.
        last = [given.c.size - 1, len(orders) - 1, 0, 0]
        indices, values = np.vstack([indices, last]), np.append(values, 0.0)
    order = np.lexsort(indices.T[::-1])
    values = np.where(indices[:, 0] < 0, -values, values)
    header = [given.c.size, len(orders), " ".join(rows(orders)), " ".join(rows(given.c))]
    return text([*header, *rows(*indices[order].T + 1, values[order])])


def _as_blocks(given: Conic) -> Inequalities:
    """State cones as arrow matrices. The equations end the diagonal block, as >= and then as <=."""
    A = sp.vstack([sp.eye_array(given.c.size), sp.csr_array(given.A)], format="csr")
    b, blocks = np.append(np.zeros(given.c.size), given.b), [*given.variables, *given.rows]
    (cones, sizes), equal = embedding(blocks), np.flatnonzero(entries_in(blocks, "L="))
    slopes = sp.vstack([cones.T @ A, A[equal], -A[equal]], format="csr")
    constants = np.concatenate([b @ cones, b[equal], -b[equal]])
    return arrows(slopes, constants, sizes + [1] * 2 * equal.size)
