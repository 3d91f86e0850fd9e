"""What there is to run and to set: `conebench list`, and the names that an override may mean."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import MISSING
from difflib import get_close_matches
from typing import Any

from omegaconf import OmegaConf

from conebench.config.compose import Study, compose, define_solver, load_yaml, solver_files, typed
from conebench.config.folders import ConfigFolders, config_folders
from conebench.config.overrides import UnknownKey, key_of
from conebench.errors import UsageError
from conebench.running.functions import defaults_of, import_from, locate
from conebench.running.grid import SUPPLIED
from conebench.running.solvers import Solver, options_of, solver_of
from conebench.schema import Config, InstanceConfig
from conesolve.support import kinds, unknown_name

_GROUPS = ("study", "instance", "solver")


def overview(folders: ConfigFolders) -> Iterator[str]:
    """Yield a line for each study, instance and solver."""
    for group in _GROUPS:
        for name, path in folders.files(group).items():
            raw: Any = OmegaConf.to_container(load_yaml(path), resolve=False)
            yield _heading(group, name, raw.get("title" if group == "study" else "description", ""))


def details(name: str, folders: ConfigFolders) -> Iterator[str]:
    """Yield the parameters, with their defaults, of each study, instance or solver of that name."""
    import_from(folders.code)
    names = {group: set(folders.files(group)) for group in _GROUPS}
    if not any(name in known for known in names.values()):
        raise UsageError(unknown_name("name", name, set().union(*names.values())))
    if name in names["study"]:
        yield from _study(compose(name, [], folders))
    if name in names["instance"]:
        instance = typed(InstanceConfig, name, load_yaml(folders.files("instance")[name]))
        yield _heading("instance", name, instance.description)
        yield from _rows({"generator": instance.generator})
        yield from _rows(_defaults(locate(instance.generator)), "params.")
    if name in names["solver"]:
        definition = define_solver(name, solver_files([name], folders), folders)
        yield _heading("solver", name, definition.description)
        yield from _solver(solver_of(Study(name, Config(), {name: definition}, folders.code), name))


@contextmanager
def suggesting_axes(overrides: Sequence[str], config_dir: Any) -> Iterator[None]:
    """Answer an override such as ``n=30`` with ``grid.n``, if the study has such a name."""
    try:
        yield
    except UnknownKey as error:
        with config_folders(config_dir) as folders:
            names = _axis_names(overrides, folders)
        if nearest := get_close_matches(error.key, names, 1, 0.9):
            raise UsageError(
                f"unknown key {error.key!r}; did you mean 'grid.{nearest[0]}'?"
            ) from None
        raise


def _axis_names(overrides: Sequence[str], folders: ConfigFolders) -> set[str]:
    studies, names = folders.files("study"), set()
    chosen = [word.partition("=")[2] for word in overrides if key_of(word) == "study"]
    import_from(folders.code)
    for name in chosen or studies:
        with suppress(UsageError):
            if chosen:
                study = compose(name, [], folders)
                names |= {*study.config.grid, *_defaults(locate(study.config.instance.generator))}
                names |= {o for solver in study.solvers for o in solver_of(study, solver).defaults}
            else:
                names |= set(load_yaml(studies[name]).get("grid", {}))
    return names


def _study(study: Study) -> Iterator[str]:
    config, axes = study.config, study.config.grid
    yield _heading("study", study.name, config.title)
    yield from _rows({"instance.generator": config.instance.generator})
    yield from _rows(axes, "grid.")
    fixed = _defaults(locate(config.instance.generator)) | config.params
    yield from _rows({name: value for name, value in fixed.items() if name not in axes}, "params.")
    yield from _rows({k: getattr(config, k) for k in ("seeds", "tol", "max_iter", "timeout")})
    yield from _rows({"solvers": config.solvers})
    for name in study.solvers:
        yield from _rows(solver_of(study, name).defaults, f"solver.{name}.options.")


def _solver(solver: Solver) -> Iterator[str]:
    yield from _rows({need: found or "not installed" for need, found in solver.versions.items()})
    if not solver.methods:
        yield from _rows(solver.defaults, "options.")
    # One name may stand for a method of several classes of problems, each with its own options.
    classes: dict[tuple[str, ...], list[str]] = {}
    for kind in kinds():
        for method in (method for method in kind.methods.values() if method in solver.methods):
            options = options_of(method)
            rows = (
                *_rows({"max_iter": method.max_iter}),
                *_rows(options | solver.options, "options."),
            )
            classes.setdefault(rows, []).append(kind.problem.__name__)
    for rows, names in classes.items():
        yield from (f" for {', '.join(names)}:", *rows)


def _defaults(generator: Callable[..., Any]) -> dict[str, Any]:
    return {k: v for k, v in defaults_of(generator).items() if k not in SUPPLIED}


def _heading(group: str, name: str, text: Any) -> str:
    return f"{group:<9}{name:<32} {' '.join(str(text).split())}".rstrip()


def _rows(values: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for name, value in values.items():
        yield f"  {prefix + name:<39} {_shown(value)}"


def _shown(value: Any) -> str:
    """Write a value as an override would."""
    if isinstance(value, list | tuple):
        return f"[{','.join(map(_shown, value))}]"
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}:{_shown(item)}" for key, item in value.items()) + "}"
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    return "(no default)" if value is MISSING else str(value)
