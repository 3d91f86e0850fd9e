"""Each solver's best setting, chosen on training cases and then run on the others."""

from dataclasses import replace
from math import ceil
from typing import Any

from conebench.config.axes import setting
from conebench.errors import UsageError
from conebench.reporting.quantities import groups, objective
from conebench.reporting.results import Results
from conebench.running.fingerprint import digest
from conebench.running.grid import matches
from conebench.running.plan import Plan
from conebench.running.trial import Trial
from conebench.schema import Tuning
from conesolve.support import unknown_name


def tuned_axes(tune: Tuning, plan: Plan) -> list[str]:
    """Return the axes whose values are chosen: those named, or else every option on the grid."""
    options = [name for name in plan.settings if setting(name) not in ("tol", "max_iter")]
    if tune.train is None:
        if tune.over:
            raise UsageError("tune needs train: a share of the cases, or values such as {seed: 0}")
        return []
    for name in set(tune.over) - set(plan.settings):
        raise UsageError(unknown_name("axis of solvers in tune.over", name, plan.settings))
    if not (tune.over or options):
        raise UsageError("tune has nothing to choose: put an option of a solver on the grid")
    return tune.over or options


def training_plan(tune: Tuning, plan: Plan) -> Plan | None:
    """Keep the trials on the training cases: a share of all, or those with the given values."""
    if not tuned_axes(tune, plan):
        return None
    train, names = tune.train, [name for name in plan.grid if name not in plan.settings]
    values = [{"seed": t.seed} | {name: t.params[name] for name in names} for t in plan.trials]
    ids = list(map(digest, values))
    cases = dict(zip(ids, values, strict=True))
    if isinstance(train, float) and 0 < train < 1:
        chosen = set(sorted(cases)[: ceil(round(train * len(cases), 9))])  # digests shuffle them
    elif isinstance(train, dict):
        for name in train.keys() - {"seed", *names}:
            raise UsageError(unknown_name("name in tune.train", name, ["seed", *names]))
        chosen = {key for key, case in cases.items() if matches(train, case)}
    else:
        raise UsageError(f"tune.train must be a share between 0 and 1 or a mapping, not {train!r}")
    if not 0 < len(chosen) < len(cases):
        raise UsageError(
            f"tune.train takes {len(chosen)} of the {len(cases)} cases, "
            "and there must be some to train on and some to report"
        )
    trials = [trial for trial, case in zip(plan.trials, ids, strict=True) if case in chosen]
    return replace(plan, trials=trials, training=[trial.key for trial in trials])


def tuned_plan(plan: Plan, training: Plan, results: Results) -> Plan:
    """Add to the training trials those on the other cases with each solver's best setting.

    That is the one of least objective among those that fail least. `results` are the training's.
    """
    config, over = results.config, results.config.tune.over
    where = {name: value for name, value in config.objective.where.items() if name != "solver"}
    config = replace(config, objective=replace(config.objective, where=where))
    results, best = replace(results, config=config), {}
    for (solver,), own in groups(results.comparable, ["solver"]).items():
        parts = groups(own, [name for name in over if name in own]).values()
        part = min(parts, key=lambda t: (-t["verified"].mean(), objective(results, t)))
        best[solver] = _setting(training.trials[part.index[0]], over)
    trained = set(training.training)
    for trial in plan.trials:  # a solver that fits no training case keeps its first setting
        best.setdefault(trial.setup.solver, _setting(trial, over))
    others = (trial for trial in plan.trials if trial.key not in trained)
    chosen = [trial for trial in others if _setting(trial, over) == best[trial.setup.solver]]
    return replace(training, trials=training.trials + chosen)


def _setting(trial: Trial, over: list[str]) -> list[Any]:
    return [trial.setup.axes.get(name) for name in over]
