"""What the script will declare, under which names: known before any code is written, since all may refer to all."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from gdlisp_watch.analyze.classes.hierarchy import Hierarchy, Member, ScriptClass, space_of
from gdlisp_watch.analyze.classes.naming import (
    accessor_name,
    accessors_of,
    method_identifier,
    refused_field_identifier,
    refused_field_names,
    type_names,
)
from gdlisp_watch.analyze.types import Type, type_text
from gdlisp_watch.analyze.variables import Variables
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import identifier
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.core.signatures import MemberKind, MemberSignature, Signature
from gdlisp_watch.core.walk import own_constructor
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.names import Key
from gdlisp_watch.library.source import declared_name, runtime_name
from gdlisp_watch.syntax.diagnostics import CompileError, Note

MEMBER_KINDS: dict[type, MemberKind] = {
    t.Field: "field",
    t.Property: "property",
    t.ClassConstant: "constant",
    t.Signal: "signal",
    t.Method: "method",
}


def _computes_parent_arguments(body: t.Class) -> bool:
    constructor = own_constructor(body)
    if constructor is None or not isinstance(constructor.body, t.Progn):
        return False
    start = constructor.body.body[0]
    assert isinstance(start, t.InitParent)
    return not all(isinstance(each, (t.Literal, t.Local, t.QuotedSymbol)) for each in start.arguments)


class Layout:
    def __init__(
        self, expander: Expander, analysis: Variables, script_path: str, report: Callable[[CompileError], None]
    ) -> None:
        self._expander = expander
        self._analysis = analysis
        self._report = report
        self._api = expander.api
        self._script_path = script_path
        self.hierarchy = Hierarchy(self._api, expander.recorder, expander.options.runtime_path)
        declarations = [own for own in expander.defined if own.definition and not own.signature.is_macro]
        self.definitions = [own.definition for own in declarations if own.definition]
        self.signatures: dict[Key, Signature] = {own.key: own.signature for own in declarations}
        self.by_key = dict(zip(self.signatures, self.definitions, strict=True))
        self.main = self._find_main()
        self.classes: dict[t.Class, ScriptClass] = {}
        self.methods: dict[tuple[ScriptClass, str], t.Lambda] = {}
        self.classes_with_method: dict[str, list[ScriptClass]] = {}
        self._library_classes: dict[str, ScriptClass] = {}
        self.script = ScriptClass(self.main.name if self.main else script_path, [script_path], self._script_parent)
        self.hierarchy.known[self.script.address] = self.script
        self._add_classes()
        self._other_scripts = self._ancestors_from_other_scripts()
        self.extends_other_scripts = bool(self._other_scripts)
        self.member_names = {member.name for body in self.classes for member in body.members}
        self.module_names: set[str] = set()
        self._name_definitions()
        self.all_names = self.module_names | self.member_names
        self.hidden_in_classes = self._names_hidden_in_classes()
        self._describe_definitions()
        for body, script_class in self.classes.items():
            self._add_members(script_class, body)
        self.parents_with_computed_arguments = {
            parent
            for body, script_class in self.classes.items()
            if _computes_parent_arguments(body)
            for parent in self.hierarchy.lineage(script_class.parent)
        }

    def type_of(self, node: t.Expr | None) -> Type | None:
        """The class or primitive type that an expression names, where we know it."""
        if isinstance(node, t.EngineValue):
            return node.name
        if isinstance(node, t.Global) and node.name.module == self._expander.path:
            definition = self.by_key.get(("value", node.name.name))
            return self.classes[definition.body] if isinstance(definition, d.ClassDefinition) else None
        if isinstance(node, t.Global) and node.name.module == t.LIBRARY:
            return self._library_class(node.name.name)
        address = self.address_of(node) if node else None
        return self.hierarchy.at(address, settled=isinstance(node, t.Global)) if address else None

    def address_of(self, node: t.Expr) -> list[str] | None:
        """That of a class of another script."""
        if isinstance(node, t.Resource):
            return [node.path] if node.path.endswith(".gd") else None
        if isinstance(node, t.GetField):
            owner = self.address_of(node.owner)
            return owner and [*owner, node.name]
        if not isinstance(node, t.Global) or node.name.module == self._expander.path:
            return None
        if node.name.module == t.LIBRARY:
            return self._library_address(node.name.name)
        signature = self._expander.recorder.signature("value", node.name)
        script = script_of(node.name.module)
        return signature and ([script, signature.identifier] if signature.identifier else [script])

    def own_method(self, member: Member, name: str) -> t.Lambda | None:
        """The code of a method, if this module defines it."""
        return self.methods.get((member.owner, name)) if isinstance(member.owner, ScriptClass) else None

    def _find_main(self) -> d.ClassDefinition | None:
        mains = [each for each in self.definitions if isinstance(each, d.ClassDefinition) and each.main]
        for extra in mains[1:]:
            note = Note(f"`{mains[0].name}` is the main class", mains[0].span._replace(expansion=None))
            hint = "a script has one class of its own: move this one to another module, or remove `main`"
            self._report(CompileError("bad-modifier", "a module has only one main class", extra.span, hint, [note]))
        return mains[0] if mains else None

    # Classes and their parents

    def _script_parent(self) -> Type | None:
        return self._parent_of(self.main.body) if self.main else "Node"

    def _add_classes(self) -> None:
        titles = {each.body: each.name for each in self.definitions if isinstance(each, d.ClassDefinition)}
        for body in self._analysis.selves:
            is_main = self.main and body is self.main.body
            title = titles.get(body, "this class")
            self.classes[body] = self.script if is_main else ScriptClass(title, [], partial(self._parent_of, body))

    def _parent_of(self, body: t.Class) -> Type | None:
        root = body.parent
        while isinstance(root, t.GetField):
            root = root.owner
        address = self.address_of(body.parent)
        if isinstance(root, t.Resource) and address and root.path != self._script_path:
            return self.hierarchy.at(address, needed_by=root.span)
        return self.type_of(body.parent)

    def _library_class(self, name: str) -> ScriptClass | None:
        if name not in self._library_classes:
            definition = self._expander.library.definition("value", name)
            if not isinstance(definition, d.ClassDefinition):
                return None
            address = self._library_address(name)
            self._library_classes[name] = ScriptClass(name, address, partial(self.type_of, definition.body.parent))
            self._add_members(self._library_classes[name], definition.body)
        return self._library_classes[name]

    def _library_address(self, name: str) -> list[str]:
        expander = self._expander
        return [expander.options.runtime_path, runtime_name(name, self._api.major, expander.recorder.project_global)]

    def _ancestors_from_other_scripts(self) -> list[ScriptClass | None]:
        """With the scripts that hold them, whose names an inner class sees too. None is one that we cannot read."""
        own = {self.script, *self.classes.values()}
        found: dict[ScriptClass | None, None] = {}
        for script_class in self.classes.values():
            for ancestor in self.hierarchy.lineage(script_class):
                if not isinstance(ancestor, str) and ancestor not in own:
                    found[ancestor] = None
                    outer = ancestor and self.hierarchy.at(ancestor.address[:1], settled=True)
                    if isinstance(outer, ScriptClass):
                        found[outer] = None
        return list(found)

    # Names

    def _name_definitions(self) -> None:
        main_members = {member.name: member for member in (self.main.body.members if self.main else ())}
        keys = [key for key, definition in self.by_key.items() if definition is not self.main]
        wanted = {identifier(name, self._api.major) for _, name in keys}
        # Of a function and a value with one name, the function keeps it.
        for key in sorted(keys, key=lambda key: key[0]):
            name = self._choose_name(key, main_members, wanted)
            self.module_names.add(name)
            self.signatures[key] = self.signatures[key]._replace(identifier=name)
            if isinstance(definition := self.by_key[key], d.ClassDefinition):
                script_class = self.classes[definition.body]
                script_class.address = (self._script_path, name)
                self.hierarchy.known[script_class.address] = script_class

    def _choose_name(self, key: Key, main_members: dict[str, t.Member], wanted: set[str]) -> str:
        """`wanted` has every definition's first choice, which another's second choice must leave free."""
        (namespace, lisp_name), major = key, self._api.major
        if self._expander.path == t.LIBRARY:
            return declared_name(lisp_name, self._expander.options)
        name = first_choice = identifier(lisp_name, major)
        self._check_against_main(key, main_members.get(name))
        if major == 4 and self._is_hidden_from_subclasses(self.by_key[key], name):
            name += "_"
        is_function = namespace == "function"
        while name in main_members or self._is_refused(name, is_function) or (name != first_choice and name in wanted):
            name += "_"
        return name

    def _check_against_main(self, key: Key, member: t.Member | None) -> None:
        if member and space_of(MEMBER_KINDS[type(member)]) == key[0]:
            first, second = sorted((member.span, self.by_key[key].span), key=lambda span: span[1:3])
            note = Note(f"`{key[1]}` is first defined here", first._replace(expansion=None))
            hint = "the main class is the script itself, so it shares one set of names with its module"
            self._report(CompileError("duplicate-name", f"`{key[1]}` is already defined", second, hint, [note]))

    def _is_hidden_from_subclasses(self, definition: d.Definition, name: str) -> bool:
        """Godot 4 looks for the name of a parent among the members of the classes that descend from it."""
        if name not in self.member_names or not isinstance(definition, d.ClassDefinition):
            return False
        parent = self.classes[definition.body]
        return any(
            parent in self.hierarchy.lineage(each) and any(member.name == name for member in body.members)
            for body, each in self.classes.items()
        )

    def _is_refused(self, name: str, is_function: bool) -> bool:
        hierarchy = self.hierarchy
        if name in self.module_names or name in ("new", "_init", "_static_init") or name in type_names(self._api):
            return True
        if hierarchy.find_any(self.script.parent, name):
            return True
        # On Godot 4 a script's own methods, as a resource, win over its static functions. On both, its
        # properties win over its constants.
        if self._api.major == 4 and hierarchy.find_any("GDScript", name):
            return True
        if not is_function and hierarchy.find("GDScript", "value", name):
            return True
        if is_function:
            return False
        if name in self._api.functions or (name[0].isupper() and self._expander.recorder.project_global(name)):
            return True
        return any(other and other.own_member("value", name) for other in self._other_scripts)

    def _names_hidden_in_classes(self) -> set[str]:
        bases = {self.hierarchy.base(each) for each in self.classes.values() if each is not self.script}
        bases.add("Object")
        parents = [*bases, *self._other_scripts]
        values = {signature.identifier for (space, _), signature in self.signatures.items() if space == "value"}
        return {
            name
            for name in values - {""}
            if name in self.member_names or any(self.hierarchy.find_any(parent, name) for parent in parents)
        }

    # Signatures

    def _describe_definitions(self) -> None:
        for key, definition in self.by_key.items():
            signature = self.signatures[key]
            if isinstance(definition, d.FunctionDefinition):
                method = self._method_signature(definition.function, static=True)
                signature = signature._replace(
                    waits=method.waits, parameter_types=method.parameter_types, type=method.type
                )
                self.methods[self.script, signature.identifier] = definition.function
            elif isinstance(definition, d.LazyDefinition):
                method = MemberSignature("method", static=True)
            else:
                method = MemberSignature("class" if isinstance(definition, d.ClassDefinition) else "constant")
            self.signatures[key] = signature
            if signature.identifier:
                self.script.members[space_of(method.kind), signature.identifier] = method._replace(source=key[1])

    def _method_signature(self, function: t.Lambda, static: bool) -> MemberSignature:
        types = [type_text(self.type_of(parameter.type)) for parameter in function.required]
        waits = function in self._analysis.waiting and self._api.major == 4
        result = type_text(self.type_of(function.returns))
        least, most = len(function.required), len(function.parameters)
        return MemberSignature("method", static, least, most, waits, result, types if any(types) else ())

    def _add_members(self, script_class: ScriptClass, body: t.Class) -> None:
        members = script_class.members
        for member in body.members:
            kind = MEMBER_KINDS[type(member)]
            if isinstance(member, t.Method):
                name = method_identifier(self._api, member.name)
                members["function", name] = self._method_signature(member.function, member.static)
                self.methods[script_class, name] = member.function
                self.classes_with_method.setdefault(name, []).append(script_class)
                continue
            refused = type_names(self._api) if kind == "signal" else refused_field_names(self._api)
            declared = refused_field_identifier(self._api, member.name) if member.name in refused else ""
            type_ = type_text(self.type_of(member.type)) if isinstance(member, t.Field) else ""
            members[space_of(kind), member.name] = MemberSignature(kind, type=type_, identifier=declared)
            if isinstance(member, t.Property):
                for role, function in accessors_of(member).items():
                    members["function", accessor_name(role, member.name)] = self._method_signature(function, False)
