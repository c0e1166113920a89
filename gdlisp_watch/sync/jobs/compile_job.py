"""Calls the compiler, which is imported only here and only when needed. Its bugs become diagnostics."""

from __future__ import annotations

import gc
import os
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from gdlisp_watch.compiler.results import Import, Outline
from gdlisp_watch.core.inputs import ImportNeeded, Interface, Options, ProjectGlobal
from gdlisp_watch.engine.game.words import WAITS, functions_in
from gdlisp_watch.sync.files.header import hash_body
from gdlisp_watch.sync.jobs.time_limit import within_time_limit
from gdlisp_watch.sync.plan.records import Dependencies, Result, encode_interface, encode_line_map, question
from gdlisp_watch.sync.plan.view import WHOLE_INTERFACE, ProjectView, World
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic, Note
from gdlisp_watch.syntax.spans import start_of
from gdlisp_watch.syntax.text import decode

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
    from gdlisp_watch.core.names import normalize

    try:
        found = functions_in(decode(data, path), r"\(defn\s+([^\s()]+)", ("(await", "(yield"))
    except CompileError:
        return []
    return sorted(WAITS * name.startswith(WAITS) + normalize(name.removeprefix(WAITS)) for name in found)


def compile_job(path: str, view: ProjectView) -> Outcome:
    source = view.world.modules[path]
    project = _NotingProject(view)
    try:
        from gdlisp_watch.compiler.pipeline import compile_module

        options = view.world.options
        work = partial(compile_module, path, source.data, project, options)
        output, diagnostics, imports, answers = within_time_limit(path, len(source.data), options, work)
        dependencies = {question(*query): answer for query, answer in answers.items()}
        imports = [Import(target, span._replace(expansion=None)) for target, span in imports]
        if output is None:
            return Finished(Result(source.hash, imports, dependencies, diagnostics), None)
        body = output.gdscript.encode()
        line_map, interface = encode_line_map(output.line_map), encode_interface(output.interface)
        result = Result(source.hash, imports, dependencies, diagnostics, hash_body(body), line_map, interface)
        return Finished(result, body)
    except ImportNeeded as needed:
        return BrokeOff(Import(needed.path, needed.span._replace(expansion=None)), project.dependencies())
    except CompileError as error:
        return BrokeOff(error.diagnostic, project.dependencies())
    except Exception as error:
        return BrokeOff(internal_error(path, error), project.dependencies())
    finally:
        # Freeing a module's cycles now, while they are in the processor's cache, takes a quarter of the time.
        gc.collect(0)


def runtime_job(options: Options) -> bytes | Diagnostic:
    try:
        from gdlisp_watch.compiler.pipeline import compile_runtime

        return compile_runtime(options).encode()
    except Exception as error:
        return internal_error(options.runtime_path, error)


def warm_up(world: World) -> None:
    with suppress(Exception):  # A real module will report the bug.
        from gdlisp_watch.compiler.pipeline import compile_module

        read_outline("res://warm_up.lisp", _WARM_UP_SOURCE)
        compile_module("res://warm_up.lisp", _WARM_UP_SOURCE, ProjectView(world), world.options)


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
