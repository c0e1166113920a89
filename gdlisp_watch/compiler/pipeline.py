"""The compiler as a pure function: from a module's text to its script, interface, dependencies and diagnostics."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from functools import cache, partial
from typing import NamedTuple, TypeVar, cast

from gdlisp_watch.analyze.module import TypedModule
from gdlisp_watch.compiler.deep_stack import on_deep_stack
from gdlisp_watch.compiler.interface import interface_of
from gdlisp_watch.core.inputs import Interface, Options, Project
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

_Result = TypeVar("_Result")
Passes = Generator[None, None, _Result]
"""Pauses after each pass, so that several modules can go through one pass before any starts on the next."""


class Output(NamedTuple):
    gdscript: str
    line_map: list[tuple[int, int]]
    """The source line and column of each line of `gdscript`."""
    interface: Interface
    module: TypedModule
    """For the checks, which summarize it."""


class Compiled(NamedTuple):
    output: Output | None
    """None exactly when there is an error."""
    diagnostics: list[Diagnostic]


def compile_module(path: str, data: bytes, recorder: Recorder, options: Options) -> Compiled:
    """The result holds for as long as the answers do that a new `recorder` is left with.

    Raises `ImportNeeded` when a module that this one imports has no interface yet.
    """
    return on_deep_stack(partial(_run, compile_in_passes(path, data, recorder, options)))


def compile_in_passes(path: str, data: bytes, recorder: Recorder, options: Options) -> Passes[Compiled]:
    """The same, for a caller on a deep stack."""
    forms, diagnostics = _read(path, data)
    output = None
    if forms is not None:
        yield
        expander = _expand(path, data, forms, recorder, options)
        del forms  # They are a quarter of a module's memory.
        yield
        output, diagnostics = yield from _later_passes(expander, diagnostics)
    # A fact holds no position, so a note that points into another file depends on that file's text.
    spans = [span for each in diagnostics for span in (each.span, *(note.span for note in each.notes)) if span]
    for file in sorted({span.file for span in spans} - {path}):
        if file.startswith("res://"):
            recorder.read(file)
    return Compiled(output, diagnostics)


def compile_expanded(expander: Expander) -> Compiled:
    """The passes after the expander."""
    return _run(_later_passes(expander, []))


def _later_passes(expander: Expander, earlier: list[Diagnostic]) -> Passes[Compiled]:
    typed, diagnostics = _analyze(expander, earlier)
    if _has_errors(diagnostics) or expander.failures:
        return Compiled(None, diagnostics)
    yield
    text, spans = write_script(typed)
    line_map = [(span.line, span.column) if span else (1, 1) for span in spans]
    yield
    return Compiled(Output(text, line_map, interface_of(typed), typed), diagnostics)


def _run(passes: Passes[_Result]) -> _Result:
    try:
        while True:
            next(passes)
    except StopIteration as end:
        return cast(_Result, end.value)


def analyze_module(
    path: str, data: bytes, project: Project, options: Options
) -> tuple[TypedModule | None, list[Diagnostic]]:
    """What a module means, without its script. It may have errors; only text that cannot be read gives None.

    Raises `ImportNeeded` as `compile_module` does. Ask it for types inside `on_deep_stack`, since forms nest deeply.
    """

    def analyze() -> tuple[TypedModule | None, list[Diagnostic]]:
        forms, diagnostics = _read(path, data)
        if forms is None:
            return None, diagnostics
        return _analyze(_expand(path, data, forms, Recorder(project), options), diagnostics)

    return on_deep_stack(analyze)


def _expand(path: str, data: bytes, forms: list[Form], recorder: Recorder, options: Options) -> Expander:
    return module.expand_module(path, forms, options, recorder, library_for(options), text=decode(data, path))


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
