"""The result of an override that has no type of its own.

From Godot 4.7 it has its parent's, so we write that, and earlier engines then hold it to the same rules. Any Lisp
function ends in some value, so one of another type is converted, as the engine does with that of a callback.
"""

from __future__ import annotations

from functools import partial

from gdlisp_watch.analyze.results import results_among
from gdlisp_watch.analyze.types import DYNAMIC, VOID, Type, type_text
from gdlisp_watch.core import tree as t
from gdlisp_watch.engine.api import ENUM_PREFIX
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
        return VOID, DISCARD
    type_ = unit.hierarchy.type_named(text)
    if text.endswith("]") and not _gives_that_collection(frame, function, text):
        text = str(type_)
    if text.startswith(ENUM_PREFIX):
        unit.ignore("int_as_enum_without_cast", "int_as_enum_without_match")
    adapt = None if type_ is None or type_ == DYNAMIC else partial(_adapted, type_, frame.title == "_set")
    return unit.written_type(text, frame.home), result._replace(kind="return", type=type_ or DYNAMIC, adapt=adapt)


def _gives_that_collection(frame: Frame, function: t.Lambda, text: str) -> bool:
    """If not, it gets the untyped collection, which the engine lets an override give."""
    return all(
        isinstance(node, (t.MakeArray, t.MakeDict)) or type_text(frame.unit.module.type_of(node)) in (text, "null")
        for node in results_among(frame.unit.variables.outcomes(function))
    )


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
        is_related = given and frame.unit.hierarchy.may_extend(given, expected)
        return code if is_related else call("type_convert", [code, Code("TYPE_OBJECT")])
    if given == "Array" and str(expected).endswith("Array"):
        return code
    return call("type_convert", [code, Code(api.types[str(expected)].constant)], expected)


def _zero(type_: str) -> Code:
    if type_ in _ZEROS:
        return literal(_ZEROS[type_])
    return array([]) if type_.endswith("Array") else dictionary([]) if type_ == "Dictionary" else call(type_, [], type_)
