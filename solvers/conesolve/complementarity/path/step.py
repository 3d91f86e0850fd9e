"""One Newton step along the path of smoothed solutions.

The equations are those of `smoothing_newton`, with a balance b per cone and a proximal term:

    x / b = P_mu(x / b - b y),    F(w) + eps (w - centre) = (y, 0).

Their solutions have x o y = mu^2 e whatever b is, so b only decides what counts as near the path.
The centre is the current iterate. Since mu is linearised too, one factorisation gives the step
towards every smaller mu, and the line search picks among them.
"""

from bisect import bisect_left
from functools import partial
from math import isfinite
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError

from conesolve.compiled import kernel
from conesolve.complementarity.maps.scaled import ScaledMap
from conesolve.cones import ConeProduct, SpectralOperator, smoothed_projection, smoothed_slopes
from conesolve.core.arrays import Array, largest

# The factors by which a full step may cut mu. The last one also serves damped steps.
_CUTS = (0.01, 0.1, 0.2, 0.3, 0.45, 0.6, 0.75)
_BACKTRACKING, _DECREASE, _SHORTEST_STEP = 0.7, 0.1, 1e-6
# Per step, b is multiplied by this power of the ratio of x / b to b y. At 0.5 they become equal.
_ADAPTATION = 0.2
# The weight of a nonlinear F's own error. A start is then at the edge, so that it cannot grow.
_EQUATIONS = 2.0
SMALLEST_SMOOTHING = 1e-16


class Iterate(NamedTuple):
    """A point (w, y) with its value of F, its mu, and the balance of each cone."""

    w: Array
    y: Array
    value: Array
    smoothing: float
    balance: Array


class NewtonStep:
    """The steps from one iterate, for every cut of mu and every length.

    Parameters
    ----------
    regularization
        The weight eps of the proximal term.
    """

    def __init__(self, system: ScaledMap, at: Iterate, regularization: float) -> None:
        self._system, self._at, self._eps = system, at, regularization
        (w, y, value, mu, balance), cone, eps = at, system.cone, regularization
        n, b = cone.dim, balance[cone.owner]
        v = w[:n] / b - b * y
        near = smoothed_projection(cone, v, mu, "sqrt")
        self._ratios = near[cone.heads] / smoothed_projection(cone, -v, mu, "sqrt")[cone.heads]

        # Scaled so that D + C = I, the system has the form that `smoothing_newton` solves.
        axes, d, c = smoothed_slopes(cone, v, mu, "sqrt")
        d = d * balance**2
        d, c = d / (d + c), c / (d + c)
        D, C = SpectralOperator(cone, axes, d, 1.0), SpectralOperator(cone, axes, c, 0.0)
        E = SpectralOperator(cone, axes, c + eps * d, eps)
        solve = system.solver(w, mu).inverse(E, D)

        # The first direction leads to mu = 0, and the second from there back to the present mu.
        pull = np.zeros(w.size)
        pull[:n] = 2 * b * near
        down, down_image = solve(-C.apply(w) - D.apply(value))
        back, back_image = solve(C.apply(pull)) if n else (pull, pull)
        if not isfinite(down.dot(down) + back.dot(back)):
            raise LinAlgError("the Newton step is not finite")
        self._dw = down, back
        # This takes each part of dy from the equation that does not amplify the error of dw.
        self._dy = (
            C.apply(value + down_image - (1 - eps) * down - w)[:n] - y,
            C.apply(back_image - (1 - eps) * back + pull)[:n],
        )

    def point(self, length: float, cut: float) -> tuple[Array, Array, float]:
        """Return w, y and mu after that part of the step which multiplies mu by `cut`."""
        at, dw, dy = self._at, self._dw, self._dy
        return (
            at.w + length * (dw[0] + cut * dw[1]),
            at.y + length * (dy[0] + cut * dy[1]),
            max(at.smoothing * (1 - length + length * cut), SMALLEST_SMOOTHING),
        )

    def search(self, width: float, reach: float) -> tuple[Iterate, float]:
        """Return the next iterate, within `width` times mu of the path, and the step's length.

        The length is 0 if no step is found. The balance first moves towards the one that makes
        x / b and b y alike. A factor b also widens the neighbourhood, so it is held within `reach`
        of 1, times the size of w, which tells how far off the scaling is.
        """
        at, reach = self._at, reach * max(1.0, largest(self._at.w))
        balance = np.clip(at.balance * self._ratios**_ADAPTATION, 1 / reach, reach)
        distance = partial(self._distance, balance[self._system.cone.owner])

        # The distance seldom falls as the cut deepens, so bisection finds the deepest that holds.
        deepest = bisect_left(_CUTS, True, key=lambda cut: distance(1.0, cut) <= width)
        length, cut = 1.0, _CUTS[min(deepest, len(_CUTS) - 1)]
        if deepest == len(_CUTS):
            before = distance(0.0, 1.0)
            cut = cut if before < width else 1.0
            while not distance(length, cut) <= max(width, before * (1 - _DECREASE * length)):
                length *= _BACKTRACKING
                if length < _SHORTEST_STEP:
                    return at, 0.0
        w, y, mu = self.point(length, cut)
        return Iterate(w, y, self._system.value(w), mu, balance), length

    def _distance(self, b: Array, length: float, cut: float) -> float:
        """Return a trial point's distance from the path, in units of its mu."""
        system, cone = self._system, self._system.cone
        w, y, mu = self.point(length, cut)
        distance = path_distance(cone, w[: cone.dim], y, b, mu)
        if system.affine:  # the step then takes care of the other equations
            return distance / mu
        equations = system.value(w) + self._eps * (w - self._at.w)
        equations[: cone.dim] -= y
        return largest(np.append(_EQUATIONS * equations, distance)) / mu


@kernel("cones")
def path_distance(cone: ConeProduct, x: Array, y: Array, balance: Array, mu: float) -> float:
    """Return the largest entry of x / b - P_mu(x / b - b y), given each entry's balance b."""
    x, y = x / balance, balance * y
    if cone.is_orthant:
        return largest(0.5 * (x + y - np.hypot(x - y, 2 * mu)))
    return largest(x - smoothed_projection(cone, x - y, mu, "sqrt"))
