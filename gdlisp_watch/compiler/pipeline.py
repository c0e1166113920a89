"""The compiler as a pure function: from a module's text to its script, interface, dependencies and diagnostics."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from gdlisp_watch.analyze.module import TypedModule
from gdlisp_watch.compiler.deep_stack import on_deep_stack
from gdlisp_watch.compiler.interface import interface_of
from gdlisp_watch.compiler.results import Compiled, Output
from gdlisp_watch.core.inputs import Options, Project
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.expand import module
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.library import library_for
from gdlisp_watch.gdscript.script import write_script
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol
from gdlisp_watch.syntax.printer import pretty
from gdlisp_watch.syntax.reader import read
from gdlisp_watch.syntax.text import decode


def compile_module(path: str, data: bytes, recorder: Recorder, options: Options) -> Compiled:
    """The result holds for as long as the answers do that a new `recorder` is left with.

    Raises `ImportNeeded` when a module that this one imports has no interface yet.
    """
    output, diagnostics = on_deep_stack(lambda: _compile(path, data, recorder, options))
    # A fact holds no position, so a note that points into another file depends on that file's text.
    spans = [span for each in diagnostics for span in (each.span, *(note.span for note in each.notes)) if span]
    for file in sorted({span.file for span in spans} - {path}):
        if file.startswith("res://"):
            recorder.read(file)
    return Compiled(output, diagnostics)


def _compile(path: str, data: bytes, recorder: Recorder, options: Options) -> tuple[Output | None, list[Diagnostic]]:
    expander, diagnostics = _expand(path, data, recorder, options)
    return compile_expanded(expander, diagnostics) if expander else (None, diagnostics)


def compile_expanded(expander: Expander, earlier: list[Diagnostic]) -> tuple[Output | None, list[Diagnostic]]:
    """The passes after the expander. `earlier` are the diagnostics of those before it."""
    typed, diagnostics = _analyze(expander, earlier)
    if _has_errors(diagnostics) or expander.failures:
        return None, diagnostics
    text, spans = write_script(typed)
    line_map = [(span.line, span.column) if span else (1, 1) for span in spans]
    return Output(text, line_map, interface_of(typed), typed), diagnostics


def analyze_module(
    path: str, data: bytes, project: Project, options: Options
) -> tuple[TypedModule | None, list[Diagnostic]]:
    """What a module means, without its script. It may have errors; only text that cannot be read gives None.

    Raises `ImportNeeded` as `compile_module` does. Ask it for types inside `on_deep_stack`, since forms nest deeply.
    """

    def analyze() -> tuple[TypedModule | None, list[Diagnostic]]:
        expander, diagnostics = _expand(path, data, Recorder(project), options)
        return _analyze(expander, diagnostics) if expander else (None, diagnostics)

    return on_deep_stack(analyze)


def _expand(path: str, data: bytes, recorder: Recorder, options: Options) -> tuple[Expander | None, list[Diagnostic]]:
    forms, diagnostics = _read(path, data)
    if forms is None:
        return None, diagnostics
    text = decode(data, path)
    return module.expand_module(path, forms, options, recorder, library_for(options), text=text), diagnostics


def _analyze(expander: Expander, earlier: list[Diagnostic]) -> tuple[TypedModule, list[Diagnostic]]:
    diagnostics = earlier + expander.diagnostics
    typed = TypedModule(expander)
    if not (_has_errors(diagnostics) or expander.failures):
        diagnostics += typed.diagnostics
    elif _is_whole(expander):
        diagnostics += [each for each in typed.diagnostics if each.severity == "error"]
    return typed, _in_order(diagnostics)


def _read(path: str, data: bytes) -> tuple[list[Form] | None, list[Diagnostic]]:
    try:
        return read(decode(data, path), path)
    except CompileError as error:
        return None, [error.diagnostic]


def _is_whole(expander: Expander) -> bool:
    """Whether every name has a definition, even a faulty one, so that the errors of the analysis are real."""
    return all(own.definition or own.signature.is_macro for own in expander.names.own.values())


def _has_errors(diagnostics: list[Diagnostic]) -> bool:
    return any(each.severity == "error" for each in diagnostics)


def _in_order(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    return sorted(_without_echoes(list(dict.fromkeys(diagnostics))), key=lambda each: each.span[:3])


def _without_echoes(diagnostics: list[Diagnostic]) -> Iterator[Diagnostic]:
    """One mistake is reported once: not again at each call of an inline function, nor as a warning and an error."""
    given = {(each.message, each.span) for each in diagnostics}
    misplaced = {each.span: each for each in diagnostics if each.code == "misplaced-type"}
    refused = {each.span for each in diagnostics if each.severity == "error"}
    for each in diagnostics:
        if each.span in misplaced and each.span in refused:
            yield from [each._replace(severity="error")] * (each is misplaced[each.span])
        elif not any(note.span != each.span and (each.message, note.span) in given for note in each.notes):
            yield each


@cache
def compile_runtime(options: Options) -> str:
    def write() -> str:
        library = TypedModule(library_for(options).expand_all())
        diagnostics = [*library.expander.diagnostics, *library.diagnostics]
        assert not diagnostics, diagnostics
        return write_script(library)[0]

    return on_deep_stack(write)


def expand_module(path: str, data: bytes, project: Project, options: Options) -> tuple[str | None, list[Diagnostic]]:
    """The module's text, with each call of a program's macro replaced by what it became."""

    def expand() -> tuple[str | None, list[Diagnostic]]:
        forms, diagnostics = _read(path, data)
        if forms is None:
            return None, diagnostics
        expander = module.expand_module(path, forms, options, Recorder(project), library_for(options), True)
        diagnostics = _in_order(diagnostics + expander.diagnostics)
        expansions = expander.macros.expansions or {}
        text = "\n".join(pretty(_expanded(form, expansions)) + "\n" for form in forms)
        return None if _has_errors(diagnostics) else text, diagnostics

    return on_deep_stack(expand)


def _expanded(form: Form, expansions: dict[int, tuple[Form, Form]]) -> Form:
    while id(form) in expansions:
        form = expansions[id(form)][1]
    if isinstance(form, ListForm):
        tail = _readable(form.tail) if isinstance(form.tail, Symbol) else form.tail
        return ListForm([_expanded(item, expansions) for item in form.items], form.span, tail)
    return _readable(form) if isinstance(form, Symbol) else form


def _readable(name: Symbol) -> Symbol:
    """No source can spell a gensym's name, and this text is to compile."""
    return Symbol(name.name.replace("#", "-"), name.span)
