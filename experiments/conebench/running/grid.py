"""A study's grid, checked against its generator and expanded into cases."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from math import prod
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, get_args

from conebench.errors import UsageError
from conebench.running.fingerprint import digest
from conebench.running.functions import locate, parameters
from conebench.running.trial import RESERVED
from conebench.schema import Config
from conesolve.support import unknown_name

SUPPLIED = ("rng", "seed", "data_dir")
"""The arguments that the harness gives to a generator that names them."""

_SCALARS = {int, float, str, bool, NoneType}


@dataclass(frozen=True)
class Grid:
    """The parameters of a study's instances.

    Attributes
    ----------
    axes, fixed
        The values of each parameter that varies, and the value of each other one.
    contents
        For a parameter whose values name files, a digest of each one's content.
    """

    axes: dict[str, list[Any]]
    fixed: dict[str, Any]
    contents: Mapping[str, Mapping[Any, str]]

    @property
    def size(self) -> int:
        """The number of cases."""
        return prod(len(values) for values in self.axes.values())

    def cases(self) -> Iterator[tuple[dict[str, Any], str]]:
        """Yield the parameters of each case, with a digest of them and of the files they name."""
        for values in product(*self.axes.values()):
            params = dict(zip(self.axes, values, strict=True)) | self.fixed
            yield (
                params,
                digest(params, {k: found[params[k]] for k, found in self.contents.items()}),
            )


def grid_of(config: Config) -> Grid:
    """Resolve a study's parameters, with the generator's defaults filled in."""
    named, takes_any = parameters(locate(config.instance.generator))
    named = {name: p for name, p in named.items() if name not in SUPPLIED}
    contents = _discovered(config)
    given = {name: list(found) for name, found in contents.items()} | config.grid
    for name in (*given, *config.params, *named):
        if name in RESERVED:
            raise UsageError(f"a parameter cannot be called {name!r}, which is a result column")
        if name not in named and not takes_any:
            raise UsageError(unknown_name("parameter", name, named))

    def checked(name: str, value: Any) -> Any:
        if name in contents and value not in contents[name]:
            raise UsageError(unknown_name(name, value, contents[name]))
        return _as_annotated(name, value, named[name].annotation) if name in named else value

    axes = {}
    for name, values in given.items():
        listed = values if isinstance(values, list) else [values]
        if not listed:
            raise UsageError(f"grid.{name} has no value")
        axes[name] = list({repr(v): v for v in (checked(name, v) for v in listed)}.values())
    fixed = {name: p.default for name, p in named.items() if p.default is not p.empty}
    fixed |= {name: checked(name, value) for name, value in config.params.items()}
    for name in named.keys() - axes.keys() - fixed.keys():
        raise UsageError(f"the generator needs {name}: set grid.{name} or params.{name}")
    return Grid(axes, {name: value for name, value in fixed.items() if name not in axes}, contents)


def matches(selection: Mapping[str, Any], values: Mapping[str, Any]) -> bool:
    """Say whether each selected name has the selected value, or one of those listed."""
    return all(
        values.get(name) in (wanted if isinstance(wanted, list) else [wanted])
        for name, wanted in selection.items()
    )


def _discovered(config: Config) -> Mapping[str, Mapping[Any, str]]:
    if config.instance.discover is None:
        return {}
    if config.data_dir is None:
        raise UsageError("this study reads files: set data_dir=DIR")
    if not Path(config.data_dir).is_dir():
        raise UsageError(f"data_dir {config.data_dir} is not a folder")
    return locate(config.instance.discover)(Path(config.data_dir))


def _as_annotated(name: str, value: Any, annotation: Any) -> Any:
    """Hold a value to a scalar annotation, so that 1 and 1.0 are one case."""
    allowed = set(get_args(annotation)) if isinstance(annotation, UnionType) else {annotation}
    if not allowed <= _SCALARS or type(value) in allowed:
        return value
    if type(value) is int and float in allowed:
        with suppress(OverflowError):
            return float(value)
    if type(value) is float and int in allowed and value.is_integer():
        return int(value)
    names = " or ".join(sorted(kind.__name__ for kind in allowed))
    raise UsageError(f"parameter {name} must be {names}, not {value!r}")
