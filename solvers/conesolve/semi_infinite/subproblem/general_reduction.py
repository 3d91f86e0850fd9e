"""The reduced KKT system of a `NonlinearSIP`."""

import numpy as np

from conesolve.core.arrays import Array, largest, positive
from conesolve.semi_infinite.general.constraints import normals, slacks
from conesolve.semi_infinite.general.linearisation import Linearisation
from conesolve.semi_infinite.general.program import ORDINARY, Cuts
from conesolve.semi_infinite.subproblem.reduction import Reduced, ReducedSystem

_STALE = 1e-2  # a Hessian takes 4 n^2 values, so it serves until the unknowns have moved this far


class GeneralSystem(ReducedSystem):
    """The system in the variables y of x = at.x + basis y, from these active cuts.

    A cone's slack is head - ||tail||, which is smooth off the apex. An equation or a bound is a
    slack whose index point never moves.
    """

    def __init__(self, at: Linearisation, cuts: Cuts, basis: Array) -> None:
        problem = at.problem
        super().__init__(problem.dim, max(family.samples for family in problem.families))
        self._at, self._start, self._basis = at, cuts, basis
        self._norms = positive(np.linalg.norm(at.slack_gradients(cuts, at.x)[1] @ basis, axis=1))
        bends = at.objective_curvatures @ basis**2
        self._cost = max(largest(at.gradient() @ basis), largest(bends)) or 1.0
        self._centres, self._hessian = cuts, np.empty(0)
        self._hessian_at: Array | float = np.inf

    def scaled(self, multipliers: Array) -> Reduced:
        """Return the start with these multipliers of the slacks."""
        problem, shares = self._at.problem, np.zeros(self._start.points.shape)
        for owner, own, rows in problem.split(self._start):
            domain = problem.families[owner].domain
            shares[own, : domain.dim] = domain.shares(rows.pieces, rows.points)
        return Reduced(np.zeros(problem.size), multipliers * self._norms / self._cost, shares)

    def unscaled(self, point: Reduced) -> tuple[Array, Cuts, Array]:
        """Return x, the cuts, and their multipliers as vectors."""
        x, cuts = self.point(point.y), self._moved(point.shares[:, None])
        return x, cuts, self._multipliers(point.weights, self._at.problem.values(cuts, x))

    def point(self, y: Array) -> Array:
        """Return x."""
        return self._at.problem.clipped(self._at.x + self._basis @ y)

    def _multipliers(self, weights: Array, values: Array) -> Array:
        return (weights * self._cost / self._norms)[:, None] * normals(values)

    def _moved(self, shares: Array) -> Cuts:
        """Return each cut at each of its shares."""
        problem, (m, size, dim) = self._at.problem, shares.shape
        cuts, shares = self._start.take(np.arange(m).repeat(size)), shares.reshape(-1, dim)
        for owner, family in enumerate(problem.families):
            own = cuts.owners == owner
            points = family.domain.at(cuts.pieces[own], shares[own, : family.domain.dim])
            found = problem.cuts(owner, family.rows(cuts.pieces[own], points))
            cuts.points[own], cuts.A[own], cuts.b[own] = found.points, found.A, found.b
        return cuts

    def _around(self, y: Array, shares: Array) -> tuple[Array, Array]:
        (m, size, _), cuts, x = shares.shape, self._moved(shares), self.point(y)
        self._centres = cuts.take(slice(size // 2, None, size))
        values, slopes = self._at.slack_gradients(cuts, x)
        # A bound that clips x must still pull y back.
        fixed = cuts.owners == ORDINARY
        values[fixed, 0] += slopes[fixed] @ (self._at.x + self._basis @ y - x)
        rows = (slopes @ self._basis).reshape(m, size, y.size) / self._norms[:, None, None]
        return rows, slacks(values).reshape(m, size) / self._norms[:, None]

    def _stationarity(self, y: Array, weights: Array, G: Array) -> tuple[Array, Array, Array]:
        at, cuts, basis, x = self._at, self._centres, self._basis, self.point(y)
        values = at.problem.values(cuts, x)
        multipliers = self._multipliers(weights, values)
        if largest(np.append(y, weights) - self._hessian_at) > _STALE:
            self._hessian = basis.T @ at.hessian(cuts, multipliers, x) @ basis
            self._hessian_at = np.append(y, weights)
        hessian = self._hessian.copy()
        if values.shape[1] > 2:  # the Hessian of ||u|| is (I - uu'/u'u) / ||u||
            tails, inward = cuts.A[:, 1:] @ basis, normals(values)[:, 1:]
            across = tails - inward[:, :, None] * (inward[:, None] @ tails)
            bends = multipliers[:, 0] / positive(np.linalg.norm(values[:, 1:], axis=1))
            hessian += np.tensordot(across * bends[:, None, None], across, ((0, 1), (0, 1)))
        residual = at.gradient(x) @ basis / self._cost - weights @ G
        return residual, hessian / self._cost, np.eye(y.size)
