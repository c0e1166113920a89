"""Where GDScript and Lisp would see different values, since they read or share a variable at different moments."""

from __future__ import annotations

from gdlisp_watch.convert.meaning.game import Declared, Game
from gdlisp_watch.convert.meaning.inference import Inference
from gdlisp_watch.convert.meaning.types import ScriptClass, native_name
from gdlisp_watch.convert.reading import tree as g


class Effects:
    def __init__(self, game: Game, types: Inference) -> None:
        self._game, self._types = game, types
        self._assigned: dict[g.Function, set[str]] = {}
        self._calls: dict[g.Node, list[g.Call | g.Unary]] = {}
        self._value_parts = {name for each in game.api.types.values() for name in each.properties}

    def runs_code(self, node: g.Node) -> bool:
        return bool(self._calls_in(node))

    def may_assign(self, node: g.Node, names: set[str], site: ScriptClass) -> bool:
        """Whether running it may assign one of these fields: while it waits, or in a method of the class."""
        return any(
            isinstance(each, g.Unary) or not names.isdisjoint(self._assigned_by(each, site))
            for each in self._calls_in(node)
        )

    def is_read_late(self, node: g.Name | g.Attribute, site: ScriptClass) -> bool:
        """An operand that is just a plain field is read when the operation runs, after all the other operands."""
        if node.variable if isinstance(node, g.Name) else not g.is_word(node.owner, "self"):
            return False
        match self._game.member(site, node.name):
            case Declared(_, g.Field(is_constant=False, is_static=False, accessors=accessors)):
                return "get" not in accessors
        return False

    def changes(self, assignment: g.Assign, variable: g.Variable, site: ScriptClass) -> bool:
        """Whether it changes the variable itself, and not an object or a collection that the variable holds."""
        place = assignment.target
        if isinstance(place, g.Name):
            return place.variable is variable
        while isinstance(place, (g.Attribute, g.Index)) and not isinstance(place.owner, g.Name):
            place = place.owner
        if not isinstance(root := g.root_of(place), g.Name) or root.variable is not variable:
            return False
        type_ = self._types.of(variable, site)
        if type_ is None and variable.value:
            type_ = self._types.of(variable.value, site)
        if type_ is None or native_name(type_) == "null":
            return not isinstance(place, g.Attribute) or place.name in self._value_parts
        name = native_name(type_)
        return name in self._game.api.type_names and not name.endswith(("Array", "Dictionary"))

    def _calls_in(self, node: g.Node) -> list[g.Call | g.Unary]:
        """With each `await`."""
        if isinstance(node, (g.Name, g.Literal)):
            return []
        if node not in self._calls:
            calls = self._calls[node] = [call for part in g.parts(node) for call in self._calls_in(part)]
            match node:
                case g.Call(owner=None) if node.name in self._game.api.type_names:
                    pass
                case g.Call() | g.Unary(operator="await"):
                    calls.append(node)
        return self._calls[node]

    def _assigned_by(self, call: g.Call, site: ScriptClass) -> set[str]:
        is_own = call.owner is None or g.is_word(call.owner, "self") or g.is_word(call.owner, "super")
        found = self._types.callee(call, site) if is_own else None
        if not isinstance(found, Declared) or not isinstance(function := found.member, g.Function):
            return set()
        if function not in self._assigned:
            names = self._assigned[function] = set()
            for node in g.walk(*(statement.node for statement in function.body)):
                if isinstance(node, g.Assign):
                    names |= fields_in(node.target)
                elif isinstance(node, g.Call):
                    names |= self._assigned_by(node, found.owner)
        return self._assigned[function]


def fields_in(place: g.Expr) -> set[str]:
    """The names along a place, but for that of a local variable."""
    names = set()
    while isinstance(place, (g.Attribute, g.Index)):
        if isinstance(place, g.Attribute):
            names.add(place.name)
        place = place.owner
    if isinstance(place, g.Name) and not place.variable and place.name != "self":
        names.add(place.name)
    return names
