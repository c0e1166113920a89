"""Puts a module's script together."""

from __future__ import annotations

import re

from gdlisp_watch.analyze.module import TypedModule
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import identifier
from gdlisp_watch.gdscript.code import Line, Lines, paragraphs, render
from gdlisp_watch.gdscript.declarations.annotations import annotation_lines
from gdlisp_watch.gdscript.declarations.classes import ClassWriter, Sections, inner_class_writers
from gdlisp_watch.gdscript.declarations.constants import constant_lines, enum_lines, write_lazy
from gdlisp_watch.gdscript.declarations.documentation import doc_lines
from gdlisp_watch.gdscript.declarations.methods import write_method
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
from gdlisp_watch.gdscript.unit import Unit
from gdlisp_watch.syntax.spans import Span

_STRING = re.compile(r'"(?:[^"\\]|\\.)*"')


def write_script(module: TypedModule) -> tuple[str, list[Span | None]]:
    """For a module without errors: the text, and the source of each of its lines."""
    unit = Unit(module, Godot3 if module.expander.api.major == 3 else Godot4)
    body = _body(unit)
    text, spans = render(body)
    if not text.isascii() and not _STRING.sub("", text).isascii():
        unit.ignore("confusable_identifier")
    head, head_spans = render(_head(unit))
    del unit.engine  # It refers back to the unit, which can now be freed at once.
    return (f"{head}\n{text}", [*head_spans, head_spans[-1], *spans]) if body else (head, head_spans)


def _head(unit: Unit) -> Lines:
    main = unit.layout.main
    span = main.span if main else None
    # The runtime serves tool scripts too.
    lines: Lines = (
        [Line(unit.engine.annotation_mark + "tool", span)] if unit.path == t.LIBRARY or (main and main.tool) else []
    )
    ignored = set(unit.ignored_warnings)
    if main:
        lines += annotation_lines(unit, unit.script, main.body.annotations, ("icon", "static_unload"), main.span)
        lines += [Line("@abstract", span)] if main.body.abstract else []
        lines += [Line(f"class_name {identifier(main.name, unit.api.major)}", span)] if main.is_global else []
        ignored |= _warnings_named_by(unit, main.body)
    lines.append(Line(f"extends {unit.parent}", span))
    lines += doc_lines(unit, "\n\n".join(filter(None, (unit.expander.script_doc, main.doc if main else ""))), span)
    return lines + [Line(text, span) for text in unit.engine.warning_lines(sorted(ignored))]


def _warnings_named_by(unit: Unit, body: t.Class) -> set[str]:
    """A script has no `@warning_ignore` of its own, so they join those that are off from its head on."""
    nodes = [node for each in body.annotations if each.name.startswith("warning_ignore") for node in each.arguments]
    folded = map(unit.module.declarations.context.constants.fold, nodes)
    return {str(each.value).lower() for each in folded if isinstance(each, t.Literal)}


def _body(unit: Unit) -> Lines:
    layout, script, sections = unit.layout, unit.script, Sections()
    _write_constants(unit, sections)
    main = ClassWriter(unit, script, layout.main.body) if layout.main else None
    others = [each for each in layout.definitions if isinstance(each, d.ClassDefinition) and each is not layout.main]
    classes = [write() for write in inner_class_writers(unit, {each.body: each.doc for each in others})]
    for definition in layout.definitions:
        if isinstance(definition, d.FunctionDefinition):
            name = layout.signatures["function", definition.name].identifier
            function = write_method(unit, script, name, definition.function, static=True)
            sections.methods.append([*doc_lines(unit, definition.doc, definition.span), *function])
        elif isinstance(definition, d.LazyDefinition):
            sections.methods.append(write_lazy(unit, definition))
        elif main and definition is layout.main:
            main.write(sections)
            unit.parent = main.parent
    top = sections.top(paragraphs([unit.imports, unit.engine.module_declarations()]), script.variables)
    runtime = unit.engine.runtime_classes() if unit.path == t.LIBRARY else []
    inner = [*sections.classes, *classes, *runtime, *unit.helper_classes]
    return paragraphs([top, *sections.methods, *script.helpers, *inner], gap=2)


def _write_constants(unit: Unit, sections: Sections) -> None:
    """One that the engine cannot take as a constant is a function."""
    declarations = unit.module.declarations
    for definition in declarations.constants_in_order:
        name = unit.layout.signatures["value", definition.name].identifier
        if isinstance(definition, d.EnumDefinition):
            sections.constants.append(enum_lines(unit, unit.script, definition, name))
        elif isinstance(definition, d.ConstantDefinition) and name.endswith("()"):
            function = t.Lambda(definition.span, [], [], None, False, definition.value, definition.type)
            lines = write_method(unit, unit.script, name.removesuffix("()"), function, static=True)
            sections.methods.append([*doc_lines(unit, definition.doc, definition.span), *lines])
        elif isinstance(definition, d.ConstantDefinition):
            sections.constants.append(constant_lines(unit, unit.script, definition, name))
