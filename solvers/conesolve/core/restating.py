"""Methods run on a problem that is restated in other units, with their answers taken back."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from conesolve.core.arrays import Array, Operator, largest
from conesolve.core.result import Result, Status
from conesolve.core.run import Run
from conesolve.core.stages import Stage


class Restated(NamedTuple):
    """An equivalent problem.

    Attributes
    ----------
    point
        Takes its x to the original's.
    converted
        Takes a result to the original with the power 1, and from it with the power -1.
    """

    problem: Any
    point: Operator
    converted: Callable[[Any, int], Any]


Restate = Callable[[Any, Any], Restated]
"""Restates a problem, given the best result so far or None."""


def powers_of_two(units: Any) -> Any:
    """Round units so that scaling by them is exact."""
    return np.exp2(np.round(np.log2(np.clip(units, 1e-100, 1e100))))


def by_factors(
    problem: Any, fields: Mapping[str, Any], certificates: Mapping[Status, Array] | None = None
) -> Restated:
    """Describe a restatement that multiplies those fields of a result, and each certificate."""

    def converted(result: Any, power: int) -> Any:
        changes = {name: getattr(result, name) * factor**power for name, factor in fields.items()}
        if certificates and result.certificate is not None:
            certificate = result.certificate * certificates[result.status] ** power
            changes["certificate"] = certificate / (largest(certificate) or 1.0)
        return replace(result, **changes)

    return Restated(problem, fields["x"].__mul__, converted)


def restated(stages: Iterable[Stage], restate: Restate, margin: float = 1.0) -> Iterator[Stage]:
    """Yield the stages for the problem as restated at the best answer so far.

    They aim at `margin` times the tolerance, since the problem as given must pass the check too.
    """
    for stage in stages:
        method = replace(stage.method, function=partial(_turn, restate, stage, margin))
        yield stage._replace(method=method, checks=False, refines=True, prefix="equilibrated ")


def solved_as(form: Restated, solve: Callable[[Any, Run], Any], run: Run, start: object) -> Any:
    """Continue `run` on the restated problem from `start`, and take the result back."""

    def relay(row: Mapping[str, Any]) -> object:
        return run.callback and run.callback({**row, "x": form.point(row["x"])})

    inner = replace(run, start=start, callback=relay if run.callback else None)
    return form.converted(solve(form.problem, inner), 1)


def _turn(
    restate: Restate, stage: Stage, margin: float, problem: Any, settings: Any, run: Run
) -> Any:
    # The caller's start has had its turn. A stage's own is meant for the new units.
    best = run.start if isinstance(run.start, Result) and run.start.method else None
    form = restate(problem, best)
    start = form.converted(best, -1) if best and stage.refines else stage.start
    run = replace(run, tol=margin * run.tol)
    return solved_as(form, lambda new, own: stage.method.function(new, settings, own), run, start)
