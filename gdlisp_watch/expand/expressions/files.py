"""Forms that name files."""

from __future__ import annotations

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.definitions.imports import check_loadable, named_file
from gdlisp_watch.expand.form_tables import BUILT_IN_MACROS, SPECIAL_FORMS
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import malformed, string
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import ListForm


@SPECIAL_FORMS.define("(preload path)")
def _preload(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    written = form.items[1]
    try:
        text = string(written, "a path in quotes")
    except CompileError:
        raise malformed(written, "a path in quotes", "`load` takes a path that is computed") from None
    path = named_file(expander, text, written.span)
    check_loadable(expander, path, written.span)
    return t.Resource(form.span, script_of(path))


@BUILT_IN_MACROS.define("(this-filename)", "(this-true-filename)")
def _this_filename(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return t.Literal(form.span, script_of(expander.path))


@BUILT_IN_MACROS.define("(this-file)")
def _this_file(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return t.CallEngine(form.span, "load", [_this_filename(expander, form, scope)])


@BUILT_IN_MACROS.define("(contextual-load path)")
def _contextual_load(expander: Context, form: ListForm, scope: Scope) -> t.Expr:
    return t.CallEngine(form.span, "load", expander.expressions(form.items[1:], scope))
