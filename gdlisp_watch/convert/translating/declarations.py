"""Classes and their members."""

from __future__ import annotations

from gdlisp_watch.convert.meaning.game import Declared
from gdlisp_watch.convert.meaning.types import ScriptClass
from gdlisp_watch.convert.reading import tree as g
from gdlisp_watch.convert.translating.expressions import Module
from gdlisp_watch.convert.translating.functions import Functions
from gdlisp_watch.convert.translating.references import spelled
from gdlisp_watch.convert.writing.forms import Form, Group, Word, at, block, call

_MODIFIERS = ("onready", "abstract", "tool")
_WIDEST_ACCESSOR = 60


def module_forms(module: Module, main: ScriptClass) -> list[Form]:
    """What stood above the first function stays above the class."""
    above: list[Form] = []
    members: list[Form] = []
    below: list[Form] = []
    outside = above
    for member in main.node.members:
        outside = below if isinstance(member, g.Function) else outside
        (outside if module.references.is_lifted(member) else members).append(member_form(module, main, member))
    form = at(min(main.node.head_lines, default=0), _class(module, main, members))
    for group in (above, [form], below):
        for first in group[:1]:
            first.is_spaced = True
    return [*module.references.imports(), *above, form, *below]


def member_form(module: Module, site: ScriptClass, member: g.Member) -> Form:
    code = Functions(module, site, member)
    form: Form
    match member:
        case g.Function():
            form = _function(code, member)
        case g.Field(is_constant=True):
            type_ = [call("type", module.references.of_written_type(member.type, site))] if member.type else []
            form = _definition("defconst", member, [*_value(code, member), *type_])
        case g.Field():
            form = _field(code, member)
        case g.Signal():
            form = _definition("defsignal", member, [code.parameters(member.parameters)] if member.parameters else [])
        case g.Enum():
            form = _enum(code, member)
        case g.Class():
            inner = site.classes[member.name]
            form = _class(module, inner, [member_form(module, inner, each) for each in member.members])
        case _:
            form = _annotation(code, member.annotations[0])
    return at(member.line, form)


def _class(module: Module, script_class: ScriptClass, members: list[Form]) -> Form:
    node, references = script_class.node, module.references
    code = Functions(module, script_class, node)
    parent = [references.of_written_type(node.extends, script_class.outer or script_class)] if node.extends else []
    heads: list[Form | str] = ["defclass", spelled(node.name or references.name), call(*parent)]
    if script_class.outer is None:
        heads += ["main", "global"] if node.name else ["main"]
    return block([*heads, *_modifiers(node)], [*_annotations(code, node), *members])


def _modifiers(member: g.Member) -> list[Form]:
    words = [each.name for each in member.annotations if each.name in _MODIFIERS]
    return [Word(word) for word in ["static"] * member.is_static + words]


def _annotations(code: Functions, member: g.Member) -> list[Form]:
    return [_annotation(code, each) for each in member.annotations if each.name not in _MODIFIERS]


def _annotation(code: Functions, annotation: g.Annotation) -> Form:
    if annotation.name == "export" and code.site.outer is None:
        return call("export")
    return at(annotation.line, call("annotate", spelled(annotation.name), *map(code.value, annotation.arguments)))


def _definition(word: str, member: g.Member, parts: list[Form]) -> Group:
    return block([word, spelled(member.name), *parts], [])


def _value(code: Functions, field: g.Field) -> list[Form]:
    return [code.value(field.value)] if field.value else []


def _field(code: Functions, field: g.Field) -> Form:
    parts = [*_value(code, field), *_modifiers(field)]
    if field.value and code.has_self and not field.is_annotated("onready") and _inherits_constructor(code):
        parts.append(Word("early"))
    if type_ := code.declared_type(field):
        parts.append(call("type", type_))
    parts += _annotations(code, field)
    parts += [call(f"{role}ter", spelled(each)) for role, each in field.accessors.items() if isinstance(each, str)]
    accessors: list[Form] = []
    for role, function in field.accessors.items():
        if isinstance(function, g.Function):
            code.accessor = role
            heads: list[Form | str] = [f"{role}ter", code.parameters(function.parameters)]
            accessors.append(at(function.line, block(heads, code.body(function, role == "get"), _WIDEST_ACCESSOR)))
    return block(["defvar", spelled(field.name), *parts], accessors)


def _inherits_constructor(code: Functions) -> bool:
    parent = code.game.parent(code.site)
    return isinstance(code.game.member(parent, "_init"), Declared)


def _enum(code: Functions, enum: g.Enum) -> Form:
    entries: list[Form] = [
        at(
            each.line,
            Group([Word(spelled(each.name)), code.value(each.value)], "pair")
            if each.value
            else Word(spelled(each.name)),
        )
        for each in enum.entries
    ]
    form = block(["defenum", spelled(enum.name) or "()"], entries)
    form.most = 1000
    return form


def _function(code: Functions, function: g.Function) -> Form:
    is_lifted = code.references.is_lifted(function)
    modifiers = [] if is_lifted else _modifiers(function)
    if function.name == "_init":
        modifiers += _constructor_modifiers(code, function)
    else:
        modifiers += code.result(function)
    heads: list[Form | str] = ["defn", spelled(function.name), code.parameters(function.parameters, function.rest)]
    is_result_used = function.name not in ("_init", "_static_init") and not code.overrides_void(function)
    body = code.body(function, is_result_used)
    return block([*heads, *modifiers], [*_annotations(code, function), *body])


def _constructor_modifiers(code: Functions, function: g.Function) -> list[Form]:
    """Lisp always runs the parent's constructor first, and GDScript only where it is called."""
    calls = [node for node in g.walk(*(each.node for each in function.body)) if _calls_parent_constructor(node)]
    is_first = len(calls) == 1 and calls[0] is function.body[0].node
    if is_first or not (calls or _inherits_constructor(code)):
        return []
    code.calls_parent_constructor = "super:_init"
    return [Word("explicit-super")]


def _calls_parent_constructor(node: g.Node) -> bool:
    if not isinstance(node, g.Call):
        return False
    return (node.owner is None and node.name == "super") or (g.is_word(node.owner, "super") and node.name == "_init")
