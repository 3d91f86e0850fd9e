"""The region seen from a central point, which is the paper's x-hat."""

import numpy as np

from conesolve.checks.concave_curvature import curvature_fault
from conesolve.concave.geometry.equations import on_equations
from conesolve.concave.geometry.halting import BrokenAssumption, Halt
from conesolve.concave.geometry.interior_search import NO_INTERIOR, InteriorSearch
from conesolve.concave.geometry.region import FAR, Region
from conesolve.concave.problems import ConcaveProgram
from conesolve.core.arrays import Array
from conesolve.core.deadline import tick
from conesolve.core.inputs import as_vector
from conesolve.core.result import Result
from conesolve.core.run import Run

UNBOUNDED_REGION = (
    "The region is unbounded, and outer approximation needs a bounded one. Give finite lb and ub."
)
_MOST_SWEEPS = 8
_LOPSIDED = 3.0
_PROBES = 60


def centred_region(problem: ConcaveProgram, run: Run) -> tuple[Region, int]:
    """Return the region with an interior point as origin, and half its chords there as units.

    Returns
    -------
    Region
        Linear inequalities that can only hold as equations are among its equations.
    int
        The number of dimensions that those took away.

    Raises
    ------
    Halt
        If the region is empty, has no interior or is seen to be unbounded.
    """
    region = on_equations(problem, np.empty(0, np.intp), _first_guess(problem, run))
    stated, tight = region.dimension, np.empty(0, np.intp)
    try:
        while True:
            z, flat = InteriorSearch(region).run()
            if not flat.size:
                return _centred(region.shifted(z)), stated - region.dimension
            tight = np.concatenate([tight, region.rows[flat]])
            region = on_equations(problem, tight, region.lift(z))
    except Halt:
        require_convex(region)
        if run.start is None or tight.size or not stated or not (region.depths > 0).all():
            raise
    return _centred(region), 0  # the start is interior, in a region too thin for the search


def given_start(problem: ConcaveProgram, run: Run) -> Array | None:
    """Return the caller's start point, or the point of the earlier result given as one."""
    if isinstance(run.start, Result):
        found = np.isfinite(run.start.x).all()
        return as_vector("start", run.start.x, problem.size) if found else None
    return None if run.start is None else as_vector("start", run.start, problem.size)


def require_convex(region: Region) -> None:
    """Probe the constraints around the origin, as what is said of a region rests on convexity."""
    problem, rng = region.problem, np.random.default_rng(0)
    for radius in (0.1, 1.0, 10.0):
        z = radius * rng.standard_normal((_PROBES, region.dimension))
        points = np.clip(region.lift(z), problem.lb, problem.ub)
        if fault := curvature_fault(problem, points, region.basis, objective=False):
            raise BrokenAssumption(fault)


def _first_guess(problem: ConcaveProgram, run: Run) -> Array:
    if (start := given_start(problem, run)) is not None:
        return start
    # A huge bound stands for none, and says nothing of where the region is.
    middle, nearest = problem.lb / 2 + problem.ub / 2, np.clip(0.0, problem.lb, problem.ub)
    return np.where(problem.ub - problem.lb < 1e6 * (1 + np.abs(nearest)), middle, nearest)


def _centred(region: Region) -> Region:
    """Move the origin to the middle of each axis's chord on which it is far to one side."""
    for _ in range(_MOST_SWEEPS):
        halves, settled = np.ones(region.dimension), True
        for i, axis in enumerate(np.eye(region.dimension)):
            tick()
            ahead, behind = region.reach(axis, FAR), region.reach(-axis, FAR)
            if max(ahead, behind) >= FAR * (1 - 1e-9):
                raise BrokenAssumption(UNBOUNDED_REGION)
            halves[i] = (ahead + behind) / 2
            if max(ahead, behind) > _LOPSIDED * min(ahead, behind):
                region, settled = region.shifted(axis * (ahead - behind) / 2), False
            if not (halves[i] > 0 and (region.depths > 0).all()):
                raise BrokenAssumption(NO_INTERIOR)
        region = region.scaled(halves)
        if settled:
            break
    # A simplex has its corner at the low end of each axis, so that is where a bound should be.
    lb, ub, x = (v[region.free] for v in (region.problem.lb, region.problem.ub, region.origin))
    return region.scaled(np.where(x - lb > 30 * (ub - x), -1.0, 1.0))
