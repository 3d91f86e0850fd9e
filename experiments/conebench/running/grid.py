"""A study's grid: parameters of its generator, and settings of its solvers."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import product
from math import inf, prod
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, get_args

from conebench.config.axes import FOR_SOLVERS, setting, zipped
from conebench.errors import Skip, UsageError
from conebench.running.fingerprint import digest
from conebench.running.functions import locate, parameters
from conebench.running.solvers import Solver
from conebench.running.trial import RESERVED, YIELDING
from conebench.schema import Config
from conesolve.support import unknown_name

SUPPLIED = ("rng", "seed", "data_dir")
"""The arguments that the harness gives to a generator that names them."""

_SCALARS = {int, float, str, bool, NoneType}


@dataclass(frozen=True)
class Grid:
    """The parameters of a study's instances, and the settings of its solvers that vary.

    Attributes
    ----------
    axes, fixed
        The values of each parameter that varies, and the value of each other one.
    settings
        The values of `tol`, `max_iter` and options, each under its column's name.
    private
        Those of the settings that only solvers' own grids name.
    contents
        For a parameter whose values name files, a digest of each one's content.
    skipped
        The reason for each thing in `data_dir` that is passed over.
    together
        For each group of axes that vary together, the rows of values that they take.
    """

    axes: dict[str, list[Any]]
    fixed: dict[str, Any]
    settings: dict[str, list[Any]]
    private: set[str]
    contents: Mapping[str, Mapping[Any, str]]
    skipped: dict[str, str]
    together: list[list[dict[str, Any]]]

    def count(self, axes: Mapping[str, list[Any]]) -> int:
        """Return the number of `combinations`."""
        return prod(map(len, self._factors(axes)))

    def combinations(self, axes: Mapping[str, list[Any]]) -> Iterator[dict[str, Any]]:
        """Yield each combination of the values of some axes."""
        for parts in product(*self._factors(axes)):
            values = {name: value for part in parts for name, value in part.items()}
            yield {name: values[name] for name in axes}

    def _factors(self, axes: Mapping[str, list[Any]]) -> Iterator[list[dict[str, Any]]]:
        done: set[str] = set()
        for name in (name for name in axes if name not in done):
            alone = [{name: value} for value in axes[name]]
            rows = next((rows for rows in self.together if name in rows[0]), alone)
            done.update(rows[0])
            yield _distinct({k: v for k, v in row.items() if k in axes} for row in rows)

    def pairs(self, values: Mapping[str, Any]) -> bool:
        """Say whether a case and a solver's settings meet, which those that are zipped may not."""
        return all(
            any(
                all(values.get(name, value) == value for name, value in row.items()) for row in rows
            )
            for rows in self.together
        )

    def cases(self) -> Iterator[tuple[dict[str, Any], str]]:
        """Yield the parameters of each case, with a digest of them and of the files they name."""
        for values in self.combinations(self.axes):
            params = values | self.fixed
            yield (
                params,
                digest(params, {k: found[params[k]] for k, found in self.contents.items()}),
            )

    def settings_of(self, solver: Solver) -> dict[str, list[Any]]:
        """Return the settings that vary and that a solver has."""
        own = {k: _distinct(v) for k, v in solver.axes.items() if k in self.private}
        shared = (k for k in self.settings if k not in self.private and solver.takes(setting(k)))
        return {name: self.settings[name] for name in shared} | own


def grid_of(config: Config, generator: Callable[..., Any], solvers: Sequence[Solver]) -> Grid:
    """Resolve a study's parameters, with the generator's defaults filled in."""
    named, takes_any = parameters(generator)
    named = {name: p for name, p in named.items() if name not in SUPPLIED}
    contents, skipped = _discovered(config)
    given = {name: list(found) for name, found in contents.items()} | config.grid
    options = {option for solver in solvers for option in solver.defaults} | {"tol", "max_iter"}
    settings = {}
    for name in list(given):
        if not given[name]:
            raise UsageError(f"grid.{name} has no value")
        if name.startswith(FOR_SOLVERS) or name == "tol" or not (name in named or takes_any):
            _require_setting(name, solvers, options, set(named))
            settings[name] = [_as_setting(name, value) for value in given.pop(name)]
    if twice := [name for name in settings if FOR_SOLVERS + name in settings]:
        raise UsageError(f"grid.{twice[0]} and grid.{FOR_SOLVERS}{twice[0]} are the same axis")
    for name in (*given, *config.params, *named):
        if name in RESERVED:
            raise UsageError(f"a parameter cannot be called {name!r}, which is a result column")
        if name not in named and not takes_any:
            raise UsageError(unknown_name("parameter", name, named))

    def checked(name: str, value: Any) -> Any:
        if name in contents and value not in contents[name]:
            raise UsageError(unknown_name(name, value, contents[name]))
        return _as_annotated(name, value, named[name].annotation) if name in named else value

    axes = {name: [checked(name, value) for value in values] for name, values in given.items()}
    fixed = {name: p.default for name, p in named.items() if p.default is not p.empty}
    fixed |= {name: checked(name, value) for name, value in config.params.items()}
    for name in named.keys() - axes.keys() - fixed.keys():
        raise UsageError(f"the generator needs {name}: set grid.{name} or params.{name}")
    fixed = {name: value for name, value in fixed.items() if name not in axes}
    together = _zipped_rows(zipped(config.zip), axes | settings)
    private = _private_axes(solvers, set(map(setting, settings)), {*named, *fixed, *axes})
    settings |= private
    axes, settings = ({k: _distinct(v) for k, v in each.items()} for each in (axes, settings))
    return Grid(axes, fixed, settings, set(private), contents, skipped, together)


def _private_axes(
    solvers: Sequence[Solver], shared: set[str], params: set[str]
) -> dict[str, list[Any]]:
    """Join the solvers' own grids. An axis among the study's `shared` ones takes their place."""
    joined: dict[str, list[Any]] = {}
    for solver in (solver for solver in solvers if not solver.absent):
        for name, values in solver.axes.items():
            if name in ("tol", "max_iter", *params, *RESERVED, *YIELDING):
                raise UsageError(f"solver {solver.name}: {name} can vary only on the study's grid")
            if not solver.takes(name):
                raise UsageError(unknown_name(f"option of {solver.name}", name, solver.defaults))
            if not values:
                raise UsageError(f"solver.{solver.name}.grid.{name} has no value")
            if name not in shared:
                joined[name] = joined.get(name, []) + values
    return joined


def _zipped_rows(groups: list[Any], axes: Mapping[str, list[Any]]) -> list[list[dict[str, Any]]]:
    """Pair the values of each group of axes by their places in the lists."""
    if not all(group and isinstance(group, list) for group in groups):
        raise UsageError("zip must list axes, as [n, m], or groups of them, as [[n, m], [a, b]]")
    names = [name for group in groups for name in group]
    for name in names:
        if not isinstance(name, str) or name not in axes:
            raise UsageError(unknown_name("axis in zip", name, axes))
        if names.count(name) > 1:
            raise UsageError(f"zip names {name} twice")
    for group in groups:
        if len({len(axes[name]) for name in group}) > 1:
            counts = ", ".join(f"grid.{name} has {len(axes[name])}" for name in group)
            raise UsageError(f"the axes in zip need equally many values, but {counts}")
    return [
        [{k: axes[k][i] for k in group} for i in range(len(axes[group[0]]))] for group in groups
    ]


def matches(selection: Mapping[str, Any], values: Mapping[str, Any]) -> bool:
    """Say whether each selected name has the selected value, or one of those listed."""
    return all(
        values.get(name) in (wanted if isinstance(wanted, list) else [wanted])
        for name, wanted in selection.items()
    )


def _require_setting(
    name: str, solvers: Sequence[Solver], options: set[str], own: set[str]
) -> None:
    """Refuse an axis that no solver has, or whose column is taken."""
    bare, known = setting(name), options | (set() if name.startswith(FOR_SOLVERS) else own)
    # A solver that takes any keyword, or that cannot be imported here, may have any option.
    open_ended = any(s.takes_any or not (s.methods or s.function) for s in solvers)
    misspelt = bare == name and get_close_matches(name, known, 1, 0.65)
    if bare not in options and (misspelt or not open_ended):
        raise UsageError(unknown_name("parameter or option", bare, known))
    if name in (*RESERVED, *YIELDING) and name != "tol":
        raise UsageError(f"{name!r} is a result column: write grid.{FOR_SOLVERS}{name}")


def _as_setting(name: str, value: Any) -> Any:
    if setting(name) == "tol":
        value = _as_annotated(name, value, float)
        if not 0 < value < inf:
            raise UsageError(f"each of grid.{name} must be a positive number, not {value}")
    elif setting(name) == "max_iter":
        value = _as_annotated(name, value, int | None)
        if value is not None and value < 0:
            raise UsageError(f"none of grid.{name} may be negative, but one is {value}")
    return value


def _distinct(values: Iterable[Any]) -> list[Any]:
    """Drop repeated values. A table could not tell 1 from 1.0."""
    return list({v if type(v) in (int, float) else repr(v): v for v in values}.values())


def _discovered(config: Config) -> tuple[dict[str, dict[Any, str]], dict[str, str]]:
    if config.instance.discover is None:
        return {}, {}
    if config.data_dir is None:
        raise UsageError("this study reads files: set data_dir=DIR or dataset=NAME")
    if not Path(config.data_dir).is_dir():
        raise UsageError(f"data_dir {config.data_dir} is not a folder")
    contents: dict[str, dict[Any, str]] = {}
    skipped: dict[str, str] = {}
    for name, found in locate(config.instance.discover)(Path(config.data_dir)).items():
        contents[name] = {k: v for k, v in found.items() if not isinstance(v, Skip)}
        skipped |= {str(k): str(v) for k, v in found.items() if isinstance(v, Skip)}
    return contents, skipped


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
