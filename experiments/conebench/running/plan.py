"""From a study to its trials: grid x seeds x solvers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import inf
from pathlib import Path
from typing import Any

from conebench.config.axes import setting
from conebench.config.compose import Study
from conebench.datasets.in_study import with_dataset
from conebench.errors import UsageError
from conebench.running.describing import describe
from conebench.running.fingerprint import code_of, digest, files, libraries, scripts
from conebench.running.functions import Reference, import_from, locate, pickled
from conebench.running.grid import Grid, grid_of, matches
from conebench.running.program import Program
from conebench.running.requirements import is_module
from conebench.running.solvers import Solver, peers_of, solver_of
from conebench.running.trial import Setup, Trial
from conebench.schema import Config
from conesolve import MissingPeer
from conesolve.support import unknown_name

MOST_TRIALS = 1_000_000


@dataclass(frozen=True)
class Plan:
    """The trials of a study.

    Attributes
    ----------
    grid
        The names of the parameters and of the solvers' settings that vary.
    settings
        The values of those settings.
    defaults
        For each solver, the value that each option among them has if nothing sets it.
    skipped
        The reason for each solver that cannot run here, and for each file that is passed over.
    versions
        The version of everything that the solvers require.
    training
        The keys of the trials by which settings are chosen.
    """

    trials: list[Trial]
    grid: list[str]
    settings: dict[str, list[Any]]
    defaults: dict[str, dict[str, Any]]
    skipped: dict[str, str]
    versions: dict[str, str | None]
    training: Sequence[str] = ()


def plan(study: Study) -> Plan:
    """Check a study's config and list its trials."""
    _check_ranges(study.config)
    import_from(study.code)
    solvers = [solver_of(study, name) for name in study.solvers]
    config, left_out = with_dataset(study.config)
    study = replace(study, config=config)
    grid = grid_of(config, study.generator or locate(config.instance.generator), solvers)
    _check_grid(config, grid, solvers)

    generator, code = _packed(config.instance.generator, study.generator, study)
    data = files(config.instance.depends_on, study.folder), _scripts(grid.fixed, study)
    shared = digest(config.instance.generator, code, data, libraries(), config.threads)
    setups, skipped = [], grid.skipped | left_out
    versions: dict[str, str | None] = {}
    for solver in solvers:
        if solver.absent:
            skipped[solver.name] = solver.absent
            continue
        definition = study.solvers[solver.name]
        function, own = None, list[str]()
        if definition.function is not None:
            function, own = _packed(definition.function, study.functions.get(solver.name), study)
        elif isinstance(solver.function, Program):
            function, command = pickled(solver.function), {"command": definition.command}
            own = [*definition.command, solver.function.format, *_scripts(command, study)]
        fixed = digest(shared, definition.function, own, files(definition.depends_on, study.folder))
        for setup in _setups(study, solver, grid, generator, function):
            try:
                required, needs = peers_of(solver, setup.options)
            except MissingPeer as reason:
                skipped[_shown(setup, solver)] = str(reason)
                continue
            needs |= solver.versions
            versions |= needs
            required.update(filter(is_module, solver.versions))
            objects, texts = _objects(setup.options, study) if function else ({}, [])
            identity = digest(fixed, needs, _identity(setup, study), *texts)
            setup = replace(
                setup, requires=tuple(sorted(required)), options=setup.options | objects
            )
            setups.append((setup, identity))

    given = dict.fromkeys([*grid.contents, *config.grid, *grid.settings])
    trials = list(_trials(study, grid, setups))
    defaults = {solver.name: _defaults(solver, grid) for solver in solvers}
    return Plan(trials, list(given), grid.settings, defaults, skipped, versions)


def _defaults(solver: Solver, grid: Grid) -> dict[str, Any]:
    varying, own = set(map(setting, grid.settings)), replace(solver, options={}).defaults
    return {
        k: v for k, v in own.items() if k in varying and isinstance(v, int | float | str | None)
    }


def _objects(values: Mapping[str, Any], study: Study) -> tuple[dict[str, Any], list[str]]:
    """Return the Python objects that some of `values` stand for, and texts that identify them."""
    keys = ((name, repr(value)) for name, value in values.items()) if study.objects else ()
    found = {key[0]: study.objects[key] for key in keys if key in study.objects}
    return found, describe(found, study.code, study.home) if found else []


def _trials(study: Study, grid: Grid, setups: list[tuple[Setup, str]]) -> Iterator[Trial]:
    config = study.config
    for params, case in grid.cases():
        objects, texts = _objects(params, study)
        paired = (each for each in setups if grid.pairs(params | each[0].axes))
        identities = [(setup, digest(identity, case, *texts)) for setup, identity in paired]
        seeds = range(config.first_seed, config.first_seed + config.seeds)
        for seed, (setup, identity) in product(seeds, identities):
            values = {"solver": setup.solver, "seed": seed, **params, **setup.axes}
            if not any(matches(rule, values) for rule in config.exclude):
                keeps_series = seed - config.first_seed < config.series_seeds
                yield Trial(f"{identity}-{seed}", setup, params, seed, keeps_series, objects)


def _setups(
    study: Study, solver: Solver, grid: Grid, generator: Reference, function: Reference | None
) -> Iterator[Setup]:
    """Yield a solver's set-up for each combination of those settings in the grid that it has."""
    config = study.config
    for axes in grid.combinations(grid.settings_of(solver)):
        changes = {setting(column): value for column, value in axes.items()}
        limits = {"tol": config.tol, "max_iter": config.max_iter}
        for name in limits.keys() & changes.keys():
            # A function's definition may set the same argument, and must not undo the axis.
            limits[name] = changes[name] if name in solver.options else changes.pop(name)
        yield Setup(
            generator=generator,
            solver=solver.name,
            method=study.solvers[solver.name].method,
            function=function,
            options=solver.resolved(changes),
            axes=axes,
            tol=limits["tol"],
            max_iter=limits["max_iter"],  # type: ignore[arg-type]
            timeout=config.timeout,
            data_dir=config.data_dir and str(Path(config.data_dir).resolve()),
            libraries=libraries(),
            code=study.code,
            repeats=config.repeats,
            warm_up=config.warm_up,
            solutions=config.solutions,
            criterion=str(config.criterion),
        )


def _packed(
    path: str, function: Callable[..., Any] | None, study: Study
) -> tuple[Reference, list[str]]:
    """Return how a worker finds a function, and the text of the code that the function reaches."""
    if function is None:
        return path, code_of(path, study.code)
    return pickled(function), describe(function, study.code, study.home)


def _identity(setup: Setup, study: Study) -> list[Any]:
    definition = [setup.solver, setup.method, setup.options, _scripts(setup.options, study)]
    limits = [setup.tol, setup.max_iter, setup.criterion]
    return [definition, setup.axes, *limits, setup.repeats, setup.warm_up]


def _scripts(arguments: dict[str, Any], study: Study) -> list[str]:
    return [
        found
        for value in arguments.values()
        for word in (value if isinstance(value, list) else [value])
        if isinstance(word, str)
        for found in scripts(word, study.folder)
    ]


def _shown(setup: Setup, solver: Solver) -> str:
    """Name a solver that lacks a peer, with the values of the grid if only they need it."""
    try:
        peers_of(solver, solver.options)
    except MissingPeer:
        return solver.name
    named = (f"{name}={value}" for name, value in setup.axes.items() if isinstance(value, str))
    return f"{solver.name} with {', '.join(named)}"


def _check_ranges(config: Config) -> None:
    for name in ("seeds", "repeats", "workers", "threads", "timeout", "tol", "memory_gb"):
        value = getattr(config, name)
        if value is not None and not 0 < value < inf:
            raise UsageError(f"{name} must be a positive number, not {value}")
    if config.max_iter is not None and config.max_iter < 0:
        raise UsageError(f"max_iter must not be negative, but is {config.max_iter}")
    if config.first_seed < 0:
        raise UsageError(f"first_seed must not be negative, but is {config.first_seed}")
    if not config.solvers:
        raise UsageError("solvers is empty")
    if not all(isinstance(rule, dict) for rule in config.exclude):
        raise UsageError("each entry of exclude must be a mapping, such as {solver: ecos, n: 500}")


def _check_grid(config: Config, grid: Grid, solvers: Sequence[Solver]) -> None:
    variants = sum(grid.count(grid.settings_of(solver)) for solver in solvers)
    count = grid.count(grid.axes) * config.seeds * variants
    if count > MOST_TRIALS:
        raise UsageError(f"the grid has {count:,} trials, past the limit of {MOST_TRIALS:,}")
    for name in {name for rule in config.exclude for name in rule}:
        if name not in (names := {"solver", "seed", *grid.axes, *grid.fixed, *grid.settings}):
            raise UsageError(unknown_name("name in exclude", name, names))
