"""The folder that Hydra reads: the built-in configs, the library's methods, and a user's files."""

import json
import re
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from conebench.errors import UsageError, UsageWarning
from conesolve.support import decode, kinds

GROUPS = ("study", "instance", "solver", "executor")
_LARGEST_CONFIG = 2**20


@dataclass(frozen=True)
class ConfigFolders:
    """The user's folder of configs and modules, if any, and the `root` that Hydra reads."""

    user: Path | None
    root: Path

    def files(self, group: str) -> dict[str, Path]:
        """Return the YAML files of a config group by name."""
        return dict(sorted((path.stem, path) for path in (self.root / group).glob("*.yaml")))

    def is_users(self, group: str, name: str) -> bool:
        """Say whether the user's folder has a config of that name."""
        return self.user is not None and any(p.stem == name for p in _configs(self.user / group))

    @property
    def code(self) -> tuple[str, ...]:
        """The folders from which a user's modules are imported."""
        return () if self.user is None else (str(self.user), str(Path.cwd()))


@contextmanager
def config_folders(user: str | Path | None) -> Iterator[ConfigFolders]:
    """Assemble the configs in a temporary folder.

    The copies are in UTF-8, the one encoding that Hydra reads, and have package headers: a
    study's keys go to the top level, and a solver's under ``solver.NAME``.
    """
    source = None if user is None else Path(user).expanduser().resolve()
    if source is not None and not source.is_dir():
        raise UsageError(f"the config folder {user} does not exist")
    built_in = Path(str(files("conebench.conf")))
    looks = yaml.safe_load((built_in / "methods.yaml").read_bytes())
    with TemporaryDirectory(prefix=".conebench-") as scratch:
        root = Path(scratch)
        shutil.copyfile(built_in / "config.yaml", root / "config.yaml")
        for name in {name for kind in kinds() for name in kind.methods}:
            _write(root, Path("solver", name), json.dumps({"method": name} | looks.get(name, {})))
        for folder in filter(None, [built_in, source]):
            for path in (path for g in (*GROUPS, "hydra") for path in _configs(folder / g)):
                config = path.relative_to(folder).with_suffix("")
                if folder is source and (root / f"{config}.yaml").exists():
                    text = f"your {config.parent} {config.name} takes the place of the built-in one"
                    warnings.warn(text, UsageWarning, stacklevel=1)
                _write(root, config, _decoded(path))
        yield ConfigFolders(source, root)


def _configs(folder: Path) -> list[Path]:
    return [p for p in sorted(folder.rglob("[!.]*")) if p.suffix.lower() in (".yaml", ".yml")]


def _decoded(source: Path) -> str:
    if source.stat().st_size > _LARGEST_CONFIG:
        raise UsageError(f"{source} is larger than the limit of 1 MiB for a config")
    data = source.read_bytes()
    text = decode(data)
    for number, line in enumerate(text.split("\n"), 1):
        # Whole words outside ASCII mean a code page that the bytes do not name.
        foreign = re.search(r"[^\x00-\x7f]{4,}", line.partition("#")[0])
        if foreign and b"\0" not in data and foreign[0].encode() not in data:
            raise UsageError(f"{source}, line {number}: unknown encoding; save the file as UTF-8")
    return text


def _write(root: Path, config: Path, text: str) -> None:
    packages = {"study": "_global_", "solver": "solver." + "_".join(config.name.split())}
    if config.parts[0] in packages and not re.match(r"\s*#\s*@package", text):
        text = f"# @package {packages[config.parts[0]]}\n{text}"
    (root / config).parent.mkdir(parents=True, exist_ok=True)
    (root / f"{config}.yaml").write_text(text, encoding="utf-8")
