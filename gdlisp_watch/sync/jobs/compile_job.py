"""Calls the compiler, which is imported only here and only when needed. Its bugs become diagnostics."""

from __future__ import annotations

import gc
import os
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from gdlisp_watch.compiler.results import Compiled, Import, Outline
from gdlisp_watch.core.inputs import Dependencies, ImportNeeded, Options, Summary, parse_question, question
from gdlisp_watch.engine.game.words import functions_in
from gdlisp_watch.sync.files.header import hash_body
from gdlisp_watch.sync.jobs.time_limit import within_time_limit
from gdlisp_watch.sync.plan.records import (
    Result,
    encode_interface,
    encode_summary,
)
from gdlisp_watch.sync.plan.view import WHOLE_INTERFACE, ProjectView, World
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic, Note
from gdlisp_watch.syntax.spans import start_of
from gdlisp_watch.syntax.text import decode

if TYPE_CHECKING:
    from gdlisp_watch.core.recorder import Recorder

_WAITING, _TYPED = ("(await", "(yield"), ("(Array ", "(Dictionary ")
_WARM_UP_SOURCE = b"""
(defmacro twice (x) `(+ ,x ,x))
(defclass WarmUp (Node) main
  (defn _ready () (print (twice 1))))
"""


class Finished(NamedTuple):
    result: Result
    body: bytes | None


class BrokeOff(NamedTuple):
    reason: Import | Diagnostic
    """A module that must be built first, or a failure that is not to be cached: a bug of ours, or a lack of time."""
    dependencies: Dependencies


Outcome = Finished | BrokeOff


def read_outline(path: str, data: bytes) -> Outline:
    from gdlisp_watch.compiler.outline import outline

    try:
        return outline(path, data)
    except Exception:  # Compiling the module finds its imports all the same, or reports the bug.
        return Outline([], None, [])


def read_methods(path: str, data: bytes) -> list[str]:
    """What `methods_in` gives for a hand-written script."""
    from gdlisp_watch.core.names import normalize

    try:
        text = decode(data, path)
    except CompileError:
        return []
    found = functions_in(text, r"\(defn\s+([^\s()]+)", {"waits": _WAITING, "void": ("Void",), "typed": _TYPED})
    if any(word in text for word in (*_WAITING, "(use")):  # Through a macro, or through its last call.
        found |= {"may-wait " + each.partition(" ")[2] for each in found}
    if any(word in text for word in _TYPED):
        fields = functions_in(text, r"\(def(?:var|n)\s+([^\s()]+)", {"typed": _TYPED})
        found.update(each for each in fields if each.startswith("typed "))
    return sorted(f"{trait} {normalize(name)}" for trait, name in map(str.split, found))


def tidy_up() -> None:
    """After a job. Freeing a module's cycles while they are in the processor's cache takes a quarter of the time."""
    gc.collect(0)


def compile_job(path: str, view: ProjectView) -> Outcome:
    from gdlisp_watch.core.packing import pack_numbers
    from gdlisp_watch.core.recorder import Recorder

    source, recorder = view.world.modules[path], Recorder(view)
    try:
        work = partial(_compile, path, source.data, recorder, view.world.options)
        (output, diagnostics), summarized = within_time_limit(path, len(source.data), view.world.options, work)
        imports, dependencies = [Import(*each) for each in recorder.imports.items()], recorder.dependencies
        if output is None:
            return Finished(Result(source.hash, imports, dependencies, diagnostics), None)
        body = output.gdscript.encode()
        line_map, interface = pack_numbers([*chain.from_iterable(output.line_map)]), encode_interface(output.interface)
        summary, summary_hash = encode_summary(summarized) if summarized else (b"", "")
        output.module.release()
        encoded = hash_body(body), line_map, summary_hash, interface, summary
        return Finished(Result(source.hash, imports, dependencies, diagnostics, *encoded), body)
    except ImportNeeded as needed:
        return BrokeOff(Import(needed.path, needed.span), _asked_so_far(recorder, view))
    except CompileError as error:
        return BrokeOff(error.diagnostic, _asked_so_far(recorder, view))
    except Exception as error:
        return BrokeOff(internal_error(path, error), _asked_so_far(recorder, view))


def _asked_so_far(recorder: Recorder, view: ProjectView) -> Dependencies:
    """A compilation that broke off might have come to need any fact of the modules that it had reached."""
    queries = [parse_question(text) for text in recorder.dependencies]
    modules = {*recorder.imports, *(query.path for query in queries if query.kind == "fact")}
    others = (question(*query) for query in queries if query.kind != "fact")
    return view.answers([*others, *(question(WHOLE_INTERFACE, path) for path in sorted(modules))])


def _compile(path: str, data: bytes, recorder: Recorder, options: Options) -> tuple[Compiled, Summary | None]:
    from gdlisp_watch.analyze.checks.summary import summarize
    from gdlisp_watch.compiler.pipeline import compile_module

    compiled = compile_module(path, data, recorder, options)
    try:
        return compiled, compiled.output and summarize(compiled.output.module)
    except Exception as error:  # The script is right all the same.
        compiled.diagnostics.append(internal_error(path, error)._replace(severity="warning"))
        return compiled, None


def runtime_job(options: Options) -> bytes | Diagnostic:
    try:
        from gdlisp_watch.compiler.pipeline import compile_runtime

        return compile_runtime(options).encode()
    except Exception as error:
        return internal_error(options.runtime_path, error)


def warm_up(world: World) -> None:
    from gdlisp_watch.core.recorder import Recorder

    with suppress(Exception):  # A real module will report the bug.
        read_outline("res://warm_up.lisp", _WARM_UP_SOURCE)
        _compile("res://warm_up.lisp", _WARM_UP_SOURCE, Recorder(ProjectView(world)), world.options)


def internal_error(path: str, error: BaseException | str) -> Diagnostic:
    notes = []
    if isinstance(error, BaseException):
        from traceback import extract_tb

        frames = extract_tb(error.__traceback__)[-1:]
        notes = [Note(f"in {frame.name}, {os.path.basename(frame.filename)} line {frame.lineno}") for frame in frames]
        error = " ".join(f"{type(error).__name__}: {error}".split())[:300]
    hint = "this is a bug in gdlisp, not in your code: please report it, with this file"
    return Diagnostic("error", "internal-error", f"gdlisp failed here: {error}", start_of(path), hint, tuple(notes))
