"""The linear model at x through which a user's functions are judged."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from conesolve.checks.false_zeros import without_false_zeros
from conesolve.checks.scaling import Scaling
from conesolve.core.arrays import Array, Matrix, Operator, largest
from conesolve.core.functions import probed

_STEP = 1e-3  # of a secant, relative to x
_DIFFERENCED = 1e-6  # the relative error that differences may leave in a model's terms


class Model(NamedTuple):
    """A function as Mx - b, with M = diag(trust) J. `value` is its own, without false zeros."""

    value: Array
    trust: Array
    Mx: Array
    b: Array


def linearised(
    function: Operator, x: Array, value: Array, J: Matrix, inside: Operator = np.asarray
) -> Model:
    """Return the model of a function that is defined at the points that `inside` returns.

    A row of J counts only as far as a secant on each side of x confirms it. So neither a kink, nor
    rounding noise, nor a wrong Jacobian makes an error look small.
    """
    value = without_false_zeros(lambda at: function(inside(at)), inside(0 * x), x, value)
    shares, reaches_zero = [], np.zeros(value.size, bool)
    for point in (inside(x + sign * _STEP * _generic(x.size) * x) for sign in (1, -1)):
        moved = probed(function, point, value.size)
        shares.append(np.abs(moved - value) / np.abs(J @ (point - x)))
        reaches_zero |= np.sign(moved) * np.sign(value) <= 0
    # Past a zero the function may well be flat.
    trust = np.fmin(np.where(reaches_zero, np.fmax(*shares), np.fmin(*shares)), 1.0)
    Mx = trust * (J @ x)
    return Model(value, trust, Mx, _difference(Mx, value))


class Curvature(NamedTuple):
    """The Lagrangian's Hessian P by its diagonal and by Px, and c with Px + c the gradient of f.

    `decrement` is the gain that Newton's step promises, or a move by |x| where that is less.
    """

    diagonal: Array
    Px: Array
    c: Array
    decrement: float


def curvature(
    lagrangian: Callable[[Array], Array],
    x: Array,
    gradient: Array,
    slope: Array,
    sizes: Array,
    constraints: Scaling,
    inside: Operator = np.asarray,
    rounding: Array | float = 0.0,
) -> Curvature:
    """Estimate P from two secants of the Lagrangian's `gradient`.

    `slope` is the gradient of f, `sizes` is |M|'|y|, and `rounding` is a known error of `gradient`.
    """
    noise = _DIFFERENCED * _STEP * (np.abs(slope) + sizes)

    def secant(step: Array) -> Array:
        change = probed(lagrangian, inside(x + _STEP * step), x.size) - gradient
        return np.where(np.isfinite(change) & (np.abs(change) > noise), change / _STEP, 0.0)

    lengths = np.maximum(np.abs(x), np.minimum(1 / constraints.x, max(1.0, largest(x))))
    lengths *= _generic(x.size) * np.where(inside(x + _STEP * lengths) < x + _STEP * lengths, -1, 1)
    diagonal, Px = np.abs(secant(lengths) / lengths), -secant(-x)
    excess = np.maximum(np.abs(gradient) - noise - rounding, 0.0)
    decrement = float(excess @ np.fmin(excess / diagonal, np.abs(x)))
    return Curvature(diagonal, Px, -_difference(Px, slope), decrement)


def _difference(terms: Array, value: Array) -> Array:
    """Return terms - value, or 0 where that is no more than the error of differences."""
    return np.where(np.abs(terms - value) > _DIFFERENCED * np.abs(terms), terms - value, 0.0)


@lru_cache(maxsize=8)
def _generic(size: int) -> Array:
    return np.random.default_rng(0).uniform(0.5, 1.0, size)
