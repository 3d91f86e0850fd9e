"""A run packed for a referee: its results, the code that made them, versions and digests."""

import os
import tarfile
import warnings
from collections.abc import Iterable
from contextlib import ExitStack
from hashlib import sha256
from importlib import metadata
from io import BytesIO
from pathlib import Path
from time import time
from zipfile import ZIP_DEFLATED, ZipFile

import conesolve
from conebench.errors import UsageError, UsageWarning
from conebench.evidence.instructions import caveats, readme, versions
from conebench.evidence.stored import Places, StoredStudy, stored_studies
from conebench.running import store
from conebench.running.requirements import content

Members = dict[str, Path | bytes]

_CHECKOUT = ("pyproject.toml", "setup.py", "README.md", "LICENSE")
_PACKAGES = ("solvers", "experiments", "conf")
_BUILT = (".pyc", ".so", ".pyd", ".digest")
_OF_INSTALL = ("direct_url.json", "INSTALLER", "REQUESTED")


def write_archive(folder: Path, target: Path, places: Places, *, with_data: bool) -> None:
    """Pack the results in `folder` as a .tar.gz file."""
    with ExitStack() as held:
        paths = stored_studies(folder)
        for path in paths if os.access(folder, os.W_OK) else ():
            held.enter_context(store.locked(path))  # a run must not append meanwhile
        studies = [StoredStudy(path, places) for path in paths]
        # A multirun's jobs are gathered in a folder that has no sources of its own.
        named = {study.plan["study"] for study in studies if study.sources.command}
        ran = {
            _place(study.folder, folder): study
            for study in studies
            if study.sources.command or study.plan["study"] not in named
        }
        data = _data_folders(ran.values())
        files = {k: v for path, name in data.items() for k, v in _tree(Path(path), name).items()}
        package, (pinned, others) = _package(), versions(ran.values())
        members = _results(folder, paths) | _code(ran.values()) | package
        members |= files if with_data else {}
        members |= {"DATA-SHA256SUMS": _sums(files)} if files else {}
        members["requirements.txt"] = "".join(f"{k}=={v}\n" for k, v in pinned.items()).encode()
        top = next(iter(package)).partition("/")[0]
        members["README.md"] = readme(ran, top, others, data, with_data=with_data).encode()
        members["SHA256SUMS"] = _sums(members)
        _write_tar(target, members)
    for text in caveats(ran.values()):
        warnings.warn(text, UsageWarning, stacklevel=1)


def _place(study: Path, folder: Path) -> str:
    inner = study.resolve().name if study == folder else study.relative_to(folder).as_posix()
    return f"results/{inner}"


def _results(folder: Path, studies: list[Path]) -> Members:
    members: Members = {}
    for study in studies:
        members |= _tree(study, _place(study, folder))
    pages = (folder / name for name in ("index.html", "comparison.md") if folder not in studies)
    return members | {f"results/{page.name}": page for page in pages if page.is_file()}


def _tree(folder: Path, name: str) -> Members:
    """Return the files under a folder that are not hidden, by their places under `name`."""
    found = ((path.relative_to(folder), path) for path in sorted(folder.rglob("*")))
    return {
        f"{name}/{inner.as_posix()}": path
        for inner, path in found
        if path.is_file() and not any(p[0] == "." or p == "__pycache__" for p in inner.parts)
    }


def _code(studies: Iterable[StoredStudy]) -> Members:
    """Find each of the user's files as it was when the study ran."""
    members: Members = {}
    digests: dict[str, str] = {}
    for study in studies:
        for name, digest in study.sources.files.items():
            if Path(name).is_absolute() or ".." in Path(name).parts:
                raise UsageError(f"{study.folder / store.SOURCES} names the outside file {name}")
            places = (Path(place) for place in (study.origin.files.get(name, name), name))
            path = next((p for p in places if p.is_file() and content(p) == digest), None)
            if path is None or digests.setdefault(name, digest) != digest:
                raise UsageError(
                    f"{name} is not as it was when {study.plan['study']} ran: restore it, or give "
                    "that study's command again, which runs only the trials that the change touches"
                )
            members[f"code/{name}"] = path
    return members


def _data_folders(studies: Iterable[StoredStudy]) -> dict[str, str]:
    """Give each folder of problem files a place in the archive. A public set is fetched."""
    own = (study.data_dir for study in studies if study.config.dataset is None)
    found = list(dict.fromkeys(filter(None, own)))
    return {path: f"data-{n}" if found[1:] else "data" for n, path in enumerate(found, 1)}


def _package() -> Members:
    """Return conebench itself: its sources if it runs from them, and else its installed wheel."""
    root = Path(conesolve.__file__).parents[2]
    if all((root / name).exists() for name in (*_CHECKOUT, *_PACKAGES)):
        members: Members = {f"source/{name}": root / name for name in _CHECKOUT}
        for name in _PACKAGES:
            members |= _tree(root / name, f"source/{name}")
        return {name: path for name, path in members.items() if not name.endswith(_BUILT)}
    installed, wheel = metadata.distribution("conebench"), BytesIO()
    with ZipFile(wheel, "w", ZIP_DEFLATED) as packed:
        for file in installed.files or ():
            if file.name == "RECORD":
                packed.writestr(str(file), "")
            elif file.parts[0] != ".." and file.suffix != ".pyc" and file.name not in _OF_INSTALL:
                packed.write(str(file.locate()), str(file))
    tag = (installed.read_text("WHEEL") or "").partition("Tag: ")[2].split()[0]
    return {f"conebench-{installed.version}-{tag}.whl": wheel.getvalue()}


def _sums(members: Members) -> bytes:
    """List digests as `sha256sum` does."""
    digests = (
        content(m) if isinstance(m, Path) else sha256(m).hexdigest() for m in members.values()
    )
    lines = (f"{digest}  {name}\n" for digest, name in zip(digests, members, strict=True))
    return os.fsencode("".join(lines))


def _write_tar(target: Path, members: Members) -> None:
    """Write the members into one folder of the archive's name, with no owner's name."""
    top = target.name.removesuffix(".tar.gz").removesuffix(".tgz")
    scratch = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        with (
            scratch.open("wb") as file,
            tarfile.open(target.name, "w:gz", file, compresslevel=6) as tar,
        ):
            for name, member in members.items():
                entry = tarfile.TarInfo(f"{top}/{name}")
                entry.mtime = int(time())
                entry.mode = (
                    0o755 if isinstance(member, Path) and os.access(member, os.X_OK) else 0o644
                )
                with member.open("rb") if isinstance(member, Path) else BytesIO(member) as data:
                    entry.size = data.seek(0, os.SEEK_END)
                    data.seek(0)
                    tar.addfile(entry, data)
        scratch.replace(target)
    except OSError as error:
        raise UsageError(f"cannot write {target}: {error}") from None
    finally:
        scratch.unlink(missing_ok=True)
