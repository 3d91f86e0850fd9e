"""What the families' checks share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import inf, isnan
from typing import Any

import numpy as np

from conesolve.compiled import kernel
from conesolve.core.arrays import EPS, Array, largest, positive
from conesolve.core.result import Check, Problem, R, Result, Status
from conesolve.core.run import as_solved
from conesolve.core.units import LOOSE

CLAIMS = frozenset({Status.SOLVED, Status.INFEASIBLE, Status.UNBOUNDED})
"""The statuses that state something about the problem, and so need the check's consent."""

_CUTOFFS = (0.0, 1e-13, 1e-10, 1e-8, 1e-6)  # below which a certificate's entries may be noise
_UNFIT = "shape_of_"


class Misshapen(Exception):
    """Raised within a check, with the names of the fields that are missing or unfit."""


@dataclass(frozen=True)
class Verifier:
    """A family's check: its default `tol`, and the residuals of an answer or its certificate."""

    residuals: Callable[[Any, Any], Mapping[str, float]]
    tol: float = 1e-8

    def __call__(self, problem: Problem[Result], result: Result, tol: float | None = None) -> Check:
        """Check `result` at `tol`, which defaults to that of its solve."""
        try:
            with np.errstate(all="ignore"):
                residuals = {name: float(r) for name, r in self.residuals(problem, result).items()}
        except Misshapen as fault:
            residuals = dict.fromkeys(("shape", *(_UNFIT + name for name in fault.args)), inf)
        return Check(residuals, tol or (self.tol if isnan(result.tol) else result.tol))


def certify(result: R, check: Check) -> R:
    """Return `result` with the residual of `check` and a status that the check supports."""
    status, message = Status(result.status), result.message
    if status in CLAIMS and not check.passed:
        message = f"{result.method or 'The method'} reported {status}, but {_fault(check)}"
        status = Status.INACCURATE
    elif status is Status.INACCURATE and check.passed:
        return certify(as_solved(result), check)
    judged = replace(result, status=status, message=message, residual=check.residual, tol=check.tol)
    return judged._without_refuted(check)


def _fault(check: Check) -> str:
    if unfit := [k.removeprefix(_UNFIT) for k in check.residuals if k.startswith(_UNFIT)]:
        names = " and ".join(unfit) + (" is" if len(unfit) == 1 else " are")
        return f"its {names} missing, of the wrong shape or not finite."
    failing = ", ".join(f"{k} {r:.1e}" for k, r in check.residuals.items() if not r <= check.tol)
    return f"the check fails at {check.tol:g} ({failing})."


@kernel("checks")
def finite_vector(value: Any, size: int) -> Array | None:
    """Return `value` if it is a finite vector of that size."""
    try:
        vector = np.asarray(value, float)
    except (TypeError, ValueError):
        return None
    return vector if vector.shape == (size,) and np.isfinite(vector).all() else None


def vectors(result: Result, **sizes: int) -> list[Array]:
    """Return those fields of a result, or raise `Misshapen` with the names of the unfit ones."""
    found = [finite_vector(getattr(result, name, None), size) for name, size in sizes.items()]
    if unfit := [name for name, vector in zip(sizes, found, strict=True) if vector is None]:
        raise Misshapen(*unfit)
    return found  # type: ignore[return-value]


def objective_error(
    result: Result, objective: float, size: float = 1.0, offset: float = 0.0
) -> float:
    """Return how far the objective that a result reports, if any, is from the true one.

    The error counts against `size`, with room for the rounding of a large `offset`.
    """
    error = 0.0 if isnan(result.objective) else abs(result.objective - objective)
    return error / (size + LOOSE**3 * abs(offset))


def beyond_rounding(errors: Array, terms: Array) -> Array:
    """Return errors with little weight on the part that is the rounding of their terms."""
    return np.maximum(errors - 4 * EPS * terms, LOOSE * errors)


def net_gain(weights: Array, values: Array, ulps: float = 4) -> float:
    """Return weights'values, less that many roundings of its terms. A certificate's must be > 0."""
    return float(weights @ values) - ulps * EPS * float(np.abs(weights) @ np.abs(values))


def uncancelled(left: Array, terms: Array) -> float:
    """Return a certificate's largest entrywise residual over its terms, times LOOSE squared."""
    return LOOSE**2 * largest(left / positive(terms))


def least_error(error: Callable[[Array], float], certificate: Array, weights: Array) -> float:
    """Return the certificate's least error, with ever more of its smallest entries set to zero."""
    certificate = certificate / (largest(certificate) or 1.0)
    sizes = np.abs(certificate) * weights
    return min(error(certificate * (sizes >= cutoff * largest(sizes))) for cutoff in _CUTOFFS)
