"""Bytes to text, for every file that people edit."""

from __future__ import annotations

import codecs

from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import Span, start_of

MAX_SOURCE_BYTES = 10_000_000

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAVE_AS_UTF8 = "save the file as UTF-8"


def detect_encoding(data: bytes) -> tuple[bytes, str]:
    """The byte-order mark, which may be empty, and the encoding of what follows it."""
    return next(((mark, name) for mark, name in _MARKS if data.startswith(mark)), (b"", "utf-8"))


def decode(data: bytes, file: str) -> str:
    """The text, without a byte-order mark and with every line end as `\\n`."""
    if len(data) > MAX_SOURCE_BYTES:
        raise CompileError("file-too-large", "this file is over the limit of 10 MB", start_of(file), "split it up")
    mark, encoding = detect_encoding(data)
    data = data[len(mark) :]
    if not mark and b"\0" in data[:2]:
        message = "this file's encoding looks like UTF-16 without a byte-order mark"
        raise CompileError("bad-encoding", message, start_of(file), _SAVE_AS_UTF8)
    try:
        return _unify_line_ends(data.decode(encoding)).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        lines = _unify_line_ends(data[: error.start].decode(encoding, "replace")).split("\n")
        line, column = len(lines), len(lines[-1]) + 1
        cause = "the file's encoding may be a legacy code page" if encoding == "utf-8" else "the encoding is damaged"
        message = f"byte 0x{data[error.start]:02X} is not valid {encoding.upper()}: {cause}"
        raise CompileError("bad-encoding", message, Span(file, line, column, line, column + 1), _SAVE_AS_UTF8) from None


def _unify_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
