"""The functions of a concave program: quadratics, and any callable of one point."""

from collections.abc import Callable
from math import nan
from typing import Any

import numpy as np

from conesolve.core.arrays import Array
from conesolve.core.deadline import GRACE, tick
from conesolve.core.errors import InvalidProblem
from conesolve.core.functions import Quadratic, is_undefined, returned

MAX_VARIABLES = 1000
"""The data is held densely, and no vertex set of more dimensions would fit in memory."""

Function = Callable[[Array], Any]


def require_size(variables: int) -> None:
    """Refuse a number of variables that the family does not take."""
    if not 0 < variables <= MAX_VARIABLES:
        raise InvalidProblem(
            f"a concave program takes 1 to {MAX_VARIABLES} variables, not {variables}"
        )


def value_at(name: str, function: Function, x: Array) -> float:
    """Return the number that a user's function gives at `x`, which need not be finite."""
    tick(GRACE)
    try:
        value = function(x.copy())
    except (ArithmeticError, ValueError) as error:
        if is_undefined(error):
            return nan
        raise
    return float(value) if isinstance(value, float) else float(returned(name, value, 1)[0])


def values_at(name: str, function: Function, points: Array) -> Array:
    """Return the values of a user's function at the rows of `points`."""
    if isinstance(function, Quadratic):
        return function(points)
    values = np.empty(len(points))
    for row, x in enumerate(points):
        tick()
        values[row] = value_at(name, function, x)
    return values
