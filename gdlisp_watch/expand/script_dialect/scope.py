"""The script dialect's scopes: one namespace, in which `def` adds names as the code goes on."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.scope import LocalFunctionName, LocalMacro, Scope
from gdlisp_watch.syntax.forms import Symbol

LocalName = t.Variable | LocalMacro | LocalFunctionName
# Each run of definitions opens a `Let` inside the one before. The variables after that many are declared first.
_MOST_NESTED_LETS = 50


class ScriptScope(Scope):
    """That of a file, a `do`, a `lam` or a `macro`."""

    __slots__ = ("first_definitions", "is_function", "reached_early", "variables")

    def __init__(self, parent: Scope | None = None, is_function: bool = False) -> None:
        super().__init__(parent)
        self.is_function = is_function
        self.in_loop = self.in_loop and not is_function
        self.variables: dict[str, t.Variable] = {}
        """All that `def` makes here, also further down. `values` has those that are defined so far."""
        self.first_definitions: dict[str, Symbol] = {}
        self.reached_early: set[t.Variable] = set()
        """Those that are used, or assigned, before the `def` that makes them is complete."""

    def define(self, name: Symbol) -> t.Variable:
        variable = self.values.get(name.name) or self.variables.get(name.name)
        if not isinstance(variable, t.Variable):
            variable = self.variables[name.name] = t.Variable(name.name)
            self.first_definitions.setdefault(name.name, name)
        self.values[name.name] = variable
        self.functions.pop(name.name, None)
        return variable

    def define_macro(self, name: Symbol, macro: LocalMacro) -> None:
        self.first_definitions.setdefault(name.name, name)
        self.functions[name.name] = macro
        self.values.pop(name.name, None)

    def declaring(self, body: t.Expr, first_assignments: set[t.Expr]) -> t.Expr:
        """The body with its variables bound: each at its `def` where that is a statement, and else at the start."""
        statements = body.body if isinstance(body, t.Progn) else [body]
        undeclared = dict.fromkeys(self.variables.values())
        runs: list[tuple[list[t.Binding], list[t.Expr]]] = [([], [])]
        for statement in statements:
            if (
                isinstance(statement, t.SetLocal)
                and statement in first_assignments
                and statement.variable in undeclared
                and statement.variable not in self.reached_early
                and len(runs) < _MOST_NESTED_LETS
            ):
                del undeclared[statement.variable]
                if runs[-1][1]:
                    runs.append(([], []))
                runs[-1][0].append(t.Binding(statement.variable, statement.value))
            else:
                runs[-1][1].append(statement)
        if runs[-1][0] and not runs[-1][1]:
            runs[-1][1].append(t.Local(body.span, runs[-1][0][-1].variable))
        runs[0][0][:0] = [t.Binding(variable, t.Literal(body.span, None)) for variable in undeclared]
        inner: list[t.Expr] = []
        for bindings, effects in reversed(runs):
            parts = effects + inner
            result = parts[0] if len(parts) == 1 else t.Progn(body.span, parts)
            inner = [t.Let(body.span, bindings, result) if bindings else result]
        return inner[0]


def defining_scope(scope: Scope) -> ScriptScope:
    """The scope that a `def` adds to."""
    while not isinstance(scope, ScriptScope):
        assert scope.parent is not None
        scope = scope.parent
    return scope


def find_local(start: Scope, name: str) -> LocalName | None:
    """Inside a `lam`, a variable of a scope around it counts even before its `def`."""
    scope: Scope | None = start
    in_function = in_macro = False
    while scope:
        found = scope.values.get(name) or scope.functions.get(name)
        if isinstance(found, LocalMacro) or (found and not in_macro):
            return found
        if isinstance(scope, ScriptScope):
            if in_function and not in_macro and name in scope.variables:
                scope.reached_early.add(scope.variables[name])
                return scope.variables[name]
            in_function = in_function or scope.is_function
        in_macro = in_macro or scope.is_macro_body
        scope = scope.parent
    return None


def later_definition(start: Scope, name: str) -> Symbol | None:
    scope: Scope | None = start
    while scope and not scope.is_macro_body:
        if isinstance(scope, ScriptScope) and name in scope.first_definitions:
            return scope.first_definitions[name]
        scope = scope.parent
    return None
