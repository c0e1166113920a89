"""Reading and assigning fields."""

from __future__ import annotations

from gdlisp_watch.analyze.classes.hierarchy import Member
from gdlisp_watch.analyze.classes.naming import accessor_name
from gdlisp_watch.analyze.refusals.certainty import parser_sees
from gdlisp_watch.analyze.refusals.fits import INTEGERS_AS_ENUMS, Fits
from gdlisp_watch.analyze.refusals.guesses import PERHAPS_ENUM
from gdlisp_watch.analyze.types import Enum, Named, StaticType, Type, plain
from gdlisp_watch.core import tree as t
from gdlisp_watch.core.names import lisp_spelling
from gdlisp_watch.syntax.diagnostics import nearest

_OF_CLASSES = ("constant", "enum", "class")


def check_read(fits: Fits, node: t.GetField) -> None:
    owner = fits.firm.type_of(node.owner)
    if isinstance(owner, Named) and not isinstance(owner.type, Enum):
        _check_on_class(fits, node, owner.type)
    elif isinstance(owner, Named):
        _check_entry(fits, node)
    elif (type_ := plain(owner)) in (None, "Dictionary"):
        if fits.folding.is_constant(node.owner) and _is_missing_key(fits, node):
            fits.verdicts.hidden.add(node.owner)
    elif type_ and not fits.firm.member_of(node):
        _without_the_field(fits, node, type_)


def _check_entry(fits: Fits, node: t.GetField) -> None:
    """Of an enum that is a class's member. The expander has checked those of a module's own enums."""
    enum = fits.types.member_of(node.owner)
    entries = enum.signature.entries if enum else ()
    if entries and node.name not in entries:
        meant = nearest(node.name, entries)
        hint = f"did you mean `{lisp_spelling(meant)}`?" if meant else None
        message = f"this enum has no entry `{lisp_spelling(node.name)}`"
        fits.verdicts.error("unknown-entry", message, node.name_span or node.span, hint)


def _is_missing_key(fits: Fits, node: t.GetField) -> bool:
    """The parser looks into a constant dictionary."""
    is_checked = fits.folding.folded(node.owner) is not None
    return (
        is_checked and fits.folding.folded(t.GetIndex(node.span, node.owner, t.Literal(node.span, node.name))) is None
    )


def _check_on_class(fits: Fits, node: t.GetField, owner: Type) -> None:
    member = fits.firm.member_of(node)
    if member and (member.signature.kind in _OF_CLASSES or member.signature.static):
        return
    if member or fits.hierarchy.is_known(owner):
        fits.verdicts.hidden.add(node.owner)


def _without_the_field(fits: Fits, node: t.GetField | t.SetField, owner: Type) -> None:
    """A subclass may have it, but a primitive type or a singleton has no subclasses."""
    if is_closed(fits, node.owner, owner) or fits.hierarchy.find_any(owner, node.name):
        fits.verdicts.hidden.add(node.owner)


def is_closed(fits: Fits, node: t.Expr, type_: Type) -> bool:
    """Whether it has only the members that we know of."""
    return fits.rules.is_primitive(type_) or (isinstance(node, t.EngineValue) and node.kind == "singleton")


def check_own_property(fits: Fits, node: t.GetField | t.SetField, accessor: str) -> None:
    """Inside its own accessors, the engines would take a property for a plain field."""
    if isinstance(node.owner, t.Self) and accessor in (
        accessor_name("get", node.name),
        accessor_name("set", node.name),
    ):
        fits.verdicts.hidden.add(node.owner)


def check_assignment(fits: Fits, node: t.SetField) -> None:
    owner = fits.firm.type_of(node.owner)
    member = fits.firm.member_of(node)
    if member is None:
        if not fits.rules.is_primitive(owner):
            fits.check_unseen_place(node.name, [node.value])
        if (type_ := plain(owner)) and type_ != "Dictionary":
            _without_the_field(fits, node, type_)
    elif complaint := _complaint(fits, member, node.name):
        if isinstance(owner, Named) or fits.is_sure(node.owner):
            fits.verdicts.error("bad-assignment", complaint, node.span)
        fits.verdicts.hidden.add(node.owner)
        return
    elif member.signature.type:
        is_seen = parser_sees(fits.types, node.owner)
        fits.check_text(node.value, member.signature.type, "the value", fits.is_sure(node.owner), is_seen)
        return
    if fits.api.major == 4:
        check_untyped_assignment(fits, fits.guesses.field(node), node.value)


def _complaint(fits: Fits, member: Member, name: str) -> str | None:
    if member.signature.kind not in ("field", "property"):
        return f"`{lisp_spelling(name)}` is not a field, so it cannot be assigned"
    if isinstance(member.owner, str) and fits.api.is_read_only(member.owner, name):
        return f"`{lisp_spelling(name)}` of `{member.owner}` is read-only"
    return None


def check_untyped_assignment(fits: Fits, guess: StaticType | None, value: t.Expr) -> None:
    if isinstance(guess, Enum) and (guess == PERHAPS_ENUM or fits.guesses.type_of(value) != guess):
        fits.verdicts.quiet(*INTEGERS_AS_ENUMS)
