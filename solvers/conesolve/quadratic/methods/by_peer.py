"""Quadratic programs solved by a peer that takes the objective as it is."""

from dataclasses import dataclass

import numpy as np

from conesolve.core.run import Run
from conesolve.peers.conic import solve_conic
from conesolve.peers.quadratic import QuadraticAnswer, QuadraticForm, solve_quadratic
from conesolve.peers.request import PeerSettings, ledger_of, peer_methods
from conesolve.peers.table import Form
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
    data = (problem.P, problem.c, problem.A, problem.b, problem.G, problem.h)
    lower = np.full(problem.h.size, -np.inf)
    form = QuadraticForm(*data, lower, problem.lb, problem.ub)
    return _concluded(problem, solve_quadratic(peer, form, settings, run), run)


def _concluded(problem: QuadraticProgram, answer: QuadraticAnswer, run: Run) -> QuadraticResult:
    """Return the peer's verdict. If it has no certificate that passes, our LPs look for one."""
    status, x, multipliers, iterations, message = answer
    with ledger_of(run).uncharged():
        result = conclude(problem, run, status, x, multipliers, message, iterations=iterations)
        proof = result if result.certificate is None else diagnosed(problem, result, run)
    return proof if proof.status is result.status else result


PEERS = peer_methods(by_quadratic_peer, Form.QP, QuadraticPeerSettings)
PEERS |= peer_methods(by_peer, Form.CONIC_QP, QuadraticPeerSettings)
PIQP, CLARABEL = PEERS["piqp"], PEERS["clarabel"]
