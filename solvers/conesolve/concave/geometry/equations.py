"""Coordinates on the set where the linear equations hold."""

import numpy as np
import scipy.sparse as sp
from scipy.linalg import qr, solve_triangular

from conesolve.concave.geometry.halting import Halt
from conesolve.concave.geometry.region import Region
from conesolve.concave.problems import ConcaveProgram
from conesolve.core.arrays import Array, Indices, largest
from conesolve.core.result import Status
from conesolve.linalg.equilibration import balanced_logs

_BALANCING_SWEEPS = 10


def on_equations(problem: ConcaveProgram, tight: Indices, guess: Array) -> Region:
    """Eliminate a variable per independent equation. The `tight` inequalities count as such."""
    n, (G, h), width = problem.size, problem.inequalities(), problem.ub - problem.lb
    empty = Halt(Status.INFEASIBLE, certificate=np.empty((0, n)))
    if (width < 0).any():
        raise empty
    A, b = np.vstack([problem.A, G[tight]]), np.concatenate([problem.b, h[tight]])
    units = np.minimum(_balancing_units(np.vstack([problem.G, problem.A])), width)
    origin, moving = np.where(width > 0, guess, problem.lb), np.flatnonzero(width > 0)
    basis, free = np.diag(units)[:, moving], moving
    rows, sizes = _unit_rows(A @ basis)
    if rows.any():
        Q, R, order = qr(rows, mode="economic", pivoting=True)
        rank = np.count_nonzero(np.abs(np.diag(R)) > 1e-11)
        solved, free = basis[:, order[:rank]], moving[order[rank:]]
        weights = solve_triangular(R[:rank, :rank], R[:rank, rank:])
        weights[np.abs(weights) < 1e-13] = 0.0
        basis = basis[:, order[rank:]] - solved @ weights
        for _ in range(2):  # the second pass removes the rounding of a distant guess
            miss = (b - A @ origin) / sizes
            origin = origin + solved @ solve_triangular(R[:rank, :rank], miss @ Q[:, :rank])
    terms = np.abs(origin) + 1e-3 * np.minimum(units, 1.0) + 1e-3 * largest(origin)
    # A variable that the equations hold at a bound must be exactly there, or a fixed charge is due.
    for bound in (problem.lb, problem.ub):
        held = ~basis.any(axis=1) & (np.abs(origin - bound) <= 1e-11 * terms)
        origin = np.where(held, bound, origin)
    region = Region(problem, origin, basis, free)
    constant = np.setdiff1d(np.arange(h.size), region.rows)
    if (np.abs(A @ origin - b) > 1e-10 * (np.abs(A) @ terms)).any():
        raise empty
    if ((G @ origin - h) > 1e-10 * (np.abs(G) @ terms))[constant].any():
        raise empty
    return region


def _balancing_units(matrix: Array) -> Array:
    """Return units of the variables, the least 1, that even out the entries within each row."""
    magnitudes = np.abs(_unit_rows(matrix)[0])
    counted = magnitudes > 1e-14
    units = balanced_logs(sp.coo_array(magnitudes * counted), _BALANCING_SWEEPS)[0]
    return np.exp2(np.where(counted.any(axis=0), units - units.min(), 0.0))


def _unit_rows(matrix: Array) -> tuple[Array, Array]:
    sizes = np.abs(matrix).max(axis=1, initial=0.0)
    sizes[sizes == 0] = 1.0
    return matrix / sizes[:, None], sizes
