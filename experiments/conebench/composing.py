"""From a study's name and Hydra overrides to a typed config."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, fields
from typing import Any, TypeVar, cast

import hydra
import yaml
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException, MissingConfigException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from conebench import report_schema, schema
from conebench.errors import UsageError
from conebench.folders import ConfigFolders
from conebench.schema import Config, SolverConfig
from conesolve.support import kinds, unknown_name

T = TypeVar("T")

ConfigStore.instance().store(name="schema", node=Config)

# These hold names that only the generator or the solver knows, and are checked against those.
_OPEN_KEYS = ("grid.", "params.", "solver.")
_NOT_CHECKED = ("-", "~", "hydra", "published.", "small.", "tables.", "claims.", "figures.")
_CHOSEN_GROUPS = ("study", "instance", "executor")
_STATED = ("tol", "max_iter", "params", "grid", "instance")


@dataclass(frozen=True)
class Study:
    """A study's name, its config with every solver defined, and where its code is found."""

    name: str
    config: Config
    solvers: dict[str, SolverConfig]
    code: tuple[str, ...] = ()


def compose(name: str, overrides: Sequence[str], folders: ConfigFolders) -> Study:
    """Compose one study."""
    arguments = checked_overrides([f"study={name}", *overrides], folders)
    with one_line_errors(folders):
        return study_of(name, _composed(arguments, folders), arguments, folders)


def _composed(arguments: Sequence[str], folders: ConfigFolders) -> DictConfig:
    with own_hydra(), hydra.initialize_config_module("conebench.conf", version_base="1.3"):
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


def study_of(name: str, composed: Any, overrides: Sequence[str], folders: ConfigFolders) -> Study:
    """Apply the small size if it is asked for, check the types, and define the solvers."""
    given = {override.lstrip("+~").partition("=")[0] for override in overrides}
    _shrink(composed, given)
    config = typed(Config, f"study {name}", composed)
    defined = {s: _solver(s, config.solver, folders) for s in (*config.solvers, *config.solver)}
    if any(key.partition(".")[0] in (*_STATED, "solver", "small") for key in given):
        composed = _composed([f"study={name}", f"quick={config.quick}"], folders)
        _shrink(composed, set())
    config.stated = _stated(composed, config.solvers, folders)
    return Study(name, config, {s: defined[s] for s in config.solvers}, folders.code)


def _shrink(composed: Any, given: set[str]) -> None:
    """Under `quick`, put in the study's small values, except for the keys that were given."""
    if composed.quick:
        small = cast(dict[str, Any], OmegaConf.to_container(composed.small))
        for group in ("grid", "params"):
            small |= {f"{group}.{key}": value for key, value in small.pop(group, {}).items()}
        for key in small.keys() - given:
            OmegaConf.update(composed, key, small[key], merge=False)


def _stated(composed: Any, solvers: Sequence[str], folders: ConfigFolders) -> dict[str, Any]:
    """Return the settings for which a study states its claims, in the shape of its config."""
    plain: Any = OmegaConf.to_container(composed)
    with suppress(OmegaConfBaseException):  # a value may wait for an override
        plain = OmegaConf.to_container(composed, resolve=True)
    stated = {key: plain[key] for key in _STATED} | {"solver": {}}
    for name in solvers:
        with suppress(UsageError):  # only an override defines it
            stated["solver"][name] = asdict(_solver(name, plain["solver"], folders))
    return stated


def _solver(name: str, inline: Mapping[str, Any], folders: ConfigFolders) -> SolverConfig:
    """Define a solver by its file or as the library's method, with the study's changes to it."""
    known, changes = folders.files("solver"), inline.get(name) or {}
    if not isinstance(changes, dict):
        raise UsageError(f"solver.{name} must be a mapping, not {changes!r}")
    layers = [load_yaml(known[name])] if name in known else []
    if not layers and name in _method_names() and "function" not in changes:
        layers = [{"method": name}]
    definition = typed(SolverConfig, f"solver {name}", *layers, changes)
    if not layers and definition.method is None and definition.function is None:
        raise UsageError(unknown_name("solver", name, {*known, *inline} - {name}))
    return definition


def _method_names() -> set[str]:
    return {name for kind in kinds() for name in kind.methods}


def checked_overrides(arguments: Sequence[str], folders: ConfigFolders) -> list[str]:
    """Refuse unknown keys and group choices by name, and let open keys be added without a plus."""
    keys = {field.name for field in fields(Config)} - {"solver", "stated"} | {"study"}
    keys |= {"executor.address", "executor.kind"}
    keys |= {f"instance.{field.name}" for field in fields(schema.InstanceConfig)}
    checked = []
    for argument in arguments:
        key, assigns, value = argument.partition("=")
        bare = key.lstrip("+")
        if assigns and bare.startswith(_OPEN_KEYS):
            argument = "++" + argument.lstrip("+")
        elif key in _CHOSEN_GROUPS and re.fullmatch(r"[\w.,-]*", value):
            for choice in value.split(","):
                if choice not in folders.files(key):
                    raise UsageError(unknown_name(key, choice, folders.files(key)))
        elif assigns and bare not in keys and not bare.startswith(_NOT_CHECKED):
            raise UsageError(unknown_name("key", bare, keys))
        elif key in ("out", "data_dir") and not re.fullmatch(r"[\w./,-]*|['\"].*", value, re.ASCII):
            argument = f"{key}={quoted(value)}"
        if assigns and not argument.startswith("-"):
            try:
                OverridesParser.create().parse_overrides([argument])
            except HydraException as error:
                raise UsageError(f"cannot read {key}={value}: {_describe(error)}") from None
        checked.append(argument)
    return checked


def quoted(text: str) -> str:
    """Quote `text` so that Hydra's override grammar takes it literally."""
    return "'" + re.sub(r"(\\*)('|\$\{|$)", lambda m: 2 * m[1] + (m[2] and "\\" + m[2]), text) + "'"


def search_path(folders: ConfigFolders) -> list[str]:
    """Return the override that shows Hydra the user's folder."""
    if folders.clean is None:
        return []
    return [f"hydra.searchpath=[{quoted(f'file://{folders.clean}')}]"]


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
