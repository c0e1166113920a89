"""Reading and writing the parts of a value, and looping over them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.evaluate.conversions import element_for
from gdlisp_watch.evaluate.errors import EvaluationError, failure
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe, type_name
from gdlisp_watch.evaluate.numbers import truncate
from gdlisp_watch.evaluate.printing import lisp_text
from gdlisp_watch.evaluate.structs import Struct, Transform3D, Vector2, Vector2i, Vector3, Vector3i
from gdlisp_watch.evaluate.values import MISSING, Cons, Dictionary, Object, Packed, Value
from gdlisp_watch.syntax.diagnostics import nearest
from gdlisp_watch.syntax.forms import Symbol


def find_field(machine: Host, owner: Value, name: str) -> Value:
    """The field's value, or `MISSING`."""
    if isinstance(owner, Object):
        return owner.get(machine, name)
    kind = type(owner)
    if kind is Cons:
        return _pair_field(machine, owner, name)
    if kind is Symbol:
        return str(owner.name) if name == "contents" else MISSING
    if kind is Dictionary:
        return owner.get(machine, name)
    if not isinstance(owner, Struct):
        return MISSING
    if name in owner.fields:
        return owner.parts[owner.fields.index(name)]
    from gdlisp_watch.evaluate.builtins.properties import derived_field

    return derived_field(machine, owner, name)


def get_field(machine: Host, owner: Value, name: str) -> Value:
    value = find_field(machine, owner, name)
    if value is MISSING:
        value = machine.engine.method_value(owner, name)
    if value is MISSING:
        raise no_member(machine, owner, "field", name)
    return value


def _pair_field(machine: Host, pair: Cons, name: str) -> Value:
    """`cadr` reads from left to right: the `cdr` of the `car`."""
    if name == "car" or name == "cdr":
        return pair.car if name == "car" else pair.cdr
    if not 4 <= len(name) <= 5 or name[0] + name[1:-1].strip("ad") + name[-1] != "cr":
        return MISSING
    value = pair
    for letter in name[1:-1]:
        value = get_field(machine, value, f"c{letter}r")
    return value


def is_copied(machine: Host, value: Value) -> bool:
    """Whether changing a part gives a new value, which has to be stored where the old one was."""
    return isinstance(value, (Struct, str)) or (type(value) is Packed and machine.major == 3)


def set_field(machine: Host, owner: Value, name: str, value: Value) -> Value:
    """Gives the changed owner."""
    if isinstance(owner, Object) and owner.set(machine, name, value):
        return owner
    if type(owner) is Cons and name == "car":
        owner.car = value
    elif type(owner) is Cons and name == "cdr":
        owner.cdr = value
    elif type(owner) is Dictionary:
        set_index(machine, owner, name, value)
    elif isinstance(owner, Struct):
        from gdlisp_watch.evaluate.builtins.properties import with_field

        changed = with_field(machine, owner, name, value)
        if changed is MISSING:
            raise no_member(machine, owner, "field", name)
        return changed
    elif find_field(machine, owner, name) is not MISSING:
        raise failure(f"the field `{name}` of {describe(machine, owner)} cannot be set")
    else:
        raise no_member(machine, owner, "field", name)
    return owner


def get_stored(machine: Host, owner: Value, name: str) -> Value:
    """As a field's own accessors see it."""
    found = owner.storage(machine, name) if isinstance(owner, Object) else None
    return found[1][name] if found else get_field(machine, owner, name)


def set_stored(machine: Host, owner: Value, name: str, value: Value) -> Value:
    if not (found := owner.storage(machine, name) if isinstance(owner, Object) else None):
        return set_field(machine, owner, name, value)
    field, values = found
    values[name] = field.admit(machine, value)
    return owner


def get_index(machine: Host, owner: Value, key: Value) -> Value:
    kind = type(owner)
    if kind is Dictionary:
        value = owner.get(machine, key)
        if value is MISSING:
            raise failure(f"this dictionary has no key `{lisp_text(machine, key, 50)}`")
        return value
    if kind is list or kind is str:
        return owner[_index(machine, owner, key, len(owner))]
    if kind is Packed:
        return owner.items[_index(machine, owner, key, len(owner))]
    if kind is Transform3D and machine.major == 3 and not isinstance(key, str):
        return (*owner.parts[0], owner.parts[1])[_index(machine, owner, key, 4)]
    return get_field(machine, owner, _field_name(machine, owner, key))


def set_index(machine: Host, owner: Value, key: Value, value: Value) -> Value:
    """Gives the changed owner."""
    kind = type(owner)
    if typed := machine.typed_collections.get(id(owner)):
        key, value = typed[1].key(machine, key), typed[1].element(machine, value)
    if kind is Dictionary:
        owner.put(machine, key, value)
    elif kind is list:
        owner[_index(machine, owner, key, len(owner))] = value
    elif kind is Packed:
        owner = copied(machine, owner) if machine.major == 3 else owner
        owner.items[_index(machine, owner, key, len(owner))] = element_for(machine, owner, value)
    elif kind is str:
        index = _index(machine, owner, key, len(owner))
        if type(value) is not str:
            raise failure(f"a string cannot hold {describe(machine, value)}")
        machine.reserve_text(len(owner) + len(value))
        owner = owner[:index] + (value if machine.major == 3 else value[:1]) + owner[index + 1 :]
    else:
        owner = set_field(machine, owner, _field_name(machine, owner, key), value)
    return owner


def copied(machine: Host, array: Packed) -> Packed:
    machine.spend(len(array) // 100)
    return array.holding(list(array.items))


def _index(machine: Host, owner: Value, key: Value, size: int, from_end: bool = True) -> int:
    if type(key) is not int and type(key) is not float:
        raise failure(f"the index of {describe(machine, owner)} is a number, not {describe(machine, key)}")
    index = truncate(key)
    if not (-size if from_end else 0) <= index < size:
        raise failure(f"the index {index} is outside {describe(machine, owner)} of length {size}")
    return index % size


def _field_name(machine: Host, owner: Value, key: Value) -> str:
    if isinstance(key, str):
        return key
    if isinstance(owner, Struct) and machine.api.types[type_name(machine, owner)].indexable:
        return owner.fields[_index(machine, owner, key, len(owner.fields), from_end=machine.major == 3)]
    hint = "`list/elt` gives an element of a list" if owner is None or type(owner) is Cons else None
    raise failure(f"{describe(machine, owner)} cannot be indexed by {describe(machine, key)}", hint)


def iterate(machine: Host, sequence: Value) -> Iterable[Value]:
    kind = type(sequence)
    if kind is list or kind is str or kind is Packed:
        items: Iterable[Value] = sequence
        return items
    if kind is Dictionary:
        machine.reserve_elements(len(sequence))
        return list(sequence)
    if kind is int:
        return range(sequence)
    if kind is float:
        return _count(0.0, sequence, 1.0)
    if kind in (Vector2, Vector3, Vector2i, Vector3i):
        start, end, step = (*sequence, 1)[:3] if machine.major == 4 else (*map(truncate, sequence), 1)[:3]
        return _count(start, end, step)
    if isinstance(sequence, Object) and "_iter_init" in sequence.member_names():
        return _custom_iteration(machine, sequence)
    hint = "`list/for` loops over a list" if sequence is None or kind is Cons else None
    raise failure(f"`for` cannot loop over {describe(machine, sequence)}", hint)


def _count(number: float, end: float, step: float) -> Iterator[float]:
    while (step > 0 and number < end) or (step < 0 and number > end):
        yield number
        number += step


def _custom_iteration(machine: Host, iterator: Object) -> Iterator[Value]:
    state = [None]
    going = machine.call_method(iterator, "_iter_init", [state])
    while going:
        yield machine.call_method(iterator, "_iter_get", [state[0]])
        going = machine.call_method(iterator, "_iter_next", [state])


def no_member(machine: Host, owner: Value, what: str, name: str) -> EvaluationError:
    names: Iterable[str] = ("car", "cdr") if type(owner) is Cons else ()
    if isinstance(owner, Object):
        names = owner.member_names()
    elif primitive := machine.api.types.get(type_name(machine, owner)):
        names = primitive.methods if what == "method" else primitive.properties
    meant = nearest(name, names)
    hint = f"did you mean `{lisp_spelling(meant)}`?" if meant else None
    if owner is None and name in ("car", "cdr"):
        hint = "a list may be shorter than this code expects"
    elif type(owner) in (Cons, Symbol) and not meant:
        member = lisp_spelling(name[:100])
        hint = f"`,x:{member}` looks into the code in `x`; for a member of its value, write `(access-slot ,x {member})`"
    return failure(f"{describe(machine, owner)} has no {what} `{lisp_spelling(name[:100])}`", hint)
