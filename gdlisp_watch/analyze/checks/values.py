"""Values of a type that will not do."""

from __future__ import annotations

from collections.abc import Sequence

from gdlisp_watch.analyze import primitives
from gdlisp_watch.analyze.checks.findings import Argument, At, Findings
from gdlisp_watch.analyze.likely.facts import LIST, NO_TEXT, Term
from gdlisp_watch.analyze.likely.kinds import Kind, Kinds
from gdlisp_watch.analyze.likely.terms import operation_results
from gdlisp_watch.core.names import lisp_operator, lisp_spelling

_TEXTS = ("String", "StringName", "NodePath")
_SCALARS = ("int", "float", "bool")


def check_value(findings: Findings, at: At, term: Term, expected: Term, name: str, number: int) -> None:
    """`number` is that of an argument of `name`. With 0, the value is for the field or variable of that name."""
    check_choices(findings, Argument(term, at), [expected], name, number)


def check_choices(findings: Findings, value: Argument, choices: Sequence[Term], name: str, number: int = 0) -> None:
    if wrong := mismatch(findings, value.term, choices):
        what = f"argument {number} of `{lisp_spelling(name)}`" if number else f"`{lisp_spelling(name)}`"
        expected = findings.resolve(choices[0])
        hint = _conversion(findings, findings.resolve(value.term)[0], expected[0]) if expected else None
        findings.warn("wrong-type", f"{what} {wrong}", value.at, hint)


def mismatch(findings: Findings, term: Term, choices: Sequence[Term]) -> str | None:
    """What is wrong with a value that fits none of the choices, as the end of a sentence about its place."""
    kinds = findings.resolve(term) if choices and all(choices) else ()
    if not kinds or any(_fits(findings, kind, choice) for kind in kinds for choice in choices):
        return None
    if choices[0] == NO_TEXT:
        return "is used as a number, but gets a string"
    wanted = _titles(findings, findings.resolve(choices[0]))
    return f"must be of type {wanted}, but gets {_titles(findings, kinds)}"


def _fits(findings: Findings, kind: Kind, choice: Term) -> bool:
    if choice == NO_TEXT:
        return kind.is_class or kind.base not in _TEXTS
    places = findings.resolve(choice)
    if not places or kind.is_class or (not kind.base and not kind.node):
        return True
    return any(_converts(findings, kind, place) for place in places)


def _converts(findings: Findings, kind: Kind, place: Kind) -> bool:
    if kind.base == LIST:
        return not findings.is_primitive(place)
    if not findings.is_primitive(place):
        return not findings.is_primitive(kind) and findings.classes.may_be(kind, place)
    if not findings.is_primitive(kind):
        return place.base in ("RID", "bool")
    if primitives.converts(kind.base, place.base) or (kind.base in _TEXTS and place.base in _TEXTS):
        return True
    return place.base not in (*_SCALARS, *_TEXTS) and (kind.base,) in findings.api.types[place.base].constructors


def _conversion(findings: Findings, kind: Kind, place: Kind) -> str | None:
    if place.base == "String":
        return "`str` makes a string of any value"
    if kind.base == "PackedScene":
        return f"`(scene:{'instance' if findings.api.major == 3 else 'instantiate'})` makes a node of a scene"
    return "`list->array` makes an array of a list" if kind.base == LIST and place.base == "Array" else None


def check_operation(findings: Findings, at: At, operator: str, left: Term, right: Term) -> None:
    lefts, rights = findings.resolve(left), findings.resolve(right)
    if not (lefts and rights) or any(not kind.base or kind.is_class for kind in lefts + rights):
        return
    if operator in ("==", "!="):
        # The engine refuses more, but a list may be null, and so may any object.
        pairs = ({one.base, other.base} for one in lefts for other in rights)
        if not all("String" in pair and not pair.isdisjoint(("int", "float")) for pair in pairs):
            return
    if any(operation_results(findings.api, operator, one.base, other.base) for one in lefts for other in rights):
        return
    if findings.has_warned_inside(at):
        return
    has_text = operator == "+" and any(kind.base == "String" for kind in lefts + rights)
    message = f"`{lisp_operator(operator)}` cannot take {_titles(findings, lefts)} and {_titles(findings, rights)}"
    findings.warn("wrong-type", message, at, "`str` joins any values into a string" if has_text else None)


def check_loop(findings: Findings, at: At, term: Term) -> None:
    kinds = findings.resolve(term)
    if kinds and not any(_is_iterable(findings, kind) for kind in kinds):
        hint = "use `list/for`, or an array: `[a b c]`" if kinds[0].base == LIST else None
        findings.warn("wrong-type", f"`for` cannot loop over {_titles(findings, kinds)}", at, hint)


def _is_iterable(findings: Findings, kind: Kind) -> bool:
    if kind.base == LIST:
        return False
    if findings.is_primitive(kind):
        return findings.api.types[kind.base].iterable
    classes = findings.classes
    has_hook = any(classes.own(address, "_iter_init") for address in classes.scripts(kind))
    return has_hook or not (kind.is_exact and findings.api.inherits(kind.base, "Node"))


def _titles(findings: Findings, kinds: Kinds) -> str:
    names = list(dict.fromkeys(map(findings.title, kinds)))
    return "`Number`" if names == ["Int", "Float"] else " or ".join(f"`{name}`" for name in names[:3])
