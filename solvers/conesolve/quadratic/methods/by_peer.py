"""Quadratic programs solved by a peer that takes the objective as it is."""

from dataclasses import dataclass

from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.peers.asking import PeerSettings, peer_methods
from conesolve.peers.conic import solve_conic
from conesolve.peers.quadratic import QuadraticAnswer, QuadraticForm, solve_quadratic
from conesolve.peers.table import PEERS
from conesolve.quadratic.answers.outcome import conclude, diagnosed
from conesolve.quadratic.forms.constraints import Constraints
from conesolve.quadratic.problems import QuadraticProgram, QuadraticResult


@dataclass(frozen=True)
class QuadraticPeerSettings(PeerSettings):
    """Options of a peer on a QP. The margin is small, as the check's gap sums absolute errors."""

    margin: float = 0.01


def by_peer(
    peer: str, problem: QuadraticProgram, settings: PeerSettings, run: Run
) -> QuadraticResult:
    """Solve a quadratic program with the peer of that name."""
    rows = Constraints(problem)
    status, x, _, dual, iterations, message = solve_conic(peer, rows.form(), settings, run)
    answer = QuadraticAnswer(status, x, rows.multipliers(dual), iterations, message)
    return _concluded(problem, answer, run)


def by_quadratic_peer(
    peer: str, problem: QuadraticProgram, settings: PeerSettings, run: Run
) -> QuadraticResult:
    """Solve with a peer that takes the program as it is, with its bounds as bounds."""
    form = QuadraticForm(*(getattr(problem, name) for name in QuadraticForm._fields))
    return _concluded(problem, solve_quadratic(peer, form, settings, run), run)


def by_qpsolvers(
    peer: str, problem: QuadraticProgram, settings: PeerSettings, run: Run
) -> QuadraticResult:
    """Solve through qpsolvers. It passes on no certificate, so a linear program looks for one."""
    result = by_quadratic_peer(peer, problem, settings, run)
    undecided = result.status in (Status.NUMERICAL_ERROR, Status.ITERATION_LIMIT)
    return diagnosed(problem, result, run) if undecided else result


def _concluded(problem: QuadraticProgram, answer: QuadraticAnswer, run: Run) -> QuadraticResult:
    status, x, multipliers, iterations, message = answer
    result = conclude(problem, run, status, x, multipliers, message, iterations=iterations)
    # The verdict is the peer's, but its certificate may be too rough for the check.
    return result if result.certificate is None else diagnosed(problem, result, run)


_BY_QPSOLVERS = [name for name, peer in PEERS.items() if peer.adapter == "qpsolvers"]
QPSOLVERS = peer_methods(by_qpsolvers, _BY_QPSOLVERS, QuadraticPeerSettings)
(PIQP,) = peer_methods(by_quadratic_peer, ("piqp",), QuadraticPeerSettings)
CLARABEL, SCS, CVXOPT = peer_methods(by_peer, ("clarabel", "scs", "cvxopt"), QuadraticPeerSettings)
