"""The verdict on a solver's answer. What can be computed is not taken on its word."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf, isinf, nan
from typing import Any, NamedTuple

import numpy as np

from conebench.instances.instance import Instance
from conesolve import Check, InvalidProblem, Result, Status, certify, verify
from conesolve.support import CLAIMS, kind_of

_OWN_CHECK_TOL = 1e-8
_NO_POINT = (Status.INFEASIBLE, Status.UNBOUNDED)


class Verdict(NamedTuple):
    """A result as the check leaves it, its distance from the optimum, and why it is refused."""

    result: Result
    verified: bool
    error: float
    message: str
    residuals: Mapping[str, float]


def default_tol(instance: Instance) -> float:
    """Return the tolerance of the problem's family."""
    try:
        return kind_of(instance.problem).verify.tol
    except InvalidProblem as error:
        if instance.check is None:
            raise TypeError(f"{error}. Any other needs Instance(problem, check=...)") from None
        return _OWN_CHECK_TOL


def judge(instance: Instance, claim: Any, tol: float) -> Verdict:
    """Hold what a solver returned against the check, the known optimum and `confirm`."""
    if not isinstance(claim, Result):
        raise TypeError(f"a solver must return a conesolve.Result, not {type(claim).__name__}")
    if instance.check is None:
        check = verify(instance.problem, claim, tol)  # it refutes a wrong objective
        claim = _with_objective(instance.problem, claim)
    else:
        claim = _with_objective(instance.problem, claim)
        check = Check(_own_residuals(instance, claim), tol)
    result = certify(claim, check)
    error, refusal = instance.error(result), ""
    if result.status not in CLAIMS:
        return Verdict(result, False, error, result.message, check.residuals)
    allowed = max(instance.optimum_tol, instance.error_per_tol * tol)
    if instance.optimum is not None and not error <= allowed:
        refusal = f"The check passes, but the error against the known optimum is {error:.1e}."
    elif instance.confirm is not None and not instance.confirm(result):
        refusal = "The check passes, but the instance's known answer or own test refutes it."
    return Verdict(result, not refusal, error, refusal, check.residuals)


def _with_objective(problem: Any, claim: Result) -> Result:
    """Put in the objective at the result's point, if the problem has one."""
    objective = getattr(problem, "objective", None)
    if not callable(objective) or claim.status in _NO_POINT:
        return claim
    point = np.asarray(claim.x) if isinstance(claim.x, list | tuple) else claim.x
    try:
        with np.errstate(all="ignore"):
            return replace(claim, objective=float(objective(point)))
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return replace(claim, objective=nan)  # there is no point, or it is outside the domain


def _own_residuals(instance: Instance, claim: Result) -> dict[str, float]:
    if claim.status in _NO_POINT:  # no residual of a point can support that
        known = instance.optimum is not None and isinf(instance.optimum)
        return {"known optimum": instance.error(claim) if known else inf}
    assert instance.check is not None
    residuals = instance.check(claim)
    if not isinstance(residuals, Mapping) or not residuals:
        raise TypeError(f"check must return named residuals, as in {{'gap': 0.0}}: {residuals!r}")
    for name, value in residuals.items():
        if np.asarray(value).dtype == bool:
            raise TypeError(f"the residual {name!r} must be a number, where 0 is exact")
    return {str(k): float(np.abs(value).max(initial=0.0)) for k, value in residuals.items()}
