"""What may stand where a type is wanted."""

from __future__ import annotations

from dataclasses import replace

from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.core.signatures import MemberSignature
from gdlisp_watch.engine.api import EngineApi
from gdlisp_watch.expand.advice.habits import type_spelling
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.engine_names import EngineCallee
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.expand.modifiers import is_word, operand_of, require_godot_4
from gdlisp_watch.expand.nodes import is_failed
from gdlisp_watch.expand.scope import Scope, is_unnamed_enum
from gdlisp_watch.expand.shapes import AlreadyReported, new_name
from gdlisp_watch.syntax.diagnostics import CompileError, nearest
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.printer import brief, show
from gdlisp_watch.syntax.spans import Span

_COLLECTIONS = {"Array": "`(Array Type)`", "Dictionary": "`(Dictionary KeyType ValueType)`"}
_SCRIPTS = (".gd", ".cs")
_VARIANT_ENUMS = ("Variant:Type", "Variant:Operator")
_KINDS: dict[object, str] = {"defenum": "enum", t.InnerEnum: "enum", "defclass": "class", t.InnerClass: "class"}
_MOST_ALIASES = 100
_ZEROS: dict[str, bool | int | float | str] = {"bool": False, "int": 0, "float": 0.0, "String": ""}


def type_hint(expander: Context, form: Form) -> t.Expr | None:
    """None for a type that GDScript cannot declare, such as `Number`."""
    form = _without_macros(expander, form)
    if type(form) is ListForm and is_collection(expander, form):
        return _collection(expander, form)
    if is_word(expander, form, "Void", Scope()):
        hint = "write `(returns Void)`; a value that can be anything is `Any`"
        raise CompileError("not-a-type", "`Void` can only be the result of a function", form.span, hint)
    if (
        type(form) is ListForm
        and (name := show(form)) in _VARIANT_ENUMS
        and is_word(expander, form.items[1], "Variant", Scope())
    ):
        return t.GetField(form.span, t.EngineValue(form.span, "type", "Variant"), name.partition(":")[2])
    value = class_value(expander, form)
    kind = expander.kind_of(value)
    if isinstance(value, t.EngineValue):
        if kind == "enum":
            return value if value.name in expander.api.global_enum_names else t.EngineValue(form.span, "type", "int")
        if kind == "singleton" and expander.api.major == 4 and value.name in expander.api.class_names:
            return t.EngineValue(form.span, "class", value.name)
        if kind == "singleton" or value.name == "null":
            return None
    if isinstance(value, t.Global) and value.name.module == t.LIBRARY and kind == "lazy":
        if value.name.name == "Any":
            return t.AnyType(form.span)
        return t.EngineValue(form.span, "type", "Callable") if value.name.name == "Function" else None
    if kind in ("type", "enum") or is_class(expander, value) or _is_engine_enum(expander, value, form):
        return value
    if is_failed(value):
        return None
    default = "; a parameter with a default comes after `&opt`" if type(value) is t.Literal else ""
    hint = f"write a type such as `Int`, `Node2D` or `(Array Int)`{default}"
    raise CompileError("not-a-type", f"`{brief(form)}` is not a type", form.span, hint)


def declarable_type(expander: Context, form: Form) -> t.Expr:
    """For a place where leaving the type out would change what the code does."""
    failures = expander.failures
    found = type_hint(expander, form)
    if expander.failures > failures:
        raise AlreadyReported
    if found is None:
        hint = "write `Any`, a class, or a type such as `Int`; `instance?` tests for the others"
        raise CompileError("not-a-type", f"GDScript has no type `{brief(form)}`", form.span, hint)
    return found


def result_hint(expander: Context, form: Form) -> t.Expr | None:
    written = _without_macros(expander, operand_of(form, "`(returns Type)`"))
    return t.VoidType(written.span) if is_word(expander, written, "Void", Scope()) else type_hint(expander, written)


def typed_variable(expander: Context, form: Form, expected: str) -> t.Variable:
    """From `name` or `(name Type)`."""
    if type(form) is not ListForm or len(form.items) != 2 or form.tail or head_name(form) in ("quote", "unquote"):
        return t.Variable(new_name(form, expected).name, span=form.span)
    variable = t.Variable(new_name(form.items[0], expected).name, span=form.items[0].span)
    with expander.recovering():
        variable.type = type_hint(expander, form.items[1])
    return variable


def is_typed(expander: Context, form: ListForm) -> bool:
    """Whether it is meant as `(name Type)`, and not as the `(name value)` that other Lisps have in that place."""
    if len(form.items) != 2:
        return False
    written = form.items[1]
    if type(written) is Symbol and written.name != "self" and expander.find_value(written, Scope()) is not None:
        return True
    return type_spelling(brief(written)).lstrip("@(")[:1].isupper() or names_a_type(expander, written, Scope())


def zero_of(expander: Context, type_: t.Expr | None, span: Span) -> t.Expr:
    """What a variable of a type holds until it is given a value."""
    if isinstance(type_, t.CollectionType) or (isinstance(type_, t.EngineValue) and type_.kind == "type"):
        if type_.name in _COLLECTIONS:
            return (t.MakeArray if type_.name == "Array" else t.MakeDict)(span, [])
        if type_.name in _ZEROS:
            return t.Literal(span, _ZEROS[type_.name])
        if type_.name in expander.api.type_names:
            return t.CallEngine(span, type_.name, [])
    return t.Literal(span, 0 if type_ and _kind_of(expander, type_) == "enum" else None)


def names_a_type(expander: Context, form: Form, scope: Scope) -> bool:
    """Whether the form is surely a type. It reports nothing, and runs no macro."""
    if type(form) is ListForm and is_collection(expander, form):
        return len(form.items) > 1 and all(names_a_type(expander, part, scope) for part in form.items[1:])
    with expander.collecting({}):
        value = None if is_symbol(form, "self") else _peek(expander, form, scope)
    if isinstance(value, t.Global) and value.name.module == t.LIBRARY:
        return True
    return value is not None and _kind_of(expander, value) in ("type", "enum", "class")


def _peek(expander: Context, form: Form, scope: Scope) -> t.Expr | None:
    """The value of a name, or of a member of one."""
    if type(form) is ListForm and head_name(form) == "access-slot" and len(form.items) == 3:
        owner, name = _peek(expander, form.items[1], scope), form.items[2]
        return t.GetField(form.span, owner, normalize(name.name)) if owner and type(name) is Symbol else None
    if is_symbol(form, "self"):
        enclosing = expander.enclosing_class
        return enclosing.reference(expander.path, form.span) if enclosing and enclosing.path else None
    value = expander.find_value(form, scope) if type(form) is Symbol else None
    return value if isinstance(value, t.Expr) else None


def _kind_of(expander: Context, value: t.Expr) -> str:
    """Also of a member of a class, where that is known before the analysis."""
    if not isinstance(value, t.GetField):
        return "class" if is_class(expander, value) else expander.kind_of(value)
    owner, api = value.owner, expander.api
    if isinstance(owner, t.EngineValue):
        return "enum" if value.name in _engine_enums(api, owner.name) else ""
    for enclosing in expander.enclosing_class.outward() if expander.enclosing_class else ():
        if enclosing.is_named_by(expander.path, owner) and (written := enclosing.written(value.name)):
            return "" if is_unnamed_enum(written) else _KINDS.get(head_name(written), "")
    if not isinstance(owner, t.Global) or expander.kind_of(owner) != "class" or owner.name.module == t.LIBRARY:
        return ""
    if owner.name.module != expander.path:
        name = expander.signature("value", owner.name).identifier
        fact = expander.recorder.fact(owner.name.module, f"member:{name}:value:{value.name}")
        return MemberSignature(*fact).kind if fact else ""
    definition = expander.names.own["value", owner.name.name].definition
    members = definition.body.members if isinstance(definition, d.ClassDefinition) else []
    return next((_KINDS.get(type(member), "") for member in members if member.name == value.name), "")


def _engine_enums(api: EngineApi, owner: str) -> list[str]:
    if owner == "Variant":
        return ["Type", "Operator"]
    return [name for each in api.owners(api.singletons.get(owner, owner)) for name in each.enums]


def class_value(expander: Context, form: Form, scope: Scope | None = None) -> t.Expr:
    """The value of a form that is meant to name a class or an enum, with any constant that stands for one replaced."""
    scope = scope or Scope()
    if type(form) is ListForm and head_name(form) == "access-slot" and len(form.items) == 3 and not form.tail:
        _, written, name = form.items
        owner = expander.enclosing_class
        if not is_symbol(written, "self"):
            holder = class_value(expander, written, scope)
            if is_failed(holder):
                return holder
            return _member_type(expander, holder, name, form)
        if owner and owner.path:
            return _member_type(expander, owner.reference(expander.path, written.span), name, form)
    if type(form) is Symbol and (inner := _inner_type(expander, form, scope)):
        return inner
    value = expander.expression(form, scope)
    if isinstance(value, t.RawName) and type(form) is Symbol:
        autoload = expander.recorder.project_global(value.name)
        if autoload and autoload.path.lower().endswith((".gd", ".lisp")):
            return t.Resource(form.span, script_of(autoload.path), preloaded=False)
    return _without_aliases(expander, value, form)


def is_class(expander: Context, value: t.Expr) -> bool:
    """A member of a script's class may be an inner class or an enum, which only the analysis can tell."""
    if isinstance(value, t.GetField):
        return not isinstance(value.owner, t.EngineValue) and is_class(expander, value.owner)
    return expander.kind_of(value) == "class" or (
        isinstance(value, t.Resource) and value.path.lower().endswith(_SCRIPTS)
    )


def _without_macros(expander: Context, form: Form) -> Form:
    while head_name(form) not in SPECIAL_FORMS.entries and (expansion := expander.expand_macro_call(form, Scope())):
        form = expansion
    return form


def _without_aliases(expander: Context, value: t.Expr, form: Form) -> t.Expr:
    for _ in range(_MOST_ALIASES):
        if not isinstance(value, t.Global) or expander.kind_of(value) != "constant":
            break
        if value.name.module == expander.path and not expander.names.own["value", value.name.name].defined:
            hint = "move the constant above this use"
            raise CompileError("defined-too-late", f"`{brief(form)}` is not defined yet", form.span, hint)
        definition = expander.macros.value(value.name)
        value = definition.value if isinstance(definition, d.ConstantDefinition) else value
    return t.Resource(form.span, value.path, value.preloaded) if isinstance(value, t.Resource) else value


def _inner_type(expander: Context, name: Symbol, scope: Scope) -> t.Expr | None:
    """An enum or a class inside one of the classes around, if the name means nothing else."""
    owner = expander.enclosing_class
    while owner and not (owner.path and owner.defines(("defenum", "defclass", "defconst"), name.name)):
        owner = owner.outer
    if owner is None or expander.find_value(name, scope) is not None:
        return None
    return _member_type(expander, owner.reference(expander.path, name.span), name, name)


def _member_type(expander: Context, holder: t.Expr, written: Form, whole: Form) -> t.Expr:
    """A constant of a class around may stand for a class."""
    name, owner = expander.member_name(written), expander.enclosing_class
    while owner and not owner.is_named_by(expander.path, holder):
        owner = owner.outer
    for member in owner.members if owner else ():
        if isinstance(member, t.ClassConstant) and member.name == name:
            return replace(_without_aliases(expander, member.value, whole), span=whole.span)
    return t.GetField(whole.span, holder, name, name_span=written.span)


def is_collection(expander: Context, form: Form) -> bool:
    head = head_name(form) or ""
    return head in _COLLECTIONS and isinstance(expander.find_function(Symbol(head, form.span), Scope()), EngineCallee)


def _collection(expander: Context, form: ListForm) -> t.Expr:
    is_array = head_name(form) == "Array"
    if form.tail or len(form.items) != (2 if is_array else 3):
        hint = f"write {_COLLECTIONS[head_name(form) or '']}"
        raise CompileError("not-a-type", f"`{brief(form)}` is not a type", form.span, hint)
    elements = [declarable_type(expander, part) for part in form.items[1:]]
    for element in elements:
        if isinstance(element, t.CollectionType):
            message = "GDScript has no typed collection inside another"
            raise CompileError("not-a-type", message, element.span, f"write `{element.name}`")
    if all(isinstance(element, t.AnyType) for element in elements):
        return t.EngineValue(form.span, "type", "Array" if is_array else "Dictionary")
    return t.CollectionType(form.span, "Array" if is_array else "Dictionary", elements)


def _is_engine_enum(expander: Context, value: t.Expr, form: Form) -> bool:
    if not isinstance(value, t.GetField) or not isinstance(value.owner, t.EngineValue):
        return False
    enums = _engine_enums(expander.api, value.owner.name)
    if value.name not in enums and (meant := nearest(value.name, enums)):
        message = f"`{brief(form)}` is not a type"
        raise CompileError("not-a-type", message, value.name_span or form.span, f"did you mean `{meant}`?")
    return value.name in enums


def warn_of_type_as_value(expander: Context, form: ListForm, scope: Scope) -> None:
    """For a call of `Array`, which is a constructor wherever a value stands."""
    if names_a_type(expander, form, scope):
        hint = f"a field's type is `(type {brief(form)})`, and a local's clause is `((name {brief(form)}) value)`"
        expander.warn("misplaced-type", f"`{brief(form)}` is a type, but a value belongs here", form.span, hint)


def collection_test(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    """`(instance? value (Array Type))`."""
    require_godot_4(expander, "typed arrays or dictionaries to test for", form.items[2].span, "test for the plain type")
    value, type_ = expander.expression(form.items[1], scope), declarable_type(expander, form.items[2])
    if isinstance(type_, t.CollectionType):
        return t.IsInstance(form.span, value, type_)
    return expander.call_library(form.span, "instance?", [value, type_])


@BUILT_IN_MACROS.define("(type-id value)")
def _type_id(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return t.CallEngine(form.span, "typeof", expander.expressions(form.items[1:], scope))


@BUILT_IN_MACROS.define("(as value Type)")
def _cast(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    _, value, type_ = form.items
    if (
        type(type_) is Symbol
        and isinstance(scope.find_value(type_.name), t.Variable)
        and not names_a_type(expander, type_, Scope())
    ):
        hint = "write `(as value Type)`; `instance?` takes a type that a variable holds"
        raise CompileError("not-a-type", f"`{type_.name}` is a variable, and not a type", type_.span, hint)
    return t.Cast(form.span, expander.expression(value, scope), declarable_type(expander, type_))
