"""Renames a definition with all of its uses, or else says why that is not safe."""

from __future__ import annotations

from collections import Counter

from gdlisp_watch.core.names import is_reserved, member_name, normalize
from gdlisp_watch.expand.form_tables import SPECIAL_FORMS
from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.meaning.entity import Entity
from gdlisp_watch.ide.meaning.mentions import Mentions
from gdlisp_watch.ide.places import Edit, Position, edited, text_at
from gdlisp_watch.ide.project.view import EditorView
from gdlisp_watch.ide.repair import tokens_of
from gdlisp_watch.ide.search.in_godot import GodotSearch
from gdlisp_watch.ide.search.in_lisp import LispSearch
from gdlisp_watch.ide.search.uses import Use
from gdlisp_watch.sync.paths import short
from gdlisp_watch.syntax.spans import Span

_NOT_OURS = {
    "file": "this names a file: rename the file itself, and its paths will follow",
    "autoload": "an autoload is renamed in the project's settings",
    "node": "a node is renamed in its scene",
    "action": "an input action is renamed in the project's settings",
    "animation": "an animation is renamed in its scene",
}


class Refused(Exception):
    pass


def renamable(catalog: Catalog, path: str, position: Position) -> tuple[Span, Entity]:
    """The name at the position, without an import's prefix. Raises Refused."""
    found = Mentions(catalog, catalog.meaning(path)).at(position)
    if found is None:
        raise Refused("there is no name here whose definition is known")
    mention, entity = found
    home = entity.origin.place
    if entity.kind in _NOT_OURS:
        raise Refused(_NOT_OURS[entity.kind])
    if home is None or not home.file.startswith("res://") or entity.name in ("self", "new", "_init"):
        raise Refused(f"`{entity.name}` belongs to {'the engine' if entity.origin.help else 'the language'}")
    if not catalog.view.is_module(home.file):
        raise Refused(f"`{entity.name}` is defined in {short(home.file)}, which is not Lisp")
    span = _own_part(catalog.view, mention.span, entity.name)
    if span is None:
        raise Refused(f"this is an import's name for `{entity.name}`: rename that, or change the import")
    return span, entity


def rename(catalog: Catalog, path: str, position: Position, new: str) -> list[Edit]:
    """Raises Refused."""
    view, target = catalog.view, renamable(catalog, path, position)[1]
    _check_spelling(new, target)
    search = LispSearch(catalog, path, target)
    in_lisp = search.uses()
    edits = []
    for use in (*in_lisp, *GodotSearch(catalog, path, target).uses()):
        if use.obstacle:
            raise Refused(f"{_place(use.span)} {use.obstacle}")
        if span := _own_part(view, use.span, target.name):
            edits.append(Edit(span, new if use.spelling == "lisp" else member_name(new, catalog.major)))
    modules = list(dict.fromkeys((*search.modules, *(e.span.file for e in edits if view.is_module(e.span.file)))))
    for module in modules:
        if error := next((each for each in view.diagnose(module) if each.severity == "error"), None):
            raise Refused(f"{_place(error.span)} has an error, which may hide a use: {error.message}")
    if new != target.name:
        _try_out(view, modules, edits, in_lisp, target._replace(name=new))
    return edits


def _check_spelling(new: str, target: Entity) -> None:
    if [token[:2] for token in tokens_of(new, "")] != [("symbol", new)] or new.startswith("&"):
        raise Refused(f"`{new}` is not a name")
    if is_reserved(new) or (target.kind in ("function", "macro") and new in SPECIAL_FORMS.entries):
        raise Refused(f"`{new}` is a reserved name")


def _own_part(view: EditorView, span: Span, name: str) -> Span | None:
    """None for an alias."""
    written = text_at(view.lines(span.file), span)
    for skipped in (0, *(index + 1 for index, character in enumerate(written) if character == "/")):
        if normalize(written[skipped:] or "_") in (normalize(name), "_" + normalize(name)):
            return span._replace(column=span.column + skipped)
    return None


def _try_out(view: EditorView, modules: list[str], edits: list[Edit], before: list[Use], renamed: Entity) -> None:
    """The new name must neither clash with another, nor hide one, nor be hidden."""
    files = {edit.span.file for edit in edits if view.is_module(edit.span.file)}
    texts = {file: edited(view.text(file) or "", (e for e in edits if e.span.file == file)) for file in files}
    after = Catalog(view.with_texts(texts, modules))
    for module in modules:
        if error := next((each for each in after.view.diagnose(module) if each.severity == "error"), None):
            raise Refused(f"{_place(error.span)} would get an error: {error.message}")
    entity = _found_again(after, modules, edits, next(use.span for use in before if use.is_definition))
    if entity is None:
        raise Refused(f"a macro would no longer define `{renamed.name}`")
    if entity.kind == "method" and entity.origin.owner != renamed.origin.owner:
        raise Refused(f"`{renamed.name}` would override a method of {entity.origin.owner}")
    now = LispSearch(after, modules[0], entity).uses()
    old, new = (Counter(use.span[:2] for use in uses) for uses in (before, [use for use in now if use.is_sure]))
    # A member's use on an object of unknown type is as good as before, even if the new name is not the only one.
    unsure = Counter(use.span[:2] for use in now if not use.is_sure)
    if changed := (old - new - unsure) + (new - old):
        file, line = min(changed)
        raise Refused(f"{short(file)}:{line} would change its meaning, since `{renamed.name}` is in use there")


def _found_again(after: Catalog, modules: list[str], edits: list[Edit], home: Span) -> Entity | None:
    """What is defined at `home` once the edits are made. A macro may have defined it in another module."""
    earlier = (edit for edit in edits if edit.span[:2] == home[:2] and edit.span.column < home.column)
    column = home.column + sum(len(text) - (span.end_column - span.column) for span, text in earlier)
    for module in dict.fromkeys((home.file, *modules)):
        for mention in Mentions(after, after.meaning(module)).all:
            if mention.role == "definition" and mention.span[:3] == (home.file, home.line, column):
                return mention.resolve()
    return None


def _place(span: Span) -> str:
    return f"{short(span.file)}:{span.line}"
