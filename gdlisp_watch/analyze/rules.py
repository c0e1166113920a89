"""The type of an operation's result, given the types of its operands. None always means that we cannot tell."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from gdlisp_watch.analyze import primitives
from gdlisp_watch.analyze.classes.hierarchy import Hierarchy, Member
from gdlisp_watch.analyze.classes.naming import method_identifier
from gdlisp_watch.analyze.types import (
    DYNAMIC,
    VOID,
    Collection,
    Enum,
    Named,
    StaticType,
    Type,
    element_type,
    plain,
    read_type,
)
from gdlisp_watch.core.names import KEYWORDS

_RESOURCE_TYPES = {"tscn": "PackedScene", "scn": "PackedScene"}


class Rules:
    def __init__(self, hierarchy: Hierarchy) -> None:
        self.hierarchy = hierarchy
        self.api = hierarchy.api
        self._value_members: dict[tuple[StaticType | None, str], Member | None] | None = None

    def members_are_settled(self) -> None:
        """No signature of a member changes from here on, so each need only be looked up once."""
        self._value_members = {}

    def is_primitive(self, type_: StaticType | None) -> bool:
        return plain(type_) in self.api.type_names

    def declared(self, text: str) -> StaticType | None:
        """The type of a value that a signature describes. Lisp gives null where GDScript gives nothing."""
        if not text or text == DYNAMIC:
            return None
        if text in self.api.type_names:
            return text
        return "null" if text == VOID else read_type(text, self.hierarchy.type_named)

    def resource(self, path: str) -> str | None:
        return _RESOURCE_TYPES.get(path.rpartition(".")[2])

    # Members

    def value_member(self, owner: StaticType | None, name: str) -> Member | None:
        """What `owner:name` reads. On Godot 4 a method or a signal is a value too."""
        known, key = self._value_members, (owner, name)
        if known is None:
            return self._find_value_member(owner, name)
        if key not in known:
            known[key] = self._find_value_member(owner, name)
        return known[key]

    def _find_value_member(self, owner: StaticType | None, name: str) -> Member | None:
        type_ = _holder(owner)
        if type_ is None:
            return None
        hierarchy = self.hierarchy
        member = hierarchy.find_any(type_, name) if self.api.major == 4 else hierarchy.find(type_, "value", name)
        return member or self._named_like_keyword(type_, "value", name)

    def method(self, owner: StaticType | None, name: str) -> Member | None:
        """What `(owner:name ...)` calls. `new` calls `_init`."""
        type_ = _holder(owner)
        if type_ is None:
            return None
        name = "_init" if name == "new" and isinstance(owner, Named) else method_identifier(self.api, name)
        return self.hierarchy.find(type_, "function", name) or self._named_like_keyword(type_, "function", name)

    def keyword_in(self, name: str) -> str:
        """`when`, for the `_when` that we make of it. A hand-written script or a dictionary has the word itself."""
        return name[1:] if name[0] == "_" and name[1:] in KEYWORDS[self.api.major] else ""

    def _named_like_keyword(self, owner: Type, space: str, name: str) -> Member | None:
        word = self.keyword_in(name)
        member = self.hierarchy.find(owner, space, word) if word else None
        return member and member._replace(signature=member.signature._replace(identifier=word))

    def field(self, owner: StaticType | None, name: str) -> StaticType | None:
        if isinstance(owner, Named) and isinstance(owner.type, Enum):
            return owner.type
        member = self.value_member(owner, name)
        if member is None:
            return None
        signature = member.signature
        if signature.kind in ("method", "signal"):
            return "Callable" if signature.kind == "method" else "Signal"
        if signature.kind in ("class", "enum"):
            return self.declared("class " + self.hierarchy.member_type(member.owner, name))
        if signature.kind == "constant" and not signature.type and isinstance(member.owner, str):
            return self._engine_constant(member.owner, name)
        return self.declared(signature.type)

    def _engine_constant(self, owner: str, name: str) -> StaticType:
        """An enum, or a constant of a primitive type."""
        text = self.api.types[owner].constants.get(name) if owner in self.api.type_names else None
        if text is None:
            declaring = next((each.name for each in self.api.owners(owner) if name in each.enums), owner)
            return Named(Enum(declaring, name))
        return "int" if text.lstrip("-").isdigit() else owner

    def method_result(self, owner: StaticType | None, name: str) -> StaticType | None:
        if name == "new" and isinstance(owner, Named):
            return None if self.is_primitive(owner.type) else owner.type
        member = self.method(owner, name)
        # A script's callback need not give what the engine declares.
        if member is None or (member.engine and member.engine.virtual):
            return None
        if member.signature.type == "Array" and self.api.major == 4 and isinstance(member.owner, str):
            full = self.api.signature(member.owner, name)
            return self.declared(full.returns if full else "Array")
        return self.declared(member.signature.type)

    # Elements

    def element(self, owner: StaticType | None) -> StaticType | None:
        if isinstance(owner, Collection):
            return self._held(owner.elements[-1])
        return element_type(owner)

    def item(self, sequence: StaticType | None) -> StaticType | None:
        """What a `for` gives its variable."""
        if isinstance(sequence, Collection):
            return self._held(sequence.elements[0])
        return primitives.item_type(type_) if isinstance(type_ := plain(sequence), str) else None

    def _held(self, element: StaticType) -> StaticType | None:
        """A collection keeps the text of a class that is out of sight."""
        return self.declared(element) if isinstance(element, str) else element

    # Operators and the engine's functions

    def operation(self, operator: str, left: Type, right: Type) -> Type | None:
        """None if the engine refuses these operands."""
        return primitives.operation_type(self.api, operator, _name(left), _name(right))

    def unary(self, operator: str, operand: Type) -> Type | None:
        """None if the engine refuses this operand."""
        return primitives.operation_type(self.api, operator, _name(operand))

    def engine_result(self, name: str, arguments: Sequence[StaticType | None]) -> StaticType | None:
        """That of a global function, or of a primitive type's constructor."""
        names = [_name(type_) if (type_ := plain(each)) else None for each in arguments]
        return self.declared(primitives.engine_function_type(self.api, name, names) or "")

    def join(self, types: Iterable[StaticType | None]) -> StaticType | None:
        """The type of a value that is of one of these. Any object's place may hold null."""
        kinds = list(dict.fromkeys(types))
        if len(kinds) == 1 or None in kinds:
            return kinds[0] if len(kinds) == 1 else None
        plains = list(dict.fromkeys(map(plain, kinds)))
        if len(plains) == 1:
            return plains[0]
        classes = [each for each in plains if each != "null"]
        if not classes or any(each is None or self.is_primitive(each) for each in classes):
            return None
        first, *others = map(self._ancestors, classes)
        return next((each for each in first if all(each in other for other in others)), None)

    def _ancestors(self, type_: Type | None) -> list[Type]:
        *scripts, root = self.hierarchy.lineage(type_)
        engine = [each.name for each in self.api.ancestry(root)] if isinstance(root, str) else []
        return [*(each for each in scripts if each), *engine]


def _name(type_: Type) -> str:
    return type_ if isinstance(type_, str) else "Object"


def _holder(owner: StaticType | None) -> Type | None:
    """The class or primitive type whose members follow a colon."""
    type_ = plain(owner.type if isinstance(owner, Named) and not isinstance(owner.type, Enum) else owner)
    return None if type_ == DYNAMIC else type_
