"""The forms that can stand in an expression. The files that define them fill these tables."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from gdlisp_watch.core import tree as t
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import FormTable
from gdlisp_watch.syntax.forms import ListForm

Handler: TypeAlias = Callable[[Context, ListForm, Scope], t.Expr]
SPECIAL_FORMS: FormTable[Handler] = FormTable()
"""These names always mean the form."""
BUILT_IN_MACROS: FormTable[Handler] = FormTable()
"""A program may shadow these. They expand straight to the core tree, so what else it shadows cannot break them."""
