"""The functions of a class: its methods, its accessors and its fields' initializers."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from gdlisp_watch.core import tree as t
from gdlisp_watch.evaluate.conversions import implicitly
from gdlisp_watch.evaluate.errors import wrong_count
from gdlisp_watch.evaluate.functions import Closure, Code
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.values import MISSING, Value


class MethodCode(NamedTuple):
    """`own` is the place among the captured values that `self` takes."""

    code: Code
    captured: list[Value]
    own: int | None


CodeSource = Callable[[t.Lambda], MethodCode]


class Method:
    def __init__(
        self, source: t.Lambda, code_for: CodeSource, owner: Value, static: bool = False, replaced: Method | None = None
    ) -> None:
        self.owner = owner
        self.static = static
        self._source = source
        self._code_for = code_for
        self._replaced: Method | None = replaced
        self.accessor_name = ""
        """Its name, if a field has it as a getter or a setter."""
        self._defaults: dict[int, Method] = {}

    @cached_property
    def code(self) -> MethodCode:
        return self._code_for(self._source)

    def call(self, machine: Host, instance: Value, arguments: list[Value], title: str = "this method") -> Value:
        code, captured, own = self.code
        if self._replaced and len(arguments) < code.named:
            arguments = self._with_inherited_defaults(machine, instance, arguments)
        elif self._replaced and code.most is not None and self._replaced._takes(len(arguments)):
            arguments = arguments[: code.most]
        if len(arguments) < code.least or (code.most is not None and len(arguments) > code.most):
            raise wrong_count(title, code.least, code.most, len(arguments))
        if own is not None:
            captured = captured.copy()
            captured[own] = instance, self.owner
        machine.fuel -= 2
        if self.accessor_name:
            running = id(instance), self.accessor_name, machine.depth + 1
            machine.running_accessors.add(running)
            try:
                result = Closure(code, captured).call(machine, arguments)
            finally:
                machine.running_accessors.remove(running)
        else:
            result = Closure(code, captured).call(machine, arguments)
        if self._inherited_result is None or machine.major == 3 or result is None:
            return result
        converted = implicitly(machine, result, self._inherited_result)
        return result if converted is MISSING else converted

    def _takes(self, count: int) -> bool:
        """An override ignores the arguments that only an ancestor's method takes."""
        most = self.code.code.most
        return most is None or count <= most or bool(self._replaced and self._replaced._takes(count))

    @cached_property
    def _inherited_result(self) -> str | None:
        """The engine's type that an override without one of its own gives its result."""
        if self._source.returns or not self._replaced:
            return None
        written = self._replaced._source.returns
        return written.name if isinstance(written, t.EngineValue) else self._replaced._inherited_result

    def _with_inherited_defaults(self, machine: Host, instance: Value, arguments: list[Value]) -> list[Value]:
        arguments, code = list(arguments), self.code.code
        for index in range(len(arguments), code.named):
            giver: Method | None = self
            while giver and not giver._has_default(index, is_inherited=giver is not self):
                giver = giver._replaced
            if giver is None and index < code.least:
                break
            if giver is None or giver is self:
                arguments.append(MISSING if giver else None)
            else:
                arguments.append(giver._default(index).call(machine, instance, arguments))
        return arguments

    def _has_default(self, index: int, is_inherited: bool) -> bool:
        """A parent's optional parameter with no default still makes its child's optional."""
        position = index - len(self._source.required)
        if not 0 <= position < len(self._source.optional):
            return False
        is_written = self._source.default_of(self._source.optional[position]) is not None
        return is_written or (is_inherited and not (self._replaced and self._replaced._has_default(index, True)))

    def _default(self, index: int) -> Method:
        """The function from the earlier arguments to this parameter's default."""
        if index not in self._defaults:
            source = self._source
            *earlier, parameter = source.optional[: index - len(source.required) + 1]
            body = source.default_of(parameter) or t.Literal(source.span, None)
            defaults = [each for each in source.defaults if each.variable in earlier]
            function = t.Lambda(source.span, source.required, earlier, None, False, body, None, defaults)
            self._defaults[index] = Method(function, self._code_for, self.owner)
        return self._defaults[index]
