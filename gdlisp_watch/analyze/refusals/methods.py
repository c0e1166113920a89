"""Calls of methods: on objects, on classes, and on the parent."""

from __future__ import annotations

from collections.abc import Sequence

from gdlisp_watch.analyze.classes.hierarchy import Member, ScriptClass
from gdlisp_watch.analyze.classes.naming import method_identifier
from gdlisp_watch.analyze.refusals.certainty import parser_sees
from gdlisp_watch.analyze.refusals.fits import Fits
from gdlisp_watch.analyze.refusals.members import is_closed
from gdlisp_watch.analyze.types import DYNAMIC, Enum, Named, Type, plain, title
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.core.signatures import MemberSignature
from gdlisp_watch.syntax.diagnostics import nearest
from gdlisp_watch.syntax.spans import Span


def check_method_call(fits: Fits, node: t.CallMethod) -> None:
    owner, hidden = fits.guesses.type_of(node.owner), fits.verdicts.hidden
    if isinstance(owner, Named) and not isinstance(owner.type, Enum):
        _check_on_class(fits, node, owner.type)
        return
    type_ = plain(owner)
    member = fits.rules.method(type_, node.name) if type_ else None
    if node.arguments:
        _check_literals(fits, node, member)
    if _connects_as_in_godot_3(fits, node, member):
        hidden.add(node.owner)
    elif member is None:
        if type_ and fits.hierarchy.is_known(type_):
            _without_the_method(fits, node, type_)
    elif not member.signature.arity.accepts(len(node.arguments)):
        if fits.is_sure(node.owner):
            _report_count(fits, node, member)
        hidden.add(node.owner)
    else:
        _check_arguments(fits, node, member)
        if member.signature.static and not isinstance(node.owner, t.Self):
            fits.verdicts.quiet("static_called_on_instance")
        # Where the parser knows the class, it binds the call to the engine's method.
        if fits.api.major == 4 and fits.hierarchy.hides_engine_method(member, method_identifier(fits.api, node.name)):
            hidden.add(node.owner)
    if isinstance(owner, Named) and member and not member.signature.static and node.name not in _ENUM_METHODS:
        hidden.add(node.owner)


_ENUM_METHODS = ("keys", "values", "size", "has", "get", "find_key", "duplicate", "is_empty", "has_all", "hash")


def _check_literals(fits: Fits, node: t.CallMethod, member: Member | None) -> None:
    """The parser gives a literal its type only where it sees the parameter."""
    signal, arguments = None, node.arguments
    if node.name == "emit" and isinstance(node.owner, t.GetField):
        signal = fits.types.member_of(node.owner)
    elif node.name == "emit_signal" and isinstance(name := arguments[0], t.Literal):
        signal = fits.hierarchy.find(plain(fits.types.type_of(node.owner)), "signal", str(name.value))
        arguments = arguments[1:]
    elif node.name == "call" and (function := fits.callees.function_behind(node.owner)):
        fits.type_literals([fits.types.layout.type_text_of(each.type) for each in function.parameters], arguments)
    elif member is None and not fits.rules.is_primitive(fits.types.type_of(node.owner)):
        fits.check_unseen_place(node.name, arguments)
    if signal:
        fits.type_literals(signal.signature.parameter_types, arguments)


def _check_arguments(fits: Fits, node: t.CallMethod, member: Member) -> None:
    if member.signature.parameter_types and node.arguments:
        is_proved = fits.types.type_of(node.owner) is not None
        is_seen = not is_proved or parser_sees(fits.types, node.owner)
        fits.arguments(node.name, member.signature.parameter_types, node.arguments, fits.is_sure(node.owner), is_seen)


def _connects_as_in_godot_3(fits: Fits, node: t.CallMethod, member: Member | None) -> bool:
    """With an object and a method's name. That is an error if the receiver surely has the engine's method."""
    if fits.api.major == 3 or node.name not in ("connect", "disconnect", "is_connected") or len(node.arguments) < 3:
        return False
    if fits.types.type_of(node.arguments[2]) != "String" or (member and member.engine is None):
        return False
    name = lisp_spelling(node.name)
    message = f"on Godot 4, `{name}` takes a function value in place of an object and a method's name"
    report = fits.verdicts.error if member and fits.is_sure(node.owner) else fits.verdicts.warn
    report("godot3-name", message, node.span, f'write `(object:{name} "signal" @method)`')
    return True


def _report_count(fits: Fits, node: t.CallMethod | t.CallSuper, member: Member) -> None:
    name = lisp_spelling(node.name)
    hint = f"it is defined as `{_usage(fits, name, member, method_identifier(fits.api, node.name))}`"
    fits.count(name, member.signature.arity, len(node.arguments), node.span, hint)


def _usage(fits: Fits, head: str, member: Member, identifier: str) -> str:
    """Only the module's own methods have names for their parameters. Of others we know the types."""
    signature = member.signature
    own = fits.types.layout.own_method(member, identifier)
    types = [title(fits.hierarchy.type_named(text)) for text in signature.parameter_types]
    types += [""] * ((signature.most or signature.least) - len(types))
    words = [each.name for each in (*own.required, *own.optional)] if own else [text or DYNAMIC for text in types]
    if len(words) > signature.least:
        words.insert(signature.least, "&opt")
    if signature.most is None:
        words.append("...")
    return f"({' '.join([head, *words])})"


def _without_the_method(fits: Fits, node: t.CallMethod, owner: Type) -> None:
    """A subclass may have it, but the parser only believes that of an object other than `self`."""
    closed, is_self = is_closed(fits, node.owner, owner), isinstance(node.owner, t.Self)
    if is_self or fits.hierarchy.find_any(owner, node.name) or (closed and fits.firm.type_of(node.owner)):
        fits.verdicts.hidden.add(node.owner)


def _check_on_class(fits: Fits, node: t.CallMethod, owner: Type) -> None:
    hierarchy, hidden = fits.hierarchy, fits.verdicts.hidden
    if node.name == "new" and not fits.rules.is_primitive(owner):
        check_instantiable(fits, owner, node.span)
        constructor = check_constructor(fits, owner, f"{title(owner)}:new", node.arguments, node.span)
        # The instance is there at once, even if its constructor waits. Godot 4's parser would want an `await`.
        if constructor and constructor.signature.waits:
            hidden.add(node.owner)
        return
    member = fits.rules.method(owner, node.name)
    # A script is a resource too, and on Godot 4 the methods that it has as one win over its static functions.
    of_resource = hierarchy.find("GDScript", "function", node.name)
    if member and member.signature.static:
        if not member.signature.arity.accepts(len(node.arguments)):
            _report_count(fits, node, member)
        _check_arguments(fits, node, member)
        if of_resource and fits.api.major == 4 and isinstance(owner, ScriptClass):
            hidden.add(node.owner)
    elif member or hierarchy.is_known(owner):
        hidden.add(node.owner)
        if member and not of_resource:
            message = f"`{lisp_spelling(node.name)}` is not a static method of `{title(owner)}`"
            hint = "call it on an instance, which `new` makes, or define it as `static`"
            fits.verdicts.error("no-self", message, node.span, hint)


def check_instantiable(fits: Fits, type_: Type, span: Span) -> None:
    base = fits.api.engine_class(fits.hierarchy.base(type_) or "")
    if fits.hierarchy.is_abstract(type_):
        message = f"`{title(type_)}` is abstract, so it has no instances"
        fits.verdicts.error("type-mismatch", message, span, "make one of a class that extends it")
    elif base and not base.instantiable:
        message = f"`{base.name}` is abstract, so neither it nor a script that extends it has instances"
        fits.verdicts.error("type-mismatch", message, span, f"use one of the subclasses of `{base.name}`")


def check_constructor(fits: Fits, type_: Type | None, name: str, nodes: Sequence[t.Expr], span: Span) -> Member | None:
    """`name` is `Class:new`, `super`, or `new` for an anonymous class."""
    constructor = fits.hierarchy.find(type_, "function", "_init")
    if constructor or fits.hierarchy.is_known(type_):
        signature = constructor.signature if constructor else MemberSignature("method")
        if signature.arity.accepts(len(nodes)):
            fits.arguments(name, signature.parameter_types, nodes, is_seen=name != "new")
        else:
            usage = constructor and _usage(fits, "Parent" if name == "new" else name, constructor, "_init")
            forms = {"super": f"start `_init` with `{usage}`", "new": f"write `(new {usage} ...)`"}
            hint = forms.get(name, f"write `{usage}`") if usage else "the class has no `_init`"
            fits.count(name, signature.arity, len(nodes), span, hint)
    return constructor


def check_anonymous(fits: Fits, node: t.New) -> None:
    type_ = fits.types.layout.classes[node.definition]
    check_instantiable(fits, type_, node.span)
    check_constructor(fits, type_, "new", node.arguments, node.span)


def check_super_call(fits: Fits, node: t.CallSuper) -> None:
    parent, member = fits.types.class_of(node).parent, fits.types.member_of(node)
    if node.name == "_init":
        check_constructor(fits, parent, "super", node.arguments, node.span)
    elif member is None:
        if fits.hierarchy.is_known(parent):
            meant = nearest(node.name, fits.hierarchy.member_names(parent, "function"))
            message = f"the parent class has no method `{lisp_spelling(node.name)}`"
            hint = meant and f"did you mean `{lisp_spelling(meant)}`?"
            fits.verdicts.error("unknown-function", message, node.span, hint)
    elif member.signature.abstract:
        message = f"`{lisp_spelling(node.name)}` is abstract in the parent class, so there is nothing to call"
        fits.verdicts.error("unknown-function", message, node.span, "leave this call out")
    elif not (member.engine and member.engine.virtual):
        if not member.signature.arity.accepts(len(node.arguments)):
            _report_count(fits, node, member)
        fits.arguments(node.name, member.signature.parameter_types, node.arguments, is_seen=False)
