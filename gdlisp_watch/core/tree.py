"""The core tree: what is left of an expression once macros are expanded and names are resolved.

Operands run from left to right, in the order of a node's fields. Names of fields, methods and engine things are
spelled as in GDScript. No pass changes a node.

A keyword-only field has no bearing on what the code does, and is not in the tree that other modules get.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple
from typing import Literal as OneOf

from gdlisp_watch.syntax.forms import Scalar
from gdlisp_watch.syntax.spans import Span

LIBRARY = "library"
"""The module of the built-in names. Every other module is known by the `res://` path of its source."""


class GlobalName(NamedTuple):
    """A module's definition, by its Lisp name. The node that holds it tells the namespace."""

    module: str
    name: str


class Node:
    """One `repr` for all, since making one for each class takes a third of the time of importing this file."""

    __slots__ = ()
    __match_args__: ClassVar[tuple[str, ...]]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(repr(getattr(self, name)) for name in self.__match_args__)})"


@dataclass(slots=True, eq=False, repr=False)
class Variable(Node):
    """A local variable, parameter or local function. Each binding is one object, whatever its name."""

    name: str
    type: Expr | None = None
    span: Span | None = field(default=None, kw_only=True)
    """That of its name where it is bound; None if the compiler made it up."""


@dataclass(slots=True, eq=False, repr=False)
class Expr(Node):
    span: Span


# Values and names


@dataclass(slots=True, eq=False, repr=False)
class Literal(Expr):
    value: Scalar


@dataclass(slots=True, eq=False, repr=False)
class QuotedSymbol(Expr):
    name: str


@dataclass(slots=True, eq=False, repr=False)
class Splice(Expr):
    """Only as an item of a `MakeList`: the elements of a list or an array."""

    value: Expr


@dataclass(slots=True, eq=False, repr=False)
class MakeList(Expr):
    """New pairs that end in `tail`, or in null."""

    items: list[Expr]
    tail: Expr | None


@dataclass(slots=True, eq=False, repr=False)
class MakeArray(Expr):
    items: list[Expr]


@dataclass(slots=True, eq=False, repr=False)
class MakeDict(Expr):
    """Keys and values alternate. Of two equal keys the later one wins."""

    items: list[Expr]


@dataclass(slots=True, eq=False, repr=False)
class Local(Expr):
    variable: Variable


@dataclass(slots=True, eq=False, repr=False)
class Self(Expr):
    pass


@dataclass(slots=True, eq=False, repr=False)
class Global(Expr):
    """A module's constant, enum, class or lazy value."""

    name: GlobalName


@dataclass(slots=True, eq=False, repr=False)
class EngineValue(Expr):
    """A name of the engine. A `type` is primitive, named as in `EngineApi.types`; an `enum` is a dictionary."""

    kind: OneOf["constant", "class", "singleton", "type", "enum"]
    name: str


@dataclass(slots=True, eq=False, repr=False)
class RawName(Expr):
    """A name that only the running game can resolve: an autoload, or what `literally` wrote."""

    name: str


@dataclass(slots=True, eq=False, repr=False)
class Resource(Expr):
    """A file of the project. One that is not `preloaded` may refer back to this module."""

    path: str
    preloaded: bool = True


# Types. Besides these nodes, a type is an `EngineValue`, a `Global` class or enum, a script's `Resource`, or a
# `GetField` of a class, for its inner class or its enum.


@dataclass(slots=True, eq=False, repr=False)
class AnyType(Expr):
    pass


@dataclass(slots=True, eq=False, repr=False)
class VoidType(Expr):
    """Only as a function's result. Its last value and that of each `Return` are dropped, and a caller gets null."""


@dataclass(slots=True, eq=False, repr=False)
class CollectionType(Expr):
    """An array's type of element, or a dictionary's types of key and value. None of them is a `CollectionType`."""

    name: OneOf["Array", "Dictionary"]
    elements: list[Expr]


@dataclass(slots=True, eq=False, repr=False)
class Cast(Expr):
    """GDScript's `as`."""

    value: Expr
    type: Expr


# Operators and places


@dataclass(slots=True, eq=False, repr=False)
class Unary(Expr):
    operator: OneOf["-", "~", "not"]
    operand: Expr


@dataclass(slots=True, eq=False, repr=False)
class Operation(Expr):
    """GDScript's `+ - * / % ** & | ^ << >>`, folded from the left; or `== != < <= > >= in`, on two operands."""

    operator: str
    operands: list[Expr]


@dataclass(slots=True, eq=False, repr=False)
class IsInstance(Expr):
    """Whether any value is an object of an engine class or a script's class."""

    value: Expr
    type: Expr


@dataclass(slots=True, eq=False, repr=False)
class GetField(Expr):
    """One that `is_storage` stands in that field's own getter or setter, and runs neither."""

    owner: Expr
    name: str
    is_storage: bool = False
    name_span: Span | None = field(default=None, kw_only=True)


@dataclass(slots=True, eq=False, repr=False)
class GetIndex(Expr):
    owner: Expr
    key: Expr


@dataclass(slots=True, eq=False, repr=False)
class SetLocal(Expr):
    variable: Variable
    value: Expr


@dataclass(slots=True, eq=False, repr=False)
class SetField(Expr):
    """Gives the value. As in GDScript, an owner that is a vector or the like is stored back into its own place."""

    owner: Expr
    name: str
    value: Expr
    is_storage: bool = False
    name_span: Span | None = field(default=None, kw_only=True)


@dataclass(slots=True, eq=False, repr=False)
class SetIndex(Expr):
    """Like `SetField`, but the value runs first, since it is the first argument of `set-elt`."""

    value: Expr
    owner: Expr
    key: Expr


# Control


@dataclass(slots=True, eq=False, repr=False)
class Progn(Expr):
    body: list[Expr]


@dataclass(slots=True, eq=False, repr=False)
class Clause(Node):
    """With no body, the clause gives the value of its test."""

    test: Expr
    body: Expr | None
    choices: list[Expr] | None = field(default=None, kw_only=True)


@dataclass(slots=True, eq=False, repr=False)
class Cond(Expr):
    """With a `subject` it is a `match` on constants: each test says that the subject is one of the `choices`."""

    clauses: list[Clause]
    otherwise: Expr
    subject: Local | None = field(default=None, kw_only=True)


@dataclass(slots=True, eq=False, repr=False)
class Logic(Expr):
    """Gives the operand that decided it. There are at least two."""

    operator: OneOf["and", "or"]
    operands: list[Expr]


@dataclass(slots=True, eq=False, repr=False)
class While(Expr):
    """The test is inside the loop."""

    test: Expr
    body: Expr


@dataclass(slots=True, eq=False, repr=False)
class For(Expr):
    sequence: Expr
    variable: Variable
    body: Expr


@dataclass(slots=True, eq=False, repr=False)
class Jump(Expr):
    keyword: OneOf["break", "continue"]


@dataclass(slots=True, eq=False, repr=False)
class Return(Expr):
    value: Expr


@dataclass(slots=True, eq=False, repr=False)
class Assert(Expr):
    test: Expr
    message: Expr | None


@dataclass(slots=True, eq=False, repr=False)
class Breakpoint(Expr):
    """Gives null."""


@dataclass(slots=True, eq=False, repr=False)
class Yield(Expr):
    """Waits for a signal, given as its owner and its name. With no operands it is Godot 3's bare `yield`."""

    operands: list[Expr]


@dataclass(slots=True, eq=False, repr=False)
class Await(Expr):
    """The result of a call that may wait. On Godot 3, one that is `stepwise` yields each time the call does."""

    call: Expr
    stepwise: bool = False


@dataclass(slots=True, eq=False, repr=False)
class Binding(Node):
    variable: Variable
    value: Expr


@dataclass(slots=True, eq=False, repr=False)
class Let(Expr):
    """Binds fresh variables one after another. Scoping is already resolved, so this serves `let*` too."""

    bindings: list[Binding]
    body: Expr


# Functions


@dataclass(slots=True, eq=False, repr=False)
class Lambda(Expr):
    """An optional parameter that is left out gets its value from `defaults`, in order, or else is null."""

    required: list[Variable]
    optional: list[Variable]
    rest: Variable | None
    rest_is_array: bool
    body: Expr
    returns: Expr | None = None
    defaults: list[Binding] = field(default_factory=list)
    compiled: object = field(default=None, init=False, repr=False)
    """The evaluator's cache."""

    @property
    def parameters(self) -> list[Variable]:
        return [*self.required, *self.optional, *([self.rest] if self.rest else [])]

    def default_of(self, parameter: Variable) -> Expr | None:
        for default in self.defaults:
            if default.variable is parameter:
                return default.value
        return None


def thunk(span: Span, body: Expr) -> Lambda:
    return Lambda(span, [], [], None, False, body)


@dataclass(slots=True, eq=False, repr=False)
class LocalFunction(Node):
    variable: Variable
    function: Lambda


@dataclass(slots=True, eq=False, repr=False)
class Labels(Expr):
    """Local functions, which may call one another. Scoping is already resolved, so this serves `flet` too."""

    functions: list[LocalFunction]
    body: Expr


@dataclass(slots=True, eq=False, repr=False)
class FunctionValue(Expr):
    function: GlobalName | Variable


@dataclass(slots=True, eq=False, repr=False)
class Call(Expr):
    """A call of a module's, the library's or a local function. The number of arguments has been checked."""

    function: GlobalName | Variable
    arguments: list[Expr]


@dataclass(slots=True, eq=False, repr=False)
class CallValue(Expr):
    function: Expr
    arguments: list[Expr]


@dataclass(slots=True, eq=False, repr=False)
class CallEngine(Expr):
    """A global function, a primitive type's constructor, or whatever `literally` named."""

    name: str
    arguments: list[Expr]


@dataclass(slots=True, eq=False, repr=False)
class CallMethod(Expr):
    owner: Expr
    name: str
    arguments: list[Expr]
    name_span: Span | None = field(default=None, kw_only=True)


@dataclass(slots=True, eq=False, repr=False)
class CallSuper(Expr):
    name: str
    arguments: list[Expr]
    name_span: Span | None = field(default=None, kw_only=True)


# Classes


@dataclass(slots=True, eq=False, repr=False)
class InitParent(Expr):
    """Runs the parent's constructor, and then this class's field initializers."""

    arguments: list[Expr]
    runs_parent: bool = True
    """Otherwise the constructor calls its parent's where it likes, or not at all."""


EXPORT_HINTS = "(export)"


@dataclass(slots=True, eq=False, repr=False)
class Annotation(Node):
    """Godot 4's `@name(arguments)`; or, under the name `EXPORT_HINTS`, an export with its hints as in Godot 3."""

    name: str
    arguments: list[Expr]
    span: Span | None = field(default=None, kw_only=True)


@dataclass(slots=True, eq=False, repr=False)
class Member(Node):
    span: Span
    name: str
    name_span: Span | None = field(default=None, kw_only=True)
    doc: str = field(default="", kw_only=True)
    """Plain text, in lines."""


@dataclass(slots=True, eq=False, repr=False)
class Field(Member):
    initializer: Lambda | None
    onready: bool
    type: Expr | None
    annotations: list[Annotation]
    static: bool = False
    getter: Lambda | None = None
    setter: Lambda | None = None
    """The initializer's value is stored without it."""
    getter_name: str = ""
    setter_name: str = ""
    """A method that serves as the accessor, in place of one of the field's own."""
    early: bool = False
    """Whether the initializer runs before the parent's constructor, as in GDScript."""


@dataclass(slots=True, eq=False, repr=False)
class ClassConstant(Member):
    value: Expr
    type: Expr | None = None


@dataclass(slots=True, eq=False, repr=False)
class EnumEntry(Node):
    """With no value, the entry is one more than the entry before it, or 0. Its name is spelled as in GDScript."""

    name: str
    value: Expr | None
    name_span: Span | None = field(default=None, kw_only=True)
    doc: str = field(default="", kw_only=True)


@dataclass(slots=True, eq=False, repr=False)
class InnerEnum(Member):
    entries: list[EnumEntry]


@dataclass(slots=True, eq=False, repr=False)
class Signal(Member):
    parameters: list[str]
    types: list[Expr | None] = field(default_factory=list)
    """One for each parameter."""


@dataclass(slots=True, eq=False, repr=False)
class Method(Member):
    """The constructor is the method `_init`. Its body is a `Progn` that starts with an `InitParent`."""

    function: Lambda
    static: bool
    annotations: list[Annotation]
    abstract: bool = False
    """Then its body is a null `Literal`, which never runs."""


@dataclass(slots=True, eq=False, repr=False)
class Property(Member):
    """It has no storage."""

    getter: Lambda | None
    setter: Lambda | None
    annotations: list[Annotation] = field(default_factory=list)

    @property
    def type(self) -> Expr | None:
        """The getter's result, or else the setter's parameter."""
        return (self.getter and self.getter.returns) or (self.setter.required[0].type if self.setter else None)


@dataclass(slots=True, eq=False, repr=False)
class Class(Node):
    """`parent` is an `EngineValue`, a `Global` or a `Resource`, or a `GetField` of one for an inner class.

    A class with no `_init` passes its constructor's arguments on to its parent.
    """

    span: Span
    parent: Expr
    members: list[Member]
    abstract: bool = False
    annotations: list[Annotation] = field(default_factory=list)


@dataclass(slots=True, eq=False, repr=False)
class InnerClass(Member):
    body: Class


@dataclass(slots=True, eq=False, repr=False)
class New(Expr):
    """An instance of an anonymous class, whose functions capture the variables around it."""

    arguments: list[Expr]
    definition: Class
