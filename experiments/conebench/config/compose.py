"""From a study's name and Hydra overrides to a typed config."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, TypeVar, cast

import hydra
import yaml
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException, MissingConfigException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from conebench import schema
from conebench.config import report_schema
from conebench.config.axes import axes_of
from conebench.config.folders import ConfigFolders, config_folders, import_from
from conebench.config.overrides import checked_overrides, key_of, value_of
from conebench.errors import UsageError
from conebench.schema import Config, SolverConfig
from conesolve.support import kinds, unknown_name

T = TypeVar("T")

ConfigStore.instance().store(name="schema", node=Config)

BUILT_IN = "pkg://conebench.conf"

_STATED = ("tol", "max_iter", "params", "grid", "instance")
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
    """

    name: str
    config: Config
    solvers: dict[str, SolverConfig]
    code: tuple[str, ...] = ()
    home: Path | None = None
    generator: Callable[..., Any] | None = None
    functions: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    idle: frozenset[str] = frozenset()

    @property
    def folder(self) -> Path:
        """The folder from which paths in the config start."""
        return Path(self.code[0]) if self.code else Path.cwd()


def compose(name: str, overrides: Sequence[str], folders: ConfigFolders) -> Study:
    """Compose the study of that name."""
    return compose_from(name, [f"study={name}", *overrides], folders)


def compose_from(
    name: str, overrides: Sequence[str], folders: ConfigFolders, own: Mapping[str, str] = {}
) -> Study:
    """Compose a study from overrides alone. `own` has the `function` of solvers with no file."""
    arguments = checked_overrides(overrides, folders)
    with one_line_errors(folders):
        return study_of(name, _composed(arguments, folders), arguments, folders, own)


def _composed(arguments: Sequence[str], folders: ConfigFolders) -> DictConfig:
    start = hydra.initialize_config_dir if folders.clean else hydra.initialize_config_module
    with own_hydra(), start(str(folders.clean or "conebench.conf"), version_base="1.3"):
        return hydra.compose("config", [*arguments, *search_path(folders)])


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
    composed: Any,
    overrides: Sequence[str],
    folders: ConfigFolders,
    own: Mapping[str, str] = {},
) -> Study:
    """Apply the small size if it is asked for, check the types, and define the solvers."""
    given = set(map(key_of, overrides))
    _shrink(composed, given)
    if "study" in given and not folders.is_users("study", name):
        _forget_hidden_solvers(composed, overrides, folders)
    config = typed(Config, f"study {name}", composed)
    config.grid = axes_of(config.grid)
    defined = {
        solver: define_solver(solver, config.solver, folders, own.get(solver))
        for solver in (*config.solvers, *config.solver)
    }
    if "study" in given and any(key.partition(".")[0] in _RESTATING for key in given):
        composed = _composed([f"study={name}", f"quick={config.quick}"], folders)
        _shrink(composed, set())
    config.stated = _stated(composed, config.solvers, folders)
    changed = {key.split(".")[1] for key in given if key.startswith("solver.")}
    solvers = {solver: defined[solver] for solver in config.solvers}
    return Study(
        name, config, solvers, folders.code, folders.user, idle=frozenset(changed - solvers.keys())
    )


def _shrink(composed: Any, given: set[str]) -> None:
    """Under `quick`, put in the study's small values, except for the keys that were given."""
    if composed.quick:
        small = cast(dict[str, Any], OmegaConf.to_container(composed.small))
        for group in ("grid", "params"):
            small |= {f"{group}.{key}": value for key, value in small.pop(group, {}).items()}
        for key in small.keys() - given:
            OmegaConf.update(composed, key, small[key], merge=False)


def _forget_hidden_solvers(composed: Any, overrides: Sequence[str], folders: ConfigFolders) -> None:
    """Drop a built-in study's changes to each solver whose place a user's file has taken."""
    for name in [name for name in composed.solver if folders.is_users("solver", name)]:
        composed.solver[name] = {}
        for key in map(key_of, overrides):
            if key.split(".")[:2] == ["solver", name]:
                OmegaConf.update(composed, key, value_of(key, overrides), force_add=True)


def _stated(composed: Any, solvers: Sequence[str], folders: ConfigFolders) -> dict[str, Any]:
    """Return the settings for which a study states its claims, in the shape of its config."""
    plain: Any = OmegaConf.to_container(composed)
    with suppress(OmegaConfBaseException):  # a value may wait for an override
        plain = OmegaConf.to_container(composed, resolve=True)
    stated = {key: plain[key] for key in _STATED}
    stated |= {"grid": axes_of(plain["grid"]), "solver": {}}
    for name in solvers:
        with suppress(UsageError):  # only an override defines it
            stated["solver"][name] = asdict(define_solver(name, plain["solver"], folders))
    return stated


def define_solver(
    name: str, inline: Mapping[str, Any], folders: ConfigFolders, function: str | None = None
) -> SolverConfig:
    """Define a solver by its file or as the library's method, with the study's changes to it."""
    known, changes = folders.files("solver"), inline.get(name) or {}
    if not isinstance(changes, dict):
        raise UsageError(f"solver.{name} must be a mapping, not {changes!r}")
    layers = [load_yaml(known[name])] if name in known else []
    if function is not None:
        layers = [{"function": function}]
    elif changes.get("function") and "method" not in changes:
        layers = [layer for layer in layers if not layer.get("method")]  # another solver's file
    elif not layers and name in method_names() and "function" not in changes:
        layers = [{"method": name}]
    definition = typed(SolverConfig, f"solver {name}", *layers, changes)
    if not layers and definition.method is None and definition.function is None:
        raise UsageError(unknown_name("solver", name, {*known, *inline, *method_names()} - {name}))
    return definition


def lone_solver(name: str, config_dir: str | None) -> SolverConfig:
    """Define a solver outside any study: by its name, or as ``module.function``."""
    with config_folders(config_dir) as folders:
        import_from(folders.code or (str(Path.cwd()),))
        is_path = name not in folders.files("solver") and ("." in name or ":" in name)
        return define_solver(name, {}, folders, name if is_path else None)


def method_names() -> set[str]:
    """Return the names of the library's methods."""
    return {name for kind in kinds() for name in kind.methods}


def search_path(folders: ConfigFolders) -> list[str]:
    """Return the override that shows Hydra the built-in configs after the user's."""
    return [] if folders.clean is None else [f"hydra.searchpath=['{BUILT_IN}']"]


@contextmanager
def own_hydra() -> Iterator[None]:
    """Set a caller's own Hydra aside for a while."""
    outer = GlobalHydra.instance().hydra
    GlobalHydra.instance().clear()
    try:
        yield
    finally:
        GlobalHydra.instance().hydra = outer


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
        raise UsageError(message.replace(str(folders.clean), str(folders.user))) from None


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
