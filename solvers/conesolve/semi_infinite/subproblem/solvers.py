"""The cone program on finitely many index points, the paper's LSOCP(E), with its dual."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from conesolve.complementarity.methods import CONE_PROGRAM
from conesolve.complementarity.problems import LinearComplementarity
from conesolve.cones import ConeProduct
from conesolve.core.arrays import Array, largest
from conesolve.core.inputs import require_choice
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.peers.conic import Answer, ConicForm, PeerSettings, solve_conic

NEWTON_SOLVERS: dict[str, dict[str, Any]] = {
    "smoothing_newton": {"max_iter": 20, "max_inner": 60},
    "proximal_newton": {},
}
PEERS = ("clarabel", "ecos", "scs", "cvxopt")


class Subproblem(NamedTuple):
    """Minimise c'y subject to Gy >= h, with the leading entries of y in the cone.

    A peer may equilibrate the data unless it is `scaled`.
    """

    c: Array
    G: Array
    h: Array
    cone: ConeProduct
    scaled: bool = True

    def error(self, found: "Solution") -> float:
        """Return the largest natural residual of the optimality conditions."""
        dim, z = self.cone.dim, self.c - found.weights @ self.G
        z[:dim] = found.y[:dim] - self.cone.project(found.y[:dim] - z[:dim])
        return largest(np.append(z, np.minimum(found.weights, self.G @ found.y - self.h)))


class Solution(NamedTuple):
    """A point and the rows' multipliers. One is a certificate if the status calls for it."""

    status: Status
    y: Array
    weights: Array


def require_solver(name: str) -> None:
    """Refuse a name that is not that of an installed subproblem solver."""
    require_choice("subproblem", name, (*NEWTON_SOLVERS, *PEERS))
    CONE_PROGRAM.methods[name].require_installed()


def solve_subproblem(
    sub: Subproblem, solver: str, tol: float, run: Run, start: Solution | None = None
) -> Solution:
    """Solve within the time that `run` has left, and add the steps to its inner iterations."""
    if solver in PEERS:
        return by_peer(sub, solver, tol, run)
    rows, cone = sub.h.size, sub.cone
    # The optimality conditions are a monotone complementarity problem in w = (weights, y).
    M = np.zeros((rows + sub.c.size, rows + sub.c.size))
    M[:rows, rows:], M[rows:, :rows] = sub.G, -sub.G.T
    conditions = LinearComplementarity(
        M, np.concatenate([-sub.h, sub.c]), [1] * rows + cone.sizes.tolist(), sub.c.size - cone.dim
    )
    found = CONE_PROGRAM.methods[solver].attempt(
        conditions,
        tol,
        time_limit=run.seconds_left,
        start=None if start is None else _recentred(conditions, start),
        **NEWTON_SOLVERS[solver],
    )
    run.inner_iterations += found.inner_iterations
    return Solution(found.status, np.concatenate([found.x[rows:], found.z]), found.x[:rows])


def within_box(sub: Subproblem, radius: float) -> Subproblem:
    """Add the rows that keep every entry of y within `radius`."""
    unit = np.eye(sub.c.size)
    sides = np.vstack([-unit[sub.cone.heads], -unit[sub.cone.dim :], unit[sub.cone.dim :]])
    G, h = np.vstack([sub.G, sides / radius]), np.append(sub.h, -np.ones(len(sides)))
    return sub._replace(G=G, h=h)


def _recentred(conditions: LinearComplementarity, start: Solution) -> tuple[Array, Array, Array]:
    """Move a solution inside the cones by the root of its violation.

    On their boundary, the smoothing starts too small to let a new cut replace an old one.
    """
    cone, w = conditions.cone, np.concatenate([start.weights, start.y])
    slacks, push = conditions.value(w)[: cone.dim], np.zeros(cone.dim)
    push[cone.heads] = largest(cone.violations(slacks)) ** 0.5
    return w[: cone.dim] + push, cone.project(slacks) + push, w[cone.dim :]


def by_peer(
    sub: Subproblem, peer: str, tol: float, run: Run, settings: Mapping[str, Any] | None = None
) -> Solution:
    """Solve with a peer, as in `hand_over`."""
    cone, rows = sub.cone, sub.h.size
    # Peers want the nonnegative variables together, before the wider cones.
    wide = cone.sizes > 1
    in_cones = np.eye(sub.c.size)[wide[cone.owner].argsort(kind="stable")]
    form = ConicForm(
        sub.c,
        -np.concatenate([sub.G, in_cones]),
        -np.concatenate([sub.h, np.zeros(cone.dim)]),
        nonnegative=rows + cone.count - int(wide.sum()),
        second_order=cone.sizes[wide].tolist(),
        scaled=sub.scaled,
    )
    answer = hand_over(form, peer, tol, run, settings)
    return Solution(answer.status, answer.x, answer.dual[:rows])


def hand_over(
    form: ConicForm, peer: str, tol: float, run: Run, settings: Mapping[str, Any] | None = None
) -> Answer:
    """Have a peer solve a subproblem with its own `settings`, and count its steps as inner ones."""
    limits = Run(tol, CONE_PROGRAM.methods[peer].max_iter, deadline=run.deadline)
    answer = solve_conic(peer, form, PeerSettings(margin=1.0, settings=settings or {}), limits)
    run.inner_iterations += answer.iterations
    return answer
