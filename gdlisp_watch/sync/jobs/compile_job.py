"""Calls the compiler, which is imported only here and only when needed. Its bugs become diagnostics."""

import gc
import os
from collections.abc import Callable, Generator
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from gdlisp_watch.compiler.results import Import, Outline
from gdlisp_watch.core.inputs import Dependencies, ImportNeeded, Options, parse_question, question
from gdlisp_watch.engine.game.words import functions_in
from gdlisp_watch.sync.files.header import hash_body
from gdlisp_watch.sync.files.snapshot import Source
from gdlisp_watch.sync.jobs.garbage import ALLOCATIONS_PER_MODULE, collecting_after
from gdlisp_watch.sync.jobs.time_limit import TimeLimit
from gdlisp_watch.sync.plan.records import Result, encode_interface, encode_summary
from gdlisp_watch.sync.plan.view import WHOLE_INTERFACE, ProjectView, World
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic, Note
from gdlisp_watch.syntax.spans import start_of
from gdlisp_watch.syntax.text import decode

if TYPE_CHECKING:
    from gdlisp_watch.analyze.module import TypedModule

_WAITING, _TYPED = ("(await", "(yield"), ("(Array ", "(Dictionary ")
_SECONDS_OF_A_HEAVY_PASS = 0.01
_WARM_UP_SOURCE = b"""
(defmacro twice (x) `(+ ,x ,x))
(defclass WarmUp (Node) main
  (defn _ready () (print (twice 1))))
"""


class Finished(NamedTuple):
    result: Result
    body: bytes | None
    summarized: Callable[[], Result] | None = None
    """While the result lacks its summary, which only the checks need: gives the result with it."""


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


def compile_jobs(paths: list[str], view: ProjectView, summarizes: bool = True) -> list[Outcome]:
    """The modules go through each pass together, while its code is in the processor's cache, which saves a tenth."""
    from gdlisp_watch.compiler.deep_stack import on_deep_stack

    def take_turns() -> list[Outcome]:
        jobs = {path: _Job(path, view) for path in paths}
        outcomes: dict[str, Outcome] = {}
        while jobs:
            for path, job in list(jobs.items()):
                outcome = job.advance()
                if job.time.longest > _SECONDS_OF_A_HEAVY_PASS and len(paths) > 1:
                    # Its tree, or what its macros left behind, may be large, so it does not wait for the others.
                    outcome = _with_summary(outcome or job.finish())
                    gc.collect(1)
                if outcome:
                    outcomes[path] = outcome
                    del jobs[path]
        return [_with_summary(outcomes[path]) if summarizes else outcomes[path] for path in paths]

    with collecting_after(ALLOCATIONS_PER_MODULE * len(paths)):
        return on_deep_stack(take_turns)


def _with_summary(outcome: Outcome) -> Outcome:
    if isinstance(outcome, Finished) and outcome.summarized:
        return Finished(outcome.summarized(), outcome.body)
    return outcome


class _Job:
    def __init__(self, path: str, view: ProjectView) -> None:
        from gdlisp_watch.core.recorder import Recorder

        source = view.world.modules[path]
        self._path, self._view, self._recorder = path, view, Recorder(view)
        self._passes = self._compile(source)
        self.time = TimeLimit(path, len(source.data), view.world.options)

    def advance(self) -> Outcome | None:
        """Runs one pass, and gives None if there are more."""
        try:
            return self.time.spend_on(self._passes.__next__)
        except StopIteration as end:
            finished: Finished = end.value
            return finished
        except ImportNeeded as needed:
            return self._broke_off(Import(needed.path, needed.span))
        except CompileError as error:
            return self._broke_off(error.diagnostic)
        except Exception as error:
            return self._broke_off(internal_error(self._path, error))

    def finish(self) -> Outcome:
        while (outcome := self.advance()) is None:
            pass
        return outcome

    def _broke_off(self, reason: Import | Diagnostic) -> BrokeOff:
        """It might have come to need any fact of the modules that it had reached."""
        queries = [parse_question(text) for text in self._recorder.dependencies]
        modules = {*self._recorder.imports, *(query.path for query in queries if query.kind == "fact")}
        others = (question(*query) for query in queries if query.kind != "fact")
        wholes = (question(WHOLE_INTERFACE, path) for path in sorted(modules))
        return BrokeOff(reason, self._view.answers([*others, *wholes]))

    def _compile(self, source: Source) -> Generator[None, None, Finished]:
        from gdlisp_watch.compiler.pipeline import compile_in_passes
        from gdlisp_watch.core.packing import pack_numbers

        recorder = self._recorder
        output, diagnostics = yield from compile_in_passes(self._path, source.data, recorder, self._view.world.options)
        imports = [Import(*each) for each in recorder.imports.items()]
        known = source.hash, imports, recorder.dependencies.copy(), diagnostics
        if output is None:
            return Finished(Result(*known), None)
        body, line_map = output.gdscript.encode(), pack_numbers([*chain.from_iterable(output.line_map)])
        result = Result(*known, hash_body(body), line_map, interface=encode_interface(output.interface))
        return Finished(result, body, partial(self._summarized, result, output.module))

    def _summarized(self, result: Result, module: "TypedModule") -> Result:
        from gdlisp_watch.analyze.checks.summary import summarize

        try:
            summary, summary_hash = encode_summary(self.time.spend_on(partial(summarize, module)))
        except Exception as error:  # The script is right all the same. Without its hash, the result is not used again.
            problem = error.diagnostic if isinstance(error, CompileError) else internal_error(self._path, error)
            diagnostics = [*result.diagnostics, problem._replace(severity="warning")]
            return result._replace(source_hash="", diagnostics=diagnostics)
        finally:
            module.release()
        return result._replace(dependencies=self._recorder.dependencies, summary_hash=summary_hash, summary=summary)


def runtime_job(options: Options) -> bytes | Diagnostic:
    try:
        from gdlisp_watch.compiler.pipeline import compile_runtime

        return compile_runtime(options).encode()
    except Exception as error:
        return internal_error(options.runtime_path, error)


def warm_up(world: World) -> None:
    path = "res://warm_up.lisp"
    read_outline(path, _WARM_UP_SOURCE)
    compile_jobs([path], ProjectView(world._replace(modules={path: Source(_WARM_UP_SOURCE, "")})))


def internal_error(path: str, error: BaseException | str) -> Diagnostic:
    notes = []
    if isinstance(error, BaseException):
        from traceback import extract_tb

        frames = extract_tb(error.__traceback__)[-1:]
        notes = [Note(f"in {frame.name}, {os.path.basename(frame.filename)} line {frame.lineno}") for frame in frames]
        error = " ".join(f"{type(error).__name__}: {error}".split())[:300]
    hint = "this is a bug in gdlisp, not in your code: please report it, with this file"
    return Diagnostic("error", "internal-error", f"gdlisp failed here: {error}", start_of(path), hint, tuple(notes))
