"""Calls of methods: on objects, on classes, and on the parent."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.hierarchy import Member
from gdlisp_watch.analyze.classes.naming import engine_names, method_identifier
from gdlisp_watch.analyze.types import title
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.core.signatures import MemberSignature
from gdlisp_watch.gdscript.code import (
    DYNAMIC,
    NULL,
    VOID,
    Code,
    Effect,
    Line,
    Sure,
    Type,
    array,
    call,
    enum_of,
    literal,
    most_effect,
)
from gdlisp_watch.gdscript.expressions.calls import Invocation, in_receiver_order, invokes
from gdlisp_watch.gdscript.expressions.references import owner_value, this
from gdlisp_watch.gdscript.frame import DISCARD, Destination, Frame
from gdlisp_watch.syntax.diagnostics import nearest
from gdlisp_watch.syntax.spans import Span


@invokes(t.CallMethod)
def _call_method(frame: Frame, node: t.CallMethod, destination: Destination) -> Invocation:
    unit = frame.unit
    owner, arguments = in_receiver_order(frame, owner_value(frame, node.owner), node.owner, node.arguments)
    name = method_identifier(unit.api, node.name)
    if owner.meta:
        if invocation := _call_on_class(frame, node, owner, arguments):
            return invocation
        owner = unit.checks.erase(frame.value(node.owner) if isinstance(node.owner, t.EngineValue) else owner)
    type_ = owner.type if owner.type != DYNAMIC else None
    member = unit.hierarchy.find(type_, "function", name) if type_ else None
    is_outdated = _connects_as_in_godot_3(frame, node, owner, member, arguments)
    if is_outdated or (member and not _accepts(frame, node, member, owner.sure == Sure.HARD)):
        owner, member = unit.checks.erase(owner), None
    elif type_ and not member:
        owner = _without_the_method(frame, node, owner, type_)
    if name == "emit_signal" and owner.text == "self" and arguments and arguments[0].value:
        frame.owner.emitted_signals.add(str(arguments[0].value[0]))
    if member and (owner.sure or _keeps_its_type(frame, node.owner, owner)):
        return _call_known(frame, node, owner, member, arguments)
    return _call_unknown(frame, node, owner, member, arguments, destination)


def _connects_as_in_godot_3(
    frame: Frame, node: t.CallMethod, owner: Code, member: Member | None, arguments: list[Code]
) -> bool:
    """With an object and a method's name. That is an error if the receiver surely has the engine's method."""
    if frame.unit.api.major == 3 or node.name not in ("connect", "disconnect", "is_connected") or len(arguments) < 3:
        return False
    if arguments[2].known_type != "String" or (member and member.engine is None):
        return False
    name = lisp_spelling(node.name)
    message = f"on Godot 4, `{name}` takes a function value in place of an object and a method's name"
    hint = f'write `(object:{name} "signal" @method)`'
    is_sure = member is not None and owner.sure == Sure.HARD
    report = frame.unit.error if is_sure else frame.unit.warn
    report("godot3-name", message, node.span, hint)
    return True


def _accepts(frame: Frame, node: t.CallMethod | t.CallSuper, member: Member, is_sure: bool) -> bool:
    if member.signature.arity.accepts(len(node.arguments)):
        return True
    if is_sure:
        name = lisp_spelling(node.name)
        hint = f"it is defined as `{_usage(frame, name, member, method_identifier(frame.unit.api, node.name))}`"
        frame.unit.checks.count(name, member.signature.arity, len(node.arguments), node.span, hint)
    return False


def _usage(frame: Frame, head: str, member: Member, identifier: str) -> str:
    """Only the module's own methods have names for their parameters. Of others we know the types."""
    signature = member.signature
    own = frame.unit.layout.own_method(member, identifier)
    types = [title(frame.unit.hierarchy.type_named(text)) for text in signature.parameter_types]
    types += [""] * ((signature.most or signature.least) - len(types))
    words = [each.name for each in own.required] if own else [text or DYNAMIC for text in types]
    if len(words) > signature.least:
        words.insert(signature.least, "&opt")
    if signature.most is None:
        words.append("...")
    return f"({' '.join([head, *words])})"


def _without_the_method(frame: Frame, node: t.CallMethod, owner: Code, type_: Type) -> Code:
    """A subclass may have it, but the parser only believes that of an object other than `self`."""
    unit = frame.unit
    is_closed = unit.checks.is_closed(owner)
    if unit.hierarchy.base(type_) is None:
        return owner
    is_suspect = is_closed or owner.text == "self" or unit.checks.successor_hint(type_, "function", node.name)
    if owner.sure == Sure.HARD and is_suspect:
        unit.checks.unknown_member(type_, "function", node.name, node.span, always=is_closed)
    is_refused = is_closed or owner.text == "self" or unit.hierarchy.find_any(type_, node.name)
    return unit.checks.erase(owner) if is_refused else owner


def _keeps_its_type(frame: Frame, node: t.Expr, owner: Code) -> bool:
    """A field that starts as an array or the like, and that the module never assigns."""
    unit = frame.unit
    is_field = isinstance(node, t.GetField) and node.name not in unit.analysis.assigned_fields and owner.is_own_field
    return is_field and unit.checks.is_primitive(owner.type)


def _call_known(frame: Frame, node: t.CallMethod, owner: Code, member: Member, arguments: list[Code]) -> Invocation:
    unit, signature = frame.unit, member.signature
    name = method_identifier(unit.api, node.name)
    _check_arguments(frame, node, signature, arguments, owner.sure)
    if unit.api.major == 4 and not owner.meta and unit.hierarchy.hides_engine_method(member, name):
        # Where the parser knows the class, it binds the call to the engine's method.
        owner = unit.checks.erase(owner)._replace(sure=Sure.KNOWN, type=owner.type)
    is_bare = owner.text == "self" and name not in engine_names(unit.api)
    if signature.static and not owner.meta and not is_bare:
        unit.ignore("static_called_on_instance")
    text = name if is_bare else f"{owner.receiver}.{name}"
    code = call(text, arguments, unit.hierarchy.type_named(signature.type), owner.sure)
    if member.engine and member.engine.virtual:
        code = code._replace(type=code.type if code.type == VOID else None)
    elif code.type != VOID and _has_pure_methods(frame, owner.type):
        code = code._replace(effect=most_effect((owner, *arguments), Effect.READS))
    code = code._replace(enum=enum_of(signature.type))
    if isinstance(member.owner, str):
        return Invocation(code)
    overrides = [] if signature.static else _own_methods(frame, name, owner.type)
    own = unit.layout.own_method(member, name)
    may_wait = not unit.analysis.waiting.isdisjoint(overrides)
    targets = [*overrides, own] if own else overrides
    return Invocation(code, signature.waits, may_wait, targets, lisp_spelling(node.name))


def _has_pure_methods(frame: Frame, type_: Type | None) -> bool:
    has_effects = str(type_).endswith(("Array", "Dictionary", "Callable", "Signal"))
    return frame.unit.checks.is_primitive(type_) and not has_effects


def _check_arguments(
    frame: Frame, node: t.CallMethod | t.CallSuper, signature: MemberSignature, arguments: list[Code], sure: Sure
) -> None:
    if signature.parameter_types:
        if sure != Sure.HARD:
            arguments[:] = [code._replace(sure=min(code.sure, Sure.KNOWN)) for code in arguments]
        frame.unit.checks.arguments(lisp_spelling(node.name), signature.parameter_types, arguments, node.arguments)


def _own_methods(frame: Frame, name: str, type_: Type | None = None) -> list[t.Lambda]:
    """The module's methods of this name that an object of that class, or of any, could have."""
    layout = frame.unit.layout
    return [
        layout.methods[each, name]
        for each in layout.classes_with_method.get(name, ())
        if type_ is None or type_ in layout.hierarchy.lineage(each)
    ]


def _call_unknown(
    frame: Frame, node: t.CallMethod, owner: Code, guess: Member | None, arguments: list[Code], destination: Destination
) -> Invocation:
    """`guess` is the method of the type that the receiver had at first."""
    unit, api = frame.unit, frame.unit.api
    name = method_identifier(api, node.name)
    type_: Type | None = None
    if guess:
        _check_arguments(frame, node, guess.signature, arguments, Sure.GUESS)
        type_ = unit.hierarchy.type_named(guess.signature.type)
    if owner.type == DYNAMIC:
        type_ = DYNAMIC
    code = call(f"{owner.receiver}.{name}", arguments, type_ if type_ != VOID else None, Sure.GUESS)
    if name == "free" and not arguments:
        return Invocation(code._replace(type=VOID))
    if api.major == 3:
        return Invocation(code)
    if destination.kind != "discard":
        # Using the value of a void method is an error, which these two ways to call it avoid.
        if name in api.void_type_methods or (name in api.void_class_methods and name in api.type_methods):
            code = call(f"{call('Callable.create', [owner, literal(name)]).text}.call", arguments, DYNAMIC)
        elif name in api.void_class_methods or type_ == VOID or (guess and guess.signature.waits):
            code = call(f"{owner.receiver}.call", [literal(name), *arguments], DYNAMIC)
        elif destination.is_result and _is_unseen_autoload(frame, node.owner, owner):
            # The parser would reject a plain call of a method that waits. This one gives what `await` takes.
            return Invocation(call(f"{owner.text}.callv", [literal(name), array(arguments)], DYNAMIC))
    if not destination.is_result:
        return Invocation(code)
    candidates = _own_methods(frame, name)
    may_wait = not unit.analysis.waiting.isdisjoint(candidates) or _waits_in_an_import(frame, name)
    return Invocation(code, may_wait=may_wait, targets=candidates)


def _waits_in_an_import(frame: Frame, method: str) -> bool:
    recorder = frame.unit.expander.recorder
    return any(recorder.fact(path, f"waits:{method}") for path in recorder.imports)


def _is_unseen_autoload(frame: Frame, node: t.Expr, owner: Code) -> bool:
    """One that is a module which this one does not import."""
    found = frame.unit.expander.recorder.project_global(node.name) if isinstance(node, t.RawName) else None
    return found is not None and owner.type is None


def _call_on_class(frame: Frame, node: t.CallMethod, owner: Code, arguments: list[Code]) -> Invocation | None:
    """None for a method of the class as an object, or of no one."""
    unit, meta = frame.unit, owner.meta
    assert meta is not None
    if node.name == "new" and not unit.checks.is_primitive(meta):
        unit.checks.instantiable(meta, node.span)
        check_constructor(frame, meta, f"{title(meta)}:new", arguments, node.arguments, node.span)
        if (meta, unit.api.major) == ("Object", 3):
            return Invocation(call("ClassDB.instance", [literal("Object")], DYNAMIC))
        return Invocation(unit.checks.construction(owner, meta, arguments))
    name = method_identifier(unit.api, node.name)
    member = unit.hierarchy.find(meta, "function", name)
    if member and member.signature.static:
        _accepts(frame, node, member, is_sure=True)
        return _call_known(frame, node, owner, member, arguments)
    if unit.hierarchy.base(meta) is None:
        return Invocation(call(f"{owner.receiver}.{name}", arguments))
    if unit.hierarchy.find("GDScript", "function", name):
        return None
    if member:
        message = f"`{lisp_spelling(node.name)}` is not a static method of `{title(meta)}`"
        unit.error("no-self", message, node.span, "call it on an instance, which `new` makes, or define it as `static`")
    else:
        unit.checks.unknown_member(meta, "function", name, node.span, always=True)
    return None


def check_constructor(
    frame: Frame, type_: Type | None, name: str, arguments: list[Code], nodes: list[t.Expr], span: Span
) -> None:
    hierarchy = frame.unit.hierarchy
    constructor = hierarchy.find(type_, "function", "_init")
    if constructor or hierarchy.base(type_):
        signature = constructor.signature if constructor else MemberSignature("method")
        if signature.arity.accepts(len(arguments)):
            frame.unit.checks.arguments(name, signature.parameter_types, arguments, nodes)
            return
        usage = constructor and _usage(frame, "Parent" if name == "new" else name, constructor, "_init")
        forms = {"super": f"start `_init` with `{usage}`", "new": f"write `(new {usage} ...)`"}
        hint = forms.get(name, f"write `{usage}`") if usage else "the class has no `_init`"
        frame.unit.checks.count(name, signature.arity, len(arguments), span, hint)


@invokes(t.CallSuper)
def _call_super(frame: Frame, node: t.CallSuper, _: Destination) -> Invocation:
    unit, parent = frame.unit, frame.owner.type.parent
    name = method_identifier(unit.api, node.name)
    member = unit.hierarchy.find(parent, "function", name)
    if member is None and unit.hierarchy.base(parent):
        meant = nearest(name, unit.hierarchy.member_names(parent, "function"))
        message = f"the parent class has no method `{lisp_spelling(node.name)}`"
        unit.error("unknown-function", message, node.span, meant and f"did you mean `{lisp_spelling(meant)}`?")
    if member and member.engine and member.engine.virtual:
        # The engine only calls it, and has none of its own.
        for argument in node.arguments:
            frame.put(argument, DISCARD)
        return Invocation(NULL)
    arguments = frame.values(node.arguments)
    signature = member.signature if member else MemberSignature("method", most=None)
    if member:
        _accepts(frame, node, member, is_sure=True)
    _check_arguments(frame, node, signature, arguments, Sure.HARD)
    type_ = unit.hierarchy.type_named(signature.type)
    own = unit.layout.own_method(member, name) if member else None
    text = unit.engine.super_prefix + name
    if not frame.is_method:
        text = f"{this(frame, node).text}.{_super_proxy(frame, text, len(arguments), signature, node.span)}"
    return Invocation(call(text, arguments, type_), signature.waits, False, [own] if own else [], lisp_spelling(name))


def _super_proxy(frame: Frame, target: str, count: int, signature: MemberSignature, span: Span) -> str:
    """Only a method can call its parent's, so a closure calls one that does."""
    owner = frame.owner
    if (target, count) not in owner.super_proxies:
        name = owner.super_proxies[target, count] = frame.unit.helper_names.private("super_" + target.partition(".")[2])
        parameters = ", ".join(f"__{number}" for number in range(count))
        prefix = ("" if signature.type == VOID else "return ") + ("await " if signature.waits else "")
        owner.helpers.append(
            [Line(f"func {name}({parameters}):", span), [Line(f"{prefix}{target}({parameters})", span)]]
        )
    return owner.super_proxies[target, count]
