"""What a class may extend, and what it may and must do with what it inherits."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.declared.context import Context
from gdlisp_watch.analyze.classes.naming import accessor_name, accessors_of
from gdlisp_watch.analyze.classes.script_class import ScriptClass, space_of_member
from gdlisp_watch.analyze.types import DYNAMIC, VOID, Collection, Enum, StaticType, plain, read_type, title
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import Span


def check_parent(context: Context, owner: ScriptClass, body: t.Class, is_member: bool) -> None:
    """On Godot 4, a class that `is_member` of another may extend the main class."""
    layout, hierarchy = context.layout, context.hierarchy
    node, parent = body.parent, owner.parent
    if isinstance(node, t.EngineValue):
        return
    address = layout.address_of(node)
    is_own = isinstance(parent, ScriptClass) and parent in layout.member_nodes
    if is_own and owner in hierarchy.lineage(parent) and owner is not layout.script:
        raise CompileError("bad-parent", f"`{owner.title}` is its own ancestor", node.span)
    if parent is layout.script or (address and address[0] == layout.script_path):
        if is_member and context.api.major == 4:
            return
        hint = "the main class is the script itself: move it to a module of its own, or remove `main`"
        raise CompileError("bad-parent", "a class cannot extend the main class of its own module", node.span, hint)
    if is_own and owner is layout.script:
        hint = "move the parent to a module of its own"
        raise CompileError("bad-parent", "the main class cannot extend a class of its own module", node.span, hint)
    outer = hierarchy.at(address[:-1], settled=True) if address and len(address) > 1 else None
    member = hierarchy.find(outer, "value", address[-1]) if address and outer else None
    if not is_own and (
        address is None or (outer and (not member or member.signature.kind not in ("class", "constant")))
    ):
        raise CompileError("bad-parent", "there is no such class", node.span)


def check_abstract_methods(context: Context, owner: ScriptClass, span: Span) -> None:
    """A class that is not abstract has a body for each of its methods."""
    hierarchy = context.hierarchy
    if owner.abstract or not hierarchy.is_abstract(owner.parent):
        return
    ancestors = [each for each in hierarchy.lineage(owner.parent) if isinstance(each, ScriptClass)]
    for name in dict.fromkeys(name for each in ancestors for name in each.abstract_methods() or ()):
        found = hierarchy.find(owner, "function", name)
        if found and found.signature.abstract:
            message = (
                f"this class does not override the abstract method `{lisp_spelling(name)}` of `{title(found.owner)}`"
            )
            hint = "define it, or make this class `abstract` too"
            context.diagnostics.append(CompileError("bad-override", message, span, hint).diagnostic)


def replaces_accessors(context: Context, owner: ScriptClass, member: t.Member) -> bool:
    """Whether it is a property that only overrides those of another. Nothing but a method may reuse a name."""
    hierarchy, parent, name, space = context.hierarchy, owner.parent, member.name, space_of_member(member)
    found = hierarchy.find_any(parent, name) if context.api.major == 4 else hierarchy.find(parent, space, name)
    if found is None or (space == "function" and found.signature.kind == "method"):
        return False
    # The engine keeps its own methods apart from a script's other members.
    if isinstance(found.owner, str) and (found.signature.kind == "method" or space == "function"):
        return False
    if isinstance(member, t.Property) and found.signature.kind == "property":
        if member.annotations:
            message = "this property is inherited, and so are its annotations"
            raise CompileError("bad-annotation", message, member.annotations[0].span or member.span)
        if all(hierarchy.find(parent, "function", accessor_name(role, name)) for role in accessors_of(member)):
            return True
    message = f"`{title(parent)}` already has the {found.signature.kind} `{lisp_spelling(name)}`"
    hint = "choose another name" + (", or assign the inherited field in `_init`" if space == "value" else "")
    raise CompileError("duplicate-name", message, member.span, hint)


def check_method(context: Context, method: t.Method) -> None:
    function = method.function
    if method.name == "_static_init" and context.api.major == 4 and (function.parameters or not method.static):
        hint = "write `(defn _static-init () static ...)`"
        raise CompileError("bad-override", "the engine calls this when the class loads", method.span, hint)
    if method.abstract and method.static:
        raise CompileError("bad-modifier", "a static method cannot be abstract", method.span)
    _check_override(context, method)


def _check_override(context: Context, member: t.Method) -> None:
    """Against the signature that the engine holds it to."""
    function = member.function
    inherited = context.layout.own.inherited.get(function)
    if inherited is None:
        return
    found = inherited.methods[0]
    signature, what = found.signature, f"`{lisp_spelling(member.name)}` of `{title(found.owner)}`"
    if signature.static != member.static:
        message = f"this overrides {what}, which is {'static' if signature.static else 'not static'}"
        hint = "a module's functions are static methods of its main class" if signature.source else None
        raise CompileError("bad-override", message, member.span, hint)
    own = context.layout.own.signature_of(function)
    pairs = [(*pair, False) for pair in zip(own.parameter_types, signature.parameter_types, strict=False)]
    for mine, theirs, is_result in (*pairs, (own.type, inherited.result, True)):
        given, wanted = (read_type(text, context.hierarchy.type_named) for text in (mine, theirs))
        if given and wanted and not _may_stand_for(context, given, wanted, is_result):
            names = ["Any" if each == DYNAMIC else title(each) for each in (wanted, given)]
            message = f"this overrides {what}, which has `{names[0]}` in place of `{names[1]}`"
            raise CompileError("bad-override", message, member.span, "use the same type, or none")


def _may_stand_for(context: Context, own: StaticType, inherited: StaticType, is_result: bool) -> bool:
    """Godot 4 lets an override take a wider class, and give a narrower one."""
    if own == inherited or (context.api.major == 3 and DYNAMIC in (own, inherited)):
        return True
    narrow, wide = (own, inherited) if is_result else (inherited, own)
    if DYNAMIC in (narrow, wide):
        return wide == DYNAMIC and narrow != VOID
    if type(own) is type(inherited) and isinstance(own, (Collection, Enum)):
        return Enum(None) in (own, inherited)
    narrow_class, wide_class = plain(narrow), plain(wide)
    if narrow_class == wide_class or narrow_class is None or wide_class is None:
        return True
    if (
        context.api.major == 3
        or VOID in (own, inherited)
        or context.is_primitive(own)
        or context.is_primitive(inherited)
    ):
        return False
    return context.hierarchy.may_extend(narrow_class, wide_class)
