"""What modules and hand-written scripts define."""

from __future__ import annotations

from collections.abc import Iterator

from gdlisp_watch.analyze.classes.hierarchy import ScriptClass
from gdlisp_watch.analyze.types import VOID, StaticType
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_spelling, normalize
from gdlisp_watch.engine.game.declarations import Declaration as ScriptDeclaration
from gdlisp_watch.expand.names import Declaration
from gdlisp_watch.expand.scope import LocalMacro
from gdlisp_watch.ide.meaning.engine_entities import written_type, written_value
from gdlisp_watch.ide.meaning.entity import Entity, Kind, parameter_list, type_name
from gdlisp_watch.ide.meaning.module import Meaning
from gdlisp_watch.ide.places import on_line, plain, text_at
from gdlisp_watch.syntax.spans import Span

DEFINITION_KINDS: dict[str, Kind] = {
    "function": "function", "macro": "macro", "symbol-macro": "macro", "constant": "constant", "lazy": "constant",
    "enum": "enum", "class": "class",
}  # fmt: skip
_MEMBER_KINDS: dict[type, Kind] = {
    t.Field: "field", t.Property: "field", t.ClassConstant: "constant", t.InnerEnum: "enum", t.InnerClass: "class",
    t.Signal: "signal", t.Method: "method",
}  # fmt: skip
_SCRIPT_KINDS: dict[str, Kind] = {
    "func": "method", "var": "field", "const": "constant", "signal": "signal", "enum": "enum", "class": "class",
}  # fmt: skip


def _declared(meaning: Meaning, hint: t.Expr | None) -> str:
    return type_name(meaning.typed.types.declared(hint))


def _either(types: list[StaticType]) -> str:
    return " or ".join(map(type_name, types[:3]))


def _written(meaning: Meaning, span: Span) -> str:
    return text_at(meaning.lines, span) if span.file == meaning.path else ""


def _with_function(meaning: Meaning, entity: Entity, function: t.Lambda) -> Entity:
    def default(variable: t.Variable) -> str | None:
        value = function.default_of(variable)
        return None if variable in function.required else _written(meaning, value.span) or "..." if value else ""

    fixed = [*function.required, *function.optional]
    parameters = [(each.name, _declared(meaning, each.type), default(each)) for each in fixed]
    rest = f"{'&arr' if function.rest_is_array else '&rest'} {function.rest.name}" if function.rest else ""
    result = _declared(meaning, function.returns)
    if not result and entity.kind != "macro":
        inferred = meaning.result_of(function)
        result = "" if inferred in ("null", VOID) else type_name(inferred)
    return entity._replace(parameters=parameter_list(parameters, rest), type=result)


def variable_entity(meaning: Meaning, variable: t.Variable) -> Entity:
    place = variable.span and plain(variable.span)
    if function := meaning.local_functions.get(variable):
        return _with_function(meaning, Entity("function", variable.name, place=place), function)
    return Entity("variable", variable.name, _either(meaning.likely_types(variable)), place=place)


def local_macro_entity(meaning: Meaning, name: str, macro: LocalMacro) -> Entity:
    if macro.function is None:
        return Entity("macro", name)
    return _with_function(meaning, Entity("macro", name, place=plain(macro.function.span)), macro.function)


def definition_entity(meaning: Meaning, own: Declaration) -> Entity:
    definition, kind = own.definition, DEFINITION_KINDS[own.signature.kind]
    doc = definition.doc if definition else ""
    entity = Entity(kind, own.symbol.name, owner=meaning.path, doc=doc, place=plain(own.symbol.span), is_static=True)
    if isinstance(definition, d.FunctionDefinition) and own.key[0] == "function":
        return _with_function(meaning, entity, definition.function)
    if isinstance(definition, d.ConstantDefinition):
        return entity._replace(type=_declared(meaning, definition.type) or type_name(meaning.type_of(definition.value)))
    return entity


def _lisp_name(meaning: Meaning, name: str, span: Span | None) -> str:
    """As it was written, since `is_alive` may be `alive?`."""
    written = _written(meaning, span) if span else ""
    return written if written and normalize(written) in (name, name[1:]) else lisp_spelling(name)


def member_entity(meaning: Meaning, owner: ScriptClass, member: t.Member) -> Entity:
    name, place = _lisp_name(meaning, member.name, member.name_span), plain(member.name_span or member.span)
    entity = Entity(_MEMBER_KINDS[type(member)], name, owner=owner.title, doc=member.doc, place=place)
    if isinstance(member, t.Method):
        return _with_function(meaning, entity._replace(is_static=member.static), member.function)
    if isinstance(member, t.Signal):
        types = [*(_declared(meaning, each) for each in member.types), *[""] * len(member.parameters)]
        parameters = [(lisp_spelling(each), type_, None) for each, type_ in zip(member.parameters, types, strict=False)]
        return entity._replace(parameters=parameter_list([*parameters]))
    if isinstance(member, t.Field):
        first = meaning.result_of(member.initializer) if member.initializer else None
        type_ = _declared(meaning, member.type) or type_name(None if first == "null" else first)
        return entity._replace(type=type_, is_static=member.static)
    if isinstance(member, t.ClassConstant):
        return entity._replace(type=_declared(meaning, member.type) or type_name(meaning.type_of(member.value)))
    return entity._replace(type=_declared(meaning, member.type)) if isinstance(member, t.Property) else entity


def entry_entities(meaning: Meaning, enum: d.EnumDefinition | t.InnerEnum) -> Iterator[Entity]:
    for entry in enum.entries:
        name, place = _lisp_name(meaning, entry.name, entry.name_span), plain(entry.name_span or enum.span)
        yield Entity("entry", name, owner=enum.name, doc=entry.doc, place=place)


def hand_written_entities(path: str, declaration: ScriptDeclaration) -> list[Entity]:
    """An enum with no name gives its entries."""
    if not declaration.name:
        return hand_written_entries(path, declaration)
    kind, place = _SCRIPT_KINDS[declaration.keyword], _place(path, declaration)
    name = declaration.name if kind in ("class", "enum") else lisp_spelling(declaration.name)
    entity = Entity(kind, name, written_type(declaration.type), None, path, declaration.doc, place)
    if kind in ("method", "signal"):
        parameters = [
            (lisp_spelling(each.name), written_type(each.type), written_value(each.default) or None)
            for each in declaration.parameters
        ]
        rest = declaration.rest and f"&arr {lisp_spelling(declaration.rest)}"
        entity = entity._replace(parameters=parameter_list(parameters, rest))
    return [entity._replace(is_static=declaration.static)]


def hand_written_entries(path: str, enum: ScriptDeclaration) -> list[Entity]:
    return [Entity("entry", name, owner=enum.name or path, place=_place(path, enum)) for name, _ in enum.entries]


def _place(path: str, declaration: ScriptDeclaration) -> Span:
    return on_line(path, declaration.line, declaration.column, len(declaration.name))
