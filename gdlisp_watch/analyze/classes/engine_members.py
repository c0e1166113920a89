"""The members of the engine's classes and primitive types, described as those of scripts are."""

from __future__ import annotations

from functools import lru_cache

from gdlisp_watch.analyze.classes.script_class import Member
from gdlisp_watch.analyze.types import DYNAMIC, VOID
from gdlisp_watch.core.signatures import MemberSignature
from gdlisp_watch.engine.api import EngineApi, EngineFunction

_FREE = EngineFunction((), required=0, variadic=False, returns=VOID, virtual=False, static=False, constant=False)


@lru_cache(maxsize=4096)
def engine_member(api: EngineApi, owner: str, space: str, name: str) -> Member | None:
    if space == "function":
        return _engine_method(api, owner, name)
    signature = _engine_signal(api, owner, name) if space == "signal" else _engine_value(api, owner, name)
    return Member(signature, owner) if signature else None


def _engine_method(api: EngineApi, owner: str, name: str) -> Member | None:
    method = _FREE if name == "free" and api.engine_class(owner) else api.method(owner, name)
    if method is None or name == "_init":
        return None
    most = None if method.variadic else len(method.parameters)
    signature = MemberSignature(
        "method", method.static, method.required, most, False, method.returns, method.parameters
    )
    return Member(signature, owner, method)


def _engine_signal(api: EngineApi, owner: str, name: str) -> MemberSignature | None:
    count = next((each.signals[name] for each in api.ancestry(owner) if name in each.signals), None)
    return None if count is None else MemberSignature("signal", least=count, most=count)


def _engine_value(api: EngineApi, owner: str, name: str) -> MemberSignature | None:
    if type_ := api.property_type(owner, name):
        return MemberSignature("field", type=type_)
    classes = api.ancestry(owner)
    if classes and name == "script":
        return MemberSignature("field", type=DYNAMIC)
    if any(name in each.constants for each in classes):
        return MemberSignature("constant", type="int")
    if any(name in each.constants or name in each.enums for each in api.owners(owner)):
        return MemberSignature("constant")
    return None
