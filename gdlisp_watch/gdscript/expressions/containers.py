"""Literal arrays, dictionaries and lists."""

from __future__ import annotations

from itertools import cycle

from gdlisp_watch.analyze.types import NUMBERS
from gdlisp_watch.core import tree as t
from gdlisp_watch.gdscript.code import Code, Effect, array, call, dictionary, most_effect
from gdlisp_watch.gdscript.frame import Frame, lowers_value


@lowers_value(t.MakeArray)
def _array(frame: Frame, node: t.MakeArray) -> Code:
    return array(_items(frame, node))


@lowers_value(t.MakeDict)
def _dictionary(frame: Frame, node: t.MakeDict) -> Code:
    return dictionary(_items(frame, node))


def _items(frame: Frame, node: t.MakeArray | t.MakeDict) -> list[Code]:
    """Godot 3 has no typed collections, so we convert the numbers that Godot 4 would."""
    codes = frame.values(node.items)
    collection = frame.unit.module.verdicts.typed_literals.get(node)
    if collection is None or frame.unit.api.major == 4:
        return codes
    return [
        call(str(wanted), [code])._replace(effect=code.effect) if wanted in NUMBERS and code.type != wanted else code
        for code, wanted in zip(codes, cycle(collection.elements))
    ]


@lowers_value(t.Splice)
def _splice(frame: Frame, node: t.Splice) -> Code:
    items = frame.value(node.value)
    spliced = call(frame.unit.library_function("sys/spliced", frame.home), [items])
    return spliced._replace(effect=max(items.effect, Effect.READS))


@lowers_value(t.MakeList)
def _list(frame: Frame, node: t.MakeList) -> Code:
    codes = frame.values([*node.items, node.tail] if node.tail else node.items)
    runs: list[list[Code] | Code] = []
    for item, code in zip(node.items, codes, strict=False):
        if isinstance(item, t.Splice):
            runs.append(code)
        elif runs and isinstance(runs[-1], list):
            runs[-1].append(code)
        else:
            runs.append([code])
    items = Code(" + ".join([(array(run) if isinstance(run, list) else run).text for run in runs]))
    return make_list(frame, items, codes[-1] if node.tail else None)._replace(effect=most_effect(codes))


def make_list(frame: Frame, items: Code, tail: Code | None = None) -> Code:
    function = frame.unit.library_function("sys/list*" if tail else "array->list", frame.home)
    return call(function, [items, tail] if tail else [items])._replace(effect=items.effect)
