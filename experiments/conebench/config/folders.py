"""The folders that configs come from: the package's own, and a user's."""

import re
import shutil
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from conebench.errors import UsageError, UsageWarning
from conesolve.support import decode

GROUPS = ("study", "instance", "solver", "executor")
_LARGEST_CONFIG = 2**20


@dataclass(frozen=True)
class ConfigFolders:
    """Where configs and the code that they name are looked for.

    Attributes
    ----------
    user
        The user's folder, which may also hold Python modules.
    clean
        A copy of its YAML files in the form that Hydra reads, with the root config.
    """

    user: Path | None = None
    clean: Path | None = None

    def files(self, group: str) -> dict[str, Path]:
        """Return the YAML files of a config group by name. The user's hide the built-in ones."""
        roots = [root for root in (_built_in(), self.clean) if root is not None]
        found = {path.stem: path for root in roots for path in (root / group).glob("*.yaml")}
        return dict(sorted(found.items()))

    def is_users(self, group: str, name: str) -> bool:
        """Say whether the user's folder has a config of that name."""
        return self.clean is not None and (self.clean / group / f"{name}.yaml").exists()

    @property
    def code(self) -> tuple[str, ...]:
        """The folders from which a user's modules are imported."""
        return () if self.user is None else (str(self.user), str(Path.cwd()))


@contextmanager
def config_folders(user: str | Path | None, inside: Path | None = None) -> Iterator[ConfigFolders]:
    """Open a user's config folder, if there is one.

    Hydra reads only UTF-8 without a byte-order mark, so it gets a copy of the files. In the copy a
    study has the package header that puts its keys at the top level. The copy is made in
    the folder `inside`, or in the system's temporary one.
    """
    if user is None:
        yield ConfigFolders()
        return
    source = Path(user).expanduser().resolve()
    if not source.is_dir():
        raise UsageError(f"the config folder {user} does not exist")
    with TemporaryDirectory(prefix=".conebench-", dir=inside) as scratch:
        shutil.copyfile(_built_in() / "config.yaml", Path(scratch, "config.yaml"))
        for group in (*GROUPS, "hydra"):
            for path in sorted((source / group).rglob("*")):
                if path.suffix.lower() in (".yaml", ".yml") and not path.name.startswith("."):
                    relative = path.relative_to(source).with_suffix(".yaml")
                    _copy_clean(path, Path(scratch) / relative, group)
        yield ConfigFolders(source, Path(scratch))


def import_from(folders: tuple[str, ...]) -> None:
    """Let modules be imported from `folders`, after everything that is installed."""
    sys.path.extend(folder for folder in folders if folder not in sys.path)


def _built_in() -> Path:
    return Path(str(files("conebench.conf")))


def _copy_clean(source: Path, target: Path, group: str) -> None:
    if source.stat().st_size > _LARGEST_CONFIG:
        raise UsageError(f"{source} is larger than the limit of 1 MiB for a config")
    if (_built_in() / group / target.name).exists():
        text = f"your {group} {target.stem} takes the place of the built-in one"
        warnings.warn(text, UsageWarning, stacklevel=1)
    data = source.read_bytes()
    text = decode(data)
    for number, line in enumerate(text.split("\n"), 1):
        # Whole words outside ASCII mean a code page that the bytes do not name.
        foreign = re.search(r"[^\x00-\x7f]{4,}", line.partition("#")[0])
        if foreign and b"\0" not in data and foreign[0].encode() not in data:
            raise UsageError(f"{source}, line {number}: unknown encoding; save the file as UTF-8")
    if group == "study" and not re.match(r"\s*#\s*@package", text):
        text = "# @package _global_\n" + text
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_text(text, encoding="utf-8")
