"""Whether a method, a signal or a signal's handler can take what it is given."""

from __future__ import annotations

from collections.abc import Sequence

from gdlisp_watch.analyze.checks.findings import Argument, At, Findings
from gdlisp_watch.analyze.checks.values import check_choices, mismatch
from gdlisp_watch.analyze.likely.facts import Member, Tag
from gdlisp_watch.analyze.likely.kinds import Callee
from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.core.signatures import Arity


def accepts(member: Member, count: int) -> bool:
    return Arity(member.least, member.most).accepts(count)


def check_arguments(findings: Findings, callees: Sequence[Callee], arguments: Sequence[Argument], at: At) -> bool:
    """One of the callees must take them. False if their number is wrong."""
    if not callees:
        return True
    fitting = [member for _, member in callees if accepts(member, len(arguments))]
    name, first = callees[0]
    if not fitting:
        if first.kind == "signal" and _suits_the_handlers(findings, name, first, len(arguments)):
            return False
        arity = Arity(max(first.least, 0), first.most)
        hint = f"it is declared with `({parameter_list(first)})`" if first.names else None
        findings.warn("wrong-count", f"{_title(callees[0])} takes {arity}, but gets {len(arguments)}", at, hint)
        return False
    for index, argument in enumerate(arguments):
        choices = [member.parameters[index] if index < len(member.parameters) else None for member in fitting]
        check_choices(findings, argument, choices, name, index + 1)
    return True


def _suits_the_handlers(findings: Findings, signal: str, declared: Member, count: int) -> bool:
    """A signal passes on whatever it is given. Many games declare no parameters, or give their handlers defaults."""
    game, handlers = findings.game, list[Member | None]()
    for file in sorted(game.tagged(Tag.HANDLES + signal)):
        for each in game.fact(file, "connections") or ():
            if each.signal == signal and (target := findings.nodes.kind_at((file, each.target))):
                method = findings.classes.find(target, each.method, "method")
                handlers.append(method and method._replace(least=method.least - each.extra))
        for term in () if file.endswith(".tscn") else game.fact(file, f"handlers:{signal}") or [None]:
            handlers += [kind.callee and kind.callee.member for kind in findings.resolve(term)] or [None]
    if declared.most == 0:
        return any(each is None or (each.least > 0 and accepts(each, count)) for each in handlers)
    known = [each for each in handlers if each]
    return bool(known) and all(accepts(each, count) and accepts(each, declared.least) for each in known)


def check_handler(findings: Findings, signals: Sequence[Callee], handler: Argument, has_flags: bool = False) -> None:
    """A flag can add the signal's owner to its arguments."""
    kinds = findings.resolve(handler.term)
    handlers = [kind.callee for kind in kinds if kind.callee and kind.callee.member.kind == "method"]
    if not handlers or len(handlers) < len(kinds):
        return
    extras = (0, 1) if has_flags else (0,)
    problems = [
        handler_problem(findings, one, other, extra) for one in signals for other in handlers for extra in extras
    ]
    if problems and all(problems):
        findings.warn("bad-handler", str(problems[0]), handler.at, handler_hint(signals[0].member))


def handler_problem(findings: Findings, signal: Callee, handler: Callee, extra: int) -> str | None:
    """`extra` is how many more arguments the connection passes than the signal has."""
    count, member = signal.member.least + extra, handler.member
    if signal.member.most is None:
        return None
    if not accepts(member, count):
        if signal.member.most == 0 and member.least > count and findings.game.tagged(Tag.EMITS + signal.name):
            return None
        arity = Arity(max(member.least, 0), member.most and max(member.most, 0))
        return f"{_title(handler)} takes {arity}, but the signal `{lisp_spelling(signal.name)}` gives it {count}"
    for number, (given, taken) in enumerate(zip(signal.member.parameters[:count], member.parameters, strict=False), 1):
        if wrong := mismatch(findings, given, [taken]):
            return f"argument {number} of {_title(handler)} {wrong}, from the signal `{lisp_spelling(signal.name)}`"
    return None


def handler_hint(signal: Member, extra: int = 0) -> str:
    return f"the parameters should be `({parameter_list(signal, extra)})`"


def parameter_list(signal: Member, extra: int = 0) -> str:
    count = max(signal.least + extra, 0)
    names = [*map(lisp_spelling, signal.names), *(f"extra-{number + 1}" for number in range(count))]
    return " ".join(names[:count])


def _title(callee: Callee) -> str:
    name = f"`{lisp_spelling(callee.name)}`" if callee.name else "this function"
    return f"the signal {name}" if callee.member.kind == "signal" else name
