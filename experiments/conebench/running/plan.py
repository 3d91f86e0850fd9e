"""From a study to its trials: grid x seeds x solvers."""

from dataclasses import asdict, dataclass
from importlib.util import find_spec
from itertools import product
from math import inf
from pathlib import Path

from conebench.composing import Study
from conebench.errors import UsageError
from conebench.folders import import_from
from conebench.running.fingerprint import code_of, digest, libraries, version
from conebench.running.functions import locate, parameters
from conebench.running.grid import grid_of, matches
from conebench.running.trial import Setup, Trial
from conebench.schema import Config, SolverConfig
from conesolve import InvalidProblem
from conesolve.support import Method, kinds, method_of, unknown_name

MOST_TRIALS = 1_000_000


@dataclass(frozen=True)
class Plan:
    """The trials of a study.

    Attributes
    ----------
    grid
        The names of the parameters that vary.
    skipped
        The reason for each solver that cannot run here.
    """

    trials: list[Trial]
    grid: list[str]
    skipped: dict[str, str]


def plan(study: Study) -> Plan:
    """Check a study's config and list its trials."""
    config = study.config
    _check_ranges(config)
    import_from(study.code)
    grid = grid_of(config)
    count = grid.size * config.seeds * len(study.solvers)
    if count > MOST_TRIALS:
        raise UsageError(f"the grid has {count:,} trials, past the limit of {MOST_TRIALS:,}")
    for name in {name for rule in config.exclude for name in rule}:
        if name not in (names := {"solver", "seed", *grid.axes, *grid.fixed}):
            raise UsageError(unknown_name("name in exclude", name, names))

    generator = config.instance.generator
    shared = digest(generator, code_of(generator, study.code), libraries(), config.threads)
    setups, skipped = [], {}
    for name, solver in study.solvers.items():
        setup = _setup(study, name, solver)
        if missing := [package for package in setup.requires if find_spec(package) is None]:
            skipped[name] = f"{', '.join(missing)} is not installed"
        else:
            setups.append((setup, digest(shared, _solver_digest(setup))))

    trials = []
    for params, case in grid.cases():
        identities = [(setup, digest(identity, case)) for setup, identity in setups]
        for seed, (setup, identity) in product(range(config.seeds), identities):
            values = {"solver": setup.solver, "seed": seed, **params}
            if not any(matches(rule, values) for rule in config.exclude):
                keeps_series = seed < config.series_seeds
                trials.append(Trial(f"{identity}-{seed}", setup, params, seed, keeps_series))
    return Plan(trials, list(grid.axes), skipped)


def _check_ranges(config: Config) -> None:
    for name in ("seeds", "workers", "threads", "timeout", "tol", "memory_gb"):
        value = getattr(config, name)
        if value is not None and not 0 < value < inf:
            raise UsageError(f"{name} must be a positive number, not {value}")
    if config.max_iter is not None and config.max_iter < 0:
        raise UsageError(f"max_iter must not be negative, but is {config.max_iter}")
    if not config.solvers:
        raise UsageError("solvers is empty")
    if not all(isinstance(rule, dict) for rule in config.exclude):
        raise UsageError("each entry of exclude must be a mapping, such as {solver: ecos, n: 500}")


def _setup(study: Study, name: str, solver: SolverConfig) -> Setup:
    config, options, requires = study.config, solver.options, set(solver.requires)
    if (solver.method is None) == (solver.function is None):
        raise UsageError(f"solver {name} needs either a method or a function")
    if solver.method is not None:
        methods = _methods(name, solver, config.instance.problem)
        # An option such as `backend` may name another method, which has needs of its own.
        named = {solver.method, *(value for value in options.values() if isinstance(value, str))}
        everything = (method for kind in kinds() for method in kind.methods.values())
        requires |= {m.requires for m in everything if m.name in named and m.requires}
        if len(methods) == 1:
            options = asdict(methods[0].configure(options))
    elif solver.function is not None and all(map(find_spec, requires)):
        known, takes_any = parameters(locate(solver.function))
        for option in () if takes_any else options.keys() - known.keys():
            raise UsageError(unknown_name(f"option of {name}", option, known))
    return Setup(
        generator=config.instance.generator,
        solver=name,
        method=solver.method,
        function=solver.function,
        options=options,
        requires=tuple(sorted(requires)),
        tol=config.tol,
        max_iter=config.max_iter,
        timeout=config.timeout,
        data_dir=config.data_dir and str(Path(config.data_dir).resolve()),
        libraries=libraries(),
        code=study.code,
    )


def _methods(name: str, solver: SolverConfig, problem: str | None) -> list[Method]:
    """Return the library's methods that a solver may stand for, or say why there is none."""
    by_name = {kind.problem.__name__: kind for kind in kinds()}
    if problem is not None and problem not in by_name:
        raise UsageError(unknown_name("problem", problem, by_name))
    methods, reasons = [], []
    for kind in by_name.values() if problem is None else [by_name[problem]]:
        try:
            method = method_of(kind, str(solver.method))
        except InvalidProblem as error:
            reasons.append(error)
            continue
        try:
            method.configure(solver.options)
            methods.append(method)
        except InvalidProblem as error:
            reasons.insert(0, error)
    if not methods:
        raise UsageError(f"solver {name}: {reasons[0]}")
    return methods


def _solver_digest(setup: Setup) -> str:
    code = setup.function and code_of(setup.function, setup.code)
    versions = [version(package) for package in setup.requires]
    definition = (setup.solver, setup.method, setup.function, setup.options)
    return digest(definition, setup.tol, setup.max_iter, code, versions)
