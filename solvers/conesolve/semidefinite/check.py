"""Optimality conditions of nonlinear semidefinite programs, and their certificates."""

from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from conesolve.core.arrays import Array, Matrix, largest
from conesolve.core.checking import Verifier, finite_vector, net_gain, objective_error
from conesolve.core.differences import derivative_error
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import as_vector
from conesolve.core.result import Result, Status
from conesolve.linalg.operators import explicit, stacked, terms
from conesolve.semidefinite.matrices.spectrum import Spectrum, eigenvalues
from conesolve.semidefinite.problems import NonlinearSDP

_LEAST_UNIT = 1e-4  # slopes at two points say only so much about a nonlinear function


class _Linearization(NamedTuple):
    """The constraints (g, X) at x, and each row's size in the equations and the whole matrix."""

    x: Array
    f: float
    gradient: Array
    values: Array
    jacobian: Matrix
    sizes: Array
    constants: Array

    @property
    def reach(self) -> float:
        """The size of x that the data suggests."""
        return largest(self.constants[self.sizes > 0] / self.sizes[self.sizes > 0])


def semidefinite_residuals(problem: NonlinearSDP, result: Result) -> dict[str, float]:
    """Return the relative residuals of (x, y, Z), or of the certificate."""
    x = finite_vector(result.x, problem.size)
    certificate = getattr(result, "certificate", None)
    if x is None:
        return {"shape": inf}
    if result.status == Status.INFEASIBLE:
        is_pair = isinstance(certificate, tuple) and len(certificate) == 2
        pair = _multipliers(problem, *certificate) if is_pair else None  # type: ignore[misc]
        return {"certificate": inf if pair is None else infeasibility_error(problem, x, pair)}
    if result.status == Status.UNBOUNDED:
        ray = finite_vector(certificate, problem.size)
        error = inf if ray is None else unboundedness_error(problem, ray)
        return {"certificate": error, **feasibility_residuals(problem, x)}
    multipliers = _multipliers(problem, getattr(result, "y", None), getattr(result, "Z", None))
    if multipliers is None:
        return {"shape": inf}
    objective = problem.objective(x)
    reported = objective_error(result, objective)
    return kkt_residuals(problem, x, multipliers) | {"objective": reported / max(1, abs(objective))}


def kkt_residuals(problem: NonlinearSDP, x: Array, multipliers: Array) -> dict[str, float]:
    """Return the residuals of x with the packed multipliers (y, Z).

    Each row and each variable is measured against its own terms, so a small one cannot hide behind
    a large one. Those terms count only up to the size that the data suggests, so that diverging
    points and multipliers cannot pass by their size.
    """
    at, m, blocks = _linearized(problem, x), problem.equations, problem.blocks
    spectrum = Spectrum(blocks, multipliers[m:])
    excess = spectrum.compose(np.maximum(-spectrum.values, 0))
    y, Z = multipliers[:m], multipliers[m:] + excess
    multipliers = np.concatenate([y, Z])
    gradient = at.gradient - at.jacobian.T @ multipliers

    start = problem.start_slopes
    cost = max(largest(at.gradient), min(1.0, start.cost)) or 1.0
    own, pulls = np.abs(at.gradient), terms(at.jacobian.T, multipliers)
    # A variable that moves everything slowly has far to go, so its slope must be smaller.
    units = np.maximum(_column_sizes(problem, at), start.columns) + start.gradient / cost
    floor = min(1.0, cost) * np.clip(units, 1e-100 if problem.is_quadratic else _LEAST_UNIT, 1)
    # Where no multiplier exists, a tiny violation buys a large gain, which these products expose.
    matrix = Spectrum(blocks, at.values[m:])
    gap = float(matrix.compose(np.abs(matrix.values)) @ Z + np.abs(y) @ np.abs(at.values[:m]))
    if problem.is_quadratic:
        P, c = problem.quadratic.hessian, problem.quadratic.c
        cost, own, pulls = max(cost, largest(c)), np.abs(c), pulls + terms(P, x)
        gap += abs(float(x @ gradient))  # with it, the sum bounds the duality gap
    return _feasibility(problem, at) | {
        "Z_semidefinite": largest(excess) / (min(1.0, cost) + largest(Z)),
        "stationarity": largest(gradient / (floor + own + np.minimum(pulls, cost))),
        "gap": gap / max(min(1.0, cost), abs(at.f)),
    }


def feasibility_residuals(problem: NonlinearSDP, x: Array) -> dict[str, float]:
    """Return the relative violations of the equations and of the matrix constraint."""
    return _feasibility(problem, _linearized(problem, x))


def infeasibility_error(problem: NonlinearSDP, x: Array, multipliers: Array) -> float:
    """Measure a pair (y, Z), which makes y'g + <X, Z> nonnegative at every feasible point.

    An error e shows that the linearisation at x has no feasible point within 1/e in scaled size.
    For affine constraints that is a proof. For others it shows an infeasible stationary point.
    """
    affine, m = problem.has_affine_constraints, problem.equations
    at = _linearized(problem, 0 * x if affine else x)
    pair = np.concatenate([multipliers[:m], Spectrum(problem.blocks, multipliers[m:]).positive()])
    gain = net_gain(-pair, at.values, pair.size)
    if not gain > 0:
        return inf
    if affine:
        units = _column_sizes(problem, at)
        lengths = max(1.0, at.reach) / np.where(units > 0, np.minimum(units, 1), 1)
    else:
        lengths = np.maximum(1.0, np.abs(x))
    return largest(lengths * (at.jacobian.T @ pair)) / gain


def unboundedness_error(problem: NonlinearSDP, ray: Array) -> float:
    """Measure a ray. An error e shows that no multipliers are below 1/e in scaled size."""
    if not problem.is_quadratic:
        return inf
    P, c, m = problem.quadratic.hessian, problem.quadratic.c, problem.equations
    gain = net_gain(-c, ray, ray.size)
    if not gain > 0:
        return inf
    at = _linearized(problem, 0 * ray)
    drift = problem.row_factors(at.sizes) * (at.jacobian @ ray)
    outside = max(largest(drift[:m]), -float(eigenvalues(problem.blocks, drift[m:]).min()))
    bends = terms(P, np.ones(ray.size))
    bend = largest((P @ ray)[bends > 0] / bends[bends > 0])
    units = _column_sizes(problem, at)
    cost = largest(c / np.where(units > 0, np.minimum(units, 1), 1))
    return max(outside, bend) * cost / gain


def derivative_errors(problem: NonlinearSDP, at: ArrayLike | None) -> dict[str, float]:
    """Return the relative error of each derivative that the user gave."""
    rng, n = np.random.default_rng(0), problem.size
    x = problem.nearby(problem.x0) if at is None else as_vector("at", at, n)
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


def _feasibility(problem: NonlinearSDP, at: _Linearization) -> dict[str, float]:
    m = problem.equations
    diagonal = np.concatenate([np.arange(m), m + problem.blocks.diagonal])
    sizes = np.maximum(at.sizes, np.minimum(1.0, problem.start_slopes.rows))
    floor = np.where(sizes > 0, np.minimum(1.0, sizes), 1.0)
    own = np.minimum(terms(at.jacobian, at.x)[diagonal], sizes * at.reach)
    constants = np.abs(at.values - at.jacobian @ at.x)[diagonal]
    relative = problem.row_factors(floor + constants + own) * at.values
    values = eigenvalues(problem.blocks, relative[m:])
    outside = largest(np.minimum(values, 0))
    # Beside a huge eigenvalue, a tiny negative one can hide an entry that is far from feasible.
    for stack in problem.blocks.stacks:
        least, most = values[stack.diagonal].T[[0, -1]]
        outside = max(outside, largest((np.minimum(least, 0) * np.maximum(most, 0)) ** 2))
    return {"equations": largest(relative[:m]), "X_semidefinite": outside}


def _linearized(problem: NonlinearSDP, x: Array) -> _Linearization:
    (f, g, X), (gradient, J, A) = problem.values(x), problem.derivatives(x)
    values, jacobian = np.concatenate([g, X]), stacked(J, A)
    sizes = problem.by_row(terms(jacobian, np.ones(x.size)))
    constants = problem.by_row(np.abs(values - jacobian @ x))
    return _Linearization(x, f, gradient, values, jacobian, sizes, constants)


def _column_sizes(problem: NonlinearSDP, at: _Linearization) -> Array:
    """Return how strongly each variable enters the constraints, once their rows have size 1."""
    return terms(at.jacobian.T, problem.row_factors(at.sizes))


def _multipliers(problem: NonlinearSDP, y: Any, Z: Any) -> Array | None:
    try:
        packed = as_vector("Z", problem.blocks.pack("Z", Z))
        return np.concatenate([as_vector("y", y, problem.equations), packed])
    except InvalidProblem:
        return None


verify = Verifier(semidefinite_residuals, 1e-6)
