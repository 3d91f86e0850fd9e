"""The user's files and the packages that a study's trials reach, and where they are found again.

A result folder holds no absolute path, and must not choose the code that reading it imports. So
`sources.json` names files as they lie in an archive, and their real places are kept in the cache
folder of the user who made the run.
"""

import ast
import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from inspect import getmodule
from pathlib import Path
from typing import Any

from conebench.config.compose import Study
from conebench.config.folders import GROUPS
from conebench.errors import RunStopped
from conebench.running import store
from conebench.running.fingerprint import (
    digest,
    file_of,
    imports,
    is_installed,
    libraries,
    named_files,
    named_scripts,
)
from conebench.running.functions import is_importable
from conebench.running.provenance import shown_command
from conebench.running.requirements import content, distributions, version

_OURS = ("conebench", "conesolve")
_HOME = "config"  # the name of a config folder that lies outside the working folder


@dataclass(frozen=True)
class Sources:
    """The content of `sources.json`. Paths start from the working folder.

    Attributes
    ----------
    home, script
        The config folder or the script's folder, and the script that called `run_study`.
    generator
        How to get it again: by "import", from the "script", or not at all, as an "object".
    files, elsewhere
        The digest of each of the user's files, and of those that have no place in an archive.
    packages
        The versions of the packages that the user's code imports.
    origin
        The name of the `Origin` in the cache.
    """

    command: list[str] = field(default_factory=list)
    libraries: str = ""
    home: str | None = None
    script: str | None = None
    generator: str = "import"
    files: dict[str, str] = field(default_factory=dict)
    elsewhere: dict[str, str] = field(default_factory=dict)
    packages: dict[str, str | None] = field(default_factory=dict)
    origin: str | None = None


@dataclass(frozen=True)
class Origin:
    """The generator, the import folders, the data and the files of a run on this machine."""

    generator: str = ""
    code: list[str] = field(default_factory=list)
    data_dir: str | None = None
    files: dict[str, str] = field(default_factory=dict)


def write_sources(folder: Path, study: Study, command: list[str]) -> None:
    """Record what a study's trials reach."""
    config, reach = study.config, _Reach(study)
    reach.follow_study(command)
    data_dir = config.data_dir and str(Path(config.data_dir).resolve())
    places = {name: str(path) for name, path in reach.files.items()}
    origin = Origin(config.instance.generator, list(reach.roots), data_dir, places)
    sources = Sources(
        command=shown_command(command),
        libraries=libraries(),
        home=reach.name_of(study.home) if study.home else None,
        script=reach.name_of(reach.script) if reach.script else None,
        generator=_how_found(study.generator, reach.script),
        files={name: content(path) for name, path in sorted(reach.files.items())},
        elsewhere={path.name: content(path) for path in sorted(reach.elsewhere)},
        packages={name: version(name) for name in sorted(reach.packages)},
        origin=_remembered(origin),
    )
    stored = {"format": store.FORMAT} | asdict(sources)
    store.write_whole(folder / store.SOURCES, json.dumps(stored, indent=1) + "\n")


def read_sources(folder: Path) -> tuple[Sources, Origin]:
    """Return a study's sources and their origin. Each is empty if it is not known here."""
    if not (folder / store.SOURCES).exists():
        return Sources(), Origin()
    stored = store.read_json(folder / store.SOURCES)
    store.require_known_format(stored, folder / store.SOURCES)
    sources = Sources(**{name: stored.get(name, value) for name, value in vars(Sources()).items()})
    if re.fullmatch(r"\w+", str(sources.origin)):
        with suppress(ValueError, TypeError):
            return sources, Origin(**store.read_json(_origin_path(str(sources.origin))))
    return sources, Origin()


def is_built_in(generator: str) -> bool:
    """Say whether a dotted path names a function of the built-in instances."""
    found = re.fullmatch(r"(conebench\.instances\.\w+)[.:]([a-z]\w*)", generator)
    if not found or not (source := file_of(found[1])):
        return False
    body = ast.parse(source.read_bytes()).body
    return any(isinstance(s, ast.FunctionDef) and s.name == found[2] for s in body)


def _remembered(origin: Origin) -> str | None:
    if not (origin.files or origin.data_dir) and is_built_in(origin.generator):
        return None
    name = digest(asdict(origin))
    with suppress(OSError, RunStopped):  # then the reader has to name the folders
        _origin_path(name).parent.mkdir(parents=True, exist_ok=True)
        store.write_whole(_origin_path(name), json.dumps(asdict(origin)))
    return name


def _origin_path(name: str) -> Path:
    from conebench.datasets.cache import cache_folder  # whose imports would slow every run

    return cache_folder() / ".origins" / f"{name}.json"


def _how_found(generator: Callable[..., Any] | None, script: Path | None) -> str:
    if generator is None:
        return "import"
    module = getmodule(generator)
    if module is None or getattr(module, getattr(generator, "__name__", ""), None) is not generator:
        return "object"
    if is_importable(module.__name__):
        return "import"
    return "script" if script and script == _source_of(module) else "object"


def _source_of(module: Any) -> Path | None:
    """Return the file of a module of the user's."""
    path = Path(getattr(module, "__file__", None) or "").resolve()
    return path if path.suffix == ".py" and path.is_file() and not is_installed(path) else None


class _Reach:
    """Collects the files that a study names, and whatever those import or name in turn."""

    def __init__(self, study: Study) -> None:
        self.files: dict[str, Path] = {}
        self.elsewhere: set[Path] = set()
        self.packages: set[str] = set()
        self.roots = dict.fromkeys(study.code)
        self.script: Path | None = None
        self._study, self._modules = study, set[str]()

    def name_of(self, path: Path) -> str | None:
        """Return a path's place in an archive, if it lies in the working or the config folder."""
        path, here, home = path.parent.resolve() / path.name, Path.cwd().resolve(), self._study.home
        if home and path.is_relative_to(home) and not home.is_relative_to(here):
            return Path(_HOME, path.relative_to(home)).as_posix()
        return path.relative_to(here).as_posix() if path.is_relative_to(here) else None

    def follow_study(self, command: list[str]) -> None:
        study, instance = self._study, self._study.config.instance
        solvers = study.solvers.values()
        if study.code:
            self._configs({*re.findall(r"[\w.-]+", " ".join(command)), study.name, *study.solvers})
        for path in filter(None, [instance.generator, instance.discover]):
            self._module(path.replace(":", ".").rpartition(".")[0])
        for solver in solvers:
            self._module((solver.function or "").replace(":", ".").rpartition(".")[0])
            for need in solver.requires:
                self._add(study.folder / need) if "/" in need else self._module(need)
            self._scripts(solver.command or (), study.folder)
        patterns = [*instance.depends_on, *(name for each in solvers for name in each.depends_on)]
        for _, file in named_files(patterns, study.folder):
            self._add(file)
        arguments = [study.config.params, study.config.grid, *(each.options for each in solvers)]
        self._scripts(_texts(arguments), study.folder)
        if functions := [*study.functions.values(), *filter(None, [study.generator])]:
            hidden = (m for m in map(getmodule, functions) if m and not is_importable(m.__name__))
            found = (_source_of(module) for module in (*hidden, sys.modules["__main__"]))
            self.script = next(filter(None, found), None)
            if self.script is not None:
                self.roots[str(self.script.parent)] = None
                self._add(self.script)
                self._code(self.script, "")

    def _add(self, path: Path, name: str | None = None) -> None:
        if path.is_file() and (name := name or self.name_of(path)):
            self.files[name] = path.resolve()
        elif path.is_file():
            self.elsewhere.add(path)

    def _configs(self, words: set[str]) -> None:
        """Add the YAML files that these words name, and those that the files name."""
        groups = (self._study.folder / group for group in (*GROUPS, "hydra"))
        left = {path for group in groups for path in group.rglob("*.[yY]*[mM][lL]")}
        while named := {path for path in left if path.stem in words and path.is_file()}:
            left -= named
            for path in named:
                self._add(path)
                text = path.read_bytes().replace(b"\0", b"").decode(errors="replace")
                words |= set(re.findall(r"[\w.-]+", text))

    def _module(self, module: str) -> None:
        top, parent = module.partition(".")[0], module.rpartition(".")[0]
        if module in self._modules or top in ("", "__main__", *_OURS, *sys.stdlib_module_names):
            return
        self._modules.add(module)
        self._module(parent)
        if (package := file_of(top)) and is_installed(package):
            self.packages.update(distributions(top))
        elif source := file_of(module):
            root = source.parents[module.count(".") + (source.stem == "__init__")]
            self.roots[str(root)] = None
            # A module from anywhere else goes into the working folder, where it is found too.
            at_home = root.resolve() == self._study.home
            self._add(source, None if at_home else source.relative_to(root).as_posix())
            if source.suffix == ".py":
                self._code(source, module if source.stem == "__init__" else parent)

    def _code(self, source: Path, package: str) -> None:
        with suppress(SyntaxError, ValueError):
            tree = ast.parse(source.read_bytes())
            for imported in imports(tree, package):
                self._module(imported)
            constants = (node.value for node in ast.walk(tree) if isinstance(node, ast.Constant))
            self._scripts(_texts(list(constants)), source.parent)

    def _scripts(self, texts: Iterable[str], folder: Path) -> None:
        for path in (path for text in texts for path in named_scripts(text, folder)):
            self._add(path)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)
