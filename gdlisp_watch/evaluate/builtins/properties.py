"""The fields of vectors, colors and the like, with those that are worked out from the others."""

from __future__ import annotations

from gdlisp_watch.evaluate.builtins.reals import nearest_whole, real
from gdlisp_watch.evaluate.conversions import require
from gdlisp_watch.evaluate.errors import needs_engine
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import type_name
from gdlisp_watch.evaluate.numbers import truncate
from gdlisp_watch.evaluate.operators import operate
from gdlisp_watch.evaluate.structs import Color, Plane, Struct, Vector3
from gdlisp_watch.evaluate.values import MISSING, Value


def derived_field(machine: Host, owner: Struct, name: str) -> Value:
    if machine.api.property_type(type_name(machine, owner), name) is None:
        return MISSING
    machine.spend(20)
    if name == "end":
        return operate(machine, "+", *owner.parts)
    if name == "normal":
        return Vector3(owner.parts[:3])
    from gdlisp_watch.evaluate.builtins.colors import hsv

    if name in ("h", "s", "v"):
        return float(hsv(owner)["hsv".index(name)])
    if name.endswith("8"):
        part = owner.parts["rgba".index(name[0])]
        return truncate(nearest_whole(real(part) * 255 if machine.major == 4 else part * 255))
    raise needs_engine(f"`{name}`")


def with_field(machine: Host, owner: Struct, name: str, value: Value) -> Value:
    """A copy with one field changed, or `MISSING`."""
    wanted = machine.api.property_type(type_name(machine, owner), name)
    if wanted is None:
        return MISSING
    machine.spend(6)
    value = require(machine, value, wanted, f"the field `{name}`")
    if name == "normal":
        return Plane((*value, owner.parts[3]))
    if name in ("h", "s", "v"):
        from gdlisp_watch.evaluate.builtins.colors import from_hsv, hsv

        machine.spend(40)
        hue, saturation, brightness = (
            value if part == name else old for part, old in zip("hsv", hsv(owner), strict=True)
        )
        return from_hsv(hue, saturation, brightness, owner.parts[3])
    if name == "end":
        name, value = "size", operate(machine, "-", value, owner.parts[0])
    elif type(owner) is Color and name.endswith("8"):
        name, value = name[0], value / 255
    if name not in owner.fields:
        raise needs_engine(f"`{name}`")
    return type(owner)(value if field == name else part for field, part in zip(owner.fields, owner, strict=True))
