"""Type hints and casts: what they admit, and the arrays and dictionaries that keep their type."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe, type_name
from gdlisp_watch.evaluate.types import AbstractType, PrimitiveType, Type, as_type
from gdlisp_watch.evaluate.values import MISSING, Dictionary, Packed, Value, is_object

_ADD_AN_ELEMENT = {"append": 0, "push_back": 0, "push_front": 0, "fill": 0, "insert": 1, "set": 1}
_ADD_MANY = ("append_array", "assign", "merge")
_KEEP_THE_TYPE = ("duplicate", "duplicate_deep", "slice", "filter", "merged")
_PART_OF_TYPE = {"get_typed_builtin": 0, "get_typed_key_builtin": 0, "get_typed_value_builtin": 1}


def hint_code(hint: t.Expr) -> t.Expr:
    """An engine's enum is a type even where it is no value."""
    is_enum = isinstance(hint, t.GetField) and isinstance(hint.owner, t.EngineValue)
    return t.EngineValue(hint.span, "type", "int") if is_enum else hint


def as_hint(machine: Host, value: Value) -> Type:
    """The value of an enum is the dictionary of its entries."""
    return as_type(machine, machine.engine.primitive_type("int") if type(value) is Dictionary else value)


def hint_of(machine: Host, hint: t.Expr) -> Type:
    return as_hint(machine, machine.evaluate(hint_code(hint)))


def cast(machine: Host, value: Value, kind: Type) -> Value:
    if isinstance(kind, (Collection, AbstractType)):
        return kind.admit(machine, value, "what is cast")
    if kind.includes(machine, value):
        return value
    if isinstance(kind, PrimitiveType):
        return machine.engine.call_function(kind.name, [value])
    if value is not None and not (is_object(machine, value) and value):
        raise failure(f"{describe(machine, value)} cannot be cast to `{kind.name}`")
    return None


class Collection(Type):
    """A typed array or dictionary. A literal has no type, so it takes that of the first place it enters."""

    def __init__(self, container: str, elements: list[Type]) -> None:
        super().__init__(f"({container} {' '.join(element.name for element in elements)})")
        self._container = container
        self._elements = elements

    def includes(self, machine: Host, value: Value) -> bool:
        _, kind = machine.typed_collections.get(id(value), (None, None))
        return kind is not None and kind._elements == self._elements

    def default(self, machine: Host) -> Value:
        return self.admit(machine, [] if self._container == "Array" else Dictionary(), "")

    def admit(self, machine: Host, value: Value, what: str) -> Value:
        if self.includes(machine, value):
            return value
        if type_name(machine, value) != self._container or id(value) in machine.typed_collections:
            found = "one of another type" if id(value) in machine.typed_collections else describe(machine, value)
            raise failure(f"{what} must be of the type `{self.name}`, but is {found}")
        if type(value) is list:
            value[:] = self._converted(machine, value)
        else:
            value.entries = self._converted(machine, value).entries
        if not all(isinstance(element, AbstractType) for element in self._elements):
            machine.typed_collections[id(value)] = value, self
        return value

    def key(self, machine: Host, key: Value) -> Value:
        return key if self._container == "Array" else self._elements[0].admit(machine, key, f"a key of `{self.name}`")

    def element(self, machine: Host, value: Value) -> Value:
        return self._elements[-1].admit(machine, value, f"an element of `{self.name}`")

    def call_method(self, machine: Host, owner: Value, name: str, arguments: list[Value]) -> Value:
        if name in ("is_typed", "is_typed_key", "is_typed_value"):
            return name == "is_typed" or not isinstance(self._elements[name.endswith("value") * -1], AbstractType)
        if name in _PART_OF_TYPE:
            kind = self._elements[-_PART_OF_TYPE[name]]
            codes = machine.type_codes
            return 0 if isinstance(kind, AbstractType) else codes.get(kind.name, codes["Object"])
        arguments, size = list(arguments), len(owner)
        if _ADD_AN_ELEMENT.get(name, len(arguments)) < len(arguments):
            arguments[-1] = self.element(machine, arguments[-1])
        elif name in _ADD_MANY and arguments and type(arguments[0]) in (type(owner), Packed):
            arguments[0] = self._converted(machine, arguments[0])
        result = machine.engine.call_method(owner, name, arguments)
        if name == "resize" and type(owner) is list:
            owner[size:] = [self._elements[0].default(machine) for _ in owner[size:]]
        return self.admit(machine, result, "") if name in _KEEP_THE_TYPE and result is not MISSING else result

    def _converted(self, machine: Host, items: Value) -> Value:
        machine.spend(2 * len(items))
        if type(items) is not Dictionary:
            return [self.element(machine, item) for item in items]
        pairs = [(self.key(machine, key), self.element(machine, value)) for key, value in items.pairs()]
        return Dictionary.of(machine, pairs)
