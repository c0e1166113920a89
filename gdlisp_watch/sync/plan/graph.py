"""How each module stood at the end of the last build, indexed by what can change that."""

from collections.abc import Iterable, Iterator, Set
from functools import lru_cache
from typing import NamedTuple

from gdlisp_watch.core.inputs import Dependencies, parse_question
from gdlisp_watch.sync.paths import fold
from gdlisp_watch.sync.plan.index import Index
from gdlisp_watch.sync.plan.view import ProjectView
from gdlisp_watch.syntax.diagnostics import Diagnostic

_ABOUT_FILES = ("find ", "read ", "is_module ", "scene_root ")


class Verdict(NamedTuple):
    diagnostics: list[Diagnostic]
    cause: Diagnostic | None
    """The error, here or in an import, that keeps the module from being built."""
    imports: frozenset[str]
    dependencies: Dependencies
    height: int = 0
    """For a module without a `cause`: more than that of each import."""


_NO_VERDICT = Verdict([], None, frozenset(), {})


class Graph:
    def __init__(self, *, long_lived: bool) -> None:
        """A graph that serves one build needs no indexes, since that build looks at every module."""
        self.verdicts: dict[str, Verdict] = {}
        self.diagnostics: dict[str, list[Diagnostic]] = {}
        """Only of the modules that have any."""
        self.importers = Index()
        self.askers = Index()
        """The modules that asked each question."""
        self.long_lived = long_lived
        self._file_questions = Index()
        """The questions about each file, by its folded path."""
        self.uid_questions = set[str]()

    def set(self, path: str, verdict: Verdict | None) -> None:
        before = self.verdicts.pop(path, _NO_VERDICT)
        self.diagnostics.pop(path, None)
        if verdict is not None:
            self.verdicts[path] = verdict
            if verdict.diagnostics:
                self.diagnostics[path] = verdict.diagnostics
        if self.long_lived:
            self._reindex(path, before, verdict or _NO_VERDICT)

    def asked_files(self) -> Set[str]:
        """The folded paths of the files that some module has asked about."""
        return self._file_questions.keys()

    def file_questions(self) -> Iterator[str]:
        return (question for file in self.asked_files() for question in self._file_questions.get(file))

    def read_files(self) -> list[str]:
        """The files whose content some module has asked for."""
        queries = map(parse_question, self.file_questions())
        return [query.path for query in queries if query.kind in ("read", "scene_root")]

    def questions_about(self, path: str) -> Set[str]:
        return self._file_questions.get(fold(path))

    def outdated_by(self, questions: Iterable[str], view: ProjectView) -> Iterator[str]:
        """The modules that got another answer to one of these questions than they would now."""
        for question in questions:
            for path in self.askers.get(question):
                if self.verdicts[path].dependencies[question] != view.answer(question):
                    yield path

    def _reindex(self, path: str, before: Verdict, after: Verdict) -> None:
        self.importers.replace(path, before.imports, after.imports)
        if before.dependencies is after.dependencies:
            return
        _share_texts(after.dependencies)
        self.askers.replace(path, before.dependencies.keys(), after.dependencies.keys())
        for question in before.dependencies.keys() ^ after.dependencies.keys():
            if question.startswith(_ABOUT_FILES):
                file, none = {fold(parse_question(question).path)}, frozenset[str]()
                self._file_questions.replace(question, *((none, file) if self.askers.get(question) else (file, none)))
            elif question.startswith("uid "):
                (self.uid_questions.add if self.askers.get(question) else self.uid_questions.discard)(question)


def _share_texts(dependencies: Dependencies) -> None:
    """Modules ask much the same, and a watcher would keep a copy of each question and answer for every one."""
    shared = [(_first_copy(question), _first_copy(answer)) for question, answer in dependencies.items()]
    dependencies.clear()
    dependencies.update(shared)


@lru_cache(maxsize=4096)
def _first_copy(text: str) -> str:
    return text
