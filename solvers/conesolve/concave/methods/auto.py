"""`auto` for concave programs."""

from dataclasses import dataclass, replace

from conesolve.concave.methods.outer_approximation import (
    MOST_CUTS,
    SupportingHyperplaneSettings,
    supporting_hyperplane,
)
from conesolve.concave.problems import ConcaveProgram
from conesolve.core.method import Method
from conesolve.core.result import Result
from conesolve.core.run import Run


@dataclass(frozen=True)
class AutoSettings(SupportingHyperplaneSettings):
    """Options of `auto`: those of `supporting_hyperplane`, with local descent."""

    descent: bool = True


def auto(problem: ConcaveProgram, settings: AutoSettings, run: Run) -> Result:
    """Run `supporting_hyperplane`."""
    return replace(supporting_hyperplane(problem, settings, run), method="supporting_hyperplane")


AUTO = Method("auto", auto, AutoSettings, MOST_CUTS)
