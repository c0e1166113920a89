"""`cond`, `and` and `or`: as `if` and `elif`, or as an expression where one will do."""

from __future__ import annotations

from dataclasses import dataclass

from gdlisp_watch.analyze.forwarding import IsOmitted
from gdlisp_watch.analyze.types import Enum, plain
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import walk
from gdlisp_watch.expand.nodes import logic
from gdlisp_watch.gdscript.code import NULL, Binds, Code, Effect, Line, Lines, listed, literal, most_effect, negated
from gdlisp_watch.gdscript.frame import Block, Destination, Frame, lowers_put, lowers_test, lowers_value
from gdlisp_watch.syntax.spans import Span

# The engines' parsers recurse along a chain of `elif`s or of operators.
LONGEST_CHAIN = 100
_COMPARISONS = frozenset(("==", "!=", "<", "<=", ">", ">=", "in"))
_STATEMENTS: tuple[type, ...] = (t.Progn, t.Let, t.Labels, t.Cond, t.While, t.For, t.Jump, t.Return, t.Assert)
_STATEMENTS += (t.SetLocal, t.SetField, t.SetIndex, t.Breakpoint)
_PATTERNS = (t.Literal, t.Global, t.GetField, t.EngineValue)


@dataclass(slots=True, eq=False)
class _FalseOperand(t.Clause):
    """Taken when its test is false, and gives the test's value."""


def is_boolean(node: t.Expr) -> bool:
    if type(node) is t.Operation:
        return node.operator in _COMPARISONS
    if type(node) is t.Logic:
        return all(map(is_boolean, node.operands))
    if type(node) is t.Literal:
        return type(node.value) is bool
    return type(node) in (t.IsInstance, IsOmitted) or (type(node) is t.Unary and node.operator == "not")


def _joins_booleans(frame: Frame, node: t.Logic) -> bool:
    """Then GDScript's own operator gives the same value. Godot 3 does not hold a function to its result's type."""
    module, is_strict = frame.unit.module, frame.unit.api.major == 4
    return all(is_boolean(each) or (is_strict and module.type_of(each) == "bool") for each in node.operands)


def _as_cond(node: t.Cond | t.Logic) -> t.Cond:
    if isinstance(node, t.Cond):
        return node
    *leading, last = node.operands
    span, is_and = node.span, node.operator == "and"
    # A literal gets a clause of its own, where it shows that the clause is never taken.
    if all(is_boolean(operand) and type(operand) is not t.Literal for operand in leading):
        test = logic(span, node.operator, leading)
        decided = t.Literal(span, not is_and)
        return t.Cond(span, [t.Clause(test, last if is_and else decided)], decided if is_and else last)
    return t.Cond(span, [(_FalseOperand if is_and else t.Clause)(operand, None) for operand in leading], last)


def _clause_test(frame: Frame, clause: t.Clause, needs_value: bool = True) -> tuple[Code, Code]:
    """The condition, and what a clause without a body gives."""
    is_negated = type(clause) is _FalseOperand
    if clause.body or not needs_value or is_boolean(clause.test):
        test, given = frame.test(clause.test), literal(not is_negated)
    else:
        test = given = frame.repeatable(frame.value(clause.test), clause.test.span)
    return negated(test) if is_negated else test, given


@lowers_put(t.Cond)
def _put_cond(frame: Frame, node: t.Cond, destination: Destination) -> None:
    if node.subject and (patterns := match_patterns(frame, node)):
        put_match(frame, frame.value(node.subject), node, patterns, destination)
    elif destination.kind == "assign" and not destination.type and _fits_ternary(node):
        frame.deliver(branching_value(frame, node), destination, node.span)
    elif len(node.clauses) <= LONGEST_CHAIN:
        _put_chain(frame, node.clauses, node.otherwise, destination)
    else:
        _put_long_chain(frame, node, destination)


def match_patterns(frame: Frame, node: t.Cond) -> list[str] | None:
    """Each clause's, if GDScript's own `match` can do the work."""
    choices = [choice for clause in node.clauses for choice in clause.choices or [clause.test]]
    if node.subject is None or not all(isinstance(each, _PATTERNS) for each in choices):
        return None
    if frame.unit.api.major == 3 and not _suits_godot_3(frame, node, choices):
        return None
    frame.open()
    patterns = [[frame.value(choice) for choice in clause.choices or ()] for clause in node.clauses]
    is_plain = not frame.close().lines and all(patterns) and all(_is_pattern(code) for row in patterns for code in row)
    return [*map(listed, patterns)] if is_plain else None


def _is_pattern(code: Code) -> bool:
    return code.constant and (code.type == "String" or "(" not in code.text)


def _suits_godot_3(frame: Frame, node: t.Cond, choices: list[t.Expr]) -> bool:
    """There `continue` goes to the next pattern, and the parser wants each pattern to be of the subject's type."""
    assert node.subject is not None
    if any(isinstance(each, t.Jump) and each.keyword == "continue" for each in walk(node, into_functions=False)):
        return False
    module = frame.unit.module
    subject = plain(module.fits.guesses.type_of(node.subject) or module.type_of(node.subject))
    types = [plain(module.type_of(choice)) for choice in choices]
    return all(each in ("int", "String") and subject in (None, each) for each in types)


def put_match(frame: Frame, subject: Code, node: t.Cond, patterns: list[str], destination: Destination) -> None:
    lines: Lines = []
    all_ended = True
    for pattern, clause in zip(patterns, node.clauses, strict=True):
        body = frame.nested(clause.body or clause.test, destination)
        lines += [Line(pattern + ":", clause.test.span), body.lines]
        all_ended &= body.ended
    rest = frame.nested(node.otherwise, destination)
    if rest.lines:
        lines += [Line("_:", node.otherwise.span), rest.lines]
    frame.emit(f"match {subject.text}:", node.span, lines)
    frame.block.ended |= all_ended and rest.ended


def _put_chain(frame: Frame, clauses: list[t.Clause], otherwise: t.Expr, destination: Destination) -> None:
    keyword, all_ended = "if", True
    open_elses: list[Span] = []
    for clause in clauses:
        span = clause.test.span
        # A test that needs statements goes into an `else`, unless no earlier branch runs on.
        if not all_ended:
            frame.open()
        mark = len(frame.block.lines)
        test, given = _clause_test(frame, clause, destination.kind != "discard")
        if len(frame.block.lines) > mark:
            if not all_ended:
                open_elses.append(span)
            keyword, all_ended = "if", True
        elif not all_ended:
            frame.close()
        frame.open()
        if clause.body:
            frame.put(clause.body, destination)
        else:
            # The parser checks the type of a value even in a branch that is never taken.
            frame.deliver(frame.hidden(given) if test is NULL and destination.type else given, destination, span)
        body = frame.close()
        frame.emit(f"{keyword} {test.text}:", span, body.lines)
        keyword, all_ended = "elif", all_ended and body.ended
    _emit_else(frame, frame.nested(otherwise, destination), otherwise.span, all_ended)
    for span in reversed(open_elses):
        _emit_else(frame, frame.close(), span, others_ended=False)


def _emit_else(frame: Frame, body: Block, span: Span, others_ended: bool) -> None:
    if body.lines:
        frame.emit("else:", span, body.lines)
        frame.block.ended |= body.ended and others_ended


@dataclass(slots=True, eq=False)
class _Statement(t.Expr):
    text: str


@lowers_put(_Statement)
def _statement(frame: Frame, node: _Statement, _: Destination) -> None:
    frame.emit(node.text, node.span)


def _put_long_chain(frame: Frame, node: t.Cond, destination: Destination) -> None:
    flag, span = frame.new_name("unmatched"), node.span
    frame.emit(f"var {flag} = true", span)
    for start in range(0, len(node.clauses), LONGEST_CHAIN):
        frame.open()
        frame.emit(f"{flag} = false", span)
        _put_chain(frame, node.clauses[start : start + LONGEST_CHAIN], _Statement(span, f"{flag} = true"), destination)
        chain = frame.close()
        frame.emit(f"if {flag}:", span, chain.lines)
    if destination.kind == "return" and not destination.holds_null:
        frame.put(node.otherwise, destination)
    elif (rest := frame.nested(node.otherwise, destination)).lines:
        frame.emit(f"if {flag}:", span, rest.lines)


@lowers_put(t.Logic)
def _put_logic(frame: Frame, node: t.Logic, destination: Destination) -> None:
    if destination.kind == "discard":
        *leading, last = node.operands
        test = logic(node.span, node.operator, leading)
        test = test if node.operator == "and" else t.Unary(node.span, "not", test)
        _put_chain(frame, [t.Clause(test, last)], t.Literal(node.span, None), destination)
    elif _joins_booleans(frame, node):
        frame.deliver(_test_logic(frame, node), destination, node.span)
    else:
        _put_cond(frame, _as_cond(node), destination)


@lowers_value(t.Cond, t.Logic)
def branching_value(frame: Frame, node: t.Cond | t.Logic, name: str = "", hint: str = "") -> Code:
    """If this takes a variable, it is declared here, with the `name` and the type that are given."""
    if isinstance(node, t.Logic) and _joins_booleans(frame, node):
        return _test_logic(frame, node)
    cond, span = _as_cond(node), node.span
    if _fits_ternary(cond):
        return _ternary(frame, cond, name, hint)
    name = _declare_result(frame, name, hint, span)
    _put_cond(frame, cond, Destination("assign", name, holds_null=True))
    return Code(name)


def _declare_result(frame: Frame, name: str, hint: str, span: Span) -> str:
    name = name or frame.new_name("result")
    frame.emit(f"var {name}: {hint}" if hint else f"var {name} = null", span)
    return name


def _fits_ternary(node: t.Cond) -> bool:
    arms = (node.clauses[0].body, node.otherwise)
    return (
        len(node.clauses) == 1
        and not node.subject
        and not any(isinstance(arm, _STATEMENTS) or (isinstance(arm, t.Logic) and not is_boolean(arm)) for arm in arms)
    )


def _ternary(frame: Frame, node: t.Cond, name: str, hint: str) -> Code:
    """It becomes an `if` statement after all, if an arm turns out to need statements."""
    (clause,), span = node.clauses, node.span
    test, given = _clause_test(frame, clause)
    if test.value:
        frame.dropped()
        chosen = clause.body if test.value[0] else node.otherwise
        return frame.value(chosen) if chosen else given
    frame.open()
    then = frame.value(clause.body) if clause.body else given
    then_block = frame.close()
    frame.open()
    otherwise = frame.value(node.otherwise)
    else_block = frame.close()
    if then_block.lines or else_block.lines:
        name = _declare_result(frame, name, hint, span)
        for block, code in ((then_block, then), (else_block, otherwise)):
            with frame.reopened(block):
                frame.deliver(code, Destination("assign", name, holds_null=True), span)
        frame.emit(f"if {test.text}:", span, then_block.lines)
        _emit_else(frame, else_block, span, then_block.ended)
        return Code(name)
    guesses = [frame.unit.module.fits.guesses.type_of(each) for each in (clause.body or clause.test, node.otherwise)]
    is_untyped = any(
        type(each) is t.Local and not guess for each, guess in zip((clause.body, node.otherwise), guesses, strict=True)
    )
    if not is_untyped and (guesses[0] != guesses[1] or guesses[0] in (None, Enum(None))):
        frame.unit.ignore("incompatible_ternary")
    test = frame.hidden(test) if test.constant else test
    text = f"{then.at(Binds.OR)} if {test.at(Binds.OR)} else {otherwise.at(Binds.OR)}"
    effect = most_effect((test, then, otherwise), Effect.NONE if test.type == "bool" else Effect.READS)
    return Code(text, Binds.TERNARY, effect)


@lowers_test(t.Logic)
def _test_logic(frame: Frame, node: t.Logic) -> Code:
    operator, span = node.operator, node.span
    joined = frame.test(node.operands[0])
    flag = ""
    for count, operand in enumerate(node.operands[1:], 1):
        frame.open()
        code = frame.test(operand)
        later = frame.close()
        if not later.lines and count % LONGEST_CHAIN:
            joined = _joined(operator, joined, code)
            continue
        # Its statements may only run when the operands before it have not decided.
        if not flag:
            flag = frame.new_name("passed")
            frame.emit(f"var {flag} = {_truth(joined).text}", span)
        elif joined.text != flag:
            frame.emit(f"{flag} = {joined.text}", span)
        with frame.reopened(later):
            frame.emit(f"{flag} = {_truth(code).text}", operand.span)
        frame.emit(f"if {flag}:" if operator == "and" else f"if not {flag}:", span, later.lines)
        joined = Code(flag, type="bool")
    return joined


def _joined(operator: str, left: Code, right: Code) -> Code:
    binds = Binds.AND if operator == "and" else Binds.OR
    constant = left.constant and right.constant
    if constant:
        left, right, effect = _truth(left), _truth(right), Effect.NONE
    else:
        effect = most_effect((left, right), Effect.NONE if left.type == right.type == "bool" else Effect.READS)
    return Code(f"{left.at(binds)} {operator} {right.at(Binds.NOT)}", binds, effect, "bool", constant)


def _truth(code: Code) -> Code:
    return code if code.type == "bool" else negated(negated(code))
