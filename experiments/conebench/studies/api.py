"""`run_study`: a study from Python, with functions for solvers and generators."""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from conebench.config.axes import FOR_SOLVERS, setting
from conebench.config.compose import Study, composed, study_of
from conebench.config.folders import ConfigFolders, config_folders
from conebench.config.overrides import as_overrides, checked_overrides, key_of
from conebench.errors import UsageError
from conebench.reporting.terminal import new_console
from conebench.running.functions import name_of
from conebench.studies.listing import suggesting_axes
from conebench.studies.pipeline import publish, run_studies

Function = Callable[..., Any]


def run_study(
    study: str | Function | None = None,
    overrides: Sequence[str] = (),
    *,
    config_dir: str | Path | None = None,
    quiet: bool = True,
    **settings: Any,
) -> pd.DataFrame:
    """Run a study as ``conebench run`` does, and return its trials.

    Parameters
    ----------
    study
        The name of a study. Or, for a study with no YAML file, its generator: a function or the
        name of an instance. With ``instance=`` as the generator, it is any name, or left out.
    overrides
        Hydra overrides, such as ``["grid.n=[100,200]"]``.
    config_dir
        A folder of your own configs and modules.
    quiet
        Whether to print nothing.
    **settings
        More overrides as Python values, such as ``seeds=5`` or ``grid={"n": [100, 200]}``.
        ``solvers`` is a list of names and functions, or a mapping from names to functions.
        ``instance`` is a name, a function, or a mapping of an instance's keys.

    Returns
    -------
    DataFrame
        The rows of `trials.csv`.

    Raises
    ------
    UsageError
        If the study or an override is not acceptable.
    """
    arguments = [overrides] if isinstance(overrides, str) else list(overrides)
    console = new_console(quiet=quiet)
    with config_folders(config_dir) as folders:
        functions = _take_solvers(settings)
        name, chosen, generator = _take_generator(study, settings, arguments, folders)
        arguments = [*chosen, *arguments, *as_overrides(settings)]
        with suggesting_axes(arguments, config_dir):
            checked = checked_overrides(arguments, folders)
        paths = {solver: _path(function) for solver, function in functions.items()}
        defined = study_of(name, composed(checked, folders), checked, folders, paths)
        defined = replace(
            defined,
            generator=generator,
            functions=functions,
            objects=dict(_objects(settings, defined)),
        )
        command = ["conebench", "run", *arguments]
        command += [] if config_dir is None else ["--config-dir", str(config_dir)]
        if own := [*functions.values(), *filter(None, [generator])]:
            command = ["conebench.run_study", *command[2:]]  # no shell command can name them
            defined = replace(defined, home=defined.home or _home(own[0]))
        reports = run_studies([defined], command, console)
    publish(reports[0].results.folder.parent, reports, console)
    return reports[0].results.trials.reset_index(drop=True)


def _take_solvers(settings: dict[str, Any]) -> dict[str, Function]:
    """Replace the functions among the solvers by their names, and return them by name."""
    functions: dict[str, Function] = {}
    if "solvers" in settings:
        given = settings["solvers"]
        given = [given] if isinstance(given, str) or callable(given) else given
        if isinstance(given, Mapping):
            pairs = list(given.items())
        else:
            pairs = [(name_of(each) if callable(each) else each, each) for each in given]
        for name, solver in pairs:
            if any(other != solver for same, other in pairs if same == name):
                raise UsageError(
                    f"two solvers are called {name!r}: name them, as in solvers={{'a': f, 'b': g}}"
                )
            if callable(solver):
                functions[name] = solver
            elif solver != name or not isinstance(name, str):
                raise UsageError(f"a solver must be a function or its own name, not {solver!r}")
        settings["solvers"] = [name for name, _ in pairs]
    if isinstance(settings.get("solver"), Mapping):
        definitions = settings["solver"] = dict(settings["solver"])
        for name, definition in definitions.items():
            if isinstance(definition, Mapping) and callable(definition.get("function")):
                functions[name] = definition["function"]
                definitions[name] = {**definition, "function": _path(functions[name])}
    return functions


def _take_generator(
    study: Any, settings: dict[str, Any], arguments: list[str], folders: ConfigFolders
) -> tuple[str, list[str], Function | None]:
    """Return the study's name, the overrides that choose it, and any generator object."""
    has_file = isinstance(study, str) and study in folders.files("study")
    if callable(study) or (not has_file and study in folders.files("instance")):
        if "instance" in settings:
            raise UsageError("the generator is given twice: as the study and as instance")
        study, settings["instance"] = None, study
    instance, generator = settings.get("instance"), None
    keys: Mapping[str, Any] = instance if isinstance(instance, Mapping) else {"generator": instance}
    if callable(keys.get("generator")):
        generator = keys["generator"]
        unset = {"description": "", "problem": None, "discover": None}
        settings["instance"] = {**unset, **keys, "generator": _path(keys["generator"])}
    if not has_file and (instance or any(key_of(o).startswith("instance") for o in arguments)):
        source = name_of(generator) if generator else keys.get("generator") or "study"
        name = study or str(source).rpartition(".")[2]
        if not isinstance(name, str) or Path(name).name != name or name.startswith("."):
            raise UsageError(f"{name!r} cannot name a study's folder")
        return name, [], generator
    if study is None:
        raise UsageError("name a study, or give a generator as instance=")
    return study, [f"study={study}"], generator


def _objects(settings: Mapping[str, Any], study: Study) -> Iterator[tuple[tuple[str, str], Any]]:
    """Yield each parameter or option that the config does not hold as it was given."""
    pairs = [(settings.get("params"), study.config.params)]
    for name, solver in study.solvers.items():
        pairs.append(
            (dict(settings.get("solver") or {}).get(name, {}).get("options"), solver.options)
        )
    grid = dict(settings.get("grid") or {})
    grid |= {FOR_SOLVERS + name: values for name, values in grid.pop("solver", {}).items()}
    for name, values in study.config.grid.items():
        if _is_sequence(listed := grid.get(name, "")):
            bare = setting(name)
            pairs += [({bare: a}, {bare: b}) for a, b in zip(listed, values, strict=True)]
    for given, plain in pairs:
        for name, value in (given or {}).items():
            if name in plain and not _is_plain(value):
                yield (name, repr(plain[name])), value


def _is_plain(value: Any) -> bool:
    if isinstance(value, Mapping):
        return all(isinstance(key, str) and _is_plain(item) for key, item in value.items())
    if isinstance(value, list):
        return all(map(_is_plain, value))
    return not _is_sequence(value)


def _is_sequence(value: Any) -> bool:
    return getattr(value, "ndim", 0) > 0 or (
        isinstance(value, Sequence) and not isinstance(value, str)
    )


def _path(function: Function) -> str:
    """Name a function for the stored config."""
    return f"{getattr(function, '__module__', None) or '__main__'}.{name_of(function)}"


def _home(function: Function) -> Path:
    """Return the folder of a function's script or module, or for a notebook the working folder."""
    file = getattr(inspect.getmodule(function), "__file__", None)
    own = file and Path(file).is_file() and "site-packages" not in Path(file).parts
    return Path(file).resolve().parent if file and own else Path.cwd()
