"""Differences whose steps follow the function, whatever the units of x, and keep to the bounds."""

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

import numpy as np

from conesolve.core.arrays import EPS, Array, largest

Function = Callable[[Array], Any]

_FIRST_STEP, _LEAST_STEP = 1e-3, 1e-8  # as shares of the variable
_RATIO, _RUNGS = 7.0, 24
_SINGULAR_RUNGS, _CLEAR = 12, 1e4  # the most such steps, and their least error over rounding
_TINY = 1e-16  # from a smaller variable, the longest step would stay below 1
_LONGER = 3**0.5  # at a whole multiple of the step, the same rounding errors would often recur
# Errors of a slope, as shares of the function's change over the stencil.
_EXACT, _USABLE, _FORGIVEN = 1e-11, 1e-3, 1e-8
# The offsets and weights of a first derivative, by order: central, then one-sided.
_STENCILS = {
    2: (((-1, 1), (-1 / 2, 1 / 2)), ((0, 1, 2), (-3 / 2, 2, -1 / 2))),
    4: (
        ((-2, -1, 1, 2), (1 / 12, -2 / 3, 2 / 3, -1 / 12)),
        ((0, 1, 2, 3, 4), (-25 / 12, 4, -3, 4 / 3, -1 / 4)),
    ),
}


class _Trial(NamedTuple):
    """The slope from one step. `size` is the largest change of the function per step."""

    step: float
    slope: Any = 0.0
    curvature: float = 0.0
    size: float = 0.0
    truncation: float = inf
    rounding: float = 0.0
    fault: Exception | None = None

    @property
    def error(self) -> float:
        return self.truncation + self.rounding

    @property
    def forgiven(self) -> float:
        """The part of the error that the check excuses, since rounding can explain it."""
        return min(
            30 * self.truncation + 4 * self.rounding,
            max(400 * self.rounding, _FORGIVEN * self.size),
        )

    def beats(self, other: "_Trial") -> bool:
        if other.fault is not None:
            return self.fault is None
        return self.within(_USABLE) and (self.error < other.error or not other.within(_USABLE))

    def within(self, share: float) -> bool:
        return self.error < share * self.size


class Slopes:
    """Finds a step for each variable at which differences of a function at x are most accurate.

    Parameters
    ----------
    gain
        The sign of a change for the better: -1 for an objective, and 1 for a constraint's slack.

    Attributes
    ----------
    steps
        The steps.
    jacobian
        The derivatives at x: the shape of the function's value, with one more axis at the end.
    curvatures
        The largest second derivative in each variable.
    errors
        How far the derivatives in each variable may be off through rounding. A kink's error is not
        counted in, as it must not excuse a slope.
    """

    def __init__(self, function: Function, x: Array, lb: Array, ub: Array, gain: int = -1) -> None:
        self._gain = gain
        self._function, self._x, self._lb, self._ub = function, x, lb.copy(), ub.copy()
        self._value = np.asarray(function(x), float)
        first = [self._first_trial(i) for i in range(x.size)]
        # A value that is small by cancellation has the rounding errors of its terms.
        self._terms = max(largest(t.slope) * abs(own) for t, own in zip(first, x, strict=True))
        found = [self._within_domain(i, trial) for i, trial in enumerate(first)]
        self.steps = np.array([t.step for t in found])
        self.jacobian = np.stack([t.slope + 0 * self._value for t in found], axis=-1)
        self.curvatures = np.array([t.curvature for t in found])
        self.errors = np.array([t.forgiven for t in found])
        self._leeway = np.array([1e-6 * t.size + 10 * t.error for t in found])

    def confirms(self, given: Array) -> bool:
        """Say whether derivatives from the user agree with the differences."""
        off = np.abs(given - self.jacobian).reshape(-1, self._x.size).max(axis=0)
        return bool((off <= self._leeway)[self._lb < self._ub].all())

    def of(self, function: Function, x: Array, order: int = 4) -> Array:
        """Differentiate a like function near the point, with an error of order 2 or 4."""
        steps = self.steps / 32 if order == 2 else self.steps
        columns = [self._difference(function, x, i, h, order)[0] for i, h in enumerate(steps)]
        return np.stack(columns, axis=-1)

    def _difference(
        self, function: Function, x: Array, index: int, step: float, order: int
    ) -> tuple[Array, Array]:
        """Return one derivative, and the values that it is made from."""
        below, above = x[index] - self._lb[index], self._ub[index] - x[index]
        one_sided = min(below, above) < step * order / 2
        step = (x[index] + step) - x[index]
        if one_sided:
            step = min(step, max(below, above) / order) * (1 if above > below else -1)
        offsets, weights = _STENCILS[order][int(one_sided)]
        points = np.tile(x, (len(offsets), 1))
        moved = x[index] + step * np.array(offsets)
        points[:, index] = moved.clip(self._lb[index], self._ub[index])
        values = np.array([function(point) for point in points], float)
        return np.moveaxis(values - values[0], 0, -1) @ weights / (step or 1.0), values

    def _first_trial(self, index: int) -> _Trial:
        """Try a share of the variable. A tiny one that the function does not feel counts as 0."""
        size = abs(self._x[index])
        trial = self._trial(index, _FIRST_STEP * (size or 1.0))
        is_lost = 0 < size < _TINY and trial.fault is None and not trial.within(_USABLE)
        return self._trial(index, _FIRST_STEP) if is_lost else trial

    def _trial(self, index: int, step: float) -> _Trial:
        """Estimate the error of a step from the slope at a longer one."""
        x = self._x
        room = max(x[index] - self._lb[index], self._ub[index] - x[index])
        if not room:
            return _Trial(0.0, truncation=0.0)
        step = min(step, room / 8)
        try:
            slope, values = self._difference(self._function, x, index, step, 4)
            coarse = self._difference(self._function, x, index, _LONGER * step, 4)[0]
        except (ArithmeticError, ValueError) as fault:  # outside the function's domain
            return _Trial(step, fault=fault)
        before, after = (values[1], values[2]) if len(values) == 4 else (values[0], values[2])
        middle = self._value if len(values) == 4 else values[1]
        rounding = EPS * largest(values)
        bend = max(largest(before - 2 * middle + after) - 8 * rounding, 0.0) / step / step
        size = largest(values - self._value) / step
        return _Trial(
            step, slope, bend, size, largest(slope - coarse) / (_LONGER**4 - 1), 2 * rounding / step
        )

    def _within_domain(self, index: int, first: _Trial) -> _Trial:
        """Return the best trial. If no step has finite values, x is taken for a bound."""
        best = self._best(index, first)
        for bounds in (self._lb, self._ub):
            if best.fault is not None and self._lb[index] < self._x[index] < self._ub[index]:
                given, bounds[index] = bounds[index], self._x[index]
                best = self._best(index, self._trial(index, first.step))
                bounds[index] = bounds[index] if best.fault is None else given
        if best.fault is not None:
            raise best.fault
        return best

    def _best(self, index: int, first: _Trial) -> _Trial:
        """Shorten the step until rounding takes over, and then lengthen it while that helps."""

        def rounded(trial: _Trial) -> _Trial:
            return trial._replace(rounding=trial.rounding + 2 * EPS * self._terms / trial.step)

        if not first.step or (not first.size and self._is_absent(index, first.step)):
            return first._replace(truncation=0.0, rounding=0.0)
        best = trial = rounded(first)
        if singular := self._singular(index, best):
            return singular
        # A fine feature may lie below steps at which the function looks smooth.
        for step in first.step / _RATIO ** np.arange(1, _RUNGS):
            least = _LEAST_STEP * abs(self._x[index])
            if step < least or best.within(_EXACT) or trial.rounding > trial.truncation:
                break
            rough, trial = not trial.within(_USABLE), rounded(self._trial(index, step))
            if rough and trial.within(_EXACT) and best.within(_USABLE):
                break  # no feature ends so abruptly: the step is lost in a term's rounding
            best = trial if trial.beats(best) else best
        misses = 0  # one small error may have been chance, so two steps must miss
        for step in best.step * _RATIO ** np.arange(1, _RUNGS):
            if misses > 1 or best.within(_EXACT):
                break
            trial = rounded(self._trial(index, step))
            best, misses = (
                (trial, 0) if trial.beats(best) else (best, misses + best.within(_USABLE))
            )
        return best

    def _singular(self, index: int, first: _Trial) -> _Trial | None:
        """Return the shortest clear trial if leaving a bound gains at an infinite rate.

        That is so for x log x at 0. The error then changes by one factor from step to step, and a
        longer step may show a loss where there is a gain.
        """
        below, above = self._x[index] - self._lb[index], self._ub[index] - self._x[index]
        last, factors = first, list[float]()
        while min(below, above) < last.step / _RATIO and len(factors) < _SINGULAR_RUNGS:
            if not _CLEAR * last.rounding < last.truncation < inf:
                break
            trial = self._trial(index, last.step / _RATIO)
            factor = trial.truncation / last.truncation
            if not 0.9 < factor < 0.9 * _RATIO or abs(factor / (factors or [factor])[0] - 1) > 0.05:
                break
            last, factors = trial, [*factors, factor]
        gains = self._gain * np.sign(above - below) * (last.slope - first.slope)
        if len(factors) < 3 or not np.max(gains) > first.truncation:
            return None
        return last._replace(curvature=first.curvature)  # or the variable's scale would vanish

    def _is_absent(self, index: int, step: float) -> bool:
        """Say whether the function is the same far away along a variable."""
        points = np.tile(self._x, (2, 1))
        points[:, index] += np.array([-1, 1]) * step * _RATIO**_RUNGS
        try:
            found = [self._function(point) for point in points.clip(self._lb, self._ub)]
        except (ArithmeticError, ValueError):
            return False
        return bool((np.array(found) == self._value).all())
