"""Text to forms."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from gdlisp_watch.syntax import tokens
from gdlisp_watch.syntax.brackets import extra_bracket, unclosed_bracket, wrong_bracket
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol
from gdlisp_watch.syntax.spans import Span
from gdlisp_watch.syntax.tokens import Token, scan

MAX_NESTING = 400
MOST_ERRORS = 100
# Looking for more errors holds every token at once.
_LONGEST_RECOVERED_TEXT = 1_000_000

_PREFIXES = {"'": "quote", "#'": "function", "`": "quasiquote", ",": "unquote", ",.": "unquote-spliced"}
_PREFIXES[",@"] = "unquote-splicing"
_ENDS_OF_ITEMS = frozenset(("close", "dot", "end"))
_HEADS = {"[": "array", "#(": "array", "{": "dict", "V{": "vector"}
_LITERALS: dict[str, Callable[[str, Span], bool | int | float | str]] = {
    "integer": tokens.integer_value,
    "float": tokens.float_value,
    "string": tokens.string_value,
    "hash": tokens.hash_value,
}


def read(text: str, file: str) -> tuple[list[Form] | None, list[Diagnostic]]:
    """The forms and the errors. The forms are None when the errors leave the whole structure in doubt."""
    reader = Reader(text, file)
    try:
        return list(reader.forms()), reader.errors
    except CompileError as error:
        errors = [*reader.errors, error.diagnostic]
    if len(text) > _LONGEST_RECOVERED_TEXT or errors[-1].code == "too-deep":
        return None, errors
    # Recovery is built on this reader, and only a faulty text needs it.
    from gdlisp_watch.syntax.recovery import read_in_pieces

    return read_in_pieces(text, file)


def read_leniently(text: str, file: str) -> Iterator[Form]:
    """The forms up to the first that cannot be read."""
    try:
        yield from Reader(text, file).forms()
    except CompileError:
        return


class Reader:
    """It raises the first error that spoils the structure, and collects those in literals."""

    def __init__(self, source: str | Iterator[Token], file: str) -> None:
        self._next = (scan(source, file) if isinstance(source, str) else source).__next__
        self._token: Token
        self.errors: list[Diagnostic] = []

    def forms(self) -> Iterator[Form]:
        self._token = self._next()
        while self._token[0] != "end":
            yield self._form(0)

    def _take(self) -> Token:
        token, self._token = self._token, self._next()
        return token

    def _form(self, depth: int) -> Form:
        kind, text, span = self._token
        self._token = self._next()
        form: Form
        if kind == "symbol":
            form = Symbol(text, span)
        elif depth >= MAX_NESTING and kind in ("open", "prefix"):
            raise _too_deep(span)
        elif kind == "open":
            form = self._bracketed(text, span, depth + 1)
        elif kind in _LITERALS:
            form = self._literal(kind, text, span)
        elif kind == "path" or text == "@":
            form = self._member(Symbol("self", span), (kind, text, span) if kind == "path" else self._take(), span)
        elif kind == "prefix":
            if self._token[0] in ("close", "end"):
                hint = 'a string stands in double quotes: `"text"`' if text == "'" else "remove it"
                raise CompileError("bad-syntax", f"{text} needs a form after it", span, hint)
            operand = self._form(depth + 1)
            return ListForm([Symbol(_PREFIXES[text], span), operand], _join(span, operand.span))
        elif kind == "close":
            raise extra_bracket(text, span)
        elif kind in ("stray", "conflict"):
            raise tokens.stray(kind, text, span)
        else:
            hint = "a dot comes before a list's end, as in `(a . b)`"
            if kind == "colon":
                name = self._token[1] if self._token[0] == "symbol" else "name"
                hint = f'write `object:{name}` for a field; there are no keywords, so `\'{name}` or `"{name}"` is a key'
            raise CompileError("bad-syntax", f"`{text}` needs a form before it", span, hint)
        return self._members(form, depth) if self._token[0] == "colon" else form

    def _members(self, form: Form, depth: int) -> Form:
        while self._token[0] == "colon":
            colon = self._take()[2]
            form = self._member(form, self._take(), colon)
            depth += 1
            if depth > MAX_NESTING:
                raise _too_deep(colon)
        return form

    def _member(self, owner: Form, token: Token, mark: Span) -> Form:
        """What follows a `:` or an `@`, or a node path that stands alone."""
        kind, text, span = token
        whole = _join(owner.span, span)
        slot = Symbol("access-slot", mark)
        if kind == "path":
            place = span._replace(column=span.column + 1)
            path = self._literal("string", text[1:], place) if text[1] == '"' else Atom(text[1:], place)
            return ListForm([ListForm([slot, owner, Symbol("get-node", span)], whole), path], whole)
        if kind in ("stray", "conflict"):
            raise tokens.stray(kind, text, span)
        if kind != "symbol" and not (kind == "integer" and text.isdigit()):
            hint = "write `object:field` or `@field`; a dictionary is `{key value}`, with no colon"
            raise CompileError("bad-syntax", "a name must follow this", mark, hint)
        return ListForm([slot, owner, Symbol(text, span)], whole)

    def _literal(self, kind: str, text: str, span: Span) -> Atom:
        try:
            return Atom(_LITERALS[kind](text, span), span)
        except CompileError as error:
            self._report(error)
            return Atom("" if kind == "string" else 1, span)

    def _bracketed(self, opener: str, start: Span, depth: int) -> Form:
        items: list[Form] = [self._method_step()] if self._token[0] == "colon" and opener == "(" else []
        kind, text, span = self._token
        while kind not in _ENDS_OF_ITEMS:
            if kind == "symbol":  # These two are most of all forms, so they are spared a call.
                self._token = self._next()
                item: Form = Symbol(text, span)
            elif kind == "open" and depth < MAX_NESTING:
                self._token = self._next()
                item = self._bracketed(text, span, depth + 1)
            else:
                item = self._form(depth)
            items.append(self._members(item, depth) if self._token[0] == "colon" else item)
            kind, text, span = self._token
        tail = self._dotted_end(opener, items, depth) if kind == "dot" else None
        _, closer, end = self._token
        if closer != tokens.CLOSERS[opener]:
            raise wrong_bracket(opener, start, closer, end) if closer else unclosed_bracket([(opener, start)])
        self._token = self._next()
        span = _join(start, end)
        return ListForm(items, span, tail) if opener == "(" else self._collection(opener, items, start, span)

    def _collection(self, opener: str, items: list[Form], start: Span, span: Span) -> ListForm:
        if opener == "{" and len(items) % 2:
            hint = "a dictionary is `{key value key value}`, with no colons or commas"
            self._report(CompileError("bad-literal", "this key has no value", items.pop().span, hint))
        elif opener == "V{" and len(items) not in (2, 3):
            self._report(CompileError("bad-literal", f"a vector has 2 or 3 parts, not {len(items)}", span))
            items = [Atom(0, span), Atom(0, span)]
        return ListForm([Symbol(_HEADS[opener], start), *items], span)

    def _method_step(self) -> Symbol:
        """The head of `(:method argument...)`."""
        colon = self._take()[2]
        kind, text, span = self._take()
        if kind != "symbol" or span[1:3] != colon[3:5]:
            raise CompileError("bad-syntax", "a name must follow this", colon, "write `(:method argument...)`")
        return Symbol(":" + text, _join(colon, span))

    def _dotted_end(self, opener: str, items: list[Form], depth: int) -> Symbol | Atom | None:
        dot = self._take()[2]
        if self._token[0] == "dot":
            hint = "the other arguments are `&arr name`, and the rest of an array in a pattern is `&rest _`"
            raise CompileError("bad-syntax", "GDLisp has no `..` or `...`", dot, hint)
        has_tail = opener == "(" and items and self._token[0] not in ("close", "end")
        tail = self._form(depth) if has_tail else None
        if tail is None or self._token[0] not in ("close", "end"):
            hint = "a dot comes before a list's last form, as in `(a . b)`; a method call is `(object:method)`"
            raise CompileError("bad-syntax", "a dot cannot stand here", dot, hint)
        if isinstance(tail, ListForm):
            items.extend(tail.items)
            return tail.tail
        return tail

    def _report(self, error: CompileError) -> None:
        if len(self.errors) >= MOST_ERRORS:
            raise error
        self.errors.append(error.diagnostic)


def _join(start: Span, end: Span) -> Span:
    return tuple.__new__(Span, (start[0], start[1], start[2], end[3], end[4], None))


def _too_deep(span: Span) -> CompileError:
    return CompileError("too-deep", f"this is nested more than {MAX_NESTING} deep", span, "move a part into a function")
