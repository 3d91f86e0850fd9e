"""Evidence on whether f is a sum of concave functions of one variable each."""

import numpy as np

from conesolve.checks.concave_curvature import NOISE
from conesolve.concave.problems import ConcaveProgram
from conesolve.core.arrays import Array

NOT_SEPARABLE = (
    "f was declared separable, but within the bounds it is no sum of finite concave functions of "
    "one variable each."
)
_LEVELS = np.array([0.0, 1e-3, 0.2, 0.5, 0.8, 1.0])
_SAMPLES = 1000


def seems_separable(problem: ConcaveProgram, low: Array, high: Array) -> bool:
    """Tabulate f along each edge of a box from `low`, and see whether the tables add up to it.

    Most samples are corners, since a concave f is furthest below an affine function at one.
    """
    n, rng, base = low.size, np.random.default_rng(0), problem.objective(low)
    grid = np.vstack([low + _LEVELS[:-1, None] * (high - low), high])
    terms = np.zeros(grid.shape)
    for level in range(1, len(grid)):
        terms[level] = problem.objectives(np.where(np.eye(n), grid[level], low)) - base
    noise = NOISE * (abs(base) + np.abs(terms).max(axis=0).sum())
    shares = (grid[1:-1] - grid[:-2]) / np.maximum(grid[2:] - grid[:-2], 1e-300)
    dents = terms[:-2] + shares * (terms[2:] - terms[:-2]) - terms[1:-1]
    levels = np.where(rng.random((_SAMPLES, n)) < np.linspace(0, 1, _SAMPLES)[:, None], -1, 0)
    levels[1::4] *= rng.integers(len(grid), size=levels[1::4].shape)
    columns = np.arange(n)
    misses = problem.objectives(grid[levels, columns]) - base
    misses -= terms[levels, columns].sum(axis=1)
    return bool((dents <= noise).all() and (np.abs(misses) <= noise).all() and noise < np.inf)
