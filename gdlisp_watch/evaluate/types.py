"""Types as values: the primitive types, the library's abstract types, and the two classes that are built in."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from gdlisp_watch.evaluate.conversions import packed_element, require
from gdlisp_watch.evaluate.errors import failure, wrong_count
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe, type_name
from gdlisp_watch.evaluate.values import MISSING, Cons, Object, Value
from gdlisp_watch.syntax.forms import NOWHERE, Symbol


class Type(Object):
    def __init__(self, name: str) -> None:
        self.name = name

    def includes(self, machine: Host, value: Value) -> bool:
        raise NotImplementedError

    def admit(self, machine: Host, value: Value, what: str) -> Value:
        """The value as a variable with this type hint holds it."""
        if value is not None and not self.includes(machine, value):
            raise failure(f"{what} must be of the type `{self.name}`, but is {describe(machine, value)}")
        return value

    def default(self, machine: Host) -> Value:
        """What a field with this type hint starts as."""
        return None

    def describe(self) -> str:
        return f"the type `{self.name}`"

    def text(self, machine: Host) -> str:
        return self.name


class PrimitiveType(Type):
    def includes(self, machine: Host, value: Value) -> bool:
        return type_name(machine, value) == self.name

    def admit(self, machine: Host, value: Value, what: str) -> Value:
        return require(machine, value, self.name, what)

    def default(self, machine: Host) -> Value:
        return machine.engine.call_function(self.name, [])

    def get(self, machine: Host, name: str) -> Value:
        return machine.engine.type_constant(self.name, name)

    def invoke(self, machine: Host, name: str, arguments: list[Value]) -> Value:
        return machine.engine.call_static(self.name, name, arguments)


class AbstractType(Type):
    def __init__(self, name: str, has_type: Callable[[str], bool]) -> None:
        super().__init__(name)
        self._has_type = has_type

    def includes(self, machine: Host, value: Value) -> bool:
        return self._has_type(type_name(machine, value))

    def admit(self, machine: Host, value: Value, what: str) -> Value:
        return value


class BuiltInClass(Type):
    """A class of the library whose instances the expander has to know."""

    def __init__(self, kind: type, count: int, make: Callable[..., Value]) -> None:
        super().__init__(kind.__name__)
        self._kind = kind
        self._count = count
        self._make = make

    def includes(self, machine: Host, value: Value) -> bool:
        return type(value) is self._kind

    def invoke(self, machine: Host, name: str, arguments: list[Value]) -> Value:
        if name != "new":
            return MISSING
        if len(arguments) != self._count:
            raise wrong_count(f"`{self.name}:new`", self._count, self._count, len(arguments))
        return self._make(machine, *arguments)

    def member_names(self) -> Iterable[str]:
        return ("new",)


CONS = BuiltInClass(Cons, 2, lambda _, car, cdr: Cons(car, cdr))
SYMBOL = BuiltInClass(Symbol, 1, lambda machine, name: Symbol(require(machine, name, "String", "a name"), NOWHERE))

LIBRARY_TYPES: dict[str, Type] = {
    kind.name: kind
    for kind in (
        CONS,
        SYMBOL,
        AbstractType("Any", lambda _: True),
        AbstractType("Nothing", lambda _: False),
        AbstractType("AnyRef", lambda name: name == "Object"),
        AbstractType("AnyVal", lambda name: name != "Object"),
        AbstractType("Number", lambda name: name in ("int", "float")),
        AbstractType("BaseArray", lambda name: name == "Array" or packed_element(name) is not None),
    )
}


def as_type(machine: Host, value: Value) -> Type:
    if not isinstance(value, Type):
        raise failure(f"{describe(machine, value)} is not a type")
    return value
