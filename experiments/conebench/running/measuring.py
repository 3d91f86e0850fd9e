"""Run one trial: generate the instance, time the solver, and judge its answer."""

import re
import traceback
from collections.abc import Mapping
from contextlib import suppress
from math import nan
from numbers import Real
from pickle import PicklingError
from typing import Any

import numpy as np

from conebench.errors import Skip
from conebench.instances.instance import Instance
from conebench.running.answers import packed_answer
from conebench.running.calls import answered, own_fields
from conebench.running.fingerprint import libraries
from conebench.running.functions import Pickled, import_from
from conebench.running.judging import FALSE_CLAIM, Verdict, judge
from conebench.running.provenance import machine
from conebench.running.trial import RESERVED, SKIPPED, Record, Trial
from conesolve import InvalidProblem, MissingPeer, Result
from conesolve import measures as standard_measures

_HOW_TO_SHARE = (
    ". Another process cannot find a function of a script or a notebook: move it to a module "
    "and import that, or use joblib, which sends the function itself."
)
_LONGEST_SERIES = 5000
_LONGEST_TRACEBACK = 4000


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
        if isinstance(error, PicklingError) and isinstance(trial.setup.function, Pickled):
            message += _HOW_TO_SHARE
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


def _measure(trial: Trial) -> Record:
    setup, (call, check) = trial.setup, answered(trial)
    instance, claim = call.instance, call.claim
    verdict = judge(instance, claim, check.tol, setup.criterion, check=check)
    result = verdict.result
    record = trial.record(
        **findings(instance, claim, verdict),
        cpu_s=call.cpu - call.overhead,
        wall_s=call.wall,
        overhead_s=call.overhead,
        peak_memory_mb=call.peak_mb,
        machine=machine(),
        calibration_s=call.calibration,
        message=verdict.message,
        route="" if "route" in own_fields(result) else " > ".join(result.route),
        measures=measures(instance, result, trial.params | setup.axes),
        instance_digest=call.digest,
    )
    if trial.keeps_series:
        record["series"] = _series(instance, result)
    if trial.keeps_answer(verdict.verified):
        record["answer"] = packed_answer(trial.params | trial.objects, claim, verdict.residuals)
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
        "false_claim": verdict.word == FALSE_CLAIM,
        "verdict": verdict.word,
        "error": verdict.error,
        "tol": result.tol,
        "method": result.method,
    }


def measures(instance: Instance, result: Result, params: Mapping[str, Any]) -> dict[str, Any]:
    """Collect the standard measures, the result's own scalars, and the instance's measures."""
    own: dict[str, Any] = {}
    with suppress(InvalidProblem):  # the problem is not one of the library's
        own |= standard_measures(instance.problem, result)
    own |= {name: getattr(result, name) for name in own_fields(result)}
    taken = RESERVED | params.keys()
    found = {k: v for k, v in own.items() if isinstance(v, Real | str) and k not in taken}
    extra = {} if instance.measures is None else dict(instance.measures(result))
    if clash := taken & extra.keys():
        raise ValueError(f"a measure cannot be called {min(clash)!r}, which is already a column")
    return {name: np.asarray(value).item() for name, value in (found | extra).items()}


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
