"""The files of a study's folder that hold its results. docs/results.md gives the format."""

import gzip
import json
import os
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from math import isfinite, isnan
from pathlib import Path
from time import monotonic
from typing import Any

import yaml
from filelock import FileLock, SoftFileLock, Timeout

from conebench.errors import RunStopped, UsageError
from conebench.running.trial import Record
from conebench.schema import Config

FORMAT = 1
STORE, PLAN, CONFIG, PROVENANCE = "trials.jsonl", "plan.json", "config.yaml", "provenance.json"

_SYNC_SECONDS = 1.0
_REQUIRED = {"format", "key", "solver", "seed", "params", "status", "verified"}


def read_records(folder: Path) -> Iterator[Record]:
    """Yield the stored records, oldest first. A damaged line is a trial that is missing."""
    for line in _lines(folder):
        try:
            record = json.loads(line)
        except ValueError:
            continue
        if isinstance(record, dict) and "format" in record:
            require_known_format(record, folder)
            if record.keys() >= _REQUIRED:
                yield record


def _lines(folder: Path) -> Iterator[bytes]:
    """Yield the lines of a store that was packed with gzip, then of the one that is appended to."""
    for path, opener in ((folder / f"{STORE}.gz", gzip.open), (folder / STORE, open)):
        if path.exists():
            try:
                with opener(path, "rb") as lines:
                    yield from lines
            except (EOFError, gzip.BadGzipFile, zlib.error) as error:
                raise UsageError(f"cannot read {path}: {error}") from None


def require_known_format(stored: dict[str, Any], path: Path) -> None:
    """Refuse what a later release wrote."""
    if stored.get("format") != FORMAT:
        raise UsageError(
            f"{path} has format {stored.get('format')!r}, and this release reads format {FORMAT}: "
            "upgrade conebench"
        )


@contextmanager
def appending(folder: Path) -> Iterator[Callable[[Record], None]]:
    """Yield the function that appends a record. The caller holds the folder's lock."""
    with (folder / STORE).open("a+b", buffering=0) as file:
        synced = monotonic()
        # A killed run may have left half a line. Ending it keeps the next record apart from it.
        file.seek(max(0, file.seek(0, os.SEEK_END) - 1))
        pending = b"" if file.read() in (b"", b"\n") else b"\n"

        def append(record: Record) -> None:
            nonlocal synced, pending
            line = json.dumps(_plain({"format": FORMAT, **record}), separators=(",", ":"))
            data, start = pending + line.encode() + b"\n", file.tell()
            try:
                while data:
                    data = data[file.write(data) :]
                if monotonic() - synced > _SYNC_SECONDS:
                    os.fsync(file.fileno())
                    synced = monotonic()
            except OSError as error:
                with suppress(OSError):
                    file.truncate(start)
                raise RunStopped(f"cannot write {folder / STORE}: {error.strerror}") from None
            pending = b""

        yield append
        os.fsync(file.fileno())


@contextmanager
def locked(folder: Path, waiting: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Hold a folder against other runs. Call `waiting` if one has it, and wait."""
    # A system with no locks of its own goes by the file's existence, and `.lock` may be left over.
    lock = FileLock(folder / (".held" if FileLock is SoftFileLock else ".lock"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            waiting()
            lock.acquire()
    except OSError as error:
        raise UsageError(f"cannot write to {folder}: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()


def studies_in(folder: Path) -> list[Path]:
    """Return `folder` if it is a study's, or else the study folders in it, if any."""
    if (folder / PLAN).exists():
        return [folder]
    return sorted(path.parent for path in folder.glob(f"*/{PLAN}"))


def read_plan(folder: Path) -> dict[str, Any]:
    """Return what the latest command planned."""
    plan = read_json(folder / PLAN)
    require_known_format(plan, folder / PLAN)
    return plan


def read_json(path: Path) -> dict[str, Any]:
    """Read a file that holds one JSON object."""
    try:
        loaded = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot read {path}: {error}") from None
    if not isinstance(loaded, dict):
        raise UsageError(f"cannot read {path}: it holds no JSON object")
    return loaded


def write_plan(
    folder: Path,
    study: str,
    grid: list[str],
    settings: dict[str, list[Any]],
    skipped: dict[str, str],
    keys: Iterable[str],
) -> None:
    """Store which trials the tables are to show."""
    plan = {"format": FORMAT, "study": study, "grid": grid, "settings": _plain(settings)}
    write_whole(folder / PLAN, json.dumps(plan | {"skipped": skipped, "keys": list(keys)}))


def write_config(folder: Path, config: Config) -> None:
    """Store a config as YAML that stands alone."""
    plain = json.loads(json.dumps(asdict(config)).replace("${", "\\\\${"))
    text = yaml.safe_dump(plain, sort_keys=False, allow_unicode=True, default_flow_style=None)
    write_whole(folder / CONFIG, text)


def write_whole(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, so that no reader and no crash sees half of it."""
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        scratch.write_bytes(
            content.encode(errors="replace") if isinstance(content, str) else content
        )
        scratch.replace(path)
    except OSError as error:
        scratch.unlink(missing_ok=True)
        raise RunStopped(f"cannot write {path}: {error.strerror}") from None


def number(value: Any) -> Any:
    """Turn the stored form of an infinity back into one."""
    return float(value) if value in ("inf", "-inf") else value


def _plain(value: Any) -> Any:
    """Keep to strict JSON: NaN becomes null, and an infinity becomes text."""
    if value is None or isinstance(value, (int, str)):
        return value
    if isinstance(value, float):
        return value if isfinite(value) else None if isnan(value) else str(value)
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return repr(value)
