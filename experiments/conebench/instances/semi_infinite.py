"""Semi-infinite programs: those of Hayashi's section 4, and three classic linear ones."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from conebench.errors import Skip
from conebench.instances.instance import Instance
from conesolve import Result, SemiInfiniteProgram, attempt, measures, solve, verify
from conesolve.support import Array, largest, require_choice

_PLOTTED = 101
_ROUNDING = 1e-16  # where a logarithmic axis shows no violation
_GRID_LADDER = [2**k + 1 for k in range(18)]
_GRID_VIOLATION = 1e-8
# Clarabel at its fastest on these grids, as in conf/solver/grid_*.yaml.
_FASTEST = {"iterative_refinement_enable": False} | dict.fromkeys(
    ("tol_feas", "tol_gap_abs", "tol_gap_rel"), _GRID_VIOLATION
)


class _Named(NamedTuple):
    """A problem's arguments and its optimum, with the x* and spectral values that were printed."""

    arguments: tuple[Any, ...]
    optimum: float
    x: tuple[float, ...] = ()
    spectral_values: tuple[float, ...] = ()


def _powers(t: Array, count: int) -> Array:
    return np.vander(t, count, increasing=True)


def minimax(
    basis: Callable[[Array], Array], target: Callable[[Array], Array], length: float
) -> tuple[Any, ...]:
    """Return a, b and T of u >= |basis(t) x - target(t)| on [0, length], in the variables (u, x).

    As in the paper, the second side of the absolute value takes a shifted copy of the interval.
    """
    shift = length + 1

    def a(t: Array) -> Array:
        second = t >= shift
        terms = basis(t - shift * second) * (1.0 - 2.0 * second)[:, None]
        return np.column_stack([np.ones(t.size), terms])

    def b(t: Array) -> Array:
        second = t >= shift
        return target(t - shift * second) * (1.0 - 2.0 * second)

    return a, b, [(0, length), (shift, shift + length)]


def _a_4_1(t: Array) -> Array:
    middle = 2 * t - 0.98
    columns = [-((2 * t - 1.13) ** 2) - 1.03, -middle * middle**2, (2 * t - 1.05) ** 2 - 0.9]
    return np.column_stack(columns)


_PROBLEM_4_1 = (_a_4_1, lambda t: -((2 * t - 1.08) ** 2) - 1.1, [(0, 1)], [3])
_PROBLEM_4_2 = (partial(_powers, count=7), lambda t: np.polyval(np.ones(5), t * t), [(0, 1)], [7])
_PROBLEM_4_3 = minimax(partial(_powers, count=7), lambda t: np.sin(5 * np.pi * t / 6), 1)
_OET1 = minimax(lambda t: np.column_stack([t, np.exp(t)]), np.square, 2)
_OET3 = minimax(partial(_powers, count=3), np.sin, 1)

# The optima are from fine grids, solved apart from this library's methods.
_NAMED = {
    "4.1-c1": _Named(([1, 0, 0], *_PROBLEM_4_1), 0.0, (0, 0, 0), (0, 0)),
    "4.1-c2": _Named(
        ([-0.88, 0.23, -0.98], *_PROBLEM_4_1), -1.161946, (0.747, -0.654, 0.361), (0, 1.495)
    ),
    "4.1-c3": _Named(
        ([-0.79, -0.35, -0.03], *_PROBLEM_4_1), -0.845870, (1.019, 0.118, -0.020), (0.900, 1.139)
    ),
    "4.2": _Named((1 / np.arange(1, 8), *_PROBLEM_4_2), 2.263933, (), (0, 3.275)),
    "4.3": _Named((np.eye(8)[0], *_PROBLEM_4_3, [8]), 0.451409, (), (0, 0.903)),
    "TFI2": _Named(
        ([1, 1 / 2, 1 / 3], partial(_powers, count=3), np.tan, [(0, 1)], [], 3), 0.6490421
    ),
    "OET1": _Named((np.eye(3)[0], *_OET1, [], 3), 0.5382453),
    "OET3": _Named((np.eye(4)[0], *_OET3, [], 4), 0.0045051),
}


class _WithGrid(SemiInfiniteProgram):
    """A problem that knows its `coarsest_grid`, so that finding it is no part of a timed solve."""

    grid_points: int


def named_sip(rng: np.random.Generator, problem: str, find_grid: bool = False) -> Instance:
    """Return a named problem, and n + 1 random index points to start from.

    Parameters
    ----------
    problem
        ``4.1-c1``, ``4.1-c2``, ``4.1-c3``, ``4.2``, ``4.3``, ``TFI2``, ``OET1`` or ``OET3``.
    find_grid
        Whether to prepare the problem for the solver `on_coarsest_grid`.
    """
    name = str(problem)  # on a command line, 4.2 is a number
    require_choice("problem", name, _NAMED)
    named = _NAMED[name]
    program = (_WithGrid if find_grid else SemiInfiniteProgram)(*named.arguments)
    if isinstance(program, _WithGrid):
        program.grid_points = coarsest_grid(name)
    return Instance(
        program,
        start=program.domain.outward(program.domain.draw(rng, program.size + 1)),
        optimum=named.optimum,
        error_per_tol=10,
        measures=partial(_measures, program, named),
        series=lambda result: _slack_series(program, result) | _steps_series(program, result),
    )


@cache
def coarsest_grid(name: str) -> int:
    """Return the least of 2, 3, 5, 9, ... points per interval that the check finds feasible."""
    program = SemiInfiniteProgram(*_NAMED[name].arguments)
    for points in _GRID_LADDER:
        found = solve(program, "uniform_grid", points=points, settings=_FASTEST)
        if verify(program, found).residuals.get("violation", np.nan) <= _GRID_VIOLATION:
            break
    return points


def on_coarsest_grid(problem: SemiInfiniteProgram, tol: float, time_limit: float) -> Any:
    """Run `uniform_grid` on the problem's `coarsest_grid`."""
    if not isinstance(problem, _WithGrid):
        raise Skip("this solver needs an instance of named_sip with find_grid: true")
    options: dict[str, Any] = {"points": problem.grid_points, "settings": _FASTEST}
    return attempt(problem, "uniform_grid", tol=tol, time_limit=time_limit, **options)


def true_violation(program: SemiInfiniteProgram, result: Result) -> float:
    """Return the violation over all of T that the check finds, also for an unverified result."""
    return measures(program, result).get("primal_abs", np.nan)


def _measures(program: SemiInfiniteProgram, named: _Named, result: Any) -> dict[str, float]:
    found = {"true_violation": true_violation(program, result)}
    if named.spectral_values:
        spectral = program.cone.spectral_values(result.x)[:, 0].round(12) + 0.0  # not -0.0
        misses = [*(spectral - named.spectral_values), *(result.x[: len(named.x)] - named.x)]
        found["lambda_1"], found["lambda_2"] = spectral
        found["off_print"] = largest(np.array(misses))
    return found


def _steps_series(program: SemiInfiniteProgram, result: Any) -> dict[str, dict[str, Any]]:
    """Return the violation at each subproblem's solution, and along a Newton finish."""
    path = getattr(result, "newton_path", None)
    rounds = [row.get("violation", np.nan) for row in result.history]
    steps = [] if path is None else [true_violation(program, replace(result, x=x)) for x in path]
    if steps:  # the history's last row is Newton's answer, not the point that it started from
        rounds[-1] = steps[0]
    first = {"exchange": (0, rounds), "newton": (len(rounds) - 1, steps)}
    return {
        name: {"iteration": start + np.arange(len(v)), "violation": np.maximum(v, _ROUNDING)}
        for name, (start, v) in first.items()
        if v
    }


def _slack_series(program: SemiInfiniteProgram, result: Any) -> dict[str, dict[str, Any]]:
    def slack(t: Array) -> Array:
        A, b = program.evaluate(t[:, None])
        return A @ result.x - b

    t = program.domain.grid(_PLOTTED)[1][:, 0]
    gaps = np.arange(_PLOTTED, t.size, _PLOTTED)
    active = getattr(result, "active_indices", t[:0])
    if active.size > 2 * program.size:  # a grid has a multiplier at every point
        active = t[:0]
    return {
        "slack": {"t": np.insert(t, gaps, np.nan), "slack": np.insert(slack(t), gaps, np.nan)},
        "active": {"t": active, "slack": slack(active)},
    }
