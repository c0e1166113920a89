"""Making colors, and their methods."""

from __future__ import annotations

import math
import re

from gdlisp_watch.evaluate.builtins import reals as r
from gdlisp_watch.evaluate.builtins.constructors import type_constant
from gdlisp_watch.evaluate.builtins.reals import real, reals
from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.builtins.vectors import all_close, each
from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.numbers import truncate, wrap64
from gdlisp_watch.evaluate.structs import Color, Struct
from gdlisp_watch.evaluate.values import Value

METHODS = Table(steps=30)
FUNCTIONS = Table(steps=10)
_HTML = re.compile(r"#?((?:[0-9a-fA-F]{3,4}){1}|(?:[0-9a-fA-F]{2}){3,4})")


def make_color(machine: Host, values: list[Value]) -> Color:
    first, *others = values
    if type(first) is float:
        return Color((*values, 1)[:4])
    if type(first) is int:
        return _unpacked(first, 8)
    color = first if type(first) is Color else _from_html(machine, first)
    if color is None and machine.major == 4:
        color = _named(machine, first)
    if color is None:
        raise failure(f"`{first[:50]}` is not a color")
    return Color((*color.parts[:3], *others)) if others else color


def _from_html(machine: Host, text: str) -> Color | None:
    found = _HTML.fullmatch(text)
    if found is None:
        return None
    digits = found[1] if len(found[1]) > 4 else "".join(digit * 2 for digit in found[1])
    channels = [byte / 255 for byte in bytes.fromhex(digits)]
    if len(channels) == 4 and machine.major == 3:
        channels.append(channels.pop(0))
    return Color((*channels, 1)[:4])


def _named(machine: Host, text: str) -> Color | None:
    machine.spend(100)
    wanted = re.sub(r"[-_ '.]", "", text).lower()
    names = (name for name in machine.api.types["Color"].constants if name.replace("_", "").lower() == wanted)
    return next((type_constant(machine, "Color", name) for name in names), None)


def _unpacked(number: int, bits: int) -> Color:
    most = 2**bits - 1
    return Color(((number >> shift * bits) & most) / most for shift in (3, 2, 1, 0))


def _packed(color: Color, order: str, bits: int) -> int:
    number = 0
    for letter in order:
        part = real(color.parts["rgba".index(letter)]) * (2**bits - 1)
        number = number << bits | truncate(r.nearest_whole(part)) % 2**bits
    return wrap64(number)


def hsv(color: Struct) -> tuple[float, float, float]:
    red, green, blue, _ = reals(color)
    most = max(red, green, blue)
    spread = most - min(red, green, blue)
    if red == most:
        sixths = (green - blue) / spread
    else:
        sixths = 2 + (blue - red) / spread if green == most else 4 + (red - green) / spread
    hue = sixths / 6 if spread else 0.0
    return hue + 1 if hue < 0 else hue, spread / most if most else 0.0, most


@METHODS.define("from_hsv@4")
def from_hsv(hue: float, saturation: float, value: float, alpha: float = 1.0) -> Color:
    saturation, value, sixths = real(saturation), real(value), r.fmod(real(hue) * 6, 6)
    sector = math.floor(sixths) if math.isfinite(sixths) else 5
    within = sixths - sector
    p, q, t = (value * (1 - share) for share in (saturation, saturation * within, saturation * (1 - within)))
    sectors = ((value, t, p), (q, value, p), (p, value, t), (p, q, value), (t, p, value), (value, p, q))
    return Color((*sectors[sector if sector >= 0 else 5], alpha))


def _on_rgb(function: Value) -> Value:
    return lambda color, *others: Color((*each(function)(color, *others).parts[:3], color.parts[3]))


@FUNCTIONS.define("Color8")
@METHODS.define("from_rgba8")
def _from_bytes(red: int, green: int, blue: int, alpha: int = 255) -> Color:
    return Color(part / 255 for part in (red, green, blue, alpha))


@FUNCTIONS.define("ColorN")
def _from_name(machine: Host, name: str, alpha: float | None = None) -> Color:
    color = _named(machine, name)
    if color is None:
        raise failure(f"no color is called `{name[:50]}`")
    return color if alpha is None else Color((*color.parts[:3], alpha))


@METHODS.define("html")
def _html(machine: Host, text: str) -> Color:
    color = _from_html(machine, text or "000")
    if color is None:
        raise failure(f"`{text[:50]}` is not a color's code")
    return color


@METHODS.define("from_string")
def _from_string(machine: Host, text: str, default: Color) -> Color:
    return next(color for color in (_from_html(machine, text), _named(machine, text), default) if color is not None)


@METHODS.define("to_html")
def _to_html(machine: Host, color: Color, with_alpha: bool = True) -> str:
    *rgb, alpha = (f"{truncate(r.clamp(r.nearest_whole(real(part) * 255), 0, 255)):02x}" for part in color)
    return "".join(rgb if not with_alpha else [*rgb, alpha] if machine.major == 4 else [alpha, *rgb])


@METHODS.define("blend")
def _blend(under: Color, over: Color) -> Color:
    (*below, below_alpha), (*above, above_alpha) = reals(under), reals(over)
    through = 1 - above_alpha
    alpha = below_alpha * through + above_alpha
    mixed = [(a * below_alpha * through + b * above_alpha) / alpha for a, b in zip(below, above, strict=True)]
    return Color((*mixed, alpha) if alpha else (0, 0, 0, 0))


@METHODS.define("get_luminance")
def _luminance(color: Color) -> float:
    red, green, blue, _ = reals(color)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def is_html_color(text: str) -> bool:
    return _HTML.fullmatch(text) is not None


METHODS.add(
    {
        "lerp linear_interpolate": each(r.lerp),
        "clamp": lambda color, low=0.0, high=1.0: each(r.clamp)(color, low, high),
        "inverted": _on_rgb(lambda x: 1 - x),
        "contrasted": _on_rgb(lambda x: r.fmod(float(x) + 0.5, 1)),
        "darkened": _on_rgb(lambda x, amount: x * (1 - amount)),
        "lightened": _on_rgb(lambda x, amount: x + (1 - x) * amount),
        "srgb_to_linear": _on_rgb(
            lambda x: x * (1 / 12.92) if x < 0.04045 else r.power(real((float(x) + 0.055) * (1 / 1.055)), real(2.4))
        ),
        "linear_to_srgb": _on_rgb(
            lambda x: 12.92 * x if x < 0.0031308 else 1.055 * float(r.power(x, 1 / real(2.4))) - 0.055
        ),
        "gray": lambda color: sum(reals(color)[:3]) / 3,
        "from_hsv@3": lambda _, hue, *others: from_hsv(hue % 1, *others),
        "from_rgbe9995": lambda bits: Color(
            (*((bits >> at & 511) * 2.0 ** ((bits >> 27 & 31) - 24) for at in (0, 9, 18)), 1)
        ),
        "hex": lambda number: _unpacked(number, 8),
        "hex64": lambda number: _unpacked(number, 16),
        "html_is_valid": is_html_color,
        "is_equal_approx": all_close,
        **{
            f"to_{order}{4 * bits}": lambda color, order=order, bits=bits: _packed(color, order, bits)
            for order in ("rgba", "argb", "abgr")
            for bits in (8, 16)
        },
    }
)
