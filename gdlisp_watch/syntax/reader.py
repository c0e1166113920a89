"""Text to forms."""

from __future__ import annotations

import re
from collections.abc import Iterator

from gdlisp_watch.syntax import tokens
from gdlisp_watch.syntax.diagnostics import CompileError, Diagnostic
from gdlisp_watch.syntax.forms import Atom, Form, ListForm, Symbol
from gdlisp_watch.syntax.spans import Span

MAX_NESTING = 400
_MOST_ERRORS = 100

_PREFIXES = {"'": "quote", "#'": "function", "`": "quasiquote", ",": "unquote", ",.": "unquote-spliced"}
_PREFIXES[",@"] = "unquote-splicing"
_HEADS = {"[": "array", "#(": "array", "{": "dict", "V{": "vector"}
_LITERALS = {
    "integer": tokens.integer_value,
    "float": tokens.float_value,
    "string": tokens.string_value,
    "hash": tokens.hash_value,
}
_CONFLICT_MARKER = re.compile(r"(<{7}|={7}|>{7}|\|{7})(?!\S)")

_Token = tuple[str, str, Span]


def read(text: str, file: str) -> tuple[list[Form] | None, list[Diagnostic]]:
    """The forms and the errors. The forms are None when the errors leave the structure in doubt."""
    reader = Reader(text, file)
    try:
        return list(reader.forms()), reader.errors
    except _Unbalanced:
        from gdlisp_watch.syntax.brackets import diagnose_brackets

        return None, [*reader.errors, *diagnose_brackets(text, file)]
    except CompileError as error:
        return None, [*reader.errors, error.diagnostic]


def read_leniently(text: str, file: str) -> Iterator[Form]:
    """The forms up to the first that cannot be read."""
    try:
        yield from Reader(text, file).forms()
    except (_Unbalanced, CompileError):
        return


def scan(text: str, file: str) -> Iterator[_Token]:
    """Each token's kind, text and span, and last the kind `end`."""
    line, line_start = 1, -1
    new_span = tuple.__new__  # Twice as fast as `Span(...)`, and this is the compiler's hottest loop.
    for match in tokens.TOKEN.finditer(text):
        kind = match.lastgroup or ""
        token = match[kind]
        end = match.end()
        first_line, column = line, end - len(token) - line_start
        if "\n" in token:
            line += token.count("\n")
            line_start = text.rfind("\n", 0, end)
        if kind == "blank":
            continue
        span = new_span(Span, (file, first_line, column, line, end - line_start, None))
        if column == 1 and kind != "open" and _CONFLICT_MARKER.match(text, line_start + 1):
            hint = "finish the merge: keep the lines that you want, and delete the markers"
            raise CompileError("merge-conflict", "this is a merge conflict marker", span._replace(end_column=8), hint)
        if kind == "other":
            raise tokens.stray(token, span)
        if kind == "symbol" and not token.isascii():
            tokens.check_symbol(token, span)
        yield kind, token, span
    column = len(text) - line_start
    while True:
        yield "end", "", Span(file, line, column, line, column)


class _Unbalanced(Exception):
    pass


class Reader:
    def __init__(self, text: str, file: str) -> None:
        self._next = scan(text, file).__next__
        self._token: _Token
        self.errors: list[Diagnostic] = []

    def forms(self) -> Iterator[Form]:
        self._token = self._next()
        while self._token[0] != "end":
            yield self._form(0)

    def _take(self) -> _Token:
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
                raise CompileError("bad-syntax", f"{text} needs a form after it", span)
            operand = self._form(depth + 1)
            return ListForm([Symbol(_PREFIXES[text], span), operand], _join(span, operand.span))
        elif kind in ("close", "end"):
            raise _Unbalanced
        else:
            hint = "write `object:field`" if kind == "colon" else "a dot comes before a list's end, as in `(a . b)`"
            raise CompileError("bad-syntax", f"`{text}` needs a form before it", span, hint)
        while self._token[0] == "colon":
            colon = self._take()[2]
            form = self._member(form, self._take(), colon)
            depth += 1
            if depth > MAX_NESTING:
                raise _too_deep(colon)
        return form

    def _member(self, owner: Form, token: _Token, mark: Span) -> Form:
        """What follows a `:` or an `@`, or a node path that stands alone."""
        kind, text, span = token
        whole = _join(owner.span, span)
        slot = Symbol("access-slot", mark)
        if kind == "path":
            path = self._literal("string", text[1:], span) if text[1] == '"' else Atom(text[1:], span)
            return ListForm([ListForm([slot, owner, Symbol("get-node", span)], whole), path], whole)
        if kind != "symbol" and not (kind == "integer" and text.isdigit()):
            raise CompileError("bad-syntax", "a name must follow this", mark, "write `object:field` or `@field`")
        return ListForm([slot, owner, Symbol(text, span)], whole)

    def _literal(self, kind: str, text: str, span: Span) -> Atom:
        try:
            return Atom(_LITERALS[kind](text, span), span)  # type: ignore[arg-type]
        except CompileError as error:
            self._report(error)
            return Atom("" if kind == "string" else 1, span)

    def _bracketed(self, opener: str, start: Span, depth: int) -> Form:
        items: list[Form] = []
        while self._token[0] not in ("close", "dot"):
            items.append(self._form(depth))
        tail = self._dotted_end(opener, items, depth) if self._token[0] == "dot" else None
        _, closer, end = self._take()
        if closer != tokens.CLOSERS[opener]:
            raise _Unbalanced
        span = _join(start, end)
        if opener == "{" and len(items) % 2:
            hint = "a dictionary is `{key value key value}`, with no colons or commas"
            self._report(CompileError("bad-literal", "this key has no value", items.pop().span, hint))
        elif opener == "V{" and len(items) not in (2, 3):
            self._report(CompileError("bad-literal", f"a vector has 2 or 3 parts, not {len(items)}", span))
            items = [Atom(0, span), Atom(0, span)]
        if opener != "(":
            items.insert(0, Symbol(_HEADS[opener], start))
        return ListForm(items, span, tail)

    def _dotted_end(self, opener: str, items: list[Form], depth: int) -> Symbol | Atom | None:
        dot = self._take()[2]
        tail = self._form(depth) if opener == "(" and items and self._token[0] != "close" else None
        if self._token[0] == "end":
            raise _Unbalanced
        if tail is None or self._token[0] != "close":
            hint = "a dot comes before a list's last form, as in `(a . b)`; a method call is `(object:method)`"
            raise CompileError("bad-syntax", "a dot cannot stand here", dot, hint)
        if isinstance(tail, ListForm):
            items.extend(tail.items)
            return tail.tail
        return tail

    def _report(self, error: CompileError) -> None:
        if len(self.errors) >= _MOST_ERRORS:
            raise error
        self.errors.append(error.diagnostic)


def _join(start: Span, end: Span) -> Span:
    return tuple.__new__(Span, (start[0], start[1], start[2], end[3], end[4], None))


def _too_deep(span: Span) -> CompileError:
    return CompileError("too-deep", f"this is nested more than {MAX_NESTING} deep", span, "move a part into a function")
