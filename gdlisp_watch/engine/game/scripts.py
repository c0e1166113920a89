"""The declarations of a hand-written `.gd` file. Its bodies are only searched for `await`."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from gdlisp_watch.engine.api import ENUM_PREFIX, SOME_ENUM

_STRING_OR_COMMENT = re.compile(r'''"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|#.*''')
_BRACKET_OR_BREAK = re.compile(r"\\\n|[][(){}\n]")
_INNER_BRACKETS = re.compile(r"\([^()]*\)|\[[^][]*\]|\{[^{}]*\}")
_PREFIXES = r"(?:(?:@\w+|export)(?:\s*\(.*?\)\s*|\s+)|(?:onready|remote\w*|master\w*|puppet\w*|sync|slave)\s+)*"
_DECLARATION = re.compile(_PREFIXES + r"(static\s+)?(func|var|const|signal|enum|class)\s+(\w+)(.*)")
_UNNAMED_ENUM = re.compile(_PREFIXES + r"enum\s*\{(.*)\}")
_OPENS_A_BODY = re.compile(r"\b(?:func|class)\b")
_EXTENDS = re.compile(r'\bextends\s+((?:"\d+"|\w+)(?:\.\w+)*)')
_AWAIT = re.compile(r"\bawait\b")


class ScriptMember(NamedTuple):
    keyword: str
    static: bool = False
    least: int = 0
    most: int | None = 0
    waits: bool = False
    type: str = ""
    parameter_types: tuple[str, ...] = ()


_ENTRY = ScriptMember("const", type=ENUM_PREFIX + SOME_ENUM)


@dataclass
class ScriptOutline:
    extends: tuple[str, ...] = ()
    """A class's name or a path, then any inner classes. A path keeps its opening quote."""
    members: list[tuple[str, ScriptMember]] = field(default_factory=list)
    classes: dict[str, ScriptOutline] = field(default_factory=dict)
    preloads: dict[str, str] = field(default_factory=dict)


@lru_cache(maxsize=64)
def outline_script(text: str) -> ScriptOutline:
    strings: list[str] = []

    def hide(match: re.Match[str]) -> str:
        strings.append(match[0].strip("\"'"))
        return "" if match[0][0] == "#" else f'"{len(strings) - 1}"'

    return _outline(_logical_lines(_STRING_OR_COMMENT.sub(hide, text)), strings, "")


def _logical_lines(text: str) -> list[str]:
    depth = 0

    def join(match: re.Match[str]) -> str:
        nonlocal depth
        depth = max(0, depth + (match[0] in "([{") - (match[0] in ")]}"))
        return " " if match[0] == "\\\n" or (match[0] == "\n" and depth) else match[0]

    lines = _BRACKET_OR_BREAK.sub(join, text).split("\n")
    return [statement for line in lines for statement in _statements(line) if statement.strip()]


def _statements(line: str) -> list[str]:
    """Splits at semicolons, but for those in the body of a function or a class that starts on this line."""
    if ";" not in line:
        return [line]
    opener = _OPENS_A_BODY.search(line)
    cut = opener.start() if opener else len(line)
    *earlier, last = line[:cut].split(";")
    indent = line[: len(line) - len(line.lstrip())]
    return [indent + statement.lstrip() for statement in (*earlier, last + line[cut:])]


def _outline(lines: list[str], strings: list[str], header: str) -> ScriptOutline:
    outline = ScriptOutline(_extends(header, strings))
    indents = [len(line) - len(line.lstrip()) for line in lines]
    starts = [index for index, indent in enumerate(indents) if indent <= indents[0]]
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=False):
        line, body = lines[start].strip(), lines[start + 1 : end]
        if enum := _UNNAMED_ENUM.match(line):
            outline.members += [(name, _ENTRY) for name in _entries(enum[1])]
            continue
        match = _DECLARATION.match(line)
        if match is None:
            outline.extends = outline.extends or _extends(line, strings)
            continue
        static, keyword, name, rest = match.groups()
        member = ScriptMember(keyword, bool(static))
        if keyword == "func":
            member = _function(rest, body)._replace(static=bool(static))
        elif keyword == "class":
            outline.classes[name] = _outline(body, strings, rest)
        elif keyword == "var" and (hint := re.match(r"\s*:\s*([\w.]+)", rest)):
            member = member._replace(type=hint[1])
        elif keyword == "const" and (path := re.search(r'=\s*preload\(\s*"(\d+)"', rest)):
            outline.preloads[name] = strings[int(path[1])]
        outline.members.append((name, member))
    return outline


def _extends(line: str, strings: list[str]) -> tuple[str, ...]:
    match = _EXTENDS.search(line)
    if match is None:
        return ()
    first, *inner = match[1].split(".")
    return ('"' + strings[int(first.strip('"'))] if first[0] == '"' else first, *inner)


def _without_brackets(text: str) -> str:
    """Drops each pair and what it holds, so that the commas that are left separate."""
    groups = 1
    while groups:
        text, groups = _INNER_BRACKETS.subn("", text)
    return text


def _entries(enum_body: str) -> list[str]:
    return [entry.partition("=")[0].strip() for entry in _without_brackets(enum_body).split(",") if entry.strip()]


def _function(rest: str, body: list[str]) -> ScriptMember:
    """`rest` starts at the parameter list."""
    listed, _, after = _without_brackets(rest.strip()[1:]).partition(")")
    parameters = [part.strip() for part in listed.split(",") if part.strip()]
    fixed = [part for part in parameters if not part.startswith("...")]
    returns = re.match(r"[\s.]*->\s*([\w.]+)", after)
    return ScriptMember(
        "func",
        least=sum("=" not in part for part in fixed),
        most=len(fixed) if fixed == parameters else None,
        waits=_waits([rest, *body]),
        type=returns[1] if returns else "",
        parameter_types=tuple(hint[1] if (hint := re.match(r"\w+\s*:\s*([\w.]+)", part)) else "" for part in fixed),
    )


def _waits(lines: list[str]) -> bool:
    """An `await` inside a lambda is the lambda's own."""
    lambda_indent = None
    for line in lines:
        indent = len(line) - len(line.lstrip())
        if lambda_indent is None or indent <= lambda_indent:
            own, *inside_lambda = re.split(r"\bfunc\b", line)
            if _AWAIT.search(own):
                return True
            lambda_indent = indent if inside_lambda else None
    return False
