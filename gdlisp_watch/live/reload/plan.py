"""Compares two versions of a script: what the agent must mend after the engine's reload, and what nobody can."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from typing import NamedTuple
from zlib import crc32

from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.live.reload.shapes import ClassShape, Field, shapes_of

_RUN_ONCE = ("_init", "_enter_tree", "_ready")


class ClassChange(NamedTuple):
    names: tuple[str, ...]
    """Those of the inner classes that lead to it."""
    mender: str
    """A method that gives each new field its first value, and is told whether the node is ready."""
    new_methods: list[str]
    lost_on_instances: list[str]
    """What does not reach the instances that exist."""


class Plan(NamedTuple):
    source: str
    mending_source: str | None
    """With the menders, which the game has only for a moment."""
    classes: list[ClassChange]
    is_structural: bool
    """Whether more than code has changed, so that heirs must be reloaded too."""
    constants: set[str]
    """Those whose value other scripts may have copied."""
    lost: list[str]
    obstacle: str | None
    """Why it cannot be reloaded at all."""


def plan_reload(path: str, old_text: str, text: str, global_names: Container[str]) -> Plan:
    old_shapes, shapes = shapes_of(old_text, global_names), shapes_of(text, global_names)
    pairs = {names: (old_shapes[names], shape) for names, shape in shapes.items() if names in old_shapes}
    lines, classes = text.split("\n"), []
    # From the bottom, so that each mender's place stays where it was. A class may end where its inner class does.
    for names, (old, new) in sorted(pairs.items(), key=lambda item: (-item[1][1].end, len(item[0]))):
        # A name of its own, or an heir's mender would override it.
        mender = f"__mend_{crc32(repr((path, names)).encode(errors='replace')):x}"
        statements = [_first_value(name, field) for name, field in _new_fields(old, new) if not field.makes_lambda]
        for name in _new_settings(old, new):
            statements += _following(name, old.fields[name], new.fields[name])
        if statements:
            step = new.indent[:1] * (len(new.indent) // len(names)) if names else _step_of(lines)
            body = [f"{new.indent}{step}{line}" for line in statements]
            lines[new.end : new.end] = [f"{new.indent}func {mender}(__is_ready: bool) -> void:", *body]
        new_methods = [name for name in new.functions if name not in old.functions]
        change = ClassChange(names, mender * bool(statements), new_methods, list(_lost_on_instances(old, new)))
        classes += [change] if any(change[1:]) else []
    is_mended = any(change.mender for change in classes)
    return Plan(
        text,
        "\n".join(lines) if is_mended else None,
        classes,
        old_shapes.keys() != shapes.keys() or any(_declared(old) != _declared(new) for old, new in pairs.values()),
        {
            name
            for old, new in pairs.values()
            for name in old.constants
            if old.constants[name] != new.constants.get(name)
        },
        [reason for old, new in pairs.values() for reason in _lost(old, new)],
        "a class has another parent" if any(old.parent != new.parent for old, new in pairs.values()) else None,
    )


def _declared(shape: ClassShape) -> object:
    return list(shape.fields.items()), shape.constants, shape.signals


def _new_fields(old: ClassShape, new: ClassShape) -> Iterator[tuple[str, Field]]:
    """A field of another type is new too, since its value no longer fits."""
    for name, field in new.fields.items():
        before = old.fields.get(name)
        if not field.is_static and (before is None or before.is_static or field.type not in ("", before.type)):
            yield name, field


def _new_settings(old: ClassShape, new: ClassShape) -> Iterator[str]:
    """The fields whose first value has gone from one literal to another."""
    mended = dict(_new_fields(old, new))
    for name, field in new.fields.items():
        if name not in mended and not field.is_static and field.is_literal and old.fields[name].is_literal:
            yield from [name] * (field.value != old.fields[name].value)


def _following(name: str, before: Field, field: Field) -> list[str]:
    """A field that still has its first value is a setting, and takes the new one. Any other is state."""
    old = f"var __{name}: {before.type or 'Variant'} = {before.value}"
    return [old, f"if [self.{name}] == [__{name}]: self.{name} = {field.value}"]


def _first_value(name: str, field: Field) -> str:
    if field.value:
        statement = f"self.{name} = {field.value}"
    else:
        statement = f"var __{name}: {field.type or 'Variant'}; self.{name} = __{name}"
    return f"if __is_ready: {statement}" if field.is_onready else statement


def _step_of(lines: list[str]) -> str:
    indented = (line for line in lines if line[:1].isspace() and line.strip())
    return next((line[: len(line) - len(line.lstrip())] for line in indented), "\t")


def _lost_on_instances(old: ClassShape, new: ClassShape) -> Iterator[str]:
    for name in _RUN_ONCE:
        if name in new.functions and _has_other_code(old, new, name):
            yield f"`{lisp_spelling(name)}` has already run"
    mended, settings = dict(_new_fields(old, new)), set(_new_settings(old, new))
    for name, field in new.fields.items():
        if name in mended and field.makes_lambda:
            yield f"the new field `{lisp_spelling(name)}` has no value yet"
        elif name not in mended and name not in settings and not field.is_static and _starts_anew(old, new, name):
            yield f"`{lisp_spelling(name)}` keeps the value that it has"


def _lost(old: ClassShape, new: ClassShape) -> Iterator[str]:
    for name, before in old.functions.items():
        after = new.functions.get(name)
        if before.keeps_lambdas and before.lambdas != (after.lambdas if after else ()):
            maker = f"`{lisp_spelling(name)}`" if name else "a field's value"
            yield f"the lambdas that {maker} made before have changed shape, and no longer work"
    for name, field in new.fields.items():
        # A lazy value is kept in a variable that is named after the function that makes it.
        maker = name.removeprefix("__")
        is_lazy = name != maker and maker in new.functions and _has_other_code(old, new, maker)
        if field.is_static and name in old.fields and (is_lazy or _starts_anew(old, new, name)):
            yield f"`{lisp_spelling(maker)}` keeps the value that it has"


def _starts_anew(old: ClassShape, new: ClassShape, name: str) -> bool:
    """Whether a field's first value has changed. One that takes statements comes from a method of its own."""
    before, field = old.fields[name], new.fields[name]
    if before.makes_lambda and field.makes_lambda:  # The engine gives it its new code.
        return False
    method = field.value.removesuffix("()")
    is_own_method = method.startswith("__") and method in new.functions
    changed = [name for name, text in old.constants.items() if text != new.constants.get(name)]
    if set(changed) & set(re.findall(r"\w+", field.value)):
        return True
    return before.value != field.value or (is_own_method and _has_other_code(old, new, method))


def _has_other_code(old: ClassShape, new: ClassShape, function: str) -> bool:
    return function not in old.functions or old.functions[function].own_words != new.functions[function].own_words
