"""Exported fields, written with Godot 3's hints on both engines."""

from __future__ import annotations

import math
from typing import NamedTuple

from gdlisp_watch.analyze.types import NUMBERS, title
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.signatures import Arity
from gdlisp_watch.gdscript.code import Type, call, literal, quote
from gdlisp_watch.gdscript.declarations.annotations import is_plain_hint
from gdlisp_watch.gdscript.declarations.constants import checked_constant
from gdlisp_watch.gdscript.expressions.references import owner_value
from gdlisp_watch.gdscript.frame import Frame
from gdlisp_watch.gdscript.unit import Unit
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Scalar
from gdlisp_watch.syntax.spans import Span

_DEFAULT_STEP = 0.001
_LAYERS = [f"{dimensions}_{kind}" for dimensions in ("2D", "3D") for kind in ("RENDER", "PHYSICS", "NAVIGATION")]


class _Form(NamedTuple):
    """A Godot 4 annotation, and the hints that become its arguments."""

    annotation: str
    arity: Arity = Arity(0, 0)
    takes_text: bool = True

    def accepts(self, values: list[Scalar]) -> bool:
        return self.arity.accepts(len(values)) and all(isinstance(value, str) == self.takes_text for value in values)


_RANGE = _Form("export_range", Arity(1, 3), takes_text=False)
_CHOICES = _Form("export_enum", Arity(1, None))
# By the type and the words after it.
_FORMS: dict[tuple[str, ...], _Form] = {
    ("int", "FLAGS"): _Form("export_flags", Arity(1, 32)),
    **{("int", f"LAYERS_{layer}"): _Form(f"export_flags_{layer.lower()}") for layer in _LAYERS},
    ("float", "EASE"): _Form("export_exp_easing"),
    ("float", "EXP"): _RANGE,
    ("String", "FILE"): _Form("export_file", Arity(0, 1)),
    ("String", "FILE", "GLOBAL"): _Form("export_global_file", Arity(0, 1)),
    ("String", "DIR"): _Form("export_dir"),
    ("String", "DIR", "GLOBAL"): _Form("export_global_dir"),
    ("String", "MULTILINE"): _Form("export_multiline"),
    ("Color", "RGB"): _Form("export_color_no_alpha"),
    ("Color", "RGBA"): _Form("export"),
}
_USAGE = 'write a type and its hints, as in `(export int 0 100)`, `(export String "a" "b")` or `(export PackedScene)`'


class Export(NamedTuple):
    prefix: str
    """What stands before `var`."""
    type_text: str = ""
    type: Type | None = None


def export_of(unit: Unit, hints: list[t.Expr], span: Span, is_element: bool = False) -> Export:
    if not hints:
        return Export("export" if unit.api.major == 3 else "@export")
    head, *details = hints
    text, type_ = _exported_type(unit, head, is_element)
    if type_ == "Array" and details:
        element = export_of(unit, details, span, is_element=True)
        if unit.api.major == 3:
            return Export(f"export(Array, {element.prefix.removeprefix('export(')}", text, type_)
        # A typed array would refuse the plain ones that the program assigns.
        return Export(_custom("PROPERTY_HINT_TYPE_STRING", _element_hint(unit, element, details)), text, type_)
    words = [each.name for each in details if isinstance(each, t.RawName)]
    values = [_hint_value(unit, each) for each in details if not isinstance(each, t.RawName)]
    if isinstance(head, t.EngineValue) and head.kind == "enum":
        entries = unit.api.enums[head.name].items()
        values = [
            f"{name}:{unit.api.constants[constant]}" for name, constant in entries if constant in unit.api.constants
        ]
    elif unit.expander.kind_of(head) == "enum" and details:
        return _enum_flags(unit, head, text, details)
    annotation = _annotation_for(str(type_), words, values, hints[-1].span)
    if unit.api.major == 3:
        if "GLOBAL" in words and not (unit.layout.main and unit.layout.main.tool):
            message = "on Godot 3, only a class that runs in the editor can export a `GLOBAL` path"
            raise CompileError("bad-export", message, hints[-1].span, "add `tool` to the class")
        return Export(f"export({', '.join([text, *words, *(literal(value).text for value in values)])})", text, type_)
    return Export(_godot_4_prefix(annotation, values, is_exponential="EXP" in words), text, type_)


def _godot_4_prefix(annotation: str, values: list[Scalar], is_exponential: bool) -> str:
    if annotation == _RANGE.annotation:
        if len(values) == 1:
            values = [0, *values]
        if is_exponential:
            least, most, *step = values
            values = [least, most, *(step or [_DEFAULT_STEP]), "exp"]
    elif not all(is_plain_hint(annotation, value) for value in values if isinstance(value, str)):
        # Godot 3 takes any text, and joins it with commas.
        kind = "PROPERTY_HINT_" + annotation.removeprefix("export_").upper()
        return _custom(kind, ",".join(map(str, values)))
    return "@" + (call(annotation, map(literal, values)).text if values else annotation)


def _custom(kind: str, hint: str) -> str:
    return f"@export_custom({kind}, {quote(hint)})"


def _enum_flags(unit: Unit, enum: t.Expr, text: str, details: list[t.Expr]) -> Export:
    if [each.name if isinstance(each, t.RawName) else None for each in details] != ["FLAGS"]:
        raise CompileError(
            "bad-export", "an enum takes no hint but `FLAGS`", details[0].span, "its entries are the choices"
        )
    if unit.api.major == 3:
        return Export(f"export({text}, FLAGS)", text, "int")
    assert isinstance(enum, t.Global)
    return Export(_custom("PROPERTY_HINT_FLAGS", _entries(unit, enum)), "int", "int")


def _entries(unit: Unit, enum: t.Global) -> str:
    signature = unit.signature("value", enum.name)
    return ",".join(map("{}:{}".format, signature.entries, signature.values))


def exportable_base(unit: Unit, type_: Type, span: Span) -> str:
    """The engine's class behind that of an exported object."""
    api, base = unit.api, unit.hierarchy.base(type_) or ""
    owner = unit.hierarchy.base(unit.script.type) or "Node"
    takes_nodes = api.major == 4 and api.inherits(owner, "Node")
    if api.inherits(base, "Resource") or (takes_nodes and api.inherits(base, "Node")):
        return base
    hint = "export a `NodePath` to it" if api.inherits(base, "Node") else "a `Resource` can be exported"
    raise CompileError("bad-export", f"this class cannot export a value of type `{title(type_)}`", span, hint)


def _exported_type(unit: Unit, node: t.Expr, is_element: bool) -> tuple[str, Type | None]:
    kind = unit.expander.kind_of(node)
    if isinstance(node, t.EngineValue) and kind == "enum":
        return "int", "int"
    code = owner_value(Frame(unit, unit.script, "export"), node)
    if kind == "enum":
        unit.ignore("int_as_enum_without_cast", "int_as_enum_without_match", "enum_variable_without_default")
        return code.text, "int"
    if code.meta and unit.checks.is_primitive(code.meta) and code.meta != "null":
        return code.text, code.meta
    meta = code.meta
    if meta is None and isinstance(node, t.Resource) and not node.preloaded:
        # Two global classes may export each other, so one is imported only when we must know its parent.
        if unit.api.major == 4 and not is_element:
            return code.text, None
        meta = unit.hierarchy.at([node.path], needed_by=node.span)
    if meta:
        base = exportable_base(unit, meta, node.span)
        return (code.text, meta) if unit.api.major == 4 and _global_name(unit, node) else (base, base)
    raise CompileError("bad-export", "an export's first hint must be a type", node.span, _USAGE)


def _global_name(unit: Unit, node: t.Expr) -> str:
    """The engines only export a script's class if it has one."""
    if not isinstance(node, t.Global):
        return unit.expander.global_classes.get(node.path, "") if isinstance(node, t.Resource) else ""
    name = normalize(node.name.name)
    found = unit.expander.recorder.project_global(name)
    return name if found and found.path == node.name.module else ""


def _hint_value(unit: Unit, node: t.Expr) -> Scalar:
    code = checked_constant(unit, unit.script, node)
    if code.value is None or code.type not in (*NUMBERS, "String"):
        raise CompileError("bad-export", "an export's hint must be a number or a string", node.span, _USAGE)
    if isinstance(code.value[0], float) and not math.isfinite(code.value[0]):
        raise CompileError("bad-export", "an export's range must be finite", node.span, "leave the range out")
    return code.value[0]


def _annotation_for(type_: str, words: list[str], values: list[Scalar], span: Span) -> str:
    if not words and not values:
        return "export"
    form = _FORMS.get((type_, *words))
    if not words and isinstance(values[0], str) and type_ in ("int", "String"):
        form = _CHOICES
    elif not words and type_ in NUMBERS:
        form = _RANGE
    if form and form.accepts(values):
        return form.annotation
    raise CompileError("bad-export", f"these hints do not fit an export of type `{title(type_)}`", span, _USAGE)


def _element_hint(unit: Unit, element: Export, details: list[t.Expr]) -> str:
    """As the engine describes the elements of an array: `type/hint:text`."""
    api, head = unit.api, details[0]
    if not unit.checks.is_primitive(element.type):
        base = unit.hierarchy.base(element.type) or ""
        hint = "PROPERTY_HINT_NODE_TYPE" if api.inherits(base, "Node") else "PROPERTY_HINT_RESOURCE_TYPE"
        return f"{api.constants['TYPE_OBJECT']}/{api.constants[hint]}:{_global_name(unit, head) or base}"
    code = api.types[str(element.type)].id
    values = [
        str(_hint_value(unit, each))
        for each in details[1:]
        if element.type != "Array" and not isinstance(each, t.RawName)
    ]
    if isinstance(head, t.Global):
        kind = "PROPERTY_HINT_FLAGS" if details[1:] else "PROPERTY_HINT_ENUM"
        return f"{code}/{api.constants[kind]}:{_entries(unit, head)}"
    if element.prefix.startswith("@export_custom(") and element.type != "Array":
        return f"{code}/{api.constants[element.prefix.partition('(')[2].partition(',')[0]]}:{','.join(values)}"
    hint = "PROPERTY_HINT_" + element.prefix.removeprefix("@export_").partition("(")[0].upper()
    return f"{code}/{api.constants[hint]}:{','.join(values)}" if hint in api.constants else f"{code}:"
