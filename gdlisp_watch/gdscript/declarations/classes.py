"""The bodies of classes: the script's own, inner ones, and anonymous ones."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from gdlisp_watch.analyze.classes.naming import engine_names, method_identifier
from gdlisp_watch.analyze.classes.script_class import space_of_member
from gdlisp_watch.analyze.classes.storage import GROUPS
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import KEYWORDS, local_name
from gdlisp_watch.gdscript.code import BLANK, Code, Line, Lines, call, hinted, literal, paragraphs
from gdlisp_watch.gdscript.declarations.annotations import annotation_lines
from gdlisp_watch.gdscript.declarations.constants import constant_lines, enum_lines
from gdlisp_watch.gdscript.declarations.constructors import write_constructor
from gdlisp_watch.gdscript.declarations.documentation import doc_lines
from gdlisp_watch.gdscript.declarations.fields import FieldWriter
from gdlisp_watch.gdscript.declarations.methods import write_abstract_method, write_method
from gdlisp_watch.gdscript.declarations.parents import parent_text
from gdlisp_watch.gdscript.expressions.parameters import copied
from gdlisp_watch.gdscript.expressions.references import type_hint
from gdlisp_watch.gdscript.frame import Frame, lowers_value
from gdlisp_watch.gdscript.home import Home
from gdlisp_watch.gdscript.unit import Unit

_ON_METHODS = ("rpc", "warning_ignore")


class Sections:
    """The parts of a class's body, in the order of GDScript's style guide. Each is a list of declarations."""

    def __init__(self) -> None:
        self.signals: list[Lines] = []
        self.constants: list[Lines] = []
        """With the enums, in the order written, since Godot 3 knows only the earlier ones."""
        self.static_fields: list[Lines] = []
        self.fields: list[Lines] = []
        self.methods: list[Lines] = []
        self.classes: list[Lines] = []

    def top(self, imports: Lines, helpers: Lines) -> Lines:
        """A static field's value may need the helpers' variables, so then they come first."""
        before, after = (helpers, []) if self.static_fields else ([], helpers)
        parts = [_spaced(self.constants), before, _spaced(self.static_fields), _spaced(self.fields), after]
        return paragraphs([_spaced(self.signals), imports, *parts])


def _spaced(declarations: list[Lines]) -> Lines:
    """A blank line sets off each one that takes several lines."""
    lines: Lines = []
    for before, declaration in zip([[], *declarations], declarations, strict=False):
        ends_a_block = len(before) > 1 and not all(isinstance(line, Line) for line in before)
        lines += [BLANK, *declaration] if before and (len(declaration) > 1 or ends_a_block) else declaration
    return lines


class ClassWriter:
    """`argument_count` is that of an anonymous class's one use."""

    def __init__(self, unit: Unit, home: Home, body: t.Class, argument_count: int | None = None) -> None:
        self._unit = unit
        self.home = home
        self._body = body
        self._argument_count = argument_count
        self._declarations = unit.module.declarations
        self.parent = parent_text(unit, home, body)
        self._fields = {
            each: FieldWriter(unit, home, each, self._name_of(each), each in self._declarations.late_fields[body])
            for each in body.members
            if isinstance(each, (t.Field, t.Property))
        }

    def write(self, sections: Sections) -> None:
        unit, home, body = self._unit, self.home, self._body
        if not any(isinstance(each, t.Method) and each.name == "_init" for each in body.members):
            sections.methods.append(write_constructor(unit, home, body, self._argument_count))
        for member in body.members:
            if isinstance(member, t.Method):
                sections.methods.append(self._method(member))
            elif not isinstance(member, t.InnerClass):
                self._declare(member, sections)
        sections.fields += [[line] for line in annotation_lines(unit, home, body.annotations, GROUPS, body.span)]
        inner = {each.body: each.doc for each in body.members if isinstance(each, t.InnerClass)}
        sections.classes += [write() for write in inner_class_writers(unit, inner)]
        if any(isinstance(each, t.Signal) and each.name not in home.emitted_signals for each in body.members):
            unit.ignore("unused_signal")

    def inner_class(self, doc: str = "") -> Lines:
        unit, home, body, sections = self._unit, self.home, self._body, Sections()
        self.write(sections)
        head = f"{'@abstract ' if body.abstract else ''}class {home.name.rpartition('.')[2]} extends {self.parent}:"
        ignored = annotation_lines(unit, home, body.annotations, ("warning_ignore", "warning_ignore_start"), body.span)
        # A region of its own would go on to the end of the script.
        above = [Line(line.text.replace("_start(", "(", 1), line.span) for line in ignored if isinstance(line, Line)]
        lines = paragraphs([sections.top([], home.variables), *sections.methods, *home.helpers, *sections.classes])
        return [*doc_lines(unit, doc, body.span), *above, Line(head, body.span), lines]

    def _name_of(self, member: t.Member) -> str:
        return self.home.type.members[space_of_member(member), member.name].identifier or member.name

    def _declare(self, member: t.Member, sections: Sections) -> None:
        unit, home, name = self._unit, self.home, self._name_of(member)
        self._allow_name(member, name)
        if isinstance(member, t.Signal):
            sections.signals.append([*doc_lines(unit, member.doc, member.span), self._signal(member, name)])
        elif isinstance(member, t.InnerEnum):
            sections.constants.append(enum_lines(unit, home, member, name))
        elif isinstance(member, t.ClassConstant):
            is_field = home.type.members["value", member.name].kind == "field"
            sections.constants.append(constant_lines(unit, home, member, name, "static var" if is_field else "const"))
        elif isinstance(member, (t.Field, t.Property)):
            if member not in self._declarations.inherited_properties:
                is_static = isinstance(member, t.Field) and member.static
                (sections.static_fields if is_static else sections.fields).append(self._fields[member].lines())
            sections.methods += self._fields[member].accessors.methods()

    def _allow_name(self, member: t.Member, name: str) -> None:
        unit, hierarchy, type_ = self._unit, self._unit.hierarchy, self.home.type
        is_capitalized = name[0].isupper() and not name.isupper()
        if name in engine_names(unit.api) or (is_capitalized and unit.expander.recorder.project_global(name)):
            unit.ignore("shadowed_global_identifier")
        if name[0] == "_":
            unit.ignore("unused_private_class_variable")
        if hierarchy.find(hierarchy.base(type_), "function", member.name):
            unit.ignore("shadowed_variable_base_class")

    def _signal(self, signal: t.Signal, name: str) -> Line:
        unit, api = self._unit, self._unit.api
        if api.major == 3 and (name in api.functions or name in KEYWORDS[3]):
            # Its parser takes no signal of such a name.
            added = call("add_user_signal", [literal(name)])
            return Line(f"var {unit.helper_names.private('signal_' + name)} = {added.text}", signal.span)
        if api.major == 3:
            parameters = [each + "_" if each in engine_names(api) else each for each in signal.parameters]
        else:
            frame = Frame(unit, self.home, name)
            hints = [type_hint(frame, each)[0] for each in signal.types] or [""] * len(signal.parameters)
            parameters = [*map(hinted, signal.parameters, hints)]
        return Line(f"signal {name}({', '.join(parameters)})" if parameters else f"signal {name}", signal.span)

    def _method(self, method: t.Method) -> Lines:
        unit, home, function = self._unit, self.home, method.function
        name = method_identifier(unit.api, method.name)
        self._allow_method_name(method, name)
        if name == "_init":
            lines = write_constructor(unit, home, self._body, self._argument_count)
        elif method.abstract:
            lines = write_abstract_method(unit, home, name, function)
        else:
            lines = write_method(unit, home, name, function, method.static)
        annotations = annotation_lines(unit, home, method.annotations, _ON_METHODS, method.span)
        return [*doc_lines(unit, method.doc, method.span), *annotations, *lines]

    def _allow_method_name(self, method: t.Method, name: str) -> None:
        unit, hierarchy = self._unit, self._unit.hierarchy
        inherited = unit.layout.own.inherited.get(method.function)
        if inherited and (engine := inherited.methods[0].engine) and not engine.virtual:
            unit.ignore("native_method_override")
        if hierarchy.find(self.home.type.parent, "value", name):
            unit.ignore("shadowed_variable_base_class")


def inner_class_writers(unit: Unit, docs: dict[t.Class, str]) -> list[Callable[[], Lines]]:
    """For some classes that stand side by side, each after its parent."""
    layout = unit.layout
    homes = {
        body: Home(".".join(layout.classes[body].address[1:]), layout.classes[body], unit.variables.selves[body])
        for body in (layout.own.parents_first if docs else ())
        if body in docs
    }
    return [partial(ClassWriter(unit, home, body).inner_class, docs[body]) for body, home in homes.items()]


@lowers_value(t.New)
def _new(frame: Frame, node: t.New) -> Code:
    """An inner class, whose constructor takes the captured variables before its arguments."""
    unit, body = frame.unit, node.definition
    arguments = frame.values(node.arguments)
    type_ = unit.layout.classes[body]
    home = Home(unit.helper_names.private(frame.title.strip("_") + "_class"), type_, unit.variables.selves[body])
    captured = unit.variables.captures(body)
    for variable in captured:
        name = unit.helper_names.private(local_name(variable.name, unit.api.major))
        home.captures[variable] = copied(frame.locals[variable], name)
        home.variables.append(Line(f"var {name}", node.span))
    unit.helper_classes.append(ClassWriter(unit, home, body, len(arguments)).inner_class())
    constructor = unit.hierarchy.find(type_, "function", "_init")
    # The instance is there at once, even if its constructor waits. Godot 4's parser would want an `await`.
    owner = frame.hidden(Code(home.name)) if constructor and constructor.signature.waits else Code(home.name)
    return call(f"{owner.text}.new", [*frame.holders(captured), *arguments])
