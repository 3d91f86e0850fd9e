"""What a generator returns."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import inf, isinf, nan
from typing import Any

from conesolve import ProblemFile, Result, Status, from_cvxpy


@dataclass(frozen=True)
class Instance:
    """A problem, with what the harness needs to judge and describe an answer to it.

    A generator that has only a problem may return that instead.

    Attributes
    ----------
    problem
        A `conesolve` problem, or anything else if there is a `check`. A `ProblemFile` or a CVXPY
        model is replaced by its problem.
    start
        The start point that every solver is offered.
    optimum
        The optimal value, if known: inf if there is no feasible point, -inf if there is no bound.
        A finite one is in the sense of the file or the model.
    optimum_tol
        An answer is not verified if its objective is off by more than this times
        max(1, |optimum|).
    confirm
        A further check of a result that the family's check has passed.
    measures
        Maps a result to more columns of its trial. Names of times end in ``_s``.
    series
        Maps a result to named tables for figures, each a mapping of columns of equal length.
    check
        Maps a result to named residuals, whose absolute values are held to `tol`. It takes the
        place of the family's check.
    error_per_tol
        Under a loose `tol`, the objective may be off by this times `tol` if that is more.
    maximize
        Whether `optimum` and the column `objective` are the negative of the problem's objective.
        It is set for a file or a model that maximises.
    """

    problem: Any
    start: Any = None
    optimum: float | None = None
    optimum_tol: float = 1e-6
    confirm: Callable[[Any], bool] | None = None
    measures: Callable[[Any], Mapping[str, Any]] | None = None
    series: Callable[[Any], Mapping[str, Mapping[str, Any]]] | None = None
    check: Callable[[Any], Mapping[str, Any]] | None = None
    error_per_tol: float = field(default=0.0, kw_only=True)
    maximize: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        source = self.problem
        if self.check is None and _is_cvxpy(source):
            source = from_cvxpy(source)
        if isinstance(source, ProblemFile):
            object.__setattr__(self, "problem", source.problem)
            object.__setattr__(self, "maximize", source.maximize)

    def objective(self, result: Result) -> float:
        """Return a result's objective in the sense in which the problem was stated."""
        return float(0.0 - result.objective if self.maximize else result.objective)

    def error(self, result: Result) -> float:
        """Return the objective's error, relative to max(1, |optimum|). NaN if that is not known."""
        if self.optimum is None:
            return nan
        verdicts = {Status.INFEASIBLE: inf, Status.UNBOUNDED: -inf}
        found = verdicts.get(result.status, self.objective(result))
        if isinf(self.optimum):
            return 0.0 if found == self.optimum else inf
        return float(abs(found - self.optimum) / max(1.0, abs(self.optimum)))


def _is_cvxpy(problem: Any) -> bool:
    return isinstance(problem, getattr(sys.modules.get("cvxpy"), "Problem", ()))
