"""What the engine declares of a function or a signal, in full: names, defaults, and types such as `Array[Node]`."""

from __future__ import annotations

from typing import Any, NamedTuple

Row = dict[str, Any]
ENUM_PREFIX = "enum:"


class Parameter(NamedTuple):
    name: str
    type: str
    default: str | None = None
    """As GDScript writes it."""


class EngineSignature(NamedTuple):
    parameters: list[Parameter]
    returns: str


def plain_type(declared: str) -> str:
    """Without a collection's types of element."""
    return declared.partition("[")[0]


def type_in_dump(text: str) -> str:
    """A type of the API that an engine dumps for native extensions, or of its class reference."""
    kind, _, rest = text.partition("::")
    if kind == "enum" and rest:
        return ENUM_PREFIX + rest
    if text.startswith(("enum.", "bitfield::")) or text.endswith("*"):
        return "int"
    if text.endswith("[]"):
        return f"Array[{text[:-2]}]"
    if kind in ("typedarray", "typeddictionary"):
        # That of a property may be an editor's hint, such as `24/17:Font`, and may lack the name.
        elements = [each.rpartition(":")[2] for each in rest.split(";")]
        name = "Array" if kind == "typedarray" else "Dictionary"
        return f"{name}[{', '.join(elements)}]" if all(each.isidentifier() for each in elements) else name
    if "," in text and "[" not in text:  # A property that takes one of several resource classes.
        return "Object"
    return "null" if text == "Nil" else text.removeprefix("_")


def signature_in_dump(function: Row) -> EngineSignature:
    parameters = []
    for each in function.get("arguments", []):
        default = each["default_value"] if each.get("has_default_value", "default_value" in each) else None
        parameters.append(Parameter(each["name"], type_in_dump(each["type"]), default))
    returns = function.get("return_type") or function.get("return_value", {}).get("type", "void")
    return EngineSignature(parameters, type_in_dump(returns))


def stored(signature: EngineSignature) -> list[Any]:
    """`read_signature` is the way back."""
    return [[list(each if each.default is not None else each[:2]) for each in signature.parameters], signature.returns]


def read_signature(row: list[Any]) -> EngineSignature:
    return EngineSignature([Parameter(*each) for each in row[0]], row[1])
