"""Uses of members: reading, assigning and calling them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gdlisp_watch.analyze.checks.arguments import accepts, check_arguments, check_handler
from gdlisp_watch.analyze.checks.findings import Argument, At, Findings, arguments_of
from gdlisp_watch.analyze.checks.members import check_somewhere, find_member
from gdlisp_watch.analyze.checks.strings import check_assigned_name, check_named_arguments
from gdlisp_watch.analyze.checks.values import check_choices
from gdlisp_watch.analyze.likely.facts import Term
from gdlisp_watch.analyze.likely.kinds import Callee
from gdlisp_watch.core.names import lisp_spelling


def check_read(findings: Findings, at: At, owner: Term, name: str) -> None:
    find_member(findings, findings.resolve(owner), name, "field", at)


def check_write(findings: Findings, at: At, owner: Term, name: str, value: Sequence[Any]) -> None:
    kinds = findings.resolve(owner)
    members = find_member(findings, kinds, name, "field", at)
    if not members:
        return
    if all(member.kind == "field" and not member.is_read_only for member in members):
        check_choices(findings, Argument(*value), [each for member in members for each in member.parameters], name)
        check_assigned_name(findings, kinds, name, Argument(*value))
    elif all(member.kind != "field" or member.is_read_only for member in members):
        hooks = (findings.classes.own(each, "_set") for kind in kinds for each in findings.classes.scripts(kind))
        if not any(hooks):
            what = "has only a getter" if members[0].kind == "field" else f"is a {members[0].kind}"
            findings.warn("read-only", f"`{lisp_spelling(name)}` {what}, so it cannot be assigned", at)


def check_call(findings: Findings, at: At, owner: Term, name: str, rows: Sequence[Any], whole: At) -> None:
    kinds, arguments = findings.resolve(owner), arguments_of(rows)
    if not any(kind.base for kind in kinds):
        check_somewhere(findings, name, at)
    members = find_member(findings, kinds, name, "method", at)
    count = len(arguments)
    if members and not any(accepts(member, count) for member in members):
        overrides = [each for kind in kinds for each in findings.classes.in_subclasses(kind, name)]
        if None in overrides:
            return
        members += filter(None, overrides)
    if _connects_as_in_godot_3(findings, name, arguments):
        return
    if members and not check_arguments(findings, [Callee(name, member) for member in members], arguments, whole):
        return
    callees = [kind.callee for kind in kinds if kind.callee]
    if callees and len(callees) == len(kinds):
        if name in ("emit", "call", "call_deferred"):
            check_arguments(findings, callees, arguments, whole)
        elif name == "connect" and arguments:
            check_handler(findings, callees, arguments[0], has_flags=count > 1)
    else:
        check_named_arguments(findings, kinds, name, arguments, whole)


def _connects_as_in_godot_3(findings: Findings, name: str, arguments: list[Argument]) -> bool:
    """The compiler has a warning for that."""
    is_connecting = name in ("connect", "disconnect", "is_connected") and findings.api.major == 4
    return is_connecting and len(arguments) > 2 and arguments[2].text is not None
