"""The command `conebench solve`. For a library method it loads neither Hydra nor pandas."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import replace
from functools import partial
from math import inf, isfinite
from pathlib import Path
from time import perf_counter
from typing import Any

import conesolve
from conebench.commands import add_config_dir
from conebench.errors import Skip, UsageError
from conebench.instances.instance import Instance
from conebench.running.judging import default_tol, judge
from conesolve import ProblemFile, Result, Status
from conesolve.support import CLAIMS, kind_of

_MOST_SHOWN = 10


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments."""
    add_config_dir(parser)
    parser.add_argument("file", metavar="FILE")
    parser.add_argument(
        "--solver",
        default="auto",
        metavar="NAME",
        help="a method (default: auto), a solver's config, or module.function",
    )
    parser.add_argument("--tol", type=float, help="the largest residual that the check accepts")
    parser.add_argument("--time-limit", type=float, metavar="S", help="the limit in seconds")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def main(arguments: Namespace) -> int:
    """Solve the problem in a file, print the answer, and return 0 if it is solved or else 1."""
    try:
        source = conesolve.read_file(arguments.file)
        solver = _solver(source.problem, arguments)
        started = perf_counter()
        result = solver()
    except MemoryError:
        sys.stderr.write("conebench: the problem needs more memory than is free\n")
        return 1
    except _SolverFailed as failure:
        sys.stderr.write(f"{failure}\n")
        return 1
    answer = _answer(source, result, perf_counter() - started)
    text = json.dumps(answer, allow_nan=False) if arguments.json else _listing(source, answer)
    encoding = sys.stdout.encoding or "utf-8"
    sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding) + "\n")
    return int(result.status is not Status.SOLVED)


class _SolverFailed(Exception):
    """A user's solver raised an exception. The text is its traceback."""


def _solver(problem: Any, arguments: Namespace) -> Callable[[], Result]:
    """Return the call that solves and checks, with its imports done."""
    name, limits = arguments.solver, {"tol": arguments.tol, "time_limit": arguments.time_limit}
    if arguments.config_dir is None and name in kind_of(problem).methods:
        return partial(conesolve.solve, problem, name, **limits)

    from conebench.config.compose import define_solver, solver_files
    from conebench.config.folders import config_folders
    from conebench.running.functions import import_from

    with config_folders(arguments.config_dir) as folders:
        import_from(folders.code or (str(Path.cwd()),))
        as_path = {name: {"function": name}} if "." in name or ":" in name else {}
        definition = define_solver(name, solver_files([name], folders) or as_path, folders)
    if definition.command is not None:
        from conebench.running.functions import pickled
        from conebench.running.program import program_of

        program = program_of(name, definition, Path(folders.code[0] if folders.code else "."))
        return _own_solver(problem, name, pickled(program), definition.options, **limits)
    if definition.function is None:
        given = {key: value for key, value in limits.items() if value is not None}
        return partial(conesolve.solve, problem, definition.method, **given, **definition.options)
    return _own_solver(problem, name, definition.function, definition.options, **limits)


def _own_solver(
    problem: Any, name: str, function: Any, options: dict[str, Any], tol: Any, time_limit: Any
) -> Callable[[], Result]:
    from conebench.running.calls import prepared
    from conebench.running.measuring import shown_traceback

    if not (tol is None or 0 < tol < inf) or not (time_limit is None or time_limit >= 0):
        raise UsageError("--tol and --time-limit must be positive numbers")
    instance = Instance(problem)
    tol = default_tol(instance) if tol is None else tol
    limits = {"tol": tol, "max_iter": None, "time_limit": inf if time_limit is None else time_limit}
    call = prepared(function, instance, limits, options)

    def checked() -> Result:
        try:
            with redirect_stdout(sys.stderr):  # what it prints must not mix with the answer
                verdict = judge(instance, call(), tol)
        except (Skip, conesolve.MissingPeer) as reason:
            raise UsageError(f"{name} does not apply: {reason}") from None
        except (Exception, SystemExit) as error:
            raise _SolverFailed(shown_traceback(error)) from None
        result = verdict.result
        return replace(
            result, method=result.method or name, message=verdict.message or result.message
        )

    return checked


def _answer(source: ProblemFile, result: Result, seconds: float) -> dict[str, Any]:
    """Describe a result in the file's own sense and variables."""
    has_point = result.status not in (Status.INFEASIBLE, Status.UNBOUNDED)
    objective = _finite(source.objective(result.objective)) if has_point else None
    answer = {
        "status": str(result.status),
        "verified": result.status in CLAIMS,
        "message": result.message,
        "method": result.method,
        "sense": "max" if source.maximize else "min",
        "objective": objective,
    }
    if hasattr(result, "lower_bound"):
        bound = _finite(source.objective(result.lower_bound))
        bounds = (objective, bound) if source.maximize else (bound, objective)
        answer |= zip(("lower_bound", "upper_bound"), bounds, strict=True)
    answer |= {
        "residual": _finite(result.residual),
        "iterations": int(result.iterations),
        "wall_s": seconds,
        "x": _variables(source, result) if has_point else None,
    }
    return answer | ({"names": source.names} if source.names else {})


def _variables(source: ProblemFile, result: Result) -> list[float | None] | None:
    is_mixed = isinstance(source.problem, conesolve.LinearComplementarity)
    try:
        point = [*result.x, *getattr(result, "z", ())] if is_mixed else result.x
        return [_finite(value) for value in source.variables(point)]
    except (TypeError, ValueError):  # a user's solver gave no point of this problem
        return None


def _listing(source: ProblemFile, answer: dict[str, Any]) -> str:
    formats = {"residual": ".1e", "wall_s": ".3g"}
    rows = [("problem", repr(source.problem).strip("<>"))]
    for key, value in answer.items():
        if key not in ("x", "names") and value is not None:
            spec = formats.get(key, ".10g") if isinstance(value, float) else ""
            rows.append((key, format(value, spec)))
    x = answer["x"] or []
    for index, value in enumerate(x[:_MOST_SHOWN]):
        name = source.names[index] if source.names else index
        rows.append((f"x[{name}]", "-" if value is None else f"{value:.10g}"))
    if len(x) > _MOST_SHOWN:
        rows.append(("...", f"--json prints all {len(x)} variables"))
    width = max(len(key) for key, _ in rows)
    lines = (f"{key:<{width}}  {value}" for key, value in rows)
    # A variable's name must not steer the terminal.
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)


def _finite(value: float) -> float | None:
    """Strict JSON has no NaN and no infinity."""
    return float(value) if isfinite(value) else None
