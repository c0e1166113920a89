"""Writes the body of one function.

An expression is lowered in one of three ways: `put` sends its value to a destination, `value` gives it as GDScript,
and `test` gives only its truth. Each may first write statements.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple, TypeVar

from gdlisp_watch.analyze.classes.naming import could_be_helper
from gdlisp_watch.analyze.types import NUMBERS, VOID, Type, plain, type_text
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import local_name
from gdlisp_watch.gdscript.code import NULL, Binds, Code, Effect, Line, Lines, call, hinted, is_nested_deeply
from gdlisp_watch.gdscript.home import Home, Local
from gdlisp_watch.gdscript.unit import Unit
from gdlisp_watch.syntax.spans import Span

_FLOAT_TO_GODOT_3 = re.compile(r"\b(?:min|max|abs|clamp|sign)\(")
"""These keep an integer, though its parser says otherwise."""


class Destination(NamedTuple):
    kind: Literal["discard", "return", "assign"]
    target: str = ""
    type: Type | None = None
    """That which the place is declared with."""
    holds_null: bool = False
    """Doing nothing delivers null: the variable is new, or the function ends here."""
    adapt: Callable[[Frame, Code, Span], Code] | None = None
    """Turns the value into one that the destination takes."""


DISCARD = Destination("discard")
RESULT = Destination("return", holds_null=True)
_UNREACHED = Code("null")
"""The value of a jump, which fits anywhere."""

Handler = TypeVar("Handler", bound=Callable[..., Any])
_VALUES: dict[type, Callable[[Frame, Any], Code]] = {}
_PUTS: dict[type, Callable[[Frame, Any, Destination], None]] = {}
_TESTS: dict[type, Callable[[Frame, Any], Code]] = {}


def registrar(table: dict[type, Any]) -> Callable[..., Callable[[Handler], Handler]]:
    """A decorator that files a function in `table`, under the kinds of node that it is given."""

    def for_kinds(*kinds: type) -> Callable[[Handler], Handler]:
        def register(handler: Handler) -> Handler:
            table.update(dict.fromkeys(kinds, handler))
            return handler

        return register

    return for_kinds


lowers_value, lowers_put, lowers_test = registrar(_VALUES), registrar(_PUTS), registrar(_TESTS)


class Block:
    __slots__ = ("ended", "expired", "lines", "names", "names_below", "outer", "releases")

    def __init__(self, outer: Block | None) -> None:
        self.outer = outer
        self.lines: Lines = []
        self.ended = False
        """Nothing after this can run."""
        self.expired: list[Line] = []
        """Statements that empty the variables whose `let` has ended, to come before the block goes on."""
        self.releases = 0
        """How many of those stand at its end, once it is closed."""
        self.names: set[str] = set()
        self.names_below: set[str] = set()


class Frame:
    """`home` is the class that the function is written in, and `owner` the one that `self` belongs to."""

    def __init__(self, unit: Unit, home: Home, title: str, owner: Home | None = None) -> None:
        self.unit = unit
        self.home = home
        self.title = title
        self.owner = owner or home
        self.function: t.Lambda | None = None
        self.result = RESULT
        self.is_method = False
        self.loop_depth = 0
        self.block = self._body = Block(None)
        self.prologue: Lines = []
        self.locals: dict[t.Variable, Local] = {}
        self.chosen_names: dict[t.Variable, str] = {}
        self.lambda_names: dict[t.Lambda, str] = {}
        """The variable that a lambda is about to be stored in."""
        self.assigned: list[str] = []
        """The locals that the statements so far assign."""
        self._type_of = unit.module.types.type_of
        self._adjusted = unit.module.verdicts.adjusted
        self._hoisted: dict[str, Code] = {}
        self._visible: set[str] = set()
        self._counts: dict[str, int] = {}

    def enclosed(self) -> Frame:
        """The frame of a lambda of Godot 4, which sees this one's variables. It ends with `close`."""
        inner = Frame(self.unit, self.home, self.title, self.owner)
        inner.block.outer = self.block
        inner.locals, inner._visible, inner._counts = self.locals, self._visible, self._counts
        return inner

    def finish(self, header: str, span: Span) -> Lines:
        """The whole function."""
        return [Line(header, span), self.prologue + self.block.lines]

    # Statements

    def emit(self, text: str, span: Span, body: Lines | None = None, kind: type[Line] = Line) -> None:
        block = self.block
        if block.ended:
            self.dropped()
            return
        block.lines.append(kind(text, span))
        if body is not None:
            block.lines.append(body)

    def end(self, text: str, span: Span) -> None:
        self.emit(text, span)
        self.block.ended = True

    def dropped(self) -> None:
        """Code was left out, and with it maybe the only use of a variable."""
        self.unit.ignore("unused_variable", "unused_parameter", "unused_private_class_variable", "redundant_await")

    def release(self, mark: int) -> None:
        """Empties the variables that have expired since there were `mark` of them."""
        block = self.block
        if not block.ended:
            block.lines += reversed(block.expired[mark:])
        del block.expired[mark:]

    def open(self) -> None:
        self.block = Block(self.block)

    def close(self) -> Block:
        block = self.block
        assert block.outer is not None
        if self.unit.api.major == 3:
            block.releases = 0 if block.ended else len(block.expired)
            self.release(0)  # Godot 4 empties a block's variables itself.
        self.block = block.outer
        self._visible -= block.names
        self.block.names_below |= block.names | block.names_below
        return block

    def nested(self, node: t.Expr, destination: Destination) -> Block:
        self.open()
        self.put(node, destination)
        return self.close()

    @contextmanager
    def reopened(self, block: Block) -> Iterator[None]:
        """Adds statements to a block that is closed but not yet emitted. They may still need its variables."""
        current, self.block = self.block, block
        kept = len(block.lines) - block.releases
        releases, block.lines[kept:] = block.lines[kept:], []
        try:
            yield
        finally:
            block.lines += releases
            self.block = current

    # Variables

    def new_name(self, base: str) -> str:
        """Godot 4 warns even of a name that an earlier, nested block had."""
        return self._declare(base, self.block, self.block.names_below)

    def _declare(self, base: str, block: Block, taken: set[str]) -> str:
        name = base if self.unit.is_free_for_local(base, self.home) else base + "_"
        while name in self._visible or name in taken or not self.unit.is_free_for_local(name, self.home):
            self._counts[base] = count = self._counts.get(base, 1) + 1
            name = f"{base}_{count}_" if base[0] == "_" else f"{base}_{count}"
        self._visible.add(name)
        block.names.add(name)
        return name

    def hoisted(self, code: Code, span: Span, base: str) -> Code:
        """A value that never changes, read once as the function starts."""
        if code.text not in self._hoisted:
            taken: set[str] = set()
            block: Block | None = self.block
            while block and block is not self._body.outer:
                taken |= block.names_below
                block = block.outer
            name = self._declare(base, self._body, taken)
            self.prologue.append(Line(f"var {name} = {code.text}", span))
            self._hoisted[code.text] = Code(name, type=code.type)
        return self._hoisted[code.text]

    def name_for(self, variable: t.Variable) -> str:
        if variable in self.chosen_names:
            return self.chosen_names[variable]
        name = local_name(variable.name, self.unit.api.major)
        use = self.unit.variables.uses[variable]
        if use.updated and not (use.read or use.needs_cell):
            self.dropped()
        return self.new_name(name if use.read or use.updated or name[0] == "_" else "_" + name)

    def exact_name(self, variable: t.Variable) -> str:
        """For a parameter that reflection shows. It may hide a member, which is then reached through `self`."""
        unit, use = self.unit, self.unit.variables.uses[variable]
        name = local_name(variable.name, unit.api.major)
        is_spared = could_be_helper(name) and unit.helper_names.spare(name)
        if name in self._visible or (unit.is_reserved(name, self.home) and not is_spared):
            return self.name_for(variable)
        if not (use.read or use.needs_cell or name[0] == "_"):
            unit.ignore("unused_parameter")
        if name in unit.api.functions:
            unit.ignore("shadowed_global_identifier")
        elif not unit.is_free_for_local(name, self.home):
            unit.ignore("shadowed_variable", "shadowed_variable_base_class")
        self._visible.add(name)
        self.block.names.add(name)
        return name

    def has_local(self, name: str) -> bool:
        return name in self._visible

    def define(self, variable: t.Variable, name: str) -> None:
        """Makes `name` the holder of a variable."""
        use, type_ = self.unit.variables.uses[variable], plain(self.unit.module.types.variable(variable))
        if use.needs_cell:
            code = Code(f"{name}[0]", Binds.CALL, Effect.READS, type_)
        else:
            code = Code(name, Binds.ATOM, Effect.READS_LOCAL if use.assigned else Effect.NONE, type_)
        self.locals[variable] = Local(name, code)

    def declare(self, variable: t.Variable, name: str, first: Code, span: Span, hint: str = "") -> None:
        """Writes a variable with its first value, in a cell if it needs one."""
        if not self.unit.variables.uses[variable].needs_cell:
            self._write_variable(name, hint, first if hint else first.standalone, span)
        else:
            self.emit(f"var {name} = [{self.converted(first, hint, span).standalone.text}]", span)
        self.define(variable, name)

    def converted(self, code: Code, hint: str, span: Span) -> Code:
        """A cell has no type, so a value passes through a variable that has."""
        if not hint or code.type == hint:
            return code
        name = self.new_name("value")
        self._write_variable(name, hint, code, span)
        return Code(name)

    def _write_variable(self, name: str, hint: str, first: Code, span: Span) -> None:
        if first.text == NULL.text and "." in hint:  # Out of our sight, that may be an enum, which starts at zero.
            self.unit.ignore("enum_variable_without_default", "unassigned_variable", "unassigned_variable_op_assign")
            self.emit(f"var {name}: {hint}", span)
        else:
            self.emit(f"var {hinted(name, hint)} = {first.text}", span)

    def holders(self, variables: Iterable[t.Variable]) -> list[Code]:
        """What other code must be given in order to share these variables."""
        return [Code(self.locals[variable].holder) for variable in variables]

    def kept(self, code: Code, span: Span, base: str = "value", lines: Lines | None = None) -> Code:
        """The value as it is now, in a form that can be used later and more than once."""
        if code.effect == Effect.NONE and code.is_repeatable:
            return code
        return self.stored(code, span, base, lines)

    def stored(self, code: Code, span: Span, base: str = "value", lines: Lines | None = None) -> Code:
        name = self.new_name(base)
        text = f"var {hinted(name, code.hint)} = {code.text}"
        if lines is None:
            self.emit(text, span)
        else:
            lines.append(Line(text, span))
        return Code(name, type=code.type)

    def repeatable(self, code: Code, span: Span, base: str = "value") -> Code:
        """For several uses with nothing between them."""
        return code if code.is_repeatable else self.stored(code, span, base)

    # Expressions

    def value(self, node: t.Expr) -> Code:
        lower = _VALUES.get(type(node))
        if lower is None:
            self.put(node, DISCARD)
            return _UNREACHED if self.block.ended else self.settled(node, NULL)
        code = lower(self, node)
        return code if code.type and node not in self._adjusted else self.settled(node, code)

    def settled(self, node: t.Expr, code: Code) -> Code:
        """The code, with what the analysis says of its node."""
        if code.type is None and (type_ := self._type_of(node)) is not None:
            code = code.typed(plain(type_))
        if node not in self._adjusted:
            return code
        verdicts = self.unit.module.verdicts
        if (collection := verdicts.typed_literals.get(node)) and self.unit.api.major == 4:
            code = code._replace(hint=self.unit.written_type(type_text(collection), self.home))
            code = code if node in verdicts.typed_by_place else code.standalone
        if node in verdicts.as_integers:
            code = call("int", [code], "int")._replace(effect=code.effect)
        return self.hidden(code) if node in verdicts.hidden else code

    def hidden(self, code: Code) -> Code:
        """The same value, of which the parser knows nothing."""
        text = f"{self.unit.library_function('sys/any', self.home)}({code.standalone.text})"
        return Code(text, Binds.CALL, max(code.effect, Effect.READS), code.type, is_call=True)

    def test(self, node: t.Expr) -> Code:
        lower = _TESTS.get(type(node))
        return lower(self, node) if lower else self.value(node)

    def put(self, node: t.Expr, destination: Destination) -> None:
        lower = _PUTS.get(type(node))
        if lower is None or (destination.kind != "discard" and node in self._adjusted):
            self.deliver(self.value(node), destination, node.span)
        else:
            lower(self, node, destination)

    def values(self, nodes: Sequence[t.Expr], earlier: Sequence[Code] = ()) -> list[Code]:
        """Operands in order. One is kept in a variable when a later one could otherwise change it, or overtake it."""
        codes = list(earlier)
        pending = [index for index, code in enumerate(codes) if code.effect] if codes else []
        has_own_field = any(code.is_own_field for code in codes) if pending else False
        lines = self.block.lines
        for node in nodes:
            mark, assignments = len(lines), len(self.assigned)
            if self.block.ended:
                pending = []
            code = self.value(node)
            if code.binds != Binds.ATOM and not code.constant and is_nested_deeply(code.text):
                code = self.stored(code, node.span)
            if pending and (
                (len(lines) > mark and _could_interfere(lines[mark:]))
                or (has_own_field and code.effect == Effect.WRITES and self.unit.module.interference.may_assign([node]))
            ):
                saves: Lines = []
                pending = self._save(codes, pending, self.assigned[assignments:], node.span, saves)
                lines[mark:mark] = saves
                has_own_field = False
            if code.effect:
                pending.append(len(codes))
                has_own_field = has_own_field or code.is_own_field
            codes.append(code)
        return codes

    def _save(self, codes: list[Code], pending: list[int], assigned: list[str], span: Span, saves: Lines) -> list[int]:
        """Gives the operands that needed no saving yet."""
        still_pending = []
        for index in pending:
            code = codes[index]
            if code.effect == Effect.READS_LOCAL and not any(_mentions(code.text, name) for name in assigned):
                still_pending.append(index)
            else:
                name = code.text.strip("_") + "_before" if code.text.isidentifier() else "operand"
                codes[index] = self.stored(code, span, name if name.isidentifier() else "operand", saves)
        return still_pending

    def deliver(self, code: Code, destination: Destination, span: Span) -> None:
        if code.type == VOID:
            self.emit(code.text, span)
            code = NULL
        if destination.adapt and not self.block.ended:
            code = destination.adapt(self, code, span)
        if destination.kind == "discard":
            self._discard(code, span)
            return
        if code is NULL and (destination.holds_null or self.block.ended):
            return
        code = code if destination.type else code.standalone
        if destination.kind == "return":
            if destination.type and self.unit.api.major == 3:
                code = self._as_result(code, destination.type, span)
            self.end("return" if code is NULL and not destination.type else f"return {code.text}", span)
        elif code.update and code.update[0] == destination.target:
            self.emit(f"{destination.target} {code.update[1]}= {code.update[2]}", span)
        else:
            self.emit(f"{destination.target} = {code.text}", span)

    def _as_result(self, code: Code, expected: Type, span: Span) -> Code:
        """Godot 3 converts an argument or an assigned value to its declared type, but not a result."""
        is_misjudged = expected == "int" and _FLOAT_TO_GODOT_3.search(code.text)
        if (code.type in (expected, "null") and not is_misjudged) or expected not in self.unit.api.type_names:
            return code
        if expected in NUMBERS and code.type is None and code.is_call:
            result = self.stored(code, span, "result").text  # It is an object if the callee has waited.
            return Code(f"{result} if typeof({result}) == TYPE_OBJECT else {expected}({result})", Binds.LAMBDA)
        return call(str(expected), [code], expected) if expected in NUMBERS or code.type else code

    def _discard(self, code: Code, span: Span) -> None:
        if code.is_call and code.effect == Effect.WRITES:
            self.emit(code.text, span)
        elif code.effect >= Effect.READS:
            self.emit(f"var {self.new_name('_unused')} = {code.text}", span)
        elif not code.constant:
            self.dropped()


def _mentions(text: str, name: str) -> bool:
    return name in text and re.search(rf"(?<!\w){name}(?!\w)", text) is not None


def _could_interfere(statements: Lines) -> bool:
    """Whether there is one that is no `InertLine`."""
    return Line in map(type, statements)
