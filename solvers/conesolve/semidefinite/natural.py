"""A semidefinite program, equilibrated as the check does it."""

from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.linalg import norm

from conesolve.checks.scaling import Scaling
from conesolve.checks.semidefinite import SemidefiniteConditions
from conesolve.core.arrays import Array, Matrix, largest, positive
from conesolve.core.functions import Quadratic
from conesolve.core.restating import Restated, are_odd, powers_of_two
from conesolve.linalg.operators import scaled
from conesolve.semidefinite.matrices.affine import AffineMatrix
from conesolve.semidefinite.matrices.spectrum import eigenvalues
from conesolve.semidefinite.problems import Factors, NonlinearSDP, SemidefiniteResult


def has_odd_units(problem: NonlinearSDP) -> bool:
    """Say whether the objective, or typical variables or rows, are far from 1 in size."""
    by = _scaling(problem, None)
    return are_odd(by.x, by.rows[by.rows > 0], np.array([by.cost]))


def _scaling(problem: NonlinearSDP, best: SemidefiniteResult | None) -> Scaling:
    point = SemidefiniteConditions(problem, problem.x0 if best is None else best.x)
    y = point.no_multipliers if best is None else point.multipliers(best)
    return point.scaling(point.b if best is None else None, point.dual(y))


def equilibrated(given: NonlinearSDP, best: SemidefiniteResult | None) -> Restated:
    """Restate a problem in the units of the check's second test at the best answer so far."""
    by, m, blocks = _scaling(given, best), given.equations, given.blocks
    x, cost, sizes = powers_of_two(1 / by.x), powers_of_two(1 / by.cost), 1 / positive(by.rows)
    diagonal = powers_of_two(np.sqrt(sizes[m:][blocks.diagonal])) ** 2
    rows = given.row_factors(np.concatenate([powers_of_two(sizes[:m]), diagonal]))

    def multipliers(y: Array, Z: Any, factors: Array) -> tuple[Array, Any]:
        return y * factors[:m], blocks.unpack(blocks.pack("Z", Z) * factors[m:])

    def converted(result: SemidefiniteResult, power: int) -> SemidefiniteResult:
        y, Z = multipliers(result.y, result.Z, (cost * rows) ** power)
        certificate = result.certificate
        if isinstance(certificate, tuple):
            certificate = multipliers(certificate[0], certificate[1], rows**power)
        elif certificate is not None:
            certificate = certificate * x**power
        point = {
            "x": result.x * x**power,
            "y": y,
            "Z": Z,
            "objective": result.objective * cost**power,
        }
        result = replace(result, certificate=certificate, **point)
        return _measured(given, result) if power > 0 else result

    return Restated(_Scaled(given, x, rows, cost), x.__mul__, converted)


def _measured(problem: NonlinearSDP, result: SemidefiniteResult) -> SemidefiniteResult:
    """Return the result with the parts of Phi, which is absolute, in the problem's units."""
    (_, g, X), Z = problem.values(result.x), problem.blocks.pack("Z", result.Z)
    parts: dict[str, Any] = {
        "equation_error": float(norm(g)),
        "eigenvalue_error": largest(np.minimum(eigenvalues(problem.blocks, X), 0)),
        "stationarity": float(norm(problem.derivatives(result.x).lagrangian(result.y, Z))),
        "complementarity": abs(float(X @ Z)),
    }
    size = float(max(norm(result.y), norm(Z)))
    return replace(result, phi=sum(parts.values()), multiplier_size=size, **parts)


class _Scaled(NonlinearSDP):
    """Minimise f(units * x) / cost subject to rows * (g, X)(units * x) in the cones."""

    def __init__(self, given: NonlinearSDP, units: Array, rows: Array, cost: float) -> None:
        m, blocks = given.equations, given.blocks
        of_g, of_A = np.split(rows[:m], [m - given.b.size])
        self._given, self._units, self._rows = given, units, rows[m:]
        self.restated_by = Factors(units, rows, 1 / cost)

        def hessian(x: Array, y: Array, Z: Any) -> Matrix:
            packed = blocks.pack("Z", Z) * rows[m:]
            H = given.known_hessian(x * units, cost * y * rows[:m], cost * packed)
            return scaled(H, units / cost, units)

        functions: dict[str, Any] = {
            "f": lambda x: given.objective(x * units) / cost,
            "X": lambda x: blocks.unpack(given.X_value(x * units) * rows[m:]),
            "g": lambda x: given.g_value(x * units) * of_g,
            "gradient": lambda x: given.f_derivative(x * units) * units / cost,
            "g_jacobian": lambda x: scaled(given.g_derivative(x * units), of_g, units),
            "hessian": hessian,
        }
        if isinstance(f := given.f, Quadratic):
            P = scaled(f.hessian, units / cost, units)
            functions["f"] = Quadratic(P, f.c * units / cost, f.offset / cost)
        if isinstance(given.X, AffineMatrix):
            X = functions["X"] = copy(given.X)
            X.packed_constant = X.packed_constant * rows[m:]
            X.packed_jacobian = scaled(X.packed_jacobian, rows[m:], units)
        kept = {name: new for name, new in functions.items() if getattr(given, name) is not None}
        linear = {"A": scaled(given.A, of_A, units), "b": given.b * of_A}
        super().__init__(x0=given.x0 / units, **kept, **linear)

    def X_derivative(self, x: Array) -> Matrix:
        if self._given.X_jacobian is None:
            return super().X_derivative(x)
        return scaled(self._given.X_derivative(x * self._units), self._rows, self._units)
