"""Puts a module's script together."""

from __future__ import annotations

import re

from gdlisp_watch.analyze.classes.hierarchy import ScriptClass
from gdlisp_watch.analyze.classes.naming import type_names
from gdlisp_watch.analyze.variables import Variables
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import identifier
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.gdscript.code import Line, Lines, paragraphs, render
from gdlisp_watch.gdscript.declarations.classes import ClassWriter
from gdlisp_watch.gdscript.declarations.constants import write_constants, write_lazy
from gdlisp_watch.gdscript.engines.godot3 import Godot3
from gdlisp_watch.gdscript.engines.godot4 import Godot4

# Importing these fills the tables of `frame`.
from gdlisp_watch.gdscript.expressions import (  # noqa: F401
    calls,
    containers,
    engine_calls,
    flow,
    methods,
    operators,
    places,
)
from gdlisp_watch.gdscript.expressions.functions import write_function
from gdlisp_watch.gdscript.unit import Home, Unit

_STRING = re.compile(r'"(?:[^"\\]|\\.)*"')


def write_script(expander: Expander) -> tuple[Unit, str, list[tuple[int, int]]]:
    """The unit has the diagnostics and the signatures. Then come the text and its line map."""
    definitions = [own.definition for own in expander.defined if own.definition and not own.signature.is_macro]
    analysis = Variables(expander.api, definitions)
    while True:
        waiting = len(analysis.waiting)
        unit = Unit(expander, analysis, Godot3 if expander.api.major == 3 else Godot4)
        body = _body(unit)
        _spread_waiting(unit)
        # Calls were written before it was known that they wait.
        if len(analysis.waiting) == waiting:
            break
    text, line_map = render(body)
    if not text.isascii() and not _STRING.sub("", text).isascii():
        unit.ignore("confusable_identifier")
    head, head_places = render(_head(unit))
    if not body:
        return unit, head, head_places
    return unit, f"{head}\n{text}", [*head_places, head_places[-1], *line_map]


def _spread_waiting(unit: Unit) -> None:
    """A function that ends in a call of one that waits must wait too."""
    callers: dict[t.Lambda, list[t.Lambda]] = {}
    for caller, targets in unit.tail_calls:
        for target in targets:
            callers.setdefault(target, []).append(caller)
    waiting = unit.analysis.waiting
    pending = list(waiting)
    while pending:
        added = [caller for caller in callers.pop(pending.pop(), ()) if caller not in waiting]
        waiting.update(added)
        pending += added


def _head(unit: Unit) -> Lines:
    main = unit.layout.main
    # The runtime serves tool scripts too.
    texts = [unit.engine.annotation_mark + "tool"] if unit.path == t.LIBRARY or (main and main.tool) else []
    if main and main.is_global:
        texts.append(f"class_name {_global_name(unit, main)}")
    texts.append(f"extends {unit.parent}")
    texts += unit.engine.warning_lines(sorted(unit.ignored_warnings))
    return [Line(text, main.span if main else None) for text in texts]


def _global_name(unit: Unit, main: d.ClassDefinition) -> str:
    name = identifier(main.name, unit.api.major)
    other = unit.expander.recorder.project_global(name)
    if name in type_names(unit.api) or name in unit.api.functions:
        message = f"the engine has its own `{name}`, so a global class cannot have that name"
        unit.error("duplicate-name", message, main.span, "rename the class, or remove `global`")
    elif other and (other.kind == "autoload" or other.path != unit.path):
        owner = "an autoload" if other.kind == "autoload" else f"the global class of `{other.path}`"
        message = f"`{name}` is already the name of {owner}"
        unit.error("duplicate-name", message, main.span, "rename one, or remove `global`")
    return name


def _body(unit: Unit) -> Lines:
    layout = unit.layout
    constants: Lines = []
    parts: list[Lines] = []
    with unit.reporting():
        constants, parts = write_constants(unit)
    writers = {each: _writer(unit, each) for each in _classes_after_their_parents(unit)}
    classes = [writer.inner_class() for each, writer in writers.items() if each is not layout.main]
    for definition in layout.definitions:
        if isinstance(definition, d.FunctionDefinition):
            name = layout.signatures["function", definition.name].identifier
            parts.append(write_function(unit, unit.script, name, definition.function, static=True))
        elif isinstance(definition, d.LazyDefinition):
            parts.append(write_lazy(unit, definition))
        elif layout.main and definition is layout.main:
            parts += writers[layout.main].methods()
    main = writers[layout.main] if layout.main else None
    unit.parent = main.parent if main else unit.parent
    declarations = main.declarations() if main else unit.script.variables
    top = paragraphs([unit.imports, constants, unit.engine.module_declarations(), declarations])
    runtime = unit.engine.runtime_classes() if unit.path == t.LIBRARY else []
    return paragraphs([top, *parts, *unit.script.helpers, *classes, *runtime, *unit.helper_classes], gap=2)


def _writer(unit: Unit, definition: d.ClassDefinition) -> ClassWriter:
    body = definition.body
    if definition is unit.layout.main:
        return ClassWriter(unit, unit.script, body)
    name = unit.layout.signatures["value", definition.name].identifier
    return ClassWriter(unit, Home(name, unit.layout.classes[body], unit.analysis.selves[body]), body)


def _classes_after_their_parents(unit: Unit) -> list[d.ClassDefinition]:
    layout = unit.layout
    by_class = {layout.classes[each.body]: each for each in layout.definitions if isinstance(each, d.ClassDefinition)}
    ordered: dict[d.ClassDefinition, None] = {}
    for script_class in by_class:
        lineage = [each for each in unit.hierarchy.lineage(script_class) if isinstance(each, ScriptClass)]
        ordered.update((by_class[each], None) for each in reversed(lineage) if each in by_class)
    return list(ordered)
