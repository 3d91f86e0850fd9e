"""The files of a study's folder that hold its results. docs/results.md gives the format."""

import gzip
import json
import os
import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict
from hashlib import sha256
from io import FileIO
from math import isfinite, isnan
from pathlib import Path
from time import monotonic
from typing import Any

import yaml
from filelock import FileLock, SoftFileLock, Timeout

from conebench.errors import RunStopped, UsageError
from conebench.running.trial import COLUMNS, Record
from conebench.schema import Config

FORMAT = 1
STORE, PLAN, CONFIG, PROVENANCE = "trials.jsonl", "plan.json", "config.yaml", "provenance.json"
ANSWERS, SOURCES = "answers.jsonl", "sources.json"
TEXTS = ("status", "claimed", "method", "machine", "message", "traceback", "verdict", "route")
FLAGS = ("verified", "false_claim")
"""With `TEXTS`, the columns that are not numbers."""

_SYNC_SECONDS = 1.0
_REQUIRED = {
    "key": str,
    "solver": str,
    "seed": int,
    "params": dict,
    "status": str,
    "verified": bool,
}
_NUMBERS = ("timeout", *(name for name in COLUMNS if name not in (*TEXTS, *FLAGS)))
_NOT_COPIED = ("format", "key", "answer", "series", "message")
_ANSWER_ID = re.compile(rb'\{\s*"id":\s*"(\w+)"')


def read_records(folder: Path, damaged: Callable[[int], None] = lambda _: None) -> Iterator[Record]:
    """Yield the stored records, oldest first. Call `damaged` with the number of any other line."""
    for place, line in enumerate(_lines(folder), 1):
        try:
            record = json.loads(line)
        except (ValueError, RecursionError):
            record = None
        if isinstance(record, dict) and isinstance(record.get("format"), int):
            require_known_format(record, folder)
            if _is_well_formed(record):
                yield record
                continue
        if line.strip():
            damaged(place)


def _is_well_formed(record: Record) -> bool:
    """Say whether each field has the type that the readers count on."""

    def holds(value: Any, *kinds: Any) -> bool:
        if not isinstance(value, kinds[0]):
            return False
        return not kinds[1:] or all(holds(item, *kinds[1:]) for item in value.values())

    return (
        all(isinstance(record.get(name), kind) for name, kind in _REQUIRED.items())
        and all(isinstance(number(record.get(name)), int | float | None) for name in _NUMBERS)
        and all(isinstance(record.get(name), str | None) for name in (*TEXTS, "answer"))
        and holds(record.get("measures", {}), dict)
        and holds(record.get("series", {}), dict, dict, list)
    )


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
    """Yield the function that appends a record. The caller holds the folder's lock.

    A record's `answer` goes to a file of its own first, so no record names one that is not there.
    """
    with closing(_Log(folder / STORE)) as records, closing(_Log(folder / ANSWERS)) as answers:
        records.open()

        def append(record: Record) -> None:
            record = {"format": FORMAT, **record}
            if isinstance(answer := record.get("answer"), dict):
                del record["answer"]
                copy = {name: value for name, value in record.items() if name not in _NOT_COPIED}
                answer = {"record": plain(copy), **answer}
                try:
                    answers.append({"id": (name := answer_id(answer)), "answer": answer})
                except RunStopped:
                    records.append(plain(record))  # which is smaller, and may still fit
                    raise
                record["answer"] = name
            records.append(plain(record))

        yield append


class _Log:
    """A file of JSON lines that is only appended to, by whole lines."""

    def __init__(self, path: Path) -> None:
        self._path, self._synced, self._pending = path, monotonic(), b""
        self._file: FileIO | None = None

    def open(self) -> FileIO:
        if self._file is None:
            self._file = file = self._path.open("a+b", buffering=0)
            # A killed run may have left half a line. Ending it keeps the next one apart from it.
            file.seek(max(0, file.seek(0, os.SEEK_END) - 1))
            self._pending = b"" if file.read() in (b"", b"\n") else b"\n"
        return self._file

    def append(self, value: Any) -> None:
        try:
            self._write(json.dumps(value, separators=(",", ":")).encode() + b"\n")
        except OSError as error:
            raise RunStopped(f"cannot write {self._path}: {error.strerror}") from None

    def _write(self, line: bytes) -> None:
        file = self.open()
        data, start = self._pending + line, file.tell()
        try:
            while data:
                data = data[file.write(data) :]
            if monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(file.fileno())
                self._synced = monotonic()
        except OSError:
            with suppress(OSError):
                file.truncate(start)
            raise
        self._pending = b""

    def close(self) -> None:
        if self._file is not None:
            with self._file:
                os.fsync(self._file.fileno())


class Answers:
    """The stored answers of a study by their ids. Each is read when it is asked for."""

    def __init__(self, folder: Path) -> None:
        self.path, self._offsets, offset = folder / ANSWERS, {}, 0
        with suppress(FileNotFoundError), self.path.open("rb") as lines:
            for line in lines:
                if (found := _ANSWER_ID.match(line)) and line.rstrip().endswith(b"}"):
                    self._offsets[found[1].decode()] = offset
                offset += len(line)

    def __contains__(self, name: object) -> bool:
        return name in self._offsets

    def __iter__(self) -> Iterator[str]:
        return iter(self._offsets)

    def read(self, name: str) -> dict[str, Any] | None:
        """Return an answer, or None if its line is missing or damaged."""
        with suppress(KeyError, ValueError, RecursionError), self.path.open("rb") as lines:
            lines.seek(self._offsets[name])
            if isinstance(answer := json.loads(lines.readline())["answer"], dict):
                return answer
        return None


def answer_id(answer: dict[str, Any]) -> str:
    """Digest an answer's content."""
    return sha256(json.dumps(answer, sort_keys=True).encode()).hexdigest()[:20]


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
    training: Sequence[str] = (),
) -> None:
    """Store which trials the tables are to show, and by which of them settings were chosen."""
    plan = {"format": FORMAT, "study": study, "grid": grid, "settings": plain(settings)}
    plan |= {"training": training} if training else {}
    write_whole(folder / PLAN, json.dumps(plan | {"skipped": skipped, "keys": list(keys)}))


def write_config(folder: Path, config: Config) -> None:
    """Store a config as YAML that stands alone."""
    values = json.loads(json.dumps(asdict(config)).replace("${", "\\\\${"))
    text = yaml.safe_dump(values, sort_keys=False, allow_unicode=True, default_flow_style=None)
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


def plain(value: Any) -> Any:
    """Keep to strict JSON: NaN becomes null, and an infinity becomes text."""
    if value is None or isinstance(value, (int, str)):
        return value
    if isinstance(value, float):
        return value if isfinite(value) else None if isnan(value) else str(value)
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return repr(value)
