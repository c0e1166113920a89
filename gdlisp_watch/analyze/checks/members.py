"""Fields, methods and signals that are not there."""

from __future__ import annotations

from collections.abc import Iterator

from gdlisp_watch.analyze.checks.findings import At, Findings, did_you_mean, meant, surely_meant
from gdlisp_watch.analyze.likely.classes import engine_members
from gdlisp_watch.analyze.likely.code_tags import BARE_CALLBACKS
from gdlisp_watch.analyze.likely.facts import LIST, Member, Tag, Term
from gdlisp_watch.analyze.likely.kinds import Kind, Kinds
from gdlisp_watch.analyze.renamed_members import MOVED_TO_TIME, RENAMED
from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.syntax.diagnostics import Note

_DYNAMIC = ("JavaScriptObject", "JNISingleton", "JavaObject", "JavaClass", "Script", "GDScript")
_VAGUE = ("Object", "Reference", "RefCounted", "Resource", "Node")
"""A value of such a class may well be an extension's, which has members that we do not know."""
_EVERYDAY_CLASSES = ("Node2D", "Node3D", "Spatial", "Control", "Array", "Dictionary", "String", "Vector2")
_CODES = {"signal": "unknown-signal"}


def find_member(
    findings: Findings, kinds: Kinds, name: str, wanted: str, at: At, is_text: bool = False
) -> list[Member]:
    """All that the name may mean, or nothing if we cannot tell. `wanted` is a method, a field or a signal.

    A warning is given if it means nothing. `is_text` tells that it stands in a string.
    """
    found = [member for kind in kinds for member in _candidates(findings, kind, name, wanted)]
    if None in found or not kinds or name in findings.probed:
        return []
    members = [member for member in found if member and (wanted == "field" or member.kind == wanted)]
    if not members:
        _report(findings, kinds, name, wanted, at, is_text, found[0] if found else None)
    return members


def _candidates(findings: Findings, kind: Kind, name: str, wanted: str) -> Iterator[Member | None]:
    """None stands for one that we cannot see."""
    classes, api = findings.classes, findings.api
    if kind.enum and wanted == "field":
        yield from [Member("constant")] * (name in kind.enum[1])
        return
    if kind.base in ("", LIST, *_DYNAMIC) or (kind.base == "Dictionary" and wanted == "field"):
        yield None
        return
    if kind.is_class and name == "new":
        yield classes.find(kind, "_init", "method") if _has_constructor(findings, kind) else None
        return
    if member := classes.find(kind, name, "" if wanted == "field" else wanted):
        yield member
        if wanted in ("field", member.kind):
            return
    yield from classes.in_subclasses(kind, name)
    for base in _engine_subclasses(findings, kind, name):
        yield from engine_members(api, base, name)
    if wanted == "field" and _computes_fields(findings, kind):
        yield None
    if wanted == "signal" and not findings.is_primitive(kind):
        files = {script.removesuffix(".gd") for script, _ in classes.scripts(kind)} | {findings.file[:-5]}
        adders = {file.removesuffix(".gd") for file in findings.game.tagged(Tag.SIGNAL + Tag.ANY)}
        yield from [None] * bool(files & adders or findings.game.tagged(Tag.SIGNAL + name))
    if kind.node and (findings.nodes.is_changed_elsewhere(kind.node)):
        yield from classes.in_subclasses(kind._replace(script=None, is_exact=False), name)


def _has_constructor(findings: Findings, kind: Kind) -> bool:
    return any(findings.classes.own(address, "_init") for address in findings.classes.scripts(kind))


def _engine_subclasses(findings: Findings, kind: Kind, name: str) -> list[str]:
    """A script can be attached to a node of any class below the one that it extends."""
    if kind.is_exact or kind.is_class or findings.is_primitive(kind) or (kind.script and kind.script[1]):
        return []
    api = findings.api
    if places := findings.nodes.places((kind,)):
        bases = [node.base if (node := findings.nodes.kind_at(place)) else "" for place in places]
        if all(bases):
            return bases
    return [each for each in api.classes_with(name) if api.inherits(each, kind.base)]


def _computes_fields(findings: Findings, kind: Kind) -> bool:
    classes = findings.classes
    if any(classes.own(address, hook) for address in classes.scripts(kind) for hook in ("_get", "_set")):
        return True
    return bool(kind.script) and any(True for hook in ("_get", "_set") for _ in classes.in_subclasses(kind, hook))


def _report(
    findings: Findings, kinds: Kinds, name: str, wanted: str, at: At, is_text: bool, other: Member | None
) -> None:
    kind, spelled = kinds[0], str if is_text else lisp_spelling
    if kind.enum:
        entries = did_you_mean(meant(name, kind.enum[1])) or f"its entries are {', '.join(kind.enum[1][:12])}"
        findings.warn("unknown-member", f"the enum `{findings.title(kind)}` has no entry `{name}`", at, entries)
        return
    members = {name: member for each in kinds for name, member in findings.classes.members(each).items()}
    names = [name for name, member in members.items() if wanted in ("field", member.kind)]
    fields = [name for name in names if members[name].kind != "method"]
    near = meant(name, fields) or meant(name, names)
    if near is None and any(not each.is_exact and not each.script for each in kinds if not findings.is_primitive(each)):
        near = surely_meant(name, findings.game.member_names()) or surely_meant(name, _everyday_names(findings))
    hint = did_you_mean(near and spelled(near))
    if other:
        how = "call it with `funcall`" if other.kind == "field" else f"write `{lisp_spelling(name)}:emit`"
        hint = f"it is a {other.kind}" + (f": {how}" if wanted == "method" and other.kind != "constant" else "")
    elif findings.api.major == 4 and RENAMED.get(name) in members:
        hint = f"Godot 4 calls it `{spelled(RENAMED[name])}`"
    elif kind.base == "OS" and name in MOVED_TO_TIME:
        hint = "Godot 4 has it in `Time`"
    elif kind.base == "PackedScene" and name == "new":
        hint = f"`{'instance' if findings.api.major == 3 else 'instantiate'}` makes a node of a scene"
    elif hint is None and wanted == "signal":
        own = [each for each in findings.classes.members(kind._replace(base="")) if each in names]
        hint = f"it declares {', '.join(own[:12])}" if own else None
    if hint or not any(each.base in _VAGUE and not (each.script or each.is_exact) for each in kinds):
        titles = " or ".join(dict.fromkeys(f"`{findings.title(each)}`" for each in kinds[:3]))
        notes = (
            [Note(f"that is the node `{kind.node[1]}` of {kind.node[0].removeprefix('res://')}")] if kind.node else []
        )
        message = f"{titles} has no {wanted} `{spelled(name)}`"
        findings.warn(_CODES.get(wanted, "unknown-member"), message, at, hint, notes)


def _everyday_names(findings: Findings) -> list[str]:
    owners = (owner for name in _EVERYDAY_CLASSES for owner in findings.api.owners(name))
    return [name for owner in owners for name in (*owner.methods, *owner.properties)]


def check_somewhere(findings: Findings, name: str, at: At) -> None:
    """A method of a value that we know nothing of must still be some class's."""
    game = findings.game
    if game.tagged(Tag.HAS + name) or findings.api.classes_with(name) or game.tagged(Tag.WORD + name):
        return
    if name in findings.probed or name in findings.api.type_methods or name in ("new", "free", "resume", "call_func"):
        return
    if near := surely_meant(name, game.member_names()) or surely_meant(name, _everyday_names(findings)):
        message = f"no class has a method `{lisp_spelling(name)}`"
        findings.warn("unknown-member", message, at, did_you_mean(lisp_spelling(near)))


def check_callback(findings: Findings, at: At, own: Term, name: str) -> None:
    """A method that nothing calls, whose name is nearly that of one which the engine would call."""
    (kind,) = findings.resolve(own)
    classes, game = findings.classes, findings.game
    if not kind.base or findings.api.method(kind.base, name) or not kind.script:
        return
    virtual = [
        name for each in findings.api.ancestry(kind.base) for name, method in each.methods.items() if method.virtual
    ]
    unwritten = [each for each in (*virtual, "_init") if not classes.own(kind.script, each)]
    if name in BARE_CALLBACKS:
        near = "_" + name if "_" + name in unwritten else None
    else:
        near = meant(name, unwritten) if len(name) > 12 else surely_meant(name, unwritten)
    if near is None or game.tagged(Tag.CALLS + name) or game.tagged(Tag.WORD + name):
        return
    if any(classes.own(address, name) for address in classes.scripts(kind)[1:]):
        return
    if not any(findings.api.inherits(each, kind.base) for each in findings.api.classes_with(name)):
        message = f"nothing calls `{lisp_spelling(name)}`: the engine calls `{lisp_spelling(near)}`"
        findings.warn("misspelled-callback", message, at, did_you_mean(lisp_spelling(near)))
