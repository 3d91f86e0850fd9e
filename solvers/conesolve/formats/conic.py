"""Programs with cones on variables and on rows, and their standard form."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import sqrt

import numpy as np
import scipy.sparse as sp

from conesolve.complementarity.problems import ConeProgram
from conesolve.core.arrays import Array, Indices, Matrix
from conesolve.core.inputs import widened
from conesolve.formats.problem_file import ProblemFile

Blocks = Sequence[tuple[str, int]]
"""Cones with their sizes, under the names of CBF."""

CONES = ("F", "L=", "L+", "L-", "Q", "QR")

# A substitution with a larger factor or shift would change the scale of the other rows.
_MILD = 100.0


@dataclass(frozen=True)
class Conic:
    """Optimise c'x + offset with x in the cones `variables` and Ax + b in the cones `rows`."""

    c: Array
    A: Matrix
    b: Array
    variables: Blocks
    rows: Blocks
    offset: float = 0.0
    maximize: bool = False


def cone_program(given: Conic) -> ProblemFile:
    """Bring a program to the form min c's with As = b and s in cones, by x = Ts + t.

    A row in a cone gets a slack. If that row holds just one free variable, the slack takes the
    variable's place and the row goes, so a program that only states its cones on rows does not
    grow.
    """
    given = without_open_rows(given)
    A = sp.csr_array(given.A)
    A.eliminate_zeros()
    own, own_sizes = embedding(given.variables)
    slack, slack_sizes = embedding(given.rows)
    free, binding = entries_in(given.variables, "F"), ~entries_in(given.rows, "F")
    rows, columns, factors = _substitutions(A, given.b, np.diff(slack.indptr) > 0, free)
    free[columns], binding[rows] = False, False

    solved = sp.csr_array((1 / factors, (columns, rows)), shape=A.shape[::-1])
    kept = sp.eye_array(free.size, format="csc")[:, np.flatnonzero(free)]
    transform, shift = sp.hstack([own, solved @ slack, kept], format="csr"), -(solved @ given.b)
    before, after = (sp.csr_array((given.b.size, part.shape[1])) for part in (own, kept))
    equations = sp.csr_array(A @ transform - sp.hstack([before, slack, after]))
    sides = 0.0 - given.b - A @ shift
    binding &= (np.diff(equations.indptr) > 0) | (sides != 0)

    sign = -1.0 if given.maximize else 1.0
    problem = ConeProgram(
        sign * given.c @ transform,
        equations[np.flatnonzero(binding)],
        sides[binding],
        own_sizes + slack_sizes,
        kept.shape[1],
        offset=sign * (given.offset + float(given.c @ shift)),
    )
    return ProblemFile(problem, given.maximize, _transform=transform, _shift=shift)


def without_open_rows(given: Conic) -> Conic:
    """Drop the linear inequalities whose side is so large that it stands for none."""
    sides = widened(given.b)
    dropped = entries_in(given.rows, "L+") & (sides == np.inf)
    dropped |= entries_in(given.rows, "L-") & (sides == -np.inf)
    if not dropped.any():
        return given
    sizes = np.array([size for _, size in given.rows])
    sizes -= np.bincount(np.repeat(np.arange(sizes.size), sizes)[dropped], minlength=sizes.size)
    rows = [(cone, size) for (cone, _), size in zip(given.rows, sizes.tolist(), strict=True)]
    kept = np.flatnonzero(~dropped)
    return replace(given, A=sp.csr_array(given.A)[kept], b=given.b[kept], rows=rows)


def entries_in(blocks: Blocks, *cones: str) -> np.ndarray:
    """Mark the entries that lie in one of `cones`."""
    marks = np.array([cone in cones for cone, _ in blocks], bool)
    return np.repeat(marks, np.array([size for _, size in blocks], np.intp))


def embedding(blocks: Blocks) -> tuple[Matrix, list[int]]:
    """Return E with orthonormal columns, and sizes of standard cones K, so that EK is `blocks`.

    Free entries and those fixed at zero have empty rows.
    """
    sizes: list[int] = []
    rotated, start = [], 0
    for cone, size in blocks:
        if cone in ("L+", "L-"):
            sizes += [1] * size
        elif cone in ("Q", "QR"):
            sizes.append(size)
        if cone == "QR":
            rotated.append(start)
        start += size
    # 2uv >= |w|^2 is the standard cone in ((u + v) / sqrt 2, (u - v) / sqrt 2, w).
    heads = np.array(rotated, np.intp)
    diagonal = np.where(entries_in(blocks, "L-"), -1.0, 1.0)
    diagonal[heads], diagonal[heads + 1] = sqrt(0.5), -sqrt(0.5)
    corner = sp.csc_array((diagonal[heads], (heads, heads + 1)), shape=(start, start))
    square = sp.csc_array(sp.diags_array(diagonal, shape=(start, start)) + corner + corner.T)
    return sp.csr_array(square[:, np.flatnonzero(~entries_in(blocks, "F", "L="))]), sizes


def _substitutions(
    A: Matrix, b: Array, in_cone: np.ndarray, free: np.ndarray
) -> tuple[Indices, Indices, Array]:
    """Return the rows a x_j + b that define a free variable, each one once, with j and a."""
    rows = np.flatnonzero(in_cone & (np.diff(A.indptr) == 1))
    rows = rows[np.argsort(np.abs(b[rows]), kind="stable")]
    columns, factors = A.indices[A.indptr[rows]], A.data[A.indptr[rows]]
    size = np.abs(factors)
    mild = (size <= _MILD) & (size >= 1 / _MILD) & (np.abs(b[rows]) <= _MILD * size)
    usable = np.flatnonzero(free[columns] & mild)
    chosen = usable[np.unique(columns[usable], return_index=True)[1]]
    return rows[chosen], columns[chosen], factors[chosen]
