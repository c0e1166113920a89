"""Finds calls of `read-resource` and `macroexpand` that only the game would run.

A public helper may serve the macro of another module, so only code that can serve none is an error.
"""

from __future__ import annotations

from collections.abc import Iterator

from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import functions_of, walk
from gdlisp_watch.engine.api import PLAIN_CLASSES
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.names import Declaration
from gdlisp_watch.syntax.diagnostics import CompileError

_HINTS = {
    "read-resource": 'call it in a macro: `(macrolet ((text () (read-resource "res://..."))) (text))`',
    "macroexpand": "call it in a macro or the REPL; `gdlisp expand` shows a whole module",
}


def check_compile_time_calls(expander: Context) -> None:
    own = expander.names.own
    if not any(("function", name) in expander.names.asked for name in _HINTS):
        return
    reached = [key for key, each in own.items() if key in expander.macros.needed or _may_serve_a_macro(expander, each)]
    seen = set(reached)
    for key in reached:
        added = [need for need in own[key].needs if need in own and need not in seen]
        seen.update(added)
        reached += added
    for key, declaration in own.items():
        for function in _game_code(declaration.definition, key in seen):
            for node in walk(function):
                called = node.function if isinstance(node, (t.Call, t.FunctionValue)) else None
                if isinstance(called, t.GlobalName) and called.module == t.LIBRARY and called.name in _HINTS:
                    message = f"`{called.name}` works only at compile time, and no macro runs this code"
                    expander.report(CompileError("compile-time-only", message, node.span, _HINTS[called.name]))


def _may_serve_a_macro(expander: Context, declaration: Declaration) -> bool:
    definition = declaration.definition
    if declaration.signature.is_macro:
        return True
    if declaration.signature.private:
        return False
    if isinstance(definition, d.ClassDefinition) and _needs_the_engine(definition.body):
        return any(isinstance(member, t.Method) and member.static for member in definition.body.members)
    return not (isinstance(definition, d.FunctionDefinition) and _gives_nothing(expander, definition.function.body))


def _gives_nothing(expander: Context, body: t.Expr) -> bool:
    while isinstance(body, (t.Let, t.Labels, t.Progn)) and body.body:
        body = body.body[-1] if isinstance(body, t.Progn) else body.body
    function = expander.api.functions.get(body.name) if isinstance(body, t.CallEngine) else None
    return function is not None and function.returns == "void"


def _needs_the_engine(body: t.Class) -> bool:
    return isinstance(body.parent, t.EngineValue) and body.parent.name not in PLAIN_CLASSES


def _game_code(definition: d.Definition | None, is_reached: bool) -> Iterator[t.Lambda]:
    if isinstance(definition, d.ClassDefinition) and (not is_reached or _needs_the_engine(definition.body)):
        members = definition.body.members
        static = [member.function for member in members if isinstance(member, t.Method) and member.static]
        yield from (each for each in functions_of(definition.body) if not (is_reached and each in static))
    elif isinstance(definition, d.FunctionDefinition) and not is_reached:
        yield definition.function
    elif isinstance(definition, d.LazyDefinition) and not is_reached:
        yield definition.compute
