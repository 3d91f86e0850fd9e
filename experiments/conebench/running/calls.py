"""The timed calls of a trial's solver: warmed up, repeated, and asked again more tightly."""

import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import fields, replace
from functools import partial
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from conebench.errors import Skip
from conebench.instances.instance import Instance
from conebench.running.clocks import calibrate, timed
from conebench.running.functions import Reference, accepted, import_from, load, parameters
from conebench.running.instance_digest import instance_digest, same_instance
from conebench.running.judging import checked, default_tol
from conebench.running.memory import PeakMemory
from conebench.running.seeding import seed_arguments, seeded_globals, solver_seed
from conebench.running.trial import YIELDING, Setup, Trial
from conesolve import Check, InvalidProblem, MissingPeer, Result, Status, attempt
from conesolve.support import CLAIMS, PeerMethod, PeerRetries, Retries, kind_of, method_of

_SHARED_FIELDS = {field.name: field for field in fields(Result)}
# The time limits of a warm-up. A library method only loads code, and a user's function may compile.
_METHOD_WARM_UP_S, _FUNCTION_WARM_UP_S = 0.05, 5.0


class Call(NamedTuple):
    """A timed call, or the sum of several. It is `cold` if it paid for work not the solver's."""

    instance: Instance
    digest: str
    claim: Any
    cpu: float
    wall: float
    peak_mb: float
    calibration: float
    cold: bool
    overhead: float = 0.0


def answered(trial: Trial) -> tuple[Call, Check]:
    """Ask the solver until it meets the criterion. Return its calls as one, and its answer's check.

    The clocks stand still while an answer is checked.
    """
    setup, started, instance = trial.setup, perf_counter(), _generate(trial)
    retries, calls = _retries(setup, instance), list[Call]()
    while True:
        call = _fastest_call(trial, retries, _generate(trial) if calls else instance)
        # A function's copy of the problem still shares what the problem's callables hold.
        instance = call.instance if setup.function is None else _generate(trial)
        check = checked(instance, call.claim, retries.tol, setup.criterion)
        if not check.passed and setup.function and not _is_same(instance, call.digest):
            raise ValueError(
                "the generator made two instances of one seed: it must draw from its argument rng"
            )
        calls.append(call._replace(instance=instance, overhead=_overhead(call)))
        if len(calls) == 1 and call.claim.status not in CLAIMS and _keeps_status(setup, retries):
            return calls[0], check
        last, started = started, perf_counter()
        if not retries.again(call.claim, check.residual, (started - last) / setup.repeats):
            break
    if len(calls) > 1 and not check.passed:  # the best answer may be an earlier one
        check = checked(instance, retries.result, retries.tol, setup.criterion)
    total = calls[-1]._replace(
        claim=retries.result,
        cpu=sum(call.cpu for call in calls),
        wall=sum(call.wall for call in calls),
        overhead=sum(call.overhead for call in calls),
        peak_mb=max(call.peak_mb for call in calls),
    )
    return total, check


def warm_up(trial: Trial) -> bool:
    """Call a trial's solver untimed, so that it loads and compiles. Say whether it applies."""
    setup = trial.setup
    limit = _METHOD_WARM_UP_S if setup.function is None else _FUNCTION_WARM_UP_S
    try:
        import_from(setup.code)
        instance, brief = _generate(trial), replace(setup, timeout=min(setup.timeout, limit))
        _solver(brief, instance, _retries(brief, instance), solver_seed(trial.seed))()
    except (Skip, MissingPeer):
        return False
    except BaseException:  # the trial itself will report it
        pass
    return True


def _is_same(instance: Instance, digest: str) -> bool:
    return (own := instance_digest(instance)) == digest or same_instance(own, digest)


def _retries(setup: Setup, instance: Instance) -> Retries[Any]:
    """Import what the solver needs, and return the state of its calls before the first."""
    for package in setup.requires:
        import_module(package)
    tol, problem = default_tol(instance), instance.problem
    limits = (tol if setup.tol is None else setup.tol, setup.max_iter, setup.timeout)
    if setup.function is not None:
        takes_tol = "tol" not in setup.options and accepted(setup.function, {"tol": tol})
        return Retries(*limits) if takes_tol else Retries(*limits, retries=0)
    try:
        method = method_of(kind_of(problem), str(setup.method))
        method.configure(setup.options)
    except InvalidProblem as misfit:
        foreign = str(misfit).startswith("problem must be")
        reason = f"method {setup.method!r} does not solve a {type(problem).__name__}"
        raise Skip(reason if foreign else misfit) from None
    if isinstance(method, PeerMethod):
        return method.retries(setup.options, *limits)
    return Retries(*limits)


def _keeps_status(setup: Setup, retries: Retries[Any]) -> bool:
    """Say whether a first answer that claims nothing stands, even if its point would pass.

    It does unless the solver is a peer, so that a paper's method is counted by the paper's rule.
    """
    return not isinstance(retries, PeerRetries)


def _solver(
    setup: Setup, instance: Instance, retries: Retries[Any], seed: int
) -> Callable[[], Any]:
    """Return the call to be timed."""
    if setup.function is not None:
        return prepared(setup.function, instance, retries.limits, setup.options, seed)
    if isinstance(retries, PeerRetries):
        return partial(retries.ask, instance.problem)
    arguments = retries.limits | {"start": instance.start} | setup.options
    return partial(attempt, instance.problem, setup.method, **arguments)


def prepared(
    function: Reference,
    instance: Instance,
    limits: dict[str, Any],
    options: dict[str, Any],
    seed: int = 0,
) -> Callable[[], Any]:
    """Return the call of a user's solver, on a writable copy of the problem and the start."""
    problem, start = instance.problem, instance.start
    with suppress(Exception):  # it holds something that cannot be copied, such as an open file
        problem, start = deepcopy((problem, start))
    named = parameters(load(function))[0]
    unset = {name for name, p in named.items() if p.default is None or p.default is p.empty}
    offered = accepted(function, limits | {"start": start}) | seed_arguments(unset, seed)
    return partial(load(function), problem, **offered | options)


def _call(trial: Trial, retries: Retries[Any], instance: Instance) -> Call:
    """Time the solver on a fresh instance, in which no earlier call has cached anything."""
    setup, seed = trial.setup, solver_seed(trial.seed)
    digest, solve = instance_digest(instance), _solver(setup, instance, retries, seed)
    loaded = len(sys.modules)
    with seeded_globals(seed), PeakMemory() as memory:
        calibration = calibrate()
        claim, cpu, wall = timed(solve)
        calibration = (calibration + calibrate()) / 2
    imported = setup.method is not None and len(sys.modules) > loaded
    cold = (imported or memory.slowed(cpu)) and wall < min(1, setup.timeout / 4)
    if not getattr(claim, "overhead_s", 0.0):  # a declared overhead may hold the watching already
        cpu = max(0.0, cpu - memory.cpu)
    return Call(instance, digest, claim, cpu, wall, memory.mb, calibration, cold)


def _fastest_call(trial: Trial, retries: Retries[Any], instance: Instance) -> Call:
    """Return the call of least CPU time, with the least wall time and the first call's memory."""
    call = partial(_call, trial, retries)
    first = call(instance)
    best = last = call(_generate(trial)) if first.cold else first
    wall = best.wall
    for _ in range(trial.setup.repeats - 1):
        if getattr(last.claim, "status", None) == Status.TIME_LIMIT:
            break
        last = call(_generate(trial))
        best, wall = min(best, last, key=attrgetter("cpu")), min(wall, last.wall)
    return best._replace(wall=wall, peak_mb=first.peak_mb)


def _overhead(call: Call) -> float:
    claim, cpu = call.claim, call.cpu
    overhead = 0.0 if "overhead_s" in own_fields(claim) else float(claim.overhead_s)
    if not 0 <= overhead <= cpu:
        raise ValueError(f"overhead_s is {overhead:.3g}, but the call took {cpu:.3g} s of CPU time")
    return overhead


def own_fields(result: Result) -> list[str]:
    """Return the fields that a subclass adds. One that declares `overhead_s` means its own."""
    added = (f for f in fields(result) if f is not _SHARED_FIELDS.get(f.name))
    return [f.name for f in added if f.name not in _SHARED_FIELDS or f.name in YIELDING]


def _generate(trial: Trial) -> Instance:
    params = trial.params | trial.objects
    return generate(load(trial.setup.generator), params, trial.seed, trial.setup.data_dir)


def generate(
    generator: Callable[..., Any], params: Mapping[str, Any], seed: int, data_dir: str | None
) -> Instance:
    """Build the instance of these parameters and this seed."""
    named = parameters(generator)[0]
    supplied = seed_arguments(named, seed)
    if "data_dir" in named and data_dir is not None:
        supplied["data_dir"] = Path(data_dir)
    with seeded_globals(seed):
        made = generator(**supplied, **params)
    return made if isinstance(made, Instance) else Instance(made)
