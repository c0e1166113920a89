"""The bodies of classes: the script's own, inner ones, and anonymous ones."""

from __future__ import annotations

from collections.abc import Iterator

from gdlisp_watch.analyze.classes.naming import accessor_name, accessors_of, engine_names, method_identifier
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import KEYWORDS, local_name
from gdlisp_watch.core.signatures import MemberSignature
from gdlisp_watch.gdscript.code import VOID, Code, Line, Lines, call, function_header, literal, paragraphs
from gdlisp_watch.gdscript.declarations.annotations import annotation_text
from gdlisp_watch.gdscript.declarations.constants import checked_constant, constant_type, names_engine_class
from gdlisp_watch.gdscript.declarations.constructors import (
    constructor_of,
    fields_wait_for_constructor,
    write_constructor,
)
from gdlisp_watch.gdscript.declarations.field_declarations import (
    declare_field,
    has_constant_value,
    is_exported,
    is_onready,
)
from gdlisp_watch.gdscript.declarations.inheritance import check_inherited, overridden, parent_text
from gdlisp_watch.gdscript.expressions.functions import (
    NO_VALUE,
    copied,
    declare_parameters,
    finish,
    lower_body,
    new_frame,
    write_function,
)
from gdlisp_watch.gdscript.expressions.methods import check_constructor
from gdlisp_watch.gdscript.frame import DISCARD, RESULT, Frame, lowers_value
from gdlisp_watch.gdscript.unit import Home, Unit
from gdlisp_watch.syntax.diagnostics import CompileError


class ClassWriter:
    """It works in two steps, since a method's code depends on the constants and fields of every class."""

    def __init__(self, unit: Unit, home: Home, body: t.Class, argument_count: int | None = None) -> None:
        self._unit = unit
        self.home = home
        self._body = body
        self.parent = ""
        self._signals: Lines = []
        self._constants: Lines = []
        self._fields: Lines = []
        self._late_fields: list[t.Field] = []
        with unit.reporting():
            self.parent = parent_text(unit, home, body)
        for member in body.members:
            with unit.reporting():
                self._declare(member)
        self._constructor = constructor_of(unit, home, body, self._late_fields, argument_count)
        if self._constructor and ("function", "_init") not in home.type.members:
            count = len(self._constructor.required)
            home.type.members["function", "_init"] = MemberSignature("method", False, count, count)

    def declarations(self) -> Lines:
        return paragraphs([self._signals, self._constants, self._fields + self.home.variables])

    def methods(self) -> list[Lines]:
        unit, home = self._unit, self.home
        functions: list[Lines] = []
        if self._constructor:
            functions.append(write_constructor(unit, home, self._constructor, self._late_fields))
        for member in self._body.members:
            if isinstance(member, t.Method) and member.name != "_init":
                with unit.reporting():
                    functions.append(self._method(member))
            elif isinstance(member, t.Property):
                functions += self._accessors(member)
        if any(isinstance(each, t.Signal) and each.name not in home.emitted_signals for each in self._body.members):
            unit.ignore("unused_signal")
        return functions

    def inner_class(self) -> Lines:
        methods = self.methods()
        body = paragraphs([self.declarations(), *methods, *self.home.helpers])
        return [Line(f"class {self.home.name} extends {self.parent}:", self._body.span), body]

    def _declare(self, member: t.Member) -> None:
        unit, home = self._unit, self.home
        if not check_inherited(unit, home, member) or isinstance(member, t.Method):
            return
        space = "signal" if isinstance(member, t.Signal) else "value"
        name = home.type.members[space, member.name].identifier or member.name
        if name in engine_names(unit.api):
            unit.ignore("shadowed_global_identifier")
        if name[0] == "_":
            unit.ignore("unused_private_class_variable")
        if isinstance(member, t.Signal):
            self._signals.append(Line(self._signal(member, name), member.span))
        elif isinstance(member, t.ClassConstant):
            self._constants.append(Line(self._constant(member, name), member.span))
        elif isinstance(member, t.Property):
            getter = accessor_name("get", member.name) if member.getter else ""
            setter = accessor_name("set", member.name) if member.setter else ""
            self._fields.append(Line(f"var {name}{unit.engine.accessors(getter, setter)}", member.span))
        elif isinstance(member, t.Field):
            is_late = self._is_late(member)
            if is_late:
                self._late_fields.append(member)
            self._fields += declare_field(unit, home, member, name, is_late)

    def _signal(self, signal: t.Signal, name: str) -> str:
        api = self._unit.api
        if api.major == 3 and (name in api.functions or name in KEYWORDS[3]):
            # Its parser takes no signal of such a name.
            added = call("add_user_signal", [literal(name)])
            return f"var {self._unit.helper_names.private('signal_' + name)} = {added.text}"
        names = [each + "_" if each in engine_names(api) else each for each in signal.parameters]
        return f"signal {name}({', '.join(names)})" if names else f"signal {name}"

    def _constant(self, constant: t.ClassConstant, name: str) -> str:
        unit, home = self._unit, self.home
        members, key = home.type.members, ("value", constant.name)
        if unit.api.major == 4 and names_engine_class(constant.value):
            code = Frame(unit, home, name).value(constant.value)
            members[key] = MemberSignature("field", static=True)
            return f"static var {name} = {code.text}"
        code = checked_constant(unit, home, constant.value)
        members[key] = members[key]._replace(type=constant_type(code))
        return f"const {name} = {code.text}"

    def _is_late(self, field: t.Field) -> bool:
        """Whether it gets its value in the constructor."""
        if not field.initializer or is_onready(field) or not fields_wait_for_constructor(self._unit, self.home):
            return False
        # The editor shows an exported field's first value without running any constructor.
        return not (is_exported(field) and has_constant_value(self._unit, field))

    def _method(self, method: t.Method) -> Lines:
        unit, home, function = self._unit, self.home, method.function
        name = method_identifier(unit.api, method.name)
        inherited = overridden(unit, home, method, name)
        frame = new_frame(unit, home, name, method.static)
        parameters = (
            _override_parameters(frame, function, inherited) if inherited else declare_parameters(frame, function)
        )
        gives_nothing = inherited and inherited.type == VOID and unit.hierarchy.overrides_engine(home.type, name)
        # The engine ignores the value of such a callback, but the program may call it too.
        gives_nothing = gives_nothing and method.name not in unit.analysis.called_methods
        if name == "_static_init" and unit.api.major == 4:
            gives_nothing = True
            if parameters or not method.static:
                hint = "write `(defn _static-init () static ...)`"
                raise CompileError("bad-override", "the engine calls this when the class loads", method.span, hint)
        hint = lower_body(frame, function, NO_VALUE if gives_nothing else RESULT)
        header = function_header(name, parameters, method.static, hint)
        annotations: Lines = [
            Line(annotation_text(unit, home, each, method), method.span) for each in method.annotations
        ]
        return annotations + finish(frame, header, method.span)

    def _accessors(self, member: t.Property) -> Iterator[Lines]:
        for role, function in accessors_of(member).items():
            result = RESULT._replace(is_result=False) if role == "get" else DISCARD
            yield write_function(self._unit, self.home, accessor_name(role, member.name), function, False, result)


def _override_parameters(frame: Frame, function: t.Lambda, inherited: MemberSignature) -> list[str]:
    """The engine wants an override to take whatever the overridden method takes."""
    parameters = declare_parameters(frame, function, inherited.least)
    missing = (inherited.most or inherited.least) - len(parameters)
    parameters += [frame.new_name("_ignored") + " = null" for _ in range(missing)]
    if inherited.most is None and frame.unit.api.major == 4:
        parameters.append("..." + frame.new_name("_ignored"))
    return parameters


@lowers_value(t.New)
def _new(frame: Frame, node: t.New) -> Code:
    """An inner class, whose constructor takes the captured variables before its arguments."""
    unit, body = frame.unit, node.definition
    arguments = frame.values(node.arguments)
    type_ = unit.layout.classes[body]
    home = Home(unit.helper_names.private(frame.title.strip("_") + "_class"), type_, unit.analysis.selves[body])
    unit.checks.instantiable(type_, node.span)
    captured = unit.analysis.captures(body)
    for variable in captured:
        name = unit.helper_names.private(local_name(variable.name, unit.api.major))
        home.captures[variable] = copied(frame.locals[variable], name)
        home.variables.append(Line(f"var {name}", node.span))
    if ("function", "_init") in type_.members or not captured:
        check_constructor(frame, type_, "new", arguments, node.arguments, node.span)
    unit.helper_classes.append(ClassWriter(unit, home, body, len(arguments)).inner_class())
    captures = frame.holders(captured)
    return unit.checks.construction(Code(home.name), type_, [*captures, *arguments])
