"""Coulomb friction as a complementarity problem over standard cones.

With r = diag(1, mu, mu) x at each contact, x lies in the standard cone. So does its complement
y = (u_n + ||mu u_t||, mu u_t). If mu is zero, the tail of x has no effect and that of y is zero,
which leaves the frictionless law. The norm in y is what makes the map non-monotone.
"""

import numpy as np
import scipy.sparse as sp

from conesolve.checks.complementarity import verify_natural
from conesolve.complementarity.maps.scaled import ScaledMap
from conesolve.complementarity.newton_systems.contacts import ContactPattern, ContactSolver
from conesolve.complementarity.newton_systems.general import DenseSolver, NewtonSolver
from conesolve.complementarity.problems import ComplementarityResult, FrictionalContact
from conesolve.cones import ConeProduct
from conesolve.core.arrays import Array, Matrix, dense, largest
from conesolve.core.inputs import as_vector
from conesolve.core.result import Result, Status
from conesolve.core.run import Run
from conesolve.linalg.equilibration import typical
from conesolve.linalg.operators import is_dense, scaled

_FEW_CONTACTS = 20


class FrictionMap(ScaledMap):
    """The map from x to y, with each contact scaled by its own compliance."""

    affine = monotone = False
    verify = verify_natural

    def __init__(self, problem: FrictionalContact) -> None:
        self.problem, self.cone = problem, ConeProduct([3] * problem.contacts)
        shape = np.column_stack([np.ones(problem.contacts), problem.mu, problem.mu])
        compliance = (shape**2 * np.abs(problem.W.diagonal()).reshape(-1, 3)).max(axis=1)
        compliance[compliance == 0] = typical(compliance) or 1.0
        factors = (shape / np.sqrt(compliance)[:, None]).ravel()
        size = largest(factors * problem.q) or 1.0
        self.scale, self._q = size * factors, factors * problem.q / size
        whole = problem.contacts <= _FEW_CONTACTS or is_dense(problem.W)
        W = dense(problem.W) if whole else sp.csr_array(problem.W)
        self._W: Matrix = scaled(W, factors, factors)
        self._pattern = None if whole else ContactPattern(self._W)

    def start(self, start: object) -> Array:
        """Return x for an earlier result or for reactions."""
        r = as_vector("start", start.x if isinstance(start, Result) else start, self.problem.size)
        return self.rescaled(r)

    def value(self, w: Array) -> Array:
        """Return y."""
        y = self._W @ w + self._q
        y[::3] += np.hypot(y[1::3], y[2::3])
        return y

    def solver(self, w: Array, smoothing: float) -> NewtonSolver:
        """Return the solver of Newton systems, with the norm's kink rounded at smoothing^2."""
        slip = (self._W @ w + self._q).reshape(-1, 3)[:, 1:]
        speeds = np.hypot(np.hypot(*slip.T), smoothing * smoothing)
        lifts = np.tile(np.eye(3), (self.cone.count, 1, 1))
        lifts[:, 0, 1:] = slip / speeds[:, None]
        if self._pattern is None:
            return DenseSolver((lifts @ self._W.reshape(-1, 3, w.size)).reshape(self._W.shape))
        return ContactSolver(self._pattern, lifts)

    def result(self, unscaled: Array, run: Run, status: Status, message: str = "") -> Result:
        """Finish `run` at these reactions."""
        u = self.problem.velocity(unscaled)
        return run.finish(ComplementarityResult, status, message, x=unscaled, y=u, z=np.zeros(0))
