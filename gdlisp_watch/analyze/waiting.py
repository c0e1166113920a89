"""Which functions wait on Godot 4, and what becomes of a function's last call.

A call that ends a function is awaited if its callee surely waits, and then that function waits too. Where we cannot
tell, the call is relayed: the runtime makes it, and gives a signal for the result if the callee did wait. Any caller
can pass that on, and `await` takes it.

A function with a result's type cannot give that signal. If there is a sign that its last call waits, it awaits the
call, and so it *perhaps* waits: the parser takes it for a coroutine, but a program may use its value at once.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from gdlisp_watch.analyze.callees import Callees
from gdlisp_watch.analyze.classes.hierarchy import ScriptClass
from gdlisp_watch.analyze.inference import Inference
from gdlisp_watch.analyze.refusals.calls import waits_for_call
from gdlisp_watch.analyze.refusals.certainty import is_out_of_sight
from gdlisp_watch.analyze.results import results_among
from gdlisp_watch.analyze.types import DYNAMIC, VOID, Named
from gdlisp_watch.analyze.verdicts import Verdicts
from gdlisp_watch.core import definitions as d
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_spelling

_CALLS = (t.Call, t.CallMethod, t.CallSuper, t.CallValue)
_APPLY = t.GlobalName(t.LIBRARY, "apply")
_UNTYPED = ("", DYNAMIC)
_ANY_MACROS = "*"
"""For the project's scripts, the name of each method that a macro names."""


class Waiting:
    def __init__(self, types: Inference, callees: Callees, procedures: set[t.Lambda]) -> None:
        self._types = types
        self._callees = callees
        self._procedures = procedures
        self._variables = types.variables
        self._functions = types.variables.waiting
        self._needed_at_once = dict(self._first_values())
        self._last_calls: dict[t.Expr, t.Lambda] = {}
        self._callers: dict[t.Lambda, list[t.Expr]] = {}
        """The last calls of each of the module's functions."""
        self.awaited: set[t.Expr] = set()
        """The last calls that are awaited for the program."""
        self.perhaps: set[t.Lambda] = set()
        self.unawaited: set[t.Expr] = set()
        """The calls whose value is used at once, of a function that perhaps waits. The parser must not see which."""
        if types.rules.api.major == 4 and types.expander.path != t.LIBRARY:
            self._last_calls = {call: each for each in self._ordinary_functions() for call in self._calls_ending(each)}
            self._settle()
            types.layout.settle_waiting(self._functions)

    def surely_waits(self, node: t.Expr) -> bool:
        """Whether the parser takes its callee for a coroutine."""
        if self._types.rules.api.major == 3:
            return False
        if own := self._callees.own_function(node):
            return own in self._functions
        if isinstance(node, t.Call):
            signature = self._callees.imported_function(node.function)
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
        return self._may_wait(node)

    def _may_wait(self, node: t.Expr) -> bool:
        """Whether its callee could be a coroutine."""
        if isinstance(node, t.CallValue):
            known = self._callees.function_behind(node.function)
            return known is None or known in self._functions
        if not isinstance(node, t.CallMethod):
            return False
        if self._callees.calls_indirectly(node):
            return True
        if not self._may_reach_a_script(node):
            return False
        if self._shows_waiting(node):
            return True
        if self._callees.member(node):
            return False
        said = self._callees.scripts_say(node.name)
        is_macros = not said and not self._callees.is_engines(node.name)
        return "may-wait" in (self._callees.scripts_say(_ANY_MACROS) if is_macros else said)

    def _may_reach_a_script(self, node: t.CallMethod) -> bool:
        """A method that is chosen as the game runs, and gives a value."""
        member, owner = self._callees.member(node), self._types.type_of(node.owner)
        if isinstance(owner, Named) or self._types.rules.is_primitive(owner) or node.name == "new":
            return False
        if member is None:
            return True
        return isinstance(member.owner, ScriptClass) and not member.signature.static and member.signature.type != VOID

    def _shows_waiting(self, node: t.CallMethod) -> bool:
        """Whether some class has a method of this name that waits."""
        if not self._functions.isdisjoint(self._callees.own_overrides(node)):
            return True
        recorder = self._types.expander.recorder
        if "waits" in self._callees.scripts_say(node.name):
            return True
        return any(recorder.fact(path, f"waits:{node.name}") for path in recorder.imports)

    def _may_relay(self, node: t.Expr, relaying: set[t.Lambda]) -> bool:
        """Whether its value could be the signal of a relayed call."""
        if isinstance(node, t.CallValue):
            known = self._callees.function_behind(node.function)
            return known is None or known in relaying
        if own := self._callees.own_function(node):
            return own in relaying
        if isinstance(node, t.Call):
            signature = self._callees.imported_function(node.function)
            return node.function == _APPLY or (signature is not None and signature.type in _UNTYPED)
        assert isinstance(node, (t.CallMethod, t.CallSuper))
        if member := self._callees.member(node):
            return not member.engine and member.signature.type in _UNTYPED and node.name != "new"
        return self._callees.is_defined_by_script(node.name)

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
        results = results_among(self._variables.outcomes(function), tests=False)
        return [each for each in results if isinstance(each, _CALLS)]

    def _has_type(self, function: t.Lambda) -> bool:
        """Then it cannot give a signal in place of its result."""
        inherited = self._types.layout.own.inherited.get(function)
        if inherited and inherited.result not in _UNTYPED:
            return True
        return function.returns is not None and not isinstance(function.returns, t.AnyType)

    def _settle(self) -> None:
        others = []
        for call in self._last_calls:
            if own := self._callees.own_function(call):
                self._callers.setdefault(own, []).append(call)
            elif self.surely_waits(call):
                others.append(call)
        known = [call for function in self._functions for call in self._callers.get(function, ())]
        self._spread([*known, *(call for call in others if not self._perhaps_waits(call))])
        surely = set(self._functions)
        self._spread(others)
        typed = [call for call, function in self._last_calls.items() if self._has_type(function)]
        while doubtful := [call for call in typed if call not in self.awaited and self._seems_to_wait(call)]:
            self._spread(doubtful)
        self.perhaps = self._functions - surely
        # The signal of a relayed call would be the result of a function that has waited, and so reach no `await`.
        ending = [call for call, function in self._last_calls.items() if function in self._functions]
        relaying = self._relaying() if ending else set()
        self.awaited.update(call for call in ending if self._may_wait(call) or self._may_relay(call, relaying))

    def _spread(self, calls: Iterable[t.Expr]) -> None:
        """Awaits these last calls, and then those of the functions that this makes wait."""
        pending = list(calls)
        while pending:
            if (call := pending.pop()) not in self.awaited:
                self.awaited.add(call)
                self._functions.add(function := self._last_calls[call])
                pending += self._callers.get(function, ())

    def _relaying(self) -> set[t.Lambda]:
        """The module's functions whose value may be the signal of a relayed call."""
        found: set[t.Lambda] = set()
        pending = [call for call in self._last_calls if self._may_wait(call) or self._may_relay(call, found)]
        while pending:
            function = self._last_calls[pending.pop()]
            if function not in found and function not in self._functions and not self._has_type(function):
                found.add(function)
                pending += self._callers.get(function, ())
        return found

    def _seems_to_wait(self, call: t.Expr) -> bool:
        """For the last call of a function with a type. One sign is that the module awaits that function."""
        if self._gives_nothing(function := self._last_calls[call]):
            return False
        if isinstance(call, t.CallValue) and self._callees.surely_is_waiting_function(call.function):
            return True
        if isinstance(call, t.CallMethod) and self._may_reach_a_script(call) and self._shows_waiting(call):
            is_scripts = self._callees.member(call) or is_out_of_sight(self._types, call.owner)
            return bool(is_scripts) or not self._callees.is_engines(call.name)
        is_awaited = any(self._callees.may_call(each, function) for each in self._variables.awaited)
        return is_awaited and (self._may_wait(call) or self._may_relay(call, self._relaying()))

    def _gives_nothing(self, function: t.Lambda) -> bool:
        inherited = self._types.layout.own.inherited.get(function)
        return inherited is not None and inherited.result == VOID

    def _perhaps_waits(self, call: t.Expr) -> bool:
        """For a call that the parser takes to wait."""
        if own := self._callees.own_function(call):
            return own in self.perhaps
        recorder = self._types.expander.recorder
        if isinstance(call, t.Call):
            signature = self._callees.imported_function(call.function)
            assert signature is not None and isinstance(call.function, t.GlobalName)
            return bool(recorder.fact(call.function.module, f"perhaps-waits:{signature.identifier}"))
        assert isinstance(call, (t.CallMethod, t.CallSuper))
        member = self._callees.member(call)
        module = member and self._callees.module_of(member)
        return bool(module and recorder.fact(module, f"perhaps-waits:{call.name}"))

    # Mistakes

    def report(self, verdicts: Verdicts) -> None:
        for function, name in self._needed_at_once.items():
            if function in self._functions:
                message = f"the value of `{name}` is needed at once, so it cannot wait"
                verdicts.error("not-awaited", message, function.body.span, "wait in a method, such as `_ready`")
        for function, calls in self._variables.calls.items() if self._types.rules.api.major == 4 else ():
            waiting = [each for each in calls if self.surely_waits(each) and each not in self.awaited]
            allowed = self._needing_no_value(function) if waiting else set()
            for call in waiting:
                if call not in allowed:
                    self._judge_value_of(call, verdicts)

    def _judge_value_of(self, call: t.Call | t.CallMethod | t.CallSuper, verdicts: Verdicts) -> None:
        if self._perhaps_waits(call) and not isinstance(call, t.CallSuper):
            self.unawaited.add(call)
            if isinstance(call, t.CallMethod):
                verdicts.hidden.add(call.owner)
            return
        name = call.function.name if isinstance(call, t.Call) else lisp_spelling(call.name)
        message = f"`{name}` waits, so its value is only there after an `await`"
        verdicts.error("not-awaited", message, call.span, "write `(await ...)` around the call")

    def _needing_no_value(self, function: t.Lambda) -> set[t.Expr]:
        """What is awaited in so many words, and what is run only for its effect."""
        found: set[t.Expr] = set()
        dropped = self._variables.outcomes(function) if function in self._procedures else []
        for node in self._variables.expressions[function]:
            if isinstance(node, t.Await):
                found.add(node.call)
            elif isinstance(node, t.Yield) and waits_for_call(node):
                found.add(node.operands[0])
            elif isinstance(node, t.Progn):
                dropped += node.body[:-1]
            elif isinstance(node, (t.While, t.For)):
                dropped.append(node.body)
        return found.union(results_among(dropped, tests=False))
