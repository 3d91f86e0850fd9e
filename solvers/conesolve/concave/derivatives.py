"""The comparison of a concave program's gradients with differences."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from conesolve.concave.problems import ConcaveProgram
from conesolve.core.differences import derivative_error
from conesolve.core.inputs import as_vector


def gradient_errors(problem: ConcaveProgram, at: ArrayLike | None) -> dict[str, float]:
    """Return the relative error of each gradient that the user supplied."""
    generic = np.random.default_rng(0).uniform(0.5, 0.9, problem.size)
    low = np.maximum(problem.lb, np.minimum(problem.ub - 1, 0.0))
    inside = low + generic * np.minimum(problem.ub - low, 1.0)
    x = inside if at is None else as_vector("at", at, problem.size)
    return {
        f"gradients[{i}]": derivative_error(
            problem.gradient(i, x), partial(problem.constraint, i), x
        )
        for i, given in enumerate(problem.gradients)
        if given is not None
    }
