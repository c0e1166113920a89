"""The names that come from the engine and from the project's settings."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple, Protocol

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.inputs import Options
from gdlisp_watch.core.names import normalize
from gdlisp_watch.core.paths import script_of
from gdlisp_watch.core.recorder import Recorder
from gdlisp_watch.core.signatures import Arity
from gdlisp_watch.engine.api import EngineApi
from gdlisp_watch.expand.nodes import library_call, truth
from gdlisp_watch.expand.shapes import wrong_count
from gdlisp_watch.syntax.diagnostics import CompileError
from gdlisp_watch.syntax.forms import ListForm, Symbol
from gdlisp_watch.syntax.printer import brief
from gdlisp_watch.syntax.spans import Span

TYPE_NAMES = {"Null": "null", "Bool": "bool", "Int": "int", "Float": "float"}
# What these functions put between their arguments. As values they take any number, joined into one.
_SEPARATORS = {"prints": " ", "printt": "\t"}
_MOST_SPREAD_ARGUMENTS = 8


class World(Protocol):
    api: EngineApi
    options: Options
    recorder: Recorder
    global_classes: dict[str, str]


class EngineCallee(NamedTuple):
    """A global function or a primitive type's constructor, with the parameter types of each way to call it."""

    name: str
    overloads: list[tuple[str, ...]]
    variadic: bool = False

    def checked_call(self, form: ListForm, arguments: list[t.Expr]) -> t.Expr:
        counts = sorted({len(overload) for overload in self.overloads})
        count = len(arguments)
        if count not in counts and not (self.variadic and count > counts[0]):
            name, arity = brief(form.items[0]), Arity(counts[0], None if self.variadic else counts[-1])
            usages = " or ".join(f"`({' '.join((name, *overload))})`" for overload in self.overloads[-4:])
            if not arity.accepts(count):
                raise wrong_count(name, arity, form, f"write {usages}")
            raise CompileError(
                "argument-count", f"`{name}` cannot take {count} arguments", form.span, f"write {usages}"
            )
        return self._call(form.span, arguments)

    def as_value(self, span: Span) -> t.Expr:
        """A lambda that passes its arguments on."""
        counts = sorted({len(overload) for overload in self.overloads})
        if len(counts) == 1 and not self.variadic:
            parameters = [t.Variable(name) for name in "abcdefghijklmnop"[: counts[0]]]
            return t.Lambda(span, parameters, [], None, False, self._call(span, [t.Local(span, p) for p in parameters]))
        rest = t.Variable("arguments")
        arguments = t.Local(span, rest)
        if self.variadic and self.name.startswith(("print", "push_", "str")):
            text = library_call(span, "sys/join", arguments, t.Literal(span, _SEPARATORS.get(self.name, "")))
            return t.Lambda(span, [], [], rest, True, self._call(span, [text]))

        def spread(count: int) -> t.Expr:
            return self._call(span, [t.GetIndex(span, arguments, t.Literal(span, i)) for i in range(count)])

        *fewer, most = range(counts[0], _MOST_SPREAD_ARGUMENTS + 1) if self.variadic else counts
        size = t.CallEngine(span, "len", [arguments])
        clauses = [t.Clause(t.Operation(span, "==", [size, t.Literal(span, count)]), spread(count)) for count in fewer]
        return t.Lambda(span, [], [], rest, True, t.Cond(span, clauses, spread(most)))

    def _call(self, span: Span, arguments: list[t.Expr]) -> t.Expr:
        if self.name == "null":
            return t.Literal(span, None)
        if not arguments and self.name in ("str", "bool", "int", "float"):
            defaults: dict[str, str | float] = {"str": "", "bool": False, "int": 0, "float": 0.0}
            return t.Literal(span, defaults[self.name])
        if len(arguments) == 1 and self.name == "bool":
            return truth(span, arguments[0])
        if self.name == "String" and arguments and type(text := arguments[0]) is t.Literal and type(text.value) is str:
            return text
        # Godot 4's `String` converts only from other kinds of string.
        return t.CallEngine(span, "str" if self.name == "String" and arguments else self.name, arguments)


@lru_cache(maxsize=1024)
def find_function(api: EngineApi, lisp_name: str) -> EngineCallee | None:
    name = TYPE_NAMES.get(lisp_name) or normalize(lisp_name)
    if name == "StringName" and api.major == 3:
        return EngineCallee("String", [(), ("String",)])
    if function := api.functions.get(name):
        least = 0 if name == "str" else function.required
        counts = range(least, max(len(function.parameters), least) + 1)
        return EngineCallee(name, [function.parameters[:count] for count in counts], function.variadic)
    if name in api.type_names and lisp_name != "null":
        return EngineCallee(name, [()] if name == "null" else sorted({(), *api.types[name].constructors}, key=_by_size))
    return None


def _by_size(overload: tuple[str, ...]) -> tuple[int, tuple[str, ...]]:
    return len(overload), overload


def find_value(world: World, symbol: Symbol) -> t.Expr | None:
    span, api, target = symbol.span, world.api, world.options.target
    if symbol.name == "nil":
        return t.Literal(span, None)
    if symbol.name == "GODOT-VERSION":
        return t.Literal(span, target.major * 1_000_000 + target.minor * 10_000)
    if symbol.name == "GDLisp":
        return t.Resource(span, world.options.runtime_path)
    name = normalize(symbol.name)
    if name == "Reference":
        return reference_class(api, span)
    if name in api.constants:
        return t.EngineValue(span, "constant", name)
    if name in api.singletons:
        return t.EngineValue(span, "singleton", name)
    if name in api.class_names and not name.startswith("_"):
        return t.EngineValue(span, "class", name)
    if name in TYPE_NAMES or (name[0].isupper() and name in api.type_names):
        return t.EngineValue(span, "type", TYPE_NAMES.get(name, name))
    if name.startswith("_") and name[1:] in api.singletons:
        return singleton_type(api, span, name[1:])
    if name in api.ancestry("Object")[0].constants:
        return t.EngineValue(span, "constant", f"Object.{name}")
    found = world.recorder.project_global(name)
    if found is None and name == "StringName":
        return t.EngineValue(span, "type", "String")  # Godot 3 has only one kind of string.
    if found is None:
        return t.EngineValue(span, "enum", name) if name in api.enums else None
    if found.kind == "autoload":
        return t.RawName(span, name)
    world.global_classes[script_of(found.path)] = name
    # By path, since only the editor keeps the engine's list of global classes up to date.
    return t.Resource(span, script_of(found.path), preloaded=False)


def reference_class(api: EngineApi, span: Span) -> t.Expr:
    return t.EngineValue(span, "class", "Reference" if api.major == 3 else "RefCounted")


def singleton_type(api: EngineApi, span: Span, singleton: str) -> t.Expr:
    """GDScript has no name for it: the name is the singleton's."""
    return library_call(span, "sys/engine-type", t.Literal(span, api.singletons[singleton]))


def literal_name(world: World, symbol: Symbol) -> str:
    return normalize(symbol.name, world.api.major == 3)


def visible_names(api: EngineApi, namespace: str) -> list[str]:
    """For hints."""
    types = [*TYPE_NAMES, *(name for name in sorted(api.type_names) if name[0].isupper())]
    if namespace == "function":
        return [*types, *(name.replace("_", "-") for name in api.functions)]
    return ["nil", *types, *api.constants, *api.singletons, *api.class_names, *api.enums]
