"""What a scene expects of the scripts: that they exist, and have the methods and signals of its connections."""

from __future__ import annotations

from shlex import quote

from gdlisp_watch.analyze.checks.arguments import handler_hint, handler_problem, parameter_list
from gdlisp_watch.analyze.checks.findings import Findings, meant
from gdlisp_watch.analyze.likely.code_tags import beside
from gdlisp_watch.analyze.likely.facts import Member, Tag, name_of
from gdlisp_watch.analyze.likely.kinds import Callee, Kind
from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.core.paths import source_of
from gdlisp_watch.engine.game.scenes import Connection
from gdlisp_watch.syntax.diagnostics import Note
from gdlisp_watch.syntax.spans import Span


def check_scene(findings: Findings) -> None:
    game, scene = findings.game, findings.file
    for use in game.fact(scene, "scripts") or ():
        if use.path.lower().endswith(".gd") and (path := beside(scene, use.path)):
            check_script_exists(findings, path, use.uid, _short(scene), _line(scene, use.line))
    for connection in game.fact(scene, "connections") or ():
        _check_connection(findings, connection)


def check_autoloads(findings: Findings) -> None:
    for name, (place, file, line) in findings.game.autoloads().items():
        user, span = f"the autoload `{name}`", _line(file, line)
        if place.lower().endswith(".gd"):
            check_script_exists(findings, place, "", user, span)
        elif place.startswith("uid://") and (left := findings.game.former_path(place)) and left.endswith(".gd"):
            check_script_exists(findings, left, "", user, span)


def check_script_exists(findings: Findings, path: str, uid: str, user: str, span: Span) -> None:
    if findings.game.locate(path, uid):
        return
    moved = [each for each in findings.game.look_alikes(path) if name_of(each) == name_of(path)]
    new = quote(_short(source_of(moved[0]))) if len(moved) == 1 else "NEW"
    command = f"`gdlisp move {quote(_short(source_of(path)))} {new}`"
    hint = f"if its source has moved, run {command}; if not, restore it, or remove this use"
    findings.warn("missing-script", f"{user} uses {_short(path)}, which is gone", span, hint)


def _check_connection(findings: Findings, connection: Connection) -> None:
    """It is reported at the class, where the cure is, and only for a module's."""
    source, target = (findings.nodes.kind_at((findings.file, path)) for path in (connection.source, connection.target))
    if source is None or target is None:
        return
    where = f"{_short(findings.file)} connects `{lisp_spelling(connection.signal)}` of `{_name(findings, source)}`"
    notes = [Note("the connection is here", _line(findings.file, connection.line))]
    signal = _member(findings, source, connection.signal, "signal")
    if signal is None and (span := _place(findings, source, "")) and _is_sure(findings, source, connection.signal):
        if not findings.game.tagged(Tag.SIGNAL + connection.signal):
            near = _near(findings, source, connection.signal, "signal")
            hint = f"connect it again in the editor, or rename `{near}` back" if near else "declare it with `defsignal`"
            message = f"{where}, but `{findings.title(source)}` has no such signal"
            findings.warn("unknown-signal", message, span, hint, notes)
        return
    method, name = _member(findings, target, connection.method, "method"), lisp_spelling(connection.method)
    if method is None and (span := _place(findings, target, "")) and _is_sure(findings, target, connection.method):
        hint = f"add `(defn {name} ({parameter_list(signal or Member('signal'), connection.extra)}))`"
        near = _near(findings, target, connection.method, "method")
        hint += f", or rename `{near}` to it" if near else ""
        message = f"{where} to `{name}`, which `{findings.title(target)}` lacks"
        findings.warn("missing-handler", message, span, hint, notes)
    elif method and signal:
        callees = Callee(connection.signal, signal), Callee(connection.method, method)
        problem = handler_problem(findings, *callees, connection.extra)
        if problem and (span := _place(findings, target, connection.method) or _place(findings, target, "")):
            notes = [Note(f"{where} here", notes[0].span)]
            findings.warn("bad-handler", problem, span, handler_hint(signal, connection.extra), notes)


def _member(findings: Findings, kind: Kind, name: str, wanted: str) -> Member | None:
    member = findings.classes.find(kind, name, wanted)
    return member if member and member.kind == wanted else None


def _is_sure(findings: Findings, kind: Kind, name: str) -> bool:
    """Whether nothing can give the node another script that has the member."""
    assert kind.node
    if findings.nodes.is_changed_elsewhere(kind.node):
        kind = kind._replace(is_exact=False)
    return bool(kind.base) and not any(True for _ in findings.classes.in_subclasses(kind, name))


def _near(findings: Findings, kind: Kind, name: str, wanted: str) -> str | None:
    members = findings.classes.members(kind._replace(base=""))
    near = meant(name, [each for each, member in members.items() if member.kind == wanted])
    return near and lisp_spelling(near)


def _place(findings: Findings, kind: Kind, member: str) -> Span | None:
    at = findings.game.place(kind.script[0], member) if kind.script else None
    return Span(source_of(kind.script[0]), at[0], at[1], at[2], at[3]) if at and kind.script else None


def _name(findings: Findings, kind: Kind) -> str:
    layers = findings.nodes.layers(kind.node)[0] if kind.node else []
    return layers[0].node.name if layers else "a node"


def _line(file: str, line: int) -> Span:
    return Span(file, line, 1, line, 1)


def _short(path: str) -> str:
    return path.removeprefix("res://")
