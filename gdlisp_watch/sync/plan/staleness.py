"""Whether a module's last result still holds, and if not, why."""

from typing import NamedTuple

from gdlisp_watch.compiler.results import Import
from gdlisp_watch.core.inputs import Dependencies, parse_question, question
from gdlisp_watch.sync.paths import short
from gdlisp_watch.sync.plan.records import Result
from gdlisp_watch.sync.plan.view import WHOLE_INTERFACE, ProjectView


class Stale(NamedTuple):
    reason: str


class Undecided(NamedTuple):
    """All that can be checked holds, so compiling would again come to this import, which has no interface yet."""

    needed: Import
    dependencies: Dependencies


def check_result(result: Result, source_hash: str, view: ProjectView) -> Stale | Undecided | None:
    """None when the result holds. Call it once the imports in the module's outline are built."""
    if result.source_hash != source_hash:
        return Stale("its source changed")
    unanswered = []
    for text, before in view.unconfirmed(result.dependencies):
        now = view.answer(text)
        if now is None:
            unanswered.append(text)
        elif now != before:
            return Stale(_explain(text, before, now))
    for needed in result.imports:
        if view.is_module(needed.path) and view.encoded_interface(needed.path) is None:
            asked = [*result.dependencies, *(question(WHOLE_INTERFACE, edge.path) for edge in result.imports)]
            return Undecided(needed, view.answers(asked))
    if unanswered:
        return Stale(f"it no longer reaches {short(parse_question(unanswered[0]).path)}")
    return None


def _explain(text: str, before: str, now: str) -> str:
    kind, path, key = parse_question(text)
    if kind == "fact":
        name = key.rpartition(":")[2]
        return f"`{name}` in {short(path)} changed" if name else f"the names in {short(path)} changed"
    if kind == "exporters":
        return f"the modules that define `{key}` changed"
    if kind == "script_method":
        return f"the project's methods named `{key}` changed"
    if kind == "uid":
        return f"{key} names another file"
    subject = f"the global name `{key}`" if kind == "project_global" else short(path)
    absent = ("missing", "False", "")
    return f"{subject} {'appeared' if before in absent else 'is gone' if now in absent else 'changed'}"
