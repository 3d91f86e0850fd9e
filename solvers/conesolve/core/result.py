"""What a solve and a check return."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from math import inf, isnan, nan
from typing import Any, Generic, Self, TypeVar

from conesolve.core.arrays import Array


class Status(StrEnum):
    """How a solve ended."""

    SOLVED = "solved"
    """The family's check passes at `tol` on the original, unscaled problem."""
    INACCURATE = "inaccurate"
    """The method stopped by its own rule, but the check does not confirm its answer."""
    INFEASIBLE = "infeasible"
    """No point meets the constraints. For nonlinear ones in an SDP, no point near `x` does."""
    UNBOUNDED = "unbounded"
    """The objective has no lower bound."""
    ITERATION_LIMIT = "iteration_limit"
    """`max_iter` or another limit on work was reached, or the callback asked to stop."""
    TIME_LIMIT = "time_limit"
    """`time_limit` was reached."""
    NUMERICAL_ERROR = "numerical_error"
    """The method could not go on. The message says why."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """The outcome of a solve. Each family's subclass adds its multipliers and measures.

    Attributes
    ----------
    status, message
        How the solve ended, and the same in words with what to try next.
    method
        The method that ran, also when `auto` chose it.
    route
        The stages that ran, in order: the method itself, or those that `auto` tried.
    x
        The solution, or the best point found.
    objective
        The objective at `x`. NaN for a problem that has none.
    residual
        The largest residual of the family's check.
    tol
        The tolerance that was asked for.
    iterations, inner_iterations
        Outer iterations, and the steps of the inner method summed over them.
    history
        One mapping of named measures per iterate, the start point first.
    overhead_s
        For a solver that runs another program: the CPU seconds of the call that went into starting
        it and passing files. A benchmark takes them off the time that it measures.
    """

    status: Status
    x: Array
    message: str = ""
    method: str = ""
    route: tuple[str, ...] = ()
    objective: float = nan
    residual: float = nan
    tol: float = nan
    iterations: int = 0
    inner_iterations: int = 0
    history: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)
    overhead_s: float = field(default=0.0, repr=False)

    def _without_refuted(self, check: "Check") -> Self:
        """Withdraw whatever the result states beyond its status, and `check` shows to be false."""
        return self


R = TypeVar("R", bound=Result)
_Answer = TypeVar("_Answer", bound=Result, covariant=True)


def amended(result: R, **changes: Any) -> R:
    """Do what `dataclasses.replace` does to one of our results, in a fifth of its time."""
    copy = object.__new__(type(result))
    vars(copy).update(vars(result), **changes)
    return copy


class Problem(Generic[_Answer]):
    """Base of the problem classes. Its parameter is the type that `solve` returns for each."""

    def _unfinished(self, x: Array | None) -> _Answer:
        """Return the result of a solve that `TimeUp` ended at x, or before its first iterate."""
        raise NotImplementedError


@dataclass(frozen=True)
class Check:
    """The residuals of an answer, computed from the problem's data alone.

    For a result that says `infeasible` or `unbounded` they are those of its certificate.

    Attributes
    ----------
    residuals
        Each condition's violation by name. Zero is exact.
    tol
        The largest residual that passes.
    """

    residuals: Mapping[str, float]
    tol: float

    @property
    def residual(self) -> float:
        """The largest residual. NaN counts as infinite."""
        return max((inf if isnan(r) else float(r) for r in self.residuals.values()), default=inf)

    @property
    def passed(self) -> bool:
        """Whether every residual is at most `tol`."""
        return self.residual <= self.tol

    def __bool__(self) -> bool:
        return self.passed
