"""Chooses the names of the output, so that none hides or clashes with another, or with one of the engine's."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache

from gdlisp_watch.core import tree as t
from gdlisp_watch.core.inputs import digest
from gdlisp_watch.core.names import KEYWORDS
from gdlisp_watch.engine.api import EngineApi

_LIKE_A_HELPER = re.compile(r"__|_[A-Z]")


@cache
def type_names(api: EngineApi) -> frozenset[str]:
    """No member can have one of these names."""
    return api.class_names | api.type_names | api.global_enum_names | {*api.singletons, "Variant"}


@cache
def engine_names(api: EngineApi) -> frozenset[str]:
    return type_names(api) | {*api.functions, *api.constants, *KEYWORDS[api.major]}


@cache
def refused_field_names(api: EngineApi) -> frozenset[str]:
    return type_names(api) | ({*api.functions, *KEYWORDS[3]} if api.major == 3 else set())


def refused_field_identifier(api: EngineApi, name: str) -> str:
    """Godot 3 has both `File` and `_File`. The library's `sys/field-name` knows this rule too."""
    return f"_{name}_" if api.engine_class("_" + name) else "_" + name


def method_identifier(api: EngineApi, name: str) -> str:
    return refused_field_identifier(api, name) if name in type_names(api) else name


def could_be_helper(name: str) -> bool:
    """Helpers get their names as the need arises, so a local stays clear of all that could become one."""
    return name[0] == "_" and name[-1] != "_" and _LIKE_A_HELPER.match(name) is not None


class HelperNames:
    """Names for what the source does not have: import constants, lifted functions, classes of closures.

    A script inherits its parent's, so those of a module that extends another script carry a tag of its path.
    """

    def __init__(
        self, path: str, is_tagged: bool, taken: set[str], is_global: Callable[[str], object] = lambda _: False
    ) -> None:
        self._is_global = is_global
        self._tag = "_" + digest(path.encode())[:4] if is_tagged else ""
        self._taken = set(taken)
        self._spared: set[str] = set()
        self._counts: dict[str, int] = {}

    def private(self, base: str) -> str:
        base = base.strip("_") or "helper"
        # `__get_x` and `__set_x` are the accessors of a property.
        return self._unique(f"__own_{base}" if base.startswith(("get_", "set_")) else f"__{base}")

    def constant(self, base: str) -> str:
        """`_PlayerState` for `player_state`."""
        words = re.findall(r"[A-Za-z0-9]+", base)
        name = "".join(word[0].upper() + word[1:] for word in words)
        base = "_" + name if name[:1].isalpha() else "_Script" + name
        while self._is_global(name := self._unique(base)):
            pass
        return name

    def spare(self, name: str) -> bool:
        """Keeps a name like that of an import's constant for a parameter, unless something has it already."""
        if name[1] != "_" and name not in self._taken and not self._is_global(name):
            self._spared.add(name)
            self._taken.add(name)
        return name in self._spared

    def _unique(self, base: str) -> str:
        name = base + self._tag
        while name in self._taken:
            self._counts[base] = self._counts.get(base, 1) + 1
            name = f"{base}_{self._counts[base]}{self._tag}"
        self._taken.add(name)
        return name


def accessor_name(role: str, name: str) -> str:
    return f"__{role}_{name}"


def accessors_of(member: t.Property | t.Field) -> dict[str, t.Lambda]:
    """By role: `get` or `set`."""
    return {role: function for role, function in (("get", member.getter), ("set", member.setter)) if function}
