"""A module's top-level forms.

Each is taken in two steps. Its name and signature come first, without expanding anything, so that code above it can
use it. Its body is expanded when its turn comes, so that macros run in the order in which they are written.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.signatures import Signature
from gdlisp_watch.core.walk import walk
from gdlisp_watch.expand.advice.misplaced import CLASS_MODIFIERS
from gdlisp_watch.expand.classes.builder import ClassBuilder, listed_parent, parent_class
from gdlisp_watch.expand.context import Context
from gdlisp_watch.expand.definitions.enums import Counter, Entry, expand_entries, parse_entries
from gdlisp_watch.expand.definitions.parameters import NO_PARAMETERS, parse_parameters
from gdlisp_watch.expand.expressions.functions import function, macro_function, typed_function
from gdlisp_watch.expand.modifiers import (
    check_constant_order,
    docstring,
    given_twice,
    is_free_word,
    is_modifier,
    operand_of,
)
from gdlisp_watch.expand.names import Declaration
from gdlisp_watch.expand.nodes import is_failed
from gdlisp_watch.expand.scope import Scope
from gdlisp_watch.expand.shapes import AlreadyReported, FormTable, malformed, new_name, symbol, take_modifiers
from gdlisp_watch.expand.types import type_hint
from gdlisp_watch.syntax.diagnostics import CompileError, nearest
from gdlisp_watch.syntax.forms import Form, ListForm, Symbol, head_name, is_symbol

_VISIBILITY = ("public", "private")


class Pending(NamedTuple):
    declaration: Declaration
    expand: Callable[[], d.Definition]


DECLARATIONS: FormTable[Callable[[Context, ListForm], Pending]] = FormTable()
SHADOWABLE = ("deflazy", "defobject")


def _name(expander: Context, form: ListForm) -> Symbol:
    return (symbol if expander.path == t.LIBRARY else new_name)(form.items[1])


def _is_private(forms: list[Form]) -> bool:
    modifiers, rest = take_modifiers(forms, _VISIBILITY)
    if rest:
        raise malformed(rest[0], "`public` or `private`", "the value is one expression")
    return "private" in modifiers


@DECLARATIONS.define("(defn name (parameter...) body...)")
def _function(expander: Context, form: ListForm) -> Pending:
    name, parameters = _name(expander, form), parse_parameters(form.items[2])
    rest = form.items[3:]
    # The visibility may stand on either side of the other modifiers.
    before = list(takewhile(lambda each: head_name(each) == "returns" or is_symbol(each, "inline"), rest[:-1][:2]))
    modifiers, body = take_modifiers(rest[len(before) :], _VISIBILITY)
    declaration = Declaration(
        name, parameters.signature("function", "private" in modifiers), parameters.usage(name.name)
    )

    def expand() -> d.Definition:
        forms, doc = before + body, None
        hints: list[Form] = []
        while forms:
            if not hints and is_modifier(expander, forms[0], "returns", Scope()):
                hints.append(forms[0])
            elif is_free_word(expander, forms[0], ("inline",), form.items[2], Scope()):
                if declaration.is_inline:
                    raise given_twice("inline", forms[0].span)
                declaration.is_inline = expander.calls_inline = True
            elif doc is not None or (doc := docstring(forms)) is None:
                break
            forms = forms[1:]
        code = typed_function(expander, form.span, parameters, hints + forms, Scope())
        if declaration.is_inline:
            _check_inline(expander, code)
        return d.FunctionDefinition(form.span, name.name, code, doc=doc or "")

    return Pending(declaration, expand)


def _check_inline(expander: Context, function: t.Lambda) -> None:
    """Its body must mean the same in any other function, of any script."""
    own = set(walk(function.body, into_functions=False))
    for node in walk(function):
        if isinstance(node, (t.Await, t.Yield)) and node in own:
            message = "an inline function cannot wait, since its caller would wait too"
        elif isinstance(node, t.New):
            message = "an inline function cannot hold an anonymous class, since each call would declare another"
        elif isinstance(node, t.RawName) and not is_failed(node) and not expander.recorder.project_global(node.name):
            message = "an inline function cannot use `literally`, since the name may mean something else in its caller"
        else:
            continue
        expander.report(CompileError("bad-modifier", message, node.span, "remove `inline`"))


@DECLARATIONS.define("(defmacro name (parameter...) body...)", "(define-symbol-macro name value [visibility])")
def _macro(expander: Context, form: ListForm) -> Pending:
    name = _name(expander, form)
    if head_name(form) == "defmacro":
        parameters = parse_parameters(form.items[2], nested=True)
        modifiers, body = take_modifiers(form.items[3:], _VISIBILITY)
        signature = parameters.signature("macro", "private" in modifiers)
    else:
        parameters, body = NO_PARAMETERS, form.items[2:3]
        signature = Signature("symbol-macro", _is_private(form.items[3:]))

    def expand() -> d.Definition:
        code = macro_function(expander, name, parameters, body, Scope())
        if code is None:
            raise AlreadyReported
        return d.FunctionDefinition(form.span, name.name, code, doc=docstring(body) or "")

    return Pending(Declaration(name, signature, parameters.usage(name.name)), expand)


@DECLARATIONS.define("(defconst name value [(type Type)] [visibility])")
def _constant(expander: Context, form: ListForm) -> Pending:
    check_constant_order(form)
    name, modifiers = _name(expander, form), form.items[3:]
    types = [operand_of(each, "`(type Type)`") for each in modifiers if head_name(each) == "type"]
    if len(types) > 1:
        raise given_twice("type", modifiers[1].span)
    is_private = _is_private([each for each in modifiers if head_name(each) != "type"])

    def expand() -> d.Definition:
        value = expander.expression(form.items[2], Scope())
        return d.ConstantDefinition(form.span, name.name, value, type_hint(expander, types[0]) if types else None)

    return Pending(Declaration(name, Signature("constant", is_private)), expand)


@DECLARATIONS.define("(defenum name entry...)")
def _enum(expander: Context, form: ListForm) -> Pending:
    name = _name(expander, form)
    is_private, entries = _entries(expander, form)
    return Pending(
        Declaration(name, Signature("enum", is_private, entries=list(entries))),
        lambda: d.EnumDefinition(form.span, name.name, expand_entries(expander, name.name, entries, form.span)),
    )


def _entries(expander: Context, form: ListForm) -> tuple[bool, dict[str, Entry]]:
    modifiers, written = take_modifiers(form.items[2:3], _VISIBILITY)
    return "private" in modifiers, parse_entries(expander, [*written, *form.items[3:]])


def unnamed_enum(expander: Context, form: ListForm) -> list[Pending]:
    """A constant for each entry."""
    is_private, entries = _entries(expander, form)
    counter = Counter(expander, lambda name: expander.expression(name, Scope()))

    def expand(entry: Entry, is_first: bool) -> d.Definition:
        doc = expander.comments.above(form.span) if is_first else ""
        return d.ConstantDefinition(entry.span, entry.name.name, *counter.constant(entry), doc=doc)

    return [
        Pending(Declaration(entry.name, Signature("constant", is_private)), partial(expand, entry, index == 0))
        for index, entry in enumerate(entries.values())
    ]


@DECLARATIONS.define("(defclass Name (Parent) member...)")
def _class(expander: Context, form: ListForm) -> Pending:
    name = _name(expander, form)
    modifiers, members = take_modifiers(form.items[3:], CLASS_MODIFIERS)
    main = "main" in modifiers

    def expand() -> d.Definition:
        for word in ("tool", "global"):
            if word in modifiers and not main:
                message = f"only the main class can be `{word}`"
                expander.report(CompileError("bad-modifier", message, modifiers[word].span, "add `main`"))
        parent = listed_parent(expander, form.items[2])
        # With the parent out of its place, what stands in that of the members may be either.
        listed = members if parent or type(form.items[2]) is ListForm else _definitions(members)
        may_be_main = main or any(_resembles_main(each) for each in form.items[2:])
        builder = ClassBuilder(expander, form.span, parent, Scope(), [name.name], may_be_main)
        body = builder.build(listed, modifiers.get("abstract"))
        return d.ClassDefinition(form.span, name.name, body, main, "tool" in modifiers, "global" in modifiers)

    return Pending(Declaration(name, Signature("class", "private" in modifiers)), expand)


def _definitions(forms: list[Form]) -> list[Form]:
    return [form for form in forms if (head_name(form) or "").startswith("def")]


def _resembles_main(form: Form) -> bool:
    """A `main` that is misspelled or out of place is reported as that, and not at each export."""
    return type(form) is Symbol and (form.name == "main" or nearest(form.name, ["main"]) is not None)


@DECLARATIONS.define("(deflazy name value [visibility])")
def _lazy(expander: Context, form: ListForm) -> Pending:
    name = _name(expander, form)

    def expand() -> d.Definition:
        compute = function(expander, form.span, NO_PARAMETERS, form.items[2:3], Scope())
        return d.LazyDefinition(form.span, name.name, compute)

    return Pending(Declaration(name, Signature("lazy", _is_private(form.items[3:]))), expand)


@DECLARATIONS.define("(defobject Name (Parent) member...)")
def _object(expander: Context, form: ListForm) -> Pending:
    name, written = _name(expander, form), form.items[2]
    modifiers, members = take_modifiers(form.items[3:], _VISIBILITY)

    def expand() -> d.Definition:
        is_bare = type(written) is not ListForm or head_name(written) == "access-slot"
        parent = parent_class(expander, written, Scope()) if is_bare else listed_parent(expander, written)
        instance = t.New(form.span, [], ClassBuilder(expander, form.span, parent, Scope(), []).build(members))
        return d.LazyDefinition(form.span, name.name, t.thunk(form.span, instance))

    return Pending(Declaration(name, Signature("lazy", "private" in modifiers)), expand)
