"""Paths to nodes that no scene has."""

from __future__ import annotations

from gdlisp_watch.analyze.checks.findings import At, Findings, did_you_mean, meant, surely_meant
from gdlisp_watch.analyze.likely.facts import Tag
from gdlisp_watch.analyze.likely.kinds import Kinds, Place
from gdlisp_watch.analyze.likely.nodes import Missing
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.engine.game.scenes import ROOT


def check_node_path(findings: Findings, kinds: Kinds, path: str, at: At) -> None:
    """It is enough that one of the scenes has the node."""
    places = findings.nodes.places(kinds) or []
    ends = [findings.nodes.follow(place, path) for place in places]
    gaps = [end for end in ends if isinstance(end, Missing)]
    if not gaps or len(gaps) < len(ends) or any(path.startswith(each + "/") for each in findings.probed):
        return
    if any(_may_be_added(findings, gap) for gap in gaps):
        return
    is_doubtful = any(_names_nodes(findings, gap.parent) for gap in gaps)
    near = _nearest_path(findings, places[0], path, gaps[0], is_doubtful)
    if is_doubtful and not near:
        return
    (scene, parent), name = gaps[0]
    scene, hint = scene.removeprefix("res://"), did_you_mean(near)
    if name.startswith("%"):
        message = f"no node of {scene} has the unique name `{name}`"
    else:
        message = f"{scene} has no node `{name}` under {'its root' if parent == ROOT else f'`{parent}`'}"
        children = findings.nodes.children(gaps[0].parent)
        hint = hint or (f"the nodes there are {', '.join(children[:12])}" if children else None)
    findings.warn("unknown-node", message, at, hint)


def _may_be_added(findings: Findings, gap: Missing) -> bool:
    game, name = findings.game, gap.name.removeprefix("%")
    if findings.nodes.is_grafted(gap.parent, gap.name) or game.tagged(Tag.WORD + name):
        return True
    # Code may count its nodes, and so does the engine where two have one name.
    stem = name.rstrip("0123456789")
    if any(game.tagged(Tag.NAMES + each) for each in (name, stem, stem + "%d", stem + "%s")):
        return True
    if gap.name.startswith("%"):
        return bool(game.tagged(Tag.SETS + "unique_name_in_owner"))
    if stem in findings.api.class_names and _is_among(findings, gap.parent, Tag.MAKES + stem):
        return True
    scenes = [scene for each in {name, stem} for scene in game.tagged(Tag.ROOT + each)]
    return any(game.tagged(Tag.LOADS + each) for scene in scenes for each in (scene, game.fact(scene, "uid")) if each)


def _names_nodes(findings: Findings, parent: Place) -> bool:
    return _is_among(findings, parent, Tag.NAMES + Tag.ANY)


def _is_among(findings: Findings, parent: Place, tag: str) -> bool:
    """Whether this module has the tag, or a script of the node or of its scene's root."""
    kinds = filter(None, map(findings.nodes.kind_at, (parent, (parent[0], ROOT))))
    files = {script_of(findings.file), *(script for kind in kinds for script, _ in findings.classes.scripts(kind))}
    return not files.isdisjoint(findings.game.tagged(tag))


def _nearest_path(findings: Findings, start: Place, path: str, gap: Missing, is_doubtful: bool) -> str | None:
    nodes, closest = findings.nodes, surely_meant if is_doubtful else meant
    if gap.name.startswith("%"):
        names = ["%" + name for name in nodes.unique_names(gap.parent) or ()]
    else:
        names = nodes.children(gap.parent)
    steps, near = path.split("/"), closest(gap.name, names)
    moved = [each for each in nodes.below(start) if each.rpartition("/")[2] == steps[-1].removeprefix("%")]
    if moved and not is_doubtful and not (near and len(steps) > 1):
        return min(moved, key=len)
    return near and "/".join(near if step == gap.name else step for step in steps)
