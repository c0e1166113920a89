"""What `gdlisp move` does, in two halves: the editor changes the texts, and then we move the files that belong."""

from __future__ import annotations

import re

from gdlisp_watch.ide.places import Edit, Position, between
from gdlisp_watch.ide.project.view import EditorView
from gdlisp_watch.sync.files.disk import describe
from gdlisp_watch.sync.files.lock import writing
from gdlisp_watch.sync.move.apply import apply_move
from gdlisp_watch.sync.move.plan import Plan, plan_move
from gdlisp_watch.sync.move.relocation import absolute
from gdlisp_watch.sync.move.renames import Refused as Refused
from gdlisp_watch.sync.paths import short
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import Span

_LINE_END = re.compile(r"\r\n?|\n")


def edits_for_moves(view: EditorView, moves: list[tuple[str, str]]) -> tuple[list[Edit], list[str]]:
    """With the places that only a person can judge. Nothing has moved yet. Raises Refused."""
    plans = [_plan(view, old, new) for old, new in moves]
    edits: dict[Span, str] = {}
    for plan in plans:
        for path, (text, changes) in plan.rewrites.items():
            for first, last, new in changes:
                span = between(path, _position(text, first), _position(text, last))
                if span in edits:  # A relative path, both of whose ends move.
                    new = _after_all(plans, path, text[first:last]) or new
                edits[span] = new
    left = [str(mention) for plan in plans for mention in plan.mentions]
    return [Edit(span, text) for span, text in edits.items()], left


def finish_move(view: EditorView, old: str, new: str, was_edited: bool) -> None:
    """The file has moved. It never writes to one that is open. Raises Refused."""
    try:
        with writing(view.world.root):
            plan = _plan(view, old, new)
            rewrites = {path: each for path, each in plan.rewrites.items() if not was_edited and path not in view.texts}
            apply_move(plan._replace(rewrites=rewrites))
    except OSError as error:
        raise Refused(f"{error.filename or short(old)}: {describe(error)}") from None


def _plan(view: EditorView, old: str, new: str) -> Plan:
    try:
        return plan_move(view.world.root, old, new, view.texts)
    except OSError as error:
        raise Refused(f"{error.filename or short(old)}: {describe(error)}") from None
    except CompileError as error:
        raise Refused(f"{short(error.diagnostic.span.file)}: {error}") from None


def _after_all(plans: list[Plan], holder: str, written: str) -> str | None:
    inner = written.strip('"')
    path = absolute(inner, holder)
    for plan in plans:
        path = path and plan.move.forward(path)
    return path and written.replace(inner, path)


def _position(text: str, offset: int) -> Position:
    lines = _LINE_END.split(text[:offset])
    return Position(len(lines), len(lines[-1]) + 1)
