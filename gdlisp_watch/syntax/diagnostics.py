"""Errors and warnings, as data."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from gdlisp_watch.syntax.spans import Inlined, Span

Severity = Literal["error", "warning"]
_MOST_EXPANSION_NOTES = 8
_MOST_EXPANSIONS_FOLLOWED = 40
_MOST_SLIPS = 4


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
    message = message.replace("\n", "\\n").replace("\r", "\\r")  # It may quote a path or a name that a macro made.
    return Diagnostic(severity, code, message, span._replace(expansion=None), hint, (*notes, *_expansion_notes(span)))


def _expansion_notes(span: Span) -> list[Note]:
    notes: list[Note] = []
    for _ in range(_MOST_EXPANSIONS_FOLLOWED):
        if span.expansion is None:
            break
        macro, call, template = span.expansion
        if template and type(span.expansion) is Inlined:
            note = Note(f"in the inline function `{macro}`", template._replace(expansion=None))
        elif template and template[:5] != span[:5]:
            note = Note(f"the macro `{macro}` wrote this code here", template._replace(expansion=None))
        else:
            note = Note(f"in this use of `{macro}`", call._replace(expansion=None))
        if len(notes) < _MOST_EXPANSION_NOTES and note not in notes:
            notes.append(note)
        span = call
    return notes


def nearest(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `name` is most likely a slip for: at most one slip in three characters."""
    wanted = _fold(name)
    letters = set(wanted)
    most = min(len(wanted) // 3, _MOST_SLIPS) if len(wanted) < 100 else 0
    found = []
    for candidate in candidates:
        if abs(len(candidate) - len(wanted)) <= most and candidate != name:
            text = _fold(candidate)
            if len(letters.difference(text)) <= most and (slips := _distance(wanted, text)) <= most:
                found.append((slips, candidate[:1] != name[:1], len(letters.difference(text)), candidate))
    return min(found)[-1] if found else None


def _distance(a: str, b: str) -> int:
    """How many characters must be added, dropped, replaced or swapped with a neighbour."""
    if a == b or len(a) >= 100:
        return 0 if a == b else len(a)
    before, above = [0], list(range(len(b) + 1))
    for i, x in enumerate(a):
        row = [i + 1]
        for j, y in enumerate(b):
            row.append(min(above[j] + (x != y), above[j + 1] + 1, row[j] + 1))
            if i and j and x == b[j - 1] and y == a[i - 1]:
                row[-1] = min(row[-1], before[j - 1] + 1)
        before, above = above, row
    return above[-1]


def _fold(name: str) -> str:
    return name.lower().replace("_", "-")
