"""What a class may do with what it inherits."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.hierarchy import ScriptClass
from gdlisp_watch.analyze.classes.naming import accessor_name, accessors_of
from gdlisp_watch.analyze.classes.script_class import MEMBER_KINDS, space_of
from gdlisp_watch.analyze.types import title
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.core.signatures import MemberSignature
from gdlisp_watch.gdscript.code import DYNAMIC, VOID, quote
from gdlisp_watch.gdscript.unit import Home, Unit
from gdlisp_watch.syntax.diagnostics import CompileError


def parent_text(unit: Unit, home: Home, body: t.Class) -> str:
    """What follows `extends`."""
    node, parent = body.parent, home.type.parent
    if isinstance(node, t.EngineValue):
        return node.name
    address = unit.layout.address_of(node)
    if parent is unit.script.type or (address and address[0] == unit.script_path):
        hint = "the main class is the script itself: move it to a module of its own, or remove `main`"
        raise CompileError("bad-parent", "a class cannot extend the main class of its own module", node.span, hint)
    if isinstance(parent, ScriptClass) and parent in unit.layout.classes.values():
        if home.type in unit.hierarchy.lineage(parent):
            raise CompileError("bad-parent", f"`{home.type.title}` is its own ancestor", node.span)
        if home is unit.script:
            hint = "move the parent to a module of its own"
            raise CompileError("bad-parent", "the main class cannot extend a class of its own module", node.span, hint)
        return parent.address[1]
    outer = unit.hierarchy.at(address[:-1], settled=True) if address and len(address) > 1 else None
    member = unit.hierarchy.find(outer, "value", address[-1]) if address and outer else None
    if address is None or (outer and (not member or member.signature.kind not in ("class", "constant"))):
        raise CompileError("bad-parent", "there is no such class", node.span)
    if address[0] == unit.expander.options.runtime_path:
        unit.ignore("missing_tool")
    return ".".join([quote(address[0]), *address[1:]])


def check_inherited(unit: Unit, home: Home, member: t.Member) -> bool:
    """Whether the member is to be declared. A property that overrides another needs only its accessors."""
    hierarchy, parent, name = unit.hierarchy, home.type.parent, member.name
    space = space_of(MEMBER_KINDS[type(member)])
    found = hierarchy.find_any(parent, name) if unit.api.major == 4 else hierarchy.find(parent, space, name)
    if unit.api.major == 3:
        as_value, as_method = hierarchy.find(home.type, "value", name), hierarchy.find(home.type, "function", name)
        if as_value and as_method:
            unit.ignore("name_conflicts")
    if found is None or (space == "function" and found.signature.kind == "method"):
        return True
    # The engine keeps its own methods apart from a script's other members.
    if isinstance(found.owner, str) and (found.signature.kind == "method" or space == "function"):
        unit.ignore("shadowed_variable_base_class")
        return True
    if isinstance(member, t.Property) and found.signature.kind == "property":
        accessors = [accessor_name(role, name) for role in accessors_of(member)]
        if all(hierarchy.find(parent, "function", accessor) for accessor in accessors):
            return False
    message = f"`{title(parent)}` already has the {found.signature.kind} `{lisp_spelling(name)}`"
    hint = "choose another name" + (", or assign the inherited field in `_init`" if space == "value" else "")
    raise CompileError("duplicate-name", message, member.span, hint)


def overridden(unit: Unit, home: Home, method: t.Method, name: str) -> MemberSignature | None:
    """The signature that the engine holds a method to."""
    found = unit.hierarchy.find(home.type.parent, "function", name)
    if found is None:
        return None
    signature, what = found.signature, f"`{lisp_spelling(method.name)}` of `{title(found.owner)}`"
    if signature.static != method.static:
        message = f"this overrides {what}, which is {'static' if signature.static else 'not static'}"
        hint = "a module's functions are static methods of its main class" if signature.source else None
        raise CompileError("bad-override", message, method.span, hint)
    if found.engine and not found.engine.virtual:
        unit.ignore("native_method_override")
    own = home.type.members["function", name]
    hints = [(*pair, False) for pair in zip(own.parameter_types, signature.parameter_types, strict=False)]
    for mine, theirs, is_result in (*hints, (own.type, signature.type, True)):
        if mine and theirs not in ("", DYNAMIC, mine) and not _may_differ(unit, mine, theirs, is_result):
            wanted, given = title(unit.hierarchy.type_named(theirs)), title(unit.hierarchy.type_named(mine))
            message = f"this overrides {what}, which has `{wanted}` in place of `{given}`"
            raise CompileError("bad-override", message, method.span, "use the same type, or none")
    return signature


def _may_differ(unit: Unit, mine: str, theirs: str, is_result: bool) -> bool:
    """Godot 4 lets an override take a wider class, and give a narrower one."""
    hierarchy = unit.hierarchy
    own, inherited = hierarchy.type_named(mine), hierarchy.type_named(theirs)
    if own is None or inherited is None or own == inherited:
        return True
    if unit.api.major == 3 or theirs == VOID or unit.checks.is_primitive(own) or unit.checks.is_primitive(inherited):
        return False
    return hierarchy.may_extend(own, inherited) if is_result else hierarchy.may_extend(inherited, own)
