"""The command `conebench solve`. It loads neither Hydra nor pandas, so it starts quickly."""

import json
import sys
from argparse import Namespace
from math import isfinite
from time import perf_counter
from typing import Any

import conesolve
from conesolve import ProblemFile, Result, Status
from conesolve.support import CLAIMS, kind_of

_MOST_SHOWN = 10


def solve(arguments: Namespace) -> int:
    """Solve the problem in a file, print the answer, and return 0 if it is solved or else 1."""
    try:
        source = conesolve.read_file(arguments.file)
        kind_of(source.problem)  # The imports of the methods are not part of the time.
        started = perf_counter()
        result = conesolve.solve(
            source.problem, arguments.solver, tol=arguments.tol, time_limit=arguments.time_limit
        )
    except MemoryError:
        sys.stderr.write("conebench: the problem needs more memory than is free\n")
        return 1
    answer = _answer(source, result, perf_counter() - started)
    text = json.dumps(answer, allow_nan=False) if arguments.json else _listing(source, answer)
    encoding = sys.stdout.encoding or "utf-8"
    sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding) + "\n")
    return int(result.status is not Status.SOLVED)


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
        "x": [_finite(value) for value in source.variables(result.x)] if has_point else None,
    }
    return answer | ({"names": source.names} if source.names else {})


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
