"""Rotated cones, written as (t + 1, t - 1, ...), restated so that their two sides are alike.

Such a cone says uv >= ||rest||^2, with u and v the sum and the difference of its head and one other
entry. Taking u / s and v * s in their place keeps the cone. Where u is far larger than v, the head
cannot resolve v until that is done.
"""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from conesolve.complementarity.problems import ComplementarityResult, ConeProgram
from conesolve.core.arrays import Array, Indices, Matrix
from conesolve.core.restating import Restated, powers_of_two
from conesolve.core.result import Status

_LEAST, _MOST = 8.0, 2.0**17  # the factors s that are worth taking, and that one point can show


def balanced(problem: ConeProgram, x: Array) -> Restated | None:
    """Restate the cones that are lopsided at `x`, or return None if none is.

    Results are converted only to the original.
    """
    cone, n = problem.cone, problem.size
    if cone.is_orthant or not np.isfinite(x).all():
        return None
    tails = np.abs(x[: cone.dim])
    tails[cone.heads] = 0.0
    others = np.lexsort((tails, cone.owner))[cone.heads + cone.sizes - 1]
    large, longest = x[cone.heads] + tails[others], tails[others]
    tails[others] = 0.0
    small, rest = large - 2 * longest, np.sqrt(np.bincount(cone.owner, tails**2))
    # Outside the cone, u has yet to grow to ||rest||^2 / v.
    factors = np.where(small > 0, np.maximum(np.sqrt(large / small), rest / small), large / rest)
    factors = np.minimum(factors, _MOST)
    lopsided = (factors >= _LEAST) & (large > _LEAST * rest) & (cone.sizes > 2) & (longest > 0)
    if not lopsided.any():
        return None
    heads, others, factors = (
        cone.heads[lopsided],
        others[lopsided],
        powers_of_two(factors[lopsided]),
    )

    # Going through (u, v) lets whatever cancels do so before it is scaled.
    signs, diagonal, stretch = np.sign(x[others]), np.ones(n), np.ones(n)
    diagonal[others], stretch[heads], stretch[others] = -1.0, factors, 1 / factors
    pairs = sp.csr_array((signs, (heads, others)), (n, n))
    turn, halves = sp.diags_array(diagonal) + pairs + pairs.T, np.ones(n)
    halves[heads] = halves[others] = 0.5

    def boosted(rows: Matrix) -> Matrix:
        return rows @ turn @ sp.diags_array(halves * stretch) @ turn

    rows = _row_sums(problem.A, heads, others)

    def converted(result: ComplementarityResult, power: int) -> ComplementarityResult:
        x, z, certificate = boosted(result.x), result.z @ rows, result.certificate
        if certificate is not None:
            is_ray = result.status is Status.UNBOUNDED
            certificate = boosted(certificate) if is_ray else certificate @ rows
        objective = problem.objective(x) if certificate is None else result.objective
        point = {"x": x, "y": problem.c - z @ problem.A, "z": z}
        return replace(result, objective=objective, certificate=certificate, **point)

    data = (boosted(problem.c), boosted(rows @ problem.A), rows @ problem.b)
    new = ConeProgram(*data, problem.cones, problem.free, offset=problem.offset)
    return Restated(new, boosted, converted)


def _row_sums(A: Matrix, heads: Indices, others: Indices) -> Matrix:
    """Where u's two entries are the slacks of two rows, map those to their sum and difference."""
    A, rows = sp.csc_array(A), sp.eye_array(A.shape[0], format="lil")
    counts, taken = np.diff(A.indptr), set[int]()
    for pair in zip(heads, others, strict=True):
        if (counts[list(pair)] == 1).all():
            (i, j), (a, b) = (part[A.indptr[list(pair)]] for part in (A.indices, A.data))
            if i != j and a and b and taken.isdisjoint((i, j)):
                rows[i, i], rows[i, j], rows[j, i], rows[j, j] = 1 / a, 1 / b, 1 / a, -1 / b
                taken.update((i, j))
    return rows.tocsr()
