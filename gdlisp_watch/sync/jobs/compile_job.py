"""Calls the compiler, which is imported only here and only when needed. Its bugs become diagnostics."""

from __future__ import annotations

import gc
import os
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from gdlisp_watch.compiler.results import Compiled, Import, Outline
from gdlisp_watch.core.inputs import ImportNeeded, Interface, Options, Project, ProjectGlobal, Summary
from gdlisp_watch.engine.game.words import functions_in
from gdlisp_watch.sync.files.header import hash_body
from gdlisp_watch.sync.jobs.time_limit import within_time_limit
from gdlisp_watch.sync.plan.records import (
    Dependencies,
    Result,
    encode_interface,
    encode_line_map,
    encode_summary,
    question,
)
from gdlisp_watch.sync.plan.view import WHOLE_INTERFACE, ProjectView, World
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic, Note
from gdlisp_watch.syntax.spans import start_of
from gdlisp_watch.syntax.text import decode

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
    fields = functions_in(text, r"\(def(?:var|n)\s+([^\s()]+)", {"typed": _TYPED})
    found.update(each for each in fields if each.startswith("typed "))
    return sorted(f"{trait} {normalize(name)}" for trait, name in map(str.split, found))


def tidy_up() -> None:
    """After a job. Freeing a module's cycles while they are in the processor's cache takes a quarter of the time."""
    gc.collect(0)


def compile_job(path: str, view: ProjectView) -> Outcome:
    source = view.world.modules[path]
    project = _NotingProject(view)
    try:
        work = partial(_compile, path, source.data, project, view.world.options)
        compiled, summarized = within_time_limit(path, len(source.data), view.world.options, work)
        output, diagnostics, imports, answers = compiled
        dependencies = {question(*query): answer for query, answer in answers.items()}
        imports = [Import(target, span._replace(expansion=None)) for target, span in imports]
        if output is None:
            return Finished(Result(source.hash, imports, dependencies, diagnostics), None)
        body = output.gdscript.encode()
        line_map, interface = encode_line_map(output.line_map), encode_interface(output.interface)
        summary, summary_hash = encode_summary(summarized) if summarized else (b"", "")
        encoded = hash_body(body), line_map, summary_hash, interface, summary
        return Finished(Result(source.hash, imports, dependencies, diagnostics, *encoded), body)
    except ImportNeeded as needed:
        return BrokeOff(Import(needed.path, needed.span._replace(expansion=None)), project.dependencies())
    except CompileError as error:
        return BrokeOff(error.diagnostic, project.dependencies())
    except Exception as error:
        return BrokeOff(internal_error(path, error), project.dependencies())


def _compile(path: str, data: bytes, project: Project, options: Options) -> tuple[Compiled, Summary | None]:
    from gdlisp_watch.analyze.checks.summary import summarize
    from gdlisp_watch.compiler.pipeline import compile_module

    compiled = compile_module(path, data, project, options)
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
    with suppress(Exception):  # A real module will report the bug.
        read_outline("res://warm_up.lisp", _WARM_UP_SOURCE)
        _compile("res://warm_up.lisp", _WARM_UP_SOURCE, ProjectView(world), world.options)


def internal_error(path: str, error: BaseException | str) -> Diagnostic:
    notes = []
    if isinstance(error, BaseException):
        from traceback import extract_tb

        frames = extract_tb(error.__traceback__)[-1:]
        notes = [Note(f"in {frame.name}, {os.path.basename(frame.filename)} line {frame.lineno}") for frame in frames]
        error = " ".join(f"{type(error).__name__}: {error}".split())[:300]
    hint = "this is a bug in gdlisp, not in your code: please report it, with this file"
    return Diagnostic("error", "internal-error", f"gdlisp failed here: {error}", start_of(path), hint, tuple(notes))


class _NotingProject:
    """The compiler lists its dependencies only when it finishes. These stand in when it does not."""

    def __init__(self, view: ProjectView) -> None:
        self._view = view
        self._asked: set[tuple[str, str, str]] = set()

    def dependencies(self) -> Dependencies:
        return self._view.answers(question(*asked) for asked in self._asked)

    def interface(self, path: str) -> Interface | None:
        self._asked.add((WHOLE_INTERFACE, path, ""))
        return self._view.interface(path)

    def find(self, path: str) -> str | None:
        self._asked.add(("find", path, ""))
        return self._view.find(path)

    def is_module(self, path: str) -> bool:
        self._asked.add(("is_module", path, ""))
        return self._view.is_module(path)

    def read(self, path: str) -> bytes | None:
        self._asked.add(("read", path, ""))
        return self._view.read(path)

    def project_global(self, name: str) -> ProjectGlobal | None:
        self._asked.add(("project_global", "", name))
        return self._view.project_global(name)

    def uid_path(self, uid: str) -> str | None:
        self._asked.add(("uid", "", uid))
        return self._view.uid_path(uid)

    def script_method(self, name: str) -> str:
        self._asked.add(("script_method", "", name))
        return self._view.script_method(name)

    def exporters(self, name: str) -> list[str]:
        self._asked.add(("exporters", "", name))
        return self._view.exporters(name)
