"""From a study's name and Hydra overrides to a typed config, by Hydra's Compose API."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, TypeVar, cast

import hydra
import yaml
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException, MissingConfigException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from conebench import schema
from conebench.config import report_schema
from conebench.config.axes import axes_of
from conebench.config.command import words_of
from conebench.config.folders import ConfigFolders
from conebench.config.overrides import checked_overrides, key_of, quoted, value_of
from conebench.errors import UsageError
from conebench.schema import Config, SolverConfig
from conesolve.support import unknown_name

T = TypeVar("T")

ConfigStore.instance().store(name="schema", node=Config)

_STATED = ("tol", "max_iter", "criterion", "params", "grid", "instance")
_RESTATING = (*_STATED, "solver", "small")


@dataclass(frozen=True)
class Study:
    """A study's name, its config with every solver defined, and where its code is found.

    Attributes
    ----------
    code
        The folders from which modules are imported, the user's config folder first.
    home
        The folder of the user's configs or script, whose commit is recorded.
    generator, functions
        The generator and the solvers that were given as Python objects.
    idle
        Solvers that an override changes, and that do not run.
    objects
        Values from Python that a config cannot hold, such as arrays, each under its name and the
        `repr` of the plain value that stands for it.
    """

    name: str
    config: Config
    solvers: dict[str, SolverConfig]
    code: tuple[str, ...] = ()
    home: Path | None = None
    generator: Callable[..., Any] | None = None
    functions: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    idle: frozenset[str] = frozenset()
    objects: Mapping[tuple[str, str], Any] = field(default_factory=dict)

    @property
    def folder(self) -> Path:
        """The folder from which paths in the config start."""
        return Path(self.code[0]) if self.code else Path.cwd()


def compose(name: str, overrides: Sequence[str], folders: ConfigFolders) -> Study:
    """Compose the study of that name."""
    arguments = checked_overrides([f"study={name}", *overrides], folders)
    return study_of(name, composed(arguments, folders), arguments, folders)


def composed(arguments: Sequence[str], folders: ConfigFolders, root: str | None = "config") -> Any:
    """Have Hydra compose a config, with its own node. A caller's Hydra is set aside meanwhile."""
    outer, GlobalHydra.instance().hydra = GlobalHydra.instance().hydra, None
    try:
        with one_line_errors(folders), hydra.initialize_config_dir(str(folders.root), "app", "1.3"):
            return hydra.compose(root, list(arguments), return_hydra_config=True)
    finally:
        GlobalHydra.instance().hydra = outer


def typed(kind: type[T], source: str, *layers: Any) -> T:
    """Merge `layers` into the dataclass `kind`. An error names `source`."""
    try:
        return cast(T, OmegaConf.to_object(OmegaConf.merge(OmegaConf.structured(kind), *layers)))
    except OmegaConfBaseException as error:
        raise UsageError(f"{source}: {_describe(error)}") from None


def load_yaml(path: Any) -> Any:
    """Read a YAML mapping."""
    try:
        loaded = OmegaConf.load(path)
    except (yaml.YAMLError, OmegaConfBaseException, OSError, UnicodeError) as error:
        raise UsageError(f"{path.name}: {_describe(error)}") from None
    if not isinstance(loaded, DictConfig):
        raise UsageError(f"{path.name} must hold a mapping of keys to values")
    return loaded


def study_of(
    name: str,
    job: Any,
    overrides: Sequence[str],
    folders: ConfigFolders,
    own: Mapping[str, str] = {},
) -> Study:
    """Apply the small size if it is asked for, check the types, and define the solvers.

    `own` has the `function` of each solver that was given as a Python object.
    """
    given = set(map(key_of, overrides))
    with one_line_errors(folders), _hydra_values(job):
        _shrink(job, given)
        if "solvers" not in given:
            job.solvers = value_of("solver", overrides) or job.solvers or list(job.solver)
        if "study" in given and not folders.is_users("study", name):
            _forget_hidden_solvers(job, overrides, folders)
        files = solver_files([*job.solvers, *job.solver], folders)
        functions = {solver: {"function": function} for solver, function in own.items()}
        config = typed(Config, f"study {name}", _with_solvers(job, files | functions))
        config.grid = axes_of(config.grid)
        defined = {k: define_solver(k, config.solver, folders) for k in config.solver}
        if "study" in given and any(key.partition(".")[0] in _RESTATING for key in given):
            job = composed([f"study={name}", f"quick={config.quick}"], folders)
            _shrink(job, set())
        config.stated = _stated(job, {k: files.get(k, {}) for k in config.solvers}, folders)
    changed = {key.split(".")[1] for key in given if key.startswith("solver.")}
    solvers = {solver: defined[solver] for solver in config.solvers}
    return Study(
        name, config, solvers, folders.code, folders.user, idle=frozenset(changed - solvers.keys())
    )


def _shrink(job: Any, given: set[str]) -> None:
    """Under `quick`, put in the study's small values, except for the keys that were given."""
    if job.quick:
        small = cast(dict[str, Any], OmegaConf.to_container(job.small))
        for group in ("grid", "params"):
            small |= {f"{group}.{key}": value for key, value in small.pop(group, {}).items()}
        for key in small.keys() - given:
            OmegaConf.update(job, key, small[key], merge=False)


def _forget_hidden_solvers(job: Any, overrides: Sequence[str], folders: ConfigFolders) -> None:
    """Drop a built-in study's changes to each solver whose place a user's file has taken."""
    for name in [name for name in job.solver if folders.is_users("solver", name)]:
        job.solver[name] = {}
        for key in map(key_of, overrides):
            if key.split(".")[:2] == ["solver", name]:
                OmegaConf.update(job, key, value_of(key, overrides), force_add=True)


@contextmanager
def _hydra_values(job: Any) -> Iterator[None]:
    """Let ``${hydra:KEY}`` resolve outside a Hydra application."""
    state, outer = HydraConfig.instance(), HydraConfig.instance().cfg
    state.cfg = outer or job
    try:
        yield
    finally:
        state.cfg = outer


def _with_solvers(job: Any, files: Mapping[str, Any]) -> Any:
    """Return a job's own keys, with its changes to each solver laid over its file."""
    plain: Any = OmegaConf.to_container(job)
    for name in dict.fromkeys([*job.solvers, *plain["solver"], *files]):
        file, changes = files.get(name, {}), plain["solver"].get(name) or {}
        if not isinstance(changes, dict):
            raise UsageError(f"solver.{name} must be a mapping, not {changes!r}")
        is_own = changes.get("function") or changes.get("command")
        if is_own and file.get("method"):  # the file is another solver's
            file, changes = {}, changes | {"method": None}
        plain["solver"][name] = OmegaConf.merge(file, changes)
    return OmegaConf.create({key: value for key, value in plain.items() if key != "hydra"})


def _stated(job: Any, files: Mapping[str, Any], folders: ConfigFolders) -> dict[str, Any]:
    """Return the settings for which a study states its claims, in the shape of its config."""
    whole = _with_solvers(job, files)
    plain: Any = OmegaConf.to_container(whole)
    with suppress(OmegaConfBaseException):  # a value may wait for an override
        plain = OmegaConf.to_container(whole, resolve=True)
    stated = {key: plain[key] for key in _STATED}
    stated |= {"grid": axes_of(plain["grid"]), "solver": {}}
    for name in files:
        with suppress(UsageError):  # only an override defines it
            stated["solver"][name] = asdict(define_solver(name, plain["solver"], folders))
    return stated


def solver_files(names: Iterable[str], folders: ConfigFolders) -> dict[str, Any]:
    """Compose those of `names` that are choices of the group `solver`."""
    known = sorted(folders.files("solver").keys() & set(names))
    choices = [f"+solver@s{place}={quoted(name)}" for place, name in enumerate(known)]
    found: Any = OmegaConf.to_container(composed(choices, folders, None)) if known else {}
    return {name: found.get(f"s{place}", {}) for place, name in enumerate(known)}


def define_solver(name: str, defined: Mapping[str, Any], folders: ConfigFolders) -> SolverConfig:
    """Check the definition of one of the solvers in `defined`."""
    definition = typed(SolverConfig, f"solver {name}", defined.get(name, {}))
    known = folders.files("solver").keys()
    if definition.command is not None:
        definition.command = words_of(name, definition.command)
    elif name not in known and definition.method is None and definition.function is None:
        raise UsageError(unknown_name("solver", name, {*known, *defined} - {name}))
    return definition


@contextmanager
def one_line_errors(folders: ConfigFolders) -> Iterator[None]:
    """Turn an error in a config into a `UsageError`."""
    try:
        yield
    except (HydraException, OmegaConfBaseException, yaml.YAMLError) as error:
        message = _describe(error)
        if isinstance(error, MissingConfigException) and error.missing_cfg_file:
            group, _, choice = error.missing_cfg_file.rpartition("/")
            message = unknown_name(group, choice, error.options or folders.files(group))
        raise UsageError(message.replace(str(folders.root), str(folders.user or "conf"))) from None


def _describe(error: BaseException) -> str:
    """Put an error of Hydra, OmegaConf or the YAML parser on one line."""
    cause = error.__cause__ or error.__context__
    if isinstance(error, HydraException) and isinstance(cause, OmegaConfBaseException):
        error = cause
    if not isinstance(error, OmegaConfBaseException):
        return " ".join(str(error).partition("See http")[0].split())
    first = str(error).splitlines()[0]
    unknown = re.match(r"Key '(.*)' not in '(\w+)'", first)
    if unknown and (kind := (vars(report_schema) | vars(schema)).get(unknown[2])):
        return unknown_name("key", unknown[1], (f.name for f in fields(kind)))
    return f"{error.full_key}: {first}" if error.full_key else first
