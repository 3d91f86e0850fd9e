"""The content of a file, which may be packed with gzip, bzip2, xz or zip."""

import bz2
import gzip
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from conesolve.formats.faults import MAX_BYTES, BadFile, quoted, unsupported, within

SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_STREAMS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\0": lzma.open}
_PACKERS: dict[str, Any] = {
    ".gz": partial(gzip.compress, compresslevel=6, mtime=0),
    ".bz2": bz2.compress,
    ".xz": lzma.compress,
}
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_DAMAGE = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def content(path: Path) -> tuple[bytes, str]:
    """Return a file's unpacked bytes, and its name or the name that it has inside a zip."""
    with path.open("rb") as file:
        size = within(MAX_BYTES, "bytes", os.fstat(file.fileno()).st_size)
        data, name = file.read(size or MAX_BYTES + 1), path.name  # A pipe has no size.
    within(MAX_BYTES, "bytes or more", len(data))
    opener = next((opener for mark, opener in _STREAMS.items() if data.startswith(mark)), None)
    with _refusing_damage():
        if opener is not None:
            data = _limited(opener(io.BytesIO(data)))
        elif data.startswith(_ZIP) and not _holds_arrays(data):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                member = _only_member(archive)
                data, name = _member_content(archive, member), member.filename
        if data.startswith(_ZIP) and _holds_arrays(data):
            return data, name
    if data.startswith((*_STREAMS, *_ZIP)) or data[257:263] in (b"ustar\0", b"ustar "):
        raise unsupported("a tar archive, or one archive inside another; unpack it first")
    return data, name


def packed(data: bytes, name: str) -> bytes:
    """Pack `data` as the end of a file's name asks. The result does not depend on the date."""
    inner, suffix = os.path.splitext(name)
    if suffix.lower() == ".zip":
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
            archive.writestr(zipfile.ZipInfo(inner), data, zipfile.ZIP_DEFLATED)
        return buffer.getvalue()
    return _PACKERS.get(suffix.lower(), bytes)(data)


def members(data: bytes) -> dict[str, bytes]:
    """Return the content of each file in a zip archive, by its name."""
    found, size = {}, 0
    with _refusing_damage(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.infolist():
            if member.filename in found:
                raise BadFile(f"{quoted(member.filename)} is stored twice")
            found[member.filename] = _member_content(archive, member)
            size = within(MAX_BYTES, "bytes unpacked so far", size + len(found[member.filename]))
    return found


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, NotImplementedError, OverflowError) as error:
        raise BadFile(f"the archive is truncated or damaged: {str(error)[:200]}") from None


def _holds_arrays(data: bytes) -> bool:
    """Tell NumPy's .npz, which is a format of its own, from a packed file."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {PurePosixPath(name).suffix for name in archive.namelist()} == {".npy"}


def _limited(stream: IO[bytes]) -> bytes:
    """Count first and keep nothing, since an archive's own word on its size can be wrong."""
    with stream:
        size = 0
        while piece := stream.read(2**20):
            size = within(MAX_BYTES, "bytes unpacked so far", size + len(piece))
        stream.seek(0)
        return stream.read(size)


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    """Return the one file, beside which there may be folders and the hidden files of macOS."""
    files = [
        member
        for member in archive.infolist()
        if not member.filename.endswith("/")
        and not PurePosixPath(member.filename).name.startswith(("._", ".DS_Store"))
    ]
    if len(files) != 1:
        some = "".join(f", {quoted(member.filename)}" for member in files[:3])
        raise BadFile(f"a zip archive must hold one file, but this holds {len(files)}{some}")
    return files[0]


def _member_content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.flag_bits & 1:
        raise unsupported("a zip archive with a password")
    # Python unpacks the other methods in pieces of any size, which would defeat the limit.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise unsupported("a zip archive packed by another method than deflate")
    return _limited(archive.open(member))
