"""Optimality conditions of nonlinear semidefinite programs, and their certificates."""

from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from conesolve.core.arrays import Array, largest
from conesolve.core.checking import (
    Misshapen,
    Verifier,
    finite_vector,
    net_gain,
    objective_error,
    uncancelled,
    vectors,
)
from conesolve.core.differences import derivative_error
from conesolve.core.errors import InvalidProblem
from conesolve.core.inputs import as_vector
from conesolve.core.result import Result, Status
from conesolve.core.units import Units
from conesolve.core.vanishing import without_false_zeros
from conesolve.linalg.operators import explicit, terms
from conesolve.semidefinite.matrices.spectrum import Spectrum, eigenvalues
from conesolve.semidefinite.problems import NonlinearSDP
from conesolve.semidefinite.units import Linearization, linearized, start_lengths, units_at


def semidefinite_residuals(problem: NonlinearSDP, result: Result) -> dict[str, float]:
    """Return the relative residuals of (x, y, Z), or of the certificate."""
    if result.status == Status.UNBOUNDED:
        x, ray = vectors(result, x=problem.size, certificate=problem.size)
        error = unboundedness_error(problem, ray)
        return {"certificate": error, **feasibility_residuals(problem, x)}
    (x,) = vectors(result, x=problem.size)
    if result.status == Status.INFEASIBLE:
        pair = getattr(result, "certificate", None)
        if not (isinstance(pair, tuple) and len(pair) == 2):
            raise Misshapen("certificate")
        packed = _packed(problem, *pair, names=("certificate", "certificate"))
        return {"certificate": infeasibility_error(problem, x, packed)}
    multipliers = _packed(problem, getattr(result, "y", None), getattr(result, "Z", None))
    return kkt_residuals(problem, x, multipliers, result)


def kkt_residuals(
    problem: NonlinearSDP, x: Array, multipliers: Array, result: Result | None = None
) -> dict[str, float]:
    """Return the residuals of x with the packed multipliers (y, Z), and of a result's objective."""
    at, m, blocks = _at_answer(problem, x), problem.equations, problem.blocks
    units = units_at(problem, at, multipliers)
    if problem.is_quadratic:
        offset = problem.quadratic.offset
        size, curved = units.objective(at.f, offset), terms(problem.quadratic.hessian, x)
    else:  # f may hide a constant, so it counts only as far as its slopes account for it
        offset, curved = at.f, 0 * x
        size = units.objective(min(abs(at.f), float(units.costs @ np.abs(x))))
    factors = _row_factors(problem, at, units, size)
    matrix = Spectrum(blocks, factors[m:] * at.values[m:])
    residuals = _feasibility(problem, factors[:m] * at.values[:m], matrix.values)
    if result is not None:
        residuals["objective"] = objective_error(result, at.f, size, offset)
    if units.is_flat and problem.is_quadratic:
        return residuals | dict.fromkeys(("Z_semidefinite", "stationarity", "gap"), 0.0)

    # In the units of the rows of X, the entries of Z are shares of the objective.
    spectrum = Spectrum(blocks, multipliers[m:] / factors[m:])
    y, Z = multipliers[:m], spectrum.positive()
    multipliers = np.concatenate([y, Z * factors[m:]])
    gradient = at.gradient - at.jacobian.T @ multipliers
    sizes = units.slope_sizes(curved + units.matrix.transposed @ np.abs(multipliers), size)
    # Where no multiplier exists, a tiny violation buys a large gain, which these products expose.
    gap = float(matrix.compose(np.abs(matrix.values)) @ Z + np.abs(y) @ np.abs(at.values[:m]))
    if problem.is_quadratic:
        gap += abs(float(x @ gradient))  # with it, the sum bounds the duality gap
    negative = largest(np.minimum(spectrum.values, 0))
    return residuals | {
        "Z_semidefinite": negative / (size + largest(spectrum.values)),
        "stationarity": largest(gradient / sizes),
        "gap": gap / size,
    }


def feasibility_residuals(problem: NonlinearSDP, x: Array) -> dict[str, float]:
    """Return the relative violations of the equations and of the matrix constraint."""
    at, m = _at_answer(problem, x), problem.equations
    units = units_at(problem, at)
    relative = _row_factors(problem, at, units, units.typical) * at.values
    return _feasibility(problem, relative[:m], eigenvalues(problem.blocks, relative[m:]))


def infeasibility_error(problem: NonlinearSDP, x: Array, multipliers: Array) -> float:
    """Measure a pair (y, Z), which makes y'g + <X, Z> nonnegative at every feasible point.

    An error e shows that the linearisation at x has no feasible point within 1/e of its units.
    For affine constraints that is a proof. For others it shows an infeasible stationary point.
    """
    affine, m = problem.has_affine_constraints, problem.equations
    at = linearized(problem, 0 * x if affine else x)
    units = units_at(problem, at)
    Z = Spectrum(problem.blocks, multipliers[m:] * units.rows[m:]).positive() / units.rows[m:]
    pair = np.concatenate([multipliers[:m], Z])
    gain = net_gain(-pair, at.values, pair.size)
    if not gain > 0:
        return inf
    if affine:  # a feasible x is at least as far out as any one constraint pushes it
        pushes, diagonal = np.abs(at.values), m + problem.blocks.diagonal
        pushes[diagonal] *= at.values[diagonal] < 0
        lengths = units.far_x(pushes)
    else:
        lengths = np.maximum(start_lengths(problem), np.abs(x))
    return largest(lengths * (at.jacobian.T @ pair)) / gain


def unboundedness_error(problem: NonlinearSDP, ray: Array) -> float:
    """Measure a ray. An error e shows that no KKT point is within 1/e of its units."""
    if not problem.is_quadratic:
        return inf
    P, c, m = problem.quadratic.hessian, problem.quadratic.c, problem.equations
    gain = net_gain(-c, ray, ray.size)
    if not gain > 0:
        return inf
    at = linearized(problem, 0 * ray)
    units = units_at(problem, at)
    drift = units.far_multipliers() * (at.jacobian @ ray)
    outside = max(largest(drift[:m]), -float(eigenvalues(problem.blocks, drift[m:]).min()))
    bend = max(largest(units.x * (P @ ray)) / gain, uncancelled(P @ ray, terms(P, ray)))
    return max(outside / gain, bend)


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


def _at_answer(problem: NonlinearSDP, x: Array) -> Linearization:
    """Linearise, with a small number for each false zero of g or of the diagonal of X."""
    at, m = linearized(problem, x), problem.equations
    if problem.has_affine_constraints:
        return at
    rows, values = np.append(np.arange(m), m + problem.blocks.diagonal), at.values

    def entries(point: Array) -> Array:
        return np.concatenate(problem.values(point)[1:])[rows]

    values[rows] = without_false_zeros(entries, 0 * x, x, values[rows])
    return at


def _row_factors(problem: NonlinearSDP, at: Linearization, units: Units, size: float) -> Array:
    """Return the factors of (g, X) that divide each row by its size and keep the cone."""
    m, sizes = problem.equations, units.row_sizes(units.matrix.entries @ np.abs(at.x), size)
    return problem.row_factors(np.concatenate([sizes[:m], sizes[m:][problem.blocks.diagonal]]))


def _feasibility(problem: NonlinearSDP, equations: Array, spectrum: Array) -> dict[str, float]:
    outside = largest(np.minimum(spectrum, 0))
    # Beside a huge eigenvalue, a tiny negative one can hide an entry that is far from feasible.
    for stack in problem.blocks.stacks:
        least, most = spectrum[stack.diagonal].T[[0, -1]]
        outside = max(outside, largest((np.minimum(least, 0) * np.maximum(most, 0)) ** 2))
    return {"equations": largest(equations), "X_semidefinite": outside}


def _packed(problem: NonlinearSDP, y: Any, Z: Any, names: tuple[str, str] = ("y", "Z")) -> Array:
    """Return (y, Z) end to end, or raise `Misshapen` with their `names`."""
    try:
        Z = as_vector("Z", problem.blocks.pack("Z", Z))
    except InvalidProblem:
        Z = None
    y = finite_vector(y, problem.equations)
    if y is None or Z is None:
        raise Misshapen(*(name for name, part in zip(names, (y, Z), strict=True) if part is None))
    return np.concatenate([y, Z])


verify = Verifier(semidefinite_residuals, 1e-6)
