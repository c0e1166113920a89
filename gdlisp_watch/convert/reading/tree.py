"""The tree of a script. Local names are already tied to their variables."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple


class Comment(NamedTuple):
    line: int
    text: str
    """With its `#`."""
    follows_code: bool


class TypeName(NamedTuple):
    """`A.B`, or `Array[A]`. In `extends`, the first part may be a path, which keeps its opening quote."""

    line: int
    parts: tuple[str, ...]
    elements: tuple[TypeName, ...] = ()
    constant: Variable | None = None
    """The local constant that the first part names."""


@dataclass(eq=False, slots=True)
class Node:
    line: int


@dataclass(eq=False, slots=True)
class Variable(Node):
    """A local variable or constant, or a parameter. `value` is the first value, or the default."""

    name: str
    type: TypeName | None = None
    is_inferred: bool = False
    value: Expr | None = None
    sequence: Expr | None = None
    """What a `for` takes it from."""
    is_constant: bool = False
    depth: int = 0
    """How many lambdas are around it."""
    loops: int = 0
    assignments: list[Assign] = field(default_factory=list)
    """Those to the variable, or to a part of it."""
    last_use: int = 0
    """The `order` of the last statement that names it."""


# Expressions


@dataclass(eq=False, slots=True)
class Expr(Node):
    pass


@dataclass(eq=False, slots=True)
class Literal(Expr):
    """`type` is GDScript's name for it. `text` is a string's value, and any other literal's spelling."""

    type: str
    text: str
    spans_lines: bool = False


@dataclass(eq=False, slots=True)
class Name(Expr):
    name: str
    variable: Variable | None = None


@dataclass(eq=False, slots=True)
class GetNode(Expr):
    path: str


@dataclass(eq=False, slots=True)
class Array(Expr):
    items: list[Expr]


@dataclass(eq=False, slots=True)
class Dictionary(Expr):
    pairs: list[tuple[Expr, Expr]]
    is_open: bool = False
    """Whether it is a pattern with `..`."""


@dataclass(eq=False, slots=True)
class Unary(Expr):
    """`await` is an operator too."""

    operator: str
    operand: Expr


@dataclass(eq=False, slots=True)
class Binary(Expr):
    operator: str
    left: Expr
    right: Expr


@dataclass(eq=False, slots=True)
class Ternary(Expr):
    test: Expr
    then: Expr
    otherwise: Expr


@dataclass(eq=False, slots=True)
class TypeOperation(Expr):
    """`is` or `as`."""

    operator: str
    operand: Expr
    type: TypeName


@dataclass(eq=False, slots=True)
class Attribute(Expr):
    owner: Expr
    name: str


@dataclass(eq=False, slots=True)
class Index(Expr):
    owner: Expr
    key: Expr


@dataclass(eq=False, slots=True)
class Call(Expr):
    owner: Expr | None
    name: str
    arguments: list[Expr]
    name_line: int


@dataclass(eq=False, slots=True)
class Lambda(Expr):
    function: Function
    captures: Captures


@dataclass(eq=False, slots=True)
class Captures:
    """The outer variables that a lambda names."""

    order: int
    loops: int
    variables: dict[Variable, None] = field(default_factory=dict)
    assignments: list[Assign] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class PatternVariable(Expr):
    variable: Variable


@dataclass(eq=False, slots=True)
class OpenEnd(Expr):
    """`..` in a pattern."""


# Statements. An expression is one too.


@dataclass(eq=False, slots=True)
class Declare(Node):
    variable: Variable


@dataclass(eq=False, slots=True)
class Assign(Node):
    target: Expr
    operator: str
    """Empty for a plain `=`, and `+` for `+=`."""
    value: Expr
    order: int = 0
    depth: int = 0
    """How many lambdas are around it."""


class Branch(NamedTuple):
    """`else` has no test."""

    line: int
    test: Expr | None
    body: Block


@dataclass(eq=False, slots=True)
class If(Node):
    branches: list[Branch]


@dataclass(eq=False, slots=True)
class For(Node):
    variable: Variable
    sequence: Expr
    body: Block


@dataclass(eq=False, slots=True)
class While(Node):
    test: Expr
    body: Block


class Case(NamedTuple):
    line: int
    patterns: list[Expr]
    guard: Expr | None
    body: Block


@dataclass(eq=False, slots=True)
class Match(Node):
    subject: Expr
    cases: list[Case]


@dataclass(eq=False, slots=True)
class Return(Node):
    value: Expr | None


@dataclass(eq=False, slots=True)
class Jump(Node):
    """`break`, `continue` or `breakpoint`."""

    word: str


class Statement(NamedTuple):
    node: Node
    order: int
    """Statements are numbered as they start, so those inside this one come before the next of its block."""


Block = list[Statement]


# Declarations


class Annotation(NamedTuple):
    line: int
    name: str
    arguments: list[Expr]


@dataclass(eq=False, slots=True)
class Member(Node):
    name: str
    annotations: list[Annotation] = field(default_factory=list, kw_only=True)
    is_static: bool = field(default=False, kw_only=True)

    def is_annotated(self, name: str) -> bool:
        return any(each.name == name for each in self.annotations)


@dataclass(eq=False, slots=True)
class Function(Member):
    parameters: list[Variable]
    rest: Variable | None
    returns: TypeName | None
    body: Block


@dataclass(eq=False, slots=True)
class Field(Member):
    """A `var`, or a `const`. An accessor is written in place, or is a method's name."""

    type: TypeName | None
    is_inferred: bool
    value: Expr | None
    is_constant: bool = False
    accessors: dict[str, Function | str] = field(default_factory=dict)


@dataclass(eq=False, slots=True)
class Signal(Member):
    parameters: list[Variable]


@dataclass(eq=False, slots=True)
class Entry(Member):
    value: Expr | None


@dataclass(eq=False, slots=True)
class Enum(Member):
    """Its name may be empty."""

    entries: list[Entry]


@dataclass(eq=False, slots=True)
class Group(Member):
    """`@export_group` or the like, which is its one annotation. It has no name."""


@dataclass(eq=False, slots=True)
class Class(Member):
    """A script's own class has its `class_name`, or an empty name."""

    extends: TypeName | None = None
    members: list[Member] = field(default_factory=list)
    head_lines: list[int] = field(default_factory=list)
    """Those of `extends`, `class_name` and a script's annotations."""


class Script(NamedTuple):
    main: Class
    statements: Block
    """Those outside any function, which only a snippet has."""
    comments: list[Comment]
    words: frozenset[str]
    """Every identifier of the text."""
    text: str


def parts(node: Node) -> Iterator[Node]:
    """What runs when the node does, which a lambda's body does not."""
    match node:
        case Call():
            yield from node.arguments
            if node.owner:
                yield node.owner
        case Attribute():
            yield node.owner
        case Binary():
            yield from (node.left, node.right)
        case Index():
            yield from (node.owner, node.key)
        case Unary() | TypeOperation():
            yield node.operand
        case Array():
            yield from node.items
        case Dictionary():
            yield from (part for pair in node.pairs for part in pair)
        case Ternary():
            yield from (node.test, node.then, node.otherwise)
        case Assign():
            yield from (node.target, node.value)
        case Declare(variable=Variable(value=Expr() as value)) | Return(value=Expr() as value):
            yield value
        case For():
            yield node.sequence
            yield from _nodes(node.body)
        case While():
            yield node.test
            yield from _nodes(node.body)
        case If():
            for _, test, body in node.branches:
                yield from _nodes(body, test)
        case Match():
            yield node.subject
            for _, _, guard, body in node.cases:
                yield from _nodes(body, guard)


def _nodes(block: Block, test: Expr | None = None) -> list[Node]:
    return [*([test] if test else []), *(statement.node for statement in block)]


def walk(*nodes: Node) -> Iterator[Node]:
    pending = list(nodes)
    while pending:
        yield (node := pending.pop())
        pending += parts(node)


def root_of(place: Expr) -> Expr:
    """`a` for `a.b[c].d`."""
    while isinstance(place, (Attribute, Index)):
        place = place.owner
    return place


def is_word(node: Node | None, word: str) -> bool:
    return isinstance(node, Name) and node.name == word and node.variable is None
