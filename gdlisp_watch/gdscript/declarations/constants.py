"""Constants, enums and lazy values."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.naming import refused_field_names
from gdlisp_watch.analyze.types import type_text
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import walk
from gdlisp_watch.engine.api import ENUM_PREFIX, SOME_ENUM
from gdlisp_watch.evaluate.numbers import wrap64
from gdlisp_watch.gdscript.code import Code, Line, Lines, array, dictionary, literal
from gdlisp_watch.gdscript.expressions.functions import single_expression, write_function
from gdlisp_watch.gdscript.frame import Frame
from gdlisp_watch.gdscript.unit import Home, Unit
from gdlisp_watch.syntax.diagnostics import CompileError

_WIDEST_ENUM_LINE = 100


def constant_code(unit: Unit, home: Home, node: t.Expr) -> Code | None:
    """As written where the engine can work that out, and else as we did. None if neither of us can."""
    if isinstance(node, (t.MakeArray, t.MakeDict)) and not _repeats_a_key(unit, node):
        items = [constant_code(unit, home, item) for item in node.items]
        codes = [code for code in items if code]
        return (array if isinstance(node, t.MakeArray) else dictionary)(codes) if len(codes) == len(items) else None
    folded = unit.constants.fold(node)
    if folded is None or not _needs_folding(unit, home, node):
        frame = Frame(unit, home, "constant")
        code = frame.value(node)
        is_written_class = _needs_folding(unit, home, node) if unit.api.major == 3 else isinstance(code.meta, str)
        if code.constant and not frame.block.lines and not is_written_class:
            known = literal(folded.value) if isinstance(folded, t.Literal) else code
            return code._replace(type=known.type, value=known.value)
    if folded is None or isinstance(folded, t.EngineValue):
        return None
    if isinstance(folded, (t.MakeArray, t.MakeDict)):
        return constant_code(unit, home, folded)
    return Frame(unit, home, "").value(folded)


def names_engine_class(node: t.Expr) -> bool:
    """To Godot 4, an engine class as a value is no constant."""
    if isinstance(node, (t.MakeArray, t.MakeDict)):
        return any(map(names_engine_class, node.items))
    return isinstance(node, t.EngineValue) and node.kind == "class"


def constant_type(code: Code) -> str:
    return ENUM_PREFIX + SOME_ENUM if code.enum else type_text(code.type)


def _repeats_a_key(unit: Unit, node: t.MakeArray | t.MakeDict) -> bool:
    keys = [unit.constants.fold(key) for key in node.items[::2]] if isinstance(node, t.MakeDict) else []
    values = [(type(key.value), key.value) for key in keys if isinstance(key, t.Literal)]
    return len(set(values)) < len(values)


def _needs_folding(unit: Unit, home: Home, node: t.Expr) -> bool:
    """A constant cannot look into a class of its own script. On Godot 3, one in an inner class sees no others."""
    names = [each for each in walk(node) if isinstance(each, t.Global)]
    if unit.api.major == 3 and home is not unit.script:
        return bool(names)
    return any(each.name.module == unit.path and unit.expander.kind_of(each) == "class" for each in names)


def _not_constant(node: t.Expr) -> CompileError:
    hint = "`deflazy` takes any expression, and computes it once"
    return CompileError("not-constant", "this is not a constant expression", node.span, hint)


def checked_constant(unit: Unit, home: Home, node: t.Expr) -> Code:
    unit.constants.check(node)
    code = constant_code(unit, home, node)
    if code is None:
        raise _not_constant(node)
    return code


def write_constants(unit: Unit) -> tuple[Lines, list[Lines]]:
    """The module's constants and enums; and functions for those that the engine cannot take as constants."""
    lines: Lines = []
    functions: list[Lines] = []
    definitions = [
        each for each in unit.layout.definitions if isinstance(each, (d.ConstantDefinition, d.EnumDefinition))
    ]
    for definition in unit.constants.in_order(list(definitions)):
        with unit.reporting():
            if isinstance(definition, d.EnumDefinition):
                lines += _enum(unit, definition)
            elif isinstance(definition, d.ConstantDefinition):
                _constant(unit, definition, lines, functions)
    return lines, functions


def _constant(unit: Unit, definition: d.ConstantDefinition, lines: Lines, functions: list[Lines]) -> None:
    value = definition.value
    signatures = unit.layout.signatures
    signature = signatures["value", definition.name]
    unit.constants.check(value)
    code = constant_code(unit, unit.script, value)
    if code:
        lines.append(Line(f"const {signature.identifier} = {code.text}", definition.span))
        type_ = f"class {type_text(code.meta)}" if code.meta else constant_type(code)
        signature = signature._replace(type=type_, values=code.value or ())
        member = unit.script.type.members["value", signature.identifier]
        unit.script.type.members["value", signature.identifier] = member._replace(type=constant_type(code))
    elif any(isinstance(node, t.CallEngine) and not _is_pure(unit, node.name) for node in walk(value)):
        raise _not_constant(value)
    else:
        function = t.thunk(definition.span, value)
        functions.append(write_function(unit, unit.script, signature.identifier, function, static=True))
        signature = signature._replace(identifier=signature.identifier + "()")
    signatures["value", definition.name] = signature


def _is_pure(unit: Unit, name: str) -> bool:
    return name in unit.api.type_names or (name in unit.api.functions and unit.api.functions[name].constant)


def _enum(unit: Unit, definition: d.EnumDefinition) -> Lines:
    signature, span = unit.layout.signatures["value", definition.name], definition.span
    values: list[int] = []
    for entry in definition.entries:
        if entry.value is None:
            values.append(wrap64(values[-1] + 1) if values else 0)
            continue
        unit.constants.check(entry.value)
        folded = unit.constants.fold(entry.value)
        if not isinstance(folded, t.Literal) or type(folded.value) is not int:
            raise CompileError("not-constant", "an enum's value must be a constant integer", entry.value.span)
        values.append(folded.value)
    unit.layout.signatures["value", definition.name] = signature._replace(values=values)
    numbered = list(zip(definition.entries, values, strict=True))
    # Godot 3's enums refuse some names, and hold 32 bits.
    if unit.api.major == 3 and any(e.name in refused_field_names(unit.api) or abs(n) >= 2**31 for e, n in numbered):
        table = dictionary([literal(part) for entry, value in numbered for part in (entry.name, value)])
        return [Line(f"const {signature.identifier} = {table.text}", span)]
    entries = [f"{entry.name} = {literal(value).text}" if entry.value else entry.name for entry, value in numbered]
    text = f"enum {signature.identifier} {{ {', '.join(entries)} }}"
    if len(text) <= _WIDEST_ENUM_LINE:
        return [Line(text, span)]
    return [
        Line(f"enum {signature.identifier} {{", span),
        [Line(entry + ",", span) for entry in entries],
        Line("}", span),
    ]


def write_lazy(unit: Unit, definition: d.LazyDefinition) -> Lines:
    name, span = unit.layout.signatures["value", definition.name].identifier, definition.span
    kept = unit.helper_names.private(name)
    value = single_expression(unit, unit.script, name, definition.compute, static=True)
    declaration, body = unit.engine.lazy_value(kept, value, span)
    unit.script.variables.append(declaration)
    return [Line(f"static func {name}():", span), body]
