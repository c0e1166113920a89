"""Completes node paths and members from the live tree. It asks only for fields, and calls no method."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from gdlisp_watch.compiler.prompt import Completions, matching_names
from gdlisp_watch.core.names import lisp_spelling, member_name
from gdlisp_watch.engine.api import EngineApi
from gdlisp_watch.live.agent.client import Agent, NoAnswerError, for_at_most

_SECONDS_FOR_AN_ANSWER = 1.0
_WORD = r"""[^\s()\[\]{}'`,;"#:@$]"""
_NODE_PATH = re.compile(rf"\$({_WORD}*)\Z")
_MEMBER = re.compile(rf"(?:\$(?P<path>{_WORD}+):|@|(?P<name>{_WORD}+):)(?P<fields>(?:{_WORD}+:)*)(?P<typed>{_WORD}*)\Z")
_OF_A_VALUE = "type "


def complete(line: str, names: Callable[[], Iterable[str]], agent: Agent, api: EngineApi) -> Completions:
    def ask(kind: str, path: str = "", global_name: str = "", fields: Iterable[str] = ()) -> list[str]:
        details = {"kind": kind, "path": path, "global": global_name, "fields": [member_name(f, 4) for f in fields]}
        try:
            reply = agent.ask("names", for_at_most(_SECONDS_FOR_AN_ANSWER), is_stopped=agent.is_stopped, **details)
        except NoAnswerError:
            return []
        return [str(name) for name in reply["names"]]

    if found := _NODE_PATH.search(line):
        parent, slash, typed = found[1].rpartition("/")
        mark = "%" * typed.startswith("%")
        children = ["root"] if slash and not parent else ask("unique" if mark else "children", parent)
        choices = [mark + name for name in children if re.fullmatch(f"{_WORD}+", name)]
    elif found := _MEMBER.search(line):
        typed, name = found["typed"], "" if found["name"] == "self" else found["name"]
        members = ask("members", found["path"] or "", name or "", found["fields"].split(":")[:-1])
        if members and members[0].startswith(_OF_A_VALUE):
            members = _members_of(api, members[0].removeprefix(_OF_A_VALUE)) or _members_of(api, name or "")
        choices = [lisp_spelling(each) for each in members if each.isidentifier() and not each.startswith("__")]
        choices = [each for each in choices if typed or not each.startswith("_")]
    else:
        return matching_names(names, line)
    return Completions(typed, sorted({each for each in choices if each.startswith(typed)}))


def _members_of(api: EngineApi, type_name: str) -> list[str]:
    return [name for each in api.owners(type_name) for name in (*each.methods, *each.properties, *each.constants)]
