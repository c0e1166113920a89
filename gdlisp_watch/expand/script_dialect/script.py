"""The script dialect: another front end to the core tree.

It has one namespace and a few forms of its own. Any other form is the main language's, so that the macros of an
imported module work.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.definitions import FunctionDefinition
from gdlisp_watch.core.inputs import Options
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.core.signatures import Arity
from gdlisp_watch.expand.advice import habits, hints
from gdlisp_watch.expand.definitions.declarations import DECLARATIONS, Pending
from gdlisp_watch.expand.definitions.imports import use
from gdlisp_watch.expand.definitions.parameters import NO_PARAMETERS, Parameters, parse_parameters
from gdlisp_watch.expand.engine_names import visible_names
from gdlisp_watch.expand.environment import Callee, LibraryNames
from gdlisp_watch.expand.expander import Expander
from gdlisp_watch.expand.expressions.functions import function_value, make_lambda
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.expand.names import Declaration, Macro
from gdlisp_watch.expand.scope import LocalMacro, Scope
from gdlisp_watch.expand.script_dialect.checks import NEVER_FUNCTIONS, doubtful_code
from gdlisp_watch.expand.script_dialect.jumps import Goto, Label, with_labels
from gdlisp_watch.expand.script_dialect.scope import ScriptScope, defining_scope, find_local, later_definition
from gdlisp_watch.expand.shapes import AlreadyReported, FormTable, items_of, malformed, new_name, symbol
from gdlisp_watch.syntax.diagnostics import CompileError, Note, nearest
from gdlisp_watch.syntax.forms import Form, ListForm, Scalar, Symbol, head_name, is_symbol
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span

FORMS: FormTable[Callable[[ScriptExpander, ListForm, Scope], t.Expr]] = FormTable()
CONSTANTS: dict[str, Scalar] = {"true": True, "false": False, "null": None}
RENAMED = {"==": "=", "!=": "/=", "list": "array", "table": "dict"}
"""The library's functions that have another name here."""

_ALL_FORMS = (FORMS, SPECIAL_FORMS, BUILT_IN_MACROS)
_BRACKETS = ("array", "dict", "vector")
_PREFIXES = ("quote", "quasiquote", "function", "unquote", "unquote-spliced", "unquote-splicing")
_MAKE_FUNCTIONS = ("lambda", "flet", "labels", "new", "macrolet", "symbol-macrolet")
_WITH_PLAIN_OPERANDS = ("if", "while", "=", "and", "or", "progn", "when", "unless", "access-slot")
_LAM = "(lam [parameter...] body...)"
_INSTEAD = {
    **dict.fromkeys(("defconst", "defvar", "deflazy", "let"), "(def name value)"),
    "#t": "true",
    "#f": "false",
    "nil": "null",
    "=": "==",
    "/=": "!=",
    "(= x nil)": "(== x null)",
    "progn": "do",
    "defn": f"(def name {_LAM})",
    "defmacro": "(def name (macro [parameter...] body...))",
    "lambda": _LAM,
    "set": "(= name value)",
}
"""How this dialect says what the main language says otherwise."""


def script_module(expander: Expander, forms: list[Form]) -> Pending:
    """The function `main` of a file that starts with `(dialect ...)`."""
    assert isinstance(expander, ScriptExpander)
    first, *rest = forms
    words = items_of(first, "`(dialect script)`")[1:]
    if len(words) != 1 or not is_symbol(words[0], "script"):
        raise malformed(first, "`(dialect script)`", "a file in the main language names no dialect")
    statements = expander.without_imports(rest)
    body = expander.scoped_body(statements, ScriptScope(is_function=True), first.span)
    expander.diagnostics += doubtful_code(body)
    definition = FunctionDefinition(first.span, "main", t.thunk(first.span, body))
    # The name is declared only now, since it is for other modules: in the script it is free.
    expander.names.asked.discard(("function", "main"))
    declaration = Declaration(Symbol("main", first.span), NO_PARAMETERS.signature("function"), "(main)")
    return Pending(declaration, lambda: definition)


class ScriptExpander(Expander):
    def __init__(self, path: str, options: Options, recorder: Recorder, library: LibraryNames) -> None:
        super().__init__(path, options, recorder, library)
        self.labels: list[dict[str, Label]] = []
        """Those of each body around the code, within its function."""
        self.hidden_labels: list[dict[str, Label]] = []
        self.first_assignments: set[t.Expr] = set()
        self._settled_loops: set[t.Expr] = set()
        self._expansions: dict[Form, Form | None] = {}
        self._macros: dict[Form, LocalMacro] = {}

    # Names

    def variable(self, name: Symbol, scope: Scope) -> t.Expr | Form:
        local = find_local(scope, name.name)
        if isinstance(local, t.Variable):
            return t.Local(name.span, local)
        if local is None and name.name in CONSTANTS:
            return t.Literal(name.span, CONSTANTS[name.name])
        if self.find_value(name, scope) is not None:
            return super().variable(name, scope)
        callee = self._function(name, scope)
        if callee is not None and not isinstance(callee, Macro):
            return function_value(callee, name.span)
        if callee or any(name.name in table.entries for table in _ALL_FORMS):
            hint = "`==` compares" if name.name == "=" else f"wrap it in a function: `(lam [x] ({name.name} x))`"
            what = "a macro" if callee else "a special form"
            raise CompileError("not-a-function", f"`{name.name}` is {what}, so it is not a value", name.span, hint)
        return self.unknown(name, scope)

    def _function(self, name: Symbol, scope: Scope) -> Callee | Macro | None:
        if self._is_from_main_language(name):
            return self.find_function(name, scope)
        if name.name in RENAMED and not (find_local(scope, name.name) or self.names.find("function", name)):
            return self.library.find("function", RENAMED[name.name])
        return None if name.name in FORMS.entries else self.find_function(name, scope)

    def _is_from_main_language(self, name: Symbol) -> bool:
        """Whether an imported macro wrote it."""
        template = name.span.expansion.template if name.span.expansion else None
        return template is not None and template.file != self.path and template.file.startswith("res://")

    def unknown(self, name: Symbol, scope: Scope) -> t.Expr:
        text, span = name.name, name.span
        if later := later_definition(scope, text):
            note = Note("it is defined here", later.span._replace(expansion=None))
            hint = "move the `def` above this use; only a variable that a `lam` uses may come later"
            raise CompileError("defined-too-late", f"`{text}` is used before its definition", span, hint, [note])
        if text in DECLARATIONS.entries or text == "defvar":
            hint = f"write `{_INSTEAD[text]}`" if text in _INSTEAD else "`use` a module of the main language for that"
            raise CompileError("misplaced-form", f"the script dialect has no `{text}`", span, hint)
        if text in ("use", "dialect"):
            raise CompileError("misplaced-form", f"`{text}` can only stand at the top of a file", span)
        error = hints.unknown_name(self, "value", name, scope)
        if isinstance(error, AlreadyReported) or error.diagnostic.code != "unknown-variable":
            raise error
        raise CompileError("unknown-variable", error.diagnostic.message, span, self._hint(text, scope, error))

    def _hint(self, name: str, scope: Scope, error: CompileError) -> str | None:
        if scope.find_value(name, through_macros=True):
            return "a macro runs at compile time, so it cannot see the variables around it"
        if habit := habits.spelling("value", name) or habits.spelling("function", name):
            return f"write `{_INSTEAD.get(habit, habit)}`"
        usual = error.diagnostic.hint
        if self.failures > hints.MOST_SEARCHES or (usual and not usual.startswith("did you mean")):
            return usual
        own = [*scope.names("value"), *scope.names("function"), *self.names.visible("function")]
        built_in = [*FORMS.entries, *CONSTANTS, *RENAMED, *self.library.visible("function")]
        meant = nearest(name, own) or nearest(name, [*built_in, *visible_names(self.api, "function")])
        return f"did you mean `{meant}`?" if meant else usual

    # Lists

    def compound(self, form: ListForm, scope: Scope) -> t.Expr | Form:
        if form.tail is not None or not form.items:
            return super().compound(form, scope)
        head, *operands = form.items
        if type(head) is not Symbol:
            if head_name(head) in ("access-slot", "literally"):
                return super().compound(form, scope)
            return self._call_value(form, scope)
        if expansion := self._expansion(form, scope):
            return expansion
        if own := self._own_form(form):
            FORMS.entries[own][0].check(form)
            return FORMS.entries[own][1](self, form, scope)
        if head.name in _BRACKETS and _is_punctuation(head):
            callee = self.library.find("function", head.name)
            assert callee is not None
            return self.call(callee, form, self.expressions(operands, scope))
        if self._names_variable(head, scope):
            return self._call_value(form, scope)
        function = None if head.name in SPECIAL_FORMS.entries else self._function(head, scope)
        if function is not None and not isinstance(function, Macro):
            return self.call(function, form, self.expressions(operands, scope))
        if head.name == "lambda" and operands and _is_in_square_brackets(operands[0]):
            raise CompileError("bad-form", "this dialect's `lambda` is called `lam`", head.span, f"write `{_LAM}`")
        if head.name in _MAKE_FUNCTIONS:
            with self.new_function():
                return super().compound(form, scope)
        if head.name in SPECIAL_FORMS.entries or head.name in self.built_in_macros:
            return super().compound(form, scope)
        return self._call_value(form, scope)

    def _call_value(self, form: ListForm, scope: Scope) -> t.Expr:
        head, failures = form.items[0], self.failures
        function = self.expression(head, scope)
        if self.failures > failures and type(head) is Symbol:
            raise AlreadyReported  # Its operands may not be code.
        if isinstance(function, NEVER_FUNCTIONS):
            hint = "write `[...]` for an array, or quote a list of data"
            raise CompileError("bad-call", f"`{brief(head)}` is not a function", head.span, hint)
        if self.kind_of(function) == "class":
            raise CompileError("bad-call", f"`{brief(head)}` is a class", head.span, f"write `({brief(head)}:new)`")
        return t.CallValue(form.span, function, self.expressions(form.items[1:], scope))

    def _own_form(self, form: Form) -> str | None:
        """The name of the dialect's form, if this is one. An imported macro means its own `=` and `while`."""
        name = head_name(form)
        if name not in FORMS.entries or type(form) is not ListForm or form.tail:
            return None
        return None if name in ("=", "while") and self._is_from_main_language(symbol(form.items[0])) else name

    def _names_variable(self, head: Symbol, scope: Scope) -> bool:
        if _is_punctuation(head) or self._is_from_main_language(head):
            return False
        return isinstance(find_local(scope, head.name), t.Variable)

    # Macros

    def _expansion(self, form: Form, scope: Scope) -> Form | None:
        """What the form becomes, if it calls a macro. Each call runs once, though it is looked at twice."""
        if form in self._expansions and type(form) is ListForm:
            if self._expansions[form] is None:
                raise AlreadyReported
            return self._expansions[form]
        if type(form) is not ListForm or form.tail or not form.items or type(head := form.items[0]) is not Symbol:
            return None
        if head.name in FORMS.entries or _is_punctuation(head):
            return None
        macro = None if self._names_variable(head, scope) else self._function(head, scope)
        if not isinstance(macro, Macro):
            return None
        self._expansions[form] = None
        try:
            self._expansions[form] = self.run_macro(macro, form, form.items[1:])
        except CompileError as error:
            self.report(error)
            raise AlreadyReported from None
        return self._expansions[form]

    def macro(self, name: Symbol, form: ListForm, scope: Scope) -> LocalMacro:
        if form not in self._macros:
            failures = self.failures
            self._macros[form] = LocalMacro(None, Arity(0, None), name.name)
            with self.recovering():
                FORMS.entries["macro"][0].check(form)
                parameters = parameters_of(form)
                function = self.function(form, parameters, scope.macro_body())
                if self.failures == failures:
                    self._macros[form] = LocalMacro(function, parameters.arity, parameters.usage(name.name))
        return self._macros[form]

    # Scopes and bodies

    def without_imports(self, forms: list[Form]) -> list[Form]:
        """Takes in the imports, and gives the other forms."""
        for form in forms:
            if head_name(form) == "use" and type(form) is ListForm:
                with self.recovering():
                    use(self, form)
        return [form for form in forms if head_name(form) != "use"]

    @contextmanager
    def new_function(self) -> Iterator[None]:
        labels, hidden = self.labels, self.hidden_labels
        self.labels, self.hidden_labels = [], hidden + labels
        try:
            yield
        finally:
            self.labels, self.hidden_labels = labels, hidden

    def function(self, form: ListForm, parameters: Parameters, outer: Scope) -> t.Lambda:
        scope = ScriptScope(outer, is_function=True)
        with self.new_function():
            return make_lambda(
                self, form.span, parameters, scope, lambda _: self.scoped_body(form.items[2:], scope, form.span)
            )

    def scoped_body(self, forms: list[Form], scope: ScriptScope, span: Span) -> t.Expr:
        self.foresee(forms, scope)
        return scope.declaring(self.labelled_body(forms, scope, span), self.first_assignments)

    def foresee(self, forms: list[Form], scope: ScriptScope) -> None:
        """Finds the scope's variables, which a `lam` can use before their `def`. A macro may write any of them."""
        values, functions = dict(scope.values), dict(scope.functions)
        self._find_definitions(forms, scope)
        scope.values, scope.functions = values, functions

    def _find_definitions(self, forms: list[Form], scope: ScriptScope) -> None:
        for form in forms:
            if type(form) is ListForm and form.items:
                # A mistake is reported when the form is translated.
                with suppress(CompileError, AlreadyReported), self.nested(form):
                    self._find_in_list(self._expanded(form, scope), scope)

    def _find_in_list(self, form: Form, scope: ScriptScope) -> None:
        if type(form) is not ListForm:
            return
        head = head_name(form)
        if head == "def" and len(form.items) == 3:
            name, value = new_name(form.items[1]), form.items[2]
            if head_name(value) == "macro" and type(value) is ListForm:
                scope.define_macro(name, self.macro(name, value, scope))
            else:
                self._find_definitions([value], scope)
                scope.define(name)
        elif head in _WITH_PLAIN_OPERANDS or not any(head in table.entries for table in _ALL_FORMS):
            self._find_definitions(form.items, scope)

    def _expanded(self, form: Form, scope: Scope) -> Form:
        while expansion := self._expansion(form, scope):
            form = expansion
        return form

    def labelled_body(self, forms: list[Form], scope: Scope, span: Span, needs_value: bool = True) -> t.Expr:
        labels: dict[str, Label] = {}
        marks: dict[int, Label | None] = {}
        for index, form in enumerate(forms):
            while type(form) is ListForm and (expansion := self._expansions.get(form)):
                form = expansion
            if self._own_form(form) == "label" and type(form) is ListForm:
                marks[index] = None
                with self.recovering():
                    marks[index] = _new_label(form, labels)
        self.labels.append(labels)
        try:
            statements = [marks[i] if i in marks else self.expression(form, scope) for i, form in enumerate(forms)]
        finally:
            self.labels.pop()
        return with_labels(span, [statement for statement in statements if statement], needs_value, self._settled_loops)


def _is_punctuation(head: Symbol) -> bool:
    """Whether the reader made this name from a bracket, a prefix or a colon, which no variable can shadow."""
    written = (head.span.expansion and head.span.expansion.template) or head.span
    is_spelled_out = written.end_column - written.column == len(head.name)
    return head.name == "access-slot" or (head.name in (*_BRACKETS, *_PREFIXES) and not is_spelled_out)


def _is_in_square_brackets(form: Form) -> bool:
    return head_name(form) == "array" and type(form) is ListForm and _is_punctuation(symbol(form.items[0]))


def _new_label(form: ListForm, labels: dict[str, Label]) -> Label:
    FORMS.entries["label"][0].check(form)
    label = Label(symbol(form.items[1], "the name of a label"))
    earlier = labels.setdefault(label.name.name, label)
    if earlier is not label:
        note = Note("the first is here", earlier.name.span._replace(expansion=None))
        message = f"this body already has a label `{label.name.name}`"
        raise CompileError("duplicate-name", message, label.name.span, None, [note])
    return label


def parameters_of(form: ListForm) -> Parameters:
    written = form.items[1]
    if head_name(written) != "array" or type(written) is not ListForm:
        raise malformed(written, "the parameters in square brackets", f"write `({head_name(form)} [x y] body...)`")
    for item in written.items[1:]:
        _refuse_constant(item)
    return parse_parameters(ListForm(written.items[1:], written.span, written.tail))


def _refuse_constant(name: Form) -> None:
    if type(name) is Symbol and name.name in CONSTANTS:
        raise CompileError("reserved-name", f"`{name.name}` is a constant, so it cannot be defined", name.span)


# The forms


@FORMS.define("(def name value)")
def _define(expander: ScriptExpander, form: ListForm, scope: Scope) -> t.Expr:
    if head_name(form.items[1]) not in (None, "access-slot"):
        raise malformed(form.items[1], "the name of a variable", f"write `{_INSTEAD['defn']}` for a function")
    name, written, home = new_name(form.items[1], "the name of a variable"), form.items[2], defining_scope(scope)
    _refuse_constant(name)
    if head_name(written) == "macro" and type(written) is ListForm:
        home.define_macro(name, expander.macro(name, written, scope))
        return t.Literal(form.span, None)
    value = expander.expression(written, scope)
    is_first = name.name not in home.values and name.name not in home.functions
    assignment = t.SetLocal(form.span, home.define(name), value)
    if is_first:
        expander.first_assignments.add(assignment)
    return assignment


@FORMS.define("(= place value)")
def _assign(expander: ScriptExpander, form: ListForm, scope: Scope) -> t.Expr:
    head, place, value = form.items
    if type(place) is not Symbol:
        if type(place) is not ListForm:
            raise CompileError("bad-assignment", f"`{brief(place)}` cannot be assigned", place.span, "`==` compares")
        return SPECIAL_FORMS.entries["set"][1](expander, ListForm([head, place, value], form.span), scope)
    hint = "`==` compares" if place.name in CONSTANTS else f"`(def {place.name} ...)` makes a variable; `==` compares"
    try:
        target = expander.variable(place, scope)
    except CompileError as error:
        error.diagnostic = error.diagnostic._replace(hint=error.diagnostic.hint or hint)
        raise
    if not isinstance(target, t.Local):
        raise CompileError("bad-assignment", f"`{place.name}` is not a variable", place.span, hint)
    return t.SetLocal(form.span, target.variable, expander.expression(value, scope))


@FORMS.define("(lam parameters expression expression...)")
def _lam(expander: ScriptExpander, form: ListForm, scope: Scope) -> t.Expr:
    return expander.function(form, parameters_of(form), scope)


@FORMS.define("(macro parameters expression expression...)")
def _stray_macro(_: ScriptExpander, form: ListForm, scope: Scope) -> t.Expr:
    hint = "write `(def name (macro [parameter...] body...))`"
    raise CompileError("misplaced-form", "a macro is not a value, so it can only be given a name", form.span, hint)


@FORMS.define("(if test then [else])")
def _if(expander: ScriptExpander, form: ListForm, scope: Scope) -> t.Expr:
    return BUILT_IN_MACROS.entries["if"][1](expander, form, scope)


@FORMS.define("(while test expression expression...)")
def _while(expander: ScriptExpander, form: ListForm, scope: Scope) -> t.Expr:
    inner = scope.loop()
    test = expander.expression(form.items[1], inner)
    return t.While(form.span, test, expander.labelled_body(form.items[2:], inner, form.span, needs_value=False))


@FORMS.define("(do expression expression...)")
def _do(expander: ScriptExpander, form: ListForm, scope: Scope) -> t.Expr:
    return expander.scoped_body(form.items[1:], ScriptScope(scope), form.span)


@FORMS.define("(label name)")
def _stray_label(_: ScriptExpander, form: ListForm, scope: Scope) -> t.Expr:
    hint = "a label stands by itself in a file, a `do`, a `while` or a `lam`"
    raise CompileError("misplaced-form", "a label cannot stand inside an expression", form.span, hint)


@FORMS.define("(goto name)")
def _goto(expander: ScriptExpander, form: ListForm, scope: Scope) -> t.Expr:
    name = symbol(form.items[1], "the name of a label")
    for labels in reversed(expander.labels):
        if label := labels.get(name.name):
            label.is_used = True
            return Goto(form.span, label)
    if any(name.name in labels for labels in expander.hidden_labels):
        hint = "a `goto` cannot leave its function; give a value, and let the caller jump"
        raise CompileError("unknown-label", f"the label `{name.name}` is outside this function", name.span, hint)
    meant = nearest(name.name, (label for labels in expander.labels for label in labels))
    hint = f"did you mean `{meant}`?" if meant else "a `goto` reaches the labels of its own body and of those around it"
    raise CompileError("unknown-label", f"there is no label `{name.name}` here", name.span, hint)
