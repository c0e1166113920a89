"""GDScript for Godot 3, which has no lambdas, no static variables and no `await`."""

from __future__ import annotations

from collections.abc import Iterable

from gdlisp_watch.analyze.classes.hierarchy import Member, ScriptClass
from gdlisp_watch.analyze.forwarding import Omitted
from gdlisp_watch.analyze.types import VOID
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.signatures import MemberSignature
from gdlisp_watch.gdscript.code import BLANK, Binds, Code, Effect, Line, Lines, array, call, function_header, literal
from gdlisp_watch.gdscript.engines.engine import Engine
from gdlisp_watch.gdscript.expressions.containers import make_list
from gdlisp_watch.gdscript.expressions.functions import lower_body
from gdlisp_watch.gdscript.expressions.operators import omitted
from gdlisp_watch.gdscript.expressions.parameters import declare_captures, declare_parameters, default_in_body
from gdlisp_watch.gdscript.expressions.references import type_hint
from gdlisp_watch.gdscript.frame import Frame
from gdlisp_watch.gdscript.home import Home
from gdlisp_watch.gdscript.unit import Unit
from gdlisp_watch.syntax.spans import Span

_MOST_DIRECT_ARGUMENTS = 10
_FUNCTION = t.GlobalName(t.LIBRARY, "Function")
_VARIADIC = "__Variadic"


class Godot3(Engine):
    annotation_mark = ""
    super_prefix = "."
    module_state = "const"

    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self._symbols: dict[str, int] = {}
        self._symbol_table: tuple[str, str] | None = None

    def can_preload(self, is_own_script: bool, is_acyclic: bool) -> bool:
        return is_acyclic and not is_own_script

    def reaches_bare(self, member: Member) -> bool:
        """A bare name skips the accessors."""
        signature = member.signature
        return signature.kind == "field" and not (signature.has_getter or signature.has_setter)

    def symbol(self, frame: Frame, name: str, span: Span) -> Code:
        """A constant array of names turns into symbols at its first use. A function reads it faster from a local."""
        names = self.unit.helper_names
        if self._symbol_table is None:
            self._symbol_table = names.private("symbols"), names.private("SYMBOLS")
        local, table = self._symbol_table
        if not frame.prologue:
            fill = call(self.unit.library_function("sys/intern-all", frame.home), [Code(local)])
            frame.prologue += [
                Line(f"var {local} = {table}", span),
                Line(f"if not {local}[0]:", span),
                [Line(fill.text, span)],
            ]
        index = self._symbols.setdefault(name, 1 + len(self._symbols))
        return Code(f"{local}[{index}]", Binds.CALL)

    def module_declarations(self) -> Lines:
        if self._symbol_table is None:
            return []
        names = array([literal(False), *map(literal, self._symbols)])
        return [Line(f"const {self._symbol_table[1]} = {names.text}", None)]

    def is_instance(self, frame: Frame, value: Code, type_: Code, span: Span) -> Code:
        if not type_.constant and type_.binds != Binds.ATOM:
            value = value if value.effect < Effect.READS else frame.stored(value, span)
            type_ = frame.stored(type_, span, "type")
        return Code(f"{value.at(Binds.CALL)} is {type_.text}", Binds.IN, max(value.effect, type_.effect), "bool")

    def closure(self, frame: Frame, function: t.Lambda) -> Code:
        """An object of a class of its own, whose fields are the variables that it captures."""
        unit, span = self.unit, function.span
        name = unit.helper_names.private(frame.title.strip("_") + "_lambda")
        type_ = ScriptClass("Function", [], lambda: unit.layout.type_of(t.Global(span, _FUNCTION)))
        type_.members = {
            ("function", each): MemberSignature("method", most=None) for each in ("call_func", "call_funcv")
        }
        inner = Frame(unit, Home(name, type_), frame.title, frame.owner)
        captured = unit.variables.captures(function)
        fields = declare_captures(inner, captured, frame)
        body: Lines = [Line(f"var {field}", span) for field in fields]
        if fields:
            given = [f"__{number}" for number in range(len(fields))]
            stores: Lines = [Line(f"{field} = {value}", span) for field, value in zip(fields, given, strict=True)]
            body += [BLANK, Line(function_header("_init", given), span), stores, BLANK]
        if frame.owner.this in captured:
            is_alive = f"return is_instance_valid({fields[captured.index(frame.owner.this)]})"
            body += [Line(function_header("is_valid", ()), span), [Line(is_alive, span)], BLANK]
        if function.rest:
            header = function_header("call_funcv", [self._unpack_arguments(inner, function)])
        else:
            header = function_header("call_func", declare_parameters(inner, function))
        lower_body(inner, function)
        parent = _VARIADIC if function.rest else unit.signature("value", _FUNCTION).identifier
        if unit.path != t.LIBRARY:
            parent = f"{unit.script_constant(unit.expander.options.runtime_path)}.{parent}"
        unit.helper_classes.append([Line(f"class {name} extends {parent}:", span), body + inner.finish(header, span)])
        arguments = frame.holders(captured)
        return call(f"{name}.new", arguments)._replace(effect=Effect.NONE)

    def _unpack_arguments(self, frame: Frame, function: t.Lambda) -> str:
        given, span = frame.new_name("arguments"), function.span
        count = len(function.parameters) - 1
        for index, parameter in enumerate(function.parameters):
            value, name = f"{given}[{index}]", frame.name_for(parameter)
            default, hint = function.default_of(parameter), type_hint(frame, parameter.type)[0]
            if parameter is function.rest:
                sliced = f"{given}.slice({count}, len({given}) - 1) if len({given}) > {count} else []"
                rest = sliced if count else given
                value = rest if function.rest_is_array else make_list(frame, Code(rest)).text
            elif index >= len(function.required):
                value += f" if len({given}) > {index} else {omitted(frame).text if default else 'null'}"
            if default and not isinstance(default, Omitted):
                frame.emit(f"var {name} = {value}", span)
                default_in_body(frame, parameter, name, default, hint)
            else:
                frame.declare(parameter, name, Code(value), span, hint)
        return given

    def call_value(self, function: Code, arguments: list[Code]) -> Code:
        if len(arguments) > _MOST_DIRECT_ARGUMENTS:
            return call(f"{function.receiver}.call_funcv", [array(arguments)])
        return call(f"{function.receiver}.call_func", arguments)

    def runtime_classes(self) -> list[Lines]:
        """A function cannot take any number of arguments, so it takes many and sees which are missing."""
        names = [f"a{number}" for number in range(_MOST_DIRECT_ARGUMENTS)]
        parameters = ", ".join(f"{name} = {_VARIADIC}" for name in names)
        body: Lines = [
            Line("var given = []", None),
            Line(f"for argument in [{', '.join(names)}]:", None),
            [
                Line(f"if typeof(argument) == TYPE_OBJECT and argument == {_VARIADIC}:", None),
                [Line("break", None)],
                Line("given.append(argument)", None),
            ],
            Line("return call_funcv(given)", None),
        ]
        header = f"class {_VARIADIC} extends {self.unit.signature('value', _FUNCTION).identifier}:"
        return [[Line(header, None), [Line(f"func call_func({parameters}):", None), body]]]

    def signal_awaited(self, operands: list[Code]) -> Code:
        return call("yield", operands)

    def awaited(self, frame: Frame, code: Code, node: t.Expr, stepwise: bool = False) -> Code:
        if code.type == VOID and isinstance(node, t.CallEngine):
            return code
        span = node.span
        result = frame.stored(code, span, "result").text
        if stepwise:
            steps: Lines = [Line("yield()", span), Line(f"{result} = {result}.resume()", span)]
            frame.emit(f"while {result} is GDScriptFunctionState and {result}.is_valid():", span, steps)
        else:
            steps = [Line(f'{result} = yield({result}, "completed")', span)]
            frame.emit(f"while {result} is GDScriptFunctionState:", span, steps)
        return Code(result)

    def accessors(self, getter: str, setter: str) -> str:
        return f" setget {setter}, {getter}" if getter else f" setget {setter}"

    def warning_lines(self, warnings: Iterable[str]) -> list[str]:
        return ["# warnings-disable"]
