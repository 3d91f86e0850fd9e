"""Semismooth Newton on the subproblem, with two safeguards for when sigma is very small.

Then q has a curved valley only sqrt(sigma) wide, along which a line search creeps, and the
multipliers' formulas divide rounding errors by sigma. Steps that carry the multipliers along have
neither fault, but converge only from nearby. Smoothing the projection widens the valley, and so
leads there from anywhere. Every step solves a system in xi alone.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import inf, sqrt

import numpy as np
from numpy.linalg import LinAlgError, norm

from conesolve.core.arrays import EPS, Array
from conesolve.core.deadline import tick
from conesolve.core.run import Run
from conesolve.semidefinite.matrices.spectrum import Spectrum
from conesolve.semidefinite.subproblem.newton_system import Equations, LinearSolver
from conesolve.semidefinite.subproblem.reduced import Step, Subproblem, Trial

_PLAIN_STEPS = 12  # before the safeguards take over
_CG_STEPS = 60  # where they cannot, as they need a factorisation
_SMOOTHED_STEPS = 100
_MOST_MISSES = 4  # carried steps that fail to halve the least residual
_MOST_TRIALS = 30
_SLOPE_LEFT = 0.3  # the line search ends when the slope is within this share of its first value


class SubproblemSolver:
    """Solves the subproblems of one run, and remembers what worked for the last."""

    def __init__(self, linear: LinearSolver, run: Run) -> None:
        self._linear, self._run = linear, run
        self._carry_first = False

    def solve(self, subproblem: Subproblem, xi: Array, multipliers: Array) -> Step | None:
        """Solve `subproblem` from estimates of its solution.

        One that is not convex gets a local solution, or None if there is none nearby.
        """
        origin = subproblem.at(xi)
        # A step must always gain something on q, or it would not lower F.
        loosest = min(subproblem.loosest, 0.1 * float(norm(origin.gradient)))
        subproblem = replace(subproblem, loosest=loosest)
        if not subproblem.H.convex:
            try:
                return self._carried(subproblem, origin, xi, multipliers)
            except LinAlgError:
                return None
        if not self._linear.may_factorize:
            return subproblem.step(self._descended(subproblem, origin, _CG_STEPS))
        carried = self._carry_first
        if carried and (step := self._carried(subproblem, origin, xi, multipliers)):
            return step
        trial = self._descended(subproblem, origin, _PLAIN_STEPS)
        step = subproblem.step(trial)
        self._carry_first = not step.accurate
        if not step.accurate:
            step = None if carried else self._carried(subproblem, origin, xi, multipliers)
        return step or self._by_smoothing(subproblem, origin, trial)

    def _descended(self, subproblem: Subproblem, trial: Trial, steps: int) -> Trial:
        """Minimise q by semismooth Newton steps with a line search."""
        for _ in range(steps):
            error, target = float(norm(trial.gradient)), subproblem.target(trial.multipliers)
            if not error > target:
                break
            direction = self._direction(subproblem, trial, max(target / 2, 0.05 * error))
            if (found := _line_search(subproblem, trial, direction)) is None:
                break
            trial = found
        return trial

    def _direction(self, subproblem: Subproblem, trial: Trial, accuracy: float) -> Array:
        jacobians = subproblem.jacobians
        p, q = map(trial.spectrum.pair_sums, trial.parts)
        weights = np.concatenate([np.ones(jacobians.equations), p / (p + q)]) / subproblem.sigma
        damping = 0.0 if trial.gap else float(norm(trial.gradient)) / subproblem.radius
        equations = Equations(jacobians, subproblem.H, trial.spectrum, weights, damping)
        self._run.inner_iterations += 1
        return self._linear.step(equations, trial.gradient, accuracy)

    def _by_smoothing(self, subproblem: Subproblem, origin: Trial, best: Trial) -> Step:
        """Follow the minimisers of the smoothed q until one leads to an accurate step."""
        for smoothed in self._minimizers(subproblem, best):
            xi, multipliers = smoothed.xi, smoothed.multipliers
            target = subproblem.target(multipliers)
            if smoothed.gap <= 10 * target and (
                step := self._carried(subproblem, origin, xi, multipliers, misses=2)
            ):
                return step
            exact = subproblem.at(xi)
            moved = subproblem.sigma * float(norm(multipliers - exact.multipliers))
            error = float(norm(smoothed.gradient))
            gain = max(subproblem.value(origin) - subproblem.value(exact), subproblem.tightest)
            if smoothed.gap <= min(target, gain) and max(moved, error) <= target:
                return Step(
                    xi, multipliers, True, max(moved, sqrt(subproblem.sigma * smoothed.gap))
                )
            best = min(best, exact, key=subproblem.value)
        return subproblem.step(self._descended(subproblem, best, _PLAIN_STEPS))

    def _minimizers(self, subproblem: Subproblem, start: Trial) -> Iterator[Trial]:
        """Yield near minimisers of ever less smoothed forms of q."""
        gap = 10 * max(subproblem.target(start.multipliers), subproblem.loosest)
        trial, waited = subproblem.at(start.xi, gap), 0.0
        near = 0.05 + 1 / start.spectrum.values.size
        for _ in range(_SMOOTHED_STEPS):
            direction = self._direction(subproblem, trial, 1e-3 * float(norm(trial.gradient)))
            decrement, gap = -float(trial.gradient @ direction), trial.gap
            found = _line_search(subproblem, trial, direction)
            if found is None:
                return
            trial, waited = found, waited + 1
            if decrement <= near * gap:
                yield trial
                waited = -inf
                if gap > 1e-3 * subproblem.target(trial.multipliers):
                    # With the old curvature, the first step for a smaller gap follows the path.
                    trial = subproblem.at(trial.xi, gap / 10)._replace(parts=trial.parts)
            elif waited >= 3 and decrement > 2 * gap:  # the first gap was too small
                trial, waited = subproblem.at(trial.xi, min(2 * decrement, 100 * gap)), 0
            elif waited >= 8 and gap < 1 + abs(subproblem.c @ trial.xi):
                trial, waited = subproblem.at(trial.xi, 100 * gap), 0

    def _carried(
        self,
        subproblem: Subproblem,
        origin: Trial,
        xi: Array,
        multipliers: Array,
        misses: int = _MOST_MISSES,
    ) -> Step | None:
        """Take full Newton steps on Sigma = [Sigma - slack / tau]_+, or give up with None.

        The solution is the same for every tau > 0, and tau = sigma is the plain method.
        """
        blocks, m, sigma = (
            subproblem.jacobians.blocks,
            subproblem.jacobians.equations,
            subproblem.sigma,
        )
        slack, least = subproblem.slack(xi, multipliers), inf
        tau = max(sigma, min(1.0, float((1 + norm(slack[m:])) / (1 + norm(multipliers[m:])))))
        while True:
            tick()
            spectrum = Spectrum(blocks, multipliers[m:] - slack[m:] / tau)
            projected = np.concatenate([multipliers[:m], spectrum.positive()])
            mismatch = np.concatenate([slack[:m] / tau, multipliers[m:] - projected[m:]])
            step = Step(xi, projected, True, (tau + sigma) * float(norm(mismatch)))
            rounding = 100 * EPS * tau * float(norm(spectrum.values))
            if least < inf and _is_accurate(subproblem, origin, step, rounding):
                return step
            gradient = subproblem.gradient(xi, multipliers)
            residual = float(np.hypot(norm(gradient), norm(mismatch)))
            misses -= not residual < least / 2
            if misses <= 0 or not residual < inf:
                return None
            least = min(least, residual)
            p, q = map(spectrum.pair_sums, spectrum.parts())
            p, q = np.concatenate([np.ones(m), p]), np.concatenate([np.zeros(m), q])
            weights, damping = p / (tau * q + sigma * p), residual / subproblem.radius
            equations = Equations(subproblem.jacobians, subproblem.H, spectrum, weights, damping)
            mismatch[m:] = spectrum.rotate(mismatch[m:])
            offsets = tau * (p + q) / (tau * q + sigma * p) * mismatch
            direction, change = equations.factorized()(gradient, offsets)
            change[m:] = spectrum.rotate(change[m:], back=True)
            xi, multipliers = xi + direction, multipliers + change
            slack = subproblem.slack(xi, multipliers)
            self._run.inner_iterations += 1


def _is_accurate(subproblem: Subproblem, origin: Trial, step: Step, rounding: float) -> bool:
    """Judge a carried step. Its gain in q must cover displacement^2 / (2 sigma)."""
    target = subproblem.target(step.multipliers)
    gain = subproblem.sigma * float(norm(step.multipliers - origin.multipliers))
    allowed = min(0.1 * gain, 0.1 * subproblem.violation(step.multipliers), target)
    error = float(norm(subproblem.gradient(step.xi, step.multipliers)))
    return error <= target and step.displacement <= max(allowed, rounding)


def _line_search(subproblem: Subproblem, origin: Trial, direction: Array) -> Trial | None:
    """Find where the slope of q nearly vanishes. Its values lose their digits long before."""
    first = float(origin.gradient @ direction)
    if not first < 0:
        return None
    low, length, best = (0.0, first), 1.0, None
    high: tuple[float, float] | None = None
    for _ in range(_MOST_TRIALS):
        trial = subproblem.at(origin.xi + length * direction, origin.gap)
        slope = float(trial.gradient @ direction)
        if slope <= 0:
            if slope >= _SLOPE_LEFT * first:
                return trial
            low, best = (length, slope), trial
            if high is None:
                length *= 3
                continue
        else:
            # Just past the minimum is as good, if the gradient or a bound on q shows a gain.
            bound = low[0] * low[1] + (length - low[0]) * slope
            gained = bound < 0 or norm(trial.gradient) <= norm(origin.gradient) / 2
            if gained and slope <= -_SLOPE_LEFT * first:
                return trial
            high = (length, slope if slope < inf else inf)
        share = np.clip(low[1] / (low[1] - high[1]), 0.1 if best is None else 0.3, 0.9)
        length = low[0] + (high[0] - low[0]) * share
    return best
