"""The types that Godot's parser gives to expressions, which is what `:=` declares."""

from __future__ import annotations

from functools import cached_property

from gdlisp_watch.convert.meaning.game import BuiltIn, Declared, Game
from gdlisp_watch.convert.meaning.types import (
    ARRAY,
    BOOL,
    CALLABLE,
    DICTIONARY,
    FLOAT,
    INT,
    SIGNAL,
    STRING,
    VOID,
    EnumType,
    Meta,
    Native,
    ScriptClass,
    Type,
    native_name,
)
from gdlisp_watch.convert.reading import tree as g

_TESTS = frozenset(("and", "or", "in", "==", "!=", "<", "<=", ">", ">="))
_ELEMENTS = {
    **dict.fromkeys(("PackedByteArray", "PackedInt32Array", "PackedInt64Array"), "int"),
    **dict.fromkeys(("Vector2i", "Vector3i", "Vector4i", "int"), "int"),
    **dict.fromkeys(("PackedFloat32Array", "PackedFloat64Array", "float"), "float"),
    **dict.fromkeys(("Vector2", "Vector3", "Vector4", "Quaternion", "Color"), "float"),
    **dict.fromkeys(("PackedStringArray", "String"), "String"),
    **dict.fromkeys(("PackedVector2Array", "Transform2D"), "Vector2"),
    **dict.fromkeys(("PackedVector3Array", "Basis"), "Vector3"),
    **dict.fromkeys(("PackedVector4Array", "Projection"), "Vector4"),
    "PackedColorArray": "Color",
}
_MOST_CONSTANTS_FOLLOWED = 100


class Inference:
    """A `site` is the class in which a node stands."""

    def __init__(self, game: Game) -> None:
        self._game, self._api = game, game.api
        self._known: dict[g.Node, Type | None] = {}

    def of(self, node: g.Expr | g.Variable | g.Field, site: ScriptClass) -> Type | None:
        if node not in self._known:
            self._known[node] = None  # A constant may be defined by itself.
            is_expression = isinstance(node, g.Expr)
            self._known[node] = self._expression(node, site) if is_expression else self._declared(node, site)
        return self._known[node]

    def named(self, written: g.TypeName | None, site: ScriptClass) -> Type | None:
        if written is None or written.parts == ("Variant",):
            return None
        first, *inner = written.parts
        if first == "void":
            return VOID
        if written.elements:
            return Native(first, tuple(self.named(each, site) for each in written.elements))
        if first in self._api.class_names:
            found: Type | None = Meta(Native(first))
        else:
            found = self._name(g.Name(written.line, first, written.constant), site)
        for name in inner:
            found = self._member_of(found, name)
        return found.of if isinstance(found, Meta) else found

    def operation(self, operator: str, left: Type | None, right: Type | None) -> Type | None:
        if operator in _TESTS:
            return BOOL
        if operator == "%" and left == STRING:
            return STRING
        if operator == "+" and left == right and native_name(left) == "Array":
            return left
        result = right and self._api.operator_result(operator, native_name(left), native_name(right))
        return self._game.engine_type(result) if result else None

    def callee(self, call: g.Call, site: ScriptClass) -> Declared | BuiltIn | None:
        """None for a global function and a constructor of the engine too."""
        if call.owner is None:
            is_global = call.name in self._api.functions or call.name in self._api.type_names
            return None if is_global else self._game.member(site, "_init" if call.name == "new" else call.name)
        owner = self.of(call.owner, site)
        if isinstance(owner, Meta) and call.name == "new" and isinstance(owner.of, ScriptClass):
            return self._game.member(owner.of, "_init")
        return self.member(owner, call.name)

    def member(self, owner: Type | None, name: str) -> Declared | BuiltIn | None:
        if isinstance(owner, Meta) and isinstance(owner.of, EnumType):
            return self._game.member(DICTIONARY, name)
        holder = owner.of if isinstance(owner, Meta) else owner
        return None if isinstance(holder, EnumType) else self._game.member(holder, name)

    def constant_value(self, node: g.Expr, site: ScriptClass) -> tuple[g.Expr, ScriptClass]:
        """The expression that a constant, or a part of one, was written as. Any other node stands for itself."""
        for _ in range(_MOST_CONSTANTS_FOLLOWED):
            found = None
            if isinstance(node, g.Name) and node.variable:
                if not (node.variable.is_constant and node.variable.value):
                    break
                node = node.variable.value
                continue
            if isinstance(node, g.Name):
                found = self._game.visible(site, node.name)
            elif isinstance(node, g.Attribute):
                found = self.member(self.of(node.owner, site), node.name)
            match found:
                case Declared(owner, g.Field(is_constant=True, value=g.Expr() as value)):
                    node, site = value, owner
                case _:
                    break
        return node, site

    def constant_text(self, node: g.Expr, site: ScriptClass) -> str | None:
        node, site = self.constant_value(node, site)
        if isinstance(node, g.Binary) and node.operator in ("+", "%"):
            operands = node.right.items if isinstance(node.right, g.Array) else [node.right]
            left, *right = (self.constant_text(each, site) for each in (node.left, *operands))
            pieces = [] if left is None else [left, ""] if node.operator == "+" else left.split("%s")
            if None in right or len(pieces) != len(right) + 1:
                return None
            return "".join(piece + (text or "") for piece, text in zip(pieces, [*right, ""], strict=True))
        return node.text if isinstance(node, g.Literal) and node.type in ("String", "StringName") else None

    def _declared(self, node: g.Node, site: ScriptClass) -> Type | None:
        assert isinstance(node, (g.Variable, g.Field))
        if node.is_constant and node.value and isinstance(held := self.of(node.value, site), Meta):
            return held
        if node.type:
            return self.named(node.type, site)
        if node.is_inferred and node.value:
            return self.of(node.value, site)
        if isinstance(node, g.Variable) and node.sequence:
            if isinstance(node.sequence, g.Call) and (node.sequence.owner, node.sequence.name) == (None, "range"):
                return INT
            return _element(self.of(node.sequence, site), 0)
        return None

    def _expression(self, node: g.Node, site: ScriptClass) -> Type | None:
        match node:
            case g.Name():
                return self._name(node, site)
            case g.Literal():
                return Native(node.type)
            case g.Call():
                return self._call(node, site)
            case g.Attribute():
                owner = self.of(node.owner, site)
                if native_name(owner) == "Dictionary":
                    return self._part(node.owner, node.name, site)
                return self._member_of(owner, node.name)
            case g.Binary():
                if node.operator in _TESTS:
                    return BOOL
                return self.operation(node.operator, self.of(node.left, site), self.of(node.right, site))
            case g.Index():
                return self._part(node.owner, node.key.text if isinstance(node.key, g.Literal) else None, site)
            case g.Unary():
                operand = BOOL if node.operator == "not" else self.of(node.operand, site)
                if node.operator == "await":
                    return None if operand == SIGNAL else operand
                return INT if isinstance(operand, EnumType) else operand
            case g.TypeOperation():
                return BOOL if node.operator == "is" else self.named(node.type, site)
            case g.Ternary():
                return self._either(self.of(node.then, site), self.of(node.otherwise, site))
        simple = {g.Array: ARRAY, g.Dictionary: DICTIONARY, g.Lambda: CALLABLE, g.GetNode: Native("Node")}
        return simple.get(type(node))

    def _either(self, first: Type | None, second: Type | None) -> Type | None:
        if first is None or second is None or first == second:
            return first and second
        if {native_name(first), native_name(second)} <= {"int", "float"}:
            return INT if isinstance(first, EnumType) else first
        for wide, narrow in ((first, second), (second, first)):
            if narrow == Native("null") or (native_name(wide) == native_name(narrow) != ""):
                return wide
            for ancestor in self._game.lineage(narrow) if isinstance(narrow, (Native, ScriptClass)) else ():
                if ancestor == wide or self._api.inherits(native_name(ancestor), native_name(wide)):
                    return wide
        return None

    def _part(self, owner: g.Expr, key: str | None, site: ScriptClass) -> Type | None:
        whole, home = self.constant_value(owner, site)
        if whole is not owner and isinstance(whole, (g.Array, g.Dictionary)):
            parts = {str(index): item for index, item in enumerate(whole.items)} if isinstance(whole, g.Array) else {}
            if isinstance(whole, g.Dictionary):
                parts = {name.text: value for name, value in whole.pairs if isinstance(name, g.Literal)}
            if key in parts:
                return self.of(parts[key], home)
        return _element(self.of(owner, site), -1)

    def _name(self, node: g.Name, site: ScriptClass) -> Type | None:
        name, game, api = node.name, self._game, self._api
        if node.variable:
            return self.of(node.variable, site)
        if name in ("self", "super"):
            return site if name == "self" else game.parent(site)
        if found := game.visible(site, name):
            return self._type_of_member(found)
        if name in api.singletons:
            return Native(api.singletons[name])
        if name in api.class_names or name in api.type_names or name == "Variant":
            return Meta(Native(name))
        if name in api.constants:
            return self._global_enums.get(name) or (FLOAT if isinstance(api.constants[name], float) else INT)
        if name in api.global_enum_names:
            return Meta(EnumType(None, name))
        if script := game.script(game.files.global_class(name)):
            return Meta(script)
        if path := game.files.autoload(name):
            return game.script(path) or Native("Node")
        return CALLABLE if name in api.functions else None

    @cached_property
    def _global_enums(self) -> dict[str, EnumType]:
        enums = {name: EnumType(None, name) for name in self._api.global_enum_names}
        enums |= {"Type": EnumType(Native("Variant"), "Type"), "Op": EnumType(Native("Variant"), "Operator")}
        return {entry: enum for name, enum in enums.items() for entry in self._api.enums[name].values()}

    def _member_of(self, owner: Type | None, name: str) -> Type | None:
        if owner == Meta(Native("Variant")):
            return Meta(EnumType(Native("Variant"), name))
        if isinstance(owner, Meta) and isinstance(owner.of, EnumType):
            return owner.of
        found = self.member(owner, name)
        return found and self._type_of_member(found)

    def _type_of_member(self, found: Declared | BuiltIn) -> Type | None:
        if isinstance(found, BuiltIn):
            return found.type
        owner, member = found
        match member:
            case g.Field():
                return self.of(member, owner)
            case g.Class():
                return Meta(owner.classes[member.name])
            case g.Enum():
                return Meta(EnumType(owner, member.name))
        return CALLABLE if isinstance(member, g.Function) else SIGNAL if isinstance(member, g.Signal) else INT

    def _call(self, call: g.Call, site: ScriptClass) -> Type | None:
        name, game = call.name, self._game
        if call.owner is None:
            if name in self._api.functions:
                return game.engine_type(self._api.functions[name].returns)
            if name in self._api.type_names:
                return Native(name)
            if name == "preload" and call.arguments:
                path = game.resolve(self.constant_text(call.arguments[0], site) or "", site)
                return game.resource_type(path) if path else None
            if name in ("new", "assert"):
                return site if name == "new" else VOID
        elif name == "new" and isinstance(owner := self.of(call.owner, site), Meta):
            return owner.of
        match self.callee(call, site):
            case Declared(home, g.Function(returns=returns)):
                return self.named(returns, home)
            case BuiltIn(result=result):
                return result
        return None


def _element(sequence: Type | None, position: int) -> Type | None:
    """`position` picks a dictionary's keys or its values."""
    if isinstance(sequence, Native) and sequence.elements:
        return sequence.elements[position]
    name = _ELEMENTS.get(native_name(sequence))
    return Native(name) if name else None
