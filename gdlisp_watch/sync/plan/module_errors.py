"""Errors that keep a module from being compiled at all."""

from __future__ import annotations

import re

from gdlisp_watch.compiler.results import Import, Outline
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.engine.game.project_file import PROJECT_FILE
from gdlisp_watch.sync.paths import fold, short
from gdlisp_watch.sync.plan.view import World
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic, Note
from gdlisp_watch.syntax.spans import Span, start_of
from gdlisp_watch.syntax.text import decode


def check_module(path: str, outline: Outline, world: World) -> Diagnostic | None:
    source = world.modules[path]
    if source.unreadable:
        hint = "check its permissions, and if it is a link, where it leads"
        return Diagnostic(
            "error", "unreadable-file", f"cannot read this file: {source.unreadable}", start_of(path), hint
        )
    if not path.isascii() and any("\ud800" <= character <= "\udfff" for character in path):
        message = "this file's path is not valid Unicode, so Godot cannot load it"
        return Diagnostic("error", "bad-file-name", message, start_of(path), "rename it")
    if fold(script_of(path)) == fold(world.options.runtime_path):
        message = f"this module's output would replace the runtime library, {short(world.options.runtime_path)}"
        hint = "rename the module, or set `runtime` in gdlisp.toml"
        return Diagnostic("error", "bad-file-name", message, start_of(path), hint)
    name = outline.global_class
    if name and (rivals := world.names.rivals(path, name)):
        rival = "an autoload" if rivals[0] == PROJECT_FILE else f"a class in {short(rivals[0])}"
        message = f"the global name `{name}` is also that of {rival}"
        hint = "rename one of them, or remove `global`"
        return Diagnostic("error", "duplicate-global", message, _global_modifier(path, source.data), hint)
    return None


def import_failed(edge: Import, cause: Diagnostic) -> Diagnostic:
    message = f"this module waits for {short(edge.path)}, which cannot be built"
    return Diagnostic("error", "import-failed", message, edge.span, None, (Note(cause.message, cause.span),))


def _global_modifier(path: str, data: bytes) -> Span:
    """An outline has no place for it, so this looks for the word outside strings and comments."""
    try:
        text = decode(data, path)
    except CompileError:
        return start_of(path)
    for match in re.finditer(r'(?s)"(?:\\.|[^"\\])*"|#\|.*?\|#|;[^\n]*|(?<=[\s)])(global)(?=[\s()])', text):
        if match[1]:
            line, column = text.count("\n", 0, match.start()) + 1, match.start() - text.rfind("\n", 0, match.start())
            return Span(path, line, column, line, column + len(match[1]))
    return start_of(path)
