"""Cone programs solved by a peer."""

from dataclasses import dataclass

from conesolve.complementarity.problems import ComplementarityResult, ConeProgram
from conesolve.complementarity.programs.conic_form import solve_program
from conesolve.complementarity.programs.outcome import conclude
from conesolve.core.inputs import require_choice
from conesolve.core.run import Run
from conesolve.linalg.operators import is_dense
from conesolve.peers.conic import PeerSettings, peer_methods


@dataclass(frozen=True)
class ConePeerSettings(PeerSettings):
    """Options of a peer on a cone program.

    Attributes
    ----------
    form
        ``"primal"`` hands over the program, and ``"dual"`` max b'z with c - A'z in the cones.
        ``"auto"`` takes the dual if A is dense, where its fewer variables make it faster.
    """

    form: str = "auto"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("form", self.form, ("auto", "primal", "dual"))


def by_peer(
    peer: str, problem: ConeProgram, settings: ConePeerSettings, run: Run
) -> ComplementarityResult:
    """Solve a cone program with the peer of that name."""
    dual = settings.form == "dual" or (settings.form == "auto" and is_dense(problem.A))
    status, x, _, z, iterations, message = solve_program(peer, problem, settings, run, dual=dual)
    return conclude(problem, run, status, x, z, message, iterations=iterations)


PEERS = {method.name: method for method in peer_methods(by_peer, settings=ConePeerSettings)}
