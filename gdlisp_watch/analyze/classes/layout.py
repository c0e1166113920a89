"""What the script will declare, under which names: known before any code is written, since all may refer to all."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import partial

from gdlisp_watch.analyze.classes.hand_written import is_script
from gdlisp_watch.analyze.classes.hierarchy import Hierarchy
from gdlisp_watch.analyze.classes.module_names import ModuleNames
from gdlisp_watch.analyze.classes.naming import HelperNames
from gdlisp_watch.analyze.classes.own_members import OwnMembers
from gdlisp_watch.analyze.classes.own_results import UsedResults
from gdlisp_watch.analyze.classes.script_class import Member, ScriptClass
from gdlisp_watch.analyze.types import DYNAMIC, VOID, StaticType, Type, read_type, type_text
from gdlisp_watch.analyze.variables import Variables
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.core.signatures import MemberKind, MemberSignature, Signature
from gdlisp_watch.engine.api import ENUM_PREFIX
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.names import Key
from gdlisp_watch.library.source import runtime_name
from gdlisp_watch.syntax.diagnostics import CompileError

_LIBRARY_MEMBERS: dict[t.Class, dict[tuple[str, str], MemberSignature]] = {}
"""They are the same for every module."""


class Layout:
    def __init__(
        self, expander: Expander, variables: Variables, script_path: str, report: Callable[[CompileError], None]
    ) -> None:
        self.expander = expander
        self.variables = variables
        self._report = report
        self._api = expander.api
        self.script_path = script_path
        self.hierarchy = Hierarchy(self._api, expander.recorder, expander.options.runtime_path)
        declarations = [own for own in expander.defined if own.definition and not own.signature.is_macro]
        self.definitions = [own.definition for own in declarations if own.definition]
        self.signatures: dict[Key, Signature] = {own.key: own.signature for own in declarations}
        self.by_key = dict(zip(self.signatures, self.definitions, strict=True))
        self.main = next((each for each in self.definitions if isinstance(each, d.ClassDefinition) and each.main), None)
        self.script = ScriptClass(self.main.name if self.main else script_path, [script_path], self._script_parent)
        self.hierarchy.known[self.script.address] = self.script
        self.classes = {body: self._new_class(body) for body in variables.selves}
        """Inner and anonymous ones too."""
        self._library_classes: dict[str, ScriptClass] = {}
        self._followed: set[d.Definition] = set()

        names = ModuleNames(expander, self.hierarchy, self.script, self.classes, report)
        names.choose(self.by_key, self.main)
        self._name_definitions(names)
        self.extends_other_scripts = bool(names.other_scripts)
        self.member_names = names.of_members
        self.module_names = set(names.of_definitions.values())
        self.hidden_in_classes = names.hidden_in_classes()
        inner_names = {each.address[-1] for each in self.classes.values() if len(each.address) > 1}
        self.all_names = self.module_names | self.member_names | inner_names

        self.own = OwnMembers(self.hierarchy, self, variables.waiting, UsedResults(self.definitions, variables))
        self.methods, self.classes_with_method = self.own.methods, self.own.classes_with_method
        self.member_nodes = self.own.nodes
        self._declare_definitions()
        self.own.add_classes(self.classes)
        self._describe_functions()

    def helper_names(self) -> HelperNames:
        is_global = self.expander.recorder.project_global if self.expander.path != t.LIBRARY else lambda _: False
        return HelperNames(self.expander.path, self.extends_other_scripts, self.all_names, is_global)

    def own_method(self, member: Member, name: str) -> t.Lambda | None:
        """The code of a method, if this module defines it."""
        return self.methods.get((member.owner, name)) if isinstance(member.owner, ScriptClass) else None

    def storage_of(self, node: t.Expr) -> Member | None:
        """The plain field that a node reads or assigns, where it must run no accessor of that field."""
        return self.own.storage.get(node)

    def settle_waiting(self, waiting: Collection[t.Lambda]) -> None:
        """Tells the signatures which functions wait. On Godot 3 no caller needs to know."""
        if self._api.major == 3:
            return
        for (script_class, name), function in self.methods.items():
            if function in waiting:
                signature = script_class.members["function", name]
                script_class.members["function", name] = signature._replace(waits=True)
                if signature.source:
                    key: Key = ("function", signature.source)
                    self.signatures[key] = self.signatures[key]._replace(waits=True)

    # What expressions name

    def type_of(self, node: t.Expr | None) -> Type | None:
        """The class or primitive type that an expression names, where we know it."""
        if isinstance(node, t.EngineValue):
            return "int" if node.kind == "enum" else node.name
        if body := self._own_class(node):
            return self.classes[body]
        if isinstance(node, t.Global) and node.name.module == t.LIBRARY:
            return self._library_class(node.name.name)
        address = self.address_of(node) if node else None
        return self.hierarchy.at(address, settled=isinstance(root_of(node), t.Global)) if address else None

    def declared(self, hint: t.Expr | None) -> StaticType | None:
        """The type that a hint names, where we know it. `Any` is `DYNAMIC`, and `Void` is `VOID`."""
        if isinstance(hint, t.Global) and hint.name.module == t.LIBRARY:
            return self.type_of(hint)
        return read_type(self.hint_text(hint), self.hierarchy.type_named)

    def hint_text(self, hint: t.Expr | None) -> str:
        """As `type_text_of`, in a place where only a type may stand."""
        for part in hint.elements if isinstance(hint, t.CollectionType) else [hint]:
            if isinstance(part, t.GetField) and self.type_text_of(root_of(part)) and not self.type_text_of(part):
                message = f"`{lisp_spelling(part.name)}` is no inner class or enum of this class"
                self._report(CompileError("not-a-type", message, part.name_span or part.span))
        return self.type_text_of(hint)

    def type_text_of(self, hint: t.Expr | None) -> str:
        """A signature's text for the type that an expression names, even one of a class that is out of sight."""
        if hint is None:
            return ""
        if isinstance(hint, t.EngineValue):
            return {"enum": ENUM_PREFIX + hint.name, "constant": "", "singleton": ""}.get(hint.kind, hint.name)
        if isinstance(hint, (t.AnyType, t.VoidType)):
            return DYNAMIC if isinstance(hint, t.AnyType) else VOID
        if isinstance(hint, t.CollectionType):
            return f"{hint.name}[{'|'.join(self.type_text_of(each) or DYNAMIC for each in hint.elements)}]"
        if isinstance(hint, t.GetField):
            outer = self.type_text_of(hint.owner)
            if isinstance(hint.owner, t.EngineValue) and hint.owner.kind == "singleton":
                outer = hint.owner.name
            return outer and self.hierarchy.inner_type(outer, hint.name)
        if isinstance(hint, t.Global):
            return self._global_type_text(hint)
        return hint.path if isinstance(hint, t.Resource) and is_script(hint.path) else ""

    def _global_type_text(self, node: t.Global) -> str:
        module, name = node.name
        is_own = module == self.expander.path
        if not is_own and module == t.LIBRARY:
            return type_text(self._library_class(name))
        signature = self.signatures.get(("value", name)) if is_own else self.expander.signature_of(node)
        script = self.script_path if is_own else script_of(module)
        if signature is None:
            return ""
        if signature.kind == "class":
            return f"{script}::{signature.identifier}" if signature.identifier else script
        if signature.kind == "enum":
            return f"{ENUM_PREFIX}{script}.{signature.identifier}"
        definition = self.by_key["value", name] if is_own else None
        if isinstance(definition, d.ConstantDefinition) and definition not in self._followed:
            self._followed.add(definition)
            text = self.type_text_of(definition.value)
            self._followed.remove(definition)
            return text
        return signature.type.removeprefix("class ") if signature.type.startswith("class ") else ""

    def address_of(self, node: t.Expr) -> list[str] | None:
        """That of a class of another script."""
        if isinstance(node, t.Resource):
            return [node.path] if is_script(node.path) else None
        if isinstance(node, t.GetField):
            owner = self.address_of(node.owner)
            return owner and [*owner, node.name]
        if not isinstance(node, t.Global) or node.name.module == self.expander.path:
            return None
        if node.name.module == t.LIBRARY:
            return self._library_address(node.name.name)
        signature = self.expander.recorder.signature("value", node.name)
        script = script_of(node.name.module)
        return signature and ([script, signature.identifier] if signature.identifier else [script])

    def _own_class(self, node: t.Expr | None) -> t.Class | None:
        """From the tree alone, since names depend on parents."""
        if isinstance(node, t.Global) and node.name.module == self.expander.path:
            definition = self.by_key.get(("value", node.name.name))
            return definition.body if isinstance(definition, d.ClassDefinition) else None
        if isinstance(node, t.GetField) and (outer := self._own_class(node.owner)):
            inner = (each for each in outer.members if isinstance(each, t.InnerClass) and each.name == node.name)
            return next((each.body for each in inner), None)
        return None

    # Classes and their parents

    def _new_class(self, body: t.Class) -> ScriptClass:
        is_main = self.main and body is self.main.body
        script_class = self.script if is_main else ScriptClass("this class", [], partial(self._parent_of, body))
        script_class.abstract = body.abstract
        return script_class

    def _script_parent(self) -> Type | None:
        return self._parent_of(self.main.body) if self.main else "Node"

    def _parent_of(self, body: t.Class) -> Type | None:
        root, address = root_of(body.parent), self.address_of(body.parent)
        if isinstance(root, t.Resource) and address and root.path != self.script_path:
            return self.hierarchy.at(address, needed_by=root.span)
        return self.type_of(body.parent)

    def _library_class(self, name: str) -> ScriptClass | None:
        if name not in self._library_classes:
            definition = self.expander.library.definition("value", name)
            if not isinstance(definition, d.ClassDefinition):
                return None
            found = ScriptClass(name, self._library_address(name), partial(self.type_of, definition.body.parent))
            self._library_classes[name] = found
            if definition.body not in _LIBRARY_MEMBERS:
                OwnMembers(self.hierarchy, self, (), ()).add_classes({definition.body: found})
            found.members = _LIBRARY_MEMBERS.setdefault(definition.body, found.members)
        return self._library_classes[name]

    def _library_address(self, name: str) -> list[str]:
        expander = self.expander
        return [expander.options.runtime_path, runtime_name(name, self._api.major, expander.recorder.project_global)]

    # Names and signatures

    def _name_definitions(self, names: ModuleNames) -> None:
        for key, definition in self.by_key.items():
            name = names.of_definitions.get(key, "")
            self.signatures[key] = self.signatures[key]._replace(identifier=name)
            if isinstance(definition, d.ClassDefinition):
                address = (self.script_path, name) if name else (self.script_path,)
                self._name_class([definition.body], definition.name, address, names)

    def _name_class(self, bodies: list[t.Class], title: str, address: tuple[str, ...], names: ModuleNames) -> None:
        """`bodies` has the class, and then those around it."""
        script_class = self.hierarchy.known[address] = self.classes[bodies[0]]
        script_class.title, script_class.address = title, address
        around = [*bodies, self.main.body] if self.main and self.main.body not in bodies else bodies
        for member in bodies[0].members:
            if isinstance(member, t.InnerClass):
                inner_address = (*address, names.of_inner_class(member.name, around))
                self._name_class([member.body, *bodies], f"{title}:{member.name}", inner_address, names)

    def _declare_definitions(self) -> None:
        """As members of the script. Types come last, since they may name any of these."""
        members = self.script.members
        for key, definition in self.by_key.items():
            signature, source = self.signatures[key], key[1]
            if signature.kind in ("function", "lazy"):
                members["function", signature.identifier] = MemberSignature("method", static=True, source=source)
            elif signature.kind == "enum":
                entries = signature.entries
                members["value", signature.identifier] = MemberSignature("enum", source=source, entries=entries)
            elif definition is not self.main:
                kind: MemberKind = "class" if signature.kind == "class" else "constant"
                members["value", signature.identifier] = MemberSignature(kind, source=source)

    def _describe_functions(self) -> None:
        for key, definition in self.by_key.items():
            if isinstance(definition, d.FunctionDefinition):
                name = self.signatures[key].identifier
                method = self.own.signature_of(definition.function)._replace(static=True, source=key[1])
                self.script.members["function", name] = method
                self.methods[self.script, name] = definition.function
                types = method.parameter_types if any(method.parameter_types) else ()
                self.signatures[key] = self.signatures[key]._replace(
                    waits=method.waits, parameter_types=types, type=method.type
                )


def root_of(node: t.Expr | None) -> t.Expr | None:
    """`A` of `A:B:C`."""
    while isinstance(node, t.GetField):
        node = node.owner
    return node
