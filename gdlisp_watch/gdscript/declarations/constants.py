"""Constants, enums and lazy values."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.naming import refused_field_names
from gdlisp_watch.analyze.types import NUMBERS, Named
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import walk
from gdlisp_watch.gdscript.code import Binds, Code, Line, Lines, array, call, dictionary, hinted, literal, quote
from gdlisp_watch.gdscript.declarations.documentation import doc_lines
from gdlisp_watch.gdscript.expressions.functions import single_expression
from gdlisp_watch.gdscript.expressions.references import CONSTANT, type_hint
from gdlisp_watch.gdscript.frame import Frame
from gdlisp_watch.gdscript.home import Home
from gdlisp_watch.gdscript.unit import Unit
from gdlisp_watch.syntax.spans import Span

_WIDEST_LINE = 100


def constant_code(unit: Unit, home: Home, node: t.Expr) -> Code:
    """As written where the engine can work that out, and else as we did."""
    constants = unit.module.declarations.context.constants
    if isinstance(node, (t.MakeArray, t.MakeDict)) and not _repeats_a_key(unit, node):
        items = [constant_code(unit, home, item) for item in node.items]
        return array(items) if isinstance(node, t.MakeArray) else dictionary(items)
    path = unit.layout.type_text_of(node) if isinstance(node, (t.Resource, t.Global)) else ""
    if path.endswith(".gd") and unit.global_class(path):  # To the engine, that name is no constant.
        return Code(f"preload({quote(path)})", Binds.CALL, constant=True)
    folded = constants.fold(node)
    if folded is None or not _needs_folding(unit, home, node):
        frame = Frame(unit, home, CONSTANT)
        code = frame.value(node)
        if folded is None or (code.constant and not frame.block.lines):
            return code
    if isinstance(folded, (t.MakeArray, t.MakeDict)):
        return constant_code(unit, home, folded)
    return Frame(unit, home, "").value(folded)


def _repeats_a_key(unit: Unit, node: t.MakeArray | t.MakeDict) -> bool:
    fold = unit.module.declarations.context.constants.fold
    keys = [fold(key) for key in node.items[::2]] if isinstance(node, t.MakeDict) else []
    values = [(type(key.value), key.value) for key in keys if isinstance(key, t.Literal)]
    return len(set(values)) < len(values)


def _needs_folding(unit: Unit, home: Home, node: t.Expr) -> bool:
    """A constant cannot look into another class of its script. On Godot 3, one in an inner class sees no others."""
    names = [each for each in walk(node) if isinstance(each, t.Global)]
    names = [each for each in names if unit.module.type_of(each) != Named(home.type)]
    if unit.api.major == 3 and home is not unit.script:
        return bool(names)
    return any(each.name.module == unit.path and unit.expander.kind_of(each) == "class" for each in names)


def constant_lines(
    unit: Unit, home: Home, constant: d.ConstantDefinition | t.ClassConstant, name: str, keyword: str = "const"
) -> Lines:
    hint, _ = type_hint(Frame(unit, home, name), constant.type)
    head, value, span = f"{keyword} {hinted(name, hint)} = ", constant.value, constant.span
    code = constant_code(unit, home, value)
    # Godot 3 does not convert a constant.
    text = call(hint, [code]).text if unit.api.major == 3 and hint in NUMBERS and code.type != hint else code.text
    doc = doc_lines(unit, constant.doc, span)
    if (
        len(head + text) <= _WIDEST_LINE
        or not isinstance(value, (t.MakeArray, t.MakeDict))
        or _repeats_a_key(unit, value)
    ):
        return [*doc, Line(head + text, span)]
    items = [constant_code(unit, home, item) for item in value.items]
    if isinstance(value, t.MakeDict):
        rows = [dictionary(items[index : index + 2]).text[1:-1] for index in range(0, len(items), 2)]
    else:
        rows = [item.text for item in items]
    return [*doc, *_one_on_each_line(head + text[0], [[Line(row + ",", span)] for row in rows], text[-1], span)]


def _one_on_each_line(opening: str, rows: list[Lines], closing: str, span: Span) -> Lines:
    return [Line(opening, span), [line for row in rows for line in row], Line(closing, span)]


def enum_lines(unit: Unit, home: Home, enum: d.EnumDefinition | t.InnerEnum, name: str) -> Lines:
    span, doc = enum.span, doc_lines(unit, enum.doc, enum.span)
    numbered = list(zip(enum.entries, unit.module.declarations.enum_values[enum], strict=True))
    # Godot 3's enums refuse some names, and hold 32 bits.
    refused = refused_field_names(unit.api)
    if unit.api.major == 3 and any(entry.name in refused or abs(value or 0) >= 2**31 for entry, value in numbered):
        table = dictionary([literal(part) for entry, value in numbered for part in (entry.name, value)])
        return [*doc, Line(f"const {name} = {table.text}", span)]
    texts = [_entry_text(unit, home, entry, value) for entry, value in numbered]
    text = f"enum {name} {{ {', '.join(texts)} }}"
    if not texts or (len(text) <= _WIDEST_LINE and not any(entry.doc for entry in enum.entries)):
        return [*doc, Line(text, span)]
    rows: list[Lines] = [
        [*doc_lines(unit, entry.doc, span), Line(text + ",", span)]
        for entry, text in zip(enum.entries, texts, strict=True)
    ]
    return [*doc, *_one_on_each_line(f"enum {name} {{", rows, "}", span)]


def _entry_text(unit: Unit, home: Home, entry: t.EnumEntry, value: int | None) -> str:
    if entry.value is None:
        return entry.name
    is_arithmetic = all(isinstance(node, (t.Literal, t.Operation, t.Unary)) for node in walk(entry.value))
    code = constant_code(unit, home, entry.value) if value is None or is_arithmetic else literal(value)
    return f"{entry.name} = {code.text}"


def write_lazy(unit: Unit, definition: d.LazyDefinition) -> Lines:
    name, span = unit.layout.signatures["value", definition.name].identifier, definition.span
    kept = unit.helper_names.private(name)
    value = single_expression(unit, unit.script, name, definition.compute, static=True)
    declaration, body = unit.engine.lazy_value(kept, value, span)
    unit.script.variables.append(declaration)
    return [*doc_lines(unit, definition.doc, span), Line(f"static func {name}():", span), body]
