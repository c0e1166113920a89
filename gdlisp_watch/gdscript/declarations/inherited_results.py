"""The result of an override that has no type of its own.

From Godot 4.7 it has its parent's, so we write that, and earlier engines then hold it to the same rules. Any Lisp
function ends in some value, so one of another type is converted, as the engine does with that of a callback.
"""

from __future__ import annotations

from functools import partial

from gdlisp_watch.analyze.results import results_of
from gdlisp_watch.analyze.types import DYNAMIC, VOID, Type, type_text
from gdlisp_watch.core import tree as t
from gdlisp_watch.engine.api import ENUM_PREFIX, SOME_ENUM
from gdlisp_watch.gdscript.code import NULL, Code, array, call, dictionary, literal
from gdlisp_watch.gdscript.frame import DISCARD, Destination, Frame
from gdlisp_watch.syntax.forms import Scalar
from gdlisp_watch.syntax.spans import Span

_ZEROS: dict[str, Scalar] = {"bool": False, "int": 0, "float": 0.0, "String": ""}
_CONVERTED_BY_THE_ENGINE = {
    ("int", "float"),
    ("String", "StringName"),
    ("StringName", "String"),
    ("String", "NodePath"),
}


def inherited_result(frame: Frame, function: t.Lambda, text: str, result: Destination) -> tuple[str, Destination]:
    """The hint, and where the function's value goes. `text` is the signature's."""
    unit = frame.unit
    if text == VOID:
        return VOID, Destination("discard", is_result=result.is_result)
    type_ = unit.hierarchy.type_named(text)
    if text.endswith("]") and not _gives_that_collection(frame, function, text):
        text = str(type_)
    if text.startswith(ENUM_PREFIX):
        unit.ignore("int_as_enum_without_cast", "int_as_enum_without_match")
    adapt = None if type_ is None or type_ == DYNAMIC else partial(_adapted, type_, frame.title == "_set")
    return _written(frame, text), result._replace(kind="return", type=type_ or DYNAMIC, adapt=adapt)


def _gives_that_collection(frame: Frame, function: t.Lambda, text: str) -> bool:
    """If not, it gets the untyped collection, which the engine lets an override give."""
    return all(
        isinstance(node, (t.MakeArray, t.MakeDict)) or type_text(frame.unit.module.type_of(node)) in (text, "null")
        for node in results_of(function.body, with_returns=True)
    )


def _written(frame: Frame, text: str) -> str:
    """From a signature's text, since the class that it names may be out of sight."""
    unit = frame.unit
    if text.endswith("]"):
        name, _, elements = text[:-1].partition("[")
        return f"{name}[{', '.join(_written(frame, each) for each in elements.split('|'))}]"
    if text.startswith(ENUM_PREFIX):
        owner, _, name = text.removeprefix(ENUM_PREFIX).rpartition(".")
        if name == SOME_ENUM or not owner.startswith("res://"):
            return "int" if name == SOME_ENUM else text.removeprefix(ENUM_PREFIX)
        text = f"{owner}::{name}"
    path, *inner = text.split("::")
    if not path.startswith("res://"):
        return text
    if path == unit.script_path and inner:
        return ".".join([unit.value_code(unit.path, inner[0], frame.home).text, *inner[1:]])
    return ".".join([unit.script_code(path, None).text, *inner])


def _adapted(expected: Type, only_true_counts: bool, frame: Frame, code: Code, span: Span) -> Code:
    api, given = frame.unit.api, code.type
    is_primitive = expected in api.type_names
    if given == expected or (given, expected) in _CONVERTED_BY_THE_ENGINE:
        return code
    if given == "null" or (given in api.type_names and (only_true_counts or not is_primitive)):
        frame.deliver(code, DISCARD, span)
        return _zero(str(expected)) if is_primitive else NULL
    if only_true_counts:
        return call("is_same", [code, literal(True)], "bool")
    if not is_primitive:
        is_related = given not in (None, DYNAMIC) and given and frame.unit.hierarchy.may_extend(given, expected)
        return code if is_related else call("type_convert", [code, Code("TYPE_OBJECT")], DYNAMIC)
    if given == "Array" and str(expected).endswith("Array"):
        return code
    return call("type_convert", [code, Code(api.types[str(expected)].constant)], expected)


def _zero(type_: str) -> Code:
    if type_ in _ZEROS:
        return literal(_ZEROS[type_])
    return array([]) if type_.endswith("Array") else dictionary([]) if type_ == "Dictionary" else call(type_, [], type_)
