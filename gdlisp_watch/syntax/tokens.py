"""The tokens of GDLisp, as one regular expression, and the values of literals."""

from __future__ import annotations

import math
import re
import sys
import unicodedata
from collections.abc import Iterator

from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import Span

_SPACE = r"\t-\r \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000"
_DOUBLE_CURLY = "\u201c\u201d\u201e\u201f\xab\xbb"
_SINGLE_CURLY = "\u2018\u2019\u201a\u201b"
# Any other character outside ASCII passes here, and `scan` looks at it more closely.
_WORD = rf"""[^\x00-\x1f\x7f{_SPACE}{_DOUBLE_CURLY}{_SINGLE_CURLY}"\#$'(),.:;@\[\]`{{|}}]"""
STRING = r'"[^"\\]*(?:\\[\s\S][^"\\]*)*"'
# What was meant as a string or a comment is one stray token, so that it gives one error.
_MEANT_AS_TEXT = rf"""[{_DOUBLE_CURLY}][^\n"{_DOUBLE_CURLY}]*["{_DOUBLE_CURLY}]
    | [{_SINGLE_CURLY}][^\n"{_SINGLE_CURLY}]*[{_SINGLE_CURLY}] | \#[\ \#][^\n]*"""

TOKEN = re.compile(
    rf"""[\t\ ]*(?:
        (?P<open>[(\[{{]|V\{{|\#\()
      | (?P<close>[)\]}}])
      | (?P<blank>[{_SPACE}]+|;[^\n]*|\#\|[\s\S]*?\|\#)
      | (?=[-+.0-9]) (?:
            (?P<integer>[+-]?[0-9]+(?!{_WORD}|\.))
          | (?P<float>[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?(?!{_WORD}|\.))
        )
      | (?P<symbol>{_WORD}+(?:\.{_WORD}+)*)
      | (?P<string>{STRING})
      | (?P<prefix>['`@]|\#'|,[.@]?)
      | (?P<colon>:)
      | (?P<dot>\.)
      | (?P<path>\$(?:{STRING}|[A-Za-z0-9_~+=\-\\/!$%^&*<>?]+))
      | (?P<hash>\#\\[^{_SPACE}]{_WORD}*|\#{_WORD}+)
      | (?P<stray>\#\|[\s\S]*|"[\s\S]*|{_MEANT_AS_TEXT}|[\s\S])
    )""",
    re.VERBOSE,
)
_KINDS = ("", *map(sys.intern, TOKEN.groupindex))
"""By the number of the group. Interned texts compare faster."""
CLOSERS = {"(": ")", "[": "]", "{": "}", "V{": "}", "#(": ")"}

_ESCAPE = re.compile(r"\\(?:u\{([0-9a-fA-F]+)\}|u([0-9a-fA-F]{4})|([\s\S]))")
_ESCAPES = dict(zip("ntrabfv\"'\\", "\n\t\r\a\b\f\v\"'\\", strict=True))
_NAMED_CHARACTERS = {"\\s": " ", "\\n": "\n", "\\t": "\t"}
_SYMBOL_CATEGORIES = ("L", "Mn", "Mc", "N", "S", "Pc", "Pd", "Po")
_CONFLICT_MARKER = re.compile(r"(?:<{7}|={7}|>{7}|\|{7})(?!\S)")
_ON_ONE_LINE = frozenset(("open", "close", "integer", "float", "prefix", "colon"))

Token = tuple[str, str, Span]
"""The kind, which is a group of `TOKEN` or `conflict` or `end`, then the text and its place."""


def scan(text: str, file: str) -> Iterator[Token]:
    """Any text has tokens. After the last one, `end` repeats."""
    line, line_start = 1, -1
    new_span = tuple.__new__  # Twice as fast as `Span(...)`, and this is the compiler's hottest loop.
    for match in TOKEN.finditer(text):
        group = match.lastindex or 0
        kind, token = _KINDS[group], match[group]
        end = match.end() - line_start
        column = end - len(token)
        if kind in _ON_ONE_LINE or (kind == "symbol" and column > 1 and token.isascii()):
            yield kind, token, new_span(Span, (file, line, column, line, end, None))
            continue
        if kind == "blank" and token[0] != "#":
            if "\n" in token:
                line += token.count("\n")
                line_start = match.end() - len(token) + token.rindex("\n")
            continue
        first_line = line
        if column == 1 and _CONFLICT_MARKER.match(text, line_start + 1):
            kind = "conflict"
        elif kind == "symbol" and _first_stray(token) is not None:
            kind = "stray"
        elif "\n" in token:
            line += token.count("\n")
            end = len(token) - token.rindex("\n")
            line_start = match.end() - end
        if kind != "blank":
            yield kind, token, new_span(Span, (file, first_line, column, line, end, None))
    column = len(text) - line_start
    while True:
        yield "end", "", Span(file, line, column, line, column)


def integer_value(text: str, span: Span) -> int:
    digits = text.lstrip("+-").lstrip("0")[:21] or "0"
    value = -int(digits) if text[0] == "-" else int(digits)
    if not -(2**63) <= value < 2**63:
        raise CompileError("bad-number", "this integer does not fit in 64 bits", span, "add `.0` to make it a float")
    return value


def float_value(text: str, span: Span) -> float:
    value = float(text)
    if math.isinf(value):
        raise CompileError("bad-number", "this float is too large for 64 bits", span, "`INF` is infinity")
    if abs(value) < 2.2250738585072014e-308 and text.lower().partition("e")[0].strip("+-0."):
        raise CompileError("bad-number", "this float is too close to zero for 64 bits", span, "write `0.0`")
    return value


def hash_value(text: str, span: Span) -> bool | int | str:
    """A Boolean, a character, or a hex or binary integer."""
    if text in ("#t", "#f"):
        return text == "#t"
    mark, rest = text[1], text[2:]
    if mark == "\\":
        character = _NAMED_CHARACTERS.get(rest, rest)
        if rest not in _NAMED_CHARACTERS and not (len(rest) == 1 and "!" <= rest <= "~"):
            hint = r"a character is `#\!` to `#\~`, `#\\s`, `#\\n` or `#\\t`; write any other as a string"
            raise CompileError("bad-literal", f"`{text[:40]}` is not a character", span, hint)
        return character
    if not re.fullmatch("#x[0-9a-fA-F]+|#b[01]+", text):
        hint = "`#t` and `#f` are the Booleans, `#xFF` and `#b101` are integers, and a comment starts with `;`"
        raise CompileError("bad-literal", f"`{text[:40]}` is not a literal", span, hint)
    value = int(rest, 16 if mark == "x" else 2)
    if value >= 2**64:
        raise CompileError("bad-number", "this integer does not fit in 64 bits", span)
    return value - 2**64 if value >= 2**63 else value


def string_value(text: str, span: Span) -> str:
    """`text` has its quotes, and `span` ends where it does."""

    def unescape(match: re.Match[str]) -> str:
        if match[3] in _ESCAPES:
            return _ESCAPES[match[3]]
        if match[3] is None:
            code = int(match[1] or match[2], 16)
            if code < 0xD800 or 0xDFFF < code <= 0x10FFFF:
                return chr(code)
            message, hint = f"`{match[0][:20]}` is not a Unicode character", None
        else:
            message = f"`{match[0].strip()}` is not an escape"
            hint = r"write `\u00e9` or `\u{1F600}`" if match[3] == "u" else r"write `\\` for a backslash"
        raise CompileError("bad-escape", message, _part(span, text, match.start(), len(match[0].strip())), hint)

    return (_ESCAPE.sub(unescape, text) if "\\" in text else text)[1:-1]


def _first_stray(word: str) -> int | None:
    for index, character in enumerate(word):
        if not character.isascii() and not unicodedata.category(character).startswith(_SYMBOL_CATEGORIES):
            return index
    return None


def stray(kind: str, text: str, span: Span) -> CompileError:
    """The error for a token of the kind `stray` or `conflict`."""
    if kind == "conflict":
        hint = "finish the merge: keep the lines that you want, and delete the markers"
        return CompileError("merge-conflict", "this is a merge conflict marker", _part(span, text, 0, 7), hint)
    if text[0] == '"':
        hint = 'add a `"`, or write `\\"` inside one'
        return CompileError("unclosed-string", "this string never ends", _part(span, text, 0, 1), hint)
    if text.startswith("#|"):
        return CompileError("unclosed-comment", "this comment never ends", _part(span, text, 0, 2), "end it with `|#`")
    index = 0 if text[0] == "#" else _first_stray(text) or 0
    character, span = text[index], _part(span, text, index, 1)
    if character in _DOUBLE_CURLY + _SINGLE_CURLY:
        straight = "'" if text in _SINGLE_CURLY else '"'
        hint = f"use the straight `{straight}`; a word processor or a web page may have changed it"
        return CompileError("curly-quote", f"`{character}` is a curly quote", span, hint)
    hints = {"#": "a comment starts with `;`", "$": 'write `$Name`, or `$"any path"`', "|": "write `or`, or `bit-or`"}
    if character.isprintable():
        return CompileError(
            "bad-character", f"the character `{character}` cannot stand here", span, hints.get(character)
        )
    shown = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    hint = "delete it; your editor may not show it"
    return CompileError("bad-character", f"the character {shown} cannot stand here", span, hint)


def curly_end(text: str, span: Span) -> CompileError | None:
    """The error for a string whose first line has a curly quote, which was probably meant to end it."""
    found = re.match(f"[^\n{_DOUBLE_CURLY}]*([{_DOUBLE_CURLY}])[^\n{_DOUBLE_CURLY}]*$", text, re.MULTILINE)
    return found and stray("stray", found[1], _part(span, text, found.start(1), 1))


def _part(span: Span, text: str, offset: int, length: int) -> Span:
    breaks = text.count("\n", 0, offset)
    column = offset - text.rfind("\n", 0, offset) if breaks else span.column + offset
    return Span(span.file, span.line + breaks, column, span.line + breaks, column + length)
