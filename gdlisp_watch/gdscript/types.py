"""What the generator knows of types by their names alone, and how it names them."""

from __future__ import annotations

import re

from gdlisp_watch.analyze.classes.hierarchy import ScriptClass
from gdlisp_watch.gdscript.code import Type

NUMBERS = ("int", "float")
_LISP_NAMES = {"int": "Int", "float": "Float", "bool": "Bool", "null": "Null"}
_PACKED_ELEMENTS = {"Byte": "int", "Int": "int", "Int32": "int", "Int64": "int"}
_PACKED_ELEMENTS |= {"Real": "float", "Float32": "float", "Float64": "float"}
_PACKED = re.compile(r"(?:Packed|Pool)(\w+)Array")


def element_type(type_: Type | None) -> str | None:
    """That of each element of a string, a vector or a packed array."""
    if not isinstance(type_, str):
        return None
    if packed := _PACKED.fullmatch(type_):
        return _PACKED_ELEMENTS.get(packed[1], packed[1])
    if type_.startswith("Vector"):
        return "int" if type_.endswith("i") else "float"
    return type_ if type_ == "String" else None


def title(type_: Type | None) -> str:
    """How a message names a type."""
    return type_.title if isinstance(type_, ScriptClass) else _LISP_NAMES.get(type_ or "", type_ or "")


def type_text(type_: Type | None) -> str:
    """How a signature stores a type."""
    return "::".join(type_.address) if isinstance(type_, ScriptClass) else type_ or ""
