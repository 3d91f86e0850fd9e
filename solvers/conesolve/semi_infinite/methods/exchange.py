"""The explicit and implicit exchange methods.

References
----------
S. Hayashi, "A cutting plane approach for semi-infinite programming problems with second-order
cone constraints" (in Japanese), Algorithm 3.1.
"""

from dataclasses import dataclass

import numpy as np

from conesolve.core.inputs import as_count, as_number, require_flag
from conesolve.core.method import Method
from conesolve.core.result import Result
from conesolve.core.run import Run
from conesolve.semi_infinite.subproblem.parts import Program, parts
from conesolve.semi_infinite.subproblem.solvers import require_solver


@dataclass(frozen=True)
class ImplicitExchangeSettings:
    """Options of `implicit_exchange`. The defaults are the paper's.

    Attributes
    ----------
    subproblem
        The solver of the subproblems: ``"smoothing_newton"``, ``"proximal_newton"`` or a peer.
        Clarabel takes over any subproblem that it does not solve.
    warm_start
        Whether a Newton method starts from the last subproblem's solution.
    seed
        The seed of the n + 1 random index points that are used if `start` gives none.
    """

    subproblem: str = "smoothing_newton"
    warm_start: bool = False
    seed: int = 0

    def __post_init__(self) -> None:
        require_solver(self.subproblem)
        as_count("seed", self.seed)
        require_flag("warm_start", self.warm_start)


@dataclass(frozen=True)
class ExplicitExchangeSettings(ImplicitExchangeSettings):
    """Options of `explicit_exchange`.

    Attributes
    ----------
    drop_below
        An index point is dropped if its multiplier in the scaled subproblem is at most this.
    """

    drop_below: float = 1e-8

    def __post_init__(self) -> None:
        super().__post_init__()
        as_number("drop_below", self.drop_below, 0, 1)


@dataclass(frozen=True)
class GeneralExchangeSettings:
    """Options of `explicit_exchange` for a `NonlinearSIP`, as in `ExplicitExchangeSettings`."""

    seed: int = 0
    drop_below: float = 1e-8

    def __post_init__(self) -> None:
        ExplicitExchangeSettings(seed=self.seed, drop_below=self.drop_below)


def exchange(
    problem: Program, settings: ImplicitExchangeSettings | GeneralExchangeSettings, run: Run
) -> Result:
    """Run Algorithm 3.1, or with `ImplicitExchangeSettings` the same without Step 3."""
    relaxation, stopping = parts(problem, run, settings)
    cuts = relaxation.given()  # Step 0
    if not len(cuts.points):
        cuts = relaxation.drawn(np.random.default_rng(int(settings.seed)))
    relaxation.add(cuts)
    while True:
        iterate = relaxation.solve()  # Steps 0 and 2
        examined = stopping.examine(iterate)  # Step 1
        if result := stopping.verdict(examined):
            return result
        if (
            isinstance(settings, ExplicitExchangeSettings | GeneralExchangeSettings)
            and run.iterations
        ):
            relaxation.drop(iterate, iterate.weights <= settings.drop_below)  # Step 3
        relaxation.add(examined.minima.take([0]))


EXPLICIT_EXCHANGE = Method("explicit_exchange", exchange, ExplicitExchangeSettings, 2000)
IMPLICIT_EXCHANGE = Method("implicit_exchange", exchange, ImplicitExchangeSettings, 1000)
GENERAL_EXCHANGE = Method("explicit_exchange", exchange, GeneralExchangeSettings, 2000)
