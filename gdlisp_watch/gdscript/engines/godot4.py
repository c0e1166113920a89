"""GDScript for Godot 4."""

from __future__ import annotations

from collections.abc import Iterable

from gdlisp_watch.analyze.classes.hierarchy import Member
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import normalize
from gdlisp_watch.gdscript.code import (
    DYNAMIC,
    VOID,
    Binds,
    Code,
    Effect,
    InertLine,
    Line,
    Lines,
    Sure,
    call,
    literal,
    most_effect,
    quote,
)
from gdlisp_watch.gdscript.engines.engine import Engine
from gdlisp_watch.gdscript.expressions.calls import INVOKERS, USED, Invocation
from gdlisp_watch.gdscript.expressions.containers import make_list
from gdlisp_watch.gdscript.expressions.functions import declare_parameters, lower_body
from gdlisp_watch.gdscript.frame import Frame
from gdlisp_watch.library.source import runtime_name
from gdlisp_watch.syntax.spans import Span

_ONLY_ON_GODOT_3 = ("return_value_discarded", "name_conflicts")


class Godot4(Engine):
    annotation_mark = "@"
    super_prefix = "super."
    module_state = "static var"

    def can_preload(self, is_own_script: bool, is_acyclic: bool) -> bool:
        return True

    def reaches_bare(self, member: Member) -> bool:
        return True

    def symbol(self, frame: Frame, name: str, span: Span) -> Code:
        home = frame.home
        if name not in home.symbols:
            home.symbols[name] = self.unit.helper_names.private(normalize(name, True)[:40])
            lookup = call(self.unit.library_function("intern", home), [literal(name)])
            home.variables.append(Line(f"static var {home.symbols[name]} = {lookup.text}", span))
        return Code(home.symbols[name], type="RefCounted", sure=Sure.KNOWN)

    def is_instance(self, frame: Frame, value: Code, type_: Code, span: Span) -> Code:
        if not type_.constant:
            return call("is_instance_of", [value, type_], "bool")._replace(effect=most_effect((value, type_)))
        return Code(f"{value.at(Binds.CALL)} is {type_.text}", Binds.IN, value.effect, "bool")

    def closure(self, frame: Frame, function: t.Lambda) -> Code:
        inner = frame.enclosed()
        fixed = t.Lambda(function.span, function.required, function.optional, None, False, function.body)
        parameters = declare_parameters(inner, fixed)
        if function.rest:
            parameters.append("..." + self._declare_rest(inner, function, function.rest))
        lower_body(inner, function)
        header = f"func({', '.join(parameters)}):"
        lines = inner.prologue + inner.close().lines
        if len(lines) == 1 and isinstance(lines[0], Line) and not lines[0].text.startswith("var "):
            return Code(f"{header} {lines[0].text}", Binds.LAMBDA, type="Callable")
        name = frame.lambda_names.pop(function, "") or frame.new_name("lambda")
        frame.emit(f"var {name} = {header}", function.span, lines, InertLine)
        return Code(name, type="Callable", sure=Sure.KNOWN)

    def _declare_rest(self, frame: Frame, function: t.Lambda, rest: t.Variable) -> str:
        use = self.unit.analysis.uses[rest]
        name = frame.name_for(rest)
        if function.rest_is_array and not use.assigned:
            frame.define(rest, name, hint="Array")
            return name
        given = Code(frame.new_name("arguments"), type="Array")
        first = given if function.rest_is_array else make_list(frame, given)
        frame.emit_variable(rest, name, first.text, function.span)
        frame.define(rest, name, first)
        return given.text

    def lazy_value(self, kept: str, value: Code, span: Span) -> tuple[Line, Lines]:
        """The library's own are made as it loads: among them is the lock that guards the others."""
        if self.unit.path != t.LIBRARY:
            return super().lazy_value(kept, value, span)
        return Line(f"static var {kept} = {value.text}", span), [Line(f"return {kept}", span)]

    def module_declarations(self) -> Lines:
        """The runtime's classes get their public names here."""
        if self.unit.path != t.LIBRARY:
            return []
        self.unit.ignore("shadowed_global_identifier")
        classes = [(name, each) for (_, name), each in self.unit.layout.signatures.items() if each.kind == "class"]
        names = {runtime_name(name, 4): signature.identifier for name, signature in classes}
        return [Line(f"const {public} = {own}", None) for public, own in names.items() if public != own]

    def call_value(self, function: Code, arguments: list[Code]) -> Code:
        return call(f"{function.receiver}.call", arguments, DYNAMIC)

    def signal_awaited(self, frame: Frame, node: t.Yield) -> Code:
        source, signal = node.operands
        if isinstance(signal, t.Literal) and signal.value == "completed" and (invoke := INVOKERS.get(type(source))):
            return self._completed(frame, invoke(frame, source, USED), node.span)
        operands = frame.values(node.operands)
        self.unit.checks.arguments("yield", ("Object", "StringName"), operands, node.operands)
        return Code(f"await {call('Signal', operands).text}", Binds.OR, Effect.WRITES, DYNAMIC, is_call=True)

    def _completed(self, frame: Frame, invocation: Invocation, span: Span) -> Code:
        """Godot 3's way to wait for a call. A call that does not wait may give an object with such a signal."""
        awaited = self.awaited(frame, invocation, False, span)
        if invocation.waits or awaited.type == VOID:
            return awaited
        result = frame.stored(awaited, span, "result").text
        test = f'if typeof({result}) == TYPE_OBJECT and {result}.has_signal("completed"):'
        frame.emit(test, span, [Line(f'{result} = await Signal({result}, "completed")', span)])
        return Code(result, type=DYNAMIC)

    def awaited(self, frame: Frame, invocation: Invocation, stepwise: bool, span: Span) -> Code:
        code = invocation.code
        if not invocation.waits and code.type not in (DYNAMIC, "Signal"):
            self.unit.ignore("redundant_await")
        type_ = VOID if code.type == VOID else None
        return Code(f"await {code.at(Binds.CALL)}", Binds.OR, Effect.WRITES, type_, is_call=True)

    def accessors(self, getter: str, setter: str) -> str:
        return ": " + ", ".join(f"{role} = {name}" for role, name in (("get", getter), ("set", setter)) if name)

    def warning_lines(self, warnings: Iterable[str]) -> list[str]:
        names = ", ".join(quote(name) for name in warnings if name not in _ONLY_ON_GODOT_3)
        return [f"@warning_ignore_start({names})"] if names else []
