"""Sequencing, branches, loops and waiting."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.advice import hints
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.expressions.inlining import list_loop
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.expand.nodes import branch, conditional, library_call, logic
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import items_of, malformed
from gdlisp_watch.expand.types import is_typed, typed_variable
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import ListForm, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.printer import brief

_CLAUSE = "a clause, `(test body...)`"
_CLAUSE_HINT = "each clause has its own parentheses: `(cond ((> x 0) a) (#t b))`"


@SPECIAL_FORMS.define("(progn body...)")
def _progn(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return expander.body(form.items[1:], scope, form.span)


@SPECIAL_FORMS.define("(cond (test body...)...)")
def _cond(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    clauses: list[t.Clause] = []
    for clause in form.items[1:]:
        # After a clause with no parentheses of its own, the rest is out of step too.
        items = items_of(clause, _CLAUSE, _CLAUSE_HINT)
        if items[1:] and type(first := items[0]) is Symbol and _is_only_a_function(expander, first, scope):
            raise malformed(clause, _CLAUSE, _CLAUSE_HINT)
        with expander.recovering():
            if not items:
                raise malformed(clause, _CLAUSE, _CLAUSE_HINT)
            test = expander.expression(items[0], scope)
            clauses.append(t.Clause(test, expander.body(items[1:], scope, clause.span) if items[1:] else None))
    otherwise: t.Expr = t.Literal(form.span, None)
    if clauses and isinstance(last := clauses[-1].test, t.Literal) and last.value is True:
        otherwise = clauses.pop().body or last
    return conditional(form.span, clauses, otherwise)


def _is_only_a_function(expander: Context, name: Symbol, scope: Scope) -> bool:
    if name.name == "self" or expander.find_value(name, scope) is not None or expander.names.is_doubted(name.name):
        return False
    return name.name in ("and", "or") or hints.is_function(expander, name, scope)


@BUILT_IN_MACROS.define("(if test then [else])")
def _if(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return branch(form.span, *expander.expressions(form.items[1:], scope))


@BUILT_IN_MACROS.define("(when test body...)", "(unless test body...)")
def _when(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    test = expander.expression(form.items[1], scope)
    if head_name(form) == "unless":
        test = t.Unary(test.span, "not", test)
    return branch(form.span, test, expander.body(form.items[2:], scope, form.span))


@BUILT_IN_MACROS.define("(and operand...)", "(or operand...)")
def _logic(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return logic(form.span, "and" if head_name(form) == "and" else "or", expander.expressions(form.items[1:], scope))


@SPECIAL_FORMS.define("(while test body...)")
def _while(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    inner = scope.loop()
    return t.While(
        form.span, expander.expression(form.items[1], inner), expander.body(form.items[2:], inner, form.span)
    )


@SPECIAL_FORMS.define("(for name sequence body...)")
@BUILT_IN_MACROS.define("(list/for name list body...)")
def _for(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    written = form.items[1]
    if type(written) is ListForm and not is_typed(expander, written):
        raise malformed(written, "the name of the loop's variable, or `(name Type)`")
    variable = typed_variable(expander, written, "the name of the loop's variable")
    if is_symbol(word := form.items[2], "in") and expander.find_value(Symbol("in", word.span), scope) is None:
        raise malformed(word, "the sequence")
    sequence = expander.expression(form.items[2], scope)
    if isinstance(sequence, t.EngineValue) and sequence.kind in ("type", "class"):
        message, hint = "a loop cannot go over a type", f"write `(for ({variable.name} {brief(word)}) sequence ...)`"
        expander.warn("misplaced-type", message, word.span, hint)
    inner = scope.loop()
    inner.values[variable.name] = variable
    body = expander.body(form.items[3:], inner, form.span)
    return (t.For if head_name(form) == "for" else list_loop)(form.span, sequence, variable, body)


@SPECIAL_FORMS.define("(break)", "(continue)")
def _jump(_: Context, form: ListForm, scope: Scope) -> t.Expr:
    if not scope.in_loop:
        hint = "a lambda, a local function, a macro's definition and a `new` hide the loops around them"
        raise CompileError("no-loop", f"`{head_name(form)}` is not inside a loop of this function", form.span, hint)
    return t.Jump(form.span, "break" if head_name(form) == "break" else "continue")


@SPECIAL_FORMS.define("(return [value])")
def _return(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return t.Return(form.span, expander.body(form.items[1:], scope, form.span))


@SPECIAL_FORMS.define("(assert test [message])")
def _assert(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    test, *message = expander.expressions(form.items[1:], scope)
    return t.Assert(form.span, test, message[0] if message else None)


@BUILT_IN_MACROS.define("(breakpoint)")
def _breakpoint(_: Context, form: ListForm, scope: Scope) -> t.Expr:
    return t.Breakpoint(form.span)


@SPECIAL_FORMS.define("(yield [object] [signal])")
def _yield(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    if len(form.items) == 2:
        hint = 'write `(yield object "signal")`, or `(await object:signal)`'
        raise CompileError("argument-count", "`yield` takes an object and the name of its signal", form.span, hint)
    if len(form.items) == 1 and expander.api.major == 4:
        hint = "wait for a signal with `(await object:signal)`"
        raise CompileError("godot3-name", "Godot 4 has no bare `(yield)`: use `await`", form.span, hint)
    return t.Yield(form.span, expander.expressions(form.items[1:], scope))


@BUILT_IN_MACROS.define("(await signal-or-call)")
def _await(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    operand = expander.expression(form.items[1], scope)
    if isinstance(operand, t.GetField) and expander.api.major == 3:
        return t.Yield(form.span, [operand.owner, t.Literal(operand.span, operand.name)])
    return t.Await(form.span, operand)


@BUILT_IN_MACROS.define("(yield* call)")
def _yield_each(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return t.Await(form.span, expander.expression(form.items[1], scope), stepwise=True)


@BUILT_IN_MACROS.define("(quit)")
def _quit(_: Context, form: ListForm, scope: Scope) -> t.Expr:
    return library_call(form.span, "sys/quit")
