"""The form at an editor's caret, and the names that its file gives it."""

from __future__ import annotations

from contextlib import suppress

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.inputs import Options, Project
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.core.signatures import Namespace
from gdlisp_watch.expand.definitions.imports import use
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.library import library_for
from gdlisp_watch.expand.names import Found
from gdlisp_watch.live.repl.scripts import Finder
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.reader import read
from gdlisp_watch.syntax.spans import Span

Position = tuple[int, int]


def form_at(file: str, text: str, start: Position, end: Position) -> Form:
    """The smallest that holds a selection. With none, the smallest in brackets that the caret touches or is in."""
    lines, found = text.split("\n"), None
    forms, mistakes = read(text, file)
    while around := [each for each in forms or () if each.span[1:3] <= start and end <= each.span[3:5]]:
        form = around[0]
        if found is None or start != end or lines[form.span.line - 1][form.span.column - 1 :].startswith("("):
            found = form
        forms = form.items if isinstance(form, ListForm) else []
    place = Span(file, *start, *end)
    for mistake in mistakes:
        if mistake.severity == "error" and (found is None or found.span[1:3] <= mistake.span[1:3] <= found.span[3:5]):
            raise CompileError(mistake.code, mistake.message, mistake.span, mistake.hint)
    if found is None:
        raise CompileError("game-error", "there is no form at the caret", place)
    if (head_name(found) or "").startswith("def"):
        raise CompileError("game-error", "this is a definition", found.span, "save the file, and the game has it")
    return found


def names_in_file(file: str, text: str, options: Options, project: Project) -> Finder:
    """Its definitions as they were last built, the private ones too, and its imports as they now stand."""
    expander = Expander(file, options, Recorder(project), library_for(options))
    for form in read(text, file)[0] or ():
        if head_name(form) == "use" and isinstance(form, ListForm):
            with suppress(CompileError):
                use(expander, form)

    def find(namespace: Namespace, name: Symbol) -> Found | t.Resource | None:
        own = t.GlobalName(file, name.name)
        signature = expander.recorder.signature(namespace, own)
        return Found(own, signature) if signature else expander.names.find(namespace, name)

    return find
