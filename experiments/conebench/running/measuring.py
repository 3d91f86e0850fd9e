"""Run one trial: generate the instance, time the solver, and judge its answer."""

import re
import sys
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import fields, replace
from functools import partial
from importlib import import_module
from math import nan
from numbers import Real
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from conebench.config.folders import import_from
from conebench.errors import Skip
from conebench.instances.instance import Instance
from conebench.running.answers import packed_answer
from conebench.running.clocks import calibrate, timed
from conebench.running.fingerprint import libraries
from conebench.running.functions import Reference, accepted, load, parameters
from conebench.running.instance_digest import instance_digest
from conebench.running.judging import Verdict, default_tol, judge
from conebench.running.memory import PeakMemory
from conebench.running.provenance import machine
from conebench.running.trial import RESERVED, SKIPPED, YIELDING, Record, Setup, Trial
from conesolve import InvalidProblem, MissingPeer, Result, Status, attempt
from conesolve.support import CLAIMS, kind_of, method_of

_SHARED_FIELDS = {field.name: field for field in fields(Result)}
_LONGEST_SERIES = 5000
_LONGEST_TRACEBACK = 4000
# The time limits of a warm-up. A library method only loads code, and a user's function may compile.
_METHOD_WARM_UP_S, _FUNCTION_WARM_UP_S = 0.05, 5.0


def measure(trial: Trial) -> Record:
    """Return the record of a trial. An exception becomes its status and message."""
    try:
        if trial.setup.libraries != libraries():
            raise RuntimeError("this worker has other code or library versions than the client")
        import_from(trial.setup.code)
        return _measure(trial)
    except Skip as reason:
        return trial.record(SKIPPED, message=str(reason))
    except MissingPeer as reason:
        return trial.record(SKIPPED, message=str(reason), missing_peer=True)
    except BaseException as error:  # also SystemExit, and a panic in a Rust extension
        status = "out_of_memory" if isinstance(error, MemoryError) else "error"
        message = f"{type(error).__name__}: {error}"[:500]
        return trial.record(status, message=message, traceback=shown_traceback(error))


def shown_traceback(error: BaseException) -> str:
    """Format the calls below the harness's own, with each file's name but not its folder."""
    frames = error.__traceback__
    while frames and frames.tb_next and _is_ours(frames.tb_frame.f_globals):
        frames = frames.tb_next
    text = "".join(traceback.format_exception(type(error), error, frames))
    text = re.sub(r'(?m)^([ |]*File ")[^"]*[/\\]', r"\1", text).rstrip()
    half = _LONGEST_TRACEBACK // 2
    return text if len(text) <= _LONGEST_TRACEBACK else f"{text[:half]}\n...\n{text[-half:]}"


def _is_ours(namespace: Mapping[str, Any]) -> bool:
    return namespace.get("__package__") in ("conebench", "conebench.running")


def warm_up(trial: Trial) -> bool:
    """Call a trial's solver untimed, so that it loads and compiles. Say whether it applies."""
    setup = trial.setup
    limit = _METHOD_WARM_UP_S if setup.function is None else _FUNCTION_WARM_UP_S
    try:
        import_from(setup.code)
        instance, brief = _generate(trial), replace(setup, timeout=min(setup.timeout, limit))
        _solver(brief, instance, _tol(setup, instance))()
    except (Skip, MissingPeer):
        return False
    except BaseException:  # the trial itself will report it
        pass
    return True


class _Call(NamedTuple):
    """One timed call of a solver. It is `cold` if it paid for work that is not the solver's."""

    instance: Instance
    digest: str
    claim: Any
    cpu: float
    wall: float
    peak_mb: float
    calibration: float
    cold: bool


def _call(trial: Trial) -> _Call:
    """Time the solver on a fresh instance, in which no earlier call has cached anything."""
    setup, instance = trial.setup, _generate(trial)
    digest, solve = instance_digest(instance), _solver(setup, instance, _tol(setup, instance))
    loaded = len(sys.modules)
    with PeakMemory() as memory:
        calibration = calibrate()
        claim, cpu, wall = timed(solve)
        calibration = (calibration + calibrate()) / 2
    imported = setup.method is not None and len(sys.modules) > loaded
    cold = (imported or memory.slowed(cpu)) and wall < min(1, setup.timeout / 4)
    cpu = max(0.0, cpu - memory.cpu)
    return _Call(instance, digest, claim, cpu, wall, memory.mb, calibration, cold)


def _fastest_call(trial: Trial) -> _Call:
    """Return the call of least CPU time, with the least wall time and the first call's memory."""
    first = _call(trial)
    best = last = _call(trial) if first.cold else first
    wall = best.wall
    for _ in range(trial.setup.repeats - 1):
        if getattr(last.claim, "status", None) == Status.TIME_LIMIT:
            break
        last = _call(trial)
        best, wall = min(best, last, key=attrgetter("cpu")), min(wall, last.wall)
    return best._replace(wall=wall, peak_mb=first.peak_mb)


def _tol(setup: Setup, instance: Instance) -> float:
    tol = default_tol(instance)
    return tol if setup.tol is None else setup.tol


def _measure(trial: Trial) -> Record:
    setup = trial.setup
    instance, digest, claim, cpu, wall, peak_mb, calibration, _ = _fastest_call(trial)
    if setup.function is not None:
        instance = _generate(trial)  # a copy still shares what the problem's functions hold
    verdict = judge(instance, claim, _tol(setup, instance))
    result = verdict.result
    overhead = 0.0 if "overhead_s" in _own_fields(result) else float(result.overhead_s)
    if not 0 <= overhead <= cpu:
        raise ValueError(f"overhead_s is {overhead:.3g}, but the call took {cpu:.3g} s of CPU time")
    record = trial.record(
        **findings(instance, claim, verdict),
        cpu_s=cpu - overhead,
        wall_s=wall,
        overhead_s=overhead,
        peak_memory_mb=peak_mb,
        machine=machine(),
        calibration_s=calibration,
        message=verdict.message,
        measures=measures(instance, result, trial.params | setup.axes),
        instance_digest=digest,
    )
    if trial.keeps_series:
        record["series"] = _series(instance, result)
    if trial.keeps_answer(verdict.verified):
        record["answer"] = packed_answer(trial.params, claim, verdict.residuals)
    return record


def findings(instance: Instance, claim: Result, verdict: Verdict) -> Record:
    """Return the fields of a record that follow from the answer alone, and can be checked again."""
    result = verdict.result
    return {
        "status": str(result.status),
        "verified": verdict.verified,
        "residual": result.residual,
        "objective": instance.objective(result),
        "iterations": int(result.iterations),
        "inner_iterations": int(result.inner_iterations),
        "claimed": str(claim.status),
        "false_claim": claim.status in CLAIMS and not verdict.verified,
        "error": verdict.error,
        "tol": result.tol,
        "method": result.method,
    }


def _generate(trial: Trial) -> Instance:
    return generate(load(trial.setup.generator), trial.params, trial.seed, trial.setup.data_dir)


def generate(
    generator: Callable[..., Any], params: Mapping[str, Any], seed: int, data_dir: str | None
) -> Instance:
    """Build the instance of these parameters and this seed."""
    named = parameters(generator)[0]
    supplied: dict[str, Any] = {"seed": seed} if "seed" in named else {}
    if "rng" in named:
        supplied["rng"] = np.random.default_rng(seed)
    if "data_dir" in named and data_dir is not None:
        supplied["data_dir"] = Path(data_dir)
    made = generator(**supplied, **params)
    return made if isinstance(made, Instance) else Instance(made)


def _solver(setup: Setup, instance: Instance, tol: float) -> Callable[[], Any]:
    """Return the call to be timed, with its imports done."""
    for package in setup.requires:
        import_module(package)
    limits: dict[str, Any] = {"tol": tol, "max_iter": setup.max_iter, "time_limit": setup.timeout}
    if setup.function is not None:
        return prepared(setup.function, instance, limits, setup.options)
    problem, arguments = instance.problem, limits | {"start": instance.start} | setup.options
    try:
        method_of(kind_of(problem), str(setup.method)).configure(setup.options)
    except InvalidProblem as misfit:
        foreign = str(misfit).startswith("problem must be")
        reason = f"method {setup.method!r} does not solve a {type(problem).__name__}"
        raise Skip(reason if foreign else misfit) from None
    return lambda: attempt(problem, setup.method, **arguments)


def prepared(
    function: Reference, instance: Instance, limits: dict[str, Any], options: dict[str, Any]
) -> Callable[[], Any]:
    """Return the call of a user's solver, on a writable copy of the problem and the start."""
    problem, start = instance.problem, instance.start
    with suppress(Exception):  # it holds something that cannot be copied, such as an open file
        problem, start = deepcopy((problem, start))
    return partial(
        load(function), problem, **accepted(function, limits | {"start": start}) | options
    )


def measures(instance: Instance, result: Result, params: Mapping[str, Any]) -> dict[str, Any]:
    """Collect the scalar fields that the family's result adds, and the instance's measures."""
    own = {name: getattr(result, name) for name in _own_fields(result)}
    taken = RESERVED | params.keys()
    found = {k: v for k, v in own.items() if isinstance(v, Real | str) and k not in taken}
    extra = {} if instance.measures is None else dict(instance.measures(result))
    if clash := taken & extra.keys():
        raise ValueError(f"a measure cannot be called {min(clash)!r}, which is already a column")
    return {name: np.asarray(value).item() for name, value in (found | extra).items()}


def _own_fields(result: Result) -> list[str]:
    """Return the fields that a subclass adds. One that declares `overhead_s` means its own."""
    added = (f for f in fields(result) if f is not _SHARED_FIELDS.get(f.name))
    return [f.name for f in added if f.name not in _SHARED_FIELDS or f.name in YIELDING]


def _series(instance: Instance, result: Result) -> dict[str, dict[str, list[Any]]]:
    """Collect the history, thinned if it is very long, and the instance's own tables."""
    history = result.history
    if len(history) > _LONGEST_SERIES:
        history = (*history[: -1 : len(history) // _LONGEST_SERIES + 1], history[-1])
    names = dict.fromkeys(name for row in history for name in row)
    tables: dict[str, Mapping[str, Any]] = {
        "history": {name: [row.get(name, nan) for row in history] for name in names}
    }
    if instance.series is not None:
        tables |= instance.series(result)
    return {
        table: {name: _shortened(column) for name, column in columns.items()}
        for table, columns in tables.items()
    }


def _shortened(column: Any) -> list[Any]:
    """Keep the seven digits that a figure can use."""
    return [float(f"{v:.7g}") if isinstance(v, float) else v for v in np.asarray(column).tolist()]
