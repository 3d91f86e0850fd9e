"""The form in which a quadratic program goes to a peer that takes bounds as bounds."""

from typing import NamedTuple

import numpy as np

from conesolve.core.arrays import Array, Matrix
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.linalg.operators import density
from conesolve.peers.asking import PeerSettings, ask

_SMALL = 60  # variables and rows, up to which sparse bookkeeping costs more than it saves
_FILLS_IN = 0.05  # the share of nonzeros from which the factors are nearly full


class QuadraticForm(NamedTuple):
    """Minimise x'Px/2 + c'x subject to Ax = b, Gx <= h and lb <= x <= ub, with h finite."""

    P: Matrix
    c: Array
    A: Matrix
    b: Array
    G: Matrix
    h: Array
    lb: Array
    ub: Array

    def suits_dense_storage(self) -> bool:
        """Say whether a dense factorisation is likely to be the faster."""
        n, rows = self.c.size, self.b.size + self.h.size
        if n + rows <= _SMALL:
            return True
        nonzeros = sum(density(M) * M.shape[0] for M in (self.P, self.A, self.G))
        return nonzeros > _FILLS_IN * (n + rows)


class QuadraticAnswer(NamedTuple):
    """What a peer returns. The multipliers are (y, z, z_box), end to end."""

    status: Status
    x: Array
    multipliers: Array
    iterations: int
    message: str


def solve_quadratic(
    peer: str, form: QuadraticForm, settings: PeerSettings, run: Run
) -> QuadraticAnswer:
    """Hand `form` to the peer of that name, leaving out the rows whose h is infinite."""
    n, finite = form.c.size, np.isfinite(form.h)
    multipliers = np.zeros(form.b.size + finite.size + n)

    def blank(status: Status, message: str) -> QuadraticAnswer:
        zeros = np.zeros(form.b.size + form.h.size + n)
        return QuadraticAnswer(status, np.zeros(n), zeros, 0, message)

    if finite.all():
        return ask(peer, form, settings, run, blank)
    form = form._replace(G=form.G[np.flatnonzero(finite)], h=form.h[finite])
    answer = ask(peer, form, settings, run, blank)
    kept = np.concatenate([np.ones(form.b.size, bool), finite, np.ones(n, bool)])
    multipliers[kept] = answer.multipliers
    return answer._replace(multipliers=multipliers)
