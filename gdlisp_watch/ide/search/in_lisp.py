"""The uses of an entity in modules. Only those that could have one are expanded."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property

from gdlisp_watch.core.inputs import question
from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.paths import without_extension
from gdlisp_watch.core.signatures import NAMESPACES
from gdlisp_watch.ide.meaning.catalog import Catalog
from gdlisp_watch.ide.meaning.entity import Entity
from gdlisp_watch.ide.meaning.mentions import Mention, Mentions, imports_in, is_written
from gdlisp_watch.ide.meaning.module import Meaning
from gdlisp_watch.ide.places import start, touches
from gdlisp_watch.ide.search.uses import Use
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.spans import Span

_UNKNOWN_OWNER = "may be a use, but nothing shows the object's type: give it one, or use `as`"


class LispSearch:
    def __init__(self, catalog: Catalog, asker: str, target: Entity) -> None:
        self._catalog, self._view, self._asker, self._target = catalog, catalog.view, asker, target
        name = without_extension(target.name).rpartition("/")[2] if target.kind == "file" else target.name
        self._word = normalize(name)
        parts = [part for part in re.split(r"[\W_]+", name) if part not in ("", "is", "to")]
        self._resembles = re.compile(".{1,4}".join(map(re.escape, parts)) or re.escape(name)).search
        self._has_namesake = False
        self.modules: list[str] = []
        """Those that have a use."""

    def uses(self) -> list[Use]:
        found: dict[Span, Use] = {}
        others: set[Span] = set()
        for path in self._candidates():
            meaning = self._catalog.meaning(path)
            for mention, entity in self._similar(meaning):
                if entity and entity.identity != self._target.identity:
                    others.update([mention.span] if self._is_written(mention) and mention.role != "template" else [])
                    self._has_namesake |= mention.role == "definition" and entity.is_member and self._is_named(mention)
                elif use := self._use(mention, entity is not None):
                    self.modules += [path] * (path not in self.modules[-1:])
                    if not (known := found.get(use.span)) or (use.is_sure and not known.is_sure):
                        found[use.span] = use
            self._has_namesake |= any(_has_key(form, self._word) for form in meaning.forms)
        uses = [use for use in found.values() if use.is_sure or use.span not in others]
        return [self._settled(use, use.span in others) for use in uses if not _is_made_from_another(use, uses)]

    def _candidates(self) -> Iterator[str]:
        view, target = self._view, self._target
        if target.is_local:
            yield self._asker
            return
        pending = [path for path in sorted(view.world.modules) if self._resembles(view.text(path) or "")]
        if target.place and target.owner == target.place.file:  # A macro may put the name together.
            asked = (question("fact", target.owner, f"{space}:{target.name}") for space in NAMESPACES)
            pending += [target.owner, *(path for each in asked for path in sorted(view.model.graph.askers.get(each)))]
        pending = [path for path in dict.fromkeys((self._asker, *pending)) if view.is_module(path)]
        seen, passes_it_on = set(pending), set[str]()
        for path in pending:
            yield path
            forms = self._catalog.meaning(path).forms
            has_macros = any(own.signature.is_macro for own in self._catalog.meaning(path).expander.defined)
            if (has_macros and path in passes_it_on) or any(self._quotes_it(form, False) for form in forms):
                passes_it_on.update(self._importers.get(path, ()))
                pending += sorted(passes_it_on - seen)
                seen |= passes_it_on

    @cached_property
    def _importers(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for path, record in list(self._view.model.cache.records.items()):
            for edge in (*record.outline.imports, *(record.result.imports if record.result else ())):
                found.setdefault(edge.path, []).extend([path] * self._view.is_module(path))
        return found

    def _quotes_it(self, form: Form, is_quoted: bool) -> bool:
        if isinstance(form, ListForm):
            is_quoted |= head_name(form) in ("quote", "quasiquote")
            return any(self._quotes_it(item, is_quoted) for item in form.items)
        return is_quoted and bool(self._resembles(form.name if isinstance(form, Symbol) else str(form.value)))

    def _similar(self, meaning: Meaning) -> Iterator[tuple[Mention, Entity | None]]:
        aliases = {name for form in imports_in(meaning.forms) for name in _aliases(form)}
        for mention in Mentions(self._catalog, meaning).all:
            if mention.name in aliases or self._resembles(mention.name):
                yield mention, mention.resolve()

    def _is_named(self, mention: Mention) -> bool:
        return normalize(mention.name) in (self._word, "_" + self._word)

    def _is_written(self, mention: Mention) -> bool:
        return is_written(mention, self._view.lines(mention.span.file))

    def _use(self, mention: Mention, is_sure: bool) -> Use | None:
        if not is_sure and not (self._target.is_member and mention.role in ("member", "string", "text")):
            return None
        if not is_sure and not self._is_named(mention):
            return None
        is_string = mention.role in ("string", "text")
        use = Use(mention.span, "gdscript" if is_string else "lisp", mention.role == "definition")
        if not self._is_written(mention):
            use = use._replace(obstacle="has a use that a macro or a short form puts together")
        elif mention.role == "text" and not is_sure:
            use = use._replace(obstacle=_UNKNOWN_OWNER)
        return use._replace(is_sure=is_sure)

    def _settled(self, use: Use, has_other_meanings: bool) -> Use:
        if has_other_meanings and not use.obstacle and not use.is_definition:
            return use._replace(obstacle="is in a macro, where it stands for different things at different calls")
        if use.is_sure or use.obstacle == _UNKNOWN_OWNER or self._target.origin.help:
            return use
        is_only = not self._has_namesake and not self._is_declared_elsewhere
        return use._replace(is_sure=True) if is_only else use._replace(obstacle=_UNKNOWN_OWNER)

    @cached_property
    def _is_declared_elsewhere(self) -> bool:
        """Whether the engine or a hand-written script has a member of this name."""
        api, word = self._catalog.meaning(self._asker).api, self._word
        for name in (*api.type_names, *api.class_names):
            owner = api.owners(name)[0]
            if word in owner.methods or word in owner.properties or word in getattr(owner, "signals", ()):
                return True
        declares = re.compile(rf"\b(?:func|var|const|signal)\s+{re.escape(word)}\b").search
        own = self._target.place and self._target.place.file
        return any(declares(text) for path, text in self._view.hand_written_scripts() if path != own)


def _is_made_from_another(use: Use, uses: list[Use]) -> bool:
    """As a macro makes "hp" from the `@hp` in its call."""
    inside = (each for each in uses if each.span.file == use.span.file and touches(use.span, start(each.span)))
    return use.spelling == "gdscript" and bool(use.obstacle) and any(not each.obstacle for each in inside)


def _aliases(form: ListForm) -> Iterator[str]:
    for before, item in zip(form.items, form.items[1:], strict=False):
        if isinstance(item, Symbol) and is_symbol(before, "as"):
            yield item.name
    for item in form.items:
        yield from _aliases(item) if isinstance(item, ListForm) else ()


def _has_key(form: Form, word: str) -> bool:
    """`entry:name` reads a dictionary too."""
    if not isinstance(form, ListForm):
        return False
    keys = form.items[1:] if head_name(form) in ("dict", "elt", "dict/elt") else []
    return any(isinstance(key, Atom) and key.value == word for key in keys) or any(
        _has_key(f, word) for f in form.items
    )
