"""The stabilised subproblem (5), as a function of xi alone.

For a given xi the best multipliers are zeta = y - (g + J xi) / sigma and
Sigma = [Z - (X + A xi) / sigma]_+. What is left is the convex, once differentiable function

    q(xi) = c'xi + xi'H xi / 2 + sigma (|zeta|^2 + |Sigma|^2) / 2.

Equations and matrix go in one vector throughout: (g, X), (y, Z) and (zeta, Sigma).
"""

from dataclasses import dataclass
from math import sqrt
from typing import NamedTuple

from numpy.linalg import norm

from conesolve.core.arrays import Array
from conesolve.core.deadline import tick
from conesolve.semidefinite.matrices.jacobians import Jacobians
from conesolve.semidefinite.matrices.spectrum import Spectrum
from conesolve.semidefinite.subproblem.newton_system import Curvature

_FORCING = 0.2  # the gradient of q may be this share of the error that the step leaves anyway


class Step(NamedTuple):
    """An approximate solution.

    Attributes
    ----------
    xi, multipliers
        The direction, and (zeta, Sigma) with Sigma semidefinite.
    accurate
        Whether it is as good as was asked for.
    displacement
        How far (g, X) must move for the multipliers to be the best ones for xi.
    """

    xi: Array
    multipliers: Array
    accurate: bool
    displacement: float = 0.0


class Trial(NamedTuple):
    """The function q at one xi, with the projection smoothed so that <slack, Sigma> = gap."""

    xi: Array
    gap: float
    spectrum: Spectrum
    parts: tuple[Array, Array]
    multipliers: Array
    gradient: Array


@dataclass(frozen=True)
class Subproblem:
    """The data of (5), and how well to solve it.

    Attributes
    ----------
    c, constraints, centre
        The gradient of f, (g, X) and (y, Z).
    loosest, tightest
        The limits of the error that is asked for.
    radius
        The size of x. It bounds a Newton step along directions without curvature.
    """

    c: Array
    H: Curvature
    jacobians: Jacobians
    constraints: Array
    centre: Array
    sigma: float
    loosest: float
    tightest: float
    radius: float

    def at(self, xi: Array, gap: float = 0.0) -> Trial:
        """Eliminate the multipliers at `xi`."""
        tick()
        jacobians, m = self.jacobians, self.jacobians.equations
        multipliers = self.centre - (self.constraints + jacobians.apply(xi)) / self.sigma
        spectrum = Spectrum(jacobians.blocks, multipliers[m:])
        parts = spectrum.parts(sqrt(gap / self.sigma / spectrum.values.size))
        multipliers[m:] = spectrum.compose(parts[0]) if gap else spectrum.positive()
        return Trial(xi, gap, spectrum, parts, multipliers, self.gradient(xi, multipliers))

    def value(self, trial: Trial) -> float:
        """Return q."""
        penalty = self.sigma * trial.multipliers @ trial.multipliers / 2
        return float(trial.xi @ (self.c + self.H @ trial.xi / 2) + penalty)

    def gradient(self, xi: Array, multipliers: Array) -> Array:
        """Return the gradient of the Lagrangian in xi."""
        return self.c + self.H @ xi - self.jacobians.adjoint(multipliers)

    def slack(self, xi: Array, multipliers: Array) -> Array:
        """Return the left sides of the constraints of (5)."""
        relaxation = self.sigma * (multipliers - self.centre)
        return self.constraints + self.jacobians.apply(xi) + relaxation

    def violation(self, multipliers: Array) -> float:
        """Return by how much the stabilisation relaxes the linearised constraints."""
        return self.sigma * float(norm(multipliers - self.centre))

    def target(self, multipliers: Array) -> float:
        """Return the norm of the gradient at which a step with these multipliers is accurate."""
        gap = self.sigma * abs(float((multipliers - self.centre) @ multipliers))
        left = self.violation(multipliers) + gap
        return max(self.tightest, min(self.loosest, _FORCING * left))

    def step(self, trial: Trial) -> Step:
        """Return an unsmoothed trial as an approximate solution."""
        accurate = bool(norm(trial.gradient) <= self.target(trial.multipliers))
        return Step(trial.xi, trial.multipliers, accurate)
