"""What Godot 4's parser demands of an annotation's arguments, and of the declaration that it is on."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.declared.constants import check_constant
from gdlisp_watch.analyze.classes.declared.context import Context
from gdlisp_watch.analyze.classes.script_class import ScriptClass
from gdlisp_watch.analyze.classes.storage import GROUPS
from gdlisp_watch.analyze.types import DYNAMIC, NUMBERS, Collection, Enum, StaticType, element_type, plain, title
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.core.signatures import Arity
from gdlisp_watch.syntax.diagnostics import CompileError, nearest
from gdlisp_watch.syntax.spans import Span

_ON_SCRIPTS = ("icon", "static_unload")
_ON_CLASSES = ("warning_ignore", "warning_ignore_start", *GROUPS)
_ON_METHODS = ("rpc", "warning_ignore")
_ONLY_ONCE = ("rpc", *_ON_SCRIPTS)
_ELSEWHERE = {
    "tool": "write the modifier `tool` after the main class's parent",
    "abstract": "write the modifier `abstract`",
    "warning_ignore_restore": "put `(annotate warning-ignore ...)` on the members that need it",
    **dict.fromkeys(_ON_SCRIPTS, "write it as a member of the main class"),
}
_WARNINGS = """assert_always_false assert_always_true confusable_capture_reassignment confusable_identifier
    confusable_local_declaration confusable_local_usage constant_used_as_function deprecated_keyword empty_file
    enum_variable_without_default function_used_as_property get_node_default_without_onready
    incompatible_ternary inference_on_variant inferred_declaration int_as_enum_without_cast
    int_as_enum_without_match integer_division missing_await missing_tool narrowing_conversion
    native_method_override onready_with_export property_used_as_function redundant_await redundant_static_unload
    return_value_discarded shadowed_global_identifier shadowed_variable shadowed_variable_base_class
    standalone_expression standalone_ternary static_called_on_instance unassigned_variable
    unassigned_variable_op_assign unreachable_code unreachable_pattern unsafe_call_argument unsafe_cast
    unsafe_method_access unsafe_property_access unsafe_void_return untyped_declaration unused_local_constant
    unused_parameter unused_private_class_variable unused_signal unused_variable"""
_RPC_CHOICES = (
    ("any_peer", "authority"),
    ("call_local", "call_remote"),
    ("reliable", "unreliable", "unreliable_ordered"),
)
_TAKE_FREE_TEXT = ("placeholder", "custom", "tool_button", "group", "subgroup", "category")
# By the start of what follows `export_`.
_FIELD_TYPES = {
    ("range", "exp_easing"): NUMBERS,
    ("file", "dir", "global", "placeholder"): ("String",),
    ("multiline",): ("String", "Dictionary"),
    ("enum",): ("int", "String"),
    ("flags",): NUMBERS,
    ("color_no_alpha",): ("Color",),
    ("node_path",): ("NodePath",),
    ("tool_button",): ("Callable",),
}


def check_member_annotations(context: Context, owner: ScriptClass, member: t.Field | t.Property | t.Method) -> None:
    for annotation in member.annotations:
        name = annotation.name
        if name == t.EXPORT_HINTS:
            continue
        if isinstance(member, t.Method):
            what, fits = "a method", name in _ON_METHODS
        elif isinstance(member, t.Property):
            what, fits = "a property", name.startswith("export") or name == "warning_ignore"
        elif member.static:
            what, fits = "a static field", name in (*GROUPS, "warning_ignore")
        else:
            what, fits = "a field", name.startswith("export") or name in ("onready", "warning_ignore")
        _check(context, owner, annotation, member.annotations, None if fits else what, member.span)


def check_class_annotations(context: Context, owner: ScriptClass, body: t.Class) -> None:
    is_script = owner is context.layout.script
    for annotation in body.annotations:
        fits = annotation.name in _ON_CLASSES or (is_script and annotation.name in _ON_SCRIPTS)
        what = None if fits else "a class" if is_script else "an inner class"
        with context.reporting():
            _check(context, owner, annotation, body.annotations, what, body.span)


def _check(
    context: Context,
    owner: ScriptClass,
    annotation: t.Annotation,
    beside: list[t.Annotation],
    wrong_place: str | None,
    span: Span,
) -> None:
    name, span = annotation.name, annotation.span or span
    if wrong_place:
        is_for_field = name.startswith("export") or name == "onready"
        hint = _ELSEWHERE.get(name, "it belongs inside a `defvar` that is not static" if is_for_field else None)
        raise _bad(f"`@{name}` cannot be put on {wrong_place}", span, hint)
    if name in _ONLY_ONCE and next(each for each in beside if each.name == name) is not annotation:
        raise _bad(f"`@{name}` is given twice", span, "give one all the arguments" if name == "rpc" else None)
    declared, arguments = context.api.annotations[name], annotation.arguments
    arity = Arity(declared.required, None if declared.variadic else len(declared.parameters))
    values = [check_constant(context, argument, owner) for argument in arguments]
    if not arity.accepts(len(arguments)):
        raise CompileError("argument-count", f"`@{name}` takes {arity}, but gets {len(arguments)}", span)
    for index, argument in enumerate(arguments):
        _check_argument_type(context, name, index, argument)
    words = [(value[0], node.span) for value, node in zip(values, arguments, strict=True) if value]
    _check_words(context, name, [(word, at) for word, at in words if isinstance(word, str)])


def _check_argument_type(context: Context, name: str, index: int, argument: t.Expr) -> None:
    types = context.api.annotations[name].parameters
    expected = context.hierarchy.type_named(types[min(index, len(types) - 1)])
    given = plain(context.types.type_of(argument))
    if given and given not in (("String", "StringName") if expected == "String" else (*NUMBERS, "bool")):
        what = f"argument {index + 1} of `@{lisp_spelling(name)}`"
        message = f"{what} must be of type `{title(expected)}`, but this is of type `{title(given)}`"
        raise CompileError("type-mismatch", message, argument.span)


def is_plain_hint(annotation: str, text: str) -> bool:
    """Whether an export annotation takes this text as one of its arguments."""
    name, colon, value = text.partition(":")
    if annotation == "export_flags" and colon and not (name and value.isdecimal() and 0 < int(value[:11]) < 2**32):
        return False
    return bool(text) and "," not in text


def _check_words(context: Context, name: str, words: list[tuple[str, Span]]) -> None:
    api, expander = context.api, context.expander
    for index, (word, span) in enumerate(words):
        if name == "rpc":
            _check_word(name, word, [each for choice in _RPC_CHOICES for each in choice], span)
            rivals = next(choice for choice in _RPC_CHOICES if word in choice)
            if any(earlier in rivals for earlier, _ in words[:index]):
                raise _bad(f"`@rpc` takes only one of {', '.join(rivals)}", span)
        elif name.startswith("warning_ignore") and expander.options.target.minor <= api.version[1]:
            _check_word(name, word.lower(), _WARNINGS.split(), span)
        elif name == "export_node_path" and not expander.recorder.project_global(word):
            _check_word(name, word, [each for each in api.class_names if api.inherits(each, "Node")], span)
        elif name.startswith("export") and not name.endswith(_TAKE_FREE_TEXT) and not is_plain_hint(name, word):
            hint = "each argument is one text that is not empty and has no comma; a flag's value is from 1 to 2^32-1"
            raise _bad(f"`@{name}` cannot take this text", span, hint)


def _check_word(annotation: str, word: str, known: list[str], span: Span) -> None:
    if word not in known:
        hint = f"it takes {', '.join(known)}" if len(known) < 10 else None
        if meant := nearest(word, known):
            hint = f'did you mean `"{meant}"`?'
        raise _bad(f"`@{annotation}` does not know {word[:40]!r}", span, hint)


def check_field_type(context: Context, annotation: str, type_: StaticType | None, span: Span) -> None:
    """`type_` is the declared type, or else that of the first value. An array's annotation is for its elements."""
    if annotation == "export_tool_button" and not context.is_tool:
        raise _bad("only a class that runs in the editor can have a tool button", span, "add `tool` to the class")
    kind = annotation.removeprefix("export_")
    wanted = next((types for starts, types in _FIELD_TYPES.items() if kind.startswith(starts)), ())
    part = type_.elements[0] if isinstance(type_, Collection) else type_
    part = element_type(part) if isinstance(part, str) and part.startswith("Packed") else part
    if wanted and part not in (None, DYNAMIC, "null", *wanted):
        expected = " or ".join(f"`{title(each)}`" for each in wanted)
        actual = "an enum" if isinstance(part, Enum) else f"of type `{title(type_)}`"
        raise _bad(f"`@{annotation}` needs a field of type {expected}, but this one is {actual}", span)


def _bad(message: str, span: Span, hint: str | None = None) -> CompileError:
    return CompileError("bad-annotation", message, span, hint)
