"""The named variables of an MPS or LP file, with their bounds."""

from math import inf

import numpy as np

from conesolve.core.arrays import Array
from conesolve.core.inputs import widened
from conesolve.formats.faults import MAX_DIMENSION, BadFile, quoted, within

NONE = {"lower": -inf, "upper": inf}
"""The value of each side of a bound that is no bound."""


class Columns(dict[str, int]):
    """Each variable's place by its name. A variable is declared where it first appears.

    Attributes
    ----------
    given
        The lower and the upper bounds that the file states, by place.
    """

    def __init__(self) -> None:
        self.given: dict[str, dict[int, float]] = {side: {} for side in NONE}

    def place(self, name: str, line: int) -> int:
        """Return the place of a variable, which may be new."""
        place = self.setdefault(name, len(self))
        if place >= MAX_DIMENSION:
            within(MAX_DIMENSION, "variables", place + 1, line)
        return place

    def bound(self, name: str, side: str, value: float, line: int) -> None:
        """Set a bound. Of two that differ, some programs take the first and others the last."""
        place, limit, given = self.place(name, line), widened(value), self.given[side]
        if limit == -NONE[side]:
            raise BadFile(f"no number meets the {side} bound {value:g} of {quoted(name)}", line)
        if given.get(place, limit) not in (limit, NONE[side]):
            both = f"{given[place]:.15g} and {limit:.15g}"
            raise BadFile(f"the {side} bound of {quoted(name)} is given twice: {both}", line)
        given[place] = limit

    def bounds(self) -> tuple[Array, Array]:
        """Return all lower and upper bounds, which are 0 and infinity unless they were given."""
        lb, ub = np.zeros(len(self)), np.full(len(self), inf)
        for vector, given in zip((lb, ub), self.given.values(), strict=True):
            vector[list(given)] = list(given.values())
        return lb, ub
