"""The form in which a quadratic program goes to a peer that takes bounds as bounds."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array, Indices, Matrix
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.linalg.operators import density
from conesolve.peers.request import PeerSettings, ask, ledger_of

_SMALL = 60  # variables and rows, up to which sparse bookkeeping costs more than it saves
_FILLS_IN = 0.05  # the share of nonzeros from which the factors are nearly full
_NO_ROWS = np.zeros(0, int)


class QuadraticForm(NamedTuple):
    """Minimise x'Px/2 + c'x subject to Ax = b, lower <= Gx <= h and lb <= x <= ub."""

    P: Matrix
    c: Array
    A: Matrix
    b: Array
    G: Matrix
    h: Array
    lower: Array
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
    """What a peer returns. The multipliers are (y, z, z_box), end to end.

    That of a row or bound is positive at its upper side, and negative at its lower one.
    """

    status: Status
    x: Array
    multipliers: Array
    iterations: int
    message: str


def solve_quadratic(
    peer: str, form: QuadraticForm, settings: PeerSettings, run: Run
) -> QuadraticAnswer:
    """Hand over `form`, whose rows have upper sides alone, with each two-sided row as one.

    Rows whose h is infinite are left out. So are the negatives of others, which become lower sides.
    """
    m, n, kept = form.b.size, form.c.size, np.isfinite(form.h)

    def blank(status: Status, message: str) -> QuadraticAnswer:
        return QuadraticAnswer(status, np.zeros(n), np.zeros(m + kept.sum() + n), 0, message)

    with ledger_of(run).uncharged():  # a user of the peer has its rows in this form already
        first, second = _opposite_rows(form.G, form.h)
        kept[second] = False
        if is_reduced := not kept.all():
            lower = form.lower.copy()
            lower[first] = -form.h[second]
            form = form._replace(G=form.G[np.flatnonzero(kept)], h=form.h[kept], lower=lower[kept])
    answer = ask(peer, form, settings, run, blank)
    if not is_reduced:
        return answer
    with ledger_of(run).uncharged():
        y, own, z_box = np.split(answer.multipliers, [m, m + form.h.size])
        z = np.zeros(kept.size)
        z[kept] = own
        z[first], z[second] = np.maximum(z[first], 0), np.maximum(-z[first], 0)
        return answer._replace(multipliers=np.concatenate([y, z, z_box]))


def _opposite_rows(G: Matrix, h: Array) -> tuple[Indices, Indices]:
    """Return disjoint pairs of rows with G[i] = -G[j] that leave room between their finite sides.

    Such rows have opposite products with any vector, so they are neighbours once those are sorted.
    """
    if h.size < 2:
        return _NO_ROWS, _NO_ROWS
    generic = np.sin(np.arange(1.0, G.shape[1] + 1))
    # Unlike BLAS, einsum rounds each row in the same way.
    products = G @ generic if sp.issparse(G) else np.einsum("ij,j", G, generic)
    order = np.lexsort((products, np.abs(products)))
    at = np.flatnonzero((products[order[:-1]] < 0) & (products[order[:-1]] == -products[order[1:]]))
    if not at.size:
        return _NO_ROWS, _NO_ROWS
    i, j = np.sort([order[at], order[at + 1]], axis=0)
    room = h[i] + h[j]
    paired = (abs(G[i] + G[j]).sum(axis=1) == 0) & (room >= 0) & (room < np.inf)
    return i[paired], j[paired]
