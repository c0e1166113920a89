"""The methods of arrays. A packed array has its own for what stores an element, and shares the rest.

Where the engine would print an error and go on, as for an index outside the array, a macro fails.
"""

from __future__ import annotations

from collections.abc import Callable

from gdlisp_watch.evaluate.access import get_index
from gdlisp_watch.evaluate.builtins.sorting import Less, bisect, sort
from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.conversions import element_for
from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.functions import MethodReference, call_value
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.operators import is_allowed, is_less, operate, position
from gdlisp_watch.evaluate.values import Dictionary, Packed, Value, key_of

METHODS = Table(steps=1)
PACKED_METHODS = Table(steps=10)
_MOVED_PER_STEP = 1000
_COPIED_PER_STEP = 16


def _natural_order(machine: Host) -> Less:
    def less(a: Value, b: Value) -> bool:
        machine.spend(1)
        return a < b if type(a) is int is type(b) else is_less(machine, a, b)

    return less


def _order(machine: Host, function: Value) -> Less:
    return lambda a, b: bool(call_value(machine, function, [a, b]))


def duplicate(machine: Host, value: Value, deep: bool) -> Value:
    if type(value) is list:
        machine.spend(1 + len(value) // (1 if deep else _COPIED_PER_STEP))
        return [duplicate(machine, item, True) for item in value] if deep else list(value)
    if type(value) is Dictionary and not deep:
        machine.spend(1 + len(value) // 4)
        return Dictionary(dict(value.entries))
    if type(value) is Dictionary:
        machine.spend(1 + 2 * len(value))
        return Dictionary.of(machine, [(key, duplicate(machine, item, True)) for key, item in value.pairs()])
    return value.holding(duplicate(machine, value.items, False)) if type(value) is Packed else value


@METHODS.define("append_array")
def _append_all(machine: Host, items: list[Value], others: Value) -> None:
    machine.allow_elements(len(items) + len(others))
    machine.reserve_elements(len(others))
    items.extend(list(others))


@METHODS.define("assign", scans=_COPIED_PER_STEP)
def _assign(items: list[Value], others: list[Value]) -> None:
    items[:] = others


@METHODS.define("fill", scans=_COPIED_PER_STEP)
def _fill(items: list[Value], value: Value) -> None:
    items[:] = [value] * len(items)


@METHODS.define("resize")
def _resize(machine: Host, items: list[Value], size: int, filler: Value = None) -> int:
    if size < 0:
        raise failure("an array's size cannot be negative")
    machine.allow_elements(size)
    machine.reserve_elements(size - len(items))
    items[size:] = []
    items += [filler] * (size - len(items))
    return 0


def _place(items: list[Value], index: int, from_end: bool, room: int = 0) -> int:
    place = index + len(items) if index < 0 and from_end else index
    if not 0 <= place < len(items) + room:
        raise failure(f"the index {index} is outside an array of length {len(items)}")
    return place


@METHODS.define("insert", scans=_MOVED_PER_STEP)
def _insert(machine: Host, items: list[Value], index: int, value: Value) -> int:
    items.insert(_place(items, index, machine.major == 4, room=1), value)
    return 0


@METHODS.define("remove remove_at", scans=_MOVED_PER_STEP)
def _remove(machine: Host, items: list[Value], index: int) -> None:
    del items[_place(items, index, machine.major == 4)]


@METHODS.define("pop_at", scans=_MOVED_PER_STEP)
def _pop_at(items: list[Value], index: int) -> Value:
    return items.pop(_place(items, index, True)) if items else None


@METHODS.define("erase", scans=_MOVED_PER_STEP)
def _erase(machine: Host, items: list[Value], value: Value) -> bool:
    index = _find(machine, items, value)
    if index >= 0:
        del items[index]
    return index >= 0


@METHODS.define("find")
def _find(machine: Host, items: list[Value], value: Value, start: int = 0) -> int:
    return position(machine, items, value, range(start, len(items))) if start >= 0 else -1


def _backward(items: list[Value], start: int) -> range:
    start += len(items) if start < 0 else 0
    return range(start if 0 <= start < len(items) else len(items) - 1, -1, -1)


@METHODS.define("rfind")
def _find_backward(machine: Host, items: list[Value], value: Value, start: int = -1) -> int:
    return position(machine, items, value, _backward(items, start))


def _first_passing(machine: Host, items: list[Value], test: Value, indices: range) -> int:
    return next((index for index in indices if call_value(machine, test, [get_index(machine, items, index)])), -1)


@METHODS.define("find_custom")
def _find_passing(machine: Host, items: list[Value], test: Value, start: int = 0) -> int:
    return _first_passing(machine, items, test, range(start, len(items))) if start >= 0 else -1


@METHODS.define("rfind_custom")
def _find_passing_backward(machine: Host, items: list[Value], test: Value, start: int = -1) -> int:
    return _first_passing(machine, items, test, _backward(items, start))


@METHODS.define("count", scans=2)
def _count(machine: Host, items: list[Value], value: Value) -> int:
    return [key_of(machine, item) for item in items].count(key_of(machine, value))


@METHODS.define("reduce")
def _reduce(machine: Host, items: list[Value], function: Value, result: Value = None) -> Value:
    if result is None and items:
        result, items = items[0], items[1:]
    for item in items:
        result = call_value(machine, function, [result, item])
    return result


def _extreme(machine: Host, items: list[Value], order: str) -> Value:
    machine.spend(3 * len(items))
    best = items[0] if items else None
    for item in items[1:]:
        if not is_allowed(machine, order, item, best):
            return None
        if operate(machine, order, item, best):
            best = item
    return best


@METHODS.define("slice@4")
def _slice(
    machine: Host, items: list[Value], begin: int, end: int = 2**31 - 1, step: int = 1, deep: bool = False
) -> Value:
    size = len(items)
    if step == 0:
        raise failure("the step of a slice cannot be 0")
    if size == 0 or (begin < -size and step < 0) or (begin >= size and step > 0):
        return []
    begin, end = min(max(begin, -size), size - 1), min(max(end, -size - 1), size)
    begin, end = (index + size if index < 0 else index for index in (begin, end))
    if (end - begin) * step < 0:
        raise failure("this slice ends before it begins")
    return duplicate(machine, items[begin : end if end >= 0 else None : step] if begin != end else [], deep)


@METHODS.define("slice@3")
def _slice_inclusive(
    machine: Host, items: list[Value], begin: int, end: int, step: int = 1, deep: bool = False
) -> Value:
    size = len(items)
    if step == 0:
        raise failure("the step of a slice cannot be 0")
    low, high = (begin, end) if step > 0 else (end, begin)
    if size == 0 or low >= size or high < -size:
        return []
    begin, end = (min(max(index, -size), size - 1) % size for index in (begin, end))
    return duplicate(machine, [items[i] for i in range(begin, end + (1 if step > 0 else -1), step)], deep)


METHODS.add(
    {
        "size": len,
        "empty is_empty": lambda items: not items,
        "append push_back": list.append,
        "clear": list.clear,
        "pop_back": lambda items: items.pop() if items else None,
        "is_typed is_read_only": lambda _: False,
    }
)
METHODS.add(
    {
        "push_front": lambda items, value: items.insert(0, value),
        "pop_front": lambda items: items.pop(0) if items else None,
        "invert reverse": list.reverse,
    },
    scans=_MOVED_PER_STEP,
)
METHODS.add_with_machine(
    {
        "get": lambda machine, items, index: items[_place(items, index, False)],
        "set": lambda machine, items, index, value: items.__setitem__(_place(items, index, False), value),
        "front": lambda machine, items: get_index(machine, items, 0),
        "back": lambda machine, items: get_index(machine, items, -1),
        "has": lambda machine, items, value: _find(machine, items, value) >= 0,
        "find_last": lambda machine, items, value: _find_backward(machine, items, value),
        "duplicate": lambda machine, items, deep=False: duplicate(machine, items, deep),
        "duplicate_deep": lambda machine, items, _=1: duplicate(machine, items, True),
        "max": lambda machine, items: _extreme(machine, items, ">"),
        "min": lambda machine, items: _extreme(machine, items, "<"),
        "sort": lambda machine, items: sort(items, _natural_order(machine)),
        "bsearch": lambda machine, items, value, before=True: bisect(items, value, _natural_order(machine), before),
        "sort_custom@4": lambda machine, items, less: sort(items, _order(machine, less)),
        "sort_custom@3": lambda machine, items, *method: sort(items, _order(machine, MethodReference(*method))),
        "bsearch_custom@4": lambda machine, items, value, less, before=True: bisect(
            items, value, _order(machine, less), before
        ),
        "bsearch_custom@3": lambda machine, items, value, owner, name, before=True: bisect(
            items, value, _order(machine, MethodReference(owner, name)), before
        ),
        "map": lambda machine, items, f: [call_value(machine, f, [item]) for item in items],
        "filter": lambda machine, items, f: [item for item in items if call_value(machine, f, [item])],
        "any": lambda machine, items, f: any(call_value(machine, f, [item]) for item in items),
        "all": lambda machine, items, f: all(call_value(machine, f, [item]) for item in items),
    }
)


# Packed arrays


def _on_items(name: str, element_at: int | None = None) -> Callable[..., Value]:
    """An array's method, for a packed array. `element_at` is the place of the argument that is an element."""

    def call(machine: Host, array: Packed, *arguments: Value) -> Value:
        values = [element_for(machine, array, v) if i == element_at else v for i, v in enumerate(arguments)]
        if name == "rfind" and machine.major == 4 and values[1:] and not -len(array) <= values[1] < len(array):
            return -1
        if name == "resize":
            values.append(machine.engine.call_function(array.element, []))
        method = METHODS.find(name, machine.major)
        assert method is not None
        machine.spend(len(array) // method.scans if method.scans else 0)
        if method.takes_machine:
            return method.function(machine, array.items, *values)
        return method.function(array.items, *values) or (False if name in ("append", "push_back") else None)

    return call


_WITHOUT_ELEMENT = "append_array clear duplicate get invert remove remove_at resize reverse sort"
_ELEMENT_FIRST = "append bsearch count erase fill find has push_back rfind"
PACKED_METHODS.add({"size": len, "empty is_empty": lambda array: not array})
PACKED_METHODS.add_with_machine({name: _on_items(name) for name in _WITHOUT_ELEMENT.split()})
PACKED_METHODS.add_with_machine({name: _on_items(name, 0) for name in _ELEMENT_FIRST.split()})
PACKED_METHODS.add_with_machine({name: _on_items(name, 1) for name in ("insert", "set")})
PACKED_METHODS.add_with_machine({"join": lambda machine, array, glue: machine.call_method(glue, "join", [array])})
PACKED_METHODS.add(
    {
        "slice": lambda array, begin, end=None: array.items[begin:end],
        "subarray": lambda array, begin, end: array.items[
            _place(array.items, begin, True) : _place(array.items, end, True) + 1
        ],
        "hex_encode": lambda array: bytes(array.items).hex(),
        "get_string_from_ascii": lambda array: _decoded(array, "latin-1"),
        "get_string_from_utf8": lambda array: _decoded(array, "utf-8-sig"),
        "get_string_from_utf16": lambda array: _decoded(array, "utf-16"),
        "get_string_from_utf32": lambda array: _decoded(array, "utf-32"),
    },
    scans=_COPIED_PER_STEP,
)


def _decoded(array: Packed, encoding: str) -> str:
    return bytes(array.items).decode(encoding, "replace").partition("\0")[0]
