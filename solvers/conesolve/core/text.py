"""Text from the bytes of a file, however it was saved."""

import codecs
from typing import Any

# The UTF-32 marks come first, because one of them starts with a UTF-16 mark.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_AS_WINDOWS = "conesolve.cp1252"


def _as_windows(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error(_AS_WINDOWS, _as_windows)


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, and end every line with a newline.

    Bytes that are not UTF-8 are read as Windows-1252.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and len(data) > 1 and (data[0] == 0) != (data[1] == 0):
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if encoding is not None:
        text = data.decode(encoding, errors="replace")
    else:
        text = data.decode("utf-8-sig", errors=_AS_WINDOWS)
    return text.replace("\r\n", "\n").replace("\r", "\n")
