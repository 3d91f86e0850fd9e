"""The answer of a program: a JSON object with the fields of the problem's result."""

import json
from typing import Any

import numpy as np

import conesolve as cs
from conesolve.support import Array, as_count, as_number, decode, require_choice

_SHARED = ("status", "x", "message", "iterations", "overhead_s")


def read_answer(data: bytes, problem: Any) -> cs.Result:
    """Return a program's answer as a result. One that lacks a multiplier has only its point.

    Raises
    ------
    ValueError
        If the answer is not in the documented format.
    """
    try:
        answer = json.loads(decode(data))
        if not isinstance(answer, dict):
            raise ValueError("it is no JSON object")
        return _result({key: value for key, value in answer.items() if value is not None}, problem)
    except (ValueError, TypeError, cs.InvalidProblem) as error:
        raise ValueError(f"the program's answer cannot be read: {error}") from None


def _result(answer: dict[str, Any], problem: Any) -> cs.Result:
    kind, own = _fields_of(problem)
    for key in answer:
        require_choice("key", key, [*_SHARED, *own, *["certificate"] * bool(own)])
    if answer.get("status") not in list(cs.Status):
        raise ValueError(f"status is {answer.get('status')!r}, not one of {', '.join(cs.Status)}")
    status, overhead = cs.Status(answer["status"]), answer.get("overhead_s", 0.0)
    if as_number("overhead_s", overhead) < 0:
        raise ValueError(f"overhead_s is negative: {overhead}")
    no_point = np.full(problem.size, 0.0 if "certificate" in answer else np.nan)
    shared: dict[str, Any] = {
        "status": status,
        "x": _vector("x", answer["x"]) if "x" in answer else no_point,
        "message": str(answer.get("message", "")),
        "iterations": as_count("iterations", answer.get("iterations", 0)),
        "overhead_s": float(overhead),
    }
    readers: dict[str, Any] = {"Z": _blocks, "lower_bound": lambda _, value: float(value)}
    own |= {key: readers.get(key, _vector)(key, answer[key]) for key in own.keys() & answer.keys()}
    if isinstance(problem, cs.ConeProgram) and own["y"] is None:
        fits = own["z"] is not None and own["z"].shape == problem.b.shape
        own["y"] = problem.c - own["z"] @ problem.A if fits else None
    if "certificate" in answer:
        return kind(**shared, **own, certificate=_certificate(answer, problem))
    is_whole = all(value is not None for value in own.values())
    return kind(**shared, **own) if is_whole else cs.Result(**shared)


def _fields_of(problem: Any) -> tuple[type[Any], dict[str, Any]]:
    """Return the result's class, and its own fields with the value of each that may be left out."""

    def unless(is_needed: Any, size: int = 0) -> Array | None:
        return None if is_needed else np.zeros(size)

    if isinstance(problem, cs.QuadraticProgram):
        z_box = unless(np.isfinite([problem.lb, problem.ub]).any(), problem.size)
        y, z = unless(problem.b.size), unless(problem.h.size)
        return cs.QuadraticResult, {"y": y, "z": z, "z_box": z_box}
    if isinstance(problem, cs.ConeProgram):
        return cs.ComplementarityResult, {"y": None, "z": unless(problem.b.size)}
    if isinstance(problem, cs.NonlinearSDP):
        return cs.SemidefiniteResult, {"y": unless(problem.b.size), "Z": None}
    if isinstance(problem, cs.ConcaveProgram):
        return cs.ConcaveResult, {"lower_bound": -np.inf}
    return cs.Result, {}


def _certificate(answer: dict[str, Any], problem: Any) -> Any:
    given = answer["certificate"]
    if isinstance(problem, cs.NonlinearSDP) and answer["status"] == cs.Status.INFEASIBLE:
        y, Z = given
        return _vector("certificate", y), _blocks("certificate", Z)
    return _vector("certificate", given)


def _vector(name: str, value: Any) -> Array:
    try:
        return np.array(value, float, ndmin=1)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must be an array of numbers") from None


def _blocks(name: str, value: Any) -> list[Array]:
    return [_vector(name, block) for block in (value if isinstance(value, list) else [value])]
