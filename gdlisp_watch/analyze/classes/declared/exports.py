"""Exports. `(export ...)` has Godot 3's hints on both engines, and each form of them has an annotation of Godot 4."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from gdlisp_watch.analyze.classes.declared.annotations import check_field_type
from gdlisp_watch.analyze.classes.declared.constants import can_be_written, check_constant
from gdlisp_watch.analyze.classes.declared.context import Context
from gdlisp_watch.analyze.classes.script_class import ScriptClass
from gdlisp_watch.analyze.classes.storage import is_export
from gdlisp_watch.analyze.types import DYNAMIC, NUMBERS, Collection, Enum, Named, StaticType, Type, plain, title
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.signatures import Arity
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Scalar
from gdlisp_watch.syntax.spans import Span

RANGE = "export_range"
_LAYERS = [f"{dimensions}_{kind}" for dimensions in ("2D", "3D") for kind in ("RENDER", "PHYSICS", "NAVIGATION")]


class _Form(NamedTuple):
    """A Godot 4 annotation, and the hints that become its arguments."""

    annotation: str
    arity: Arity = Arity(0, 0)
    takes_text: bool = True

    def accepts(self, values: list[Scalar]) -> bool:
        return self.arity.accepts(len(values)) and all(isinstance(value, str) == self.takes_text for value in values)


_RANGE = _Form(RANGE, Arity(1, 3), takes_text=False)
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


class Hints(NamedTuple):
    """Those of one `(export ...)`, read."""

    type: str
    """A primitive type or a class of the engine: all that the engine needs to know, if there is no `type_node`."""
    type_node: t.Expr | None = None
    annotation: str = "export"
    words: Sequence[str] = ()
    values: Sequence[Scalar] = ()
    element: Hints | None = None
    """Those of an untyped array's elements."""
    entries: Sequence[str] = ()
    """An enum's, each as `NAME:value`, where we know them."""
    global_name: str = ""


class Export(NamedTuple):
    hints: Hints | None
    written: t.Annotation | None
    """An annotation of Godot 4, which wins over the hints."""
    needs_type: bool = False
    """The field has no type of its own, and must get that of the hints, or else `Variant`."""
    shows_value: bool = False
    """Its first value is a constant, which the editor shows without running any code."""


class Exports:
    """Those of one class."""

    def __init__(self, context: Context, owner: ScriptClass) -> None:
        self._context = context
        self._api = context.api
        self._owner = owner

    def of(self, member: t.Field | t.Property, declares_value: bool) -> Export | None:
        """Unless it `declares_value`, only a constant first value stands in its declaration."""
        exports = [each for each in member.annotations if is_export(each)]
        if not exports:
            return None
        context, span = self._context, member.span
        written = [each for each in exports if each.name != t.EXPORT_HINTS]
        if len(written) > 1 or len(exports) > len(written) + 1:
            raise CompileError("bad-annotation", "a field can have only one export annotation", span)
        nodes = next((each.arguments for each in exports if each.name == t.EXPORT_HINTS), [])
        declared = context.layout.declared(member.type)
        if self._api.major == 3 and not nodes and member.type and not self._is_plain(declared):
            nodes = [member.type]
        hints = self._read(nodes, span) if nodes else None
        value = member.initializer.body if isinstance(member, t.Field) and member.initializer else None
        shows_value = value is not None and context.is_constant(value) and can_be_written(context, value, self._owner)
        if isinstance(value, t.EngineValue) and value.kind == "class" and not declared:
            self._exportable_base(value.name, span)  # To the engine, the field has that class as its type.
        evident = self._evident_type(value, shows_value) if value and (declares_value or shows_value) else None
        type_ = declared or (hints and (context.layout.declared(hints.type_node) or hints.type)) or evident
        if written:
            check_field_type(context, written[0].name, type_, span)
        is_bare = all(each.name in ("export", t.EXPORT_HINTS) for each in exports)
        if is_bare and (hints is None or hints.annotation == "export"):
            self._check_exportable(type_, span)
        needs_type = not member.type and self._needs_type(hints, evident, is_bare, span)
        return Export(hints, written[0] if written else None, needs_type, shows_value)

    def _is_plain(self, type_: StaticType | None) -> bool:
        return isinstance(type_, str) and type_ != DYNAMIC

    def _evident_type(self, value: t.Expr, is_constant: bool) -> StaticType | None:
        """That of a first value, where the engine's parser sees it too. Godot 3 looks only at a constant."""
        context = self._context
        is_made = isinstance(value, (t.MakeArray, t.MakeDict, t.CallEngine)) or (
            isinstance(value, t.CallMethod) and value.name == "new"
        )
        if not (is_made and self._api.major == 4) and not is_constant:
            return None
        type_ = context.types.type_of(value)
        if type_ is None and is_constant:
            folded = context.constants.fold(value)
            type_ = context.types.type_of(folded) if folded else "Resource" if isinstance(value, t.Resource) else None
        is_script = isinstance(type_, Named) and isinstance(type_.type, ScriptClass)
        return None if type_ == "null" else "GDScript" if is_script else type_

    def _needs_type(self, hints: Hints | None, evident: StaticType | None, is_bare: bool, span: Span) -> bool:
        """Where Godot 4 can take the exported type from the first value, the field stays as loose as in Godot 3."""
        if hints:
            is_shown = not hints.type_node and plain(evident) == hints.type and hints.type in self._api.type_names
            return self._api.major == 4 and not (is_shown and not isinstance(evident, Enum))
        if evident or not is_bare:
            return False
        if self._api.major == 3:
            hint = "give a type, as in `(export int)`, or a constant value"
            raise CompileError("bad-export", "Godot 3 cannot tell the type of this export", span, hint)
        return True

    def _check_exportable(self, type_: StaticType | None, span: Span) -> None:
        for part in type_.elements if isinstance(type_, Collection) else [type_]:
            if isinstance(part, (str, ScriptClass)) and self._api.engine_class(self._base(part)):
                self._exportable_base(part, span)

    def _base(self, type_: Type) -> str:
        return self._context.hierarchy.base(type_) or ""

    def _exportable_base(self, type_: Type, span: Span) -> str:
        """The engine's class behind that of an exported object."""
        api, base = self._api, self._base(type_)
        takes_nodes = api.major == 4 and api.inherits(self._base(self._owner) or "Node", "Node")
        if api.inherits(base, "Resource") or (takes_nodes and api.inherits(base, "Node")):
            return base
        hint = "export a `NodePath` to it" if api.inherits(base, "Node") else "a `Resource` can be exported"
        raise CompileError("bad-export", f"this class cannot export a value of type `{title(type_)}`", span, hint)

    # The hints

    def _read(self, nodes: list[t.Expr], span: Span, is_element: bool = False) -> Hints:
        head, *details = nodes
        hints = self._read_type(head, is_element)
        if not details:
            return hints
        if hints.type == "Array" and not isinstance(head, t.CollectionType):
            return hints._replace(element=self._read(details, span, is_element=True))
        words = [each.name for each in details if isinstance(each, t.RawName)]
        if hints.entries:
            if words != ["FLAGS"] or len(details) > 1:
                message = "an enum takes no hint but `FLAGS`"
                raise CompileError("bad-export", message, details[0].span, "its entries are the choices")
            type_node = hints.type_node if self._api.major == 3 else None
            return hints._replace(type_node=type_node, annotation="export_flags", words=words)
        values = [self._value(each) for each in details if not isinstance(each, t.RawName)]
        if "GLOBAL" in words and self._api.major == 3 and not self._context.is_tool:
            message = "on Godot 3, only a class that runs in the editor can export a `GLOBAL` path"
            raise CompileError("bad-export", message, nodes[-1].span, "add `tool` to the class")
        if isinstance(head, t.CollectionType) and head.name == "Array":
            element = self._read([*head.elements, *details], span, is_element=True)
            if self._api.major == 3:
                return hints._replace(element=element)
            return hints._replace(annotation=element.annotation, words=words, values=values, entries=element.entries)
        annotation = _annotation_for("" if hints.type_node else hints.type, words, values)
        if annotation is None:
            message = f"these hints do not fit an export of type `{title(hints.type)}`"
            raise CompileError("bad-export", message, nodes[-1].span, _USAGE)
        return hints._replace(annotation=annotation, words=words, values=values)

    def _read_type(self, node: t.Expr, is_element: bool) -> Hints:
        context, major = self._context, self._api.major
        if isinstance(node, t.CollectionType):
            if major == 4:
                return Hints(node.name, node)
            is_typed = node.name == "Array" and not isinstance(node.elements[0], t.AnyType)
            return Hints(node.name, element=self._read(node.elements, node.span, True) if is_typed else None)
        type_ = context.layout.declared(node)
        if isinstance(type_, Enum):
            return self._read_enum(node, type_, is_element)
        if type_ == DYNAMIC and major == 4 and not is_element:
            return Hints(DYNAMIC)
        if context.is_primitive(type_) and type_ != "null":
            return Hints(str(type_))
        if type_ is None and (address := context.layout.type_text_of(node)):
            # Two global classes may export each other, so one is imported only when we must know its parent.
            if major == 4 and not is_element:
                return Hints("", node)
            type_ = context.hierarchy.at(address.split("::"), needed_by=node.span)
        if isinstance(type_, ScriptClass) or (isinstance(type_, str) and self._api.engine_class(type_)):
            name = self._global_name(node)
            return Hints(
                self._exportable_base(type_, node.span), node if name and major == 4 else None, global_name=name
            )
        raise CompileError("bad-export", "an export's first hint must be a type", node.span, _USAGE)

    def _read_enum(self, node: t.Expr, enum: Enum, is_element: bool) -> Hints:
        """One that the engine has no type for is a choice among integers."""
        api = self._api
        entries = [f"{name}:{value}" for name, value in self._entries(node, enum).items()]
        is_group = isinstance(node, t.EngineValue) and node.name not in api.global_enum_names
        is_engines = not isinstance(enum.owner, ScriptClass)
        if is_group or (is_engines and (api.major == 3 or is_element) and entries):
            return Hints("int", annotation=_CHOICES.annotation, values=entries, entries=entries)
        return Hints("int", node, entries=entries)

    def _entries(self, node: t.Expr, enum: Enum) -> dict[str, object]:
        context, api = self._context, self._api
        if isinstance(node, t.EngineValue):
            named = api.enums.get(node.name, {}).items()
            return {name: api.constants[constant] for name, constant in named if constant in api.constants}
        if isinstance(enum.owner, ScriptClass):
            member = context.types.member_of(node)
            signature = member.signature if member else enum.owner.own_member("value", enum.name)
            return dict(zip(signature.entries, signature.values, strict=False)) if signature else {}
        owner = api.engine_class(enum.owner or "")
        return {name: owner.constants[name] for name in owner.enums.get(enum.name, ())} if owner else {}

    def _global_name(self, node: t.Expr) -> str:
        """The engines only export a script's class if it has one."""
        expander = self._context.expander
        if not isinstance(node, t.Global):
            return expander.global_classes.get(node.path, "") if isinstance(node, t.Resource) else ""
        name = normalize(node.name.name)
        found = expander.recorder.project_global(name)
        return name if found and found.path == node.name.module else ""

    def _value(self, node: t.Expr) -> Scalar:
        (value,) = check_constant(self._context, node, self._owner) or (None,)
        if type(value) not in (int, float, str):
            raise CompileError("bad-export", "an export's hint must be a number or a string", node.span, _USAGE)
        if isinstance(value, float) and not math.isfinite(value):
            raise CompileError("bad-export", "an export's range must be finite", node.span, "leave the range out")
        return value


def _annotation_for(type_: str, words: list[str], values: list[Scalar]) -> str | None:
    form = _FORMS.get((type_, *words))
    if not words and isinstance(values[0], str) and type_ in ("int", "String"):
        form = _CHOICES
    elif not words and type_ in NUMBERS:
        form = _RANGE
    return form.annotation if form and form.accepts(values) else None
