"""Copies of a repository's working tree and of a revision. The repository is only read."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from conebench.errors import UsageError

_SUBMODULE = "160000"


def repository() -> Path:
    """Return the root of the repository that holds the working folder."""
    if shutil.which("git") is None:
        raise UsageError("continuous needs git, which is not on PATH")
    return Path(_git(Path.cwd(), "rev-parse", "--show-toplevel").rstrip("\n")).resolve()


def commit_of(root: Path, revision: str) -> str:
    """Return the commit that a branch, a tag or the like names."""
    try:
        wanted = f"{revision}^{{commit}}"
        return _git(root, "rev-parse", "--verify", "--end-of-options", wanted).strip()
    except UsageError:
        shallow = _git(root, "rev-parse", "--is-shallow-repository").strip() == "true"
        hint = ". This clone is shallow: fetch it, on GitHub with fetch-depth: 0" * shallow
        raise UsageError(f"the base {revision!r} is no commit of this repository{hint}") from None


def check_out(root: Path, commit: str, target: Path) -> None:
    """Write the files of a commit, with those of the submodules that are present."""
    target.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as scratch:  # an index of its own spares the user's
        index = {"GIT_INDEX_FILE": os.path.join(scratch, "index")}
        whole = ("-c", "core.sparseCheckout=false", "-c", "core.splitIndex=false")
        _git(root, *whole, "read-tree", commit, **index)
        _git(root, *whole, "checkout-index", "--all", f"--prefix={target}/", **index)
    for entry in _git(root, "ls-tree", "-r", "-z", commit).split("\0"):
        facts, _, name = entry.partition("\t")
        if facts.startswith(_SUBMODULE) and (root / name / ".git").exists():
            check_out(root / name, facts.split()[2], target / name)


def copy_working_tree(root: Path, target: Path) -> None:
    """Copy every file that git does not ignore, as it is now, committed or not."""
    listed = _git(root, "ls-files", "-z", "--cached", "--others", "--exclude-standard")
    environment = Path(sys.prefix).resolve()
    target.mkdir(parents=True, exist_ok=True)
    for name in filter(None, dict.fromkeys(listed.split("\0"))):
        source = root / name
        if environment in source.parents and root in environment.parents:
            continue
        if source.is_symlink() or source.is_file():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source, target / name, follow_symlinks=False)
        elif (source / ".git").exists():
            copy_working_tree(source, target / name)


def _git(folder: Path, *arguments: str, **variables: str) -> str:
    done = subprocess.run(
        ["git", *arguments], cwd=folder, env=os.environ | variables, capture_output=True
    )
    if done.returncode:
        raise UsageError(f"git says: {os.fsdecode(done.stderr).removeprefix('fatal: ')}")
    return os.fsdecode(done.stdout)
