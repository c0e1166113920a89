"""The getters and setters of fields and properties."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.naming import accessor_name, accessors_of
from gdlisp_watch.analyze.types import DYNAMIC, plain
from gdlisp_watch.core import tree as t
from gdlisp_watch.gdscript.code import Line, Lines, function_header
from gdlisp_watch.gdscript.declarations.methods import write_method
from gdlisp_watch.gdscript.expressions.functions import lower_body, new_frame
from gdlisp_watch.gdscript.expressions.parameters import declare_parameters
from gdlisp_watch.gdscript.frame import DISCARD, RESULT
from gdlisp_watch.gdscript.home import Home
from gdlisp_watch.gdscript.unit import Unit


class Accessors:
    """`stored` is the second variable of a field that has one. Then it needs both accessors."""

    def __init__(self, unit: Unit, home: Home, member: t.Field | t.Property, stored: str = "") -> None:
        self._unit = unit
        self._home = home
        self._member = member
        self._stored = stored
        self._functions = accessors_of(member)
        self._static = isinstance(member, t.Field) and member.static
        named = {"get": member.getter_name, "set": member.setter_name} if isinstance(member, t.Field) else {}
        self._named = {role: name for role, name in named.items() if name}
        self._roles = [role for role in ("get", "set") if stored or role in self._functions or role in self._named]
        # A property's are methods, so that a subclass can override them. Godot 4 does not mix the two ways.
        self._are_inline = unit.api.major == 4 and isinstance(member, t.Field) and not self._named

    def declared(self, declaration: str, hint: str) -> Lines:
        """The line of the `var`, with its accessors or their names."""
        span = self._member.span
        if not self._roles:
            return [Line(declaration, span)]
        if self._are_inline:
            return [Line(declaration + ":", span), [line for role in self._roles for line in self._inline(role, hint)]]
        names = [self._method_name(role) if role in self._roles else "" for role in ("get", "set")]
        return [Line(declaration + self._unit.engine.accessors(*names), span)]

    def methods(self) -> list[Lines]:
        roles = [] if self._are_inline else [role for role in self._roles if role not in self._named]
        return [self._method(role) for role in roles]

    def _method_name(self, role: str) -> str:
        return self._named.get(role) or accessor_name(role, self._member.name)

    def _method(self, role: str) -> Lines:
        name = self._method_name(role)
        if function := self._functions.get(role):
            result = RESULT if role == "get" else DISCARD
            return write_method(self._unit, self._home, name, function, self._static, result)
        return self._passing_on(role, function_header(name, ["value"] if role == "set" else [], self._static))

    def _passing_on(self, role: str, header: str) -> Lines:
        span = self._member.span
        return [
            Line(header, span),
            [Line(f"return {self._stored}" if role == "get" else f"{self._stored} = value", span)],
        ]

    def _inline(self, role: str, hint: str) -> Lines:
        """Its header takes no types: they are the field's."""
        unit, function = self._unit, self._functions.get(role)
        if function is None:
            return self._passing_on(role, "get:" if role == "get" else "set(value):")
        frame = new_frame(unit, self._home, f"{self._member.name}_{role}ter", self._static)
        if role == "get":
            type_ = plain(unit.layout.declared(self._member.type)) or hint or None
            lower_body(frame, function, RESULT._replace(type=type_))
            return frame.finish("get:", function.span)
        (parameter,) = declare_parameters(frame, function)
        name, _, own_hint = parameter.partition(": ")
        if (own_hint or DYNAMIC) != (hint or DYNAMIC):  # The parser holds the parameter to the field's type.
            own_name, name = name, frame.new_name("given")
            frame.prologue.append(Line(f"var {own_name}: {own_hint or DYNAMIC} = {name}", function.span))
        lower_body(frame, function, DISCARD)
        return frame.finish(f"set({name}):", function.span)
