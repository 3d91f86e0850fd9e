"""Quadratic programs solved by a peer that takes the objective as it is."""

from dataclasses import dataclass

from conesolve.core.run import Run
from conesolve.peers.conic import PeerSettings, peer_methods, solve_conic
from conesolve.quadratic.answers.outcome import conclude, diagnosed
from conesolve.quadratic.forms.constraints import Constraints
from conesolve.quadratic.problems import QuadraticProgram, QuadraticResult


@dataclass(frozen=True)
class QuadraticPeerSettings(PeerSettings):
    """Options of a peer on a quadratic program, whose check lets no errors cancel in the gap."""

    margin: float = 0.01


def by_peer(
    peer: str, problem: QuadraticProgram, settings: PeerSettings, run: Run
) -> QuadraticResult:
    """Solve a quadratic program with the peer of that name."""
    rows = Constraints(problem)
    answer = solve_conic(peer, rows.form(), settings, run)
    found = (answer.x, rows.multipliers(answer.dual), answer.message)
    result = conclude(problem, run, answer.status, *found, iterations=answer.iterations)
    # The verdict is the peer's, but its certificate may be too rough for the check.
    return result if result.certificate is None else diagnosed(problem, result, run)


CLARABEL, SCS, CVXOPT = peer_methods(by_peer, ("clarabel", "scs", "cvxopt"), QuadraticPeerSettings)
