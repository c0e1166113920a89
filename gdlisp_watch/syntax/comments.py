"""The comments that serve as documentation."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from textwrap import dedent

from gdlisp_watch.syntax.spans import Span
from gdlisp_watch.syntax.tokens import STRING

# Strings and characters are matched only to be passed over.
_COMMENT = re.compile(rf"{STRING}|#\\\S|(;[^\n]*|#\|[\s\S]*?\|#)")
_DIRECTIVE = re.compile(r";+\s*gdlisp:")
_NEXT_LINE = re.compile(r"[\t ]*\n([\t ]*)")
_BLANK_LINE = re.compile(r"[\t ]*\n[\t ]*\n")


class Comments:
    """Those of one text, as plain text without their marks."""

    def __init__(self, text: str) -> None:
        self._text = text

    def above(self, span: Span, whole: Span | None = None) -> str:
        """The comment lines directly above the line that `span` starts.

        A part that a macro wrote has the place of the `whole`, and its comment is not the part's.
        """
        return "" if whole and whole[1:3] == span[1:3] else self._by_place.get(span[1:3], "")

    @cached_property
    def of_file(self) -> str:
        """The comment that the text starts with, if a blank line follows it."""
        for start, end, comments in self._runs:
            if not self._text[:start].strip() and _BLANK_LINE.match(self._text, end):
                return _plain(comments)
            break
        return ""

    @cached_property
    def _by_place(self) -> dict[tuple[int, int], str]:
        found = {}
        line, counted = 1, 0
        for _, end, comments in self._runs:
            line, counted = line + self._text.count("\n", counted, end), end
            if following := _NEXT_LINE.match(self._text, end):
                found[line + 1, len(following[1]) + 1] = _plain(comments)
        return found

    @cached_property
    def _runs(self) -> list[tuple[int, int, list[str]]]:
        """Comments with no code or blank line among them, and the offsets where they start and end."""
        runs: list[tuple[int, int, list[str]]] = []
        for match in self._starting_a_line():
            start, end = match.span()
            if runs and _NEXT_LINE.fullmatch(self._text, runs[-1][1], start):
                runs[-1][2].append(match[1])
                runs[-1] = runs[-1][0], end, runs[-1][2]
            else:
                runs.append((start, end, [match[1]]))
        return runs

    def _starting_a_line(self) -> Iterator[re.Match[str]]:
        text = self._text
        for match in _COMMENT.finditer(text) if ";" in text or "#|" in text else ():
            if match[1]:
                start = match.start()
                while start and text[start - 1] in "\t ":
                    start -= 1
                if not start or text[start - 1] == "\n":
                    yield match


def _plain(comments: list[str]) -> str:
    parts = (
        re.sub(r"^;+\s?", "", each) if each[0] == ";" else tidy(each[2:-2])
        for each in comments
        if not _DIRECTIVE.match(each)
    )
    return "\n".join(part.rstrip() for part in parts).strip("\n")


def tidy(text: str) -> str:
    """Without the indentation that its later lines have in the source."""
    first, _, rest = text.partition("\n")
    return "\n".join(line.rstrip() for line in (first.strip(), *dedent(rest).split("\n"))).strip("\n")
