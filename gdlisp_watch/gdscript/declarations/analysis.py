"""The analysis of a unit's declarations."""

from __future__ import annotations

from weakref import WeakKeyDictionary

from gdlisp_watch.analyze.classes.declared.declarations import Declarations
from gdlisp_watch.gdscript.unit import Unit

_FOUND: WeakKeyDictionary[Unit, Declarations] = WeakKeyDictionary()


def declarations_of(unit: Unit) -> Declarations:
    if unit not in _FOUND:
        _FOUND[unit] = Declarations(unit.layout, unit.module.types)
        unit.diagnostics += _FOUND[unit].diagnostics
    return _FOUND[unit]
