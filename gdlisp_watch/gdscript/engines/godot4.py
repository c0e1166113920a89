"""GDScript for Godot 4."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from gdlisp_watch.analyze.classes.hierarchy import Member
from gdlisp_watch.analyze.classes.script_class import ScriptClass
from gdlisp_watch.analyze.types import VOID
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.walk import walk
from gdlisp_watch.gdscript.code import Binds, Code, Effect, InertLine, Line, Lines, call, literal, most_effect, quote
from gdlisp_watch.gdscript.engines.engine import Engine
from gdlisp_watch.gdscript.expressions.functions import lower_body
from gdlisp_watch.gdscript.expressions.parameters import declare_parameters
from gdlisp_watch.gdscript.frame import Frame
from gdlisp_watch.library.source import runtime_name
from gdlisp_watch.syntax.spans import Span

_OPTIONAL_WARNINGS = (
    "untyped_declaration", "inferred_declaration", "return_value_discarded",
    "unsafe_property_access", "unsafe_method_access", "unsafe_call_argument", "unsafe_cast",
)  # fmt: skip
"""They are off unless a project turns them on, and say nothing of generated code."""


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
        lookup = call(self.unit.library_function("intern", home), [literal(name)])
        if home is not self.unit.script and self._runs_code_as_it_loads:
            return lookup._replace(effect=Effect.NONE)
        if isinstance(home.type.parent, ScriptClass):  # The engine may leak an inner heir that has a static variable.
            home = self.unit.script
        if name not in home.symbols:
            home.symbols[name] = self.unit.helper_names.private(normalize(name, True)[:40])
            home.variables.append(Line(f"static var {home.symbols[name]} = {lookup.text}", span))
        if home is frame.home:
            return Code(home.symbols[name])
        self.unit.ignore("unused_private_class_variable")
        return Code(f"{self.unit.script_constant(self.unit.script_path)}.{home.symbols[name]}", Binds.CALL)

    @cached_property
    def _runs_code_as_it_loads(self) -> bool:
        """That code may reach an inner class before its static variables have their values."""
        return any(
            (isinstance(each, t.Field) and each.static and any(map(_is_call, walk(each.initializer or body.parent))))
            or (isinstance(each, t.Method) and each.name == "_static_init")
            for body in self.unit.layout.classes
            for each in body.members
        )

    def is_instance(self, frame: Frame, value: Code, type_: Code, span: Span) -> Code:
        if not type_.constant:
            return call("is_instance_of", [value, type_], "bool")._replace(effect=most_effect((value, type_)))
        return Code(f"{value.at(Binds.CALL)} is {type_.text}", Binds.IN, value.effect, "bool")

    def closure(self, frame: Frame, function: t.Lambda) -> Code:
        inner = frame.enclosed()
        parameters = declare_parameters(inner, function)
        hint = lower_body(inner, function)
        header = f"func({', '.join(parameters)})" + (f" -> {hint}:" if hint else ":")
        lines = inner.prologue + inner.close().lines
        if len(lines) == 1 and isinstance(lines[0], Line) and not lines[0].text.startswith("var "):
            return Code(f"{header} {lines[0].text}", Binds.LAMBDA, type="Callable")
        name = frame.lambda_names.pop(function, "") or frame.new_name("lambda")
        frame.emit(f"var {name} = {header}", function.span, lines, InertLine)
        return Code(name, type="Callable")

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
        return call(f"{function.receiver}.call", arguments)

    def signal_awaited(self, operands: list[Code]) -> Code:
        return Code(f"await {call('Signal', operands).text}", Binds.OR, Effect.WRITES, is_call=True)

    def completed(self, frame: Frame, code: Code, node: t.Yield) -> Code:
        """A call that does not wait may give an object with such a signal."""
        awaited, span = self.awaited(frame, code, node.operands[0]), node.span
        if awaited.type == VOID or self.unit.module.waiting.surely_waits(node.operands[0]):
            return awaited
        result = frame.stored(awaited, span, "result").text
        test = f'if typeof({result}) == TYPE_OBJECT and {result}.has_signal("completed"):'
        frame.emit(test, span, [Line(f'{result} = await Signal({result}, "completed")', span)])
        return Code(result)

    def awaited(self, frame: Frame, code: Code, node: t.Expr, stepwise: bool = False) -> Code:
        module = self.unit.module
        is_evident = module.waiting.surely_waits(node) or module.type_of(node) == "Signal"
        if not is_evident and not (isinstance(node, t.GetField) and module.type_of(node) is None):
            self.unit.ignore("redundant_await")
        type_ = VOID if code.type == VOID else None
        return Code(f"await {code.at(Binds.CALL)}", Binds.OR, Effect.WRITES, type_, is_call=True)

    def accessors(self, getter: str, setter: str) -> str:
        return ": " + ", ".join(f"{role} = {name}" for role, name in (("get", getter), ("set", setter)) if name)

    def warning_lines(self, warnings: Iterable[str]) -> list[str]:
        # Godot 4.5 refuses the name of a warning that it lacks.
        newer = ["missing_await"] if self.unit.expander.options.target.minor >= 6 else []
        optional = [*_OPTIONAL_WARNINGS, *newer] if self.unit.expander.options.sets_warnings else []
        groups = (optional, [name for name in warnings if name not in optional])
        return [f"@warning_ignore_start({', '.join(map(quote, names))})" for names in groups if names]


def _is_call(node: t.Expr) -> bool:
    return isinstance(node, (t.Call, t.CallMethod, t.CallValue, t.New, t.Global))
