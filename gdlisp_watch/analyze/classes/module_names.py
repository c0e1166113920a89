"""The names that a module's definitions and inner classes are declared under."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from gdlisp_watch.analyze.classes.hierarchy import Hierarchy
from gdlisp_watch.analyze.classes.naming import refused_field_identifier, refused_field_names, type_names
from gdlisp_watch.analyze.classes.script_class import ScriptClass, space_of_member
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import identifier
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.names import Key
from gdlisp_watch.library.source import declared_name
from gdlisp_watch.syntax.diagnostics import CompileError, Note


class ModuleNames:
    def __init__(
        self,
        expander: Expander,
        hierarchy: Hierarchy,
        script: ScriptClass,
        classes: Mapping[t.Class, ScriptClass],
        report: Callable[[CompileError], None],
    ) -> None:
        self._expander = expander
        self._api = expander.api
        self._hierarchy = hierarchy
        self._script = script
        self._classes = classes
        self._report = report
        self.other_scripts = self._ancestors_from_other_scripts()
        self.of_members = {member.name for body in classes for member in body.members}
        self.of_definitions: dict[Key, str] = {}
        self._taken: set[str] = set()

    def choose(self, definitions: Mapping[Key, d.Definition], main: d.ClassDefinition | None) -> None:
        self._check_one_main(definitions, main)
        main_members = {member.name: member for member in (main.body.members if main else ())}
        keys = [key for key, definition in definitions.items() if definition is not main]
        wanted = {identifier(name, self._api.major) for _, name in keys}
        # Of a function and a value with one name, the function keeps it.
        for key in sorted(keys, key=lambda key: key[0]):
            self.of_definitions[key] = self._choose_name(key, definitions[key], main_members, wanted)
            self._taken.add(self.of_definitions[key])

    def of_inner_class(self, name: str, outer: list[t.Class]) -> str:
        """`outer` has the classes around it, from the nearest. Godot 3 wants a name that none of them has."""
        chosen = refused_field_identifier(self._api, name) if name in refused_field_names(self._api) else name
        taken = {member.name for member in outer[0].members} - {name}
        if self._api.major == 3:
            taken |= {*self._taken, *(member.name for body in outer[1:] for member in body.members)}
        while chosen in taken or self._expander.recorder.project_global(chosen):
            chosen += "_"
        return chosen

    def hidden_in_classes(self) -> set[str]:
        """The module's values that some inner class would not see by their bare names."""
        hierarchy = self._hierarchy
        bases = {hierarchy.base(each) for each in self._classes.values() if each is not self._script}
        parents = [*bases, "Object", *self.other_scripts]
        return {
            name
            for (space, _), name in self.of_definitions.items()
            if space == "value" and (name in self.of_members or any(hierarchy.find_any(each, name) for each in parents))
        }

    def _ancestors_from_other_scripts(self) -> list[ScriptClass | None]:
        """With the scripts that hold them, whose names an inner class sees too. None is one that we cannot read."""
        own = {self._script, *self._classes.values()}
        found: dict[ScriptClass | None, None] = {}
        for script_class in self._classes.values():
            for ancestor in self._hierarchy.lineage(script_class):
                if not isinstance(ancestor, str) and ancestor not in own:
                    found[ancestor] = None
                    outer = ancestor and self._hierarchy.at(ancestor.address[:1], settled=True)
                    if isinstance(outer, ScriptClass):
                        found[outer] = None
        return list(found)

    def _choose_name(
        self, key: Key, definition: d.Definition, main_members: dict[str, t.Member], wanted: set[str]
    ) -> str:
        """`wanted` has every definition's first choice, which another's second choice must leave free."""
        if self._expander.path == t.LIBRARY:
            return declared_name(key[1], self._expander.options)
        name = first_choice = identifier(key[1], self._api.major)
        self._check_against_main(key, definition, main_members.get(name))
        if self._api.major == 4 and self._is_hidden_from_subclasses(definition, name):
            name += "_"
        while name in main_members or self._is_refused(name, definition) or (name != first_choice and name in wanted):
            name += "_"
        return name

    def _check_one_main(self, definitions: Mapping[Key, d.Definition], main: d.ClassDefinition | None) -> None:
        for each in definitions.values():
            if main and each is not main and isinstance(each, d.ClassDefinition) and each.main:
                note = Note(f"`{main.name}` is the main class", main.span._replace(expansion=None))
                hint = "a script has one class of its own: move this one to another module, or remove `main`"
                self._report(CompileError("bad-modifier", "a module has only one main class", each.span, hint, [note]))

    def _check_against_main(self, key: Key, definition: d.Definition, member: t.Member | None) -> None:
        if member and space_of_member(member) == key[0]:
            first, second = sorted((member.span, definition.span), key=lambda span: span[1:3])
            note = Note(f"`{key[1]}` is first defined here", first._replace(expansion=None))
            hint = "the main class is the script itself, so it shares one set of names with its module"
            self._report(CompileError("duplicate-name", f"`{key[1]}` is already defined", second, hint, [note]))

    def _is_hidden_from_subclasses(self, definition: d.Definition, name: str) -> bool:
        """Godot 4 looks for the name of a parent among the members of the classes that descend from it."""
        if name not in self.of_members or not isinstance(definition, d.ClassDefinition):
            return False
        parent = self._classes[definition.body]
        return any(
            parent in self._hierarchy.lineage(each) and any(member.name == name for member in body.members)
            for body, each in self._classes.items()
        )

    def _is_refused(self, name: str, definition: d.Definition) -> bool:
        hierarchy = self._hierarchy
        if name in self._taken or name in ("new", "_init", "_static_init") or name in type_names(self._api):
            return True
        if hierarchy.find_any(self._script.parent, name):
            return True
        # On Godot 4 a script's own methods, as a resource, win over its static functions. On both, its
        # properties win over its constants.
        if self._api.major == 4 and hierarchy.find_any("GDScript", name):
            return True
        if isinstance(definition, d.FunctionDefinition):
            return False
        if name in self._api.functions or hierarchy.find("GDScript", "value", name):
            return True
        may_be_global = name[0].isupper() or isinstance(definition, d.ClassDefinition)
        if may_be_global and self._expander.recorder.project_global(name):
            return True
        return any(other and other.own_member("value", name) for other in self.other_scripts)
