"""Complementarity problems, cone programs, frictional contact and their result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from conesolve.cones import ConeProduct
from conesolve.core.arrays import Array, Matrix
from conesolve.core.differences import central_differences
from conesolve.core.errors import InvalidProblem
from conesolve.core.functions import returned, returned_matrix
from conesolve.core.inputs import (
    as_array,
    as_bound,
    as_cone_sizes,
    as_count,
    as_limits,
    as_matrix,
    as_number,
    as_rows,
    as_vector,
    require_callable,
)
from conesolve.core.result import Problem, Result, Status


class _OverCones(Problem["ComplementarityResult"]):
    """Variables that lie in a product of cones, followed by free ones."""

    def __init__(self, cones: Sequence[int], free: int, variables: int | None) -> None:
        self.free = as_count("free", free)
        self.cones = as_cone_sizes(cones, self.free, variables)
        self.size = sum(self.cones) + self.free

    @cached_property
    def cone(self) -> ConeProduct:
        """The product of the cones."""
        return ConeProduct(self.cones)

    def _unfinished(self, x: Array | None) -> "ComplementarityResult":
        x = np.zeros(self.cone.dim) if x is None else x
        z = np.zeros(self.free)
        return ComplementarityResult(status=Status.TIME_LIMIT, x=x, y=x * np.nan, z=z)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.size} variables, {len(self.cones)} cones>"


class Complementarity(_OverCones):
    """Find w = (x, z) with F(w) = (y, 0), x and y in the cones, and x'y = 0.

    Parameters
    ----------
    F
        Maps a vector of ``sum(cones) + free`` entries to another.
    cones
        The block sizes. A block of size 1 is a nonnegative variable.
    free
        The number of entries of z.
    jacobian
        Maps w to the dense or sparse matrix of dF_i/dw_j. The default is central differences.
    """

    def __init__(
        self,
        F: Callable[[Array], ArrayLike],
        cones: Sequence[int],
        free: int = 0,
        jacobian: Callable[[Array], Matrix] | None = None,
    ) -> None:
        require_callable("F", F)
        require_callable("jacobian", jacobian, optional=True)
        super().__init__(cones, free, None)
        self.F, self.jacobian = F, jacobian

    def value(self, w: Array) -> Array:
        """Return F(w), which need not be finite."""
        return returned("F", self.F(w.copy()), self.size)

    def derivative(self, w: Array) -> Matrix:
        """Return the Jacobian of F at w, which need not be finite."""
        if self.jacobian is None:
            return central_differences(self.value, w)
        return returned_matrix("jacobian", self.jacobian(w.copy()), self.size, self.size)


class LinearComplementarity(_OverCones):
    """Find w = (x, z) with Mw + q = (y, 0), x and y in the cones, and x'y = 0.

    Parameters
    ----------
    M, q
        A square matrix, dense or sparse, and a vector.
    cones
        The block sizes. A block of size 1 is a nonnegative variable.
    free
        The number of entries of z.
    """

    def __init__(self, M: Matrix, q: ArrayLike, cones: Sequence[int], free: int = 0) -> None:
        self.q = as_vector("q", q)
        self.M = as_matrix("M", M, self.q.size, self.q.size)
        super().__init__(cones, free, self.q.size)

    def value(self, w: Array) -> Array:
        """Return Mw + q."""
        return self.M @ w + self.q


class BoxComplementarity(Problem["ComplementarityResult"]):
    """Find lb <= x <= ub with F_i >= 0 at a lower bound, <= 0 at an upper one, and = 0 between.

    Parameters
    ----------
    F
        Maps x to a vector of the same size. It is called only within the bounds.
    lb, ub
        The bounds, which may be infinite or equal. One of them may be a single number or None.
    jacobian
        Maps x to the dense or sparse matrix of dF_i/dx_j. The default is differences, which are
        stored sparsely if F is large and each value depends on few variables.
    """

    def __init__(
        self,
        F: Callable[[Array], ArrayLike],
        lb: ArrayLike | None,
        ub: ArrayLike | None,
        jacobian: Callable[[Array], Matrix] | None = None,
    ) -> None:
        require_callable("F", F)
        require_callable("jacobian", jacobian, optional=True)
        self.F, self.jacobian = F, jacobian
        given = as_limits("lb", lb, -np.inf), as_limits("ub", ub, np.inf)
        self.size = max(bound.size if bound.ndim else 0 for bound in given)
        if not self.size:
            raise InvalidProblem("lb or ub must be a vector, to give the number of variables")
        self.lb = as_bound("lb", lb, self.size, -np.inf)
        self.ub = as_bound("ub", ub, self.size, np.inf)
        if (crossed := np.flatnonzero(self.lb > self.ub)).size:
            j = crossed[0]
            raise InvalidProblem(f"lb[{j}] = {self.lb[j]:g} is above ub[{j}] = {self.ub[j]:g}")

    def value(self, x: Array) -> Array:
        """Return F(x), which need not be finite."""
        return returned("F", self.F(x.copy()), self.size)

    def _unfinished(self, x: Array | None) -> "ComplementarityResult":
        x = np.clip(0.0, self.lb, self.ub) if x is None else x
        return ComplementarityResult(status=Status.TIME_LIMIT, x=x, y=x * np.nan, z=np.zeros(0))

    def __repr__(self) -> str:
        return f"<BoxComplementarity: {self.size} variables>"


class ConeProgram(_OverCones):
    """Minimise c'x + offset subject to Ax = b, with x in the cones.

    Parameters
    ----------
    c, A, b
        The data. A is dense or sparse, a vector for a single row, or None for no rows.
    cones
        The block sizes. A block of size 1 is a nonnegative variable.
    free
        The number of unconstrained entries at the end of x.
    offset
        A constant added to the objective.
    """

    def __init__(
        self,
        c: ArrayLike,
        A: Matrix | None,
        b: ArrayLike | None,
        cones: Sequence[int],
        free: int = 0,
        *,
        offset: float = 0.0,
    ) -> None:
        self.c = as_vector("c", c)
        self.A, self.b = as_rows("Ab", A, b, self.c.size)
        self.offset = as_number("offset", offset)
        super().__init__(cones, free, self.c.size)

    def objective(self, x: Array) -> float:
        """Return c'x + offset."""
        return float(self.c.dot(x)) + self.offset


class FrictionalContact(Problem["ComplementarityResult"]):
    """Find reactions r and velocities u = Wr + q that obey Coulomb's law at each contact.

    A contact has three entries, the normal one first. Its reaction lies in the friction cone
    ``||r_t|| <= mu r_n``. Its corrected velocity ``u + (mu ||u_t||, 0, 0)`` lies in the dual cone
    and is orthogonal to the reaction.

    Parameters
    ----------
    W, q
        The Delassus matrix, dense or sparse, and the free velocity.
    mu
        The friction coefficient of each contact, or one for all. Zero means no friction.
    """

    def __init__(self, W: Matrix, q: ArrayLike, mu: ArrayLike) -> None:
        self.q = as_vector("q", q)
        self.size = self.q.size
        self.contacts, extra = divmod(self.size, 3)
        if extra or not self.contacts:
            raise InvalidProblem(f"q must have three entries per contact, but has {self.size}")
        self.W = as_matrix("W", W, self.size, self.size)
        given = as_array("mu", mu)
        self.mu = as_vector(
            "mu", np.full(self.contacts, given) if given.ndim == 0 else given, self.contacts
        )
        if (self.mu < 0).any():
            raise InvalidProblem(f"mu must not be negative, but contains {self.mu.min():g}")

    def velocity(self, r: Array) -> Array:
        """Return Wr + q."""
        return self.W @ r + self.q

    def __repr__(self) -> str:
        return f"<FrictionalContact: {self.contacts} contacts>"


@dataclass(frozen=True, kw_only=True, eq=False)
class ComplementarityResult(Result):
    """The result for a complementarity problem or a cone program.

    Attributes
    ----------
    x, y, z
        For a complementarity problem: the cone variables, their complements, and the free
        variables. For a cone program: all variables, the dual slack c - A'z, and the multipliers
        of Ax = b. For frictional contact: the reactions r, the velocities u, and nothing. For a
        box: the point, F there, and nothing.
    certificate
        If a cone program is infeasible, a vector z with b'z > 0 and -A'z in the dual cone. If it
        is unbounded, a direction x in the cones with Ax = 0 and c'x < 0.
    """

    y: Array
    z: Array
    certificate: Array | None = None


ConicProblem = Complementarity | LinearComplementarity | ConeProgram
