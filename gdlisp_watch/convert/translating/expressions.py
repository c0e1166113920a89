"""Expressions."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

from gdlisp_watch.convert.meaning.effects import Effects
from gdlisp_watch.convert.meaning.game import BuiltIn, Declared, Game
from gdlisp_watch.convert.meaning.inference import Inference
from gdlisp_watch.convert.meaning.types import (
    BOOL,
    CALLABLE,
    INT,
    STRING,
    EnumType,
    Meta,
    Native,
    ScriptClass,
    Type,
    native_name,
)
from gdlisp_watch.convert.reading import tree as g
from gdlisp_watch.convert.refusal import Refusal
from gdlisp_watch.convert.translating.literals import literal, node_path
from gdlisp_watch.convert.translating.references import References, spelled, type_word
from gdlisp_watch.convert.writing.forms import Form, Group, Word, at, block, call, is_call, listed, pair, slot, string
from gdlisp_watch.core.names import lisp_operator, member_name

_FOLDED = frozenset("+-*/&|^")
_DROP_THE_RESULT = frozenset(("connect", "call_deferred", "tween_callback", "tween_method"))
_WIDEST_IF = 70


class Module(NamedTuple):
    """What the parts of one script's translation share."""

    game: Game
    types: Inference
    effects: Effects
    references: References
    typed_receivers: set[g.Variable]
    """The variables whose type Godot needs, to give a type to a literal array or dictionary."""
    warnings: list[Refusal]


class Expressions(ABC):
    """Translates the code of one member."""

    def __init__(self, module: Module, site: ScriptClass, member: g.Member) -> None:
        self.module, self.site, self.member = module, site, member
        self.game, self.types, self.references = module.game, module.types, module.references
        self.has_self = isinstance(member, (g.Function, g.Field)) and not member.is_static
        self.has_self &= not (isinstance(member, g.Field) and member.is_constant)
        self.accessor = ""
        """`get` or `set`, in the code of that accessor of the member."""
        self.lambdas: list[g.Lambda] = []
        self.calls_parent_constructor = "super"
        self._stand_ins: dict[g.Expr, str] = {}

    @abstractmethod
    def lambda_(self, node: g.Lambda, is_result_used: bool = True) -> Form: ...

    def type_of(self, node: g.Expr | g.Variable) -> Type | None:
        return self.types.of(node, self.site)

    def value(self, node: g.Expr) -> Form:
        form = Word(self._stand_ins[node]) if node in self._stand_ins else self._value(node)
        form.line = node.line
        return form

    def test(self, node: g.Expr) -> Form:
        """For a place where only its truth counts."""
        if not (isinstance(node, g.Binary) and node.operator in ("and", "or")) or node in self._stand_ins:
            return self.value(node)
        return at(node.line, call(node.operator, *map(self.test, _operands(node))))

    def binding_first(self, nodes: Sequence[g.Expr], build: Callable[[], Form], base: str = "value") -> Form:
        """Evaluates the nodes into variables, which then stand for them in what `build` gives."""
        if not nodes:
            return build()
        bindings = []
        for node in nodes:
            name = self.references.fresh(base, set(self._stand_ins.values()))
            bindings.append(at(node.line, call(name, self.value(node))))
            self._stand_ins[node] = name
        body = build()
        for node in nodes:
            del self._stand_ins[node]
        return block(["let", listed("column", *bindings)], [body])

    def type_literal(self, literal: g.Expr, wanted: Type | None, receiver: g.Expr | None) -> None:
        """Notes that Godot must know the receiver's type, if the literal is to become a typed collection."""
        if isinstance(literal, (g.Array, g.Dictionary)) and isinstance(wanted, Native) and wanted.elements:
            while isinstance(receiver, (g.Attribute, g.Index, g.Call)):
                receiver = receiver.owner
            if isinstance(receiver, g.Name) and receiver.variable:
                self.module.typed_receivers.add(receiver.variable)

    def needs_accessor(self, node: g.Expr, role: str) -> bool:
        """Whether this is the field, in one of its accessors, where GDScript still runs the accessor of that role."""
        field = self.member
        if not self.accessor or not isinstance(field, g.Field) or role not in field.accessors:
            return False
        is_bare = isinstance(node, g.Name) and not node.variable
        is_own = is_bare or (isinstance(node, g.Attribute) and g.is_word(node.owner, "self"))
        if not is_own or getattr(node, "name", "") != field.name or (role == self.accessor and not self.lambdas):
            return False
        return not _only_stores(field, role)

    def through_accessor(self, role: str, *arguments: Form) -> Form:
        owner = Word("self" if self.has_self else self.references.of_class(self.site))
        return call(slot(owner, role), string(self.member.name), *arguments)

    def place(self, node: g.Expr) -> Form:
        """What an assignment names."""
        if isinstance(node, g.Name):
            return at(node.line, self._name(node))
        if isinstance(node, g.Attribute):
            return at(node.line, self._attribute(node))
        return self.value(node)

    def _value(self, node: g.Expr) -> Form:
        match node:
            case g.Name() | g.Attribute():
                return self.through_accessor("get") if self.needs_accessor(node, "get") else self.place(node)
            case g.Call():
                operands = [node.owner, *node.arguments] if node.owner else node.arguments
                return self._reading_late(operands, lambda: self._call(node))
            case g.Literal():
                return Word(self.references.nil) if node.type == "null" else literal(node)
            case g.Binary(operator="and" | "or"):
                is_boolean = all(self.type_of(each) == BOOL for each in _operands(node))
                return self.test(node) if is_boolean else call("bool", self.test(node))
            case g.Binary():
                return self._reading_late([node.left, node.right], lambda: self._binary(node))
            case g.Index():
                parts = [node.owner, node.key]
                return self._reading_late(parts, lambda: call("elt", *map(self.value, parts)))
            case g.Unary():
                return self._unary(node)
            case g.Array():
                return self._reading_late(node.items, lambda: self._array(node.items))
            case g.Dictionary():
                pairs: list[Form] = [pair(self.value(key), self.value(value)) for key, value in node.pairs]
                return Group(pairs, "column", "{", "}")
            case g.GetNode():
                return node_path(node.path)
            case g.Ternary():
                return self._ternary(node)
            case g.TypeOperation():
                return self._type_operation(node)
            case g.Lambda():
                return self.lambda_(node)
        raise Refusal(node.line, "this can stand only in a pattern", code="bad-gdscript")

    def _reading_late(self, operands: Sequence[g.Expr], build: Callable[[], Form]) -> Form:
        """Where an operand may change a field that an earlier one names, GDScript sees the new value."""
        effects = self.module.effects
        late: dict[g.Expr, str] = {}
        last = 0
        for index, each in enumerate(operands):
            if isinstance(each, (g.Name, g.Attribute)) and effects.is_read_late(each, self.site):
                late[each] = each.name
            elif late and each not in self._stand_ins and effects.may_assign(each, {*late.values()}, self.site):
                last = index + 1
        early = [each for each in operands[:last] if each not in late and not isinstance(each, (g.Name, g.Literal))]
        return self.binding_first([each for each in early if each not in self._stand_ins], build)

    # Names

    def _name(self, node: g.Name) -> Form:
        name, references = node.name, self.references
        if node.variable or name == "self":
            return Word(spelled(name))
        if isinstance(enum := self.member, g.Enum) and enum.name and any(each.name == name for each in enum.entries):
            return Word(f"{references.of_member(Declared(self.site, enum))}:{spelled(name)}")
        match found := self.game.visible(self.site, name):
            case Declared(_, g.Function(is_static=True) as function) if references.is_lifted(function):
                return Word("#'" + spelled(name))
            case Declared(_, g.Field(is_constant=False) | g.Function() | g.Signal() as member):
                is_inherited = self.game.member(self.site, name) == found
                is_shared = member.is_static and (not self.has_self or isinstance(member, g.Function))
                return Word("@" + spelled(name) if is_inherited and not is_shared else references.of_member(found))
            case Declared():
                return Word(references.of_member(found))
            case BuiltIn(owner, is_constant=is_constant):
                return Word(
                    f"{owner.name}:{spelled(name)}" if is_constant or not self.has_self else "@" + spelled(name)
                )
        if text := references.of_global(name):
            return Word(text)
        if name in self.game.api.functions:
            return Word("#'" + _function_name(name))
        return Word(references.unknown(name, node.line) if name.lstrip("_")[:1].isupper() else "@" + spelled(name))

    def _attribute(self, node: g.Attribute) -> Form:
        holder = self.type_of(node.owner)
        enum = holder.of if isinstance(holder, Meta) else None
        if isinstance(enum, EnumType) and enum.owner in (None, Native("Variant")):
            return Word(node.name)
        if member_name(node.name, 4) != node.name:  # A keyword, which the compiler would give an underscore.
            return call("elt", self.value(node.owner), string(node.name))
        return slot(self.value(node.owner), spelled(node.name))

    # Operators

    def _unary(self, node: g.Unary) -> Form:
        if node.operator == "+":
            return self.value(node.operand)
        operand = self.test(node.operand) if node.operator == "not" else self.value(node.operand)
        return call(lisp_operator(node.operator), operand)

    def _binary(self, node: g.Binary) -> Form:
        operator, left, right = node.operator, node.left, node.right
        if operator in ("==", "!=") and (tested := self._type_test(left, right)):
            return tested if operator == "==" else call("not", tested)
        first = self.value(left)
        step = self.step(operator, self.type_of(left), right)
        if operator in _FOLDED and isinstance(left, g.Binary) and is_call(first, lisp_operator(operator)):
            assert isinstance(first, Group)
            first.items += step.items[1:]
            return first
        step.items.insert(1, first)
        return step

    def step(self, operator: str, left: Type | None, right: g.Expr) -> Group:
        """An operation without its first operand."""
        if operator == "%" and left == STRING:
            if isinstance(right, g.Array) and right not in self._stand_ins:
                return call("format", *map(self.value, right.items))
            if self.type_of(right) and not native_name(self.type_of(right)).endswith("Array"):
                return call("format", self.value(right))
        return call(lisp_operator(operator), self.value(right))

    def _type_test(self, left: g.Expr, right: g.Expr) -> Form | None:
        """`typeof(x) == TYPE_INT`."""
        match left, right:
            case g.Call(owner=None, name="typeof", arguments=[operand]), g.Name(name=name, variable=None):
                is_constant = isinstance(self.member, g.Field) and self.member.is_constant
                for each in () if is_constant or left in self._stand_ins else self.game.api.types.values():
                    if each.constant == name and each.name != "null":
                        return call("instance?", self.value(operand), type_word(each.name))
        return None

    def _ternary(self, node: g.Ternary) -> Form:
        if not isinstance(node.otherwise, g.Ternary):
            form = call("if", self.test(node.test), self.value(node.then), self.value(node.otherwise))
            form.most = _WIDEST_IF
            return form
        clauses: list[Form] = []
        rest: g.Expr = node
        while isinstance(rest, g.Ternary):
            clauses.append(at(rest.line, listed("column", self.test(rest.test), self.value(rest.then))))
            rest = rest.otherwise
        return block(["cond"], [*clauses, at(rest.line, listed("column", "#t", self.value(rest)))])

    def _type_operation(self, node: g.TypeOperation) -> Form:
        operand = self.value(node.operand)
        if node.operator == "is" and isinstance(self.types.named(node.type, self.site), EnumType):
            return call("instance?", operand, self.references.of_type(INT))
        type_ = self.references.of_written_type(node.type, self.site)
        return call("as" if node.operator == "as" else "instance?", operand, type_)

    def _array(self, items: list[g.Expr]) -> Form:
        forms = [self.value(each) for each in items]
        return Group(forms, "fill" if all(isinstance(each, Word) for each in forms) else "column", "[", "]")

    # Calls

    def _call(self, node: g.Call) -> Form:
        callee = self.types.callee(node, self.site)
        arguments = [self._argument(node, index, callee) for index in range(len(node.arguments))]
        if node.owner is None:
            return self._bare_call(node, callee, arguments)
        name = spelled(node.name)
        if g.is_word(node.owner, "super"):
            return self._parent_call(node.name, arguments)
        owner = self.value(node.owner)
        if member_name(node.name, 4) != node.name:
            name, arguments = "call", [string(node.name), *arguments]
        elif name == "call" and self.type_of(node.owner) == CALLABLE:
            return call("funcall", owner, *arguments)
        if isinstance(owner, Word) or (isinstance(owner, Group) and (owner.opener, owner.closer) != ("(", ")")):
            return call(slot(owner, name), *arguments)
        assert isinstance(owner, Group)
        chain = owner if is_call(owner, "->") else call("->", owner)
        chain.items.append(at(node.name_line, call(":" + name, *arguments)))
        return chain

    def _argument(self, node: g.Call, index: int, callee: Declared | BuiltIn | None) -> Form:
        argument = node.arguments[index]
        if argument in self._stand_ins:
            return self.value(argument)
        match argument, callee:
            case g.Lambda(), _ if node.name in _DROP_THE_RESULT and not isinstance(callee, Declared):
                return at(argument.line, self.lambda_(argument, is_result_used=False))
            case g.Literal(type="StringName" | "NodePath"), BuiltIn(method=method) if method:
                if method.parameters[index : index + 1] == (argument.type,):  # The engine converts a string.
                    return at(argument.line, string(argument.text))
            case _, Declared(owner, g.Function(parameters=parameters)) if index < len(parameters):
                self.type_literal(argument, self.types.of(parameters[index], owner), node.owner)
        return self.value(argument)

    def _bare_call(self, node: g.Call, callee: Declared | BuiltIn | None, arguments: list[Form]) -> Form:
        name, api, references = node.name, self.game.api, self.references
        if name == "super":
            return self._parent_call(self.member.name, arguments)
        if name == "preload" and len(node.arguments) == 1:
            path = self.types.constant_text(node.arguments[0], self.site)
            if path is None:
                raise Refusal(node.line, "this `preload` has a path that only Godot can work out", "write it in quotes")
            return call("preload", string(path))
        if (name, len(arguments)) in (("Vector2", 2), ("Vector3", 3)):
            return Group(arguments, "column", "V{", "}")
        if name in api.type_names:
            return call("bool" if name == "bool" else type_word(name), *arguments)
        if name in api.functions or name == "assert":
            return call(_function_name(name), *arguments)
        if name != "new" and isinstance(callee, Declared) and references.is_lifted(callee.member):
            return call(spelled(name), *arguments)
        is_static = name == "new" or (isinstance(callee, Declared) and callee.member.is_static)
        if isinstance(callee, BuiltIn) and name != "new" and not self.has_self:
            return call(f"{callee.owner.name}:{spelled(name)}", *arguments)
        owner = references.of_class(self.site) if is_static or not self.has_self else "self"
        return call(slot(Word(owner), spelled(name)), *arguments)

    def _parent_call(self, name: str, arguments: list[Form]) -> Form:
        parent = self.game.parent(self.site)
        if not self.has_self and parent:
            return call(f"{self.references.of_class(parent)}:{spelled(name)}", *arguments)
        return call(self.calls_parent_constructor if name == "_init" else f"super:{spelled(name)}", *arguments)


def _function_name(name: str) -> str:
    return "type-id" if name == "typeof" else spelled(name)


def _operands(node: g.Binary) -> list[g.Expr]:
    """Those of a run of one operator."""
    found: list[g.Expr] = []
    pending: list[g.Expr] = [node]
    while pending:
        each = pending.pop()
        if isinstance(each, g.Binary) and each.operator == node.operator:
            pending += (each.right, each.left)
        else:
            found.append(each)
    return found


def _only_stores(field: g.Field, role: str) -> bool:
    """Whether the accessor does just what having none would."""
    match field.accessors[role]:
        case g.Function(body=[g.Statement(g.Return(value=value))]):
            return g.is_word(value, field.name)
        case g.Function(body=[g.Statement(g.Assign(target=target, operator="", value=g.Name(variable=g.Variable())))]):
            return g.is_word(target, field.name)
    return False
