"""What the handler of a form can ask for: names, macros, and the tree of each of its parts."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Literal, NamedTuple

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.inputs import Options
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.expand.environment import Environment, LibraryNames
from gdlisp_watch.expand.macros import Macros
from gdlisp_watch.expand.names import Macro
from gdlisp_watch.expand.scope import LocalMacro, Scope
from gdlisp_watch.expand.shapes import AlreadyReported
from gdlisp_watch.syntax.comments import Comments
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol
from gdlisp_watch.syntax.spans import Span

PassKind = Literal["map", "filter", "fold", "find"]


class Pass(NamedTuple):
    """One pass over a collection. `work` is the function's body, with `variables` as its arguments."""

    kind: PassKind
    is_list: bool
    variables: list[t.Variable]
    work: t.Expr
    sequence: t.Expr
    extra: list[t.Expr]
    """The start of a `fold` or the default of a `find`, if it is given."""


class Context(Environment, ABC):
    def __init__(self, path: str, options: Options, recorder: Recorder, library: LibraryNames) -> None:
        super().__init__(path, options, recorder, library)
        self.macros = Macros(self, self.expand_macro_call)
        self.comments = Comments("")
        self.calls_inline = False
        """Whether the module has an inline function, or calls another's."""
        self.passes: dict[t.Expr, Pass] = {}
        """The loops that stand for calls of `map`, `filter`, `fold` and `find`, innermost first."""

    @property
    def script_doc(self) -> str:
        return self.comments.of_file

    @abstractmethod
    def expression(self, form: Form, scope: Scope) -> t.Expr:
        """An error in the form is reported, and gives a node that `is_failed`."""

    @abstractmethod
    def call_library(self, span: Span, name: str, arguments: list[t.Expr]) -> t.Expr:
        """As an operator or a loop, where the function has such a rule."""

    def expressions(self, forms: list[Form], scope: Scope) -> list[t.Expr]:
        return [self.expression(form, scope) for form in forms]

    def body(self, forms: list[Form], scope: Scope, span: Span) -> t.Expr:
        if len(forms) == 1:
            return self.expression(forms[0], scope)
        return t.Progn(span, self.expressions(forms, scope)) if forms else t.Literal(span, None)

    def expand_macro_call(self, form: Form, scope: Scope) -> Form | None:
        """The expansion, if the form calls a macro of the program's."""
        if type(form) is ListForm and form.items and type(head := form.items[0]) is Symbol and not form.tail:
            macro = self.find_function(head, scope)
            return self.run_macro(macro, form, form.items[1:]) if isinstance(macro, Macro) else None
        value = self.find_value(form, scope) if type(form) is Symbol and form.name != "self" else None
        return self.run_macro(value, form, []) if isinstance(value, Macro) else None

    def run_macro(self, macro: Macro, call: Form, arguments: list[Form]) -> Form:
        binding = macro.binding
        if type(call) is ListForm:
            self.check_count(binding, call)
        if isinstance(binding, LocalMacro):
            function = binding.function
        else:
            function = self.macros.macro_function(binding.signature.namespace, binding.name)
        if function is None:
            raise AlreadyReported
        return self.macros.expand(macro, function, call, arguments)
