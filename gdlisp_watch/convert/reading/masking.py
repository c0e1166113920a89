"""Prepares a script for the parser, whose grammar also covers Godot 3 and stumbles over some valid Godot 4.

Comments are taken out. Each literal, node path and unusual name becomes a plain identifier that stands for it.
"""

from __future__ import annotations

import re
from bisect import bisect_right

from gdlisp_watch.convert.reading import tree as g
from gdlisp_watch.convert.refusal import Refusal, godot_3
from gdlisp_watch.core.names import KEYWORDS

STAND_IN = "Q__"
NOTHING = "Q_nothing"
"""Fills an empty `enum` or `match`, which the grammar lacks."""

_STRING = r'''(?:"""(?:\\.|[^\\])*?"""|\'\'\'(?:\\.|[^\\])*?\'\'\'|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')'''
_NAME = r"[^\x00-@\[-^`{-\x7f\s][^\x00-/:-@\[-^`{-\x7f\s]*"
_STEP = rf"(?:%[ ]*)?(?:{_NAME}|{_STRING})"
_TOKEN = re.compile(
    rf"""(?P<string>[r&^]?{_STRING})
      | (?P<elif>else[ \t]*:[ \t]*if\b)
      | (?P<needless>await[ \t]+(?=func\b)|;(?=[ \t]*(?:\#|\n|\Z))|(?<=\.\.),|:(?=[ \t]*[,)]))
      | (?P<name>{_NAME})
      | (?P<number>0[xb]\w+|(?:\d[\d_]*(?:\.(?![^\W\deE_])[\d_]*)?|\.\d[\d_]*)(?:[eE][+-]?[\d_]+)?)
      | (?P<comment>\#[^\n]*)
      | (?P<newline>\n)
      | (?P<continuation>\\[ \t]*\n(?:[ \t]*\#[^\n]*\n)*)
      | (?P<ignored>@warning_ignore\w*\s*\((?:\s|,|{_STRING})*\)[ \t]*)
      | (?P<space>[^\S\n]+)
      | (?P<other>.)""",
    re.VERBOSE | re.DOTALL,
)
_NODE_PATH = re.compile(rf"(?:\$[ ]*/?|(?=%)){_STEP}(?:[ ]*/[ ]*{_STEP})*", re.DOTALL)
_QUOTED_OR_SPACE = re.compile(rf"{_STRING}| +", re.DOTALL)
_ESCAPE = re.compile(r"\\(u[dD][89abAB]\w\w\\u\w{4}|u\w{4}|U\w{6}|.)", re.DOTALL)
_ESCAPES = {**dict(zip("ntrabfv\"'\\", "\n\t\r\a\b\f\v\"'\\", strict=True)), "\n": ""}
_STRING_TYPES = {"&": "StringName", "^": "NodePath"}

_OLD_KEYWORDS = KEYWORDS[3] - KEYWORDS[4]
_BEFORE_AN_OPERAND = frozenset(
    ("and", "or", "not", "in", "if", "elif", "else", "while", "match", "return", "await", "when")
)
# The compiler turns off the warnings that its own output would raise. This one lets a declaration through.
_KEPT_WARNINGS = re.compile("native_method_override")
_COMPOUND = frozenset(("if", "for", "while", "match"))
_GODOT_3 = re.compile(
    r"""^[ \t]*(?: (?P<a>tool)[ \t]*$
        | (?P<b>export|onready|remote|master|puppet|slave|(?:remote|master|puppet|)sync)\b
          [ \t]*(?:\(.*\))?[ \t]*(?:\w+[ \t]+)?(?:var|func)\b
        | var\b.*\b(?P<c>setget)[ \t]+[\w,] )
      | (?<![\w.])(?P<d>yield)[ \t]*\(""",
    re.VERBOSE | re.MULTILINE,
)


class Masked:
    def __init__(self, text: str) -> None:
        self.comments: list[g.Comment] = []
        self.words: set[str] = set()
        self._atoms: list[g.Expr] = []
        self._pieces: list[str] = []
        self._size = 0
        self._starts, self._lines = [0], [1]
        self._line = 1
        self._mask(text)
        self.text = "".join(self._pieces) + "\n"
        self._refuse_godot_3()

    def line_at(self, offset: int) -> int:
        return self._lines[bisect_right(self._starts, offset) - 1]

    def atom(self, word: str) -> g.Expr | None:
        """What an identifier of the masked text stands for, if not for itself."""
        return self._atoms[int(word[len(STAND_IN) :])] if word.startswith(STAND_IN) else None

    def _mask(self, text: str) -> None:
        position, indent, last_line = 0, "", 0
        first = last = ""  # Tokens: the first of the latest line, and the latest.
        has_code = ends_operand = False
        keeps_lines = [True]  # For each open bracket: whether line ends count there, as they do once it has a lambda.
        while match := _TOKEN.match(text, position):
            kind, token = match.lastgroup, match[0]
            starts_path = token == "$" or (token == "%" and not ends_operand)
            if starts_path and (path := _NODE_PATH.match(text, position)):
                kind, token = "path", path[0]
            position += len(token)
            if kind == "space":
                if has_code:
                    self._write(" ")
                else:
                    indent = token.replace("\t", "    ")  # The grammar counts a tab as 8, and only up to 255.
            elif kind == "comment":
                self.comments.append(g.Comment(self._line, token.rstrip(), self._line == last_line))
            elif kind == "newline":
                if keeps_lines[-1]:
                    self._write("\n" * has_code)
                    indent, has_code, ends_operand = "", False, False
                else:
                    self._write(" ")
                self._advance(1)
            elif kind == "needless" or (kind == "ignored" and not _KEPT_WARNINGS.search(token)):
                self._advance(token.count("\n"))
            elif kind == "continuation":
                for number, line in enumerate(token.split("\n")[1:-1], self._line + 1):
                    self.comments.append(g.Comment(number, line.strip(), False))
                self._write(" ")
                self._advance(token.count("\n"))
            else:
                if not has_code:
                    self._write(indent)
                    if (first, last, token) == ("match", ":", "pass"):
                        self._write(NOTHING + ": ")
                    first = token
                elif last == ":" and token in _COMPOUND:  # The grammar has only simple statements there.
                    indent += " "
                    self._write("\n" + indent)
                elif (first, last, token) == ("enum", "{", "}"):
                    self._write(NOTHING)
                elif (first, last, token) == ("@", ";", "@"):  # It ends a function with no body only at a line's end.
                    self._pieces[-1 - (self._pieces[-1] == " ")] = " "
                    self._write("\n" + indent)
                if kind == "other" and token in "([{":
                    keeps_lines.append(False)
                elif kind == "other" and token in ")]}" and len(keeps_lines) > 1:
                    keeps_lines.pop()
                elif token == "func":
                    keeps_lines[-1] = True
                self._write(self._masked(kind, token, last))
                if "\n" in token:
                    self._advance(token.count("\n"))
                ends_operand = token in ")]}" if kind == "other" else kind != "elif" and token not in _BEFORE_AN_OPERAND
                has_code, last, last_line = True, token, self._line

    def _masked(self, kind: str | None, token: str, last: str) -> str:
        atom: g.Expr
        if kind == "elif":
            return "elif"
        if kind == "ignored":
            return "@warning_ignore(" + self._masked("string", f'"{_KEPT_WARNINGS.findall(token)[0]}"', "") + ") "
        if kind == "name":
            self.words.add(token)
            is_odd = token in _OLD_KEYWORDS or (last == "." and token in KEYWORDS[4] and token != "_")
            if token.isascii() and not is_odd and not token.startswith(STAND_IN):
                return token
            atom = g.Name(self._line, token)
        elif kind == "string":
            type_ = _STRING_TYPES.get(token[0], "String")
            atom = g.Literal(self._line, type_, self._string_value(token.lstrip("&^")), "\n" in token)
        elif kind == "path":
            path = _QUOTED_OR_SPACE.sub(lambda step: self._string_value(step[0].strip() or "''"), token.lstrip("$"))
            atom = g.GetNode(self._line, path)
        elif kind == "number" and token.isascii():
            is_float = token[:2] not in ("0x", "0b") and not token.replace("_", "").isdigit()
            atom = g.Literal(self._line, "float" if is_float else "int", token.replace("_", ""))
        elif token in "\"'":
            raise Refusal(self._line, "this string never ends", code="bad-gdscript")
        else:
            return token if token.isascii() else "?"
        self._atoms.append(atom)
        gap = " " if self._pieces and self._pieces[-1][-1:].isalnum() else ""
        return f"{gap}{STAND_IN}{len(self._atoms) - 1} "

    def _string_value(self, token: str) -> str:
        written = token.removeprefix("r")
        quotes = 3 if len(written) >= 6 and written[:3] in ('"""', "'''") else 1
        inside = written[quotes:-quotes]
        return inside if token[0] == "r" else _ESCAPE.sub(self._unescape, inside)

    def _unescape(self, match: re.Match[str]) -> str:
        try:
            if match[1] in _ESCAPES:
                return _ESCAPES[match[1]]
            units = "".join(chr(int(digits, 16)) for digits in match[1][1:].split("\\u"))
            return units.encode("utf-16", "surrogatepass").decode("utf-16")
        except ValueError:
            raise Refusal(self._line, f"`{match[0]}` is not an escape", code="bad-gdscript") from None

    def _write(self, text: str) -> None:
        self._pieces.append(text)
        self._size += len(text)

    def _advance(self, lines: int) -> None:
        if lines:
            self._line += lines
            self._starts.append(self._size)
            self._lines.append(self._line)

    def _refuse_godot_3(self) -> None:
        if "yield" not in self.words and self.words.isdisjoint(_OLD_KEYWORDS):
            return

        def spelled(match: re.Match[str]) -> str:
            atom = self.atom(match[0])
            return atom.name.ljust(len(match[0])) if isinstance(atom, g.Name) else match[0]

        offset = 0
        for line in self.text.split("\n"):
            if found := _GODOT_3.search(re.sub(rf"{STAND_IN}\d+", spelled, line)):
                raise godot_3(self.line_at(offset), f"`{found[found.lastgroup or 0]}`")
            offset += len(line) + 1
