"""The two problems that the barrier method solves: the model, and that of reaching its interior."""

from typing import Protocol

import numpy as np
import scipy.sparse as sp

from conesolve.core.arrays import Array
from conesolve.linalg.operators import explicit
from conesolve.semidefinite.interior.curvature import Curvature
from conesolve.semidefinite.iteration.model import Evaluation, Model, Slopes
from conesolve.semidefinite.matrices.blocks import Blocks
from conesolve.semidefinite.matrices.jacobians import Jacobians
from conesolve.semidefinite.matrices.spectrum import eigenvalues


class Functions(Protocol):
    """A problem with m equations, and its first and second derivatives."""

    blocks: Blocks
    m: int

    def point(self, x: Array) -> Evaluation | None:
        """Evaluate the functions. None stands for a value that is not finite."""

    def slopes(self, x: Array) -> Slopes | None:
        """Differentiate the functions. None stands for a derivative that is not finite."""

    def hessian(self, x: Array, slopes: Slopes, multipliers: Array) -> Array:
        """Return the Hessian of the Lagrangian."""


class Optimality:
    """The model, with `shift` added to (g, X) if it has no interior otherwise."""

    def __init__(self, model: Model, curvature: Curvature, shift: Array) -> None:
        self.blocks, self.m, self.shift = model.blocks, model.m, shift
        self.slopes, self.hessian, self._model = model.slopes, curvature.at, model

    def point(self, x: Array) -> Evaluation | None:
        """Evaluate the functions."""
        point = self._model.point(x)
        return point and point._replace(constraints=point.constraints + self.shift)


class Restoration:
    """Minimise t over (x, t), with X(x) + tD semidefinite and all |g_i(x)| <= t.

    D is the identity on the blocks that are not definite at the start, and zero on the others,
    which so stay definite. The variable is t over its value at the start.
    """

    m = 0

    def __init__(self, model: Model, curvature: Curvature, start: Evaluation) -> None:
        blocks, m = model.blocks, model.m
        self._model, self._curvature = model, curvature
        self.blocks = Blocks((*blocks.shapes, (2 * m,)), listed=True) if m else blocks
        values = eigenvalues(blocks, start.constraints[m:])
        rows, size = np.zeros(values.size), np.abs(start.constraints[:m]).max(initial=0)
        for stack in blocks.stacks:
            least, most = values[stack.diagonal].T[[0, -1]]
            outside = least <= 1e-14 * most
            rows[stack.diagonal[outside]] = 1
            size = np.maximum(-least, 1e-3 * most)[outside].max(initial=size)
        self.unit = 2 * size or 1.0
        self._D = blocks.identity * blocks.congruence(rows)
        self._column = self.unit * np.append(self._D, np.ones(2 * m))

    def shift(self, t: float) -> Array:
        """Return what the variable `t` adds to (g, X)."""
        return np.append(np.zeros(self._model.m), t * self.unit * self._D)

    def point(self, x: Array) -> Evaluation | None:
        """Evaluate the functions."""
        if (point := self._model.point(x[:-1])) is None:
            return None
        g, X = np.split(point.constraints, [self._model.m])
        return Evaluation(x, x[-1], np.concatenate([X, g, -g]) + x[-1] * self._column)

    def slopes(self, x: Array) -> Slopes | None:
        """Differentiate the functions. Those of the model are kept as `inner`."""
        if (slopes := self._model.slopes(x[:-1])) is None:
            return None
        self.inner = slopes
        J, A = (explicit(M) for M in (slopes.jacobians.J, slopes.jacobians.A))
        if sp.issparse(A):
            J = sp.csr_array(J)
            A = sp.hstack([sp.vstack([A, J, -J]), self._column[:, None]], format="csr")
        else:
            J = J.toarray() if sp.issparse(J) else J
            A = np.column_stack([np.vstack([A, J, -J]), self._column])
        c = np.append(0 * slopes.c, 1.0)
        return Slopes(c, Jacobians(self.blocks, np.zeros((0, c.size)), A))

    def hessian(self, x: Array, slopes: Slopes, multipliers: Array) -> Array:
        """Return the Hessian of the Lagrangian."""
        return np.pad(self._curvature.at(x[:-1], self.inner, self.pair(multipliers), 0.0), (0, 1))

    def pair(self, multipliers: Array) -> Array:
        """Return the multipliers as (y, Z) of the model."""
        Z, signed = np.split(multipliers, [self._model.blocks.size])
        return np.concatenate([np.subtract(*signed.reshape(2, -1)), Z])
