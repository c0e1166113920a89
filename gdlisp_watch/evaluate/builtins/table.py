"""A table of our implementations of the engine's functions, or of one type's methods.

The engine's own tables say which of them a target has and what they take. So an implementation gets arguments of
the right number and types, and one table serves both targets.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from gdlisp_watch.evaluate.values import Value

_Function = TypeVar("_Function", bound=Callable[..., Value])


class Implementation(NamedTuple):
    function: Callable[..., Value]
    takes_machine: bool
    steps: int
    scans: int
    """If not 0, a call costs one more step for so many characters or elements of its first argument."""


class Table:
    """`names` are separated by spaces. One that ends in `@3` or `@4` is for that target alone."""

    def __init__(self, steps: int = 2, scans: int = 0) -> None:
        self._steps = steps
        self._scans = scans
        self._entries: dict[str, Implementation] = {}

    def find(self, name: str, major: int) -> Implementation | None:
        return self._entries.get(f"{name}@{major}") or self._entries.get(name)

    def add(self, functions: Mapping[str, Callable[..., Value]], scans: int | None = None) -> None:
        for names, function in functions.items():
            self._put(names, function, False, scans)

    def add_with_machine(self, functions: Mapping[str, Callable[..., Value]], scans: int | None = None) -> None:
        for names, function in functions.items():
            self._put(names, function, True, scans)

    def define(self, names: str, scans: int | None = None) -> Callable[[_Function], _Function]:
        """The function gets the machine if its first parameter is called `machine`."""

        def register(function: _Function) -> _Function:
            self._put(names, function, function.__code__.co_varnames[:1] == ("machine",), scans)
            return function

        return register

    def _put(self, names: str, function: Callable[..., Value], takes_machine: bool, scans: int | None) -> None:
        entry = Implementation(function, takes_machine, self._steps, self._scans if scans is None else scans)
        self._entries.update(dict.fromkeys(names.split(), entry))
