"""The cutting-plane and supporting-hyperplane methods, which share one loop.

References
----------
S. Yamada and T. Tanaka, "An outer approximation method for a concave minimization problem" (in
Japanese), sections 5.1 and 5.2.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import inf

from conesolve.concave.geometry.halting import Halt
from conesolve.concave.geometry.region import Region
from conesolve.concave.problems import ConcaveProgram, ConcaveResult
from conesolve.concave.steps.approximation import Approximation
from conesolve.concave.steps.cuts import Separation, by_cutting_plane, by_supporting_hyperplane
from conesolve.core.arrays import Array
from conesolve.core.deadline import TimeUp, with_grace
from conesolve.core.inputs import as_count, require_choice, require_flag
from conesolve.core.method import Method
from conesolve.core.result import Status
from conesolve.core.run import Run

Separate = Callable[[Region, Array, Array], Separation]

MOST_CUTS = 10_000

_CLASSICAL = "The classical rule stopped at a vertex, which need not be feasible or near optimal."


@dataclass(frozen=True)
class CuttingPlaneSettings:
    """Options of `cutting_plane`. The defaults give the paper's iterates.

    Attributes
    ----------
    stopping
        ``"gap"``: stop when the bounds are `tol` apart, and return the best feasible point.
        ``"classical"``: stop when g(v) < `tol`, and return the vertex v.
    prune
        Whether to drop the vertices that are no better than a feasible point.
    descent
        Whether to improve the feasible points by local descent as the polytope grows, and both
        bounds by linear programs once a polyhedral problem proves large.
    max_vertices
        The most vertices to hold, with the pruned ones that end their edges. The default,
        12,000,000 / (n + 2), keeps memory under 2 GB.
    """

    stopping: str = "gap"
    prune: bool = True
    descent: bool = False
    max_vertices: int | None = None

    def __post_init__(self) -> None:
        require_choice("stopping", self.stopping, ("gap", "classical"))
        for name in ("prune", "descent"):
            require_flag(name, getattr(self, name))
        if self.max_vertices is not None:
            as_count("max_vertices", self.max_vertices, 1)


@dataclass(frozen=True)
class SupportingHyperplaneSettings(CuttingPlaneSettings):
    """Options of `supporting_hyperplane`: those of `cutting_plane`, and one more.

    Attributes
    ----------
    choice
        Which active constraint gives the cut: ``"extreme"`` for Algorithm E's, or
        ``"arbitrary"`` for the first.
    """

    choice: str = "extreme"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("choice", self.choice, ("extreme", "arbitrary"))


def cutting_plane(
    problem: ConcaveProgram, settings: CuttingPlaneSettings, run: Run
) -> ConcaveResult:
    """Run the algorithm of section 5.1."""
    return _approximate(problem, settings, run, by_cutting_plane)


def supporting_hyperplane(
    problem: ConcaveProgram, settings: SupportingHyperplaneSettings, run: Run
) -> ConcaveResult:
    """Run the algorithm of section 5.2."""
    separate = partial(by_supporting_hyperplane, extreme=settings.choice == "extreme")
    return _approximate(problem, settings, run, separate)


def _approximate(
    problem: ConcaveProgram, settings: CuttingPlaneSettings, run: Run, separate: Separate
) -> ConcaveResult:
    approximation = Approximation(problem, run, prune=settings.prune, descent=settings.descent)
    try:
        with with_grace():  # even the shortest limit leaves time for a first pair of bounds
            return _cut(approximation, settings, run, separate)
    except TimeUp:
        return approximation.halted(Halt(Status.TIME_LIMIT))
    except Halt as halt:
        return approximation.halted(halt)


def _cut(
    approximation: Approximation, settings: CuttingPlaneSettings, run: Run, separate: Separate
) -> ConcaveResult:
    region = approximation.begin(settings.max_vertices)  # Step 0
    while True:
        vertex = approximation.lowest_vertex()  # v
        values = region.values(region.lift(vertex))
        point, planes = separate(region, vertex, values)  # I: y
        approximation.record(vertex, point)
        if settings.stopping == "classical":
            if values.max(initial=-inf) < run.tol:
                return approximation.finish(Status.INACCURATE, _CLASSICAL, region.lift(vertex))
        elif approximation.gap < run.tol:  # II a: M - f(v)
            return approximation.finish(Status.SOLVED)
        if limit := run.limit():
            raise Halt(limit)
        approximation.cut_off(vertex, planes)  # II b


CUTTING_PLANE = Method("cutting_plane", cutting_plane, CuttingPlaneSettings, MOST_CUTS)
SUPPORTING_HYPERPLANE = Method(
    "supporting_hyperplane", supporting_hyperplane, SupportingHyperplaneSettings, MOST_CUTS
)
