"""Godot 4's annotations, and what its parser demands of their arguments and of the member that they are on."""

from __future__ import annotations

from gdlisp_watch.analyze.types import NUMBERS, title
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.signatures import Arity
from gdlisp_watch.gdscript.code import DYNAMIC, Code, Type, call
from gdlisp_watch.gdscript.declarations.constants import checked_constant
from gdlisp_watch.gdscript.unit import Home, Unit
from gdlisp_watch.syntax.diagnostics import CompileError, nearest
from gdlisp_watch.syntax.spans import Span

GROUPS = ("export_group", "export_subgroup", "export_category")
_ON_METHODS = ("rpc", "warning_ignore")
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
    ("flags",): ("int",),
    ("color_no_alpha",): ("Color",),
    ("node_path",): ("NodePath",),
    ("tool_button",): ("Callable",),
}


def annotation_text(unit: Unit, home: Home, annotation: t.Annotation, member: t.Member) -> str:
    name, span = annotation.name, member.span
    fits_field = name.startswith("export") or name in ("onready", "warning_ignore")
    if not (name in _ON_METHODS if isinstance(member, t.Method) else fits_field):
        what = "a method" if isinstance(member, t.Method) else "a field"
        raise _bad(f"`@{name}` cannot be put on {what}", span)
    if isinstance(member, t.Method) and name == "rpc" and [each.name for each in member.annotations].count(name) > 1:
        raise _bad("a method can have only one `@rpc`", span, "give one all the arguments")
    declared = unit.api.annotations[name]
    arguments: list[Code] = [checked_constant(unit, home, argument) for argument in annotation.arguments]
    arity = Arity(declared.required, None if declared.variadic else len(declared.parameters))
    if unit.checks.count("@" + name, arity, len(arguments), span):
        types = [*declared.parameters, *declared.parameters[-1:] * len(arguments)]
        unit.checks.arguments("@" + name, types, arguments, annotation.arguments)
        _check_arguments(unit, annotation, arguments)
    return "@" + (call(name, arguments).text if arguments else name)


def is_plain_hint(annotation: str, text: str) -> bool:
    """Whether an export annotation takes this text as one of its arguments."""
    name, colon, value = text.partition(":")
    if annotation == "export_flags" and colon and not (name and value.isdecimal() and 0 < int(value[:11]) < 2**32):
        return False
    return bool(text) and "," not in text


def _check_arguments(unit: Unit, annotation: t.Annotation, codes: list[Code]) -> None:
    name = annotation.name
    words = [
        (code.value[0], node.span)
        for code, node in zip(codes, annotation.arguments, strict=True)
        if code.value and isinstance(code.value[0], str)
    ]
    for index, (word, span) in enumerate(words):
        if name == "rpc":
            _check_word(name, word, [each for choice in _RPC_CHOICES for each in choice], span)
            rivals = next(choice for choice in _RPC_CHOICES if word in choice)
            if any(earlier in rivals for earlier, _ in words[:index]):
                raise _bad(f"`@rpc` takes only one of {', '.join(rivals)}", span)
        elif name == "warning_ignore" and unit.expander.options.target.minor <= unit.api.version[1]:
            _check_word(name, word.lower(), _WARNINGS.split(), span)
        elif name == "export_node_path" and not unit.expander.recorder.project_global(word):
            _check_word(name, word, [each for each in unit.api.class_names if unit.api.inherits(each, "Node")], span)
        elif name.startswith("export") and not name.endswith(_TAKE_FREE_TEXT) and not is_plain_hint(name, word):
            hint = "each argument is one text that is not empty and has no comma; a flag's value is from 1 to 2^32-1"
            raise _bad(f"`@{name}` cannot take this text", span, hint)


def _check_word(annotation: str, word: str, known: list[str], span: Span) -> None:
    if word not in known:
        hint = f"it takes {', '.join(known)}" if len(known) < 10 else None
        if meant := nearest(word, known):
            hint = f'did you mean `"{meant}"`?'
        raise _bad(f"`@{annotation}` does not know {word[:40]!r}", span, hint)


def check_field_type(unit: Unit, annotation: str, type_: Type | None, span: Span) -> None:
    """`type_` is the declared type, or else that of the first value."""
    main = unit.layout.main
    if annotation == "export_tool_button" and not (main and main.tool):
        raise _bad("only a class that runs in the editor can have a tool button", span, "add `tool` to the class")
    kind = annotation.removeprefix("export_")
    wanted = next((types for starts, types in _FIELD_TYPES.items() if kind.startswith(starts)), ())
    if wanted and type_ not in (None, DYNAMIC, "null", *wanted) and not str(type_).startswith("Packed"):
        expected = " or ".join(f"`{title(each)}`" for each in wanted)
        raise _bad(f"`@{annotation}` needs a field of type {expected}, but this one is of type `{title(type_)}`", span)


def _bad(message: str, span: Span, hint: str | None = None) -> CompileError:
    return CompileError("bad-annotation", message, span, hint)
