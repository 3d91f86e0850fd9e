"""The cache of public sets: a folder for each, with its files and its optima.csv."""

import csv
import io
import os
import warnings
from collections.abc import Sequence
from pathlib import Path

import pooch
from filelock import FileLock
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from conebench.datasets.catalog import Dataset, SetFile
from conebench.datasets.sources import Absent, Damaged, Source, blob_id
from conebench.errors import DownloadFailed, UsageWarning


def cache_folder() -> Path:
    """Return the user's cache folder, which need not exist."""
    root = os.environ.get("CONEBENCH_CACHE") or pooch.os_cache("conebench")
    return Path(root).expanduser().resolve()


def folder_of(dataset: Dataset) -> Path:
    """Return a set's folder in the cache, which need not exist."""
    return cache_folder() / dataset.name


def lacking(dataset: Dataset, files: Sequence[SetFile]) -> list[SetFile]:
    """Return those of `files` that the cache does not hold intact."""
    paths = ((file, folder_of(dataset) / file.name) for file in files)
    return [file for file, path in paths if not path.is_file() or blob_id(path) != file.blob]


def fetch(dataset: Dataset, files: Sequence[SetFile]) -> None:
    """Get those of `files` that the cache lacks. A large one that is absent gives a warning.

    Raises
    ------
    DownloadFailed
        If any other cannot be had. Those that arrived are kept.
    """
    folder, source = folder_of(dataset), Source()
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / ".lock"):
        due = lacking(dataset, files)
        # What a killed download has left goes, and so does a file that was damaged in the cache.
        for path in (*folder.glob("tmp????????"), *(folder / file.name for file in due)):
            path.unlink(missing_ok=True)
        failures = _download(dataset, due, source)
        write_optima(dataset)
    excused = [f for f, cause in failures.items() if f.size is None and isinstance(cause, Absent)]
    if failed := next((file for file in failures if file not in excused), None):
        raise DownloadFailed(
            f"cannot fetch {failed.name} of {dataset.name} from {source}: {failures[failed]}. "
            f"{len(lacking(dataset, due))} of {len(files)} files are still to come, and the same "
            "command goes on from there. CONEBENCH_MIRROR can name another source"
        )
    if excused:
        names = ", ".join(file.name for file in excused)
        text = f"{source} lacks these large files of {dataset.name}, which are left out: {names}"
        warnings.warn(text, UsageWarning, stacklevel=1)


def write_optima(dataset: Dataset) -> None:
    """Bring optima.csv up to date. A cache that is complete is not written to."""
    folder, text = folder_of(dataset), io.StringIO()
    rows = [
        (file.name, file.optimum, file.precision, file.note)
        for file in dataset.files
        if file.optimum and (folder / file.name).exists()
    ]
    csv.writer(text, lineterminator="\n").writerows(
        [("name", "optimum", "precision", "note"), *rows]
    )
    path, content = folder / "optima.csv", text.getvalue().encode()
    if rows and not (path.is_file() and path.read_bytes() == content):
        draft = folder / f".optima.{os.getpid()}"
        draft.write_bytes(content)
        draft.replace(path)


def _download(
    dataset: Dataset, files: Sequence[SetFile], source: Source
) -> dict[SetFile, DownloadFailed]:
    """Try each file until the source itself fails, and return the failures."""
    console, failures = Console(stderr=True), {}
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        for file in bar.track(files, description=f"Fetching {dataset.name}"):
            try:
                source.retrieve(dataset, file, folder_of(dataset))
            except DownloadFailed as failure:
                failures[file] = failure
                if not isinstance(failure, Absent | Damaged):
                    break
    return failures
