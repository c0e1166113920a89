"""The declarations of a hand-written `.gd` file. Its bodies are only searched for `await`."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

_STRING_OR_COMMENT = re.compile(r'''"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|#.*''')
_BRACKET_OR_BREAK = re.compile(r"\\\n|[][(){}\n]")
_INNER_BRACKETS = re.compile(r"\([^()]*\)|\[[^][]*\]|\{[^{}]*\}")
_PREFIXES = r"(?:(?:@\w+|export)\s*(?:\(.*?\))?\s+|(?:onready|remote\w*|master\w*|puppet\w*|sync|slave)\s+)*"
_DECLARATION = re.compile(_PREFIXES + r"(static\s+)?(func|var|const|signal|enum|class)\s+(\w+)(.*)")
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

    return [line for line in _BRACKET_OR_BREAK.sub(join, text).split("\n") if line.strip()]


def _outline(lines: list[str], strings: list[str], header: str) -> ScriptOutline:
    outline = ScriptOutline(_extends(header, strings))
    indents = [len(line) - len(line.lstrip()) for line in lines]
    starts = [index for index, indent in enumerate(indents) if indent <= indents[0]]
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=False):
        line, body = lines[start].strip(), lines[start + 1 : end]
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


def _function(rest: str, body: list[str]) -> ScriptMember:
    """`rest` starts at the parameter list."""
    text, groups = rest.strip()[1:], 1
    while groups:
        text, groups = _INNER_BRACKETS.subn("", text)
    listed, _, after = text.partition(")")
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
