"""The methods of dictionaries."""

from __future__ import annotations

from gdlisp_watch.evaluate.builtins.arrays import duplicate
from gdlisp_watch.evaluate.builtins.sorting import sort
from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.operators import equal, goes_before, is_less, position
from gdlisp_watch.evaluate.values import Dictionary, Value, key_of

METHODS = Table()

METHODS.add(
    {
        "size": len,
        "empty is_empty": lambda dictionary: not dictionary,
        "clear": lambda dictionary: dictionary.entries.clear(),
        "is_typed is_typed_key is_typed_value is_read_only": lambda _: False,
    }
)
METHODS.add({"keys": list, "values": lambda dictionary: [value for _, value in dictionary.pairs()]}, scans=8)
METHODS.add_with_machine(
    {
        "get": lambda machine, dictionary, key, default=None: dictionary.get(machine, key, default),
        "has": lambda machine, dictionary, key: key_of(machine, key) in dictionary.entries,
        "erase": lambda machine, dictionary, key: dictionary.entries.pop(key_of(machine, key), None) is not None,
        "duplicate": lambda machine, dictionary, deep=False: duplicate(machine, dictionary, deep),
        "duplicate_deep": lambda machine, dictionary, _=1: duplicate(machine, dictionary, True),
        "recursive_equal": lambda machine, dictionary, other, _: equal(machine, dictionary, other),
    }
)


@METHODS.define("set")
def _set(machine: Host, dictionary: Dictionary, key: Value, value: Value) -> bool:
    dictionary.put(machine, key, value)
    return True


@METHODS.define("get_or_add")
def _get_or_add(machine: Host, dictionary: Dictionary, key: Value, default: Value = None) -> Value:
    return dictionary.entries.setdefault(key_of(machine, key), (key, default))[1]


@METHODS.define("has_all")
def _has_all(machine: Host, dictionary: Dictionary, keys: list[Value]) -> bool:
    machine.spend(len(keys) // 2)
    return all(key_of(machine, key) in dictionary.entries for key in keys)


@METHODS.define("find_key", scans=8)
def _find_key(machine: Host, dictionary: Dictionary, wanted: Value) -> Value:
    pairs = dictionary.pairs()
    index = position(machine, [value for _, value in pairs], wanted, range(len(pairs)))
    return pairs[index][0] if index >= 0 else None


@METHODS.define("merge")
def _merge(machine: Host, dictionary: Dictionary, other: Dictionary, overwrite: bool = False) -> None:
    machine.spend(len(other) // 2)
    entries = dictionary.entries
    entries.update({key: entry for key, entry in other.entries.items() if overwrite or key not in entries})


@METHODS.define("merged")
def _merged(machine: Host, dictionary: Dictionary, other: Dictionary, overwrite: bool = False) -> Value:
    result = duplicate(machine, dictionary, False)
    _merge(machine, result, other, overwrite)
    return result


@METHODS.define("assign", scans=4)
def _assign(dictionary: Dictionary, other: Dictionary) -> None:
    dictionary.entries = dict(other.entries)


def sorted_pairs(machine: Host, dictionary: Dictionary) -> list[tuple[Value, Value]]:
    """By key: strings among themselves, and other values by their type first."""

    def less(a: Value, b: Value) -> bool:
        machine.spend(2)
        return a[0] < b[0] if isinstance(a[0], str) and isinstance(b[0], str) else goes_before(machine, a[0], b[0])

    pairs = dictionary.pairs()
    sort(pairs, less)
    return pairs


@METHODS.define("sort")
def _sort(machine: Host, dictionary: Dictionary) -> None:
    pairs = dictionary.pairs()
    sort(pairs, lambda a, b: is_less(machine, a[0], b[0]))
    dictionary.entries = Dictionary.of(machine, pairs).entries
