"""How a check is called, and what its verdict does to a result. The rule is in `checks`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import inf, isnan
from typing import Any

import numpy as np

from conesolve.core.arrays import Array, largest
from conesolve.core.deadline import TimeUp
from conesolve.core.result import Check, Problem, R, Result, Status
from conesolve.core.run import as_solved

CLAIMS = frozenset({Status.SOLVED, Status.INFEASIBLE, Status.UNBOUNDED})
"""The statuses that state something about the problem, and so need the check's consent."""

CRITERIA = ("strict", "relative", "absolute")
"""What a check may ask for: both tests, the one as given, or the absolute measures."""

MEASURES = (
    *(f"{name}_{kind}" for kind in ("abs", "rel") for name in ("primal", "dual", "gap")),
    *(f"dimacs_{number}" for number in range(1, 7)),
    "fclib_error",
)
"""The names of the standard measures."""

_UNFIT = "shape_of_"


class Misshapen(Exception):
    """Raised within a check, with the names of the fields that are missing or unfit."""

    @property
    def residuals(self) -> dict[str, float]:
        """The infinite residuals that name them."""
        return dict.fromkeys(("shape", *(_UNFIT + name for name in self.args)), inf)


@dataclass(frozen=True)
class Verifier:
    """A family's check.

    Attributes
    ----------
    residuals
        Maps a problem, a result, `tol` and a criterion to the residuals of the answer or of its
        certificate.
    measures
        Maps a problem and a result to the standard measures.
    tol
        The family's default.
    """

    residuals: Callable[[Any, Any, float, str], Mapping[str, float]]
    measures: Callable[[Any, Any], Mapping[str, float]]
    tol: float = 1e-8

    def __call__(
        self,
        problem: Problem[Result],
        result: Result,
        tol: float | None = None,
        criterion: str = "strict",
    ) -> Check:
        """Check `result` at `tol`, which defaults to that of its solve."""
        tol = tol or (self.tol if isnan(result.tol) else result.tol)
        try:
            with np.errstate(all="ignore"):
                found = self.residuals(problem, result, tol, criterion)
        except Misshapen as fault:
            found = fault.residuals
        except TimeUp:
            found = {"unchecked": inf}
        return Check({name: float(residual) for name, residual in found.items()}, tol)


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


def finite_vector(value: Any, size: int) -> Array | None:
    """Return `value` if it is a finite vector of that size."""
    try:
        vector = np.asarray(value, float)
    except (TypeError, ValueError):
        return None
    return vector if vector.shape == (size,) and largest(vector) < inf else None


def vectors(result: object, **sizes: int) -> list[Array]:
    """Return those fields of a result, or raise `Misshapen` with the names of the unfit ones."""
    found = [finite_vector(getattr(result, name, None), size) for name, size in sizes.items()]
    if unfit := [name for name, vector in zip(sizes, found, strict=True) if vector is None]:
        raise Misshapen(*unfit)
    return found  # type: ignore[return-value]
