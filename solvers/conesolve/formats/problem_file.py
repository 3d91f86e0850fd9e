"""A problem read from a file, with the way back to the file's own terms."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from conesolve.core.arrays import Array, Matrix


@dataclass(frozen=True, eq=False)
class ProblemFile:
    """What `read_file` returns.

    Attributes
    ----------
    problem
        The problem, which always minimises and includes the file's constant.
    maximize
        Whether the file maximises, so that `problem` has the negative of its objective.
    names
        The names of the file's variables, if the format has names.
    """

    problem: Any
    maximize: bool = False
    names: tuple[str, ...] = field(default=(), repr=False)
    _transform: Matrix | None = field(default=None, repr=False)
    _shift: Array | float = field(default=0.0, repr=False)

    def objective(self, value: float) -> float:
        """Return an objective value of `problem` in the file's sense."""
        return 0.0 - value if self.maximize else value

    def variables(self, x: ArrayLike) -> Array:
        """Return a point of `problem` as the file's variables, in the file's order."""
        point = np.asarray(x, float)
        return (point if self._transform is None else self._transform @ point) + self._shift
