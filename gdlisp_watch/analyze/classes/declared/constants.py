"""Constants and enums: their values and types, and which of them the engine can take as constants."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.declared.context import Context
from gdlisp_watch.analyze.classes.layout import root_of
from gdlisp_watch.analyze.classes.script_class import ScriptClass
from gdlisp_watch.analyze.types import Named, plain, type_text
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import parts, walk
from gdlisp_watch.evaluate.numbers import wrap64
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Scalar

_CONSTANT_KINDS = ("constant", "enum", "class")


def describe_constant(context: Context, definition: d.ConstantDefinition) -> None:
    """One that the engine cannot take becomes a function."""
    layout, value = context.layout, definition.value
    signature = layout.signatures["value", definition.name]
    context.constants.check(value)
    if can_be_written(context, value, layout.script):
        type_, scalar = _type_and_value(context, value, definition.type)
        layout.script.update("value", signature.identifier, type=type_)
        signature = signature._replace(type=type_, values=scalar)
    elif any(isinstance(node, t.CallEngine) and not _is_pure(context, node.name) for node in walk(value)):
        raise _not_constant(value)
    else:
        signature = signature._replace(identifier=signature.identifier + "()")
    layout.signatures["value", definition.name] = signature


def describe_class_constant(context: Context, owner: ScriptClass, constant: t.ClassConstant) -> None:
    """To Godot 4 an engine class as a value is no constant, so a constant that holds one becomes a static field."""
    if context.api.major == 4 and _holds_engine_class(constant.value):
        context.constants.check(constant.value)
        owner.update("value", constant.name, kind="field", static=True, type="")
        return
    check_constant(context, constant.value, owner)
    owner.update("value", constant.name, type=_type_and_value(context, constant.value, constant.type)[0])


def check_constant(context: Context, node: t.Expr, owner: ScriptClass) -> tuple[Scalar] | None:
    """Gives its value, if that is a number, a string or the like, and needs no engine."""
    context.constants.check(node)
    if not can_be_written(context, node, owner):
        raise _not_constant(node)
    folded = context.constants.fold(node)
    return (folded.value,) if isinstance(folded, t.Literal) else None


def enum_values(context: Context, entries: list[t.EnumEntry], owner: ScriptClass) -> list[int | None]:
    """None for one that only the engine can work out."""
    values: list[int | None] = []
    for entry in entries:
        if entry.value is None:
            last = values[-1] if values else -1
            values.append(None if last is None else wrap64(last + 1))
            continue
        context.constants.check(entry.value)
        folded = context.constants.fold(entry.value)
        if isinstance(folded, t.Literal) and type(folded.value) is int:
            values.append(folded.value)
        elif folded is None and _is_engines_integer(context, entry.value, owner):
            values.append(None)
        else:
            raise CompileError("not-constant", "an enum's value must be a constant integer", entry.value.span)
    return values


def _is_engines_integer(context: Context, node: t.Expr, owner: ScriptClass) -> bool:
    type_ = context.types.type_of(node)
    return context.api.major == 4 and (type_ is None or plain(type_) == "int") and can_be_written(context, node, owner)


def _type_and_value(context: Context, node: t.Expr, hint: t.Expr | None) -> tuple[str, tuple[Scalar, ...]]:
    layout = context.layout
    if named := not hint and layout.type_text_of(node):
        return "class " + named, ()
    folded = context.constants.fold(node)
    type_ = context.types.type_of(node) or (context.types.type_of(folded) if folded else None)
    text = layout.hint_text(hint) or type_text(type_)
    if not isinstance(folded, t.Literal):
        return text, ()
    if hint and text != type_text(context.types.type_of(folded)):
        is_widened = text == "float" and isinstance(folded.value, int)
        return text, (float(folded.value or 0),) if is_widened else ()
    return text, (folded.value,)


def can_be_written(context: Context, node: t.Expr, owner: ScriptClass) -> bool:
    """As a constant of this class: either we know its value, or the engine's parser works it out."""
    if isinstance(node, (t.MakeArray, t.MakeDict)) and all(can_be_written(context, each, owner) for each in node.items):
        return True
    return context.constants.fold(node) is not None or _engine_knows(context, node, owner)


def _engine_knows(context: Context, node: t.Expr, owner: ScriptClass) -> bool:
    layout, major = context.layout, context.api.major
    if isinstance(node, t.Resource):
        return major == 4 or (node.preloaded and node.path != layout.script_path)
    if isinstance(node, t.EngineValue):
        return node.kind == "constant" or (node.kind == "class" and major == 3 and node.name != "Object")
    if isinstance(node, t.Global):
        return _knows_global(context, node, owner)
    if isinstance(node, t.GetField):
        return _knows_member(context, node, owner)
    if isinstance(node, (t.RawName, t.Call)) or (isinstance(node, t.CallEngine) and not _is_pure(context, node.name)):
        return False
    return all(_engine_knows(context, part, owner) for part in parts(node))


def _knows_global(context: Context, node: t.Global, owner: ScriptClass) -> bool:
    """Godot 3 sees no name of the module from a constant of an inner class, and none of its classes from any."""
    layout = context.layout
    is_own = node.name.module == context.expander.path
    signature = layout.signatures.get(("value", node.name.name)) if is_own else context.expander.signature_of(node)
    if signature is None or signature.identifier.endswith("()"):
        return False
    return context.api.major == 4 or (owner is layout.script and not (is_own and signature.kind == "class"))


def _knows_member(context: Context, node: t.GetField, owner: ScriptClass) -> bool:
    holder, member = context.types.type_of(node.owner), context.types.member_of(node)
    if member and (isinstance(holder, Named) or isinstance(node.owner, (t.RawName, t.EngineValue))):
        if member.signature.kind not in _CONSTANT_KINDS:
            return False
        if holder == Named(owner) or isinstance(node.owner, t.EngineValue):
            return True
    if isinstance(root := root_of(node), t.RawName):
        # An autoload. If its script is out of sight, only a constant's name starts with a capital.
        is_autoload = context.expander.recorder.project_global(root.name) is not None
        return context.api.major == 4 and is_autoload and (member is not None or node.name[0].isupper())
    if isinstance(node.owner, t.Resource) and not node.owner.path.lower().endswith(".gd"):
        return False  # A resource's field may change while the game runs.
    is_missing = member is None and isinstance(holder, Named) and isinstance(holder.type, ScriptClass)
    return not is_missing and _engine_knows(context, node.owner, owner)


def _holds_engine_class(node: t.Expr) -> bool:
    if isinstance(node, (t.MakeArray, t.MakeDict)):
        return any(map(_holds_engine_class, node.items))
    return isinstance(node, t.EngineValue) and node.kind == "class"


def _is_pure(context: Context, name: str) -> bool:
    api = context.api
    return name in api.type_names or (name in api.functions and api.functions[name].constant)


def _not_constant(node: t.Expr) -> CompileError:
    hint = "`deflazy` takes any expression, and computes it once"
    return CompileError("not-constant", "this is not a constant expression", node.span, hint)
