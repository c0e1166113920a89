"""The methods that every object has, and the global functions on objects."""

from __future__ import annotations

import weakref

from gdlisp_watch.evaluate.access import find_field, get_field, set_field
from gdlisp_watch.evaluate.builtins.table import Table
from gdlisp_watch.evaluate.conversions import require
from gdlisp_watch.evaluate.errors import failure
from gdlisp_watch.evaluate.functions import MethodReference
from gdlisp_watch.evaluate.host import Host
from gdlisp_watch.evaluate.kinds import describe
from gdlisp_watch.evaluate.objects.classes import ScriptClass, base_of, class_of
from gdlisp_watch.evaluate.objects.instances import Instance
from gdlisp_watch.evaluate.objects.scripts import ModuleScript
from gdlisp_watch.evaluate.printing import text_of
from gdlisp_watch.evaluate.types import BuiltInClass
from gdlisp_watch.evaluate.values import MISSING, NodePath, Object, StringName, Value

METHODS = Table(steps=4)
FUNCTIONS = Table(steps=4)
_PREDELETE = 1

METHODS.add_with_machine(
    {
        "call": lambda machine, owner, name, *arguments: machine.call_method(owner, name, list(arguments)),
        "callv": lambda machine, owner, name, arguments: machine.call_method(owner, name, list(arguments)),
        "get_class": base_of,
        "is_class": lambda machine, owner, name: machine.api.inherits(base_of(machine, owner), name),
        "to_string": text_of,
        "get_instance_id": lambda machine, owner: _instance(machine, owner).number,
        "has_meta": lambda machine, owner, name: name in _instance(machine, owner).metadata,
        "remove_meta": lambda machine, owner, name: _instance(machine, owner).metadata.pop(name, None),
        "get_meta_list": lambda machine, owner: [
            StringName(name) if machine.major == 4 else name for name in _instance(machine, owner).metadata
        ],
    }
)


def _instance(machine: Host, owner: Value) -> Instance:
    if not isinstance(owner, Instance):
        raise failure(f"at compile time, {describe(machine, owner)} does not have this method")
    return owner


@METHODS.define("get")
def _get(machine: Host, owner: Value, name: str) -> Value:
    value = find_field(machine, owner, name)
    return None if value is MISSING else value


@METHODS.define("set")
def _set(machine: Host, owner: Value, name: str, value: Value) -> None:
    if isinstance(owner, Object):
        owner.set(machine, name, value)
    elif name in ("car", "cdr"):
        set_field(machine, owner, name, value)


@METHODS.define("get_indexed")
def _get_by_path(machine: Host, owner: Value, path: NodePath) -> Value:
    for name in path.text.strip(":").split(":"):
        owner = _get(machine, owner, name)
    return owner


@METHODS.define("set_indexed")
def _set_by_path(machine: Host, owner: Value, path: NodePath, value: Value) -> Value:
    name, _, rest = path.text.strip(":").partition(":")
    machine.spend(4)
    part = _set_by_path(machine, get_field(machine, owner, name), NodePath(rest), value) if rest else value
    return set_field(machine, owner, name, part)


@METHODS.define("get_script")
def _script(machine: Host, owner: Value) -> Value:
    kind = class_of(machine, owner)
    return kind if isinstance(kind, (ScriptClass, BuiltInClass)) else None


@METHODS.define("has_method")
def _has_method(machine: Host, owner: Value, name: str) -> bool:
    kind = owner.kind if isinstance(owner, Instance) else owner
    if isinstance(kind, ScriptClass) and (name in kind.methods or kind.module_function(machine, name)):
        return True
    if isinstance(kind, ModuleScript) and kind.function(machine, name):
        return True
    inherited = machine.api.method(base_of(machine, owner), name)
    return inherited is not None and not inherited.virtual


@METHODS.define("get_method_argument_count")
def _argument_count(machine: Host, owner: Value, name: str) -> int:
    kind = owner.kind if isinstance(owner, Instance) else owner
    if isinstance(kind, ScriptClass) and name in kind.methods:
        return kind.methods[name].code.code.named
    inherited = machine.api.method(base_of(machine, owner), name)
    return len(inherited.parameters) if inherited else 0


@METHODS.define("set_meta")
def _set_meta(machine: Host, owner: Value, name: str, value: Value) -> None:
    metadata = _instance(machine, owner).metadata
    metadata[str(name)] = value
    if value is None:
        del metadata[name]


@METHODS.define("get_meta")
def _get_meta(machine: Host, owner: Value, name: str, default: Value = None) -> Value:
    value = _instance(machine, owner).metadata.get(name, default)
    if value is None:
        raise failure(f"this object has no metadata `{name[:100]}`")
    return value


@METHODS.define("notification")
def _notify(machine: Host, owner: Value, what: int, child_first: bool = False) -> None:
    """Each class's own `_notification` runs."""
    methods = []
    kind = _instance(machine, owner).kind
    while method := kind.methods.get("_notification"):
        methods.append(method)
        assert method.owner.parent is not None
        kind = method.owner.parent
    for method in methods if child_first or machine.major == 3 else reversed(methods):
        method.call(machine, owner, [what])


@METHODS.define("free")
def _free(machine: Host, owner: Value) -> None:
    if base_of(machine, owner) != "Object":
        raise failure("an object that counts its references cannot be freed", "it goes with its last reference")
    _notify(machine, owner, _PREDELETE, child_first=True)
    owner.is_freed = True


class _WeakReference(Object):
    def __init__(self, target: Value) -> None:
        self._target = weakref.ref(target) if isinstance(target, Instance) else lambda: target

    def describe(self) -> str:
        return "a `WeakRef`"

    def invoke(self, machine: Host, name: str, arguments: list[Value]) -> Value:
        return (self._target() or None) if name == "get_ref" and not arguments else MISSING


FUNCTIONS.add({"funcref": MethodReference})
FUNCTIONS.add_with_machine(
    {"weakref": lambda machine, target: _WeakReference(require(machine, target, "Object", "what `weakref` refers to"))}
)
