"""The form in which a frictional contact problem goes to a peer."""

from typing import NamedTuple

import numpy as np

from conesolve.core.arrays import Array, Matrix
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.peers.request import PeerSettings, ask


class ContactForm(NamedTuple):
    """Find reactions r that obey Coulomb's law with u = Wr + q, and a coefficient per contact."""

    W: Matrix
    q: Array
    mu: Array


class ContactAnswer(NamedTuple):
    """What a peer returns."""

    status: Status
    r: Array
    iterations: int
    message: str


def solve_contact(peer: str, form: ContactForm, settings: PeerSettings, run: Run) -> ContactAnswer:
    """Hand `form` to the peer of that name, within the limits of `run`."""

    def blank(status: Status, message: str) -> ContactAnswer:
        return ContactAnswer(status, np.zeros(form.q.size), 0, message)

    return ask(peer, form, settings, run, blank)
