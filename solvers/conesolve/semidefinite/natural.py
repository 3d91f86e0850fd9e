"""A semidefinite program in the units that the check finds in its data."""

from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.linalg import norm

from conesolve.core.arrays import Array, Matrix, largest
from conesolve.core.functions import Quadratic
from conesolve.core.restating import Restated, are_odd, powers_of_two
from conesolve.core.units import Units
from conesolve.linalg.operators import scaled
from conesolve.semidefinite.matrices.affine import AffineMatrix
from conesolve.semidefinite.matrices.spectrum import eigenvalues
from conesolve.semidefinite.problems import Factors, NonlinearSDP, SemidefiniteResult
from conesolve.semidefinite.units import linearized, units_at


def has_odd_units(problem: NonlinearSDP) -> bool:
    """Say whether the objective, or typical variables or rows, are far from 1 in size."""
    units = _units(problem)
    return are_odd(units.x, units.rows, np.array([units.typical]))


def _units(problem: NonlinearSDP) -> Units:
    return units_at(problem, linearized(problem, problem.x0))


def in_own_units(given: NonlinearSDP) -> Restated:
    """Restate a problem so that it is the same whatever units it was written in."""
    units, m, blocks = _units(given), given.equations, given.blocks
    x, cost = powers_of_two(units.x), powers_of_two(units.typical)
    diagonal = powers_of_two(np.sqrt(units.rows[m:][blocks.diagonal])) ** 2
    rows = given.row_factors(np.concatenate([powers_of_two(units.rows[:m]), diagonal]))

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
    at, m, Z = linearized(problem, result.x), problem.equations, problem.blocks.pack("Z", result.Z)
    parts: dict[str, Any] = {
        "equation_error": float(norm(at.values[:m])),
        "eigenvalue_error": largest(np.minimum(eigenvalues(problem.blocks, at.values[m:]), 0)),
        "stationarity": float(norm(at.gradient - at.jacobian.T @ np.append(result.y, Z))),
        "complementarity": abs(float(at.values[m:] @ Z)),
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
