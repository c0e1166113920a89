"""The methods of strings that know a notation: paths, numbers, escapes and digests."""

from __future__ import annotations

import hashlib
import ipaddress
import math
import re
from collections.abc import Callable
from urllib.parse import quote, unquote

from gdlisp_watch.evaluate.builtins.colors import is_html_color
from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.numbers import wrap64
from gdlisp_watch.evaluate.printing import c_escaped, fixed_text
from gdlisp_watch.evaluate.values import NodePath, StringName

METHODS = Table(steps=8, scans=2)
NODE_PATH_METHODS = Table(steps=4)
_NOT_IN_FILE_NAMES = ':/\\?*"|%<>'
_UNESCAPES = dict(zip("abfnrtv'\"\\", "\a\b\f\n\r\t\v'\"\\", strict=True))
_JSON_ESCAPES = {ord(c): "\\" + name for c, name in zip('\\\b\f\n\r\t\v"', '\\bfnrtv"', strict=True)}
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "'": "&apos;", '"': "&quot;"}
_BYTE_UNITS = ("B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB")
_ROOT = re.compile(r".*?://|.*?:[/\\]|/|", re.DOTALL)


def _fits(pattern: str) -> Callable[[str], bool]:
    return lambda text: re.fullmatch(pattern, text) is not None


def json_escaped(text: str) -> str:
    return text.translate(_JSON_ESCAPES)


# Paths


@METHODS.define("get_file")
def _file(path: str) -> str:
    return path[max(path.rfind("/"), path.rfind("\\")) + 1 :]


@METHODS.define("get_extension")
def _extension(path: str) -> str:
    return path.rpartition(".")[2] if "." in _file(path) else ""


@METHODS.define("get_basename")
def _without_extension(path: str) -> str:
    return path.rpartition(".")[0] if "." in _file(path) else path


@METHODS.define("get_base_dir")
def _folder(path: str) -> str:
    root = _ROOT.match(path)
    assert root is not None
    return path[: max(root.end(), len(path) - len(_file(path)) - 1)]


@METHODS.define("is_abs_path is_absolute_path")
def _is_absolute(path: str) -> bool:
    return path.startswith(("/", "\\")) or ":/" in path or ":\\" in path


@METHODS.define("path_join plus_file")
def _join_path(folder: str, name: str) -> str:
    return folder + name if not folder or folder.endswith("/") or name.startswith("/") else f"{folder}/{name}"


@METHODS.define("simplify_path")
def _simplified(path: str) -> str:
    root = re.match(r"[A-Za-z0-9]+://|[/\\]|[^/]*?:[/\\]|", path)
    assert root is not None
    parts: list[str] = []
    for part in path[root.end() :].replace("\\", "/").split("/"):
        if part == ".." and parts and parts[-1] != "..":
            parts.pop()
        elif part not in ("", "."):
            parts.append(part)
    return root[0] + "/".join(parts)


# Numbers


def _in_base(base: int, prefix: str) -> Callable[[str], int]:
    def parse(text: str) -> int:
        digits = text.removeprefix("-").lower().removeprefix(prefix)
        if digits.strip("0123456789abcdef"[:base]) or len(digits.lstrip("0")) > 64:
            raise failure(f"`{text[:50]}` is not a number in base {base}")
        return wrap64(int(digits or "0", base) * (-1 if text.startswith("-") else 1))

    return parse


@METHODS.define("num_int64")
def _written_in_base(number: int, base: int = 10, capitals: bool = False) -> str:
    if not 2 <= base <= 36:
        raise failure("a base is from 2 to 36")
    rest, digit = divmod(abs(number), base)
    text = (_written_in_base(rest, base) if rest else "") + "0123456789abcdefghijklmnopqrstuvwxyz"[digit]
    return ("-" if number < 0 else "") + (text.upper() if capitals else text)


@METHODS.define("num")
def _with_decimals(number: float, decimals: int = -1) -> str:
    if decimals < 0:
        decimals = 14 - math.floor(math.log10(abs(number))) if 10 < abs(number) < math.inf else 14
    return fixed_text(number, min(decimals, 32) if decimals >= 0 else 6, 4)


@METHODS.define("humanize_size@4")
def _byte_count(size: int) -> str:
    size %= 2**64
    power = sum(size > 1024**power for power in range(1, len(_BYTE_UNITS)))
    if not power:
        return f"{size} B"
    amount = size // 1024**power
    decimals = 2 if amount < 100 else 1 if amount < 1024 else 0
    whole, _, fraction = _with_decimals(size / 1024**power).partition(".")
    return f"{whole}.{fraction.ljust(decimals, '0')[:decimals]}".removesuffix(".") + " " + _BYTE_UNITS[power]


@METHODS.define("is_valid_hex_number")
def _is_hex(text: str, with_prefix: bool = False) -> bool:
    prefix = "0x" if with_prefix else ""
    return _fits(f"[-+]?{prefix}[0-9a-fA-F]+")(text)


@METHODS.define("hex_to_int@3")
def _hex_with_prefix(text: str) -> int:
    return _in_base(16, "0x")(text) if text.removeprefix("-").startswith("0x") else 0


# Escapes and encodings


@METHODS.define("xml_escape")
def _xml_escaped(text: str, quotes: bool = False) -> str:
    return text.translate({ord(c): entity for c, entity in _ENTITIES.items() if quotes or c in "&<>"})


@METHODS.define("xml_unescape")
def _xml_unescaped(text: str) -> str:
    def plain(found: re.Match[str]) -> str:
        code = int(found[1], 16) if found[1] else int(found[2] or 0)
        named = next((c for c, entity in _ENTITIES.items() if entity == found[0]), found[0])
        return chr(code) if 0 < code < 0xD800 or 0xE000 <= code <= 0x10FFFF else named

    return re.sub(r"&(?:#x([0-9a-fA-F]{1,8})|#([0-9]{1,9})|[a-z]{2,4});", plain, text)


@METHODS.define("is_valid_ip_address")
def _is_address(text: str) -> bool:
    try:
        ipaddress.ip_address(text)
    except ValueError:
        return False
    return True


@METHODS.define("hex_decode")
def _hex_decoded(text: str) -> list[int]:
    if len(text) % 2 or not _fits("[0-9a-fA-F]*")(text):
        raise failure("this is not a run of pairs of hexadecimal digits")
    return list(bytes.fromhex(text))


def _bytes(machine: Host, text: str, encoding: str) -> list[int]:
    machine.reserve_elements(len(text))
    return list(text.encode(encoding, "replace"))


def _digest(name: str, text: str) -> bytes:
    return hashlib.new(name, text.encode("utf-8", "replace"), usedforsecurity=False).digest()


METHODS.add(
    {
        "is_rel_path is_relative_path": lambda path: not _is_absolute(path),
        "is_valid_filename": lambda text: text == text.strip() != "" and set(text).isdisjoint(_NOT_IN_FILE_NAMES),
        "validate_filename": lambda text: text.strip().translate(dict.fromkeys(map(ord, _NOT_IN_FILE_NAMES), "_")),
        "validate_node_name@4": lambda text: re.sub(r'[.:@/"%]', "_", text),
        "validate_node_name@3": lambda text: re.sub(r'[.:@/"%]', "", text),
        "is_valid_identifier is_valid_ascii_identifier": _fits(r"[A-Za-z_][A-Za-z0-9_]*"),
        "is_valid_unicode_identifier": str.isidentifier,
        "is_valid_int is_valid_integer": _fits(r"[-+]?[0-9]+"),
        "is_valid_float": _fits(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]*)?"),
        "is_valid_html_color@4": is_html_color,
        "is_valid_html_color@3": _fits("#?(?:[0-9a-fA-F]{2}){3,4}"),
        "hex_to_int@4": _in_base(16, "0x"),
        "bin_to_int": lambda text: _in_base(2, "0b")(text) if _fits("-?(?:0[bB])?[01]*")(text) else 0,
        "num_uint64": lambda number, *style: _written_in_base(number % 2**64, *style),
        "c_escape@4": c_escaped,
        "c_escape@3": lambda text: c_escaped(text).replace("?", "\\?"),
        "c_unescape": lambda text: re.sub(r"\\(.)", lambda found: _UNESCAPES.get(found[1], found[0]), text),
        "json_escape": json_escaped,
        "uri_encode http_escape": lambda text: quote(text, safe="", errors="replace"),
        "percent_encode": lambda text: re.sub("%..", lambda found: found[0].lower(), quote(text, "", errors="replace")),
        "uri_decode": lambda text: unquote(text.replace("+", " ")),
        "uri_file_decode http_unescape percent_decode": unquote,
        **{f"{name}_text": lambda text, name=name: _digest(name, text).hex() for name in ("md5", "sha1", "sha256")},
        **{f"{name}_buffer": lambda text, name=name: list(_digest(name, text)) for name in ("md5", "sha1", "sha256")},
    }
)
METHODS.add_with_machine(
    {
        "to_ascii": lambda machine, text: _bytes(machine, text, "latin-1"),
        "to_ascii_buffer": lambda machine, text: _bytes(machine, re.sub(r"[^\0-\x7f]", " ", text), "ascii"),
        "to_utf8 to_utf8_buffer": lambda machine, text: _bytes(machine, text, "utf-8"),
        "to_utf16_buffer": lambda machine, text: _bytes(machine, text, "utf-16-le"),
        "to_utf32_buffer": lambda machine, text: _bytes(machine, text, "utf-32-le"),
    }
)


# Node paths


def _names(path: NodePath) -> list[str]:
    return [name for name in path.text.partition(":")[0].split("/") if name]


def _subnames(path: NodePath) -> list[str]:
    return [name for name in path.text.split(":")[1:] if name]


def _name(machine: Host, text: str) -> str:
    return StringName(text) if machine.major == 4 else text


def _name_at(machine: Host, names: list[str], index: int) -> str:
    if not 0 <= index < len(names):
        raise failure(f"this path has no name at the index {index}")
    return _name(machine, names[index])


NODE_PATH_METHODS.add(
    {
        "is_empty": lambda path: not path,
        "is_absolute": lambda path: path.text.startswith("/"),
        "get_name_count": lambda path: len(_names(path)),
        "get_subname_count": lambda path: len(_subnames(path)),
        "get_as_property_path": lambda path: NodePath(":" + path.text.strip("/") if _names(path) else path.text),
    }
)
NODE_PATH_METHODS.add_with_machine(
    {
        "get_name": lambda machine, path, index: _name_at(machine, _names(path), index),
        "get_subname": lambda machine, path, index: _name_at(machine, _subnames(path), index),
        "get_concatenated_names": lambda machine, path: _name(machine, "/".join(_names(path))),
        "get_concatenated_subnames": lambda machine, path: _name(machine, ":".join(_subnames(path))),
    }
)
