"""What a call can reach, and so how it must be written."""

from __future__ import annotations

from enum import Enum, auto

from gdlisp_watch.analyze.classes.hierarchy import Member, ScriptClass
from gdlisp_watch.analyze.classes.imported import ImportedClass
from gdlisp_watch.analyze.classes.naming import method_identifier
from gdlisp_watch.analyze.inference import Inference
from gdlisp_watch.analyze.refusals.certainty import is_out_of_sight
from gdlisp_watch.analyze.types import VOID, Named, Type, plain
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.paths import source_of
from gdlisp_watch.core.signatures import Signature


class Way(Enum):
    """How to get the value of a method's call. On Godot 4 it is an error to use that of a void method."""

    DIRECT = auto()
    NO_VALUE = auto()
    BY_NAME = auto()
    """It may be void, which `call` hides."""
    AS_CALLABLE = auto()
    """It may be void, and its receiver may be no object."""


class Callees:
    def __init__(self, types: Inference, guesses: Inference) -> None:
        self._types = types
        self._guesses = guesses
        self._layout = types.layout
        self._api = types.rules.api
        self._hierarchy = types.rules.hierarchy
        self._recorder = types.expander.recorder

    def member(self, node: t.CallMethod | t.CallSuper) -> Member | None:
        """The method that it surely calls, or an override of that."""
        member = self._types.member_of(node)
        if member is None or not member.signature.arity.accepts(len(node.arguments)):
            return None
        is_on_class = isinstance(node, t.CallMethod) and self._is_class(node.owner)
        return None if is_on_class and not member.signature.static and node.name != "new" else member

    def own_function(self, node: t.Expr) -> t.Lambda | None:
        """The code that a call names, if this module has it."""
        if isinstance(node, t.Call):
            return self._types.own_function(node.function)
        if isinstance(node, (t.CallMethod, t.CallSuper)) and node.name != "new" and (member := self.member(node)):
            return self._layout.own_method(member, method_identifier(self._api, node.name))
        return None

    def imported_function(self, name: t.GlobalName | t.Variable) -> Signature | None:
        if isinstance(name, t.Variable) or name.module in (t.LIBRARY, self._types.expander.path):
            return None
        return self._recorder.signature("function", name)

    def module_of(self, member: Member) -> str | None:
        """The source of a member of another module's class."""
        return source_of(member.owner.address[0]) if isinstance(member.owner, ImportedClass) else None

    def function_behind(self, value: t.Expr) -> t.Lambda | None:
        """The code of a function value, if this module shows it."""
        value = self._types.variables.origin(value)
        if isinstance(value, t.FunctionValue):
            return self._types.own_function(value.function)
        return value if isinstance(value, t.Lambda) else None

    def surely_is_waiting_function(self, value: t.Expr) -> bool:
        value = self._types.variables.origin(value)
        signature = self.imported_function(value.function) if isinstance(value, t.FunctionValue) else None
        return signature.waits if signature else self.function_behind(value) in self._types.variables.waiting

    def may_call(self, node: t.Expr, function: t.Lambda) -> bool:
        """Whether a call names this function, or a method that it may override."""
        if isinstance(node, t.CallValue):
            return self.function_behind(node.function) is function
        is_override = isinstance(node, t.CallMethod) and function in self.own_overrides(node)
        return is_override or self.own_function(node) is function

    def calls_indirectly(self, node: t.CallMethod) -> bool:
        """Whether it is the `call` or `callv` of a function value or an object."""
        if node.name not in ("call", "callv") or self._is_class(node.owner):
            return False
        member = self.member(node)
        return bool(member.engine) if member else not self.is_defined_by_script(node.name)

    def is_engines(self, name: str) -> bool:
        return name in self._api.type_methods or any(
            self._api.method(each, name) for each in self._api.classes_with(name)
        )

    def own_overrides(self, node: t.CallMethod) -> list[t.Lambda]:
        """The module's methods that it could reach by their name."""
        name = method_identifier(self._api, node.name)
        member, owner = self.member(node), plain(self._types.type_of(node.owner))
        if member and (member.signature.static or self._types.rules.is_primitive(owner)):
            return []
        classes = self._layout.classes_with_method.get(name, ())
        return [
            self._layout.methods[each, name] for each in classes if not owner or self._hierarchy.may_extend(each, owner)
        ]

    def scripts_say(self, name: str) -> list[str]:
        """What the project's scripts, as text, show of their members of this name."""
        return [] if self._types.expander.path == t.LIBRARY else self._recorder.script_method(name).split()

    def is_defined_by_script(self, name: str) -> bool:
        if name in self._layout.classes_with_method or self._types.expander.path == t.LIBRARY:
            return True
        return bool({"defined", "waits"}.intersection(self.scripts_say(name)))

    def way(self, node: t.CallMethod) -> Way:
        """For a call whose value is used."""
        name, api = node.name, self._api
        member = self.member(node)
        if member or (name == "new" and self._is_class(node.owner)):
            return Way.NO_VALUE if member and member.signature.type == VOID and name != "new" else Way.DIRECT
        guess = self._guesses.member_of(node)
        is_guessed_void = guess is not None and guess.signature.type == VOID
        if (name == "free" and not node.arguments) or (is_guessed_void and self._keeps_its_type(node.owner)):
            return Way.NO_VALUE
        if api.major == 3:
            return Way.DIRECT
        if name in api.void_type_methods or name in api.void_class_methods:
            owner = plain(self._types.type_of(node.owner))
            if self._is_always_void(name, owner):
                return Way.NO_VALUE
            is_object = name not in api.type_methods or (owner and not self._types.rules.is_primitive(owner))
            return Way.BY_NAME if is_object else Way.AS_CALLABLE
        if is_guessed_void or (guess and guess.signature.waits):
            return Way.BY_NAME
        if is_out_of_sight(self._types, node.owner) and "void" in self.scripts_say(name):
            return Way.BY_NAME if name not in api.type_methods else Way.AS_CALLABLE
        return Way.DIRECT

    def is_taken_for_void(self, node: t.CallMethod, member: Member) -> bool:
        """Godot 4 goes by its own method of that name, even where a script's method is the one that runs."""
        if self._api.major == 3 or member.engine or member.signature.type == VOID:
            return False
        holder = "GDScript" if self._is_class(node.owner) else self._hierarchy.base(member.owner)
        native = self._hierarchy.find(holder, "function", node.name)
        return bool(native and native.engine and not native.engine.virtual and native.signature.type == VOID)

    def _is_always_void(self, name: str, owner: Type | None) -> bool:
        """Whether no script has such a method, and each of the engine's that the receiver could have gives nothing."""
        api, base = self._api, self._hierarchy.base(owner)
        if self.is_defined_by_script(name):
            return False
        holders = [each for each in api.classes_with(name) if base is None or api.inherits(each, base)]
        if base is None and name in api.type_methods:
            holders += api.type_names
        methods = [method for each in holders if (method := api.method(each, name))]
        return bool(methods) and all(method.returns == VOID for method in methods)

    def _keeps_its_type(self, node: t.Expr) -> bool:
        """A field that starts as an array or the like, and that the module never assigns."""
        if not isinstance(node, t.GetField) or node.name in self._types.variables.assigned_fields:
            return False
        member = self._types.member_of(node) if isinstance(node.owner, t.Self) else None
        is_own = member is not None and isinstance(member.owner, ScriptClass)
        return is_own and self._types.rules.is_primitive(self._guesses.type_of(node))

    def _is_class(self, node: t.Expr) -> bool:
        type_ = self._types.type_of(node)
        return isinstance(type_, Named) and plain(type_) is None
