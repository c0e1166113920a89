"""A real project, open in a workspace. In a text, `‸` marks the cursor."""

from queue import SimpleQueue

import pytest

from gdlisp_watch.compiler.deep_stack import on_deep_stack
from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.places import Position, edited, text_at
from gdlisp_watch.ide.project.workspace import Workspace
from tests.ide.game import GAME
from tests.support.sandbox import Sandbox

CURSOR = "‸"


class Editor:
    def __init__(self, root, files, major=4):
        self.box = Sandbox(root, {name: text.replace(CURSOR, "") for name, text in files.items()}, major)
        self._findings, self._latest = SimpleQueue(), None
        self.checker = Workspace(self._findings.put, lambda: None).file(str(root)).checker
        self.problems()
        for name, text in files.items():
            if CURSOR in text:
                self.type(text, name)

    def type(self, text, name="a.lisp"):
        """Replaces a file's text, and does not save it."""
        self.path = f"res://{name}"
        before = text.partition(CURSOR)[0].split("\n")
        self.cursor = Position(len(before), len(before[-1]) + 1)
        self.checker.set_text(self.path, text.replace(CURSOR, ""))
        return self

    @property
    def view(self):
        return self.checker.view(self.checker.texts)

    def ask(self, feature, *arguments):
        """About the cursor."""
        return on_deep_stack(lambda: feature(Catalog(self.view), self.path, self.cursor, *arguments))

    def problems(self, until=lambda found: True):
        """The diagnostics by file name, once the latest texts are checked and the condition holds."""
        while True:
            findings = self._latest = self._latest or self._findings.get(timeout=60)
            found = {path.removeprefix("res://"): each for path, each in findings.diagnostics.items() if each}
            if findings.is_complete and findings.view.texts is self.checker.texts and until(found):
                return found
            self._latest = None

    def shown(self, span):
        """As `file:line text`."""
        return f"{span.file.rpartition('/')[2]}:{span.line} {text_at(self.view.lines(span.file), span)}".strip()

    def after(self, edits):
        """The new text of each file that changes."""
        view, files = self.view, {edit.span.file for edit in edits}
        return {
            path.removeprefix("res://"): edited(view.text(path), [edit for edit in edits if edit.span.file == path])
            for path in files
        }


@pytest.fixture
def project(tmp_path):
    editors = []

    def opened(files, major=4):
        editors.append(Editor(tmp_path / str(len(editors)), files, major))
        return editors[-1]

    yield opened
    for editor in editors:
        editor.checker.stop()


def in_class(body, parent="Node2D", members=""):
    return f"(defclass A ({parent}) main\n  {members}\n  (defn run (x)\n    {body}"


@pytest.fixture(scope="module")
def game(tmp_path_factory):
    """For tests that only type in `a.lisp`."""
    editor = Editor(tmp_path_factory.mktemp("game"), GAME)
    yield editor
    editor.checker.stop()
