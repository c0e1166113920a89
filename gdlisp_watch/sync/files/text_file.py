"""Edits to a person's text file, which keep its encoding, line ends, permissions and links."""

from __future__ import annotations

import re
import stat
from pathlib import Path

from gdlisp_watch.sync.files.disk import read_file, write_whole
from gdlisp_watch.syntax.text import detect_encoding


class TextFile:
    """A missing file is an empty one."""

    def __init__(self, path: Path) -> None:
        self._path = path.resolve()
        try:
            data, status = read_file(str(self._path))
            self._mode: int | None = stat.S_IMODE(status.st_mode)
        except FileNotFoundError:
            data, self._mode = b"", None
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from None
        self._mark, self._encoding = detect_encoding(data)
        self.text = data[len(self._mark) :].decode(self._encoding, "surrogateescape")

    def replace(self, text: str) -> bool:
        """False when that is the text already."""
        if text == self.text:
            return False
        write_whole(str(self._path), self._mark + text.encode(self._encoding, "surrogateescape"))
        if self._mode is not None:
            self._path.chmod(self._mode)
        self.text = text
        return True


def line_end_of(text: str) -> str:
    found = re.search(r"\r\n?|\n", text)
    return found[0] if found else "\n"


def with_lines(text: str, lines: list[str]) -> str:
    """Adds a paragraph at the end."""
    line_end = line_end_of(text)
    while text and not text.endswith(2 * line_end):
        text += line_end
    return text + "".join(line + line_end for line in lines)
