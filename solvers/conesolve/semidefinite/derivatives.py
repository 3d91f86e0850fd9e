"""The comparison of a `NonlinearSDP`'s derivatives with differences."""

import numpy as np
from numpy.typing import ArrayLike

from conesolve.core.arrays import largest
from conesolve.core.differences import derivative_error
from conesolve.core.inputs import as_vector
from conesolve.linalg.operators import explicit
from conesolve.semidefinite.problems import NonlinearSDP


def derivative_errors(problem: NonlinearSDP, at: ArrayLike | None) -> dict[str, float]:
    """Return the relative error of each derivative that the user gave."""
    rng, n = np.random.default_rng(0), problem.size
    x = problem.nearby(problem.x0, problem.sizes) if at is None else as_vector("at", at, n)
    errors = {}
    if problem.gradient is not None:
        errors["gradient"] = derivative_error(problem.f_derivative(x), problem.objective, x)
    if problem.g_jacobian is not None:
        given = explicit(problem.g_derivative(x))
        errors["g_jacobian"] = derivative_error(given, problem.g_value, x)
    if problem.X_jacobian is not None:
        given = explicit(problem.X_derivative(x))
        errors["X_jacobian"] = derivative_error(given, problem.X_value, x)
    y, Z = rng.uniform(0.5, 1, problem.equations), rng.uniform(0.5, 1, problem.blocks.size)
    derivatives = problem.derivatives(x)
    for name, M, v in (("g_jacobian", derivatives.g, y), ("X_jacobian", derivatives.X, Z)):
        if name in errors:  # an operator's transpose is a function of its own
            expected = v @ explicit(M)
            mismatch = largest(M.T @ v - expected) / max(1.0, largest(expected))
            errors[name] = max(errors[name], mismatch)
    if problem.hessian is not None:
        given = explicit(problem.known_hessian(x, y, Z))
        errors["hessian"] = derivative_error(
            given, lambda point: problem.derivatives(point).lagrangian(y, Z), x
        )
    return errors
