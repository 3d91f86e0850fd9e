"""Hydra overrides: checked, spelled out where abbreviated, and written from Python values."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import fields
from decimal import Decimal
from math import ceil, isfinite
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException

from conebench.config.folders import GROUPS, ConfigFolders
from conebench.errors import UsageError
from conebench.schema import Config
from conesolve.support import unknown_name

MOST_VALUES = 10_000

# These hold names that only the generator or the solver knows, which are checked later.
_OPEN_KEYS = ("grid.", "params.", "solver.", "labels.", "tune.train.", "objective.where.")
_KEYS = {field.name for field in fields(Config)} - {"stated"} | {"study"}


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
    several, has_study = is_multirun(arguments), "study" in map(key_of, arguments)
    checked: list[str] = []
    for argument in arguments:
        key, assigns, value = argument.partition("=")
        if assigns and not key.startswith(("-", "~")):
            key, value = _spelled_out(key, value, several, folders)
            key = "+instance" if key == "instance" and not has_study else key
            parsed = _parsed(f"{key}={value}", argument)
            if parsed.is_sweep_override():
                as_axis = key.startswith("++grid.") and not several
                value = literal(expanded(argument)) if as_axis else _exact_ranges(value)
            # Hydra's sweeper would keep only the last, where a single run merges the mappings.
            if several and value[:1] == "{" and any(w.startswith(f"{key}=") for w in checked):
                raise UsageError(f"a multirun cannot set {key} twice: set each KEY.NAME by itself")
        checked.append(key + assigns + value)
    return checked


def _spelled_out(key: str, value: str, several: bool, folders: ConfigFolders) -> tuple[str, str]:
    bare, is_simple = key.lstrip("+"), re.fullmatch(r"[\w./,-]*", value, re.ASCII)
    if bare.startswith(_OPEN_KEYS):
        return "++" + bare, value
    if re.split("[.@]", bare)[0] not in _KEYS and not bare.startswith("hydra"):
        error = UnknownKey(unknown_name("key", bare, _KEYS))
        error.key = bare
        raise error
    if key in GROUPS and is_simple:
        for choice in set(value.split(",")) - folders.files(key).keys():
            raise UsageError(unknown_name(key, choice, folders.files(key)))
    if bare in ("out", "data_dir") and value != "null" and value[:1] not in ("'", '"'):
        value = ",".join(map(quoted, value.split(",") if several and is_simple else [value]))
    elif bare in ("solver", "solvers") and re.fullmatch(r"[\w.,'\" -]+", value):
        value = f"[{value.replace(',', '],[') if several else value}]"
    return key, value


def _exact_ranges(sweep: str) -> str:
    """List the values of each range that Hydra would step through in binary, or sort wrongly."""

    def listed(found: re.Match[str]) -> str:
        span: Any = _parsed(f"x={found[0]}").value()
        ends = (span.start, span.stop, span.step)
        start, stop, step = (Decimal(str(end)) for end in ends)
        kind = float if float in map(type, ends) else int
        if not step or not all(map(isfinite, ends)):
            raise UsageError(f"{found[0]} needs finite ends and a step that is not 0")
        if (count := ceil((stop - start) / step)) > MOST_VALUES:
            raise UsageError(f"{found[0]} is past the limit of {MOST_VALUES:,} values")
        if count < 1 or (kind is int and "sort" not in sweep):
            return found[0]
        return f"choice({','.join(repr(kind(start + k * step)) for k in range(count))})"

    return re.sub(r"(?<![\w'\"])range\s*\(([^()]|\([^()]*\))*\)", listed, sweep)


def expanded(override: str) -> list[Any]:
    """Return the values of a sweep such as ``n=range(100,500,100)`` or ``n=1,2``."""
    parsed, key = _parsed(_exact_ranges(override), override), key_of(override)
    if not parsed.is_discrete_sweep():
        raise UsageError(f"{key} needs a list or a range, such as [1,2] or range(100,500,100)")
    return list(parsed.sweep_iterator(Override._convert_value))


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
        if isinstance(value, Mapping) and (value or not prefix):
            overrides += as_overrides(value, f"{prefix}{key}.")
        elif not prefix and key in GROUPS and isinstance(value, str):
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
