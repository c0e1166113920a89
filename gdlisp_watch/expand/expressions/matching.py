"""`match`, as a `cond` that checks each type before it compares, since the engine's `==` fails on mixed types."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.walk import walk
from gdlisp_watch.expand.advice import habits
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.expressions.variables import is_static
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS
from gdlisp_watch.expand.modifiers import is_word
from gdlisp_watch.expand.names import Macro
from gdlisp_watch.expand.nodes import conditional, has_type, is_failed, let, library_call, logic
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import AlreadyReported, items_of, malformed, new_name
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span

_LITERAL_TYPES = {bool: "TYPE_BOOL", int: "TYPE_INT", str: "TYPE_STRING", type(None): "TYPE_NIL"}
_CHANGES = (t.Call, t.CallValue, t.CallMethod, t.CallSuper, t.SetField, t.SetIndex, t.Await, t.Yield)
_PATTERNS = (
    "a pattern is a literal, `'symbol`, a constant, `_`, `(var x)`, `[...]`, `{...}`, `(or ...)` or `(guard ...)`"
)


@BUILT_IN_MACROS.define("(match value (pattern body...)...)")
def _match(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    value = expander.expression(form.items[1], scope)
    # A guard could assign the variable, and the later clauses must still see its old value.
    if (
        isinstance(value, t.Local)
        and value.variable.type is None
        and not any(type(clause) is ListForm and any(map(_has_guard, clause.items[:1])) for clause in form.items[2:])
    ):
        bindings, subject = [], value
    else:
        bindings = [t.Binding(t.Variable("subject"), value)]
        subject = t.Local(form.span, bindings[0].variable)
    clauses = []
    for clause in form.items[2:]:
        with expander.recovering():
            items = items_of(clause, "a clause, `(pattern body...)`")
            if not items:
                raise malformed(clause, "a clause, `(pattern body...)`")
            pattern, *body = items
            if body and is_word(expander, body[0], "when", scope):
                hint = f"write `((guard {brief(pattern)} test) body...)`"
                raise CompileError("bad-pattern", "a clause has no `when`", body[0].span, hint)
            matcher = _Matcher(expander, scope)
            failures = expander.failures
            test = logic(pattern.span, "and", matcher.tests(pattern, subject))
            if expander.failures > failures:
                expander.names.doubt_all([pattern], locally=True)
            bindings += matcher.early_bindings
            work = let(clause.span, matcher.bindings, expander.body(body, matcher.inner, clause.span))
            clauses.append(t.Clause(test, work, choices=matcher.choices if matcher.is_plain else None))
    always = clauses and isinstance(last := clauses[-1].test, t.Literal) and last.value is True
    otherwise = (clauses.pop().body if always else None) or t.Literal(form.span, None)
    if clauses and all(clause.choices for clause in clauses):
        return let(form.span, bindings, t.Cond(form.span, clauses, otherwise, subject=subject))
    return let(form.span, bindings, conditional(form.span, clauses, otherwise))


def _has_guard(form: Form) -> bool:
    return type(form) is ListForm and (head_name(form) == "guard" or any(map(_has_guard, form.items)))


class _Matcher:
    def __init__(self, expander: Context, scope: Scope) -> None:
        self._expander = expander
        self._scope = scope
        self.inner = Scope(scope)
        """It has the pattern's variables."""
        self.bindings: list[t.Binding] = []
        self.early_bindings: list[t.Binding] = []
        """Those of the variables that a guard sees, which are made before the first clause is tried."""
        self.choices: list[t.Expr] = []
        self.is_plain = True
        """Whether the pattern fits just the constants in `choices`."""

    def tests(self, pattern: Form, subject: t.Expr) -> list[t.Expr]:
        """All that must hold for the subject to fit."""
        span, head = pattern.span, head_name(pattern)
        if head in ("var", "guard", "array", "dict") or is_symbol(pattern, "_"):
            self.is_plain = False
        if is_symbol(pattern, "_"):
            return []
        parts = items_of(pattern, "a pattern")[1:] if head else []
        if head == "var":
            self._bind(pattern, parts, subject)
            return []
        if head == "or":
            bound = len(self.inner.values)
            options = [logic(part.span, "and", self.tests(part, subject)) for part in parts]
            if len(self.inner.values) > bound:
                raise CompileError(
                    "bad-pattern", "an `or` pattern cannot bind a variable", span, "use separate clauses"
                )
            return [logic(span, "or", options)]
        if head == "guard" and not isinstance(self._expander.find_function(Symbol(head, span), self._scope), Macro):
            return self._guarded(pattern, parts, subject)
        if head == "array":
            return self._array(span, parts, subject)
        if head == "dict" and len(parts) % 2 == 0:
            tests = [has_type(span, subject, "TYPE_DICTIONARY")]
            for key_form, part in zip(parts[::2], parts[1::2], strict=True):
                key = self._constant(key_form)
                tests += [t.Operation(span, "in", [key, subject]), *self.tests(part, t.GetIndex(span, subject, key))]
            return tests
        constant = self._constant(pattern)
        self.choices.append(constant)
        if isinstance(constant, t.QuotedSymbol) and self._expander.api.major == 4:
            return [t.CallEngine(span, "is_same", [subject, constant])]
        return [self._same_type(subject, constant), t.Operation(span, "==", [subject, constant])]

    def _bind(self, pattern: Form, parts: list[Form], subject: t.Expr) -> None:
        if len(parts) != 1:
            raise malformed(pattern, "`(var name)`")
        name = new_name(parts[0]).name
        if name in self.inner.values:
            raise CompileError("bad-pattern", f"this pattern binds `{name}` twice", pattern.span)
        variable = self.inner.values[name] = t.Variable(name, span=parts[0].span)
        self.bindings.append(t.Binding(variable, subject))

    def _guarded(self, pattern: Form, parts: list[Form], subject: t.Expr) -> list[t.Expr]:
        if len(parts) != 2:
            raise malformed(pattern, "`(guard pattern test)`")
        tests = self.tests(parts[0], subject)
        test = self._expander.expression(parts[1], self.inner)
        nodes = list(walk(test))
        used = {node.variable for node in nodes if isinstance(node, (t.Local, t.SetLocal))}
        # A test that may change the subject runs after every part is taken from it.
        used |= {each.variable for each in self.bindings if any(isinstance(node, _CHANGES) for node in nodes)}
        assignments: list[t.Expr] = []
        for binding in [each for each in self.bindings if each.variable in used]:
            self.bindings.remove(binding)
            if not isinstance(binding.value, t.Local):
                assignments.append(t.SetLocal(pattern.span, binding.variable, binding.value))
                binding = t.Binding(binding.variable, t.Literal(pattern.span, None))
            self.early_bindings.append(binding)
        return [*tests, t.Progn(test.span, [*assignments, test]) if assignments else test]

    def _array(self, span: Span, parts: list[Form], subject: t.Expr) -> list[t.Expr]:
        marks = [part for part in parts if type(part) is Symbol and part.name in ("&rest", "&arr", "&opt")]
        marks = [mark for mark in marks if is_word(self._expander, mark, mark.name, self._scope)]
        if marks and (len(marks) > 1 or marks[0].name != "&rest" or parts[-2:][0] is not marks[0] or len(parts) < 2):
            hint = "write `[pattern... &rest pattern]`; the rest is an array"
            raise CompileError("bad-pattern", f"`{marks[-1].name}` cannot stand here", marks[-1].span, hint)
        fixed = parts[:-2] if marks else parts
        tests = [has_type(span, subject, "TYPE_ARRAY")]
        if fixed or not marks:
            size = t.CallEngine(span, "len", [subject])
            tests.append(t.Operation(span, ">=" if marks else "==", [size, t.Literal(span, len(fixed))]))
        for index, part in enumerate(fixed):
            tests += self.tests(part, t.GetIndex(span, subject, t.Literal(span, index)))
        if marks:
            tests += self.tests(parts[-1], library_call(span, "sys/drop", subject, t.Literal(span, len(fixed))))
        return tests

    def _constant(self, form: Form) -> t.Expr:
        expander = self._expander
        is_unknown = type(form) is Symbol and expander.find_value(form, self._scope) is None
        if is_unknown and type(form) is Symbol and expander.names.is_doubted(form.name):
            raise AlreadyReported
        is_unknown |= type(form) is ListForm and any(type(item) is Atom for item in form.items[:1])
        scope = self._scope
        if scope.has_self and _names_own_constant(expander, form):
            scope = scope.method(static=True)
        value = None if is_unknown else expander.expression(form, scope)
        if value is not None and self._is_constant(value):
            return value
        hint = _PATTERNS
        if type(form) is Symbol:
            hint = f"write `(var {form.name})` to bind it, or `'{form.name}` for the symbol"
            if form.name in ("else", "otherwise", "default"):
                hint = "`_` fits any value"
            elif form.name.startswith(":"):
                hint = f"there are no keywords: a symbol is `'{form.name[1:]}`"
            elif form.name in ("true", "false", "null") or form.name.lstrip("+-")[:1].isdigit():
                hint = habits.word_hint("value", form.name) or hint
        raise CompileError("bad-pattern", f"`{brief(form)}` is not a constant, so it is not a pattern", form.span, hint)

    def _is_constant(self, value: t.Expr) -> bool:
        if isinstance(value, t.GetField):
            owner = value.owner
            if isinstance(owner, t.RawName) and self._expander.recorder.project_global(owner.name):
                return value.name[0].isupper()  # The other members of an autoload are its fields.
            return isinstance(owner, t.Resource) or bool(self._expander.kind_of(owner)) or self._is_constant(owner)
        if isinstance(value, t.CallEngine):
            return value.name in self._expander.api.types and all(map(self._is_constant, value.arguments))
        if isinstance(value, t.RawName):
            return is_failed(value)
        if isinstance(value, (t.Literal, t.QuotedSymbol)):
            return True
        return self._expander.kind_of(value) in ("constant", "type", "class")

    def _same_type(self, subject: t.Expr, constant: t.Expr) -> t.Expr:
        span, api = constant.span, self._expander.api
        if isinstance(constant, t.Literal):
            test = has_type(span, subject, _LITERAL_TYPES.get(type(constant.value)) or api.types["float"].constant)
            if isinstance(constant.value, str) and api.major == 4:
                # As in GDScript's own `match`, so that a node's name fits a string on both engines.
                return _is_text(span, subject)
            return test
        if isinstance(constant, t.QuotedSymbol):
            return has_type(span, subject, "TYPE_OBJECT")
        if isinstance(constant, t.GetField) and self._expander.kind_of(constant.owner) == "enum":
            return has_type(span, subject, "TYPE_INT")
        same = t.Operation(span, "==", [t.CallEngine(span, "typeof", [value]) for value in (subject, constant)])
        if api.major == 3 or not self._may_be_text(constant):
            return same
        return logic(span, "or", [same, logic(span, "and", [_is_text(span, constant), _is_text(span, subject)])])

    def _may_be_text(self, constant: t.Expr) -> bool:
        if isinstance(constant, t.CallEngine):
            return constant.name in ("str", "StringName")
        if isinstance(constant, t.GetField):
            return isinstance(constant.owner, (t.Global, t.Resource, t.RawName))
        return isinstance(constant, t.Global) and self._expander.kind_of(constant) == "constant"


def _is_text(span: Span, value: t.Expr) -> t.Expr:
    return logic(span, "or", [has_type(span, value, "TYPE_STRING"), has_type(span, value, "TYPE_STRING_NAME")])


def _names_own_constant(expander: Context, form: Form) -> bool:
    """Whether it is `@NAME` or `@Enum:ENTRY`, and no field."""
    while type(form) is ListForm and head_name(form) == "access-slot" and len(form.items) == 3:
        if is_symbol(form.items[1], "self"):
            enclosing = expander.enclosing_class
            return bool(enclosing and enclosing.path and is_static(expander, enclosing, form.items[2], constant=True))
        form = form.items[1]
    return False
