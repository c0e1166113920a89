"""When each field of a class gets its first value, and where it is stored."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.declared.context import Context
from gdlisp_watch.analyze.classes.script_class import Member, ScriptClass
from gdlisp_watch.analyze.classes.storage import (
    is_export,
    is_onready,
    may_skip_parent,
    needs_second_variable,
    storage_accesses,
)
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.core.walk import own_constructor, walk
from gdlisp_watch.syntax.diagnostics import CompileError, diagnose, nearest


def check_field(context: Context, owner: ScriptClass, field: t.Field) -> None:
    base = context.hierarchy.base(owner)
    if is_onready(field) and base and not context.api.inherits(base, "Node"):
        message = "only a node is ever ready, and this class does not extend `Node`"
        raise CompileError("bad-modifier", message, field.span, "remove `onready`")
    if child := early_child(field):
        message = "a field gets its value before the node has its children, so this finds nothing"
        context.diagnostics.append(
            diagnose("warning", "not-ready", message, child.span, "add `onready` after the value")
        )
    for name, count in ((field.getter_name, 0), (field.setter_name, 1)):
        if name:
            _check_named_accessor(owner, field, name, count)


def early_child(field: t.Field) -> t.CallMethod | None:
    """A `$Path` that runs before the node is ready."""
    if field.initializer is None or is_onready(field):
        return None
    calls = (node for node in walk(field.initializer.body, into_functions=False) if isinstance(node, t.CallMethod))
    return next((node for node in calls if node.name == "get_node" and isinstance(node.owner, t.Self)), None)


def _check_named_accessor(owner: ScriptClass, field: t.Field, name: str, count: int) -> None:
    method, role = owner.own_member("function", name), "setter" if count else "getter"
    if method is None:
        meant = nearest(name, owner.own_names("function"))
        hint = f"did you mean `{lisp_spelling(meant)}`?" if meant else "an inherited method does not count"
        message = f"this class has no method `{lisp_spelling(name)}` to be the {role}"
        raise CompileError("unknown-function", message, field.span, hint)
    if len(method.parameter_types) != count or method.most is None:
        message = "a setter takes one parameter" if count else "a getter takes no parameters"
        raise CompileError("bad-parameters", f"{message}, unlike `{lisp_spelling(name)}`", field.span)
    if method.static != field.static:
        raise CompileError("bad-modifier", f"a field and its {role} must both be static, or neither", field.span)


def late_fields(context: Context, owner: ScriptClass, body: t.Class, must_wait: bool) -> list[t.Field]:
    """Those that get their values in the constructor. The engines would give them before the parent's runs.

    They also `must_wait` for captures, which only a constructor has, or for a subclass's arguments to it.
    """
    inherited = context.hierarchy.find(owner.parent, "function", "_init")
    if not (inherited or must_wait):
        return []
    if own_constructor(body):
        if may_skip_parent(body) and not must_wait:
            return []
    elif inherited and inherited.signature.most is None and owner.address:
        # GDScript cannot pass any number of arguments on.
        return []
    fields = [each for each in body.members if isinstance(each, t.Field)]
    if (
        owner.address
        and not inherited
        and any(each.initializer and (each.early or each.setter_name) for each in fields)
    ):
        return []  # Those would overtake the others.
    return [each for each in fields if _can_be_late(context, each)]


def _can_be_late(context: Context, field: t.Field) -> bool:
    if not field.initializer or field.static or field.early or is_onready(field):
        return False
    if field.setter_name:
        return False
    # The editor shows an exported field's first value without running any constructor, and that would run a setter.
    prefers_declaration = field.setter or any(map(is_export, field.annotations))
    return not (prefers_declaration and context.is_constant(field.initializer.body))


def place_storage(context: Context, owner: ScriptClass, body: t.Class, field: t.Field, is_late: bool) -> str:
    """Gives the name of its second variable, if it needs one."""
    signature, major = owner.members["value", field.name], context.api.major
    if not (signature.has_getter or signature.has_setter):
        return ""
    needs_second = needs_second_variable(field, major) or (is_late and signature.has_setter)
    second = f"__stored_{field.name}" if needs_second else ""
    name = second or signature.identifier or field.name
    stored = Member(signature._replace(identifier=name, has_getter=False, has_setter=False), owner)
    context.layout.own.storage.update(dict.fromkeys(storage_accesses(field, body), stored))
    return second
