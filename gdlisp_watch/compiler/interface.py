"""The facts that a compiled module offers to its importers."""

from __future__ import annotations

from dataclasses import replace

from gdlisp_watch.analyze.classes.hierarchy import ScriptClass
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.definitions import ClassDefinition, Definition
from gdlisp_watch.core.inputs import Interface
from gdlisp_watch.core.serialize import serialize, to_json
from gdlisp_watch.core.signatures import NAMESPACES
from gdlisp_watch.engine.api import PLAIN_CLASSES
from gdlisp_watch.gdscript.unit import Unit


def interface_of(unit: Unit) -> Interface:
    facts: dict[str, str] = {}
    positions: dict[str, str] = {}
    layout, declarations = unit.layout, unit.expander.defined
    for declaration in declarations:
        namespace, name = declaration.key
        assert declaration.definition is not None
        facts[f"{namespace}:{name}"] = to_json(layout.signatures.get(declaration.key, declaration.signature))
        body = f"{namespace}-body:{name}"
        facts[body], positions[body] = serialize(_runnable_part(unit, declaration.definition))
        if namespace == "function":
            facts[f"usage:{name}"] = to_json(declaration.usage)
    for namespace in NAMESPACES:
        public = [own.symbol.name for own in declarations if own.key[0] == namespace and not own.signature.private]
        facts[f"{namespace}-names:"] = to_json(sorted(public))
    if layout.main:
        facts["main-class:"] = to_json(layout.main.name)
    members = (member for body in layout.classes for member in body.members)
    if getters := {member.name for member in members if isinstance(member, t.Property) and member.getter}:
        facts["getters:"] = to_json(sorted(getters))
    for script_class in dict.fromkeys((layout.script, *layout.classes.values())):
        if script_class.address:
            _describe_class(script_class, facts)
    return Interface(facts, positions)


def _describe_class(script_class: ScriptClass, facts: dict[str, str]) -> None:
    name, parent = "".join(script_class.address[1:]), script_class.parent
    if parent:
        facts[f"parent:{name}"] = to_json(parent.address if isinstance(parent, ScriptClass) else [parent])
    for (space, member), signature in script_class.members.items():
        facts[f"member:{name}:{space}:{member}"] = to_json(signature)
        if signature.waits and not signature.static:
            facts[f"waits:{member}"] = "true"


def _runnable_part(unit: Unit, definition: Definition) -> Definition:
    """No macro can make a node, so only the constants and static methods of a node's class matter to one."""
    if not isinstance(definition, ClassDefinition):
        return definition
    if unit.hierarchy.base(unit.layout.classes[definition.body]) in PLAIN_CLASSES:
        return definition
    members: list[t.Member] = [
        member
        for member in definition.body.members
        if isinstance(member, t.ClassConstant) or (isinstance(member, t.Method) and member.static)
    ]
    return replace(definition, body=replace(definition.body, members=members))
