"""A method as a value that can be run, and a problem class with its check and its methods."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from importlib.util import find_spec
from math import inf
from time import perf_counter
from typing import Any, Generic

import numpy as np
from numpy.typing import ArrayLike

from conesolve.core.checking import Verifier
from conesolve.core.deadline import Deadline, TimeUp
from conesolve.core.errors import InvalidProblem, MissingPeer, unknown_name
from conesolve.core.inputs import as_count, as_number, require_callable
from conesolve.core.result import Problem, R, Result, amended
from conesolve.core.run import Callback, Run


@dataclass(frozen=True)
class NoSettings:
    """The settings of a method that has none."""


@dataclass(frozen=True)
class Method(Generic[R]):
    """A named way to solve one kind of problem.

    Attributes
    ----------
    function
        Called as ``function(problem, settings, run)``.
    settings
        A frozen dataclass whose fields are the method's options.
    max_iter
        The default limit on outer iterations.
    requires
        The module of an optional package that the method needs.
    uses
        Other optional modules whose presence or version can change its answers.
    programs
        Returns the version of each external program that it runs, or raises `MissingPeer`.
    """

    name: str
    function: Callable[[Any, Any, Run], R]
    settings: type = NoSettings
    max_iter: int = 100
    requires: str | None = None
    uses: tuple[str, ...] = ()
    programs: Callable[[], dict[str, str]] = dict

    def configure(self, options: Mapping[str, object]) -> Any:
        """Build the settings from `options`, refusing unknown names and bad values."""
        if not options:
            return self._defaults
        known = [field.name for field in fields(self.settings)]
        for name in options:
            if name not in known:
                raise InvalidProblem(unknown_name(f"option of {self.name}", name, known))
        return self.settings(**options)

    @cached_property
    def _defaults(self) -> Any:
        return self.settings()

    def require_installed(self) -> None:
        """Raise `MissingPeer` if the method's optional package is absent."""
        if self.requires is not None and find_spec(self.requires) is None:
            raise MissingPeer(
                f"{self.name} needs the package {self.requires}, which the extra 'peers' installs"
            )

    def attempt(
        self,
        problem: Problem[Result],
        tol: float,
        *,
        max_iter: int | None = None,
        time_limit: float | None = None,
        start: object = None,
        callback: Callback | None = None,
        **options: Any,
    ) -> R:
        """Run the method with the arguments of `solve`, and return its own claim, unchecked."""
        require_callable("callback", callback, optional=True)
        run = Run(
            tol=as_number("tol", tol, above=0),
            max_iter=self.max_iter if max_iter is None else as_count("max_iter", max_iter),
            start=start,
            callback=callback,
            deadline=perf_counter() + _seconds(time_limit),
        )
        # Methods meet overflow at trial points as a matter of course, and test for it themselves.
        with np.errstate(all="ignore"):
            return self.call(problem, options, run)

    def call(self, problem: Problem[Result], options: Mapping[str, object], run: Run) -> R:
        """Run the method within a solve whose arguments have been checked."""
        self.require_installed()
        try:
            with Deadline(run.deadline):
                result = self.function(problem, self.configure(options), run)
        except TimeUp:
            result = run.abandoned(problem)
        method = result.method or self.name
        return amended(result, method=method, route=result.route or (method,), tol=run.tol)


class Kind:
    """A problem class with its check and its methods.

    `derivative_errors` maps a problem and a point, or None for one of its own choice, to the
    relative error of each derivative that the user supplied.
    """

    def __init__(
        self,
        problem: type[Problem[Result]],
        verify: Verifier,
        methods: tuple[Method[Any], ...],
        derivative_errors: Callable[[Any, ArrayLike | None], Mapping[str, float]] | None = None,
    ) -> None:
        self.problem, self.verify, self.derivative_errors = problem, verify, derivative_errors
        self.methods = {method.name: method for method in methods}


def _seconds(time_limit: float | None) -> float:
    if time_limit is None or time_limit == inf:
        return inf
    return 0.0 if time_limit == 0 else as_number("time_limit", time_limit, above=0)
