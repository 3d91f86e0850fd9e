"""The cone program that models a `NonlinearSIP` on some cuts. It is exact if that is convex."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from conesolve.core.arrays import Array, largest, positive
from conesolve.core.result import Status
from conesolve.core.run import Run
from conesolve.peers.conic import ConicForm
from conesolve.semi_infinite.general.linearisation import Linearisation
from conesolve.semi_infinite.general.program import ORDINARY, Cuts
from conesolve.semi_infinite.subproblem.solvers import hand_over


class Step(NamedTuple):
    """A move from the model's point, or a ray, and the cuts' multipliers, plain and scaled."""

    status: Status
    move: Array
    multipliers: Array
    weights: Array


class ConicModel:
    """The cuts linearised at a point, in the variables y of the move ``basis @ y``.

    A move from a good point loses fewer digits than the point itself would.

    Attributes
    ----------
    G, values, norms
        The cuts hold ``values + G @ y`` in their cones, each divided by its norm.
    """

    def __init__(self, at: Linearisation, cuts: Cuts, basis: Array) -> None:
        self._at, self._cuts, self._basis = at, cuts, basis
        jacobian, values = at.jacobian(cuts), at.problem.values(cuts, at.x)
        G = (jacobian.reshape(-1, at.x.size) @ basis).reshape(jacobian.shape)
        self.norms = positive(np.hypot(np.linalg.norm(G, axis=2), values).max(axis=1))
        self.G, self.values = G / self.norms[:, None, None], values / self.norms[:, None]

    @property
    def misses(self) -> Array:
        """How far each cut is violated at the point, which is negative where it has slack."""
        return -self._at.problem.slacks(self._cuts, self.values)

    def solve(
        self,
        gradient: Array,
        hessian: Array | None,
        box: tuple[Array, Array] | None,
        tol: float,
        run: Run,
        settings: Mapping[str, Any] | None = None,
    ) -> Step:
        """Minimise a convex quadratic of the move, with x in the box if there is one."""
        problem, cuts, basis = self._at.problem, self._cuts, self._basis
        c = gradient @ basis
        P = None if hessian is None or not hessian.any() else basis.T @ hessian @ basis
        cost = max(largest(c), 0.0 if P is None else largest(P)) or 1.0
        widths = np.array([family.width for family in problem.families])[cuts.owners]
        widths[cuts.owners == ORDINARY] = 1
        equations = problem.is_equation(cuts)
        order = np.lexsort((widths, ~equations))
        used = np.arange(problem.width) < widths[order, None]
        zero, scalars = int(equations.sum()), int((widths == 1).sum())
        sides, rooms = self._box_rows(box)
        form = ConicForm(
            c / cost,
            -np.insert(self.G[order][used], zero, sides, axis=0),
            np.insert(self.values[order][used], zero, rooms),
            zero=zero,
            nonnegative=scalars - zero + rooms.size,
            second_order=widths[order][scalars:].tolist(),
            P=None if P is None else P / cost,
            scaled=True,
        )
        answer = hand_over(form, "clarabel", tol, run, settings)
        y, dual = (np.where(np.isfinite(v), v, 0.0) for v in (answer.x, answer.dual))
        ordered = np.zeros(used.shape)
        ordered[used] = np.delete(dual, slice(zero, zero + rooms.size))
        scaled = ordered[order.argsort()]
        multipliers = scaled * (cost / self.norms)[:, None]
        return Step(answer.status, basis @ y, multipliers, np.abs(scaled[:, 0]))

    def _box_rows(self, box: tuple[Array, Array] | None) -> tuple[Array, Array]:
        x = self._at.x
        if box is None:
            return np.empty((0, x.size)), np.empty(0)
        sides, rooms = np.vstack([self._basis, -self._basis]), np.append(x - box[0], box[1] - x)
        norms = np.hypot(np.linalg.norm(sides, axis=1), rooms)
        return sides / norms[:, None], rooms / norms
