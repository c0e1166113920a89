"""A script without the bodies of its functions, for the one file in a hundred whose bodies mislead the grammar.

It takes a comment at the margin for the end of a body, and refuses some lambdas and Godot 3's `var` parameters.
"""

from __future__ import annotations

import re

_STRING_OR_COMMENT = re.compile(
    r'''""".*?(?:"""|\Z)|\'\'\'.*?(?:\'\'\'|\Z)|"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])*'?|#[^\n]*''', re.S
)
_HEADER = re.compile(r"[ \t]*(?:@?\w+(?:\([^\n)]*\))?[ \t]+){0,4}?func[ \t]+\w+[ \t]*(?=\()")
_BRACKET_OR_END = re.compile(r"\\\n|[][(){}:\n]")


def without_bodies(text: str) -> str:
    """Each declaration stays on its line. A body becomes `pass`, or an `await` if it has one."""
    code = _STRING_OR_COMMENT.sub(lambda match: (" " if match[0][0] == "#" else '"') * len(match[0]), text) + "\n"
    lines = _logical_lines(code)
    parts: list[str] = []
    copied = index = 0
    while index < len(lines):
        start, colon, end = lines[index]
        index += 1
        if colon < 0 or not _HEADER.match(code, start):
            continue
        indent, body = _indent(code[start:end]), [code[colon + 1 : end]]
        while index < len(lines) and _indent(line := code[lines[index][0] : lines[index][2]]) > indent:
            body.append(line)
            end = lines[index][2]
            index += 1
        parts += text[copied:start], re.sub(r"([(,]\s*)var\b", r"\1   ", text[start : colon + 1])
        parts += " await x" if _waits(body) else " pass", "\n" * text.count("\n", colon, end)
        copied = end
    return "".join([*parts, text[copied:]])


def _logical_lines(code: str) -> list[tuple[int, int, int]]:
    """For each that is not blank: its start, its first colon outside brackets or -1, and its end."""
    lines, start, colon, depth = [], 0, -1, 0
    for match in _BRACKET_OR_END.finditer(code):
        mark = match[0]
        depth = max(0, depth + (mark in "([{") - (mark in ")]}"))
        if mark == ":" and not depth and colon < 0:
            colon = match.start()
        elif mark == "\n" and not depth:
            if code[start : match.start()].strip():
                lines.append((start, colon, match.start()))
            start, colon = match.end(), -1
    return lines


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _waits(lines: list[str]) -> bool:
    """An `await` inside a lambda is the lambda's own."""
    lambda_indent = None
    for line in lines:
        if lambda_indent is None or _indent(line) <= lambda_indent:
            own, *inside_lambda = re.split(r"\bfunc\b", line)
            if re.search(r"\bawait\b", own):
                return True
            lambda_indent = _indent(line) if inside_lambda else None
    return False
