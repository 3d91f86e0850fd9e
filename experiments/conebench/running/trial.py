"""A trial, and the statuses that the harness adds to the library's."""

from dataclasses import dataclass, field
from typing import Any

from conebench.running.functions import Reference

Record = dict[str, Any]

FAULTS = ("error", "crashed", "timeout", "out_of_memory")
"""The statuses of a trial that gave no answer."""
SKIPPED = "skipped"
RESOLUTION_MB = 4.0
"""The free memory that the allocator may keep between calls, and that a call reuses unseen."""

COLUMNS = (
    "status",
    "verified",
    "residual",
    "objective",
    "iterations",
    "inner_iterations",
    "cpu_s",
    "wall_s",
    "claimed",
    "false_claim",
    "error",
    "tol",
    "method",
    "machine",
    "calibration_s",
    "overhead_s",
    "message",
    "traceback",
    "peak_memory_mb",
    "verdict",
    "route",
)
"""The columns that every trial has, after its study, solver, seed and parameters."""
YIELDING = ("overhead_s", "traceback", "peak_memory_mb", "verdict", "route")
"""The columns that release 0.1.0 lacked. Each gives way to a parameter or measure of its name."""
RESERVED = frozenset({"study", "solver", "seed", *COLUMNS}).difference(YIELDING)


@dataclass(frozen=True)
class Setup:
    """What a solver's trials in one study share.

    Attributes
    ----------
    axes
        The settings that the grid gave it, each under its column's name.
    libraries
        The fingerprint of the library and its dependencies, which a worker must share.
    code
        Folders from which the generator and the solver may be imported.
    requires
        Modules to import before the clock starts.
    """

    generator: Reference
    solver: str
    method: str | None
    function: Reference | None
    options: dict[str, Any]
    axes: dict[str, Any]
    tol: float | None
    max_iter: int | None
    timeout: float
    data_dir: str | None
    libraries: str
    code: tuple[str, ...]
    requires: tuple[str, ...] = ()
    repeats: int = 1
    warm_up: bool = True
    solutions: str = "failed"
    criterion: str = "strict"


@dataclass(frozen=True, slots=True)
class Trial:
    """One solver on one instance. The generator gets `objects` in the place of those `params`."""

    key: str
    setup: Setup
    params: dict[str, Any]
    seed: int
    keeps_series: bool
    objects: dict[str, Any] = field(default_factory=dict)

    @property
    def kill_after(self) -> float:
        """The seconds until the worker is killed. The grace lets a solver stop by itself."""
        return 1.2 * self.setup.timeout * self.setup.repeats + 1.0

    def keeps_answer(self, verified: bool) -> bool:
        """Say whether its answer is stored."""
        return self.setup.solutions == "all" or (self.setup.solutions == "failed" and not verified)

    def record(self, status: str, **outcome: Any) -> Record:
        """Return this trial's record."""
        identity = {"key": self.key, "solver": self.setup.solver, "seed": self.seed}
        facts = {"params": self.params | self.setup.axes, "timeout": self.setup.timeout}
        return {**identity, **facts, "status": status, "verified": False, **outcome}
