"""The verdict on a solver's answer. What can be computed is not taken on its word."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf, isinf, nan
from typing import Any, NamedTuple

import numpy as np

from conebench.instances.instance import Instance
from conesolve import Check, InvalidProblem, Result, Status, certify, solve, verify
from conesolve.support import CLAIMS, kind_of

VERIFIED, INACCURATE = "verified", "inaccurate"
NOT_CHECKABLE, FALSE_CLAIM = "not checkable", "false claim"

_SENTENCES = {
    INACCURATE: "The answer is inaccurate.",
    NOT_CHECKABLE: "The answer is not checkable.",
    FALSE_CLAIM: "That is a false claim.",
}
_FAR_OFF = 1e3  # times tol, beyond which a miss is a false claim
_SECOND_OPINION_S = 1.0
_OWN_CHECK_TOL = 1e-8
_NO_POINT = (Status.INFEASIBLE, Status.UNBOUNDED)


class Verdict(NamedTuple):
    """A result as the check leaves it, its distance from the optimum, and why it is refused.

    `word` is one of the four above, or empty if the solver claimed nothing.
    """

    result: Result
    word: str
    error: float
    message: str
    residuals: Mapping[str, float]

    @property
    def verified(self) -> bool:
        """Whether the answer counts."""
        return self.word == VERIFIED


def default_tol(instance: Instance) -> float:
    """Return the tolerance of the problem's family."""
    try:
        return kind_of(instance.problem).verify.tol
    except InvalidProblem as error:
        if instance.check is None:
            raise TypeError(f"{error}. Any other needs Instance(problem, check=...)") from None
        return _OWN_CHECK_TOL


def checked(instance: Instance, claim: Any, tol: float, criterion: str = "strict") -> Check:
    """Return the residuals of what a solver returned, under the instance's own check if any."""
    if not isinstance(claim, Result):
        raise TypeError(f"a solver must return a conesolve.Result, not {type(claim).__name__}")
    if instance.check is None:
        return verify(instance.problem, claim, tol, criterion)  # it refutes a wrong objective
    return Check(_own_residuals(instance, _with_objective(instance.problem, claim)), tol)


def judge(
    instance: Instance,
    claim: Any,
    tol: float,
    criterion: str = "strict",
    *,
    check: Check | None = None,
    solves: bool = True,
) -> Verdict:
    """Hold what a solver returned against the check, the known optimum and `confirm`.

    `check` is what `checked` returns, for a caller that has it already. Without `solves`, no
    second opinion is sought on a refused claim that there is no optimum.
    """
    check = checked(instance, claim, tol, criterion) if check is None else check
    claim = _with_objective(instance.problem, claim)
    result = certify(claim, check)
    error = instance.error(result)
    if result.status in CLAIMS:
        refutation = _refutation(instance, result, tol)
        refuted = FALSE_CLAIM if claim.status in CLAIMS else INACCURATE
        word = refuted if refutation else VERIFIED
        message = refutation and f"The check passes, but {refutation}. {_SENTENCES[word]}"
    elif claim.status in CLAIMS:
        # No solver claims an absolute error, which large data alone can make large.
        shown = checked(instance, claim, tol, "relative") if criterion == "absolute" else check
        word = _word_for_miss(instance, claim, shown, solves)
        message = f"{result.message} {_SENTENCES[word]}"
    else:
        word, message = "", result.message
    return Verdict(result, word, error, message, check.residuals)


def _refutation(instance: Instance, result: Result, tol: float) -> str:
    error, allowed = instance.error(result), max(instance.optimum_tol, instance.error_per_tol * tol)
    if instance.optimum is not None and not error <= allowed:
        return f"the error against the known optimum is {error:.1e}"
    if instance.confirm is not None and not instance.confirm(result):
        return "the instance's known answer or own test refutes it"
    return ""


def _word_for_miss(instance: Instance, claim: Result, check: Check, solves: bool) -> str:
    """Name a claim that the check refuses. It is called false only if something shows that."""
    far, residual = _FAR_OFF * check.tol, check.residual
    if claim.status in _NO_POINT:
        truth = _true_status(instance) if solves or instance.optimum is not None else None
        has_proof = instance.check is None and getattr(claim, "certificate", None) is not None
        if truth != claim.status and (truth is not None or (has_proof and residual > far)):
            return FALSE_CLAIM
        return INACCURATE if has_proof else NOT_CHECKABLE
    if instance.error(claim) > far and _refutation(instance, replace(claim, tol=far), check.tol):
        return FALSE_CLAIM
    lacks_a_part = instance.check is None and "shape" in check.residuals
    if lacks_a_part and "shape_of_x" not in check.residuals:
        return NOT_CHECKABLE
    return FALSE_CLAIM if residual > far else INACCURATE


def _true_status(instance: Instance) -> Status | None:
    """Return which claim is right, by the known optimum or else by a brief checked solve."""
    if instance.optimum is not None:
        return {inf: Status.INFEASIBLE, -inf: Status.UNBOUNDED}.get(instance.optimum, Status.SOLVED)
    try:
        status = solve(instance.problem, time_limit=_SECOND_OPINION_S).status
    except InvalidProblem:  # it is not one of the library's
        return None
    return status if status in CLAIMS else None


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
