"""Hydra overrides: checked, spelled out where abbreviated, and written from Python values."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import fields
from itertools import islice
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException

from conebench.config.folders import ConfigFolders
from conebench.errors import UsageError
from conebench.schema import Config, InstanceConfig
from conesolve.support import unknown_name

MOST_VALUES = 10_000

# These hold names that only the generator or the solver knows, and are checked against those.
_OPEN_KEYS = ("grid.", "params.", "solver.")
_NOT_CHECKED = ("-", "~", "hydra", "published.", "small.", "tables.", "claims.", "figures.")
_CHOSEN_GROUPS = ("study", "instance", "executor")


class UnknownKey(UsageError):
    """An override names no key of the config. It may still name a parameter of the study."""

    key = ""


def key_of(override: str) -> str:
    """Return the key that an override sets, adds or removes."""
    return override.lstrip("+~").partition("=")[0]


def is_multirun(arguments: Sequence[str]) -> bool:
    """Say whether a command asks Hydra for several jobs."""
    return any(re.fullmatch(r"-m|--mu\w*|hydra\.mode=MULTIRUN", word) for word in arguments)


def checked_overrides(arguments: Sequence[str], folders: ConfigFolders) -> list[str]:
    """Refuse unknown keys and group choices by name, and spell out what was abbreviated."""
    keys = {field.name for field in fields(Config)} - {"solver", "stated"} | {"study"}
    keys |= {"executor.address", "executor.kind"}
    keys |= {f"instance.{field.name}" for field in fields(InstanceConfig)}
    several, has_study = is_multirun(arguments), "study" in map(key_of, arguments)
    checked = []
    for argument in arguments:
        key, assigns, value = argument.partition("=")
        bare = key.lstrip("+")
        if assigns and bare.startswith(_OPEN_KEYS):
            key = "++" + bare
            if bare.startswith("grid.") and not several and _parsed(argument).is_sweep_override():
                value = literal(expanded(argument))
        elif key in _CHOSEN_GROUPS and re.fullmatch(r"[\w.,-]*", value):
            for choice in value.split(","):
                if choice not in folders.files(key):
                    raise UsageError(unknown_name(key, choice, folders.files(key)))
            key = "+instance" if key == "instance" and not has_study else key
        elif assigns and bare not in keys and not bare.startswith(_NOT_CHECKED):
            error = UnknownKey(unknown_name("key", bare, keys))
            error.key = bare
            raise error
        elif key in ("out", "data_dir") and not re.fullmatch(r"[\w./,-]*|['\"].*", value, re.ASCII):
            value = quoted(value)
        elif bare == "solvers" and re.fullmatch(r"[\w.,'\" -]+", value):
            value = f"[{value.replace(',', '],[') if several else value}]"
        checked.append(key + assigns + value)
        if assigns and not key.startswith("-"):
            _parsed(checked[-1], argument)
    return checked


def expanded(override: str) -> list[Any]:
    """Return the values of a sweep such as ``n=range(100,500,100)`` or ``n=1,2``."""
    parsed, key = _parsed(override), key_of(override)
    if not parsed.is_discrete_sweep():
        raise UsageError(f"{key} needs a list or a range, such as [1,2] or range(100,500,100)")
    try:
        values = list(islice(parsed.sweep_iterator(Override._convert_value), MOST_VALUES + 1))
    except (ValueError, HydraException) as error:
        raise UsageError(f"cannot read {override}: {error}") from None
    if len(values) > MOST_VALUES:
        raise UsageError(f"the range of {key} is past the limit of {MOST_VALUES:,} values")
    return values


def value_of(key: str, arguments: Sequence[str]) -> Any:
    """Return the one value that checked overrides give to `key`, or None."""
    given = [_parsed(word) for word in arguments if "=" in word and key_of(word) == key]
    return given[-1].value() if given and not given[-1].is_sweep_override() else None


def _parsed(override: str, typed: str | None = None) -> Override:
    try:
        return OverridesParser.create().parse_overrides([override])[0]
    except HydraException as error:
        cause = " ".join(str(error).partition("See http")[0].split())
        raise UsageError(f"cannot read {typed or override}: {cause}") from None


def as_overrides(settings: Mapping[str, Any], prefix: str = "") -> list[str]:
    """Write nested Python values as overrides."""
    overrides = []
    for key, value in settings.items():
        if isinstance(value, Mapping):
            overrides += as_overrides(value, f"{prefix}{key}.")
        elif not prefix and key in _CHOSEN_GROUPS:
            overrides.append(f"{key}={value}")
        else:
            try:
                overrides.append(f"{prefix}{key}={literal(value)}")
            except TypeError as error:
                raise UsageError(f"{prefix}{key} cannot be stored in a config: {error}") from None
    return overrides


def literal(value: Any) -> str:
    """Write a Python value in Hydra's override grammar."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, str | Path):
        return quoted(str(value))
    if isinstance(value, Sequence):
        return f"[{','.join(map(literal, value))}]"
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{key}:{literal(item)}" for key, item in value.items()) + "}"
    return repr(value) if isinstance(value, float) else json.dumps(value)


def quoted(text: str) -> str:
    """Quote `text` so that Hydra's override grammar takes it literally."""
    return "'" + re.sub(r"(\\*)('|\$\{|$)", lambda m: 2 * m[1] + (m[2] and "\\" + m[2]), text) + "'"
