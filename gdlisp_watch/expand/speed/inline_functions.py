"""Puts the body of each `inline` function in place of its calls."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.rewrite import Rewriter
from gdlisp_watch.core.walk import functions_in, walk
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.expressions.inlining import assigned_variable
from gdlisp_watch.expand.names import Declaration
from gdlisp_watch.expand.nodes import let
from gdlisp_watch.expand.speed.returns import without_returns
from gdlisp_watch.syntax.spans import Inlined, Span

# A larger body stays a call, so that functions which each call the one before twice cannot double without end.
_MOST_NODES = 500
_STATEMENT_HOLDERS = (t.Progn, t.Let, t.Labels, t.Lambda, t.Binding)
_LITERAL_TYPES = {int: "int", float: "float", bool: "bool"}


def inline_calls(expander: Context) -> None:
    inliner = _Inliner(expander)
    for declaration in expander.defined:
        inliner.finish(declaration)
        declaration.signature = declaration.signature._replace(inline=declaration.is_inline)


class _Inliner:
    def __init__(self, expander: Context) -> None:
        self.expander = expander
        self._is_finished: dict[Declaration, bool] = {}
        self._functions: dict[t.GlobalName, t.Lambda | None] = {}

    def finish(self, declaration: Declaration) -> bool:
        """False while the definition's own calls are being replaced, so that a recursive call stays one."""
        if declaration not in self._is_finished:
            self._is_finished[declaration] = False
            for function in [] if declaration.signature.is_macro else functions_in(declaration.definition):
                if any(self.callee(node) for node in walk(function.body)):
                    function.body = _Caller(self, function).copy(function.body, function)
            self._is_finished[declaration] = True
        return self._is_finished[declaration]

    def callee(self, node: t.Expr) -> t.Lambda | None:
        """The function that is to take the place of a call."""
        if type(node) is not t.Call or type(name := node.function) is not t.GlobalName or name.module == t.LIBRARY:
            return None
        expander = self.expander
        if name.module == expander.path:
            own = expander.names.own["function", name.name]
            if not own.is_inline or not self.finish(own):
                return None
        elif not expander.signature("function", name).inline:
            return None
        if name not in self._functions:
            function = expander.macros.function(name).function
            self._functions[name] = function if len(list(islice(walk(function), _MOST_NODES))) < _MOST_NODES else None
        return self._functions[name]


class _Caller(Rewriter):
    def __init__(self, inliner: _Inliner, function: t.Lambda) -> None:
        super().__init__()
        self._inliner = inliner
        closures = [node for node in walk(function.body) if isinstance(node, t.Lambda)]
        self._volatile = {variable for closure in closures for variable in self._assigned(closure)}
        """The variables that any call may change."""

    def _assigned(self, code: t.Expr) -> set[t.Variable | None]:
        nodes = list(walk(code))
        if self._inliner.expander.api.major == 3:
            # A pool array is a value, and its methods change the variable.
            nodes += [t.SetField(node.span, node.owner, "", node) for node in nodes if isinstance(node, t.CallMethod)]
        return set(map(assigned_variable, nodes))

    def expression(self, node: t.Expr, holder: object) -> t.Expr:
        function = None if isinstance(holder, (t.Await, t.Yield)) else self._inliner.callee(node)
        if function is None or not isinstance(node, t.Call):
            return self.with_parts_copied(node)
        span, arguments = node.span, self.copy(node.arguments, node)
        copier = _Body(self._inliner.expander, node)
        kept = self._assigned(function) | _captured(function)
        bindings = []
        for index, parameter in enumerate([*function.required, *function.optional]):
            if index >= len(arguments):
                value = copier.copy(function.default_of(parameter)) or t.Literal(span, None)
            elif parameter not in kept and self._can_stand_for(
                parameter, value := arguments[index], arguments[index + 1 :]
            ):
                copier.arguments[parameter] = value
                continue
            else:
                value = arguments[index]
            bindings.append(t.Binding(copier.copy(parameter), value))
        if function.rest:
            others = arguments[len(function.required) + len(function.optional) :]
            gathered = t.MakeList(span, others, None) if others else t.Literal(span, None)
            bindings.append(
                t.Binding(copier.copy(function.rest), t.MakeArray(span, others) if function.rest_is_array else gathered)
            )
        body, returns = without_returns(copier.copy(function.body)), copier.copy(function.returns)
        if isinstance(returns, t.VoidType):
            body = t.Progn(span, [body, t.Literal(span, None)])
        elif returns or not (isinstance(holder, _STATEMENT_HOLDERS) or isinstance(body, (t.Local, t.Literal))):
            # The variable converts the value, and gives the body a line of its own for errors to name.
            result = t.Variable("result", returns)
            bindings.append(t.Binding(result, body))
            body = t.Local(span, result)
        return let(span, bindings, body)

    def _can_stand_for(self, parameter: t.Variable, argument: t.Expr, later: list[t.Expr]) -> bool:
        """Only with the same type, so that the body means, and is checked as, what it was."""
        wanted = parameter.type.name if isinstance(parameter.type, t.EngineValue) else parameter.type
        if isinstance(argument, t.Literal):
            # The engine refuses to divide by a constant zero, or to shift by a negative one, even in dead code.
            return (
                isinstance(argument.value, (int, float))
                and argument.value > 0
                and _LITERAL_TYPES[type(argument.value)] == wanted
            )
        if not isinstance(argument, t.Local) or (variable := argument.variable) in self._volatile:
            return False
        given = variable.type.name if isinstance(variable.type, t.EngineValue) else variable.type
        return given == wanted and not any(variable in self._assigned(each) for each in later)


def _captured(function: t.Lambda) -> set[t.Variable]:
    closures = [node for node in islice(walk(function), 1, None) if isinstance(node, t.Lambda)]
    return {node.variable for closure in closures for node in walk(closure) if isinstance(node, t.Local)}


class _Body(Rewriter):
    """Copies a function for one call: its variables are new, and its code has the call's place."""

    def __init__(self, expander: Context, call: t.Call) -> None:
        super().__init__()
        self._expander = expander
        self._call = call
        self.arguments: dict[t.Variable, t.Expr] = {}
        """Those that need no variable."""

    def span(self, span: Span) -> Span:
        written = span.expansion.template if type(span.expansion) is Inlined else span
        return self._call.span._replace(expansion=Inlined(self._call.function.name, self._call.span, written))

    def variable(self, variable: t.Variable) -> t.Variable:
        return t.Variable(variable.name, self.copy(variable.type))

    def expression(self, node: t.Expr, holder: object) -> t.Expr:
        if isinstance(node, t.Local) and node.variable in self.arguments:
            return replace(self.arguments[node.variable], span=self.span(node.span))
        name = node.name if isinstance(node, t.Global) else getattr(node, "function", None)
        if isinstance(name, t.GlobalName) and name.module not in (t.LIBRARY, self._expander.path):
            self._expander.recorder.require(name.module, self._call.span)
        return self.with_parts_copied(node)
