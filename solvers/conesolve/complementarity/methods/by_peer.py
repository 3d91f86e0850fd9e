"""Cone programs and contact problems solved by a peer."""

from dataclasses import dataclass, replace

import numpy as np

from conesolve.complementarity.problems import ComplementarityResult, ConeProgram, FrictionalContact
from conesolve.complementarity.programs.conic_form import solve_program
from conesolve.complementarity.programs.outcome import conclude
from conesolve.core.inputs import require_choice
from conesolve.core.run import Run
from conesolve.linalg.operators import is_dense
from conesolve.peers.contact import ContactForm, solve_contact
from conesolve.peers.request import PeerSettings, ledger_of, peer_methods
from conesolve.peers.table import Form


@dataclass(frozen=True)
class ConePeerSettings(PeerSettings):
    """Options of a peer on a cone program.

    Attributes
    ----------
    form
        ``"primal"`` hands over the program, and ``"dual"`` max b'z with c - A'z in the cones.
        ``"auto"`` takes the dual if A is dense, where its fewer variables make it faster,
        and the other form if the peer stalls.
    """

    form: str = "auto"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("form", self.form, ("auto", "primal", "dual"))

    def other_form(self, problem: ConeProgram) -> PeerSettings | None:
        """Return the form that ``"auto"`` did not take."""
        other = "primal" if is_dense(problem.A) else "dual"
        return replace(self, form=other) if self.form == "auto" else None


def by_peer(
    peer: str, problem: ConeProgram, settings: ConePeerSettings, run: Run
) -> ComplementarityResult:
    """Solve a cone program with the peer of that name."""
    dual = settings.form == "dual" or (settings.form == "auto" and is_dense(problem.A))
    status, x, _, z, iterations, message = solve_program(peer, problem, settings, run, dual=dual)
    with ledger_of(run).uncharged():  # for a ray, this solves a problem of our own
        return conclude(problem, run, status, x, z, message, iterations=iterations)


@dataclass(frozen=True)
class ContactPeerSettings(PeerSettings):
    """Options of Siconos. It needs no margin, since a retry goes on from its last answer."""

    margin: float = 1.0


def by_contact_peer(
    peer: str, problem: FrictionalContact, settings: PeerSettings, run: Run
) -> ComplementarityResult:
    """Solve a contact problem with the peer of that name."""
    form = ContactForm(problem.W, problem.q, problem.mu)
    status, r, iterations, message = solve_contact(peer, form, settings, run)
    point = {"x": r, "y": problem.velocity(r), "z": np.zeros(0)}
    return run.finish(ComplementarityResult, status, message, iterations=iterations, **point)


PEERS = peer_methods(by_peer, Form.SOCP, ConePeerSettings)
CONTACT_PEERS = peer_methods(by_contact_peer, Form.CONTACT, ContactPeerSettings)
