"""The project as a question sees it: with the latest text, and an interface for every module, however broken."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

from gdlisp_watch import library
from gdlisp_watch.compiler.results import Import
from gdlisp_watch.core.inputs import ImportNeeded, Interface, Options, digest
from gdlisp_watch.engine.target import GODOT_4
from gdlisp_watch.ide.places import Edit, edited, start, touches
from gdlisp_watch.ide.project.game import EditorGame
from gdlisp_watch.ide.repair import read_mended, tokens_of
from gdlisp_watch.sync.files.disk import read_file
from gdlisp_watch.sync.files.snapshot import Snapshot, Source
from gdlisp_watch.sync.jobs.compile_job import Finished, Outcome, compile_jobs
from gdlisp_watch.sync.paths import RES, on_disk
from gdlisp_watch.sync.plan.model import Model
from gdlisp_watch.sync.plan.records import encode_interface
from gdlisp_watch.sync.plan.view import ProjectView
from gdlisp_watch.sync.settings.config import Config, Settings
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic
from gdlisp_watch.syntax.forms import Form, ListForm, head_name
from gdlisp_watch.syntax.printer import show
from gdlisp_watch.syntax.text import decode, detect_encoding

_Result = TypeVar("_Result")
Interfaces = dict[str, tuple[str, bytes]]
"""By module: the hash of a text, and its interface."""

QUICK_MACRO_BUDGET = 150_000
"""A question does not wait for a macro that takes more steps. The build does, with the project's own budget."""
LIBRARY_FOLDER = os.path.dirname(library.__file__)
_MOST_SALVAGES = 3
_NOTHING = encode_interface(Interface({}, {}))
_STUBS = {"defclass": "(defclass {} ())", "defn": "(defn {} (&rest arguments))", "defconst": "(defconst {} 0)"}


def lone_model(snapshot: Snapshot) -> Model:
    """For a file in no project, or in one whose settings cannot be read."""
    return Model(snapshot, Settings(Options(GODOT_4), Config(), {}), "", long_lived=False)


def encoded(text: str) -> bytes:
    return text.encode(errors="surrogatepass")


class EditorView(ProjectView):
    """A build may be changing the model meanwhile, so this only looks things up in it, or takes copies."""

    def __init__(self, game: EditorGame, texts: Mapping[str, str], interfaces: Interfaces) -> None:
        model = game.model
        options = model.world.options
        options = options._replace(macro_budget=min(options.macro_budget, QUICK_MACRO_BUDGET))
        modules = model.world.modules | {path: _source(text) for path, text in texts.items() if path.endswith(".lisp")}
        super().__init__(model.world._replace(options=options, modules=modules))
        self.model, self.texts, self._own_interfaces = model, texts, interfaces
        self.game, self._snapshot = game, game.snapshot
        self._lines: dict[str, list[str]] = {}

    def encoded_interface(self, path: str) -> bytes | None:
        source, record = self.world.modules.get(path), self.model.cache.records.get(path)
        result = record.result if record else None
        if source and result and result.interface and result.source_hash == source.hash:
            return result.interface
        source_hash, interface = self._own_interfaces.get(path, ("", b""))
        return interface if source and source_hash == source.hash else None

    def location(self, path: str) -> str:
        """Where a file is on the disk. A file of the library is known by that alone."""
        return os.path.normpath(on_disk(self.world.root, path)) if path.startswith(RES) else path

    def text(self, path: str) -> str | None:
        """Of any file that is text, with `\\n` for line ends."""
        if path in self.texts:
            return self.texts[path]
        try:
            return None if (data := self._data(path)) is None else decode(data, path)
        except CompileError:
            return None

    def lines(self, path: str) -> list[str]:
        if path not in self._lines:
            self._lines[path] = (self.text(path) or "").split("\n")
        return self._lines[path]

    def scenes(self) -> list[str]:
        """The text scenes and resources."""
        return sorted(self._snapshot.assets)

    def hand_written_scripts(self) -> Iterator[tuple[str, str]]:
        for path, script in sorted(self._snapshot.scripts.items()):
            if script.origin is None and (text := self.text(path)):
                yield path, text

    def with_texts(self, texts: Mapping[str, str], affected: Iterable[str]) -> EditorView:
        """The project as it would be. The `affected` modules are compiled again, even if their text is the same."""
        touched = {path: (self.text(path) or "") + "\n" for path in affected}
        return EditorView(self.game, {**self.texts, **touched, **texts}, {})

    def raw_text(self, path: str) -> str | None:
        """With its own line ends, and with a mark in the place of a byte that is no text."""
        data = self._data(path)
        mark, encoding = detect_encoding(data or b"")
        return None if data is None else data[len(mark) :].decode(encoding, "replace")

    def _data(self, path: str) -> bytes | None:
        try:
            return self.read(path) if path.startswith(RES) else read_file(path)[0]
        except OSError:
            return None

    def importers_of(self, path: str) -> set[str]:
        """However indirectly, as of the last build."""
        found, pending = set[str](), [path]
        while pending:
            new = set(self.model.graph.importers.get(pending.pop())) - found
            found |= new
            pending += new
        return found

    def with_imports(self, work: Callable[[], _Result]) -> _Result:
        """Runs work that may raise ImportNeeded, until it does not."""
        while True:
            try:
                return work()
            except ImportNeeded as needed:
                self._provide(needed.path, set())

    def diagnose(self, path: str) -> list[Diagnostic]:
        """Those in the module itself. It does not blame the project for this view's small macro budget."""
        outcome = self._compile(path, {path})
        if not isinstance(outcome, Finished):
            return [outcome.reason] if isinstance(outcome.reason, Diagnostic) else []
        found = [each for each in outcome.result.diagnostics if each.span.file == path]
        return [each for each in found if each.code != "macro-budget" or path not in self.model.world.modules]

    def _compile(self, path: str, waiting: set[str]) -> Outcome:
        while True:
            (outcome,) = compile_jobs([path], self)
            if isinstance(outcome, Finished) or not isinstance(outcome.reason, Import):
                return outcome
            self._provide(outcome.reason.path, waiting)

    def _provide(self, path: str, waiting: set[str]) -> None:
        """A module with errors offers its sound definitions, and one in a cycle offers nothing."""
        source, interface = self.world.modules[path], b""
        if path not in waiting:
            waiting.add(path)
            text = self.text(path) or ""
            try:
                for _ in range(_MOST_SALVAGES):
                    outcome = self._compile(path, waiting)
                    if not isinstance(outcome, Finished) or (interface := outcome.result.interface):
                        break
                    text = _without_faults(text, path, outcome.result.diagnostics)
                    self.world.modules[path] = _source(text)
            finally:
                self.world.modules[path] = source
            waiting.remove(path)
        self._own_interfaces[path] = self.world.modules[path].hash, interface or _NOTHING
        self._interfaces.pop(path, None)


def _source(text: str) -> Source:
    data = encoded(text)
    return Source(data, digest(data))


def _without_faults(text: str, path: str, diagnostics: list[Diagnostic]) -> str:
    places = [start(each.span) for each in diagnostics if each.severity == "error" and each.span.file == path]
    faulty = [form for form in read_mended(tokens_of(text, path), path) if any(touches(form.span, p) for p in places)]
    stubs = [Edit(form.span, _stub(form) + "\n" * (form.span.end_line - form.span.line)) for form in faulty]
    return edited(text, stubs)


def _stub(form: Form) -> str:
    if not isinstance(form, ListForm) or len(form.items) < 2:
        return ""
    return _STUBS.get(head_name(form) or "", "").format(show(form.items[1]))
