"""What a method must take and give, because its ancestors' methods of that name do."""

from __future__ import annotations

from typing import NamedTuple

from gdlisp_watch.analyze.classes.hierarchy import Hierarchy
from gdlisp_watch.analyze.classes.script_class import Member, ScriptClass
from gdlisp_watch.analyze.types import Type


class Inherited(NamedTuple):
    methods: list[Member]
    """From the nearest ancestor's."""
    least: int
    most: int | None
    result: str

    def default_giver(self, index: int) -> Member | None:
        """The nearest script's method whose parameter at this position is optional."""
        scripted = (each for each in self.methods if isinstance(each.owner, ScriptClass))
        return next((each for each in scripted if _is_optional(each, index)), None)


def _is_optional(method: Member, index: int) -> bool:
    signature = method.signature
    return signature.least <= index < len(signature.parameter_types)


def inherited_method(hierarchy: Hierarchy, script_class: Type, name: str) -> Inherited | None:
    """None if the class's method of this name would override none."""
    methods: list[Member] = []
    owner = script_class
    while isinstance(owner, ScriptClass) and (found := hierarchy.find(owner.parent, "function", name)):
        if any(found.owner is each.owner for each in methods):
            break
        methods.append(found)
        owner = found.owner
    if not methods:
        return None
    signatures = [each.signature for each in methods]
    mosts = [each.most for each in signatures if each.most is not None]
    return Inherited(
        methods,
        min(each.least for each in signatures),
        max(mosts) if len(mosts) == len(signatures) else None,
        next((each.type for each in signatures if each.type), ""),
    )
