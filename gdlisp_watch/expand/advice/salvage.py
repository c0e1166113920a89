"""After a form has failed, looks for independent errors in those of its parts that are surely code."""

from __future__ import annotations

from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Form, ListForm, head_name, is_symbol

_PLAIN_OPERANDS = ("if", "assert", "return", "yield", "await")
_BINDERS = (
    "let",
    "let*",
    "lambda",
    "flet",
    "labels",
    "for",
    "list/for",
    "unpack",
    "when-let",
    "if-let",
    "with-gensyms",
)
_HEADER_ERRORS = ("bad-form", "bad-parameters", "reserved-name", "duplicate-name")


def salvage(expander: Context, form: Form, scope: Scope, error: CompileError) -> None:
    head, code = head_name(form), error.diagnostic.code
    if not isinstance(form, ListForm) or error.diagnostic.span.expansion != form.span.expansion:
        return
    if head in _PLAIN_OPERANDS and code == "argument-count":
        expander.expressions([item for item in form.items[1:] if not is_symbol(item, "else")], scope)
    elif head in _BINDERS and code in _HEADER_ERRORS and len(form.items) > 1:
        body = [item for item in form.items[2:] if not is_symbol(item, "in")]
        salvage_body(expander, form.items[1], body, scope.loop() if head.endswith("for") else scope)


def salvage_body(expander: Context, header: Form, body: list[Form], scope: Scope) -> None:
    """Any name in the faulty `header` may have been meant as a local one."""
    expander.names.doubt_all([header], locally=True)
    expander.expressions([form for form in body if _is_code(form)], scope)


def _is_code(form: Form) -> bool:
    return isinstance(form, ListForm) and head_name(form) not in ("returns", "annotate", "super")
