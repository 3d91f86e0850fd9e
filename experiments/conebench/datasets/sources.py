"""Where a set's files come from: GitHub, or a mirror that is a server or a folder."""

import os
import re
import shutil
from collections.abc import Callable
from hashlib import file_digest, sha1
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pooch
import requests

from conebench.datasets.catalog import Dataset, SetFile
from conebench.errors import DownloadFailed, UsageError

_GITHUB = "https://raw.githubusercontent.com"
_TIMEOUT_S = 30
_RETRIES = 2


class Absent(DownloadFailed):
    """The source does not have a file."""


class Damaged(DownloadFailed):
    """What the source sent is not the file."""


def blob_id(path: Path) -> str:
    """Return git's id of a file's content."""
    header = f"blob {path.stat().st_size}\0".encode()
    with path.open("rb") as file:
        return file_digest(file, lambda: sha1(header, usedforsecurity=False)).hexdigest()


class Source:
    """What CONEBENCH_MIRROR names, or else GitHub's raw files."""

    def __init__(self) -> None:
        root = os.environ.get("CONEBENCH_MIRROR") or _GITHUB
        self._is_server = root.lower().startswith(("http://", "https://"))
        if root.startswith("file://"):
            root = url2pathname(urlsplit(root).path)
        elif "://" in root and not self._is_server:
            raise UsageError("CONEBENCH_MIRROR must be a folder, or an http, https or file URL")
        self._root = os.path.expanduser(root).rstrip("/")

    def __str__(self) -> str:
        return re.sub(r"://[^/]*@", "://", self._root)  # without a password

    def retrieve(self, dataset: Dataset, file: SetFile, folder: Path) -> None:
        """Put a file in `folder`, whole and checked, or raise `DownloadFailed`."""

        def download(address: str, target: str, _: object) -> None:
            os.unlink(target)  # It was made readable by its owner alone.
            transfer: Callable[[str, str], None] = _get if self._is_server else _copy
            transfer(address, target)
            if blob_id(Path(target)) != file.blob:
                raise Damaged("its checksum is wrong")

        addresses = {file.name: f"{self._root}/{dataset.address(file)}"}
        cache = pooch.Pooch(folder, "", dict.fromkeys(addresses), addresses, _RETRIES)
        logger = pooch.get_logger()
        was_disabled, logger.disabled = logger.disabled, True
        try:
            cache.fetch(file.name, downloader=download)
        except (OSError, ValueError) as error:  # The errors of requests are among them.
            raise DownloadFailed(_cause(error)) from None
        finally:
            logger.disabled = was_disabled


def _get(url: str, target: str) -> None:
    try:
        pooch.HTTPDownloader(chunk_size=2**16, timeout=_TIMEOUT_S)(url, target, None)
    except requests.HTTPError as error:
        if error.response is not None and error.response.status_code == 404:
            raise Absent("it is not there") from None
        raise


def _copy(path: str, target: str) -> None:
    if not Path(path).is_file():
        raise Absent("it is not there")
    shutil.copyfile(path, target)


def _cause(error: Exception) -> str:
    """Word a failure without the chain of exceptions that requests puts in its message."""
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"the server answered with status {error.response.status_code}"
    causes = {
        requests.Timeout: f"no answer came in {_TIMEOUT_S} s",
        requests.exceptions.SSLError: "the server's certificate was not accepted",
        requests.exceptions.ChunkedEncodingError: "the connection broke",
        requests.ConnectionError: "there is no connection",
    }
    own = getattr(error, "strerror", None) or type(error).__name__
    return next((text for kind, text in causes.items() if isinstance(error, kind)), own)
