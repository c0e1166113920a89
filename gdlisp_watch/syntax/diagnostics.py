"""Errors and warnings, as data."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, NamedTuple

from gdlisp_watch.syntax.spans import Span

Severity = Literal["error", "warning"]
_MOST_EXPANSION_NOTES = 8


class Note(NamedTuple):
    message: str
    span: Span | None = None


class Diagnostic(NamedTuple):
    """`code` is stable, and has an entry in docs/errors.md. `message` is one line."""

    severity: Severity
    code: str
    message: str
    span: Span
    hint: str | None = None
    notes: tuple[Note, ...] = ()


class CompileError(Exception):
    """A mistake in a user's file."""

    def __init__(self, code: str, message: str, span: Span, hint: str | None = None, notes: Iterable[Note] = ()):
        super().__init__(message)
        self.diagnostic = diagnose("error", code, message, span, hint, notes)


def diagnose(
    severity: Severity, code: str, message: str, span: Span, hint: str | None = None, notes: Iterable[Note] = ()
) -> Diagnostic:
    """A diagnostic that also tells which macros made the code at `span`."""
    return Diagnostic(severity, code, message, span._replace(expansion=None), hint, (*notes, *_expansion_notes(span)))


def _expansion_notes(span: Span) -> list[Note]:
    notes: list[Note] = []
    while span.expansion is not None:
        macro, call, template = span.expansion
        if template and template[:5] != span[:5]:
            note = Note(f"the macro `{macro}` wrote this code here", template._replace(expansion=None))
        else:
            note = Note(f"in this use of `{macro}`", call._replace(expansion=None))
        if len(notes) < _MOST_EXPANSION_NOTES and note not in notes:
            notes.append(note)
        span = call
    return notes


def nearest(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `name` is most likely a slip for."""
    from difflib import get_close_matches  # Only a build with errors pays for the import.

    folded = {_fold(candidate): candidate for candidate in sorted(candidates, reverse=True) if candidate != name}
    wanted = _fold(name)[:100]
    if wanted in folded:
        return folded[wanted]
    swapped = (wanted[:i] + wanted[i + 1] + wanted[i] + wanted[i + 2 :] for i in range(len(wanted) - 1))
    matches = [text for text in swapped if text in folded] or get_close_matches(wanted, folded, 1, 0.74)
    return folded[matches[0]] if matches else None


def _fold(name: str) -> str:
    return name.lower().replace("_", "-")
