"""The facts that a compiled module offers to its importers."""

from __future__ import annotations

from dataclasses import replace

from gdlisp_watch.analyze.classes.imported import facts_of
from gdlisp_watch.analyze.classes.layout import Layout
from gdlisp_watch.analyze.module import TypedModule
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.definitions import ClassDefinition, Definition
from gdlisp_watch.core.inputs import Interface
from gdlisp_watch.core.json_text import to_json
from gdlisp_watch.core.serialize import serialize
from gdlisp_watch.core.signatures import NAMESPACES
from gdlisp_watch.engine.api import PLAIN_CLASSES


def interface_of(module: TypedModule) -> Interface:
    facts: dict[str, str] = {}
    positions: dict[str, str] = {}
    layout, declarations = module.layout, module.expander.defined
    for declaration in declarations:
        namespace, name = declaration.key
        assert declaration.definition is not None
        facts[f"{namespace}:{name}"] = to_json(layout.signatures.get(declaration.key, declaration.signature))
        body = f"{namespace}-body:{name}"
        facts[body], positions[body] = serialize(_runnable_part(layout, declaration.definition))
        if namespace == "function":
            facts[f"usage:{name}"] = to_json(declaration.usage)
    for namespace in NAMESPACES:
        public = [own.symbol.name for own in declarations if own.key[0] == namespace and not own.signature.private]
        facts[f"{namespace}-names:"] = to_json(sorted(public))
    if layout.main:
        facts["main-class:"] = to_json(layout.main.name)
    if getters := _names_with_getters(layout):
        facts["getters:"] = to_json(sorted(getters))
    for script_class in dict.fromkeys((layout.script, *layout.classes.values())):
        if script_class.address:
            facts.update((key, to_json(fact)) for key, fact in facts_of(script_class))
            for (_, name), signature in script_class.members.items():
                if signature.waits and not signature.static:
                    facts[f"waits:{name}"] = "true"
    for (_, name), function in layout.methods.items():
        if function in module.waiting.perhaps:
            facts[f"perhaps-waits:{name}"] = "true"
    return Interface(facts, positions)


def _names_with_getters(layout: Layout) -> set[str]:
    classes = layout.classes.values()
    return {name for each in classes for (_, name), signature in each.members.items() if signature.has_getter}


def _runnable_part(layout: Layout, definition: Definition) -> Definition:
    if isinstance(definition, ClassDefinition):
        return replace(definition, body=_runnable_members(layout, definition.body))
    return definition


def _runnable_members(layout: Layout, body: t.Class) -> t.Class:
    """No macro can make a node, so what only an instance of a node's class has does not matter to one."""
    has_instances = layout.hierarchy.base(layout.classes[body]) in PLAIN_CLASSES
    members: list[t.Member] = []
    for member in body.members:
        if isinstance(member, t.InnerClass):
            members.append(replace(member, body=_runnable_members(layout, member.body)))
        elif has_instances or _belongs_to_the_class(member):
            members.append(member)
    return replace(body, members=members)


def _belongs_to_the_class(member: t.Member) -> bool:
    if isinstance(member, (t.Method, t.Field)):
        return member.static
    return isinstance(member, (t.ClassConstant, t.InnerEnum))
