"""Names that stand in strings: of actions, signals, animations, properties, methods and files."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from gdlisp_watch.analyze.checks.arguments import check_arguments, check_handler, handler_hint, handler_problem
from gdlisp_watch.analyze.checks.findings import Argument, At, Findings, did_you_mean, meant, surely_meant
from gdlisp_watch.analyze.checks.members import find_member
from gdlisp_watch.analyze.checks.node_paths import check_node_path
from gdlisp_watch.analyze.checks.values import check_choices
from gdlisp_watch.analyze.likely.facts import Tag, Term, name_of
from gdlisp_watch.analyze.likely.kinds import Callee, Kinds
from gdlisp_watch.core.paths import resolve_from
from gdlisp_watch.engine.game.actions import built_in_actions, is_built_in_action


class Named(NamedTuple):
    """The arguments of an engine method that name something."""

    what: str
    """An action, animation, signal, method, property, node or file."""
    owners: tuple[str, ...]
    """The classes whose method it is."""
    indexes: tuple[int, ...] = (0,)


_INPUT, _OBJECT = ("Input", "InputEvent"), ("Object",)
_ANIMATED = ("AnimationMixer", "AnimationPlayer", "AnimatedSprite", "AnimatedSprite2D", "AnimatedSprite3D")
_TWEENS = ("Tween", "SceneTreeTween")
_OF_ONE_ACTION = """is_action is_action_pressed is_action_released is_action_just_pressed is_action_just_released
    is_action_just_pressed_by_event is_action_just_released_by_event get_action_strength get_action_raw_strength
    action_press action_release"""
NAMED_ARGUMENTS = {
    **dict.fromkeys(_OF_ONE_ACTION.split(), Named("action", _INPUT)),
    "get_axis": Named("action", _INPUT, (0, 1)),
    "get_vector": Named("action", _INPUT, (0, 1, 2, 3)),
    **dict.fromkeys(
        ("play", "play_backwards", "queue", "get_animation", "set_animation"), Named("animation", _ANIMATED)
    ),
    **dict.fromkeys(("connect", "disconnect", "is_connected", "emit_signal"), Named("signal", _OBJECT)),
    **dict.fromkeys(("call", "call_deferred", "callv", "rpc"), Named("method", _OBJECT)),
    "rpc_id": Named("method", _OBJECT, (1,)),
    **dict.fromkeys(("set", "set_deferred"), Named("property", _OBJECT)),
    **dict.fromkeys(("tween_property", "interpolate_property"), Named("property", _TWEENS, (1,))),
    "get_node": Named("node", ("Node",)),
    **dict.fromkeys(("change_scene", "change_scene_to_file"), Named("file", ("SceneTree",))),
    **dict.fromkeys(("load", "load_threaded_request"), Named("file", ("ResourceLoader",))),
}
_ANIMATION_FIELDS = ("animation", "current_animation", "assigned_animation", "autoplay")
_UNMISTAKABLE = ("is_action_pressed", "is_action_released", "tween_property", "change_scene_to_file")
"""These are taken for the engine's on a value that we know nothing of."""


def check_named_arguments(findings: Findings, kinds: Kinds, method: str, arguments: list[Argument], at: At) -> None:
    named = NAMED_ARGUMENTS.get(method)
    if named is None or not _is_the_engines(findings, kinds, method, named):
        return
    for index in named.indexes:
        name = arguments[index] if index < len(arguments) else None
        if name is None or not name.text or name.text in findings.probed:
            continue
        rest = arguments[index + 1 :]
        if named.what == "action":
            _check_action(findings, name.text, name.text_at)
        elif named.what == "animation":
            _check_animation(findings, kinds, name.text, name.text_at)
        elif named.what == "node":
            check_node_path(findings, kinds, name.text, name.text_at)
        elif named.what == "file":
            check_file(findings, at, name)
        elif named.what == "property":
            _check_property(findings, findings.resolve(arguments[0].term) if index else kinds, name, rest)
        elif named.what == "signal":
            _check_signal_use(findings, _callees(findings, kinds, name, "signal"), method, rest, at)
        elif (methods := _callees(findings, kinds, name, "method")) and method != "callv":
            check_arguments(findings, methods, rest, at)


def _is_the_engines(findings: Findings, kinds: Kinds, method: str, named: Named) -> bool:
    if not kinds:
        return method in _UNMISTAKABLE and not findings.game.tagged(Tag.HAS + method)
    classes = findings.classes
    if any(kind.is_class or any(classes.own(each, method) for each in classes.scripts(kind)) for kind in kinds):
        return False
    if named.what == "node":
        return True
    return all(any(findings.api.inherits(kind.base, owner) for owner in named.owners) for kind in kinds)


def check_assigned_name(findings: Findings, kinds: Kinds, field: str, value: Argument) -> None:
    is_named = field in _ANIMATION_FIELDS and value.text and value.text not in findings.probed
    if is_named and _is_the_engines(findings, kinds, field, NAMED_ARGUMENTS["play"]) and value.text != "[stop]":
        _check_animation(findings, kinds, str(value.text), value.text_at)


def _check_action(findings: Findings, name: str, at: At) -> None:
    game, major = findings.game, findings.api.major
    if name in game.actions() or is_built_in_action(name, major) or game.tagged(Tag.ACTION + name):
        return
    known = [*game.actions(), *built_in_actions(major)]
    is_doubtful = game.tagged(Tag.ACTION + Tag.ANY) or game.tagged(Tag.WORD + name)
    near = surely_meant(name, known) if is_doubtful else meant(name, known)
    if near or not is_doubtful:
        hint = did_you_mean(near) or "add it in Project Settings, under Input Map"
        findings.warn("unknown-action", f"the input map has no action `{name}`", at, hint)


def _check_animation(findings: Findings, kinds: Kinds, name: str, at: At) -> None:
    nodes, game = findings.nodes, findings.game
    places = nodes.places(kinds) or []
    lists = [nodes.animations(place) for place in places]
    known = sorted({each for names in lists for each in names or ()})
    if not places or None in lists or name in known or game.tagged(Tag.ANIMATION + name):
        return
    if any(nodes.is_changed_elsewhere(place) for place in places):
        return
    is_doubtful = not known or game.tagged(Tag.ANIMATION + Tag.ANY)
    near = surely_meant(name, known) if is_doubtful else meant(name, known)
    if near or not is_doubtful:
        scene, path = places[0]
        message = f"`{path}` in {scene.removeprefix('res://')} has no animation `{name}`"
        findings.warn("unknown-animation", message, at, did_you_mean(near) or f"it has {', '.join(known[:12])}")


def _check_property(findings: Findings, kinds: Kinds, path: Argument, values: Sequence[Argument]) -> None:
    """A name with a slash is one that the object makes up, as `shader_parameter/speed` is."""
    line, column, end_line, end_column = path.text_at
    is_as_written = line == end_line and end_column - column == len(str(path.text))
    for name in str(path.text).split(":"):
        if not name.replace("-", "_").isidentifier():
            return
        at = (line, column, line, column + len(name)) if is_as_written else path.text_at
        members = find_member(findings, kinds, name, "field", at, is_text=True)
        if not members:
            return
        types = [findings.value_of(name, member) for member in members]
        kinds = tuple(kind for each in types for kind in each) if all(types) else ()
        column += len(name) + 1
    if values and ":" not in str(path.text):
        check_choices(findings, values[0], [each for member in members for each in member.parameters], name)


def _callees(findings: Findings, kinds: Kinds, name: Argument, wanted: str) -> list[Callee]:
    if not name.text:
        return []
    members = find_member(findings, kinds, name.text, wanted, name.text_at, is_text=True)
    return [Callee(name.text, member) for member in members]


def _check_signal_use(findings: Findings, signals: list[Callee], method: str, rest: list[Argument], at: At) -> None:
    if method == "emit_signal":
        check_arguments(findings, signals, rest, at)
    elif method == "connect" and findings.api.major == 4 and rest:
        check_handler(findings, signals, rest[0], has_flags=len(rest) > 1)
    elif findings.api.major == 3 and len(rest) > 1:
        handlers = _callees(findings, findings.resolve(rest[0].term), rest[1], "method")
        problems = [handler_problem(findings, signal, handler, 0) for signal in signals for handler in handlers]
        if method == "connect" and len(rest) == 2 and problems and all(problems):
            findings.warn("bad-handler", str(problems[0]), rest[1].at, handler_hint(signals[0].member))


def check_connection(findings: Findings, _: At, owner: Term, name: Sequence[Any], *handler: Sequence[Any]) -> None:
    """A signal that the library connects, or that `yield` waits for."""
    signals = _callees(findings, findings.resolve(owner), Argument(*name), "signal")
    for each in handler:
        check_handler(findings, signals, Argument(*each))


def check_method(findings: Findings, _: At, owner: Term, name: Sequence[Any]) -> None:
    _callees(findings, findings.resolve(owner), Argument(*name), "method")


def check_file(findings: Findings, _: At, argument: Sequence[Any]) -> None:
    game, (_term, _at, written, at) = findings.game, argument
    if written in findings.probed:
        return
    path = resolve_from("res://", written)
    found = path and game.locate(path)
    if path is None or found == path or "::" in path:
        return
    if found:
        if found.lower() != path.lower():  # Only its Unicode form differs.
            return
        message = f"the letter case of `{path}` differs from the file's, so an exported game would not find it"
        findings.warn("missing-resource", message, at, did_you_mean(found))
    elif not game.locate(path + ".import") and not game.locate(path + ".remap"):
        findings.warn("missing-resource", f"there is no file `{path}`", at, did_you_mean(nearest_file(findings, path)))


def nearest_file(findings: Findings, path: str) -> str | None:
    files = {name_of(each): each for each in reversed(findings.game.look_alikes(path))}
    return files.get(name_of(path)) or files.get(meant(name_of(path), files) or "")
