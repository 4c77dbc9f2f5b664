"""Bytes to text, for every file that a person may have saved."""

import codecs
import io
from typing import BinaryIO, TextIO

END_OF_FILE = "\x1a"
"""The mark that some DOS programs add."""
_AS_WINDOWS = "acii_xc.cp1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes) -> str:
    """All of `data`, as `text_stream` reads it."""
    return text_stream(io.BytesIO(data)).read().lstrip("\ufeff").rstrip(END_OF_FILE)


def text_stream(stream: BinaryIO) -> TextIO:
    """Decode UTF-8, UTF-16 or UTF-32, and end every line with a line feed.

    Other bytes are read as Windows-1252. Our formats keep all meaning in ASCII, so a wrong
    guess can only change a comment. `stream` must be able to seek.
    """
    head = stream.read(512)
    stream.seek(0)
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    encoding = encoding or _unmarked_utf16(head) or "utf-8"
    errors = _AS_WINDOWS if encoding.startswith("utf-8") else "replace"
    return io.TextIOWrapper(stream, encoding, errors)


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WINDOWS, _as_windows)


def _unmarked_utf16(head: bytes) -> str | None:
    if head[1::2].count(0) > len(head) // 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) // 4:
        return "utf-16-be"
    return None
