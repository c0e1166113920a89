"""Words and forms that qualify a definition. Each counts only where the program gives it no meaning of its own."""

from __future__ import annotations

from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import items_of, malformed
from gdlisp_watch.syntax.comments import tidy
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol, head_name
from gdlisp_watch.syntax.spans import Span


def is_modifier(expander: Context, form: Form, word: str, scope: Scope) -> bool:
    """Whether the form is `(word ...)`, and the program has no function of that name that it could be calling."""
    return head_name(form) == word and expander.find_function(Symbol(word, form.span), scope) is None


def is_word(expander: Context, form: Form, word: str, scope: Scope) -> bool:
    """Whether the form is that symbol, and the program has no value of that name."""
    return type(form) is Symbol and form.name == word and expander.find_value(form, scope) is None


def is_free_word(expander: Context, form: Form, words: tuple[str, ...], parameters: Form, scope: Scope) -> bool:
    """For a word at the start of a function's body, where it might also be a parameter."""
    if type(form) is not Symbol or form.name not in words:
        return False
    return not _mentions(parameters, form) and expander.find_value(form, scope) is None


def _mentions(form: Form, name: Symbol) -> bool:
    return any(_mentions(item, name) for item in form.items) if type(form) is ListForm else form == name


def operand_of(modifier: Form, usage: str) -> Form:
    items = items_of(modifier, usage)
    if len(items) != 2:
        raise malformed(modifier, usage)
    return items[1]


def check_constant_order(form: ListForm) -> None:
    """For a `defconst` whose type stands before its value."""
    _, name, value, *rest = form.items
    is_typed_name = type(name) is ListForm and len(name.items) == 2
    if is_typed_name or (rest and head_name(value) == "type" and type(rest[0]) is Atom):
        raise malformed(
            name if is_typed_name else value, "a name and a value", "write `(defconst NAME value (type Type))`"
        )


def given_twice(word: str, span: Span) -> CompileError:
    return CompileError("bad-modifier", f"`{word}` is given twice", span)


def require_godot_4(expander: Context, what: str, span: Span, hint: str) -> None:
    if expander.api.major == 3:
        expander.report(CompileError("godot4-only", f"Godot 3 has no {what}", span, hint))


def docstring(body: list[Form], is_abstract: bool = False) -> str | None:
    """A string that starts a body, and is not its only form."""
    if len(body) > (0 if is_abstract else 1) and type(first := body[0]) is Atom and type(first.value) is str:
        return tidy(first.value)
    return None


def paragraphs(*texts: str | None) -> str:
    return "\n\n".join(dict.fromkeys(filter(None, texts)))
