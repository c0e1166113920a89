"""Which functions wait on Godot 4, and what becomes of a function's last call.

A call that ends a function is awaited if its callee surely waits, and then that function waits too. Where we cannot
tell, the call is relayed: the runtime makes it, and gives a signal for the result if the callee did wait. Any caller
can pass that on, and `await` takes it.
"""

from __future__ import annotations

from collections.abc import Iterator

from gdlisp_watch.analyze.callees import Callees
from gdlisp_watch.analyze.classes.hierarchy import ScriptClass
from gdlisp_watch.analyze.inference import Inference
from gdlisp_watch.analyze.refusals.calls import waits_for_call
from gdlisp_watch.analyze.results import results_among
from gdlisp_watch.analyze.types import DYNAMIC, Named
from gdlisp_watch.analyze.verdicts import Verdicts
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.core.walk import walk

_CALLS = (t.Call, t.CallMethod, t.CallSuper, t.CallValue)


class Waiting:
    def __init__(self, types: Inference, callees: Callees, procedures: set[t.Lambda]) -> None:
        self._types = types
        self._callees = callees
        self._procedures = procedures
        self._variables = types.variables
        self._functions = types.variables.waiting
        self._needed_at_once = dict(self._first_values())
        self._last_calls: dict[t.Expr, t.Lambda] = {}
        self.awaited: set[t.Expr] = set()
        """The last calls that are awaited for the program."""
        if types.rules.api.major == 4:
            self._last_calls = {call: each for each in self._ordinary_functions() for call in self._calls_ending(each)}
            self._spread()
            types.layout.settle_waiting(self._functions)

    def surely_waits(self, node: t.Expr) -> bool:
        if self._types.rules.api.major == 3:
            return False
        if own := self._callees.own_function(node):
            return own in self._functions
        if isinstance(node, t.Call):
            name = node.function
            if isinstance(name, t.Variable) or name.module in (t.LIBRARY, self._types.expander.path):
                return False
            signature = self._types.expander.recorder.signature("function", name)
            return signature is not None and signature.waits
        if isinstance(node, (t.CallMethod, t.CallSuper)) and node.name != "new":
            member = self._callees.member(node)
            return member is not None and member.signature.waits
        return False

    def is_relayed(self, node: t.Expr) -> bool:
        """For a call whose value is its function's."""
        function = self._last_calls.get(node)
        if function is None or node in self.awaited or self._has_type(function):
            return False
        if self._types.expander.path == t.LIBRARY or not isinstance(node, t.CallMethod):
            return isinstance(node, t.CallValue) and self._types.expander.path != t.LIBRARY
        return self._may_wait(node)

    def _may_wait(self, node: t.CallMethod) -> bool:
        member, owner = self._callees.member(node), self._types.type_of(node.owner)
        if node.name in ("call", "callv") and (member is None or isinstance(member.owner, str)):
            return owner in (None, "Callable") and node.name == "call"
        if isinstance(owner, Named) or self._types.rules.is_primitive(owner) or node.name == "new":
            return False
        if member and (member.signature.static or member.signature.type not in ("", DYNAMIC)):
            return False
        if member and not isinstance(member.owner, ScriptClass):
            return False
        if not self._functions.isdisjoint(self._callees.own_overrides(node)):
            return True
        said = self._callees.scripts_say(node.name)
        if "waits" in said:
            return True
        recorder = self._types.expander.recorder
        is_imported = any(recorder.fact(path, f"waits:{node.name}") for path in recorder.imports)
        return is_imported or (member is None and "may-wait" in said)

    # Spreading

    def _first_values(self) -> Iterator[tuple[t.Lambda, str]]:
        for definition in self._types.layout.definitions:
            if isinstance(definition, d.LazyDefinition):
                yield definition.compute, definition.name
        for body in self._variables.selves:
            for member in body.members:
                if isinstance(member, t.Field) and member.initializer:
                    yield member.initializer, member.name

    def _ordinary_functions(self) -> list[t.Lambda]:
        """Those whose callers can wait for them, and want to."""
        members = (member for body in self._variables.selves for member in body.members)
        getters = [member.getter for member in members if isinstance(member, (t.Field, t.Property))]
        others = {*self._needed_at_once, *self._procedures, *getters}
        return [each for each in self._variables.functions if each not in others]

    def _calls_ending(self, function: t.Lambda) -> list[t.Expr]:
        return [
            each for each in results_among(self._variables.outcomes(function), tests=False) if isinstance(each, _CALLS)
        ]

    def _has_type(self, function: t.Lambda) -> bool:
        """Then it cannot give a signal in place of its result."""
        inherited = self._types.layout.own.inherited.get(function)
        if inherited and inherited.result not in ("", DYNAMIC):
            return True
        return function.returns is not None and not isinstance(function.returns, t.AnyType)

    def _spread(self) -> None:
        """Each function joins the waiting ones at most once, so this ends."""
        callers: dict[t.Lambda, list[t.Expr]] = {}
        pending: list[t.Expr] = []
        for call, function in self._last_calls.items():
            own = self._callees.own_function(call)
            for target in filter(None, (own, *self._forced_targets(call, function))):
                callers.setdefault(target, []).append(call)
            if own is None and self.surely_waits(call):
                pending.append(call)
        pending += [call for function in self._functions for call in callers.pop(function, ())]
        while pending:
            self.awaited.add(call := pending.pop())
            self._functions.add(function := self._last_calls[call])
            pending += callers.pop(function, ())

    def _forced_targets(self, call: t.Expr, function: t.Lambda) -> list[t.Lambda]:
        """A call that cannot be relayed is awaited if a method that it may reach waits, unless the engine has one."""
        if not isinstance(call, t.CallMethod):
            return []
        member = self._callees.member(call)
        if not self._has_type(function) and not (member and member.signature.type not in ("", DYNAMIC)):
            return []
        api = self._types.rules.api
        overrides = self._callees.own_overrides(call)
        return (
            []
            if overrides and not member and (call.name in api.type_methods or api.classes_with(call.name))
            else overrides
        )

    # Mistakes

    def report(self, verdicts: Verdicts) -> None:
        for function, name in self._needed_at_once.items():
            if function in self._functions:
                message = f"the value of `{name}` is needed at once, so it cannot wait"
                verdicts.error("not-awaited", message, function.body.span, "wait in a method, such as `_ready`")
        for function in self._variables.functions if self._types.rules.api.major == 4 else ():
            waiting = [each for each in self._variables.calls.get(function, ()) if self.surely_waits(each)]
            allowed = self._needing_no_value(function) if waiting else set()
            for call in waiting:
                if call not in allowed and call not in self.awaited:
                    name = call.function.name if isinstance(call, t.Call) else lisp_spelling(call.name)
                    message = f"`{name}` waits, so its value is only there after an `await`"
                    verdicts.error("not-awaited", message, call.span, "write `(await ...)` around the call")

    def _needing_no_value(self, function: t.Lambda) -> set[t.Expr]:
        """What is awaited in so many words, and what is run only for its effect."""
        found: set[t.Expr] = set()
        dropped = self._variables.outcomes(function) if function in self._procedures else []
        for node in walk(function.body, into_functions=False):
            if isinstance(node, t.Await):
                found.add(node.call)
            elif isinstance(node, t.Yield) and waits_for_call(node):
                found.add(node.operands[0])
            elif isinstance(node, t.Progn):
                dropped += node.body[:-1]
            elif isinstance(node, (t.While, t.For)):
                dropped.append(node.body)
        return found.union(results_among(dropped, tests=False))
