"""The tokens of GDLisp, as one regular expression, and the values of literals."""

from __future__ import annotations

import math
import re
import unicodedata

from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.spans import Span

_SPACE = r"\t-\r \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000"
# Any other character outside ASCII passes here, and `check_symbol` looks at it more closely.
_WORD = rf"""[^\x00-\x1f\x7f{_SPACE}"\#$'(),.:;@\[\]`{{|}}]"""
_STRING = r'"[^"\\]*(?:\\[\s\S][^"\\]*)*"'

TOKEN = re.compile(
    rf"""[\t\ ]*(?:
        (?P<open>[(\[{{]|V\{{|\#\()
      | (?P<close>[)\]}}])
      | (?P<blank>[{_SPACE}]+|;[^\n]*|\#\|[\s\S]*?\|\#)
      | (?P<integer>[+-]?[0-9]+(?!{_WORD}|\.))
      | (?P<float>[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?(?!{_WORD}|\.))
      | (?P<symbol>{_WORD}+(?:\.{_WORD}+)*)
      | (?P<string>{_STRING})
      | (?P<prefix>['`@]|\#'|,[.@]?)
      | (?P<colon>:)
      | (?P<dot>\.)
      | (?P<path>\$(?:{_STRING}|[A-Za-z0-9_~+=\-\\/!$%^&*<>?]+))
      | (?P<hash>\#\\[^{_SPACE}]{_WORD}*|\#{_WORD}+)
      | (?P<other>\#\||[\s\S])
    )""",
    re.VERBOSE,
)
CLOSERS = {"(": ")", "[": "]", "{": "}", "V{": "}", "#(": ")"}

_ESCAPE = re.compile(r"\\(?:u\{([0-9a-fA-F]+)\}|u([0-9a-fA-F]{4})|([\s\S]))")
_ESCAPES = dict(zip("ntrabfv\"'\\", "\n\t\r\a\b\f\v\"'\\", strict=True))
_NAMED_CHARACTERS = {"\\s": " ", "\\n": "\n", "\\t": "\t"}
_SYMBOL_CATEGORIES = ("L", "Mn", "N", "S", "Pc", "Pd", "Po")
_CURLY_QUOTES = "\u201c\u201d\u201e\u201f\u2018\u2019\u201a\u201b\xab\xbb"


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


def check_symbol(text: str, span: Span) -> None:
    for index, character in enumerate(text):
        if not character.isascii() and not unicodedata.category(character).startswith(_SYMBOL_CATEGORIES):
            raise stray(character, _part(span, text, index, 1))


def stray(text: str, span: Span) -> CompileError:
    """The error for text that starts no token."""
    if text == '"':
        return CompileError("unclosed-string", "this string never ends", span, 'add a `"`, or write `\\"` inside one')
    if text == "#|":
        return CompileError("unclosed-comment", "this comment never ends", span, "end it with `|#`")
    if text in _CURLY_QUOTES:
        straight = "'" if "SINGLE" in unicodedata.name(text) else '"'
        hint = f"use the straight `{straight}`; a word processor or a web page may have changed it"
        return CompileError("curly-quote", f"`{text}` is a curly quote", span, hint)
    hints = {"#": "a comment starts with `;`", "$": 'write `$Name`, or `$"any path"`'}
    shown = f"`{text}`" if text.isprintable() else f"U+{ord(text):04X} {unicodedata.name(text, '')}".strip()
    return CompileError("bad-character", f"the character {shown} cannot stand here", span, hints.get(text))


def _part(span: Span, text: str, offset: int, length: int) -> Span:
    breaks = text.count("\n", 0, offset)
    column = offset - text.rfind("\n", 0, offset) if breaks else span.column + offset
    return Span(span.file, span.line + breaks, column, span.line + breaks, column + length)
