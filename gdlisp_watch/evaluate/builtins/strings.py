"""The methods of strings that search, cut and join."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from gdlisp_watch.evaluate.builtins.general import character
from gdlisp_watch.evaluate.builtins.parsing import digits_as_int, leading_float
from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.numbers import single
from gdlisp_watch.evaluate.printing import joined, text_of
from gdlisp_watch.evaluate.values import Dictionary, Value

METHODS = Table(scans=64)
_ONE_BY_ONE = 2
# On the kinds of a text's characters: `A` for a capital, `a` for a small letter and `0` for a digit.
_WORD_START = r"(?<=a)A|(?<=[A0])A(?=a)|(?<=0)a(?=a)|(?<=[Aa])0"
_OLD_WORD_START = r"(?<=[a ])A|(?<=A)A(?=aa)|(?<=[^0])0|(?<=0)[^0](?=[a0])"
_BLANKS = "".join(map(chr, range(33)))


def upper(text: str) -> str:
    """The engine changes each character into one character."""
    return text.upper() if text.isascii() else "".join([c if len(c.upper()) > 1 else c.upper() for c in text])


def lower(text: str) -> str:
    return text.lower() if text.isascii() else "".join([c.lower()[0] for c in text])


def _compare(a: Value, b: Value) -> int:
    return int(a > b) - int(a < b)


def _substring(text: str, start: int, count: int) -> str:
    return "" if start < 0 or count < -1 else text[start:] if count == -1 else text[start : start + count]


def _piece(pieces: list[str], index: int) -> str:
    return pieces[index] if 0 <= index < len(pieces) else ""


@METHODS.define("unicode_at ord_at", scans=0)
def _code_at(text: str, index: int) -> int:
    if not 0 <= index < len(text):
        raise failure(f"the index {index} is outside a string of length {len(text)}")
    return ord(text[index])


@METHODS.define("find")
def _find(machine: Host, text: str, part: str, start: int = 0) -> int:
    start += len(text) - len(part) + 1 if start < 0 and machine.major == 4 else 0
    return text.find(part, start) if part and start >= 0 else -1


@METHODS.define("rfind find_last")
def _find_backward(machine: Host, text: str, part: str, start: int = -1) -> int:
    last = len(text) - len(part)
    if machine.major == 4:
        start += last + 1 if start < 0 else 0
    elif not 0 <= start <= last:
        start = last
    return text.rfind(part, 0, start + len(part)) if part and 0 <= start <= last else -1


def _in_any_case(search: Callable[..., int]) -> Callable[..., int]:
    return lambda machine, text, part, *start: search(machine, lower(text), lower(part), *start)


METHODS.add_with_machine({"findn": _in_any_case(_find), "rfindn": _in_any_case(_find_backward)}, scans=_ONE_BY_ONE)


@METHODS.define("count")
def _count(text: str, part: str, start: int = 0, end: int = 0) -> int:
    return text.count(part, start, end or None) if part and start >= 0 and end >= 0 else 0


@METHODS.define("erase@4")
def _erase(text: str, start: int, count: int = 1) -> str:
    if start < 0 or count < 0:
        raise failure("`erase` takes no negative numbers")
    return text[:start] + text[start + count :]


@METHODS.define("strip_edges")
def _strip(text: str, left: bool = True, right: bool = True) -> str:
    return (text.lstrip(_BLANKS) if left else text).rstrip(_BLANKS if right else "")


@METHODS.define("repeat")
def _repeat(machine: Host, text: str, count: int) -> str:
    if count < 0:
        raise failure("a string cannot be repeated a negative number of times")
    machine.reserve_text(len(text) * count)
    return text * count


@METHODS.define("lpad")
def _pad_left(machine: Host, text: str, length: int, filler: str = " ") -> str:
    return _repeat(machine, filler, max(length - len(text), 0)) + text


@METHODS.define("rpad")
def _pad_right(machine: Host, text: str, length: int, filler: str = " ") -> str:
    return text + _repeat(machine, filler, max(length - len(text), 0))


@METHODS.define("pad_zeros")
def _pad_zeros(machine: Host, text: str, digits: int) -> str:
    whole = text.partition(".")[0]
    first = re.search(r"[0-9]", whole)
    if not whole or (first is None and machine.major == 3):
        return text
    start = first.start() if first else len(whole)
    return text[:start] + _repeat(machine, "0", max(digits - len(whole) + start, 0)) + text[start:]


@METHODS.define("pad_decimals")
def _pad_decimals(machine: Host, text: str, digits: int) -> str:
    whole, _, decimals = text.partition(".")
    return f"{whole}.{_pad_right(machine, decimals[:digits], digits, '0')}" if digits > 0 else whole


@METHODS.define("replace")
def _replace(machine: Host, text: str, old: str, new: str) -> str:
    if not old:
        return text
    count = text.count(old)
    machine.spend(count // 16)
    machine.reserve_text(len(text) + count * (len(new) - len(old)))
    return text.replace(old, new)


@METHODS.define("replacen", scans=_ONE_BY_ONE)
def _replace_any_case(machine: Host, text: str, old: str, new: str) -> str:
    kept, start = [], 0
    for piece in lower(text).split(lower(old)) if old else [text]:
        kept.append(text[start : start + len(piece)])
        start += len(piece) + len(old)
    return joined(machine, kept, new)


@METHODS.define("format")
def _format(machine: Host, text: str, values: Value, placeholder: str = "{_}") -> str:
    def written(value: Value) -> str:
        plain = text_of(machine, value)
        is_quoted = machine.major == 3 and plain.startswith('"') and plain.endswith('"')
        return plain[1:-1] if is_quoted else plain

    if type(values) is not list and type(values) is not Dictionary:
        raise failure("`format` takes an array or a dictionary")
    for key, value in values.pairs() if type(values) is Dictionary else enumerate(values):
        machine.spend(8 + len(text) // 256)
        if type(values) is list and type(value) is list:
            if len(value) != 2:
                raise failure("an array inside the array of `format` is a key and a value")
            key, value = value
        elif type(values) is list and "_" not in placeholder:
            machine.reserve_text(len(text) + len(written(value)))
            text = text.replace(placeholder, written(value), 1) if placeholder else text
            continue
        text = _replace(machine, text, _replace(machine, placeholder, "_", written(key)), written(value))
    return text


@METHODS.define("join")
def _join(machine: Host, separator: str, parts: Iterable[str]) -> str:
    return joined(machine, parts, separator)


def _characters(machine: Host, text: str) -> list[str]:
    """What an empty separator splits a text into."""
    return list(text) if text and machine.major == 4 else [text]


@METHODS.define("split", scans=8)
def _split(machine: Host, text: str, separator: str = "", allow_empty: bool = True, most: int = 0) -> list[str]:
    machine.allow_elements(text.count(separator))
    pieces = text.split(separator) if separator else _characters(machine, text)
    kept = [index for index, piece in enumerate(pieces) if piece or allow_empty]
    if 0 < most < len(kept):
        return [*(pieces[index] for index in kept[:most]), separator.join(pieces[kept[most] :])]
    return [pieces[index] for index in kept]


@METHODS.define("rsplit", scans=8)
def _split_backward(
    machine: Host, text: str, separator: str = "", allow_empty: bool = True, most: int = 0
) -> list[str]:
    machine.allow_elements(text.count(separator))
    pieces = text.rsplit(separator) if separator else _characters(machine, text)
    kept: list[str] = []
    while pieces and not 0 < most == len(kept):
        if (piece := pieces.pop()) or allow_empty:
            kept.append(piece)
    if pieces and ((rest := separator.join(pieces)) or allow_empty):
        kept.append(rest)
    return kept[::-1]


@METHODS.define("split_floats", scans=1)
def _split_floats(machine: Host, text: str, separator: str, allow_empty: bool = True) -> list[float]:
    pieces = _split(machine, text, separator or "\0", allow_empty) if text or machine.major == 3 else []
    numbers = [leading_float(piece) for piece in pieces]
    return numbers if machine.major == 4 else [single(number) for number in numbers]


@METHODS.define("get_slice", scans=8)
def _get_slice(text: str, separator: str, index: int) -> str:
    if not separator or index < 0:
        return ""
    return _piece(text.split(separator), index) if separator in text else text


@METHODS.define("indent", scans=8)
def _indent(machine: Host, text: str, prefix: str) -> str:
    return joined(machine, (prefix + line if line else "" for line in text.split("\n")), "\n")


@METHODS.define("dedent", scans=_ONE_BY_ONE)
def _dedent(text: str) -> str:
    lines = text.split("\n")
    first = next((line for line in lines if line.strip(_BLANKS)), "")
    indent = first[: len(first) - len(first.lstrip(_BLANKS))]

    def without_indent(line: str) -> str:
        shared = next((i for i, (a, b) in enumerate(zip(line, indent, strict=False)) if a != b), len(indent))
        return line[shared:] if line.strip(_BLANKS) else ""

    return "\n".join(map(without_indent, lines))


@METHODS.define("is_subsequence_of", scans=8)
def _is_subsequence(part: str, text: str) -> bool:
    rest = iter(text)
    return all(letter in rest for letter in part)


@METHODS.define("match")
def _match(machine: Host, text: str, pattern: str) -> bool:
    """`*` stands for any run of characters, and `?` for any one but a point."""
    if not text or not pattern:
        return False
    machine.spend(len(text) * len(pattern) // 4)
    ends = {0}
    for mark in pattern:
        if mark == "*":
            ends = set(range(min(ends), len(text) + 1)) if ends else ends
        else:
            ends = {i + 1 for i in ends if i < len(text) and (text[i] != "." if mark == "?" else text[i] == mark)}
    return len(text) in ends


@METHODS.define("matchn", scans=_ONE_BY_ONE)
def _match_any_case(machine: Host, text: str, pattern: str) -> bool:
    return _match(machine, upper(text), upper(pattern))


@METHODS.define("bigrams", scans=_ONE_BY_ONE)
def _bigrams(text: str) -> list[str]:
    return [text[index : index + 2] for index in range(len(text) - 1)]


@METHODS.define("similarity", scans=1)
def _similarity(a: str, b: str) -> float:
    if a == b or len(a) < 2 or len(b) < 2:
        return float(a == b)
    others = set(_bigrams(b))
    return single(2 * sum(pair in others for pair in _bigrams(a)) / (len(a) + len(b) - 2))


def _natural_key(text: str, first: str = ".") -> list[tuple[int, int, str]]:
    """The `first` characters at the start come first, then numbers by their value, then other characters."""
    key: list[tuple[int, int, str]] = []
    for dots, digits, other in re.findall(rf"(^[{first}]+)|([0-9]+)|(.)", text, re.DOTALL):
        number = digits.lstrip("0")
        key += [(0, 0, mark) for mark in dots] if dots else [(1, len(number), number) if digits else (2, 0, other)]
    return key


def _words(text: str, separators: str = r"[-_\s]", start: str = _WORD_START) -> list[str]:
    """In lower case. Beside the separators, a change of case and the edge of a number end a word."""
    kinds = "".join(["A" if c.isupper() else "a" if c.islower() else "0" if "0" <= c <= "9" else " " for c in text])
    cuts = [found.start() for found in re.finditer(start, kinds)]
    spaced = " ".join(text[begin:end] for begin, end in zip([0, *cuts], [*cuts, len(text)], strict=True))
    return re.split(separators, lower(spaced))


def _capitalized(words: list[str], separator: str) -> str:
    return separator.join(upper(word[0]) + word[1:] for word in " ".join(words).strip(_BLANKS).split(" ") if word)


METHODS.add(
    {
        "length": len,
        "empty is_empty": lambda text: not text,
        "begins_with": str.startswith,
        "ends_with": str.endswith,
        "chr": character,
        "left@4": lambda text, count: text[:count],
        "left@3": lambda text, count: text[: max(count, 0)],
        "right@4": lambda text, count: text[-count:] if count else "",
        "right@3": lambda text, start: text[max(start, 0) :],
        "substr": lambda text, start, count=-1: _substring(text, start, count),
        "trim_prefix": str.removeprefix,
        "trim_suffix": str.removesuffix,
    },
    scans=0,
)
METHODS.add(
    {
        "contains": lambda text, part: bool(part) and part in text,
        "casecmp_to": _compare,
        "lstrip": str.lstrip,
        "rstrip": str.rstrip,
        "reverse": lambda text: text[::-1],
        "insert": lambda text, at, part: text[:at] + part + text[at:] if at >= 0 else text,
        "strip_escapes": lambda text: text.translate(dict.fromkeys(range(32))),
        "get_slice_count": lambda text, separator: text.count(separator) + 1 if text and separator else 0,
        "get_slicec": lambda text, code, index: _piece(text.split(character(code) or "\0"), index),
        "remove_char": lambda text, code: text.replace(character(code), ""),
        "remove_chars": lambda text, unwanted: text.translate(dict.fromkeys(map(ord, unwanted))),
        "replace_char": lambda text, old, new: text.translate({old: character(new)}),
        "replace_chars": lambda text, olds, new: text.translate(dict.fromkeys(map(ord, olds), character(new))),
    }
)
METHODS.add(
    {
        "to_upper": upper,
        "to_lower": lower,
        "containsn": lambda text, part: bool(part) and lower(part) in lower(text),
        "countn": lambda text, part, start=0, end=0: _count(lower(text), lower(part), start, end),
        "nocasecmp_to": lambda a, b: _compare(upper(a), upper(b)),
        "naturalcasecmp_to": lambda a, b: _compare(_natural_key(a), _natural_key(b)),
        "naturalnocasecmp_to": lambda a, b: _compare(_natural_key(upper(a)), _natural_key(upper(b))),
        "filecasecmp_to": lambda a, b: _compare(_natural_key(a, "._"), _natural_key(b, "._")),
        "filenocasecmp_to": lambda a, b: _compare(_natural_key(upper(a), "._"), _natural_key(upper(b), "._")),
        "is_subsequence_ofi is_subsequence_ofn": lambda part, text: _is_subsequence(lower(part), lower(text)),
        "to_int@4": digits_as_int,
        "to_int@3": lambda text: digits_as_int(text, 32),
        "to_float": leading_float,
        "to_snake_case": lambda text: "_".join(_words(text)).strip(_BLANKS),
        "to_kebab_case": lambda text: "-".join(_words(text)).strip(_BLANKS),
        "to_pascal_case": lambda text: _capitalized(_words(text), ""),
        "to_camel_case": lambda text: lower((pascal := _capitalized(_words(text), ""))[:1]) + pascal[1:],
        "capitalize@4": lambda text: _capitalized(_words(text), " "),
        "capitalize@3": lambda text: _capitalized(_words(text, r"[_ ]", _OLD_WORD_START), " "),
    },
    scans=_ONE_BY_ONE,
)
