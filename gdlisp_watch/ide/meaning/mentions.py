"""Every name that a module writes, or that its macros write for it, with what it stands for."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Literal, NamedTuple

from gdlisp_watch.analyze.classes.hierarchy import ScriptClass
from gdlisp_watch.analyze.types import Named, StaticType
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.signatures import NAMESPACES
from gdlisp_watch.expand.engine_names import EngineCallee
from gdlisp_watch.expand.names import Found, Macro
from gdlisp_watch.expand.scope import LocalFunctionName, LocalMacro, Scope
from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.ide.meaning import script_entities as scripts
from gdlisp_watch.ide.meaning.catalog import CALLABLE, Catalog
from gdlisp_watch.ide.meaning.engine_entities import built_ins, engine_function, engine_value
from gdlisp_watch.ide.meaning.entity import Entity, type_name
from gdlisp_watch.ide.meaning.expansion import NameUse
from gdlisp_watch.ide.meaning.module import Meaning, MemberNode, forms_around
from gdlisp_watch.ide.meaning.paths import file_named, inside_quotes, path_strings
from gdlisp_watch.ide.meaning.strings import named_by, naming_strings
from gdlisp_watch.ide.places import Position, on_line, plain, start, text_at, touches
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.spans import Span

Role = Literal["definition", "name", "member", "string", "text", "template", "data"]
"""A `text` is a string that may be mere data. A `template` is a quasiquoted name that no call has expanded here.

`data` is any other name that is not code.
"""
_UNQUOTES = ("unquote", "unquote-spliced", "unquote-splicing")


class Mention(NamedTuple):
    span: Span
    """Where its text stands, which may be in another module's macro. For a name that a macro computed, the call."""
    name: str
    role: Role
    resolve: Callable[[], Entity | None]


def written_at(span: Span) -> Span:
    while span.expansion and span.expansion.template and span.expansion.template is not span:
        span = span.expansion.template
    return plain(span)


class Mentions:
    def __init__(self, catalog: Catalog, meaning: Meaning) -> None:
        self._catalog, self._meaning = catalog, meaning
        self.all = [*self._definitions(), *self._names(), *self._members(), *self._strings(), *self._imports()]
        self._covered = {mention.span for mention in self.all}
        for form in meaning.forms:
            self.all += self._others(form, None, False)

    def at(self, position: Position) -> tuple[Mention, Entity] | None:
        """Of two that touch the position, the later one."""
        meaning = self._meaning
        here = [each for each in self.all if each.span.file == meaning.path and touches(each.span, position)]
        for mention in sorted(here, key=lambda each: each.span[1:3], reverse=True):
            if is_written(mention, meaning.lines) and (entity := mention.resolve()):
                return mention, entity
        return None

    # Definitions

    def _definitions(self) -> Iterator[Mention]:
        meaning = self._meaning

        def defined(span: Span, name: str, resolve: Callable[[], Entity | None]) -> Mention:
            return Mention(written_at(span), name, "definition", resolve)

        enums: list[object] = [*meaning.typed.definitions]
        for own in meaning.expander.names.own.values():
            yield defined(own.symbol.span, own.symbol.name, partial(scripts.definition_entity, meaning, own))
        for owner, body in meaning.bodies.items():
            enums += body.members
            for member in body.members:
                for span in self._name_spans(member):
                    yield defined(span, member.name, partial(self._own_member, owner, member))
        for enum in enums:
            if isinstance(enum, (d.EnumDefinition, t.InnerEnum)):
                for entry, entity in zip(enum.entries, scripts.entry_entities(meaning, enum), strict=True):
                    yield defined(entry.name_span or enum.span, entry.name, partial(_itself, entity))
        for variable in meaning.variables:
            assert variable.span is not None
            yield defined(variable.span, variable.name, partial(scripts.variable_entity, meaning, variable))
        for scope in meaning.expander.scopes:
            for name, macro in (*scope.functions.items(), *scope.values.items()):
                if isinstance(macro, LocalMacro) and macro.function:
                    yield defined(macro.function.span, name, partial(scripts.local_macro_entity, meaning, name, macro))

    def _name_spans(self, member: t.Member) -> Iterator[Span]:
        yield member.name_span or member.span
        for accessor in filter(None, (member.getter, member.setter)) if isinstance(member, t.Property) else ():
            match forms_around(self._meaning.forms, start(accessor.span))[-1:]:
                case [ListForm(items=[_, ListForm(items=[_, Symbol() as name]), *_])]:
                    yield name.span

    def _own_member(self, owner: ScriptClass, member: t.Member) -> Entity:
        entity = scripts.member_entity(self._meaning, owner, member)
        return self._catalog.member(self._meaning, owner, member.name, entity.kind) or entity

    # Uses

    def _names(self) -> Iterator[Mention]:
        for use in self._meaning.expander.uses:
            if use.found is not None:
                yield Mention(written_at(use.symbol.span), use.symbol.name, "name", partial(self._named, use))

    def _named(self, use: NameUse) -> Entity | None:
        catalog, meaning, (namespace, symbol, _, found) = self._catalog, self._meaning, use
        target = found.binding if isinstance(found, Macro) else found
        match target:
            case t.Local(variable=variable) | LocalFunctionName(variable=variable):
                return scripts.variable_entity(meaning, variable)
            case LocalMacro():
                return scripts.local_macro_entity(meaning, symbol.name, target)
            case Found() | t.Global():
                return catalog.definition(meaning, namespace, target.name)
            case EngineCallee():
                return engine_function(meaning.api, target.name)
            case t.EngineValue():
                return engine_value(meaning.api, target)
            case t.Self():
                owner = meaning.class_at(start(symbol.span))
                place = plain(meaning.bodies[owner].span) if owner else None
                return Entity("variable", "self", type_name(owner), place=place and on_line(*place[:3]))
            case t.Resource() if target.preloaded:
                return catalog.file(target.path)
            case t.Resource() | t.RawName():
                return catalog.project_global(meaning, normalize(symbol.name))
        return None

    def _members(self) -> Iterator[Mention]:
        for node in self._meaning.nodes:
            if isinstance(node, MemberNode) and node.name_span:
                yield Mention(written_at(node.name_span), node.name, "member", partial(self._member, node))

    def _member(self, node: MemberNode) -> Entity | None:
        catalog, meaning = self._catalog, self._meaning
        likely = CALLABLE if isinstance(node, (t.CallMethod, t.CallSuper)) else ("field", "constant")
        types = meaning.owners_of(node)
        if node.name == "new" and types and isinstance(types[0], Named):
            return constructor(catalog, meaning, types[0])
        return catalog.shared_member(meaning, types, node.name, *likely)

    def _strings(self) -> Iterator[Mention]:
        catalog, meaning = self._catalog, self._meaning
        for path in path_strings(meaning.forms):
            yield Mention(inside_quotes(path.span), str(path.value), "string", partial(self._file, str(path.value)))
        for string in naming_strings(meaning):
            span, name = written_at(string.literal.span), string.name
            written = text_at(catalog.view.lines(span.file), span)
            if written.removeprefix('"').startswith(name):
                span = on_line(span.file, span.line, span.column + written.startswith('"'), len(name))
            if name and string.what != "file":
                role: Role = "text" if string.may_be_data else "string"
                yield Mention(span, name, role, partial(named_by, catalog, meaning, string))

    def _file(self, written: str) -> Entity | None:
        path = file_named(self._catalog.view, self._meaning.path, written)
        return self._catalog.file(path) if path else None

    def _imports(self) -> Iterator[Mention]:
        for form in imports_in(self._meaning.forms):
            match form.items:
                case [_, Atom(value=str(written)), ListForm(items=items)]:
                    for item in items:
                        name, *rest = (item.items or [item]) if isinstance(item, ListForm) else [item]
                        words = [each.name for each in rest[:1] if isinstance(each, Symbol)]
                        if isinstance(name, Symbol):
                            yield Mention(name.span, name.name, "name", partial(self._imported, written, name, words))

    def _imported(self, written: str, name: Symbol, words: list[str]) -> Entity | None:
        catalog, meaning = self._catalog, self._meaning
        module = file_named(catalog.view, meaning.path, written)
        if module is None or not catalog.view.is_module(module):
            return None
        spaces = [each for each in NAMESPACES if each in words] or NAMESPACES
        found = (catalog.definition(meaning, space, t.GlobalName(module, name.name)) for space in spaces)
        return next(filter(None, found), None)

    def _others(self, form: Form, holder: ListForm | None, is_template: bool) -> Iterator[Mention]:
        if isinstance(form, ListForm):
            head = head_name(form)
            for item in form.items:
                yield from self._others(item, form, head == "quasiquote" or (is_template and head not in _UNQUOTES))
        elif isinstance(form, Symbol) and form.span not in self._covered:
            is_head = holder is not None and holder.items[0] is form
            if holder and head_name(holder) == "access-slot" and holder.items[2:] and holder.items[2] is form:
                yield Mention(form.span, normalize(form.name), "member", partial(self._on_self, holder))
            elif is_template:
                yield Mention(form.span, form.name, "template", partial(self._as_if_code, form, is_head))
            else:
                entity = built_ins(self._catalog.major).get(form.name) if is_head else None
                yield Mention(form.span, form.name, "data", partial(_itself, entity))

    def _on_self(self, access: ListForm) -> Entity | None:
        """For an `@name` that is no expression, such as a constructor's parameter."""
        _, owner, name = access.items[:3]
        script_class = self._meaning.class_at(start(name.span))
        if not (isinstance(owner, Symbol) and owner.name == "self" and isinstance(name, Symbol) and script_class):
            return None
        return self._catalog.member(self._meaning, script_class, normalize(name.name))

    def _as_if_code(self, symbol: Symbol, is_head: bool) -> Entity | None:
        expander, scope = self._meaning.expander, Scope()
        with suppress(CompileError, AlreadyReported):
            found = (expander.find_function if is_head else expander.find_value)(symbol, scope)
            if entity := self._named(NameUse("function" if is_head else "value", symbol, scope, found)):
                return entity
        return built_ins(self._catalog.major).get(symbol.name) if is_head else None


def is_written(mention: Mention, lines: list[str]) -> bool:
    """False for a name that the reader or a macro made up. The lines are those of the mention's file."""
    text = text_at(lines, mention.span)
    return bool(text) and (text == mention.name or normalize(text) in (mention.name, mention.name[1:]))


def constructor(catalog: Catalog, meaning: Meaning, named: StaticType) -> Entity:
    found = catalog.member(meaning, named, "_init", "method")
    made = Entity("method", "new", parameters=(), is_static=True)
    if found and found.place:
        made = made._replace(parameters=found.parameters, doc=found.doc, place=found.place, owner=found.owner)
    return made._replace(type=type_name(named))


def imports_in(forms: list[Form]) -> Iterator[ListForm]:
    for form in forms:
        if isinstance(form, ListForm) and head_name(form) in ("use", "progn"):
            yield from [form] if head_name(form) == "use" else imports_in(form.items)


def _itself(entity: Entity | None) -> Entity | None:
    return entity
